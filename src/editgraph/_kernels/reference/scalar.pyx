"""The reference that every other kernel must equal: any model, a column at a time, with its own backtrace.

gotoh.pxd has the recurrence. Here columns are filled to find the best end, and the path is walked back from it.

A path needs each cell's optimal steps. If those of the whole table pass the memory budget, the columns are cut into
parts, a state is kept before each, and the parts are filled again from the last to the first.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint16_t
from libc.stdlib cimport free, llabs
from libc.string cimport memcpy

from editgraph._kernels.base.arithmetic cimport divide_up
from editgraph._kernels.base.model cimport (
    BOUNDED_BY_EDITS, ROUNDING_SHARE, gaps_within, ideal_score, is_within, number_of,
)
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.planner cimport Job, Kernel, fallback
from editgraph._kernels.base.problem cimport (
    A_END, B_END, B_START, NO_FLOOR, PATH, End, Pair, earlier_end, ends_anywhere, no_end, offer_end,
)
from editgraph._kernels.base.settings cimport BY_REFERENCE_BAND
from editgraph._kernels.base.tuning cimport (
    BAND_GROWTH, FIRST_BAND_WIDTH, NARROW_BAND_SHARE, REFERENCE_CELL_CYCLES, SOONER_FOR_SCALAR,
)
from editgraph._kernels.base.work cimport CELLS, Work, allocate, is_on, reserve
from editgraph._kernels.reference.gotoh cimport (
    Fill, band_height, begin_fill, first_column, first_row, forbidden, key_of, next_column, number, saved_rows,
)
from editgraph._kernels.reference.steps cimport (
    DELETE, DELETE_EXTENDS, DELETE_OPENS, INSERT_OPENS, PAIR, SWAP, Walker, finish_walk, step_back, trace_from_end,
)

cdef enum:
    COLUMNS_BETWEEN_LOOKS = 16  # at whether the floor can still be reached
    FEWEST_PARTS = 2

ctypedef struct Source:
    # What a backtrace starts from.
    Fill* fill
    void* state
    const uint16_t* steps  # of the whole table, or NULL


cdef bint is_hopeless(const Fill* fill, number* state, Py_ssize_t j) noexcept nogil:
    cdef number most = forbidden(state)
    cdef Py_ssize_t i
    for i in range(first_row(fill, j), min(fill.pair.m, j + fill.below) + 1):
        most = max(most, state[i])
    return key_of(most) < fill.pair.floor


cdef inline void offer_column(const Fill* fill, number* state, Py_ssize_t j, number* best, End* end) noexcept nogil:
    """Where a path may end anywhere: keep the best cell, and among equals that of the first row."""
    cdef Py_ssize_t i
    for i in range(1, fill.pair.m + 1):
        if state[i] >= best[0] and (state[i] > best[0] or i < end.i):
            best[0] = state[i]
            end[0] = End(key_of(state[i]), i, j, False)


cdef End end_on_last_column(const Pair* pair, number* state) noexcept nogil:
    cdef End end = no_end()
    cdef Py_ssize_t i
    if pair.mode & A_END and not ends_anywhere(pair.mode):
        for i in range(pair.m + 1):
            offer_end(&end, key_of(state[i]), i, pair.n)
            if pair.last_column != NULL:
                pair.last_column[i] = key_of(state[i])
    return end


cdef int find_end(Fill* fill, number* state, End* end, uint16_t* steps) except -1 nogil:
    """Fill every column, keeping the steps if asked."""
    cdef const Pair* pair = fill.pair
    cdef Py_ssize_t m = pair.m
    cdef End on_row = End(0, 0, 0, False) if ends_anywhere(pair.mode) else no_end()
    cdef number best_anywhere = 0
    cdef bint was_hopeless = False
    cdef Py_ssize_t j
    # Under costs a column's best only falls, so two columns below the floor (a swap skips one) settle it.
    cdef bint may_give_up = (pair.model.never_gains and pair.floor > NO_FLOOR and pair.last_column == NULL
                             and not pair.mode & (B_START | B_END) and not pair.model.replacement_count)
    first_column(fill, state, steps)
    for j in range(pair.n + 1):
        if j:
            next_column(fill, state, j, m, NULL if steps == NULL else steps + j * band_height(fill, m))
        if pair.last_row != NULL:
            pair.last_row[j] = key_of(state[m])
        if ends_anywhere(pair.mode):
            offer_column(fill, state, j, &best_anywhere, &on_row)
        elif pair.mode & B_END or j == pair.n:
            offer_end(&on_row, key_of(state[m]), m, j)
        elif may_give_up and (j + 2) % COLUMNS_BETWEEN_LOOKS == 0:
            was_hopeless = is_hopeless(fill, state, j)
        elif was_hopeless:
            if is_hopeless(fill, state, j):
                end[0] = End(pair.floor - 1, 0, 0, False)
                return 0
            was_hopeless = False
    end[0] = earlier_end(end_on_last_column(pair, state), on_row, m)
    return 0


cdef void walk(Fill* fill, Walker* at, Result* result, const uint16_t* steps, Py_ssize_t first,
               Py_ssize_t stride) noexcept nogil:
    """Follow the preferred steps until the walk ends or leaves the columns from `first` on."""
    while at.j >= max(first, 1) and not at.done:
        step_back(at, fill.pair, steps[(at.j - first) * stride + at.i - first_row(fill, at.j)], result)


cdef void copy_band(const Fill* fill, number* state, Py_ssize_t j, number* saved, bint restore) noexcept nogil:
    """Save or restore the rows of a state that matter after column j."""
    cdef Py_ssize_t size = saved_rows(fill)
    cdef Py_ssize_t top = max(0, min(first_row(fill, j) - 1, fill.stride - size))
    cdef Py_ssize_t array
    for array in range(fill.arrays):
        if restore:
            memcpy(state + array * fill.stride + top, saved + array * size, size * sizeof(number))
        else:
            memcpy(saved + array * size, state + array * fill.stride + top, size * sizeof(number))


cdef int trace_columns(Fill* fill, number* state, Py_ssize_t left, Walker* at, Result* result) except -1 nogil:
    """Walk back to column `left`, whose `state` is given and used up, within the memory budget."""
    cdef Py_ssize_t rows = at.i
    cdef Py_ssize_t columns = at.j - left
    cdef Py_ssize_t budget = fill.work.settings.checkpoint_bytes
    cdef Py_ssize_t height = band_height(fill, rows)
    cdef Py_ssize_t step_bytes = columns * height * <Py_ssize_t>sizeof(uint16_t)
    cdef Py_ssize_t saved = fill.arrays * saved_rows(fill)
    cdef Py_ssize_t j, part
    cdef uint16_t* steps
    if at.done or columns <= 0:
        return 0
    if columns <= FEWEST_PARTS or step_bytes <= budget:
        steps = <uint16_t*>reserve(fill.work, CELLS, step_bytes)
        for j in range(columns):
            next_column(fill, state, left + j + 1, rows, steps + j * height)
        walk(fill, at, result, steps, left + 1, height)
        return 0

    # As many parts as make each fit, if two thirds of the budget hold their states.
    cdef Py_ssize_t most_parts = 2 * budget // 3 // (saved * <Py_ssize_t>sizeof(number))
    cdef Py_ssize_t span = divide_up(columns, max(FEWEST_PARTS, min(most_parts, step_bytes // budget + 1)))
    cdef Py_ssize_t parts = divide_up(columns, span)
    cdef number* checkpoints = <number*>allocate(NULL, (parts - 1) * saved * sizeof(number))
    try:
        for j in range((parts - 1) * span):
            if j % span == 0:
                copy_band(fill, state, left + j, checkpoints + j // span * saved, restore=False)
            next_column(fill, state, left + j + 1, rows, NULL)
        for part in reversed(range(parts)):
            if part < parts - 1:
                copy_band(fill, state, left + part * span, checkpoints + part * saved, restore=True)
            trace_columns(fill, state, left + part * span, at, result)
    finally:
        free(checkpoints)
    return 0


cdef int trace(void* given, Py_ssize_t i, Py_ssize_t j, Result* result) except -1 nogil:
    cdef Source* source = <Source*>given
    cdef Fill* fill = source.fill
    cdef Walker at = Walker(i=i, j=j, may_close=True, extends=0, done=False, last_op=0)
    if source.steps != NULL:
        walk(fill, &at, result, source.steps, 0, band_height(fill, fill.pair.m))
    elif fill.pair.model.floating:
        first_column(fill, <double*>source.state, NULL)
        trace_columns(fill, <double*>source.state, 0, &at, result)
    else:
        first_column(fill, <int64_t*>source.state, NULL)
        trace_columns(fill, <int64_t*>source.state, 0, &at, result)
    return finish_walk(&at, fill.pair, i, j, result)


cdef double ideal_global_score(const Pair* pair) noexcept nogil:
    """More than a global alignment can score, with the gaps that the lengths force on it."""
    cdef Py_ssize_t longer = pair.m - pair.n
    cdef double ideal = ideal_score(pair.model, pair.b, pair.n)
    if longer:
        ideal -= llabs(longer) * (1 - ROUNDING_SHARE) * (
            pair.model.gaps.deletion_loss if longer > 0 else pair.model.gaps.insertion_loss)
    return ideal


cdef int solve_in_band(Fill* fill, number* state, Result* result, bint path, bint prune) except -1 nogil:
    cdef const Pair* pair = fill.pair
    cdef Py_ssize_t shorter = min(pair.m, pair.n)
    cdef Py_ssize_t width = min(fill.work.settings.tile_columns, FIRST_BAND_WIDTH) if prune else pair.m + pair.n
    cdef double ideal = ideal_global_score(pair) if prune else 0
    cdef Source source = Source(fill, state, NULL)
    cdef Py_ssize_t table_bytes, needed
    cdef End end
    if prune and (ideal == -INFINITY or ideal < number_of(pair.model, pair.floor)):
        result.score = key_of(forbidden(state))
        return 0
    while True:
        fill.below = min(pair.m, width + pair.m - shorter)
        fill.above = min(pair.n, width + pair.n - shorter)
        table_bytes = band_height(fill, pair.m) * (pair.n + 1) * sizeof(uint16_t)
        source.steps = NULL
        if path and table_bytes <= fill.work.settings.checkpoint_bytes:
            source.steps = <uint16_t*>reserve(fill.work, CELLS, table_bytes)
        find_end(fill, state, &end, <uint16_t*>source.steps)
        # A path that strays `needed` beyond the diagonals of the two corners has that many more gaps of each kind.
        needed = gaps_within(ideal, number_of(pair.model, max(end.score, pair.floor)),
                             pair.model.gaps.deletion_loss + pair.model.gaps.insertion_loss, shorter)
        if needed <= width:
            break
        width = min(needed, BAND_GROWTH * width) if NARROW_BAND_SHARE * width < shorter else needed
    result.score = end.score
    if path and end.score != key_of(forbidden(state)):
        trace_from_end(trace, &source, end, pair.m, result)
    return 0


cdef inline bint worth_a_band(const Job* job) noexcept nogil:
    """This kernel is so much slower than the others that pruning pays at a tenth of the length."""
    return (is_on(job.work, BY_REFERENCE_BAND) and is_within(job.traits, BOUNDED_BY_EDITS | PATH)
            and SOONER_FOR_SCALAR * min(job.pair.m, job.pair.n) > job.work.settings.prune_from)


cdef bint solve_scalar(Job* job) except -1 nogil:
    """A long global pair is filled in a band, widened until it provably holds every optimal path."""
    cdef Fill fill
    cdef char* state = begin_fill(&fill, job.work, job.pair)
    if job.pair.model.floating:
        solve_in_band(&fill, <double*>state, job.result, job.traits & PATH, worth_a_band(job))
    else:
        solve_in_band(&fill, <int64_t*>state, job.result, job.traits & PATH, worth_a_band(job))
    return True


cdef double scalar_cycles(const Job* job) except -1 nogil:
    return REFERENCE_CELL_CYCLES * (job.pair.m + 1.0) * (job.pair.n + 1)


cdef Kernel reference_kernel() noexcept:
    return fallback(cost=scalar_cycles, run=solve_scalar)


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
    """Each cell, and each gap that may go on, inherits the start of the step that the tie rule would take."""
    cdef Py_ssize_t stride = fill.stride
    cdef Py_ssize_t i, j
    cdef int64_t* inserting = <int64_t*>reserve(fill.work, CELLS, stride * (2 * sizeof(int64_t) + sizeof(uint16_t)))
    cdef int64_t* older = inserting + stride  # the starts a column further back, for swaps
    cdef uint16_t* steps = <uint16_t*>(older + stride)
    cdef int64_t swapped = 0
    cdef int64_t diagonal, deleting, left
    cdef int step
    first_column(fill, state, NULL)
    for i in range(stride):
        starts[i] = inserting[i] = older[i] = i
    for j in range(1, fill.pair.n + 1):
        next_column(fill, state, j, fill.pair.m, steps)
        diagonal = deleting = 0
        for i in range(1, stride):
            step = steps[i]
            left = starts[i]
            if step & INSERT_OPENS:
                inserting[i] = left
            if step & DELETE_OPENS and (steps[i - 1] & (PAIR | SWAP) or not step & DELETE_EXTENDS):
                deleting = starts[i - 1]
            if step & PAIR:
                starts[i] = diagonal
            elif step & SWAP:
                starts[i] = swapped
            else:
                starts[i] = deleting if step & DELETE else inserting[i]
            swapped = older[i - 1]
            older[i - 1] = diagonal
            diagonal = left
    return 0


cdef int find_starts(Work* work, const Pair* pair, int64_t* starts) except -1 nogil:
    """Where `walk` would stop, from each row of the last column. For a's start alone free, gaps of one piece, and no
    replacements.
    """
    cdef Fill fill
    cdef char* state = begin_fill(&fill, work, pair)
    if pair.model.floating:
        return follow_starts(&fill, <double*>state, starts)
    return follow_starts(&fill, <int64_t*>state, starts)
