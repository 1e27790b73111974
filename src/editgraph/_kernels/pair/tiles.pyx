"""One pair of any length on the vector kernels.

    tiling.pxi      cuts the table into tiles, and fills one
    sweep.pxi       fills those that a good path can cross, given a demand on its score
    here            finds a demand that the best path meets, and traces that path
    lcs_bound.pxi   prunes wide global bands more tightly

Tiles keep only their edges, and past a budget only those of some strips. The backtrace fills again what it needs.
Splitting in Hirschberg's way would need less memory, but would not keep the tie rule.
"""

from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t, uint64_t
from libc.stdlib cimport free, llabs
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, WIDEST_VECTOR, WORD_BITS, divide_up, round_up
from editgraph._kernels.base.model cimport (
    INDEL, NO_SCORE, OSA, SQUARE, Model, class_of, code_t, deletion_of, insertion_of, opening_of, pair_gain,
)
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, GLOBAL, LOCAL, End, Pair, earlier_end, ends_anywhere, no_end, offer_end,
)
from editgraph._kernels.base.work cimport (
    CELLS, CODES_A, CODES_B, ENDS, GRID, SLOTS, STRIP, Work, allocate, next_stop, release_buffers, reserve, spend,
)
from editgraph._kernels.pair.backtrace cimport BITS, STRIPED, View, lifted_at, set_depth, walk_back
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.one_pair.tile cimport (
    EDGE_BIT_COLUMNS, EDGE_BIT_ROWS, PROFILE, PROFILE_SLOTS, TILE_WORDS, Edges, Strip, Tile, edge_parts,
    edge_rows_bytes, place_of_word, right_bits, stored_kinds, striped_scratch_start,
)

include "tiled/tiling.pxi"
include "tiled/sweep.pxi"
include "tiled/lcs_bound.pxi"

cdef enum:
    LOSS_GROWTH = 3  # from one demand to the next, when nothing better is known
    FEWEST_TILES_FOR_ATTEMPTS = 256
    TABLE_AN_ATTEMPT = 64  # with free ends, no more is demanded once one in so many tiles has been filled in vain

cdef double MOST_LOSS = 2.0 ** 60


# The factors by which demands fall were chosen by timing. Any positive ones give the same result.
cdef double FIRST_BAND_SHARE = 6  # of `least_band`, for the first loss
cdef double WIDENING_SHARE = 4  # and for what each later one adds
cdef double PROBE_GROWTH = 1.4
cdef double MOST_LOSS_GROWTH = 4.5
cdef double LOSS_MARGIN = 1.05  # over the loss that is expected
cdef double OUTLIVED = 0.25  # of its last tile, by which a band goes on after its demand is out of reach

ctypedef struct Widening:
    # A demand is `ideal - loss`. Allowing `column_loss` more widens the band by a column.
    int64_t ideal
    double loss
    double column_loss
    double least_band  # the loss that stands for what a band spans anyway: a tile, and the difference in length


cdef Widening first_demand(const Grid* grid, const Goal* goal, int64_t ideal, Py_ssize_t apart) noexcept nogil:
    cdef double column_loss = <double>goal.column.gain / grid.pair.n / 2
    cdef double least_band = column_loss * (grid.rows + grid.columns + apart)
    return Widening(ideal, least_band / FIRST_BAND_SHARE + 2 * grid.pair.model.gap_open + 1, column_loss, least_band)


cdef inline bint is_near(const Widening* widening, int64_t known) noexcept nogil:
    """Whether to demand a score that is sure to be met, as it would not make the band much wider."""
    return widening.ideal - known < 1.5 * widening.loss + widening.least_band / 2


cdef inline bint may_save_tiles(const Widening* widening, const Grid* grid) noexcept nogil:
    """Whether a further attempt may be quicker than a full fill."""
    cdef Py_ssize_t table = grid.strips * grid.tiles
    if 2 * grid.tiles_filled > table or widening.loss > MOST_LOSS:
        return False
    # A band as wide as a small table spares little, and may still fail.
    return table >= FEWEST_TILES_FOR_ATTEMPTS or widening.loss <= widening.column_loss * max(grid.pair.m, grid.pair.n)


cdef void extrapolate(Widening* widening, const Grid* grid, Py_ssize_t strips_done) noexcept nogil:
    """After a band died out, expect the rest of the path to lose as the first part did, and a little more."""
    cdef const Band* last = &grid.bands[strips_done - 1]
    cdef double progress = min((strips_done - OUTLIVED) / grid.strips,
                               (last.first + last.count - OUTLIVED) / grid.tiles)
    cdef double lost = widening.loss + widening.column_loss * grid.columns * OUTLIVED
    cdef double expected = LOSS_MARGIN * lost / progress + widening.least_band / FIRST_BAND_SHARE
    cdef double band = widening.loss + widening.least_band
    # A far larger loss rests on too small a sample. If it is right, a band that is a little wider soon dies too.
    widening.loss = expected if expected <= MOST_LOSS_GROWTH * band else PROBE_GROWTH * band


cdef int sweep_global(Grid* grid, Outcome* outcome, Subsequences* lcs, int64_t first_least) except -1 nogil:
    """Sweep with a demand that falls from `first_least`, or from near the ideal, until the best path meets it.

    A zeroed `lcs` is filled once the band is wide.
    """
    cdef const Pair* pair = grid.pair
    cdef Goal goal = goal_at(grid, pair.m, pair.n, GLOBAL, 0)
    cdef int64_t lift = goal.row.lift + goal.column.lift
    cdef Py_ssize_t apart = llabs(pair.m - pair.n)
    cdef Widening widening = first_demand(grid, &goal, min(goal.row.gain, goal.column.gain) - lift, apart)
    cdef int64_t known = max(pair.floor, NO_SCORE // 2)
    cdef int64_t most
    widening.loss = max(widening.loss, <double>widening.ideal - first_least)
    while True:
        if lcs != NULL and widening.loss / widening.column_loss + apart > grid.work.settings.prune_from:
            most = find_subsequences(lcs, grid, known + lift, widening.ideal - <int64_t>widening.loss + lift)
            if most == NO_SCORE:
                outcome.on_column = outcome.on_row = no_end()
                return 0
            goal.subsequences = lcs
            lcs = NULL
            widening.ideal = min(widening.ideal, most - lift)
            widening.least_band = widening.column_loss * (grid.rows + grid.columns)
            # What subsequences cannot see, mostly the opening of gaps, tends to be a small part of what they can.
            widening.loss = (widening.least_band / WIDENING_SHARE
                             + max((goal.row.gain + goal.column.gain) / 2.0 - most, 0) / 8)
        if is_near(&widening, known):
            goal.least = known
        elif not may_save_tiles(&widening, grid):
            goal.least = NO_SCORE
        else:
            goal.least = widening.ideal - <int64_t>widening.loss
        if goal.subsequences != NULL and goal.least != NO_SCORE and not widen_corners(
                goal.subsequences, goal.least + lift, <int64_t>widening.loss):
            goal.subsequences = NULL
        sweep(grid, goal, 0, outcome, True)
        if goal.least == NO_SCORE or outcome.on_row.score >= goal.least or goal.least <= pair.floor:
            return 0
        known = max(known, outcome.on_row.score)
        if outcome.strips_done == grid.strips:
            widening.loss = LOSS_GROWTH * widening.loss + widening.least_band / WIDENING_SHARE
        else:
            extrapolate(&widening, grid, outcome.strips_done)


cdef int sweep_free_ends(Grid* grid, Outcome* outcome, const Tiling* tiling) except -1 nogil:
    """Demand what is known to be reached. If that is little, as in repeats without seeds, try for more first."""
    cdef const Pair* pair = grid.pair
    cdef Py_ssize_t table = grid.strips * grid.tiles
    cdef Goal goal = goal_at(grid, pair.m, pair.n, pair.mode & (A_END | B_END), 0)
    cdef Widening widening = first_demand(grid, &goal, min(goal.row.score, goal.column.score), 0)
    cdef int64_t known = max(pair.floor, tiling.reached, NO_SCORE // 2)
    cdef bint may_try = not tiling.seeds_cover_pair and (
        table >= FEWEST_TILES_FOR_ATTEMPTS or grid.work.settings.prune_from == 0)
    # Where a path can start on any diagonal, even the first attempt crosses a tile or two of each.
    cdef Py_ssize_t in_vain = 0
    if pair.mode & (A_START if pair.m > pair.n else B_START):
        in_vain = llabs(pair.m - pair.n) // (grid.rows if pair.m > pair.n else grid.columns)
    while may_try and not is_near(&widening, known) and widening.loss < MOST_LOSS and (
            TABLE_AN_ATTEMPT * max(in_vain, grid.tiles_filled) <= table):
        goal.least = widening.ideal - <int64_t>widening.loss
        sweep(grid, goal, 0, outcome, True)
        known = max(known, outcome.on_column.score, outcome.on_row.score)
        if known >= goal.least:
            return 0
        widening.loss = 2 * widening.loss + widening.least_band / WIDENING_SHARE
    goal.least = known if known > NO_SCORE // 2 else NO_SCORE
    goal.start_rows = tiling.start_rows
    goal.of_rows = Ceiling(sums_before_row(grid, max(pair.m - tiling.a_tail.length, 0)).score, tiling.a_tail.score)
    goal.of_columns = Ceiling(sums_before_column(grid, pair.n - tiling.b_tail.length).score, tiling.b_tail.score)
    return sweep(grid, goal, 0, outcome, True)


cdef int fill_again(Grid* grid, Goal goal) except -1 nogil:
    """Make sure that the goal's strip and the one above have their edges, sweeping from the nearest checkpoint."""
    cdef Py_ssize_t start = goal.strip
    cdef Outcome unused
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


cdef int64_t find_end_column(Grid* grid, View* view, End* end) except? -1 nogil:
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


cdef int solve_tiles(Work* work, const Pair* pair, Result* result, bint path, const Tiling* tiling) except -1 nogil:
    """Solve a pair of non-empty sequences."""
    cdef Grid grid
    cdef Goal everything
    cdef Outcome outcome
    cdef End end
    lay_out(&grid, work, pair, tiling, path)
    try:
        if not tiling.prune:
            everything.strip = grid.strips - 1
            everything.tile = grid.tiles - 1
            everything.least = NO_SCORE
            sweep(&grid, everything, 0, &outcome, True)
        elif pair.mode != GLOBAL:
            sweep_free_ends(&grid, &outcome, tiling)
        elif subsequences_pay(&grid):
            sweep_with_subsequences(&grid, &outcome)
        else:
            sweep_global(&grid, &outcome, NULL, -NO_SCORE)
        end = earlier_end(outcome.on_column, outcome.on_row, pair.m)
        result.score = max(end.score, NO_SCORE)
        if path:
            trace(&grid, end, result)
    finally:
        release_strip(&grid)
        drop_bands_from(&grid, 0)
    return 0
