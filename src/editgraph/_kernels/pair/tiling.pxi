# The table cut into strips of rows and those into tiles: the geometry, and one tile's inputs and outputs.

ctypedef struct Band:
    # The tiles of one strip that were filled.
    Py_ssize_t first
    Py_ssize_t count
    char* edges  # NULL once dropped
    int64_t left_wall

ctypedef struct Mark:
    # Sums over the symbols before a strip or a tile.
    int64_t lift
    int64_t gain  # the most that they can gain
    int64_t score  # the most that they can score; columns only

ctypedef struct Guide

ctypedef struct Grid:
    Work* work
    const Pair* pair
    int width  # of a striped lane; 0 for the bit-parallel kernel
    int vector_bytes
    Py_ssize_t rows
    Py_ssize_t columns
    Py_ssize_t strips
    Py_ssize_t tiles
    Py_ssize_t edge_bytes
    Py_ssize_t cell_bytes
    Band* bands
    Mark* row_marks
    Mark* column_marks
    Edges* spare_edges
    int64_t* edge_scores
    char* cells
    bint all_stored
    bint keep  # edges are needed for a backtrace
    Strip strip
    Py_ssize_t prepared
    Py_ssize_t last_kept
    Py_ssize_t tiles_filled
    Guide* guide_to_fill


cdef Mark advance(Mark mark, const Model* model, const code_t* codes, Py_ssize_t count,
                  bint in_a) noexcept nogil:
    cdef const int64_t* gaps = model.deletion if in_a else model.insertion
    cdef const int64_t* gains = model.best_gain_a if in_a else model.best_gain_b
    cdef Py_ssize_t at
    cdef code_t symbol
    if model.listed == 0:
        return Mark(mark.lift + count * gaps[0], mark.gain + count * gains[0],
                    mark.score + count * model.best_score_b[0])
    for at in range(count):
        symbol = class_of(model, codes[at])
        mark.lift += gaps[symbol]
        mark.gain += gains[symbol]
        mark.score += model.best_score_b[symbol]
    return mark


cdef Mark row_mark(const Grid* grid, Py_ssize_t i) noexcept nogil:
    cdef Py_ssize_t rest = i % grid.rows
    return advance(grid.row_marks[i // grid.rows], grid.pair.model, grid.pair.a + i - rest, rest, True)


cdef Mark column_mark(const Grid* grid, Py_ssize_t j) noexcept nogil:
    cdef Py_ssize_t rest = j % grid.columns
    return advance(grid.column_marks[j // grid.columns], grid.pair.model, grid.pair.b + j - rest, rest, False)


cdef inline int strip_rows(const Grid* grid, Py_ssize_t strip) noexcept nogil:
    return min(grid.rows, grid.pair.m - strip * grid.rows)


cdef inline int tile_columns(const Grid* grid, Py_ssize_t tile) noexcept nogil:
    return min(grid.columns, grid.pair.n - tile * grid.columns)


cdef inline int strip_depth(const Grid* grid, Py_ssize_t strip) noexcept nogil:
    if grid.width == 0:
        return 3 if grid.pair.model.edits == OSA else 2
    return divide_up(strip_rows(grid, strip) * grid.width, grid.vector_bytes)


cdef int lay_out(Grid* grid, Work* work, const Pair* pair, int width, Py_ssize_t rows, bint path,
                 bint prune) except -1 nogil:
    cdef Py_ssize_t columns = min(work.settings.tile_columns, pair.n)
    cdef Py_ssize_t at, column_bytes
    cdef int vector_bytes = backend_of(work).vector_bytes
    grid.work = work
    grid.pair = pair
    grid.width = width
    grid.vector_bytes = vector_bytes
    grid.rows = rows
    grid.columns = columns
    grid.keep = path
    grid.strips = divide_up(pair.m, rows)
    grid.tiles = divide_up(pair.n, columns)
    grid.prepared = grid.last_kept = -1
    grid.tiles_filled, grid.guide_to_fill = 0, NULL
    column_bytes = strip_depth(grid, 0) * vector_bytes
    grid.strip.pair = pair
    if width:
        grid.edge_bytes = sizeof(Edges) + striped_header_bytes(width) + 2 * column_bytes
        grid.cell_bytes = striped_header_bytes(width) + (columns + 1) * (column_bytes + vector_bytes)
        grid.strip.scratch = reserve(work, STRIP, PROFILE_SLOTS * sizeof(code_t) + striped_header_bytes(width)
                                     + (PROFILE_SLOTS + 9) * column_bytes)
    else:
        grid.edge_bytes = sizeof(Edges) + 3 * TILE_WORDS * 8 + 4 * vector_bytes
        grid.cell_bytes = (columns + vector_bytes // 8) * column_bytes
        at = min(rows, pair.m) + 2 * pair.model.listed + 1
        grid.strip.scratch = reserve(work, STRIP, at * vector_bytes)
        grid.strip.slots = <uint16_t*>reserve(work, SLOTS, 2 * max(pair.alphabet, pair.model.listed))
    grid.all_stored = path and not prune and (
        grid.strips * grid.tiles <= work.settings.stored_bytes // grid.cell_bytes)
    if path:
        grid.cells = reserve(work, CELLS, grid.cell_bytes * (grid.strips * grid.tiles if grid.all_stored else 1))
    grid.edge_scores = <int64_t*>reserve(work, ENDS, 8 * max(rows + WIDEST_VECTOR, columns))

    grid.bands = <Band*>reserve(work, GRID, grid.strips * sizeof(Band) + grid.edge_bytes
                                + (grid.strips + grid.tiles + 2) * sizeof(Mark))
    grid.row_marks = <Mark*>(grid.bands + grid.strips)
    grid.column_marks = grid.row_marks + grid.strips + 1
    grid.spare_edges = <Edges*>(grid.column_marks + grid.tiles + 1)
    grid.row_marks[0] = grid.column_marks[0] = Mark(0, 0, 0)
    for at in range(grid.strips):
        grid.bands[at].edges = NULL
        grid.row_marks[at + 1] = advance(grid.row_marks[at], pair.model, pair.a + at * rows,
                                         strip_rows(grid, at), True)
        spend(work, rows)
    for at in range(grid.tiles):
        grid.column_marks[at + 1] = advance(grid.column_marks[at], pair.model, pair.b + at * columns,
                                            tile_columns(grid, at), False)
        spend(work, columns)
    return 0


cdef inline Edges* edges_of(const Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    return <Edges*>(grid.bands[strip].edges + (tile - grid.bands[strip].first) * grid.edge_bytes)


cdef int64_t corner_of(const Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    """The lifted score at a tile's top left. Outside the band it is that of one gap from the nearest corner."""
    cdef int64_t gap_open = grid.pair.model.gap_open
    if strip == 0:
        return grid.column_marks[tile].lift if tile == 0 or grid.pair.mode & B_START else -gap_open
    cdef const Band* above = &grid.bands[strip - 1]
    if tile == above.first:
        return grid.row_marks[strip].lift if grid.pair.mode & A_START else above.left_wall
    if tile <= above.first + above.count:
        return edges_of(grid, strip - 1, tile - 1).corner
    return edges_of(grid, strip - 1, above.first + above.count - 1).corner - gap_open


cdef void release_strip(Grid* grid) noexcept nogil:
    cdef Py_ssize_t row
    if grid.width == 0 and grid.prepared >= 0:
        if grid.pair.alphabet <= 256:
            memset(grid.strip.slots, 0, 2 * max(grid.pair.alphabet, grid.pair.model.listed))
        else:
            for row in range(grid.strip.rows):
                grid.strip.slots[grid.pair.a[grid.strip.top + row]] = 0
            memset(grid.strip.slots, 0, 2 * grid.pair.model.listed)
    grid.prepared = -1


cdef int fill_tile(Grid* grid, Py_ssize_t strip, Py_ssize_t index, Tile* tile) except -1 nogil:
    """Fill one tile from its neighbours' edges. The caller sets `out`, `cells`, `columns` and `best`."""
    cdef const Backend* backend = backend_of(grid.work)
    cdef const Band* band = &grid.bands[strip]
    if grid.prepared != strip:
        release_strip(grid)
        grid.prepared = strip
        grid.strip.top = strip * grid.rows
        grid.strip.rows = strip_rows(grid, strip)
        grid.strip.depth = strip_depth(grid, strip)
        if grid.width:
            backend.prepare_striped(&grid.strip, grid.width)
        else:
            backend.prepare_bits(&grid.strip)
    tile.left = index * grid.columns
    tile.above = NULL
    if strip and index < (band - 1).first + (band - 1).count:
        tile.above = edges_of(grid, strip - 1, index)
    tile.beside = edges_of(grid, strip, index - 1) if index > band.first else NULL
    tile.corner = corner_of(grid, strip, index)
    tile.top_wall = tile.top_right = corner_of(grid, strip, index + 1)
    tile.left_wall = band.left_wall
    tile.free_top = strip == 0 and grid.pair.mode & B_START
    tile.free_left = grid.pair.mode & A_START
    tile.lift = grid.row_marks[strip].lift + grid.column_marks[index].lift
    if grid.width:
        backend.fill_striped(&grid.strip, tile, grid.width)
    else:
        backend.fill_bits(&grid.strip, tile)
    grid.tiles_filled += 1
    return spend(grid.work, grid.strip.rows * tile.columns // 8 + 100)


cdef inline int64_t stored_lane(const Grid* grid, const Edges* edges, Py_ssize_t index) noexcept nogil:
    if grid.width == 2:
        return edges.base + (<const int16_t*>(edges + 1))[index]
    return edges.base + (<const int32_t*>(edges + 1))[index]


cdef void read_right_edge(Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    """Put the lifted scores of a tile's last column in `edge_scores`."""
    cdef const Edges* edges = edges_of(grid, strip, tile)
    cdef const uint64_t* rises = <const uint64_t*>(edges + 1) + 3 * TILE_WORDS
    cdef const uint64_t* falls = rises + grid.vector_bytes // 8
    cdef int64_t doubled = 2 * corner_of(grid, strip, tile + 1)
    cdef int64_t gain = grid.pair.model.top_gain
    cdef int64_t* out = grid.edge_scores
    cdef Py_ssize_t depth = strip_depth(grid, strip)
    cdef Py_ssize_t lane, level, lanes, first
    cdef size_t row
    if grid.width == 0:
        for row in range(<size_t>strip_rows(grid, strip)):
            doubled += gain * <int64_t>(1 - (rises[row // 64] >> row % 64 & 1) + (falls[row // 64] >> row % 64 & 1))
            out[row] = doubled >> 1
        return
    lanes = grid.vector_bytes // grid.width
    first = striped_header_bytes(grid.width) // grid.width
    for lane in range(lanes):
        for level in range(depth):
            out[lane * depth + level] = stored_lane(grid, edges, first + level * lanes + lane)


cdef void drop_band(Band* band) noexcept nogil:
    free(band.edges)
    band.edges = NULL


cdef void drop_bands_from(Grid* grid, Py_ssize_t strip) noexcept nogil:
    while grid.last_kept >= strip:
        drop_band(&grid.bands[grid.last_kept])
        grid.last_kept -= 1
