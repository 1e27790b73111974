"""One pair of any length on the vector kernels: a pruned fill, thinned checkpoints and recomputed tiles."""

from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t, uint64_t
from libc.stdlib cimport free, llabs
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR, divide_up, round_up
from editgraph._kernels.base.model cimport (
    INDEL, NO_SCORE, OSA, SQUARE, Model, class_of, code_t, deletion_of, insertion_of, pair_gain,
)
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, LOCAL, End, Pair, earlier_end, no_end, offer_end,
)
from editgraph._kernels.base.work cimport (
    CELLS, CODES_A, CODES_B, ENDS, GRID, SLOTS, STRIP, Work, allocate, next_stop, release_buffers, reserve, spend,
)
from editgraph._kernels.pair.backtrace cimport BITS, STRIPED, View, lifted_at, walk_back
from editgraph._kernels.vector.backend cimport Backend, backend_of
from editgraph._kernels.vector.tile cimport PROFILE_SLOTS, TILE_WORDS, Edges, Strip, Tile, striped_header_bytes

include "tiling.pxi"

cdef enum:
    FEWEST_CHECKPOINTS = 6

ctypedef struct Goal:
    # A sweep fills every tile through which a path could arrive with at least `least`.
    Py_ssize_t strip
    Py_ssize_t tile
    Mark row
    Mark column
    int64_t least  # lifted, unless `any_row`; NO_SCORE fills everything
    bint any_row  # the goal is the whole last column
    Guide* guide  # or NULL

ctypedef struct Outcome:
    End on_column
    End on_row  # in local mode the best cell, of which only the row and the tile are known
    Py_ssize_t strips_done
    int64_t least  # that the sweep demanded

include "lcs_bound.pxi"


cdef inline int64_t promise(const Grid* grid, const Goal* goal, int64_t corner, Py_ssize_t strip,
                            Py_ssize_t tile) noexcept nogil:
    """The most that a path can reach from a tile's edge that starts at these marks and ends in `corner`."""
    cdef const Mark* row = &grid.row_marks[strip]
    cdef const Mark* column = &grid.column_marks[tile]
    corner += grid.pair.model.gap_open
    if goal.any_row:
        return corner - row.lift - column.lift + goal.column.score - column.score
    cdef int64_t gain = max(0, min(goal.row.gain - row.gain, goal.column.gain - column.gain))
    if goal.guide != NULL:
        gain = min(gain, gain_from(goal.guide, strip * grid.rows, tile * grid.columns))
    return corner + gain


cdef Py_ssize_t live_tiles(const Grid* grid, const Goal* goal, Py_ssize_t strip, Py_ssize_t* first) noexcept nogil:
    """Return the last tile of `strip` that a good path may enter from above, or -1, and set the first."""
    cdef Py_ssize_t last = -1
    cdef Py_ssize_t tile
    first[0] = 0
    if goal.least == NO_SCORE or strip == 0 and grid.pair.mode & B_START:
        return goal.tile
    if strip == 0:
        return 0
    cdef const Band* above = &grid.bands[strip - 1]
    for tile in range(above.first, min(above.first + above.count, goal.tile + 1)):
        if promise(grid, goal, edges_of(grid, strip - 1, tile).corner, strip, tile) >= goal.least:
            if last < 0:
                first[0] = tile
            last = tile
    if grid.pair.mode & A_START:
        first[0] = 0
        return max(last, 0)
    return last


cdef int fill_band(Grid* grid, const Goal* goal, Py_ssize_t strip, Py_ssize_t first, Py_ssize_t last,
                   End* best) except -1 nogil:
    """Fill the tiles from `first` to `last`, and on to the right while a good path may go there."""
    cdef Band* band = &grid.bands[strip]
    cdef Py_ssize_t room = 0
    cdef Py_ssize_t index
    cdef Tile tile
    band.first = first
    band.count = 0
    grid.last_kept = strip
    # A wall that goes on stays level: the gap along it opens once.
    if strip and first == (band - 1).first:
        band.left_wall = (band - 1).left_wall
    else:
        band.left_wall = corner_of(grid, strip, first) - grid.pair.model.gap_open
    for index in range(first, goal.tile + 1):
        if index > last and promise(grid, goal, tile.out.corner, strip, index) < goal.least:
            break
        if band.count == room:
            room = min(max(last - first + 4, room + room // 2), goal.tile + 1 - first)
            band.edges = <char*>allocate(band.edges, room * grid.edge_bytes)
        tile.out = edges_of(grid, strip, index)
        tile.columns = tile_columns(grid, index)
        tile.cells = grid.cells + (strip * grid.tiles + index) * grid.cell_bytes if grid.all_stored else NULL
        tile.best, tile.best_row = max(best.score, 1), 0
        fill_tile(grid, strip, index, &tile)
        band.count += 1
        if tile.best_row and (tile.best > best.score or grid.strip.top + tile.best_row < best.i):
            best[0] = End(tile.best, grid.strip.top + tile.best_row, index, False)
    return 0


cdef void offer_ends(Grid* grid, Py_ssize_t strip, Outcome* outcome) noexcept nogil:
    """Offer the cells of a filled strip in which an alignment may end."""
    cdef const Pair* pair = grid.pair
    cdef const Band* band = &grid.bands[strip]
    cdef Py_ssize_t top = strip * grid.rows
    cdef Py_ssize_t i, j
    cdef int64_t lift = grid.row_marks[strip].lift + grid.column_marks[grid.tiles].lift
    cdef int64_t score
    if band.first + band.count < grid.tiles:
        return
    if pair.mode & A_END:
        read_right_edge(grid, strip, grid.tiles - 1)
        for i in range(top, top + strip_rows(grid, strip)):
            lift += deletion_of(pair.model, pair.a[i])
            score = grid.edge_scores[i - top] - lift
            if pair.last_column != NULL:
                pair.last_column[i + 1] = score
            elif score >= outcome.on_column.score:
                offer_end(&outcome.on_column, score, i + 1, pair.n)
    if strip < grid.strips - 1:
        return
    lift = grid.row_marks[grid.strips].lift
    if pair.mode & B_END:
        offer_end(&outcome.on_row, corner_of(grid, grid.strips, 0) - lift, pair.m, 0)
        for j in range(pair.n):
            lift += insertion_of(pair.model, pair.b[j])
            score = stored_lane(grid, edges_of(grid, strip, j // grid.columns), j % grid.columns + 1) - lift
            offer_end(&outcome.on_row, score, pair.m, j + 1)
    else:
        score = edges_of(grid, strip, grid.tiles - 1).corner - lift - grid.column_marks[grid.tiles].lift
        offer_end(&outcome.on_row, score, pair.m, pair.n)


cdef int sweep(Grid* grid, const Goal* goal, Py_ssize_t start, Outcome* outcome, bint find_end) except -1 nogil:
    """Fill the strips from `start` to the goal's, keeping ever fewer of them to stay within the budget."""
    cdef Py_ssize_t spacing = 1
    cdef Py_ssize_t kept_bytes = 0
    cdef Py_ssize_t strip, older, first, last
    cdef int64_t corner
    drop_bands_from(grid, start)
    outcome.on_column = outcome.on_row = no_end()
    outcome.least = goal.least
    if grid.pair.mode & LOCAL:
        outcome.on_row = End(0, 0, 0, False)
    elif grid.pair.mode & A_END and find_end:
        corner = corner_of(grid, 0, grid.tiles) - grid.column_marks[grid.tiles].lift
        offer_end(&outcome.on_column, corner, 0, grid.pair.n)
        if grid.pair.last_column != NULL:
            grid.pair.last_column[0] = corner
    for strip in range(start, goal.strip + 1):
        outcome.strips_done = strip
        last = live_tiles(grid, goal, strip, &first)
        if last < 0:
            return 0
        fill_band(grid, goal, strip, first, last, &outcome.on_row)
        if grid.guide_to_fill != NULL and not grid.guide_to_fill.is_too_large:
            note_corners(grid.guide_to_fill, strip)
        if find_end and not grid.pair.mode & LOCAL:
            offer_ends(grid, strip, outcome)
        older = strip - 2  # the last two strips stay, as recomputing a tile needs both
        if older < start or grid.all_stored:
            continue
        if not grid.keep or (older - start + 1) % spacing:
            drop_band(&grid.bands[older])
            continue
        kept_bytes += grid.bands[older].count * grid.edge_bytes
        if kept_bytes > grid.work.settings.checkpoint_bytes and older - start >= FEWEST_CHECKPOINTS * spacing:
            first = start + spacing - 1
            spacing *= 2
            while first <= older:
                kept_bytes -= grid.bands[first].count * grid.edge_bytes
                drop_band(&grid.bands[first])
                first += spacing
    outcome.strips_done = goal.strip + 1
    return 0


cdef inline Goal goal_at(const Grid* grid, Py_ssize_t i, Py_ssize_t j, int64_t least) noexcept nogil:
    return Goal((i - 1) // grid.rows, (j - 1) // grid.columns, row_mark(grid, i), column_mark(grid, j), least,
                False, NULL)


cdef int sweep_widening(Grid* grid, Outcome* outcome, Guide* guide) except -1 nogil:
    """Sweep with a falling demand until the best path meets it, which proves that no better one was cut off.

    A zeroed `guide`, if given, is started once the band gets wide.
    """
    cdef const Pair* pair = grid.pair
    cdef Goal goal = goal_at(grid, pair.m, pair.n, 0)
    goal.any_row = pair.mode & A_END
    cdef int64_t lift = 0 if goal.any_row else goal.row.lift + goal.column.lift
    cdef int64_t ideal = goal.column.score if goal.any_row else min(goal.row.gain, goal.column.gain) - lift
    cdef int64_t known = max(pair.floor, NO_SCORE // 2)
    cdef int64_t found
    # Allowing `column_loss` more widens the band by a column, and `base_width` by what it spans anyway.
    cdef double column_loss = <double>goal.column.gain / pair.n / 2
    cdef double base_width = column_loss * (grid.rows + grid.columns + (0 if goal.any_row else llabs(pair.m - pair.n)))
    cdef const Band* last
    cdef double loss = base_width / 6 + 2 * pair.model.gap_open + 1
    cdef double progress
    cdef int64_t most
    while True:
        if guide != NULL and loss / column_loss + llabs(pair.m - pair.n) > grid.work.settings.prune_from:
            most = start_guide(guide, grid, known + lift)
            if most == NO_SCORE:
                outcome.on_column = outcome.on_row = no_end()
                return 0
            goal.guide = guide
            guide = NULL
            base_width = column_loss * (grid.rows + grid.columns)
            # What the guide cannot see, mostly the opening of gaps, tends to be a small part of what it can.
            loss = base_width / 4 + max((goal.row.gain + goal.column.gain) / 2.0 - most, 0) / 8
            ideal = min(ideal, most - lift)
        if ideal - known < 1.5 * loss + base_width / 2:
            goal.least = known + lift
        elif 2 * grid.tiles_filled > grid.strips * grid.tiles or loss > 2.0 ** 60:
            goal.least = NO_SCORE
        else:
            goal.least = ideal - <int64_t>loss + lift
        if goal.guide != NULL and goal.least != NO_SCORE and not cover(goal.guide, goal.least, <int64_t>loss):
            goal.guide = NULL
        sweep(grid, &goal, 0, outcome, True)
        found = max(outcome.on_column.score, outcome.on_row.score)
        if goal.least == NO_SCORE or found >= goal.least - lift or goal.least - lift <= pair.floor:
            return 0
        known = max(known, found)
        if goal.any_row or pair.mode or outcome.strips_done == grid.strips:
            loss = 3 * loss + base_width / 4
            continue
        # Expect the rest of the path to lose as the first part did, but never widen more than a few times.
        last = &grid.bands[outcome.strips_done - 1]
        progress = min((outcome.strips_done - 0.5) / grid.strips, (last.first + last.count - 0.5) / grid.tiles)
        loss = min(1.1 * (loss + column_loss * grid.columns / 5) / progress + base_width / 6, 5 * (loss + base_width))


cdef int seek(View* view, Py_ssize_t i, Py_ssize_t j, int64_t lifted) except -1 nogil:
    cdef Grid* grid = <Grid*>view.source
    cdef Py_ssize_t strip = (i - 1) // grid.rows
    cdef Py_ssize_t index = (j - 1) // grid.columns
    cdef Py_ssize_t start
    cdef Outcome unused
    cdef Goal goal
    cdef Tile tile
    drop_bands_from(grid, strip + 1)
    if grid.bands[strip].edges == NULL or strip and grid.bands[strip - 1].edges == NULL:
        start = strip
        while start and grid.bands[start - 1].edges == NULL:
            start -= 1
        goal = goal_at(grid, i, j, NO_SCORE if grid.pair.mode & LOCAL else lifted)
        sweep(grid, &goal, start, &unused, False)
    view.top, view.left = strip * grid.rows, index * grid.columns
    if grid.all_stored:
        view.cells = grid.cells + (strip * grid.tiles + index) * grid.cell_bytes
        view.base = edges_of(grid, strip, index).base
    else:
        tile.out = grid.spare_edges
        tile.columns = j - view.left
        tile.cells = grid.cells
        tile.best = -NO_SCORE
        fill_tile(grid, strip, index, &tile)
        view.cells, view.base = grid.cells, tile.out.base
    view.depth = strip_depth(grid, strip)
    view.depth_inverse = (1ULL << 32) // view.depth + 1
    return 0


cdef int trace(Grid* grid, End end, Result* result) except -1 nogil:
    cdef const Pair* pair = grid.pair
    cdef int64_t lift = row_mark(grid, end.i).lift
    cdef View view
    view.layout = STRIPED if grid.width else BITS
    view.width = grid.width
    view.vector_bytes = grid.vector_bytes
    view.top = pair.m
    view.left = pair.n
    view.seek = seek
    view.source = grid
    if pair.mode & LOCAL and end.score:
        # The fill noted the row and the tile; the first column with that score is the end.
        seek(&view, end.i, end.j * grid.columns + tile_columns(grid, end.j), 0)
        lift += grid.column_marks[end.j].lift
        end.j = view.left
        while lifted_at(&view, end.i, end.j) - lift < end.score:
            lift += insertion_of(pair.model, pair.b[end.j])
            end.j += 1
    else:
        lift += column_mark(grid, end.j).lift
    return walk_back(&view, pair, end, lift, result)


cdef int solve_tiles(Work* work, const Pair* pair, Result* result, bint path, int width, Py_ssize_t rows,
                     bint prune) except -1 nogil:
    """Solve a pair of non-empty sequences in strips of `rows`, with lanes of `width` bytes or with bits."""
    cdef Grid grid
    cdef Goal everything
    cdef Outcome outcome
    cdef End end
    lay_out(&grid, work, pair, width, rows, path, prune)
    try:
        if prune and is_worth_a_guide(&grid):
            sweep_with_guide(&grid, &outcome)
        elif prune:
            sweep_widening(&grid, &outcome, NULL)
        else:
            everything.strip = grid.strips - 1
            everything.tile = grid.tiles - 1
            everything.least = NO_SCORE
            sweep(&grid, &everything, 0, &outcome, True)
        end = earlier_end(outcome.on_column, outcome.on_row, pair.m)
        result.score = max(end.score, NO_SCORE)
        if path:
            trace(&grid, end, result)
    finally:
        release_strip(&grid)
        drop_bands_from(&grid, 0)
    return 0
