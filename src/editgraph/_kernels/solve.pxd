from libc.stdint cimport int64_t

from .common cimport Model, Pair, Result, Sequences, length_of
from .packed cimport codes_of
from .work cimport CODES_A, CODES_B, Work

cdef extern from "<stdint.h>" nogil:
    const int64_t NO_FLOOR "(-INT64_MAX)"

cdef int solve(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil


cdef inline void begin_pair(Pair* pair, const Model* model, int mode, int64_t floor) noexcept nogil:
    pair.model, pair.mode, pair.floor = model, mode, floor
    pair.last_column = NULL
    pair.blocked_starts = NULL
    pair.scores = NULL


cdef inline int load_pair(Work* work, Pair* pair, const Sequences* a, Py_ssize_t i, const Sequences* b,
                          Py_ssize_t j) except -1 nogil:
    pair.a, pair.m = codes_of(work, CODES_A, a, i), length_of(a, i)
    pair.b, pair.n = codes_of(work, CODES_B, b, j), length_of(b, j)
    pair.alphabet = max(a.alphabet, b.alphabet)
    return 0
