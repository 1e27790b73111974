"""Every match of a pattern in a text.

    filter.pxi      marks where a match may end, far faster than scoring does
    here            scores each end that is left, and traces the matches that are kept
    overhangs.pxi   adds the matches of a part of the pattern at either end of the text
    selection.pxi   keeps the best candidates that do not overlap
"""

cimport cython
from cpython.object cimport PyObject
from libc.math cimport INFINITY, fabs, floor as round_down, isfinite, sqrt
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, llabs, qsort
from libc.string cimport memchr, memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, CACHE_LINE, eg_lowest_bit, low_bits, round_up
from editgraph._kernels.base.model cimport (
    UNKNOWN_BYTE, Model, Tables, class_of, code_t, entry_of, gaps_within, ideal_score, number_of, real_key, score_entry,
)
from editgraph._kernels.base.path cimport Paths, Result
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, GLOBAL, NO_FLOOR, Pair, begin_pair
from editgraph._kernels.base.sequences cimport Packed, Sequences, codes_of, length_of, start_of
from editgraph._kernels.base.strings cimport Text, read_text
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_INDEX, BATCH_ROWS, BATCH_SPARE, CODES_A, CODES_B, Stop, Work, Workspace, allocate, borrow,
    give_back, next_stop, reserve, spend,
)
from editgraph._kernels.pair.calls cimport encode_bytes
from editgraph._kernels.pair.solve cimport solve
from editgraph._kernels.reference.scalar cimport find_starts
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.scan cimport SCAN_CLASSES, SCAN_KEYS, SCAN_SETS, Scan
from editgraph._kernels.vector.transpose cimport BLOCK

include "filter.pxi"
include "selection.pxi"

cdef enum:
    SHORTEST_FILTERED = 64  # the text is at least `find_chunk` over this, or setting up the filter would not pay
    SPANS_A_WINDOW = 4  # at least, so that the lead-in of each window is a small part of it
    NEAR_MARKS = 4  # blocks, and a pattern's length more, within which marks share their lead-in
    LOOSE_SPAN = 4  # a match may be so many patterns long before all starts are found in one pass
    SCALAR_SLOWDOWN = 8

cdef enum:  # kinds of match
    WHOLE = 1
    OVERHANGING = 2

WHOLE_MATCH = WHOLE
OVERHANGING_MATCH = OVERHANGING


cdef inline bint holds_unknown(const int* byte_codes, const uint8_t* text, Py_ssize_t length) noexcept nogil:
    cdef int seen = 0
    cdef Py_ssize_t at
    for at in range(length):
        seen |= byte_codes[text[at]]
    return seen & UNKNOWN_BYTE


cdef class Finder(Selection):
    """Looks for the pattern `pair.b` in a text, of which `pair.a` is the window at hand."""

    cdef Tables tables
    cdef Pair pair
    cdef const uint8_t* text
    cdef int width
    cdef const int* byte_codes  # NULL if the text holds codes already
    cdef int64_t bound  # NO_FLOOR: only the best are wanted
    cdef int64_t floor
    cdef bint best_only, met_unknown
    cdef double ideal
    cdef double edit_loss  # as the filter counts edits

    def __init__(self, Workspace workspace, Tables tables not None, floor):
        self.work = &workspace.work
        self.tables = tables
        self.best_only = floor is None
        self.bound = NO_FLOOR if floor is None else floor
        begin_pair(&self.pair, &tables.model, GLOBAL, NO_FLOOR)

    cdef Py_ssize_t gap_allowance(self, int64_t score, double loss) noexcept nogil:
        """The most gap symbols of one kind that a match with this score can hold."""
        return gaps_within(self.ideal, number_of(self.pair.model, score), loss, self.length + self.pattern_length)

    cdef Py_ssize_t longest_with(self, int64_t score) noexcept nogil:
        return self.pattern_length + self.gap_allowance(score, self.pair.model.deletion_loss)

    cdef Py_ssize_t shortest_with(self, int64_t score) noexcept nogil:
        return self.pattern_length - self.gap_allowance(score, self.pair.model.insertion_loss)

    cdef int load_window(self, Py_ssize_t start, Py_ssize_t end, int mode) except -1 nogil:
        cdef Py_ssize_t at
        cdef int seen = 0
        self.pair.m = end - start
        self.pair.mode = mode
        self.pair.last_column = NULL
        if self.width == sizeof(code_t):
            self.pair.a = <const code_t*>self.text + start
            return 0
        cdef code_t* codes = <code_t*>reserve(self.work, CODES_A, (end - start) * sizeof(code_t))
        cdef const uint8_t* text = self.text + start
        cdef const int* byte_codes = self.byte_codes
        if byte_codes == NULL:
            for at in range(end - start):
                codes[at] = text[at]
        else:
            for at in range(end - start):
                seen |= byte_codes[text[at]]
                codes[at] = <uint8_t>byte_codes[text[at]]
        self.pair.a = codes
        self.met_unknown |= seen & UNKNOWN_BYTE
        return 0

    cdef int score_ends(self, Py_ssize_t first, Py_ssize_t stop) except -1 nogil:
        """Note the matches within the bound that end from `first` up to `stop`."""
        cdef Py_ssize_t end, start, last, span
        cdef int64_t* scores
        cdef Result result
        while first < stop and not self.met_unknown:
            span = self.longest_with(self.floor)
            start = max(0, first - span)
            last = min(stop, first + max(self.work.settings.find_chunk, SPANS_A_WINDOW * span)) - 1
            self.load_window(start, last, A_START | A_END)
            scores = <int64_t*>reserve(self.work, BATCH_CELLS, (last - start + 1) * sizeof(int64_t))
            self.pair.last_column = scores
            solve(self.work, &self.pair, &result, False)
            for end in range(first, last + 1):
                if scores[end - start] >= self.floor and not self.tables.is_forbidden(scores[end - start]):
                    self.note_end(scores[end - start], end)
            first = last + 1
        return 0

    cdef int note_end(self, int64_t score, Py_ssize_t end) except -1 nogil:
        if self.best_only and score > self.floor:
            self.floor = score
            self.count = 0
        return self.add(Candidate(0, score, UNKNOWN_START, end, 0, self.pattern_length, 0))

    cdef int look_for_unknown(self) except -1 nogil:
        """A symbol that the model does not know is an error even where no match can be."""
        cdef Py_ssize_t done = 0
        cdef Py_ssize_t at, stop
        cdef int seen = 0
        if self.byte_codes == NULL:
            return 0
        for at in range(BYTE_VALUES):
            seen |= self.byte_codes[at]
        while seen & UNKNOWN_BYTE and done < self.length and not self.met_unknown:
            stop = next_stop(self.work, done, self.length)
            self.met_unknown = holds_unknown(self.byte_codes, self.text + done, stop - done)
            done = stop
        return 0

    cdef bint filter_then_score(self) except -1 nogil:
        """Score only where the filter allows a match; False if there is no filter for this model and bound."""
        cdef Haystack haystack = Haystack(self.work, &self.pair, self.text, self.width, self.byte_codes, self.length)
        cdef const uint8_t* marks = mark_ends(&haystack, self.gap_allowance(self.floor, self.edit_loss))
        cdef Py_ssize_t blocks = self.length // BLOCK + 1
        cdef Py_ssize_t near = NEAR_MARKS + self.pattern_length // BLOCK
        cdef Py_ssize_t end = 0
        cdef const uint8_t* found
        if marks == NULL:
            return False
        self.look_for_unknown()
        while True:
            found = <const uint8_t*>memchr(marks + end, True, blocks - end)
            if found == NULL:
                return True
            end = found - marks
            while end < blocks and memchr(marks + end, True, min(blocks - end, near)) != NULL:
                end += 1
            self.score_ends((found - marks) * BLOCK, min(end * BLOCK, self.length + 1))

    cdef bint filter_for_the_best(self) except -1 nogil:
        """Without a bound, try an eighth of the pattern in edits, and then a quarter."""
        cdef int share
        cdef double least
        for share in range(2 if isfinite(self.ideal) else 0):
            least = self.ideal - self.pattern_length // (8 >> share) * self.edit_loss
            self.floor = real_key(least) if self.pair.model.floating else <int64_t>round_down(least)
            if self.filter_then_score() and self.count:
                return True
        self.floor = NO_FLOOR
        return False

    cdef int find_whole(self) except -1 nogil:
        if SHORTEST_FILTERED * self.length >= self.work.settings.find_chunk:
            self.edit_loss = least_edit_loss(self.pair.model, self.pair.b, self.pair.n)
            if self.edit_loss > 0 and (self.filter_for_the_best() if self.best_only else self.filter_then_score()):
                return 0
        # The empty match comes first, as without a bound its score limits the windows.
        if self.best_only:
            self.score_ends(0, 1)
        return self.score_ends(self.best_only, self.length + 1)

    cdef const int64_t* all_starts(self, Py_ssize_t origin, Py_ssize_t size, Py_ssize_t candidates) except? NULL nogil:
        """Where a match can be of almost any length, one scalar pass for all starts beats a trace for each."""
        cdef Py_ssize_t allowance = self.longest_with(self.floor) - self.pattern_length
        if (allowance <= LOOSE_SPAN * self.pattern_length or self.pair.model.two_pieces
                or <double>candidates * min(allowance, size) <= <double>SCALAR_SLOWDOWN * size):
            return NULL
        cdef int64_t* starts = <int64_t*>reserve(self.work, BATCH_CELLS, size * sizeof(int64_t))
        self.load_window(origin, origin + size - 1, A_START)
        find_starts(self.work, &self.pair, starts)
        return starts

    cdef int trace(self, const Candidate* candidate, Py_ssize_t earliest, Result* result) except -1 nogil:
        cdef bint is_whole = candidate.b_end - candidate.b_start == self.pattern_length
        self.load_window(earliest, candidate.end, A_START if is_whole else GLOBAL)
        cdef Pair part = self.pair
        part.b += candidate.b_start
        part.n = candidate.b_end - candidate.b_start
        solve(self.work, &part, result, True)
        result.a_start += earliest
        result.a_end = candidate.end
        result.b_start = candidate.b_start
        result.b_end = candidate.b_end
        return 0

    cdef Py_ssize_t start_of_match(self, const Candidate* candidate, Py_ssize_t earliest) except -1 nogil:
        cdef Result result
        self.trace(candidate, earliest, &result)
        return result.a_start

    cdef int find_parts(self, bint may_overhang) except -1 nogil:
        return 0

    cdef int search(self, int kinds, Paths paths, Py_ssize_t index) except -1 nogil:
        """Add the matches of the present text and pattern to `paths`, in no order. Only `kinds` can be there."""
        cdef Py_ssize_t at
        cdef Result result
        self.pattern_length = self.pair.n
        self.floor = self.bound
        self.count = 0
        self.ideal = ideal_score(self.pair.model, self.pair.b, self.pair.n)
        if kinds & WHOLE:
            self.find_whole()
        self.span = self.longest_with(self.floor)
        self.find_parts(kinds & OVERHANGING)
        if self.met_unknown:
            return 0
        self.choose()
        for at in range(self.count):
            self.trace(&self.candidates[at], self.candidates[at].start, &result)
            paths.keep(index, &result)
        return 0

    cdef int look_at(self, const Sequences* texts, Py_ssize_t text, const Sequences* patterns,
                     Py_ssize_t pattern) except -1 nogil:
        self.text = start_of(texts, text)
        self.length = length_of(texts, text)
        self.width = texts.width
        self.pair.b = codes_of(self.work, CODES_B, patterns, pattern)
        self.pair.n = length_of(patterns, pattern)
        self.pair.alphabet = max(texts.alphabet, patterns.alphabet)
        return 0


include "overhangs.pxi"


cdef Finder finder_for(Workspace workspace, Tables tables, floor, overhangs):
    return Finder(workspace, tables, floor) if overhangs is None else PartFinder(workspace, tables, floor, *overhangs)


def find_in_text(text, pattern, Tables tables not None, floor, overhangs=None):
    """Return the paths of the matches in no order, reading Latin-1 text in place; None for anything else.

    With `floor` None, the bound is the best score in the text. `overhangs` holds the last arguments of `PartFinder`.
    """
    cdef Text haystack, needle
    if not (read_text(<PyObject*>text, &haystack) and read_text(<PyObject*>pattern, &needle)):
        return None
    if haystack.width != 1 or needle.width != 1 or (
            haystack.is_bytes and needle.is_bytes and not tables.reads_raw_bytes):
        return None
    tables.check_size(haystack.length + needle.length)
    cdef Workspace workspace = borrow(None)
    cdef Finder finder = finder_for(workspace, tables, floor, overhangs)
    cdef Paths paths = Paths()
    finder.text = haystack.data
    finder.length = haystack.length
    finder.width = 1
    finder.byte_codes = NULL if tables.keeps_bytes else &tables.byte_codes[0]
    finder.pair.n = needle.length
    finder.pair.alphabet = BYTE_VALUES
    if not encode_bytes(finder.work, CODES_B, tables, needle.data, 0, needle.length, &finder.pair.b):
        return None
    with nogil:
        finder.search(WHOLE | OVERHANGING, paths, 0)
    give_back(workspace)
    return None if finder.met_unknown else [paths.path_at(tables, at) for at in range(paths.count)]


def find_in_pairs(Packed texts not None, Packed patterns not None, Tables tables not None, floor, overhangs,
                  const int64_t[::1] text_indices, const int64_t[::1] pattern_indices,
                  const uint8_t[::1] kinds, Stop stop=None):
    """The same for some pairs of a text and a pattern, each with the kinds of match that it may hold.

    Return two lists: each match's pair, and its path.
    """
    tables.check_size(texts.longest + patterns.longest)
    cdef Workspace workspace = borrow(stop)
    cdef Finder finder = finder_for(workspace, tables, floor, overhangs)
    cdef Paths paths = Paths()
    cdef Py_ssize_t at
    with nogil:
        for at in range(text_indices.shape[0]):
            finder.look_at(&texts.sequences, text_indices[at], &patterns.sequences, pattern_indices[at])
            finder.search(kinds[at], paths, at)
            spend(finder.work, 100)
    give_back(workspace)
    return ([paths.traced[at].index for at in range(paths.count)],
            [paths.path_at(tables, at) for at in range(paths.count)])


def choose_matches(list spans, Py_ssize_t text_length, Py_ssize_t pattern_length):
    """Return the ends of the matches to keep, given the (score key, start, end) of each, by end."""
    cdef Workspace workspace = borrow(None)
    cdef Selection selection = Selection()
    selection.work = &workspace.work
    selection.length = selection.span = text_length
    selection.pattern_length = pattern_length
    for score, start, end in spans:
        selection.add(Candidate(0, score, start, end, 0, pattern_length, 0))
    selection.choose()
    give_back(workspace)
    return [selection.candidates[at].end for at in range(selection.count)]
