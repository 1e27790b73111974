from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t, uint32_t

from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.strings cimport Text
from editgraph._kernels.base.work cimport Work

ctypedef struct Sequences:
    const uint8_t* data  # the codes, end to end, followed by WIDEST_VECTOR readable bytes
    const int64_t* offsets  # where each sequence starts, and the last one ends
    int width  # bytes a code: 1 or 4
    Py_ssize_t count
    Py_ssize_t alphabet  # every code is below it

cdef enum:
    MOST_EXTRAS = 126  # the last two byte values pad lanes

ctypedef struct Extras:
    int count
    uint32_t points[MOST_EXTRAS]
    uint8_t codes[256]  # a hash table; zero where free

cdef class Packed:
    cdef Sequences sequences
    cdef uint8_t* data
    cdef int64_t* offsets
    cdef public list items
    cdef readonly list snapshots
    cdef readonly list symbols
    cdef readonly str extras
    cdef readonly Py_ssize_t longest
    cdef readonly bint has_text, has_bytes, has_tokens, is_ascii
    cdef readonly dict cache  # this, `order` and `order_totals` are the engine's
    cdef public object order, order_totals
    cdef bytes present

    cdef int allocate_offsets(self, Py_ssize_t count) except -1
    cdef bint pack_text(self, list sequences, str known) except -1
    cdef bint copy_text(self, PyObject* item, const Text* text, uint8_t* out, Extras* extras, str known) except -1
    cdef int measure(self) except -1
    cdef int allocate_data(self, int width) except -1
    cdef int number_characters(self) except -1
    cdef int number_tokens(self) except -1

cdef const code_t* codes_of(Work* work, int buffer, const Sequences* sequences,
                            Py_ssize_t index) except NULL nogil


cdef inline Py_ssize_t length_of(const Sequences* sequences, Py_ssize_t index) noexcept nogil:
    return sequences.offsets[index + 1] - sequences.offsets[index]


cdef inline const uint8_t* start_of(const Sequences* sequences, Py_ssize_t index) noexcept nogil:
    return sequences.data + sequences.offsets[index] * sequences.width
