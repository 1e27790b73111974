"""Whole scores: one query down the rows, a target in each lane. lane_model.pxd explains the lanes' numbers.
retry.pyx takes groups of similar length, in 8 bits and then in 16. Codes wider than a byte are narrowed first, for a
few queries at a time.
"""

cimport cython
from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, LOOKUP_BYTES, WIDEST_VECTOR, round_up
from editgraph._kernels.base.model cimport AFFINE_SCORES, GAPS_BY_POSITION, NO_SCORE, POSITIONS, code_t
from editgraph._kernels.base.planner cimport Job, Kernel
from editgraph._kernels.base.problem cimport A_END, B_END, EVERY_MODE, ends_anywhere
from editgraph._kernels.base.sequences cimport Lengths, Sequences, code_at, codes_of, length_of, start_of
from editgraph._kernels.base.settings cimport BY_SCORE_LANES
from editgraph._kernels.base.tuning cimport MOST_ANCHORED_ROWS, MOST_LOCAL_ROWS
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_COLUMNS, BATCH_ROWS, BATCH_SCRATCH, BATCH_SPARE, BATCH_SYMBOLS, CODES_B, STEP_EFFORT, reserve,
    spend,
)
from editgraph._kernels.many.comparison cimport (
    OWN_LENGTH, AllPairs, compare_one, count_up_to, first_nearness, report, score_ceiling, target_length,
)
from editgraph._kernels.many.lane_model cimport (
    cycles_alone, fit_lanes, fit_positions, group_cycles, lane_cycles, lane_score, lanes_hold, settle,
)
from editgraph._kernels.many.retry cimport WIDEST_LANE, LaneDriver
from editgraph._kernels.many.sinks cimport Sink
from editgraph._kernels.vector.backend cimport Backend, backend_of
from editgraph._kernels.vector.many_pairs.lanes cimport (
    COLUMNS_A_PASS, KEEP_LAST_COLUMN, KEEP_LAST_PASS, GivenRow, LaneJob, LaneScores, lane_scratch_vectors,
)
from editgraph._kernels.vector.transpose cimport BLOCK, PAD, UNPADDED

cdef enum:
    LONGEST_IN_LANES = 1 << 16  # their transposed codes take a vector each
    CELLS_A_FILL = 1 << 20  # between looks for Ctrl-C
    UNSEEN = -1


@cython.final
cdef class TargetLanes(LaneDriver):
    """An index stands for a target, against the query that was loaded last."""

    cdef AllPairs job
    cdef Sink sink
    cdef bint in_bytes  # the codes are bytes that the kernel can take
    cdef LaneScores scores[WIDEST_LANE]  # by width; `width` is 0 if the model does not fit
    cdef Py_ssize_t query
    cdef LaneJob lanes  # `rows` is 0 if the query is not for lanes
    cdef uint8_t slot_codes[BYTE_VALUES]

    cdef int load_query(self) except -1 nogil:
        """Number the query's distinct symbols, for each of which the kernel makes a profile."""
        cdef const uint8_t* text = start_of(&self.job.queries, self.query)
        cdef Py_ssize_t rows = length_of(&self.job.queries, self.query)
        cdef int size = backend_of(self.work).vector_bytes
        cdef uint8_t* row_slots = <uint8_t*>reserve(self.work, BATCH_ROWS, rows + 1)
        cdef LaneJob* lanes = &self.lanes
        cdef int16_t[BYTE_VALUES] slots
        cdef Py_ssize_t at
        memset(slots, UNSEEN, sizeof(slots))
        lanes.slot_count = 0
        for at in range(0 if self.job.model.traits & POSITIONS else rows):
            if slots[text[at]] == UNSEEN:
                slots[text[at]] = lanes.slot_count
                self.slot_codes[lanes.slot_count] = text[at]
                lanes.slot_count += 1
            row_slots[at] = slots[text[at]]
        row_slots[rows] = 0
        lanes.rows = rows
        lanes.row_codes = NULL
        lanes.row_slots = row_slots
        lanes.slot_codes = self.slot_codes
        lanes.column_mask = KEEP_LAST_COLUMN if ends_anywhere(self.job.mode) else KEEP_LAST_PASS
        lanes.scratch = reserve(self.work, BATCH_SCRATCH, lane_scratch_vectors(rows) * size)
        lanes.best = reserve(self.work, BATCH_CELLS, (1 + (lanes.column_mask + 1) * (rows + 1)) * size)
        lanes.cells = lanes.best + size
        return 0

    cdef bint begin_width(self, int width) except -1 nogil:
        self.lanes.scores = &self.scores[width - 1]
        if not (self.lanes.rows and self.lanes.scores.width):
            return False
        if not self.job.model.traits & POSITIONS:
            return True
        cdef GivenRow* rows = <GivenRow*>reserve(self.work, BATCH_ROWS,
                                                 self.lanes.rows * sizeof(GivenRow) + LOOKUP_BYTES)
        self.lanes.given_rows = rows
        return fit_positions(&self.scores[width - 1], self.job.model, self.job.mode,
                             codes_of(self.work, CODES_B, &self.job.queries, self.query), self.lanes.rows, rows)

    cdef inline Lengths lengths_in(self, const int64_t* group, int count) noexcept nogil:
        return Lengths(target_length(&self.job, group, 0), target_length(&self.job, group, count - 1))

    cdef bint dismiss(self, const int64_t* group, int count) except -1 nogil:
        cdef int64_t floor = self.sink.floor_of(self.query, self.lengths_in(group, count), 0)
        cdef int lane
        if score_ceiling(&self.job, self.lanes.rows, self.lengths_in(group, count)) >= floor:
            return False
        for lane in range(count if self.sink.is_dense else 0):
            report(&self.job, self.sink, self.query, group[lane], floor - 1)
        return True

    cdef bint lanes_pay(self, const int64_t* group, int count) noexcept nogil:
        """Whether no number of a group's longest members would be better solved one by one."""
        cdef Py_ssize_t rows = self.lanes.rows
        cdef Lengths lengths = self.lengths_in(group, count)
        cdef double together = group_cycles(self.work, rows, lengths.longest)
        # A lane that is freed can take a shorter target.
        cdef double freed = group_cycles(self.work, rows, lengths.shortest) / WIDEST_VECTOR
        cdef double alone = 0
        cdef double others
        cdef Py_ssize_t at
        if lengths.longest > LONGEST_IN_LANES or not lanes_hold(self.lanes.scores, self.job.model, rows):
            return False
        for at in reversed(range(count)):
            alone += cycles_alone(self.work, self.job.model, rows, target_length(&self.job, group, at)) - freed
            others = group_cycles(self.work, rows, target_length(&self.job, group, at - 1)) if at else 0
            if alone + others < together:
                return False
            if alone > together:
                break
        return True

    cdef int load_group(self, const int64_t* group, int count, int* lengths) except -1 nogil:
        """Transpose the targets. Spare lanes repeat the last."""
        cdef const Backend* backend = backend_of(self.work)
        cdef const LaneScores* scores = self.lanes.scores
        cdef int longest = target_length(&self.job, group, count - 1)
        cdef char* columns = reserve(self.work, BATCH_COLUMNS, round_up(longest, BLOCK) * backend.vector_bytes)
        cdef (const uint8_t*)[WIDEST_VECTOR] starts
        cdef int lane
        for lane in range(backend.vector_bytes // scores.width):
            starts[lane] = start_of(&self.job.targets, group[min(lane, count - 1)])
            lengths[lane] = target_length(&self.job, group, min(lane, count - 1))
        backend.transpose(starts, lengths, longest, scores.width, PAD if scores.counts_up else UNPADDED, columns)
        self.lanes.columns = columns
        self.lanes.first_column = self.lanes.column_count = 0
        return 0

    cdef int fill_up_to(self, Py_ssize_t end) except -1 nogil:
        """Fill the next columns: all up to `end`, or as many as Ctrl-C may wait for."""
        cdef LaneJob* lanes = &self.lanes
        lanes.first_column = lanes.column_count
        lanes.column_count = min(end, lanes.first_column + round_up(1 + CELLS_A_FILL // lanes.rows, COLUMNS_A_PASS))
        backend_of(self.work).fill_lanes(lanes)
        return spend(self.work, STEP_EFFORT * lanes.rows * (lanes.column_count - lanes.first_column))

    cdef void read_ends(self, Py_ssize_t j, const int* lengths, int count, int64_t* best) noexcept nogil:
        """Raise each lane's `best` by the ends that column j holds for it."""
        cdef const LaneScores* scores = self.lanes.scores
        cdef int size = backend_of(self.work).vector_bytes
        cdef Py_ssize_t rows = self.lanes.rows
        cdef const char* column = self.lanes.cells + (j & KEEP_LAST_PASS) * (rows + 1) * size
        cdef Py_ssize_t first_row = 0 if self.job.mode & (A_END if self.job.query_is_a else B_END) else rows
        cdef Py_ssize_t i
        cdef int lane
        if self.job.mode & (B_END if self.job.query_is_a else A_END):
            for lane in range(count):
                if j <= lengths[lane]:
                    best[lane] = max(best[lane], lane_score(scores, column + rows * size, lane, rows, j))
        for lane in range(count if lengths[0] <= j else 0):
            if j == lengths[lane]:
                for i in range(first_row, rows + 1):
                    best[lane] = max(best[lane], lane_score(scores, column + i * size, lane, i, j))

    cdef int score_at_ends(self, const int* lengths, int count, int64_t* best) except -1 nogil:
        """Only the last pass's columns are kept, so the fill stops wherever those may hold an end."""
        cdef bint every_column = self.job.mode & (B_END if self.job.query_is_a else A_END)
        cdef Py_ssize_t first_end = 0 if every_column else round_up(lengths[0], COLUMNS_A_PASS)
        cdef Py_ssize_t j
        cdef int lane
        for lane in range(count):
            best[lane] = NO_SCORE
        if every_column:
            self.fill_up_to(0)
            self.read_ends(0, lengths, count, best)
        while self.lanes.column_count < lengths[count - 1]:
            self.fill_up_to(max(first_end, self.lanes.column_count + COLUMNS_A_PASS))
            for j in range(self.lanes.column_count - COLUMNS_A_PASS + 1, self.lanes.column_count + 1):
                self.read_ends(j, lengths, count, best)
        return 0

    cdef int score_anywhere(self, const int* lengths, int count, int64_t* best) except -1 nogil:
        cdef int lane
        while self.lanes.column_count < lengths[count - 1]:
            self.fill_up_to(round_up(lengths[count - 1], COLUMNS_A_PASS))
        for lane in range(count):
            best[lane] = lane_score(self.lanes.scores, self.lanes.best, lane, 0, 0)
        return 0

    cdef int solve_group(self, const int64_t* group, int count, uint64_t* overflowed) except -1 nogil:
        cdef const LaneScores* scores = self.lanes.scores
        cdef int64_t floor = self.sink.floor_of(self.query, self.lengths_in(group, count), 0)
        cdef int64_t[WIDEST_VECTOR] best
        cdef int[WIDEST_VECTOR] lengths
        cdef int lane
        self.load_group(group, count, lengths)
        if scores.counts_up:
            self.score_anywhere(lengths, count, best)
        else:
            self.score_at_ends(lengths, count, best)
        for lane in range(count):
            if settle(scores, self.job.model, &best[lane], lengths[lane] if self.job.query_is_a else self.lanes.rows,
                      floor):
                report(&self.job, self.sink, self.query, group[lane], best[lane])
            else:
                overflowed[0] |= 1ULL << lane
        return 0

    cdef int solve_alone(self, Py_ssize_t target) except -1 nogil:
        return compare_one(&self.job, self.sink, self.query, target)

    cdef int compare_queries(self) except -1 nogil:
        cdef const AllPairs* job = &self.job
        cdef Py_ssize_t count = job.target_count
        cdef Py_ssize_t empty = count_up_to(&job.targets, job.order, count, 0)
        cdef Py_ssize_t most_rows = MOST_LOCAL_ROWS if ends_anywhere(job.mode) else MOST_ANCHORED_ROWS
        cdef Py_ssize_t which, at, rows, near
        for which in range(job.query_count):
            self.query = job.query_indices[which]
            self.lanes.rows = 0
            rows = length_of(&job.queries, self.query)
            if self.in_bytes and rows <= most_rows:
                self.load_query()
            # Groups are taken longest first, so under a limit these start at the query's own length.
            near = count
            if first_nearness(job, self.sink) == OWN_LENGTH:
                near = count_up_to(&job.targets, job.order, count, rows + 1)
            self.solve_all(job.order + empty, near - empty)
            self.solve_all(job.order + near, count - near)
            for at in range(empty):
                self.solve_alone(job.order[at])
            spend(self.work, count)
        return 0

    cdef int compare_narrowed(self, const AllPairs* wide) except -1 nogil:
        """Serve a large alphabet a few queries at a time: to them, all the symbols that they lack are alike."""
        cdef Py_ssize_t alphabet = max(wide.queries.alphabet, wide.targets.alphabet)
        cdef Py_ssize_t query_total = wide.queries.offsets[wide.queries.count]
        cdef Py_ssize_t target_total = wide.targets.offsets[wide.targets.count]
        cdef uint8_t* byte_of = <uint8_t*>reserve(self.work, BATCH_SYMBOLS, alphabet)
        cdef uint8_t* data = <uint8_t*>reserve(self.work, BATCH_SPARE, query_total + target_total + WIDEST_VECTOR)
        cdef Py_ssize_t done = 0
        cdef Py_ssize_t taken, which, at
        while done < wide.query_count:
            taken = narrow_queries(wide, done, byte_of, data)
            self.job = wide[0]
            self.job.query_indices += done
            self.job.query_count = max(taken, 1)
            self.in_bytes = taken > 0
            if self.in_bytes:
                self.job.queries = Sequences(data, wide.queries.offsets, 1, wide.queries.count, PAD)
                self.job.targets = Sequences(data + query_total, wide.targets.offsets, 1, wide.targets.count, PAD)
                for which in range(wide.target_count):
                    for at in range(wide.targets.offsets[wide.order[which]],
                                    wide.targets.offsets[wide.order[which] + 1]):
                        data[query_total + at] = byte_of[code_at(&wide.targets, at)]
            self.compare_queries()
            done += self.job.query_count
        return 0


cdef Py_ssize_t narrow_queries(const AllPairs* job, Py_ssize_t first, uint8_t* byte_of, uint8_t* out) noexcept nogil:
    """Give a byte to each symbol of the queries from `first` on, until none is left. Return how many queries fit."""
    cdef Py_ssize_t alphabet = max(job.queries.alphabet, job.targets.alphabet)
    cdef code_t absent = job.model.listed
    cdef code_t used = absent + 1
    cdef Py_ssize_t which, at
    cdef code_t code
    memset(byte_of, absent, alphabet)
    for at in range(min(absent, alphabet)):
        byte_of[at] = at
    for which in range(first, job.query_count):
        for at in range(job.queries.offsets[job.query_indices[which]],
                        job.queries.offsets[job.query_indices[which] + 1]):
            code = code_at(&job.queries, at)
            if byte_of[code] == absent:
                if used == PAD:
                    return which - first
                byte_of[code] = used
                used += 1
            out[at] = byte_of[code]
    return job.query_count - first


cdef bint solve_in_score_lanes(Job* planned) except -1 with gil:
    cdef const AllPairs* job = <AllPairs*>planned.batch
    cdef TargetLanes driver = TargetLanes()
    cdef int width
    driver.work = job.work
    driver.job = job[0]
    driver.sink = <Sink>job.sink
    driver.in_bytes = job.queries.width == job.targets.width == 1 and (
        not ends_anywhere(job.mode) or max(job.queries.alphabet, job.targets.alphabet) <= PAD)
    if job.model.traits & POSITIONS:
        driver.in_bytes = job.targets.width == 1 and not job.query_is_a
    for width in range(1, WIDEST_LANE + 1):
        if not fit_lanes(&driver.scores[width - 1], job.model, job.mode, width, job.query_is_a):
            driver.scores[width - 1].width = 0
    with nogil:
        if driver.in_bytes or job.model.traits & POSITIONS:
            driver.compare_queries()
        else:
            driver.compare_narrowed(job)
    return True


cdef Kernel score_lane_kernel() noexcept:
    return Kernel(BY_SCORE_LANES, knows=AFFINE_SCORES | POSITIONS | GAPS_BY_POSITION | EVERY_MODE, is_gamble=False,
                  set_up=0, cost=lane_cycles, run=solve_in_score_lanes)
