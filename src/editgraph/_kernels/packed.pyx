"""Many sequences as one array of codes."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport Py_EQ, PyObject, PyObject_Hash, PyObject_RichCompareBool
from cpython.tuple cimport PyTuple_GET_ITEM
from cpython.unicode cimport PyUnicode_CheckExact
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memset

from .common cimport BLOCK, WIDEST_VECTOR, code_t, eg_prefetch, length_of, start_of
from .text cimport LONGEST_SEQUENCE, PyUnicode_IS_ASCII, Text, character, read_text
from .work cimport allocate, reserve

import numpy as np

LENGTH_LIMIT = LONGEST_SEQUENCE

ctypedef struct Entry:
    uint32_t hash
    uint32_t number  # the code plus one; zero in a free entry
    PyObject* token  # kept alive by `Numbering.symbols`


@cython.final
cdef class Numbering:
    """Numbers distinct symbols as they appear. Unlike a dict it boxes no number and no character."""

    cdef Entry* entries
    cdef size_t mask
    cdef list symbols

    def __cinit__(self, Py_ssize_t expected):
        cdef size_t size = 32
        self.symbols = []
        while size < <size_t>min(2 * expected, 8192):
            size *= 2
        self.resize(size)

    def __dealloc__(self):
        free(self.entries)

    cdef int resize(self, size_t size) except -1:
        cdef Entry* entries = <Entry*>allocate(NULL, size * sizeof(Entry))
        cdef size_t old, at
        memset(entries, 0, size * sizeof(Entry))
        for old in range(self.mask + 1 if self.entries != NULL else 0):
            if self.entries[old].number:
                at = self.entries[old].hash & (size - 1)
                while entries[at].number:
                    at = (at + 1) & (size - 1)
                entries[at] = self.entries[old]
        free(self.entries)
        self.entries, self.mask = entries, size - 1
        return 0

    cdef Py_ssize_t add(self, size_t at, uint32_t hash, symbol) except -1:
        self.symbols.append(symbol)
        cdef Py_ssize_t count = len(self.symbols)
        self.entries[at] = Entry(hash, count, <PyObject*>symbol)
        if <size_t>count * 2 > self.mask:
            self.resize(2 * (self.mask + 1))
        return count - 1

    cdef inline Py_ssize_t of_character(self, uint32_t point) except -1:
        cdef uint32_t hash = point ^ (point >> 7)  # one to one, so equal hashes are equal characters
        cdef size_t at = hash & self.mask
        while self.entries[at].number:
            if self.entries[at].hash == hash:
                return self.entries[at].number - 1
            at = (at + 1) & self.mask
        return self.add(at, hash, chr(point))

    cdef inline Py_ssize_t of_token(self, PyObject* token) except -1:
        cdef uint32_t hash = (<uint64_t>PyObject_Hash(<object>token) * 0x9e3779b97f4a7c15ULL) >> 32
        cdef size_t at = hash & self.mask
        while self.entries[at].number:
            if self.entries[at].hash == hash and equal_tokens(self.entries[at].token, token):
                return self.entries[at].number - 1
            at = (at + 1) & self.mask
        return self.add(at, hash, <object>token)


cdef inline int equal_tokens(PyObject* x, PyObject* y) except -1:
    cdef Text first, second
    if (PyUnicode_CheckExact(<object>x) and PyUnicode_CheckExact(<object>y)
            and read_text(x, &first) and read_text(y, &second)):
        return first.length == second.length and first.width == second.width and memcmp(
            first.data, second.data, first.length * first.width) == 0
    return PyObject_RichCompareBool(<object>x, <object>y, Py_EQ)


cdef inline void copy_short(uint8_t* out, const Text* text) noexcept nogil:
    """Copy a word without a call or a branch on its length. It may write BLOCK bytes past the end."""
    cdef Py_ssize_t length = text.length, head
    if length > BLOCK:
        memcpy(out, text.data, length)
        return
    # Reads end at the text's end, so they may begin in the header of its object, which is longer than this.
    cdef uint64_t first, last
    head = min(length, 8)
    memcpy(&first, text.data + head - 8, 8)
    memcpy(&last, text.data + length - 8, 8)
    first >>= (64 - 8 * head) & 63
    last >>= (64 - 8 * (length - head)) & 63
    memcpy(out, &first, 8)
    memcpy(out + 8, &last, 8)


@cython.final
cdef class Packed:
    """Sequences whose codes index `symbols`, or are Latin-1 bytes when that is None.

    `snapshot(item, index)` turns any other item into a str, bytes or tuple, or raises. Bytes among tuples are
    integers, as in Python. Without `keep`, `items` and `snapshots` may be None, which saves copying the list.
    """

    def __init__(self, list items not None, snapshot, bint keep=True):
        cdef bint wide = False
        cdef Py_ssize_t index
        cdef Text text
        self.cache = {}
        if not keep:
            # Nothing in here runs Python code, so the caller's list cannot change.
            with cython.critical_section(items):
                if self.measure(items, &wide) and not wide and not self.has_tokens:
                    self.copy_bytes(items)
                    return
        self.items = self.snapshots = list(items)
        if not self.measure(self.items, &wide):
            self.snapshots = list(self.items)
            for index, item in enumerate(self.items):
                if not read_text(<PyObject*>item, &text):
                    self.snapshots[index] = snapshot(item, index)
            if not self.measure(self.snapshots, &wide):
                raise TypeError("a snapshot must be a str, bytes or tuple within the length limit")
        if self.has_tokens:
            self.number_tokens()
        elif wide:
            self.number_characters()
        else:
            self.copy_bytes(self.snapshots)

    def __dealloc__(self):
        free(self.data)
        free(self.offsets)

    def __len__(self):
        return self.sequences.count

    cdef bint measure(self, list sequences, bint* wide) except -1:
        """Fill the offsets and note which kinds occur; False if an item needs a snapshot first."""
        cdef Py_ssize_t index, count = len(sequences), total = 0, longest = 0
        cdef bint is_ascii = True, has_text = False, has_bytes = False
        cdef int widths = 0
        cdef PyObject* item
        cdef Text text
        cdef int64_t* offsets = <int64_t*>allocate(self.offsets, (count + 1) * sizeof(int64_t))
        self.sequences.offsets = self.offsets = offsets
        offsets[0] = 0
        for index in range(count):
            item = PyList_GET_ITEM(sequences, index)
            eg_prefetch(PyList_GET_ITEM(sequences, min(index + 12, count - 1)))
            if read_text(item, &text):
                widths |= text.width
                if text.is_bytes:
                    has_bytes = True
                    is_ascii = is_ascii and bytes.isascii(<object>item)
                else:
                    has_text = True
                    is_ascii &= PyUnicode_IS_ASCII(item)
            elif type(<object>item) is tuple and len(<tuple>item) <= LONGEST_SEQUENCE:
                self.has_tokens = True
                text.length = len(<tuple>item)
            else:
                return False
            total += text.length
            longest = max(longest, text.length)
            offsets[index + 1] = total
        self.sequences.count, self.longest = count, longest
        self.is_ascii, self.has_text, self.has_bytes = is_ascii, has_text, has_bytes
        wide[0] = widths > 1
        return True

    cdef int allocate_data(self, int width) except -1:
        cdef Py_ssize_t size = self.sequences.offsets[self.sequences.count] * width
        self.sequences.data = self.data = <uint8_t*>allocate(self.data, size + WIDEST_VECTOR)
        self.sequences.width = width
        memset(self.data + size, 0, WIDEST_VECTOR)
        return 0

    cdef int copy_bytes(self, list sequences) except -1:
        cdef Py_ssize_t index, count = self.sequences.count
        cdef Text text = Text(NULL, 0, 1, False)
        self.allocate_data(1)
        cdef uint8_t* out = self.data
        for index in range(count):
            read_text(PyList_GET_ITEM(sequences, index), &text)
            if type(sequences[index]) is str or text.is_bytes:
                copy_short(out, &text)
            else:
                memcpy(out, text.data, text.length)  # a subclass keeps its characters apart from its header
            out += text.length
        memset(out, 0, WIDEST_VECTOR)
        self.sequences.alphabet = 128 if self.is_ascii else 256
        return 0

    cdef int number_characters(self) except -1:
        cdef Numbering numbering = Numbering(self.offsets[self.sequences.count])
        cdef Py_ssize_t at, done = 0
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
        cdef Py_ssize_t index, at, length, done = 0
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
        cdef Py_ssize_t at, total = self.sequences.offsets[self.sequences.count]
        cdef const uint8_t* old = self.sequences.data
        cdef int old_width = self.sequences.width
        cdef code_t code
        if len(new_codes) < self.sequences.alphabet:
            raise ValueError("every code needs a replacement")
        result.sequences, result.longest, result.cache = self.sequences, self.longest, {}
        result.sequences.offsets = result.offsets = <int64_t*>allocate(NULL, (self.sequences.count + 1) * 8)
        memcpy(result.offsets, self.offsets, (self.sequences.count + 1) * 8)
        result.items, result.snapshots = self.items, self.snapshots
        result.sequences.alphabet = alphabet
        result.allocate_data(1 if alphabet <= 256 else 4)
        cdef uint8_t* out = result.data
        for at in range(total):
            code = new_codes[old[at] if old_width == 1 else (<const code_t*>old)[at]]
            if alphabet <= 256:
                out[at] = code
            else:
                (<code_t*>out)[at] = code
        return result

    def bytes_present(self):
        """Return the distinct Latin-1 codes in use, in order."""
        cdef uint8_t[256] seen
        cdef const uint8_t* data = self.sequences.data
        cdef Py_ssize_t at
        if self.present is None:
            memset(seen, 0, 256)
            for at in range(self.sequences.offsets[self.sequences.count]):
                seen[data[at]] = True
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
    cdef Py_ssize_t at, length = length_of(sequences, index)
    if sequences.width == 4:
        return <const code_t*>start
    cdef code_t* codes = <code_t*>reserve(work, buffer, length * sizeof(code_t))
    for at in range(length):
        codes[at] = start[at]
    return codes
