"""The table under any gap function, in cubic time (Waterman, Smith and Beyer, 1976).

    paired[i][j]   = best[i-1][j-1] + pair(a[i], b[j])
    deleted[i][j]  = max over k of max(paired, inserted)[i-k][j] - penalty(k)
    inserted[i][j] = max over k of max(paired, deleted)[i][j-k] - penalty(k)

A gap never follows one of its own kind, or it could dodge a penalty that grows faster than its length.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport score_entry
from editgraph._kernels.base.problem cimport A_START, B_START, LOCAL, Pair
from editgraph._kernels.base.work cimport CELL_EFFORT, spend
from editgraph._kernels.reference.steps cimport ANY_STEP, DELETE, INSERT, PAIR, START
from editgraph._kernels.reference.whole_table cimport Graph, Move

import numpy as np


cdef class GapGraph(Graph):
    """A gap is charged as a whole, so a cell keeps a score for each kind of last step."""

    cdef const double[::1] penalties  # by length
    cdef double[:, ::1] paired  # also the zero of a start on a border
    cdef double[:, ::1] deleted
    cdef double[:, ::1] inserted

    def fill_gaps(self, const double[::1] penalties not None, const int64_t[::1] blocked_starts=None,
                  const int64_t[::1] blocked_rows=None):
        cdef Py_ssize_t j
        if len(penalties) <= max(self.pair.m, self.pair.n):
            raise ValueError("every gap length needs a penalty")
        self.penalties = penalties
        self.paired, self.deleted, self.inserted = np.full((3, *self.values.shape), -INFINITY)
        if blocked_rows is not None and len(blocked_rows):
            self.pair.blocked_starts = &blocked_starts[0]
            self.pair.blocked_rows = &blocked_rows[0]
        with nogil:
            for j in range(self.pair.n + 1):
                if j:
                    self.fill_paired(j)
                    self.fill_inserted(j)
                self.finish_column(j)
        self.pair.blocked_starts = NULL

    cdef inline bint is_border_start(self, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        return (i == 0 or j == 0 and self.pair.mode & A_START) and (j == 0 or self.pair.mode & B_START)

    cdef void fill_paired(self, Py_ssize_t j) noexcept nogil:
        cdef const Pair* pair = &self.pair
        cdef const double* before = <const double*>&self.raw_values[j - 1, 0]
        cdef double* paired = &self.paired[j, 0]
        cdef Py_ssize_t i
        for i in range(pair.m):
            paired[i + 1] = before[i] + (<const double*>score_entry(pair.model, pair.a[i], pair.b[j - 1]))[0]
        if pair.blocked_starts != NULL:
            for i in range(pair.blocked_starts[j - 1], pair.blocked_starts[j]):
                paired[pair.blocked_rows[i] + 1] = -INFINITY

    cdef int fill_inserted(self, Py_ssize_t j) except -1 nogil:
        cdef Py_ssize_t m = self.pair.m
        cdef double* inserted = &self.inserted[j, 0]
        cdef const double* earlier_paired
        cdef const double* earlier_deleted
        cdef double penalty
        cdef Py_ssize_t i, length
        for length in range(1, j + 1):
            earlier_paired = &self.paired[j - length, 0]
            earlier_deleted = &self.deleted[j - length, 0]
            penalty = self.penalties[length]
            for i in range(m + 1):
                inserted[i] = max(inserted[i], max(earlier_paired[i], earlier_deleted[i]) - penalty)
            spend(&self.workspace.work, m + CELL_EFFORT)
        return 0

    cdef int finish_column(self, Py_ssize_t j) except -1 nogil:
        """Settle each cell from the top down, and offer the deletions that start there to all cells below."""
        cdef Py_ssize_t m = self.pair.m
        cdef double* values = <double*>&self.raw_values[j, 0]
        cdef double* paired = &self.paired[j, 0]
        cdef double* deleted = &self.deleted[j, 0]
        cdef double* inserted = &self.inserted[j, 0]
        cdef const double* penalties = &self.penalties[0]
        cdef double best, before
        cdef Py_ssize_t i, length
        for i in range(m + 1):
            if self.is_border_start(i, j):
                paired[i] = 0
                deleted[i] = -INFINITY
                inserted[i] = -INFINITY
            best = max(paired[i], deleted[i], inserted[i])
            if self.is_border_start(i, j) or self.pair.mode & LOCAL and best <= 0:
                values[i] = 0
                self.cell_steps[j, i] = START
            else:
                values[i] = best
                self.cell_steps[j, i] = ((paired[i] == best) * PAIR | (deleted[i] == best) * DELETE
                                         | (inserted[i] == best) * INSERT)
            before = max(paired[i], inserted[i])
            for length in range(1, m + 1 - i):
                deleted[i + length] = max(deleted[i + length], before - penalties[length])
            spend(&self.workspace.work, m - i + CELL_EFFORT)
        return 0

    cdef int before_gap(self, Py_ssize_t i, Py_ssize_t j, int step, Py_ssize_t length, double score) noexcept:
        """The steps into (i, j) after which a gap of this length reaches `score`."""
        cdef double other = self.inserted[j, i] if step == DELETE else self.deleted[j, i]
        cdef double best = max(self.paired[j, i], other)
        if best - self.penalties[length] != score:
            return 0
        if self.is_border_start(i, j):
            return START
        return (self.paired[j, i] == best) * PAIR | (other == best) * ((DELETE | INSERT) ^ step)

    cdef Py_ssize_t find_moves(self, Py_ssize_t i, Py_ssize_t j, int step) noexcept:
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t length
        cdef int options
        cdef double score = self.deleted[j, i] if step == DELETE else self.inserted[j, i]
        cdef Move move
        if step == PAIR:
            self.moves[0] = Move(i - 1, j - 1, self.cell_steps[j - 1, i - 1] & ANY_STEP)
            return 1
        for length in range(1, (i if step == DELETE else j) + 1):
            move = Move(i - length * (step == DELETE), j - length * (step == INSERT), 0)
            move.options = self.before_gap(move.i, move.j, step, length, score) & ~INSERT
            self.moves[count] = move
            count += move.options != 0
        # One more deletion is preferred to an insertion, so gaps that follow one come last, longest first.
        for length in reversed(range(1, i + 1 if step == DELETE else 0)):
            options = self.before_gap(i - length, j, step, length, score) & INSERT
            self.moves[count] = Move(i - length, j, options)
            count += options != 0
        return count
