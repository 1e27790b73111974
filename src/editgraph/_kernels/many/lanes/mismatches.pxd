# Many pairs where gaps are forbidden and every mismatch costs the same, as for tags. Only equally long sequences align,
# and their score depends on the count of mismatches alone. A *run* of such targets is transposed a *group* at a time,
# as vector/many_pairs/mismatches.pxd draws, so that a symbol of the query is compared with many of theirs at once.
#
# Partners need no lanes, but share the table of values by count.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t, uint16_t

from editgraph._kernels.base.arithmetic cimport divide_up, eg_highest_bit
from editgraph._kernels.base.model cimport Model, entry_of, real_key
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport NO_FLOOR
from editgraph._kernels.base.sequences cimport Lengths, Sequences, length_of, start_of
from editgraph._kernels.base.settings cimport BY_MISMATCH_LANES
from editgraph._kernels.base.strings cimport Text, hamming_distance
from editgraph._kernels.base.tuning cimport TABULATED_CYCLES
from editgraph._kernels.base.work cimport BATCH_COLUMNS, reserve, spend
from editgraph._kernels.many.cells cimport write_real
from editgraph._kernels.many.comparison cimport AllPairs, compare_one_by_one, count_up_to, report
from editgraph._kernels.many.pairing cimport Partners
from editgraph._kernels.many.sinks cimport Dense, Sink
from editgraph._kernels.pair.gapless cimport EQUAL_MISMATCHES, counts_mismatches
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.mismatches cimport GROUP_LANES, TagGroup

cdef enum:
    RUN_LANES = 4 * GROUP_LANES
    LONGEST_TAG = 1023  # longer ones fill vectors well enough one pair at a time

ctypedef struct Tags:
    # A run.
    const int64_t* targets
    Py_ssize_t count
    TagGroup first  # the others follow it
    # By count of mismatches.
    const int64_t* scores
    const double* values  # as a dense sink of doubles holds them; or NULL


cdef inline bint tabulate(const Model* model, Sink sink, Py_ssize_t longest, int64_t* scores,
                          double* values) noexcept nogil:
    """Fill both tables by count. False if the sink cannot take `values`, which are much quicker than `put`."""
    cdef bint has_values = sink.is_dense and (<Dense>sink).worst is None and (<Dense>sink).is_real and (
        (<Dense>sink).item_size == sizeof(double))
    cdef double score = 0
    cdef Py_ssize_t at
    for at in range(longest + 1):
        scores[at] = real_key(score)
        score += entry_of(model, model.pair)  # one by one, to round as the reference does
        has_values = has_values and write_real(<Dense>sink, <char*>(values + at), scores[at])
    return has_values


cdef inline int transpose_run(const AllPairs* job, Tags* run) except -1 nogil:
    cdef TagGroup group = run.first
    cdef Py_ssize_t group_bytes = group.length * group.planes * GROUP_LANES
    cdef uint8_t* rows = <uint8_t*>reserve(job.work, BATCH_COLUMNS, divide_up(run.count, GROUP_LANES) * group_bytes)
    cdef Py_ssize_t lane, plane, at
    cdef const uint8_t* target
    cdef uint8_t* out
    run.first.rows = rows
    for lane in range(run.count):
        for plane in range(group.planes):
            target = start_of(&job.targets, run.targets[lane]) + plane
            out = rows + lane // GROUP_LANES * group_bytes + plane * GROUP_LANES + lane % GROUP_LANES
            for at in range(group.length):
                out[at * group.planes * GROUP_LANES] = target[at * group.width]
    return spend(job.work, run.count * group.length)


cdef inline int offer_run(const AllPairs* job, Sink sink, const Tags* run, Py_ssize_t query) except -1 nogil:
    cdef TagGroup group = run.first
    cdef int64_t floor = NO_FLOOR if sink.is_dense else sink.floor_of(query, Lengths(group.length, group.length), 0)
    cdef uint16_t[RUN_LANES] counts
    cdef Py_ssize_t at, stride
    cdef char* row
    if length_of(&job.queries, query) != group.length:
        for at in range(run.count if real_key(-INFINITY) >= floor else 0):
            report(job, sink, query, run.targets[at], real_key(-INFINITY))
        return spend(job.work, run.count)
    for at in range(divide_up(run.count, GROUP_LANES)):
        backend_of(job.work).count_mismatches(&group, start_of(&job.queries, query), counts + at * GROUP_LANES)
        group.rows += group.length * group.planes * GROUP_LANES
    if run.values != NULL:
        row, stride = (<Dense>sink).address(query, 0), (<Dense>sink).target_stride
        for at in range(run.count):
            (<double*>(row + run.targets[at] * stride))[0] = run.values[counts[at]]
    else:
        for at in range(run.count):
            if run.scores[counts[at]] >= floor:
                report(job, sink, query, run.targets[at], run.scores[counts[at]])
    return spend(job.work, run.count + group.length)


cdef inline bint solve_in_mismatch_lanes(Job* planned) except -1 nogil:
    cdef const AllPairs* job = <AllPairs*>planned.batch
    cdef Py_ssize_t counted = count_up_to(&job.targets, job.order, job.target_count, LONGEST_TAG)
    cdef Py_ssize_t longest = length_of(&job.targets, job.order[counted - 1]) if counted else 0
    cdef int planes = eg_highest_bit(max(job.queries.alphabet, job.targets.alphabet, 2) - 1) // 8 + 1
    cdef int64_t[LONGEST_TAG + 1] scores
    cdef double[LONGEST_TAG + 1] values
    cdef Tags run = Tags(job.order, 0, TagGroup(NULL, 0, min(planes, job.targets.width), job.targets.width), &scores[0],
                         NULL)
    cdef Py_ssize_t query
    if tabulate(job.model, <Sink>job.sink, longest, scores, values) and not job.upper:
        run.values = values
    while run.targets < job.order + counted:
        run.first.length = length_of(&job.targets, run.targets[0])
        run.count = count_up_to(&job.targets, run.targets, min(job.order + counted - run.targets, RUN_LANES),
                                run.first.length)
        transpose_run(job, &run)
        for query in job.query_indices[:job.query_count]:
            offer_run(job, <Sink>job.sink, &run, query)
        run.targets += run.count
    compare_one_by_one(job, <Sink>job.sink, run.targets, job.target_count - counted)
    return True


cdef inline double mismatch_lane_cycles(const Job* job) except -1 nogil:
    cdef const AllPairs* pairs = <AllPairs*>job.batch
    if not counts_mismatches(pairs.model, pairs.mode) or pairs.queries.width != pairs.targets.width:
        return DECLINED
    return job.pair.n * (1.0 / pairs.query_count + 1.0 / backend_of(job.work).vector_bytes)


cdef inline Kernel mismatch_lane_kernel() noexcept:
    return Kernel(BY_MISMATCH_LANES, knows=EQUAL_MISMATCHES, is_gamble=False, set_up=0, cost=mismatch_lane_cycles,
                  run=solve_in_mismatch_lanes)


cdef inline bint count_partners(Job* job) except -1 nogil:
    cdef Sequences a = (<Partners>job.batch).a[0]
    cdef Sequences b = (<Partners>job.batch).b[0]
    cdef Py_ssize_t longest = min((<Partners>job.batch).longest_total // 2, LONGEST_TAG)
    cdef int64_t[LONGEST_TAG + 1] scores
    cdef double[LONGEST_TAG + 1] values
    cdef Text first, second
    cdef Py_ssize_t index
    if not tabulate(job.pair.model, (<Partners>job.batch).sink, longest, scores, values):
        return False
    cdef double* out = <double*>(<Partners>job.batch).sink.data
    for index in range((<Partners>job.batch).start, (<Partners>job.batch).end):
        first = Text(start_of(&a, index), length_of(&a, index), a.width, False)
        second = Text(start_of(&b, index), length_of(&b, index), b.width, False)
        if first.length == second.length <= longest:
            out[index] = values[hamming_distance(&first, &second)]
            spend(job.work, first.length + 1)
        else:
            (<Partners>job.batch).solve_alone(index)
    return True


cdef inline double partner_cycles(const Job* job) except -1 nogil:
    if not counts_mismatches(job.pair.model, job.pair.mode):
        return DECLINED
    return TABULATED_CYCLES * <double>job.pair.n / ((<Partners>job.batch).end - (<Partners>job.batch).start)


cdef inline Kernel mismatch_partner_kernel() noexcept:
    return Kernel(BY_MISMATCH_LANES, knows=EQUAL_MISMATCHES, is_gamble=True, set_up=0, cost=partner_cycles,
                  run=count_partners)
