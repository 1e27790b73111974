"""One pair of any length on the vector kernels.

    tiled/shape          the lanes, and the rows of a *strip*, which is cut into *tiles* of some columns
    tiled/grid           lays the tiles out, and fills one
    tiled/sweep          fills those that a good path can cross, given a demand on its score
    tiled/demands        finds a demand that the best path meets
    tiled/subsequences   prunes wide global bands more tightly, through `corners`
    here                 traces that path

Tiles keep only their edges, and past a budget only those of some strips. The backtrace fills again what it needs.
Splitting in Hirschberg's way would need less memory, but would not keep the tie rule.
"""

from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport (
    CLASSES, GAPS_BY_POSITION, NO_SCORE, OSA, POSITIONS, RAISED, SIDED_SCORES, UNIT_EDITS, insertion_of,
)
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, BLOCKED, DELETES_FIRST, EDGE_SCORES, EVERY_MODE, GLOBAL, PATH, End, Pair, earlier_end,
    ends_anywhere, starts_in_bits,
)
from editgraph._kernels.base.settings cimport BY_BIT_TILES, BY_STRIPED_TILES
from editgraph._kernels.base.tuning cimport SET_UP_CYCLES
from editgraph._kernels.pair.backtrace cimport BITS, STRIPED, View, lifted_at, set_depth, walk_back
from editgraph._kernels.pair.tiled.demands cimport likely_score, sweep_free_ends, sweep_global
from editgraph._kernels.pair.tiled.grid cimport (
    Grid, drop_bands_from, edges_of, fill_tile, lay_out, release_strip, stored_cells, strip_depth, sums_before_column,
    sums_before_row, tile_columns,
)
from editgraph._kernels.pair.tiled.shape cimport BIT_LANES, NO_LANES, Tiling, bit_tiling, striped_tiling, tile_cycles
from editgraph._kernels.pair.tiled.subsequences cimport subsequences_pay, sweep_with_subsequences
from editgraph._kernels.pair.tiled.sweep cimport Goal, Outcome, goal_at, sweep
from editgraph._kernels.vector.one_pair.tile cimport Tile, edge_rows_bytes, stored_kinds


cdef int fill_again(Grid* grid, Goal goal) except -1 nogil:
    """Make sure that the goal's strip and the one above have their edges, sweeping from the nearest checkpoint."""
    cdef Py_ssize_t start = goal.strip
    cdef Outcome unused
    if grid.pair.model.traits & GAPS_BY_POSITION:
        goal.least = NO_SCORE  # the walls of a band would not be level
    drop_bands_from(grid, start + 1)
    if grid.bands[start].edges == NULL or start and grid.bands[start - 1].edges == NULL:
        while start and grid.bands[start - 1].edges == NULL:
            start -= 1
        sweep(grid, goal, start, &unused, False)
    return 0


cdef int show_tile(View* view, Py_ssize_t strip, Py_ssize_t index, int columns) except -1 nogil:
    cdef Grid* grid = <Grid*>view.source
    cdef Tile tile
    view.top = strip * grid.rows
    view.left = index * grid.columns
    view.cells = stored_cells(grid, strip, index)
    if view.cells != NULL:
        view.base = edges_of(grid, strip, index).base
    else:
        tile.out = grid.spare_edges
        tile.columns = columns
        tile.cells = grid.cells
        tile.best = -NO_SCORE
        fill_tile(grid, strip, index, &tile)
        view.cells = grid.cells
        view.base = tile.out.base
    set_depth(view, strip_depth(grid, strip))
    return 0


cdef inline bint has_edges(const Grid* grid, Py_ssize_t strip) noexcept nogil:
    return grid.bands[strip].edges != NULL and (strip == 0 or grid.bands[strip - 1].edges != NULL)


cdef int seek(View* view, Py_ssize_t i, Py_ssize_t j, int64_t lifted) except -1 nogil:
    cdef Grid* grid = <Grid*>view.source
    cdef Py_ssize_t strip = (i - 1) // grid.rows
    cdef Py_ssize_t index = (j - 1) // grid.columns
    cdef Goal goal
    if not has_edges(grid, strip):
        goal = goal_at(grid, i, j, GLOBAL, 0)
        goal.least = lifted - goal.row.lift - goal.column.lift
        fill_again(grid, goal)
    return show_tile(view, strip, index, j - index * grid.columns)


cdef int64_t find_end_column(Grid* grid, View* view, End* end) except? RAISED nogil:
    """Turn the tile that the fill noted into the first column with the best score, and return that cell's lift."""
    cdef Py_ssize_t strip = (end.i - 1) // grid.rows
    cdef Py_ssize_t index = end.j
    cdef int64_t lift = sums_before_row(grid, end.i).lift + grid.column_sums[index].lift
    if not has_edges(grid, strip):
        fill_again(grid, goal_at(grid, end.i, grid.column_sums[index + 1].count, A_END | B_END, end.score))
    show_tile(view, strip, index, tile_columns(grid, index))
    end.j = view.left
    while lifted_at(view, end.i, end.j) - lift < end.score:
        lift += insertion_of(grid.pair.model, grid.pair.b[end.j])
        end.j += 1
    return lift


cdef int trace(Grid* grid, End end, Result* result) except -1 nogil:
    cdef const Pair* pair = grid.pair
    cdef int64_t lift
    cdef View view
    view.layout = BITS if grid.width == BIT_LANES else STRIPED
    view.width = grid.width
    view.vector_bytes = grid.vector_bytes
    view.kinds = stored_kinds(pair.model.edits == OSA)
    view.edge_bytes = edge_rows_bytes(pair.model, grid.width)
    view.top = pair.m
    view.left = pair.n
    view.seek = seek
    view.source = grid
    if ends_anywhere(pair.mode) and end.score:
        lift = find_end_column(grid, &view, &end)
    else:
        lift = sums_before_row(grid, end.i).lift + sums_before_column(grid, end.j).lift
    return walk_back(&view, pair, end, lift, result)


cdef int solve_tiles(Job* job, Tiling tiling) except -1 nogil:
    cdef const Pair* pair = job.pair
    cdef Grid grid
    cdef Goal everything
    cdef Outcome outcome
    cdef End end
    lay_out(&grid, job.work, pair, tiling, job.traits & PATH != 0)
    try:
        if not tiling.prune:
            everything.strip = grid.strips - 1
            everything.tile = grid.tiles - 1
            everything.least = NO_SCORE
            everything.noted = NULL
            sweep(&grid, everything, 0, &outcome, True)
        elif pair.mode != GLOBAL:
            sweep_free_ends(&grid, &outcome, &job.hints)
        elif subsequences_pay(&grid):
            sweep_with_subsequences(&grid, &outcome, job.hints.reached)
        else:
            sweep_global(&grid, &outcome, job.hints.reached, likely_score(&grid, &job.hints), NULL)
        end = earlier_end(outcome.on_column, outcome.on_row, pair.m)
        job.result.score = max(end.score, NO_SCORE)
        if job.traits & PATH:
            trace(&grid, end, job.result)
    finally:
        release_strip(&grid)
        drop_bands_from(&grid, 0)
    return True


cdef bint solve_bit_tiles(Job* job) except -1 nogil:
    return solve_tiles(job, bit_tiling(job))


cdef double bit_tile_cycles(const Job* job) except -1 nogil:
    if not (job.pair.m and job.pair.n and starts_in_bits(job.pair)):
        return DECLINED
    return tile_cycles(job.work, BIT_LANES, job.pair.m, job.pair.n, job.traits & PATH)


cdef Kernel bit_tile_kernel() noexcept:
    return Kernel(BY_BIT_TILES, knows=UNIT_EDITS | CLASSES | A_START | A_END | EDGE_SCORES | PATH | DELETES_FIRST,
                  is_gamble=False, set_up=SET_UP_CYCLES, cost=bit_tile_cycles, run=solve_bit_tiles)


cdef bint solve_striped_tiles(Job* job) except -1 nogil:
    return solve_tiles(job, striped_tiling(job))


cdef double striped_tile_cycles(const Job* job) except -1 nogil:
    cdef int width = striped_tiling(job).width if job.pair.m and job.pair.n else NO_LANES
    return DECLINED if width == NO_LANES else tile_cycles(job.work, width, job.pair.m, job.pair.n, job.traits & PATH)


cdef Kernel striped_tile_kernel() noexcept:
    return Kernel(BY_STRIPED_TILES, knows=SIDED_SCORES | POSITIONS | GAPS_BY_POSITION | EVERY_MODE | EDGE_SCORES
                  | BLOCKED | PATH | DELETES_FIRST, is_gamble=False, set_up=SET_UP_CYCLES,
                  cost=striped_tile_cycles, run=solve_striped_tiles)
