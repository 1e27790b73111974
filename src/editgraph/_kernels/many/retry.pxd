from libc.stdint cimport int64_t, uint64_t

from editgraph._kernels.base.work cimport Work

cdef enum:
    WIDEST_LANE = 2  # bytes


cdef class LaneDriver:
    cdef Work* work

    cdef bint begin_width(self, int width) except -1 nogil
    cdef bint dismiss(self, const int64_t* group, int count) except -1 nogil
    cdef bint lanes_pay(self, const int64_t* group, int count) noexcept nogil
    cdef int solve_group(self, const int64_t* group, int count, uint64_t* overflowed) except -1 nogil
    cdef int solve_alone(self, Py_ssize_t index) except -1 nogil

    cdef Py_ssize_t try_width(self, const int64_t* order, Py_ssize_t count, int width,
                              int64_t* left_end) except -1 nogil
    cdef int solve_all(self, const int64_t* order, Py_ssize_t count) except -1 nogil
