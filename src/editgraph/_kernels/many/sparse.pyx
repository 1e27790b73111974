"""The sinks that keep only the pairs within bounds.

    Pairs    all of them, in a list
    Best     for each query the best few, in a heap
    Links    as links between groups

Each is for one thread. Another thread fills a `spare` one, which the first then absorbs.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from editgraph._kernels.base.indices cimport new_indices
from editgraph._kernels.base.model cimport NO_SCORE, Tables, number_of, real_key, real_of
from editgraph._kernels.base.sequences cimport Lengths, Packed, length_of
from editgraph._kernels.base.similarity cimport Worst
from editgraph._kernels.base.work cimport allocate, with_room
from editgraph._kernels.many.sinks cimport Sink

import numpy as np

cdef double ROUNDING_ALLOWANCE = 1e-9  # of the worst distance: floors err on the low side, and `admits` decides

ctypedef struct Kept:
    int64_t rank  # the score, or the `real_key` of the similarity or of the score less a penalty
    int64_t score
    int64_t target

ctypedef struct Heap:
    Kept* kept  # the worst first, once the limit is reached
    Py_ssize_t count
    Py_ssize_t room


@cython.final
cdef class Bounds:
    """The least score, and with `worst` also the least similarity, by which pairs then rank."""

    cdef Tables tables
    cdef int64_t floor
    cdef Worst worst
    cdef double least_similarity
    cdef Packed queries, targets  # with `worst`, for their lengths
    cdef bint query_is_a
    cdef const double[::1] penalties
    cdef double least_penalty

    def __init__(self, Tables tables not None, int64_t floor, Worst worst=None, double least_similarity=0,
                 Packed a=None, Packed b=None, bint query_is_a=True):
        self.penalties = None
        self.tables = tables
        self.floor = floor
        self.worst = worst
        self.least_similarity = least_similarity
        self.queries, self.targets = (a, b) if query_is_a else (b, a)
        self.query_is_a = query_is_a

    def penalize(self, const double[::1] penalties not None, double least):
        """Rank the pairs by their scores less their targets' penalties, whatever bounds them."""
        self.penalties, self.least_penalty = penalties, least

    cdef int64_t floor_to_outrank(self, int64_t rank) noexcept nogil:
        """A score below which no penalty leaves a pair this rank."""
        cdef double most = (-real_of(rank) * (1 + ROUNDING_ALLOWANCE) - self.least_penalty) * self.tables.real_scale
        return self.floor if most >= -NO_SCORE else real_key(-most) if self.tables.model.floating else -<int64_t>most

    cdef int64_t floor_for(self, double similarity, Lengths queries, Lengths targets) noexcept nogil:
        """A score below which no pair of these lengths has this similarity."""
        cdef double worst = (self.worst.most_distance(queries, targets) if self.query_is_a
                             else self.worst.most_distance(targets, queries))
        cdef double most = (1 - similarity + ROUNDING_ALLOWANCE) * worst
        if similarity <= 0 or most >= -NO_SCORE:
            return self.floor
        return max(self.floor, real_key(-most) if self.tables.model.floating else -<int64_t>most)

    cdef bint admits(self, Py_ssize_t query, Kept* pair) noexcept nogil:
        """Whether a pair is within the bounds. If so, set its rank."""
        if pair.score < self.floor:
            return False
        pair.rank = pair.score
        if self.penalties is not None:
            pair.rank = real_key(self.tables.real_score(pair.score) - self.penalties[pair.target])
        if self.worst is None:
            return True
        cdef Py_ssize_t m = length_of(&self.queries.sequences, query)
        cdef Py_ssize_t n = length_of(&self.targets.sequences, pair.target)
        if not self.query_is_a:
            m, n = n, m
        cdef double similarity = self.worst.similarity_of(-number_of(&self.tables.model, pair.score), m, n)
        if self.penalties is None:
            pair.rank = real_key(similarity)
        return similarity >= self.least_similarity


cdef class Sparse(Sink):
    cdef Bounds bounds

    def __cinit__(self, Bounds bounds not None, *_):
        self.bounds = bounds
        self.tables = bounds.tables
        self.floor = bounds.floor
        self.minds_repeats = True

    cdef int64_t floor_between(self, Lengths queries, Lengths targets) noexcept nogil:
        if self.bounds.worst is None:
            return self.floor
        return self.bounds.floor_for(self.bounds.least_similarity, queries, targets)

    cdef int64_t floor_of(self, Py_ssize_t query, Lengths targets, Py_ssize_t least_target) noexcept nogil:
        if self.bounds.worst is None:
            return self.floor
        return self.floor_at(self.bounds.least_similarity, query, targets)

    cdef int64_t floor_at(self, double similarity, Py_ssize_t query, Lengths targets) noexcept nogil:
        cdef Py_ssize_t length = length_of(&self.bounds.queries.sequences, query)
        return self.bounds.floor_for(similarity, Lengths(length, length), targets)


cdef enum:
    FIRST_ROOM = 5  # for so many pairs in a heap
    PAIRS_BETWEEN_SIGNAL_CHECKS = 1 << 16

ctypedef struct Listed:
    Py_ssize_t query
    Kept pair


class TooManyPairs(MemoryError):
    """More pairs are within the bounds than a sink was allowed to keep."""


cdef inline bint is_worse(Kept x, Kept y) noexcept nogil:
    return x.rank < y.rank or x.rank == y.rank and x.target > y.target


cdef void sift_down(Kept* kept, Py_ssize_t count, Py_ssize_t at, Kept moving) noexcept nogil:
    cdef Py_ssize_t child = 2 * at + 1
    while child < count:
        child += child + 1 < count and is_worse(kept[child + 1], kept[child])
        if not is_worse(kept[child], moving):
            break
        kept[at] = kept[child]
        at = child
        child = 2 * child + 1
    kept[at] = moving


cdef void put_worst_first(Kept* kept, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t at
    for at in reversed(range(count // 2)):
        sift_down(kept, count, at, kept[at])


@cython.final
cdef class Columns:
    """Four arrays for Python, with an entry for each pair: queries, targets, scores and ranks."""

    cdef tuple arrays
    cdef int64_t* queries
    cdef int64_t* targets
    cdef int64_t* scores
    cdef int64_t* ranks

    def __init__(self, Py_ssize_t count):
        self.arrays = (new_indices(np, count, &self.queries), new_indices(np, count, &self.targets),
                       new_indices(np, count, &self.scores), new_indices(np, count, &self.ranks))

    cdef inline int write(self, Py_ssize_t at, Py_ssize_t query, Kept pair) except -1:
        self.queries[at], self.targets[at], self.scores[at], self.ranks[at] = query, pair.target, pair.score, pair.rank
        return PyErr_CheckSignals() if (at + 1) % PAIRS_BETWEEN_SIGNAL_CHECKS == 0 else 0

    cdef int write_best_first(self, Py_ssize_t start, Py_ssize_t query, Kept* kept, Py_ssize_t count) except -1:
        """A heap sort, which uses `kept` up."""
        put_worst_first(kept, count)
        for count in reversed(range(count)):
            self.write(start + count, query, kept[0])
            sift_down(kept, count, 0, kept[count])
        return 0


cdef class Keeper(Sparse):
    """Keeps up to `most` pairs."""

    cdef Py_ssize_t count, most

    cdef inline int count_one(self) except -1 nogil:
        if self.count == self.most:
            with gil:
                raise TooManyPairs
        self.count += 1
        return 0


@cython.final
cdef class Pairs(Keeper):
    """Keeps every pair within the bounds."""

    cdef Listed* listed
    cdef Py_ssize_t room

    def __init__(self, bounds, Py_ssize_t most):
        self.most = most

    def __dealloc__(self):
        free(self.listed)

    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil:
        cdef Kept offered = Kept(0, score, target)
        if not self.bounds.admits(query, &offered):
            return 0
        self.listed = <Listed*>with_room(self.listed, self.count, &self.room, sizeof(Listed))
        self.listed[self.count] = Listed(query, offered)
        return self.count_one()

    def spare(self):
        return Pairs(self.bounds, self.most - self.count)

    def absorb(self, Pairs other not None):
        cdef Listed listed
        for listed in other.listed[:other.count]:
            self.put(listed.query, listed.pair.target, listed.pair.score)

    def kept(self, bint is_ranked):
        """Return `Columns`. Ranked, they go by query, then best first, then by target; else in no order."""
        cdef Columns out = Columns(self.count)
        cdef Py_ssize_t at, query, start
        cdef Py_ssize_t queries = 0
        if not is_ranked:
            for at in range(self.count):
                out.write(at, self.listed[at].query, self.listed[at].pair)
            return out.arrays
        for at in range(self.count):
            queries = max(queries, self.listed[at].query + 1)
        # A counting sort, in which `ends[query]` moves from the start of a query's pairs to their end.
        cdef Py_ssize_t size = (queries + 1) * sizeof(int64_t)
        cdef int64_t* ends = <int64_t*>memset(allocate(NULL, size + self.count * sizeof(Kept)), 0, size)
        cdef Kept* by_query = <Kept*>(ends + queries + 1)
        for at in range(self.count):
            ends[self.listed[at].query + 1] += 1
        for query in range(queries):
            ends[query + 1] += ends[query]
        for at in range(self.count):
            by_query[ends[self.listed[at].query]] = self.listed[at].pair
            ends[self.listed[at].query] += 1
        try:
            for query in range(queries):
                start = ends[query - 1] if query else 0
                out.write_best_first(start, query, by_query + start, ends[query] - start)
        finally:
            free(ends)
        return out.arrays


@cython.final
cdef class Best(Keeper):
    """Keeps for each query the `limit` best targets within the bounds; of equal ones, those of lower index."""

    cdef Heap* heaps
    cdef Py_ssize_t queries, limit

    def __init__(self, bounds, Py_ssize_t most, Py_ssize_t queries, Py_ssize_t limit):
        self.heaps = <Heap*>memset(allocate(NULL, queries * sizeof(Heap)), 0, queries * sizeof(Heap))
        self.most = most
        self.queries = queries
        self.limit = limit
        self.has_limit = True

    def __dealloc__(self):
        cdef Py_ssize_t query
        for query in range(self.queries):
            free(self.heaps[query].kept)
        free(self.heaps)

    cdef int64_t floor_of(self, Py_ssize_t query, Lengths targets, Py_ssize_t least_target) noexcept nogil:
        cdef const Heap* heap = &self.heaps[query]
        if heap.count < self.limit:
            return Sparse.floor_of(self, query, targets, least_target)
        if self.bounds.penalties is not None:
            return max(Sparse.floor_of(self, query, targets, 0), self.bounds.floor_to_outrank(heap.kept[0].rank))
        if self.bounds.worst is not None:
            return self.floor_at(real_of(heap.kept[0].rank), query, targets)
        # Later targets lose ties.
        return heap.kept[0].score + (heap.kept[0].target < least_target)

    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil:
        cdef Heap* heap = &self.heaps[query]
        cdef Kept offered = Kept(0, score, target)
        cdef Py_ssize_t room
        if not self.bounds.admits(query, &offered):
            return 0
        if heap.count == self.limit:
            if is_worse(heap.kept[0], offered):
                sift_down(heap.kept, heap.count, 0, offered)
            return 0
        self.count_one()
        if heap.count == heap.room:
            room = min(2 * heap.room + FIRST_ROOM, self.limit)
            heap.kept = <Kept*>allocate(heap.kept, room * sizeof(Kept))
            heap.room = room
        heap.kept[heap.count] = offered
        heap.count += 1
        if heap.count == self.limit:
            put_worst_first(heap.kept, heap.count)
        return 0

    def spare(self):
        return Best(self.bounds, self.most, self.queries, self.limit)

    def absorb(self, Best other not None):
        cdef Py_ssize_t query
        cdef Kept pair
        for query in range(self.queries):
            for pair in other.heaps[query].kept[:other.heaps[query].count]:
                self.put(query, pair.target, pair.score)

    def kept(self, is_ranked):
        """Return what `Pairs.kept` does, and always ranked. It can be asked only once."""
        cdef Columns out = Columns(self.count)
        cdef Py_ssize_t start = 0
        cdef Py_ssize_t query
        for query in range(self.queries):
            out.write_best_first(start, query, self.heaps[query].kept, self.heaps[query].count)
            start += self.heaps[query].count
        return out.arrays

    def best_of_first(self, bint as_similarity):
        """In place of that, return each target that the first query keeps, with the score that users see."""
        cdef Kept* kept = self.heaps[0].kept
        cdef Py_ssize_t count
        cdef list best = [None] * self.heaps[0].count
        put_worst_first(kept, len(best))
        for count in reversed(range(len(best))):
            best[count] = kept[0].target, real_of(kept[0].rank) if as_similarity else self.tables.score(kept[0].score)
            sift_down(kept, count, 0, kept[count])
        return best


@cython.final
cdef class Links(Sparse):
    """Joins the groups of each pair within the bounds: a forest in which every parent has a lower index.

    With `last_copies`, a pair counts only if the query comes before the last copy of the target.
    """

    cdef object array
    cdef int64_t* parents  # its entries
    cdef const int64_t[::1] last_copies

    def __init__(self, bounds, Py_ssize_t size, last_copies=None):
        cdef Py_ssize_t index
        self.array = new_indices(np, size, &self.parents)
        for index in range(size):
            self.parents[index] = index
        self.last_copies = last_copies
        self.minds_repeats = False
        self.links = True

    cdef inline Py_ssize_t root_of(self, Py_ssize_t index) noexcept nogil:
        while self.parents[index] != index:
            self.parents[index] = self.parents[self.parents[index]]
            index = self.parents[index]
        return index

    cdef void link(self, Py_ssize_t first, Py_ssize_t second) noexcept nogil:
        first = self.root_of(first)
        second = self.root_of(second)
        self.parents[max(first, second)] = min(first, second)

    cdef bint wants(self, Py_ssize_t query, Py_ssize_t target) noexcept nogil:
        return self.root_of(query) != self.root_of(target)

    cdef int put(self, Py_ssize_t query, Py_ssize_t target, int64_t score) except -1 nogil:
        cdef Kept offered = Kept(0, score, target)
        if self.bounds.admits(query, &offered) and (self.last_copies is None or query < self.last_copies[target]):
            self.link(query, target)
        return 0

    def spare(self):
        return Links(self.bounds, len(self.array), self.last_copies)

    def absorb(self, Links other not None):
        cdef Py_ssize_t index
        for index in range(len(self.array)):
            if other.parents[index] != index:
                self.link(index, other.parents[index])

    def roots(self):
        """Return the lowest index of each sequence's group."""
        cdef Py_ssize_t index
        for index in range(len(self.array)):
            self.parents[index] = self.parents[self.parents[index]]
        return self.array
