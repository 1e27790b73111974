"""The one place that picks a kernel and a lane width for a pair.

    the score without any gaps                gapless.pxd
    floats, forbidden gaps, weighted swaps    the scalar reference, in a band when global
    the caller's own scores                   given_scores.pxi
    a batch's pairs under a small bound       few_edits.pxd
    short pairs                               short.pxd
    nearly equal pairs                        wavefront.pyx, which gives up early if they are not
    the local score of long pairs             vector/one_pair/local_bytes.pxi, which gives up if they are related
    all others                                tiles.pyx; long ones pruned, with the help of seeds.pxi and flanks.pxi
"""

from libc.math cimport INFINITY, ceil, log
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, llabs
from libc.string cimport memchr, memcmp, memcpy, memset

from editgraph._kernels.base.arithmetic cimport (
    BYTE_VALUES, CACHE_LINE, HASH_FACTOR, LOOKUP_BYTES, WIDEST_VECTOR, WORD_BITS, divide_up, eg_highest_bit,
    eg_unlikely, low_bits, round_up,
)
from editgraph._kernels.base.model cimport (
    INDEL, NO_SCORE, Model, code_t, deletion_of, edits_within, insertion_of, opening_of, pair_gain, real_key, real_of,
    score_of_edits,
)
from editgraph._kernels.base.path cimport Result, begin_path, flush_run, prepend
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, GLOBAL, LOCAL, NO_FLOOR, End, Pair, begin_pair, earlier_end, ends_anywhere,
    given_score, load_pair, no_end, offer_end,
)
from editgraph._kernels.base.sequences cimport Sequences, length_of, start_of
from editgraph._kernels.base.strings cimport Text
from editgraph._kernels.base.work cimport (
    CELLS, ENDS, GRID, MIRRORED, STRIP, Work, allocate, next_stop, reserve, spend,
)
from editgraph._kernels.pair.backtrace cimport BITS, View, walk_back
from editgraph._kernels.pair.few_edits cimport NOT_COUNTED, few_edits
from editgraph._kernels.pair.gapless cimport gapless_score, is_gapless
from editgraph._kernels.pair.short cimport (
    MOST_MASKED_CODES, STORED_WORDS, WIDE_BITS, byte_edits, edits_by_kind, edits_in_word, linear_score, score_in_text,
    word_masks,
)
from editgraph._kernels.pair.tiles cimport BIT_LANES, Tail, Tiling, bit_rows, solve_tiles
from editgraph._kernels.pair.wavefront cimport solve_wavefronts
from editgraph._kernels.reference.scalar cimport (
    DELETE, INSERT, PAIR, START, Walker, finish_walk, solve_scalar, step_back, trace_from_end,
)
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.one_pair.diagonals cimport DIAGONAL_ROWS, Diagonal, DiagonalJob, RealEdge
from editgraph._kernels.vector.one_pair.local_bytes cimport BYTE_PROFILES, BYTE_TOP, BYTE_ZERO, LEVELS_AT_ONCE, ByteJob

include "seeds.pxi"
include "flanks.pxi"
include "given_scores.pxi"

cdef enum:  # factors on `settings.prune_from` and `small_cells`, chosen by timing
    SOONER_WITH_A_FLOOR = 4
    SOONER_FOR_SCALAR = 10
    SOONER_FOR_BYTES = 4
    SOONER_FOR_WAVEFRONTS = 3
    LATER_FOR_BITS = 2
    LATER_WITHOUT_SEEDS = 4
    SMALL_SHARE = 8

cdef enum:
    NO_VECTORS = -1  # in place of a lane width
    FEWEST_ROWS = 256  # in a strip of 16-bit lanes; with fewer, 32-bit lanes are faster
    LARGEST_OPENING = 1 << 26  # that 32-bit lanes leave room for
    SPARE_OPENINGS = 16  # of a lane's range, for what lies below a tile's corner
    SPARE_SCORE = 32
    MANY_STRIPS = 8
    LONGEST_IN_PLACE = 4096  # for the kernels of short.pxd, which do not look for Ctrl-C
    LONGEST_TEXT_IN_A_WORD = 512  # beyond, tiles are quicker, with many of its rows to a step
    MOST_BYTE_ROWS = 1 << 18  # each distinct symbol of b takes a byte for each
    BYTE_CELLS_A_FILL = 1 << 15
    TELLING_END = 12  # symbols; if so many are equal, the rest may well be similar
    CALL_EFFORT = 50


cdef inline bint takes_bits(const Model* model, int mode) noexcept nogil:
    if not model.edits or mode & (B_START | B_END):
        return False
    # A free start must be a column of equal costs.
    return not mode & A_START or model.edits != INDEL and 2 * model.deletion[0] == model.top_gain


cdef int pick_lanes(Work* work, const Pair* pair, Tiling* tiling) noexcept nogil:
    """Choose the narrowest lanes in which no tile can overflow, and the rows of a strip. Return the width."""
    cdef const Model* model = pair.model
    cdef int vector_bytes = backend_of(work).vector_bytes
    # A tile's scores are relative to its corner, and move by at most `step` a row or column.
    cdef int64_t step = max(model.top_gain, 2 * model.widest_gap, 1) + model.short_surcharge
    # Lower strips follow a narrow band more closely.
    cdef bint is_narrow = tiling.prune and (pair.mode == GLOBAL or tiling.seeds_cover_pair)
    cdef Py_ssize_t wanted = work.settings.strip_rows * (2 if is_narrow else 3) // 3
    cdef int width, lanes
    cdef int64_t most
    tiling.width = NO_VECTORS
    if takes_bits(model, pair.mode):
        tiling.width = BIT_LANES
        tiling.rows = bit_rows(work, pair.m, is_narrow)
    if takes_bits(model, pair.mode) or model.swaps or model.gap_open > LARGEST_OPENING:
        return tiling.width
    for width in range(2, 5, 2):
        if width == 2 and (pair.alphabet > 1 << 16 or work.settings.narrowest_lane > 2):
            continue
        lanes = vector_bytes // width
        most = ((1LL << 8 * width - 1) - SPARE_OPENINGS * model.gap_open - SPARE_SCORE) // step
        most = (most - min(pair.n, work.settings.tile_columns)) // lanes * lanes
        if most >= max(lanes, min(pair.m, wanted, FEWEST_ROWS if width == 2 else 0)):
            most = min(most, round_up(max(wanted, 1), lanes))
            tiling.width = width
            tiling.rows = most
            # Even strips waste fewer lanes, but only whole ones meet those of lcs_bound.pxi.
            if not (tiling.prune and pair.m > MANY_STRIPS * most):
                tiling.rows = round_up(divide_up(pair.m, divide_up(pair.m, most)), lanes)
            break
    return tiling.width


cdef inline bint worth_pruning(Work* work, const Pair* pair) noexcept nogil:
    if pair.last_column != NULL or pair.last_row != NULL:
        return False
    if pair.floor > NO_SCORE // 2 and not pair.mode & (B_START | B_END):
        return SOONER_WITH_A_FLOOR * pair.n >= work.settings.prune_from
    # With free ends seeds are looked for, which takes about a tenth of what bits take to fill a square of this side.
    cdef bint is_quick = pair.mode != GLOBAL and takes_bits(pair.model, pair.mode)
    return min(pair.m, pair.n) >= work.settings.prune_from * (
        LATER_FOR_BITS if is_quick and pair.m < 4 * pair.n else 1)


cdef inline bint worth_a_band(Work* work, const Pair* pair) noexcept nogil:
    """The reference is so much slower that pruning pays at a tenth of the length."""
    return (pair.mode == GLOBAL and pair.scores == NULL and not work.settings.reference_only
            and SOONER_FOR_SCALAR * min(pair.m, pair.n) > work.settings.prune_from)


cdef inline bint has_an_equal_end(const Pair* pair) noexcept nogil:
    cdef Py_ssize_t length = min(pair.m, pair.n, TELLING_END)
    return not (memcmp(pair.a, pair.b, length * sizeof(code_t))
                and memcmp(pair.a + pair.m - length, pair.b + pair.n - length, length * sizeof(code_t)))


cdef inline bint worth_wavefronts(Work* work, const Pair* pair) noexcept nogil:
    if pair.model.swaps or not work.settings.wavefront_effort:
        return False
    # An attempt in vain weighs more on a short pair. With free ends its fronts are wider, and in local mode the most.
    cdef bint is_long = (1 if pair.mode & LOCAL else SOONER_FOR_WAVEFRONTS) * min(pair.m, pair.n) >= (
        work.settings.prune_from)
    if pair.mode == GLOBAL:
        return is_long or pair.model.greedy or has_an_equal_end(pair)
    return is_long and pair.last_column == NULL and pair.last_row == NULL and pair.blocked_starts == NULL


cdef enum:  # rough CPU cycles of a narrow band of tiles, and of a wavefront's cell
    NARROW_BAND = 1200  # cells across
    SET_UP_CYCLES = 600
    STRIPED_CELL_CYCLES = 5  # these three are for vectors of one byte
    STRIPED_LINE_CYCLES = 1500
    BIT_LINE_CYCLES = 400
    MOST_USEFUL_BYTES = 48  # a band fills the widest vectors less well
    WAVEFRONT_CELL_CYCLES = 3
    FREE_END_CYCLES = 1  # more for each cell; and again so many in local mode
    FEWEST_WAVEFRONT_CELLS = 4096
    SHARE_BEFORE_SEEDS = 8  # of their budget; seeds take about as long, and then tell whether the rest will do


cdef inline int wavefront_cell_cycles(int mode) noexcept nogil:
    return WAVEFRONT_CELL_CYCLES + FREE_END_CYCLES * ((mode != GLOBAL) + ((mode & LOCAL) != 0))


cdef int64_t wavefront_budget(Work* work, const Pair* pair, int width, bint path) noexcept nogil:
    """The cells of wavefronts that take about as long as a narrow band of tiles."""
    cdef double band = min(pair.m, pair.n, NARROW_BAND) * (1.5 if path else 1.0)
    cdef double line = (1.5 * band + BIT_LINE_CYCLES if width == BIT_LANES
                        else band * STRIPED_CELL_CYCLES * width + STRIPED_LINE_CYCLES)
    line /= min(backend_of(work).vector_bytes, MOST_USEFUL_BYTES)
    cdef double cells = (SET_UP_CYCLES + max(pair.m, pair.n) * line) / wavefront_cell_cycles(pair.mode)
    cells *= work.settings.wavefront_effort / 100.0
    return <int64_t>min(cells, work.settings.checkpoint_bytes // 2 + FEWEST_WAVEFRONT_CELLS if path else 1e12)


cdef bint is_nearly_equal(Work* work, const Pair* pair, double cycles) except -1 nogil:
    """Whether wavefronts score a pair of non-empty sequences, under whole numbers, in about so many cycles."""
    cdef int64_t budget = <int64_t>(cycles / wavefront_cell_cycles(pair.mode))
    cdef Result unused
    return worth_wavefronts(work, pair) and solve_wavefronts(work, pair, &unused, False, budget, NO_SCORE)


cdef int solve_one_gap(const Pair* pair, Result* result, bint path) noexcept nogil:
    cdef Py_ssize_t at
    result.score = -opening_of(pair.model, pair.m + pair.n) if pair.m + pair.n else 0
    for at in range(pair.m):
        result.score -= deletion_of(pair.model, pair.a[at])
    for at in range(pair.n):
        result.score -= insertion_of(pair.model, pair.b[at])
    result.a_start = 0
    result.a_end = pair.m
    result.b_start = 0
    result.b_end = pair.n
    if path:
        prepend(result, c'D' if pair.m else c'I', pair.m + pair.n)
    return 0


cdef inline bint takes_words(const Work* work) noexcept nogil:
    return work.settings.small_cells and not work.settings.reference_only


cdef int trace_in_word(Work* work, const Pair* pair, Result* result) except -1 nogil:
    """The path under unit edits, when all of a fits one word and its end is fixed."""
    cdef const Model* model = pair.model
    cdef uint64_t* stored = <uint64_t*>reserve(work, CELLS, pair.n * STORED_WORDS * sizeof(uint64_t))
    cdef Py_ssize_t edits = edits_in_word(pair.a, pair.m, pair.b, pair.n, model.edits, word_masks(work),
                                          pair.mode & A_START, stored, pair_gain(model, 0, 1) == 0)
    cdef View view
    view.layout = BITS
    view.vector_bytes = sizeof(uint64_t)
    view.depth = 1
    view.kinds = STORED_WORDS
    view.top = view.left = 0
    view.cells = <const char*>stored
    result.score = score_of_edits(model, pair.m, pair.n, edits)
    return walk_back(&view, pair, End(result.score, pair.m, pair.n, False), 0, result)


cdef bint solve_short(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil:
    """Return False if no kernel of short.pxd takes the pair."""
    cdef const Model* model = pair.model
    cdef Py_ssize_t m = pair.m
    cdef Py_ssize_t n = pair.n
    if not takes_words(work) or max(pair.alphabet, m, n) > MOST_MASKED_CODES:
        return False
    if path:
        if not (counts_edits(model, pair.mode & ~A_START) and takes_bits(model, pair.mode)
                and 0 < m <= WORD_BITS and 0 < n <= LONGEST_IN_PLACE and pair.blocked_starts == NULL):
            return False
        trace_in_word(work, pair, result)
    elif counts_edits(model, pair.mode) and min(m, n) <= WIDE_BITS:
        result.score = score_of_edits(model, m, n, edits_by_kind(pair.a, m, pair.b, n, model.edits, word_masks(work)))
    elif (takes_bits(model, pair.mode & ~B_END) and not ends_anywhere(pair.mode) and counts_edits(model, GLOBAL)
          and model.edits != INDEL and 0 < n <= WORD_BITS and m <= LONGEST_TEXT_IN_A_WORD):
        result.score = score_in_text(pair, word_masks(work))
    elif pair.mode == GLOBAL and not model.gap_open and m <= WORD_BITS and (
            m * n <= work.settings.small_cells or model.swaps and n <= LONGEST_IN_PLACE):
        result.score = linear_score(model, pair.a, m, pair.b, n)
    else:
        return False
    return True


cdef inline bint fits_bytes(Work* work, const Pair* pair) noexcept nogil:
    """_engine raises a pair's score to at least one below two gaps', so it fits a byte if those do."""
    cdef const Model* model = pair.model
    return (pair.mode & LOCAL and model.even_gaps and model.deletion[0] == model.insertion[0]
            and not model.two_pieces and pair.blocked_starts == NULL and work.settings.narrowest_lane == 1
            and pair.alphabet <= BYTE_VALUES and model.listed < LOOKUP_BYTES
            and max(model.top_score, 2 * (model.gap_open + model.deletion[0]) + 1) <= BYTE_TOP
            and SOONER_FOR_BYTES * min(pair.m, pair.n) >= work.settings.prune_from and pair.m <= MOST_BYTE_ROWS)


cdef bint score_in_bytes(Work* work, const Pair* pair, Result* result) except -1 nogil:
    """Return False as soon as the score may not fit."""
    cdef Py_ssize_t size = round_up(pair.m, LEVELS_AT_ONCE * backend_of(work).vector_bytes)
    cdef uint8_t[BYTE_VALUES] occurs
    cdef Py_ssize_t distinct = 0
    cdef Py_ssize_t j, columns
    cdef ByteJob job
    memset(occurs, False, sizeof(occurs))
    for j in range(pair.n):
        occurs[pair.b[j]] = True
    for j in range(BYTE_VALUES):
        distinct += occurs[j]
    memset(&job, 0, sizeof(job))
    job.pair = pair
    job.depth = size // backend_of(work).vector_bytes
    job.scratch = reserve(work, CELLS, (BYTE_PROFILES + distinct) * size)
    job.best = BYTE_ZERO
    while job.columns_done < pair.n and job.best < BYTE_TOP:
        columns = min(pair.n - job.columns_done, 1 + BYTE_CELLS_A_FILL // size)
        backend_of(work).fill_bytes(&job, columns)
        spend(work, columns * job.depth)
    result.score = job.best - BYTE_ZERO
    return job.best < BYTE_TOP


cdef int solve_long(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil:
    cdef Tiling tiling = Tiling(NO_VECTORS, 0, worth_pruning(work, pair), NO_SCORE, pair.m + 1, False, Tail(0, 0),
                                Tail(0, 0))
    cdef End end = no_end()
    if pick_lanes(work, pair, &tiling) == NO_VECTORS:
        return solve_scalar(work, pair, result, path, worth_a_band(work, pair))
    cdef int64_t budget = wavefront_budget(work, pair, tiling.width, path) if worth_wavefronts(work, pair) else 0
    cdef bint has_seeds = (pair.mode != GLOBAL and tiling.prune and pair.blocked_starts == NULL
                           and min(pair.m, pair.n) >= work.settings.prune_from)
    cdef int64_t first_budget = budget // SHARE_BEFORE_SEEDS if has_seeds else budget
    if budget and solve_wavefronts(work, pair, result, path, first_budget, NO_SCORE):
        return 0
    if pair.mode == GLOBAL:
        return solve_tiles(work, pair, result, path, &tiling)

    if has_seeds:
        follow_seeds(work, pair, &tiling, &end)
    if budget and tiling.seeds_cover_pair and solve_wavefronts(work, pair, result, path, budget, tiling.reached):
        return 0
    if not path and fits_bytes(work, pair) and tiling.reached < BYTE_TOP - BYTE_ZERO and (
            score_in_bytes(work, pair, result)):
        return 0
    if tiling.prune:
        # Without a demand, only a large table repays the attempts to find one.
        tiling.prune = tiling.seeds_cover_pair or pair.floor > NO_SCORE // 2 or (
            min(pair.m, pair.n) >= LATER_WITHOUT_SEEDS * work.settings.prune_from)
        pick_lanes(work, pair, &tiling)
        if ends_anywhere(pair.mode) and tiling.seeds_cover_pair and tiling.reached > 0:
            score_tail(work, pair, &tiling, end)
        rule_out_later_starts(work, pair, &tiling)
    return solve_tiles(work, pair, result, path, &tiling)


cdef int solve_trimmed(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil:
    if pair.mode == GLOBAL and (pair.m == 0 or pair.n == 0):
        return solve_one_gap(pair, result, path)
    if solve_short(work, pair, result, path):
        return 0
    if pair.m * pair.n <= work.settings.small_cells // SMALL_SHARE:
        return solve_scalar(work, pair, result, path, False)
    return solve_long(work, pair, result, path)


cdef int solve_global(Work* work, const Pair* whole, Result* result, bint path) except -1 nogil:
    """Set aside the equal symbols at the ends, which a greedy model always pairs."""
    cdef Pair pair = whole[0]
    cdef Py_ssize_t tail = pair.equal_tail
    cdef Py_ssize_t head = pair.equal_head
    cdef Py_ssize_t shorter = min(pair.m, pair.n)
    while head + tail < shorter and pair.a[pair.m - 1 - tail] == pair.b[pair.n - 1 - tail]:
        tail += 1
    # The tie rule may move a gap into the equal symbols at the start, so a path needs them.
    while not path and head + tail < shorter and pair.a[head] == pair.b[head]:
        head += 1
    pair.a = pair.a + head
    pair.b = pair.b + head
    pair.m = pair.m - head - tail
    pair.n = pair.n - head - tail
    cdef int64_t matched = (head + tail) * pair.model.match
    if pair.floor > NO_SCORE:
        pair.floor -= matched
    if path:
        prepend(result, c'=', tail)
    solve_trimmed(work, &pair, result, path)
    result.score += matched
    result.a_end, result.b_end = whole.m, whole.n
    return 0


cdef int solve(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil:
    """Find the optimal score and, if `path`, the tie rule's alignment. A path allows no floor."""
    if path:
        begin_path(work, result, pair.m + pair.n)
    if pair.scores != NULL and path and pair.m and pair.n and not work.settings.reference_only:
        solve_given(work, pair, result)
    elif not (path or work.settings.reference_only) and is_gapless(pair):
        result.score = gapless_score(work, pair)
    elif work.settings.reference_only or pair.model.floating:
        solve_scalar(work, pair, result, path, worth_a_band(work, pair))
    elif pair.mode == GLOBAL and pair.model.greedy:
        solve_global(work, pair, result, path)
    else:
        solve_trimmed(work, pair, result, path)
    if path:
        flush_run(result)
    return spend(work, pair.m + pair.n + CALL_EFFORT)


cdef int64_t solve_members(Work* work, const Model* model, int mode, int64_t floor, const Sequences* a, Py_ssize_t i,
                           const Sequences* b, Py_ssize_t j) except? -1 nogil:
    """Return the score of `a[i]` with `b[j]`. Under unit edits, short or tightly bounded pairs are read in place."""
    cdef Py_ssize_t m = length_of(a, i)
    cdef Py_ssize_t n = length_of(b, j)
    cdef Text first = Text(start_of(a, i), m, a.width, False)
    cdef Text second = Text(start_of(b, j), n, b.width, False)
    cdef Py_ssize_t edits = NOT_COUNTED
    cdef Pair pair
    cdef Result result
    if counts_edits(model, mode) and takes_words(work):
        if floor > NO_SCORE // 2:
            edits = few_edits(&first, &second, model.edits,
                              max(edits_within(model, score_of_edits(model, m, n, 0), floor), 0))
        if edits == NOT_COUNTED and a.width == b.width == 1 and max(m, n) <= LONGEST_IN_PLACE:
            edits = byte_edits(first.data, m, second.data, n, model.edits, word_masks(work))
        if edits != NOT_COUNTED:
            spend(work, m + n + CALL_EFFORT)
            return score_of_edits(model, m, n, edits)
    begin_pair(&pair, model, mode, floor)
    load_pair(work, &pair, a, i, b, j)
    solve(work, &pair, &result, False)
    return result.score


cdef int mirror_path(Work* work, const Pair* pair, Result* result) except -1 nogil:
    """Replace a traced path by the tie rule's path through the reversed sequences, between the same ends."""
    cdef Py_ssize_t size = result.text_end - result.text
    # A path of pairs alone is the first choice from either end.
    if not (memchr(result.text, c'I', size) or memchr(result.text, c'D', size) or memchr(result.text, c'T', size)):
        return 0
    cdef Pair mirror
    cdef Result found
    begin_pair(&mirror, pair.model, GLOBAL, NO_FLOOR)
    mirror.alphabet = pair.alphabet
    mirror.m = result.a_end - result.a_start
    mirror.n = result.b_end - result.b_start
    cdef code_t* codes = <code_t*>reserve(work, MIRRORED, (mirror.m + mirror.n) * sizeof(code_t))
    cdef Py_ssize_t at
    for at in range(mirror.m):
        codes[at] = pair.a[result.a_end - 1 - at]
    for at in range(mirror.n):
        codes[mirror.m + at] = pair.b[result.b_end - 1 - at]
    mirror.a = codes
    mirror.b = codes + mirror.m
    solve(work, &mirror, &found, True)
    size = found.text_end - found.text
    result.text = result.text_end = reserve(work, MIRRORED, size) + size
    cdef const char* run = found.text
    for at in range(size):
        if found.text[at] > c'9':  # every operation comes after the digits
            result.text -= found.text + at + 1 - run
            memcpy(result.text, run, found.text + at + 1 - run)
            run = found.text + at + 1
    return 0
