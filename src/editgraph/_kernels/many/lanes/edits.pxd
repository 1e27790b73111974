# Unit edits of all pairs, with a target in each lane and a bit for each of its symbols.
#
# Targets of about one length are laid out side by side as a *panel* (panels.pyx), of which one vector is a *block*.
# Each query then steps through a panel's blocks a symbol at a time (vector/many_pairs/words.pxi), which gives its
# *count* of edits to every lane. A *run* is as many targets as are laid out at once, so that they stay in the cache.
#
# A dense result takes runs of adjacent indices. Each is sorted by length, and `places` leads from the lanes back to the
# order of the result's row.
#
# A sparse result wants only the counts below a *cap*, which comes from the sink's floor, and skips a panel whose
# lengths rule that out. Under a limit the floor rises as the sink fills. So the panels are gone over three times, by
# their *nearness*: first those of the query's own length, then those near it, and the far ones last.

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport (
    CACHE_LINE, WIDEST_VECTOR, WORD_BITS, divide_up, eg_prefetch, low_bits,
)
from editgraph._kernels.base.model cimport CLASSES, UNIT_EDITS, edits_within, score_of_edits
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport FREE_ENDS, GLOBAL, Pair
from editgraph._kernels.base.sequences cimport Lengths, code_at, length_of, sort_by_length
from editgraph._kernels.base.settings cimport BY_EDIT_LANES, BY_NEAR_MATCHES
from editgraph._kernels.base.tuning cimport BIT_CELL_CYCLES, BLOCK_GROWTH, MOST_SYMBOLS_IN_CACHE, STREAMED_RUNS
from editgraph._kernels.base.work cimport BATCH_INDEX, BATCH_ROWS, CELL_EFFORT, STEP_EFFORT, is_on, reserve, spend
from editgraph._kernels.many.comparison cimport (
    AllPairs, compare_one, compare_one_by_one, count_up_to, first_nearness, has_nearness, is_within_reach,
    last_nearness, report, score_ceiling, target_length,
)
from editgraph._kernels.many.lanes.panels cimport (
    LONGEST_IN_PANELS, PANEL_LANES, Panels, TargetPanel, entry_for, lengths_of, masks_for,
)
from editgraph._kernels.many.sinks cimport Dense, Sink
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.words cimport BLOCKS_AT_ONCE, TEXT_END, Edits, fits_edit_lanes, free_ends_of

cdef enum:
    LONGEST_AGAINST_PANELS = 1 << 18  # a query; each of its symbols takes a pointer
    MOST_IN_A_RUN = 4096
    MOST_CACHED_SYMBOLS = 1 << 24  # panels take about ten bytes for each
    BEYOND_FLOOR = 0x7fffffff  # in place of a count


cdef inline Py_ssize_t longest_laid_out(const AllPairs* job) noexcept nogil:
    """In a large alphabet, a panel's memory grows with the square of the length."""
    return LONGEST_IN_PANELS if job.targets.width == 1 else LONGEST_IN_PANELS // 2


cdef inline int64_t score_of_count(const AllPairs* job, Py_ssize_t query_length, Py_ssize_t length,
                                   int64_t edits) noexcept nogil:
    if job.mode != GLOBAL:
        return -edits * job.model.gaps.deletion[0]
    if job.query_is_a:
        return score_of_edits(job.model, query_length, length, edits)
    return score_of_edits(job.model, length, query_length, edits)


cdef inline int cap_for(const AllPairs* job, Py_ssize_t query_length, Lengths targets, int64_t floor) noexcept nogil:
    """One more than the most edits with which one of these targets can reach the floor."""
    cdef int64_t unedited = max(score_of_count(job, query_length, targets.shortest, 0),
                                score_of_count(job, query_length, targets.longest, 0))
    return min(edits_within(job.model, unedited, floor), INT32_MAX - 1) + 1


cdef inline int face_panel(const AllPairs* job, const TargetPanel* targets, Py_ssize_t query,
                           Edits* edits) except -1 nogil:
    """Describe a query as the kernel wants it for this panel."""
    cdef Py_ssize_t start = job.queries.offsets[query]
    cdef Py_ssize_t length = length_of(&job.queries, query)
    cdef Py_ssize_t at
    edits.edits = job.model.edits
    edits.free_ends = free_ends_of(job.mode, job.query_is_a)
    if edits.free_ends == TEXT_END:
        length = min(length, 2 * targets.panel.longest)  # a longer prefix is further off than the empty one
    cdef const char** masks = <const char**>reserve(job.work, BATCH_ROWS, length * sizeof(char*))
    for at in range(length):
        masks[at] = masks_for(targets, code_at(&job.queries, start + at))
    edits.masks = masks
    edits.length = length
    edits.blocks = low_bits(targets.panel.blocks)
    return spend(job.work, STEP_EFFORT * (length + 1) * targets.panel.words * targets.panel.blocks)


cdef inline void fetch_rows(const AllPairs* job, const TargetPanel* targets, Py_ssize_t query) noexcept nogil:
    """Ask for all of a query's rows at once. The kernel would wait for each, as there are too many for the CPU."""
    cdef uint64_t fetched = 0
    cdef Py_ssize_t at, row, line
    for at in range(job.queries.offsets[query], job.queries.offsets[query + 1]):
        row = entry_for(targets, code_at(&job.queries, at)).row
        for line in range(0 if fetched >> row % WORD_BITS & 1 else divide_up(targets.row_bytes, CACHE_LINE)):
            eg_prefetch(targets.masks + row * targets.row_bytes + line * CACHE_LINE)
        fetched |= 1ULL << row % WORD_BITS


cdef inline int offer_panel(const AllPairs* job, Sink sink, const TargetPanel* targets, Py_ssize_t query,
                            int* expected) except -1 nogil:
    """Report those of a panel that reach the query's floor."""
    cdef Py_ssize_t length = length_of(&job.queries, query)
    cdef int64_t floor = sink.floor_of(query, lengths_of(targets), targets.least_target)
    cdef int[PANEL_LANES] counts, lanes
    cdef bint is_even = targets.panel.shortest == targets.panel.longest  # which spares a cache miss for each
    cdef Py_ssize_t at, target, n
    cdef Edits edits
    if score_ceiling(job, length, lengths_of(targets)) < floor:
        return 0
    if job.query_count == 1 and job.targets.offsets[job.targets.count] > MOST_SYMBOLS_IN_CACHE:
        fetch_rows(job, targets, query)
    face_panel(job, targets, query, &edits)
    edits.counts = counts
    edits.lanes = lanes
    edits.expected = expected[0]
    edits.screens = is_on(job.work, BY_NEAR_MATCHES)
    edits.cap = cap_for(job, length, lengths_of(targets), floor)
    cdef Py_ssize_t done = 0
    # If every lane would pass, a few blocks go first and set a floor, and then ever more.
    cdef Py_ssize_t stop = (BLOCKS_AT_ONCE if sink.has_limit and edits.cap > length + targets.panel.longest
                            else targets.panel.blocks)
    while True:
        edits.blocks = low_bits(min(stop, targets.panel.blocks)) & ~low_bits(done)
        edits.found = 0
        backend_of(job.work).count_edits(&targets.panel, &edits)
        for at in range(edits.found):
            eg_prefetch(targets.targets + lanes[at])
        for at in range(edits.found):
            if lanes[at] < targets.count:
                target = targets.targets[lanes[at]]
                n = targets.panel.longest if is_even else length_of(&job.targets, target)
                report(job, sink, query, target, score_of_count(job, length, n, counts[at]))
        done, stop = stop, BLOCK_GROWTH * stop
        if done >= targets.panel.blocks:
            break
        # Targets of one length are in the order of their indices.
        target = (targets.targets[done * backend_of(job.work).vector_bytes // targets.panel.width] if is_even
                  else targets.least_target)
        edits.cap = cap_for(job, length, lengths_of(targets), sink.floor_of(query, lengths_of(targets), target))
    expected[0] = edits.expected
    return 0


cdef inline int offer_panels(const AllPairs* job, Sink sink, Panels panels) except -1 nogil:
    cdef const TargetPanel* targets
    cdef Py_ssize_t panel, at, query, length
    cdef int nearness
    cdef int expected = 0
    for nearness in range(first_nearness(job, sink), last_nearness(job, sink) + 1):
        for panel in range(panels.count):
            targets = &panels.panels[panel]
            for at in range(job.query_count):
                query = job.query_indices[at]
                length = length_of(&job.queries, query)
                if length <= LONGEST_AGAINST_PANELS and has_nearness(nearness, length, lengths_of(targets)):
                    offer_panel(job, sink, targets, query, &expected)
            spend(job.work, CELL_EFFORT * job.query_count)
    return 0


cdef inline bint any_may_reach(const AllPairs* job, Sink sink, Lengths targets) noexcept nogil:
    cdef Py_ssize_t query
    for query in job.query_indices[:job.query_count]:
        if is_within_reach(job, sink, query, targets):
            return True
    return False


cdef inline Py_ssize_t run_size(const AllPairs* job, Py_ssize_t first, Py_ssize_t step, Py_ssize_t most) noexcept nogil:
    """How many targets make a run, going up or down the order from `first`."""
    cdef Py_ssize_t room = min(job.query_count, STREAMED_RUNS) * job.work.settings.panel_symbols
    cdef Py_ssize_t size = min(most, divide_up(room, target_length(job, job.order, first) + 1))
    while size > 1 and (size - 1) * target_length(job, job.order, first + step * (size - 1)) > 2 * room:
        size //= 2  # since they get longer on the way up
    return size


cdef inline int offer_in_runs(const AllPairs* job, Sink sink, Panels panels, Py_ssize_t count) except -1 nogil:
    """Lay out a run at a time, outwards from a middling query's length. Floors rise early, and far runs are spared."""
    cdef Py_ssize_t middle = length_of(&job.queries, job.query_indices[job.query_count // 2])
    cdef Py_ssize_t low = count_up_to(&job.targets, job.order, count, middle - 1)
    cdef Py_ssize_t high = low  # those from `low` up to here are done
    cdef Py_ssize_t start, size
    while low > 0 or high < count:
        if high == count or low > 0 and (middle - target_length(job, job.order, low - 1)
                                         < target_length(job, job.order, high) - middle):
            size = run_size(job, low - 1, -1, low)
            start = low = low - size
        else:
            size = run_size(job, high, 1, count - high)
            start, high = high, high + size
        if any_may_reach(job, sink, Lengths(target_length(job, job.order, start),
                                            target_length(job, job.order, start + size - 1))):
            panels.build(job, job.order + start, size)
            offer_panels(job, sink, panels)
        spend(job.work, job.query_count)
    return 0


cdef inline int count_row(const AllPairs* job, Dense sink, Panels panels, Py_ssize_t query, Edits* edits,
                          int* counts, const char* row) except -1 nogil:
    """Count a query's edits to every lane. A panel's spare lanes are overwritten by the next one's.

    Meanwhile the `row` of the result is fetched into the cache, a panel's share at a time.
    """
    cdef const TargetPanel* targets
    cdef Py_ssize_t length = length_of(&job.queries, query)
    cdef Py_ssize_t panel, lane
    for panel in range(panels.count):
        targets = &panels.panels[panel]
        if score_ceiling(job, length, lengths_of(targets)) < sink.floor:
            for lane in range(targets.count):
                counts[lane] = BEYOND_FLOOR
        else:
            face_panel(job, targets, query, edits)
            edits.counts = counts
            edits.cap = cap_for(job, length, lengths_of(targets), sink.floor)
            backend_of(job.work).count_edits(&targets.panel, edits)
        counts += targets.count
        for lane in range(divide_up(targets.count * sink.item_size, CACHE_LINE)):
            eg_prefetch(row + lane * CACHE_LINE)
        row += targets.count * sink.item_size
    return 0


cdef inline int write_run(const AllPairs* job, Dense sink, Panels panels, Py_ssize_t first,
                          Py_ssize_t count) except -1 nogil:
    """Write the results for the targets from `first` on. Those too long for a panel are left for later."""
    cdef int64_t* order = <int64_t*>reserve(
        job.work, BATCH_INDEX, count * sizeof(int64_t) + (2 * count + WIDEST_VECTOR) * sizeof(int))
    cdef int* places = <int*>(order + count)
    cdef int* counts = places + count
    cdef Py_ssize_t which, at, query, length, skipped
    cdef int cap
    cdef Edits edits
    edits.lanes, edits.expected = NULL, 0
    sort_by_length(&job.targets, first, count, order)
    cdef Py_ssize_t laid_out = count_up_to(&job.targets, order, count, longest_laid_out(job))
    panels.build(job, order, laid_out)
    for at in range(count):
        places[order[at] - first] = at
    for which in range(job.query_count if laid_out else 0):
        query = job.query_indices[which]
        length = length_of(&job.queries, query)
        skipped = max(0, query + 1 - first) if job.upper else 0
        if skipped >= count or length > LONGEST_AGAINST_PANELS:
            continue
        count_row(job, sink, panels, query, &edits, counts, sink.address(query, first + skipped))
        cap = sink.plain_cap(length + target_length(job, order, laid_out - 1))
        if cap:
            memset(counts + laid_out, 0, (count - laid_out) * sizeof(int))
            sink.put_edits(query, first + skipped, counts, places + skipped, count - skipped, cap)
            continue
        for at in range(laid_out):
            report(job, sink, query, order[at], sink.floor - 1 if counts[at] == BEYOND_FLOOR
                   else score_of_count(job, length, target_length(job, order, at), counts[at]))
    return 0


cdef inline int write_in_runs(const AllPairs* job, Dense sink, Panels panels) except -1 nogil:
    cdef const int64_t* offsets = job.targets.offsets
    cdef Py_ssize_t start = job.first_target
    cdef Py_ssize_t end = start + job.target_count
    cdef Py_ssize_t stop
    while start < end:
        stop = start + 1
        while stop < min(end, start + MOST_IN_A_RUN) and (
                offsets[stop] - offsets[start] < job.work.settings.panel_symbols or (stop - start) % WIDEST_VECTOR):
            stop += 1
        write_run(job, sink, panels, start, stop - start)
        start = stop
    return 0


cdef inline bint is_worth_caching(const AllPairs* job, dict cache) except -1:
    """Not before a second query, since many a collection is searched only once."""
    cdef bint was_asked = cache.get("asked", False)
    cache["asked"] = True
    return (was_asked or job.query_count > 1) and job.targets.offsets[job.targets.count] <= MOST_CACHED_SYMBOLS


cdef inline Panels cached_panels(const AllPairs* job, Sink sink, dict cache, Py_ssize_t count):
    """Only ambiguity codes make panels depend on the model."""
    cdef object key = (job.work.settings.narrowest_lane, backend_of(job.work).vector_bytes,
                       (sink.tables, job.query_is_a) if job.model.listed else None)
    cdef object kept = cache.get(Panels)
    if kept is not None and kept[0] == key:
        return kept[1]
    cdef Panels panels = Panels()
    panels.keeps_alive = PyBytes_FromStringAndSize(<const char*>job.order, count * sizeof(int64_t))
    cdef const int64_t* order = <const int64_t*>PyBytes_AS_STRING(panels.keeps_alive)
    with nogil:
        panels.build(job, order, count)
    cache[Panels] = key, panels
    return panels


cdef inline bint solve_in_edit_lanes(Job* planned) except -1 with gil:
    cdef const AllPairs* job = <AllPairs*>planned.batch
    cdef Sink sink = <Sink>job.sink
    cdef dict cache = <dict>job.cache
    cdef Py_ssize_t laid_out = count_up_to(&job.targets, job.order, job.target_count, longest_laid_out(job))
    cdef bint is_cached = cache is not None and not sink.is_dense and is_worth_caching(job, cache)
    cdef Panels panels = cached_panels(job, sink, cache, laid_out) if is_cached else Panels()
    cdef Py_ssize_t which, at
    with nogil:
        if sink.is_dense:
            write_in_runs(job, <Dense>sink, panels)
        elif is_cached:
            offer_panels(job, sink, panels)
        else:
            offer_in_runs(job, sink, panels, laid_out)
        for which in range(job.query_count):
            if length_of(&job.queries, job.query_indices[which]) > LONGEST_AGAINST_PANELS:
                for at in range(laid_out):
                    compare_one(job, sink, job.query_indices[which], job.order[at])
        compare_one_by_one(job, sink, job.order + laid_out, job.target_count - laid_out)
    return True


cdef inline double edit_lane_cycles(const Job* job) except -1 nogil:
    cdef const Pair* pair = job.pair
    cdef const AllPairs* pairs = <AllPairs*>job.batch
    if not fits_edit_lanes(pair.model, pair.mode, pairs.query_is_a):
        return DECLINED
    return BIT_CELL_CYCLES * <double>pair.m * pair.n / backend_of(job.work).vector_bytes


cdef inline Kernel edit_lane_kernel() noexcept:
    return Kernel(BY_EDIT_LANES, knows=UNIT_EDITS | CLASSES | FREE_ENDS, is_gamble=False, set_up=0,
                  cost=edit_lane_cycles, run=solve_in_edit_lanes)
