from libc.stdint cimport int64_t, uint8_t

from .common cimport Sequences, code_t
from .work cimport Work

cdef class Packed:
    cdef Sequences sequences
    cdef uint8_t* data
    cdef int64_t* offsets
    cdef public list items
    cdef readonly list snapshots
    cdef readonly list symbols
    cdef readonly Py_ssize_t longest
    cdef readonly bint has_text, has_bytes, has_tokens, is_ascii
    cdef readonly dict cache  # this and `order` are the engine's
    cdef public tuple order
    cdef bytes present

    cdef bint measure(self, list sequences, bint* wide) except -1
    cdef int allocate_data(self, int width) except -1
    cdef int copy_bytes(self, list sequences) except -1
    cdef int number_characters(self) except -1
    cdef int number_tokens(self) except -1

cdef const code_t* codes_of(Work* work, int buffer, const Sequences* sequences,
                            Py_ssize_t index) except NULL nogil
