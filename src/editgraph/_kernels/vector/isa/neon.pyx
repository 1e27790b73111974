"""The vector kernels over the vocabulary of neon.h."""

cdef extern from "neon.h":
    pass

cdef enum:
    VEC_BYTES = 16

include "../kernels.pxi"
