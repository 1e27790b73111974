# The table a row at a time, for an `a` that branches (choices.pyx). A *row* is all that the next symbol of `a` needs:
#
#     deleting[j]  = max(deleting'[j], best'[j] - open_deletion) - deletion(x)         ' is the row before, x the symbol
#     inserting    = max(inserting, best[j-1] - open_insertion) - insertion(b[j])
#     best[j]      = max(best'[j-1] + pair(x, b[j]), deleting[j], inserting, swapping'[j-1] if x is b[j-1])
#     swapping[j]  = best'[j-1] - transpose, if x is b[j+1]                            half of a swap
#
# So where alternatives join, the row is the largest of theirs, cell by cell. A *side* is the problem read forwards or
# backwards, and the best path through a place in `a` is where the two sides' rows *meet* best.
#
# A row keeps only its *live* cells: those from which a path could still score what is needed.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from editgraph._kernels.base.model cimport DELETION, INSERTION, NO_SCORE, Gaps, Model, class_of, code_t, score_entry
from editgraph._kernels.base.work cimport CALL_EFFORT, STEP_EFFORT, Work, allocate, spend
from editgraph._kernels.reference.gotoh cimport as_number, number

cdef enum:  # the arrays of a row, of which a model may need only the first or the first two
    BEST_CELLS
    DELETING
    SHORT_DELETING
    SWAPPING
    ROW_ARRAYS

# Types that only select, when the code is compiled, how many of those are filled.
ctypedef struct LinearRow:
    char unused
ctypedef struct AffineRow:
    char unused
ctypedef struct FullRow:
    char unused

ctypedef fused row_kind:
    LinearRow
    AffineRow
    FullRow

ctypedef struct Row:
    int64_t* memory
    int64_t* cells  # by column
    Py_ssize_t stride  # from one array to the next
    Py_ssize_t low  # the first and the last live column
    Py_ssize_t high
    int64_t ended  # an entry: the best path that has ended in an earlier row
    bint is_corner  # it is the first row, and one gap from column 0, where its best cell is

ctypedef struct Side:
    Work* work
    const Model* model
    const code_t* b
    const int64_t* insertions  # entries, by column
    Py_ssize_t n
    int arrays
    bint free_first  # symbols of `a` may stay out in column 0
    bint free_last  # and in column n
    bint starts_anywhere
    bint ends_anywhere
    # For bounds.
    double needed  # a score that some path has
    double top_score
    double least_deletion
    double least_insertion

ctypedef struct Aim:
    # The other side's row, in this side's columns, and how many symbols of `a` lie before it.
    double best
    Py_ssize_t low
    Py_ssize_t high
    Py_ssize_t fewest
    Py_ssize_t most


cdef inline number dead(number* _) noexcept nogil:
    """So that two can be added."""
    if number is double:
        return -INFINITY
    else:
        return NO_SCORE // 2


cdef inline int copy_row(const Side* side, Row* copy, const Row* row, Py_ssize_t last) except -1 nogil:
    """With room up to column `last`. The caller frees its memory."""
    cdef int array
    copy[0] = row[0]
    copy.memory = NULL
    copy.high = min(row.high, last)
    copy.stride = max(last + 1 - row.low, 0)
    copy.memory = <int64_t*>allocate(NULL, side.arrays * copy.stride * sizeof(int64_t))
    copy.cells = copy.memory - row.low
    for array in range(side.arrays if copy.low <= copy.high else 0):
        memcpy(copy.memory + array * copy.stride, row.cells + array * row.stride + row.low,
               (copy.high + 1 - copy.low) * sizeof(int64_t))
    return spend(side.work, copy.stride + 1)


cdef inline void widen_row(const Side* side, Row* row, Py_ssize_t low, Py_ssize_t high, number* kind) noexcept nogil:
    cdef number* cells
    cdef Py_ssize_t array, j
    if row.low > row.high:
        row.low, row.high = low, low - 1
    for array in range(side.arrays):
        cells = <number*>row.cells + array * row.stride
        for j in range(low, row.low):
            cells[j] = dead(kind)
        for j in range(row.high + 1, high + 1):
            cells[j] = dead(kind)
    row.low, row.high = min(row.low, low), max(row.high, high)


cdef inline void join_rows(const Side* side, Row* row, const Row* other, number* kind) noexcept nogil:
    cdef Py_ssize_t array, j
    cdef number* cells
    cdef const number* others
    (<number*>&row.ended)[0] = max(as_number(&row.ended, kind), as_number(&other.ended, kind))
    if other.low > other.high:
        return
    widen_row(side, row, other.low, other.high, kind)
    for array in range(side.arrays):
        cells, others = <number*>row.cells + array * row.stride, <const number*>other.cells + array * other.stride
        for j in range(other.low, other.high + 1):
            cells[j] = max(cells[j], others[j])


cdef inline bint may_lead_on(const Side* side, const Aim* aim, Py_ssize_t j, double score) noexcept nogil:
    cdef Py_ssize_t deleted = aim.fewest - (aim.high - j)
    cdef Py_ssize_t inserted = aim.low - j - aim.most
    return (score + aim.best + side.top_score * min(aim.most, aim.high - j)
            - (deleted * side.least_deletion if deleted > 0 else 0)
            - (inserted * side.least_insertion if inserted > 0 else 0)) >= side.needed


cdef inline number best_in_cell(const Side* side, const Row* row, Py_ssize_t j, number* _) noexcept nogil:
    """With half of a swap."""
    cdef const number* cells = <const number*>row.cells
    return max(cells[j], cells[SWAPPING * row.stride + j]) if side.arrays > SWAPPING else cells[j]


cdef inline bint is_live(const Side* side, const Row* row, const Aim* aim, Py_ssize_t j, number* kind) noexcept nogil:
    return may_lead_on(side, aim, j, best_in_cell(side, row, j, kind))


cdef inline void fill_row(const Side* side, Row* row, code_t x, const Aim* aim, number* kind,
                          row_kind* _) noexcept nogil:
    """An insertion opens from the `other` ways into a cell, so that only `inserting` waits for the cell before."""
    cdef Model model = side.model[0]  # a copy, which no store can change
    cdef const code_t* b = side.b - 1
    cdef const number* insertions = <const number*>side.insertions
    cdef number[2] unlisted = [as_number(model.pair, kind), as_number(model.equal, kind)]  # by whether they are equal
    cdef number deletion = as_number(model.gaps.deletion + class_of(&model, x), kind)
    cdef number open_deletion = as_number(model.gaps.openings + DELETION, kind)
    cdef number open_insertion = 0 if row_kind is LinearRow else as_number(model.gaps.openings + INSERTION, kind)
    cdef number short_opening = as_number(&model.gaps.short_opening, kind)
    cdef number short_extension = as_number(&model.gaps.short_extension, kind)
    cdef number least = 0 if side.starts_anywhere else dead(kind)
    cdef number* best = <number*>row.cells
    cdef number* deleting = best + DELETING * row.stride
    cdef number* short_deleting = best + SHORT_DELETING * row.stride
    cdef number* swapping = best + SWAPPING * row.stride
    cdef number inserting = dead(kind), short_inserting = dead(kind), half_swapped = dead(kind), diagonal = dead(kind)
    cdef number other = best[0] if side.free_first and row.low == 0 else least
    cdef Py_ssize_t high = row.high
    cdef Py_ssize_t j = row.low
    while True:
        if row_kind is FullRow:
            half_swapped, swapping[j] = swapping[j], dead(kind)
            if model.swaps and row.low < j < side.n and x == b[j + 1] and x != b[j]:
                swapping[j] = diagonal - as_number(&model.transpose, kind)
        diagonal = best[j]
        if row_kind is LinearRow:
            other = max(other, diagonal - deletion)
        else:
            deleting[j] = max(deleting[j], diagonal - open_deletion) - deletion
            other = max(other, deleting[j])
        if row_kind is FullRow and model.gaps.two_pieces:
            short_deleting[j] = max(short_deleting[j], diagonal - short_opening) - short_extension
            other = max(other, short_deleting[j], short_inserting)
            short_inserting = max(short_inserting, other - short_opening) - short_extension
        best[j] = max(other, inserting)
        inserting = max(inserting, other - open_insertion)
        if j == high:
            break
        j += 1
        inserting -= insertions[j]
        other = max(least, diagonal + (as_number(score_entry(&model, x, b[j]), kind) if model.listed
                                       else unlisted[x == b[j]]))
        if row_kind is FullRow and j > 1 and x == b[j - 1]:
            other = max(other, half_swapped)
    # Only insertions lead further.
    for j in range(high + 1, aim.high + 1):
        inserting -= insertions[j]
        other = max(inserting, short_inserting, least)
        if not may_lead_on(side, aim, j, other):
            break
        widen_row(side, row, j, j, kind)
        best[j] = other
        short_inserting -= short_extension


cdef inline int next_row(const Side* side, Row* row, code_t x, const Aim* aim, number* kind) except -1 nogil:
    """Take one more symbol of `a`."""
    cdef number* best = <number*>row.cells
    cdef Py_ssize_t j
    row.is_corner = False
    row.high = min(row.high, aim.high)
    if row.low > row.high:
        return 0
    cdef number last = best[side.n] if side.free_last and row.high == side.n else dead(kind)
    widen_row(side, row, row.low, min(row.high + 1, aim.high), kind)
    if side.arrays == ROW_ARRAYS:
        fill_row(side, row, x, aim, kind, <FullRow*>NULL)
    elif side.arrays > DELETING:
        fill_row(side, row, x, aim, kind, <AffineRow*>NULL)
    else:
        fill_row(side, row, x, aim, kind, <LinearRow*>NULL)
    if row.high == side.n:
        best[side.n] = max(best[side.n], last)
    cdef number ended = as_number(&row.ended, kind)
    for j in range(row.low, row.high + 1 if side.ends_anywhere else 0):
        ended = max(ended, best[j])
    (<number*>&row.ended)[0] = ended
    spend(side.work, STEP_EFFORT * side.arrays * (row.high - row.low) + CALL_EFFORT)
    while row.low <= row.high and not is_live(side, row, aim, row.low, kind):
        row.low += 1
    while row.low <= row.high and not is_live(side, row, aim, row.high, kind):
        row.high -= 1
    return 0


cdef inline number meeting_at(const Side* side, const Row* ahead, const Row* behind, Py_ssize_t j,
                              number* kind) noexcept nogil:
    """The best path through a cell. A gap or a swap that both sides have begun is paid for once."""
    cdef const Gaps* gaps = &side.model.gaps
    cdef const number* own = <const number*>ahead.cells + j
    cdef const number* other = <const number*>behind.cells + side.n - j
    cdef number[ROW_ARRAYS] refunds = [0, as_number(gaps.openings + DELETION, kind),
                                       as_number(&gaps.short_opening, kind),
                                       as_number(&side.model.transpose, kind)]
    cdef number best = dead(kind)
    cdef number both
    cdef int array
    for array in range(side.arrays):
        both = own[array * ahead.stride] + other[array * behind.stride]
        best = max(best, both + refunds[array]) if both > dead(kind) else best
    return best
