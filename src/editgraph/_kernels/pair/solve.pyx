"""The one place that picks a kernel and a lane width for a pair."""

from libc.stdint cimport int64_t, uint64_t

from editgraph._kernels.base.arithmetic cimport WORD_BITS, divide_up, round_up
from editgraph._kernels.base.model cimport INDEL, NO_SCORE, Model, code_t, deletion_of, insertion_of, score_of_edits
from editgraph._kernels.base.path cimport Result, begin_path, flush_run, prepend
from editgraph._kernels.base.problem cimport A_START, B_END, B_START, GLOBAL, End, Pair, begin_pair, load_pair
from editgraph._kernels.base.sequences cimport Sequences, length_of, start_of
from editgraph._kernels.base.work cimport CELLS, SLOTS, Work, reserve, spend
from editgraph._kernels.pair.backtrace cimport BITS, View, walk_back
from editgraph._kernels.pair.short cimport (
    MASK_COUNT, MOST_MASKED_CODES, STORED_WORDS, WIDE_BITS, byte_edits, edits_in_word, eg_wide_word, linear_score,
    word_edits,
)
from editgraph._kernels.pair.tiles cimport solve_tiles
from editgraph._kernels.pair.wavefront cimport solve_wavefronts
from editgraph._kernels.reference.scalar cimport solve_scalar
from editgraph._kernels.vector.backend cimport backend_of

cdef enum:
    BIT_LANES = 0  # in place of a lane width
    NO_VECTORS = -1
    LONGEST_IN_PLACE = 4096  # for the kernels of short.pxd, which do not look for Ctrl-C
    CALL_EFFORT = 50
    FEWEST_ROWS = 256  # in a strip of 16-bit lanes; with fewer, 32-bit lanes are faster


cdef inline bint takes_bits(const Pair* pair) noexcept nogil:
    cdef const Model* model = pair.model
    if not model.edits or pair.mode & (B_START | B_END):
        return False
    # A free start must be a column of equal costs.
    return not pair.mode & A_START or model.edits != INDEL and 2 * model.deletion[0] == model.top_gain


cdef int pick_width(Work* work, const Pair* pair, bint prune, Py_ssize_t* rows) noexcept nogil:
    """Return the narrowest lanes in which no tile can overflow, and set the rows of a strip."""
    cdef const Model* model = pair.model
    cdef int vector_bytes = backend_of(work).vector_bytes
    cdef int width, lanes
    cdef int64_t step = max(model.top_gain, 2 * model.widest_gap, 1)
    cdef int64_t most
    cdef Py_ssize_t wanted = work.settings.strip_rows * (2 if prune else 3) // 3
    if takes_bits(pair):
        rows[0] = 8 * vector_bytes
        return BIT_LANES
    if model.swaps or model.gap_open > 1 << 26:
        return NO_VECTORS
    for width in range(2, 5, 2):
        # A tile's scores are relative to its corner, and move by at most `step` a row or column.
        lanes = vector_bytes // width
        most = ((1LL << 8 * width - 1) - 16 * model.gap_open - 32) // step
        most = (most - min(pair.n, work.settings.tile_columns)) // lanes * lanes
        if width == 2 and (pair.alphabet > 1 << 16 or work.settings.narrowest_lane > 2):
            continue
        if most >= max(lanes, min(pair.m, wanted, FEWEST_ROWS if width == 2 else 0)):
            most = min(most, round_up(max(wanted, 1), lanes))
            # Even strips waste fewer lanes, but only whole ones meet those of a guide.
            rows[0] = most if prune and pair.m > 8 * most else round_up(
                divide_up(pair.m, divide_up(pair.m, most)), lanes)
            return width
    return NO_VECTORS


cdef inline bint worth_pruning(Work* work, const Pair* pair) noexcept nogil:
    if pair.mode & (B_START | B_END) or pair.last_column != NULL:
        return False
    if pair.floor > NO_SCORE // 2:
        return 4 * pair.n >= work.settings.prune_from
    # A free start keeps the left of the band open, so only a long text repays the repeated sweeps.
    return min(pair.m, pair.n) >= work.settings.prune_from and (not pair.mode & A_START or pair.m >= 4 * pair.n)


cdef inline bint worth_a_band(Work* work, const Pair* pair) noexcept nogil:
    return (pair.mode == 0 and pair.scores == NULL and not work.settings.reference_only
            and 10 * min(pair.m, pair.n) > work.settings.prune_from)


cdef int64_t wavefront_budget(Work* work, const Pair* pair, int width, bint path) noexcept nogil:
    """Cells that take about as long as the tiles of a narrow band would, scaled by the allowed effort."""
    cdef double band = min(pair.m, pair.n, 1200) * (1.5 if path else 1.0)
    cdef double by_vector = band * 5 * width + 1500 if width else band * 1.5 + 400
    cdef double cycles = 600 + max(pair.m, pair.n) * by_vector / backend_of(work).vector_bytes
    cdef double cells = cycles * work.settings.wavefront_effort / 100 / 3
    return <int64_t>min(cells, work.settings.checkpoint_bytes // 2 + 4096 if path else 1e12)


cdef int solve_one_gap(const Pair* pair, Result* result, bint path) noexcept nogil:
    cdef Py_ssize_t at
    result.score = -pair.model.gap_open if pair.m + pair.n else 0
    for at in range(pair.m):
        result.score -= deletion_of(pair.model, pair.a[at])
    for at in range(pair.n):
        result.score -= insertion_of(pair.model, pair.b[at])
    result.a_start = 0
    result.a_end = pair.m
    result.b_start = 0
    result.b_end = pair.n
    if path:
        prepend(result, c'D' if pair.m else c'I', pair.m + pair.n)
    return 0


cdef inline bint takes_words(const Work* work) noexcept nogil:
    return work.settings.small_cells and not work.settings.reference_only


cdef inline eg_wide_word* word_masks(Work* work) except NULL nogil:
    return <eg_wide_word*>reserve(work, SLOTS, MASK_COUNT * sizeof(eg_wide_word))


cdef int trace_in_word(Work* work, const Pair* pair, Result* result) except -1 nogil:
    """The path under unit costs with substitutions, when all of a fits one word and its end is fixed."""
    cdef const Model* model = pair.model
    cdef uint64_t* stored = <uint64_t*>reserve(work, CELLS, pair.n * STORED_WORDS * sizeof(uint64_t))
    cdef Py_ssize_t edits = edits_in_word[code_t, uint64_t](pair.a, pair.m, pair.b, pair.n, model.edits,
                                                            <uint64_t*>word_masks(work), pair.mode & A_START, stored)
    cdef View view
    view.layout = BITS
    view.vector_bytes = sizeof(uint64_t)
    view.depth = STORED_WORDS
    view.top = view.left = 0
    view.cells = <const char*>stored
    result.score = score_of_edits(model, pair.m, pair.n, edits)
    return walk_back(&view, pair, End(result.score, pair.m, pair.n, False), 0, result)


cdef bint solve_short(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil:
    """Return False if no kernel of short.pxd takes the pair."""
    cdef const Model* model = pair.model
    cdef Py_ssize_t m = pair.m
    cdef Py_ssize_t n = pair.n
    if not takes_words(work) or max(pair.alphabet, m, n) > MOST_MASKED_CODES:
        return False
    if path:
        if not (counts_edits(model, pair.mode & ~A_START) and model.edits != INDEL and takes_bits(pair)
                and 0 < m <= WORD_BITS and 0 < n <= LONGEST_IN_PLACE and pair.blocked_starts == NULL):
            return False
        trace_in_word(work, pair, result)
    elif counts_edits(model, pair.mode) and min(m, n) <= WIDE_BITS:
        result.score = score_of_edits(model, m, n, word_edits(pair.a, m, pair.b, n, model.edits, word_masks(work)))
    elif pair.mode == GLOBAL and not model.gap_open and m <= WORD_BITS and (
            m * n <= work.settings.small_cells or model.swaps and n <= LONGEST_IN_PLACE):
        result.score = linear_score(model, pair.a, m, pair.b, n)
    else:
        return False
    return True


cdef int solve_trimmed(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil:
    cdef const Model* model = pair.model
    cdef Py_ssize_t m = pair.m
    cdef Py_ssize_t n = pair.n
    cdef Py_ssize_t rows
    if pair.mode == GLOBAL and (m == 0 or n == 0):
        return solve_one_gap(pair, result, path)
    if solve_short(work, pair, result, path):
        return 0
    if m * n <= work.settings.small_cells // 8:
        return solve_scalar(work, pair, result, path, False)

    cdef bint prune = worth_pruning(work, pair)
    cdef int width = pick_width(work, pair, prune, &rows)
    if width == NO_VECTORS:
        return solve_scalar(work, pair, result, path, worth_a_band(work, pair))
    if pair.mode == 0 and model.greedy and not model.swaps and work.settings.wavefront_effort:
        if solve_wavefronts(work, pair, result, path, wavefront_budget(work, pair, width, path)):
            return 0
    return solve_tiles(work, pair, result, path, width, rows, prune)


cdef int solve_global(Work* work, const Pair* whole, Result* result, bint path) except -1 nogil:
    """Set aside the equal symbols at the ends, which a greedy model always pairs."""
    cdef Pair pair = whole[0]
    cdef Py_ssize_t tail = pair.equal_tail
    cdef Py_ssize_t head = pair.equal_head
    cdef Py_ssize_t shorter = min(pair.m, pair.n)
    while head + tail < shorter and pair.a[pair.m - 1 - tail] == pair.b[pair.n - 1 - tail]:
        tail += 1
    # The tie rule may move a gap into the equal symbols at the start, so a path needs them.
    while not path and head + tail < shorter and pair.a[head] == pair.b[head]:
        head += 1
    pair.a = pair.a + head
    pair.b = pair.b + head
    pair.m = pair.m - head - tail
    pair.n = pair.n - head - tail
    cdef int64_t matched = (head + tail) * pair.model.match
    if pair.floor > NO_SCORE:
        pair.floor -= matched
    if path:
        prepend(result, c'=', tail)
    solve_trimmed(work, &pair, result, path)
    result.score += matched
    result.a_end, result.b_end = whole.m, whole.n
    return 0


cdef int solve(Work* work, const Pair* pair, Result* result, bint path) except -1 nogil:
    """Find the optimal score and, if `path`, the tie rule's alignment. A path allows no floor."""
    if path:
        begin_path(work, result, pair.m + pair.n)
    if work.settings.reference_only or pair.model.floating:
        solve_scalar(work, pair, result, path, worth_a_band(work, pair))
    elif pair.mode == 0 and pair.model.greedy:
        solve_global(work, pair, result, path)
    else:
        solve_trimmed(work, pair, result, path)
    if path:
        flush_run(result)
    return spend(work, pair.m + pair.n + CALL_EFFORT)


cdef int64_t solve_members(Work* work, const Model* model, int mode, int64_t floor, const Sequences* a, Py_ssize_t i,
                           const Sequences* b, Py_ssize_t j) except? -1 nogil:
    """Return the score of `a[i]` with `b[j]`. Short text under unit costs is compared where it lies."""
    cdef Py_ssize_t m = length_of(a, i)
    cdef Py_ssize_t n = length_of(b, j)
    cdef Py_ssize_t edits
    cdef Pair pair
    cdef Result result
    if counts_edits(model, mode) and a.width == b.width == 1 and max(m, n) <= LONGEST_IN_PLACE and takes_words(work):
        edits = byte_edits(start_of(a, i), m, start_of(b, j), n, model.edits, word_masks(work))
        if edits >= 0:
            spend(work, m + n + CALL_EFFORT)
            return score_of_edits(model, m, n, edits)
    begin_pair(&pair, model, mode, floor)
    load_pair(work, &pair, a, i, b, j)
    solve(work, &pair, &result, False)
    return result.score
