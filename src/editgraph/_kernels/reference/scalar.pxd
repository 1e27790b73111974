from libc.stdint cimport int64_t, uint16_t

from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.work cimport Work

cdef enum:
    # The optimal ways into a cell, in the order in which the tie rule prefers them.
    START = 1
    PAIR = 2
    SWAP = 4
    DELETE = 8
    INSERT = 16
    ANY_STEP = 31
    # How the best gap that ends in a cell comes about.
    DELETE_OPENS = 32
    DELETE_EXTENDS = 64
    INSERT_OPENS = 128
    INSERT_EXTENDS = 256

cdef int solve_scalar(Work* work, const Pair* pair, Result* result, bint path, bint prune) except -1 nogil
cdef int find_starts(Work* work, const Pair* pair, int64_t* starts) except -1 nogil
cdef int fill_table(Work* work, const Pair* pair, void* values, uint16_t* steps) except -1 nogil
