# RapidFuzz's ratios. Each is twice a longest common subsequence over the two lengths, for some forms (forms.pxd) of two
# texts.
#
# A value is one rounded quotient of whole numbers, so that it passes a bound that is typed as the same decimal.
# Every function here may return any lower value in place of one below `least`.

from libc.stdlib cimport abs
from libc.string cimport memcpy

from editgraph._kernels.base.arithmetic cimport WORD_BITS
from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.work cimport BATCH_SCRATCH, Work, reserve, spend
from editgraph._kernels.measures.forms cimport (
    BINS, DISTINCT_FORM, FORMS, PLAIN_FORM, SORTED_FORM, Member, order_of_words,
)
from editgraph._kernels.measures.pattern cimport Pattern, Span, common_length, common_length_once, set_pattern
from editgraph._kernels.measures.windows cimport Window, comb_windows, count_windows

cdef enum:  # wratio's scales, in thousandths
    FULL_SCALE = 1000
    WORD_SCALE = 950
    PART_SCALE = 900
    SMALL_PART_SCALE = 600
    LENGTHS_A_SMALL_PART = 8

cdef extern from * nogil:
    const double ROUNDED_DOWN "(1 - 1e-12)"

ctypedef struct Query:
    Member entry
    Pattern patterns[FORMS + 1]  # of its forms, and a spare one
    int ready  # a bit for each form whose pattern is set
    bint is_alone  # it meets only one text


cdef inline const Pattern* pattern_of(Query* query, int form) noexcept nogil:
    if not query.ready >> form & 1:
        query.ready |= 1 << form
        set_pattern(query.patterns + form, query.entry.forms[form])
    return query.patterns + form


cdef inline double full_value(int scale) noexcept nogil:
    return <double>scale / FULL_SCALE


cdef inline double quotient(Py_ssize_t common, Py_ssize_t total, int scale) noexcept nogil:
    return 2.0 * common * scale / (<double>total * FULL_SCALE) if total else full_value(scale)


cdef inline double bar_for(double least, int scale) noexcept nogil:
    """The common length for each symbol of both texts, below which a value is below `least`."""
    return least * (FULL_SCALE // 2) / scale * ROUNDED_DOWN


cdef inline Py_ssize_t most_common(const Member* a, const Member* b) noexcept nogil:
    """No forms of two texts have more symbols in common."""
    cdef int unshared = 0
    cdef int at
    for at in range(BINS):
        unshared += abs(<int>a.sketch.counts[at] - <int>b.sketch.counts[at])
    return (a.forms[0].length + b.forms[0].length - unshared) // 2


cdef inline double form_ratio(Query* query, const Member* other, int form, int scale, double least) except -1 nogil:
    cdef Py_ssize_t m = query.entry.forms[form].length
    cdef Py_ssize_t n = other.forms[form].length
    if least and min(m, n, most_common(&query.entry, other)) < bar_for(least, scale) * (m + n):
        return 0
    if query.is_alone:
        return quotient(common_length_once(query.patterns + FORMS, query.entry.forms[form], other.forms[form]), m + n,
                        scale)
    return quotient(common_length(pattern_of(query, form), other.forms[form]), m + n, scale)


cdef inline double window_ratio(const Pattern* pattern, Span text, int scale) except -1 nogil:
    cdef Window best
    count_windows(pattern, text, &best)
    return quotient(best.common, best.total, scale)


cdef inline double partial_ratio(Query* query, const Member* other, int form, int scale, double least) except -1 nogil:
    """The best ratio of the shorter text with a window of the longer. Of equal lengths, each slides."""
    cdef Span own = query.entry.forms[form]
    cdef Span text = other.forms[form]
    cdef Py_ssize_t shorter = min(own.length, text.length)
    cdef Py_ssize_t most = min(shorter, most_common(&query.entry, other))
    cdef double best = 0
    cdef Window window
    if shorter == 0:
        return quotient(0, own.length + text.length, scale)
    if most < bar_for(least, scale) * (shorter + most):
        return 0
    if least:
        most = common_length(pattern_of(query, form), text)
    if most < bar_for(least, scale) * (shorter + most):
        return 0
    if shorter > WORD_BITS:
        comb_windows(query.patterns[0].work, own if own.length == shorter else text,
                     text if own.length == shorter else own, &window)
        return quotient(window.common, window.total, scale)
    if own.length == shorter:
        best = window_ratio(pattern_of(query, form), text, scale)
    if text.length == shorter and best < full_value(scale):
        best = max(best, window_ratio(set_pattern(query.patterns + FORMS, text), own, scale))
    return best


cdef inline bint may_share_a_word(const Member* a, const Member* b) noexcept nogil:
    return (a.sketch.words[0] & b.sketch.words[0] != 0) & (a.sketch.words[1] & b.sketch.words[1] != 0)


cdef inline Span first_word(Span words) noexcept nogil:
    cdef Py_ssize_t length = 0
    while length < words.length and words.codes[length] != c' ':
        length += 1
    return Span(words.codes, length)


cdef inline Py_ssize_t part_words(Work* work, Span a, Span b, Span* own) except -1 nogil:
    """Write the words that only one of two distinct forms has to `own`. Return the length of the rest, a space each."""
    cdef code_t* room = <code_t*>reserve(work, BATCH_SCRATCH, (a.length + b.length + 2) * sizeof(code_t))
    cdef Span[2] rest = [a, b]
    cdef Span[2] words = [first_word(a), first_word(b)]
    cdef Py_ssize_t shared = 0
    cdef int order, side
    own[0], own[1] = Span(room, -1), Span(room + a.length + 1, -1)  # without the space after the last word
    while words[0].length or words[1].length:
        order = -1 if not words[1].length else 1 if not words[0].length else order_of_words(words[0], words[1])
        shared += 0 if order else words[0].length + 1
        for side in range(order > 0, 1 + (order >= 0)):  # that whose word comes first, or both
            if order:
                memcpy(<code_t*>own[side].codes + own[side].length + 1, words[side].codes,
                       words[side].length * sizeof(code_t))
                own[side].length += words[side].length + 1
                (<code_t*>own[side].codes)[own[side].length] = c' '
            rest[side].codes += min(words[side].length + 1, rest[side].length)
            rest[side].length -= min(words[side].length + 1, rest[side].length)
            words[side] = first_word(rest[side])
    spend(work, a.length + b.length)
    return shared


cdef inline Py_ssize_t shared_words(Query* query, const Member* other, Span* own) except -1 nogil:
    if not may_share_a_word(&query.entry, other):
        return 0
    return part_words(query.patterns[0].work, query.entry.forms[<int>DISTINCT_FORM], other.forms[<int>DISTINCT_FORM],
                      own)


cdef inline double token_set_ratio(Query* query, const Member* other, int scale, double least) except -1 nogil:
    """The best ratio among three texts: the shared words, and those followed by the other words of either side."""
    cdef Py_ssize_t m = query.entry.forms[<int>DISTINCT_FORM].length
    cdef Py_ssize_t n = other.forms[<int>DISTINCT_FORM].length
    cdef Span[2] own
    cdef Py_ssize_t shared = shared_words(query, other, own)
    if not shared:
        return form_ratio(query, other, DISTINCT_FORM, scale, least) if m and n else 0
    cdef double best = quotient(shared - 1, shared - 1 + min(m, n), scale)
    if min(m, n, most_common(&query.entry, other)) < bar_for(max(least, best), scale) * (m + n) or min(m, n) < shared:
        return best
    return max(best, quotient(shared + common_length_once(query.patterns + FORMS, own[0], own[1]), m + n, scale))


cdef inline bint settles_wratio(double plain_ratio) noexcept nogil:
    return plain_ratio >= full_value(WORD_SCALE)


cdef inline double wratio(Query* query, const Member* other, double best, double least) except -1 nogil:
    """The best of the plain ratio, given as `best`, and scaled ones: of words or, if lengths differ by half, parts."""
    cdef Py_ssize_t shorter = min(query.entry.forms[0].length, other.forms[0].length)
    cdef Py_ssize_t longer = max(query.entry.forms[0].length, other.forms[0].length)
    cdef int scale = PART_SCALE if longer <= LENGTHS_A_SMALL_PART * shorter else SMALL_PART_SCALE
    cdef Span[2] own
    if shorter == 0 or settles_wratio(best):
        return best if shorter else 0
    if 2 * longer < 3 * shorter:
        best = max(best, form_ratio(query, other, SORTED_FORM, WORD_SCALE, max(least, best)))
        return max(best, token_set_ratio(query, other, WORD_SCALE, max(least, best)))
    best = max(best, partial_ratio(query, other, PLAIN_FORM, scale, max(least, best)))
    scale = scale * WORD_SCALE // FULL_SCALE
    if full_value(scale) < max(least, best):
        return best
    if shared_words(query, other, own):
        return full_value(scale)
    best = max(best, partial_ratio(query, other, SORTED_FORM, scale, max(least, best)))
    if repeats_a_word(&query.entry) or repeats_a_word(other):
        best = max(best, partial_ratio(query, other, DISTINCT_FORM, scale, max(least, best)))
    return best


cdef inline bint repeats_a_word(const Member* entry) noexcept nogil:
    return entry.forms[<int>DISTINCT_FORM].length < entry.forms[<int>SORTED_FORM].length
