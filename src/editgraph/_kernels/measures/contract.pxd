from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t

from editgraph._kernels.base.model cimport real_key, real_of
from editgraph._kernels.base.sequences cimport Lengths
from editgraph._kernels.base.work cimport Work
from editgraph._kernels.many.sinks cimport Sink

ctypedef struct Meeting:
    # Every query with every target. Both are lists of indices, in any order.
    Work* work
    PyObject* sink
    const int64_t* queries
    Py_ssize_t query_count
    const int64_t* targets
    Py_ssize_t target_count
    bint upper  # they are one collection, and each pair is wanted once, with the query first

cdef class Texts:
    cdef Py_ssize_t count
    cdef bint was_searched
    cdef object lock
    cdef object layout
    cdef const void* laid_out_for  # the back end, which tests may switch

    cdef void* load(self, Work* work, Py_ssize_t index) except NULL nogil
    cdef double value(self, void* query, Py_ssize_t index, double least) except -1 nogil
    cdef object lay_out(self, Work* work, const int64_t* indices, Py_ssize_t count)
    cdef bint has_quicker_way(self, const Meeting* meeting, bint is_reused) noexcept
    cdef int search(self, layout, Texts queries, const Meeting* meeting, const uint8_t* wanted) except -1 nogil


cdef inline double least_for(Sink sink, Py_ssize_t query, Py_ssize_t least_target) noexcept nogil:
    """The similarity below which the sink wants no pair of this query now."""
    cdef int64_t floor = sink.floor_of(query, Lengths(0, 0), least_target)
    return real_of(floor) if floor > 0 else 0


cdef inline int offer_pair(Texts targets, void* loaded, const Meeting* meeting, Py_ssize_t query,
                           Py_ssize_t target) except -1 nogil:
    if meeting.upper and target <= query or not (<Sink>meeting.sink).wants(query, target):
        return 0
    cdef double value = targets.value(loaded, target, least_for(<Sink>meeting.sink, query, target))
    return (<Sink>meeting.sink).put(query, target, real_key(value))
