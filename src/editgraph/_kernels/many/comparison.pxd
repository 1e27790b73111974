# Every query against every target: the job that the kernels of all_pairs.pyx share, and the fallback among them,
# which solves the pairs one by one. The others hand it what they cannot take, such as a very long sequence.
#
# A *ceiling* is the most that two lengths allow a pair to score. If it is below the sink's floor, the pair is skipped.

from cpython.object cimport PyObject
from libc.stdint cimport int64_t

from editgraph._kernels.base.arithmetic cimport eg_prefetch
from editgraph._kernels.base.indices cimport indices_in
from editgraph._kernels.base.model cimport (
    DELETION, INSERTION, RAISED, SIDED_SCORES, SWAPS, Model, Tables, is_within, opening_of,
)
from editgraph._kernels.base.planner cimport Job
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, GLOBAL
from editgraph._kernels.base.sequences cimport Lengths, Packed, Sequences, length_of, start_of
from editgraph._kernels.base.tuning cimport NEAR_SHARE
from editgraph._kernels.base.work cimport Work, spend
from editgraph._kernels.many.sinks cimport Sink
from editgraph._kernels.pair.solve cimport solve_members

cdef extern from * nogil:
    const double SUM_ROUNDING "1e-9"  # the share by which a sum of floats can be off, and more

ctypedef struct AllPairs:
    Work* work
    const Model* model
    bint has_whole_numbers  # though they may be kept as doubles
    int mode
    bint query_is_a
    bint upper  # queries and targets are one collection, and each pair is wanted once, with the query first
    Sequences queries
    Sequences targets
    const int64_t* query_indices
    Py_ssize_t query_count
    const int64_t* order  # target indices: shortest first, and within a length by index
    Py_ssize_t target_count
    Py_ssize_t longest_target
    PyObject* sink
    PyObject* cache  # a dict for what is laid out of the targets; or None
    Py_ssize_t first_target  # `order` holds exactly the indices from here on; or -1

cdef enum:  # how near a query's length is to those of some targets
    OWN_LENGTH
    NEAR_LENGTH
    FAR_LENGTH
    ANY_LENGTH

cdef enum:
    SEQUENCES_AHEAD = 12


cdef inline Py_ssize_t target_length(const AllPairs* job, const int64_t* order, Py_ssize_t at) noexcept nogil:
    return length_of(&job.targets, order[at])


cdef inline void fetch_ahead(const Sequences* sequences, const int64_t* order, Py_ssize_t at,
                             Py_ssize_t count) noexcept nogil:
    """Sorted by length, sequences lie anywhere in memory. Ask early for a later one, and for where the next lie."""
    eg_prefetch(sequences.offsets + order[min(at + 2 * SEQUENCES_AHEAD, count - 1)])
    cdef Py_ssize_t later = order[min(at + SEQUENCES_AHEAD, count - 1)]
    eg_prefetch(start_of(sequences, later))
    eg_prefetch(start_of(sequences, later + 1))


cdef inline Py_ssize_t count_up_to(const Sequences* sequences, const int64_t* order, Py_ssize_t count,
                                   Py_ssize_t length) noexcept nogil:
    """How many of the sequences that `order` lists, shortest first, are no longer than this."""
    cdef Py_ssize_t low = 0
    cdef Py_ssize_t middle
    while low < count:
        middle = (low + count) // 2
        if length_of(sequences, order[middle]) <= length:
            low = middle + 1
        else:
            count = middle
    return low


cdef inline int first_nearness(const AllPairs* job, Sink sink) noexcept nogil:
    """Under a limit, targets of the query's own length go first: they raise its floor, and spare many others."""
    return OWN_LENGTH if sink.has_limit and job.mode == GLOBAL else ANY_LENGTH


cdef inline int last_nearness(const AllPairs* job, Sink sink) noexcept nogil:
    return FAR_LENGTH if first_nearness(job, sink) == OWN_LENGTH else ANY_LENGTH


cdef inline bint has_nearness(int nearness, Py_ssize_t length, Lengths targets) noexcept nogil:
    cdef Py_ssize_t apart = max(targets.shortest - length, length - targets.longest, 0)
    return nearness == ANY_LENGTH or nearness == (
        OWN_LENGTH if apart == 0 else NEAR_LENGTH if apart <= 1 + length // NEAR_SHARE else FAR_LENGTH)


cdef inline bint has_ceilings(const AllPairs* job) noexcept nogil:
    return is_within(job.model.traits, SIDED_SCORES | SWAPS)


cdef inline int64_t score_ceiling(const AllPairs* job, Py_ssize_t query_length, Lengths targets) noexcept nogil:
    """The most that a target of these lengths can score, if the job `has_ceilings`."""
    cdef const Model* model = job.model
    cdef Py_ssize_t m = query_length
    cdef Py_ssize_t n = min(max(query_length, targets.shortest), targets.longest)
    if not job.query_is_a:
        m, n = n, m
    cdef int64_t most = max(model.top_score, 0) * min(m, n)
    if m > n and not job.mode & (A_START | A_END):
        return most - opening_of(model, DELETION, m - n) - (m - n) * model.gaps.least_deletion
    if n > m and not job.mode & (B_START | B_END):
        return most - opening_of(model, INSERTION, n - m) - (n - m) * model.gaps.least_insertion
    return most


cdef inline bint is_within_reach(const AllPairs* job, Sink sink, Py_ssize_t query, Lengths targets) noexcept nogil:
    return score_ceiling(job, length_of(&job.queries, query), targets) >= sink.floor_of(query, targets, 0)


cdef inline int report(const AllPairs* job, Sink sink, Py_ssize_t query, Py_ssize_t target,
                       int64_t score) except -1 nogil:
    return 0 if job.upper and target <= query else sink.put(query, target, score)


cdef inline int64_t score_one(const AllPairs* job, Py_ssize_t query, Py_ssize_t target,
                              int64_t floor) except? RAISED nogil:
    if job.query_is_a:
        return solve_members(job.work, job.model, job.mode, floor, &job.queries, query, &job.targets, target)
    return solve_members(job.work, job.model, job.mode, floor, &job.targets, target, &job.queries, query)


cdef inline int compare_one(const AllPairs* job, Sink sink, Py_ssize_t query, Py_ssize_t target) except -1 nogil:
    cdef Lengths length = Lengths(length_of(&job.targets, target), length_of(&job.targets, target))
    if job.upper and target <= query or not sink.wants(query, target):
        return 0
    cdef int64_t floor = sink.floor_of(query, length, target)
    if has_ceilings(job) and score_ceiling(job, length_of(&job.queries, query), length) < floor:
        return sink.put(query, target, floor - 1)
    return sink.put(query, target, score_one(job, query, target, floor))


cdef inline int compare_one_by_one(const AllPairs* job, Sink sink, const int64_t* order,
                                   Py_ssize_t count) except -1 nogil:
    """Take equally long targets together, which a sparse sink may not want at all."""
    cdef Py_ssize_t query, target, length, size
    while count:
        length = target_length(job, order, 0)
        size = count_up_to(&job.targets, order, count, length)
        for query in job.query_indices[:job.query_count]:
            if sink.is_dense or not has_ceilings(job) or is_within_reach(job, sink, query, Lengths(length, length)):
                for target in order[:size]:
                    compare_one(job, sink, query, target)
                spend(job.work, size)
        spend(job.work, job.query_count)
        order += size
        count -= size
    return 0


cdef inline AllPairs all_pairs_of(Work* work, Packed queries, Packed targets, Tables tables, int mode, bint query_is_a,
                                  query_indices, order):
    return AllPairs(
        work, &tables.model, tables.scale is not None, mode, query_is_a, upper=False, queries=queries.sequences,
        targets=targets.sequences, query_indices=indices_in(query_indices), query_count=len(query_indices),
        order=indices_in(order), target_count=len(order), longest_target=targets.longest, sink=NULL, cache=NULL,
        first_target=-1)


cdef inline bint solve_one_by_one(Job* planned) except -1 nogil:
    cdef const AllPairs* job = <AllPairs*>planned.batch
    compare_one_by_one(job, <Sink>job.sink, job.order, job.target_count)
    return True
