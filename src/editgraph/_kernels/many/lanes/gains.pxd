# Global scores under linear gaps: each block of gain_blocks.pxd, a target a lane, against each query in turn.
# A pair *gains* its score plus the gap penalties of both symbols (base/model.pxd), so that gaps are free.
#
# With gains that were rounded up the result is an upper bound, and only the pairs whose bound reaches the floor are
# solved exactly.

from libc.math cimport INFINITY
from libc.stdint cimport INT16_MAX, INT32_MIN, UINT16_MAX, int16_t, int32_t, int64_t

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES
from editgraph._kernels.base.model cimport (
    FLOATS, LINEAR_SCORES, SWAPS, Model, class_of, code_t, entry_of, number_of, real_key,
)
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport NO_FLOOR
from editgraph._kernels.base.sequences cimport Lengths, code_at, length_of
from editgraph._kernels.base.settings cimport BY_GAIN_LANES
from editgraph._kernels.base.tuning cimport GAIN_CELL_CYCLES, INTERLEAVED_ROUNDS, LONGEST_MEAN_FOR_GAINS
from editgraph._kernels.base.work cimport BATCH_INDEX, CELL_EFFORT, reserve, spend
from editgraph._kernels.many.comparison cimport (
    SUM_ROUNDING, AllPairs, compare_one, compare_one_by_one, count_up_to, report, target_length,
)
from editgraph._kernels.many.lanes.gain_blocks cimport (
    LONGEST_FOR_GAINS, NO_CODE, GainBlock, Gains, build_profile, fit_gains, gain_column_bytes, in_steps, load_block,
    tabulate_planes,
)
from editgraph._kernels.many.sinks cimport Sink
from editgraph._kernels.vector.backend cimport Backend, backend_of
from editgraph._kernels.vector.many_pairs.gains cimport GAIN_SLOTS, GAIN_VECTORS, GainRow

cdef enum:
    ROWS_AT_ONCE = 64

cdef extern from * nogil:
    const double LARGEST_EXACT_DOUBLE "9007199254740992.0"  # 2 ** 53

ctypedef struct GainQueries:
    # What every block needs to know of the queries.
    double* lifts
    int* swap_gains  # for each symbol of each query in turn


cdef inline int describe_queries(const AllPairs* job, const Gains* gains, GainQueries* queries) except -1 nogil:
    cdef const Model* model = job.model
    cdef Py_ssize_t symbols = 0
    cdef Py_ssize_t which, at, start
    cdef double gaps_before = 0
    cdef double both_gaps
    cdef code_t code
    for which in range(job.query_count if model.swaps else 0):
        symbols += length_of(&job.queries, job.query_indices[which])
    queries.lifts = <double*>reserve(job.work, BATCH_INDEX, job.query_count * sizeof(double) + symbols * sizeof(int))
    queries.swap_gains = <int*>(queries.lifts + job.query_count)
    symbols = 0
    for which in range(job.query_count):
        start = job.queries.offsets[job.query_indices[which]]
        queries.lifts[which] = 0
        for at in range(start, start + length_of(&job.queries, job.query_indices[which])):
            code = code_at(&job.queries, at)
            queries.lifts[which] += entry_of(model, gains.query_gaps + class_of(model, code))
            if model.swaps:
                both_gaps = (entry_of(model, gains.query_gaps + class_of(model, code))
                             + entry_of(model, gains.target_gaps + class_of(model, code)))
                queries.swap_gains[symbols] = 0 if at == start or code == code_at(&job.queries, at - 1) else in_steps(
                    gains, gaps_before + both_gaps - gains.transpose)
                gaps_before = both_gaps
                symbols += 1
    return 0


cdef inline int fill_block(const AllPairs* job, const Gains* gains, GainBlock* block, Py_ssize_t query,
                           const int* swap_gains) except -1 nogil:
    cdef const Backend* backend = backend_of(job.work)
    cdef Py_ssize_t start = job.queries.offsets[query]
    cdef Py_ssize_t row_bytes = block.job.columns * gain_column_bytes(job)
    cdef GainRow[ROWS_AT_ONCE] rows
    cdef Py_ssize_t waiting = 0
    cdef int64_t before = 0
    cdef Py_ssize_t at, slot
    cdef int64_t code
    block.job.rows_done = 0
    for at in range(length_of(&job.queries, query)):
        code = code_at(&job.queries, start + at)
        slot = code & (GAIN_SLOTS - 1)
        # The rows that wait may need the profile that is about to be replaced.
        if waiting == ROWS_AT_ONCE or waiting and block.codes[slot] != code and block.codes[slot] != NO_CODE:
            backend.fill_gains(&block.job, rows, waiting)
            spend(job.work, GAIN_VECTORS * waiting * block.job.columns)
            waiting = 0
        if block.codes[slot] != code:
            block.codes[slot] = code
            build_profile(job, gains, block, code, block.profiles + slot * row_bytes)
        rows[waiting] = GainRow(block.profiles + slot * row_bytes, swap_gains[at] if job.model.swaps else 0,
                                before | code << 4 * block.job.width)
        before = code
        waiting += 1
    backend.fill_gains(&block.job, rows, waiting)
    return spend(job.work, GAIN_VECTORS * (waiting + 1) * (block.job.columns + 1))


cdef inline int32_t best_in_steps(const GainBlock* block) noexcept nogil:
    """The most that a lane gained beyond its target's lift. Compilers turn these loops into a few vector steps."""
    cdef int32_t best = INT32_MIN
    cdef int lane
    if block.job.width == 2:
        for lane in range(block.count):
            best = max(best, (<const int16_t*>block.job.result)[lane] - block.lift_steps[lane])
    else:
        for lane in range(block.count):
            best = max(best, (<const int32_t*>block.job.result)[lane] - block.lift_steps[lane])
    return best


cdef inline int report_block(const AllPairs* job, Sink sink, const Gains* gains, const GainBlock* block,
                             Py_ssize_t query, double query_lift, int64_t floor) except -1 nogil:
    cdef double least = number_of(job.model, floor) if floor > NO_FLOOR else -INFINITY
    cdef double lift, score
    cdef int lane
    if not sink.is_dense and gains.step * (best_in_steps(block) + 1.0) - (1 - SUM_ROUNDING) * query_lift < least:
        return 0
    for lane in range(block.count):
        lift = query_lift + block.lifts[lane]
        score = gains.step * ((<int16_t*>block.job.result)[lane] if block.job.width == 2
                              else (<int32_t*>block.job.result)[lane]) - lift
        if score + SUM_ROUNDING * lift < least:
            if sink.is_dense:
                report(job, sink, query, block.targets[lane], floor - 1)
        elif gains.is_exact and lift < LARGEST_EXACT_DOUBLE:
            report(job, sink, query, block.targets[lane], real_key(score) if job.model.floating else <int64_t>score)
        else:
            compare_one(job, sink, query, block.targets[lane])
    return 0


cdef inline bint is_out_of_reach(const AllPairs* job, const Gains* gains, Py_ssize_t length, Lengths targets,
                                 int64_t floor) noexcept nogil:
    """Whether the difference in length alone loses too much."""
    cdef double gaps = (max(length - targets.longest, 0) * gains.least_query_gap
                        + max(targets.shortest - length, 0) * gains.least_target_gap)
    cdef double pairs = gains.top_score * min(length, targets.longest)
    return floor > NO_FLOOR and (1 + SUM_ROUNDING) * pairs - (1 - SUM_ROUNDING) * gaps < number_of(job.model, floor)


cdef inline void choose_block(const AllPairs* job, const Gains* gains, GainBlock* block, const int64_t* order,
                              Py_ssize_t count) noexcept nogil:
    """Take as many targets as 16-bit lanes hold, if their gains and their codes, or pairs of them, fit those."""
    cdef int size = gain_column_bytes(job)
    cdef Py_ssize_t longest = target_length(job, order, min(count, size // 2) - 1)
    cdef bint is_narrow = gains.top * (longest + 2) <= INT16_MAX and job.work.settings.narrowest_lane <= 2 and (
        max(job.queries.alphabet, job.targets.alphabet) <= (BYTE_VALUES if job.model.swaps else UINT16_MAX))
    cdef int lane
    block.job.width = 2 if is_narrow else 4
    block.targets = order
    block.count = min(count, size // block.job.width)
    block.lengths = Lengths(target_length(job, order, 0), target_length(job, order, block.count - 1))
    block.least_target = order[0]
    for lane in range(block.count):
        block.least_target = min(block.least_target, order[lane])
    block.is_loaded = False


cdef inline int serve_block(const AllPairs* job, Sink sink, const Gains* gains, const GainQueries* queries,
                            GainBlock* block) except -1 nogil:
    cdef const int* swap_gains = queries.swap_gains
    cdef Py_ssize_t which, query, length
    cdef int64_t floor
    for which in range(job.query_count):
        query = job.query_indices[which]
        length = length_of(&job.queries, query)
        floor = sink.floor_of(query, block.lengths, block.least_target)
        if sink.is_dense or not is_out_of_reach(job, gains, length, block.lengths, floor):
            if not block.is_loaded:
                load_block(job, gains, block)
            fill_block(job, gains, block, query, swap_gains)
            report_block(job, sink, gains, block, query, queries.lifts[which], floor)
        if job.model.swaps:
            swap_gains += length
    return spend(job.work, CELL_EFFORT * job.query_count)


cdef inline int compare_gains(const AllPairs* job, Sink sink) except -1 nogil:
    """Under a limit, each round takes blocks of all lengths, so that every query's floor rises early."""
    cdef Py_ssize_t count = count_up_to(&job.targets, job.order, job.target_count, LONGEST_FOR_GAINS)
    cdef Py_ssize_t lanes = gain_column_bytes(job) // 2
    cdef int rounds = INTERLEAVED_ROUNDS if sink.has_limit else 1
    cdef Py_ssize_t start, end
    cdef Gains gains
    cdef GainQueries queries
    cdef GainBlock block
    cdef int turn
    fit_gains(&gains, job, sink)
    tabulate_planes(job, &gains)
    describe_queries(job, &gains, &queries)
    for turn in range(rounds):
        start = turn * lanes
        while start < count:
            end = min(start + lanes, count)
            while start < end:
                choose_block(job, &gains, &block, job.order + start, end - start)
                serve_block(job, sink, &gains, &queries, &block)
                start += block.count
            start += (rounds - 1) * lanes
    return compare_one_by_one(job, sink, job.order + count, job.target_count - count)


cdef inline bint solve_in_gain_lanes(Job* planned) except -1 nogil:
    compare_gains(<AllPairs*>planned.batch, <Sink>(<AllPairs*>planned.batch).sink)
    return True


cdef inline double gain_lane_cycles(const Job* job) except -1 nogil:
    cdef const AllPairs* pairs = <AllPairs*>job.batch
    cdef Py_ssize_t length = job.pair.n if pairs.query_is_a else job.pair.m
    cdef Gains gains
    if not fit_gains(&gains, pairs, <Sink>pairs.sink):
        return DECLINED
    return (GAIN_CELL_CYCLES * (1 + (length > LONGEST_MEAN_FOR_GAINS)) * <double>job.pair.m * job.pair.n
            / backend_of(job.work).vector_bytes)


cdef inline Kernel gain_lane_kernel() noexcept:
    return Kernel(BY_GAIN_LANES, knows=LINEAR_SCORES | SWAPS | FLOATS, is_gamble=False, set_up=0, cost=gain_lane_cycles,
                  run=solve_in_gain_lanes)
