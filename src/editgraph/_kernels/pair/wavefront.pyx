"""Nearly equal sequences under match and mismatch scores: the furthest row on each diagonal, loss by loss.

The method is Ukkonen's (1985), with the gaps of Marco-Sola and others (2021). A loss is twice what a path falls short
of matching everything before its end. So a gap symbol loses one match's gain, and a symbol before a free start one
match's score. vector/one_pair/fronts.pxi has the recurrence.

    loss 0           .           Each front reaches further to both sides of diagonal 0 than the one before,
    loss 1          ...          until the loss that is left could not lead back to an end.
    loss 2         .....         Globally, the first front that reaches the corner gives the score.

    waves/plain    match and mismatch scores, in a model that has more
    waves/losses   the model in units of loss
    waves/store    room for the fronts
    waves/ends     the best end, and when to stop
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs
from libc.string cimport memcmp

from editgraph._kernels.base.model cimport AFFINE_SCORES, GAPS_BY_SYMBOL, NO_SCORE, code_t
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.planner cimport DECLINED, Hints, Job, Kernel, begin_job, may_run
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, EVERY_MODE, GLOBAL, LOCAL, PATH, End, Pair, earlier_end,
)
from editgraph._kernels.base.settings cimport BY_SEEDS, BY_WAVEFRONTS
from editgraph._kernels.base.tuning cimport (
    FEWEST_WAVEFRONT_CELLS, FORGIVEN_EDITS, FREE_END_CYCLES, HALF_FRONT_CELLS, LUCK, NARROW_BAND, SET_UP_CYCLES,
    SHARE_BEFORE_PACING, SHARE_BEFORE_SEEDS, SHARE_FOR_STARTS, SOONER_FOR_WAVEFRONTS, TELLING_END,
    WAVEFRONT_CELL_CYCLES,
)
from editgraph._kernels.base.work cimport Work, spend
from editgraph._kernels.pair.backtrace cimport WAVEFRONTS, View, Wavefront, walk_back
from editgraph._kernels.pair.seeded.words cimport wants_words
from editgraph._kernels.pair.waves.ends cimport Ends, first_ends, last_useful_loss, lift_at, offer_front
from editgraph._kernels.pair.waves.losses cimport Penalties, find_penalties, gap_loss, span_front
from editgraph._kernels.pair.waves.plain cimport PlainModel, find_plain_model
from editgraph._kernels.pair.waves.store cimport Store, begin_store, load_symbols, place_front
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.one_pair.fronts cimport Front

cdef enum:
    UNSEEN_ROWS = 8  # a run of matches shorter than a word does not count as progress

cdef double MOST_CELLS = 1e12  # without a path, so that a budget fits an integer


cdef inline Py_ssize_t loss_within(int64_t budget, int step) noexcept nogil:
    """Up to a loss L there are at most L * L / step cells, in L wavefronts. Solve that for L."""
    return <Py_ssize_t>(sqrt((budget + <double>HALF_FRONT_CELLS ** 2 * step) * step) - HALF_FRONT_CELLS * step)


cdef inline int64_t loss_of_starts(const Pair* pair, const Penalties* cost) noexcept nogil:
    """The loss at which the last start comes in that leaves room for all of the shorter sequence."""
    return llabs(pair.m - pair.n) * cost.left_out if pair.mode & (A_START if pair.m > pair.n else B_START) else 0


cdef inline int64_t forced_loss(const Pair* pair, const Penalties* cost) noexcept nogil:
    """That of the gap which the lengths force on a path."""
    if pair.m == pair.n or pair.mode & (A_START | A_END if pair.m > pair.n else B_START | B_END):
        return 0
    return gap_loss(cost, llabs(pair.m - pair.n))


cdef inline bint is_too_slow(Py_ssize_t loss, Py_ssize_t most_loss, Py_ssize_t forgiven, Py_ssize_t progress,
                             Py_ssize_t rows) noexcept nogil:
    """Whether the pace so far, with an allowance for luck, would overrun the budget."""
    return SHARE_BEFORE_PACING * loss > most_loss and (
        <double>(loss - forgiven) * rows > LUCK * most_loss * (progress + UNSEEN_ROWS))


cdef int trace_fronts(const Pair* pair, const Wavefront* fronts, Py_ssize_t last_front, int64_t unit, End end,
                      Result* result) except -1 nogil:
    cdef View view
    view.layout = WAVEFRONTS
    view.top = 0
    view.left = 0
    view.cells = <const char*>fronts
    view.last_front = last_front
    view.match_gain = pair.model.top_gain
    view.loss_unit = unit
    return walk_back(&view, pair, end, lift_at(pair.model, end.i, end.j), result)


cdef int solve_greedy(Work* work, const Pair* pair, Result* result, bint path, int64_t budget,
                      Hints* hints) except -1 nogil:
    cdef int64_t reached = hints.reached if hints.covers_pair else NO_SCORE
    cdef Penalties cost
    if not find_penalties(pair.model, pair.mode, &cost):
        return 0
    cdef Py_ssize_t most_loss = loss_within(budget, cost.least_step)
    cdef Ends ends = first_ends(pair, max(pair.floor, reached))
    cdef int64_t last_loss = last_useful_loss(pair, &cost, ends.least)
    if most_loss < (last_loss if reached != NO_SCORE else
                    max(forced_loss(pair, &cost), cost.mismatch, SHARE_FOR_STARTS * loss_of_starts(pair, &cost))):
        return 0
    most_loss = min(most_loss, max(last_loss, 0))

    cdef Py_ssize_t forgiven = FORGIVEN_EDITS * cost.dearest_edit + loss_of_starts(pair, &cost)
    cdef Py_ssize_t rows = pair.m if pair.mode == GLOBAL else min(pair.m, pair.n)
    cdef Store store
    cdef Front step
    begin_store(work, &store, &cost, most_loss, path)
    load_symbols(work, pair, most_loss, &step)
    step.margin = store.margin
    step.mode = pair.mode
    step.two_pieces = pair.model.gaps.two_pieces
    step.gaps[0].deleting = NULL

    cdef Py_ssize_t progress = 0
    cdef Py_ssize_t loss = 0
    while loss <= last_loss:
        if last_loss > most_loss and (loss > most_loss or is_too_slow(loss, most_loss, forgiven, progress, rows)):
            hints.likely_loss = loss * cost.unit / 2.0 * rows / (progress + UNSEEN_ROWS)
            return 0
        span_front(&step, &cost, loss, min(last_loss, most_loss))
        place_front(&store, &cost, loss, &step)
        progress = max(progress, backend_of(work).advance_front(&step), step.front[0])
        if offer_front(&ends, pair, &step, loss * cost.unit):
            last_loss = last_useful_loss(pair, &cost, ends.least)
        spend(work, step.high - step.low + step.words_slid)
        loss += 1
    cdef End end = earlier_end(ends.on_column, ends.on_row, pair.m)
    result.score = max(end.score, NO_SCORE)
    if path:
        trace_fronts(pair, store.fronts, loss - 1, cost.unit, end, result)
    return 1


cdef bint solve_within(Job* job, double cycles) except -1 nogil:
    """Return False if the model will not do, or if it takes longer.

    If the hints have the score of a path that covers the pair, they start only if that shows that the time will do.
    """
    cdef Pair pair = job.pair[0]
    cdef bint path = job.traits & PATH != 0
    cdef int cell_cycles = WAVEFRONT_CELL_CYCLES + FREE_END_CYCLES * ((pair.mode != GLOBAL) + (pair.mode & LOCAL != 0))
    cdef double most_cells = job.work.settings.checkpoint_bytes // 2 + FEWEST_WAVEFRONT_CELLS if path else MOST_CELLS
    cdef PlainModel plain
    if not pair.model.greedy:
        if not find_plain_model(job.work, &pair, &plain):
            return False
        pair.model = &plain.model
    return solve_greedy(job.work, &pair, job.result, path, <int64_t>min(cycles / cell_cycles, most_cells), &job.hints)


cdef bint solve_wavefronts(Job* job) except -1 nogil:
    """They may take as long as the next kernel would, if that needs only a narrow band."""
    cdef Py_ssize_t shorter = min(job.pair.m, job.pair.n)
    cdef double effort = job.work.settings.wavefront_effort / 100.0
    cdef double cycles = job.sure_cycles * min(shorter, NARROW_BAND) / shorter * effort
    if not job.struck & BY_SEEDS and wants_words(job):
        cycles /= SHARE_BEFORE_SEEDS
    return solve_within(job, cycles)


cdef inline bint has_an_equal_end(const Pair* pair) noexcept nogil:
    cdef Py_ssize_t length = min(pair.m, pair.n, TELLING_END)
    return not (memcmp(pair.a, pair.b, length * sizeof(code_t))
                and memcmp(pair.a + pair.m - length, pair.b + pair.n - length, length * sizeof(code_t)))


cdef double wavefront_cycles(const Job* job) except -1 nogil:
    """An attempt in vain weighs more on a short pair. Free ends widen its fronts, and local mode the most."""
    cdef const Pair* pair = job.pair
    cdef Py_ssize_t shorter = min(pair.m, pair.n)
    cdef bint is_long = (1 if pair.mode & LOCAL else SOONER_FOR_WAVEFRONTS) * shorter >= job.work.settings.prune_from
    if not (shorter and job.work.settings.wavefront_effort) or (
            pair.model.top_score <= 0 and pair.mode & (A_START | B_START)):
        return DECLINED
    if is_long or pair.mode == GLOBAL and (pair.model.greedy or has_an_equal_end(pair)):
        return WAVEFRONT_CELL_CYCLES * (pair.m + pair.n)
    return DECLINED


cdef Kernel wavefront_kernel() noexcept:
    return Kernel(BY_WAVEFRONTS, knows=AFFINE_SCORES & ~GAPS_BY_SYMBOL | EVERY_MODE | PATH, is_gamble=True,
                  set_up=SET_UP_CYCLES, cost=wavefront_cycles, run=solve_wavefronts)


cdef bint is_nearly_equal(Work* work, const Pair* pair, double cycles) except -1 nogil:
    """Whether wavefronts score a pair in about so many cycles."""
    cdef Result unused
    cdef Job job
    begin_job(&job, work, pair, False)
    job.result = &unused
    return may_run(&KERNEL, &job) and wavefront_cycles(&job) != DECLINED and solve_within(&job, cycles)


cdef Kernel KERNEL = wavefront_kernel()
