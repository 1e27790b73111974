# A tile under any whole scores. Rows are striped (Farrar 2007): lane k holds rows k * depth and on.
# Lifted scores stay level along a gap, so the deletions that cross lanes are one running maximum a column.

ctypedef fused striped_t:
    int16_t
    int32_t

ctypedef struct Anchored:
    char unused
ctypedef struct Floating:
    char unused

ctypedef fused start_t:
    Anchored
    Floating  # local mode

cdef enum:  # the strip's scratch, in columns of `depth` vectors
    ROW_CODES
    ROW_CLASSES
    ROW_LIFTS
    ROW_IS_REAL
    ROW_BEST
    INSERTIONS
    SPARE_GAINS
    SCORES  # and the vector after it
    PROFILE = 9


cdef inline char* scratch_column(const Strip* strip, Py_ssize_t which, int width) noexcept nogil:
    return (strip.scratch + PROFILE_SLOTS * sizeof(code_t) + striped_header_bytes(width)
            + which * strip.depth * VEC_BYTES)


cdef void stripe_rows(Strip* strip, striped_t* codes) noexcept nogil:
    cdef const Model* model = strip.pair.model
    cdef const code_t* a = strip.pair.a + strip.top
    cdef int w = sizeof(striped_t)
    cdef int lanes = VEC_BYTES // w
    cdef int depth = strip.depth
    cdef int rows = strip.rows
    cdef int size = lanes * depth
    cdef int lane, level, at
    cdef striped_t lift = 0
    cdef striped_t* classes = codes + ROW_CLASSES * size
    cdef striped_t* lifts = codes + ROW_LIFTS * size
    cdef striped_t* is_real = codes + ROW_IS_REAL * size
    cdef code_t listed = model.listed
    memset(strip.scratch, 0xff, PROFILE_SLOTS * sizeof(code_t))
    memset(codes, 0, size * w)
    for lane in range(divide_up(rows, depth)):
        for level in range(min(depth, rows - lane * depth)):
            codes[level * lanes + lane] = <striped_t>a[lane * depth + level]
    if listed and (listed + 1) * w <= 64:
        for at in range(size):
            classes[at] = <striped_t>(min(<code_t>codes[at], listed) * (w * 0x01010101U) + 0x03020100U)
    if strip.pair.mode & A_START:
        for lane in range(lanes):
            for level in range(depth):
                at = lane * depth + level
                if at < rows:
                    lift += deletion_of(model, a[at])
                lifts[level * lanes + lane] = lift
                is_real[level * lanes + lane] = -(at < rows)


cdef void prepare_striped(Strip* strip, int width) noexcept nogil:
    if width == 2:
        stripe_rows(strip, <int16_t*>scratch_column(strip, ROW_CODES, 2))
    else:
        stripe_rows(strip, <int32_t*>scratch_column(strip, ROW_CODES, 4))


cdef void build_gains(Strip* strip, code_t y, striped_t* out) noexcept nogil:
    """Write what pairing each row with the symbol y gains."""
    cdef const Model* model = strip.pair.model
    cdef int w = sizeof(striped_t)
    cdef int lanes = VEC_BYTES // w
    cdef int level, row
    cdef const char* codes = scratch_column(strip, ROW_CODES, w)
    cdef const char* classes = scratch_column(strip, ROW_CLASSES, w)
    cdef const int64_t* scores = scores_against(model, y)
    cdef int64_t insertion = insertion_of(model, y)
    cdef striped_t[32] by_class
    cdef vec match = v_splat(model.match + model.deletion[model.listed] + insertion, w)
    cdef vec gains
    cdef code_t x
    if (model.listed + 1) * w > 64:
        memset(out, 0, strip.depth * VEC_BYTES)
        for row in range(strip.rows):
            out[row % strip.depth * lanes + row // strip.depth] = pair_gain(model, strip.pair.a[strip.top + row], y)
        return
    for x in range(model.listed + 1):
        by_class[x] = scores[x] + model.deletion[x] + insertion
    gains = v_splat(by_class[0], w)
    for level in range(strip.depth):
        if model.listed:
            gains = v_lookup(by_class, v_load(classes + level * VEC_BYTES), (model.listed + 1) * w)
        v_store(out + level * lanes, gains if y < model.listed
                else v_if_equal(v_load(codes + level * VEC_BYTES), v_splat(y, w), match, gains, w))


cdef const char* block_pairs(Strip* strip, Py_ssize_t j, const char* gains, striped_t* spare) noexcept nogil:
    """Return the gains of column j, with its blocked pairs made worse than the two gaps around them."""
    cdef const Pair* pair = strip.pair
    cdef Py_ssize_t lanes = VEC_BYTES // sizeof(striped_t)
    cdef Py_ssize_t at, row
    for at in range(pair.blocked_starts[j], pair.blocked_starts[j + 1]):
        row = pair.blocked_rows[at] - strip.top
        if 0 <= row < strip.rows:
            if gains != <char*>spare:
                gains = <char*>memcpy(spare, gains, strip.depth * VEC_BYTES)
            spare[row % strip.depth * lanes + row // strip.depth] = -2 * pair.model.gap_open - 1
    return gains


cdef void load_edges(Strip* strip, Tile* tile, striped_t* top, char* scores) noexcept nogil:
    """Bring the neighbours' edges, or the walls, to this tile's base."""
    cdef const Model* model = strip.pair.model
    cdef int w = sizeof(striped_t)
    cdef int header = striped_header_bytes(w)
    cdef int size = strip.depth * VEC_BYTES
    cdef striped_t* deleting = top + header // 2 // w
    cdef char* inserting = scratch_column(strip, INSERTIONS, w)
    cdef const char* lifts = scratch_column(strip, ROW_LIFTS, w)
    cdef const char* given
    cdef int64_t base = tile.corner - 6 * model.gap_open - 2  # keeps every score above zero
    cdef vec gap_open = v_splat(model.gap_open, w)
    cdef vec shift, wall
    cdef Py_ssize_t depth = strip.depth
    cdef Py_ssize_t level, at, j
    tile.out.base = base
    for level in range(tile.columns * w // VEC_BYTES + 1):
        at = level * VEC_BYTES
        if tile.above != NULL:
            given = <const char*>(tile.above + 1) + at
            shift = v_splat(tile.above.base - base, w)
            v_store(<char*>top + at, v_add(v_load(given), shift, w))
            v_store(<char*>deleting + at, v_add(v_load(given + header // 2), shift, w))
        else:
            v_store(<char*>top + at, v_splat(tile.top_wall - base, w))
            v_store(<char*>deleting + at, v_splat(tile.top_wall - base - model.gap_open, w))
    top[0] = tile.corner - base
    for j in range(tile.columns if tile.free_top else 0):
        top[j + 1] = top[j] + insertion_of(model, strip.pair.b[tile.left + j])
        deleting[j + 1] = top[j + 1] - model.gap_open
    for level in range(depth):
        at = level * VEC_BYTES
        if tile.beside != NULL:
            given = <const char*>(tile.beside + 1) + header + at
            shift = v_splat(tile.beside.base - base, w)
            v_store(scores + at, v_add(v_load(given), shift, w))
            v_store(inserting + at, v_add(v_load(given + size), shift, w))
        else:
            wall = (v_add(v_load(lifts + at), v_splat(top[0], w), w) if tile.free_left
                    else v_splat(tile.left_wall - base, w))
            v_store(scores + at, wall)
            v_store(inserting + at, v_sub(wall, gap_open, w))
    v_store(scores + size, v_zero())


cdef void find_best_row(Strip* strip, Tile* tile, striped_t* best) noexcept nogil:
    """Report the tile's best local score and its first row, if it is as good as the best so far."""
    cdef int w = sizeof(striped_t)
    cdef int lanes = VEC_BYTES // w
    cdef int level, lane
    cdef const char* lifts = scratch_column(strip, ROW_LIFTS, w)
    cdef const char* is_real = scratch_column(strip, ROW_IS_REAL, w)
    cdef vec lowest = v_splat(-(1LL << 8 * w - 1), w)
    cdef vec most = lowest
    cdef vec scores
    cdef striped_t[WIDEST_VECTOR] by_lane
    cdef uint64_t found
    for level in range(strip.depth):
        scores = v_sub(v_load(best + level * lanes), v_load(lifts + level * VEC_BYTES), w)
        scores = v_select(v_load(is_real + level * VEC_BYTES), scores, lowest)
        v_store(best + level * lanes, scores)
        most = v_max(most, scores, w)
    v_store(by_lane, most)
    cdef striped_t highest = by_lane[0]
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


cdef void sweep_striped(Strip* strip, Tile* tile, striped_t* bottom, start_t* _) noexcept nogil:
    cdef const Model* model = strip.pair.model
    cdef const code_t* b = strip.pair.b + tile.left
    cdef int w = sizeof(striped_t)
    cdef int lanes = VEC_BYTES // w
    cdef int header = striped_header_bytes(w)
    cdef Py_ssize_t depth = strip.depth
    cdef Py_ssize_t size = depth * VEC_BYTES
    cdef Py_ssize_t gaps_at = header // 2 // w
    cdef Py_ssize_t j, level, at
    cdef code_t* tags = <code_t*>strip.scratch
    cdef char* profile = scratch_column(strip, PROFILE, w)
    cdef char* inserting = scratch_column(strip, INSERTIONS, w)
    cdef char* best = scratch_column(strip, ROW_BEST, w)
    cdef const char* lifts = scratch_column(strip, ROW_LIFTS, w)
    cdef bint stored = tile.cells != NULL
    cdef bint blocked = strip.pair.blocked_starts != NULL
    cdef striped_t* top = <striped_t*>(tile.cells if stored else <char*>(tags + PROFILE_SLOTS))
    cdef char* scores = tile.cells + header if stored else scratch_column(strip, SCORES, w)
    cdef Py_ssize_t stride = size + VEC_BYTES if stored else 0
    cdef Py_ssize_t last_lane = (strip.rows - 1) // strip.depth
    cdef Py_ssize_t last_level = (strip.rows - 1) % strip.depth
    cdef bint has_edge_below = strip.top + strip.rows < strip.pair.m or (
        start_t is Anchored and strip.pair.mode & B_END)
    cdef const char* gains
    cdef const char* left
    cdef vec diagonal, deleting, score, opened, inserted, floor, column_lift
    cdef vec carried = v_zero()
    cdef vec gap_open = v_splat(model.gap_open, w)
    cdef int64_t lift = 0
    cdef int64_t lowest = -(1LL << 8 * w - 1)
    cdef code_t y

    load_edges(strip, tile, top, scores)
    cdef int64_t zero = tile.lift - tile.out.base
    if start_t is Floating:
        for level in range(depth):
            at = level * VEC_BYTES
            v_store(best + at, v_splat(lowest, w))
    for j in range(1, tile.columns + 1):
        y = b[j - 1]
        gains = profile + y % PROFILE_SLOTS * size
        if eg_unlikely(tags[y % PROFILE_SLOTS] != y):
            tags[y % PROFILE_SLOTS] = y
            build_gains(strip, y, <striped_t*>gains)
        if eg_unlikely(blocked):
            gains = block_pairs(strip, tile.left + j - 1, gains, <striped_t*>scratch_column(strip, SPARE_GAINS, w))
        if start_t is Floating:
            lift += insertion_of(model, y)
            column_lift = v_splat(lift, w)
            floor = v_splat(max(zero + lift, lowest), w)
        left, scores = scores, scores + stride
        diagonal = v_shift_lanes(v_max(v_load(left + size - VEC_BYTES), carried, w), v_splat(top[j - 1], w), w)
        deleting = v_splat(top[gaps_at + j], w)
        # An insertion after a deletion is left out: the other order scores the same.
        for level in range(depth):
            at = level * VEC_BYTES
            inserted = v_load(inserting + at)
            score = v_max(v_add(diagonal, v_load(gains + at), w), inserted, w)
            diagonal = v_max(v_load(left + at), carried, w)
            if start_t is Floating:
                score = v_max(score, v_add(v_load(lifts + at), floor, w), w)
                v_store(best + at, v_max(v_load(best + at), v_sub(score, column_lift, w), w))
            opened = v_sub(score, gap_open, w)
            v_store(inserting + at, v_max(inserted, opened, w))
            v_store(scores + at, v_max(score, deleting, w))
            deleting = v_max(deleting, opened, w)
        carried = v_max_before(deleting, w)
        v_store(scores + size, carried)
        if has_edge_below or j == tile.columns:
            bottom[j] = v_lane(v_max(v_load(scores + last_level * VEC_BYTES), carried, w), last_lane, w)
            bottom[gaps_at + j] = v_lane(v_max(deleting, carried, w), lanes - 1, w)

    for level in range(depth):
        at = level * VEC_BYTES
        v_store(<char*>bottom + header + at, v_max(v_load(scores + at), carried, w))
        v_store(<char*>bottom + header + size + at, v_load(inserting + at))
    tile.out.corner = tile.out.base + bottom[tile.columns]
    if start_t is Floating:
        find_best_row(strip, tile, <striped_t*>best)


cdef void fill_striped(Strip* strip, Tile* tile, int width) noexcept nogil:
    if strip.pair.mode & LOCAL:
        if width == 2:
            sweep_striped(strip, tile, <int16_t*>(tile.out + 1), <Floating*>NULL)
        else:
            sweep_striped(strip, tile, <int32_t*>(tile.out + 1), <Floating*>NULL)
    elif width == 2:
        sweep_striped(strip, tile, <int16_t*>(tile.out + 1), <Anchored*>NULL)
    else:
        sweep_striped(strip, tile, <int32_t*>(tile.out + 1), <Anchored*>NULL)
