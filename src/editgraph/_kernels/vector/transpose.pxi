# From a sequence a lane to a vector a position, with each symbol repeated in all the bytes of its lane.


cdef inline char* place_of(char* block, int lane, int w) noexcept nogil:
    """Where `turn_block` expects a lane's BLOCK symbols."""
    return block + lane % (BLOCK // w) * VEC_BYTES + lane // (BLOCK // w) * BLOCK


cdef inline void shuffle_round(const vec* before, vec* after, int count) noexcept nogil:
    cdef int at
    for at in range(count // 2):
        after[2 * at] = v_zip_low(before[at], before[at + count // 2])
        after[2 * at + 1] = v_zip_high(before[at], before[at + count // 2])


cdef inline void double_round(const vec* before, vec* after, int count) noexcept nogil:
    cdef int at
    for at in range(count):
        after[2 * at] = v_zip_low(before[at], before[at])
        after[2 * at + 1] = v_zip_high(before[at], before[at])


cdef inline void zip_round(const vec* before, vec* after, int round, int w) noexcept nogil:
    if 2 << round <= BLOCK // w:
        shuffle_round(before, after, BLOCK // w)
    else:
        double_round(before, after, 1 << round)


cdef inline void turn_block(vec* block, lane_t* _) noexcept nogil:
    """Turn the first BLOCK // width vectors into BLOCK positions."""
    cdef vec[BLOCK] other
    zip_round(block, other, 0, sizeof(lane_t))
    zip_round(other, block, 1, sizeof(lane_t))
    zip_round(block, other, 2, sizeof(lane_t))
    zip_round(other, block, 3, sizeof(lane_t))


cdef void transpose_lanes(const uint8_t** starts, const int* lengths, int longest, int pad,
                          lane_t* out) noexcept nogil:
    cdef int lane, at, w = sizeof(lane_t)
    cdef Py_ssize_t part, done, left
    cdef vec[BLOCK] block
    cdef char* place
    for part in range(divide_up(longest, BLOCK)):
        done = part * BLOCK
        for lane in range(VEC_BYTES // w):
            place, left = place_of(<char*>block, lane, w), lengths[lane] - done
            if pad < 0 or left >= BLOCK:
                memcpy(place, starts[lane] + min(done, lengths[lane]), BLOCK)
            else:
                memset(place, pad, BLOCK)
                for at in range(left):
                    place[at] = starts[lane][done + at]
        turn_block(block, out)
        for at in range(BLOCK):
            v_store(<char*>out + (done + at) * VEC_BYTES, block[at])


cdef void transpose(const uint8_t** starts, const int* lengths, int longest, int width, int pad,
                    char* out) noexcept nogil:
    """Write `longest` positions, rounded up to a BLOCK. Past a lane's end is `pad`, or anything if that is -1."""
    if width == 1:
        transpose_lanes(starts, lengths, longest, pad, <int8_t*>out)
    elif width == 2:
        transpose_lanes(starts, lengths, longest, pad, <int16_t*>out)
    elif width == 4:
        transpose_lanes(starts, lengths, longest, pad, <int32_t*>out)
    else:
        transpose_lanes(starts, lengths, longest, pad, <int64_t*>out)
