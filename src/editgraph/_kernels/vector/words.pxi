# Unit edits with a short sequence in each lane.

cdef enum:
    LONGEST_FILTERED = 64


cdef inline vec match_bits(const char* positions, int count, vec symbols, int w) noexcept nogil:
    """For each lane, a bit for every position that holds that lane's symbol."""
    cdef vec bits = v_zero()
    cdef vec bit = v_splat(1, w)
    cdef int at
    for at in range(count):
        bits = v_add_if_equal(v_load(positions + at * VEC_BYTES), symbols, bits, bit)
        bit = v_add(bit, bit, w)
    return bits


cdef inline void mark_rows(const int* lengths, int first, lane_t* out) noexcept nogil:
    cdef int lane, rows
    for lane in range(<int>(VEC_BYTES // sizeof(lane_t))):
        rows = max(lengths[lane] - first, 0)
        if sizeof(lane_t) <= 2:
            out[lane] = <lane_t>((1 << min(rows, 16)) - 1)
        else:
            out[lane] = <lane_t>(~0ULL if rows >= 64 else (1ULL << rows) - 1)


cdef void panel_rows(Panel* panel, int block, const int* lengths) noexcept nogil:
    """Note which bits the patterns of one block cover."""
    cdef char* out = panel.occupied + block * VEC_BYTES
    cdef int word
    if panel.width == 1:
        mark_rows(lengths, 0, <int8_t*>out)
    elif panel.width == 2:
        mark_rows(lengths, 0, <int16_t*>out)
    elif panel.width == 4:
        mark_rows(lengths, 0, <int32_t*>out)
    else:
        for word in range(panel.words):
            mark_rows(lengths, 64 * word, <int64_t*>(out + word * panel.blocks * VEC_BYTES))


cdef void build_masks(Panel* panel, int code, lane_t* _) noexcept nogil:
    cdef int w = sizeof(lane_t)
    cdef int word, block
    cdef Py_ssize_t positions = round_up(panel.longest, BLOCK)
    cdef char* out = panel.masks + <Py_ssize_t>code * panel.words * panel.blocks * VEC_BYTES
    for word in range(panel.words):
        for block in range(panel.blocks):
            v_store(out, match_bits(panel.columns + (block * positions + 64 * word) * VEC_BYTES,
                                    min(64, panel.longest - 64 * word), v_splat(code, 1), w))
            out += VEC_BYTES


cdef void panel_masks(Panel* panel, int code) noexcept nogil:
    if panel.width == 1:
        build_masks(panel, code, <int8_t*>NULL)
    elif panel.width == 2:
        build_masks(panel, code, <int16_t*>NULL)
    elif panel.width == 4:
        build_masks(panel, code, <int32_t*>NULL)
    else:
        build_masks(panel, code, <int64_t*>NULL)


cdef inline void write_distances(vec rise, int length, Py_ssize_t block, Edits* out, lane_t* _) noexcept nogil:
    cdef lane_t[WIDEST_VECTOR] lanes
    cdef int w = sizeof(lane_t)
    cdef int count = VEC_BYTES // w
    cdef int cap = out.cap
    cdef int lane
    cdef int* edits = out.edits + block * count
    cdef uint64_t below
    if out.positions == NULL:
        v_store(lanes, rise)
        for lane in range(divide_up(count, 16)):
            eg_prefetch(<char*>(edits + 16 * lane) + out.ahead)
        for lane in range(count):
            edits[lane] = min(length + lanes[lane], cap)
        return
    # No pattern rises or falls by more than its length.
    below = v_greater_bits(v_splat(max(-127 * w * w * w, min(cap - length, 127 * w * w * w)), w), rise, w)
    while eg_unlikely(below != 0):
        v_store(lanes, rise)
        lane = eg_lowest_bit(below)
        out.positions[out.count] = block * count + lane
        out.edits[out.count] = length + lanes[lane]
        out.count += 1
        below &= below - 1


cdef uint64_t promising_blocks(Panel* panel, const uint8_t* text, Py_ssize_t length, Py_ssize_t most,
                               lane_t* _) noexcept nogil:
    """The blocks with a pattern that might be within `most` edits: enough of it matches near the diagonal."""
    cdef int w = sizeof(lane_t)
    cdef int swaps = panel.edits == OSA
    cdef Py_ssize_t needed = max(length, panel.shortest) - most
    cdef Py_ssize_t at, group, block, first, last
    cdef uint64_t found = 0
    cdef vec[LONGEST_FILTERED] near
    cdef (const char*)[LONGEST_FILTERED] masks
    cdef vec[4] matched  # the last group reads up to three vectors too many
    if 2 * needed < length or length > LONGEST_FILTERED or most < 0:
        return ~0ULL
    for at in range(length):
        # Straying from the diagonals of both corners takes an edit each way.
        first = max(0, at - (most + length - panel.shortest) // 2 - swaps)
        last = min(63, at + (most + panel.longest - length) // 2 + swaps)
        near[at] = v_splat(<int64_t>(~0ULL << first & ~0ULL >> (63 - last)) if first <= last else 0, w)
        masks[at] = panel.masks + text[at] * panel.blocks * VEC_BYTES
    cdef vec too_few = v_splat(needed - 1, w)
    cdef const char* symbol
    for group in range(divide_up(panel.blocks, 4)):
        for block in range(4):
            matched[block] = v_zero()
        for at in range(length):
            symbol = masks[at] + 4 * group * VEC_BYTES
            for block in range(4):
                matched[block] = v_or(matched[block], v_and(v_load(symbol + block * VEC_BYTES), near[at]))
        for block in range(4):
            found |= <uint64_t>(v_greater_bits(v_popcount(matched[block], w), too_few, w) != 0) << 4 * group + block
    return found


cdef void short_distances(Panel* panel, const uint8_t* text, Py_ssize_t length, Edits* out, lane_t* lane_type,
                          edits_t* edits) noexcept nogil:
    cdef int w = sizeof(lane_t)
    cdef Py_ssize_t stride = panel.blocks * VEC_BYTES
    cdef Py_ssize_t at, block, other
    cdef const char* masks = panel.masks
    cdef const char* occupied = panel.occupied
    cdef const char* symbol
    cdef Column first, second
    cdef uint64_t blocks = out.blocks
    if out.positions != NULL:
        blocks &= promising_blocks(panel, text, length, out.cap - 1, lane_type)
    # Two blocks at once, because one alone would wait on its own results.
    while blocks:
        block = eg_lowest_bit(blocks)
        blocks &= blocks - 1
        other = eg_lowest_bit(blocks) if blocks else block
        blocks &= blocks - 1
        first = second = first_edit_column(v_ones())
        for at in range(length):
            symbol = masks + text[at] * stride
            step_in_lanes(&first, v_load(symbol + block * VEC_BYTES), w, edits)
            step_in_lanes(&second, v_load(symbol + other * VEC_BYTES), w, edits)
        write_distances(net_rise(first.rises, first.falls, v_load(occupied + block * VEC_BYTES), w, edits),
                        length, block, out, lane_type)
        if other != block:
            write_distances(net_rise(second.rises, second.falls, v_load(occupied + other * VEC_BYTES), w, edits),
                            length, other, out, lane_type)


cdef void long_distances(Panel* panel, const uint8_t* text, Py_ssize_t length, Edits* out,
                         edits_t* edits) noexcept nogil:
    cdef Py_ssize_t words = panel.words
    cdef Py_ssize_t stride = panel.blocks * VEC_BYTES
    cdef Py_ssize_t at, block, word
    cdef Column[MOST_WORDS] columns
    cdef const char* masks
    cdef Across across
    cdef vec swaps, swapped, rise
    for block in range(eg_lowest_bit(out.blocks), eg_highest_bit(out.blocks) + 1):
        for word in range(words):
            columns[word] = first_edit_column(v_ones())
        for at in range(length):
            masks = panel.masks + text[at] * words * stride + block * VEC_BYTES
            across, swaps = Across(v_zero(), v_zero()), v_zero()
            for word in range(words):
                columns[word] = step_in_words(columns[word], v_load(masks + word * stride), &across, &swaps,
                                              &swapped, across, swaps, edits)
        rise = v_zero()
        for word in range(words):
            rise = v_add(rise, net_rise(columns[word].rises, columns[word].falls,
                                        v_load(panel.occupied + word * stride + block * VEC_BYTES), 8, edits), 8)
        write_distances(rise, length, block, out, <int64_t*>NULL)


cdef void distances_by_width(Panel* panel, const uint8_t* text, Py_ssize_t length, Edits* out,
                             edits_t* edits) noexcept nogil:
    if panel.width == 1:
        short_distances(panel, text, length, out, <int8_t*>NULL, edits)
    elif panel.width == 2:
        short_distances(panel, text, length, out, <int16_t*>NULL, edits)
    elif panel.width == 4:
        short_distances(panel, text, length, out, <int32_t*>NULL, edits)
    elif panel.words == 1:
        short_distances(panel, text, length, out, <int64_t*>NULL, edits)
    else:
        long_distances(panel, text, length, out, edits)


cdef void panel_distances(Panel* panel, const uint8_t* text, Py_ssize_t length, Edits* out) noexcept nogil:
    """Count the edits between every pattern and one text, whose symbols' masks are built."""
    if panel.edits == LEVENSHTEIN:
        distances_by_width(panel, text, length, out, <Levenshtein*>NULL)
    elif panel.edits == INDEL:
        distances_by_width(panel, text, length, out, <Indel*>NULL)
    else:
        distances_by_width(panel, text, length, out, <Osa*>NULL)


cdef void distances_of_pairs(const char* a, const char* b, const int* m, const int* n, int* out,
                             edits_t* edits) noexcept nogil:
    cdef int16_t[WIDEST_VECTOR] rows, lengths, rise
    cdef int most_columns = 0
    cdef int lane, at
    cdef Column column = first_edit_column(v_ones())
    cdef Column last = column
    mark_rows(m, 0, <int16_t*>rows)
    for lane in range(VEC_BYTES // 2):
        lengths[lane] = min(n[lane], BLOCK)
        most_columns = max(most_columns, n[lane])
    for at in range(min(most_columns, BLOCK)):
        step_in_lanes(&column, match_bits(a, BLOCK, v_load(b + at * VEC_BYTES), 2), 2, edits)
        last.rises = v_if_equal(v_load(lengths), v_splat(at + 1, 2), column.rises, last.rises, 2)
        last.falls = v_if_equal(v_load(lengths), v_splat(at + 1, 2), column.falls, last.falls, 2)
    v_store(rise, net_rise(last.rises, last.falls, v_load(rows), 2, edits))
    for lane in range(VEC_BYTES // 2):
        out[lane] = lengths[lane] + rise[lane]


cdef void pair_distances(const char* a, const char* b, const int* m, const int* n, int edits,
                         int* out) noexcept nogil:
    """Write the edits of a pair in each 16-bit lane; both are cut to BLOCK positions."""
    if edits == LEVENSHTEIN:
        distances_of_pairs(a, b, m, n, out, <Levenshtein*>NULL)
    elif edits == INDEL:
        distances_of_pairs(a, b, m, n, out, <Indel*>NULL)
    else:
        distances_of_pairs(a, b, m, n, out, <Osa*>NULL)
