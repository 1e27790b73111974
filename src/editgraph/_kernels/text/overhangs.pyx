"""Matches of a part of the pattern, the rest of which hangs over an end of the text:

    text            ..........................              text       ......
    pattern     xxxx======              ======xxxx          pattern  xx======xxx
                   left                  right                        both

For each length of that part there is one candidate, the best, and it must meet its share of the bound. The last row
of one table gives the scores of all lengths; for the left end, that is the table of the reversed sequences.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport (
    GAPS_BY_POSITION, INSERTION, NO_SCORE, REPLACEMENTS, Model, Tables, class_of, entry_of, gaps_within, number_of,
    real_key,
)
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, Pair, mirror_pair
from editgraph._kernels.base.work cimport BATCH_INDEX, BATCH_ROWS, Workspace, reserve
from editgraph._kernels.pair.solve cimport solve
from editgraph._kernels.text.finder cimport Finder
from editgraph._kernels.text.selection cimport Candidate

cdef double BOUND_ROUNDING = 1e-12  # the share of a bound by which a score may miss it
cdef double SUM_ROUNDING = sqrt(BOUND_ROUNDING)  # the same for floats that were summed in another order


@cython.final
cdef class PartFinder(Finder):
    """`least` is the bound for the whole pattern, as a scaled score. A part has at least `min_overlap` symbols.

    Under a Scoring candidates rank by score. Under costs a short part has few edits for being short, so each
    aligned symbol counts `symbol_worth` there, and the distance twice against it.
    """

    cdef Py_ssize_t min_overlap
    cdef double least
    cdef double symbol_worth
    cdef double best_rank  # of the parts so far

    def __init__(self, workspace, tables, floor, Py_ssize_t min_overlap, double least, double symbol_worth):
        Finder.__init__(self, workspace, tables, floor)
        if self.pair.model.traits & (REPLACEMENTS | GAPS_BY_POSITION):  # which read differently backwards
            raise ValueError("min_overlap does not work with replace, or with gaps by position; leave out one of them")
        self.min_overlap = min_overlap
        self.least = least
        self.symbol_worth = symbol_worth

    cdef inline bint meets_bound(self, int64_t score, Py_ssize_t aligned, double rounding) noexcept nogil:
        """Whether a part of so many symbols is long enough, and meets its share of the bound."""
        cdef double share = self.least * aligned
        return not self.tables.is_forbidden(score) and aligned >= self.min_overlap and (
            self.best_only or number_of(self.pair.model, score) * self.pattern_length >= share - rounding * fabs(share))

    cdef inline double rank_of(self, int64_t score, Py_ssize_t aligned) noexcept nogil:
        return 2 * number_of(self.pair.model, score) + self.symbol_worth * aligned

    cdef int64_t merit_of(self, int64_t score, Py_ssize_t aligned) noexcept nogil:
        """The rank, without rounding where the numbers allow."""
        if self.pair.model.floating or self.symbol_worth * self.pattern_length > -NO_SCORE:
            return real_key(self.rank_of(score, aligned))
        return 2 * score + <int64_t>self.symbol_worth * aligned

    cdef inline bint may_win(self, int64_t score, Py_ssize_t aligned) noexcept nogil:
        """Without a bound only the best rank is kept, so a part that cannot reach it needs no path."""
        cdef double allowance = SUM_ROUNDING * (fabs(self.best_rank) + self.symbol_worth * aligned)
        return not self.best_only or self.rank_of(score, aligned) >= self.best_rank - allowance

    cdef Py_ssize_t first_length(self, const int64_t* scores) noexcept nogil:
        """The length of part to try first. Without a bound it is that of the best rank, which spares the others."""
        cdef Py_ssize_t first = self.min_overlap
        cdef Py_ssize_t aligned
        if self.best_only:
            for aligned in range(self.min_overlap, self.pattern_length):
                if self.rank_of(scores[aligned], aligned) > self.rank_of(scores[first], first):
                    first = aligned
        return first

    cdef inline Py_ssize_t length_in_turn(self, Py_ssize_t turn, Py_ssize_t first) noexcept nogil:
        """For the turns from `min_overlap` on: `first`, and then every other length, shortest first."""
        return first if turn == self.min_overlap else turn - (turn <= first)

    cdef const int64_t* last_row_of(self, Pair pair) except NULL nogil:
        cdef Result result
        pair.last_row = <int64_t*>reserve(self.work, BATCH_INDEX, (pair.n + 1) * sizeof(int64_t))
        pair.mode |= B_END
        solve(self.work, &pair, &result, False)
        return pair.last_row

    cdef int try_part(self, Py_ssize_t start, Py_ssize_t end, int mode, Py_ssize_t b_start,
                      Py_ssize_t b_end) except -1 nogil:
        """Add the best match of a part of the pattern in a window, if it is good enough."""
        cdef Result result
        self.load_window(start, end, mode)
        cdef Pair part = self.pair
        part.b += b_start
        part.n = b_end - b_start
        solve(self.work, &part, &result, True)
        cdef Py_ssize_t aligned = part.n - result.b_start
        if (not self.tables.is_forbidden(result.score) and result.a_start < result.a_end
                and self.meets_bound(result.score, aligned, BOUND_ROUNDING)):
            self.best_rank = max(self.best_rank, self.rank_of(result.score, aligned))
            self.longest_part = max(self.longest_part, result.a_end - result.a_start)
            self.add(Candidate(self.merit_of(result.score, aligned), result.score, start + result.a_start,
                               start + result.a_end, b_start=b_start + result.b_start, b_end=b_end, skew=0))
        return 0

    cdef int find_at_the_end(self, Py_ssize_t reach, int mode) except -1 nogil:
        """With B_START, the text lies within the pattern."""
        cdef Py_ssize_t turn, aligned
        self.load_window(self.length - reach, self.length, mode)
        cdef const int64_t* scores = self.last_row_of(self.pair)
        cdef Py_ssize_t first = self.first_length(scores)
        for turn in range(self.min_overlap, self.pattern_length):
            aligned = self.length_in_turn(turn, first)
            if not self.may_win(scores[aligned], aligned):
                continue
            # Where the part's start is not known yet, the easier of the extremes must do.
            if self.meets_bound(scores[aligned], aligned, BOUND_ROUNDING) or mode & B_START and self.meets_bound(
                    scores[aligned], self.min_overlap, BOUND_ROUNDING):
                self.try_part(self.length - reach, self.length, mode, 0, aligned)
        return 0

    cdef int find_at_the_start(self, Py_ssize_t reach) except -1 nogil:
        cdef Py_ssize_t n = self.pattern_length
        cdef Py_ssize_t turn, aligned
        self.load_window(0, reach, A_START)
        cdef Pair mirror = self.pair
        mirror_pair(self.work, BATCH_ROWS, &mirror)
        cdef const int64_t* scores = self.last_row_of(mirror)
        cdef Py_ssize_t first = self.first_length(scores)
        for turn in range(self.min_overlap, n):
            aligned = self.length_in_turn(turn, first)
            if self.meets_bound(scores[aligned], aligned, SUM_ROUNDING) and self.may_win(scores[aligned], aligned):
                self.try_part(0, reach, A_END, n - aligned, n)
        return 0

    cdef Py_ssize_t reach_of_parts(self) noexcept nogil:
        """The most symbols of the text that a part within its bound can span."""
        cdef const Model* model = self.pair.model
        cdef double ideal = 0
        cdef Py_ssize_t at
        for at in range(self.pattern_length):
            ideal += max(model.ideal[class_of(model, self.pair.b[at])], 0)
        # The best match of a part is no worse than leaving it all in a gap, which the empty match does for the whole.
        cdef double least = self.least if not self.best_only else self.all_inserted()
        return min(self.length,
                   self.pattern_length + gaps_within(ideal, min(least, 0), model.gaps.deletion_loss, self.length))

    cdef double all_inserted(self) noexcept nogil:
        cdef const Model* model = self.pair.model
        cdef double score = -entry_of(model, model.gaps.openings + INSERTION)
        cdef Py_ssize_t at
        for at in range(self.pattern_length):
            score -= entry_of(model, model.gaps.insertion + class_of(model, self.pair.b[at]))
        return score

    cdef int find_parts(self) except -1 nogil:
        cdef Py_ssize_t reach = self.reach_of_parts()
        self.best_rank = -INFINITY
        if self.min_overlap < self.pattern_length and reach:
            self.find_at_the_end(reach, A_START)
            self.find_at_the_start(reach)
            if reach == self.length:
                self.find_at_the_end(reach, B_START)
        return 0


cdef Finder part_finder(Workspace workspace, Tables tables, floor, overhangs):
    return PartFinder(workspace, tables, floor, *overhangs)
