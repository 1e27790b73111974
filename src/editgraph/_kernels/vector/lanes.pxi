# Whole scores with a sequence in each lane (Rognes 2011), four columns for each pass over the rows.
# Scores stay between zero and the largest signed lane value, so one saturating subtraction floors them all.

ctypedef fused narrow_t:
    int8_t
    int16_t

ctypedef struct SharedRows:
    char unused
ctypedef struct OwnRows:  # under match and mismatch scores
    char unused
ctypedef struct OwnRowsByTable:
    char unused

ctypedef fused rows_t:
    SharedRows
    OwnRows
    OwnRowsByTable

ctypedef struct KeepBest:
    char unused
ctypedef struct KeepCells:
    char unused
ctypedef struct KeepBoth:
    char unused

ctypedef fused keep_t:
    KeepBest
    KeepCells
    KeepBoth

cdef enum:
    SLOT_VECTORS = 5  # a symbol's scores against four columns, and its gap


cdef inline vec lane_cell(vec paired, vec* across, vec* down, vec column_gap, vec row_gap, vec gap_open,
                          int w, bint is_busy) noexcept nogil:
    cdef vec from_left = v_sub(across[0], column_gap, w)
    cdef vec from_above = v_sub_floor(down[0], row_gap, w)
    cdef vec score = v_max(v_max(paired, from_left, w), from_above, w)
    cdef vec opened = v_sub(score, gap_open, w)
    across[0] = v_max(from_left, opened, w)
    down[0] = v_max_aside(from_above, opened, w) if is_busy else v_max(from_above, opened, w)
    return score


cdef inline int row_class(const LaneJob* job, int code) noexcept nogil:
    return min(code, job.scores.classes - 2)


cdef void first_lane_column(LaneJob* job, int w) noexcept nogil:
    cdef const LaneScores* scores = job.scores
    cdef char* profile = job.scratch + (job.rows + 3) * VEC_BYTES
    cdef int score = scores.start
    cdef int run = score - scores.gap_open
    cdef int slot
    cdef Py_ssize_t i
    v_store(job.cells, v_splat(score, w))
    v_store(job.scratch, v_splat(max(0, score if scores.free_columns else run), w))
    for i in range(1, job.rows + 1):
        slot = 0 if job.row_codes != NULL else row_class(job, job.slot_codes[job.row_slots[i - 1]])
        run = max(0, run - scores.row_gap[slot])
        score = max(0, score - scores.row_step) if scores.free_rows else run
        v_store(job.cells + i * VEC_BYTES, v_splat(score, w))
        v_store(job.scratch + i * VEC_BYTES, v_splat(score - scores.gap_open, w))
    for slot in range(job.slot_count):
        v_store(profile + (SLOT_VECTORS * slot + 4) * VEC_BYTES,
                v_splat(scores.row_gap[row_class(job, job.slot_codes[slot])], w))
    for i in range(job.rows if job.column_mask else 1):
        if scores.local:
            v_store(job.best + i * VEC_BYTES, v_zero())


cdef inline vec at_most(vec codes, int most) noexcept nogil:
    return v_sub(codes, v_sub_floor(codes, v_splat(most, 1), 1), 1)


cdef inline vec widened(vec biased, int w) noexcept nogil:
    """The scores that bytes of a table stand for."""
    return biased if w == 1 else v_sub(v_and(biased, v_splat(255, w)), v_splat(byte_bias(w), w), w)


cdef inline vec profile_column(LaneJob* job, vec codes, char* profile, int w) noexcept nogil:
    """Write each row symbol's scores against one column, and return the column's gap penalties."""
    cdef const LaneScores* scores = job.scores
    cdef int other = scores.classes - 2
    cdef int size = scores.classes * w
    cdef int slot, code
    cdef vec index = at_most(codes, other)
    cdef vec found
    if scores.local:
        index = v_if_equal(codes, v_splat(PAD, 1), v_splat(other + 1, 1), index, 1)
    if w == 2:
        index = v_add(v_add(index, index, 1), v_byte_offsets(2), 1)
    for slot in range(job.slot_count):
        code = job.slot_codes[slot]
        found = v_lookup(scores.pair[min(code, other)], index, size)
        if code >= other:
            found = v_if_equal(codes, v_splat(code, 1), v_splat(scores.match, w), found, w)
        v_store(profile + SLOT_VECTORS * slot * VEC_BYTES, found)
    return v_lookup(scores.column_gap, index, size)


cdef void profile_own_rows(const LaneJob* job, const char* column, char* profile, narrow_t* lane_type) noexcept nogil:
    """Write every row's scores against one column, four vectors apart.

    No instruction looks up a pair of codes. So each lane's rows are looked up side by side, and then transposed.
    """
    cdef const LaneScores* scores = job.scores
    cdef int w = sizeof(narrow_t)
    cdef int other = scores.classes - 2
    cdef int size = scores.classes
    cdef int lane, at, code
    cdef Py_ssize_t stride = round_up(job.rows, VEC_BYTES)
    cdef Py_ssize_t rows = job.rows
    cdef Py_ssize_t part
    cdef uint8_t* by_lane = <uint8_t*>job.scratch + (rows + 3 + 4 * round_up(rows, BLOCK)) * VEC_BYTES
    cdef const uint8_t* classes = job.row_classes
    cdef const uint8_t* table
    cdef (const uint8_t*)[WIDEST_VECTOR] starts
    cdef vec[BLOCK] block
    cdef vec codes = v_load(column)
    cdef vec unlisted
    for lane in range(VEC_BYTES // w):
        code = <uint8_t>column[lane * w]
        starts[lane] = by_lane + lane * stride
        table = scores.by_column[other + 1 if code == PAD else min(code, other)]
        for part in range(stride // VEC_BYTES):
            v_store(by_lane + lane * stride + part * VEC_BYTES,
                    v_lookup(table, v_load(classes + lane * stride + part * VEC_BYTES), size))
    for part in range(divide_up(rows, BLOCK)):
        gather_block(block, starts, part * BLOCK, w)
        turn_block(block, lane_type)
        for at in range(BLOCK):
            v_store(profile + 4 * (part * BLOCK + at) * VEC_BYTES, widened(block[at], w))
    if scores.has_unlisted:
        # No row holds PAD.
        unlisted = v_if_equal(at_most(codes, other), v_splat(other, 1), codes, v_splat(PAD, 1), 1)
        for part in range(rows):
            v_store(profile + 4 * part * VEC_BYTES,
                    v_if_equal(v_load(job.row_codes + part * VEC_BYTES), unlisted, v_splat(scores.match, w),
                               v_load(profile + 4 * part * VEC_BYTES), w))


cdef void sweep_lanes(LaneJob* job, narrow_t* lane_type, rows_t* _, keep_t* __) noexcept nogil:
    cdef const LaneScores* scores = job.scores
    cdef int w = sizeof(narrow_t)
    cdef int side = scores.side
    cdef int c
    cdef uint8_t[64] square  # a copy, which no store can change
    cdef Py_ssize_t rows = job.rows
    cdef Py_ssize_t stride = (rows + 1) * VEC_BYTES
    cdef Py_ssize_t j, i
    cdef char* gaps = job.scratch  # across each row; the first vector carries the top border on
    cdef char* profile = job.scratch + (rows + 3) * VEC_BYTES
    cdef char* row_best = job.best
    cdef const uint8_t* row_slots = job.row_slots
    cdef const char* row_codes = job.row_codes
    cdef const char* left
    cdef const char* entry
    cdef (char*)[4] out
    cdef vec[4] codes, column_gap, down, diagonal
    cdef vec row_gap = v_splat(scores.row_gap[0], w)
    cdef vec across, paired, score, before, own, border
    cdef vec best = v_zero()
    cdef vec gap_open = v_splat(scores.gap_open, w)
    cdef vec mismatch = v_splat(scores.mismatch, w)
    cdef vec bonus = v_splat(scores.match - scores.mismatch, w)
    if rows_t is OwnRowsByTable:
        memcpy(square, scores.square, 64)
    if job.first_column == 0:
        first_lane_column(job, w)
    if keep_t is KeepBest:
        best = v_load(row_best)
    for j in range(job.first_column, job.column_count, 4):
        left = job.cells + (j & job.column_mask) * stride
        before, border = v_load(left), v_load(gaps)
        for c in range(4):
            codes[c] = v_load(job.columns + (j + c) * VEC_BYTES)
            if rows_t is SharedRows:
                column_gap[c] = profile_column(job, codes[c], profile + c * VEC_BYTES, w)
            else:
                column_gap[c] = v_splat((<const narrow_t*>scores.column_gap)[0], w)
            if rows_t is OwnRowsByTable and side:
                codes[c] = v_lookup(scores.square_starts, at_most(codes[c], side - 1), 8)
            elif rows_t is OwnRowsByTable:
                profile_own_rows(job, job.columns + (j + c) * VEC_BYTES, profile + c * VEC_BYTES, lane_type)
            border = v_sub_floor(border, v_splat(scores.column_step, w) if scores.free_columns else column_gap[c], w)
            out[c] = job.cells + ((j + c + 1) & job.column_mask) * stride
            v_store(out[c], border)
            diagonal[c] = before
            before = border
            down[c] = v_sub_floor(border, gap_open, w)
        v_store(gaps, border)
        for i in range(1, rows + 1):
            across = v_load(gaps + i * VEC_BYTES)
            before = v_load(left + i * VEC_BYTES)
            if rows_t is SharedRows:
                entry = profile + row_slots[i - 1] * (SLOT_VECTORS * VEC_BYTES)
                row_gap = v_load(entry + 4 * VEC_BYTES)
            elif rows_t is OwnRowsByTable:
                entry = profile + 4 * (i - 1) * VEC_BYTES
                own = at_most(v_load(row_codes + (i - 1) * VEC_BYTES), side - 1)
            else:
                own = v_load(row_codes + (i - 1) * VEC_BYTES)
            if keep_t is KeepBoth:
                best = v_load(row_best + (i - 1) * VEC_BYTES)
            for c in range(4):
                if rows_t is OwnRowsByTable and side:
                    paired = v_add(diagonal[c], widened(v_lookup(square, v_add(own, codes[c], 1), side * side), w), w)
                elif rows_t is not OwnRows:
                    paired = v_add(diagonal[c], v_load(entry + c * VEC_BYTES), w)
                elif w == 1:
                    paired = v_add_if_equal(own, codes[c], v_add(diagonal[c], mismatch, w), bonus)
                else:
                    paired = v_add(diagonal[c], v_if_equal(own, codes[c], v_splat(scores.match, w), mismatch, w), w)
                score = lane_cell(paired, &across, &down[c], column_gap[c], row_gap, gap_open, w,
                                  rows_t is SharedRows)
                diagonal[c], before = before, score
                if keep_t is not KeepCells:
                    best = v_max(best, score, w)
                if keep_t is not KeepBest or c == 3:
                    v_store(out[c] + i * VEC_BYTES, score)
            v_store(gaps + i * VEC_BYTES, across)
            if keep_t is KeepBoth:
                v_store(row_best + (i - 1) * VEC_BYTES, best)
    if keep_t is KeepBest:
        v_store(row_best, best)


cdef void fill_own_rows(LaneJob* job, narrow_t* width, rows_t* rows) noexcept nogil:
    if not job.scores.local:
        sweep_lanes(job, width, rows, <KeepCells*>NULL)
    elif job.column_mask:
        sweep_lanes(job, width, rows, <KeepBoth*>NULL)
    else:
        sweep_lanes(job, width, rows, <KeepBest*>NULL)


cdef void fill_lanes_of(LaneJob* job, narrow_t* width) noexcept nogil:
    if job.scores.by_table:
        fill_own_rows(job, width, <OwnRowsByTable*>NULL)
    elif job.row_codes != NULL:
        fill_own_rows(job, width, <OwnRows*>NULL)
    elif job.scores.local:
        sweep_lanes(job, width, <SharedRows*>NULL, <KeepBest*>NULL)
    else:
        sweep_lanes(job, width, <SharedRows*>NULL, <KeepCells*>NULL)


cdef void fill_lanes(LaneJob* job) noexcept nogil:
    if job.scores.width == 1:
        fill_lanes_of(job, <int8_t*>NULL)
    else:
        fill_lanes_of(job, <int16_t*>NULL)


cdef inline void find_peaks(const char* column, Py_ssize_t rows, int w, int* out) noexcept nogil:
    cdef vec highest = v_zero()
    cdef uint64_t left = ~0ULL
    cdef uint64_t found
    cdef Py_ssize_t row
    for row in range(rows):
        highest = v_max(highest, v_load(column + row * VEC_BYTES), w)
    for row in range(rows):
        found = v_equal_bits(v_load(column + row * VEC_BYTES), highest, w) & left
        left &= ~found
        while found:
            out[eg_lowest_bit(found)] = row
            found &= found - 1


cdef void first_peaks(const char* column, Py_ssize_t rows, int width, int* out) noexcept nogil:
    """For each lane, write the first of so many rows that holds its highest score."""
    if width == 1:
        find_peaks(column, rows, 1, out)
    else:
        find_peaks(column, rows, 2, out)
