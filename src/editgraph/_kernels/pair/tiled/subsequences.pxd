# Pruning a wide global band by the bound of corners.pxd. The bit-parallel kernel finds the lengths of the longest
# common subsequences, by a sweep over the reversed sequences that is many times as fast as the one it prunes.
#
# That sweep is pruned too, to the paths with enough matches for the demand. When the demand falls, it is run again.

from libc.stdint cimport int64_t
from libc.stdlib cimport free, llabs
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, divide_up, round_up
from editgraph._kernels.base.model cimport INDEL, NO_SCORE, RAISED, SQUARE, Model, code_t, pair_gain
from editgraph._kernels.base.problem cimport GLOBAL, Pair, no_end
from editgraph._kernels.base.settings cimport BY_SUBSEQUENCES
from editgraph._kernels.base.tuning cimport LENGTHS_FOR_SUBSEQUENCES, UNSEEN_LOSS_SHARE, WIDENING_SHARE
from editgraph._kernels.base.work cimport CELLS, CODES_A, CODES_B, Work, is_on, next_stop, release_buffers, reserve
from editgraph._kernels.pair.tiled.corners cimport Corners, StripCorners
from editgraph._kernels.pair.tiled.demands cimport Widening, first_global_demand, meet_demand, next_demand, sweep_global
from editgraph._kernels.pair.tiled.grid cimport Grid, drop_bands_from, lay_out
from editgraph._kernels.pair.tiled.shape cimport BIT_LANES, Tiling, bit_rows
from editgraph._kernels.pair.tiled.sweep cimport Goal, Outcome, goal_at, sweep

cdef extern from * nogil:
    const double NEARLY_ALL "0.99"

ctypedef struct Subsequences:
    Corners corners
    int64_t fewest_matches  # the corners hold for every path with so many
    Work work  # its own, as the bounded grid's buffers are in use
    Pair pair  # the reversed sequences, under `indels`
    Model indels  # the model whose lifted score is twice the length of a common subsequence
    int64_t zero, one, two, minus_two  # what its tables point to


cdef inline void set_up_indels(Subsequences* lcs) noexcept nogil:
    lcs.zero, lcs.one, lcs.two, lcs.minus_two = 0, 1, 2, -2
    lcs.indels.edits = INDEL
    lcs.indels.top_gain = 2
    lcs.indels.pair = &lcs.minus_two
    lcs.indels.row_of = lcs.indels.equal = &lcs.zero
    lcs.indels.gaps.deletion = lcs.indels.gaps.insertion = &lcs.one
    lcs.indels.best_gain_a = lcs.indels.best_gain_b = &lcs.two


cdef inline int64_t indel_score(const Pair* pair, int64_t matches) noexcept nogil:
    return 2 * matches - pair.m - pair.n


cdef inline int64_t top_mismatch_gain(const Model* model) noexcept nogil:
    cdef int64_t gain = 0
    cdef code_t x, y
    for y in range(model.listed + 1):
        for x in range(model.listed + 2):  # two unlisted codes, so that they can differ
            if x != y:
                gain = max(gain, pair_gain(model, x, y))
    return gain


cdef inline bint subsequences_pay(const Grid* grid) noexcept nogil:
    cdef const Pair* pair = grid.pair
    cdef int64_t top_gain = pair.model.top_gain
    if grid.width == BIT_LANES or not is_on(grid.work, BY_SUBSEQUENCES) or (
            min(pair.m, pair.n) < LENGTHS_FOR_SUBSEQUENCES * grid.work.settings.prune_from):
        return False
    # It takes every match for the best kind, so nearly all must be.
    cdef double gain = <double>grid.row_sums[grid.strips].gain + grid.column_sums[grid.tiles].gain
    return (gain >= NEARLY_ALL * top_gain * (pair.m + pair.n) and pair.model.listed < SQUARE
            and max(2 * top_mismatch_gain(pair.model), 1) <= top_gain)


cdef inline int64_t matches_needed(const Subsequences* lcs, int64_t lifted) noexcept nogil:
    cdef const Corners* corners = &lcs.corners
    return max(lifted - corners.mismatch_gain * min(corners.bounded.m, corners.bounded.n), 0) // corners.match_bonus


cdef inline const code_t* reversed_codes(Work* work, int buffer, const code_t* codes, Py_ssize_t length,
                                         Py_ssize_t padded, code_t filler) except NULL nogil:
    """The padding makes the tiles of both directions meet. If it matches anything, the bound only gets looser."""
    cdef code_t* out = <code_t*>reserve(work, buffer, padded * sizeof(code_t))
    cdef Py_ssize_t stop = 0
    cdef Py_ssize_t at, start
    for at in range(padded - length):
        out[at] = filler
    while stop < length:
        start, stop = stop, next_stop(work, stop, length)
        for at in range(start, stop):
            out[padded - 1 - at] = codes[at]
    return out


cdef inline int reverse_pair(Subsequences* lcs, Py_ssize_t strip_rows, Py_ssize_t tile_columns) except -1 nogil:
    cdef const Pair* original = lcs.corners.bounded
    cdef Pair* pair = &lcs.pair
    set_up_indels(lcs)
    pair.model = &lcs.indels
    pair.alphabet = max(original.alphabet, BYTE_VALUES)
    pair.m = round_up(original.m, strip_rows)
    pair.n = round_up(original.n, tile_columns)
    pair.a = reversed_codes(&lcs.work, CODES_A, original.a, original.m, pair.m, filler=pair.alphabet - 1)
    pair.b = reversed_codes(&lcs.work, CODES_B, original.b, original.n, pair.n, filler=pair.alphabet - 2)
    return 0


cdef inline int64_t find_subsequences(Subsequences* lcs, const Grid* bounded, int64_t floor,
                                      int64_t expected) except? RAISED nogil:
    """Return the most that a path can gain, or NO_SCORE if that is below a lifted floor.

    The corners hold at once for paths with the `expected` lifted score, which mostly spares a second sweep.
    """
    cdef const Pair* original = bounded.pair
    cdef Pair* pair = &lcs.pair
    cdef Py_ssize_t rows = bit_rows(bounded.work, bounded.rows, True)  # or the corners of both would not meet
    cdef Outcome outcome
    lcs.corners.bounded = original
    lcs.corners.mismatch_gain = top_mismatch_gain(original.model)
    lcs.corners.match_bonus = original.model.top_gain - lcs.corners.mismatch_gain
    lcs.work.settings = bounded.work.settings
    lcs.work.stop = bounded.work.stop
    lcs.work.last_check = bounded.work.last_check
    reverse_pair(lcs, rows, bounded.columns)
    pair.floor = indel_score(pair, min(matches_needed(lcs, floor), pair.m + 1))
    lcs.corners.strips = <StripCorners*>reserve(&lcs.work, CELLS, pair.m // rows * sizeof(StripCorners))
    lay_out(&lcs.corners.grid, &lcs.work, pair, Tiling(BIT_LANES, rows, prune=True), False)
    sweep_global(&lcs.corners.grid, &outcome, NO_SCORE, indel_score(pair, matches_needed(lcs, expected)), &lcs.corners)
    if outcome.on_row.score < pair.floor:
        return NO_SCORE
    lcs.fewest_matches = divide_up(max(outcome.least + pair.m + pair.n, 0), 2)
    cdef int64_t most_matches = (outcome.on_row.score + pair.m + pair.n) // 2
    return lcs.corners.match_bonus * most_matches + lcs.corners.mismatch_gain * min(original.m, original.n)


cdef inline bint widen_corners(Subsequences* lcs, int64_t least, int64_t spare) except -1 nogil:
    """Make the corners hold for paths whose lifted score is `least`. Return False if they no longer fit the budget.

    If that takes a new sweep, it allows for `spare` less, so that the next demand may need none.
    """
    cdef Outcome unused
    cdef Goal goal
    if matches_needed(lcs, least) < lcs.fewest_matches and not lcs.corners.is_too_large:
        lcs.fewest_matches = matches_needed(lcs, least - spare)
        goal = goal_at(&lcs.corners.grid, lcs.pair.m, lcs.pair.n, GLOBAL, indel_score(&lcs.pair, lcs.fewest_matches))
        goal.noted = &lcs.corners
        sweep(&lcs.corners.grid, goal, 0, &unused, False)
    return not lcs.corners.is_too_large


cdef inline int sweep_bounded(Grid* grid, Outcome* outcome, int64_t reached, Subsequences* lcs) except -1 nogil:
    """As `sweep_global`, and once the band is wide, with the subsequences."""
    cdef const Pair* pair = grid.pair
    cdef Goal goal = goal_at(grid, pair.m, pair.n, GLOBAL, 0)
    cdef int64_t lift = goal.row.lift + goal.column.lift
    cdef Widening widening = first_global_demand(grid, &goal)
    cdef int64_t known = max(pair.floor, reached, NO_SCORE // 2)
    while widening.loss / widening.column_loss + llabs(pair.m - pair.n) <= grid.work.settings.prune_from:
        goal.least = next_demand(grid, &widening, known)
        if meet_demand(grid, goal, &widening, &known, outcome):
            return 0
    cdef int64_t most = find_subsequences(lcs, grid, known + lift, widening.ideal - <int64_t>widening.loss + lift)
    if most == NO_SCORE:
        outcome.on_column = outcome.on_row = no_end()
        return 0
    widening.ideal = min(widening.ideal, most - lift)
    widening.least_band = widening.column_loss * (grid.rows + grid.columns)
    # What subsequences cannot see, mostly the opening of gaps, tends to be a small part of what they can.
    widening.loss = (widening.least_band / WIDENING_SHARE
                     + max((goal.row.gain + goal.column.gain) / 2.0 - most, 0) / UNSEEN_LOSS_SHARE)
    while True:
        goal.least = next_demand(grid, &widening, known)
        goal.subsequences = &lcs.corners if goal.least != NO_SCORE and widen_corners(
            lcs, goal.least + lift, <int64_t>widening.loss) else NULL
        if meet_demand(grid, goal, &widening, &known, outcome):
            return 0


cdef inline int sweep_with_subsequences(Grid* grid, Outcome* outcome, int64_t reached) except -1 nogil:
    cdef Subsequences lcs
    memset(&lcs, 0, sizeof(Subsequences))
    lcs.corners.grid.last_kept = -1
    try:
        return sweep_bounded(grid, outcome, reached, &lcs)
    finally:
        drop_bands_from(&lcs.corners.grid, 0)
        free(lcs.corners.lengths)
        release_buffers(&lcs.work)
