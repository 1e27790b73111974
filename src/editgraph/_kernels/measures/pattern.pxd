# A text as bit masks, against which other texts take a few operations a symbol. The *mask* of a symbol has a bit for
# each place where the pattern holds it, a word of 64 places at a time. A pattern of more than MASKED_WORDS has no
# masks, and goes to the planner.

from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, WORD_BITS, divide_up, eg_popcount, eg_unlikely
from editgraph._kernels.base.model cimport Model, code_t
from editgraph._kernels.base.numbering cimport ASCII
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport GLOBAL, NO_FLOOR, Pair, begin_pair
from editgraph._kernels.base.strings cimport equal_head, equal_tail
from editgraph._kernels.base.work cimport LONGEST_IN_PLACE, Work, spend
from editgraph._kernels.pair.solve cimport solve
from editgraph._kernels.pair.words cimport MASKS_A_WORD, mask_of, set_masks, step_indels

cdef enum:
    PLANES = 32  # values of the highest byte, even where the bits of several code points are merged
    MASKED_WORDS = 6

ctypedef struct Span:
    const code_t* codes
    Py_ssize_t length

ctypedef struct MaskTable:
    bint is_ascii  # then each character has its mask, and one more is zero for all other symbols
    uint64_t masks[MASKS_A_WORD]  # else they are as in words.pxd

ctypedef struct Pattern:
    Span text
    Work* work
    const Model* indels
    MaskTable words[MASKED_WORDS]


cdef inline code_t bits_in(Span text) noexcept nogil:
    """Those that are set in any of its codes."""
    cdef code_t bits = 0
    cdef Py_ssize_t at
    for at in range(text.length):
        bits |= text.codes[at]
    return bits


cdef inline uint64_t places_of_symbol(const MaskTable* table, code_t code) noexcept nogil:
    return table.masks[min(code, <code_t>ASCII)] if table.is_ascii else mask_of(table.masks, code)


cdef inline const Pattern* set_pattern(Pattern* pattern, Span text) noexcept nogil:
    cdef bint is_ascii = bits_in(text) < <code_t>ASCII
    cdef MaskTable* table
    cdef const code_t* codes
    cdef Py_ssize_t word, count, at
    pattern.text = text
    for word in range(max(divide_up(text.length, WORD_BITS), 1) if text.length <= MASKED_WORDS * WORD_BITS else 0):
        table, codes = pattern.words + word, text.codes + word * WORD_BITS
        count = min(text.length - word * WORD_BITS, WORD_BITS)
        table.is_ascii = is_ascii
        memset(table.masks, 0, (ASCII + 1 if is_ascii else 2 * BYTE_VALUES + PLANES) * sizeof(uint64_t))
        for at in range(count if is_ascii else 0):
            table.masks[codes[at]] |= 1ULL << at
        set_masks(table.masks, codes, 0 if is_ascii else count)
    return pattern


cdef inline Py_ssize_t planned_common_length(const Pattern* pattern, Span text) except -1 nogil:
    cdef Result result
    cdef Pair pair
    begin_pair(&pair, pattern.indels, GLOBAL, NO_FLOOR)
    pair.a, pair.m = pattern.text.codes, pattern.text.length
    pair.b, pair.n = text.codes, text.length
    pair.alphabet = (bits_in(pattern.text) | bits_in(text)) + 1
    solve(pattern.work, &pair, &result, False)
    return (pair.m + pair.n + result.score) // 2


cdef inline Py_ssize_t long_common_length(const Pattern* pattern, Span text) except -1 nogil:
    """Two words at a time, which leave their carries for the next two. A last odd word has one beside it in vain."""
    cdef uint8_t[LONGEST_IN_PLACE] carries
    cdef Py_ssize_t words = divide_up(pattern.text.length, WORD_BITS)
    cdef Py_ssize_t common = 0
    cdef const MaskTable* table
    cdef const MaskTable* next_table
    cdef uint64_t upper, lower
    cdef Py_ssize_t word, at
    if words > MASKED_WORDS or text.length > LONGEST_IN_PLACE:
        return planned_common_length(pattern, text)
    memset(carries, 0, text.length)
    for word in range(0, words, 2):
        table = pattern.words + word
        next_table = table + (word + 1 < words)
        upper = lower = ~0ULL
        for at in range(text.length):
            carries[at] = step_indels(&lower, places_of_symbol(next_table, text.codes[at]), step_indels(
                &upper, places_of_symbol(table, text.codes[at]), carries[at]))
        common += eg_popcount(~upper) + (eg_popcount(~lower) if word + 1 < words else 0)
    spend(pattern.work, words * text.length)
    return common


cdef inline Py_ssize_t common_length(const Pattern* pattern, Span text) except -1 nogil:
    """That of the longest common subsequence, which has a zero bit for each of its symbols."""
    cdef uint64_t unmatched = ~0ULL
    cdef Py_ssize_t at
    if eg_unlikely(pattern.text.length > WORD_BITS):
        return long_common_length(pattern, text)
    for at in range(text.length):
        step_indels(&unmatched, places_of_symbol(pattern.words, text.codes[at]), 0)
    if eg_unlikely(text.length > LONGEST_IN_PLACE):
        spend(pattern.work, text.length)
    return eg_popcount(~unmatched)


cdef inline Py_ssize_t common_head_of(Span a, Span b) noexcept nogil:
    return equal_head(<const uint8_t*>a.codes, <const uint8_t*>b.codes,
                      min(a.length, b.length) * sizeof(code_t)) // sizeof(code_t)


cdef inline Py_ssize_t common_length_once(Pattern* spare, Span a, Span b) except -1 nogil:
    """Where no pattern would serve a second text, only what lies between the equal ends is made one."""
    cdef Py_ssize_t head = common_head_of(a, b)
    cdef Py_ssize_t same = head + equal_tail(<const uint8_t*>(a.codes + a.length), <const uint8_t*>(b.codes + b.length),
                                             (min(a.length, b.length) - head) * sizeof(code_t)) // sizeof(code_t)
    if same == min(a.length, b.length):
        return same
    return same + common_length(set_pattern(spare, Span(a.codes + head, a.length - same)),
                                Span(b.codes + head, b.length - same))
