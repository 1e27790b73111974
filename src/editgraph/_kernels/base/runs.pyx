"""Readers of a path's runs, such as `12=1X3D`, compiled because a program calls them for each of its reads."""

cimport cython

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void*)

cdef enum:  # the blocks of `opcodes` that are kept
    NEAR_ROWS = 16
    NEAR_DIAGONALS = 4

cdef list near_blocks = [None] * (2 * NEAR_ROWS * NEAR_ROWS * NEAR_DIAGONALS * NEAR_DIAGONALS)
cdef dict TRANSCRIPT_LETTERS = {"=": "M", "X": "R", "I": "I", "D": "D", "T": "T"}


cdef inline Py_UCS4 read_run(str runs, Py_ssize_t* at, Py_ssize_t* length) except? 0:
    """Return the operation of the run at `at`, and move past it. Return 0 if there is none."""
    cdef Py_UCS4 character
    cdef size_t number = 0
    while at[0] < len(runs):
        character = runs[at[0]]
        at[0] += 1
        if not "0" <= character <= "9":
            length[0] = number
            return character
        number = 10 * number + <size_t>character - ord("0")
    return 0


def parse(str runs not None):
    """Return the operation and the length of each run."""
    cdef Py_ssize_t at = 0
    cdef Py_ssize_t length = 0
    cdef Py_UCS4 operation
    cdef list parsed = []
    while operation := read_run(runs, &at, &length):
        parsed.append((operation, length))
    return parsed


def count(str runs not None, str operations not None):
    """Return the number of columns that hold one of the operations."""
    cdef Py_ssize_t at = 0
    cdef Py_ssize_t length = 0
    cdef size_t total = 0
    cdef Py_UCS4 operation
    while operation := read_run(runs, &at, &length):
        if operation in operations:
            total += length
    return total


def tally(str runs not None):
    """Return an alignment's `matches`, `mismatches`, `insertions`, `deletions`, `gaps` and `identity` at once."""
    cdef Py_ssize_t at = 0
    cdef Py_ssize_t length = 0
    cdef size_t columns = 0
    cdef size_t matches = 0
    cdef size_t insertions = 0
    cdef size_t deletions = 0
    cdef size_t gaps = 0
    cdef Py_UCS4 operation
    while operation := read_run(runs, &at, &length):
        columns += length
        matches += length * (operation == "=")
        insertions += length * (operation == "I")
        deletions += length * (operation == "D")
        gaps += operation in "ID"
    return (matches, columns - matches - insertions - deletions, insertions, deletions, gaps,
            <double>matches / max(columns, 1))


def transcript(str runs not None):
    """Return a letter for each column."""
    return "".join([TRANSCRIPT_LETTERS[operation] * length for operation, length in parse(runs)])


def gapped_text(symbols, str runs not None, Py_UCS4 absent_in):
    """Return one row of a `str` or its subclass, with `-` in the columns whose operation is `absent_in`."""
    cdef Py_ssize_t at = 0
    cdef Py_ssize_t length = 0
    cdef size_t start = 0
    cdef size_t end = 0
    cdef Py_UCS4 operation
    cdef list pieces = []
    while operation := read_run(runs, &at, &length):
        if operation == absent_in:
            pieces += [symbols[start:end], "-" * length]
            start = end
        else:
            end += length
    pieces.append(symbols[start:end])
    return "".join(pieces)


cdef inline tuple new_block(bint is_equal, Py_ssize_t from_i, Py_ssize_t i, Py_ssize_t from_j, Py_ssize_t j):
    tag = "equal" if is_equal else "insert" if i == from_i else "delete" if j == from_j else "replace"
    cdef tuple made = (tag, from_i, i, from_j, j)
    PyObject_GC_UnTrack(<void*>made)  # it can be in no cycle, and the collector takes long to find that out
    return made


cdef inline object block(bint is_equal, Py_ssize_t from_i, Py_ssize_t i, Py_ssize_t from_j, Py_ssize_t j):
    """Those of two similar words are few, so like Python's small numbers each is made once."""
    cdef size_t first = from_j - from_i + NEAR_DIAGONALS // 2
    cdef size_t last = j - i + NEAR_DIAGONALS // 2
    if <size_t>(from_i | i) >= NEAR_ROWS or first | last >= NEAR_DIAGONALS:
        return new_block(is_equal, from_i, i, from_j, j)
    cdef size_t place = (((first * NEAR_DIAGONALS + last) * 2 + is_equal) * NEAR_ROWS + from_i) * NEAR_ROWS + i
    with cython.critical_section(near_blocks):
        if near_blocks[place] is None:
            near_blocks[place] = new_block(is_equal, from_i, i, from_j, j)
        return near_blocks[place]


cpdef list opcodes(str runs, Py_ssize_t i, Py_ssize_t j):
    """Return difflib's blocks from vertex (i, j). All the edits between two equal blocks make one block."""
    cdef Py_ssize_t at = 0
    cdef Py_ssize_t length = 0
    cdef Py_ssize_t from_i = i
    cdef Py_ssize_t from_j = j
    cdef Py_UCS4 operation = "="
    cdef list blocks = []
    while operation:
        operation = read_run(runs, &at, &length)
        if operation and operation != "=":
            i += length * (operation != "I")
            j += length * (operation != "D")
            continue
        if i > from_i or j > from_j:
            blocks.append(block(False, from_i, i, from_j, j))
        if operation:
            blocks.append(block(True, i, i + length, j, j + length))
            from_i = i = i + length
            from_j = j = j + length
    return blocks
