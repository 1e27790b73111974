"""Where the scores of many pairs go. A driver asks a sink for its floor, and skips what cannot reach it.

The sink here takes every pair, and those of sparse.pyx only the pairs within bounds.
"""

cimport cython
from cpython.buffer cimport PyBUF_STRIDED, PyBuffer_Release, PyObject_GetBuffer
from libc.float cimport DBL_MANT_DIG, DBL_MAX, FLT_MANT_DIG
from libc.stdint cimport INT32_MAX, int64_t, uint8_t, uint16_t, uint32_t

from editgraph._kernels.base.arithmetic cimport WORD_BITS, low_bits
from editgraph._kernels.base.model cimport NO_SCORE, Tables, real_key, real_of
from editgraph._kernels.base.problem cimport NO_FLOOR
from editgraph._kernels.base.sequences cimport Lengths, Packed
from editgraph._kernels.base.similarity cimport Worst
from editgraph._kernels.base.work cimport Stop
from editgraph._kernels.many.cells cimport (
    copy_edits, copy_similarities, worst_at, write_real, write_similarity, write_whole,
)

from editgraph._kernels.base.work import Stopped


cdef class Sink:
    """Takes scores by query and target. One below the floor need not be exact."""

    cdef int64_t floor_between(self, Lengths queries, Lengths targets) noexcept nogil:
        """A score below which no pair of these lengths is wanted."""
        return self.floor

    cdef int64_t floor_of(self, Py_ssize_t query, Lengths targets, Py_ssize_t least_target) noexcept nogil:
        """The same for one query, now, with targets from an index on."""
        return self.floor

    cdef bint wants(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil:
        """False if this pair's score could change nothing."""
        return True

    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil:
        with gil:
            raise NotImplementedError

    @property
    def least_similarity(self):
        """The floor, where scores are similarities."""
        return real_of(max(self.floor, 0))

    def put_all(self, const int64_t[:, :] queries, const int64_t[:, :] targets, const double[:, :] scores, bint upper,
                Stop stop):
        """Take scores that were worked out elsewhere, under floating tables. The arrays have one shape.

        With `upper`, only those pairs count whose target comes after the query.
        """
        cdef Py_ssize_t row, at
        if stop is not None and stop.requested:
            raise Stopped
        with nogil:
            for row in range(scores.shape[0]):
                for at in range(scores.shape[1]):
                    if not upper or targets[row, at] > queries[row, at]:
                        self.put(queries[row, at], targets[row, at], real_key(scores[row, at]))


@cython.final
cdef class Dense(Sink):
    """Writes distances or scores to `array[query, target]`, or to SciPy's condensed form of that many rows.

    A score below `floor` is written as `beyond`. Threads may share it.
    """

    def __init__(self, array, Tables tables not None, floor=None, beyond=0, Py_ssize_t condensed_size=0):
        cdef Py_buffer buffer
        PyObject_GetBuffer(array, &buffer, PyBUF_STRIDED)
        self.data = <char*>buffer.buf  # which lives as long as the array
        PyBuffer_Release(&buffer)
        self.array = array
        self.tables = tables
        self.condensed_size = condensed_size
        self.query_stride, self.target_stride = array.strides if array.ndim == 2 else (0, array.itemsize)
        self.is_dense = self.minds_repeats = True
        self.item_size = array.itemsize
        self.is_real = array.dtype.kind == "f"
        self.floor = NO_FLOOR if floor is None else floor
        self.has_bound = floor is not None
        self.real_beyond = min(beyond, DBL_MAX)
        self.whole_beyond = int(min(beyond, -NO_SCORE))
        if self.is_real:
            # Up to it, every whole number is exact.
            self.highest = 1LL << <int>(DBL_MANT_DIG if self.item_size == sizeof(double) else FLT_MANT_DIG)
            self.lowest = -self.highest
        else:
            is_signed = array.dtype.kind == "i"
            self.highest = low_bits(min(8 * self.item_size - is_signed, WORD_BITS - 1))
            self.lowest = -self.highest - 1 if is_signed else 0

    def write_similarities(self, Worst worst not None, Packed a not None, Packed b not None, bint query_is_a):
        """In place of distances, with 0 for those below the floor."""
        assert self.is_real
        self.worst = worst
        self.query_is_a = query_is_a
        self.is_paired = self.array.ndim == 1 and not self.condensed_size
        self.queries, self.targets = (a, b) if query_is_a else (b, a)

    cdef char* address(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil:
        if self.condensed_size:
            # Row q holds the targets after q, so the rows before it hold q * (2 * size - q - 1) / 2 pairs.
            target += query * (2 * self.condensed_size - query - 3) // 2 - 1
        return self.data + query * self.query_stride + target * self.target_stride

    cdef int refuse(self, int64_t score) except -1:
        beyond = self.whole_beyond if self.whole_beyond == self.real_beyond else self.real_beyond
        value = beyond if score < self.floor else self.tables.value(score)
        raise ValueError(
            f"dtype {self.array.dtype} is too narrow for the value {value}; choose a wider one"
            + (", or set a max_distance that fits" if self.tables.minimise else "")
        )

    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil:
        cdef char* out = self.address(query, target)
        if self.worst is not None:
            write_similarity(self, out, worst_at(self, query, target), score)
            return 0
        cdef bint fits = write_real(self, out, score) if self.is_real else write_whole(self, out, score)
        if not fits:
            with gil:
                self.refuse(score)
        return 0

    cdef int plain_cap(self, Py_ssize_t most) noexcept nogil:
        """The cap under which counts of up to `most` edits can be written as they are, or 0 if they cannot."""
        cdef int cap = INT32_MAX
        cdef bint each_edit_costs_one = (self.tables.minimise and self.tables.real_scale == 1
                                         and self.tables.model.top_gain == 2
                                         and self.tables.model.gaps.deletion[0] == 1)
        if not each_edit_costs_one:
            return 0
        if self.has_bound:
            if self.real_beyond != self.whole_beyond:
                return 0
            cap = min(self.whole_beyond, cap)
        return cap if min(cap, most) <= min(self.highest, INT32_MAX - 1) else 0

    cdef void put_edits(self, Py_ssize_t query, Py_ssize_t target, const int* edits, const int* places,
                        Py_ssize_t count, int cap) noexcept nogil:
        """Write counts of edits for consecutive targets: `edits[places[k]]`, or for a 1-D array `edits[k]`."""
        cdef char* out = self.address(query, target)
        if self.worst is not None:
            if self.item_size == sizeof(double):
                copy_similarities(self, <double*>out, query, target, edits, places, count, cap)
            else:
                copy_similarities(self, <float*>out, query, target, edits, places, count, cap)
        elif self.is_real:
            if self.item_size == sizeof(double):
                copy_edits(<double*>out, self.target_stride, edits, places, count, cap)
            else:
                copy_edits(<float*>out, self.target_stride, edits, places, count, cap)
        elif self.item_size == sizeof(uint32_t):
            copy_edits(<uint32_t*>out, self.target_stride, edits, places, count, cap)
        elif self.item_size == sizeof(int64_t):
            copy_edits(<int64_t*>out, self.target_stride, edits, places, count, cap)
        elif self.item_size == sizeof(uint16_t):
            copy_edits(<uint16_t*>out, self.target_stride, edits, places, count, cap)
        else:
            copy_edits(<uint8_t*>out, self.target_stride, edits, places, count, cap)
