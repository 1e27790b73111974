# A short pattern against a long text, a stretch of the text in each lane.


cdef void scan_lanes(const Scan* scan, const uint8_t* text, Py_ssize_t stride, Py_ssize_t blocks,
                     uint64_t* out, lane_t* lane_type) noexcept nogil:
    cdef int lane, at, w = sizeof(lane_t)
    cdef Py_ssize_t block
    cdef vec[BLOCK] symbols
    # The pattern fills the top of its lane; the bits below it match everything and so cost nothing.
    cdef Column column = first_edit_column(v_splat(<int64_t>(~0ULL << (8 * w - scan.length)), w))
    cdef vec best, one = v_splat(1, w), slack = v_splat(scan.bound - scan.length, w)
    cdef Across across
    cdef (const uint8_t*)[WIDEST_VECTOR] starts
    for lane in range(VEC_BYTES // w):
        starts[lane] = text + lane * stride
    for block in range(blocks):
        gather_block(symbols, starts, block * BLOCK, w)
        # One lane in four asks for its next cache lines each time: there are too many streams for the CPU.
        for lane in range(VEC_BYTES // w // 4):
            eg_prefetch(starts[4 * lane + block % 4] + min(block + 12, blocks - 1) * BLOCK)
        for at in range(BLOCK // w):
            symbols[at] = v_lookup(scan.classes, v_and(symbols[at], v_splat(63, 1)), 64)
        turn_block(symbols, lane_type)
        best = v_ones()
        for at in range(BLOCK):
            across = step_across(&column, v_lookup(scan.masks, v_or(symbols[at], v_byte_offsets(w)), scan.size),
                                 v_zero(), v_zero(), w)
            step_down(&column, v_or(v_add(across.not_up, across.not_up, w), one), v_add(across.down, across.down, w))
            slack = v_add(v_sub(slack, one, w), v_add(v_top_bit(across.not_up, w), v_top_bit(across.down, w), w), w)
            best = v_and(best, slack)  # only its sign matters
        out[block] = v_greater_bits(best, v_ones(), w)


cdef void scan_text(const Scan* scan, const uint8_t* text, Py_ssize_t stride, Py_ssize_t blocks,
                    uint64_t* out) noexcept nogil:
    """For each BLOCK of symbols, set the bits of the lanes in which a match within the bound ends."""
    if scan.width == 2:
        scan_lanes(scan, text, stride, blocks, out, <int16_t*>NULL)
    elif scan.width == 4:
        scan_lanes(scan, text, stride, blocks, out, <int32_t*>NULL)
    else:
        scan_lanes(scan, text, stride, blocks, out, <int64_t*>NULL)
