from libc.stdint cimport int64_t

from .common cimport Pair, Result
from .work cimport Work

cdef int solve_wavefronts(Work* work, const Pair* pair, Result* result, bint path,
                          int64_t budget) except -1 nogil
