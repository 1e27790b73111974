# All pairs where gaps are forbidden and every mismatch costs the same, as for tags. Only equally long sequences align,
# and their score depends on the count of mismatches alone. A *run* of such targets is transposed, so that the compiler
# compares a symbol of the query with many of theirs at once:
#
#     targets   cat cot dog        position 0   c c d
#                                  position 1   a o o
#                                  position 2   t t g

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport divide_up
from editgraph._kernels.base.model cimport real_key
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport NO_FLOOR
from editgraph._kernels.base.sequences cimport Lengths, length_of, start_of
from editgraph._kernels.base.settings cimport BY_MISMATCH_LANES
from editgraph._kernels.base.work cimport BATCH_COLUMNS, reserve, spend
from editgraph._kernels.many.cells cimport write_real
from editgraph._kernels.many.comparison cimport AllPairs, compare_one_by_one, count_up_to, report
from editgraph._kernels.many.sinks cimport Dense, Sink
from editgraph._kernels.pair.gapless cimport EQUAL_MISMATCHES, counts_mismatches, score_of_mismatches

cdef enum:
    RUN_LANES = 512
    LANES_AT_ONCE = 64  # whose counts stay in registers
    MOST_COUNTED = 255  # in a byte

ctypedef struct Tags:
    # A run.
    const int64_t* targets
    Py_ssize_t count
    Py_ssize_t length
    uint8_t* symbols  # [position][lane]
    const int64_t* scores  # by count


cdef inline void count_mismatches(const Tags* run, const uint8_t* query, uint8_t* counts) noexcept nogil:
    cdef uint8_t[LANES_AT_ONCE] sums
    cdef const uint8_t* symbols
    cdef Py_ssize_t part, at, lane
    for part in range(divide_up(run.count, LANES_AT_ONCE)):
        memset(sums, 0, sizeof(sums))
        for at in range(run.length):
            symbols = run.symbols + at * RUN_LANES + part * LANES_AT_ONCE
            for lane in range(LANES_AT_ONCE):
                sums[lane] += symbols[lane] != query[at]
        memcpy(counts + part * LANES_AT_ONCE, sums, sizeof(sums))


cdef inline bint write_counts(Dense sink, const Tags* run, Py_ssize_t query, const uint8_t* counts) noexcept nogil:
    """What `put` would do for a whole row of doubles, in a fraction of its time. False if it must be left to that."""
    cdef double[MOST_COUNTED + 1] values
    cdef char* row = sink.address(query, 0)
    cdef Py_ssize_t stride = sink.target_stride
    cdef Py_ssize_t at
    if sink.worst is not None or not sink.is_real or sink.item_size != sizeof(double):
        return False
    for at in range(run.length + 1):
        if not write_real(sink, <char*>(values + at), run.scores[at]):
            return False
    for at in range(run.count):
        (<double*>(row + run.targets[at] * stride))[0] = values[counts[at]]
    return True


cdef inline int offer_run(const AllPairs* job, Sink sink, const Tags* run, Py_ssize_t query) except -1 nogil:
    cdef int64_t floor = NO_FLOOR if sink.is_dense else sink.floor_of(query, Lengths(run.length, run.length), 0)
    cdef uint8_t[RUN_LANES] counts
    cdef Py_ssize_t at
    if length_of(&job.queries, query) != run.length:
        for at in range(run.count if real_key(-INFINITY) >= floor else 0):
            report(job, sink, query, run.targets[at], real_key(-INFINITY))
        return spend(job.work, run.count)
    count_mismatches(run, start_of(&job.queries, query), counts)
    if job.upper or not sink.is_dense or not write_counts(<Dense>sink, run, query, counts):
        for at in range(run.count):
            if run.scores[counts[at]] >= floor:
                report(job, sink, query, run.targets[at], run.scores[counts[at]])
    return spend(job.work, run.count + run.length)


cdef inline bint solve_in_mismatch_lanes(Job* planned) except -1 nogil:
    cdef const AllPairs* job = <AllPairs*>planned.batch
    cdef Py_ssize_t counted = count_up_to(&job.targets, job.order, job.target_count, MOST_COUNTED)
    cdef int64_t[MOST_COUNTED + 1] scores
    cdef Tags run = Tags(job.order, 0, 0, <uint8_t*>reserve(job.work, BATCH_COLUMNS, MOST_COUNTED * RUN_LANES),
                         &scores[0])
    cdef Py_ssize_t at, lane, query
    cdef const uint8_t* target
    for at in range(length_of(&job.targets, job.order[counted - 1]) + 1 if counted else 0):
        scores[at] = score_of_mismatches(job.model, at)
    while run.targets < job.order + counted:
        run.length = length_of(&job.targets, run.targets[0])
        run.count = count_up_to(&job.targets, run.targets, min(job.order + counted - run.targets, RUN_LANES),
                                run.length)
        for lane in range(run.count):
            target = start_of(&job.targets, run.targets[lane])
            for at in range(run.length):
                run.symbols[at * RUN_LANES + lane] = target[at]
        for query in job.query_indices[:job.query_count]:
            offer_run(job, <Sink>job.sink, &run, query)
        run.targets += run.count
    compare_one_by_one(job, <Sink>job.sink, run.targets, job.target_count - counted)
    return True


cdef inline double mismatch_lane_cycles(const Job* job) except -1 nogil:
    cdef const AllPairs* pairs = <AllPairs*>job.batch
    if not counts_mismatches(pairs.model, pairs.mode) or pairs.queries.width | pairs.targets.width != 1:
        return DECLINED
    return job.pair.n * (1.0 / pairs.query_count + 1.0 / LANES_AT_ONCE)


cdef inline Kernel mismatch_lane_kernel() noexcept:
    return Kernel(BY_MISMATCH_LANES, knows=EQUAL_MISMATCHES, is_gamble=False, set_up=0, cost=mismatch_lane_cycles,
                  run=solve_in_mismatch_lanes)
