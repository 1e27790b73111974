"""Each sequence with its partner: scores or paths, a pair in each lane where the model allows."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR, round_up
from editgraph._kernels.base.model cimport Model, Tables, score_of_edits
from editgraph._kernels.base.path cimport Result, begin_path, flush_run, new_alignment, path_of
from editgraph._kernels.base.problem cimport (
    A_END, B_END, LOCAL, NO_FLOOR, End, Pair, begin_pair, earlier_end, load_pair, no_end, offer_end,
)
from editgraph._kernels.base.sequences cimport Packed, Sequences, length_of, start_of
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_COLUMNS, BATCH_INDEX, BATCH_ROWS, BATCH_SCRATCH, BATCH_SPARE, Stop, Work, Workspace, allocate,
    borrow, give_back, reserve, spend,
)
from editgraph._kernels.many.lane_model cimport GROUPS_AFTER_FAILURE, fit_bytes, fit_lanes, is_exact, lane_at, shift_of
from editgraph._kernels.many.sinks cimport Dense
from editgraph._kernels.pair.backtrace cimport LANES, View, walk_back
from editgraph._kernels.pair.solve cimport counts_edits, lane_cycles, pair_cycles, solve
from editgraph._kernels.vector.backend cimport Backend, backend_of
from editgraph._kernels.vector.lanes cimport LaneJob, LaneScores, lane_scratch_vectors, table_scratch_vectors
from editgraph._kernels.vector.transpose cimport BLOCK, PAD

cdef enum:
    LARGEST_LANE_TABLE = 16 << 20  # bytes
    PAIRS_BETWEEN_SIGNAL_CHECKS = 1 << 14

ctypedef struct Traced:
    Py_ssize_t index
    Py_ssize_t text_start
    Result result

ctypedef struct Group:
    const int64_t* indices
    int count
    int fewest_rows
    int most_rows
    int most_columns
    int rows[WIDEST_VECTOR]
    int columns[WIDEST_VECTOR]


cdef inline bint needs_profiles(const LaneScores* scores) noexcept nogil:
    return scores.by_table and not scores.side


@cython.final
cdef class Partners:
    cdef Work* work
    cdef const Model* model
    cdef const Sequences* a
    cdef const Sequences* b
    cdef int mode
    cdef int64_t floor
    cdef Dense sink  # None when paths are wanted
    cdef Traced* traced
    cdef Py_ssize_t traced_count, text_size, text_room
    cdef char* text
    # What `first_peak` knows of one column: each lane's peak among the rows that all lanes have.
    cdef const char* peaks_column
    cdef Py_ssize_t shared_rows
    cdef int peaks[WIDEST_VECTOR]

    def __dealloc__(self):
        free(self.traced)
        free(self.text)

    cdef int keep_path(self, Py_ssize_t index, const Result* result) except -1 nogil:
        cdef Py_ssize_t size = result.text_end - result.text
        if self.text_size + size >= self.text_room:
            self.text = <char*>allocate(self.text, 2 * (self.text_size + size) + 4096)
            self.text_room = 2 * (self.text_size + size) + 4096
        memcpy(self.text + self.text_size, result.text, size)
        self.traced[self.traced_count] = Traced(index, self.text_size, result[0])
        self.traced_count += 1
        self.text_size += size
        return 0

    cdef int solve_one(self, Py_ssize_t index) except -1 nogil:
        cdef Pair pair
        cdef Result result
        begin_pair(&pair, self.model, self.mode, self.floor)
        load_pair(self.work, &pair, self.a, index, self.b, index)
        solve(self.work, &pair, &result, self.sink is None)
        return self.keep_path(index, &result) if self.sink is None else self.sink.put(0, index, result.score)

    cdef int count_edits(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        """Unit edits of words in 16-bit lanes, in the order given; longer pairs are solved on their own."""
        cdef const Backend* backend = backend_of(self.work)
        cdef int lanes = backend.vector_bytes // 2
        cdef int cap = self.sink.plain_cap(2 * BLOCK)
        cdef int lane, count
        cdef char* columns = reserve(self.work, BATCH_COLUMNS, 2 * BLOCK * backend.vector_bytes)
        cdef (const uint8_t*)[WIDEST_VECTOR] starts_a, starts_b
        cdef int[WIDEST_VECTOR] m, n, edits
        cdef Py_ssize_t index
        cdef int longest
        while start < end:
            count, longest = min(lanes, end - start), 0
            for lane in range(lanes):
                index = start + min(lane, count - 1)
                starts_a[lane] = self.a.data + self.a.offsets[index]
                starts_b[lane] = self.b.data + self.b.offsets[index]
                m[lane] = min(length_of(self.a, index), BLOCK + 1)
                n[lane] = min(length_of(self.b, index), BLOCK + 1)
                longest = max(longest, m[lane], n[lane])
            backend.transpose(starts_a, m, BLOCK, 2, -1, columns)
            backend.transpose(starts_b, n, BLOCK, 2, -1, columns + BLOCK * backend.vector_bytes)
            backend.pair_distances(columns, columns + BLOCK * backend.vector_bytes, m, n, self.model.edits, edits)
            if cap:
                for lane in range(count):
                    edits[lane] = min(edits[lane], cap)
                self.sink.put_edits(0, start, edits, count)
            for lane in range(count if longest > BLOCK or not cap else 0):
                if max(m[lane], n[lane]) > BLOCK:
                    self.solve_one(start + lane)
                elif not cap:
                    self.sink.put(0, start + lane, score_of_edits(self.model, m[lane], n[lane], edits[lane]))
            start += count
            spend(self.work, 500)
        return 0

    cdef bint gather(self, Group* group, const LaneScores* scores) noexcept nogil:
        """Note a group's lengths, and return whether lanes would beat solving its pairs one by one."""
        cdef int size = backend_of(self.work).vector_bytes
        cdef int lane
        cdef double alone = 0
        cdef Py_ssize_t index
        group.most_rows = 0
        group.most_columns = 0
        group.fewest_rows = length_of(self.a, group.indices[0])
        for lane in range(size // scores.width):
            index = group.indices[min(lane, group.count - 1)]
            group.rows[lane] = length_of(self.a, index)
            group.columns[lane] = length_of(self.b, index)
            group.fewest_rows = min(group.fewest_rows, group.rows[lane])
            group.most_rows = max(group.most_rows, group.rows[lane])
            group.most_columns = max(group.most_columns, group.columns[lane])
            if lane < group.count:
                alone += pair_cycles(self.work, self.model, group.rows[lane], group.columns[lane])
        # Against a cell under match and mismatch scores.
        cdef int cell_cost = 5 if needs_profiles(scores) else 2 if scores.side * scores.side > size else 1
        return (<double>(group.most_rows + 1) * (group.most_columns + 4) * size <= LARGEST_LANE_TABLE
                and lane_cycles(self.work, cell_cost * group.most_rows, group.most_columns) < alone)

    cdef const uint8_t* classes_of_rows(self, const Group* group, int lanes) except NULL nogil:
        cdef Py_ssize_t stride = round_up(group.most_rows, backend_of(self.work).vector_bytes)
        cdef Py_ssize_t row
        cdef uint8_t* classes = <uint8_t*>reserve(self.work, BATCH_SPARE, lanes * stride)
        cdef uint8_t other = self.model.listed
        cdef const uint8_t* codes
        cdef int lane
        memset(classes, other + 1, lanes * stride)
        for lane in range(group.count):
            codes = start_of(self.a, group.indices[lane])
            for row in range(group.rows[lane]):
                classes[lane * stride + row] = min(codes[row], other)
        return classes

    cdef int fill(self, const Group* group, LaneJob* job) except -1 nogil:
        cdef const Backend* backend = backend_of(self.work)
        cdef int size = backend.vector_bytes
        cdef int width = job.scores.width
        cdef int lane
        cdef bint local = self.mode & LOCAL
        cdef (const uint8_t*)[WIDEST_VECTOR] starts
        cdef char* row_codes = reserve(self.work, BATCH_ROWS, round_up(group.most_rows, BLOCK) * size)
        cdef char* columns = reserve(self.work, BATCH_COLUMNS, round_up(group.most_columns, BLOCK) * size)
        for lane in range(size // width):
            starts[lane] = start_of(self.a, group.indices[min(lane, group.count - 1)])
        backend.transpose(starts, group.rows, group.most_rows, width, PAD - 1 if local else -1, row_codes)
        for lane in range(size // width):
            starts[lane] = start_of(self.b, group.indices[min(lane, group.count - 1)])
        backend.transpose(starts, group.columns, group.most_columns, width, PAD if local else -1, columns)
        job.columns = columns
        job.first_column = 0
        job.column_count = round_up(group.most_columns, 4)
        job.rows = group.most_rows
        job.row_codes = row_codes
        job.slot_count = 0
        job.column_mask = 0 if local and self.sink is not None else -1
        job.row_classes = self.classes_of_rows(group, size // width) if needs_profiles(job.scores) else NULL
        job.scratch = reserve(self.work, BATCH_SCRATCH, size * (
            lane_scratch_vectors(job.rows) + (table_scratch_vectors(job.rows) if needs_profiles(job.scores) else 0)))
        job.best = reserve(self.work, BATCH_CELLS, (job.column_count + 2) * (job.rows + 1) * size)
        job.cells = job.best + (job.rows + 1) * size
        backend.fill_lanes(job)
        self.peaks_column = NULL
        self.shared_rows = max(group.fewest_rows, 1)
        return spend(self.work, 2 * job.rows * job.column_count + 500)

    cdef Py_ssize_t first_peak(self, const char* column, int lane, Py_ssize_t last, int width) noexcept nogil:
        """The first row up to `last` with a lane's highest score."""
        cdef Py_ssize_t size = backend_of(self.work).vector_bytes
        cdef Py_ssize_t row
        if column != self.peaks_column:
            backend_of(self.work).first_peaks(column, self.shared_rows, width, self.peaks)
            self.peaks_column = column
        # Rows rank in the low bits, to spare a branch.
        row = self.peaks[lane]
        cdef int64_t best = (<int64_t>lane_at(column + row * size, lane, width) << 32) + last - row
        for row in range(self.shared_rows, last + 1):
            best = max(best, (<int64_t>lane_at(column + row * size, lane, width) << 32) + last - row)
        return last - (best & 0xffffffffLL)

    cdef End find_end(self, const LaneJob* job, int lane, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
        cdef const LaneScores* scores = job.scores
        cdef Py_ssize_t size = backend_of(self.work).vector_bytes
        cdef Py_ssize_t stride = (job.rows + 1) * size
        cdef Py_ssize_t i, j
        cdef int width = scores.width
        cdef int score
        cdef End on_column = no_end()
        cdef End on_row = no_end()
        if scores.local:
            on_row = End(lane_at(job.best, lane, width) if job.column_mask == 0 else 0, 0, 0, False)
            if job.column_mask and m:
                i = self.first_peak(job.best, lane, m - 1, width)
                score = lane_at(job.best + i * size, lane, width)
                on_row.score, on_row.i = score, i + 1 if score else 0
            while on_row.i and lane_at(job.cells + on_row.j * stride + on_row.i * size, lane, width) < on_row.score:
                on_row.j += 1
            return on_row
        if self.mode & A_END:
            i = self.first_peak(job.cells + n * stride, lane, m, width)
            for i in range(i, min(i + 1, m) + 1):
                score = lane_at(job.cells + n * stride + i * size, lane, width)
                offer_end(&on_column, score + n * scores.column_step - scores.start, i, n)
        for j in range(0 if self.mode & B_END else n, n + 1):
            score = lane_at(job.cells + j * stride + m * size, lane, width)
            offer_end(&on_row, score + j * scores.column_step - scores.start, m, j)
        return earlier_end(on_column, on_row, m)

    cdef bint finish(self, const LaneJob* job, int lane, Py_ssize_t index) except -1 nogil:
        """Report one lane's pair, or return False if its lane was too narrow."""
        cdef const LaneScores* scores = job.scores
        cdef End end = self.find_end(job, lane, length_of(self.a, index), length_of(self.b, index))
        cdef Pair pair
        cdef Result result
        cdef View view
        if not is_exact(scores, self.model, end.score, length_of(self.b, index)):
            if scores.local or shift_of(self.model, 0) * length_of(self.b, index) - scores.start >= self.floor:
                return False
            end.score = self.floor - 1
        if self.sink is not None:
            self.sink.put(0, index, end.score)
            return True
        begin_pair(&pair, self.model, self.mode, NO_FLOOR)
        load_pair(self.work, &pair, self.a, index, self.b, index)
        view.layout = LANES
        view.width = scores.width
        view.vector_bytes = backend_of(self.work).vector_bytes
        view.top = 0
        view.left = 0
        view.cells = job.cells + lane * scores.width
        view.depth = job.rows + 1
        view.base = -scores.start
        view.row_step = self.model.deletion[0]
        view.column_step = self.model.insertion[0] + scores.column_step
        begin_path(self.work, &result, pair.m + pair.n)
        walk_back(&view, &pair, end, end.i * self.model.deletion[0] + end.j * self.model.insertion[0], &result)
        flush_run(&result)
        result.score = end.score
        self.keep_path(index, &result)
        return True

    cdef Py_ssize_t try_lanes(self, const int64_t* order, Py_ssize_t count, int width,
                              int64_t* failed) except -1 nogil:
        """Solve what lanes of this width can, and list the rest in `failed`, which may be `order` itself."""
        cdef Py_ssize_t done = 0
        cdef Py_ssize_t failures = 0
        cdef Py_ssize_t resting = 0
        cdef Py_ssize_t failures_before
        cdef int lanes = backend_of(self.work).vector_bytes // width
        cdef int lane
        cdef bint has_unlisted = max(self.a.alphabet, self.b.alphabet) > self.model.listed
        cdef bint filled
        cdef LaneScores scores
        cdef LaneJob job
        cdef Group group
        cdef bint fits = (count and width >= self.work.settings.narrowest_lane
                          and fit_lanes(&scores, self.model, self.mode, width, True)
                          and (not self.model.listed or fit_bytes(&scores, has_unlisted)))
        job.scores = &scores
        while done < count:
            group.indices = order + done
            group.count = min(lanes, count - done)
            failures_before = failures
            filled = fits and not resting and self.gather(&group, &scores)
            if filled:
                self.fill(&group, &job)
            elif resting:
                resting -= 1
            elif fits:
                group.count = max(1, group.count // 8)  # the largest come first; the rest may be even enough
            for lane in range(group.count):
                if not (filled and self.finish(&job, lane, group.indices[lane])):
                    failed[failures] = group.indices[lane]
                    failures += 1
            if filled and width == 1 and 2 * (failures - failures_before) > lanes:
                resting = GROUPS_AFTER_FAILURE
            done += group.count
        return failures

    cdef int solve_all(self, const int64_t* order, Py_ssize_t count) except -1 nogil:
        cdef int64_t* failed = <int64_t*>reserve(self.work, BATCH_INDEX, 8 * count)
        cdef Py_ssize_t at
        if has_lanes(self) and can_be_padded(self):
            count = self.try_lanes(failed, self.try_lanes(order, count, 1, failed), 2, failed)
            order = failed
        for at in range(count):
            self.solve_one(order[at])
        return 0


cdef inline bint has_lanes(Partners partners) noexcept nogil:
    return (partners.a.width == partners.b.width == 1 and partners.model.even_gaps
            and not partners.model.floating and not partners.work.settings.reference_only)


cdef inline bint can_be_padded(Partners partners) noexcept nogil:
    """Where lanes are read past a sequence's end, the padding must not match and must not gain."""
    cdef bint has_spare_codes = max(partners.a.alphabet, partners.b.alphabet) < PAD
    if partners.model.listed:
        return has_spare_codes
    return not partners.mode & LOCAL or has_spare_codes and partners.model.pair[0] <= 0


cdef Partners partners_of(Workspace workspace, Packed a, Packed b, Tables tables, int mode, Dense sink):
    cdef Partners partners = Partners.__new__(Partners)
    tables.check_size(a.longest + b.longest)
    partners.work = &workspace.work
    partners.model = &tables.model
    partners.mode = mode
    partners.sink = sink
    partners.a = &a.sequences
    partners.b = &b.sequences
    partners.floor = NO_FLOOR if sink is None else sink.floor
    return partners


def score_pairs(Packed a not None, Packed b not None, Tables tables not None, int mode, Dense sink not None,
                Py_ssize_t start, Py_ssize_t end, largest_first, Stop stop=None):
    """Put the scores of the pairs from `start` to `end` into `sink`. `largest_first()` sorts their indices."""
    cdef Workspace workspace = borrow(stop)
    cdef Partners partners = partners_of(workspace, a, b, tables, mode, sink)
    cdef const int64_t[::1] order
    if has_lanes(partners) and counts_edits(&tables.model, mode):
        with nogil:
            partners.count_edits(start, end)
    elif start < end:
        order = largest_first()
        with nogil:
            partners.solve_all(&order[0], order.shape[0])
    give_back(workspace)


def trace_pairs(Packed a not None, Packed b not None, Tables tables not None, int mode, const int64_t[::1] order,
                list alignments not None, type alignment_type not None, Stop stop=None):
    """Set `alignments[index]` for each index in `order`, which lists the largest pairs first."""
    cdef Workspace workspace = borrow(stop)
    cdef Partners partners = partners_of(workspace, a, b, tables, mode, None)
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t at, index, count
    cdef Result* result
    partners.traced = <Traced*>allocate(NULL, min(len(order), PAIRS_BETWEEN_SIGNAL_CHECKS) * sizeof(Traced))
    while start < len(order):
        count = min(len(order) - start, PAIRS_BETWEEN_SIGNAL_CHECKS)
        partners.traced_count = partners.text_size = 0
        with nogil:
            partners.solve_all(&order[start], count)
        for at in range(count):
            index = partners.traced[at].index
            result = &partners.traced[at].result
            result.text_end = partners.text + partners.traced[at].text_start + (result.text_end - result.text)
            result.text = partners.text + partners.traced[at].text_start
            alignments[index] = new_alignment(alignment_type, a.items[index], b.items[index], a.snapshots[index],
                                              b.snapshots[index], path_of(tables, result))
        start += count
        spend(&workspace.work, 200 * count)
    give_back(workspace)
