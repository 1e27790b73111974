from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport Tables
from editgraph._kernels.base.sequences cimport Lengths, Packed
from editgraph._kernels.base.similarity cimport Worst

cdef class Sink:
    cdef Tables tables
    cdef bint is_dense  # it needs every pair, not only those that reach the floor
    cdef bint has_limit  # its floor rises as it fills
    cdef bint minds_repeats  # a pair may be put only once
    cdef bint links  # it wants no pair that a chain of earlier pairs joins
    cdef int64_t floor

    cdef int64_t floor_between(self, Lengths queries, Lengths targets) noexcept nogil
    cdef int64_t floor_of(self, Py_ssize_t query, Lengths targets, Py_ssize_t least_target) noexcept nogil
    cdef bint wants(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil
    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil

cdef class Dense(Sink):
    cdef object array
    cdef char* data
    cdef Py_ssize_t query_stride, target_stride, condensed_size
    cdef int item_size
    cdef bint is_real, has_bound
    cdef int64_t lowest, highest, whole_beyond
    cdef double real_beyond
    cdef Worst worst  # None, unless it writes similarities
    cdef Packed queries, targets  # then for their lengths
    cdef bint query_is_a, is_paired

    cdef char* address(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil
    cdef int refuse(self, int64_t score) except -1
    cdef int plain_cap(self, Py_ssize_t most) noexcept nogil
    cdef void put_edits(self, Py_ssize_t query, Py_ssize_t target, const int* edits, const int* places,
                        Py_ssize_t count, int cap) noexcept nogil
