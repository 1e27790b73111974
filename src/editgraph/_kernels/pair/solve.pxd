from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport Model
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport GLOBAL, Pair
from editgraph._kernels.base.sequences cimport Sequences
from editgraph._kernels.base.work cimport Work

cdef int solve(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil
cdef bint is_nearly_equal(Work* work, const Pair* pair, double cycles) except -1 nogil
cdef int mirror_path(Work* work, const Pair* pair, Result* result) except -1 nogil
cdef int64_t solve_members(Work* work, const Model* model, int mode, int64_t floor, const Sequences* a, Py_ssize_t i,
                           const Sequences* b, Py_ssize_t j) except? -1 nogil


cdef inline bint counts_edits(const Model* model, int mode) noexcept nogil:
    """Whether a score follows from a global count of unit edits between plain codes."""
    return model.edits and model.listed == 0 and mode == GLOBAL
