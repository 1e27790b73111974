# What the fill of striped.pxi needs around it: the rows of a strip in striped order, the gains of a column, the edges
# that a tile takes from its neighbours, and its best cell. tile.pxd has the layouts.
#
# A *profile* is what one symbol of b gains against every row of the strip. Each is built when it is first needed, and
# kept in a slot whose *tag* is that symbol.

from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport LOOKUP_BYTES, WIDEST_VECTOR, divide_up, eg_lowest_bit, eg_unlikely
from editgraph._kernels.base.model cimport (
    DELETION, INSERTION, Model, code_t, deletion_of, insertion_of, pair_gain, scores_against,
)
from editgraph._kernels.base.problem cimport A_START, EXTEND, Pair, gap_loss
from editgraph._kernels.vector.one_pair.tile cimport (
    INSERTIONS, PROFILE, PROFILE_SLOTS, ROW_CLASSES, ROW_CODES, ROW_IS_REAL, ROW_LIFTS, SPARE_GAINS, Strip, Tile,
    edge_parts, edge_row_bytes, edge_rows_bytes, striped_scratch_start,
)

cdef enum:
    NO_TAG = 0xff  # in every byte of a profile's tag

cdef enum:  # the parts of an edge
    SCORE_PART
    GAP_PART
    SHORT_GAP_PART

ctypedef struct Profiles:
    # Where the columns of a tile find theirs. It is a copy, which no store of a vector can change.
    const code_t* symbols
    code_t* tags
    char* slots
    Py_ssize_t left  # columns before the tile
    bint has_blocked_pairs


cdef inline char* scratch_column(const Strip* strip, Py_ssize_t which, int width) noexcept nogil:
    return strip.scratch + striped_scratch_start(strip.pair.model, width) + which * strip.depth * VEC_BYTES


cdef inline Py_ssize_t place_of_row(const Strip* strip, Py_ssize_t row, int width) noexcept nogil:
    """Among the lanes of a column, counting rows from 0."""
    return row % strip.depth * (VEC_BYTES // width) + row // strip.depth


cdef inline bint classes_fit_a_lookup(const Model* model, int width) noexcept nogil:
    return (model.last_of_a + 1) * width <= LOOKUP_BYTES


cdef void stripe_rows(Strip* strip, score_lane_t* codes) noexcept nogil:
    cdef const Model* model = strip.pair.model
    cdef const code_t* a = strip.pair.a + strip.top
    cdef int w = sizeof(score_lane_t)
    cdef int lanes = VEC_BYTES // w
    cdef int depth = strip.depth
    cdef score_lane_t rows = strip.rows
    cdef int size = lanes * depth
    cdef score_lane_t* classes = codes + ROW_CLASSES * size
    cdef score_lane_t* lifts = codes + ROW_LIFTS * size
    cdef score_lane_t* is_real = codes + ROW_IS_REAL * size
    cdef code_t last_class = model.last_of_a
    cdef score_lane_t even = model.gaps.deletion[0]
    cdef score_lane_t lift = 0
    cdef score_lane_t row
    cdef Py_ssize_t lane, level, at
    memset(strip.scratch, NO_TAG, PROFILE_SLOTS * sizeof(code_t))
    memset(codes, 0, size * w)
    for lane in range(divide_up(rows, depth)):
        for level in range(min(depth, rows - lane * depth)):
            codes[level * lanes + lane] = <score_lane_t>a[lane * depth + level]
    if last_class and classes_fit_a_lookup(model, w):
        # Each byte of a lane gets the index of its byte of the class's entry.
        for at in range(size):
            classes[at] = <score_lane_t>(min(<code_t>codes[at], last_class) * (w * 0x01010101U) + 0x03020100U)
    if not strip.pair.mode & (A_START | EXTEND):
        return
    for level in range(depth):
        for lane in range(lanes):
            row = lane * depth + level
            is_real[level * lanes + lane] = -(row < rows)
            lifts[level * lanes + lane] = min(<score_lane_t>(row + 1), rows) * even
    for lane in range(0 if model.gaps.are_even else lanes):
        for level in range(depth):
            if lane * depth + level < rows:
                lift += deletion_of(model, a[lane * depth + level])
            lifts[level * lanes + lane] = lift


cdef void prepare_striped(Strip* strip, int width) noexcept nogil:
    if width == 2:
        stripe_rows(strip, <int16_t*>scratch_column(strip, ROW_CODES, 2))
    else:
        stripe_rows(strip, <int32_t*>scratch_column(strip, ROW_CODES, 4))


cdef void build_gains(Strip* strip, code_t y, score_lane_t* out) noexcept nogil:
    """Write what pairing each row with the symbol y gains."""
    cdef const Model* model = strip.pair.model
    cdef int w = sizeof(score_lane_t)
    cdef const char* codes = scratch_column(strip, ROW_CODES, w)
    cdef const char* classes = scratch_column(strip, ROW_CLASSES, w)
    cdef const int64_t* scores = scores_against(model, y)
    cdef int64_t insertion = insertion_of(model, y)
    cdef vec match = v_splat(model.match + model.gaps.deletion[model.listed] + insertion, w)
    cdef score_lane_t[LOOKUP_BYTES] by_class
    cdef int level, row
    cdef code_t x
    if not classes_fit_a_lookup(model, w):
        memset(out, 0, strip.depth * VEC_BYTES)
        for row in range(strip.rows):
            out[place_of_row(strip, row, w)] = pair_gain(model, strip.pair.a[strip.top + row], y)
        return
    for x in range(model.last_of_a + 1):
        by_class[x] = scores[x] + model.gaps.deletion[x] + insertion
    cdef vec gains = v_splat(by_class[0], w)
    for level in range(strip.depth):
        if model.last_of_a:
            gains = v_lookup(by_class, v_load(classes + level * VEC_BYTES), (model.last_of_a + 1) * w)
        v_store(<char*>out + level * VEC_BYTES, gains if y < model.listed
                else v_if_equal(v_load(codes + level * VEC_BYTES), v_splat(y, w), match, gains, w))


cdef const char* block_pairs(Strip* strip, Py_ssize_t j, const char* gains, score_lane_t* spare) noexcept nogil:
    """Return the gains of column j, with its blocked pairs made worse than the two gaps around them."""
    cdef const Pair* pair = strip.pair
    cdef Py_ssize_t at, row
    for at in range(pair.blocked_starts[j], pair.blocked_starts[j + 1]):
        row = pair.blocked_rows[at] - strip.top
        if 0 <= row < strip.rows:
            if gains != <char*>spare:
                gains = <char*>memcpy(spare, gains, strip.depth * VEC_BYTES)
            spare[place_of_row(strip, row, sizeof(score_lane_t))] = -2 * pair.model.gaps.opening - 1
    return gains


cdef inline Profiles profiles_of(const Strip* strip, const Tile* tile, int width) noexcept nogil:
    return Profiles(strip.pair.b + tile.left, <code_t*>strip.scratch, scratch_column(strip, PROFILE, width), tile.left,
                    strip.pair.blocked_starts != NULL)


cdef inline const char* gains_of_column(Strip* strip, const Profiles* profiles, Py_ssize_t j, Py_ssize_t size,
                                        score_lane_t* _) noexcept nogil:
    cdef code_t y = profiles.symbols[j]
    cdef char* gains = profiles.slots + y % PROFILE_SLOTS * size
    if eg_unlikely(profiles.tags[y % PROFILE_SLOTS] != y):
        profiles.tags[y % PROFILE_SLOTS] = y
        build_gains(strip, y, <score_lane_t*>gains)
    if eg_unlikely(profiles.has_blocked_pairs):
        return block_pairs(strip, profiles.left + j, gains,
                           <score_lane_t*>scratch_column(strip, SPARE_GAINS, sizeof(score_lane_t)))
    return gains


cdef void sum_insertions(const Strip* strip, const Tile* tile, score_lane_t* lifts) noexcept nogil:
    """Write the lift of each column of a tile, from its left edge."""
    cdef const Model* model = strip.pair.model
    cdef score_lane_t even = model.gaps.insertion[0]
    cdef int columns = tile.columns
    cdef int j
    for j in range(columns + 1):
        lifts[j] = j * even
    for j in range(0 if model.gaps.are_even else columns):
        lifts[j + 1] = lifts[j] + insertion_of(model, strip.pair.b[tile.left + j])


cdef inline int64_t first_gap_loss(const Pair* pair, int side, Py_ssize_t j, int part) noexcept nogil:
    """By how much each part of an edge lies below the scores, where every gap across it has yet to open in column j."""
    cdef const Model* model = pair.model
    if part == SHORT_GAP_PART:
        return model.gaps.short_opening + model.gaps.short_surcharge
    if part == SCORE_PART:
        return 0
    return model.gaps.openings[side] if model.gaps.by_position == NULL else gap_loss(pair, side, j, 1)


cdef inline bint has_uneven_borders(const Model* model) noexcept nogil:
    """Whether what a gap from the corner loses depends on its length or its place."""
    return model.gaps.two_pieces or model.gaps.by_position != NULL


cdef void load_top_edge(Strip* strip, Tile* tile, const score_lane_t* lifts, score_lane_t* top) noexcept nogil:
    """Bring the edge above, or a wall, to this tile's base."""
    cdef const Pair* pair = strip.pair
    cdef const Model* model = pair.model
    cdef int w = sizeof(score_lane_t)
    cdef int64_t base = tile.out.base
    cdef Py_ssize_t row_bytes = edge_row_bytes(w)
    cdef Py_ssize_t level, at, j
    cdef vec loss
    cdef int part
    for part in range(edge_parts(model)):
        for level in range(tile.columns * w // VEC_BYTES + 1):
            at = part * row_bytes + level * VEC_BYTES
            if tile.above != NULL:
                v_store(<char*>top + at,
                        v_add(v_load(<const char*>(tile.above + 1) + at), v_splat(tile.above.base - base, w), w))
            else:
                v_store(<char*>top + at, v_splat(tile.top_wall - base - first_gap_loss(pair, DELETION, 0, part), w))
    cdef score_lane_t corner = tile.corner - base
    top[0] = corner
    if strip.top or not (tile.free_top or has_uneven_borders(model)):
        return
    if tile.free_top:
        for j in range(1, tile.columns + 1):
            top[j] = corner + lifts[j]
    else:
        for j in range(1, tile.columns + 1):
            top[j] = -gap_loss(pair, INSERTION, 0, tile.left + j) - base
    for part in range(GAP_PART, edge_parts(model)):
        loss = v_splat(first_gap_loss(pair, DELETION, 0, part), w)
        for at from 0 <= at <= tile.columns * w by VEC_BYTES:
            v_store(<char*>top + part * row_bytes + at, v_sub(v_load(<char*>top + at), loss, w))
    for j in range(1, 0 if model.gaps.by_position == NULL else tile.columns + 1):
        top[GAP_PART * row_bytes // w + j] = top[j] - gap_loss(pair, DELETION, tile.left + j, 1)


cdef void load_left_edge(Strip* strip, Tile* tile, score_lane_t* scores) noexcept nogil:
    """The same for the edge beside it."""
    cdef const Model* model = strip.pair.model
    cdef int w = sizeof(score_lane_t)
    cdef int64_t base = tile.out.base
    cdef Py_ssize_t size = strip.depth * VEC_BYTES
    cdef const char* lifts = scratch_column(strip, ROW_LIFTS, w)
    cdef const char* given
    cdef char* out
    cdef Py_ssize_t at, lane, level
    cdef int part
    v_store(<char*>scores + size, v_zero())
    if tile.beside != NULL:
        for part in range(edge_parts(model)):
            given = <const char*>(tile.beside + 1) + edge_rows_bytes(model, w) + part * size
            out = scratch_column(strip, INSERTIONS + part - 1, w) if part else <char*>scores
            for at from 0 <= at < size by VEC_BYTES:
                v_store(out + at, v_add(v_load(given + at), v_splat(tile.beside.base - base, w), w))
        return
    for at from 0 <= at < size by VEC_BYTES:
        v_store(<char*>scores + at, v_add(v_load(lifts + at), v_splat(tile.corner - base, w), w) if tile.free_left
                else v_splat(tile.left_wall - base, w))
    for lane in range(VEC_BYTES // w if has_uneven_borders(model) and tile.left == 0 and not tile.free_left else 0):
        for level in range(strip.depth):
            scores[level * VEC_BYTES // w + lane] = -base - gap_loss(
                strip.pair, DELETION, 0, strip.top + lane * strip.depth + level + 1)
    for part in range(1, edge_parts(model)):
        out = scratch_column(strip, INSERTIONS + part - 1, w)
        for at from 0 <= at < size by VEC_BYTES:
            v_store(out + at, v_sub(v_load(<char*>scores + at),
                                    v_splat(first_gap_loss(strip.pair, INSERTION, tile.left, part), w), w))


cdef void find_best_row(Strip* strip, Tile* tile, score_lane_t* best) noexcept nogil:
    """Report the tile's best score and its first row, if it is as good as the best so far."""
    cdef int w = sizeof(score_lane_t)
    cdef int lanes = VEC_BYTES // w
    cdef const char* lifts = scratch_column(strip, ROW_LIFTS, w)
    cdef const char* is_real = scratch_column(strip, ROW_IS_REAL, w)
    cdef vec lowest = v_splat(lowest_in_lane(w), w)
    cdef vec most = lowest
    cdef score_lane_t[WIDEST_VECTOR] by_lane
    cdef vec scores
    cdef uint64_t found
    cdef int level, lane
    for level in range(strip.depth):
        scores = v_sub(v_load(best + level * lanes), v_load(lifts + level * VEC_BYTES), w)
        scores = v_select(v_load(is_real + level * VEC_BYTES), scores, lowest)
        v_store(best + level * lanes, scores)
        most = v_max(most, scores, w)
    v_store(by_lane, most)
    cdef score_lane_t highest = by_lane[0]
    for lane in range(lanes):
        highest = max(highest, by_lane[lane])
    if tile.out.base + highest - tile.lift < tile.best:
        return
    tile.best = tile.out.base + highest - tile.lift
    tile.best_row = strip.rows
    for level in range(strip.depth):
        found = v_equal_bits(v_load(best + level * lanes), v_splat(highest, w), w)
        if found:
            tile.best_row = min(tile.best_row, eg_lowest_bit(found) * strip.depth + level + 1)
