"""Nearly equal sequences under match and mismatch scores: the furthest row on each diagonal, loss by loss.

The method is Ukkonen's (1985), with the affine gaps of Marco-Sola and others (2021). A loss is twice what a
path falls short of matching everything, so a gap symbol loses one match's gain.
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from .common cimport NO_SCORE, Model, Pair, Result, code_t, pair_gain
from .scalar cimport End
from .walk cimport WAVEFRONTS, View, Wavefront, walk_back
from .work cimport CELLS, GRID, STRIP, Work, reserve, spend

cdef enum:
    NOWHERE = -(1 << 30)
    LARGEST_PENALTY = 64  # in units of loss; past it most wavefronts would only repeat the one before

ctypedef struct Penalties:
    int64_t unit
    int mismatch
    int gap_open
    int gap


cdef int64_t common_divisor(int64_t x, int64_t y) noexcept nogil:
    while y:
        x, y = y, x % y
    return x


cdef bint find_penalties(const Model* model, Penalties* penalties) noexcept nogil:
    cdef int64_t mismatch = 2 * (model.top_gain - pair_gain(model, 0, 1)), gap_open = 2 * model.gap_open
    if mismatch == 0 or model.top_gain == 0:
        return False
    cdef int64_t unit = common_divisor(common_divisor(mismatch, gap_open), model.top_gain)
    if max(mismatch, gap_open + model.top_gain) > LARGEST_PENALTY * unit:
        return False
    penalties[0] = Penalties(unit, mismatch // unit, gap_open // unit, model.top_gain // unit)
    return True


cdef inline Py_ssize_t slide(const code_t* a, const code_t* b, Py_ssize_t i, Py_ssize_t end) noexcept nogil:
    """Follow equal symbols along a diagonal, two at a time so that the branch is rarely taken by chance."""
    cdef uint64_t x, y
    while i + 2 <= end:
        memcpy(&x, a + i, 8)
        memcpy(&y, b + i, 8)
        if x != y:
            break
        i += 2
    return i + (a[i] == b[i]) if i < end else i


cdef inline void fill_nowhere(int* rows, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(count):
        rows[at] = NOWHERE


cdef int solve_wavefronts(Work* work, const Pair* pair, Result* result, bint path,
                          int64_t budget) except -1 nogil:
    """Solve a global pair under a greedy model and return 1, or return 0 if that takes over `budget` cells."""
    cdef const Model* model = pair.model
    cdef Penalties cost
    if not find_penalties(model, &cost):
        return 0
    cdef const code_t* a = pair.a
    cdef const code_t* b = pair.b
    cdef Py_ssize_t m = pair.m, n = pair.n, last_diagonal = n - m
    cdef int64_t lift = m * model.deletion[0] + n * model.insertion[0], ideal = model.top_gain * (m + n)
    cdef Py_ssize_t most_loss = <Py_ssize_t>sqrt(<double>budget * cost.gap)
    cdef int64_t hopeless = most_loss + 1
    if pair.floor > NO_SCORE // 2:
        hopeless = min(hopeless, (ideal - 2 * (min(pair.floor, -NO_SCORE // 4) + lift)) // cost.unit + 1)
    if llabs(last_diagonal) * cost.gap > most_loss:
        return 0

    # Every wavefront has a margin of empty diagonals, so that later, wider ones can read it unchecked.
    cdef Py_ssize_t back = max(cost.mismatch, cost.gap_open + cost.gap), margin = back // cost.gap + 2
    cdef Py_ssize_t half = most_loss // cost.gap + margin, ring = cost.gap + 1, stride = 2 * half + 1
    cdef Wavefront* fronts = <Wavefront*>reserve(work, GRID, (back + most_loss + 1) * sizeof(Wavefront)) + back
    cdef int* gaps = <int*>reserve(work, STRIP, (2 * ring + 1) * stride * sizeof(int))
    cdef int* unused = <int*>reserve(work, CELLS, (most_loss + 1) * (half + margin + 2) * sizeof(int))
    cdef Py_ssize_t loss, k, reach, row, progress
    cdef int* front
    cdef int* deleting
    cdef int* inserting
    cdef const int* before
    cdef const int* mismatched
    cdef const int* opened
    cdef const int* deleted
    cdef const int* inserted
    fill_nowhere(gaps, (2 * ring + 1 if cost.gap_open else 1) * stride)
    for loss in range(1, back + 1):
        fronts[-loss] = Wavefront(gaps + half, -1)

    for loss in range(most_loss + 1):
        if loss >= hopeless:
            result.score = NO_SCORE
            return 1
        reach = max(0, loss - cost.gap_open) // cost.gap
        front = unused + margin + reach
        unused += 2 * (margin + reach) + 1
        fill_nowhere(front - reach - margin, margin)
        fill_nowhere(front + reach + 1, margin)
        fronts[loss] = Wavefront(front, reach)
        before, mismatched = fronts[loss - 1].furthest, fronts[loss - cost.mismatch].furthest
        opened = fronts[loss - cost.gap_open - cost.gap].furthest
        # Rows may pass the table's end: think of both sequences as going on with symbols that match nothing.
        if cost.gap_open:
            deleting = gaps + (1 + 2 * (loss % ring)) * stride + half
            deleted = gaps + (1 + 2 * ((loss + 1) % ring)) * stride + half
            inserting, inserted = deleting + stride, deleted + stride
            for k in range(-reach, reach + 1):
                deleting[k] = max(opened[k + 1], deleted[k + 1]) + 1
            for k in range(-reach, reach + 1):
                inserting[k] = max(opened[k - 1], inserted[k - 1])
            for k in range(-reach, reach + 1):
                front[k] = max(before[k], mismatched[k] + 1, deleting[k], inserting[k])
        else:
            for k in range(-reach, reach + 1):
                front[k] = max(before[k], mismatched[k] + 1, opened[k + 1] + 1, opened[k - 1])
        if loss == 0:
            front[0] = 0
        progress = 0
        for k in range(-reach, reach + 1):
            front[k] = row = slide(a, b + k, front[k], min(m, n - k))
            progress = max(progress, row)
        if llabs(last_diagonal) <= reach and front[last_diagonal] >= m:
            break
        # Stop as soon as the pace so far, with a fair allowance for luck, would overrun the budget.
        if hopeless > most_loss and <double>(loss - 3 * back) * m > 2.0 * most_loss * (progress + 1) and (
                6 * loss > most_loss):
            return 0
        spend(work, 8 * reach)
    else:
        return 0

    cdef View view
    result.score = (ideal - loss * cost.unit) // 2 - lift
    if path:
        view.layout, view.top, view.left, view.cells, view.depth = WAVEFRONTS, 0, 0, <char*>fronts, loss
        view.row_step, view.column_step = model.top_gain, cost.unit
        walk_back(&view, pair, End(result.score, m, n, False), lift, result)
    return 1
