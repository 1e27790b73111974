"""Whole scores with a pair in each lane: a down the rows, b across. lane_model.pxd explains the lanes' numbers, and
vector/many_pairs/lanes.pxi has the recurrence. The table is as large as the group's largest pair needs:

             0 ...... n ... most_columns
    0        +--------+.....      A lane's own m by n table is the top left part, and the rest is padding.
    m        +--------+.....      All of it is kept, so that each lane's end can be found and its path traced,
    most_rows ..............      unless only the best score anywhere is wanted.

Lanes compare bytes. A large alphabet is *narrowed* pair by pair: an unlisted symbol is named after the last row
that holds it, and all those that no row holds are alike.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR, round_up
from editgraph._kernels.base.model cimport AFFINE_SCORES, GAPS_BY_SYMBOL, Model, code_t
from editgraph._kernels.base.path cimport Result, begin_path, flush_run
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport (
    A_END, B_END, EVERY_MODE, NO_FLOOR, PATH, End, Pair, begin_pair, earlier_end, ends_anywhere, load_pair, no_end,
    offer_end,
)
from editgraph._kernels.base.sequences cimport Sequences, code_at, length_of, start_of
from editgraph._kernels.base.settings cimport BY_PAIR_LANES
from editgraph._kernels.base.tuning cimport (
    FEWEST_CYCLES_FOR_A_PROBE, LARGE_SQUARE_CELL_COST, PROFILED_CELL_COST, SET_UP_CYCLES, SHARE_FOR_A_PROBE,
)
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_COLUMNS, BATCH_ROWS, BATCH_SCRATCH, BATCH_SPARE, BATCH_SYMBOLS, STEP_EFFORT, reserve, spend,
)
from editgraph._kernels.many.lane_model cimport (
    cycles_alone, fit_bytes, fit_lanes, group_cycles, lane_at, lane_cycles, lane_score, lanes_hold, settle,
)
from editgraph._kernels.many.pairing cimport Partners
from editgraph._kernels.many.retry cimport WIDEST_LANE, LaneDriver
from editgraph._kernels.pair.backtrace cimport LANES, View, walk_back
from editgraph._kernels.pair.wavefront cimport is_nearly_equal
from editgraph._kernels.vector.backend cimport Backend, backend_of
from editgraph._kernels.vector.many_pairs.lanes cimport (
    COLUMNS_A_PASS, KEEP_EVERY_COLUMN, KEEP_LAST_COLUMN, LaneJob, LaneScores, lane_scratch_vectors,
    table_scratch_vectors,
)
from editgraph._kernels.vector.transpose cimport BLOCK, PAD, UNPADDED

cdef enum:
    LARGEST_LANE_TABLE = 16 << 20  # bytes
    ROW_PAD = PAD - 1  # columns are padded with PAD, which it must not match
    ROW_BITS = 32


cdef inline int64_t peak_key(int score, Py_ssize_t rows_below) noexcept nogil:
    """The highest key is that of the first row with the highest score."""
    return (<int64_t>score << ROW_BITS) + rows_below


cdef inline bint needs_profiles(const LaneScores* scores) noexcept nogil:
    """Whether a table has too many classes for one lookup, so that each lane's scores are fetched apart."""
    return scores.by_table and not scores.side


@cython.final
cdef class PairLanes(LaneDriver):
    cdef Partners pairs
    cdef const Model* model
    cdef const Sequences* a
    cdef const Sequences* b
    cdef int mode
    cdef LaneScores scores
    cdef LaneJob job
    cdef uint8_t* byte_of  # by code, for narrowing; NULL if the codes will do as they are
    # The group that `lanes_pay` looked at last. Spare lanes repeat its last pair.
    cdef int rows[WIDEST_VECTOR]
    cdef int columns[WIDEST_VECTOR]
    cdef int fewest_rows
    cdef int most_rows
    cdef int most_columns
    # What `first_peak` knows of one column: each lane's peak among the rows that all lanes have.
    cdef const char* peaks_column
    cdef int peaks[WIDEST_VECTOR]

    def __init__(self, Partners pairs):
        self.pairs = pairs
        self.work, self.model, self.a, self.b, self.mode = pairs.work, pairs.model, pairs.a, pairs.b, pairs.mode

    cdef int solve_alone(self, Py_ssize_t index) except -1 nogil:
        return self.pairs.solve_alone(index)

    cdef bint begin_width(self, int width) except -1 nogil:
        cdef bint has_unlisted = max(self.a.alphabet, self.b.alphabet) > self.model.listed
        self.job.scores = &self.scores
        self.begin_narrowing()
        return (fit_lanes(&self.scores, self.model, self.mode, width, True)
                and (not self.model.listed or fit_bytes(&self.scores, has_unlisted)))

    cdef int begin_narrowing(self) except -1 nogil:
        """Codes will do if they are bytes, and if the padding, where it is read, cannot match them."""
        cdef Py_ssize_t alphabet = max(self.a.alphabet, self.b.alphabet, self.model.listed)
        cdef code_t code
        self.byte_of = NULL
        if self.a.width != 1 or self.b.width != 1 or alphabet > ROW_PAD and (
                self.model.listed or ends_anywhere(self.mode)):
            self.byte_of = <uint8_t*>memset(reserve(self.work, BATCH_SYMBOLS, alphabet), self.model.listed, alphabet)
            for code in range(self.model.listed):
                self.byte_of[code] = code
        return 0

    cdef void narrow(self, Py_ssize_t index, uint8_t* rows, uint8_t* columns) noexcept nogil:
        cdef Sequences a = self.a[0]
        cdef Sequences b = self.b[0]
        cdef uint8_t* byte_of = self.byte_of
        cdef code_t listed = self.model.listed
        cdef Py_ssize_t first_row = a.offsets[index]
        cdef Py_ssize_t first_column = b.offsets[index]
        cdef Py_ssize_t m = length_of(&a, index)
        cdef Py_ssize_t at
        cdef code_t code
        for at in range(m):
            code = code_at(&a, first_row + at)
            byte_of[code] = code if code < listed else listed + 1 + at
        for at in range(m):
            rows[at] = byte_of[code_at(&a, first_row + at)]
        for at in range(length_of(&b, index)):
            columns[at] = byte_of[code_at(&b, first_column + at)]
        for at in range(m):
            code = code_at(&a, first_row + at)
            byte_of[code] = min(code, listed)

    cdef inline int cell_cost(self) noexcept nogil:
        if needs_profiles(&self.scores):
            return PROFILED_CELL_COST
        if self.scores.side * self.scores.side > backend_of(self.work).vector_bytes:
            return LARGE_SQUARE_CELL_COST
        return 1

    cdef bint dismiss(self, const int64_t* group, int count) except -1 nogil:
        """Nearly equal pairs are quicker by wavefronts. The group's first pair stands for all."""
        cdef int size = backend_of(self.work).vector_bytes
        cdef Py_ssize_t m = length_of(self.a, group[0])
        cdef Py_ssize_t n = length_of(self.b, group[0])
        cdef double cycles = group_cycles(self.work, m << self.model.gaps.two_pieces, n) * WIDEST_LANE / size
        cdef Py_ssize_t index
        cdef Pair pair
        if cycles < FEWEST_CYCLES_FOR_A_PROBE or m == 0 or <double>m * n * size > LARGEST_LANE_TABLE:
            return False
        begin_pair(&pair, self.model, self.mode, NO_FLOOR)
        load_pair(self.work, &pair, self.a, group[0], self.b, group[0])
        if not is_nearly_equal(self.work, &pair, cycles / SHARE_FOR_A_PROBE):
            return False
        for index in group[:count]:
            self.solve_alone(index)
        return True

    cdef bint lanes_pay(self, const int64_t* group, int count) noexcept nogil:
        cdef int size = backend_of(self.work).vector_bytes
        cdef double alone = 0
        cdef int lane
        self.most_rows = self.most_columns = 0
        self.fewest_rows = INT32_MAX
        for lane in range(size // self.scores.width):
            self.rows[lane] = length_of(self.a, group[min(lane, count - 1)])
            self.columns[lane] = length_of(self.b, group[min(lane, count - 1)])
            self.fewest_rows = min(self.fewest_rows, self.rows[lane])
            self.most_rows = max(self.most_rows, self.rows[lane])
            self.most_columns = max(self.most_columns, self.columns[lane])
            if lane < count:
                alone += cycles_alone(self.work, self.model, self.rows[lane], self.columns[lane])
        return (<double>(self.most_rows + 1) * (self.most_columns + COLUMNS_A_PASS) * size <= LARGEST_LANE_TABLE
                and (self.byte_of == NULL or self.model.listed + self.most_rows < ROW_PAD)
                and lanes_hold(&self.scores, self.model, min(self.most_rows, self.most_columns))
                and group_cycles(self.work, self.cell_cost() * self.most_rows, self.most_columns) < alone)

    cdef const uint8_t* classes_of_rows(self, const int64_t* group, int count) except NULL nogil:
        """By lane and row, padded to whole vectors."""
        cdef int size = backend_of(self.work).vector_bytes
        cdef Py_ssize_t stride = round_up(self.most_rows, size)
        cdef Py_ssize_t total = size // self.scores.width * stride
        cdef uint8_t other = self.model.listed
        cdef uint8_t padding = other + 1
        cdef uint8_t* classes = <uint8_t*>memset(reserve(self.work, BATCH_SPARE, total), padding, total)
        cdef Sequences a = self.a[0]
        cdef Py_ssize_t row, start
        cdef int lane
        for lane in range(count):
            start = a.offsets[group[lane]]
            for row in range(self.rows[lane]):
                classes[lane * stride + row] = min(code_at(&a, start + row), other)
        return classes

    cdef const char* transposed(self, int buffer, const uint8_t** starts, const int* lengths, int longest,
                                int pad) except NULL nogil:
        """One side of the group as a vector a position. Padding matters only where any cell may be the best."""
        cdef const Backend* backend = backend_of(self.work)
        cdef char* out = reserve(self.work, buffer, round_up(longest, BLOCK) * backend.vector_bytes)
        backend.transpose(starts, lengths, longest, self.scores.width, pad if self.scores.counts_up else UNPADDED, out)
        return out

    cdef int transpose_group(self, const int64_t* group, int count) except -1 nogil:
        cdef (const uint8_t*)[WIDEST_VECTOR] rows, columns
        cdef Py_ssize_t size = self.most_rows + self.most_columns
        cdef uint8_t* narrowed = NULL
        cdef int lane
        if self.byte_of != NULL:
            narrowed = <uint8_t*>reserve(self.work, BATCH_SPARE, count * size + WIDEST_VECTOR)
        for lane in range(count):
            if narrowed == NULL:
                rows[lane] = start_of(self.a, group[lane])
                columns[lane] = start_of(self.b, group[lane])
            else:
                rows[lane] = narrowed + lane * size
                columns[lane] = rows[lane] + self.most_rows
                self.narrow(group[lane], <uint8_t*>rows[lane], <uint8_t*>columns[lane])
        for lane in range(count, backend_of(self.work).vector_bytes // self.scores.width):
            rows[lane] = rows[count - 1]
            columns[lane] = columns[count - 1]
        self.job.row_codes = self.transposed(BATCH_ROWS, rows, self.rows, self.most_rows, ROW_PAD)
        self.job.columns = self.transposed(BATCH_COLUMNS, columns, self.columns, self.most_columns, PAD)
        return 0

    cdef int fill(self, const int64_t* group, int count) except -1 nogil:
        cdef int size = backend_of(self.work).vector_bytes
        cdef LaneJob* job = &self.job
        cdef Py_ssize_t scratch_vectors = lane_scratch_vectors(self.most_rows)
        cdef Py_ssize_t column_bytes = (self.most_rows + 1) * size
        self.transpose_group(group, count)
        job.rows = self.most_rows
        job.first_column = job.slot_count = 0
        job.column_count = round_up(self.most_columns, COLUMNS_A_PASS)
        job.column_mask = KEEP_EVERY_COLUMN
        if self.scores.counts_up and self.pairs.sink is not None:
            job.column_mask = KEEP_LAST_COLUMN
        if needs_profiles(&self.scores):
            job.row_classes = self.classes_of_rows(group, count)
            scratch_vectors += table_scratch_vectors(job.rows)
        job.scratch = reserve(self.work, BATCH_SCRATCH, scratch_vectors * size)
        job.best = reserve(self.work, BATCH_CELLS, column_bytes + (job.column_count + 1) * column_bytes)
        job.cells = job.best + column_bytes
        backend_of(self.work).fill_lanes(job)
        self.peaks_column = NULL
        return spend(self.work, STEP_EFFORT * job.rows * job.column_count + SET_UP_CYCLES)

    cdef inline const char* cell(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        return self.job.cells + (j * (self.job.rows + 1) + i) * backend_of(self.work).vector_bytes

    cdef Py_ssize_t first_peak(self, const char* column, int lane, Py_ssize_t last) noexcept nogil:
        """The first row up to `last` with a lane's highest score."""
        cdef Py_ssize_t size = backend_of(self.work).vector_bytes
        cdef Py_ssize_t shared_rows = max(self.fewest_rows, 1)
        cdef int width = self.scores.width
        if column != self.peaks_column:
            backend_of(self.work).first_peaks(column, shared_rows, width, self.peaks)
            self.peaks_column = column
        cdef Py_ssize_t row = self.peaks[lane]
        cdef int64_t best = peak_key(lane_at(column + row * size, lane, width), last - row)
        for row in range(shared_rows, last + 1):
            best = max(best, peak_key(lane_at(column + row * size, lane, width), last - row))
        return last - <uint32_t>best

    cdef End end_anywhere(self, int lane, Py_ssize_t m) noexcept nogil:
        """The first row with a lane's best score, and its first such column; or the score alone, for a sink."""
        if self.job.column_mask != KEEP_EVERY_COLUMN:
            return End(lane_score(&self.scores, self.job.best, lane, 0, 0), 0, 0, False)
        cdef End end = End(0, 0, 0, False)
        if m == 0:
            return end
        cdef Py_ssize_t row = self.first_peak(self.job.best, lane, m - 1)
        end.score = lane_score(&self.scores, self.job.best + row * backend_of(self.work).vector_bytes, lane, 0, 0)
        if end.score:
            end.i = row + 1
            while lane_score(&self.scores, self.cell(end.i, end.j), lane, 0, 0) < end.score:
                end.j += 1
        return end

    cdef End end_on_an_edge(self, int lane, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
        cdef End on_column = no_end()
        cdef End on_row = no_end()
        cdef Py_ssize_t peak, i, j
        if self.mode & A_END:
            peak = self.first_peak(self.cell(0, n), lane, m)
            for i in range(peak, min(peak + 1, m) + 1):  # the next row too, which may tie
                offer_end(&on_column, lane_score(&self.scores, self.cell(i, n), lane, i, n), i, n)
        for j in range(0 if self.mode & B_END else n, n + 1):
            offer_end(&on_row, lane_score(&self.scores, self.cell(m, j), lane, m, j), m, j)
        return earlier_end(on_column, on_row, m)

    cdef int trace_lane(self, int lane, Py_ssize_t index, End end) except -1 nogil:
        cdef int64_t deletion = self.model.gaps.deletion[0]
        cdef int64_t insertion = self.model.gaps.insertion[0]
        cdef Pair pair
        cdef Result result
        cdef View view
        begin_pair(&pair, self.model, self.mode, NO_FLOOR)
        load_pair(self.work, &pair, self.a, index, self.b, index)
        view.layout = LANES
        view.width = self.scores.width
        view.vector_bytes = backend_of(self.work).vector_bytes
        view.top = view.left = 0
        view.cells = self.job.cells + lane * self.scores.width
        view.depth = self.job.rows + 1
        view.base = -self.scores.start
        view.row_step = deletion
        view.column_step = insertion + self.scores.column_step
        begin_path(self.work, &result, pair.m + pair.n)
        walk_back(&view, &pair, end, end.i * deletion + end.j * insertion, &result)
        flush_run(&result)
        result.score = end.score
        return self.pairs.keep_path(index, &pair, &result)

    cdef int solve_group(self, const int64_t* group, int count, uint64_t* overflowed) except -1 nogil:
        cdef End end
        cdef int lane
        self.fill(group, count)
        for lane in range(count):
            if self.scores.counts_up:
                end = self.end_anywhere(lane, self.rows[lane])
            else:
                end = self.end_on_an_edge(lane, self.rows[lane], self.columns[lane])
            if not settle(&self.scores, self.model, &end.score, self.columns[lane], self.pairs.floor):
                overflowed[0] |= 1ULL << lane
            elif self.pairs.sink is None:
                self.trace_lane(lane, group[lane], end)
            else:
                self.pairs.sink.put(0, group[lane], end.score)
        return 0


cdef bint solve_in_pair_lanes(Job* job) except -1 with gil:
    cdef PairLanes driver = PairLanes(<Partners>job.batch)
    cdef const int64_t* order = driver.pairs.sorted_order()
    with nogil:
        driver.solve_all(order, driver.pairs.end - driver.pairs.start)
    return True


cdef double pair_lane_cycles(const Job* job) except -1 nogil:
    """Where lanes are read past a sequence's end, the padding must not gain."""
    cdef const Model* model = job.pair.model
    return DECLINED if ends_anywhere(job.pair.mode) and not model.listed and model.pair[0] > 0 else lane_cycles(job)


cdef Kernel pair_lane_kernel() noexcept:
    return Kernel(BY_PAIR_LANES, knows=AFFINE_SCORES & ~GAPS_BY_SYMBOL | EVERY_MODE | PATH, is_gamble=False, set_up=0,
                  cost=pair_lane_cycles, run=solve_in_pair_lanes)
