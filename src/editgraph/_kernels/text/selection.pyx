"""The rule for choosing matches: take candidates best first, and drop each that overlaps one already kept. Among equals
the one that starts first wins, then the one closest to the pattern's length, then the shorter.

A candidate's start takes a trace, so it is found only when that candidate's turn has come and its end is free.

In a repeat every position is a candidate, so they are thinned as the text goes by. Later text can change a choice only
through a chain of overlaps, which leads left by at most one match's length for each step down in merit.
"""

from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free, llabs, qsort
from libc.string cimport memchr, memcpy, memset

from editgraph._kernels.base.problem cimport NO_FLOOR
from editgraph._kernels.base.work cimport BATCH_COLUMNS, BATCH_SPARE, CALL_EFFORT, reserve, spend, with_room


cdef inline int order_of(int64_t x, int64_t y) noexcept nogil:
    return (x > y) - (x < y)


cdef int by_end(const void* x, const void* y) noexcept nogil:
    return order_of((<const Candidate*>x).end, (<const Candidate*>y).end)


cdef int by_merit_then_end(const void* x, const void* y) noexcept nogil:
    return order_of((<const Candidate*>y).merit, (<const Candidate*>x).merit) or by_end(x, y)


cdef int by_place(const void* first, const void* second) noexcept nogil:
    cdef const Candidate* x = <const Candidate*>first
    cdef const Candidate* y = <const Candidate*>second
    return (order_of(x.start, y.start) or order_of(x.skew, y.skew) or order_of(x.end, y.end)
            or order_of(x.b_start, y.b_start) or order_of(y.b_end, x.b_end))


cdef class Selection:
    """Candidates. A subclass finds the starts that are unknown, through the first four methods."""

    def __dealloc__(self):
        free(self.candidates)

    cdef Py_ssize_t longest_with(self, int64_t score) noexcept nogil:
        return self.span

    cdef Py_ssize_t shortest_with(self, int64_t score) noexcept nogil:
        return 0

    cdef const int64_t* all_starts(self, Py_ssize_t origin, Py_ssize_t size, Py_ssize_t candidates) except? NULL nogil:
        """For each of so many ends from `origin` on, its start relative to that; or NULL."""
        return NULL

    cdef Py_ssize_t start_of_match(self, const Candidate* candidate, Py_ssize_t earliest) except -1 nogil:
        return earliest

    cdef void begin(self) noexcept nogil:
        self.count = self.settled = self.longest_part = 0
        self.is_sorted = True
        self.best_merit = NO_FLOOR
        self.thin_from = self.work.settings.find_chunk

    cdef int add(self, Candidate candidate) except -1 nogil:
        if self.best_only and candidate.merit != self.best_merit:
            if candidate.merit < self.best_merit:
                return 0
            self.best_merit = candidate.merit
            self.count = self.settled = 0
        self.is_sorted &= self.count == 0 or self.candidates[self.count - 1].end <= candidate.end
        self.candidates = <Candidate*>with_room(self.candidates, self.count, &self.room, sizeof(Candidate))
        self.candidates[self.count] = candidate
        self.count += 1
        return 0

    cdef void drop_whole_matches(self) noexcept nogil:
        cdef Py_ssize_t count = self.count
        cdef Py_ssize_t at
        self.count = self.settled = 0
        for at in range(count):
            if self.candidates[at].b_end - self.candidates[at].b_start < self.pattern_length:
                self.candidates[self.count] = self.candidates[at]
                self.count += 1

    cdef void sort_by_end(self) noexcept nogil:
        if not self.is_sorted:
            qsort(self.candidates + self.settled, self.count - self.settled, sizeof(Candidate), by_end)
        self.is_sorted = True

    cdef int thin(self, Py_ssize_t scored) except -1 nogil:
        """Drop the candidates that lose whatever follows the ends up to `scored`, if there are many."""
        cdef Py_ssize_t count = self.count - self.settled
        cdef Py_ssize_t at
        self.horizon = scored - self.span - 1
        if count < max(self.thin_from, 1) or self.horizon < self.candidates[self.settled].end:
            return 0
        self.sort_by_end()
        cdef Candidate* saved = <Candidate*>reserve(self.work, BATCH_COLUMNS, count * sizeof(Candidate))
        memcpy(saved, self.candidates + self.settled, count * sizeof(Candidate))
        self.choose()
        self.is_sorted = False
        self.sort_by_end()
        while self.count > self.settled and self.candidates[self.count - 1].end > self.horizon:
            self.count -= 1
        while self.settled < self.count and self.candidates[self.settled].end + self.span < self.horizon:
            self.settled += 1
        for at in range(count):
            if saved[at].end > self.horizon:
                self.add(saved[at])
        self.thin_from = max(self.thin_from, 2 * (self.count - self.settled))
        return 0

    cdef int choose(self) except -1 nogil:
        """Leave the matches to keep. Those far apart cannot overlap, so take a cluster at a time."""
        cdef Py_ssize_t count = self.count
        cdef Py_ssize_t first = self.settled
        cdef Py_ssize_t stop
        self.sort_by_end()
        self.count = self.settled
        while first < count:
            stop = first + 1
            while stop < count and self.candidates[stop].end - self.candidates[stop - 1].end <= self.span + 1:
                stop += 1
            self.choose_among(first, stop)
            first = stop
        return 0

    cdef int choose_among(self, Py_ssize_t first, Py_ssize_t stop) except -1 nogil:
        self.origin = max(0, self.candidates[first].end - self.span - 1)
        cdef Py_ssize_t size = self.candidates[stop - 1].end + 1 - self.origin
        cdef const int64_t* starts = self.all_starts(self.origin, size, stop - first)
        cdef Py_ssize_t equals_end
        self.taken = <uint8_t*>memset(reserve(self.work, BATCH_SPARE, size), False, size)
        qsort(self.candidates + first, stop - first, sizeof(Candidate), by_merit_then_end)
        while first < stop:
            equals_end = first + 1
            while equals_end < stop and self.candidates[equals_end].merit == self.candidates[first].merit:
                equals_end += 1
            if self.candidates[equals_end - 1].end > self.horizon:
                self.horizon -= self.span + 1
            self.choose_among_equals(first, equals_end, starts)
            first = equals_end
        return 0

    cdef int choose_among_equals(self, Py_ssize_t first, Py_ssize_t stop, const int64_t* starts) except -1 nogil:
        """Equals come by end but are settled by start, so each waits for any that might start before it.

            | kept | spent | starts known | spent | not yet looked at |
                   ^count  ^waiting       ^placed ^at                 ^stop
        """
        cdef int64_t lowest = self.candidates[first].score
        cdef Py_ssize_t at
        for at in range(first, stop):
            lowest = min(lowest, self.candidates[at].score)
        cdef Py_ssize_t longest = self.longest_with(lowest)
        cdef Py_ssize_t shortest = self.shortest_with(lowest)
        cdef Py_ssize_t reach = max(longest, self.longest_part)
        cdef Py_ssize_t waiting = first
        cdef Py_ssize_t placed = first
        cdef Py_ssize_t leftmost = self.length
        cdef Candidate candidate
        for at in range(first, stop):
            candidate = self.candidates[at]
            # Settling those that no later end can precede spares most traces in a repeat.
            if leftmost < candidate.end - reach:
                waiting = self.keep_free(waiting, placed, candidate.end - reach)
                leftmost = self.candidates[waiting].start if waiting < placed else self.length
            if candidate.start == UNKNOWN_START:
                if not self.is_free(max(candidate.end - shortest, 0), candidate.end):
                    continue
                if starts == NULL:
                    candidate.start = self.start_of_match(&candidate, max(0, candidate.end - longest))
                else:
                    candidate.start = self.origin + starts[candidate.end - self.origin]
            candidate.skew = llabs(candidate.end - candidate.start - (candidate.b_end - candidate.b_start))
            leftmost = min(leftmost, candidate.start)
            self.candidates[placed] = candidate
            placed += 1
        self.keep_free(waiting, placed, self.length + 1)
        return spend(self.work, CALL_EFFORT * (stop - first))

    cdef bint is_free(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        if start >= end:
            return True
        return not self.taken[end - 1 - self.origin] and not memchr(self.taken + start - self.origin, True, end - start)

    cdef Py_ssize_t keep_free(self, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t before) noexcept nogil:
        """Settle equally good candidates that start `before` a position, and return where the others begin."""
        cdef Candidate candidate
        cdef Py_ssize_t end
        qsort(self.candidates + first, stop - first, sizeof(Candidate), by_place)
        while first < stop and self.candidates[first].start < before:
            candidate = self.candidates[first]
            end = max(candidate.end, candidate.start + 1)  # an empty match takes up the position after it
            first += 1
            if self.is_free(candidate.start, end):
                memset(self.taken + candidate.start - self.origin, True, end - candidate.start)
                self.candidates[self.count] = candidate
                self.count += 1
        return first
