"""Many sequences as one array of codes."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memset

from editgraph._kernels.base.arithmetic cimport (
    BYTE_VALUES, HASH_FACTOR, WIDEST_VECTOR, WORD_BITS, divide_up, eg_highest_bit, eg_prefetch, hash_bytes, low_bits,
)
from editgraph._kernels.base.columns cimport Column
from editgraph._kernels.base.indices cimport new_indices
from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.numbering cimport ASCII, Numbering, begin_numbering, code_of_token
from editgraph._kernels.base.packing cimport (
    ITEMS_AHEAD, SYMBOLS_BETWEEN_SIGNAL_CHECKS, measure, number_tokens, pack_column, pack_plain_tokens, pack_text,
    plain_tokens,
)
from editgraph._kernels.base.settings cimport BY_SHORTCUT, settings
from editgraph._kernels.base.strings cimport LONGEST_SEQUENCE, Text, read_text
from editgraph._kernels.base.work cimport STRETCH, Work, allocate, allocate_to_fill, next_stop, reserve

import numpy as np

LENGTH_LIMIT = LONGEST_SEQUENCE


@cython.final
cdef class Packed:
    """Sequences as codes, from a list or a `Column`.

    Text takes a byte a symbol: ASCII and bytes stand for themselves, and other characters are numbered from 128 in
    the order of `extras`, which starts as given. Text with more of those `is_wide`, and kept as code points.
    Tokens too take four bytes a symbol, which index `symbols`. Bytes among tokens are integers, as in Python.

    `snapshot(item, index)` turns any other item into a str, bytes or tuple, or raises. Without `keep`, `items`
    and `snapshots` may be None, which saves copying the list.
    """

    def __cinit__(self):
        self.cache = {}
        self.extras = ""

    def __init__(self, items not None, snapshot, bint keep=True, str extras=""):
        cdef Py_ssize_t index
        cdef Text text
        if type(items) is Column:
            self.items = self.snapshots = items
            pack_column(self, items, extras)
            return
        if not keep:
            # No other thread gets to change the caller's list meanwhile.
            with cython.critical_section(items):
                if pack_text(self, items, extras) or pack_plain_tokens(self, items):
                    return
        self.items = self.snapshots = list(items)
        if keep and pack_text(self, self.items, extras):
            return
        self.snapshots = list(self.items)
        for index, item in enumerate(<list>self.items):
            if not read_text(<PyObject*>item, &text):
                self.snapshots[index] = plain_tokens(item) or snapshot(item, index)
        if pack_text(self, self.snapshots, extras):
            return
        measure(self, self.snapshots)
        number_tokens(self, self.snapshots)

    def __dealloc__(self):
        free(self.data)
        free(self.offsets)

    def __len__(self):
        return self.sequences.count

    cdef int allocate_offsets(self, Py_ssize_t count) except -1:
        self.offsets = <int64_t*>allocate_to_fill(self.offsets, 0, (count + 1) * sizeof(int64_t))
        self.sequences.offsets = self.offsets
        self.sequences.count = count
        self.offsets[0] = 0
        return 0

    cdef int allocate_data(self, int width) except -1:
        cdef Py_ssize_t size = self.sequences.offsets[self.sequences.count] * width
        self.sequences.data = self.data = <uint8_t*>allocate(self.data, size + WIDEST_VECTOR)
        self.sequences.width = width
        memset(self.data + size, 0, WIDEST_VECTOR)
        return 0

    cdef void find_longest(self) noexcept:
        cdef Py_ssize_t longest = 0
        cdef Py_ssize_t index
        for index in range(self.sequences.count):
            longest = max(longest, length_of(&self.sequences, index))
        self.longest = longest

    def recoded(self, const code_t[::1] new_codes, Py_ssize_t alphabet):
        """Return the same sequences with each code replaced, a byte each if `alphabet` allows."""
        if len(new_codes) < self.sequences.alphabet:
            raise ValueError("every code needs a replacement")
        return self.in_codes(&new_codes[0], alphabet)

    def coded_by(self, characters):
        """The same for strs of a byte a symbol, where `characters[point]` is a code. None if that is -1 for any.

        The latest result is kept, with what the layers above have made of it. Settings that send small inputs down
        the long paths get None too.
        """
        cdef code_t[BYTE_VALUES] new_codes
        cdef bint[BYTE_VALUES] occurs
        cdef Py_ssize_t alphabet = 1
        cdef Py_ssize_t at, code
        if self.is_wide or self.has_tokens or self.has_bytes or settings.eager or settings.switched_off & BY_SHORTCUT:
            return None
        if (kept := self.cache.get("coded")) is not None and kept[0] is characters:
            return kept[1]
        memset(occurs, False, sizeof(occurs))
        for at in range(self.sequences.offsets[self.sequences.count]):
            occurs[self.sequences.data[at]] = True
        for at in range(self.sequences.alphabet):
            if occurs[at]:
                code = characters[at if at < ASCII else ord(self.extras[at - ASCII])]
                if code < 0:
                    return None
                new_codes[at], alphabet = code, max(alphabet, code + 1)
        kept = self.cache["coded"] = characters, self.in_codes(new_codes, alphabet)
        return kept[1]

    cdef Packed in_codes(self, const code_t* new_codes, Py_ssize_t alphabet):
        cdef Packed result = Packed.__new__(Packed)
        cdef Sequences old = self.sequences
        result.allocate_offsets(old.count)
        memcpy(result.offsets, old.offsets, (old.count + 1) * sizeof(int64_t))
        result.items = self.items
        result.snapshots = self.snapshots
        result.longest = self.longest
        result.sequences.alphabet = alphabet
        result.allocate_data(1 if alphabet <= BYTE_VALUES else sizeof(code_t))
        copy_codes(old, new_codes, result.data, result.sequences.width)
        return result

    def followed_by(self, Packed other not None):
        """Return the codes of both, end to end, without items or snapshots. None if only one of them has tokens."""
        cdef Packed result = Packed.__new__(Packed)
        cdef Py_ssize_t index
        if self.has_tokens != other.has_tokens:
            return None
        result.has_text, result.has_bytes = self.has_text or other.has_text, self.has_bytes or other.has_bytes
        result.has_tokens, result.is_ascii = self.has_tokens, self.is_ascii and other.is_ascii
        result.longest = max(self.longest, other.longest)
        result.sequences.alphabet = max(self.sequences.alphabet, other.sequences.alphabet)
        result.allocate_offsets(len(self) + len(other))
        memcpy(result.offsets, self.sequences.offsets, len(self) * sizeof(int64_t))
        for index in range(len(other) + 1):
            result.offsets[self.sequences.count + index] = (
                self.sequences.offsets[self.sequences.count] + other.sequences.offsets[index])
        own_codes = other_codes = None
        if self.has_tokens:
            numbers = {symbol: code for code, symbol in enumerate(self.symbols)}
            other_codes = [numbers.setdefault(symbol, len(numbers)) for symbol in other.symbols]
            result.symbols, result.sequences.alphabet = list(numbers), len(numbers)
        elif self.shares_bytes_with(other):
            result.extras = max(self.extras, other.extras)
        else:
            own_codes, other_codes = code_points_of(self), code_points_of(other)
            result.is_wide = True
            result.sequences.alphabet = max(result.sequences.alphabet, BYTE_VALUES + 1,
                                            ord(max(self.extras + other.extras + " ")) + 1)
        result.allocate_data(sizeof(code_t) if result.has_tokens or result.is_wide else 1)
        append_codes(self, own_codes, result, 0)
        append_codes(other, other_codes, result, self.total)
        return result

    def shares_bytes_with(self, Packed other not None):
        """Whether both are text of a byte a symbol, in which a byte means the same."""
        return not (self.is_wide or other.is_wide or self.has_tokens or other.has_tokens) and (
            other.extras.startswith(self.extras) or self.extras.startswith(other.extras))

    def codes_present(self):
        """Return the distinct codes in use, in order."""
        with cython.critical_section(self):
            if self.present is None:
                self.present = list_codes(self.sequences)
            return self.present

    def holds(self, type kind):
        """Whether a token is of exactly this type."""
        for symbol in self.symbols or ():
            if type(symbol) is kind:
                return True
        return False

    def find_first(self, const code_t[::1] wanted):
        """Return the sequence, position and code of the first symbol whose entry in `wanted` is not zero."""
        cdef Py_ssize_t index, at
        cdef code_t code
        for index in range(self.sequences.count):
            for at in range(length_of(&self.sequences, index)):
                code = code_at(&self.sequences, self.sequences.offsets[index] + at)
                if wanted[code]:
                    return index, at, code

    def first_copies(self, const int64_t[::1] keys=None):
        """Return for each sequence the lowest index of one that equals it; or None if no sequence repeats.

        With `keys`, equal sequences must have equal keys too, and one with a negative key equals no other.
        """
        cdef int64_t* out
        firsts = new_indices(np, self.sequences.count, &out)
        cdef const int64_t* labels = NULL
        if keys is not None and len(keys):
            labels = &keys[0]
        return firsts if find_first_copies(&self.sequences, labels, out) else None

    def lengths(self, Py_ssize_t start=0, stop=None):
        cdef int64_t* out
        lengths = new_indices(np, (self.sequences.count if stop is None else stop) - start, &out)
        cdef Py_ssize_t index
        for index in range(len(lengths)):
            out[index] = length_of(&self.sequences, start + index)
        return lengths

    def total_before(self, Py_ssize_t index):
        """Return the number of symbols in the first `index` sequences."""
        return self.sequences.offsets[index]

    def shortest_first(self, Py_ssize_t start, Py_ssize_t stop):
        """Return the indices of a range by length, and within a length in their own order."""
        cdef int64_t* out
        order = new_indices(np, stop - start, &out)
        with nogil:
            sort_by_length(&self.sequences, start, stop - start, out)
        return order

    @property
    def total(self):
        return self.sequences.offsets[self.sequences.count]

    @property
    def alphabet(self):
        return self.sequences.alphabet


def number_keys(tuple keys not None):
    """Number hashable values in the order in which they first appear. Return the numbers, and the distinct values."""
    cdef list distinct = []
    cdef Numbering numbering
    cdef Py_ssize_t index
    cdef int64_t* out
    numbers = new_indices(np, len(keys), &out)
    begin_numbering(&numbering, distinct, len(keys))
    try:
        for index in range(len(keys)):
            out[index] = code_of_token(&numbering, PyTuple_GET_ITEM(keys, index))
    finally:
        free(numbering.entries)
    return numbers, distinct


cdef int copy_codes(Sequences source, const code_t* new_codes, uint8_t* out, int width) except -1:
    """Write each code's replacement in so many bytes."""
    cdef Py_ssize_t total = source.offsets[source.count]
    cdef Py_ssize_t part, at
    for part in range(divide_up(total, STRETCH)):
        for at in range(part * STRETCH, min((part + 1) * STRETCH, total)):
            if width == 1:
                out[at] = new_codes[code_at(&source, at)]
            else:
                (<code_t*>out)[at] = new_codes[code_at(&source, at)]
        PyErr_CheckSignals()
    return 0


cdef list code_points_of(Packed text):
    """What each byte of text stands for; None if it holds code points already."""
    if text.is_wide:
        return None
    return [*range(ASCII), *map(ord, text.extras), *range(ASCII + len(text.extras), BYTE_VALUES)]


cdef int append_codes(Packed source, list new_codes, Packed result, Py_ssize_t start) except -1:
    """Without `new_codes`, they stay as they are."""
    cdef int width = result.sequences.width
    cdef const code_t[::1] table
    if not new_codes:
        memcpy(result.data + start * width, source.sequences.data, source.total * width)
        return 0
    table = np.array(new_codes, np.uint32)
    return copy_codes(source.sequences, &table[0], result.data + start * width, width)


cdef const code_t* codes_of(Work* work, int buffer, const Sequences* sequences,
                            Py_ssize_t index) except NULL nogil:
    """One sequence at the width that the pair kernels read."""
    cdef const uint8_t* start = start_of(sequences, index)
    cdef Py_ssize_t stop = 0
    cdef Py_ssize_t length = length_of(sequences, index)
    cdef Py_ssize_t at, done
    if sequences.width == sizeof(code_t):
        return <const code_t*>start
    cdef code_t* codes = <code_t*>reserve(work, buffer, length * sizeof(code_t))
    while stop < length:
        done, stop = stop, next_stop(work, stop, length)
        for at in range(done, stop):
            codes[at] = start[at]
    return codes


cdef int sort_by_length(const Sequences* sequences, Py_ssize_t first, Py_ssize_t count, int64_t* out) except -1 nogil:
    """List a range of indices, shortest first: a radix sort, with a pass for each byte of the longest length."""
    cdef Py_ssize_t[BYTE_VALUES] places
    cdef Py_ssize_t at, index, taken
    cdef uint64_t length_bits = 1
    cdef uint8_t digit
    for index in range(first, first + count):
        length_bits |= length_of(sequences, index)
    cdef int passes = eg_highest_bit(length_bits) // 8 + 1
    cdef int step
    cdef int64_t* spare = <int64_t*>allocate(NULL, count * sizeof(int64_t) if passes > 1 else 0)
    cdef int64_t* source = NULL
    cdef int64_t* target
    for step in range(passes):
        target = out if (passes - step) % 2 else spare
        memset(places, 0, sizeof(places))
        for index in range(first, first + count):
            places[<uint8_t>(length_of(sequences, index) >> 8 * step)] += 1
        taken = 0
        for at in range(min(<Py_ssize_t>length_bits >> 8 * step, BYTE_VALUES - 1) + 1):
            places[at], taken = taken, taken + places[at]
        for at in range(count):
            index = first + at if source == NULL else source[at]
            digit = length_of(sequences, index) >> 8 * step
            target[places[digit]] = index
            places[digit] += 1
        source = target
    free(spare)
    return 0


cdef tuple list_codes(Sequences sequences):
    cdef Py_ssize_t total = sequences.offsets[sequences.count]
    cdef Py_ssize_t part, at
    seen = np.zeros(sequences.alphabet, np.uint8)
    cdef uint8_t[::1] marks = seen
    for part in range(divide_up(total, STRETCH)):
        for at in range(part * STRETCH, min((part + 1) * STRETCH, total)):
            marks[code_at(&sequences, at)] = True
        PyErr_CheckSignals()
    return tuple(np.flatnonzero(seen).tolist())


cdef inline bint are_equal(const Sequences* sequences, const int64_t* keys, Py_ssize_t i, Py_ssize_t j) noexcept:
    if keys != NULL and not keys[i] == keys[j] >= 0:
        return False
    return length_of(sequences, i) == length_of(sequences, j) and not memcmp(
        start_of(sequences, i), start_of(sequences, j), length_of(sequences, i) * sequences.width)


cdef bint find_first_copies(const Sequences* sequences, const int64_t* keys, int64_t* out) except -1:
    """Return whether any repeats. An entry of the table is a hash whose low bits give way to an index plus one."""
    cdef int bits = eg_highest_bit(2 * sequences.count + 1) + 1
    cdef uint64_t mask = low_bits(bits)
    cdef uint64_t* table
    owner = new_indices(np, mask + 1, <int64_t**>&table)
    cdef bint has_repeats = False
    cdef uint64_t* hashes = <uint64_t*>out  # each is read before its place is written
    cdef Py_ssize_t index
    cdef size_t at
    memset(table, 0, len(owner) * sizeof(uint64_t))
    for index in range(sequences.count):
        hashes[index] = hash_bytes(start_of(sequences, index), length_of(sequences, index) * sequences.width)
        if keys != NULL:
            hashes[index] += <uint64_t>(keys[index] if keys[index] >= 0 else ~index) * HASH_FACTOR
        if index % SYMBOLS_BETWEEN_SIGNAL_CHECKS == 0:
            PyErr_CheckSignals()
    for index in range(sequences.count):
        if index + ITEMS_AHEAD < sequences.count:
            eg_prefetch(&table[hashes[index + ITEMS_AHEAD] >> (WORD_BITS - bits)])
        at = hashes[index] >> (WORD_BITS - bits)
        while table[at] and (table[at] ^ hashes[index] > mask
                             or not are_equal(sequences, keys, (table[at] & mask) - 1, index)):
            at = (at + 1) & mask
        if not table[at]:
            table[at] = hashes[index] & ~mask | index + 1
        out[index] = (table[at] & mask) - 1
        has_repeats |= out[index] != index
        if index % SYMBOLS_BETWEEN_SIGNAL_CHECKS == 0:
            PyErr_CheckSignals()
    return has_repeats
