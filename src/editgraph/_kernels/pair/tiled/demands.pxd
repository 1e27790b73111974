# Finding a demand that the best path meets. A sweep (sweep.pxd) fills only the band of tiles through which a path could
# reach the score that it demands, so the higher the demand, the less work; but if no path meets it, the work was in
# vain.
#
# The first demand lies a small *loss* below the *ideal*, the most that any path could score. When a band dies out, how
# far it got tells how much more to allow.

from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from editgraph._kernels.base.model cimport NO_SCORE
from editgraph._kernels.base.planner cimport Hints
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, GLOBAL, Pair
from editgraph._kernels.base.tuning cimport (
    FEWEST_TILES_FOR_ATTEMPTS, FIRST_BAND_SHARE, LOSS_GROWTH, LOSS_MARGIN, LUCK, MOST_LOSS_GROWTH, NEAR_LOSS,
    OUTLIVED, PROBE_GROWTH, TABLE_AN_ATTEMPT, WIDENING_SHARE,
)
from editgraph._kernels.pair.tiled.corners cimport Corners
from editgraph._kernels.pair.tiled.grid cimport Band, Grid, sums_before_column, sums_before_row
from editgraph._kernels.pair.tiled.sweep cimport Ceiling, Goal, Outcome, goal_at, sweep

cdef extern from * nogil:
    const double MOST_LOSS "1e18"  # that a score can still hold

ctypedef struct Widening:
    # A demand is `ideal - loss`. Allowing `column_loss` more widens the band by a column.
    int64_t ideal
    double loss
    double column_loss
    double least_band  # the loss that stands for what a band spans anyway: a tile, and the difference in length


cdef inline Widening first_demand(const Grid* grid, const Goal* goal, int64_t ideal, Py_ssize_t apart) noexcept nogil:
    cdef double column_loss = <double>goal.column.gain / grid.pair.n / 2
    cdef double least_band = column_loss * (grid.rows + grid.columns + apart)
    return Widening(ideal, least_band / FIRST_BAND_SHARE + 2 * grid.pair.model.gaps.opening + 1, column_loss,
                    least_band)


cdef inline bint is_near(const Widening* widening, int64_t known) noexcept nogil:
    """Whether to demand a score that is sure to be met, as it would not make the band much wider."""
    return widening.ideal - known < NEAR_LOSS * widening.loss + widening.least_band / 2


cdef inline bint may_save_tiles(const Widening* widening, const Grid* grid) noexcept nogil:
    """Whether a further attempt may be quicker than a full fill."""
    cdef Py_ssize_t table = grid.strips * grid.tiles
    if 2 * grid.tiles_filled > table or widening.loss > MOST_LOSS:
        return False
    # A band as wide as a small table spares little, and may still fail.
    return table >= FEWEST_TILES_FOR_ATTEMPTS or widening.loss <= widening.column_loss * max(grid.pair.m, grid.pair.n)


cdef inline void extrapolate(Widening* widening, const Grid* grid, Py_ssize_t strips_done) noexcept nogil:
    """After a band died out, expect the rest of the path to lose as the first part did, and a little more."""
    cdef const Band* last = &grid.bands[strips_done - 1]
    cdef double progress = min((strips_done - OUTLIVED) / grid.strips,
                               (last.first + last.count - OUTLIVED) / grid.tiles)
    cdef double lost = widening.loss + widening.column_loss * grid.columns * OUTLIVED
    cdef double expected = LOSS_MARGIN * lost / progress + widening.least_band / FIRST_BAND_SHARE
    cdef double band = widening.loss + widening.least_band
    # A far larger loss rests on too small a sample. If it is right, a band that is a little wider soon dies too.
    widening.loss = expected if expected <= MOST_LOSS_GROWTH * band else PROBE_GROWTH * band


cdef inline bint meet_demand(Grid* grid, Goal goal, Widening* widening, int64_t* known,
                             Outcome* outcome) except -1 nogil:
    """Sweep a global pair once. Return whether that settled it, and else lower the demand and raise what is `known`."""
    sweep(grid, goal, 0, outcome, True)
    if goal.least == NO_SCORE or outcome.on_row.score >= goal.least or goal.least <= grid.pair.floor:
        return True
    known[0] = max(known[0], outcome.on_row.score)
    if outcome.strips_done == grid.strips:
        widening.loss = LOSS_GROWTH * widening.loss + widening.least_band / WIDENING_SHARE
    else:
        extrapolate(widening, grid, outcome.strips_done)
    return False


cdef inline int64_t next_demand(const Grid* grid, const Widening* widening, int64_t known) noexcept nogil:
    if is_near(widening, known):
        return known
    return widening.ideal - <int64_t>widening.loss if may_save_tiles(widening, grid) else NO_SCORE


cdef inline Widening first_global_demand(const Grid* grid, const Goal* goal) noexcept nogil:
    cdef int64_t ideal = min(goal.row.gain, goal.column.gain) - goal.row.lift - goal.column.lift
    return first_demand(grid, goal, ideal, llabs(grid.pair.m - grid.pair.n))


cdef inline int64_t likely_score(const Grid* grid, const Hints* hints) noexcept nogil:
    """A first demand from the pace of the wavefronts, unless a wrong guess would cost much. Else it is too high."""
    cdef Goal goal = goal_at(grid, grid.pair.m, grid.pair.n, GLOBAL, 0)
    cdef Widening widening = first_global_demand(grid, &goal)
    cdef double loss = LUCK * hints.likely_loss + widening.loss / 2
    return widening.ideal - <int64_t>loss if loss < widening.least_band else -NO_SCORE


cdef inline int sweep_global(Grid* grid, Outcome* outcome, int64_t reached, int64_t first_least,
                             Corners* noted) except -1 nogil:
    """Sweep with a demand that falls from `first_least`, or from near the ideal, until the best path meets it."""
    cdef Goal goal = goal_at(grid, grid.pair.m, grid.pair.n, GLOBAL, 0)
    cdef Widening widening = first_global_demand(grid, &goal)
    cdef int64_t known = max(grid.pair.floor, reached, NO_SCORE // 2)
    widening.loss = max(widening.loss, <double>widening.ideal - first_least)
    goal.noted = noted
    while True:
        goal.least = next_demand(grid, &widening, known)
        if meet_demand(grid, goal, &widening, &known, outcome):
            return 0


cdef inline int sweep_free_ends(Grid* grid, Outcome* outcome, const Hints* hints) except -1 nogil:
    """Demand what is known to be reached. If that is little, as in repeats without seeds, try for more first."""
    cdef const Pair* pair = grid.pair
    cdef Py_ssize_t table = grid.strips * grid.tiles
    cdef Goal goal = goal_at(grid, pair.m, pair.n, pair.mode & (A_END | B_END), 0)
    cdef Widening widening = first_demand(grid, &goal, min(goal.row.score, goal.column.score), 0)
    cdef int64_t known = max(pair.floor, hints.reached, NO_SCORE // 2)
    cdef bint may_try = not hints.covers_pair and (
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
    goal.start_rows = hints.start_rows
    goal.of_rows = Ceiling(sums_before_row(grid, max(pair.m - hints.a_tail.length, 0)).score, hints.a_tail.score)
    goal.of_columns = Ceiling(sums_before_column(grid, pair.n - hints.b_tail.length).score, hints.b_tail.score)
    return sweep(grid, goal, 0, outcome, True)
