from libc.stdint cimport uint8_t

from editgraph._kernels.base.model cimport Tables, code_t
from editgraph._kernels.base.work cimport Work

cdef bint encode_bytes(Work* work, int buffer, Tables tables, const uint8_t* text, Py_ssize_t start,
                       Py_ssize_t length, const code_t** out) except -1
cpdef object solve_text(a, b, Tables tables, int mode, bint path, floor=*)
