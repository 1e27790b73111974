# What local_bytes.pxi takes and gives.

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES
from editgraph._kernels.base.problem cimport Pair

cdef enum:
    BYTE_ZERO = -128  # the lane value of a score of zero
    BYTE_TOP = 127
    LEVELS_AT_ONCE = 4

cdef enum:  # the scratch, in columns of `depth` vectors
    BYTE_CODES
    BYTE_SCORES
    BYTE_INSERTIONS
    BYTE_KEPT  # the caller's copy of those two
    BYTE_KEPT_INSERTIONS
    BYTE_PROFILES  # one for each distinct symbol of b

ctypedef struct ByteJob:
    const Pair* pair
    Py_ssize_t depth  # a multiple of LEVELS_AT_ONCE
    char* scratch
    Py_ssize_t columns_done
    const char* profiles[BYTE_VALUES]  # by code; NULL until it is needed
    int profile_count
    int best  # a lane value
    Py_ssize_t best_row  # the first that holds it, counting from 1
    bint ties_by_row  # else only the first column that holds it counts
