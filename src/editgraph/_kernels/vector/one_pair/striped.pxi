# A tile under any whole scores, in lifted scores (see base/model.pxd), where extending a gap is free:
#
#     inserting[i][j] = max(inserting[i][j-1], score[i][j-1] - open_insertion)
#     deleting[i][j]  = max(deleting[i-1][j],  score[i-1][j] - open_deletion)
#     score[i][j]     = max(score[i-1][j-1] + gain(i, j), inserting[i][j], deleting[i][j])
#
# Rows are striped (Farrar 2007), so a vector's cells do not depend on each other within a column:
#
#                  lane 0   lane 1   lane 2   lane 3
#     level 0      row 1    row 4    row 7    row 10
#     level 1      row 2    row 5    row 8    row 11        with depth 3
#     level 2      row 3    row 6    row 9    row 12
#
# Deletions that cross from one lane into the next ones are one running maximum over the lanes, *carried* beside the
# column, and applied when it is read. The short piece of two-piece gaps also loses a surcharge with each symbol, so
# its carry falls from level to level.
#
# Under a profile's gaps by position, each column has an opening and such a surcharge of its own. An insertion may then
# have to follow a deletion, so the carry is applied at once, in a second pass that opens insertions again.
#
# It is included after striped_edges.pxi (GAP_PART, SHORT_GAP_PART, Profiles, find_best_row, gains_of_column,
# load_left_edge, load_top_edge, profiles_of, scratch_column, sum_insertions).

from libc.stdint cimport int16_t, int32_t, int64_t

from editgraph._kernels.base.model cimport DELETION, INSERTION, Gaps, Model, code_t, most_surcharge
from editgraph._kernels.base.problem cimport B_END, EXTEND, LOCAL, gap_loss, surcharge_in
from editgraph._kernels.base.settings cimport TILE_COLUMNS
from editgraph._kernels.vector.one_pair.tile cimport (
    INSERTIONS, OPENINGS_BELOW_CORNER, PROFILE_SLOTS, ROW_BEST, ROW_LIFTS, SCORES, SHORT_INSERTIONS, Strip,
    Tile, edge_row_bytes, edge_rows_bytes,
)

# Types that only select a variant when the code is compiled.
ctypedef struct OnEdges:  # where a path starts and ends
    char unused
ctypedef struct EndsAnywhere:
    char unused
ctypedef struct Local:
    char unused

ctypedef fused ends_t:
    OnEdges
    EndsAnywhere
    Local

ctypedef struct Sided:  # one piece, where a deletion does not lose what an insertion does
    char unused

ctypedef fused gaps_t:
    OnePiece
    Sided
    TwoPieces

ctypedef struct Sweep:
    # What all the columns of a tile share.
    Py_ssize_t size  # bytes a column
    char* inserting  # these four by row
    char* short_inserting
    char* best
    const char* lifts
    vec open_deletion
    vec open_insertion
    vec short_open
    vec surcharge
    # What a short deletion loses on its way from the top of the strip, or of a lane.
    vec to_lane
    vec to_next_lane

ctypedef struct Deletions:
    # The best of each piece, by lane.
    vec usual
    vec short_piece

ctypedef struct Descent:
    # A column on the way down its levels.
    const char* gains
    const char* left  # the column before
    char* scores
    vec lift
    vec floor  # of a local score, less its row's lift
    vec diagonal  # of the level at hand
    Deletions down  # that enter it
    Deletions carried  # of the column before


cdef inline Sweep begin_sweep(Strip* strip, score_lane_t* lane) noexcept nogil:
    cdef const Gaps* gaps = &strip.pair.model.gaps
    cdef int w = sizeof(score_lane_t)
    return Sweep(
        strip.depth * VEC_BYTES, scratch_column(strip, INSERTIONS, w), scratch_column(strip, SHORT_INSERTIONS, w),
        scratch_column(strip, ROW_BEST, w), scratch_column(strip, ROW_LIFTS, w),
        v_splat(gaps.openings[<int>DELETION], w), v_splat(gaps.openings[<int>INSERTION], w),
        v_splat(gaps.short_opening, w), v_splat(gaps.short_surcharge, w),
        lane_ramp(strip.depth * gaps.short_surcharge, lane), v_splat(strip.depth * gaps.short_surcharge, w))


cdef inline void fill_level(const Sweep* sweep, Descent* column, Py_ssize_t at, score_lane_t* _, ends_t* __,
                            gaps_t* ___) noexcept nogil:
    """An insertion after a deletion is left out: the other order scores the same."""
    cdef int w = sizeof(score_lane_t)
    cdef vec inserted = v_load(sweep.inserting + at)
    cdef vec score = v_max(v_add(column.diagonal, v_load(column.gains + at), w), inserted, w)
    cdef vec short_inserted
    column.diagonal = v_max(v_load(column.left + at), column.carried.usual, w)
    if gaps_t is TwoPieces:
        column.diagonal = v_max(column.diagonal, column.carried.short_piece, w)
        column.carried.short_piece = v_sub(column.carried.short_piece, sweep.surcharge, w)
        short_inserted = v_load(sweep.short_inserting + at)
        score = v_max(score, short_inserted, w)
    if ends_t is Local:
        score = v_max(score, v_add(v_load(sweep.lifts + at), column.floor, w), w)
    if ends_t is not OnEdges:
        v_store(sweep.best + at, v_max(v_load(sweep.best + at), v_sub(score, column.lift, w), w))
    cdef vec opened = v_sub(score, sweep.open_insertion, w)
    v_store(sweep.inserting + at, v_max(inserted, opened, w))
    if gaps_t is TwoPieces:
        v_store(column.scores + at, v_max(v_max(score, column.down.usual, w), column.down.short_piece, w))
        score = v_sub(score, sweep.short_open, w)
        v_store(sweep.short_inserting + at, v_sub(v_max(short_inserted, score, w), sweep.surcharge, w))
        column.down.short_piece = v_sub(v_max(column.down.short_piece, score, w), sweep.surcharge, w)
    else:
        v_store(column.scores + at, v_max(score, column.down.usual, w))
    if gaps_t is Sided:
        opened = v_sub(score, sweep.open_deletion, w)
        column.down.usual = v_sub(column.down.usual, sweep.surcharge, w)
    column.down.usual = v_max(column.down.usual, opened, w)


cdef inline Deletions fill_levels(Sweep sweep, Descent column, score_lane_t* lane, ends_t* ends,
                                  gaps_t* gaps) noexcept nogil:
    """Return the deletions that leave each lane. The usual gaps take two levels a turn, as one is so little work."""
    cdef Py_ssize_t at = 0
    if gaps_t is OnePiece:
        while at < sweep.size - VEC_BYTES:
            fill_level(&sweep, &column, at, lane, ends, gaps)
            fill_level(&sweep, &column, at + VEC_BYTES, lane, ends, gaps)
            at += 2 * VEC_BYTES
        if at < sweep.size:
            fill_level(&sweep, &column, at, lane, ends, gaps)
    else:
        for at from 0 <= at < sweep.size by VEC_BYTES:
            fill_level(&sweep, &column, at, lane, ends, gaps)
    return column.down


cdef inline vec falling_carry(Sweep sweep, vec leaving, int w) noexcept nogil:
    """Adding back what the deletions have lost makes the lanes comparable."""
    return v_sub(v_max_before(v_add(leaving, v_add(sweep.to_lane, sweep.to_next_lane, w), w), w), sweep.to_lane, w)


cdef inline Deletions carry_across_lanes(Sweep sweep, Deletions leaving, int w, gaps_t* _) noexcept nogil:
    """The deletions that enter each lane from those above it."""
    cdef Deletions carried = Deletions(v_max_before(leaving.usual, w), v_zero())
    if gaps_t is TwoPieces:
        carried.short_piece = falling_carry(sweep, leaving.short_piece, w)
    return carried


cdef inline Sweep at_position(Sweep sweep, const Strip* strip, Py_ssize_t j, score_lane_t* lane) noexcept nogil:
    cdef int w = sizeof(score_lane_t)
    cdef int64_t surcharge = surcharge_in(strip.pair, j)
    sweep.open_insertion = v_splat(gap_loss(strip.pair, INSERTION, j, 1), w)
    sweep.open_deletion = v_splat(gap_loss(strip.pair, DELETION, j, 1), w)
    sweep.surcharge = v_splat(surcharge, w)
    sweep.to_lane = lane_ramp(strip.depth * surcharge, lane)
    sweep.to_next_lane = v_splat(strip.depth * surcharge, w)
    return sweep


cdef inline vec carry_at_once(Sweep sweep, char* scores, vec leaving, int w) noexcept nogil:
    """Make a column's scores final, and return the deletions that then leave each lane."""
    cdef vec carried = falling_carry(sweep, leaving, w)
    cdef vec score
    cdef Py_ssize_t at
    for at from 0 <= at < sweep.size by VEC_BYTES:
        score = v_max(v_load(scores + at), carried, w)
        v_store(scores + at, score)
        v_store(sweep.inserting + at, v_max(v_load(sweep.inserting + at), v_sub(score, sweep.open_insertion, w), w))
        carried = v_sub(carried, sweep.surcharge, w)
    return v_max(leaving, carried, w)


cdef inline vec with_carries(const char* level, Deletions carried, vec lost, int w, gaps_t* _) noexcept nogil:
    """The final scores of a level, on the way to which a short deletion has `lost` so much."""
    cdef vec scores = v_max(v_load(level), carried.usual, w)
    return v_max(scores, v_sub(carried.short_piece, lost, w), w) if gaps_t is TwoPieces else scores


cdef inline void leave_right_edge(Sweep sweep, const char* scores, vec carried, char* right, int w,
                                  gaps_t* _) noexcept nogil:
    cdef Py_ssize_t at
    for at from 0 <= at < sweep.size by VEC_BYTES:
        v_store(right + at, v_max(v_load(scores + at), carried, w))
        v_store(right + GAP_PART * sweep.size + at, v_load(sweep.inserting + at))
        if gaps_t is TwoPieces:
            v_store(right + SHORT_GAP_PART * sweep.size + at, v_load(sweep.short_inserting + at))


cdef inline void apply_short_carry(char* scores, Py_ssize_t size, vec carried, vec surcharge, int w) noexcept nogil:
    """For a column that the backtrace or another tile reads, as neither knows of the short piece's carry."""
    cdef Py_ssize_t at
    for at from 0 <= at < size by VEC_BYTES:
        v_store(scores + at, v_max(v_load(scores + at), carried, w))
        carried = v_sub(carried, surcharge, w)


cdef void sweep_striped(Strip* strip, Tile* tile, score_lane_t* bottom, ends_t* ends, gaps_t* gaps) noexcept nogil:
    cdef const Model* model = strip.pair.model
    cdef int w = sizeof(score_lane_t)
    cdef int lanes = VEC_BYTES // w
    cdef Sweep sweep = begin_sweep(strip, bottom)
    cdef Py_ssize_t edge_row = edge_row_bytes(w) // w
    # Columns that the backtrace will read follow each other, and else one is filled in place.
    cdef bint stored = tile.cells != NULL
    cdef score_lane_t* top = <score_lane_t*>(tile.cells if stored else strip.scratch + PROFILE_SLOTS * sizeof(code_t))
    cdef char* scores = tile.cells + edge_rows_bytes(model, w) if stored else scratch_column(strip, SCORES, w)
    cdef Py_ssize_t stride = sweep.size + VEC_BYTES if stored else 0
    cdef Py_ssize_t last_lane = (strip.rows - 1) // strip.depth  # of the strip's last row
    cdef Py_ssize_t last_level = (strip.rows - 1) % strip.depth
    cdef vec to_last_level = v_splat(last_level * model.gaps.short_surcharge, w)
    cdef vec to_foot = v_sub(sweep.to_next_lane, sweep.surcharge, w)
    cdef bint has_edge_below = strip.top + strip.rows < strip.pair.m or (ends_t is OnEdges and strip.pair.mode & B_END)
    cdef bint by_position = gaps_t is Sided and model.gaps.by_position != NULL
    cdef Deletions carried = Deletions(v_zero(), v_zero())
    cdef Deletions down = carried
    cdef score_lane_t[TILE_COLUMNS + 1] lifts  # of the columns, from the tile's left edge
    cdef Py_ssize_t j, at

    # This keeps every score above zero.
    tile.out.base = (tile.corner - OPENINGS_BELOW_CORNER * model.gaps.opening - 2
                     - (lanes * strip.depth + 1) * most_surcharge(&model.gaps))
    if ends_t is not OnEdges or tile.free_top:
        sum_insertions(strip, tile, &lifts[0])
    load_top_edge(strip, tile, &lifts[0], top)
    load_left_edge(strip, tile, <score_lane_t*>scores)
    for at from 0 <= at < (0 if ends_t is OnEdges else sweep.size) by VEC_BYTES:
        v_store(sweep.best + at, v_splat(lowest_in_lane(w), w))
    cdef vec zero = v_splat(max(tile.lift - tile.out.base, lowest_in_lane(w)), w)
    cdef Profiles profiles = profiles_of(strip, tile, w)
    cdef vec foot = v_load(scores + sweep.size - VEC_BYTES)  # the last level of the column before
    cdef Py_ssize_t columns = tile.columns
    cdef vec lift, last_row
    for j in range(1, columns + 1):
        down.usual = v_splat(top[GAP_PART * edge_row + j], w)
        if gaps_t is TwoPieces:
            down.short_piece = v_sub(v_splat(top[SHORT_GAP_PART * edge_row + j], w), sweep.to_lane, w)
        elif by_position:
            sweep = at_position(sweep, strip, tile.left + j, bottom)
            down.usual = v_sub(down.usual, sweep.to_lane, w)
        lift = v_zero() if ends_t is OnEdges else v_splat(lifts[j], w)
        down = fill_levels(sweep, Descent(
            gains_of_column(strip, &profiles, j - 1, sweep.size, bottom), scores, scores + stride, lift,
            v_add(zero, lift, w), v_shift_lanes(foot, v_splat(top[j - 1], w), w), down, carried), bottom, ends, gaps)
        scores += stride
        if by_position:
            down.usual = carry_at_once(sweep, scores, down.usual, w)
        else:
            carried = carry_across_lanes(sweep, down, w, gaps)
        v_store(scores + sweep.size, carried.usual)
        foot = with_carries(scores + sweep.size - VEC_BYTES, carried, to_foot, w, gaps)
        last_row = with_carries(scores + last_level * VEC_BYTES, carried, to_last_level, w, gaps)
        if gaps_t is TwoPieces:
            bottom[SHORT_GAP_PART * edge_row + j] = v_lane(
                v_max(down.short_piece, v_sub(carried.short_piece, sweep.to_next_lane, w), w), lanes - 1, w)
            if stored or j == columns:
                apply_short_carry(scores, sweep.size, carried.short_piece, sweep.surcharge, w)
        if has_edge_below or j == columns:
            bottom[j] = v_lane(last_row, last_lane, w)
            bottom[GAP_PART * edge_row + j] = v_lane(v_max(down.usual, carried.usual, w), lanes - 1, w)
    leave_right_edge(sweep, scores, carried.usual, <char*>bottom + edge_rows_bytes(model, w), w, gaps)
    tile.out.corner = tile.out.base + bottom[columns]
    if ends_t is not OnEdges:
        find_best_row(strip, tile, <score_lane_t*>sweep.best)


cdef inline void sweep_by_mode(Strip* strip, Tile* tile, score_lane_t* bottom, gaps_t* gaps) noexcept nogil:
    if strip.pair.mode & LOCAL:
        sweep_striped(strip, tile, bottom, <Local*>NULL, gaps)
    elif strip.pair.mode & EXTEND:
        sweep_striped(strip, tile, bottom, <EndsAnywhere*>NULL, gaps)
    else:
        sweep_striped(strip, tile, bottom, <OnEdges*>NULL, gaps)


cdef inline void sweep_by_gaps(Strip* strip, Tile* tile, score_lane_t* bottom) noexcept nogil:
    cdef const Gaps* gaps = &strip.pair.model.gaps
    if gaps.two_pieces:
        sweep_by_mode(strip, tile, bottom, <TwoPieces*>NULL)
    elif gaps.openings[0] != gaps.openings[1] or gaps.by_position != NULL:
        sweep_by_mode(strip, tile, bottom, <Sided*>NULL)
    else:
        sweep_by_mode(strip, tile, bottom, <OnePiece*>NULL)


cdef void fill_striped(Strip* strip, Tile* tile, int width) noexcept nogil:
    if width == 2:
        sweep_by_gaps(strip, tile, <int16_t*>(tile.out + 1))
    else:
        sweep_by_gaps(strip, tile, <int32_t*>(tile.out + 1))
