"""Where the scores of many pairs go: into an array, or into each query's list of the best."""

cimport cython
from libc.math cimport fabs, isinf
from libc.stdint cimport INT32_MAX, int64_t, uint8_t, uint16_t, uint32_t
from libc.stdlib cimport free

from editgraph._kernels.base.model cimport Tables
from editgraph._kernels.base.problem cimport NO_FLOOR
from editgraph._kernels.base.work cimport allocate

import numpy as np

ctypedef fused item_t:
    uint8_t
    uint16_t
    uint32_t
    int64_t
    float
    double


cdef class Sink:
    """Takes scores by query and target. One below the query's floor need not be exact."""

    cdef int64_t floor_of(self, Py_ssize_t query) noexcept nogil:
        return self.floor

    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil:
        with gil:
            raise NotImplementedError


cdef inline void copy_edits(item_t* out, const int* edits, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(count):
        out[at] = <item_t>edits[at]


@cython.final
cdef class Dense(Sink):
    """Writes distances or scores to `array[query, target]`, or to SciPy's condensed form of that many rows.

    A score below `floor` is written as `beyond`. Threads may share it.
    """

    def __init__(self, array, Tables tables not None, floor=None, beyond=0, Py_ssize_t condensed_size=0):
        cdef size_t data = array.ctypes.data
        self.array = array
        self.tables = tables
        self.data = <char*>data
        self.condensed_size = condensed_size
        self.query_stride, self.target_stride = array.strides if array.ndim == 2 else (0, array.itemsize)
        self.is_dense = True
        self.item_size = array.itemsize
        self.is_real = array.dtype.kind == "f"
        self.floor = NO_FLOOR if floor is None else floor
        self.has_bound = floor is not None
        self.real_beyond = min(beyond, 1e308)
        self.whole_beyond = int(min(beyond, 2**62))
        if self.is_real:
            self.highest = 1 << np.finfo(array.dtype).nmant + 1
            self.lowest = -self.highest
        else:
            self.lowest = np.iinfo(array.dtype).min
            self.highest = min(np.iinfo(array.dtype).max, 2**63 - 1)

    cdef char* address(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil:
        if self.condensed_size:
            target += query * (2 * self.condensed_size - query - 3) // 2 - 1
        return self.data + query * self.query_stride + target * self.target_stride

    cdef int refuse(self, int64_t score) except -1:
        value = self.whole_beyond if score < self.floor else self.tables.value(score)
        raise ValueError(
            f"dtype {self.array.dtype} is too narrow for the value {value}; choose a wider one"
            + (", or set a max_distance that fits" if self.tables.minimise else "")
        )

    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil:
        cdef char* out = self.address(query, target)
        cdef int64_t whole = -score if self.tables.minimise else score
        cdef double real = 0
        cdef bint fits
        if self.is_real or self.tables.model.floating:
            real = self.real_beyond if score < self.floor else self.tables.real_score(whole)
            fits = fabs(real) <= self.highest or isinf(real) or not self.tables.whole and (
                self.item_size == 8 or fabs(real) < 3.4e38)
            fits |= score < self.floor and self.item_size == 8
            whole = <int64_t>real if fabs(real) < 9e18 else 0
        elif score < self.floor:
            whole = self.whole_beyond
        if not self.is_real:
            fits = self.lowest <= whole <= self.highest and not isinf(real)
        if not fits:
            with gil:
                self.refuse(score)
        if self.is_real:
            if self.item_size == 8:
                (<double*>out)[0] = real
            else:
                (<float*>out)[0] = <float>real
        elif self.item_size == 4:
            (<uint32_t*>out)[0] = <uint32_t>whole
        elif self.item_size == 8:
            (<int64_t*>out)[0] = whole
        elif self.item_size == 2:
            (<uint16_t*>out)[0] = <uint16_t>whole
        else:
            (<uint8_t*>out)[0] = <uint8_t>whole
        return 0

    cdef int plain_cap(self, Py_ssize_t most) noexcept nogil:
        """The cap under which counts of up to `most` edits can be written as they are, or 0 if they cannot."""
        cdef int cap = INT32_MAX
        if not (self.tables.minimise and self.tables.real_scale == 1 and self.target_stride == self.item_size
                and self.tables.model.top_gain == 2 and self.tables.model.deletion[0] == 1):
            return 0
        if self.has_bound:
            if self.real_beyond != self.whole_beyond:
                return 0
            cap = min(self.whole_beyond, cap)
        return cap if min(cap, most) <= min(self.highest, INT32_MAX - 1) else 0

    cdef void put_edits(self, Py_ssize_t query, Py_ssize_t target, const int* edits,
                        Py_ssize_t count) noexcept nogil:
        cdef char* out = self.address(query, target)
        if self.is_real:
            if self.item_size == 8:
                copy_edits(<double*>out, edits, count)
            else:
                copy_edits(<float*>out, edits, count)
        elif self.item_size == 4:
            copy_edits(<uint32_t*>out, edits, count)
        elif self.item_size == 8:
            copy_edits(<int64_t*>out, edits, count)
        elif self.item_size == 2:
            copy_edits(<uint16_t*>out, edits, count)
        else:
            copy_edits(<uint8_t*>out, edits, count)


cdef inline bint is_worse(Kept x, Kept y) noexcept nogil:
    return x.score < y.score or x.score == y.score and x.target > y.target


cdef void sift_down(Kept* kept, Py_ssize_t count, Py_ssize_t at, Kept moving) noexcept nogil:
    cdef Py_ssize_t child = 2 * at + 1
    while child < count:
        child += child + 1 < count and is_worse(kept[child + 1], kept[child])
        if not is_worse(kept[child], moving):
            break
        kept[at] = kept[child]
        at = child
        child = 2 * child + 1
    kept[at] = moving


@cython.final
cdef class Best(Sink):
    """Keeps for each query the `limit` best targets that reach `floor`; 0 keeps all. For one thread."""

    def __cinit__(self, Py_ssize_t queries, Py_ssize_t limit, int64_t floor):
        cdef Py_ssize_t query
        self.heaps = <Heap*>allocate(NULL, queries * sizeof(Heap))
        for query in range(queries):
            self.heaps[query] = Heap(NULL, 0, 0, floor)
        self.queries = queries
        self.limit = limit
        self.floor = floor

    def __dealloc__(self):
        cdef Py_ssize_t query
        for query in range(self.queries):
            free(self.heaps[query].kept)
        free(self.heaps)

    cdef int64_t floor_of(self, Py_ssize_t query) noexcept nogil:
        return self.heaps[query].floor

    cdef int64_t floor_from(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil:
        """The floor for this and all later targets, which lose ties to earlier ones."""
        cdef Heap* heap = &self.heaps[query]
        return heap.floor + (self.limit != 0 and heap.count == self.limit and heap.kept[0].target < target)

    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil:
        cdef Heap* heap = &self.heaps[query]
        cdef Kept offered = Kept(score, target)
        cdef Py_ssize_t at
        if score < heap.floor:
            return 0
        if self.limit and heap.count == self.limit:
            if is_worse(heap.kept[0], offered):
                sift_down(heap.kept, heap.count, 0, offered)
                heap.floor = heap.kept[0].score
            return 0
        if heap.count == heap.room:
            heap.kept = <Kept*>allocate(heap.kept, (2 * heap.room + 5) * sizeof(Kept))
            heap.room = 2 * heap.room + 5
        heap.kept[heap.count] = offered
        heap.count += 1
        if heap.count == self.limit:
            for at in reversed(range(heap.count // 2)):
                sift_down(heap.kept, heap.count, at, heap.kept[at])
            heap.floor = heap.kept[0].score
        return 0

    def kept(self):
        """Return three rows, in no order: queries, targets and scores."""
        cdef Py_ssize_t total = 0
        cdef Py_ssize_t query, at
        for query in range(self.queries):
            total += self.heaps[query].count
        rows = np.empty((3, total), np.int64)
        cdef int64_t[:, ::1] out = rows
        total = 0
        for query in range(self.queries):
            for at in range(self.heaps[query].count):
                out[0, total], out[1, total] = query, self.heaps[query].kept[at].target
                out[2, total] = self.heaps[query].kept[at].score
                total += 1
        return rows
