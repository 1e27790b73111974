# What jaro.pxi takes and gives.

from libc.stdint cimport uint64_t

from editgraph._kernels.base.arithmetic cimport low_bits

cdef enum:
    LONGEST_START = 4  # that Winkler counts
    LONGEST_JARO_TEXT = 128  # against a panel

ctypedef struct JaroCounts:
    int matches  # equal symbols within reach of each other's place, each taken once
    int displaced  # those that differ when the matches of both texts are read in order
    int start  # the length of the common start


cdef inline Py_ssize_t jaro_reach(Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    return max(max(m, n) // 2 - 1, 0)


cdef inline uint64_t jaro_window(Py_ssize_t at, Py_ssize_t reach) noexcept nogil:
    """The places within reach of one."""
    return low_bits(at + reach + 1) & ~low_bits(max(at - reach, 0))
