from editgraph._kernels.base.model cimport Model
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.work cimport Work
from editgraph._kernels.vector.backend cimport backend_of

cdef int solve(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil


cdef inline bint counts_edits(const Model* model, int mode) noexcept nogil:
    """Whether a score follows from a global count of unit edits between plain codes."""
    return model.edits and model.listed == 0 and mode == 0


cdef inline double pair_cycles(const Work* work, const Model* model, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    """About what `solve` takes for a short pair, to weigh against `lane_cycles`."""
    cdef double vectors = <double>m / backend_of(work).vector_bytes
    return 1000 + n * (10 + 1.3 * vectors if model.edits else 40 + 10 * vectors)


cdef inline double lane_cycles(const Work* work, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    """About what a vector of pairs takes. With `small_cells` at zero, tests get lanes for any group."""
    return 0 if work.settings.small_cells == 0 else 1000 + <double>n * (100 + 6 * m)
