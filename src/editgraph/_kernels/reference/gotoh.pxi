# Gotoh's recurrence for one column, in 64-bit integers or doubles.

ctypedef fused number:
    int64_t
    double

ctypedef struct Fill:
    Work* work
    const Pair* pair
    Py_ssize_t stride  # a state is three arrays this long: scores, open insertions, the scores a column back
    void* deletions  # these three by row
    void* pairs
    void* swaps
    Py_ssize_t below  # only cells at most this far below the main diagonal are filled
    Py_ssize_t above


cdef inline number forbidden(number* _) noexcept nogil:
    if number is double:
        return -INFINITY
    else:
        return NO_SCORE


cdef inline int64_t key_of(number score) noexcept nogil:
    if number is double:
        return real_key(score)
    else:
        return score


cdef inline number gap_open_of(const Model* model, number* _) noexcept nogil:
    if number is double:
        return model.real_gap_open
    else:
        return model.gap_open


cdef inline Py_ssize_t first_row(const Fill* fill, Py_ssize_t j) noexcept nogil:
    return max(0, j - fill.above)


cdef inline Py_ssize_t band_height(const Fill* fill, Py_ssize_t rows) noexcept nogil:
    return min(rows, fill.above + fill.below) + 1


cdef inline Py_ssize_t saved_rows(const Fill* fill) noexcept nogil:
    return min(fill.stride, fill.above + fill.below + 2)


cdef void score_column(Fill* fill, number* state, Py_ssize_t j, Py_ssize_t top, Py_ssize_t rows) noexcept nogil:
    """Look up what pairing and swapping score in column j, below row `top`."""
    cdef const Pair* pair = fill.pair
    cdef const Model* model = pair.model
    cdef number* pairs = <number*>fill.pairs
    cdef number* swaps = <number*>fill.swaps
    cdef number* older = state + 2 * fill.stride
    cdef const code_t* a = pair.a
    cdef code_t y = pair.b[j - 1]
    cdef code_t listed = model.listed
    cdef const number* by_class = <const number*>scores_against(model, y)
    cdef number match = (<const number*>model.equal)[class_of(model, y)]
    cdef number transpose = <number>model.real_transpose if number is double else <number>model.transpose
    cdef const char* given
    cdef Py_ssize_t i
    if pair.scores != NULL:
        for i in range(top, rows):
            given = pair.scores + i * pair.score_strides[0] + (j - 1) * pair.score_strides[1]
            pairs[i + 1] = <number>((<const float*>given)[0] if pair.single_precision
                                    else (<const double*>given)[0])
    else:
        for i in range(top, rows):
            pairs[i + 1] = by_class[min(a[i], listed)]
            pairs[i + 1] = match if a[i] == y else pairs[i + 1]
    if pair.blocked_starts != NULL:
        for i in range(pair.blocked_starts[j - 1], pair.blocked_starts[j]):
            pairs[pair.blocked_rows[i] + 1] = forbidden(state)
    if model.swaps:
        for i in range(top + 1, rows + 1):
            swaps[i] = forbidden(state)
            if i > 1 and j > 1 and a[i - 2] == y and a[i - 1] == pair.b[j - 2] and a[i - 1] != y:
                swaps[i] = older[i - 2] - transpose
        memcpy(older + top, state + top, (rows + 1 - top) * sizeof(number))


cdef void first_column(Fill* fill, number* state, uint16_t* steps) noexcept nogil:
    cdef number gap = -gap_open_of(fill.pair.model, state)
    cdef bint free_start = fill.pair.mode & A_START
    cdef Py_ssize_t i
    for i in range(min(fill.pair.m, fill.below) + 1):
        if i:
            gap -= (<number*>fill.deletions)[i]
        state[i] = 0 if free_start or i == 0 else gap
        state[fill.stride + i] = state[2 * fill.stride + i] = forbidden(state)
        if steps != NULL:
            steps[i] = START if free_start or i == 0 else DELETE | (DELETE_OPENS if i == 1 else DELETE_EXTENDS)


cdef int next_column(Fill* fill, number* state, Py_ssize_t j, Py_ssize_t rows,
                     uint16_t* steps) except -1 nogil:
    """Move `state` from column j - 1 to column j, and note each cell's optimal steps if asked."""
    cdef const Model* model = fill.pair.model
    cdef number* inserting = state + fill.stride
    cdef const number* pairs = <number*>fill.pairs
    cdef const number* swaps = <number*>fill.swaps
    cdef const number* deletions = <number*>fill.deletions
    cdef number gap_open = gap_open_of(model, state)
    cdef number insertion = (<const number*>model.insertion)[class_of(model, fill.pair.b[j - 1])]
    cdef bint local = fill.pair.mode & LOCAL
    cdef bint can_swap = model.swaps
    cdef number least = 0 if local else forbidden(state)
    cdef Py_ssize_t first = first_row(fill, j)
    cdef Py_ssize_t top = max(first - 1, 0)
    cdef number diagonal = state[top]
    cdef number deleting = forbidden(state)
    cdef number best, paired, inserted, deleted, open_insertion, open_deletion
    cdef Py_ssize_t i
    cdef int step

    if j + fill.below <= rows:
        rows = j + fill.below
        state[rows] = inserting[rows] = forbidden(state)  # left of the band
    score_column(fill, state, j, top, rows)
    best = forbidden(state)
    if first == 0:
        inserting[0] = (-gap_open if j == 1 else inserting[0]) - insertion
        best = state[0] = 0 if fill.pair.mode & B_START else inserting[0]
        if steps != NULL:
            steps[0] = START if fill.pair.mode & B_START else INSERT | (INSERT_OPENS if j == 1 else INSERT_EXTENDS)
    for i in range(top + 1, rows + 1):
        paired = diagonal + pairs[i]
        diagonal = state[i]
        open_insertion = diagonal - gap_open
        open_deletion = best - gap_open
        inserted = max(inserting[i], open_insertion) - insertion
        deleted = max(deleting, open_deletion) - deletions[i]
        best = max(paired, inserted, least)
        if can_swap:
            best = max(best, swaps[i])
        best = max(best, deleted)
        if steps != NULL:
            step = ((paired == best) * PAIR | (can_swap and swaps[i] == best) * SWAP
                    | (deleted == best) * DELETE | (inserted == best) * INSERT)
            steps[i - first] = ((START if local and best == 0 else step)
                                | (open_deletion >= deleting) * DELETE_OPENS
                                | (deleting >= open_deletion) * DELETE_EXTENDS
                                | (open_insertion >= inserting[i]) * INSERT_OPENS
                                | (inserting[i] >= open_insertion) * INSERT_EXTENDS)
        state[i] = best
        inserting[i] = inserted
        deleting = deleted
    return spend(fill.work, 4 * (rows - top) + 10)


cdef char* begin_fill(Fill* fill, Work* work, const Pair* pair) except NULL nogil:
    """Lay out the scratch arrays and return room for one state."""
    cdef Py_ssize_t stride = pair.m + 1
    cdef Py_ssize_t i
    cdef int64_t* scratch = <int64_t*>reserve(work, STRIP, 6 * stride * 8)
    fill[0] = Fill(work, pair, stride, scratch, scratch + stride, scratch + 2 * stride, pair.m, pair.n)
    for i in range(pair.m):
        scratch[i + 1] = pair.model.deletion[class_of(pair.model, pair.a[i])]
    return <char*>(scratch + 3 * stride)
