from libc.stdint cimport int64_t

from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.work cimport Work

cdef int solve_wavefronts(Work* work, const Pair* pair, Result* result, bint path, int64_t budget,
                          int64_t reached) except -1 nogil
