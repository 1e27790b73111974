from .common cimport Result
from .tables cimport Tables

cdef tuple path_of(Tables tables, const Result* result)
cpdef object solve_text(a, b, Tables tables, int mode, bint path, floor=*)
