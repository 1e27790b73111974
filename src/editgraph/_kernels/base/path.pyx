"""A traced alignment as Python objects."""

from cpython.unicode cimport PyUnicode_DecodeASCII

from editgraph._kernels.base.model cimport Tables

cdef extern from "Python.h":
    object PyType_GenericAlloc(type kind, Py_ssize_t items)

NO_ALIGNMENT = "no alignment exists: the model forbids (math.inf) an edit that every alignment needs"


cdef tuple path_of(Tables tables, const Result* result):
    if tables.is_forbidden(result.score):
        raise ValueError(NO_ALIGNMENT)
    return (result.a_start, result.a_end, result.b_start, result.b_end, tables.score(result.score),
            tables.direction, PyUnicode_DecodeASCII(result.text, result.text_end - result.text, NULL))


cdef object new_alignment(type alignment_type, a, b, symbols_a, symbols_b, tuple path):
    alignment = PyType_GenericAlloc(alignment_type, 0)
    alignment._record = (a, b, symbols_a, symbols_b, path[0], path[1], path[2], path[3], path[4], path[5], path[6])
    return alignment
