# The rows of an `a` that branches under unit costs, with a bit a column. A symbol is one step of words.pxd, and where
# alternatives join the row is the least of theirs, cell by cell.
#
# The items are taken a *stretch* at a time, in a *band* of words that holds every cell from which a path could end
# within the most edits (Ukkonen 1985). Other cells count as plain gaps from the band. With free ends it holds all the
# words. The row after each stretch is kept.

from libc.stdint cimport uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport WORD_BITS, divide_up, eg_lowest_bit, eg_popcount, low_bits
from editgraph._kernels.base.model cimport LEVENSHTEIN, code_t
from editgraph._kernels.base.settings cimport Settings
from editgraph._kernels.base.tuning cimport STRETCH_ITEMS
from editgraph._kernels.base.work cimport BATCH_INDEX, BATCH_SPARE, CELL_EFFORT, STRIP, Work, allocate, reserve, spend
from editgraph._kernels.pair.branches.items cimport OR, SYMBOL, Item, place_near
from editgraph._kernels.pair.words cimport Carries, WordColumn, step_word

ctypedef struct Steps:
    # Which of 64 cells are one more or one less than the cell before.
    uint64_t rises
    uint64_t falls

ctypedef struct BitRow:
    Steps* steps  # from the band's first word on
    Py_ssize_t edits  # in the cell before that
    # If the band holds all the words: the edits in column n, and the fewest there in any row so far.
    Py_ssize_t last
    Py_ssize_t least_last

ctypedef struct Kept:
    Py_ssize_t place  # among the items
    Py_ssize_t first  # word
    Py_ssize_t count
    BitRow row

ctypedef struct BitSweep:
    Work* work
    const Item* items
    Py_ssize_t n
    bint free_column  # a path may start anywhere in column 0
    bint free_row  # or in the first row
    Py_ssize_t most_edits
    Py_ssize_t first  # the band
    Py_ssize_t count
    uint64_t* mask  # by word; zero between steps
    Py_ssize_t* first_column  # by code: where b holds it next, as the band moves on; or past every word
    Py_ssize_t* next_column  # by column, likewise
    Kept* kept
    Py_ssize_t kept_count


cdef inline int rise_in(Steps steps, uint64_t cells) noexcept nogil:
    return eg_popcount(steps.rises & cells) - eg_popcount(steps.falls & cells)


cdef inline int rise_at(Steps steps, int bit) noexcept nogil:
    return <int>(steps.rises >> bit & 1) - <int>(steps.falls >> bit & 1)


cdef inline Py_ssize_t edits_at(BitRow row, Py_ssize_t cells) noexcept nogil:
    """So many cells into the band."""
    cdef Py_ssize_t word
    for word in range(divide_up(cells, WORD_BITS)):
        row.edits += rise_in(row.steps[word], low_bits(cells - WORD_BITS * word))
    return row.edits


cdef inline int step_bits(BitSweep* sweep, BitRow* row, code_t code) except -1 nogil:
    cdef uint64_t* mask = sweep.mask + sweep.first
    cdef Steps* steps = row.steps
    cdef size_t column = sweep.first_column[code]
    cdef size_t end = WORD_BITS * (sweep.first + sweep.count)
    cdef Carries carries = Carries(sweep.free_column, 0, 0)
    cdef WordColumn cells = WordColumn(0, 0, 0, 0, 0)
    cdef int last_bit = (sweep.n - 1) % WORD_BITS
    cdef Py_ssize_t word
    while column < <size_t>(WORD_BITS * sweep.first):
        sweep.first_column[code] = column = sweep.next_column[column]
    while column < end:
        sweep.mask[column // WORD_BITS] |= 1ULL << column % WORD_BITS
        column = sweep.next_column[column]
    row.last -= rise_at(steps[sweep.count - 1], last_bit)
    for word in range(sweep.count):
        cells = WordColumn(steps[word].rises, steps[word].falls, 0, 0, 0)
        carries = step_word(&cells, mask[word], carries, LEVENSHTEIN)
        steps[word], mask[word] = Steps(cells.rises, cells.falls), 0
    row.edits += not sweep.free_column
    row.last += ~cells.level >> last_bit & 1
    row.least_last = min(row.least_last, row.last)
    return spend(sweep.work, CELL_EFFORT * sweep.count)


cdef inline void join_bits(const BitSweep* sweep, BitRow* row, BitRow other) noexcept nogil:
    """The least of two cells is the other's plus any negative *lead*, which changes only where their steps differ."""
    cdef Py_ssize_t lead = row.edits - other.edits
    cdef Py_ssize_t word, rise, change
    cdef Steps own, theirs, least
    cdef uint64_t differs
    cdef int bit
    row[0] = BitRow(row.steps, min(row.edits, other.edits), min(row.last, other.last),
                    min(row.least_last, other.least_last))
    for word in range(sweep.count):
        own, theirs = row.steps[word], other.steps[word]
        differs = own.rises ^ theirs.rises | own.falls ^ theirs.falls
        least = Steps(own.rises & ~differs, own.falls & ~differs)
        while differs:
            bit = eg_lowest_bit(differs)
            change = rise_at(own, bit) - rise_at(theirs, bit)
            rise = rise_at(theirs, bit) + min(lead + change, 0) - min(lead, 0)
            least.rises |= <uint64_t>(rise > 0) << bit
            least.falls |= <uint64_t>(rise < 0) << bit
            lead += change
            differs &= differs - 1
        row.steps[word] = least


cdef inline int advance_bits(BitSweep* sweep, BitRow* row, Py_ssize_t at, Py_ssize_t stop) except -1 nogil:
    cdef const Item* items = sweep.items
    cdef Py_ssize_t size = sweep.count * sizeof(Steps)
    cdef BitRow entering, trial
    while at < stop:
        if items[at].kind == SYMBOL:
            step_bits(sweep, row, items[at].code)
            at += 1
            continue
        entering = row[0]
        entering.steps = <Steps*>memcpy(allocate(NULL, 2 * size), row.steps, size)
        try:
            advance_bits(sweep, row, at + 1, items[at].next_mark)
            at = items[at].next_mark
            while items[at].kind == OR:
                trial = entering
                trial.steps = <Steps*>memcpy(entering.steps + sweep.count, entering.steps, size)
                advance_bits(sweep, &trial, at + 1, items[at].next_mark)
                join_bits(sweep, row, trial)
                spend(sweep.work, CELL_EFFORT * sweep.count)
                at = items[at].next_mark
        finally:
            free(entering.steps)
        at += 1
    return 0


cdef inline bint is_past_reach(const BitSweep* sweep, const Item* item, Py_ssize_t words,
                               Py_ssize_t edits) noexcept nogil:
    """Whether the cell after so many words of the band, and all later ones, leave too many symbols of `a` to delete."""
    cdef Py_ssize_t deleted = item.fewest - (sweep.n - WORD_BITS * (sweep.first + words))
    return deleted >= 0 and edits + deleted > sweep.most_edits


cdef inline void move_band(BitSweep* sweep, BitRow* row, const Item* item, Py_ssize_t symbols) noexcept nogil:
    """Fit it to a stretch that starts with this item, and has at most so many symbols."""
    cdef Py_ssize_t words = divide_up(sweep.n, WORD_BITS) - sweep.first
    cdef Py_ssize_t edits = row.edits
    cdef Py_ssize_t needed = 0
    cdef Py_ssize_t word, inserted
    while needed < words and not is_past_reach(sweep, item, needed, edits):
        edits += rise_in(row.steps[needed], ~0ULL) if needed < sweep.count else WORD_BITS
        needed += 1
    # Edits never fall along a diagonal, so what is out of reach moves right by at most a column a symbol.
    needed = min(needed + symbols // WORD_BITS + 1, words)
    for word in range(sweep.count, needed):
        row.steps[word] = Steps(0 if sweep.free_row else ~0ULL, 0)
    sweep.count = needed
    while sweep.count > 1:
        inserted = max(sweep.n - WORD_BITS * (sweep.first + 1) - item.most, 0)
        if row.edits - eg_popcount(row.steps.falls) + inserted <= sweep.most_edits:
            break
        row.edits += rise_in(row.steps[0], ~0ULL)
        row.steps += 1
        sweep.first += 1
        sweep.count -= 1


cdef inline int keep_bits(BitSweep* sweep, BitRow row, Py_ssize_t place) except -1 nogil:
    cdef Py_ssize_t size = sweep.count * sizeof(Steps)
    row.steps = <Steps*>memcpy(allocate(NULL, size), row.steps, size)
    sweep.kept[sweep.kept_count] = Kept(place, sweep.first, sweep.count, row)
    sweep.kept_count += 1
    return 0


cdef inline int sweep_bits(BitSweep* sweep, Py_ssize_t size, const code_t* b, Py_ssize_t alphabet) except -1 nogil:
    """Keep the first row and those after the stretches of so many items. `free_kept` must follow, even on an error."""
    cdef Py_ssize_t words = divide_up(sweep.n, WORD_BITS)
    cdef const Settings* limits = &sweep.work.settings
    cdef Py_ssize_t stretch = max(1 if limits.eager else STRETCH_ITEMS,
                                  size * words // (limits.checkpoint_bytes // <Py_ssize_t>sizeof(Steps) + 1))
    cdef BitRow row = BitRow(<Steps*>reserve(sweep.work, STRIP, words * (sizeof(Steps) + sizeof(uint64_t))), 0,
                             0 if sweep.free_row else sweep.n, 0 if sweep.free_row else sweep.n)
    cdef Py_ssize_t at = 0
    cdef Py_ssize_t stop, column
    sweep.mask = <uint64_t*>memset(row.steps + words, 0, words * sizeof(uint64_t))
    sweep.kept = <Kept*>reserve(sweep.work, BATCH_SPARE, (divide_up(size, stretch) + 1) * sizeof(Kept))
    sweep.next_column = <Py_ssize_t*>reserve(sweep.work, BATCH_INDEX, (sweep.n + alphabet) * sizeof(Py_ssize_t))
    sweep.first_column = <Py_ssize_t*>memset(sweep.next_column + sweep.n, -1, alphabet * sizeof(Py_ssize_t))
    for column in reversed(range(sweep.n)):
        sweep.next_column[column], sweep.first_column[b[column]] = sweep.first_column[b[column]], column
    while at < size:
        stop = place_near(sweep.items, at, at + stretch, size + 1)
        move_band(sweep, &row, sweep.items + at, sweep.items[at].most - sweep.items[stop].most)
        if at == 0:
            keep_bits(sweep, row, at)
        advance_bits(sweep, &row, at, stop)
        keep_bits(sweep, row, stop)
        at = stop
    return 0


cdef inline void free_kept(BitSweep* sweep) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(sweep.kept_count):
        free(sweep.kept[at].row.steps)
