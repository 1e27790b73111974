"""Every query against every target. Each included file drives one of the kernels of choose.pxd."""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.math cimport INFINITY
from libc.stdint cimport (
    INT16_MAX, INT32_MAX, INT32_MIN, UINT16_MAX, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t,
)
from libc.stdlib cimport free, llabs
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport (
    BYTE_VALUES, CACHE_LINE, EDITGRAPH_CHECKED, HASH_FACTOR, LOOKUP_BYTES, WIDEST_VECTOR, WORD_BITS, divide_up,
    eg_highest_bit, eg_lowest_bit, eg_popcount, eg_prefetch, eg_unlikely, hash_bytes, low_bits, round_up,
)
from editgraph._kernels.base.model cimport (
    NO_SCORE, Model, Tables, class_of, code_t, edits_within, entry_of, number_of, opening_of, real_key, score_entry,
    score_of_edits, scores_against,
)
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, GLOBAL, NO_FLOOR, ends_anywhere
from editgraph._kernels.base.sequences cimport Lengths, Packed, Sequences, code_at, length_of, sort_by_length, start_of
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_COLUMNS, BATCH_INDEX, BATCH_ROWS, BATCH_SCRATCH, BATCH_SPARE, BATCH_SYMBOLS, Stop, Work,
    Workspace, allocate, borrow, give_back, reserve, spend,
)
from editgraph._kernels.many.choose cimport (
    EDIT_LANES, GAIN_LANES, INDEX, MOST_LANE_CLASSES, SCORE_LANES, bound_beats_lanes, fits_edit_lanes, free_ends_of,
    kernel_for_all_pairs, lane_cycles, pair_cycles,
)
from editgraph._kernels.many.lane_model cimport fit_lanes, lane_score, lanes_hold, settle
from editgraph._kernels.many.retry cimport LaneDriver
from editgraph._kernels.many.sinks cimport Dense, Sink
from editgraph._kernels.pair.solve cimport solve_members
from editgraph._kernels.vector.backend cimport Backend, backend_of
from editgraph._kernels.vector.many_pairs.gains cimport (
    GAIN_ROWS, GAIN_SLOTS, GAIN_VECTORS, MOST_GAIN_LANES, GainJob, GainLookup, GainRow,
)
from editgraph._kernels.vector.many_pairs.lanes cimport (
    COLUMNS_A_PASS, KEEP_LAST_COLUMN, KEEP_LAST_PASS, LaneJob, LaneScores, lane_scratch_vectors,
)
from editgraph._kernels.vector.many_pairs.words cimport (
    BLOCKS_AT_ONCE, LENGTH_ROWS, MOST_BLOCKS, MOST_WORDS, TEXT_END, Edits, Panel, lane_matches, mark_length,
    shape_panel,
)
from editgraph._kernels.vector.transpose cimport BLOCK, PAD, UNPADDED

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
    Py_ssize_t first_target  # `order` holds exactly the indices from here on; or -1

cdef enum:  # how near a query's length is to those of some targets
    OWN_LENGTH
    NEAR_LENGTH
    FAR_LENGTH
    ANY_LENGTH

cdef enum:
    NEAR_SHARE = 8  # lengths are near if they differ by about one in so many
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


cdef inline int64_t score_ceiling(const AllPairs* job, Py_ssize_t query_length, Lengths targets) noexcept nogil:
    """The most that a target of these lengths can score, under whole numbers."""
    cdef const Model* model = job.model
    cdef Py_ssize_t m = query_length
    cdef Py_ssize_t n = min(max(query_length, targets.shortest), targets.longest)
    if not job.query_is_a:
        m, n = n, m
    cdef int64_t most = max(model.top_score, 0) * min(m, n)
    if m > n and not job.mode & (A_START | A_END):
        return most - opening_of(model, m - n) - (m - n) * model.least_deletion
    if n > m and not job.mode & (B_START | B_END):
        return most - opening_of(model, n - m) - (n - m) * model.least_insertion
    return most


cdef inline bint is_within_reach(const AllPairs* job, Sink sink, Py_ssize_t query, Lengths targets) noexcept nogil:
    return score_ceiling(job, length_of(&job.queries, query), targets) >= sink.floor_of(query, targets, 0)


cdef inline int report(const AllPairs* job, Sink sink, Py_ssize_t query, Py_ssize_t target,
                       int64_t score) except -1 nogil:
    return 0 if job.upper and target <= query else sink.put(query, target, score)


cdef inline int64_t score_one(const AllPairs* job, Py_ssize_t query, Py_ssize_t target,
                              int64_t floor) except? -1 nogil:
    if job.query_is_a:
        return solve_members(job.work, job.model, job.mode, floor, &job.queries, query, &job.targets, target)
    return solve_members(job.work, job.model, job.mode, floor, &job.targets, target, &job.queries, query)


cdef int compare_one(const AllPairs* job, Sink sink, Py_ssize_t query, Py_ssize_t target) except -1 nogil:
    cdef Lengths length = Lengths(length_of(&job.targets, target), length_of(&job.targets, target))
    if job.upper and target <= query or not sink.wants(query, target):
        return 0
    cdef int64_t floor = sink.floor_of(query, length, target)
    if not job.model.floating and score_ceiling(job, length_of(&job.queries, query), length) < floor:
        return sink.put(query, target, floor - 1)
    return sink.put(query, target, score_one(job, query, target, floor))


cdef int compare_one_by_one(const AllPairs* job, Sink sink, const int64_t* order, Py_ssize_t count) except -1 nogil:
    """Take equally long targets together, which a sparse sink may not want at all."""
    cdef Py_ssize_t query, target, length, size
    while count:
        length = target_length(job, order, 0)
        size = count_up_to(&job.targets, order, count, length)
        for query in job.query_indices[:job.query_count]:
            if sink.is_dense or job.model.floating or is_within_reach(job, sink, query, Lengths(length, length)):
                for target in order[:size]:
                    compare_one(job, sink, query, target)
                spend(job.work, size)
        spend(job.work, job.query_count)
        order += size
        count -= size
    return 0


include "lanes/panels.pxi"
include "lanes/edits.pxi"
include "lanes/overhangs.pxi"
include "lanes/gain_blocks.pxi"
include "lanes/gains.pxi"
include "lanes/scores.pxi"
include "index/segments.pxi"
include "index/buckets.pxi"
include "index/join.pxi"


cdef AllPairs describe(Workspace workspace, Packed queries, Packed targets, Tables tables, int mode, bint query_is_a,
                       const int64_t[::1] query_indices, const int64_t[::1] order):
    return AllPairs(&workspace.work, &tables.model, tables.scale is not None, mode, query_is_a, False,
                    queries.sequences, targets.sequences, &query_indices[0], len(query_indices), &order[0], len(order),
                    -1)


def choose_kernel(Packed queries not None, Packed targets not None, Tables tables not None, int mode,
                  Sink sink not None, const int64_t[::1] query_indices, const int64_t[::1] order, bint query_is_a):
    """Return the kernel for these queries and targets, of which there must be some."""
    cdef Workspace workspace = borrow(None)
    cdef AllPairs job = describe(workspace, queries, targets, tables, mode, query_is_a, query_indices, order)
    cdef Gains gains
    cdef Py_ssize_t mean_length = targets.total // len(targets)
    cdef bint has_tight_bound = job.queries.width == job.targets.width and bound_beats_lanes(
        job.work, job.model, mode, sink.floor, mean_length)
    cdef int kernel = kernel_for_all_pairs(job.work, job.model, mode, query_is_a, mean_length, has_tight_bound,
                                           fit_gains(&gains, &job, sink, targets.longest), index_pays(&job, sink))
    give_back(workspace)
    return kernel


def compare(Packed queries not None, Packed targets not None, Tables tables not None, int mode, Sink sink not None,
            const int64_t[::1] query_indices, const int64_t[::1] order, *, int kernel, bint query_is_a,
            bint upper=False, Py_ssize_t first_target=-1, dict cache=None, Stop stop=None):
    """Put into `sink` the scores of the given queries with the targets in `order`, as `AllPairs` describes them.

    The index wants the queries shortest first too, and with `upper` a symmetric model, as it may turn a pair round.
    Edit lanes want `first_target` for a dense sink. What they lay out for `order` is kept in `cache`, if given.
    """
    if len(query_indices) == 0 or len(order) == 0:
        return
    tables.check_size(queries.longest + targets.longest)
    cdef Workspace workspace = borrow(stop)
    cdef AllPairs job = describe(workspace, queries, targets, tables, mode, query_is_a, query_indices, order)
    job.upper = upper
    job.first_target = first_target
    if kernel == EDIT_LANES:
        compare_edits(&job, sink, cache)
    elif kernel == GAIN_LANES:
        with nogil:
            compare_gains(&job, sink, targets.longest)
    elif kernel == SCORE_LANES:
        compare_scores(&job, sink)
    elif kernel == INDEX:
        compare_by_index(&job, sink)
    else:
        with nogil:
            compare_one_by_one(&job, sink, job.order, job.target_count)
    give_back(workspace)


def counts_in_lanes(Tables tables not None, int mode):
    """Whether the edit lanes can hold the b's. They are fastest so, and write along the rows of a result."""
    return fits_edit_lanes(&tables.model, mode, True)


EDIT_KERNEL = EDIT_LANES
INDEX_KERNEL = INDEX
