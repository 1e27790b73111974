# Unit edits under a small bound, in time that depends on the bound and hardly on the lengths (Ukkonen 1985).
#
# For e edits, each diagonal k = j - i has the furthest row that a path reaches:
#
#     furthest[e][k] = max(furthest[e-1][k] + 1, furthest[e-1][k+1] + 1, furthest[e-1][k-1])
#
# and then slides on along equal symbols. Under indels the first term lacks its 1, and a swap gives it 2. wavefront.pyx
# does the same for any scores, at a higher cost of setting up.

from libc.stdlib cimport llabs
from libc.string cimport memcmp

from editgraph._kernels.base.model cimport INDEL, OSA
from editgraph._kernels.base.strings cimport Text, equal_head
from editgraph._kernels.base.tuning cimport SYMBOLS_A_SLIDE

cdef enum:
    NOT_COUNTED = -1
    MOST_FEW_EDITS = 10
    DIAGONALS = 2 * MOST_FEW_EDITS + 3  # with an unreached one on each side
    UNREACHED = -2
    LONGEST_SLID = 1 << 20  # since nothing here looks for Ctrl-C


cdef inline bint are_few(Py_ssize_t most, Py_ssize_t length) noexcept nogil:
    return most <= MOST_FEW_EDITS and SYMBOLS_A_SLIDE * (most + 1) * (most + 1) <= length <= LONGEST_SLID


cdef inline bint are_swapped(const Text* a, Py_ssize_t i, const Text* b, Py_ssize_t j) noexcept nogil:
    cdef int width = a.width
    return i + 2 <= a.length and j + 2 <= b.length and not (
        memcmp(a.data + i * width, b.data + (j + 1) * width, width)
        or memcmp(a.data + (i + 1) * width, b.data + j * width, width))


cdef inline Py_ssize_t few_edits(const Text* a, const Text* b, int edits, Py_ssize_t most) noexcept nogil:
    """The count of edits, or `most + 1` if it is larger; NOT_COUNTED if another kernel would be quicker.

    `edits` is their kind, as in `Model`.
    """
    cdef Py_ssize_t last_diagonal = b.length - a.length
    cdef int shift = a.width >> 1  # from symbols to bytes
    cdef int[DIAGONALS] rows
    cdef int* furthest = rows + DIAGONALS // 2
    cdef Py_ssize_t count, first, k, row, end, own, left
    if llabs(last_diagonal) > most:
        return most + 1
    if a.width != b.width or not are_few(most, min(a.length, b.length)):
        return NOT_COUNTED
    for k in range(DIAGONALS):
        rows[k] = UNREACHED
    for count in range(most + 1):
        # From further out, no path gets back to the last diagonal with the edits that are left.
        first = max(-count, last_diagonal - (most - count))
        left = furthest[first - 1]
        for k in range(first, min(count, last_diagonal + (most - count)) + 1):
            own = furthest[k]
            row = max(own + (edits != INDEL), furthest[k + 1] + 1, left, 0)
            if edits == OSA and own >= 0 and are_swapped(a, own, b, own + k):
                row = max(row, own + 2)
            end = min(a.length, b.length - k)
            row = min(row, end)
            furthest[k] = row + (equal_head(a.data + (row << shift), b.data + ((row + k) << shift),
                                            (end - row) << shift) >> shift)
            left = own
        if furthest[last_diagonal] == a.length:
            return count
    return most + 1
