# The score under a model that forbids gaps, as for barcodes that may only have mismatches. A path is then one whole
# diagonal of the table, and its score the sum of that diagonal's pairs, added in the reference's order.
#
#     +-\--\----+      The main diagonal is always there. A free start adds those from column 0 or row 0,
#     \  \  \   |      and each counts only if the mode lets a path end where it does.
#     +\--\--\--+

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport Model, code_t, real_key, real_of, score_entry
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, NO_FLOOR, Pair, ends_anywhere
from editgraph._kernels.base.work cimport Work, spend

cdef enum:
    PAIRS_BETWEEN_LOOKS = 8  # at whether a diagonal has lost too much; each look is a branch that is hard to predict


cdef inline bint is_gapless(const Pair* pair) noexcept nogil:
    cdef const Model* model = pair.model
    return (model.floating and not (model.swaps or model.two_pieces or ends_anywhere(pair.mode)) and pair.scores == NULL
            and (model.real_gap_open == INFINITY or model.deletion_loss == model.insertion_loss == INFINITY))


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


cdef inline int64_t gapless_score(Work* work, const Pair* pair) except? -1 nogil:
    """It also fills the pair's `last_column` and `last_row`."""
    cdef Model model = pair.model[0]
    cdef bint may_give_up = model.never_gains and pair.last_column == NULL and pair.last_row == NULL
    cdef double floor = real_of(pair.floor) if pair.floor > NO_FLOOR else -INFINITY
    cdef double best = -INFINITY
    cdef Py_ssize_t diagonal, i, j, length
    cdef double score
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
        spend(work, length + 1)
    return real_key(best)
