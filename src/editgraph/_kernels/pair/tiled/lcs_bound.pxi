# A tighter bound on what a global path can still gain: its matches are at most the longest common subsequence of
# what is left. The bit-parallel kernel finds that for every tile corner, by a sweep over the reversed sequences
# that is many times as fast as the one it prunes.
#
#     gain from (i, j) to the end <= mismatch_gain * min(m - i, n - j) + match_bonus * LCS(a[i:], b[j:])
#
# That sweep is pruned too, to the paths with enough matches for the demand. When the demand falls, it is run again.

ctypedef struct Corners:
    # Those of one reversed strip, at the bottom right of each filled tile.
    Py_ssize_t first
    Py_ssize_t count
    Py_ssize_t offset  # into `Subsequences.lengths`

ctypedef struct Subsequences:
    const Pair* bounded
    int64_t mismatch_gain  # what a mismatch can gain
    int64_t match_bonus  # and a match more
    int64_t fewest_matches  # the corners hold for every path with so many
    Work work  # its own, as the bounded grid's buffers are in use
    Pair pair  # the reversed sequences, under `indels`
    Grid grid
    Corners* strips
    int* lengths
    Py_ssize_t room
    bint is_too_large  # the corners passed their budget, and the bound is given up

cdef enum:
    LENGTHS_FOR_SUBSEQUENCES = 8  # times `prune_from`; for shorter pairs the extra sweep does not pay
    LEAST_BUDGET = 1 << 20  # bytes for the corners

cdef double NEARLY_ALL = 0.99

# The model whose lifted score is twice the length of a common subsequence.
cdef int64_t ZERO = 0
cdef int64_t ONE = 1
cdef int64_t TWO = 2
cdef int64_t MINUS_TWO = -2
cdef Model indels
memset(&indels, 0, sizeof(Model))
indels.edits = INDEL
indels.top_gain = 2
indels.pair = &MINUS_TWO
indels.row_of = indels.equal = &ZERO
indels.deletion = indels.insertion = &ONE
indels.best_gain_a = indels.best_gain_b = &TWO


cdef inline int64_t indel_score(const Pair* pair, int64_t matches) noexcept nogil:
    return 2 * matches - pair.m - pair.n


cdef int64_t top_mismatch_gain(const Model* model) noexcept nogil:
    cdef int64_t gain = 0
    cdef code_t x, y
    for y in range(model.listed + 1):
        for x in range(model.listed + 2):  # two unlisted codes, so that they can differ
            if x != y:
                gain = max(gain, pair_gain(model, x, y))
    return gain


cdef inline bint subsequences_pay(const Grid* grid) noexcept nogil:
    cdef const Pair* pair = grid.pair
    cdef int64_t top_gain = pair.model.top_gain
    if grid.width == BIT_LANES or min(pair.m, pair.n) < LENGTHS_FOR_SUBSEQUENCES * grid.work.settings.prune_from:
        return False
    # It takes every match for the best kind, so nearly all must be.
    cdef double gain = <double>grid.row_sums[grid.strips].gain + grid.column_sums[grid.tiles].gain
    return (gain >= NEARLY_ALL * top_gain * (pair.m + pair.n) and pair.model.listed < SQUARE
            and max(2 * top_mismatch_gain(pair.model), 1) <= top_gain)


cdef int note_corners(Subsequences* lcs, Py_ssize_t strip) except -1 nogil:
    """Keep the subsequence lengths of a strip that the reversed sweep has just filled."""
    if lcs.is_too_large:
        return 0
    cdef const Band* band = &lcs.grid.bands[strip]
    cdef Py_ssize_t offset = lcs.strips[strip - 1].offset + lcs.strips[strip - 1].count if strip else 0
    cdef Py_ssize_t at
    cdef Py_ssize_t budget = max(lcs.work.settings.checkpoint_bytes, LEAST_BUDGET)
    lcs.is_too_large = (offset + band.count) * <Py_ssize_t>sizeof(int) > budget
    if lcs.is_too_large:
        return 0
    if offset + band.count > lcs.room:
        lcs.lengths = <int*>allocate(lcs.lengths, 2 * (offset + band.count) * sizeof(int))
        lcs.room = 2 * (offset + band.count)
    lcs.strips[strip] = Corners(band.first, band.count, offset)
    for at in range(band.count):
        lcs.lengths[offset + at] = edges_of(&lcs.grid, strip, band.first + at).corner // 2
    return 0


cdef int64_t gain_from(const Subsequences* lcs, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    """The most that a good path can gain from any cell at or after (i, j), the top left of a tile."""
    cdef Py_ssize_t tile = (lcs.pair.n - j - 1) // lcs.grid.columns
    cdef const Corners* corners = &lcs.strips[(lcs.pair.m - i - 1) // lcs.grid.rows]
    # Left of a band, paths passed this column in an earlier strip. Right of it, they gained nothing more.
    while corners.first > tile + 1:
        corners -= 1
    cdef int matches = lcs.lengths[corners.offset + max(0, min(tile - corners.first, corners.count - 1))]
    return lcs.match_bonus * matches + lcs.mismatch_gain * min(lcs.bounded.m - i, lcs.bounded.n - j)


cdef inline int64_t matches_needed(const Subsequences* lcs, int64_t lifted) noexcept nogil:
    return max(lifted - lcs.mismatch_gain * min(lcs.bounded.m, lcs.bounded.n), 0) // lcs.match_bonus


cdef const code_t* reversed_codes(Work* work, int buffer, const code_t* codes, Py_ssize_t length,
                                  Py_ssize_t padded, code_t filler) except NULL nogil:
    """The padding makes the tiles of both directions meet. If it matches anything, the bound only gets looser."""
    cdef code_t* out = <code_t*>reserve(work, buffer, padded * sizeof(code_t))
    cdef Py_ssize_t stop = 0
    cdef Py_ssize_t at, start
    for at in range(padded - length):
        out[at] = filler
    while stop < length:
        start, stop = stop, next_stop(work, stop, length)
        for at in range(start, stop):
            out[padded - 1 - at] = codes[at]
    return out


cdef int reverse_pair(Subsequences* lcs, Py_ssize_t strip_rows, Py_ssize_t tile_columns) except -1 nogil:
    cdef const Pair* original = lcs.bounded
    cdef Pair* pair = &lcs.pair
    pair.model = &indels
    pair.alphabet = max(original.alphabet, BYTE_VALUES)
    pair.m = round_up(original.m, strip_rows)
    pair.n = round_up(original.n, tile_columns)
    pair.a = reversed_codes(&lcs.work, CODES_A, original.a, original.m, pair.m, filler=pair.alphabet - 1)
    pair.b = reversed_codes(&lcs.work, CODES_B, original.b, original.n, pair.n, filler=pair.alphabet - 2)
    return 0


cdef int64_t find_subsequences(Subsequences* lcs, const Grid* bounded, int64_t floor,
                               int64_t expected) except? -1 nogil:
    """Return the most that a path can gain, or NO_SCORE if that is below a lifted floor.

    The corners hold at once for paths with the `expected` lifted score, which mostly spares a second sweep.
    """
    cdef const Pair* original = bounded.pair
    cdef Pair* pair = &lcs.pair
    cdef Py_ssize_t rows = bit_rows(bounded.work, bounded.rows, True)  # or the corners of both would not meet
    cdef Tiling tiling = Tiling(width=BIT_LANES, rows=rows, prune=True, reached=NO_SCORE, start_rows=0,
                                seeds_cover_pair=False, a_tail=Tail(0, 0), b_tail=Tail(0, 0))
    cdef Outcome outcome
    lcs.bounded = original
    lcs.mismatch_gain = top_mismatch_gain(original.model)
    lcs.match_bonus = original.model.top_gain - lcs.mismatch_gain
    lcs.work.settings = bounded.work.settings
    lcs.work.stop = bounded.work.stop
    lcs.work.last_check = bounded.work.last_check
    reverse_pair(lcs, rows, bounded.columns)
    pair.floor = indel_score(pair, min(matches_needed(lcs, floor), pair.m + 1))
    lcs.strips = <Corners*>reserve(&lcs.work, CELLS, pair.m // rows * sizeof(Corners))
    lay_out(&lcs.grid, &lcs.work, pair, &tiling, False)
    lcs.grid.corners_to_note = lcs
    sweep_global(&lcs.grid, &outcome, NULL, indel_score(pair, matches_needed(lcs, expected)))
    if outcome.on_row.score < pair.floor:
        return NO_SCORE
    lcs.fewest_matches = divide_up(max(outcome.least + pair.m + pair.n, 0), 2)
    cdef int64_t most_matches = (outcome.on_row.score + pair.m + pair.n) // 2
    return lcs.match_bonus * most_matches + lcs.mismatch_gain * min(original.m, original.n)


cdef bint widen_corners(Subsequences* lcs, int64_t least, int64_t spare) except -1 nogil:
    """Make the corners hold for paths whose lifted score is `least`. Return False if they no longer fit the budget.

    If that takes a new sweep, it allows for `spare` less, so that the next demand may need none.
    """
    cdef Outcome unused
    cdef Goal goal
    if matches_needed(lcs, least) < lcs.fewest_matches and not lcs.is_too_large:
        lcs.fewest_matches = matches_needed(lcs, least - spare)
        goal = goal_at(&lcs.grid, lcs.pair.m, lcs.pair.n, GLOBAL, indel_score(&lcs.pair, lcs.fewest_matches))
        sweep(&lcs.grid, goal, 0, &unused, False)
    return not lcs.is_too_large


cdef int sweep_with_subsequences(Grid* grid, Outcome* outcome) except -1 nogil:
    cdef Subsequences lcs
    memset(&lcs, 0, sizeof(Subsequences))
    try:
        return sweep_global(grid, outcome, &lcs, -NO_SCORE)
    finally:
        if lcs.grid.corners_to_note != NULL:
            drop_bands_from(&lcs.grid, 0)
        free(lcs.lengths)
        release_buffers(&lcs.work)
