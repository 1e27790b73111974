"""The best way through an `a` with choices: which alternative each of them takes.

Hirschberg's halving keeps the memory linear. The rows of branches/rows.pxd go from both ends to a place in the middle,
through all the alternatives, and are cut down to the cells where they meet best. To *settle* a part is to make its
choices. The first half is settled, and after it the second, from the row that the chosen alternatives leave. So of
equal ways, the one with earlier alternatives wins.

Under unit costs the rows from the end come from branches/bits.pxd, and so often that little is left to halve.
"""

from libc.math cimport INFINITY, fabs, isinf
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport WORD_BITS
from editgraph._kernels.base.model cimport (
    BOUNDED_BY_EDITS, DELETION, INSERTION, LEVENSHTEIN, SWAPS, TWO_PIECES, Gaps, Model, Tables, code_t, entry_of,
    insertion_of, is_within, number_of,
)
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, B_START, GAPS_RIGHT, GLOBAL, LOCAL, NO_FLOOR, Pair, begin_pair, ends_anywhere, load_pair,
)
from editgraph._kernels.base.sequences cimport Packed
from editgraph._kernels.base.settings cimport BY_CHOICE_BITS
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_COLUMNS, BATCH_ROWS, BATCH_SCRATCH, BATCH_SPARE, BATCH_SYMBOLS, MIRRORED, Work, Workspace,
    borrow, give_back, is_on, reserve,
)
from editgraph._kernels.pair.branches.bits cimport BitSweep, Kept, edits_at, free_kept, rise_at, sweep_bits
from editgraph._kernels.pair.branches.items cimport CLOSE, OPEN, OR, SYMBOL, Item, link_items, place_near
from editgraph._kernels.pair.branches.rows cimport (
    DELETING, ROW_ARRAYS, Aim, Row, Side, best_in_cell, copy_row, dead, join_rows, meeting_at, next_row, widen_row,
)
from editgraph._kernels.pair.solve cimport solve
from editgraph._kernels.reference.gotoh cimport as_number, number

ITEM_KINDS = (SYMBOL, OPEN, OR, CLOSE)

cdef double BOUND_ROUNDING = 1e-9  # the share by which a bound is loosened
cdef double TIE_ROUNDING = 1e-11  # floats that differ by less count as equal, since the sides add in different orders

ctypedef struct Reading:
    # The problem in one direction.
    Side side
    Item* items

ctypedef struct Choices:
    Reading forwards
    Reading backwards
    Py_ssize_t size  # items
    Py_ssize_t alphabet
    double slack  # that a meeting may add to the two sides' scores, where both have paid for one opening or swap
    double rounding  # TIE_ROUNDING, or zero where doubles hold whole numbers
    int64_t* taken
    Py_ssize_t count


cdef int advance(const Reading* reading, Row* row, Py_ssize_t at, Py_ssize_t stop, Aim aim, const Item* aimed,
                 number* kind) except -1 nogil:
    """Take the items up to `stop`, through all their alternatives. The other side's row stands at `aimed`."""
    cdef const Item* items = reading.items
    cdef Row entering, trial
    cdef Py_ssize_t mark
    while at < stop:
        if items[at].kind == SYMBOL:
            aim.fewest, aim.most = items[at + 1].fewest - aimed.fewest, items[at + 1].most - aimed.most
            next_row(&reading.side, row, items[at].code, &aim, kind)
            at += 1
            continue
        trial.memory = NULL
        copy_row(&reading.side, &entering, row, aim.high)
        try:
            mark = items[at].next_mark
            advance(reading, row, at + 1, mark, aim, aimed, kind)
            while items[mark].kind == OR:
                copy_row(&reading.side, &trial, &entering, aim.high)
                advance(reading, &trial, mark + 1, items[mark].next_mark, aim, aimed, kind)
                join_rows(&reading.side, row, &trial, kind)
                free(trial.memory)
                trial.memory = NULL
                mark = items[mark].next_mark
        finally:
            free(entering.memory)
            free(trial.memory)
        row.is_corner = False
        at = mark + 1
    return 0


cdef Aim aim_at(const Choices* choices, const Row* row, number* kind) noexcept nogil:
    cdef const Side* side = &choices.forwards.side
    cdef double best = dead(kind)
    cdef Py_ssize_t j
    for j in range(row.low, row.high + 1):
        best = max(best, <double>best_in_cell(side, row, j, kind))
    return Aim(best + choices.slack, side.n - (0 if row.is_corner else row.high), side.n - row.low, 0, 0)


cdef inline bint is_as_good(const Choices* choices, number score, number best) noexcept nogil:
    return score >= best or number is double and score >= best - choices.rounding * fabs(best)


cdef void need(Choices* choices, double score) noexcept nogil:
    """Some path has this score. Where a path may start or end anywhere, that rules out no cell."""
    if not (choices.forwards.side.ends_anywhere or isinf(score)):
        choices.forwards.side.needed = max(choices.forwards.side.needed, score - BOUND_ROUNDING * fabs(score))
        choices.backwards.side.needed = choices.forwards.side.needed


cdef number meet(Choices* choices, Row* ahead, Row* behind, bint cuts_down, number* kind) noexcept nogil:
    """Return the score of the best path through the place where two rows stand."""
    cdef const Side* side = &choices.forwards.side
    cdef Py_ssize_t low = max(ahead.low, side.n - behind.high)
    cdef Py_ssize_t high = min(ahead.high, side.n - behind.low)
    cdef number elsewhere = max(as_number(&ahead.ended, kind), as_number(&behind.ended, kind))
    cdef number best = elsewhere
    cdef Py_ssize_t j
    for j in range(low, high + 1):
        best = max(best, meeting_at(side, ahead, behind, j, kind))
    if cuts_down and not is_as_good(choices, elsewhere, best):
        while not is_as_good(choices, meeting_at(side, ahead, behind, low, kind), best):
            low += 1
        while not is_as_good(choices, meeting_at(side, ahead, behind, high, kind), best):
            high -= 1
        ahead.low, ahead.high, behind.low, behind.high = low, high, side.n - high, side.n - low
        ahead.is_corner = behind.is_corner = False
        need(choices, best)
    return best


cdef int settle_choice(Choices* choices, Py_ssize_t mark, Row* ahead, Row* behind, number* kind) except -1 nogil:
    cdef const Item* items = choices.forwards.items
    cdef Aim aim = aim_at(choices, behind, kind)
    cdef number best = dead(kind)
    cdef number score
    cdef Py_ssize_t chosen = mark
    cdef int64_t index = 0
    cdef Row trial
    choices.taken[choices.count] = 0
    while items[mark].kind != CLOSE:
        copy_row(&choices.forwards.side, &trial, ahead, aim.high)
        try:
            advance(&choices.forwards, &trial, mark + 1, items[mark].next_mark, aim, items + items[mark].close, kind)
            score = meet(choices, &trial, behind, False, kind)
        finally:
            free(trial.memory)
        if not is_as_good(choices, best, score):
            best, chosen, choices.taken[choices.count] = score, mark, index
        mark = items[mark].next_mark
        index += 1
    choices.count += 1
    return settle(choices, chosen + 1, items[chosen].next_mark, ahead, behind, kind)


cdef int settle(Choices* choices, Py_ssize_t start, Py_ssize_t stop, Row* ahead, Row* behind,
                number* kind) except -1 nogil:
    """Make the choices between two rows, and move the first through the chosen alternatives to the second."""
    cdef const Item* items = choices.forwards.items
    cdef Aim aim = aim_at(choices, behind, kind)
    cdef Aim back = aim_at(choices, ahead, kind)
    cdef Py_ssize_t size = choices.size
    cdef Row from_start, from_stop
    if items[start].choices == items[stop].choices:
        return advance(&choices.forwards, ahead, start, stop, aim, items + stop, kind)
    if items[start].kind == OPEN and items[start].close + 1 == stop:
        return settle_choice(choices, start, ahead, behind, kind)
    cdef Py_ssize_t middle = place_near(items, start, (start + stop + 1) // 2, stop)
    from_stop.memory = NULL
    copy_row(&choices.forwards.side, &from_start, ahead, aim.high)
    try:
        copy_row(&choices.backwards.side, &from_stop, behind, back.high)
        advance(&choices.forwards, &from_start, start, middle, aim, items + stop, kind)
        advance(&choices.backwards, &from_stop, size - stop, size - middle, back,
                choices.backwards.items + size - start, kind)
        meet(choices, &from_start, &from_stop, True, kind)
        settle(choices, start, middle, ahead, &from_stop, kind)
        meet(choices, ahead, &from_stop, True, kind)
    finally:
        free(from_start.memory)
        free(from_stop.memory)
    return settle(choices, middle, stop, ahead, behind, kind)


cdef void first_row(const Side* side, Row* row, int64_t* cells, bint is_free, number* kind) noexcept nogil:
    cdef const Gaps* gaps = &side.model.gaps
    cdef number gap = -as_number(gaps.openings + INSERTION, kind)
    cdef number short_gap = -as_number(&gaps.short_opening, kind) if gaps.two_pieces else dead(kind)
    cdef Py_ssize_t j
    row[0] = Row(NULL, cells, side.n + 1, 0, -1, 0, not (is_free or side.starts_anywhere))
    (<number*>&row.ended)[0] = 0 if side.ends_anywhere else dead(kind)
    widen_row(side, row, 0, side.n, kind)
    (<number*>cells)[0] = 0
    for j in range(1, side.n + 1):
        gap -= as_number(side.insertions + j, kind)
        short_gap -= as_number(&gaps.short_extension, kind)
        (<number*>cells)[j] = max(gap, short_gap) if row.is_corner else 0


cdef inline bint has_bit_rows(const Side* side, int mode) noexcept nogil:
    cdef const Model* model = side.model
    return (not ends_anywhere(mode) and side.n > 0 and model.traits == 0 and model.edits == LEVENSHTEIN
            and model.match == 0 and is_on(side.work, BY_CHOICE_BITS))


cdef void unpack_row(const Choices* choices, const Kept* kept, const Row* ahead, Py_ssize_t fewest, Py_ssize_t most,
                     Row* behind) noexcept nogil:
    """Write the cells of a kept row that a best path may reach from `ahead`, through so many symbols.

    Its columns count from the end of b.
    """
    cdef const Side* side = &choices.forwards.side
    cdef int64_t unit = side.model.gaps.deletion[0]
    cdef double best_ahead = aim_at(choices, ahead, <int64_t*>NULL).best
    cdef Py_ssize_t start = WORD_BITS * kept.first
    cdef Py_ssize_t last = min(side.n - ahead.low, start + WORD_BITS * kept.count)
    cdef Py_ssize_t edits = edits_at(kept.row, last - start)
    cdef Py_ssize_t column, inserted, deleted
    behind.low, behind.high, behind.is_corner = 0, -1, False
    for column in reversed(range(start, last + 1)):
        behind.cells[column] = -unit * (kept.row.least_last if column == side.n and side.free_first else edits)
        inserted = side.n - column - ahead.high - most
        deleted = fewest - (side.n - column - ahead.low) if side.least_deletion else 0
        if best_ahead + behind.cells[column] - <double>unit * max(inserted, deleted, 0) >= side.needed:
            behind.low, behind.high = column, max(behind.high, column)
        elif inserted >= 0:
            break
        if column > start:
            edits -= rise_at(kept.row.steps[(column - start - 1) // WORD_BITS], (column - start - 1) % WORD_BITS)


cdef int settle_by_stretches(Choices* choices, int mode, Row* ahead, Row* behind) except -1 nogil:
    cdef const Side* side = &choices.backwards.side
    cdef const Item* items = choices.forwards.items
    cdef BitSweep sweep
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t stop, at
    memset(&sweep, 0, sizeof(sweep))
    sweep.work, sweep.items, sweep.n = side.work, choices.backwards.items, side.n
    sweep.free_column, sweep.free_row, sweep.most_edits = mode & A_END != 0, mode & B_END, side.n + items.most
    if mode == GLOBAL:
        sweep.most_edits = <Py_ssize_t>min(-side.needed / side.model.gaps.deletion[0], <double>sweep.most_edits)
    try:
        sweep_bits(&sweep, choices.size, side.b, choices.alphabet)
        for at in reversed(range(sweep.kept_count)):
            stop = choices.size - sweep.kept[at].place
            unpack_row(choices, sweep.kept + at, ahead, items[start].fewest - items[stop].fewest,
                       items[start].most - items[stop].most, behind)
            settle(choices, start, stop, ahead, behind, <int64_t*>NULL)
            meet(choices, ahead, behind, True, <int64_t*>NULL)
            start = stop
    finally:
        free_kept(&sweep)
    return 0


cdef int settle_all(Choices* choices, int mode, number* kind) except -1 nogil:
    cdef const Side* side = &choices.forwards.side
    cdef Py_ssize_t size = side.arrays * (side.n + 1)
    cdef int64_t* cells = <int64_t*>reserve(side.work, BATCH_CELLS, 2 * size * sizeof(int64_t))
    cdef Row ahead, behind
    first_row(side, &ahead, cells, mode & B_START, kind)
    first_row(&choices.backwards.side, &behind, cells + size, mode & B_END, kind)
    if number is int64_t:
        if has_bit_rows(side, mode):
            return settle_by_stretches(choices, mode, &ahead, &behind)
    return settle(choices, 0, choices.size, &ahead, &behind, kind)


cdef Side side_of(Work* work, const Pair* pair) noexcept nogil:
    """Forwards, and without its arrays."""
    cdef const Model* model = pair.model
    cdef int arrays = ROW_ARRAYS if model.traits & (SWAPS | TWO_PIECES) else 1 + DELETING * (model.gaps.opening != 0)
    cdef Side side = Side(
        work, model, pair.b, NULL, pair.n, arrays, free_first=pair.mode & A_START,
        free_last=pair.mode & A_END, starts_anywhere=pair.mode & LOCAL, ends_anywhere=ends_anywhere(pair.mode),
        needed=-INFINITY, top_score=0, least_deletion=INFINITY, least_insertion=INFINITY)
    cdef code_t x
    for x in range(model.listed + 1):
        side.top_score = max(side.top_score, model.ideal[x])
        side.least_deletion = min(side.least_deletion, entry_of(model, model.gaps.deletion + x))
        side.least_insertion = min(side.least_insertion, entry_of(model, model.gaps.insertion + x))
    side.least_deletion = 0 if pair.mode & (A_START | A_END) else side.least_deletion
    return side


cdef int read_both_ways(Choices* choices, Work* work, const Pair* pair, const uint8_t* kinds) except -1 nogil:
    cdef Py_ssize_t size = choices.size
    cdef Item* items = <Item*>reserve(work, BATCH_ROWS, 2 * (size + 1) * sizeof(Item))
    cdef int64_t* insertions = <int64_t*>reserve(work, BATCH_COLUMNS, 2 * (pair.n + 1) * sizeof(int64_t))
    cdef code_t* mirrored = <code_t*>reserve(work, MIRRORED, pair.n * sizeof(code_t))
    cdef Py_ssize_t* stack = <Py_ssize_t*>reserve(work, BATCH_SCRATCH, (size + 1) * sizeof(Py_ssize_t))
    cdef Side side = side_of(work, pair)
    cdef Py_ssize_t symbols = 0
    cdef Py_ssize_t at
    for at in range(size):
        items[at] = items[2 * size - at] = Item(kinds[at], pair.a[symbols] if kinds[at] == SYMBOL else 0, 0, 0, 0, 0, 0)
        items[2 * size - at].kind = OPEN + CLOSE - kinds[at] if kinds[at] != SYMBOL else SYMBOL
        symbols += kinds[at] == SYMBOL
    for at in range(pair.n):
        insertions[at + 1] = insertions[2 * pair.n + 1 - at] = insertion_of(pair.model, pair.b[at])
        mirrored[pair.n - 1 - at] = pair.b[at]
    link_items(items, size, stack)
    link_items(items + size + 1, size, stack)
    side.insertions = insertions
    choices.forwards = Reading(side, items)
    side.b, side.insertions = mirrored, insertions + pair.n + 1
    side.free_first, side.free_last = side.free_last, side.free_first
    side.starts_anywhere, side.ends_anywhere = side.ends_anywhere, side.starts_anywhere
    choices.backwards = Reading(side, items + size + 1)
    return 0


cdef double score_of_first_way(const Choices* choices, Pair pair) except? -1 nogil:
    cdef const Item* items = choices.forwards.items
    cdef code_t* codes = <code_t*>reserve(choices.forwards.side.work, BATCH_SPARE, pair.m * sizeof(code_t))
    cdef Py_ssize_t at = 0
    cdef Result result
    pair.a, pair.m = codes, 0
    while at < choices.size:
        if items[at].kind == SYMBOL:
            codes[pair.m] = items[at].code
            pair.m += 1
        at = (items[at].close if items[at].kind == OR else at) + 1
    solve(choices.forwards.side.work, &pair, &result, False)
    return number_of(pair.model, result.score)


cdef bint are_nested(const uint8_t[::1] kinds, Py_ssize_t symbols) noexcept:
    cdef Py_ssize_t depth = 0
    cdef Py_ssize_t at
    for at in range(kinds.shape[0]):
        if kinds[at] > CLOSE or kinds[at] >= OR and depth == 0:
            return False
        depth += (kinds[at] == OPEN) - (kinds[at] == CLOSE)
        symbols -= kinds[at] == SYMBOL
    return kinds.shape[0] > 0 and depth == symbols == 0


def choose(Packed a not None, Packed b not None, Tables tables not None, int mode, const uint8_t[::1] kinds):
    """Return the alternative that each choice on the best way takes, in reading order.

    The first of `a` holds the symbols of all alternatives, `kinds` has one of ITEM_KINDS for each symbol and each mark,
    and the last of `b` is the other sequence.
    """
    if not is_within(tables.model.traits, BOUNDED_BY_EDITS):
        raise ValueError("choices do not work with replace or a profile")
    cdef Workspace workspace = borrow(None)
    cdef const Model* model = &tables.model
    cdef Choices choices
    cdef Pair pair
    begin_pair(&pair, model, mode & ~GAPS_RIGHT, NO_FLOOR)
    load_pair(&workspace.work, &pair, &a.sequences, 0, &b.sequences, b.sequences.count - 1)
    tables.check_size(pair.m + pair.n)
    if not are_nested(kinds, pair.m):
        raise ValueError("the marks must nest, around just so many symbols")
    cdef int64_t* taken = <int64_t*>reserve(&workspace.work, BATCH_SYMBOLS, len(kinds) * sizeof(int64_t))
    choices.size, choices.taken, choices.count, choices.alphabet = len(kinds), taken, 0, pair.alphabet
    refunds = entry_of(model, model.gaps.openings + DELETION), entry_of(model, &model.transpose)
    choices.slack = sum([refund for refund in refunds if refund < INFINITY])
    choices.rounding = TIE_ROUNDING if tables.scale is None else 0
    read_both_ways(&choices, &workspace.work, &pair, &kinds[0])
    with nogil:
        need(&choices, score_of_first_way(&choices, pair))
        if model.floating:
            settle_all(&choices, pair.mode, <double*>NULL)
        else:
            settle_all(&choices, pair.mode, <int64_t*>NULL)
    way = [index for index in taken[:choices.count]]
    give_back(workspace)
    return way
