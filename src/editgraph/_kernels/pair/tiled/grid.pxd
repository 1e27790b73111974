# The table cut into strips of rows and those into tiles: the geometry, and one tile's inputs and outputs.
#
#     strip 0   ###....      A *band* is the run of filled tiles in a strip. In place of an unfilled neighbour stands a
#     strip 1   .####..      *wall*: the score of one gap from the nearest filled corner, which in lifted scores
#     strip 2   ...####      (base/model.pxd) is level.

from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, WIDEST_VECTOR, WORD_BITS, divide_up
from editgraph._kernels.base.model cimport DELETION, INSERTION, OSA, Model, class_of, code_t
from editgraph._kernels.base.problem cimport A_START, B_START, GLOBAL, LOCAL, Pair, gap_loss
from editgraph._kernels.base.tuning cimport TILES_BESIDE_THE_LINE
from editgraph._kernels.base.work cimport (
    CALL_EFFORT, CELLS, ENDS, GRID, SLOTS, STEP_EFFORT, STRIP, Work, reserve, spend,
)
from editgraph._kernels.pair.tiled.shape cimport BIT_LANES, ROWS_A_BYTE, Tiling
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.one_pair.tile cimport (
    EDGE_BIT_COLUMNS, EDGE_BIT_ROWS, PROFILE, PROFILE_SLOTS, TILE_WORDS, Edges, Strip, Tile, edge_parts,
    edge_rows_bytes, place_of_word, right_bits, stored_kinds, striped_scratch_start,
)

ctypedef struct Band:
    # The tiles of one strip that were filled.
    Py_ssize_t first
    Py_ssize_t count
    char* edges  # NULL once dropped
    int64_t left_wall

ctypedef struct Sums:
    # Over the symbols before a row or a column.
    Py_ssize_t count
    int64_t lift
    int64_t gain  # the most that they can gain
    int64_t score  # the most that they can add to a score, each with its best partner

ctypedef struct Grid:
    Work* work
    const Pair* pair
    int width  # of a striped lane, or BIT_LANES
    int vector_bytes
    Py_ssize_t rows  # of a strip
    Py_ssize_t columns  # of a tile
    Py_ssize_t strips
    Py_ssize_t tiles
    Py_ssize_t edge_bytes  # of a tile
    Py_ssize_t cell_bytes
    Band* bands
    Sums* row_sums  # before each strip, and after the last
    Sums* column_sums
    Edges* spare_edges
    int64_t* edge_scores
    char* cells  # room for one tile's, and then for those that are stored
    Py_ssize_t stored_across  # tiles of each strip whose cells are kept, so that a backtrace need not fill them again
    bint all_stored
    bint needs_bounds  # on what the rest of a path can add; else `Sums` has only the count and the lift
    bint keep  # edges are needed for a backtrace
    Strip strip
    Py_ssize_t prepared  # the strip that `strip` describes
    Py_ssize_t last_kept  # no later band has edges
    Py_ssize_t tiles_filled


cdef inline Sums advance(Sums sums, const Grid* grid, const code_t* codes, Py_ssize_t count, bint in_a) noexcept nogil:
    cdef const Model* model = grid.pair.model
    cdef const int64_t* gaps = model.gaps.deletion if in_a else model.gaps.insertion
    cdef const int64_t* gains = model.best_gain_a if in_a else model.best_gain_b
    cdef int64_t partner_gap = model.gaps.least_insertion if in_a else model.gaps.least_deletion
    cdef bint are_alike = not model.listed or model.gaps.are_even and not grid.needs_bounds
    cdef Py_ssize_t repeats = count if are_alike else 1  # then one symbol stands for all
    cdef Py_ssize_t at
    cdef code_t symbol
    for at in range(min(count, 1) if are_alike else count):
        symbol = 0 if are_alike else class_of(model, codes[at])
        sums.lift += repeats * gaps[symbol]
        sums.gain += repeats * gains[symbol]
        sums.score += repeats * max(0, min(gains[symbol] - gaps[symbol] - partner_gap, model.top_score))
    sums.count += count
    return sums


cdef inline Sums sums_before_row(const Grid* grid, Py_ssize_t i) noexcept nogil:
    cdef Py_ssize_t rest = i % grid.rows
    return advance(grid.row_sums[i // grid.rows], grid, grid.pair.a + i - rest, rest, True)


cdef inline Sums sums_before_column(const Grid* grid, Py_ssize_t j) noexcept nogil:
    cdef Py_ssize_t rest = j % grid.columns
    return advance(grid.column_sums[j // grid.columns], grid, grid.pair.b + j - rest, rest, False)


cdef inline int strip_rows(const Grid* grid, Py_ssize_t strip) noexcept nogil:
    return min(grid.rows, grid.pair.m - strip * grid.rows)


cdef inline int tile_columns(const Grid* grid, Py_ssize_t tile) noexcept nogil:
    return min(grid.columns, grid.pair.n - tile * grid.columns)


cdef inline int strip_depth(const Grid* grid, Py_ssize_t strip) noexcept nogil:
    if grid.width == BIT_LANES:
        return grid.rows // (ROWS_A_BYTE * grid.vector_bytes)
    return divide_up(strip_rows(grid, strip) * grid.width, grid.vector_bytes)


cdef inline int size_tiles(Grid* grid) except -1 nogil:
    """Set the sizes of a tile's edges and cells, as tile.pxd lays them out, and get the kernel's scratch."""
    cdef const Model* model = grid.pair.model
    cdef Py_ssize_t size = grid.vector_bytes
    cdef Py_ssize_t column_bytes = strip_depth(grid, 0) * size
    cdef Py_ssize_t steps, masks
    if grid.width == BIT_LANES:
        grid.edge_bytes = (sizeof(Edges) + EDGE_BIT_ROWS * TILE_WORDS * sizeof(uint64_t)
                           + EDGE_BIT_COLUMNS * column_bytes)
        steps = grid.columns + column_bytes // sizeof(uint64_t)  # the last word lags
        grid.cell_bytes = steps * stored_kinds(model.edits == OSA) * column_bytes
        masks = 1 + min(grid.rows, grid.pair.m) + 2 * model.listed
        grid.strip.scratch = reserve(grid.work, STRIP, masks * column_bytes)
        grid.strip.slots = <uint16_t*>reserve(grid.work, SLOTS,
                                              max(grid.pair.alphabet, model.listed) * sizeof(uint16_t))
    else:
        grid.edge_bytes = sizeof(Edges) + edge_rows_bytes(model, grid.width) + edge_parts(model) * column_bytes
        grid.cell_bytes = edge_rows_bytes(model, grid.width) + (grid.columns + 1) * (column_bytes + size)
        grid.strip.scratch = reserve(grid.work, STRIP, striped_scratch_start(model, grid.width)
                                     + (PROFILE + PROFILE_SLOTS) * column_bytes)
    return 0


cdef inline Py_ssize_t tiles_to_store(const Grid* grid, bint prune) noexcept nogil:
    """All of a small table, or in a global band those around the straight line from corner to corner."""
    cdef Py_ssize_t across = grid.tiles
    if prune:
        across = min(across, grid.rows // grid.columns + TILES_BESIDE_THE_LINE) if grid.pair.mode == GLOBAL else 0
    return across if grid.strips * across <= grid.work.settings.stored_bytes // grid.cell_bytes else 0


cdef inline char* stored_cells(const Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    """NULL for a tile whose cells are not kept."""
    if grid.stored_across == 0:
        return NULL
    cdef double crossing = (strip + 0.5) * grid.rows / grid.pair.m * grid.pair.n / grid.columns
    cdef Py_ssize_t first = <Py_ssize_t>(crossing - (grid.stored_across - 1) / 2.0)
    tile -= max(min(first, grid.tiles - grid.stored_across), 0)
    if not 0 <= tile < grid.stored_across:
        return NULL
    return grid.cells + (1 + strip * grid.stored_across + tile) * grid.cell_bytes


cdef inline int lay_out(Grid* grid, Work* work, const Pair* pair, Tiling tiling, bint path) except -1 nogil:
    cdef Py_ssize_t at
    grid.work = work
    grid.pair = grid.strip.pair = pair
    grid.width = tiling.width
    grid.vector_bytes = backend_of(work).vector_bytes
    grid.rows = tiling.rows
    grid.columns = min(work.settings.tile_columns, pair.n)
    grid.strips = divide_up(pair.m, grid.rows)
    grid.tiles = divide_up(pair.n, grid.columns)
    grid.keep = path
    grid.prepared = grid.last_kept = -1
    grid.tiles_filled = 0
    size_tiles(grid)
    grid.stored_across = tiles_to_store(grid, tiling.prune) if path else 0
    grid.all_stored = grid.stored_across == grid.tiles and not tiling.prune
    grid.needs_bounds = tiling.prune or path and not grid.all_stored
    if path:
        grid.cells = reserve(work, CELLS, (1 + grid.strips * grid.stored_across) * grid.cell_bytes)
    grid.edge_scores = <int64_t*>reserve(work, ENDS, (grid.rows + WIDEST_VECTOR) * sizeof(int64_t))

    grid.bands = <Band*>reserve(work, GRID, grid.strips * sizeof(Band) + grid.edge_bytes
                                + (grid.strips + grid.tiles + 2) * sizeof(Sums))
    grid.row_sums = <Sums*>(grid.bands + grid.strips)
    grid.column_sums = grid.row_sums + grid.strips + 1
    grid.spare_edges = <Edges*>(grid.column_sums + grid.tiles + 1)
    grid.row_sums[0] = grid.column_sums[0] = Sums(0, 0, 0, 0)
    for at in range(grid.strips):
        grid.bands[at].edges = NULL
        grid.row_sums[at + 1] = advance(grid.row_sums[at], grid, pair.a + at * grid.rows,
                                        strip_rows(grid, at), True)
        spend(work, grid.rows)
    for at in range(grid.tiles):
        grid.column_sums[at + 1] = advance(grid.column_sums[at], grid, pair.b + at * grid.columns,
                                           tile_columns(grid, at), False)
        spend(work, grid.columns)
    return 0


cdef inline Edges* edges_of(const Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    return <Edges*>(grid.bands[strip].edges + (tile - grid.bands[strip].first) * grid.edge_bytes)


cdef inline int64_t lift_of(const Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    """What lifts the top left of a tile, and so the lifted score of a start there."""
    return grid.row_sums[strip].lift + grid.column_sums[tile].lift


cdef inline int64_t corner_of(const Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    """The lifted score at a tile's top left. Outside the band it is that of one gap from the nearest corner."""
    cdef const Pair* pair = grid.pair
    cdef const Band* above
    cdef int64_t wall
    if strip == 0 or tile == 0:
        if pair.mode & (A_START if strip else B_START) or strip == tile:
            return lift_of(grid, strip, tile)
        return -gap_loss(pair, DELETION if strip else INSERTION, 0,
                         grid.row_sums[strip].count + grid.column_sums[tile].count)
    above = &grid.bands[strip - 1]
    if tile == above.first:
        wall = above.left_wall
    elif tile <= above.first + above.count:
        return edges_of(grid, strip - 1, tile - 1).corner
    else:
        wall = (edges_of(grid, strip - 1, above.first + above.count - 1).corner
                - pair.model.gaps.openings[<int>INSERTION])
    return max(wall, lift_of(grid, strip, tile)) if pair.mode & LOCAL else wall


cdef inline void release_strip(Grid* grid) noexcept nogil:
    """Leave the slots of the bit-parallel kernel zeroed."""
    cdef Py_ssize_t row
    if grid.width == BIT_LANES and grid.prepared >= 0:
        memset(grid.strip.slots, 0, grid.pair.model.listed * sizeof(uint16_t))
        if grid.pair.alphabet <= BYTE_VALUES:
            memset(grid.strip.slots, 0, grid.pair.alphabet * sizeof(uint16_t))
        else:
            for row in range(grid.strip.rows):
                grid.strip.slots[grid.pair.a[grid.strip.top + row]] = 0
    grid.prepared = -1


cdef inline void prepare_strip(Grid* grid, Py_ssize_t strip) noexcept nogil:
    release_strip(grid)
    grid.prepared = strip
    grid.strip.top = strip * grid.rows
    grid.strip.rows = strip_rows(grid, strip)
    grid.strip.depth = strip_depth(grid, strip)
    if grid.width == BIT_LANES:
        backend_of(grid.work).prepare_bits(&grid.strip)
    else:
        backend_of(grid.work).prepare_striped(&grid.strip, grid.width)


cdef inline int fill_tile(Grid* grid, Py_ssize_t strip, Py_ssize_t index, Tile* tile) except -1 nogil:
    """Fill one tile from its neighbours' edges. The caller sets `out`, `cells`, `columns` and `best`."""
    cdef const Band* band = &grid.bands[strip]
    if grid.prepared != strip:
        prepare_strip(grid, strip)
    tile.left = index * grid.columns
    tile.above = NULL
    if strip and index < (band - 1).first + (band - 1).count:
        tile.above = edges_of(grid, strip - 1, index)
    tile.beside = edges_of(grid, strip, index - 1) if index > band.first else NULL
    tile.corner = corner_of(grid, strip, index)
    tile.top_wall = corner_of(grid, strip, index + 1)
    if grid.pair.mode & LOCAL:
        # That corner may be a fresh start, which no gap along the row could match.
        tile.top_wall = tile.corner - grid.pair.model.gaps.openings[<int>INSERTION]
    tile.left_wall = band.left_wall
    tile.free_top = strip == 0 and grid.pair.mode & B_START
    tile.free_left = index == 0 and grid.pair.mode & A_START
    tile.lift = lift_of(grid, strip, index)
    if grid.width == BIT_LANES:
        backend_of(grid.work).fill_bits(&grid.strip, tile)
    else:
        backend_of(grid.work).fill_striped(&grid.strip, tile, grid.width)
    grid.tiles_filled += 1
    return spend(grid.work, STEP_EFFORT * grid.strip.depth * tile.columns + CALL_EFFORT)


cdef inline int64_t stored_lane(const Grid* grid, const Edges* edges, Py_ssize_t index) noexcept nogil:
    if grid.width == 2:
        return edges.base + (<const int16_t*>(edges + 1))[index]
    return edges.base + (<const int32_t*>(edges + 1))[index]


cdef inline void read_right_bits(Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    """A row whose distance rises gains nothing, a level one half of what a match does, and one that falls all."""
    cdef size_t depth = strip_depth(grid, strip)
    cdef size_t lanes = grid.vector_bytes // sizeof(uint64_t)
    cdef const uint64_t* rises = <const uint64_t*>right_bits(edges_of(grid, strip, tile))
    cdef const uint64_t* falls = rises + depth * lanes
    cdef int64_t doubled = 2 * corner_of(grid, strip, tile + 1)
    cdef int64_t gain = grid.pair.model.top_gain
    cdef int64_t* out = grid.edge_scores
    cdef uint64_t not_rising, falling
    cdef Py_ssize_t word, row
    for word in range(divide_up(strip_rows(grid, strip), WORD_BITS)):
        not_rising, falling = ~rises[place_of_word(word, depth, lanes)], falls[place_of_word(word, depth, lanes)]
        for row in range(WORD_BITS * word, WORD_BITS * (word + 1)):
            doubled += gain * <int64_t>((not_rising & 1) + (falling & 1))
            out[row] = doubled >> 1
            not_rising, falling = not_rising >> 1, falling >> 1


cdef inline void read_right_edge(Grid* grid, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    """Put the lifted scores of a tile's last column in `edge_scores`."""
    if grid.width == BIT_LANES:
        read_right_bits(grid, strip, tile)
        return
    cdef const Edges* edges = edges_of(grid, strip, tile)
    cdef Py_ssize_t depth = strip_depth(grid, strip)
    cdef Py_ssize_t lanes = grid.vector_bytes // grid.width
    cdef Py_ssize_t first = edge_rows_bytes(grid.pair.model, grid.width) // grid.width
    cdef Py_ssize_t lane, level
    for lane in range(lanes):
        for level in range(depth):
            grid.edge_scores[lane * depth + level] = stored_lane(grid, edges, first + level * lanes + lane)


cdef inline void drop_band(Band* band) noexcept nogil:
    free(band.edges)
    band.edges = NULL


cdef inline void drop_bands_from(Grid* grid, Py_ssize_t strip) noexcept nogil:
    while grid.last_kept >= strip:
        drop_band(&grid.bands[grid.last_kept])
        grid.last_kept -= 1
