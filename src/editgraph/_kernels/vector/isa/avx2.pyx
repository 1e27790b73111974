"""The vector kernels over the vocabulary of avx2.h."""

cdef extern from "avx2.h":
    pass

cdef enum:
    VEC_BYTES = 32

include "../kernels.pxi"
