"""The alignment of maximum expected accuracy (Holmes and Durbin, 1998): among weighted pairs (i, j), the heaviest
chain that rises in both. Few pairs have any weight, so a Fenwick tree over the columns takes the table's place:

    total(i, j) = weight(i, j) + the best total of a pair above and to the left
"""

cimport cython
from libc.stdlib cimport free
from libc.string cimport memmove, memset

from editgraph._kernels.base.work cimport GRID, Work, reserve, with_room
from editgraph._kernels.profiles.profile cimport new_ints

cdef enum:
    NO_PAIR = -1


@cython.final
cdef class Pairings:
    """Weighted pairs of columns, with those of one row together."""

    def __dealloc__(self):
        free(self.pairs)

    cdef int add(self, int i, int j, float weight) except -1 nogil:
        self.pairs = <Weighted*>with_room(self.pairs, self.count, &self.room, sizeof(Weighted))
        self.pairs[self.count] = Weighted(i, j, weight)
        self.count += 1
        return 0

    cdef void reverse(self) noexcept nogil:
        cdef Py_ssize_t at
        for at in range(self.count // 2):
            self.pairs[at], self.pairs[self.count - 1 - at] = self.pairs[self.count - 1 - at], self.pairs[at]

    cdef double keep_best_chain(self, Work* work, Py_ssize_t columns) except -1 nogil:
        """Leave only that chain of pairs, whose rows must rise, and return its weight."""
        cdef float* totals = <float*>reserve(work, GRID, (2 * self.count + columns + 2) * sizeof(int)) + 1
        cdef int* before = <int*>(totals + self.count)
        cdef int* best_up_to = <int*>memset(before + self.count, NO_PAIR, (columns + 1) * sizeof(int))
        cdef Py_ssize_t row_start = 0
        cdef int best = NO_PAIR
        cdef Py_ssize_t at, earlier, node
        totals[<int>NO_PAIR] = 0
        for at in range(self.count):
            # A row joins the tree only when it is finished.
            for earlier in range(row_start, at if self.pairs[at].i != self.pairs[row_start].i else 0):
                node = self.pairs[earlier].j + 1
                while node <= columns:
                    if totals[earlier] > totals[best_up_to[node]]:
                        best_up_to[node] = earlier
                    node += node & -node
                row_start = at
            before[at] = NO_PAIR
            node = self.pairs[at].j
            while node:
                if totals[best_up_to[node]] > totals[before[at]]:
                    before[at] = best_up_to[node]
                node -= node & -node
            totals[at] = totals[before[at]] + self.pairs[at].weight
            best = at if totals[at] >= totals[best] else best
        cdef double total = totals[best]
        at = self.count
        while best != NO_PAIR:
            at -= 1
            self.pairs[at] = self.pairs[best]
            best = before[best]
        self.count -= at
        if self.count:
            memmove(self.pairs, self.pairs + at, self.count * sizeof(Weighted))
        return total

    cdef tuple as_arrays(self):
        cdef int[::1] i = new_ints(self.count)
        cdef int[::1] j = new_ints(self.count)
        cdef Py_ssize_t at
        for at in range(self.count):
            i[at] = self.pairs[at].i
            j[at] = self.pairs[at].j
        return i.base, j.base
