"""Probabilities among several profiles, after ProbCons (Do and others, 2005). What x and y each say of a third, z, also
speaks of them:

    P'(x, y) = the weighted mean over z of P(x, z) P(z, y),   with P(x, x) the identity

Two groups of these profiles are then aligned by the sum of the probabilities between their members' columns.
"""

cimport cython
from libc.stdlib cimport free
from libc.string cimport memset

from editgraph._kernels.base.work cimport (
    CELLS, ENDS, MISS_EFFORT, STRIP, Stop, Workspace, allocate, borrow, give_back, reserve, spend,
)
from editgraph._kernels.profiles.chain cimport Pairings, Weighted
from editgraph._kernels.profiles.compare cimport LEAST_PROBABILITY, add_pairs
from editgraph._kernels.profiles.profile cimport Profile
from editgraph._kernels.profiles.scheme cimport Scheme

ctypedef struct Chance:
    int j
    float probability


@cython.final
cdef class Probabilities:
    """Those of pairs of columns of two profiles, as a sparse matrix by row."""

    cdef int* starts
    cdef Chance* chances
    cdef Py_ssize_t m, n

    def __dealloc__(self):
        free(self.starts)
        free(self.chances)

    cdef int take(self, Pairings pairings, Py_ssize_t m, Py_ssize_t n, bint turned) except -1 nogil:
        """A counting sort by row. Each count goes two places on, so that filling a row leaves its start in place."""
        cdef Weighted pair
        cdef Py_ssize_t at
        self.m = n if turned else m
        self.n = m if turned else n
        self.starts = <int*>memset(allocate(NULL, (self.m + 2) * sizeof(int)), 0, (self.m + 2) * sizeof(int))
        self.chances = <Chance*>allocate(NULL, pairings.count * sizeof(Chance))
        for at in range(pairings.count):
            self.starts[(pairings.pairs[at].j if turned else pairings.pairs[at].i) + 2] += 1
        for at in range(self.m):
            self.starts[at + 2] += self.starts[at + 1]
        for at in range(pairings.count):
            pair = pairings.pairs[at]
            if turned:
                pair.i, pair.j = pair.j, pair.i
            self.chances[self.starts[pair.i + 1]] = Chance(pair.j, pair.weight)
            self.starts[pair.i + 1] += 1
        return 0


cdef tuple both_ways(Pairings pairings, Py_ssize_t m, Py_ssize_t n):
    cdef Probabilities forth = Probabilities()
    cdef Probabilities back = Probabilities()
    forth.take(pairings, m, n, False)
    back.take(pairings, m, n, True)
    return forth, back


def probabilities(Profile a, Profile b, Scheme scheme, Stop stop=None):
    """Return those of `a` with `b` and of `b` with `a`, and the expected number of right pairs in the best chain."""
    cdef Workspace workspace = borrow(stop)
    cdef Pairings pairings = Pairings()
    add_pairs(workspace, scheme, a, b, (0, 0, a.length, b.length), pairings)
    pairings.reverse()
    cdef object both = both_ways(pairings, a.length, b.length)
    cdef double expected = pairings.keep_best_chain(&workspace.work, b.length)
    give_back(workspace)
    return (*both, expected)


ctypedef struct Detour:
    # From x to y through one z.
    const int* first_starts
    const Chance* first
    const int* second_starts
    const Chance* second
    float weight


def through_others(Probabilities direct not None, float own_weight, list detours, Stop stop=None):
    """Return P'(x, y) and P'(y, x), given P(x, y) and each z's (P(x, z), P(z, y), weight). The weights add up to 1.
    """
    cdef Workspace workspace = borrow(stop)
    cdef Py_ssize_t count = len(detours)
    cdef Detour* ways = <Detour*>reserve(&workspace.work, ENDS, count * sizeof(Detour))
    cdef float* totals = <float*>reserve(&workspace.work, STRIP, direct.n * sizeof(float))
    cdef Pairings pairings = Pairings()
    cdef Probabilities first, second
    cdef Py_ssize_t i, j, which, at, onward
    cdef Py_ssize_t low, high  # the first and the last of the totals that a row has touched
    cdef Chance middle
    cdef Detour way
    for which, (first, second, weight) in enumerate(detours):
        ways[which] = Detour(first.starts, first.chances, second.starts, second.chances, weight)
    with nogil:
        memset(totals, 0, direct.n * sizeof(float))
        for i in range(direct.m):
            low, high = direct.n, -1
            for at in range(direct.starts[i], direct.starts[i + 1]):
                j = direct.chances[at].j
                totals[j] = own_weight * direct.chances[at].probability
                low, high = min(low, j), max(high, j)
            for which in range(count):
                way = ways[which]
                for at in range(way.first_starts[i], way.first_starts[i + 1]):
                    middle = way.first[at]
                    middle.probability *= way.weight
                    for onward in range(way.second_starts[middle.j], way.second_starts[middle.j + 1]):
                        j = way.second[onward].j
                        totals[j] += middle.probability * way.second[onward].probability
                        low, high = min(low, j), max(high, j)
            for j in range(low, high + 1):
                if totals[j] > LEAST_PROBABILITY:
                    pairings.add(i, j, totals[j])
                totals[j] = 0
            spend(&workspace.work, MISS_EFFORT * count + direct.n)
    give_back(workspace)
    return both_ways(pairings, direct.m, direct.n)


def pair_groups(list links, Py_ssize_t m, Py_ssize_t n):
    """Return the columns of two groups that pair.

    `links` has, for members x and y of the two, P(x, y), where the columns of each lie in its group, and a weight.
    """
    cdef Workspace workspace = borrow(None)
    cdef float* sums = <float*>memset(reserve(&workspace.work, CELLS, m * n * sizeof(float)), 0, m * n * sizeof(float))
    cdef Pairings pairings = Pairings()
    cdef const int[::1] rows, columns
    cdef Probabilities link
    cdef Py_ssize_t i, at
    cdef float* row
    cdef float weight
    for link, rows, columns, weight in links:
        for i in range(link.m):
            row = sums + rows[i] * n
            for at in range(link.starts[i], link.starts[i + 1]):
                row[columns[link.chances[at].j]] += weight * link.chances[at].probability
        spend(&workspace.work, link.m + link.starts[link.m])
    for i in range(m):
        for at in range(n):
            if sums[i * n + at]:
                pairings.add(i, at, sums[i * n + at])
        spend(&workspace.work, n)
    pairings.keep_best_chain(&workspace.work, n)
    give_back(workspace)
    return pairings.as_arrays()
