# The two inner loops of measures/windows.pxd, which defines their words and lays out their arrays.

from libc.stdint cimport int16_t, int32_t, int64_t

from editgraph._kernels.vector.windows cimport COMB_PADDING, WINDOW_VECTORS


cdef inline void count_windows_of(lane_t* masks, Py_ssize_t m, Py_ssize_t count) noexcept nogil:
    cdef int w = sizeof(lane_t)
    cdef int lanes = VEC_BYTES // w
    cdef vec[WINDOW_VECTORS] unmatched
    cdef vec matches
    cdef Py_ssize_t first, at, k
    for first from 0 <= first < count by WINDOW_VECTORS * lanes:
        for k in range(WINDOW_VECTORS):
            unmatched[k] = v_ones()
        for at in range(first, first + m):
            for k in range(WINDOW_VECTORS):
                matches = v_load(masks + at + k * lanes)
                unmatched[k] = v_and_not_or(unmatched[k], matches,
                                            v_add(unmatched[k], v_and(unmatched[k], matches), w))
        for k in range(WINDOW_VECTORS):
            v_store(masks + first + k * lanes, v_popcount(v_xor(unmatched[k], v_ones()), w))


cdef void count_windows(char* masks, Py_ssize_t m, Py_ssize_t count, int width) noexcept nogil:
    """Replace each of so many masks by the common length of the window that starts there. It may do a few more."""
    if width == 2:
        count_windows_of(<int16_t*>masks, m, count)
    elif width == 4:
        count_windows_of(<int32_t*>masks, m, count)
    else:
        count_windows_of(<int64_t*>masks, m, count)


cdef inline void comb_diagonals(score_lane_t* strands, const score_lane_t* symbols, Py_ssize_t m, Py_ssize_t n,
                                Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """No cell of an anti-diagonal waits for another. Its last vector runs into padding, where no strands turn."""
    cdef int w = sizeof(score_lane_t)
    cdef vec across, down, equal, turned
    cdef Py_ssize_t diagonal, row, column, at
    for diagonal in range(first, stop):
        row, column = max(m - diagonal, 0), max(diagonal, m)
        for at from 0 <= at < min(m - row, m + n - column) by VEC_BYTES // w:
            across, down = v_load(strands + row + at), v_load(strands + COMB_PADDING + column + at)
            equal = v_equal(v_load(symbols + row + at), v_load(symbols + COMB_PADDING + column + at), w)
            turned = v_max(across, v_and_not(down, equal), w)  # no number is below zero
            v_store(strands + COMB_PADDING + column + at, turned)
            v_store(strands + row + at, v_xor(v_xor(across, down), turned))


cdef void comb(char* strands, const char* symbols, Py_ssize_t m, Py_ssize_t n, Py_ssize_t first, Py_ssize_t stop,
               int width) noexcept nogil:
    if width == 2:
        comb_diagonals(<int16_t*>strands, <const int16_t*>symbols, m, n, first, stop)
    else:
        comb_diagonals(<int32_t*>strands, <const int32_t*>symbols, m, n, first, stop)
