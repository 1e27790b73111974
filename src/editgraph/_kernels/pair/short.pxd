# Global distances of short sequences, where setting up a vector kernel would cost more than the work.

from libc.stdint cimport int64_t, uint8_t, uint64_t

from editgraph._kernels.base.arithmetic cimport WORD_BITS, eg_popcount
from editgraph._kernels.base.model cimport INDEL, OSA, Model, class_of, code_t, scores_against, symbol_t

cdef enum:
    MASK_COUNT = 768

cdef extern from "compiler.h" nogil:
    # Unsigned, of 128 bits where the compiler has them. Cython is told another type to keep the two apart.
    ctypedef long long eg_wide_word
    enum: WIDE_BITS "EG_WIDE_BITS"

ctypedef fused word_t:
    uint64_t
    eg_wide_word


cdef inline word_t mask_of(const word_t* masks, symbol_t symbol) noexcept nogil:
    if symbol_t is uint8_t:
        return masks[symbol]
    else:
        return masks[symbol & 255] & masks[256 + (symbol >> 8 & 255)] & masks[512 + (symbol >> 16 & 255)]


cdef inline void set_mask(word_t* masks, symbol_t symbol, word_t keep, word_t bit) noexcept nogil:
    cdef int part
    cdef word_t* mask
    for part in range(1 if symbol_t is uint8_t else 3):
        mask = masks + 256 * part + (symbol >> 8 * part & 255)
        mask[0] = mask[0] & keep | bit


cdef inline int count_bits(word_t bits) noexcept nogil:
    return eg_popcount(<uint64_t>bits) + eg_popcount(<uint64_t>(bits >> 32 >> 32))


cdef inline Py_ssize_t edits_in_word(const symbol_t* a, Py_ssize_t m, const symbol_t* b, Py_ssize_t n, int edits,
                                     word_t* masks) noexcept nogil:
    cdef word_t none = 0
    cdef word_t every = ~none
    cdef word_t rises = every
    cdef word_t falls = 0
    cdef word_t level = 0
    cdef word_t earlier = 0
    cdef word_t bit = 1
    cdef word_t equal, not_up, down
    cdef Py_ssize_t at
    for at in range(m):
        set_mask[word_t, symbol_t](masks, a[at], every, bit)
        bit += bit
    if edits == INDEL:
        for at in range(n):
            equal = rises & mask_of[word_t, symbol_t](masks, b[at])
            rises = (rises + equal) | (rises - equal)
        falls = ~rises
    else:
        for at in range(n):
            equal = mask_of[word_t, symbol_t](masks, b[at])
            level = (~level & equal) << 1 & earlier if edits == OSA else none
            level |= (((equal & rises) + rises) ^ rises) | equal | falls
            not_up = ((level | rises) & ~falls) << 1
            down = (level & rises) << 1
            rises = (not_up & ~level) | down
            falls = level & ~not_up
            earlier = equal
    for at in range(m):
        set_mask[word_t, symbol_t](masks, a[at], none, none)
    bit -= 1
    return n + count_bits[word_t](rises & bit) - count_bits[word_t](falls & bit)


cdef inline Py_ssize_t word_edits(const symbol_t* a, Py_ssize_t m, const symbol_t* b, Py_ssize_t n, int edits,
                                  eg_wide_word* masks) noexcept nogil:
    """Count unit edits by the recurrences of edits.pxi, if either length is at most WIDE_BITS; else return -1.

    Symbols are below 2 ** 24. `masks` holds MASK_COUNT words, which are zero before and after.
    """
    cdef Py_ssize_t bits = WORD_BITS if min(m, n) <= WORD_BITS else WIDE_BITS
    # The longer one that fits goes in the word, since its symbols cost less there.
    if m > bits or m < n <= bits:
        a, b, m, n = b, a, n, m
    if m <= WORD_BITS:
        return edits_in_word[symbol_t, uint64_t](a, m, b, n, edits, <uint64_t*>masks)
    return edits_in_word[symbol_t, eg_wide_word](a, m, b, n, edits, masks) if m <= WIDE_BITS else -1


cdef inline bint pairs_best_with_itself(const Model* model, code_t x) noexcept nogil:
    """Whether no other partner gains this symbol more, so that at a global end it may be paired unseen."""
    x = class_of(model, x)
    return model.equal[x] + model.deletion[x] + model.insertion[x] >= max(model.best_gain_a[x], model.best_gain_b[x])


cdef inline int64_t linear_score(const Model* model, const code_t* a, Py_ssize_t m, const code_t* b,
                                 Py_ssize_t n) noexcept nogil:
    """The global score under whole numbers and linear gaps, for m <= WORD_BITS."""
    cdef int64_t[WORD_BITS] lifted, deletions
    cdef code_t[WORD_BITS] classes
    cdef const int64_t* scores
    cdef int64_t lift = 0
    cdef int64_t diagonal, above, paired, insertion, match
    cdef Py_ssize_t i, j
    cdef code_t y
    while m and n and a[m - 1] == b[n - 1] and pairs_best_with_itself(model, a[m - 1]):
        m, n, lift = m - 1, n - 1, lift - model.equal[class_of(model, a[m - 1])]
    while m and n and a[0] == b[0] and pairs_best_with_itself(model, a[0]):
        a, b, m, n, lift = a + 1, b + 1, m - 1, n - 1, lift - model.equal[class_of(model, a[0])]
    for i in range(m):
        classes[i] = class_of(model, a[i])
        deletions[i], lifted[i] = model.deletion[classes[i]], 0
        lift += deletions[i]
    above = 0
    for j in range(n):
        y = class_of(model, b[j])
        scores = scores_against(model, y)
        insertion = model.insertion[y]
        match = model.equal[y]
        y = b[j]
        lift += insertion
        diagonal = above = 0
        for i in range(m):
            paired = scores[classes[i]]
            paired = diagonal + deletions[i] + insertion + (match if a[i] == y else paired)
            diagonal = lifted[i]
            lifted[i] = above = max(max(paired, diagonal), above)
    return above - lift
