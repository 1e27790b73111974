"""The vector kernels over the vocabulary of portable.h."""

cdef extern from "portable.h":
    pass

cdef enum:
    VEC_BYTES = 16

include "../kernels.pxi"
