# A tighter bound on what a global path can still gain: its matches are at most the longest common subsequence of
# what is left. The bit-parallel kernel finds that for every tile corner, by a sweep over the reversed sequences
# that is many times as fast as the one it guides.

ctypedef struct Corners:
    # Those of one reversed strip, at the bottom right of each filled tile.
    Py_ssize_t first
    Py_ssize_t count
    Py_ssize_t offset  # into `Guide.lengths`

ctypedef struct Guide:
    const Pair* guided
    int64_t pair_gain  # what a mismatch can gain
    int64_t match_gain  # and a match more
    int64_t fewest_matches  # the corners hold for every path with so many
    Work work  # its own, as the guided grid's buffers are in use
    Pair pair
    Grid grid
    Corners* strips
    int* lengths
    Py_ssize_t room
    bint is_too_large

cdef int64_t ZERO = 0, ONE = 1, TWO = 2, MINUS_TWO = -2
cdef Model indels
memset(&indels, 0, sizeof(Model))
indels.edits, indels.top_gain, indels.pair = INDEL, 2, &MINUS_TWO
indels.row_of = indels.equal = indels.best_score_b = &ZERO
indels.deletion = indels.insertion = &ONE
indels.best_gain_a = indels.best_gain_b = &TWO


cdef int64_t top_mismatch_gain(const Model* model) noexcept nogil:
    cdef int64_t gain = 0
    cdef code_t x, y
    for y in range(model.listed + 1):
        for x in range(model.listed + 2):
            if x != y:
                gain = max(gain, pair_gain(model, x, y))
    return gain


cdef inline bint is_worth_a_guide(const Grid* grid) noexcept nogil:
    cdef const Pair* pair = grid.pair
    cdef int64_t top_gain = pair.model.top_gain
    if not grid.width or pair.mode or min(pair.m, pair.n) < 8 * grid.work.settings.prune_from:
        return False
    # It takes every match for the best kind, so nearly all must be.
    cdef double gain = <double>grid.row_marks[grid.strips].gain + grid.column_marks[grid.tiles].gain
    return (gain >= 0.99 * top_gain * (pair.m + pair.n) and pair.model.listed < SQUARE
            and max(2 * top_mismatch_gain(pair.model), 1) <= top_gain)


cdef int note_corners(Guide* guide, Py_ssize_t strip) except -1 nogil:
    cdef const Band* band = &guide.grid.bands[strip]
    cdef Py_ssize_t offset = guide.strips[strip - 1].offset + guide.strips[strip - 1].count if strip else 0
    cdef Py_ssize_t at
    guide.is_too_large = 4 * (offset + band.count) > max(guide.work.settings.checkpoint_bytes, 1 << 20)
    if guide.is_too_large:
        return 0
    if offset + band.count > guide.room:
        guide.lengths = <int*>allocate(guide.lengths, 2 * (offset + band.count) * sizeof(int))
        guide.room = 2 * (offset + band.count)
    guide.strips[strip] = Corners(band.first, band.count, offset)
    for at in range(band.count):
        guide.lengths[offset + at] = edges_of(&guide.grid, strip, band.first + at).corner // 2
    return 0


cdef int64_t gain_from(const Guide* guide, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    """The most that a good path can gain from any cell at or after (i, j), the top left of a tile."""
    cdef Py_ssize_t tile = (guide.pair.n - j - 1) // guide.grid.columns
    cdef const Corners* corners = &guide.strips[(guide.pair.m - i - 1) // guide.grid.rows]
    # Left of a band, paths passed this column in an earlier strip. Right of it, they gained nothing more.
    while corners.first > tile + 1:
        corners -= 1
    cdef int matches = guide.lengths[corners.offset + max(0, min(tile - corners.first, corners.count - 1))]
    return guide.match_gain * matches + guide.pair_gain * min(guide.guided.m - i, guide.guided.n - j)


cdef inline int64_t matches_needed(const Guide* guide, int64_t lifted) noexcept nogil:
    return max(lifted - guide.pair_gain * min(guide.guided.m, guide.guided.n), 0) // guide.match_gain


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


cdef int64_t start_guide(Guide* guide, const Grid* guided, int64_t floor) except? -1 nogil:
    """Return the most that a path can gain, or NO_SCORE if that is below a lifted floor."""
    cdef const Pair* original = guided.pair
    cdef Pair* pair = &guide.pair
    cdef Py_ssize_t rows = 8 * guided.vector_bytes
    cdef Outcome outcome
    guide.guided = original
    guide.pair_gain = top_mismatch_gain(original.model)
    guide.match_gain = original.model.top_gain - guide.pair_gain
    guide.work.settings = guided.work.settings
    guide.work.stop = guided.work.stop
    pair.model, pair.alphabet = &indels, max(original.alphabet, 256)
    pair.m = round_up(original.m, rows)
    pair.n = round_up(original.n, guided.columns)
    pair.a = reversed_codes(&guide.work, CODES_A, original.a, original.m, pair.m, pair.alphabet - 1)
    pair.b = reversed_codes(&guide.work, CODES_B, original.b, original.n, pair.n, pair.alphabet - 2)
    pair.floor = 2 * min(matches_needed(guide, floor), pair.m + 1) - pair.m - pair.n
    guide.strips = <Corners*>reserve(&guide.work, CELLS, pair.m // rows * sizeof(Corners))
    lay_out(&guide.grid, &guide.work, pair, 0, rows, False, True)
    guide.grid.guide_to_fill = guide
    sweep_widening(&guide.grid, &outcome, NULL)
    if outcome.on_row.score < pair.floor:
        return NO_SCORE
    guide.fewest_matches = divide_up(max(outcome.least, 0), 2)
    return (guide.match_gain * ((outcome.on_row.score + pair.m + pair.n) // 2)
            + guide.pair_gain * min(original.m, original.n))


cdef bint cover(Guide* guide, int64_t least, int64_t spare) except -1 nogil:
    """Make the corners hold for paths of this lifted score, or with a new sweep for some less; False if too many."""
    cdef Outcome unused
    cdef Goal goal
    if matches_needed(guide, least) < guide.fewest_matches and not guide.is_too_large:
        guide.fewest_matches = matches_needed(guide, least - spare)
        goal = goal_at(&guide.grid, guide.pair.m, guide.pair.n, 2 * guide.fewest_matches)
        sweep(&guide.grid, &goal, 0, &unused, False)
    return not guide.is_too_large


cdef int sweep_with_guide(Grid* grid, Outcome* outcome) except -1 nogil:
    cdef Guide guide
    memset(&guide, 0, sizeof(Guide))
    try:
        return sweep_widening(grid, outcome, &guide)
    finally:
        if guide.grid.guide_to_fill != NULL:
            drop_bands_from(&guide.grid, 0)
        free(guide.lengths)
        release_buffers(&guide.work)
