# The score under a model that forbids gaps, as for barcodes that may only have mismatches. A path is then one whole
# diagonal of the table, and its score the sum of that diagonal's pairs, added in the reference's order.
#
#     +-\--\----+      The main diagonal is always there. A free start adds those from column 0 or row 0,
#     \  \  \   |      and each counts only if the mode lets a path end where it does.
#     +\--\--\--+

from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t

from editgraph._kernels.base.model cimport (
    FLOATS, LINEAR_SCORES, OPENINGS, SIDED_EXTENSIONS, WEIGHTS, Model, code_t, entry_of, is_within, real_key, real_of,
    score_entry,
)
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, EDGE_SCORES, FREE_ENDS, NO_FLOOR, Pair
from editgraph._kernels.base.settings cimport BY_GAPLESS
from editgraph._kernels.base.strings cimport Text, hamming_distance
from editgraph._kernels.base.tuning cimport PAIRS_BETWEEN_LOOKS, PLAIN_CELL_CYCLES
from editgraph._kernels.base.work cimport spend

cdef enum:
    EQUAL_MISMATCHES = FLOATS | WEIGHTS | SIDED_EXTENSIONS | OPENINGS  # the traits of a model that only counts them


cdef inline bint forbids_gaps(const Model* model) noexcept nogil:
    return INFINITY in (entry_of(model, &model.gaps.opening), min(model.gaps.deletion_loss, model.gaps.insertion_loss))


cdef inline bint counts_mismatches(const Model* model, int mode) noexcept nogil:
    """Whether a score depends on their count alone."""
    return is_within(model.traits | mode, EQUAL_MISMATCHES) and forbids_gaps(model) and not entry_of(model, model.equal)


cdef inline int64_t score_of_mismatches(const Model* model, Py_ssize_t count) noexcept nogil:
    """Fractions are added one by one, to round as the reference does."""
    cdef double each = entry_of(model, model.pair)
    cdef double score = 0
    if -INT32_MAX < each * count < INT32_MAX and count and each == <int32_t>each:
        return real_key(each * count)
    for _ in range(count):
        score += each
    return real_key(score)


cdef inline int64_t mismatch_score(const Model* model, const Text* a, const Text* b) noexcept nogil:
    return score_of_mismatches(model, hamming_distance(a, b)) if a.length == b.length else real_key(-INFINITY)


cdef inline double diagonal_score(const Model* model, const code_t* a, const code_t* b, Py_ssize_t length,
                                  double least) noexcept nogil:
    """Once the sum is below `least`, it is returned as it stands."""
    cdef double[2] by_equality = [(<const double*>model.pair)[0], (<const double*>model.equal)[0]]
    cdef double score = 0
    cdef Py_ssize_t done = 0
    cdef Py_ssize_t at
    while done < length and score >= least:
        for at in range(done, min(done + PAIRS_BETWEEN_LOOKS, length)):
            if model.listed:
                score += (<const double*>score_entry(model, a[at], b[at]))[0]
            else:
                score += by_equality[a[at] == b[at]]
        done += PAIRS_BETWEEN_LOOKS
    return score


cdef inline bint solve_gapless(Job* job) except -1 nogil:
    cdef const Pair* pair = job.pair
    cdef Model model = pair.model[0]
    cdef bint may_give_up = model.never_gains and pair.last_column == NULL and pair.last_row == NULL
    cdef double floor = real_of(pair.floor) if pair.floor > NO_FLOOR else -INFINITY
    cdef double best = -INFINITY
    cdef Py_ssize_t diagonal, i, j, length
    cdef double score
    cdef Text a = Text(<const uint8_t*>pair.a, pair.m, sizeof(code_t), False)
    cdef Text b = Text(<const uint8_t*>pair.b, pair.n, sizeof(code_t), False)
    if counts_mismatches(pair.model, job.traits):
        job.result.score = mismatch_score(pair.model, &a, &b)
        return True
    for i in range(pair.m + 1 if pair.last_column != NULL else 0):
        pair.last_column[i] = real_key(-INFINITY)
    for j in range(pair.n + 1 if pair.last_row != NULL else 0):
        pair.last_row[j] = real_key(-INFINITY)
    for diagonal in range(-pair.n if pair.mode & B_START else 0, pair.m + 1 if pair.mode & A_START else 1):
        i, j = max(diagonal, 0), max(-diagonal, 0)
        length = min(pair.m - i, pair.n - j)
        if (i + length < pair.m and not pair.mode & A_END) or (j + length < pair.n and not pair.mode & B_END):
            continue
        score = diagonal_score(&model, pair.a + i, pair.b + j, length, max(best, floor) if may_give_up else -INFINITY)
        best = max(best, score)
        if pair.last_column != NULL and j + length == pair.n:
            pair.last_column[i + length] = real_key(score)
        if pair.last_row != NULL and i + length == pair.m:
            pair.last_row[j + length] = real_key(score)
        spend(job.work, length + 1)
    job.result.score = real_key(best)
    return True


cdef inline double gapless_cycles(const Job* job) except -1 nogil:
    if not forbids_gaps(job.pair.model):
        return DECLINED
    return PLAIN_CELL_CYCLES * <double>job.pair.m * (job.pair.n if job.pair.mode & (A_START | B_START) else 1)


cdef inline Kernel gapless_kernel() noexcept:
    return Kernel(BY_GAPLESS, knows=FLOATS | LINEAR_SCORES | OPENINGS | FREE_ENDS | EDGE_SCORES, is_gamble=False,
                  set_up=0, cost=gapless_cycles, run=solve_gapless)
