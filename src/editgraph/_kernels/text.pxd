# Reading str and bytes in place.

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_Check, PyBytes_GET_SIZE
from cpython.object cimport PyObject
from libc.stdint cimport uint8_t, uint32_t

cdef extern from "Python.h":
    """
    #if PY_VERSION_HEX < 0x030C0000
    #define eg_is_ready_str(o) (PyUnicode_Check(o) && PyUnicode_IS_READY(o))
    #else
    #define eg_is_ready_str(o) PyUnicode_Check(o)
    #endif
    """
    bint eg_is_ready_str(PyObject*)
    Py_ssize_t PyUnicode_GET_LENGTH(PyObject*)
    int PyUnicode_KIND(PyObject*)
    void* PyUnicode_DATA(PyObject*)
    bint PyUnicode_IS_ASCII(PyObject*)
    uint32_t PyUnicode_READ(int kind, const void* data, Py_ssize_t index) nogil

cdef enum:
    LONGEST_SEQUENCE = 2_000_000_000

ctypedef struct Text:
    const uint8_t* data
    Py_ssize_t length
    int width
    bint is_bytes


cdef inline bint read_text(PyObject* item, Text* text) noexcept:
    if eg_is_ready_str(item):
        text.data = <const uint8_t*>PyUnicode_DATA(item)
        text.length = PyUnicode_GET_LENGTH(item)
        text.width = PyUnicode_KIND(item)
        text.is_bytes = False
    elif PyBytes_Check(<object>item):
        text.data = <const uint8_t*>PyBytes_AS_STRING(<object>item)
        text.length = PyBytes_GET_SIZE(<object>item)
        text.width = 1
        text.is_bytes = True
    else:
        return False
    return text.length <= LONGEST_SEQUENCE


cdef inline uint32_t character(const Text* text, Py_ssize_t index) noexcept nogil:
    return PyUnicode_READ(text.width, text.data, index)
