"""Every query against every target."""

from libc.stdint cimport INT32_MAX, int16_t, int64_t, uint8_t
from libc.stdlib cimport llabs
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR, divide_up, round_up
from editgraph._kernels.base.model cimport NO_SCORE, Model, Tables, code_t, score_of_edits
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, LOCAL, Pair, begin_pair, load_pair
from editgraph._kernels.base.sequences cimport Packed, Sequences, length_of, start_of
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_COLUMNS, BATCH_INDEX, BATCH_ROWS, BATCH_SCRATCH, BATCH_SPARE, BATCH_SYMBOLS, Stop, Work,
    Workspace, borrow, give_back, reserve, spend,
)
from editgraph._kernels.many.lane_model cimport GROUPS_AFTER_FAILURE, fit_lanes, is_exact, lane_at, shift_of
from editgraph._kernels.many.sinks cimport Best, Dense, Sink
from editgraph._kernels.pair.solve cimport counts_edits, lane_cycles, pair_cycles, solve
from editgraph._kernels.vector.backend cimport Backend, backend_of
from editgraph._kernels.vector.lanes cimport LaneJob, LaneScores, lane_scratch_vectors
from editgraph._kernels.vector.transpose cimport BLOCK, PAD
from editgraph._kernels.vector.words cimport MOST_WORDS, Edits, Panel

ctypedef struct Cross:
    Work* work
    const Model* model
    int mode
    bint query_is_a
    bint in_bytes  # both sides' codes are bytes that the lane kernels can take
    bint upper  # only targets of a higher index than the query
    Sequences queries
    Sequences targets
    const int64_t* query_indices
    Py_ssize_t query_count
    const int64_t* order  # target indices, shortest first
    Py_ssize_t target_count
    Py_ssize_t first_target  # `order` holds exactly the indices from here on; or -1


cdef inline Py_ssize_t target_length(const Cross* cross, const int64_t* order, Py_ssize_t at) noexcept nogil:
    return length_of(&cross.targets, order[at])


cdef inline Py_ssize_t count_up_to(const Cross* cross, Py_ssize_t length) noexcept nogil:
    """How many targets are no longer than this."""
    cdef Py_ssize_t low = 0
    cdef Py_ssize_t high = cross.target_count
    cdef Py_ssize_t middle
    while low < high:
        middle = (low + high) // 2
        if target_length(cross, cross.order, middle) <= length:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline int64_t score_ceiling(const Cross* cross, Py_ssize_t query_length, Py_ssize_t shortest,
                                  Py_ssize_t longest) noexcept nogil:
    """The most that a target within these lengths can score, under whole numbers."""
    cdef const Model* model = cross.model
    cdef Py_ssize_t m = query_length
    cdef Py_ssize_t n = min(max(query_length, shortest), longest)
    if not cross.query_is_a:
        m, n = n, m
    cdef int64_t most = max(model.top_score, 0) * min(m, n)
    if m > n and not cross.mode & (A_START | A_END):
        return most - model.gap_open - (m - n) * model.least_deletion
    if n > m and not cross.mode & (B_START | B_END):
        return most - model.gap_open - (n - m) * model.least_insertion
    return most


cdef inline int report(const Cross* cross, Sink sink, Py_ssize_t query, Py_ssize_t target,
                       int64_t score) except -1 nogil:
    return 0 if cross.upper and target <= query else sink.put(query, target, score)


cdef inline int compare_one(const Cross* cross, Sink sink, Py_ssize_t query, Py_ssize_t target) except -1 nogil:
    cdef Py_ssize_t length = length_of(&cross.targets, target)
    cdef Pair pair
    cdef Result result
    if cross.upper and target <= query:
        return 0
    begin_pair(&pair, cross.model, cross.mode, sink.floor_of(query))
    if not cross.model.floating and score_ceiling(
            cross, length_of(&cross.queries, query), length, length) < pair.floor:
        return sink.put(query, target, pair.floor - 1)
    if cross.query_is_a:
        load_pair(cross.work, &pair, &cross.queries, query, &cross.targets, target)
    else:
        load_pair(cross.work, &pair, &cross.targets, target, &cross.queries, query)
    solve(cross.work, &pair, &result, False)
    return sink.put(query, target, result.score)


include "edit_lanes.pxi"
include "score_lanes.pxi"


cdef int compare_all(const Cross* cross, Sink sink) except -1 nogil:
    if cross.in_bytes and counts_edits(cross.model, cross.mode):
        return compare_words(cross, sink)
    return compare_scores(cross, sink)


cdef inline code_t code_at(const Sequences* sequences, Py_ssize_t at) noexcept nogil:
    return sequences.data[at] if sequences.width == 1 else (<const code_t*>sequences.data)[at]


cdef int compare_narrowed(const Cross* wide, Sink sink) except -1 nogil:
    """Serve a large alphabet a few queries at a time: to them, all the symbols that they lack are alike."""
    cdef Cross cross = wide[0]
    cdef const Sequences* queries = &wide.queries
    cdef const Sequences* targets = &wide.targets
    cdef Py_ssize_t taken = 0
    cdef Py_ssize_t done = 0
    cdef Py_ssize_t alphabet = max(queries.alphabet, targets.alphabet)
    cdef Py_ssize_t at, index
    cdef Py_ssize_t query_total = queries.offsets[queries.count]
    cdef Py_ssize_t target_total = targets.offsets[targets.count]
    cdef uint8_t* narrow = <uint8_t*>reserve(wide.work, BATCH_SYMBOLS, alphabet)
    cdef uint8_t* data = <uint8_t*>reserve(wide.work, BATCH_SPARE, query_total + target_total + WIDEST_VECTOR)
    cdef code_t absent = wide.model.listed
    cdef code_t code, used
    while done < wide.query_count:
        cross.in_bytes = True
        cross.queries = Sequences(data, queries.offsets, 1, queries.count, PAD)
        cross.targets = Sequences(data + query_total, targets.offsets, 1, targets.count, PAD)
        memset(narrow, absent, alphabet)
        for at in range(min(absent, alphabet)):
            narrow[at] = at
        used = absent + 1
        for taken in range(wide.query_count - done + 1):
            if done + taken == wide.query_count:
                break
            index = wide.query_indices[done + taken]
            for at in range(queries.offsets[index], queries.offsets[index + 1]):
                code = code_at(queries, at)
                if narrow[code] == absent and used < PAD:
                    narrow[code], used = used, used + 1
                data[at] = narrow[code]
            if used == PAD:
                break
        if taken == 0:
            cross.in_bytes = False
            cross.queries = wide.queries
            cross.targets = wide.targets
            taken = 1
        for index in range(wide.target_count if cross.in_bytes else 0):
            for at in range(targets.offsets[wide.order[index]], targets.offsets[wide.order[index] + 1]):
                data[query_total + at] = narrow[code_at(targets, at)]
        cross.query_indices = wide.query_indices + done
        cross.query_count = taken
        compare_all(&cross, sink)
        done += taken
    return 0


def compare(Packed queries not None, Packed targets not None, Tables tables not None, int mode, Sink sink not None,
            const int64_t[::1] query_indices, const int64_t[::1] order, *, bint query_is_a, bint upper=False,
            Py_ssize_t first_target=-1, Stop stop=None):
    """Put into `sink` the scores of the given queries with the targets in `order`, which lists shortest first
    and, within a length, by index.

    Set `first_target` if the targets are exactly the indices from there on.
    """
    if len(query_indices) == 0 or len(order) == 0:
        return
    tables.check_size(queries.longest + targets.longest)
    cdef Workspace workspace = borrow(stop)
    cdef Cross cross = Cross(
        &workspace.work, &tables.model, mode, query_is_a, False, upper, queries.sequences, targets.sequences,
        &query_indices[0], len(query_indices), &order[0], len(order), first_target)
    cdef bint has_lanes = not (workspace.work.settings.reference_only or tables.model.floating
                               or tables.model.listed > 62)
    cross.in_bytes = has_lanes and cross.queries.width == cross.targets.width == 1 and (
        not mode & LOCAL or max(cross.queries.alphabet, cross.targets.alphabet) <= PAD)
    with nogil:
        if has_lanes and not cross.in_bytes:
            compare_narrowed(&cross, sink)
        else:
            compare_all(&cross, sink)
    give_back(workspace)


def prefers_rows(Tables tables not None, int mode):
    """Whether a dense result is filled fastest along its rows, whatever its shape."""
    return counts_edits(&tables.model, mode)
