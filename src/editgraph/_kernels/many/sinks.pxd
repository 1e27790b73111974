from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport Tables

ctypedef struct Kept:
    int64_t score
    int64_t target

ctypedef struct Heap:
    Kept* kept  # the worst first, once the limit is reached
    Py_ssize_t count
    Py_ssize_t room
    int64_t floor

cdef class Sink:
    cdef bint is_dense  # it needs every pair, not only those that reach the floor
    cdef int64_t floor
    cdef int64_t floor_of(self, Py_ssize_t query) noexcept nogil
    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil

cdef class Dense(Sink):
    cdef Tables tables
    cdef object array
    cdef char* data
    cdef Py_ssize_t query_stride, target_stride, condensed_size
    cdef int item_size
    cdef bint is_real, has_bound
    cdef int64_t lowest, highest, whole_beyond
    cdef double real_beyond

    cdef char* address(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil
    cdef int refuse(self, int64_t score) except -1
    cdef int plain_cap(self, Py_ssize_t most) noexcept nogil
    cdef void put_edits(self, Py_ssize_t query, Py_ssize_t target, const int* edits,
                        Py_ssize_t count) noexcept nogil

cdef class Best(Sink):
    cdef Heap* heaps
    cdef Py_ssize_t queries
    cdef readonly Py_ssize_t limit

    cdef int64_t floor_from(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil
