"""Each sequence with its partner: scores or paths, a pair in each lane where the model allows."""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeASCII
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport (
    CACHE_LINE, WIDEST_VECTOR, WORD_BITS, divide_up, eg_lowest_bit, eg_unlikely, low_bits, round_up,
)
from editgraph._kernels.base.model cimport SQUARE, Model, Tables, code_t, number_of, score_of_edits, symbol_t
from editgraph._kernels.base.path cimport Paths, Result, begin_path, flush_run, new_alignment
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, GAPS_RIGHT, NO_FLOOR, End, Pair, begin_pair, earlier_end, ends_anywhere, load_pair, no_end,
    offer_end,
)
from editgraph._kernels.base.sequences cimport Packed, Sequences, code_at, length_of, start_of
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_COLUMNS, BATCH_INDEX, BATCH_ROWS, BATCH_SCRATCH, BATCH_SPARE, BATCH_SYMBOLS, Stop, Workspace,
    borrow, give_back, reserve, spend,
)
from editgraph._kernels.many.choose cimport (
    BAND_LANES, CALL_CYCLES, EDIT_LANES, ONE_BY_ONE, SCORE_LANES, free_ends_of, kernel_for_partners, lane_cycles,
    pair_cycles,
)
from editgraph._kernels.many.lane_model cimport fit_bytes, fit_lanes, lane_at, lane_score, lanes_hold, settle
from editgraph._kernels.many.retry cimport WIDEST_LANE, LaneDriver
from editgraph._kernels.many.sinks cimport Dense
from editgraph._kernels.pair.backtrace cimport LANES, View, walk_back
from editgraph._kernels.pair.short cimport clear_masks, mask_of, set_masks, word_masks
from editgraph._kernels.pair.solve cimport is_nearly_equal, mirror_path, solve, solve_members
from editgraph._kernels.vector.backend cimport Backend, backend_of
from editgraph._kernels.vector.many_pairs.bands cimport (
    BAND_OVERRUN, LONGEST_IN_BANDS, PAIRS_AT_ONCE, TOO_FAR_APART, BandJob,
)
from editgraph._kernels.vector.many_pairs.lanes cimport (
    COLUMNS_A_PASS, KEEP_EVERY_COLUMN, KEEP_LAST_COLUMN, LaneJob, LaneScores, lane_scratch_vectors,
    table_scratch_vectors,
)
from editgraph._kernels.vector.many_pairs.words cimport (
    BLOCKS_AT_ONCE, LENGTH_ROWS, MOST_WORDS, TEXT_END, TEXT_START, Edits, Panel, lane_bits_for, lane_matches,
    mark_length, shape_panel,
)
from editgraph._kernels.vector.transpose cimport BLOCK, PAD, UNPADDED

cdef enum:
    PAIRS_A_JOINED_PART = 1 << 14
    ALIGNMENT_EFFORT = 200  # for `spend`: to make the objects
    FEW_IN_BANDS = 4  # if the bands settle no more than one in so many pairs, ...
    BATCHES_WITHOUT_BANDS = 7  # ... so many batches go without


cdef inline Py_ssize_t symbols_from(const Sequences* sequences, Py_ssize_t index) noexcept nogil:
    return sequences.offsets[sequences.count] - sequences.offsets[index]


cdef class Partners(LaneDriver):
    """An index stands for a pair. Scores go to `sink`; with that None, paths are kept."""

    cdef const Model* model
    cdef const Sequences* a
    cdef const Sequences* b
    cdef int mode
    cdef int kernel
    cdef Py_ssize_t longest_total
    cdef int64_t floor
    cdef Dense sink
    cdef Paths paths
    cdef bint gaps_right

    def __init__(self, Workspace workspace, Packed a not None, Packed b not None, Tables tables not None, int mode,
                 Dense sink):
        self.longest_total = a.longest + b.longest
        tables.check_size(self.longest_total)
        self.work = &workspace.work
        self.model = &tables.model
        self.a = &a.sequences
        self.b = &b.sequences
        self.mode = mode & ~GAPS_RIGHT
        self.gaps_right = mode & GAPS_RIGHT
        self.paths = Paths()
        self.sink = sink
        self.floor = NO_FLOOR if sink is None else sink.floor
        self.kernel = kernel_for_partners(self.work, self.model, self.mode, self.a, self.b, sink is None)

    cdef int keep_path(self, Py_ssize_t index, const Pair* pair, Result* result) except -1 nogil:
        if self.gaps_right and number_of(self.model, result.score) != -INFINITY:
            mirror_path(self.work, pair, result)
        return self.paths.keep(index, result)

    cdef int solve_alone(self, Py_ssize_t index) except -1 nogil:
        cdef Pair pair
        cdef Result result
        if self.sink is not None:
            return self.sink.put(
                0, index, solve_members(self.work, self.model, self.mode, self.floor, self.a, index, self.b, index))
        begin_pair(&pair, self.model, self.mode, NO_FLOOR)
        load_pair(self.work, &pair, self.a, index, self.b, index)
        solve(self.work, &pair, &result, True)
        return self.keep_path(index, &pair, &result)

    cdef int count_in_bands(self, BandJob* job) except -1 nogil:
        """Write the unit edits of some adjacent pairs. Return how many were too far apart for the bands."""
        cdef int cap = self.sink.plain_cap(self.longest_total)
        cdef int alone = 0
        cdef Py_ssize_t at, index
        job.most = cap - 1 if cap else INT32_MAX
        backend_of(self.work).count_pairs(job)
        if cap:
            self.sink.put_edits(0, job.start, job.counts, NULL, job.count, cap)
        for at in range(job.count):
            index = job.start + at
            if eg_unlikely(job.counts[at] == TOO_FAR_APART):
                self.solve_alone(index)
                alone += 1
            elif not cap:
                self.sink.put(0, index, score_of_edits(self.model, length_of(self.a, index), length_of(self.b, index),
                                                       job.counts[at]))
        spend(self.work, 10 * job.count + self.a.offsets[job.start + job.count] - self.a.offsets[job.start])
        return alone

    cdef int solve_in_order(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        cdef Py_ssize_t index
        for index in range(start, end):
            self.solve_alone(index)
        return 0

    cdef int solve_in_bands(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        """The bands read around a pair, so the few at either end of the data go alone."""
        cdef Py_ssize_t overrun = BAND_OVERRUN + min(self.longest_total, LONGEST_IN_BANDS)
        cdef Py_ssize_t stop
        cdef BandJob job
        while start < end and min(self.a.offsets[start], self.b.offsets[start]) < BAND_OVERRUN:
            self.solve_alone(start)
            start += 1
        while start < end and min(symbols_from(self.a, end), symbols_from(self.b, end)) < overrun:
            end -= 1
            self.solve_alone(end)
        job.a = self.a
        job.b = self.b
        job.edits = self.model.edits
        while start < end:
            job.start = start
            job.count = min(end - start, PAIRS_AT_ONCE)
            start += job.count
            if self.count_in_bands(&job) > job.count - job.count // FEW_IN_BANDS:
                stop = min(end, start + BATCHES_WITHOUT_BANDS * PAIRS_AT_ONCE)
                self.solve_in_order(start, stop)
                start = stop
        return 0

    cdef int trace(self, const int64_t* order, Py_ssize_t count) except -1:
        """Replace the kept paths by those of these pairs."""
        self.paths.count = self.paths.text_size = 0
        with nogil:
            self.solve_all(order, count)
        return 0


include "lanes/pairs.pxi"
include "lanes/pair_bits.pxi"


def score_pairs(Packed a not None, Packed b not None, Tables tables not None, int mode, Dense sink not None,
                Py_ssize_t start, Py_ssize_t end, smallest_first, Stop stop=None):
    """Put the scores of the pairs from `start` to `end` into `sink`. `smallest_first()` sorts their indices."""
    cdef Workspace workspace = borrow(stop)
    cdef int kernel = kernel_for_partners(&workspace.work, &tables.model, mode, &a.sequences, &b.sequences, False)
    cdef Partners partners = (PairBits if kernel == EDIT_LANES else PairLanes)(workspace, a, b, tables, mode, sink)
    cdef const int64_t[::1] order
    if kernel == BAND_LANES:
        with nogil:
            partners.solve_in_bands(start, end)
    elif kernel == ONE_BY_ONE:
        with nogil:
            partners.solve_in_order(start, end)
    elif start < end:
        order = smallest_first()
        with nogil:
            partners.solve_all(&order[0], order.shape[0])
    give_back(workspace)


def trace_pairs(Packed a, Packed b, Tables tables, int mode, const int64_t[::1] order, list alignments not None,
                type alignment_type not None, Stop stop=None):
    """Set `alignments[index]` for each index in `order`, which lists some adjacent pairs, smallest first."""
    if len(order) == 0:
        return
    cdef Workspace workspace = borrow(stop)
    cdef PairLanes partners = PairLanes(workspace, a, b, tables, mode, None)
    cdef Py_ssize_t first = order[0]
    cdef Py_ssize_t last = first
    cdef Py_ssize_t at, index
    partners.trace(&order[0], len(order))
    # Objects that are made in the list's order lie side by side, and are quicker to make, to read and to free.
    cdef Py_ssize_t* places = <Py_ssize_t*>reserve(partners.work, BATCH_INDEX, len(order) * sizeof(Py_ssize_t))
    for at in range(len(order)):
        first = min(first, order[at])
        last = max(last, order[at])
    assert last - first + 1 == len(order)
    for at in range(len(order)):
        places[partners.paths.traced[at].index - first] = at
    for index in range(first, last + 1):
        alignments[index] = new_alignment(alignment_type, a.items[index], b.items[index], a.snapshots[index],
                                          b.snapshots[index], partners.paths.path_at(tables, places[index - first]))
        spend(partners.work, ALIGNMENT_EFFORT)
    give_back(workspace)


def joined_cigars(Packed a, Packed b, Tables tables, int mode, const int64_t[::1] order, Stop stop=None):
    """Return the CIGARs of the same pairs as one str, in no order. The model must forbid no edit."""
    cdef Workspace workspace = borrow(stop)
    cdef PairLanes partners = PairLanes(workspace, a, b, tables, mode, None)
    cdef list parts = []
    cdef Py_ssize_t start
    for start from 0 <= start < len(order) by PAIRS_A_JOINED_PART:
        partners.trace(&order[start], min(len(order) - start, PAIRS_A_JOINED_PART))
        parts.append(PyUnicode_DecodeASCII(partners.paths.text, partners.paths.text_size, NULL))
    give_back(workspace)
    return "".join(parts)
