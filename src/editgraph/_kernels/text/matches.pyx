"""Every match of a pattern in a text: a fast filter, exact ends where it fires, then paths for the best."""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, llabs, qsort
from libc.string cimport memchr, memset

from editgraph._kernels.base.arithmetic cimport eg_lowest_bit, round_up
from editgraph._kernels.base.model cimport (
    LEVENSHTEIN, UNKNOWN_BYTE, Model, Tables, code_t, gaps_within, ideal_score, number_of, pair_gain,
)
from editgraph._kernels.base.path cimport Result, path_of
from editgraph._kernels.base.problem cimport A_END, A_START, NO_FLOOR, Pair, begin_pair
from editgraph._kernels.base.sequences cimport Packed, codes_of, length_of
from editgraph._kernels.base.strings cimport Text, read_text
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_INDEX, BATCH_ROWS, BATCH_SPARE, CODES_A, CODES_B, Work, Workspace, allocate, borrow, give_back,
    reserve, spend,
)
from editgraph._kernels.pair.calls cimport encode_bytes
from editgraph._kernels.pair.solve cimport solve
from editgraph._kernels.reference.scalar cimport find_starts
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.scan cimport SCAN_CLASSES, Scan
from editgraph._kernels.vector.transpose cimport BLOCK

include "filter.pxi"

ctypedef struct Candidate:
    int64_t score
    Py_ssize_t start
    Py_ssize_t skew  # how far its length is from the pattern's
    Py_ssize_t end


cdef int by_preference(const void* first, const void* second) noexcept nogil:
    cdef const Candidate* x = <const Candidate*>first
    cdef const Candidate* y = <const Candidate*>second
    if x.score != y.score:
        return -1 if x.score > y.score else 1
    if x.start != y.start:
        return -1 if x.start < y.start else 1
    if x.skew != y.skew:
        return -1 if x.skew < y.skew else 1
    return -1 if x.end < y.end else 1


@cython.final
cdef class Finder:
    cdef Work* work
    cdef Tables tables
    cdef Pair pair
    cdef const uint8_t* text
    cdef int width
    cdef const int* byte_codes  # NULL if the text holds codes already
    cdef Py_ssize_t length
    cdef int64_t floor
    cdef bint best_only, met_unknown
    cdef double ideal
    cdef Candidate* candidates
    cdef Py_ssize_t count, room
    cdef uint8_t* taken  # by kept matches, from `origin` on
    cdef Py_ssize_t origin

    def __dealloc__(self):
        free(self.candidates)

    cdef Py_ssize_t gap_allowance(self, int64_t score, double loss) noexcept nogil:
        """The most gap symbols of one kind that a match with this score can hold."""
        return gaps_within(self.ideal, number_of(self.pair.model, score), loss, self.length + self.pair.n)

    cdef int load_window(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        cdef Py_ssize_t at
        cdef int seen = 0
        self.pair.m = end - start
        if self.width == 4:
            self.pair.a = <const code_t*>self.text + start
            return 0
        cdef code_t* codes = <code_t*>reserve(self.work, CODES_A, 4 * (end - start))
        cdef const uint8_t* text = self.text + start
        cdef const int* byte_codes = self.byte_codes
        if byte_codes == NULL:
            for at in range(end - start):
                codes[at] = text[at]
        else:
            for at in range(end - start):
                seen |= byte_codes[text[at]]
                codes[at] = byte_codes[text[at]] & 255
        self.pair.a = codes
        self.met_unknown |= seen & UNKNOWN_BYTE
        return 0

    cdef int score_ends(self, Py_ssize_t first, Py_ssize_t stop) except -1 nogil:
        """Note the matches within the bound that end from `first` up to `stop`."""
        cdef Py_ssize_t end, start, last, span
        cdef int64_t* scores
        cdef Result result
        while first < stop and not self.met_unknown:
            span = self.pair.n + self.gap_allowance(self.floor, self.pair.model.deletion_loss)
            start = max(0, first - span)
            last = min(stop, first + max(self.work.settings.find_chunk, 4 * span)) - 1
            self.load_window(start, last)
            scores = <int64_t*>reserve(self.work, BATCH_CELLS, 8 * (last - start + 1))
            self.pair.mode = A_START | A_END
            self.pair.last_column = scores
            solve(self.work, &self.pair, &result, False)
            for end in range(first, last + 1):
                if scores[end - start] >= self.floor:
                    self.add(scores[end - start], end)
            first = last + 1
        return 0

    cdef int add(self, int64_t score, Py_ssize_t end) except -1 nogil:
        if self.tables.is_forbidden(score):
            return 0
        if self.best_only and score > self.floor:
            self.floor, self.count = score, 0
        if self.count == self.room:
            self.candidates = <Candidate*>allocate(self.candidates, (2 * self.room + 64) * sizeof(Candidate))
            self.room = 2 * self.room + 64
        self.candidates[self.count] = Candidate(score, 0, 0, end)
        self.count += 1
        return 0

    cdef bint filter_then_score(self) except -1 nogil:
        """Score only where the filter allows a match; False if there is no filter for this model and bound."""
        cdef Haystack haystack = Haystack(self.work, &self.pair, self.text, self.width, self.byte_codes, self.length)
        cdef const uint8_t* marks = mark_ends(&haystack, self.floor)
        cdef const uint8_t* found
        cdef Py_ssize_t n = self.pair.n
        cdef Py_ssize_t blocks = self.length // BLOCK + 1
        cdef Py_ssize_t at, end
        if marks == NULL:
            return False
        at = 0
        while True:
            found = <const uint8_t*>memchr(marks + at, True, blocks - at)
            if found == NULL:
                return True
            at = end = found - marks
            # Marks closer than a pattern's length share their lead-in.
            while end < blocks and memchr(marks + end, True, min(blocks - end, 4 + n // BLOCK)) != NULL:
                end += 1
            self.score_ends(at * BLOCK, min(end * BLOCK, self.length + 1))
            at = end

    cdef bint filter_for_the_best(self) except -1 nogil:
        """Without a bound, try a tight one and then a looser one: filtering is far faster than scoring every end."""
        cdef int share
        if self.pair.model.edits != LEVENSHTEIN or 16 * self.length < self.work.settings.find_chunk:
            return False
        for share in range(2):
            self.floor = -(self.pair.n // (8 >> share)) * self.pair.model.deletion[0]
            if self.filter_then_score() and self.count:
                return True
        self.floor = NO_FLOOR
        return False

    cdef int trace(self, Py_ssize_t earliest, Py_ssize_t end, Result* result) except -1 nogil:
        self.load_window(earliest, end)
        self.pair.mode, self.pair.last_column = A_START, NULL
        solve(self.work, &self.pair, result, True)
        result.a_start, result.a_end = result.a_start + earliest, end
        return 0

    cdef int choose(self) except -1 nogil:
        """Leave the best candidates that do not overlap. Those far apart cannot, so take a cluster at a time."""
        cdef Py_ssize_t first = 0
        cdef Py_ssize_t count = self.count
        cdef Py_ssize_t stop
        cdef Py_ssize_t span = self.pair.n + self.gap_allowance(self.floor, self.pair.model.deletion_loss) + 1
        self.count = 0
        while first < count:
            stop = first + 1
            while stop < count and self.candidates[stop].end - self.candidates[stop - 1].end <= span:
                stop += 1
            self.choose_among(first, stop, max(0, self.candidates[first].end - span))
            first = stop
        return 0

    cdef int choose_among(self, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t origin) except -1 nogil:
        cdef Py_ssize_t size = self.candidates[stop - 1].end + 1 - origin
        cdef Py_ssize_t n = self.pair.n
        cdef Py_ssize_t longest, shortest, waiting, traced, leftmost
        cdef Py_ssize_t allowance = self.gap_allowance(self.floor, self.pair.model.deletion_loss)
        cdef int64_t* starts = NULL
        cdef Candidate candidate
        cdef Result result
        self.taken = <uint8_t*>memset(reserve(self.work, BATCH_SPARE, size), False, size)
        self.origin = origin
        # Where a match can be of almost any length, one scalar pass for all starts beats a trace for each.
        if allowance > 4 * n and <double>(stop - first) * min(allowance, size) > 8.0 * size:
            starts = <int64_t*>reserve(self.work, BATCH_CELLS, 8 * size)
            self.load_window(origin, origin + size - 1)
            self.pair.mode, self.pair.last_column = A_START, NULL
            find_starts(self.work, &self.pair, starts)
        qsort(self.candidates + first, stop - first, sizeof(Candidate), by_preference)
        while first < stop:
            candidate = self.candidates[first]
            waiting = first
            traced = first
            leftmost = self.length
            longest = n + self.gap_allowance(candidate.score, self.pair.model.deletion_loss)
            shortest = n - self.gap_allowance(candidate.score, self.pair.model.insertion_loss)
            while first < stop and self.candidates[first].score == candidate.score:
                candidate = self.candidates[first]
                first += 1
                # Those that no later end can precede are settled now, which spares most traces in a repeat.
                if leftmost < candidate.end - longest:
                    waiting = self.keep_free(waiting, traced, candidate.end - longest)
                    leftmost = self.candidates[waiting].start if waiting < traced else self.length
                if not self.is_free(max(candidate.end - shortest, 0), candidate.end):
                    continue
                if starts == NULL:
                    self.trace(max(0, candidate.end - longest), candidate.end, &result)
                candidate.start = result.a_start if starts == NULL else origin + starts[candidate.end - origin]
                candidate.skew = llabs(candidate.end - candidate.start - n)
                leftmost = min(leftmost, candidate.start)
                self.candidates[traced] = candidate
                traced += 1
            self.keep_free(waiting, traced, self.length + 1)
            spend(self.work, 100 * (traced - waiting))
        return 0

    cdef inline bint is_free(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        if start >= end:
            return True
        return not self.taken[end - 1 - self.origin] and not memchr(self.taken + start - self.origin, True, end - start)

    cdef Py_ssize_t keep_free(self, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t before) noexcept nogil:
        """Settle equally good candidates that start `before` a position, and return where the others begin."""
        cdef Candidate candidate
        cdef Py_ssize_t end
        qsort(self.candidates + first, stop - first, sizeof(Candidate), by_preference)
        while first < stop and self.candidates[first].start < before:
            candidate = self.candidates[first]
            end = max(candidate.end, candidate.start + 1)  # an empty match takes up the position after it
            first += 1
            if self.is_free(candidate.start, end):
                memset(self.taken + candidate.start - self.origin, True, end - candidate.start)
                self.candidates[self.count] = candidate
                self.count += 1
        return first

    cdef list run(self, floor):
        cdef Py_ssize_t at
        cdef Result result
        cdef list paths = []
        self.best_only = floor is None
        self.floor = NO_FLOOR if floor is None else floor
        self.tables.check_size(self.length + self.pair.n)
        self.ideal = ideal_score(self.pair.model, self.pair.b, self.pair.n)
        with nogil:
            if not (self.filter_for_the_best() if self.best_only else self.filter_then_score()):
                # The empty match comes first, and without a bound its score limits the windows.
                self.score_ends(0, 1)
                self.score_ends(1, self.length + 1)
            if not self.met_unknown:
                self.choose()
        if self.met_unknown:
            return None
        for at in range(self.count):
            with nogil:
                self.trace(self.candidates[at].start, self.candidates[at].end, &result)
            paths.append(path_of(self.tables, &result))
        paths.sort()
        return paths


cdef Finder finder_for(Workspace workspace, Tables tables):
    cdef Finder finder = Finder.__new__(Finder)
    finder.work, finder.tables = &workspace.work, tables
    begin_pair(&finder.pair, &tables.model, 0, NO_FLOOR)
    return finder


def find_in_text(text, pattern, Tables tables not None, floor):
    """Return the paths of the matches, reading Latin-1 text in place; None for anything else.

    With `floor` None, the bound is the best score in the text.
    """
    cdef Text haystack, needle
    if not (read_text(<PyObject*>text, &haystack) and read_text(<PyObject*>pattern, &needle)):
        return None
    if haystack.width != 1 or needle.width != 1 or (
            haystack.is_bytes and needle.is_bytes and not tables.reads_raw_bytes):
        return None
    cdef Workspace workspace = borrow(None)
    cdef Finder finder = finder_for(workspace, tables)
    finder.text = haystack.data
    finder.length = haystack.length
    finder.width = 1
    finder.byte_codes = NULL if tables.keeps_bytes else &tables.byte_codes[0]
    finder.pair.n, finder.pair.alphabet = needle.length, 256
    if not encode_bytes(finder.work, CODES_B, tables, needle.data, 0, needle.length, &finder.pair.b):
        return None
    paths = finder.run(floor)
    give_back(workspace)
    return paths


def find_in_packed(Packed text not None, Packed pattern not None, Tables tables not None, floor):
    """The same for the first sequence of `text` and the last of `pattern`."""
    cdef Workspace workspace = borrow(None)
    cdef Finder finder = finder_for(workspace, tables)
    cdef Py_ssize_t last = pattern.sequences.count - 1
    finder.text = text.sequences.data
    finder.length = length_of(&text.sequences, 0)
    finder.width = text.sequences.width
    finder.pair.b = codes_of(finder.work, CODES_B, &pattern.sequences, last)
    finder.pair.n = length_of(&pattern.sequences, last)
    finder.pair.alphabet = max(text.sequences.alphabet, pattern.sequences.alphabet)
    paths = finder.run(floor)
    give_back(workspace)
    return paths
