# Jaro's counts (measures/jaro.pxd) of one text with the sequences of a panel (words.pxd), which are equally long.
#
#     first pass     each symbol of the text takes the lowest bit of  its mask & its window & ~taken
#     second pass    each symbol that took one meets the next taken bit, which is displaced unless its mask has it

from libc.stdint cimport int8_t, int16_t, int32_t, int64_t

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR
from editgraph._kernels.vector.many_pairs.jaro cimport (
    LONGEST_JARO_TEXT, LONGEST_START, JaroCounts, jaro_reach, jaro_window,
)
from editgraph._kernels.vector.many_pairs.words cimport Panel


cdef inline vec lowest_bits(vec bits, int w) noexcept nogil:
    return v_and(bits, v_sub(v_zero(), bits, w))


cdef void count_jaro_of(const Panel* panel, const char** masks, Py_ssize_t length, int fewest, JaroCounts* out,
                        lane_t* _) noexcept nogil:
    cdef int w = sizeof(lane_t)
    cdef Py_ssize_t reach = jaro_reach(length, panel.longest)
    cdef vec[LONGEST_JARO_TEXT] windows, missed
    cdef lane_t[WIDEST_VECTOR] matches, displaced, starts
    cdef vec taken, bit, wrong, start
    cdef Py_ssize_t offset, at
    length = min(length, panel.longest + reach)
    for at in range(length):
        windows[at] = v_splat(<int64_t>jaro_window(at, reach), w)
    for offset from 0 <= offset < panel.blocks * VEC_BYTES by VEC_BYTES:
        taken = wrong = start = v_zero()
        for at in range(length):
            bit = lowest_bits(v_and_not(v_and(v_load(masks[at] + offset), windows[at]), taken), w)
            taken = v_or(taken, bit)
            missed[at] = v_equal(bit, v_zero(), w)
        v_store(matches, v_popcount(taken, w))
        for at in range(length if v_greater_bits(v_load(matches), v_splat(fewest - 1, w), w) else 0):
            bit = v_and_not(lowest_bits(taken, w), missed[at])
            taken = v_xor(taken, bit)
            wrong = v_and_not_or(bit, v_load(masks[at] + offset), wrong)
        v_store(displaced, v_popcount(wrong, w))
        for at in range(min(length, LONGEST_START)):
            start = v_or(start, v_and(v_load(masks[at] + offset), v_splat(1 << at, w)))
        v_store(starts, v_popcount(v_and_not(start, v_add(start, v_splat(1, w), w)), w))  # the lowest run of bits
        for at in range(VEC_BYTES // w):
            out[offset // w + at] = JaroCounts(matches[at], displaced[at], starts[at])


cdef void count_jaro(const Panel* panel, const char** masks, Py_ssize_t length, int fewest,
                     JaroCounts* out) noexcept nogil:
    """For sequences of up to 64 symbols. `masks` has the panel's row for each symbol of the text.

    Of a sequence with fewer matches than `fewest`, only those are sure to be counted.
    """
    if panel.width == 1:
        count_jaro_of(panel, masks, length, fewest, out, <int8_t*>NULL)
    elif panel.width == 2:
        count_jaro_of(panel, masks, length, fewest, out, <int16_t*>NULL)
    elif panel.width == 4:
        count_jaro_of(panel, masks, length, fewest, out, <int32_t*>NULL)
    else:
        count_jaro_of(panel, masks, length, fewest, out, <int64_t*>NULL)
