# Gotoh's recurrence (1982) for one column, in 64-bit integers or doubles:
#
#     inserted[i][j] = max(inserted[i][j-1], best[i][j-1] - open_insertion) - insertion(b[j])
#     deleted[i][j]  = max(deleted[i-1][j],  best[i-1][j] - open_deletion) - deletion(a[i])
#     best[i][j]     = max(best[i-1][j-1] + pair(a[i], b[j]), inserted[i][j], deleted[i][j])
#
# A *jump* adds to the last maximum: best[i-2][j-2] - transpose for a swap, and best[i-m][j-n] - cost for replacing m
# symbols by n. Local mode adds 0 to it, and two-piece gaps add a second `inserted` and `deleted`. A profile
# may give each column gap penalties of its own.
# Floats are summed in exactly this order by every kernel.
#
# A *state* is all that the next column needs of those before it. Only a band of diagonals is filled:
#
#     # # # . . .      above = 2
#     # # # # . .      below = 1
#     . # # # # .

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint16_t
from libc.string cimport memcpy, memmove, memset

from editgraph._kernels.base.arithmetic cimport eg_unlikely
from editgraph._kernels.base.model cimport (
    DELETION, INSERTION, LONGEST_STRETCH, NO_SCORE, Gaps, Model, Replacement, class_of, code_t, deletion_of, real_key,
    scores_against,
)
from editgraph._kernels.base.problem cimport A_START, B_START, LOCAL, Pair, given_score
from editgraph._kernels.base.work cimport CELL_EFFORT, STRIP, Work, reserve, spend
from editgraph._kernels.reference.steps cimport (
    ANY_STEP, DELETE, DELETE_EXTENDS, DELETE_OPENS, INSERT, INSERT_EXTENDS, INSERT_OPENS, PAIR, SHORT_PIECE, START,
    SWAP, span_bits,
)

ctypedef fused number:
    int64_t
    double

cdef enum:  # the arrays of a state, each by row
    BEST
    INSERTED
    SHORT_INSERTED
    OLDER  # `best` a column back; with replacements, more arrays follow for the columns before that

cdef enum:
    FILL_ARRAYS = 4  # `deletions`, `pairs`, `jumps` and `spans`

ctypedef struct Fill:
    Work* work
    const Pair* pair
    Py_ssize_t stride  # from one array of a state to the next
    int arrays  # of a state
    void* deletions  # these four by row
    void* pairs
    void* jumps
    int64_t* spans  # of the best jump, as steps hold it
    Py_ssize_t below  # only cells at most this far below the main diagonal are filled
    Py_ssize_t above


cdef inline number forbidden(number* _) noexcept nogil:
    """Here and below, a pointer that is not read only selects the kind of number."""
    if number is double:
        return -INFINITY
    else:
        return NO_SCORE


cdef inline int64_t key_of(number score) noexcept nogil:
    if number is double:
        return real_key(score)
    else:
        return score


cdef inline number as_number(const int64_t* entry, number* _) noexcept nogil:
    return (<const number*>entry)[0]


cdef inline Py_ssize_t first_row(const Fill* fill, Py_ssize_t j) noexcept nogil:
    return max(0, j - fill.above)


cdef inline Py_ssize_t band_height(const Fill* fill, Py_ssize_t rows) noexcept nogil:
    return min(rows, fill.above + fill.below) + 1


cdef inline Py_ssize_t saved_rows(const Fill* fill) noexcept nogil:
    """Those of a state that the next column reads: the band, and one row above it for a swap."""
    return min(fill.stride, fill.above + fill.below + 2)


cdef inline void score_column(Fill* fill, number* state, Py_ssize_t j, Py_ssize_t top, Py_ssize_t rows) noexcept nogil:
    """Look up what pairing scores in column j, below row `top`."""
    cdef const Pair* pair = fill.pair
    cdef const Model* model = pair.model
    cdef number* pairs = <number*>fill.pairs
    cdef const code_t* a = pair.a
    cdef code_t y = pair.b[j - 1]
    cdef code_t listed = model.listed
    cdef const number* by_class = <const number*>scores_against(model, y)
    cdef number match = (<const number*>model.equal)[class_of(model, y)]
    cdef Py_ssize_t i
    if pair.scores != NULL:
        for i in range(top, rows):
            pairs[i + 1] = <number>given_score(pair, i, j - 1)
    else:
        for i in range(top, rows):
            pairs[i + 1] = by_class[min(a[i], listed)]
            pairs[i + 1] = match if a[i] == y else pairs[i + 1]
    if pair.blocked_starts != NULL:
        for i in range(pair.blocked_starts[j - 1], pair.blocked_starts[j]):
            pairs[pair.blocked_rows[i] + 1] = forbidden(state)


cdef inline bint ends_with(const code_t* codes, Py_ssize_t end, const int64_t* backwards,
                           Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t same = 0
    while same < min(size, end) and codes[end - 1 - same] == backwards[same]:
        same += 1
    return same == size


cdef inline const Replacement* first_replacement(const Model* model, code_t last_of_b) noexcept nogil:
    cdef Py_ssize_t low = 0
    cdef Py_ssize_t high = model.replacement_count
    while low < high:
        if model.replacements[(low + high) // 2].b[0] < last_of_b:
            low = (low + high) // 2 + 1
        else:
            high = (low + high) // 2
    return model.replacements + low


cdef inline void score_replacements(Fill* fill, number* state, Py_ssize_t j, Py_ssize_t rows) noexcept nogil:
    cdef const Pair* pair = fill.pair
    cdef const Replacement* rule = first_replacement(pair.model, pair.b[j - 1])
    cdef number* jumps = <number*>fill.jumps
    cdef const number* before
    cdef Py_ssize_t i
    while rule < pair.model.replacements + pair.model.replacement_count and rule.b[0] == pair.b[j - 1]:
        before = state + (BEST if rule.n == 1 else OLDER + rule.n - 2) * fill.stride
        for i in range(rule.m, rows + 1 if ends_with(pair.b, j, rule.b, rule.n) else 0):
            if ends_with(pair.a, i, rule.a, rule.m) and before[i - rule.m] - as_number(&rule.cost, state) > jumps[i]:
                jumps[i] = before[i - rule.m] - as_number(&rule.cost, state)
                fill.spans[i] = span_bits(rule.m, rule.n)
        rule += 1


cdef inline void score_jumps(Fill* fill, number* state, Py_ssize_t j, Py_ssize_t top, Py_ssize_t rows) noexcept nogil:
    """Find the best jump into each cell of column j below row `top`, and move the older columns back."""
    cdef const Pair* pair = fill.pair
    cdef number* jumps = <number*>fill.jumps
    cdef number* older = state + OLDER * fill.stride
    cdef const code_t* a = pair.a
    cdef code_t y = pair.b[j - 1]
    cdef Py_ssize_t i
    for i in range(top + 1, rows + 1):
        jumps[i] = forbidden(state)
        if pair.model.swaps and i > 1 and j > 1 and a[i - 2] == y and a[i - 1] == pair.b[j - 2] and a[i - 1] != y:
            jumps[i] = older[i - 2] - as_number(&pair.model.transpose, state)
    if pair.model.replacement_count:
        memset(fill.spans, 0, (rows + 1) * sizeof(int64_t))
        score_replacements(fill, state, j, rows)
        memmove(older + fill.stride, older, (LONGEST_STRETCH - 2) * fill.stride * sizeof(number))
    memcpy(older + top, state + top, (rows + 1 - top) * sizeof(number))


cdef inline number open_after(Fill* fill, code_t position, Py_ssize_t top, Py_ssize_t rows, number* _) noexcept nogil:
    """Under gaps by position: price the deletions below row `top`, and return the opening."""
    cdef const Gaps* gaps = &fill.pair.model.gaps
    cdef Py_ssize_t i
    for i in range(top + 1, rows + 1):
        (<int64_t*>fill.deletions)[i] = gaps.insertion[position]
    return (<const number*>gaps.by_position)[position]


cdef inline void first_column(Fill* fill, number* state, uint16_t* steps) noexcept nogil:
    """Column 0 is a free start, or one gap. Its steps name only the usual piece, as there is no other way."""
    cdef const Model* model = fill.pair.model
    cdef number gap = -as_number(model.gaps.openings + DELETION, state)
    cdef number short_gap = -as_number(&model.gaps.short_opening, state)
    cdef bint free_start = fill.pair.mode & A_START
    cdef Py_ssize_t i, array
    if model.gaps.by_position != NULL and fill.pair.n:
        gap = -open_after(fill, fill.pair.b[0] - 1, 0, fill.pair.m, state)
    for i in range(min(fill.pair.m, fill.below) + 1):
        if i:
            gap -= (<number*>fill.deletions)[i]
            short_gap -= as_number(&model.gaps.short_extension, state)
        state[i] = 0 if free_start or i == 0 else max(gap, short_gap) if model.gaps.two_pieces else gap
        for array in range(BEST + 1, fill.arrays):
            state[array * fill.stride + i] = forbidden(state)
        if steps != NULL:
            steps[i] = START if free_start or i == 0 else DELETE | (DELETE_OPENS if i == 1 else DELETE_EXTENDS)


cdef inline void next_in_first_row(Fill* fill, number* state, Py_ssize_t j, uint16_t* steps) noexcept nogil:
    """Row 0 likewise."""
    cdef const Model* model = fill.pair.model
    cdef number* gap = state + INSERTED * fill.stride
    cdef number* short_gap = state + SHORT_INSERTED * fill.stride
    cdef bint free_start = fill.pair.mode & B_START
    if j == 1:
        gap[0] = -as_number(model.gaps.openings + INSERTION, state)
        if model.gaps.by_position != NULL:
            gap[0] = -as_number(model.gaps.by_position + fill.pair.b[0] - 1, state)
        short_gap[0] = -as_number(&model.gaps.short_opening, state)
    gap[0] -= (<const number*>model.gaps.insertion)[class_of(model, fill.pair.b[j - 1])]
    short_gap[0] -= as_number(&model.gaps.short_extension, state)
    state[0] = 0 if free_start else max(gap[0], short_gap[0]) if model.gaps.two_pieces else gap[0]
    if steps != NULL:
        steps[0] = START if free_start else INSERT | (INSERT_OPENS if j == 1 else INSERT_EXTENDS)


cdef inline int gap_steps(number open_deletion, number deleting, number open_insertion,
                          number inserting) noexcept nogil:
    """Whether the best gaps into a cell open there, or go on from the cell before."""
    return ((open_deletion >= deleting) * DELETE_OPENS | (deleting >= open_deletion) * DELETE_EXTENDS
            | (open_insertion >= inserting) * INSERT_OPENS | (inserting >= open_insertion) * INSERT_EXTENDS)


cdef inline int next_column(Fill* fill, number* state, Py_ssize_t j, Py_ssize_t rows, uint16_t* steps) except -1 nogil:
    """Move `state` from column j - 1 to column j, and note each cell's optimal steps if asked."""
    cdef const Model* model = fill.pair.model
    cdef number* inserted = state + INSERTED * fill.stride
    cdef number* short_inserted = state + SHORT_INSERTED * fill.stride
    cdef const number* pairs = <number*>fill.pairs
    cdef const number* jumps = <number*>fill.jumps
    cdef const number* deletions = <number*>fill.deletions
    cdef number open_deletion = as_number(model.gaps.openings + DELETION, state)
    cdef number open_insertion = as_number(model.gaps.openings + INSERTION, state)
    cdef number short_open = as_number(&model.gaps.short_opening, state)
    cdef number short_extend = as_number(&model.gaps.short_extension, state)
    cdef number insertion = (<const number*>model.gaps.insertion)[class_of(model, fill.pair.b[j - 1])]
    cdef bint local = fill.pair.mode & LOCAL
    cdef bint can_jump = model.swaps or model.replacement_count
    cdef bint two_pieces = model.gaps.two_pieces
    cdef number least = 0 if local else forbidden(state)
    cdef Py_ssize_t first = first_row(fill, j)
    cdef Py_ssize_t top = max(first - 1, 0)
    cdef number diagonal = state[top]
    cdef number above = forbidden(state)
    cdef number deleted = forbidden(state)
    cdef number short_deleted = forbidden(state)
    cdef number best, paired, left
    cdef Py_ssize_t i
    cdef int step = 0

    if j + fill.below <= rows:
        rows = j + fill.below
        state[rows] = inserted[rows] = short_inserted[rows] = forbidden(state)  # left of the band
    score_column(fill, state, j, top, rows)
    if model.gaps.by_position != NULL:
        open_insertion = as_number(model.gaps.by_position + fill.pair.b[j - 1] - 1, state)
        open_deletion = open_after(fill, fill.pair.b[j - 1], top, rows, state)
    if can_jump:
        score_jumps(fill, state, j, top, rows)
    if first == 0:
        next_in_first_row(fill, state, j, steps)
        above = state[0]
    for i in range(top + 1, rows + 1):
        left = state[i]
        paired = diagonal + pairs[i]
        if steps != NULL:
            step = gap_steps(above - open_deletion, deleted, left - open_insertion, inserted[i])
        inserted[i] = max(inserted[i], left - open_insertion) - insertion
        deleted = max(deleted, above - open_deletion) - deletions[i]
        best = max(paired, inserted[i], least)
        if can_jump:
            best = max(best, jumps[i])
        best = max(best, deleted)
        if eg_unlikely(two_pieces):
            step |= gap_steps(above - short_open, short_deleted, left - short_open, short_inserted[i]) << SHORT_PIECE
            short_inserted[i] = max(short_inserted[i], left - short_open) - short_extend
            short_deleted = max(short_deleted, above - short_open) - short_extend
            best = max(best, short_inserted[i], short_deleted)
            step |= ((short_deleted == best) * DELETE | (short_inserted[i] == best) * INSERT) << SHORT_PIECE
        if steps != NULL:
            step |= ((paired == best) * PAIR | (can_jump and jumps[i] == best) * SWAP
                     | (deleted == best) * DELETE | (inserted[i] == best) * INSERT)
            step |= fill.spans[i] if model.replacement_count else 0
            steps[i - first] = step & ~ANY_STEP | START if local and best == 0 else step
        state[i] = above = best
        diagonal = left
    return spend(fill.work, CELL_EFFORT * (rows - top + 1))


cdef inline char* begin_fill(Fill* fill, Work* work, const Pair* pair) except NULL nogil:
    """Lay out the arrays of `fill`, and return room for one state."""
    cdef Py_ssize_t stride = pair.m + 1
    cdef Py_ssize_t i
    cdef int arrays = OLDER + (LONGEST_STRETCH - 1 if pair.model.replacement_count else 1)
    cdef int64_t* scratch = <int64_t*>reserve(work, STRIP, (FILL_ARRAYS + arrays) * stride * sizeof(int64_t))
    fill[0] = Fill(work=work, pair=pair, stride=stride, arrays=arrays, deletions=scratch, pairs=scratch + stride,
                   jumps=scratch + 2 * stride, spans=scratch + 3 * stride, below=pair.m, above=pair.n)
    for i in range(pair.m):
        scratch[i + 1] = deletion_of(pair.model, pair.a[i])
    return <char*>(scratch + FILL_ARRAYS * stride)
