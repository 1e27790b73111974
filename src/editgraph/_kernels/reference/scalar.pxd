from libc.stdint cimport int64_t, uint16_t

from .common cimport Pair, Result
from .work cimport Work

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

ctypedef struct End:
    int64_t score
    Py_ssize_t i
    Py_ssize_t j
    bint next_ties  # so does the next cell along the same free edge

cdef int solve_scalar(Work* work, const Pair* pair, Result* result, bint path, bint prune) except -1 nogil
cdef int find_starts(Work* work, const Pair* pair, int64_t* starts) except -1 nogil
cdef int fill_table(Work* work, const Pair* pair, void* values, uint16_t* steps) except -1 nogil


cdef inline End no_end() noexcept nogil:
    return End(-0x7fffffffffffffffLL, -2, -2, False)


cdef inline void offer_end(End* end, int64_t score, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    """Keep the first of the best cells offered along one edge."""
    if score > end.score:
        end[0] = End(score, i, j, False)
    elif score == end.score and i + j == end.i + end.j + 1:
        end.next_ties = True


cdef inline End earlier_end(End on_last_column, End on_last_row, Py_ssize_t m) noexcept nogil:
    if on_last_column.score > on_last_row.score or (
            on_last_column.score == on_last_row.score and on_last_column.i < m):
        return on_last_column
    return on_last_row
