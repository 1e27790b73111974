from libc.stdint cimport int64_t, uint8_t

from .common cimport Model

cdef enum:
    UNKNOWN_BYTE = 1 << 16

cdef class Tables:
    cdef Model model
    cdef object arrays
    cdef const double[::1] ideals
    cdef readonly bint minimise
    cdef readonly bint whole
    cdef readonly object scale
    cdef readonly object magnitude
    cdef double real_scale
    cdef readonly Py_ssize_t longest_total
    cdef bint reads_bytes
    cdef bint reads_raw_bytes
    cdef bint keeps_bytes
    cdef int byte_codes[256]

    cdef int derive(self, int64_t[:, ::1] best, Py_ssize_t rows) except -1
    cdef int unit_edits(self) noexcept
    cdef double real_score(self, int64_t key) noexcept nogil
    cdef bint is_forbidden(self, int64_t key) noexcept nogil
    cpdef object score(self, int64_t key)
    cpdef object value(self, int64_t key)
    cpdef int check_size(self, Py_ssize_t total) except -1
