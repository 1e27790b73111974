# Jaro's similarity, and Winkler's, which favours a common start.
#
# Each symbol of one text *matches* the first equal symbol of the other that is within its *reach* and not yet taken.
# The matches that differ when both texts' are read in order are *displaced*, and two of those count as one swap:
#
#     jaro = (matches / m + matches / n + (matches - swaps) / matches) / 3
#
# The floats are added in RapidFuzz's order, so that even the last bit, and so Winkler's threshold, falls as it does
# there.

from libc.stdint cimport uint64_t

from editgraph._kernels.base.arithmetic cimport WORD_BITS, low_bits
from editgraph._kernels.base.work cimport CELL_EFFORT, GRID, LONGEST_IN_PLACE, STRIP, Work, reserve, spend
from editgraph._kernels.measures.keys cimport (
    NO_KEY, KeyEntry, Keys, bits_for_keys, empty_keys, entry_of_key, number_key,
)
from editgraph._kernels.measures.pattern cimport Pattern, Span, common_head_of, places_of_symbol
from editgraph._kernels.vector.many_pairs.jaro cimport LONGEST_START, JaroCounts, jaro_reach, jaro_window

cdef enum:
    TAKEN = -1
    CODE_POINTS = 0x110000

cdef extern from * nogil:
    const double WINKLER_FROM "0.7"
    const double WINKLER_WEIGHT "0.1"  # of each symbol of the common start


cdef inline double jaro_value(Py_ssize_t m, Py_ssize_t n, JaroCounts counts, bint winkler) noexcept nogil:
    cdef double matches = counts.matches
    if not matches:
        return m + n == 0
    cdef double value = (matches / m + matches / n + (matches - counts.displaced // 2) / matches) / 3
    return value + counts.start * WINKLER_WEIGHT * (1 - value) if winkler and value > WINKLER_FROM else value


cdef inline JaroCounts match_in_word(const Pattern* pattern, Span text, Py_ssize_t head) noexcept nogil:
    """Each symbol of a common `head` matches its own place, so they are skipped."""
    cdef Py_ssize_t reach = jaro_reach(pattern.text.length, text.length)
    cdef uint64_t[WORD_BITS + 1] masks  # of the text's symbols that match
    cdef uint64_t untaken = ~low_bits(head)
    cdef uint64_t window = jaro_window(head, reach)
    cdef Py_ssize_t matches = 0
    cdef Py_ssize_t displaced = 0
    cdef uint64_t mask, available
    cdef Py_ssize_t at
    for at in range(head, min(text.length, pattern.text.length + reach)):
        masks[matches] = mask = places_of_symbol(pattern.words, text.codes[at])
        available = mask & window & untaken
        untaken ^= available & -available
        matches += available != 0
        window = 2 * window + (at < reach)
    cdef uint64_t taken = ~untaken & ~low_bits(head)
    for at in range(matches):
        displaced += not masks[at] & taken & -taken
        taken &= taken - 1
    return JaroCounts(head + matches, displaced, 0)


cdef inline int match_long(Work* work, Span a, Span b, JaroCounts* counts) except -1 nogil:
    """Each symbol has a list of its places in a, of which the first that is still within reach is taken."""
    cdef Py_ssize_t reach = jaro_reach(a.length, b.length)
    cdef int bits = bits_for_keys(min(a.length, CODE_POINTS))
    cdef Keys symbols = empty_keys(reserve(work, GRID, sizeof(KeyEntry) << bits), bits)
    cdef int* following = <int*>reserve(work, STRIP, 3 * a.length * sizeof(int))  # by place; TAKEN once it is
    cdef int* first = following + a.length  # by symbol
    cdef int* matched = first + a.length  # the places in b
    cdef Py_ssize_t at, place, symbol, known
    for at in reversed(range(a.length)):
        known = symbols.count
        symbol = number_key(&symbols, a.codes[at])
        following[at] = first[symbol] if symbol < known else a.length
        first[symbol] = at
        spend(work, CELL_EFFORT)
    for at in range(b.length):
        symbol = entry_of_key(&symbols, b.codes[at]).number
        spend(work, CELL_EFFORT)
        if symbol == NO_KEY:
            continue
        while first[symbol] < min(at - reach, a.length):
            first[symbol] = following[first[symbol]]
        place = first[symbol]
        if place < min(at + reach + 1, a.length):
            first[symbol], following[place] = following[place], TAKEN
            matched[counts.matches] = at
            counts.matches += 1
    for at in range(a.length):
        if following[at] == TAKEN:
            counts.displaced += a.codes[at] != b.codes[matched[0]]
            matched += 1
    return 0


cdef inline double jaro(const Pattern* pattern, Span text, bint winkler) except -1 nogil:
    cdef JaroCounts counts = JaroCounts(0, 0, 0)
    cdef Py_ssize_t head = common_head_of(pattern.text, text)
    if pattern.text.length <= WORD_BITS and text.length <= LONGEST_IN_PLACE:
        counts = match_in_word(pattern, text, head)
    else:
        match_long(pattern.work, pattern.text, text, &counts)
    counts.start = min(head, LONGEST_START)
    return jaro_value(pattern.text.length, text.length, counts, winkler)
