from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.work cimport Work

cdef int solve_tiles(Work* work, const Pair* pair, Result* result, bint path, int width, Py_ssize_t rows,
                     bint prune) except -1 nogil
