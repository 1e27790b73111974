# The numbers that were chosen by timing. They decide which kernel runs and how hard it tries, and never a result.

cdef enum:  # the defaults of `settings.tune`
    STRIP_ROWS = 768  # of the striped kernel; two thirds of it when the fill is pruned
    STORED_BYTES = 4 << 20  # of cells that a fill keeps for the backtrace
    CHECKPOINT_BYTES = 24 << 20  # at each level of recomputation
    PRUNE_FROM = 1500  # symbols of the shorter sequence
    FIND_CHUNK = 1 << 16  # symbols of a text that are scored at once
    INDEX_FROM = 128  # sequences on each side
    PANEL_SYMBOLS = 1 << 15  # of the targets that are laid out at once for a dense result

cdef enum:  # the one model of cost: rough CPU cycles
    SET_UP_CYCLES = 800  # of any vector kernel, for a pair or a group of them
    LAYOUT_CYCLES = 8000  # to lay out any targets for lanes
    CALL_CYCLES = 50  # to solve a member of a batch alone
    REFERENCE_CELL_CYCLES = 11
    PLAIN_CELL_CYCLES = 2  # under linear gaps or none, or by anti-diagonals
    WORD_STEP_CYCLES = 4  # a column of 64 unit edits
    SLIDE_CYCLES = 15  # along one diagonal, under few edits
    WAVEFRONT_CELL_CYCLES = 3
    FREE_END_CYCLES = 1  # more for each such cell; and again so many in local mode
    SEED_SYMBOL_CYCLES = 4
    LANE_COLUMN_CYCLES = 100  # of a group in score lanes
    LANE_CELL_CYCLES = 6
    TABULATED_CYCLES = 16  # for the value of one count of mismatches
    # These are for vectors of one byte, and are divided by the bytes that a vector has.
    STRIPED_CELL_CYCLES = 5  # for each byte of its lane
    STRIPED_LINE_CYCLES = 1500  # for each symbol of the longer sequence
    BIT_CELL_CYCLES = 1
    BIT_LINE_CYCLES = 400
    GAIN_CELL_CYCLES = 4
    MOST_USEFUL_BYTES = 48  # one pair fills the widest vectors less well

cdef enum:  # factors on PRUNE_FROM: how much sooner or later than pruning something else pays
    SOONER_WITH_A_FLOOR = 4
    SOONER_FOR_SCALAR = 10
    SOONER_FOR_BYTES = 4
    SOONER_FOR_WAVEFRONTS = 3
    SOONER_FOR_TAILS = 4
    LEAD_IN_SHARE = 3  # of it, the columns before a kept one that bytes fill again
    LATER_FOR_BITS = 2
    LATER_WITHOUT_SEEDS = 4
    LENGTHS_FOR_SUBSEQUENCES = 8

cdef enum:  # short pairs
    LONGEST_TEXT_IN_A_WORD = 512  # beyond, tiles are quicker, with many of its rows to a step
    SYMBOLS_A_SLIDE = 2  # that the bit-parallel kernels get through in the time of one
    PAIRS_BETWEEN_LOOKS = 8  # at whether a gapless diagonal has lost too much; each look is hard to predict

cdef enum:  # wavefronts
    TELLING_END = 12  # symbols; if so many are equal, the rest may well be similar
    NARROW_BAND = 1400  # cells across, that tiles need for a similar pair
    FEWEST_WAVEFRONT_CELLS = 4096  # that a path may keep, whatever the memory budget
    SHARE_BEFORE_SEEDS = 8  # of their budget; seeds take about as long, and then tell whether the rest will do
    HALF_FRONT_CELLS = 15  # each wavefront costs as much as twice so many cells more
    SHARE_BEFORE_PACING = 8  # the pace is judged after one in so many of the allowed losses
    SHARE_FOR_STARTS = 3  # the free starts may take one in so many, as no pace shows before the last of them
    FORGIVEN_EDITS = 3  # of the dearest kind, when it is judged
    LARGEST_PENALTY = 64  # in units of loss; past it most wavefronts would only repeat the one before
    LARGEST_LONG_OPENING = 256  # it only takes room, as edits of the short piece fill the fronts between

cdef enum:  # seeds and flanks
    SHORTEST_PINNED = 48  # symbols; a shorter sequence has too few words
    TABLE_A_SCAN = 4  # a scan for words that serves only pins may take one in so many of the table's cycles
    TABLE_A_GLOBAL_SCAN = 200
    BIT_TABLE_A_GLOBAL_SCAN = 800
    WORDS_A_CHANCE_COPY = 64
    JOINED_WITHIN = 64  # symbols; words on one diagonal that are so near make one anchor
    ANCHORS_LOOKED_BACK = 48
    SHIFTS_A_MATCH = 16  # a chain loses one matched symbol for so many diagonals that it moves
    FEWEST_SEEDS = 3  # in a chain that is not chance
    WORDS_A_STOP = 2  # at the most; a route with fewer stops has hardly any pins
    LEAST_PINNED_SHARE = 8  # the longest piece between pins is shorter than the pair by one in so many
    PIECE_LENGTH = 1024  # a piece of up to so many rows or columns is always aligned
    OUTER_SLACK = 4  # a head or a tail may leave its diagonal by one symbol in so many
    TABLE_A_PIECE = 32  # all longer pieces together may fill one in so many cells of the table
    LENGTHS_A_TAIL = 3  # the shorter sequence is at least so many times as long, or the tail would be most of the work

cdef enum:  # local scores in bytes
    FEW_ROWS = 512  # with fewer, a pair is turned ...
    LENGTHS_FOR_A_TURN = 2  # ... if b is more than so many times as long as a
    COLUMNS_BETWEEN_LOOKS = 8  # at whether only a few rows can still hold the best path
    PART_SHARE = 16  # they are solved alone if a path spans less than one in so many rows

cdef enum:  # tiles
    FEWEST_ROWS = 256  # in a strip of 16-bit lanes; with fewer, 32-bit lanes are faster
    NEAR_SQUARE = 4  # a table with fewer rows a column is filled in bits sooner than seeds are found in it
    MANY_STRIPS = 8  # with more, uneven strips waste few lanes
    STRIPS_OF_A_WIDE_BAND = 64  # with so many, a pair that wavefronts gave up on needs many tiles across
    TILES_BESIDE_THE_LINE = 2  # from corner to corner, whose cells are kept for the backtrace
    LOSS_GROWTH = 3  # from one demand to the next, when nothing better is known
    FEWEST_TILES_FOR_ATTEMPTS = 256
    TABLE_AN_ATTEMPT = 64  # with free ends, no more is demanded once one in so many tiles has been filled in vain
    FIRST_BAND_SHARE = 6  # of what any band spans, for the first loss
    WIDENING_SHARE = 4  # and for what each later one adds
    UNSEEN_LOSS_SHARE = 8  # of the loss that the subsequence bound shows, for what it is first taken to miss

cdef extern from * nogil:  # the fractions among them
    const double PROBE_GROWTH "1.4"  # of a band, when the loss so far is too small a sample
    const double MOST_LOSS_GROWTH "4.5"  # beyond, it is taken to be that
    const double LOSS_MARGIN "1.05"  # over the loss that is expected
    const double NEAR_LOSS "1.5"  # times the loss of a demand, within which a sure score is demanded in its place
    const double OUTLIVED "0.25"  # of its last tile, by which a band goes on after its demand is out of reach
    const double LUCK "1.3"  # by which the rest of a wavefront's way may go faster than the start
    const double PATH_SLOWDOWN "1.5"  # of a tile's cell, when a path is wanted

cdef enum:  # the reference's band
    FIRST_BAND_WIDTH = 16
    BAND_GROWTH = 3
    NARROW_BAND_SHARE = 12  # a band wider than one in so many of the table goes to its final width at once

cdef enum:  # choices
    STRETCH_ITEMS = 24  # between the rows of bits that are kept

cdef enum:  # a pattern in a text
    SHORTEST_FILTERED = 256  # the text is at least FIND_CHUNK over this, or setting up the filter would not pay
    SYMBOLS_A_CHANCE_EDIT = 4  # with more edits than one in so many, a piece would often match DNA by chance
    SHORT_PATTERN = 32  # symbols; a piece is allowed one edit less for each fourfold of this
    SYMBOLS_A_LANE_BYTE = 4  # of the pattern; with more bytes of lanes than that, scoring every end is as quick
    SPANS_A_WINDOW = 4  # at least, so that the lead-in of each window is a small part of it
    NEAR_MARKS = 4  # blocks, and a pattern's length more, within which marks share their lead-in
    LOOSE_SPAN = 4  # a match may be so many patterns long before all starts are found in one pass
    SCALAR_SLOWDOWN = 8  # of that pass, against a trace

cdef enum:  # all pairs
    NEAR_SHARE = 8  # lengths are near if they differ by about one in so many
    STREAMED_RUNS = 16  # a sparse result lays out PANEL_SYMBOLS at once for each query, up to so many
    MOST_SYMBOLS_IN_CACHE = 1 << 17  # the panels of more do not stay in a core's own, from one query to the next
    BLOCK_GROWTH = 4  # of those that a query has met in its first panel, between looks at its floor
    BLOCKS_OF_ONE_LENGTH = 8  # so many make a panel of their own, which is skipped more often than a mixed one
    FIRST_BAND_EDITS = 96  # that edit lanes of several words expect at first, ...
    FEWEST_WORDS_FOR_A_GUESS = 5  # ... if they have so many
    BAND_MARGIN_SHARE = 4  # later they expect the counts of the last blocks, and one in so many more
    LONGEST_MEAN_FOR_GAINS = 128  # beyond, their profiles leave the cache, and a cell takes twice as long
    INTERLEAVED_ROUNDS = 16  # over the gain lanes' blocks, under a limit
    MOST_LOCAL_ROWS = 1 << 14  # of a query in score lanes
    MOST_ANCHORED_ROWS = 1 << 11  # the same in other modes; beyond, a pruned fill of each pair may well be faster
    GROUPS_AFTER_FAILURE = 7  # once most of a group's 8-bit lanes overflow, so many go straight to wider ones
    SHARE_DROPPED = 16  # of a group that is too uneven, one in so many is set aside: the largest

cdef enum:  # the index
    SAMPLE_DRAWS = 2048
    SAMPLE_PAIRS = 256
    PAIRS_A_CANDIDATE = 16  # that lanes get through while the index solves one
    HASH_EFFORT = 8  # rough nanoseconds, by which splitting a bucket is weighed against scanning it
    SOLVE_EFFORT = 30
    SIGNATURES_AN_EFFORT = 3
    FEWEST_SPLIT_EFFORT = 2000  # that a split is allowed before it is given up

cdef enum:  # sets of words
    BYTES_OF_A_TILE = 1 << 18  # the sets of so many targets stay in the cache
    SET_SYMBOL_CYCLES = 6
    SET_UNIT_CYCLES = 3
    SETS_SAMPLED = 32  # pairs

cdef enum:  # partners
    FEWEST_BAND_SYMBOLS = 8  # that a vector must hold for the bands to beat a table of masks
    FEW_IN_BANDS = 4  # if the bands settle no more than one in so many pairs, ...
    BATCHES_WITHOUT_BANDS = 7  # ... so many batches go without
    PROFILED_CELL_COST = 5  # in lanes, against a cell under match and mismatch scores
    LARGE_SQUARE_CELL_COST = 2
    FEWEST_CYCLES_FOR_A_PROBE = 15_000  # of a pair in lanes; wavefronts take some thousands for the fewest edits
    SHARE_FOR_A_PROBE = 3  # of those

cdef enum:  # measures
    FEWEST_LAID_OUT = 32  # targets
    FEWEST_FOR_A_LAYOUT = 8  # queries, if it is made for them alone

cdef extern from * nogil:
    const double CUT_SHARE "0.75"  # of the least cosine; with more, fewer postings are read and more pairs solved
    const double CUT_STEP "0.6"  # by which the cut falls under a limit
    const double LOWEST_CUT "0.1"  # after which it falls to zero
    const double LIKELY_SHARE "0.8"  # of the highest sum
