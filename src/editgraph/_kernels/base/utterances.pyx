"""Utterances as `error_rate` reads them: cut into numbered words, or stripped of the white space at their ends."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport Py_UNICODE_ISSPACE
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memmove, memset

from editgraph._kernels.base.arithmetic cimport HASH_FACTOR, WORD_BITS, eg_lowest_bit, eg_unlikely, hash_bytes, low_bits
from editgraph._kernels.base.columns cimport Column, next_character, skip_ascii
from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.numbering cimport ASCII
from editgraph._kernels.base.packing cimport SYMBOLS_BETWEEN_SIGNAL_CHECKS, pack_column, pack_text
from editgraph._kernels.base.sequences cimport Packed, code_at
from editgraph._kernels.base.strings cimport LONGEST_SEQUENCE, SHORT_TEXT, word_before
from editgraph._kernels.base.work cimport allocate, with_room

ctypedef struct Word:
    # Whether a word has more than 8 bytes is anyone's guess, so up to SHORT_TEXT no branch depends on its size.
    uint64_t head  # its first 8 bytes
    uint64_t tail  # its last 8; of a longer word, a hash
    const uint8_t* start
    Py_ssize_t size

cdef extern from * nogil:
    # A bit for each ASCII character at which str.split cuts: 9 to 13, and 28 to 32.
    const uint64_t ASCII_SPACES "0x1f0003e00ULL"
    const uint64_t EACH_BYTE "0x0101010101010101ULL"
    const uint64_t GATHER_TOP_BITS "0x0002040810204081ULL"  # shifts that of byte k by 7 * (7 - k), into the top byte

cdef enum:
    FIRST_VOCABULARY_BITS = 12
    SPARSE_BITS = 3  # a table grows when an eighth full, so that few lookups go on, ...
    MOST_SPARSE_BITS = 18  # ... and from this size on when half full


cdef inline bint is_space(uint8_t byte) noexcept:
    return byte <= c' ' and ASCII_SPACES >> byte & 1


cdef inline bint is_same_word(const Word* known, Word word) noexcept:
    if (known.head ^ word.head) | (known.tail ^ word.tail) | <uint64_t>(known.size ^ word.size):
        return False
    return word.size <= SHORT_TEXT or not memcmp(known.start, word.start, word.size)


cdef inline uint64_t small_bytes(const uint8_t* start, Py_ssize_t count) noexcept:
    """A bit for each of up to 64 bytes that is no larger than a space. A product gathers the marks of 8."""
    cdef uint64_t bits = 0
    cdef uint64_t word, marks
    cdef Py_ssize_t at
    for at from 0 <= at < WORD_BITS by sizeof(word):
        word = word_before(start + at + sizeof(word))
        marks = ~((word | ASCII * EACH_BYTE) - (c' ' + 1) * EACH_BYTE | word) & ASCII * EACH_BYTE
        bits |= marks * GATHER_TOP_BITS >> (WORD_BITS - 8) << at
    return bits & low_bits(count)


cdef int blank_other_spaces(uint8_t* position, const uint8_t* end) except -1:
    """Overwrite each space beyond ASCII, in UTF-8, with ordinary ones."""
    cdef const uint8_t* after = skip_ascii(position, end)
    while after < end:
        position = <uint8_t*>after
        if Py_UNICODE_ISSPACE(next_character(&after, end)):
            memset(position, c' ', after - position)
        after = skip_ascii(after, end)
    return 0


@cython.final
cdef class Vocabulary:
    """Numbers distinct words as they appear. They point into the columns that it has read."""

    cdef Word* words  # by code
    cdef Py_ssize_t count, room
    cdef uint32_t* slots  # a hash table of codes plus one
    cdef int bits

    def __cinit__(self):
        self.resize(FIRST_VOCABULARY_BITS)

    def __dealloc__(self):
        free(self.words)
        free(self.slots)

    cdef int resize(self, int bits) except -1:
        cdef Py_ssize_t code
        self.slots = <uint32_t*>allocate(self.slots, sizeof(uint32_t) << bits)
        memset(self.slots, 0, sizeof(uint32_t) << bits)
        self.bits = bits
        for code in range(self.count):
            self.slot_for(self.words[code])[0] = code + 1
        return 0

    cdef inline uint32_t* slot_for(self, Word word) noexcept:
        cdef size_t at = (word.head + (word.tail * HASH_FACTOR >> 1)) * HASH_FACTOR >> (WORD_BITS - self.bits)
        while self.slots[at] and not is_same_word(self.words + self.slots[at] - 1, word):
            at = (at + 1) & low_bits(self.bits)
        return self.slots + at

    cdef inline Py_ssize_t code_of(self, const uint8_t* start, Py_ssize_t size) except -1:
        cdef uint64_t own = ~0ULL >> (WORD_BITS - 8 * min(size, 8))
        cdef Word word = Word(word_before(start + 8) & own, word_before(start + max(size, 8)) & own, start, size)
        if eg_unlikely(size > SHORT_TEXT):
            word.tail = hash_bytes(start, size)
        cdef uint32_t* slot = self.slot_for(word)
        return slot[0] - 1 if slot[0] else self.add(slot, word)

    cdef Py_ssize_t add(self, uint32_t* slot, Word word) except -1:
        self.words = <Word*>with_room(self.words, self.count, &self.room, sizeof(Word))
        self.words[self.count] = word
        self.count += 1
        slot[0] = self.count
        if self.count >> (self.bits - (SPARSE_BITS if self.bits < MOST_SPARSE_BITS else 1)):
            self.resize(self.bits + 1)
        return self.count - 1

    cdef Py_ssize_t number_words(self, const uint8_t* text, const uint8_t* end, code_t* out) except -1:
        """Return how many they are. Spaces are found a block at a time, so that no word waits for the one before."""
        cdef const uint8_t* start = text
        cdef const uint8_t* stop
        cdef Py_ssize_t count = 0
        cdef uint64_t small
        while text < end:
            small = small_bytes(text, end - text)
            while small:
                stop = text + eg_lowest_bit(small)
                small &= small - 1
                if not is_space(stop[0]):
                    continue
                if stop > start:
                    out[count] = self.code_of(start, stop - start)
                    count += 1
                start = stop + 1
            if <size_t>text % SYMBOLS_BETWEEN_SIGNAL_CHECKS < WORD_BITS:
                PyErr_CheckSignals()
            text += WORD_BITS
        if end > start:
            out[count] = self.code_of(start, end - start)
        return count + (end > start)

    cdef Packed pack(self, Column column):
        cdef Packed packed = Packed.__new__(Packed)
        cdef const uint8_t* start
        cdef const uint8_t* end = column.data + column.offsets[column.count]
        cdef bint is_ascii = skip_ascii(column.data, end) == end
        cdef Py_ssize_t total = 0
        cdef Py_ssize_t room = 0
        cdef Py_ssize_t index
        packed.allocate_offsets(column.count)
        for index in range(column.count):
            start = column.data + column.offsets[index]
            end = column.data + column.offsets[index + 1]
            if end - start > LONGEST_SEQUENCE:
                raise ValueError(f"an utterance may have at most {LONGEST_SEQUENCE:,} bytes; split it")
            if not is_ascii:
                blank_other_spaces(<uint8_t*>start, end)
            if total + (end - start) > room:
                room = 2 * total + (end - start) + column.count
                packed.data = <uint8_t*>allocate(packed.data, room * sizeof(code_t))
            total += self.number_words(start, end, <code_t*>packed.data + total)
            packed.offsets[index + 1] = total
        packed.allocate_data(sizeof(code_t))
        packed.find_longest()
        return packed


def pack_words(Column first not None, Column second not None):
    """Return two columns of UTF-8 as their words, in shared codes. Neither result knows which words those are.

    In the columns themselves, spaces beyond ASCII become ordinary ones, which changes none of their words.
    """
    cdef Vocabulary vocabulary = Vocabulary()
    cdef Packed a = vocabulary.pack(first)
    cdef Packed b = vocabulary.pack(second)
    a.sequences.alphabet = b.sequences.alphabet = vocabulary.count
    return a, b


cdef inline bint is_space_at(Packed packed, Py_ssize_t position) except -1:
    cdef code_t code = code_at(&packed.sequences, position)
    if code < ASCII:
        return is_space(code)
    return Py_UNICODE_ISSPACE(code if packed.is_wide else packed.extras[code - ASCII])


cdef int strip(Packed packed) except -1:
    """Move each text up over the white space that is dropped before it. A column's own memory changes with it."""
    cdef uint8_t* data = <uint8_t*>packed.sequences.data
    cdef int64_t* offsets = <int64_t*>packed.sequences.offsets
    cdef int width = packed.sequences.width
    cdef Py_ssize_t next_start = 0
    cdef Py_ssize_t index, start, end
    for index in range(packed.sequences.count):
        start = next_start
        end = next_start = offsets[index + 1]
        while start < end and is_space_at(packed, start):
            start += 1
        while start < end and is_space_at(packed, end - 1):
            end -= 1
        if start != offsets[index]:
            memmove(data + offsets[index] * width, data + start * width, (end - start) * width)
        offsets[index + 1] = offsets[index] + end - start
    packed.find_longest()
    return 0


def pack_stripped(texts not None, str extras not None):
    """Return a column or a list of strs without the white space at their ends, or None if they are not all strs."""
    cdef Packed packed = Packed.__new__(Packed)
    if type(texts) is Column:
        pack_column(packed, texts, extras)
    elif not pack_text(packed, texts, extras) or packed.has_bytes:
        return None
    strip(packed)
    return packed
