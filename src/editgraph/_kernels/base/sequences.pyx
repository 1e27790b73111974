"""Many sequences as one array of codes."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport Py_EQ, PyObject, PyObject_Hash, PyObject_RichCompareBool
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR, divide_up, eg_highest_bit, eg_prefetch, eg_unlikely
from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.strings cimport (
    LONGEST_SEQUENCE, PyUnicode_IS_ASCII, Text, character, first_bytes, read_ascii, read_text, word_before,
)
from editgraph._kernels.base.work cimport STRETCH, Work, allocate, next_stop, reserve

import numpy as np

LENGTH_LIMIT = LONGEST_SEQUENCE

cdef enum:
    SHORT_TEXT = 16  # bytes that are copied as two words

include "numbering.pxi"


cdef int sort_by_length(const Sequences* sequences, Py_ssize_t first, Py_ssize_t count, Py_ssize_t longest,
                        int64_t* out) except -1 nogil:
    """A radix sort, with a pass for each byte of the longest length."""
    cdef int passes = eg_highest_bit(longest | 1) // 8 + 1
    cdef int digit, step
    cdef Py_ssize_t at, index, taken
    cdef Py_ssize_t[256] places
    cdef int64_t* spare = <int64_t*>allocate(NULL, count * sizeof(int64_t) if passes > 1 else 0)
    cdef int64_t* source = NULL
    cdef int64_t* target
    for step in range(passes):
        target = out if (passes - step) % 2 else spare
        memset(places, 0, sizeof(places))
        for index in range(first, first + count):
            places[length_of(sequences, index) >> 8 * step & 255] += 1
        taken = 0
        for digit in range(256):
            places[digit], taken = taken, taken + places[digit]
        for at in range(count):
            index = first + at if source == NULL else source[at]
            digit = length_of(sequences, index) >> 8 * step & 255
            target[places[digit]] = index
            places[digit] += 1
        source = target
    free(spare)
    return 0


@cython.final
cdef class Packed:
    """Sequences as codes.

    Text takes a byte a symbol, with `symbols` None: ASCII and bytes stand for themselves, and other characters
    are numbered from 128 in the order of `extras`, which starts as given. Text with more of those, and tokens,
    take four bytes a symbol, which index `symbols`. Bytes among tokens are integers, as in Python.

    `snapshot(item, index)` turns any other item into a str, bytes or tuple, or raises. Without `keep`, `items`
    and `snapshots` may be None, which saves copying the list.
    """

    def __init__(self, list items not None, snapshot, bint keep=True, str extras=""):
        cdef Py_ssize_t index
        cdef Text text
        self.cache = {}
        if not keep:
            # Nothing in here runs Python code, so the caller's list cannot change.
            with cython.critical_section(items):
                if self.pack_text(items, extras):
                    return
        self.items = self.snapshots = list(items)
        if keep and self.pack_text(self.items, extras):
            return
        self.snapshots = list(self.items)
        for index, item in enumerate(self.items):
            if not read_text(<PyObject*>item, &text):
                self.snapshots[index] = snapshot(item, index)
        if self.pack_text(self.snapshots, extras):
            return
        self.measure()
        if self.has_tokens:
            self.number_tokens()
        else:
            self.number_characters()

    def __dealloc__(self):
        free(self.data)
        free(self.offsets)

    def __len__(self):
        return self.sequences.count

    cdef int allocate_offsets(self, Py_ssize_t count) except -1:
        self.sequences.offsets = self.offsets = <int64_t*>allocate(self.offsets, (count + 1) * sizeof(int64_t))
        self.sequences.count = count
        self.offsets[0] = 0
        self.has_text = self.has_bytes = False
        self.is_ascii, self.extras = True, ""
        return 0

    cdef bint pack_text(self, list sequences, str known) except -1:
        """Pack strs and bytes a byte a symbol; False if something else occurs, or too many characters."""
        cdef Py_ssize_t count = len(sequences)
        cdef Py_ssize_t total = 0
        cdef Py_ssize_t longest = 0
        cdef Py_ssize_t room = 0
        cdef Py_ssize_t plain = 0
        cdef Py_ssize_t index
        cdef Extras extras
        cdef PyObject* item
        cdef Text text
        cdef uint64_t[2] word
        cdef bint is_plain
        cdef char* ahead
        self.allocate_offsets(count)
        extras.count = -1
        cdef int64_t* offsets = self.offsets
        cdef uint8_t* data = NULL
        for index in range(count):
            item = PyList_GET_ITEM(sequences, index)
            ahead = <char*>PyList_GET_ITEM(sequences, min(index + 24, count - 1))
            eg_prefetch(ahead + 8)
            eg_prefetch(ahead + 56)
            is_plain = read_ascii(item, &text)
            if not (is_plain or read_text(item, &text)):
                return False
            if eg_unlikely(total + text.length + SHORT_TEXT > room):
                room = total + text.length + SHORT_TEXT + (max(total, 10 * count) if index + 1 < count else 0)
                self.data = data = <uint8_t*>allocate(self.data, room)
            plain += is_plain
            if is_plain and text.length <= SHORT_TEXT:
                word[0] = first_bytes(text.data, text.length)
                word[1] = word_before(text.data + text.length) >> ((128 - 8 * text.length) & 63)
                memcpy(data + total, &word[0], 8)
                memcpy(data + total + 8, &word[1], 8)
            elif is_plain:
                memcpy(data + total, text.data, text.length)
            elif not self.copy_text(item, &text, data + total, &extras, known):
                return False
            total += text.length
            longest = max(longest, text.length)
            offsets[index + 1] = total
        self.has_text |= plain > 0
        self.longest = longest
        self.allocate_data(1)
        self.extras = "".join([chr(extras.points[index]) for index in range(extras.count)])
        self.sequences.alphabet = 256 if self.has_bytes and not self.is_ascii else 128 + len(self.extras)
        return True

    cdef bint copy_text(self, PyObject* item, const Text* text, uint8_t* out, Extras* extras, str known) except -1:
        cdef Py_ssize_t at
        cdef int code
        self.has_bytes |= text.is_bytes
        self.has_text |= not text.is_bytes
        if text.is_bytes or PyUnicode_IS_ASCII(item):
            self.is_ascii &= not text.is_bytes or <bint>bytes.isascii(<object>item)
            memcpy(out, text.data, text.length)
            return True
        self.is_ascii = False
        if extras.count < 0:
            memset(extras, 0, sizeof(Extras))
            for at in range(len(known)):
                code_of_extra(extras, ord(known[at]))
        for at in range(text.length):
            code = character(text, at)
            code = code if code < 128 else code_of_extra(extras, code)
            if code < 0:
                return False
            out[at] = code
        return True

    cdef int measure(self) except -1:
        cdef Py_ssize_t index
        cdef Text text
        self.allocate_offsets(len(self.snapshots))
        self.longest, self.is_ascii = 0, False
        for index, item in enumerate(self.snapshots):
            if read_text(<PyObject*>item, &text):
                self.has_bytes |= text.is_bytes
                self.has_text |= not text.is_bytes
            elif type(item) is tuple and len(<tuple>item) <= LONGEST_SEQUENCE:
                self.has_tokens, text.length = True, len(<tuple>item)
            else:
                raise TypeError("a snapshot must be a str, bytes or tuple within the length limit")
            self.longest = max(self.longest, text.length)
            self.offsets[index + 1] = self.offsets[index] + text.length
        return 0

    cdef int allocate_data(self, int width) except -1:
        cdef Py_ssize_t size = self.sequences.offsets[self.sequences.count] * width
        self.sequences.data = self.data = <uint8_t*>allocate(self.data, size + WIDEST_VECTOR)
        self.sequences.width = width
        memset(self.data + size, 0, WIDEST_VECTOR)
        return 0

    cdef int number_characters(self) except -1:
        cdef Numbering numbering = Numbering(self.offsets[self.sequences.count])
        cdef Py_ssize_t done = 0
        cdef Py_ssize_t at
        cdef Text text = Text(NULL, 0, 1, False)
        self.allocate_data(4)
        for sequence in self.snapshots:
            read_text(<PyObject*>sequence, &text)
            for at in range(text.length):
                (<code_t*>self.data)[done] = numbering.of_character(character(&text, at))
                done += 1
                if done & 0xfffff == 0:
                    PyErr_CheckSignals()
        self.symbols = numbering.symbols
        self.sequences.alphabet = len(self.symbols)
        return 0

    cdef int number_tokens(self) except -1:
        cdef Numbering numbering = Numbering(self.offsets[self.sequences.count])
        cdef Py_ssize_t done = 0
        cdef Py_ssize_t index, at, length
        cdef tuple tokens
        self.allocate_data(4)
        for index in range(self.sequences.count):
            tokens = tuple(self.snapshots[index])
            length = length_of(&self.sequences, index)
            if len(tokens) != length:
                raise TypeError(f"a {type(self.snapshots[index]).__name__} must iterate over its own symbols")
            for at in range(length):
                eg_prefetch(PyTuple_GET_ITEM(tokens, min(at + 8, length - 1)))
                (<code_t*>self.data)[done] = numbering.of_token(PyTuple_GET_ITEM(tokens, at))
                done += 1
                if done & 0xffff == 0:
                    PyErr_CheckSignals()
        self.symbols = numbering.symbols
        self.sequences.alphabet = len(self.symbols)
        return 0

    def recoded(self, const code_t[::1] new_codes, Py_ssize_t alphabet):
        """Return the same sequences with each code replaced, a byte each if `alphabet` allows."""
        cdef Packed result = Packed.__new__(Packed)
        cdef Py_ssize_t total = self.sequences.offsets[self.sequences.count]
        cdef Py_ssize_t part, at
        cdef const uint8_t* old = self.sequences.data
        cdef int old_width = self.sequences.width
        cdef code_t code
        if len(new_codes) < self.sequences.alphabet:
            raise ValueError("every code needs a replacement")
        result.sequences = self.sequences
        result.longest = self.longest
        result.cache = {}
        result.sequences.offsets = result.offsets = <int64_t*>allocate(NULL, (self.sequences.count + 1) * 8)
        memcpy(result.offsets, self.offsets, (self.sequences.count + 1) * 8)
        result.items, result.snapshots = self.items, self.snapshots
        result.sequences.alphabet = alphabet
        result.allocate_data(1 if alphabet <= 256 else 4)
        cdef uint8_t* out = result.data
        for part in range(divide_up(total, STRETCH)):
            for at in range(part * STRETCH, min((part + 1) * STRETCH, total)):
                code = new_codes[old[at] if old_width == 1 else (<const code_t*>old)[at]]
                if alphabet <= 256:
                    out[at] = code
                else:
                    (<code_t*>out)[at] = code
            PyErr_CheckSignals()
        return result

    def bytes_present(self):
        """Return the distinct codes in use, when they are bytes, in order."""
        cdef uint8_t[256] seen
        cdef const uint8_t* data = self.sequences.data
        cdef Py_ssize_t total = self.sequences.offsets[self.sequences.count]
        cdef Py_ssize_t part, at
        with cython.critical_section(self):
            if self.present is None:
                memset(seen, 0, 256)
                for part in range(divide_up(total, STRETCH)):
                    for at in range(part * STRETCH, min((part + 1) * STRETCH, total)):
                        seen[data[at]] = True
                    PyErr_CheckSignals()
                self.present = bytes([at for at in range(256) if seen[at]])
            return self.present

    def find_first(self, const code_t[::1] wanted):
        """Return the sequence, position and code of the first symbol whose entry in `wanted` is not zero."""
        cdef Py_ssize_t index, at
        cdef const uint8_t* start
        cdef code_t code
        for index in range(self.sequences.count):
            start = start_of(&self.sequences, index)
            for at in range(length_of(&self.sequences, index)):
                code = start[at] if self.sequences.width == 1 else (<const code_t*>start)[at]
                if wanted[code]:
                    return index, at, code

    def lengths(self, Py_ssize_t start=0, stop=None):
        lengths = np.empty((self.sequences.count if stop is None else stop) - start, np.int64)
        cdef int64_t[::1] out = lengths
        cdef Py_ssize_t index
        for index in range(len(out)):
            out[index] = length_of(&self.sequences, start + index)
        return lengths

    def total_before(self, Py_ssize_t index):
        """Return the number of symbols in the first `index` sequences."""
        return self.sequences.offsets[index]

    def shortest_first(self, Py_ssize_t start, Py_ssize_t stop):
        """Return the indices of a range by length, and within a length in their own order."""
        order = np.empty(stop - start, np.int64)
        cdef int64_t[::1] out = order
        if start < stop:
            with nogil:
                sort_by_length(&self.sequences, start, stop - start, self.longest, &out[0])
        return order

    @property
    def total(self):
        return self.sequences.offsets[self.sequences.count]

    @property
    def alphabet(self):
        return self.sequences.alphabet


cdef const code_t* codes_of(Work* work, int buffer, const Sequences* sequences,
                            Py_ssize_t index) except NULL nogil:
    """One sequence at the width that the pair kernels read."""
    cdef const uint8_t* start = start_of(sequences, index)
    cdef Py_ssize_t stop = 0
    cdef Py_ssize_t length = length_of(sequences, index)
    cdef Py_ssize_t at, done
    if sequences.width == 4:
        return <const code_t*>start
    cdef code_t* codes = <code_t*>reserve(work, buffer, length * sizeof(code_t))
    while stop < length:
        done, stop = stop, next_stop(work, stop, length)
        for at in range(done, stop):
            codes[at] = start[at]
    return codes
