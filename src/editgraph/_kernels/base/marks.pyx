"""Takes combining accents out of text, and puts their columns into a path's runs or takes those out.

The marks of a sequence are listed in order, each as the number of letters before it:

    text   c a f e ^ s ^ ^        letters   c a f e s        marks   [4, 5, 5]
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.stdint cimport uint8_t, uint16_t, uint32_t

from editgraph._kernels.base.strings cimport PyUnicode_DATA, PyUnicode_KIND, character_t

from bisect import bisect_right

from editgraph._kernels.base.runs import parse

cdef enum:
    BLOCK = 64  # characters that are passed over at once if all are Latin-1
    CHARACTERS_BETWEEN_SIGNAL_CHECKS = 1 << 20
    CODE_POINTS = 0x110000

cdef enum:
    LETTER = 1
    ACCENT
    PART  # may join the letter before it

KINDS = (LETTER, ACCENT, PART)

cdef uint8_t[CODE_POINTS] kinds  # by code point, and 0 until it is met; threads can only write the same value


cdef bint find_accents(const character_t* text, Py_ssize_t length, kind_of, list places) except -1:
    """Return whether there is a part."""
    cdef bint has_parts = False
    cdef Py_ssize_t start, at
    cdef character_t bits
    for start from 0 <= start < length by BLOCK:
        bits = 0
        for at in range(start, min(start + BLOCK, length)):
            bits |= text[at]
        for at in range(start, min(start + BLOCK, length) if bits > 0xff else 0):
            if kinds[text[at]] != LETTER:
                if kinds[text[at]] == 0:
                    kinds[text[at]] = kind_of(chr(text[at]))
                if kinds[text[at]] == ACCENT:
                    places.append(at)
                has_parts |= kinds[text[at]] == PART
        if start % CHARACTERS_BETWEEN_SIGNAL_CHECKS == 0:
            PyErr_CheckSignals()
    return has_parts


def without_accents(str text not None, kind_of):
    """Return the text without accents, those as marks, and whether it holds a `PART`. `kind_of` must never change."""
    cdef const void* data = PyUnicode_DATA(<PyObject*>text)
    cdef int width = PyUnicode_KIND(<PyObject*>text)
    cdef list places = []
    cdef list pieces = []
    cdef Py_ssize_t index, at
    cdef Py_ssize_t start = 0
    has_parts = width > 1 and (find_accents(<const uint16_t*>data, len(text), kind_of, places) if width == 2
                               else find_accents(<const uint32_t*>data, len(text), kind_of, places))
    if not places:
        return text, places, has_parts
    for index, at in enumerate(places):
        pieces.append(text[start:at])
        places[index], start = at - index, at + 1
    pieces.append(text[start:])
    return "".join(pieces), places, has_parts


@cython.final
cdef class Runs:
    """Writes runs, and joins those of one operation that touch."""

    cdef Py_UCS4 operation
    cdef Py_ssize_t length
    cdef list pieces

    def __cinit__(self):
        self.pieces = []

    cdef int add(self, Py_UCS4 operation, Py_ssize_t length) except -1:
        if length and operation != self.operation:
            if self.length:
                self.pieces.append(f"{self.length}{self.operation}")
            self.operation, self.length = operation, 0
        self.length += length
        return 0

    cdef str finish(self):
        self.add(0, 1)
        return "".join(self.pieces)


cdef inline bint passes_mark(list marks, Py_ssize_t* passed, Py_ssize_t letters) except -1:
    """Move past the next mark if it stands after so many letters."""
    cdef bint is_there = passed[0] < len(marks) and <Py_ssize_t>marks[passed[0]] == letters
    passed[0] += is_there
    return is_there


def with_marks(tuple path not None, list in_a not None, list in_b not None, marked_direction):
    """Return a path between letters as one through the texts. If that has a mark, it gets `marked_direction`.

    The marks after a column's letters come next, paired as far as they go.
    """
    cdef Py_ssize_t i = path[0], j = path[2]
    cdef Py_ssize_t x = bisect_right(in_a, i) if i else 0, y = bisect_right(in_b, j) if j else 0
    cdef Py_ssize_t a_start = i + x, b_start = j + y, earlier = x + y
    cdef Py_ssize_t length
    cdef Py_UCS4 operation
    cdef bint from_a, from_b
    cdef Runs runs = Runs.__new__(Runs)
    for operation, length in [("\0", 1), *parse(path[6])]:  # The first stands for the start.
        for _ in range(length):
            if operation:
                runs.add(operation, 1)
                i, j = i + (operation != "I"), j + (operation != "D")
            while (from_a := passes_mark(in_a, &x, i)) | (from_b := passes_mark(in_b, &y, j)):
                runs.add("=" if from_a and from_b else "D" if from_a else "I", 1)
    return a_start, i + x, b_start, j + y, path[4], path[5] if x + y == earlier else marked_direction, runs.finish()


def of_letters(str path not None, list in_a not None, list in_b not None, bint keeps_columns):
    """Return what runs over all of two texts do to their letters. A column with none is dropped, or else is "N"."""
    cdef Py_ssize_t i = 0, j = 0, x = 0, y = 0
    cdef Py_ssize_t length
    cdef Py_UCS4 operation
    cdef bint from_a, from_b
    cdef Runs runs = Runs.__new__(Runs)
    for operation, length in parse(path):
        for _ in range(length):
            from_a = operation != "I" and not passes_mark(in_a, &x, i)
            from_b = operation != "D" and not passes_mark(in_b, &y, j)
            i, j = i + from_a, j + from_b
            runs.add(operation if from_a and from_b else "D" if from_a else "I" if from_b else "N",
                     from_a or from_b or keeps_columns)
    return runs.finish()
