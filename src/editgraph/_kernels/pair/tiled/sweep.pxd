# One pass over the strips, filling only the tiles through which a path could still reach a score: the *demand*.
#
#       #  #  .  .  .  .  .       A tile is filled if the best score on an edge that leads into it, plus the most
#       #  #  #  .  .  .  .       that the remaining symbols could add, meets the demand; or if a path that starts
#       .  #  #  #  .  .  .       in it could. So if the best path found meets the demand, no better one was cut
#       .  .  .  #  #  .  .       off, and neither was any that ties with it.
#       .  .  .  .  #  #  #

from libc.stdint cimport int64_t

from editgraph._kernels.base.arithmetic cimport eg_unlikely
from editgraph._kernels.base.model cimport DELETION, NO_SCORE, deletion_of, insertion_of
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, LOCAL, End, Pair, ends_anywhere, no_end, offer_end,
)
from editgraph._kernels.base.work cimport allocate
from editgraph._kernels.pair.tiled.corners cimport Corners, gain_from, note_corners
from editgraph._kernels.pair.tiled.grid cimport (
    Band, Grid, Sums, corner_of, drop_band, drop_bands_from, edges_of, fill_tile, lift_of, read_right_edge,
    stored_cells, stored_lane, strip_rows, sums_before_column, sums_before_row, tile_columns,
)
from editgraph._kernels.vector.one_pair.tile cimport Tile

cdef enum:
    FEWEST_CHECKPOINTS = 6  # strips whose edges are kept, whatever the budget
    SPARE_TILES = 4  # room in a band beyond those that are known to be live
    NONE_LIVE = -1

ctypedef struct Ceiling:
    # On what the symbols of one sequence add to a good path: their best up to its tail, and then the tail's score.
    int64_t before_tail  # as `Sums.score`
    int64_t tail

ctypedef struct Goal:
    Py_ssize_t strip  # the last to fill
    Py_ssize_t tile
    Sums row  # of the cell to reach
    Sums column
    int free_ends  # as in a mode: the path may stop short of that cell's row or column
    int64_t least  # the demand; NO_SCORE fills everything
    Py_ssize_t start_rows  # no path that meets it starts in a later row
    const Corners* subsequences  # for a tighter bound; or NULL
    Corners* noted  # takes the corners of this sweep; or NULL
    Ceiling of_rows
    Ceiling of_columns

ctypedef struct Outcome:
    End on_column
    End on_row  # where a path may end anywhere, the best cell, of which only the row and the tile are known
    Py_ssize_t strips_done
    int64_t least  # that the sweep demanded


cdef inline Goal goal_at(const Grid* grid, Py_ssize_t i, Py_ssize_t j, int free_ends, int64_t least) noexcept nogil:
    cdef Sums row = sums_before_row(grid, i)
    cdef Sums column = sums_before_column(grid, j)
    return Goal((i - 1) // grid.rows, (j - 1) // grid.columns, row, column, free_ends, least, grid.pair.m + 1, NULL,
                NULL, Ceiling(row.score, 0), Ceiling(column.score, 0))


cdef inline int64_t most_after(const Sums* done, const Sums* whole, Ceiling ceiling) noexcept nogil:
    return min(whole.score - done.score, max(ceiling.before_tail - done.score, 0) + ceiling.tail)


cdef inline int64_t score_from(const Grid* grid, const Goal* goal, int free_ends, Py_ssize_t strip,
                               Py_ssize_t tile) noexcept nogil:
    """The most that a path can score from any cell of a tile on, with the gaps that a fixed end forces on it."""
    cdef const Sums* row = &grid.row_sums[strip]
    cdef const Sums* column = &grid.column_sums[tile]
    cdef Py_ssize_t more_rows = (goal.row.count - row.count) - (goal.column.count - column.count)
    cdef int64_t by_rows = most_after(row, &goal.row, goal.of_rows)
    cdef int64_t by_columns = most_after(column, &goal.column, goal.of_columns)
    if not free_ends & B_END:
        by_rows -= max(0, -more_rows - grid.columns) * grid.pair.model.gaps.least_insertion
    if not free_ends & A_END:
        by_columns -= max(0, more_rows - grid.rows) * grid.pair.model.gaps.least_deletion
    return min(by_rows, by_columns)


cdef inline bint leads_on(const Grid* grid, const Goal* goal, int64_t corner, Py_ssize_t strip,
                          Py_ssize_t tile) noexcept nogil:
    """Whether a path may meet the demand through a tile's top or left edge, which ends in `corner`."""
    corner += grid.pair.model.gaps.opening  # a gap leads from every cell of the edge to there
    if goal.free_ends:
        return corner - lift_of(grid, strip, tile) + score_from(grid, goal, goal.free_ends, strip, tile) >= goal.least
    cdef int64_t gain = max(0, min(goal.row.gain - grid.row_sums[strip].gain,
                                   goal.column.gain - grid.column_sums[tile].gain))
    if goal.subsequences != NULL:
        gain = min(gain, gain_from(goal.subsequences, strip * grid.rows, tile * grid.columns))
    return corner + gain - goal.row.lift - goal.column.lift >= goal.least


cdef inline bint may_start(const Grid* grid, const Goal* goal, Py_ssize_t strip, Py_ssize_t tile) noexcept nogil:
    """Whether a path that meets the demand may start in a tile; in column 0, also anywhere below it."""
    cdef int mode = grid.pair.mode
    if strip * grid.rows >= goal.start_rows:
        return False
    if mode & LOCAL:
        return score_from(grid, goal, A_END | B_END, strip, tile) >= goal.least
    if tile == 0 and mode & A_START:
        return score_from(grid, goal, goal.free_ends | A_END, strip, tile) >= goal.least
    return strip == 0 and mode & B_START and score_from(grid, goal, goal.free_ends, strip, tile) >= goal.least


cdef inline Py_ssize_t live_tiles(const Grid* grid, const Goal* goal, Py_ssize_t strip,
                                  Py_ssize_t* first) noexcept nogil:
    """Return the last tile of a strip that a good path may enter from above or start in, and set the first."""
    cdef const Band* above = &grid.bands[strip - 1] if strip else NULL
    cdef Py_ssize_t last = NONE_LIVE
    cdef Py_ssize_t tile
    first[0] = 0
    if goal.least == NO_SCORE:
        return goal.tile
    if strip == 0 and not grid.pair.mode & B_START:
        return 0
    for tile in range(above.first if strip else 0, min(above.first + above.count, goal.tile + 1) if strip
                      else goal.tile + 1):
        if (strip and leads_on(grid, goal, edges_of(grid, strip - 1, tile).corner, strip, tile)
                or may_start(grid, goal, strip, tile)):
            if last == NONE_LIVE:
                first[0] = tile
            last = tile
    return last


cdef inline int fill_band(Grid* grid, const Goal* goal, Py_ssize_t strip, Py_ssize_t first, Py_ssize_t last,
                          End* best) except -1 nogil:
    """Fill the tiles from `first` to `last`, and on to the right while a good path may go there."""
    cdef Band* band = &grid.bands[strip]
    cdef Py_ssize_t room = 0
    cdef Py_ssize_t index
    cdef Tile tile
    band.first = first
    band.count = 0
    band.left_wall = corner_of(grid, strip, first) - grid.pair.model.gaps.openings[<int>DELETION]
    if strip and first == (band - 1).first:
        # A wall that goes on stays level: the gap along it opens once.
        band.left_wall = max(band.left_wall, (band - 1).left_wall)
    grid.last_kept = strip
    for index in range(first, goal.tile + 1):
        if index > last and not leads_on(grid, goal, tile.out.corner, strip, index):
            break
        if band.count == room:
            room = min(max(last - first + SPARE_TILES, room + room // 2), goal.tile + 1 - first)
            band.edges = <char*>allocate(band.edges, room * grid.edge_bytes)
        tile.out = edges_of(grid, strip, index)
        tile.columns = tile_columns(grid, index)
        tile.cells = stored_cells(grid, strip, index)
        tile.best = max(best.score, 1)
        tile.best_row = 0
        fill_tile(grid, strip, index, &tile)
        band.count += 1
        if tile.best_row and (tile.best > best.score or grid.strip.top + tile.best_row < best.i):
            # The tile's index stands for the column, until `find_end_column` looks inside it.
            best[0] = End(tile.best, grid.strip.top + tile.best_row, index, False)
    return 0


cdef inline void offer_last_column(Grid* grid, Py_ssize_t strip, End* on_column) noexcept nogil:
    cdef const Pair* pair = grid.pair
    cdef Py_ssize_t top = strip * grid.rows
    cdef int64_t lift = lift_of(grid, strip, grid.tiles)
    cdef int64_t deletion = pair.model.gaps.deletion[0]
    cdef bint are_even = pair.model.gaps.are_even
    cdef const int64_t* lifted = grid.edge_scores
    cdef int64_t* last_column = pair.last_column
    cdef End end = on_column[0]  # copies, which no store can change
    cdef int64_t score
    cdef Py_ssize_t i
    read_right_edge(grid, strip, grid.tiles - 1)
    for i in range(top, top + strip_rows(grid, strip)):
        lift += deletion if are_even else deletion_of(pair.model, pair.a[i])
        score = lifted[i - top] - lift
        if last_column != NULL:
            last_column[i + 1] = score
        elif eg_unlikely(score >= end.score):
            offer_end(&end, score, i + 1, pair.n)
    on_column[0] = end


cdef inline void offer_last_row(Grid* grid, End* on_row) noexcept nogil:
    cdef const Pair* pair = grid.pair
    cdef Py_ssize_t strip = grid.strips - 1
    cdef const Band* band = &grid.bands[strip]
    cdef int64_t lift = lift_of(grid, grid.strips, band.first)
    cdef int64_t score = corner_of(grid, grid.strips, 0) - lift
    cdef Py_ssize_t j
    if band.first == 0:
        offer_end(on_row, score, pair.m, 0)
    if pair.last_row != NULL:
        pair.last_row[0] = score
    for j in range(band.first * grid.columns, grid.column_sums[band.first + band.count].count):
        lift += insertion_of(pair.model, pair.b[j])
        score = stored_lane(grid, edges_of(grid, strip, j // grid.columns), j % grid.columns + 1) - lift
        offer_end(on_row, score, pair.m, j + 1)
        if pair.last_row != NULL:
            pair.last_row[j + 1] = score


cdef inline void offer_ends(Grid* grid, Py_ssize_t strip, Outcome* outcome) noexcept nogil:
    """Offer the cells of a filled strip in which an alignment may end."""
    cdef const Pair* pair = grid.pair
    cdef bint reaches_last_column = grid.bands[strip].first + grid.bands[strip].count == grid.tiles
    if pair.mode & A_END and reaches_last_column:
        offer_last_column(grid, strip, &outcome.on_column)
    if strip < grid.strips - 1:
        return
    if pair.mode & B_END:
        offer_last_row(grid, &outcome.on_row)
    elif reaches_last_column:
        offer_end(&outcome.on_row,
                  edges_of(grid, strip, grid.tiles - 1).corner - lift_of(grid, grid.strips, grid.tiles), pair.m, pair.n)


ctypedef struct Checkpoints:
    # The strips from `start` on whose edges stay for a backtrace: every `spacing`-th.
    Py_ssize_t start
    Py_ssize_t spacing
    Py_ssize_t bytes


cdef inline void keep_or_drop(Grid* grid, Checkpoints* kept, Py_ssize_t strip) noexcept nogil:
    """Decide on a strip that the sweep no longer needs. Past the budget, every second checkpoint goes."""
    if not grid.keep or (strip - kept.start + 1) % kept.spacing:
        drop_band(&grid.bands[strip])
        return
    kept.bytes += grid.bands[strip].count * grid.edge_bytes
    if kept.bytes <= grid.work.settings.checkpoint_bytes or strip - kept.start < FEWEST_CHECKPOINTS * kept.spacing:
        return
    cdef Py_ssize_t dropped = kept.start + kept.spacing - 1
    kept.spacing *= 2
    while dropped <= strip:
        kept.bytes -= grid.bands[dropped].count * grid.edge_bytes
        drop_band(&grid.bands[dropped])
        dropped += kept.spacing


cdef inline int sweep(Grid* grid, Goal goal, Py_ssize_t start, Outcome* outcome, bint find_end) except -1 nogil:
    """Fill the strips from `start` to the goal's, or until no tile is live."""
    cdef const Pair* pair = grid.pair
    cdef Checkpoints kept = Checkpoints(start, 1, 0)
    cdef Py_ssize_t strip, first, last
    cdef int64_t corner
    drop_bands_from(grid, start)
    outcome.on_column = outcome.on_row = no_end()
    outcome.least = goal.least
    if ends_anywhere(pair.mode):
        outcome.on_row = End(0, 0, 0, False)
    elif pair.mode & A_END and find_end:
        corner = corner_of(grid, 0, grid.tiles) - lift_of(grid, 0, grid.tiles)
        offer_end(&outcome.on_column, corner, 0, pair.n)
        if pair.last_column != NULL:
            pair.last_column[0] = corner
    for strip in range(start, goal.strip + 1):
        outcome.strips_done = strip
        last = live_tiles(grid, &goal, strip, &first)
        if last == NONE_LIVE:
            return 0
        fill_band(grid, &goal, strip, first, last, &outcome.on_row)
        if goal.noted != NULL:
            note_corners(goal.noted, strip)
        if find_end and not ends_anywhere(pair.mode):
            offer_ends(grid, strip, outcome)
        elif find_end and goal.least != NO_SCORE:
            goal.least = max(goal.least, outcome.on_row.score)
        # The last two strips stay, as filling a tile again needs both.
        if strip - 2 >= start and not grid.all_stored:
            keep_or_drop(grid, &kept, strip - 2)
    outcome.strips_done = goal.strip + 1
    return 0
