# Whole scores: one query down the rows, a target in each lane. Lanes that overflow are done again, wider.

cdef enum:
    LONGEST_IN_LANES = 1 << 16  # their transposed codes take a vector each
    MOST_LOCAL_ROWS = 1 << 14
    MOST_ANCHORED_ROWS = 1 << 11  # beyond, a pruned fill of each pair may well be faster

ctypedef struct Query:
    Py_ssize_t index
    LaneJob job
    uint8_t slot_codes[256]


cdef int load_query(const Cross* cross, Query* query) except -1 nogil:
    cdef const uint8_t* text = start_of(&cross.queries, query.index)
    cdef Py_ssize_t rows = length_of(&cross.queries, query.index)
    cdef Py_ssize_t at
    cdef int size = backend_of(cross.work).vector_bytes
    cdef uint8_t* row_slots = <uint8_t*>reserve(cross.work, BATCH_ROWS, rows)
    cdef int16_t[256] slots
    memset(slots, 0xff, sizeof(slots))
    query.job.slot_count = 0
    for at in range(rows):
        if slots[text[at]] < 0:
            slots[text[at]] = query.job.slot_count
            query.slot_codes[query.job.slot_count] = text[at]
            query.job.slot_count += 1
        row_slots[at] = slots[text[at]]
    query.job.rows = rows
    query.job.row_codes = NULL
    query.job.row_slots = row_slots
    query.job.slot_codes = query.slot_codes
    query.job.column_mask = 0 if cross.mode & LOCAL else 3
    query.job.scratch = reserve(cross.work, BATCH_SCRATCH, lane_scratch_vectors(rows) * size)
    query.job.best = reserve(cross.work, BATCH_CELLS, (1 + (query.job.column_mask + 1) * (rows + 1)) * size)
    query.job.cells = query.job.best + size
    return 0


cdef void read_ends(const Cross* cross, const LaneJob* job, Py_ssize_t j, const int* lengths, int count,
                    int64_t* best) noexcept nogil:
    """Raise each lane's `best` by the ends that column j holds for it."""
    cdef const LaneScores* scores = job.scores
    cdef int size = backend_of(cross.work).vector_bytes
    cdef int width = scores.width
    cdef int lane
    cdef const char* column = job.cells + (j & 3) * (job.rows + 1) * size
    cdef int64_t offset = j * scores.column_step - scores.start
    cdef Py_ssize_t first_row = 0 if cross.mode & (A_END if cross.query_is_a else B_END) else job.rows
    cdef Py_ssize_t i
    if cross.mode & (B_END if cross.query_is_a else A_END):
        for lane in range(count):
            if j <= lengths[lane]:
                best[lane] = max(best[lane], lane_at(column + job.rows * size, lane, width) + offset
                                 + job.rows * scores.row_step)
    for lane in range(count if lengths[0] <= j else 0):
        if j == lengths[lane]:
            for i in range(first_row, job.rows + 1):
                best[lane] = max(best[lane], lane_at(column + i * size, lane, width) + offset + i * scores.row_step)


cdef int fill_group(const Cross* cross, LaneJob* job, const int64_t* group, int count,
                    int64_t* best) except -1 nogil:
    cdef const Backend* backend = backend_of(cross.work)
    cdef int width = job.scores.width
    cdef int longest = target_length(cross, group, count - 1)
    cdef int lane
    cdef bint every_column = cross.mode & (B_END if cross.query_is_a else A_END)
    cdef (const uint8_t*)[WIDEST_VECTOR] starts
    cdef int[WIDEST_VECTOR] lengths
    cdef Py_ssize_t end = round_up(longest, 4)
    cdef Py_ssize_t step = 4 * (1 + (1 << 18) // job.rows)
    cdef Py_ssize_t j
    cdef char* columns = reserve(cross.work, BATCH_COLUMNS, round_up(longest, BLOCK) * backend.vector_bytes)
    for lane in range(backend.vector_bytes // width):
        starts[lane] = start_of(&cross.targets, group[min(lane, count - 1)])
        lengths[lane] = target_length(cross, group, min(lane, count - 1))
        best[lane] = NO_SCORE
    backend.transpose(starts, lengths, longest, width, PAD if job.scores.local else -1, columns)
    job.columns = columns
    job.first_column = 0
    job.column_count = 0
    if every_column and not job.scores.local:
        backend.fill_lanes(job)
        read_ends(cross, job, 0, lengths, count, best)
    while job.column_count < end:
        # Only the last four columns are kept, so stop wherever they hold an end.
        job.first_column = job.column_count
        job.column_count = min(end, job.column_count + step)
        if not job.scores.local:
            j = 0 if every_column else round_up(lengths[0], 4)
            job.column_count = min(job.column_count, max(j, job.first_column + 4))
        backend.fill_lanes(job)
        spend(cross.work, 2 * job.rows * (job.column_count - job.first_column))
        for j in range(job.column_count - 3, 0 if job.scores.local else job.column_count + 1):
            read_ends(cross, job, j, lengths, count, best)
    for lane in range(count if job.scores.local else 0):
        best[lane] = lane_at(job.best, lane, width)
    return 0


cdef bint lanes_pay(const Cross* cross, Py_ssize_t rows, const int64_t* group, int count) noexcept nogil:
    """Whether no number of a group's longest members would be better solved one by one."""
    cdef Py_ssize_t longest = target_length(cross, group, count - 1)
    cdef Py_ssize_t at
    cdef double alone = 0
    cdef double together = lane_cycles(cross.work, rows, longest)
    # A lane that is freed can take a shorter target.
    cdef double freed = lane_cycles(cross.work, rows, target_length(cross, group, 0)) / WIDEST_VECTOR
    if longest > LONGEST_IN_LANES:
        return False
    for at in reversed(range(count)):
        alone += pair_cycles(cross.work, cross.model, rows, target_length(cross, group, at)) - freed
        if alone + (lane_cycles(cross.work, rows, target_length(cross, group, at - 1)) if at else 0) < together:
            return False
        if alone > together:
            break
    return True


cdef Py_ssize_t try_lanes(const Cross* cross, Sink sink, Query* query, const int64_t* order, Py_ssize_t count,
                          int64_t* failed_end) except -1 nogil:
    """Score the targets in groups, longest first. Put those left to do, sorted, before `failed_end`."""
    cdef const LaneScores* scores = query.job.scores
    cdef Py_ssize_t rows = query.job.rows
    cdef Py_ssize_t failed = 0
    cdef Py_ssize_t resting = 0
    cdef Py_ssize_t start, at, target, n, failed_before
    cdef int lanes = backend_of(cross.work).vector_bytes // scores.width
    cdef int size
    cdef int64_t[WIDEST_VECTOR] best
    cdef int64_t floor
    while count:
        size = min(lanes, count)
        floor = sink.floor_of(query.index)
        failed_before = failed
        start = count - size
        if score_ceiling(cross, rows, target_length(cross, order, start),
                         target_length(cross, order, count - 1)) < floor:
            for at in range(start, count if sink.is_dense else 0):
                report(cross, sink, query.index, order[at], floor - 1)
        elif resting or not lanes_pay(cross, rows, order + start, size):
            # Without its longest member the group may be even enough.
            start = start if resting else count - 1
            resting = max(resting - 1, 0)
            for at in reversed(range(start, count)):
                failed += 1
                (failed_end - failed)[0] = order[at]
        else:
            fill_group(cross, &query.job, order + start, size, best)
            for at in reversed(range(size)):
                target = order[start + at]
                n = length_of(&cross.targets, target) if cross.query_is_a else rows
                if is_exact(scores, cross.model, best[at], n):
                    report(cross, sink, query.index, target, best[at])
                elif not scores.local and shift_of(cross.model, cross.mode) * n - scores.start < floor:
                    report(cross, sink, query.index, target, floor - 1)
                else:
                    failed += 1
                    (failed_end - failed)[0] = target
            if scores.width == 1 and 2 * (failed - failed_before) > lanes:
                resting = GROUPS_AFTER_FAILURE
        count = start
    return failed


cdef int compare_part(const Cross* cross, Sink sink, Query* query, const LaneScores* scores,
                      const int64_t* order, Py_ssize_t count, int64_t* spare_end) except -1 nogil:
    cdef Py_ssize_t at
    for at in range(2):
        if scores[at].width and query.job.rows:
            query.job.scores = &scores[at]
            count = try_lanes(cross, sink, query, order, count, spare_end)
            order = spare_end - count
    for at in range(count):
        compare_one(cross, sink, query.index, order[at])
    return 0


cdef int compare_scores(const Cross* cross, Sink sink) except -1 nogil:
    cdef LaneScores[2] scores
    cdef Query query
    cdef Py_ssize_t empty = count_up_to(cross, 0)
    cdef Py_ssize_t count = cross.target_count
    cdef Py_ssize_t at, rows, near
    cdef int64_t* spare_end = <int64_t*>reserve(cross.work, BATCH_INDEX, 8 * count) + count
    for at in range(2):
        if not (cross.in_bytes and at + 1 >= cross.work.settings.narrowest_lane
                and fit_lanes(&scores[at], cross.model, cross.mode, at + 1, cross.query_is_a)):
            scores[at].width = 0
    for at in range(cross.query_count):
        query.index = cross.query_indices[at]
        rows = length_of(&cross.queries, query.index)
        query.job.rows = 0
        if cross.in_bytes and rows <= (MOST_LOCAL_ROWS if cross.mode & LOCAL else MOST_ANCHORED_ROWS):
            load_query(cross, &query)
        # Under a limit, starting near the query's own length raises its floor soonest.
        near = count if sink.is_dense or cross.mode else count_up_to(cross, rows + 1)
        compare_part(cross, sink, &query, scores, cross.order + empty, near - empty, spare_end)
        compare_part(cross, sink, &query, scores, cross.order + near, count - near, spare_end)
        query.job.rows = 0
        compare_part(cross, sink, &query, scores, cross.order, empty, spare_end)
        spend(cross.work, count)
    return 0
