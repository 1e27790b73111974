# Giving each distinct token its code, and the characters beyond ASCII a byte each while they are few.

from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, HASH_FACTOR, WORD_BITS
from editgraph._kernels.base.strings cimport Text, equal_tokens, hash_of, read_ascii, word_before
from editgraph._kernels.base.work cimport allocate

cdef enum:
    ASCII = 128  # characters
    MOST_EXTRAS = 126  # the last two byte values pad lanes
    NOT_BEGUN = -1
    FEWEST_ENTRIES = 32
    MOST_ENTRIES_AT_FIRST = 8192
    SPARSE_SHARE = 4  # while the table fits the cache, one entry in so many is used, so that few lookups go on
    MOST_SPARSE_TOKENS = 4096

ctypedef struct Extras:
    # The characters beyond ASCII that have been given a byte.
    int count
    uint32_t points[MOST_EXTRAS]
    uint8_t codes[BYTE_VALUES]  # a hash table; zero where free

ctypedef struct Entry:
    uint32_t hash
    uint32_t number  # the code plus one; zero in a free entry
    uint64_t word  # of a short word, which spares a look at its object; else zero

ctypedef struct Numbering:
    # A hash table that numbers distinct tokens as they appear. Unlike a dict it boxes no number.
    Entry* entries  # for its user to free
    size_t mask
    PyObject* symbols  # a list, by code


cdef inline int resize_numbering(Numbering* numbering, size_t size) except -1:
    cdef Entry* entries = <Entry*>memset(allocate(NULL, size * sizeof(Entry)), 0, size * sizeof(Entry))
    cdef size_t old, at
    for old in range(numbering.mask + 1 if numbering.entries != NULL else 0):
        if numbering.entries[old].number:
            at = numbering.entries[old].hash & (size - 1)
            while entries[at].number:
                at = (at + 1) & (size - 1)
            entries[at] = numbering.entries[old]
    free(numbering.entries)
    numbering.entries, numbering.mask = entries, size - 1
    return 0


cdef inline int begin_numbering(Numbering* numbering, list symbols, Py_ssize_t expected) except -1:
    cdef size_t size = FEWEST_ENTRIES
    numbering[0] = Numbering(NULL, 0, <PyObject*>symbols)
    while size < <size_t>min(2 * expected, MOST_ENTRIES_AT_FIRST):
        size *= 2
    return resize_numbering(numbering, size)


cdef inline uint64_t word_in_one(PyObject* token) noexcept:
    """The bytes of an ASCII str that has 1 to 8, with the free top bit of the last one set. Else zero."""
    cdef Text text
    if not (read_ascii(token, &text) and 0 < text.length <= 8):
        return 0
    return (word_before(text.data + text.length) | 1ULL << (WORD_BITS - 1)) >> (WORD_BITS - 8 * text.length)


cdef inline Py_ssize_t look_up_token(Numbering* numbering, PyObject* token, Entry own) except -1:
    cdef size_t at = own.hash & numbering.mask
    cdef Entry known = numbering.entries[at]
    while known.number:
        if known.hash == own.hash and (own.word == known.word != 0 or equal_tokens(
                PyList_GET_ITEM(<list>numbering.symbols, known.number - 1), token)):
            return known.number - 1
        at = (at + 1) & numbering.mask
        known = numbering.entries[at]
    (<list>numbering.symbols).append(<object>token)
    own.number = len(<list>numbering.symbols)
    numbering.entries[at] = own
    if <size_t>own.number * (SPARSE_SHARE if own.number < MOST_SPARSE_TOKENS else 2) > numbering.mask:
        resize_numbering(numbering, 2 * (numbering.mask + 1))
    return own.number - 1


cdef inline Py_ssize_t code_of_token(Numbering* numbering, PyObject* token) except -1:
    """Most are short words that stand in the first entry that their hash leads to."""
    cdef Entry own = Entry((<uint64_t>hash_of(token) * HASH_FACTOR) >> 32, 0, word_in_one(token))
    cdef const Entry* first = numbering.entries + (own.hash & numbering.mask)
    return first.number - 1 if own.word == first.word != 0 else look_up_token(numbering, token, own)


cdef inline int begin_extras(Extras* extras, str known) except -1:
    memset(extras, 0, sizeof(Extras))
    for each in known:
        byte_for(extras, ord(each))
    return 0


cdef inline int byte_for(Extras* extras, uint32_t point) noexcept:
    """The byte that stands for a character, or -1 if none is left."""
    if point < ASCII:
        return point
    cdef uint8_t at = point ^ (point >> 8)
    while extras.codes[at] and extras.points[extras.codes[at] - ASCII] != point:
        at += 1
    if not extras.codes[at]:
        if extras.count == MOST_EXTRAS:
            return -1
        extras.codes[at] = ASCII + extras.count
        extras.points[extras.count] = point
        extras.count += 1
    return extras.codes[at]
