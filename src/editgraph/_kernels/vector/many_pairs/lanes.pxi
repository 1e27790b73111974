# Whole scores with a sequence in each lane (Rognes 2011). Gotoh's recurrence, for every lane at once:
#
#     across[i][j] = max(across[i][j-1], score[i][j-1] - gap_open) - the column's gap
#     down[i][j]   = max(down[i-1][j],   score[i-1][j] - gap_open) - the row's gap
#     score[i][j]  = max(score[i-1][j-1] + pair(i, j), across[i][j], down[i][j], 0)
#
# Two-piece gaps have a second `across` and `down`. Scores stay between zero and the largest signed lane value, so
# one saturating subtraction floors them all. A pass goes down the rows with four columns in registers.
#
# Where all lanes share their rows, each distinct symbol of those has a *slot*, and its *profile* there holds its scores
# against the columns of a pass. Where each lane has its own rows, a small table is the *square*: one lookup of bytes.
#
# It is included after transpose.pxi (gather_block, turn_block).

from libc.stdint cimport int8_t, int16_t, uint8_t, uint64_t
from libc.string cimport memcpy

from editgraph._kernels.base.arithmetic cimport LOOKUP_BYTES, WIDEST_VECTOR, divide_up, eg_lowest_bit, round_up
from editgraph._kernels.vector.many_pairs.lanes cimport (
    COLUMNS_A_PASS, EXTRA_CLASSES, GIVEN_CLASSES, KEEP_LAST_COLUMN, LARGEST_SQUARE_SIDE, SLOT_VECTORS, GivenRow,
    LaneJob, LaneScores, byte_bias, gap_vectors,
)
from editgraph._kernels.vector.transpose cimport BLOCK, PAD

ctypedef fused narrow_t:
    int8_t
    int16_t

# Types that only select a variant when the code is compiled.
ctypedef struct SharedRows:  # pair(i, j) is in the profile of row i's symbol
    char unused
ctypedef struct OwnRows:  # it is the match or the mismatch score
    char unused
ctypedef struct OwnRowsByTable:  # it is looked up in the square, or is in the profile of row i
    char unused
ctypedef struct GivenRows:  # it is looked up in row i's own table, which has gap penalties too
    char unused

ctypedef fused rows_t:
    GivenRows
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

ctypedef struct LaneGaps:
    # The best gap of each piece that may go on from a cell, before its next symbol is charged.
    vec usual
    vec short_piece

ctypedef struct LanePenalties:
    vec gap_open
    vec short_open
    vec short_surcharge


cdef inline vec lane_cell(vec paired, LaneGaps* across, LaneGaps* down, vec column_gap, vec row_gap,
                          const LanePenalties* penalties, int w, rows_t* _, pieces_t* __) noexcept nogil:
    """A gap down right after one across scores what they do in the other order, unless gaps go by position.

    So gaps may open from the score without `from_left`, and then a cell hardly waits for the one before it.
    """
    cdef vec from_left = v_sub(across.usual, column_gap, w)
    cdef vec from_above = v_sub_floor(down.usual, row_gap, w)
    cdef vec opening = v_max(paired, from_above, w)
    cdef vec score = v_max(opening, from_left, w)
    cdef vec opened
    if rows_t is GivenRows:
        opening = score
    if pieces_t is TwoPieces:
        across.short_piece = v_sub(across.short_piece, v_add(column_gap, penalties.short_surcharge, w), w)
        down.short_piece = v_sub(down.short_piece, v_add(row_gap, penalties.short_surcharge, w), w)
        opening = score = v_max(v_max(score, across.short_piece, w), down.short_piece, w)
        opened = v_sub(score, penalties.short_open, w)
        across.short_piece = v_max(across.short_piece, opened, w)
        down.short_piece = v_max(down.short_piece, opened, w)
    opened = v_sub(opening, penalties.gap_open, w)
    across.usual = v_max(from_left, opened, w)
    down.usual = v_max_aside(from_above, opened, w) if rows_t is SharedRows else v_max(from_above, opened, w)
    return score


cdef inline int row_class(const LaneJob* job, int code) noexcept nogil:
    return min(code, job.scores.classes - EXTRA_CLASSES)


cdef inline char* lane_profile(const LaneJob* job) noexcept nogil:
    return job.scratch + gap_vectors(job.rows) * VEC_BYTES


cdef void first_lane_column(LaneJob* job, int w) noexcept nogil:
    cdef const LaneScores* scores = job.scores
    cdef char* short_gaps = job.scratch + (job.rows + 1) * VEC_BYTES
    cdef int score = scores.start
    cdef int run = score - scores.gap_open
    cdef int short_run = score - scores.short_open if scores.two_pieces else 0
    cdef int gap_open = scores.gap_open
    cdef int slot, gap
    cdef Py_ssize_t i
    v_store(job.cells, v_splat(score, w))
    v_store(job.scratch, v_splat(max(0, score if scores.free_columns else run), w))
    v_store(short_gaps, v_splat(0 if scores.free_columns else max(0, short_run), w))
    for i in range(1, job.rows + 1):
        if job.given_rows != NULL:
            gap_open, gap = job.given_rows[i - 1].gap_open, job.given_rows[i - 1].row_gap
        else:
            gap = scores.row_gap[0 if job.row_codes != NULL else row_class(job, job.slot_codes[job.row_slots[i - 1]])]
        run = max(0, run - gap)
        short_run = max(0, short_run - gap - scores.short_surcharge)
        score = max(0, score - scores.row_step) if scores.free_rows else max(run, short_run)
        v_store(job.cells + i * VEC_BYTES, v_splat(score, w))
        v_store(job.scratch + i * VEC_BYTES, v_splat(score - gap_open, w))
        if scores.two_pieces:
            v_store(short_gaps + i * VEC_BYTES, v_splat(score - scores.short_open, w))
    for slot in range(job.slot_count):
        v_store(lane_profile(job) + (SLOT_VECTORS * slot + COLUMNS_A_PASS) * VEC_BYTES,
                v_splat(scores.row_gap[row_class(job, job.slot_codes[slot])], w))
    for i in range(0 if not scores.counts_up else 1 if job.column_mask == KEEP_LAST_COLUMN else job.rows):
        v_store(job.best + i * VEC_BYTES, v_splat(scores.start, w))


cdef inline vec widened(vec biased, int w) noexcept nogil:
    """The scores that bytes of a table stand for."""
    return biased if w == 1 else v_sub(v_and(biased, v_splat(0xff, w)), v_splat(byte_bias(w), w), w)


cdef inline vec class_index(const LaneScores* scores, vec codes, int w) noexcept nogil:
    """What looks up a lane for each code of a column."""
    cdef vec index = at_most(codes, scores.classes - EXTRA_CLASSES)
    if scores.counts_up:
        index = v_if_equal(codes, v_splat(PAD, 1), v_splat(scores.classes - 1, 1), index, 1)
    return index if w == 1 else v_add(v_add(index, index, 1), v_byte_offsets(2), 1)


cdef inline void profile_slots(const LaneJob* job, const char* columns, int w, int size) noexcept nogil:
    cdef const LaneScores* scores = job.scores
    cdef const uint8_t* slot_codes = job.slot_codes
    cdef char* profile = lane_profile(job)
    cdef int other = scores.classes - EXTRA_CLASSES
    cdef vec[COLUMNS_A_PASS] index, found
    cdef int slot, code, c
    for c in range(COLUMNS_A_PASS):
        index[c] = class_index(scores, v_load(columns + c * VEC_BYTES), w)
    for slot in range(job.slot_count):
        code = slot_codes[slot]
        for c in range(COLUMNS_A_PASS):
            found[c] = v_lookup(scores.pair[min(code, other)], index[c], size)
        if code >= other:
            for c in range(COLUMNS_A_PASS):
                found[c] = v_if_equal(v_load(columns + c * VEC_BYTES), v_splat(code, 1), v_splat(scores.match, w),
                                      found[c], w)
        for c in range(COLUMNS_A_PASS):
            v_store(profile + c * VEC_BYTES, found[c])
        profile += SLOT_VECTORS * VEC_BYTES


cdef void profile_pass(const LaneJob* job, const char* columns, narrow_t* _) noexcept nogil:
    """Write each row symbol's scores against the columns of a pass. A constant size spares the lookups a branch."""
    if job.scores.classes * sizeof(narrow_t) <= LOOKUP_BYTES // 2:
        profile_slots(job, columns, sizeof(narrow_t), LOOKUP_BYTES // 2)
    else:
        profile_slots(job, columns, sizeof(narrow_t), LOOKUP_BYTES)


cdef void profile_own_rows(const LaneJob* job, const char* column, char* profile, narrow_t* lane_type) noexcept nogil:
    """Write every row's scores against one column, COLUMNS_A_PASS vectors apart.

    No instruction looks up a pair of codes. So each lane's rows are looked up side by side, and then transposed.
    """
    cdef const LaneScores* scores = job.scores
    cdef int w = sizeof(narrow_t)
    cdef int other = scores.classes - EXTRA_CLASSES
    cdef int size = scores.classes
    cdef Py_ssize_t rows = job.rows
    cdef Py_ssize_t stride = round_up(rows, VEC_BYTES)
    cdef uint8_t* by_lane = <uint8_t*>lane_profile(job) + COLUMNS_A_PASS * round_up(rows, BLOCK) * VEC_BYTES
    cdef const uint8_t* classes = job.row_classes
    cdef const uint8_t* table
    cdef (const uint8_t*)[WIDEST_VECTOR] starts
    cdef vec[BLOCK] block
    cdef vec codes = v_load(column)
    cdef vec unlisted
    cdef int lane, at, code
    cdef Py_ssize_t part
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
            v_store(profile + COLUMNS_A_PASS * (part * BLOCK + at) * VEC_BYTES, widened(block[at], w))
    if scores.has_unlisted:
        # No row holds PAD.
        unlisted = v_if_equal(at_most(codes, other), v_splat(other, 1), codes, v_splat(PAD, 1), 1)
        for part in range(rows):
            v_store(profile + COLUMNS_A_PASS * part * VEC_BYTES,
                    v_if_equal(v_load(job.row_codes + part * VEC_BYTES), unlisted, v_splat(scores.match, w),
                               v_load(profile + COLUMNS_A_PASS * part * VEC_BYTES), w))


cdef inline vec prepare_column(LaneJob* job, Py_ssize_t j, int c, vec* codes, narrow_t* lane_type,
                               rows_t* _) noexcept nogil:
    """Get ready to score column j, the c-th of its pass, and return its gap penalties."""
    cdef const LaneScores* scores = job.scores
    codes[0] = v_load(job.columns + j * VEC_BYTES)
    if rows_t is SharedRows:
        return v_lookup(scores.column_gap, class_index(scores, codes[0], sizeof(narrow_t)),
                        scores.classes * sizeof(narrow_t))
    else:
        if rows_t is GivenRows:
            codes[0] = at_most(codes[0], GIVEN_CLASSES - 1)
        elif rows_t is OwnRowsByTable and scores.side:
            codes[0] = v_lookup(scores.square_starts, at_most(codes[0], scores.side - 1), LARGEST_SQUARE_SIDE)
        elif rows_t is OwnRowsByTable:
            profile_own_rows(job, job.columns + j * VEC_BYTES, lane_profile(job) + c * VEC_BYTES, lane_type)
        return v_splat((<const narrow_t*>scores.column_gap)[0], sizeof(narrow_t))


cdef void sweep_lanes(LaneJob* job, narrow_t* lane_type, rows_t* row_kind, keep_t* _, pieces_t* pieces) noexcept nogil:
    cdef const LaneScores* scores = job.scores
    cdef int w = sizeof(narrow_t)
    cdef bint two_pieces = pieces_t is TwoPieces
    cdef int side = scores.side
    cdef Py_ssize_t rows = job.rows
    cdef Py_ssize_t stride = (rows + 1) * VEC_BYTES
    cdef char* gaps = job.scratch
    cdef char* short_gaps = gaps + stride
    cdef const char* profile = lane_profile(job)
    cdef char* row_best = job.best
    cdef const uint8_t* row_slots = job.row_slots
    cdef const char* row_codes = job.row_codes
    cdef const GivenRow* given
    cdef LanePenalties penalties = LanePenalties(v_splat(scores.gap_open, w), v_splat(scores.short_open, w),
                                                 v_splat(scores.short_surcharge, w))
    cdef vec row_gap = v_splat(scores.row_gap[0], w)
    cdef vec mismatch = v_splat(scores.mismatch, w)
    cdef vec bonus = v_splat(scores.match - scores.mismatch, w)
    cdef vec best = v_zero()
    cdef uint8_t[LOOKUP_BYTES] square  # a copy, which no store can change
    cdef (char*)[COLUMNS_A_PASS] out
    cdef vec[COLUMNS_A_PASS] codes, column_gap, diagonal
    cdef LaneGaps[COLUMNS_A_PASS] down
    cdef LaneGaps across = LaneGaps(v_zero(), v_zero())
    cdef const char* left
    cdef const char* entry = NULL
    cdef vec paired, score, before, own
    cdef Py_ssize_t j, i
    cdef int c
    if rows_t is OwnRowsByTable:
        memcpy(square, scores.square, LOOKUP_BYTES)
    if job.first_column == 0:
        first_lane_column(job, w)
    if keep_t is KeepBest:
        best = v_load(row_best)

    for j from job.first_column <= j < job.column_count by COLUMNS_A_PASS:
        if rows_t is SharedRows:
            profile_pass(job, job.columns + j * VEC_BYTES, lane_type)
            entry = profile + <size_t>row_slots[0] * (SLOT_VECTORS * VEC_BYTES)
        # The top border: one gap, or a free start.
        left = job.cells + (j & job.column_mask) * stride
        before = v_load(left)
        across = LaneGaps(v_load(gaps), v_load(short_gaps))
        if rows_t is GivenRows:
            given, penalties.gap_open = job.given_rows - 1, v_splat(scores.gap_open, w)
        for c in range(COLUMNS_A_PASS):
            column_gap[c] = prepare_column(job, j + c, c, &codes[c], lane_type, row_kind)
            score = across.usual = v_sub_floor(
                across.usual, v_splat(scores.column_step, w) if scores.free_columns else column_gap[c], w)
            if two_pieces:
                across.short_piece = v_sub_floor(
                    across.short_piece, v_add(column_gap[c], penalties.short_surcharge, w), w)
                score = v_max(score, across.short_piece, w)
            out[c] = job.cells + ((j + c + 1) & job.column_mask) * stride
            v_store(out[c], score)
            down[c] = LaneGaps(v_sub_floor(score, penalties.gap_open, w), v_sub(score, penalties.short_open, w))
            diagonal[c] = v_add(before, v_load(entry + c * VEC_BYTES), w) if rows_t is SharedRows else before
            before = score
        v_store(gaps, across.usual)
        v_store(short_gaps, across.short_piece)

        for i in range(1, rows + 1):
            before = v_load(left + i * VEC_BYTES)
            across.usual = v_load(gaps + i * VEC_BYTES)
            if two_pieces:
                across.short_piece = v_load(short_gaps + i * VEC_BYTES)
            if rows_t is SharedRows:
                # Each diagonal gets its pair's score a row ahead, which spares copying it between registers.
                row_gap = v_load(entry + COLUMNS_A_PASS * VEC_BYTES)
                entry = profile + <size_t>row_slots[i] * (SLOT_VECTORS * VEC_BYTES)
            elif rows_t is GivenRows:
                given += 1
                row_gap, penalties.gap_open = v_splat(given.row_gap, w), v_splat(given.gap_open, w)
                column_gap[0] = v_splat(given.column_gap, w)
            elif rows_t is OwnRowsByTable:
                entry = profile + COLUMNS_A_PASS * (i - 1) * VEC_BYTES
                own = at_most(v_load(row_codes + (i - 1) * VEC_BYTES), side - 1)
            else:
                own = v_load(row_codes + (i - 1) * VEC_BYTES)
            if keep_t is KeepBoth:
                best = v_load(row_best + (i - 1) * VEC_BYTES)
            for c in range(COLUMNS_A_PASS):
                if rows_t is GivenRows:
                    paired = v_add(diagonal[c], widened(v_lookup(given.scores, codes[c], GIVEN_CLASSES), w), w)
                elif rows_t is SharedRows:
                    paired = diagonal[c]
                elif rows_t is OwnRowsByTable and side:
                    paired = v_add(diagonal[c], widened(v_lookup(square, v_add(own, codes[c], 1), side * side), w), w)
                elif rows_t is OwnRowsByTable:
                    paired = v_add(diagonal[c], v_load(entry + c * VEC_BYTES), w)
                elif w == 1:
                    paired = v_add_if_equal(own, codes[c], v_add(diagonal[c], mismatch, w), bonus)
                else:
                    paired = v_add(diagonal[c], v_if_equal(own, codes[c], v_splat(scores.match, w), mismatch, w), w)
                score = lane_cell(paired, &across, &down[c], column_gap[0 if rows_t is GivenRows else c], row_gap,
                                  &penalties, w, row_kind, pieces)
                diagonal[c] = v_add(before, v_load(entry + c * VEC_BYTES), w) if rows_t is SharedRows else before
                before = score
                if keep_t is not KeepCells:
                    best = v_max(best, score, w)
                if keep_t is not KeepBest or c == COLUMNS_A_PASS - 1:
                    v_store(out[c] + i * VEC_BYTES, score)
            v_store(gaps + i * VEC_BYTES, across.usual)
            if two_pieces:
                v_store(short_gaps + i * VEC_BYTES, across.short_piece)
            if keep_t is KeepBoth:
                v_store(row_best + (i - 1) * VEC_BYTES, best)
    if keep_t is KeepBest:
        v_store(row_best, best)


cdef inline void fill_own_rows(LaneJob* job, narrow_t* width, rows_t* rows, pieces_t* pieces) noexcept nogil:
    if not job.scores.counts_up:
        sweep_lanes(job, width, rows, <KeepCells*>NULL, pieces)
    elif job.column_mask == KEEP_LAST_COLUMN:
        sweep_lanes(job, width, rows, <KeepBest*>NULL, pieces)
    else:
        sweep_lanes(job, width, rows, <KeepBoth*>NULL, pieces)


cdef inline void fill_shared_rows(LaneJob* job, narrow_t* width, rows_t* rows, pieces_t* pieces) noexcept nogil:
    if job.scores.counts_up:
        sweep_lanes(job, width, rows, <KeepBest*>NULL, pieces)
    else:
        sweep_lanes(job, width, rows, <KeepCells*>NULL, pieces)


cdef inline void fill_lanes_of(LaneJob* job, narrow_t* width, pieces_t* pieces) noexcept nogil:
    if job.scores.by_table:
        fill_own_rows(job, width, <OwnRowsByTable*>NULL, pieces)
    elif job.row_codes != NULL:
        fill_own_rows(job, width, <OwnRows*>NULL, pieces)
    elif job.given_rows != NULL:
        fill_shared_rows(job, width, <GivenRows*>NULL, <OnePiece*>NULL)
    else:
        fill_shared_rows(job, width, <SharedRows*>NULL, pieces)


cdef void fill_lanes(LaneJob* job) noexcept nogil:
    """Two pieces take 16-bit lanes."""
    if job.scores.two_pieces:
        fill_lanes_of(job, <int16_t*>NULL, <TwoPieces*>NULL)
    elif job.scores.width == 1:
        fill_lanes_of(job, <int8_t*>NULL, <OnePiece*>NULL)
    else:
        fill_lanes_of(job, <int16_t*>NULL, <OnePiece*>NULL)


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
