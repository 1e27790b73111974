"""Cutting a block of a file into strings, which str.split does a character at a time."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.string cimport memchr, memmove


def join_lines(unsigned char[::1] data not None, const Py_ssize_t[::1] marks not None):
    """Return the UTF-8 text before, between and after the rising `marks`, without its line feeds.

    The byte at each mark is left out, and `data` is overwritten.
    """
    cdef Py_ssize_t field, stop, start = 0
    cdef char* block = <char*>&data[0]
    cdef char* line
    cdef char* line_end
    cdef char* joined
    cdef list fields = []
    for field in range(len(marks) + 1):
        stop = marks[field] if field < len(marks) else len(data)
        if not start <= stop <= len(data):
            raise ValueError("the marks must rise and lie within the data")
        line = joined = block + start
        while line < block + stop:
            line_end = <char*>memchr(line, c'\n', block + stop - line)
            if line_end == NULL:
                line_end = block + stop
            memmove(joined, line, line_end - line)
            joined, line = joined + (line_end - line), line_end + 1
        fields.append(PyUnicode_DecodeUTF8(block + start, joined - (block + start), NULL))
        start = stop + 1
    return fields
