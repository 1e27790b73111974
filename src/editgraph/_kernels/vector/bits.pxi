# A tile of unit edits. Lane k holds 64 rows and runs k columns behind lane 0, so it has the carry in time.

cdef enum:
    FEW_SYMBOLS = 5  # up to so many in 64 rows, comparing vectors beats setting bits


cdef inline uint64_t* masks_of(Strip* strip, code_t code, int* used) noexcept nogil:
    if strip.slots[code] == 0:
        v_store(strip.scratch + used[0] * VEC_BYTES, v_zero())
        strip.slots[code] = used[0]
        used[0] += 1
    return <uint64_t*>(strip.scratch + strip.slots[code] * VEC_BYTES)


cdef void prepare_bits(Strip* strip) noexcept nogil:
    """Note where each symbol stands in the strip. Slot 0 stays empty for the symbols that do not."""
    cdef const Model* model = strip.pair.model
    cdef const code_t* a
    cdef int used = 1
    cdef int word, row, part, rows
    cdef uint64_t left, found
    cdef code_t x, y
    cdef vec merged
    v_store(strip.scratch, v_zero())
    for x in range(model.listed):
        masks_of(strip, x, &used)
    for word in range(divide_up(strip.rows, 64)):
        a = strip.pair.a + strip.top + 64 * word
        rows = min(64, strip.rows - 64 * word)
        left = ~0ULL >> (64 - rows)
        for _ in range(FEW_SYMBOLS if rows == 64 and strip.pair.alphabet <= 256 and VEC_BYTES > 16 else 0):
            x, found = a[eg_lowest_bit(left)], 0
            for part in range(256 // VEC_BYTES):
                found |= v_equal_bits(v_load(a + part * VEC_BYTES // 4), v_splat(x, 4), 4) << part * VEC_BYTES // 4
            masks_of(strip, x, &used)[word] = found
            left &= ~found
            if not left:
                break
        while left:
            row = eg_lowest_bit(left)
            masks_of(strip, a[row], &used)[word] |= 1ULL << row
            left &= left - 1
    for y in range(model.listed):
        merged = v_zero()
        for x in range(model.listed):
            if pair_gain(model, x, y) == model.top_gain:
                merged = v_or(merged, v_load(strip.scratch + (x + 1) * VEC_BYTES))
        v_store(strip.scratch + (used + y) * VEC_BYTES, merged)
        strip.slots[y] = used + y


cdef inline vec lanes_with_bit(int bit) noexcept nogil:
    cdef int64_t[8] lanes
    cdef int lane
    for lane in range(8):
        lanes[lane] = -1 if lane & bit else 0
    return v_load(lanes)


cdef inline uint64_t last_word(vec x) noexcept nogil:
    cdef uint64_t[8] lanes
    v_store(lanes, x)
    return lanes[VEC_BYTES // 8 - 1]


cdef void sweep_bits(Strip* strip, Tile* tile, edits_t* edits) noexcept nogil:
    cdef const Model* model = strip.pair.model
    cdef const code_t* b = strip.pair.b + tile.left
    cdef const char* masks = strip.scratch
    cdef const uint16_t* slots = strip.slots
    cdef const uint64_t* top = <const uint64_t*>(tile.above + 1) if tile.above != NULL else NULL
    cdef uint64_t* bottom = <uint64_t*>(tile.out + 1)  # not_up, down, swaps: a bit a column, highest first
    cdef char* right = <char*>(bottom + 3 * TILE_WORDS)
    cdef const char* beside
    cdef char* cells = tile.cells
    cdef Py_ssize_t columns = tile.columns
    cdef Py_ssize_t lag = (strip.rows - 1) // 64
    cdef Py_ssize_t word, step, last, kind
    cdef Column column = first_edit_column(v_zero() if tile.free_left else v_ones())
    cdef Column following
    cdef Across across = Across(v_zero(), v_zero())
    cdef Across queue
    cdef vec swapped = v_zero()
    cdef vec swaps = v_zero()
    cdef vec active = v_zero()
    cdef vec queued_swaps, equal, late
    cdef vec odd = lanes_with_bit(1)
    cdef vec second = lanes_with_bit(2)
    cdef vec upper = lanes_with_bit(4)
    cdef vec mismatch_ties = v_splat(-(pair_gain(model, 0, 1) == 0), 8)
    cdef vec back1 = v_zero()
    cdef vec back2a = back1
    cdef vec back2b = back1
    cdef vec back4a = back1
    cdef vec back4b = back1
    cdef vec back4c = back1
    cdef vec back4d = back1
    if tile.beside != NULL:
        beside = <const char*>(tile.beside + 1) + 3 * TILE_WORDS * 8
        column = Column(v_load(beside), v_load(beside + VEC_BYTES), v_load(beside + 2 * VEC_BYTES),
                        v_load(beside + 3 * VEC_BYTES))
    memset(bottom, 0, 3 * TILE_WORDS * 8)

    for word in range(divide_up(columns + lag, 64)):
        # The last lane of a queue hands the top edge's bits to lane 0 and takes in the bottom edge's.
        queue = Across(v_splat(top[word] if top else 0, 8), v_splat(top[TILE_WORDS + word] if top else 0, 8))
        queued_swaps = v_splat(top[2 * TILE_WORDS + word] if top else 0, 8)
        last = min(64 * word + 64, columns + lag)
        for step in range(64 * word, last):
            # Delaying lanes by 1, 2 and 4 steps gives each its own column's matches without a gather.
            equal = v_load(masks + <size_t>slots[b[min(step, columns - 1)]] * VEC_BYTES)
            late, back1 = back1, equal
            equal = v_select(odd, late, equal)
            if VEC_BYTES > 16:
                late = back2b
                back2b = back2a
                back2a = equal
                equal = v_select(second, late, equal)
            if VEC_BYTES > 32:
                late = back4d
                back4d = back4c
                back4c = back4b
                back4b = back4a
                back4a = equal
                equal = v_select(upper, late, equal)
            following = step_in_words(
                column, equal, &across, &swaps, &swapped,
                Across(v_shift_lanes(across.not_up, queue.not_up, 8), v_shift_lanes(across.down, queue.down, 8)),
                v_shift_lanes(swaps, queued_swaps, 8), edits)
            queue.down = v_shift_in(queue.down, across.down)
            if edits_t is not Indel:
                queue.not_up = v_shift_in(queue.not_up, across.not_up)
            if edits_t is Osa:
                queued_swaps = v_shift_in(queued_swaps, swaps)
            if cells != NULL:
                v_store(cells + DELETE_BITS * VEC_BYTES, following.rises)
                v_store(cells + PAIR_BITS * VEC_BYTES, v_and_not_or(
                    v_and(following.rises, mismatch_ties) if edits_t is Indel else v_ones(), following.level, equal))
                if edits_t is Osa:
                    v_store(cells + SWAP_BITS * VEC_BYTES, swapped)
                cells += (3 if edits_t is Osa else 2) * VEC_BYTES
            if eg_unlikely(step <= lag or step >= columns):
                active = v_shift_lanes(active, v_splat(-(step < columns), 8), 8)
                following.rises = v_select(active, following.rises, column.rises)
                following.falls = v_select(active, following.falls, column.falls)
                if edits_t is Osa:
                    following.level = v_select(active, following.level, column.level)
                    following.equal = v_select(active, following.equal, column.equal)
            column = following
        bottom[word] = last_word(queue.not_up) << (64 * word + 64 - last)
        bottom[TILE_WORDS + word] = last_word(queue.down) << (64 * word + 64 - last)
        bottom[2 * TILE_WORDS + word] = last_word(queued_swaps) << (64 * word + 64 - last)

    for kind in range(3 if lag else 0):
        for word in range(kind * TILE_WORDS, (kind + 1) * TILE_WORDS - 1):
            bottom[word] = bottom[word] << lag | bottom[word + 1] >> (64 - lag)
    v_store(right, column.rises)
    v_store(right + VEC_BYTES, v_and_not(v_ones(), column.rises) if edits_t is Indel else column.falls)
    if edits_t is Osa:
        v_store(right + 2 * VEC_BYTES, column.level)
        v_store(right + 3 * VEC_BYTES, column.equal)


cdef void fill_bits(Strip* strip, Tile* tile) noexcept nogil:
    cdef const Model* model = strip.pair.model
    cdef const uint64_t* rises = <const uint64_t*>(tile.out + 1) + 3 * TILE_WORDS
    cdef int saved = strip.rows
    cdef int word, unused
    if model.edits == LEVENSHTEIN:
        sweep_bits(strip, tile, <Levenshtein*>NULL)
    elif model.edits == INDEL:
        sweep_bits(strip, tile, <Indel*>NULL)
    else:
        sweep_bits(strip, tile, <Osa*>NULL)
    for word in range(divide_up(strip.rows, 64)):
        unused = max(0, 64 * word + 64 - strip.rows)
        saved += eg_popcount(rises[VEC_BYTES // 8 + word] << unused) - eg_popcount(rises[word] << unused)
    tile.out.corner = tile.top_wall + (model.top_gain * saved >> 1)
    tile.out.base = 0
