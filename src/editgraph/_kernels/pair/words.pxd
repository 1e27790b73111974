# Unit edits of a short sequence, for which setting up vectors would take longer than the work. One or two machine words
# hold a whole column, a bit a row (Myers 1999; Hyyrö 2003 for swaps and 2004 for indels):
#
#     D[i][j] = min(D[i-1][j-1] + (a[i] != b[j]), D[i-1][j] + 1, D[i][j-1] + 1)
#
# A row *rises* or *falls* if its cell is one more or less than the cell above, goes *up* or *down* likewise against the
# cell on its left, and is *level* if it equals the cell on its diagonal. A symbol's *mask* has the rows that hold it.
# vector/edits.pxi explains the step from one column to the next.

from libc.stdint cimport int64_t, uint8_t, uint64_t

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, WORD_BITS, eg_popcount, low_bits
from editgraph._kernels.base.model cimport INDEL, LEVENSHTEIN, OSA, Model, code_t, score_of_edits, symbol_t
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, Pair
from editgraph._kernels.base.strings cimport equal_head, equal_tail
from editgraph._kernels.base.work cimport SLOTS, Work, reserve
from editgraph._kernels.pair.few_edits cimport NOT_COUNTED
from editgraph._kernels.vector.one_pair.tile cimport DELETE_BITS, PAIR_BITS, SWAP_BITS

cdef enum:
    MASK_TABLES = 3  # a wide symbol has a mask for each of its bytes, and stands where all agree
    MASKS_A_WORD = MASK_TABLES * BYTE_VALUES
    MASK_COUNT = 2 * MASKS_A_WORD
    WIDE_BITS = 2 * WORD_BITS
    TOP_BIT = WORD_BITS - 1
    MOST_MASKED_CODES = 1 << 8 * MASK_TABLES
    STORED_WORDS = SWAP_BITS + 1  # for each column of a path

# Types that only select the kind of edits when the code is compiled, as in vector/edits.pxi. Given only a constant, the
# compiler keeps one loop for all kinds.
ctypedef struct Levenshtein:
    char unused
ctypedef struct Indel:
    char unused
ctypedef struct Osa:
    char unused

ctypedef fused edits_t:
    Levenshtein
    Indel
    Osa

ctypedef struct WordColumn:
    # 64 rows of a column.
    uint64_t rises
    uint64_t falls
    uint64_t level
    uint64_t equal  # its symbol's matches
    uint64_t swapped

ctypedef struct Carries:
    # From the row above a word, each 0 or 1.
    uint64_t not_up
    uint64_t down
    uint64_t swaps


cdef inline uint64_t* word_masks(Work* work) except NULL nogil:
    return <uint64_t*>reserve(work, SLOTS, MASK_COUNT * sizeof(uint64_t))


cdef inline uint64_t mask_of(const uint64_t* masks, symbol_t symbol) noexcept nogil:
    if symbol_t is uint8_t:
        return masks[symbol]
    else:
        return (masks[<uint8_t>symbol] & masks[BYTE_VALUES + <uint8_t>(symbol >> 8)]
                & masks[2 * BYTE_VALUES + <uint8_t>(symbol >> 16)])


cdef inline void set_masks(uint64_t* masks, const symbol_t* symbols, Py_ssize_t count) noexcept nogil:
    cdef uint64_t bit = 1
    cdef Py_ssize_t at
    cdef symbol_t symbol
    cdef int part
    for at in range(count):
        symbol = symbols[at]
        for part in range(1 if symbol_t is uint8_t else MASK_TABLES):
            masks[BYTE_VALUES * part + <uint8_t>(symbol >> 8 * part)] |= bit
        bit += bit


cdef inline void clear_masks(uint64_t* masks, const symbol_t* symbols, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t at
    cdef symbol_t symbol
    cdef int part
    for at in range(count):
        symbol = symbols[at]
        for part in range(1 if symbol_t is uint8_t else MASK_TABLES):
            masks[BYTE_VALUES * part + <uint8_t>(symbol >> 8 * part)] = 0


cdef inline uint64_t step_indels(uint64_t* rises, uint64_t equal, uint64_t carry) noexcept nogil:
    """Under indels a sum moves each fall to the next match that can take it. Return its carry for the word below."""
    cdef uint64_t before = rises[0]
    cdef uint64_t total = before + (before & equal)
    rises[0] = (total + carry) | (before - (before & equal))
    return (total < before) + (total + carry < total)


cdef inline Carries step_word(WordColumn* column, uint64_t equal, Carries above, int edits) noexcept nogil:
    """Move on by one column, and return the carries for the word below."""
    cdef uint64_t rises = column.rises
    cdef uint64_t total = (equal & rises) + rises + above.down
    if edits == INDEL:
        column.level = total ^ rises ^ (equal & rises)
        column.equal = equal
        return Carries(0, step_indels(&column.rises, equal, above.down), 0)
    cdef uint64_t swaps = ~column.level & equal if edits == OSA else 0
    column.swapped = (2 * swaps + above.swaps) & column.equal
    column.level = (total ^ rises) | (equal | column.falls | column.swapped)
    column.equal = equal
    cdef uint64_t not_up = (column.level | rises) & ~column.falls
    cdef uint64_t down = column.level & rises
    column.rises = ((2 * not_up + above.not_up) & ~column.level) | (2 * down + above.down)
    column.falls = column.level & ~(2 * not_up + above.not_up)
    return Carries(not_up >> TOP_BIT, down >> TOP_BIT, swaps >> TOP_BIT)


cdef inline int net_rise(const WordColumn* column, Py_ssize_t rows, int edits) noexcept nogil:
    """By how much the last of these rows exceeds the one above the word. Under indels no row is level."""
    cdef int rises = eg_popcount(column.rises & low_bits(rows))
    return rises - (rows - rises if edits == INDEL else eg_popcount(column.falls & low_bits(rows)))


cdef inline void note_steps(const WordColumn* column, int edits, bint mismatch_ties, uint64_t* out,
                            int words) noexcept nogil:
    """Store where each step is optimal. Under indels a mismatch is one only if it is as good as its two gaps."""
    cdef uint64_t may_mismatch = ~0ULL if edits != INDEL else column.rises if mismatch_ties else 0
    out[words * PAIR_BITS] = ~column.level & may_mismatch | column.equal
    out[words * DELETE_BITS] = column.rises
    out[words * SWAP_BITS] = column.swapped


cdef inline Py_ssize_t edits_in_word(const symbol_t* a, Py_ssize_t m, const symbol_t* b, Py_ssize_t n, edits_t* _,
                                     uint64_t* masks, bint free_start, uint64_t* stored,
                                     bint mismatch_ties) noexcept nogil:
    """The edits of all of b with all of a, or with `free_start` its best suffix. The bits are a's symbols.

    `stored`, unless NULL, takes each column's optimal steps. Indels allow no free start.
    """
    cdef int edits = INDEL if edits_t is Indel else OSA if edits_t is Osa else LEVENSHTEIN
    cdef WordColumn column = WordColumn(0 if free_start else ~0ULL, 0, 0, 0, 0)
    cdef Py_ssize_t at
    set_masks(masks, a, m)
    for at in range(n):
        step_word(&column, mask_of(masks, b[at]), Carries(0, 0, 0), edits)
        if stored != NULL:
            note_steps(&column, edits, mismatch_ties, stored + STORED_WORDS * at, 1)
    clear_masks(masks, a, m)
    return n + net_rise(&column, m, edits)


cdef inline Py_ssize_t edits_in_two_words(const symbol_t* a, Py_ssize_t m, const symbol_t* b, Py_ssize_t n,
                                          edits_t* _, uint64_t* masks, bint free_start, uint64_t* stored,
                                          bint mismatch_ties) noexcept nogil:
    """The same. As in a tile of bits, the steps of the lower word are stored a column later."""
    cdef int edits = INDEL if edits_t is Indel else OSA if edits_t is Osa else LEVENSHTEIN
    cdef WordColumn upper = WordColumn(0 if free_start else ~0ULL, 0, 0, 0, 0)
    cdef WordColumn lower = upper
    cdef uint64_t* lower_masks = masks + MASKS_A_WORD
    cdef Py_ssize_t at
    set_masks(masks, a, WORD_BITS)
    set_masks(lower_masks, a + WORD_BITS, m - WORD_BITS)
    for at in range(n):
        step_word(&lower, mask_of(lower_masks, b[at]),
                  step_word(&upper, mask_of(masks, b[at]), Carries(0, 0, 0), edits), edits)
        if stored != NULL:
            note_steps(&upper, edits, mismatch_ties, stored + 2 * STORED_WORDS * at, 2)
            note_steps(&lower, edits, mismatch_ties, stored + 2 * STORED_WORDS * (at + 1) + 1, 2)
    clear_masks(masks, a, WORD_BITS)
    clear_masks(lower_masks, a + WORD_BITS, m - WORD_BITS)
    return n + net_rise(&upper, WORD_BITS, edits) + net_rise(&lower, m - WORD_BITS, edits)


cdef inline int64_t score_in_text(const Pair* pair, uint64_t* masks) noexcept nogil:
    """The best score of b from its start, under unit edits with substitutions. The bits are b's symbols.

    It also fills the pair's `last_column` and `last_row`.
    """
    cdef Model model = pair.model[0]
    cdef WordColumn column = WordColumn(~0ULL, 0, 0, 0, 0)
    cdef Carries above = Carries((pair.mode & A_START) != 0, 0, 0)
    cdef const code_t* a = pair.a
    cdef int64_t* last_column = pair.last_column
    cdef Py_ssize_t m = pair.m
    cdef Py_ssize_t n = pair.n
    cdef uint64_t last_bit = 1ULL << (n - 1)
    cdef Py_ssize_t count = n
    cdef int64_t score = score_of_edits(&model, 0, n, n)
    cdef int64_t best = score
    cdef Py_ssize_t at
    cdef WordColumn before
    set_masks(masks, pair.b, n)
    if last_column != NULL:
        last_column[0] = score
    for at in range(m):
        before = column
        step_word(&column, mask_of(masks, a[at]), above, model.edits)
        # The last cell is its diagonal neighbour or one more, and that differs from the cell below it as noted.
        count += ((~column.level & last_bit) != 0) - ((before.rises & last_bit) != 0) + ((before.falls & last_bit) != 0)
        score = score_of_edits(&model, at + 1, n, count)
        best = max(best, score)
        if last_column != NULL:
            last_column[at + 1] = score
    clear_masks(masks, pair.b, n)
    if not pair.mode & A_END:
        best = score
    if pair.mode & B_END:
        count -= net_rise(&column, n, model.edits)  # back to none of b, and then through the bits again
        for at in range(n + 1):
            score = score_of_edits(&model, m, at, count)
            best = max(best, score)
            if pair.last_row != NULL:
                pair.last_row[at] = score
            count += <int>(column.rises & 1) - <int>(column.falls & 1)
            column.rises >>= 1
            column.falls >>= 1
    return best


cdef inline Py_ssize_t word_edits(const symbol_t* a, Py_ssize_t m, const symbol_t* b, Py_ssize_t n, edits_t* edits,
                                  uint64_t* masks) noexcept nogil:
    """Count global unit edits, if either length is at most WIDE_BITS; else return NOT_COUNTED.

    Symbols are below MOST_MASKED_CODES. `masks` holds MASK_COUNT words, which are zero before and after.
    """
    cdef Py_ssize_t bits = WORD_BITS if min(m, n) <= WORD_BITS else WIDE_BITS
    # The longer one that fits goes in the word, since its symbols cost less there.
    if m > bits or m < n <= bits:
        a, b = b, a
        m, n = n, m
    if m <= WORD_BITS:
        return edits_in_word(a, m, b, n, edits, masks, False, NULL, False)
    return edits_in_two_words(a, m, b, n, edits, masks, False, NULL, False) if m <= WIDE_BITS else NOT_COUNTED


cdef inline Py_ssize_t edits_by_kind(const symbol_t* a, Py_ssize_t m, const symbol_t* b, Py_ssize_t n, int edits,
                                     uint64_t* masks) noexcept nogil:
    if edits == LEVENSHTEIN:
        return word_edits(a, m, b, n, <Levenshtein*>NULL, masks)
    if edits == INDEL:
        return word_edits(a, m, b, n, <Indel*>NULL, masks)
    return word_edits(a, m, b, n, <Osa*>NULL, masks)


cdef inline Py_ssize_t byte_edits(const uint8_t* a, Py_ssize_t m, const uint8_t* b, Py_ssize_t n, int edits,
                                  uint64_t* masks) noexcept nogil:
    """The same for bytes, of which only the part between their equal ends need fit."""
    cdef Py_ssize_t same
    if m | n >= WORD_BITS // 2:
        same = equal_head(a, b, min(m, n))
        a += same
        b += same
        m -= same
        n -= same
        same = equal_tail(a + m, b + n, min(m, n))
        m -= same
        n -= same
    return edits_by_kind(a, m, b, n, edits, masks)
