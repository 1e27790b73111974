# Unrelated flanks would widen a band along all of its length, since for all that a sweep knows they might match.
# Once seeds have found a good path, smaller problems show that they do not:
#
#     +-----------+---+
#     |\          |   |      \  the good path
#     |  \        |   |
#     |----\--    |   |      later starts are tried on their own,
#     |later \    +---+
#     |starts  \  |tail      and the tail gets a local score of its own
#     +-----------+---+

cdef enum:
    SOONER_FOR_TAILS = 4  # than `prune_from`
    LENGTHS_A_TAIL = 3  # the shorter sequence is at least so many times as long, or the tail would be most of the work


cdef int score_tail(Work* work, const Pair* pair, Tiling* tiling, End end) except -1 nogil:
    """Where a path may end anywhere, bound what any can score in the shorter of the two stretches after `end`."""
    cdef bint is_of_a = pair.m - end.i < pair.n - end.j
    cdef Py_ssize_t length = pair.m - end.i if is_of_a else pair.n - end.j
    if SOONER_FOR_TAILS * length <= work.settings.prune_from or LENGTHS_A_TAIL * length > min(pair.m, pair.n):
        return 0
    # A path as good must have passed so many symbols of the other sequence before it comes to the tail.
    cdef Py_ssize_t passed = max(tiling.reached // pair.model.top_score - length, 0)
    cdef Pair tail = pair[0]
    cdef Result result
    tail.mode = LOCAL | A_START | A_END | B_START | B_END
    tail.floor = NO_FLOOR
    tail.m = length if is_of_a else pair.m - passed
    tail.n = pair.n - passed if is_of_a else length
    tail.a += pair.m - tail.m
    tail.b += pair.n - tail.n
    solve(work, &tail, &result, False)
    if is_of_a:
        tiling.a_tail = Tail(length, result.score)
    else:
        tiling.b_tail = Tail(length, result.score)
    return 0


cdef int rule_out_later_starts(Work* work, const Pair* pair, Tiling* tiling) except -1 nogil:
    """Turn the row where a good path starts into a bound on where any can.

    While a path may start in column 0, the band spans from there to the good one. So the starts further down are
    tried on their own, where they soon die out, and if none does well the main sweep can leave them out.
    """
    cdef const Model* model = pair.model
    cdef int64_t demand = max(tiling.reached, pair.floor)
    cdef int64_t loss = max(model.top_score, 0) * min(pair.m, pair.n) - demand
    cdef Py_ssize_t first = tiling.start_rows + max(loss, 0) // max(model.top_score, model.least_insertion, 1) + 1
    cdef Pair later = pair[0]
    cdef Result result
    tiling.start_rows = pair.m + 1
    if not (pair.mode & A_START and tiling.seeds_cover_pair and first < pair.m):
        return 0
    later.a += first
    later.m -= first
    later.floor = demand
    if not pair.mode & LOCAL:
        later.mode &= ~B_START  # its row 0 is not the table's
    solve_tiles(work, &later, &result, False, tiling)
    if result.score < demand:
        tiling.start_rows = first
    else:
        tiling.reached = result.score
    return 0
