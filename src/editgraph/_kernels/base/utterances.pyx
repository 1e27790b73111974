"""Utterances as `error_rate` reads them: cut into numbered words, or stripped of the white space at their ends."""

cimport cython
from cpython.unicode cimport Py_UNICODE_ISSPACE
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memmove, memset

from editgraph._kernels.base.arithmetic cimport HASH_FACTOR, WORD_BITS, eg_lowest_bit, low_bits
from editgraph._kernels.base.columns cimport Column, next_character, skip_ascii
from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.numbering cimport ASCII
from editgraph._kernels.base.packing cimport pack_column, pack_text, put_code
from editgraph._kernels.base.sequences cimport Packed, code_at
from editgraph._kernels.base.strings cimport LONGEST_SEQUENCE, word_before
from editgraph._kernels.base.work cimport allocate

ctypedef struct Word:
    uint64_t key  # the bytes themselves if they fit, else their hash
    const uint8_t* start
    uint32_t size  # zero in a free entry
    code_t code

cdef extern from * nogil:
    # A bit for each ASCII character at which str.split cuts: 9 to 13, and 28 to 32.
    const uint64_t ASCII_SPACES "0x1f0003e00ULL"
    const uint64_t EACH_BYTE "0x0101010101010101ULL"

cdef enum:
    FIRST_VOCABULARY_BITS = 10
    MOST_SPARSE_BITS = 16  # a smaller table grows fourfold when a quarter full, and a larger one twofold at half


cdef inline bint is_space(uint8_t byte) noexcept:
    return byte <= c' ' and ASCII_SPACES >> byte & 1


cdef inline const uint8_t* next_space(const uint8_t* position, const uint8_t* end) noexcept:
    """Return the first ASCII space, or `end`. Subtracting from all of 8 bytes marks the first that is too small."""
    cdef uint64_t word, small
    while position < end:
        word = word_before(position + sizeof(word))
        small = (word - (c' ' + 1) * EACH_BYTE) & ~word & ASCII * EACH_BYTE
        if not small:
            position += sizeof(word)
            continue
        position += eg_lowest_bit(small) >> 3
        if is_space(position[0]):
            break
        position += 1
    return min(position, end)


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
    """Numbers distinct words as they appear. Its entries point into the columns that it has read."""

    cdef Word* entries
    cdef int bits
    cdef code_t count

    def __cinit__(self):
        self.resize(FIRST_VOCABULARY_BITS)

    def __dealloc__(self):
        free(self.entries)

    cdef int resize(self, int bits) except -1:
        cdef Word* old = self.entries
        cdef size_t old_size = <size_t>1 << self.bits if old != NULL else 0
        cdef size_t at
        self.entries = <Word*>memset(allocate(NULL, sizeof(Word) << bits), 0, sizeof(Word) << bits)
        self.bits = bits
        for at in range(old_size):
            if old[at].size:
                self.entry_for(old[at].key, old[at].start, old[at].size)[0] = old[at]
        free(old)
        return 0

    cdef inline Word* entry_for(self, uint64_t key, const uint8_t* start, uint32_t size) noexcept:
        cdef size_t at = key * HASH_FACTOR >> (WORD_BITS - self.bits)
        cdef Word* entry = self.entries + at
        while entry.size and not (entry.key == key and entry.size == size and (
                size <= sizeof(key) or not memcmp(entry.start, start, size))):
            at = (at + 1) & ((<size_t>1 << self.bits) - 1)
            entry = self.entries + at
        return entry

    cdef inline Py_ssize_t code_of(self, const uint8_t* start, Py_ssize_t size) except -1:
        cdef uint64_t key = word_before(start + sizeof(uint64_t)) & low_bits(8 * size)
        cdef Py_ssize_t at = sizeof(key)
        while at < size:
            at = min(at + <Py_ssize_t>sizeof(key), size)
            key = (key * HASH_FACTOR >> 1) + word_before(start + at)
        cdef Word* entry = self.entry_for(key, start, size)
        if entry.size:
            return entry.code
        entry[0] = Word(key, start, size, self.count)
        self.count += 1
        cdef int spare_bits = 2 if self.bits < MOST_SPARSE_BITS else 1
        if self.count >> (self.bits - spare_bits):
            self.resize(self.bits + spare_bits)
        return self.count - 1

    cdef Packed pack(self, Column column):
        cdef Packed packed = Packed.__new__(Packed)
        cdef const uint8_t* start
        cdef const uint8_t* stop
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
            while start < end:
                stop = next_space(start, end)
                if stop > start:
                    put_code(packed, total, self.code_of(start, stop - start))
                    total += 1
                start = stop + 1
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
