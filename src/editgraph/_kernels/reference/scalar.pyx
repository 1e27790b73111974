"""The reference that every other kernel must equal: any model, a column at a time, with its own backtrace."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint16_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from editgraph._kernels.base.arithmetic cimport divide_up
from editgraph._kernels.base.model cimport (
    NO_SCORE, Model, class_of, code_t, gaps_within, ideal_score, number_of, pair_op, real_key, scores_against,
)
from editgraph._kernels.base.path cimport Result, prepend
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, LOCAL, End, Pair, earlier_end, no_end, offer_end,
)
from editgraph._kernels.base.work cimport CELLS, STRIP, Work, allocate, reserve, spend

include "gotoh.pxi"

ctypedef struct Walker:
    Py_ssize_t i
    Py_ssize_t j
    bint may_close  # the cell's own best steps are allowed
    int extends  # and so is this one, because the gap being walked may go on
    bint done
    char last_op


cdef int find_end(Fill* fill, number* state, End* end, uint16_t* steps) except -1 nogil:
    cdef const Pair* pair = fill.pair
    cdef Py_ssize_t m = pair.m
    cdef Py_ssize_t i, j
    cdef End on_column = no_end()
    cdef End on_row = no_end()
    cdef number local_best = 0
    cdef number most
    cdef int hopeless_columns = 0
    # Under costs a column's best only falls, so two columns below the floor (a swap skips one) settle it.
    cdef bint may_give_up = (pair.model.never_gains and pair.floor > -0x7fffffffffffffffLL
                             and pair.last_column == NULL and not pair.mode & (B_START | B_END))
    if pair.mode & LOCAL:
        on_row = End(0, 0, 0, False)
    first_column(fill, state, steps)
    for j in range(pair.n + 1):
        if j:
            next_column(fill, state, j, m, NULL if steps == NULL else steps + j * band_height(fill, m))
        if pair.mode & LOCAL:
            for i in range(1, m + 1):
                if state[i] >= local_best and (state[i] > local_best or i < on_row.i):
                    local_best = state[i]
                    on_row = End(key_of(local_best), i, j, False)
        elif pair.mode & B_END or j == pair.n:
            offer_end(&on_row, key_of(state[m]), m, j)
        elif may_give_up and j % 16 >= 14:
            most = forbidden(state)
            for i in range(first_row(fill, j), min(m, j + fill.below) + 1):
                most = max(most, state[i])
            hopeless_columns = hopeless_columns + 1 if key_of(most) < pair.floor else 0
            if j % 16 == 15:
                if hopeless_columns >= 2:
                    end[0] = End(pair.floor - 1, 0, 0, False)
                    return 0
                hopeless_columns = 0
    if pair.mode & A_END and not pair.mode & LOCAL:
        for i in range(m + 1):
            offer_end(&on_column, key_of(state[i]), i, pair.n)
            if pair.last_column != NULL:
                pair.last_column[i] = key_of(state[i])
    end[0] = earlier_end(on_column, on_row, m)
    return 0


cdef void walk(Fill* fill, Walker* at, Result* result, const uint16_t* steps, Py_ssize_t first,
               Py_ssize_t stride) noexcept nogil:
    """Follow the preferred steps until the walk ends or leaves the columns from `first` on."""
    cdef const Pair* pair = fill.pair
    cdef int cell, options
    cdef char op
    while at.j >= max(first, 1):
        cell = steps[(at.j - first) * stride + at.i - first_row(fill, at.j)]
        options = (cell & ANY_STEP if at.may_close else 0) | at.extends
        at.may_close, at.extends = True, 0
        if options & START:
            at.done = True
            return
        if options & PAIR:
            at.i, at.j = at.i - 1, at.j - 1
            op = pair_op(pair.model, pair.a[at.i], pair.b[at.j])
        elif options & SWAP:
            at.i = at.i - 2
            at.j = at.j - 2
            op = c'T'
            prepend(result, op, 1)
        elif options & DELETE:
            at.i, op = at.i - 1, c'D'
            at.may_close = cell & DELETE_OPENS
            at.extends = DELETE if cell & DELETE_EXTENDS else 0
        else:
            at.j, op = at.j - 1, c'I'
            at.may_close = cell & INSERT_OPENS
            at.extends = INSERT if cell & INSERT_EXTENDS else 0
        prepend(result, op, 1)
        if not at.last_op:
            at.last_op = op


cdef void copy_band(const Fill* fill, number* state, Py_ssize_t j, number* saved, bint restore) noexcept nogil:
    """Save or restore the rows of a state that matter after column j."""
    cdef Py_ssize_t size = saved_rows(fill)
    cdef Py_ssize_t top = max(0, min(first_row(fill, j) - 1, fill.stride - size))
    cdef Py_ssize_t part
    for part in range(3):
        if restore:
            memcpy(state + part * fill.stride + top, saved + part * size, size * sizeof(number))
        else:
            memcpy(saved + part * size, state + part * fill.stride + top, size * sizeof(number))


cdef int trace_columns(Fill* fill, number* state, Py_ssize_t left, Walker* at,
                       Result* result) except -1 nogil:
    """Walk back to column `left`, whose `state` is given and used up, within the memory budget."""
    cdef Py_ssize_t rows = at.i
    cdef Py_ssize_t columns = at.j - left
    cdef Py_ssize_t budget = fill.work.settings.checkpoint_bytes
    cdef Py_ssize_t j, part
    cdef Py_ssize_t height = band_height(fill, rows)
    cdef Py_ssize_t saved = 3 * saved_rows(fill)
    cdef uint16_t* steps
    if at.done or columns <= 0:
        return 0
    if columns <= 2 or 2 * columns * height <= budget:
        steps = <uint16_t*>reserve(fill.work, CELLS, 2 * columns * height)
        for j in range(columns):
            next_column(fill, state, left + j + 1, rows, steps + j * height)
        walk(fill, at, result, steps, left + 1, height)
        return 0

    cdef Py_ssize_t parts = max(2, min(2 * budget // 3 // (8 * saved), 2 * columns * height // budget + 1))
    cdef Py_ssize_t span = divide_up(columns, parts)
    parts = divide_up(columns, span)
    cdef number* checkpoints = <number*>allocate(NULL, (parts - 1) * saved * sizeof(number))
    try:
        for j in range((parts - 1) * span):
            if j % span == 0:
                copy_band(fill, state, left + j, checkpoints + j // span * saved, False)
            next_column(fill, state, left + j + 1, rows, NULL)
        for part in reversed(range(parts)):
            if part < parts - 1:
                copy_band(fill, state, left + part * span, checkpoints + part * saved, True)
            trace_columns(fill, state, left + part * span, at, result)
    finally:
        free(checkpoints)
    return 0


cdef int trace(Fill* fill, number* state, const uint16_t* steps, Py_ssize_t i, Py_ssize_t j,
               Result* result) except -1 nogil:
    """Trace the alignment that ends at (i, j) and return its last operation."""
    cdef Walker at = Walker(i, j, True, 0, False, 0)
    if steps != NULL:
        walk(fill, &at, result, steps, 0, band_height(fill, fill.pair.m))
    else:
        first_column(fill, state, NULL)
        trace_columns(fill, state, 0, &at, result)
    if not at.done and not fill.pair.mode & A_START and at.i:
        prepend(result, c'D', at.i)
        at.i, at.last_op = 0, at.last_op or c'D'
    result.a_start = at.i
    result.a_end = i
    result.b_start = at.j
    result.b_end = j
    return at.last_op


cdef int solve(Fill* fill, number* state, Result* result, bint path, bint prune) except -1 nogil:
    cdef const Pair* pair = fill.pair
    cdef Py_ssize_t width = pair.m + pair.n
    cdef Py_ssize_t longer = pair.m - pair.n
    cdef Py_ssize_t table_bytes, needed
    cdef double ideal = 0
    cdef double loss = pair.model.deletion_loss + pair.model.insertion_loss
    cdef uint16_t* steps
    cdef End end
    cdef int last_op
    if prune:
        # A path that strays `width` beyond the diagonals of the two corners has that many more gaps of each kind.
        width = min(fill.work.settings.tile_columns, 16)
        ideal = ideal_score(pair.model, pair.b, pair.n)
        if longer:
            ideal -= max(longer, -longer) * (1 - 1e-6) * (
                pair.model.deletion_loss if longer > 0 else pair.model.insertion_loss)
        if ideal == -INFINITY or ideal < number_of(pair.model, pair.floor):
            result.score = key_of(forbidden(state))
            return 0
    while True:
        fill.below = min(pair.m, width + max(longer, 0))
        fill.above = min(pair.n, width + max(-longer, 0))
        table_bytes = 2 * band_height(fill, pair.m) * (pair.n + 1)
        steps = NULL
        if path and table_bytes <= fill.work.settings.checkpoint_bytes:
            steps = <uint16_t*>reserve(fill.work, CELLS, table_bytes)
        find_end(fill, state, &end, steps)
        needed = gaps_within(ideal, number_of(pair.model, max(end.score, pair.floor)), loss, min(pair.m, pair.n))
        if needed <= width:
            break
        width = min(needed, 3 * width) if 12 * width < min(pair.m, pair.n) else needed
    result.score = end.score
    if not path or end.score == key_of(forbidden(state)):
        return 0
    cdef Result untraced = result[0]
    last_op = trace(fill, state, steps, end.i, end.j, result)
    # A wrong last letter before a free end is a mismatch, not a gap, where both score the same.
    if end.next_ties and last_op == (c'I' if end.i < pair.m else c'D'):
        result[0] = untraced
        last_op = trace(fill, state, steps, end.i + (last_op == c'I'), end.j + (last_op == c'D'), result)
        if last_op != c'=' and last_op != c'X':
            result[0] = untraced
            trace(fill, state, steps, end.i, end.j, result)
    return 0


cdef int solve_scalar(Work* work, const Pair* pair, Result* result, bint path, bint prune) except -1 nogil:
    """With `prune`, a global pair is filled in a band, widened until it provably holds every optimal path."""
    cdef Fill fill
    cdef char* state = begin_fill(&fill, work, pair)
    if pair.model.floating:
        return solve(&fill, <double*>state, result, path, prune)
    return solve(&fill, <int64_t*>state, result, path, prune)


cdef int fill_columns(Fill* fill, number* state, number* values, uint16_t* steps) except -1 nogil:
    cdef Py_ssize_t j
    first_column(fill, state, steps)
    for j in range(fill.pair.n + 1):
        if j:
            next_column(fill, state, j, fill.pair.m, steps + j * fill.stride)
        memcpy(values + j * fill.stride, state, fill.stride * sizeof(number))
    return 0


cdef int fill_table(Work* work, const Pair* pair, void* values, uint16_t* steps) except -1 nogil:
    """Write every cell's score and optimal steps, column after column."""
    cdef Fill fill
    cdef char* state = begin_fill(&fill, work, pair)
    if pair.model.floating:
        return fill_columns(&fill, <double*>state, <double*>values, steps)
    return fill_columns(&fill, <int64_t*>state, <int64_t*>values, steps)


cdef int follow_starts(Fill* fill, number* state, int64_t* starts) except -1 nogil:
    cdef Py_ssize_t stride = fill.stride
    cdef Py_ssize_t i, j
    cdef int64_t* inserting = <int64_t*>reserve(fill.work, CELLS, 18 * stride)
    cdef int64_t* older = inserting + stride
    cdef uint16_t* steps = <uint16_t*>(older + stride)
    cdef int64_t diagonal = 0
    cdef int64_t deleting = 0
    cdef int64_t swapped = 0
    cdef int64_t left
    cdef int step
    first_column(fill, state, NULL)
    for i in range(stride):
        starts[i] = inserting[i] = older[i] = i
    for j in range(1, fill.pair.n + 1):
        next_column(fill, state, j, fill.pair.m, steps)
        diagonal = deleting = 0
        for i in range(1, stride):
            step, left = steps[i], starts[i]
            if step & INSERT_OPENS:
                inserting[i] = left
            if step & DELETE_OPENS and (steps[i - 1] & (PAIR | SWAP) or not step & DELETE_EXTENDS):
                deleting = starts[i - 1]
            starts[i] = diagonal if step & PAIR else swapped if step & SWAP else (
                deleting if step & DELETE else inserting[i])
            swapped, older[i - 1], diagonal = older[i - 1], diagonal, left
    return 0


cdef int find_starts(Work* work, const Pair* pair, int64_t* starts) except -1 nogil:
    """With only a's start free: for each row, where `walk` from there in the last column would stop."""
    cdef Fill fill
    cdef char* state = begin_fill(&fill, work, pair)
    if pair.model.floating:
        return follow_starts(&fill, <double*>state, starts)
    return follow_starts(&fill, <int64_t*>state, starts)
