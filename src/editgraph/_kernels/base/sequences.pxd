# Many sequences as one array of codes:
#
#     data      c a t d o g g y        sequence i is data[offsets[i]:offsets[i + 1]]
#     offsets   0     3         8

from libc.stdint cimport int64_t, uint8_t

from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.work cimport Work

ctypedef struct Sequences:
    const uint8_t* data  # followed by WIDEST_VECTOR readable bytes
    const int64_t* offsets
    int width  # bytes a code: 1 or 4
    Py_ssize_t count
    Py_ssize_t alphabet  # every code is below it

ctypedef struct Lengths:
    Py_ssize_t shortest
    Py_ssize_t longest

cdef class Packed:
    cdef Sequences sequences
    cdef uint8_t* data  # these two are NULL where `sequences` points into `owner`
    cdef int64_t* offsets
    cdef object owner
    cdef public object items, snapshots, missing
    cdef readonly list symbols
    cdef readonly str extras
    cdef readonly Py_ssize_t longest
    cdef readonly bint has_text, has_bytes, has_tokens, is_ascii, is_wide
    cdef readonly dict cache  # for the layers above
    cdef tuple present

    cdef int allocate_offsets(self, Py_ssize_t count) except -1
    cdef int allocate_data(self, int width) except -1
    cdef void find_longest(self) noexcept
    cdef Packed in_codes(self, const code_t* new_codes, Py_ssize_t alphabet)

cdef const code_t* codes_of(Work* work, int buffer, const Sequences* sequences,
                            Py_ssize_t index) except NULL nogil
cdef int sort_by_length(const Sequences* sequences, Py_ssize_t first, Py_ssize_t count, int64_t* out) except -1 nogil


cdef inline Py_ssize_t length_of(const Sequences* sequences, Py_ssize_t index) noexcept nogil:
    return sequences.offsets[index + 1] - sequences.offsets[index]


cdef inline const uint8_t* start_of(const Sequences* sequences, Py_ssize_t index) noexcept nogil:
    return sequences.data + sequences.offsets[index] * sequences.width


cdef inline code_t code_at(const Sequences* sequences, Py_ssize_t position) noexcept nogil:
    """The code at a position of `data`."""
    return sequences.data[position] if sequences.width == 1 else (<const code_t*>sequences.data)[position]
