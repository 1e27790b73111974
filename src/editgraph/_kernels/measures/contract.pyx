"""What a measure must give, and the driver that feeds the sinks of many/ from it.

A measure prepares a collection as `Texts`, and gives the value of a pair unless that is below a bound. It may also
know a quicker way through all pairs, for which it lays out the targets. Every measure is symmetric.

To a sink, a pair's score is the `real_key` of its similarity.
"""

from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from editgraph._kernels.base.model cimport Tables
from editgraph._kernels.base.work cimport (
    BATCH_SPARE, CALL_EFFORT, Stop, Work, Workspace, borrow, give_back, reserve, spend,
)
from editgraph._kernels.many.sinks cimport Sink

import threading

import numpy as np

SIMILARITIES = Tables(np.zeros((1, 1)), np.zeros(1, np.int64), *np.zeros((3, 1)), gap_open=(0, 0), transpose=None,
                      same=None, scale=None, whole=False, minimise=False, magnitude=1)


cdef class Texts:
    """A collection as one measure reads it. Threads may share it."""

    def __cinit__(self):
        self.lock = threading.Lock()

    def __len__(self):
        return self.count

    cdef void* load(self, Work* work, Py_ssize_t index) except NULL nogil:
        """Make a text ready, in the workspace, to be the query of many pairs."""
        return NULL

    cdef double value(self, void* query, Py_ssize_t index, double least) except -1 nogil:
        """That of a loaded query with a text of this collection. Below `least` it may be any value that is."""
        return 0

    cdef bint has_quicker_way(self, const Meeting* meeting, bint is_reused) noexcept:
        """Whether `search` beats taking the pairs one by one. `is_reused` says that a layout may serve again."""
        return False

    cdef object lay_out(self, Work* work, const int64_t* indices, Py_ssize_t count):
        """Return what `search` needs of these targets. It is only read from then on."""

    cdef int search(self, layout, Texts queries, const Meeting* meeting, const uint8_t* wanted) except -1 nogil:
        """The layout may hold more targets than the meeting has, of which `wanted` then marks those."""
        return 0


cdef object kept_layout(Texts targets, Work* work):
    cdef const int64_t[::1] indices
    with targets.lock:
        if targets.laid_out_for != work.settings.backend:
            indices = np.arange(targets.count, dtype=np.int64)
            targets.layout = targets.lay_out(work, &indices[0], targets.count)
            targets.laid_out_for = work.settings.backend
        return targets.layout


cdef int meet_one_by_one(Texts queries, Texts targets, const Meeting* meeting) except -1 nogil:
    cdef Py_ssize_t query, target
    cdef void* loaded
    for query in meeting.queries[:meeting.query_count]:
        loaded = queries.load(meeting.work, query)
        for target in meeting.targets[:meeting.target_count]:
            offer_pair(targets, loaded, meeting, query, target)
            spend(meeting.work, CALL_EFFORT)
    return 0


cdef const uint8_t* marks_of(const Meeting* meeting, Py_ssize_t count) except NULL:
    cdef uint8_t* marks = <uint8_t*>memset(reserve(meeting.work, BATCH_SPARE, count), False, count)
    cdef Py_ssize_t target
    for target in meeting.targets[:meeting.target_count]:
        marks[target] = True
    return marks


def compare_texts(Texts queries not None, Texts targets not None, Sink sink not None, const int64_t[::1] query_indices,
                  const int64_t[::1] target_indices, *, bint upper=False, Stop stop=None):
    """Put into `sink` the similarities of the given queries with the given targets, each listed once.

    If those are at least half of their collection, it is laid out whole, and keeps that for later calls.
    """
    if len(query_indices) == 0 or len(target_indices) == 0:
        return
    assert type(queries) is type(targets)
    cdef Workspace workspace = borrow(stop)
    cdef Meeting meeting = Meeting(&workspace.work, <PyObject*>sink, &query_indices[0], len(query_indices),
                                   &target_indices[0], len(target_indices), upper)
    cdef bint is_kept = 2 * meeting.target_count >= targets.count
    cdef const uint8_t* wanted = NULL
    cdef bint is_reused = is_kept and targets.was_searched  # many a collection is searched only once
    targets.was_searched = True
    if targets.has_quicker_way(&meeting, is_reused):
        layout = (kept_layout(targets, meeting.work) if is_kept
                  else targets.lay_out(meeting.work, meeting.targets, meeting.target_count))
        if is_kept and meeting.target_count < targets.count:
            wanted = marks_of(&meeting, targets.count)
        with nogil:
            targets.search(layout, queries, &meeting, wanted)
    else:
        with nogil:
            meet_one_by_one(queries, targets, &meeting)
    give_back(workspace)


def pair_values(Texts a not None, Texts b not None, const int64_t[::1] i, const int64_t[::1] j, double[::1] out,
                Stop stop=None):
    """Set `out[k]` to the similarity of `a[i[k]]` and `b[j[k]]`. It is quickest where equal `i` follow each other."""
    assert type(a) is type(b) and len(i) == len(j) == len(out)
    cdef Workspace workspace = borrow(stop)
    cdef void* loaded = NULL
    cdef Py_ssize_t at
    with nogil:
        for at in range(i.shape[0]):
            if at == 0 or i[at] != i[at - 1]:
                loaded = a.load(&workspace.work, i[at])
            out[at] = b.value(loaded, j[at], 0)
            spend(&workspace.work, CALL_EFFORT)
    give_back(workspace)


def value_of_two(Texts both not None):
    """Return the similarity of the first text and the second."""
    assert both.count == 2
    cdef Workspace workspace = borrow(None)
    cdef double value = both.value(both.load(&workspace.work, 0), 1, 0)
    give_back(workspace)
    return value
