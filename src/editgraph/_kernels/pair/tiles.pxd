from libc.stdint cimport int64_t

from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.work cimport Work

cdef enum:
    BIT_LANES = 0  # in place of a lane width: the bit-parallel kernel
    ROWS_A_BYTE = 8  # of a vector, in that kernel

ctypedef struct Tail:
    # The last symbols of one sequence, and the most that a good path scores among them.
    Py_ssize_t length
    int64_t score

ctypedef struct Tiling:
    int width  # bytes a striped lane
    Py_ssize_t rows  # of a strip
    bint prune
    # What is known beforehand of a pair with free ends.
    int64_t reached  # some path has this score; or NO_SCORE
    Py_ssize_t start_rows  # no path as good starts in a later row
    bint seeds_cover_pair  # so there is no use in first demanding more
    Tail a_tail
    Tail b_tail

cdef Py_ssize_t bit_rows(const Work* work, Py_ssize_t m, bint is_narrow) noexcept nogil
cdef int solve_tiles(Work* work, const Pair* pair, Result* result, bint path, const Tiling* tiling) except -1 nogil
