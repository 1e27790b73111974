# The features of a prepared text, in which a space parts words and a tab parts the cells of a row:
#
#     "acme 3m"    ->    acme  _ac acm cme me_    3m  _3m 3m_
#
# Each word is a feature, and is followed by its trigrams. A trigram's key is its three code points, and a word's key is
# its FNV-1a hash with the top bit set.

from cpython.object cimport PyObject
from libc.math cimport cbrt, sqrt
from libc.stdint cimport uint64_t

from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.strings cimport LONGEST_SEQUENCE, Text, copy_points, read_text
from editgraph._kernels.base.work cimport CALL_EFFORT, CELLS, CODES_A, MISS_EFFORT, Work, reserve, spend

cdef enum:
    POINT_BITS = 21
    DIGIT_FACTOR = 2  # model numbers and years tell more than their rarity shows
    TRIGRAMS_A_WORD = 4  # a word by itself counts one in so many of what a trigram does

cdef extern from * nogil:
    const uint64_t WORD_KEY "(1ULL << 63)"
    const uint64_t FNV_START "0xcbf29ce484222325ULL"
    const uint64_t FNV_PRIME "0x100000001b3ULL"

ctypedef struct Feature:
    uint64_t key
    double share  # what it counts before its rarity: less in a long word, and in a cell of many words


cdef inline bint is_digit(code_t point) noexcept:
    return c'0' <= point <= c'9'


cdef inline void describe_word(const code_t* word, Py_ssize_t length, Feature* out) noexcept:
    """Write `length + 1` features."""
    cdef double share = 1 / cbrt(<double>length * length)
    cdef uint64_t hash = FNV_START
    cdef bint has_digit = False
    cdef uint64_t before, after
    cdef Py_ssize_t at
    for at in range(length):
        before = word[at - 1] if at else c' '
        after = word[at + 1] if at + 1 < length else c' '
        hash = (hash ^ word[at]) * FNV_PRIME
        has_digit |= is_digit(word[at])
        out[at + 1] = Feature((before << POINT_BITS | word[at]) << POINT_BITS | after, share * (
            DIGIT_FACTOR if is_digit(before) | is_digit(word[at]) | is_digit(after) else 1))
    out[0] = Feature(hash | WORD_KEY, share * (DIGIT_FACTOR if has_digit else 1) / TRIGRAMS_A_WORD)


cdef inline Py_ssize_t list_features(Work* work, given, Feature** out) except -1:
    """Return how many they are. They live in the workspace until the next call."""
    cdef Text text
    if not read_text(<PyObject*>given, &text):
        raise TypeError(f"a measure takes a str of at most {LONGEST_SEQUENCE:,} characters")
    cdef code_t* points = <code_t*>reserve(work, CODES_A, (text.length + 1) * sizeof(code_t))
    cdef Feature* features = <Feature*>reserve(work, CELLS, (text.length + 1) * sizeof(Feature))
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t word_start = 0
    cdef Py_ssize_t cell_start = 0  # among the features
    cdef Py_ssize_t words = 0
    cdef Py_ssize_t at, feature
    copy_points(&text, 0, text.length, points)
    points[text.length] = c'\t'
    for at in range(text.length + 1):
        if points[at] not in (c' ', c'\t'):
            continue
        if at > word_start:
            describe_word(points + word_start, at - word_start, features + count)
            count += at - word_start + 1
            words += 1
        word_start = at + 1
        if points[at] == c'\t':
            for feature in range(cell_start, count):
                features[feature].share /= sqrt(sqrt(words))
            cell_start, words = count, 0
    out[0] = features
    spend(work, MISS_EFFORT * count + CALL_EFFORT)
    return count
