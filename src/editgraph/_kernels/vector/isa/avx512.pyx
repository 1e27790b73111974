"""The vector kernels over the vocabulary of avx512.h."""

cdef extern from "avx512.h":
    pass

cdef enum:
    VEC_BYTES = 64

include "../kernels.pxi"
