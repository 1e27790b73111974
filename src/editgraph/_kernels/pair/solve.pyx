"""One pair: the kernels among which base/planner.pxd chooses."""

from libc.stdint cimport int64_t
from libc.string cimport memchr, memcpy

from editgraph._kernels.base.model cimport (
    GAPS_BY_POSITION, LEVENSHTEIN, NO_SCORE, RAISED, REPLACEMENTS, Model, edits_within, number_of, score_of_edits,
)
from editgraph._kernels.base.path cimport Result, begin_path, flush_run
from editgraph._kernels.base.planner cimport Job, Kernel, begin_job, cheapest, run_cheapest
from editgraph._kernels.base.problem cimport GLOBAL, NO_FLOOR, Pair, begin_pair, counts_edits, load_pair, mirror_pair
from editgraph._kernels.base.sequences cimport Sequences, length_of, start_of
from editgraph._kernels.base.settings cimport (
    BY_FEW_EDITS, BY_FLANKS, BY_GAPLESS, BY_LOCAL_BYTES, BY_SEEDS, BY_WAVEFRONTS, BY_WORDS,
)
from editgraph._kernels.base.strings cimport Text
from editgraph._kernels.base.tuning cimport CALL_CYCLES, SLIDE_CYCLES
from editgraph._kernels.base.work cimport CALL_EFFORT, LONGEST_IN_PLACE, MIRRORED, Work, is_on, reserve, spend
from editgraph._kernels.pair.equal_ends cimport one_gap_kernel, pairs_equal_ends, trim_equal_ends
from editgraph._kernels.pair.few_edits cimport NOT_COUNTED, are_few, few_edits
from editgraph._kernels.pair.flanks cimport flank_kernel
from editgraph._kernels.pair.gapless cimport counts_mismatches, gapless_kernel, mismatch_score
from editgraph._kernels.pair.given_scores cimport diagonal_kernel
from editgraph._kernels.pair.linear cimport linear_kernel
from editgraph._kernels.pair.local_bytes cimport local_byte_kernel
from editgraph._kernels.pair.seeds cimport seed_kernel
from editgraph._kernels.pair.tiles cimport bit_tile_kernel, striped_tile_kernel
from editgraph._kernels.pair.wavefront cimport wavefront_kernel
from editgraph._kernels.pair.word_kernel cimport word_kernel
from editgraph._kernels.pair.words cimport byte_edits, word_masks
from editgraph._kernels.reference.scalar cimport reference_kernel

cdef enum:
    PAIR_KERNELS = 12

cdef double ROUNDING_ALLOWANCE = 1e-6  # edits

cdef Kernel[PAIR_KERNELS] KERNELS = [
    reference_kernel(),
    one_gap_kernel(),
    word_kernel(),
    linear_kernel(),
    gapless_kernel(),
    diagonal_kernel(),
    bit_tile_kernel(),
    striped_tile_kernel(),
    local_byte_kernel(),
    flank_kernel(),
    seed_kernel(),
    wavefront_kernel(),
]


cdef int run_job(Job* job) except -1 nogil:
    return run_cheapest(KERNELS, PAIR_KERNELS, job)


cdef int solve(Work* work, const Pair* whole, Result* result, bint path) except -1 nogil:
    """Find the optimal score and, if `path`, the tie rule's alignment. A path allows no floor."""
    if path:
        begin_path(work, result, whole.m + whole.n)
    solve_further(work, whole, result, path, NO_SCORE)
    if path:
        flush_run(result)
    return 0


cdef int solve_further(Work* work, const Pair* whole, Result* result, bint path, int64_t reached) except -1 nogil:
    """The same, with its path put before what `result` holds already.

    Unless `reached` is NO_SCORE, seeds have found a global path with that score, and are not looked for again.
    """
    cdef Pair pair = whole[0]
    cdef bint is_trimmed = pairs_equal_ends(work, whole)
    cdef int64_t matched = trim_equal_ends(&pair, result, path) if is_trimmed else 0
    cdef Job job
    begin_job(&job, work, &pair, path)
    job.result = result
    if reached != NO_SCORE:
        job.hints.reached, job.hints.covers_pair = reached - matched, True
        job.struck |= BY_SEEDS
    run_job(&job)
    if is_trimmed:
        result.score += matched
        result.a_end, result.b_end = whole.m, whole.n
    return spend(work, whole.m + whole.n + CALL_EFFORT)


cdef inline bint has_too_many_edits(Work* work, const Model* model, int64_t floor, const Text* a,
                                    const Text* b) except -1 nogil:
    """Only the reference knows replacements, so a count of unit edits first rules out what it can."""
    if not (a.width == b.width == 1 and max(a.length, b.length) <= LONGEST_IN_PLACE and is_on(work, BY_WORDS)):
        return False
    cdef Py_ssize_t edits = byte_edits(a.data, a.length, b.data, b.length, LEVENSHTEIN, word_masks(work))
    return (edits - ROUNDING_ALLOWANCE) * model.cheapest_edit > -number_of(model, floor)


cdef int64_t solve_members(Work* work, const Model* model, int mode, int64_t floor, const Sequences* a, Py_ssize_t i,
                           const Sequences* b, Py_ssize_t j) except? RAISED nogil:
    """Return the score of `a[i]` with `b[j]`. Where edits or mismatches are only counted, it may read them in place."""
    cdef Py_ssize_t m = length_of(a, i)
    cdef Py_ssize_t n = length_of(b, j)
    cdef Text first = Text(start_of(a, i), m, a.width, False)
    cdef Text second = Text(start_of(b, j), n, b.width, False)
    cdef Py_ssize_t edits = NOT_COUNTED
    cdef Pair pair
    cdef Result result
    if counts_edits(model, mode):
        if floor > NO_SCORE // 2 and is_on(work, BY_FEW_EDITS):
            edits = few_edits(&first, &second, model.edits,
                              max(edits_within(model, score_of_edits(model, m, n, 0), floor), 0))
        if edits == NOT_COUNTED and a.width == b.width == 1 and max(m, n) <= LONGEST_IN_PLACE and is_on(work, BY_WORDS):
            edits = byte_edits(first.data, m, second.data, n, model.edits, word_masks(work))
        if edits != NOT_COUNTED:
            spend(work, m + n + CALL_EFFORT)
            return score_of_edits(model, m, n, edits)
    elif counts_mismatches(model, mode) and is_on(work, BY_GAPLESS):
        spend(work, m + CALL_EFFORT)
        return mismatch_score(model, &first, &second)
    elif model.cheapest_edit and mode == GLOBAL and floor > NO_FLOOR and has_too_many_edits(
            work, model, floor, &first, &second):
        return floor - 1
    begin_pair(&pair, model, mode, floor)
    load_pair(work, &pair, a, i, b, j)
    solve(work, &pair, &result, False)
    return result.score


cdef double member_cycles(const Job* typical) except -1 nogil:
    """What `solve_members` takes for a pair of such lengths."""
    cdef const Pair* pair = typical.pair
    cdef Py_ssize_t length = max(pair.m, pair.n)
    cdef Job job = typical[0]
    cdef int64_t most
    if counts_edits(pair.model, pair.mode) and is_on(job.work, BY_FEW_EDITS):
        most = edits_within(pair.model, score_of_edits(pair.model, length, length, 0), pair.floor)
        if are_few(most, length):
            return SLIDE_CYCLES * (most + 1) * (most + 1) + 1
    job.struck |= BY_LOCAL_BYTES | BY_FLANKS | BY_SEEDS | BY_WAVEFRONTS  # gambles, which look at the symbols
    cheapest(KERNELS, PAIR_KERNELS, &job)
    return CALL_CYCLES + job.sure_cycles


cdef int mirror_path(Work* work, const Pair* pair, Result* result) except -1 nogil:
    """Replace a traced path by the tie rule's path through the reversed sequences, between the same ends."""
    cdef Py_ssize_t size = result.text_end - result.text
    if pair.model.traits & (REPLACEMENTS | GAPS_BY_POSITION):
        with gil:
            raise ValueError(f"gaps='right' does not work with "
                             f"{'replace' if pair.model.replacement_count else 'gaps by position'}; "
                             "leave out one of them")
    # A path of pairs alone is the first choice from either end.
    if not (memchr(result.text, c'I', size) or memchr(result.text, c'D', size) or memchr(result.text, c'T', size)):
        return 0
    cdef Pair mirror
    cdef Result found
    cdef Py_ssize_t at
    begin_pair(&mirror, pair.model, GLOBAL, NO_FLOOR)
    mirror.alphabet = pair.alphabet
    mirror.a, mirror.m = pair.a + result.a_start, result.a_end - result.a_start
    mirror.b, mirror.n = pair.b + result.b_start, result.b_end - result.b_start
    mirror_pair(work, MIRRORED, &mirror)
    solve(work, &mirror, &found, True)
    size = found.text_end - found.text
    result.text = result.text_end = reserve(work, MIRRORED, size) + size
    cdef const char* run = found.text
    for at in range(size):
        if found.text[at] > c'9':  # every operation comes after the digits
            result.text -= found.text + at + 1 - run
            memcpy(result.text, run, found.text + at + 1 - run)
            run = found.text + at + 1
    return 0
