# The equal symbols at the two ends of a global pair, which no kernel need see under a *greedy* model: one that loses
# nothing by pairing equal symbols. If nothing is then left of one sequence, the rest of the other is one gap.

from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport (
    DELETION, INSERTION, NO_SCORE, SIDED_SCORES, SWAPS, deletion_of, insertion_of, opening_of,
)
from editgraph._kernels.base.path cimport Result, prepend
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport GLOBAL, PATH, Pair
from editgraph._kernels.base.settings cimport BY_EQUAL_ENDS
from editgraph._kernels.base.work cimport Work, is_on


cdef inline bint pairs_equal_ends(const Work* work, const Pair* pair) noexcept nogil:
    return pair.mode == GLOBAL and pair.model.greedy and not pair.deletes_first and is_on(work, BY_EQUAL_ENDS)


cdef inline int64_t trim_equal_ends(Pair* pair, Result* result, bint path) noexcept nogil:
    """Cut the pair down to what lies between them, and return their score."""
    cdef Py_ssize_t tail = pair.equal_tail
    cdef Py_ssize_t head = pair.equal_head
    cdef Py_ssize_t shorter = min(pair.m, pair.n)
    while head + tail < shorter and pair.a[pair.m - 1 - tail] == pair.b[pair.n - 1 - tail]:
        tail += 1
    # The tie rule may move a gap into the equal symbols at the start, so a path needs them.
    while not path and head + tail < shorter and pair.a[head] == pair.b[head]:
        head += 1
    pair.a += head
    pair.b += head
    pair.m -= head + tail
    pair.n -= head + tail
    cdef int64_t matched = (head + tail) * pair.model.match
    if pair.floor > NO_SCORE:
        pair.floor -= matched
    if path:
        prepend(result, c'=', tail)
    return matched


cdef inline bint solve_one_gap(Job* job) except -1 nogil:
    cdef const Pair* pair = job.pair
    cdef Result* result = job.result
    cdef Py_ssize_t at
    result.score = -opening_of(pair.model, DELETION if pair.m else INSERTION, pair.m + pair.n) if pair.m + pair.n else 0
    for at in range(pair.m):
        result.score -= deletion_of(pair.model, pair.a[at])
    for at in range(pair.n):
        result.score -= insertion_of(pair.model, pair.b[at])
    result.a_start = 0
    result.a_end = pair.m
    result.b_start = 0
    result.b_end = pair.n
    if job.traits & PATH:
        prepend(result, c'D' if pair.m else c'I', pair.m + pair.n)
    return True


cdef inline double one_gap_cycles(const Job* job) except -1 nogil:
    return DECLINED if job.pair.m and job.pair.n else 0


cdef inline Kernel one_gap_kernel() noexcept:
    return Kernel(BY_EQUAL_ENDS, knows=SIDED_SCORES | SWAPS | PATH, is_gamble=False, set_up=0, cost=one_gap_cycles,
                  run=solve_one_gap)
