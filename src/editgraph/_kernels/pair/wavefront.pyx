"""Nearly equal sequences under match and mismatch scores: the furthest row on each diagonal, loss by loss.

The method is Ukkonen's (1985), with the gaps of Marco-Sola and others (2021). A loss is twice what a path falls short
of matching everything before its end. So a gap symbol loses one match's gain, and a symbol before a free start one
match's score. vector/one_pair/fronts.pxi has the recurrence.

    loss 0           .           Each front reaches further to both sides of diagonal 0 than the one before,
    loss 1          ...          until the loss that is left could not lead back to an end.
    loss 2         .....         Globally, the first front that reaches the corner gives the score.

    plain.pxi    match and mismatch scores, in a model that has more
    losses.pxi   the model in units of loss
    store.pxi    room for the fronts
    ends.pxi     the best end, and when to stop
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, eg_lowest_bit, eg_popcount, eg_unlikely, round_up
from editgraph._kernels.base.model cimport NO_SCORE, SQUARE, Model, code_t, pair_gain, pair_op, pair_score, symbol_t
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, GLOBAL, End, Pair, earlier_end, ends_anywhere, no_end, offer_end,
)
from editgraph._kernels.base.work cimport CELLS, ENDS, GRID, STRIP, Work, next_stop, reserve, spend
from editgraph._kernels.pair.backtrace cimport WAVEFRONTS, View, Wavefront, walk_back
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.one_pair.fronts cimport MOST_PIECES, NOWHERE, Front, GapFronts

include "waves/plain.pxi"
include "waves/losses.pxi"
include "waves/store.pxi"
include "waves/ends.pxi"

cdef enum:
    HALF_FRONT_CELLS = 15  # each wavefront costs as much as twice so many cells more
    SHARE_BEFORE_PACING = 8  # the pace is judged after one in so many of the allowed losses
    SHARE_FOR_STARTS = 3  # the free starts may take one in so many, as no pace shows before the last of them
    FORGIVEN_EDITS = 3  # of the dearest kind, when it is judged
    UNSEEN_ROWS = 8  # a run of matches shorter than a word does not count as progress

cdef double LUCK = 1.3  # by which the rest may go faster than the start


cdef inline Py_ssize_t loss_within(int64_t budget, int step) noexcept nogil:
    """Up to a loss L there are at most L * L / step cells, in L wavefronts. Solve that for L."""
    return <Py_ssize_t>(sqrt((budget + <double>HALF_FRONT_CELLS ** 2 * step) * step) - HALF_FRONT_CELLS * step)


cdef inline int64_t loss_of_starts(const Pair* pair, const Penalties* cost) noexcept nogil:
    """The loss at which the last start comes in that leaves room for all of the shorter sequence."""
    return llabs(pair.m - pair.n) * cost.left_out if pair.mode & (A_START if pair.m > pair.n else B_START) else 0


cdef inline int64_t forced_loss(const Pair* pair, const Penalties* cost) noexcept nogil:
    """That of the gap which the lengths force on a path."""
    if pair.m == pair.n or pair.mode & (A_START | A_END if pair.m > pair.n else B_START | B_END):
        return 0
    return gap_loss(cost, llabs(pair.m - pair.n))


cdef inline bint is_too_slow(Py_ssize_t loss, Py_ssize_t most_loss, Py_ssize_t forgiven, Py_ssize_t progress,
                             Py_ssize_t rows) noexcept nogil:
    """Whether the pace so far, with an allowance for luck, would overrun the budget."""
    return SHARE_BEFORE_PACING * loss > most_loss and (
        <double>(loss - forgiven) * rows > LUCK * most_loss * (progress + UNSEEN_ROWS))


cdef int trace_fronts(const Pair* pair, const Wavefront* fronts, Py_ssize_t last_front, int64_t unit, End end,
                      Result* result) except -1 nogil:
    cdef View view
    view.layout = WAVEFRONTS
    view.top = 0
    view.left = 0
    view.cells = <const char*>fronts
    view.last_front = last_front
    view.match_gain = pair.model.top_gain
    view.loss_unit = unit
    return walk_back(&view, pair, end, lift_at(pair.model, end.i, end.j), result)


cdef int solve_greedy(Work* work, const Pair* pair, Result* result, bint path, int64_t budget,
                      int64_t reached) except -1 nogil:
    cdef Penalties cost
    if not find_penalties(pair.model, pair.mode, &cost):
        return 0
    cdef Py_ssize_t most_loss = loss_within(budget, cost.least_step)
    cdef Ends ends = first_ends(pair, max(pair.floor, reached))
    cdef int64_t last_loss = last_useful_loss(pair, &cost, ends.least)
    if most_loss < (last_loss if reached != NO_SCORE else
                    max(forced_loss(pair, &cost), cost.mismatch, SHARE_FOR_STARTS * loss_of_starts(pair, &cost))):
        return 0
    most_loss = min(most_loss, max(last_loss, 0))

    cdef Py_ssize_t forgiven = FORGIVEN_EDITS * cost.dearest_edit + loss_of_starts(pair, &cost)
    cdef Py_ssize_t rows = pair.m if pair.mode == GLOBAL else min(pair.m, pair.n)
    cdef Store store
    cdef Front step
    begin_store(work, &store, &cost, most_loss, path)
    load_symbols(work, pair, most_loss, &step)
    step.margin = store.margin
    step.mode = pair.mode
    step.two_pieces = pair.model.two_pieces
    step.gaps[0].deleting = NULL

    cdef Py_ssize_t progress = 0
    cdef Py_ssize_t loss = 0
    while loss <= last_loss:
        if last_loss > most_loss and (loss > most_loss or is_too_slow(loss, most_loss, forgiven, progress, rows)):
            return 0
        span_front(&step, &cost, loss, min(last_loss, most_loss))
        place_front(&store, &cost, loss, &step)
        progress = max(progress, backend_of(work).advance_front(&step), step.front[0])
        if offer_front(&ends, pair, &step, loss * cost.unit):
            last_loss = last_useful_loss(pair, &cost, ends.least)
        spend(work, step.high - step.low + step.words_slid)
        loss += 1
    cdef End end = earlier_end(ends.on_column, ends.on_row, pair.m)
    result.score = max(end.score, NO_SCORE)
    if path:
        trace_fronts(pair, store.fronts, loss - 1, cost.unit, end, result)
    return 1


cdef int solve_wavefronts(Work* work, const Pair* pair, Result* result, bint path, int64_t budget,
                          int64_t reached) except -1 nogil:
    """Solve a pair without swaps and return 1, or return 0 if its model will not do or it takes over `budget` cells.

    Unless `reached` is NO_SCORE, some path has that score, and they start only if it shows that the budget will do.
    """
    cdef Pair same_pair = pair[0]
    cdef PlainModel plain
    if pair.model.top_score <= 0 and pair.mode & (A_START | B_START):  # as `find_penalties` would find
        return 0
    if not pair.model.greedy:
        if not find_plain_model(work, pair, &plain):
            return 0
        same_pair.model = &plain.model
    return solve_greedy(work, &same_pair, result, path, budget, reached)
