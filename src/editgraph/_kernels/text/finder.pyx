"""Every match of all of a pattern in a text.

filter.pxd marks where a match may end, far faster than scoring does. The ends that are left are scored here, a *window*
of the text at a time, and selection.pyx chooses among them. Only the matches that are kept are traced.

A match's score falls short of the *ideal* by something for each gap symbol, which limits its length and so the windows.
"""

from libc.math cimport floor as round_down, isfinite
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES
from editgraph._kernels.base.model cimport (
    BOUNDED_BY_EDITS, TWO_PIECES, UNKNOWN_BYTE, Tables, code_t, gaps_within, ideal_score, number_of, real_key,
)
from editgraph._kernels.base.path cimport Paths, Result
from editgraph._kernels.base.problem cimport A_END, A_START, GLOBAL, NO_FLOOR, Pair, begin_pair
from editgraph._kernels.base.sequences cimport Sequences, codes_of, length_of, start_of
from editgraph._kernels.base.tuning cimport LOOSE_SPAN, NEAR_MARKS, SCALAR_SLOWDOWN, SHORTEST_FILTERED, SPANS_A_WINDOW
from editgraph._kernels.base.work cimport BATCH_CELLS, CODES_A, CODES_B, Workspace, next_stop, reserve
from editgraph._kernels.pair.solve cimport solve
from editgraph._kernels.reference.scalar cimport find_starts
from editgraph._kernels.text.filter cimport Haystack, least_edit_loss, mark_ends
from editgraph._kernels.text.selection cimport UNKNOWN_START, Candidate, Selection
from editgraph._kernels.vector.transpose cimport BLOCK


cdef inline bint holds_unknown(const int* byte_codes, const uint8_t* text, Py_ssize_t length) noexcept nogil:
    cdef int seen = 0
    cdef Py_ssize_t at
    for at in range(length):
        seen |= byte_codes[text[at]]
    return seen & UNKNOWN_BYTE


cdef class Finder(Selection):
    """Looks for the pattern `pair.b` in a text, of which `pair.a` is the window at hand."""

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
        return self.pattern_length + self.gap_allowance(score, self.pair.model.gaps.deletion_loss)

    cdef Py_ssize_t shortest_with(self, int64_t score) noexcept nogil:
        return self.pattern_length - self.gap_allowance(score, self.pair.model.gaps.insertion_loss)

    cdef int load_window(self, Py_ssize_t start, Py_ssize_t end, int mode) except -1 nogil:
        cdef Py_ssize_t at
        cdef int seen = 0
        self.has_latest = False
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
            self.span = max(self.longest_with(self.floor), self.longest_part)
            if self.met_whole and not self.met_unknown:  # until then, the text may be gone over again at a lower floor
                self.thin(last)
            first = last + 1
        return 0

    cdef int64_t merit_of(self, int64_t score, Py_ssize_t aligned) noexcept nogil:
        return score

    cdef int note_end(self, int64_t score, Py_ssize_t end) except -1 nogil:
        cdef Py_ssize_t n = self.pattern_length
        if self.best_only and score > self.floor:
            self.drop_whole_matches()  # even if a large merit has rounded the difference away
            self.floor = score
        self.met_whole = True
        return self.add(Candidate(self.merit_of(score, n), score, UNKNOWN_START, end, b_start=0, b_end=n, skew=0))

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
            if self.filter_then_score() and self.met_whole:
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
        if (allowance <= LOOSE_SPAN * self.pattern_length or self.pair.model.traits & (TWO_PIECES | ~BOUNDED_BY_EDITS)
                or <double>candidates * min(allowance, size) <= <double>SCALAR_SLOWDOWN * size):
            return NULL
        cdef int64_t* starts = <int64_t*>reserve(self.work, BATCH_CELLS, size * sizeof(int64_t))
        self.load_window(origin, origin + size - 1, A_START)
        find_starts(self.work, &self.pair, starts)
        return starts

    cdef int trace(self, const Candidate* candidate, Py_ssize_t earliest, Result* result) except -1 nogil:
        cdef bint is_whole = candidate.b_end - candidate.b_start == self.pattern_length
        # Often a text has one match, which was just traced to find its start.
        if self.has_latest and is_whole and self.latest.a_start == earliest and self.latest.a_end == candidate.end:
            result[0] = self.latest
            return 0
        self.load_window(earliest, candidate.end, A_START if is_whole else GLOBAL)
        cdef Pair part = self.pair
        part.b += candidate.b_start
        part.n = candidate.b_end - candidate.b_start
        solve(self.work, &part, result, True)
        result.a_start += earliest
        result.a_end = candidate.end
        result.b_start = candidate.b_start
        result.b_end = candidate.b_end
        self.latest, self.has_latest = result[0], is_whole
        return 0

    cdef Py_ssize_t start_of_match(self, const Candidate* candidate, Py_ssize_t earliest) except -1 nogil:
        cdef Result result
        self.trace(candidate, earliest, &result)
        return result.a_start

    cdef int find_parts(self) except -1 nogil:
        return 0

    cdef Py_ssize_t next_cut(self, Py_ssize_t position, Py_ssize_t stop) except -1 nogil:
        """The first place from `position` on after which no match ends soon enough to cross it; or `stop`."""
        self.thin_from = self.length + 1
        while position < stop:
            self.count = 0
            self.score_ends(position + 1, min(position + self.longest_with(self.floor) + 1, self.length) + 1)
            if self.count == 0:
                return position
            position = self.candidates[self.count - 1].end
        return stop

    cdef Py_ssize_t narrow_to_share(self, int share, int shares) except -2 nogil:
        """Make the text one of so many stretches that no match crosses. Return its start, or -1 if it is empty."""
        cdef Py_ssize_t even_stop = self.length * (share + 1) // shares
        cdef Py_ssize_t start = self.next_cut(self.length * share // shares, even_stop) if share else 0
        if share and start == even_stop:
            return -1
        self.length = self.next_cut(even_stop, self.length) - start
        self.text += start * self.width
        return start if self.length else -1

    cdef int search(self, int kinds, Paths paths, Py_ssize_t index, int share, int shares) except -1 nogil:
        """Add the matches of the present text and pattern to `paths`, in no order. Only `kinds` can be there.

        Workers may each take a share of the text. Without a bound, or with overhangs, the first share is all of it.
        """
        cdef Py_ssize_t start = -1 if share else 0
        cdef Py_ssize_t at
        cdef Result result
        self.pattern_length = self.pair.n
        self.floor = self.bound
        self.ideal = ideal_score(self.pair.model, self.pair.b, self.pair.n)
        self.begin()
        if 1 < shares <= self.length and kinds == WHOLE and not self.best_only:
            start = self.narrow_to_share(share, shares)
            self.begin()
        if start < 0:
            return 0
        self.met_whole = self.has_latest = False
        if kinds & OVERHANGING:
            self.find_parts()
        if kinds & WHOLE:
            self.find_whole()
        if self.met_unknown:
            return 0
        self.span = max(self.longest_with(self.floor), self.longest_part)
        self.choose()
        for at in range(self.count):
            self.trace(&self.candidates[at], self.candidates[at].start, &result)
            result.a_start += start
            result.a_end += start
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
