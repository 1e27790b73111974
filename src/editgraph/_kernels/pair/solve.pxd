from libc.stdint cimport int64_t

from .common cimport Model, Pair, Result, Sequences, length_of
from .packed cimport codes_of
from .work cimport CODES_A, CODES_B, Work

cdef extern from "<stdint.h>" nogil:
    const int64_t NO_FLOOR "(-INT64_MAX)"

cdef int solve(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil


cdef inline void begin_pair(Pair* pair, const Model* model, int mode, int64_t floor) noexcept nogil:
    pair.model, pair.mode, pair.floor = model, mode, floor
    pair.equal_head = pair.equal_tail = 0
    pair.last_column = NULL
    pair.blocked_starts = NULL
    pair.scores = NULL


cdef inline int load_pair(Work* work, Pair* pair, const Sequences* a, Py_ssize_t i, const Sequences* b,
                          Py_ssize_t j) except -1 nogil:
    pair.a, pair.m = codes_of(work, CODES_A, a, i), length_of(a, i)
    pair.b, pair.n = codes_of(work, CODES_B, b, j), length_of(b, j)
    pair.alphabet = max(a.alphabet, b.alphabet)
    return 0


cdef inline bint counts_edits(const Model* model, int mode) noexcept nogil:
    """Whether a score follows from a global count of unit edits between plain codes."""
    return model.edits and model.listed == 0 and mode == 0


cdef inline double pair_cycles(const Work* work, const Model* model, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    """About what `solve` takes for a short pair, to weigh against `lane_cycles`."""
    cdef double vectors = <double>m / work.settings.backend.vector_bytes
    return 1000 + n * (10 + 1.3 * vectors if model.edits else 40 + 10 * vectors)


cdef inline double lane_cycles(const Work* work, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    """About what a vector of pairs takes. With `small_cells` at zero, tests get lanes for any group."""
    return 0 if work.settings.small_cells == 0 else 1000 + <double>n * (100 + 6 * m)
