# Gotoh's recurrence in doubles, under a score for every pair of positions.
#
# Sums of floats depend on their order, so nothing is lifted or scanned here. The cells of an anti-diagonal do not
# depend on each other, and each takes exactly the operations of reference/gotoh.pxd:
#
#         step t-2   t-1    t
#     row r-1   diagonal   above          score     = max(diagonal + pair, inserting, deleting, least)
#     row r           left   cell         inserting = max(inserting, score - gap_open) - gap_extend; deleting alike

from libc.math cimport INFINITY

from editgraph._kernels.base.arithmetic cimport eg_prefetch
from editgraph._kernels.base.problem cimport LOCAL, Pair, given_address, given_score
from editgraph._kernels.vector.one_pair.diagonals cimport DIAGONAL_ROWS, Diagonal, DiagonalJob

cdef enum:
    DOUBLE_WIDTH = 8  # bytes
    REAL_LANES = VEC_BYTES // DOUBLE_WIDTH
    COLUMNS_AHEAD = 48  # to which a row's scores are fetched early: there are too many streams for the CPU
    ROWS_FETCHED_A_STEP = 8


cdef inline void fill_diagonal_cell(const DiagonalJob* job, const Diagonal* older, const Diagonal* old, Diagonal* step,
                                    Py_ssize_t r, Py_ssize_t j, double least) noexcept nogil:
    cdef double inserted = old.inserting[r]
    cdef double deleted = old.deleting[r - 1]
    cdef double score = max(older.scores[r - 1] + given_score(job.pair, job.top + r - 1, j - 1), inserted, deleted,
                            least)
    step.scores[r] = score
    step.inserting[r] = max(inserted, score - job.gap_open) - job.gap_extend
    step.deleting[r] = max(deleted, score - job.gap_open) - job.gap_extend


cdef inline Py_ssize_t fill_diagonal_vectors(const DiagonalJob* job, const Diagonal* older, const Diagonal* old,
                                             Diagonal* step, Py_ssize_t r, Py_ssize_t last, Py_ssize_t t, double least,
                                             bint single) noexcept nogil:
    """Fill whole vectors of rows from r on, and return the first row that is left."""
    cdef const Pair* pair = job.pair
    cdef Py_ssize_t stride = pair.score_strides[0] - pair.score_strides[1]
    cdef const char* given = given_address(pair, job.top + r - 1, t - r - 1)
    cdef vec gap_open = v_splat_real(job.gap_open, DOUBLE_WIDTH)
    cdef vec gap_extend = v_splat_real(job.gap_extend, DOUBLE_WIDTH)
    cdef vec floor = v_splat_real(least, DOUBLE_WIDTH)
    cdef vec inserted, deleted, gapped, score, opened
    while r + REAL_LANES <= last + 1:
        inserted = v_load(old.inserting + r)
        deleted = v_load(old.deleting + r - 1)
        score = v_add_real(v_load(older.scores + r - 1), v_gather_doubles(given, stride, single), DOUBLE_WIDTH)
        gapped = v_max_real(inserted, deleted, DOUBLE_WIDTH)
        score = v_max_real(v_max_real(score, floor, DOUBLE_WIDTH), gapped, DOUBLE_WIDTH)
        opened = v_sub_real(score, gap_open, DOUBLE_WIDTH)
        v_store(step.scores + r, score)
        v_store(step.inserting + r, v_sub_real(v_max_real(inserted, opened, DOUBLE_WIDTH), gap_extend, DOUBLE_WIDTH))
        v_store(step.deleting + r, v_sub_real(v_max_real(deleted, opened, DOUBLE_WIDTH), gap_extend, DOUBLE_WIDTH))
        given += REAL_LANES * stride
        r += REAL_LANES
    return r


cdef inline void fill_diagonal_borders(const DiagonalJob* job, Diagonal* step, Py_ssize_t t) noexcept nogil:
    """The cells of step t in row 0 and in column 0."""
    if t <= job.pair.n:
        step.scores[0] = job.above.scores[t]
        step.deleting[0] = job.above.deleting[t]
    if 0 < t <= job.rows:
        step.scores[t] = job.border[job.top + t]
        step.inserting[t] = step.scores[t] - job.gap_open - job.gap_extend


cdef inline void raise_row_best(double* best, const double* scores, Py_ssize_t r, Py_ssize_t last) noexcept nogil:
    while r + REAL_LANES <= last + 1:
        v_store(best + r, v_max_real(v_load(best + r), v_load(scores + r), DOUBLE_WIDTH))
        r += REAL_LANES
    for r in range(r, last + 1):
        best[r] = max(best[r], scores[r])


cdef inline void fetch_scores(const DiagonalJob* job, Py_ssize_t t) noexcept nogil:
    cdef Py_ssize_t r = <size_t>t * ROWS_FETCHED_A_STEP % DIAGONAL_ROWS
    cdef const char* given = given_address(job.pair, job.top + r, t - r + COLUMNS_AHEAD)
    for r in range(ROWS_FETCHED_A_STEP):
        eg_prefetch(given)
        given += job.pair.score_strides[0]


cdef inline void fill_steps(const DiagonalJob* job, Py_ssize_t first, Py_ssize_t stop, bint single) noexcept nogil:
    cdef Py_ssize_t n = job.pair.n
    cdef double least = 0 if job.pair.mode & LOCAL else -INFINITY
    cdef const Diagonal* older
    cdef const Diagonal* old = job.steps + ((first - 2) & job.step_mask)
    cdef Diagonal* step = job.steps + ((first - 1) & job.step_mask)
    cdef Py_ssize_t t, r, low, high
    for t in range(first, stop):
        older, old, step = old, step, job.steps + (t & job.step_mask)
        low = max(1, t - n)  # the rows that this step crosses
        high = min(job.rows, t - 1)
        fill_diagonal_borders(job, step, t)
        if low > high:
            continue
        fetch_scores(job, t)
        r = fill_diagonal_vectors(job, older, old, step, low, high, t, least, single)
        for r in range(r, high + 1):
            fill_diagonal_cell(job, older, old, step, r, t - r, least)
        if job.below.scores != NULL and high == job.rows:
            job.below.scores[t - high] = step.scores[high]
            job.below.deleting[t - high] = step.deleting[high]
        if job.last_column != NULL and t - low == n:
            job.last_column[job.top + low] = step.scores[low]
        if job.row_best != NULL:
            raise_row_best(job.row_best + job.top, step.scores, low, high)


cdef void fill_diagonals(const DiagonalJob* given, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """Fill the steps from `first` up to `stop`. Those from 2 on need the two before them."""
    cdef DiagonalJob job = given[0]  # copies, which no store can change
    cdef Pair pair = given.pair[0]
    job.pair = &pair
    if pair.single_precision:  # a constant argument, so that each call compiles to a loop of its own
        fill_steps(&job, first, stop, True)
    else:
        fill_steps(&job, first, stop, False)
