# A tile of unit edits, by the recurrences of edits.pxi. A word holds 64 rows, and needs the carry of the word above
# for the same column. So word k runs k columns behind word 0:
#
#     step      0  1  2  3  4  5        the column that each word works on
#     word 0    0  1  2  3  .  .
#     word 1    .  0  1  2  3  .        in the first and last steps, some words are idle and keep their state
#     word 2    .  .  0  1  2  3
#
# Every step waits for the one before, so a second vector costs far less than the first. The words alternate between
# the two (tile.pxd), and a carry then has to cross lanes only at every second step.
#
# A symbol's *mask* has a bit for each row of the strip that it matches, and its *slot* is where that mask is kept.
#
# It is included after edits.pxi (Across, Column, Indel, Levenshtein, Osa, edits_t, first_edit_column, step_in_words).

from libc.stdint cimport uint16_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport (
    BYTE_VALUES, WIDEST_VECTOR, WORD_BITS, divide_up, eg_lowest_bit, eg_popcount, eg_unlikely,
)
from editgraph._kernels.base.model cimport INDEL, LEVENSHTEIN, Model, code_t, pair_gain
from editgraph._kernels.vector.one_pair.tile cimport (
    DELETE_BITS, DOWN_ROW, EDGE_BIT_ROWS, MOST_BIT_DEPTH, NOT_UP_ROW, PAIR_BITS, SWAP_BITS, SWAP_ROW, TILE_WORDS, Strip,
    Tile, place_of_word, right_bits, stored_kinds,
)

cdef enum:
    WORD_LANES = VEC_BYTES // 8
    MOST_WORD_LANES = WIDEST_VECTOR // 8
    HIGHEST_LANE_BIT = MOST_WORD_LANES // 2
    CODE_LANES = VEC_BYTES // 4
    FEW_SYMBOLS = 5  # up to so many in 64 rows, comparing vectors beats setting bits

# Types that only select, when the code is compiled, the vectors a column.
ctypedef struct OneVector:
    char unused
ctypedef struct TwoVectors:
    char unused

ctypedef fused depth_t:
    OneVector
    TwoVectors

ctypedef struct Words:
    # One vector of a column.
    Column column
    Across across  # these two hold the carries for the words below
    vec swaps
    vec active  # all bits in the lanes that are not idle

ctypedef struct Delayed:
    # The masks that wait for one step of a ring: those for the lanes whose number has the bit 1, 2 or 4, by vector.
    vec masks[HIGHEST_LANE_BIT][MOST_BIT_DEPTH]


cdef inline uint64_t* masks_at(const Strip* strip, Py_ssize_t slot) noexcept nogil:
    return <uint64_t*>(strip.scratch + slot * strip.depth * VEC_BYTES)


cdef inline int add_slot(Strip* strip, int* used) noexcept nogil:
    cdef uint64_t* masks = masks_at(strip, used[0])
    v_store(masks, v_zero())
    v_store(masks + (strip.depth - 1) * WORD_LANES, v_zero())
    used[0] += 1
    return used[0] - 1


cdef inline uint64_t* masks_of(Strip* strip, code_t code, int* used) noexcept nogil:
    if strip.slots[code] == 0:
        strip.slots[code] = add_slot(strip, used)
    return masks_at(strip, strip.slots[code])


cdef inline uint64_t mark_common_symbols(Strip* strip, const code_t* a, int place, int* used) noexcept nogil:
    """Set the masks of the first few symbols in a full word of rows, and return the rows that hold others."""
    cdef uint64_t left = ~0ULL
    cdef uint64_t found
    cdef code_t x
    cdef int part
    for _ in range(FEW_SYMBOLS):
        x = a[eg_lowest_bit(left)]
        found = 0
        for part in range(WORD_BITS // CODE_LANES):
            found |= v_equal_bits(v_load(a + part * CODE_LANES), v_splat(x, 4), 4) << part * CODE_LANES
        masks_of(strip, x, used)[place] = found
        left &= ~found
        if not left:
            break
    return left


cdef void merge_listed_masks(Strip* strip, int* used) noexcept nogil:
    """A listed symbol's mask also gets the rows of those that it matches, as ambiguity codes do."""
    cdef const Model* model = strip.pair.model
    cdef uint64_t* merged
    cdef code_t x, y
    cdef int at
    for y in range(model.listed):
        strip.slots[y] = add_slot(strip, used)
        merged = masks_at(strip, strip.slots[y])
        for x in range(model.listed):
            if pair_gain(model, x, y) == model.top_gain:
                for at from 0 <= at < strip.depth * WORD_LANES by WORD_LANES:
                    v_store(merged + at, v_or(v_load(merged + at), v_load(masks_at(strip, x + 1) + at)))


cdef void prepare_bits(Strip* strip) noexcept nogil:
    """Note where each symbol stands in the strip. Slot 0 stays empty for the symbols that do not."""
    cdef const code_t* a
    cdef int used = 0
    cdef int word, place, row, rows
    cdef uint64_t left
    cdef code_t x
    add_slot(strip, &used)
    for x in range(strip.pair.model.listed):
        masks_of(strip, x, &used)
    for word in range(divide_up(strip.rows, WORD_BITS)):
        a = strip.pair.a + strip.top + WORD_BITS * word
        place = place_of_word(word, strip.depth, WORD_LANES)
        rows = min(WORD_BITS, strip.rows - WORD_BITS * word)
        left = ~0ULL >> (WORD_BITS - rows)
        if rows == WORD_BITS and strip.pair.alphabet <= BYTE_VALUES and WORD_LANES > 2:
            left = mark_common_symbols(strip, a, place, &used)
        while left:
            row = eg_lowest_bit(left)
            masks_of(strip, a[row], &used)[place] |= 1ULL << row
            left &= left - 1
    merge_listed_masks(strip, &used)


cdef inline uint64_t last_word(vec x) noexcept nogil:
    cdef uint64_t[MOST_WORD_LANES] lanes
    v_store(lanes, x)
    return lanes[WORD_LANES - 1]


cdef inline vec pass_along(Delayed* ring, int bit, size_t step, int depth, int level, vec masks) noexcept nogil:
    """Delay the lanes whose number has a bit, by as many steps as so many lanes hold words."""
    cdef vec* place = &ring[step % (bit * depth)].masks[bit - 1][level]
    cdef vec late = place[0]
    place[0] = masks
    return v_blend_words(late, masks, bit)


cdef inline vec delayed(Delayed* ring, size_t step, int depth, int level, vec masks) noexcept nogil:
    """Give each lane the matches of its own column, without a gather."""
    masks = pass_along(ring, 1, step, depth, level, masks)
    if WORD_LANES > 2:
        masks = pass_along(ring, 2, step, depth, level, masks)
    return pass_along(ring, 4, step, depth, level, masks) if WORD_LANES > 4 else masks


cdef inline Column load_column(const char* vectors, Py_ssize_t stride) noexcept nogil:
    return Column(v_load(vectors), v_load(vectors + stride), v_load(vectors + 2 * stride),
                  v_load(vectors + 3 * stride))


cdef inline void store_column(char* vectors, Py_ssize_t stride, Column column, edits_t* _) noexcept nogil:
    v_store(vectors, column.rises)
    v_store(vectors + stride, v_and_not(v_ones(), column.rises) if edits_t is Indel else column.falls)
    if edits_t is Osa:
        v_store(vectors + 2 * stride, column.level)
        v_store(vectors + 3 * stride, column.equal)


cdef inline void store_steps(char* cells, Py_ssize_t stride, Column column, vec equal, vec swapped, vec mismatch_ties,
                             edits_t* _) noexcept nogil:
    v_store(cells + DELETE_BITS * stride, column.rises)
    v_store(cells + PAIR_BITS * stride,
            v_and_not_or(v_and(column.rises, mismatch_ties) if edits_t is Indel else v_ones(), column.level, equal))
    if edits_t is Osa:
        v_store(cells + SWAP_BITS * stride, swapped)


cdef inline Column where_active(vec active, Column following, Column column, edits_t* _) noexcept nogil:
    following.rises = v_select(active, following.rises, column.rises)
    following.falls = v_select(active, following.falls, column.falls)
    if edits_t is Osa:
        following.level = v_select(active, following.level, column.level)
        following.equal = v_select(active, following.equal, column.equal)
    return following


cdef inline void catch_up(uint64_t* bottom, Py_ssize_t lag) noexcept nogil:
    """The last word lagged, so the bottom edge's bits came late."""
    cdef Py_ssize_t kind, word
    for kind in range(EDGE_BIT_ROWS if lag else 0):
        for word in range(kind * TILE_WORDS, (kind + 1) * TILE_WORDS - 1):
            bottom[word] = bottom[word] << lag | bottom[word + 1] >> (WORD_BITS - lag)


cdef inline Words first_words(const Strip* strip, const Tile* tile, int level) noexcept nogil:
    cdef Column column = first_edit_column(v_zero() if tile.free_left else v_ones())
    if tile.beside != NULL:
        column = load_column(right_bits(tile.beside) + level * VEC_BYTES, strip.depth * VEC_BYTES)
    return Words(column, Across(v_zero(), v_zero()), v_zero(), v_zero())


cdef inline void step_words(Words* words, vec equal, Across above, vec swaps_above, char* cells, int level,
                            Py_ssize_t size, vec mismatch_ties, edits_t* edits) noexcept nogil:
    cdef vec swapped = v_zero()
    words.column = step_in_words(words.column, equal, &words.across, &words.swaps, &swapped, above, swaps_above, edits)
    if cells != NULL:
        store_steps(cells + level * VEC_BYTES, size, words.column, equal, swapped, mismatch_ties, edits)


cdef void sweep_bits(Strip* strip, Tile* tile, edits_t* edits, depth_t* _) noexcept nogil:
    cdef int depth = 2 if depth_t is TwoVectors else 1
    cdef Py_ssize_t size = depth * VEC_BYTES
    cdef const code_t* b = strip.pair.b + tile.left
    cdef const char* all_masks = strip.scratch
    cdef const uint16_t* slots = strip.slots
    cdef const uint64_t* top = <const uint64_t*>(tile.above + 1) if tile.above != NULL else NULL
    cdef uint64_t* bottom = <uint64_t*>(tile.out + 1)  # a bit a column, the highest first
    cdef char* cells = tile.cells
    cdef Py_ssize_t columns = tile.columns
    cdef Py_ssize_t lag = (strip.rows - 1) // WORD_BITS
    cdef size_t steady = max(columns - lag - 1, 0)  # steps in which no word is idle
    cdef Py_ssize_t word, step, stop, unfilled
    # The second vector takes the masks, the carries and the idle lanes that the first had a step before.
    cdef Words first = first_words(strip, tile, 0)
    cdef Words second = first_words(strip, tile, depth - 1)
    cdef Words* last = &second if depth_t is TwoVectors else &first
    cdef const char* masks = all_masks
    cdef const char* earlier_masks
    cdef Column first_before, second_before
    cdef Delayed[MOST_WORD_LANES] ring
    cdef Across queue, above
    cdef vec queued_swaps, swaps_above, entering
    # Under indels a mismatch may be exactly as good as its two gaps.
    cdef vec mismatch_ties = v_splat(-(pair_gain(strip.pair.model, 0, 1) == 0), 8)
    memset(ring, 0, depth * WORD_LANES // 2 * sizeof(Delayed))
    memset(bottom, 0, EDGE_BIT_ROWS * TILE_WORDS * sizeof(uint64_t))
    first_before, second_before = first.column, second.column

    for word in range(divide_up(columns + lag, WORD_BITS)):
        # The last lane of a queue hands the top edge's bits to lane 0 and takes in the bottom edge's.
        queue = Across(v_splat(top[NOT_UP_ROW * TILE_WORDS + word] if top else 0, 8),
                       v_splat(top[DOWN_ROW * TILE_WORDS + word] if top else 0, 8))
        queued_swaps = v_splat(top[SWAP_ROW * TILE_WORDS + word] if top else 0, 8)
        stop = min(WORD_BITS * word + WORD_BITS, columns + lag)
        for step in range(WORD_BITS * word, stop):
            earlier_masks = masks
            if eg_unlikely(<size_t>(step - lag - 1) >= steady):
                masks = all_masks + <size_t>slots[b[min(step, columns - 1)]] * size
                first_before, second_before = first.column, second.column
            else:
                masks = all_masks + <size_t>slots[b[step]] * size
            above = Across(v_shift_lanes(last.across.not_up, queue.not_up, 8),
                           v_shift_lanes(last.across.down, queue.down, 8))
            swaps_above = v_shift_lanes(last.swaps, queued_swaps, 8)
            if depth_t is TwoVectors:
                step_words(&second, delayed(ring, step, depth, 1, v_load(earlier_masks + VEC_BYTES)), first.across,
                           first.swaps, cells, 1, size, mismatch_ties, edits)
            step_words(&first, delayed(ring, step, depth, 0, v_load(masks)), above, swaps_above, cells, 0, size,
                       mismatch_ties, edits)
            if cells != NULL:
                cells += stored_kinds(edits_t is Osa) * size
            queue.down = v_shift_in(queue.down, last.across.down)
            if edits_t is not Indel:
                queue.not_up = v_shift_in(queue.not_up, last.across.not_up)
            if edits_t is Osa:
                queued_swaps = v_shift_in(queued_swaps, last.swaps)
            if eg_unlikely(<size_t>(step - lag - 1) >= steady):
                entering = v_shift_lanes(last.active, v_splat(-(step < columns), 8), 8)
                second.active, first.active = first.active, entering
                first.column = where_active(first.active, first.column, first_before, edits)
                second.column = where_active(second.active, second.column, second_before, edits)
        unfilled = WORD_BITS * (word + 1) - stop
        bottom[NOT_UP_ROW * TILE_WORDS + word] = last_word(queue.not_up) << unfilled
        bottom[DOWN_ROW * TILE_WORDS + word] = last_word(queue.down) << unfilled
        bottom[SWAP_ROW * TILE_WORDS + word] = last_word(queued_swaps) << unfilled

    catch_up(bottom, lag)
    store_column(right_bits(tile.out), size, first.column, edits)
    if depth_t is TwoVectors:
        store_column(right_bits(tile.out) + VEC_BYTES, size, second.column, edits)


cdef inline void sweep_by_depth(Strip* strip, Tile* tile, edits_t* edits) noexcept nogil:
    if strip.depth == 1:
        sweep_bits(strip, tile, edits, <OneVector*>NULL)
    else:
        sweep_bits(strip, tile, edits, <TwoVectors*>NULL)


cdef void fill_bits(Strip* strip, Tile* tile) noexcept nogil:
    """Down the last column, each row gains half a match for every edit that it saves over a deletion."""
    cdef const Model* model = strip.pair.model
    cdef const uint64_t* rises = <const uint64_t*>right_bits(tile.out)
    cdef const uint64_t* falls = rises + strip.depth * WORD_LANES
    cdef int saved = strip.rows
    cdef int word, place, unused
    if model.edits == LEVENSHTEIN:
        sweep_by_depth(strip, tile, <Levenshtein*>NULL)
    elif model.edits == INDEL:
        sweep_by_depth(strip, tile, <Indel*>NULL)
    else:
        sweep_by_depth(strip, tile, <Osa*>NULL)
    for word in range(divide_up(strip.rows, WORD_BITS)):
        place = place_of_word(word, strip.depth, WORD_LANES)
        unused = max(0, WORD_BITS * word + WORD_BITS - strip.rows)
        saved += eg_popcount(falls[place] << unused) - eg_popcount(rises[place] << unused)
    tile.out.corner = tile.top_wall + (model.top_gain * saved >> 1)
    tile.out.base = 0
