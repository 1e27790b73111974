# A text as the named measures read it: up to three *forms*, and a sketch.
#
#     plain       to be or not to be
#     sorted      be be not or to to
#     distinct    be not or to

from libc.stdint cimport UINT8_MAX, uint8_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy

from editgraph._kernels.base.arithmetic cimport HASH_FACTOR, WORD_BITS
from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.work cimport BATCH_SCRATCH, Work, reserve
from editgraph._kernels.measures.pattern cimport Span

cdef extern from "Python.h" nogil:
    bint Py_UNICODE_ISSPACE(code_t)

cdef enum:
    PLAIN_FORM
    SORTED_FORM
    DISTINCT_FORM
    FORMS

cdef enum:
    BINS = 32
    FEW_WORDS = 24  # are sorted by insertion
    HASHED_SYMBOLS = 12  # of a word

ctypedef struct Sketch:
    # What tells that two texts have little in common, without reading them.
    uint8_t counts[BINS]  # of its symbols by their low bits, up to 255; all zero in both texts, they tell nothing
    uint64_t words[2]  # each word sets a bit of each by its hash; two, so that fewer texts meet by chance

ctypedef struct Member:
    Span forms[FORMS]
    const Sketch* sketch


cdef inline void sketch_symbols(Sketch* sketch, Span text, bint has_words) noexcept:
    """With words, all white space counts as spaces, which it becomes in the other forms."""
    cdef Py_ssize_t at
    cdef size_t place
    if not has_words and text.length <= UINT8_MAX:
        for at in range(text.length):
            sketch.counts[text.codes[at] % BINS] += 1
        return
    for at in range(text.length):
        place = (c' ' if has_words and Py_UNICODE_ISSPACE(text.codes[at]) else text.codes[at]) % BINS
        sketch.counts[place] += sketch.counts[place] < UINT8_MAX


cdef inline int order_of_words(Span x, Span y) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(min(x.length, y.length)):
        if x.codes[at] != y.codes[at]:
            return 1 if x.codes[at] > y.codes[at] else -1
    return (x.length > y.length) - (x.length < y.length)


cdef inline int by_spelling(const void* x, const void* y) noexcept nogil:
    return order_of_words((<const Span*>x)[0], (<const Span*>y)[0])


cdef inline Py_ssize_t sort_words(Span text, Span* words) noexcept nogil:
    """As `sorted(text.split())` does. Return how many they are."""
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t at, place
    cdef Span word
    for at in range(text.length + 1):
        if at == text.length or Py_UNICODE_ISSPACE(text.codes[at]):
            if at > start:
                word, place = Span(text.codes + start, at - start), count
                while 0 < place <= FEW_WORDS and order_of_words(words[place - 1], word) > 0:
                    words[place] = words[place - 1]
                    place -= 1
                words[place] = word
                count += 1
            start = at + 1
    if count > FEW_WORDS:
        qsort(words, count, sizeof(Span), by_spelling)
    return count


cdef inline Span join_words(const Span* words, Py_ssize_t count, code_t* out, Sketch* distinct) noexcept nogil:
    """With a sketch, take each word once and note it there. One code after the result is overwritten."""
    cdef Py_ssize_t length = 0
    cdef Py_ssize_t which, at
    cdef uint64_t bits
    for which in range(count):
        if distinct != NULL and which and not order_of_words(words[which - 1], words[which]):
            continue
        memcpy(out + length, words[which].codes, words[which].length * sizeof(code_t))
        length += words[which].length + 1
        out[length - 1] = c' '
        if distinct != NULL:
            bits = words[which].length
            for at in range(min(words[which].length, HASHED_SYMBOLS)):
                bits = (bits + words[which].codes[at]) * HASH_FACTOR
            bits >>= WORD_BITS // 2  # the upper half is mixed best
            distinct.words[0] |= 1ULL << bits % WORD_BITS
            distinct.words[1] |= 1ULL << bits // WORD_BITS % WORD_BITS
    return Span(out, max(length - 1, 0))


cdef inline int add_forms(Work* work, Member* member, Sketch* sketch, int forms) except -1 nogil:
    """Write the later ones of so many forms end to end after the plain one. Each needs as much room, and one more."""
    cdef Span text = member.forms[<int>PLAIN_FORM]
    cdef Span* words = <Span*>reserve(work, BATCH_SCRATCH, (text.length // 2 + 1) * sizeof(Span))
    cdef Py_ssize_t count = sort_words(text, words)
    cdef int form
    for form in range(SORTED_FORM, forms):
        text = member.forms[form] = join_words(words, count, <code_t*>text.codes + text.length,
                                               sketch if form == DISTINCT_FORM else <Sketch*>NULL)
    return 0
