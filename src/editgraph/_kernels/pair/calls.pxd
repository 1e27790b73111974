from libc.stdint cimport uint8_t

from .common cimport Result, code_t
from .tables cimport Tables
from .work cimport Work

cdef bint encode_bytes(Work* work, int buffer, Tables tables, const uint8_t* text, Py_ssize_t start,
                       Py_ssize_t length, const code_t** out) except -1
cdef object new_alignment(type alignment_type, a, b, symbols_a, symbols_b, tuple path)
cdef tuple path_of(Tables tables, const Result* result)
cpdef object solve_text(a, b, Tables tables, int mode, bint path, floor=*)
