"""Which parts of the table of two profiles are filled.

A *rough* alignment of the commonest symbols of their columns shows where they plainly agree. The table is cut there,
and only the *spans* between the cuts are filled. These cuts are *anchors*. With free ends, the first span starts
where the sides begin to overlap, and the last one stops where one of them ends.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from editgraph._alignment import Alignment
from editgraph._kernels.profiles.core import core_of
from editgraph._kernels.profiles.profile import Profile, cuts_along
from editgraph._models import FreeEnds, Scoring
from editgraph._multiple.aligner.problem import CLOSE_STRAINS, Ints, Problem
from editgraph._pairwise.best import align

MOST_CELLS = 1 << 23  # of one span
_ALWAYS_WHOLE = 1 << 16  # cells
_MAJORITY = 0.5  # the presence of the columns that the rough alignment sees
_ANCHOR_RUN = 10  # equal columns
_ANCHOR_RUN_IF_CLOSE = 6  # or among proteins, whose larger alphabet makes such a run as rare
_SURE_RUN = 12  # longer than those that come by chance where the end of one side is spread over the other's
_NOISY = 0.1  # edits a column
_CLOSE = 0.35  # edits a column; unrelated DNA has about 0.52
_PIECE = 32  # columns between cuts, at least
_LONG_OVERHANG = 64  # columns, up to which probabilities leave out an end by themselves
_LONG_END = 200  # columns
SURE_OVERLAP = 20  # a score that the default models seldom give to the ends of unrelated sequences
_OVERLAP = Scoring(match=2, mismatch=-2, gap_open=3, gap_extend=2)
_FREE_STARTS, _FREE_ENDS = FreeEnds(a_start=True, b_start=True), FreeEnds(a_end=True, b_end=True)

Pairs = tuple[Ints, Ints]  # the columns of two profiles that pair
Cell = tuple[int, int]
Span = tuple[int, int, int, int]  # the first column of each, and how many


class Pieces(NamedTuple):
    spans: list[Span]
    settled: Pairs | None = None
    """The rough alignment's own pairs, in the place of spans that are too large to fill."""


def pieces_of(problem: Problem, a: Profile, b: Profile) -> Pieces:
    are_whole = _are_whole_proteins(problem, a, b)
    if a.length * b.length <= _ALWAYS_WHOLE and (are_whole or not problem.free_ends):
        return Pieces([(0, 0, a.length, b.length)])
    # Rare insertions would break up the runs of equal columns. But a very long one must be cut as well.
    for least_presence in (_MAJORITY, 0):
        rough, cuts = _Sides(problem, a, b, least_presence).cuts(are_whole)
        spans = [(i, j, m - i, n - j) for (i, j), (m, n) in pairwise(cuts)]
        if a.length * b.length <= MOST_CELLS or all(span[2] * span[3] <= MOST_CELLS for span in spans):
            return Pieces(spans)
    fitting = [span for span in spans if span[2] * span[3] <= MOST_CELLS]
    is_filled = np.zeros(a.length, bool)
    for top, _, rows, _ in fitting:
        is_filled[top : top + rows] = True
    path = rough.path.astype(np.intc)
    pairs = path[:-1][np.diff(path, axis=0).all(axis=1)]
    i, j = pairs[~is_filled[pairs[:, 0]]].T
    return Pieces(fitting, (i, j))


def _are_whole_proteins(problem: Problem, a: Profile, b: Profile) -> bool:
    """Whether the fill finds the ends by itself."""
    may_hang_over = problem.free_ends and (problem.are_pieces or abs(a.length - b.length) > _LONG_OVERHANG)
    return problem.by_probabilities and problem.kind == "protein" and not may_hang_over


class _Sides:
    """Two profiles as the commonest codes of the columns that are so present."""

    def __init__(self, problem: Problem, a: Profile, b: Profile, least_presence: float) -> None:
        self._problem, self._end = problem, (a.length, b.length)
        (core_a, self._rows), (core_b, self._columns) = core_of(a, least_presence), core_of(b, least_presence)
        self._codes = core_a.commonest(), core_b.commonest()
        self._a, self._b = map(problem.as_sequence, self._codes)

    def cuts(self, are_whole_proteins: bool) -> tuple[Alignment, list[Cell]]:
        """Return the rough alignment, and the corners of the spans."""
        problem = self._problem
        if problem.free_ends and not problem.has_default_model:
            overlap = self._overlap()
            return overlap, self._within(overlap)
        rough = align(self._a, self._b)
        is_close = -rough.score < _CLOSE * min(len(self._a), len(self._b))
        anchors = self._anchors(
            rough, _ANCHOR_RUN_IF_CLOSE if is_close or are_whole_proteins else _ANCHOR_RUN
        )
        if are_whole_proteins or not problem.free_ends or self._are_noisy_copies(rough):
            return rough, [(0, 0), *anchors, self._end]
        # Counting edits is quick, but spreads the end of the shorter side along the rest of the longer.
        sure = self._anchors(rough, _SURE_RUN)
        if sure:
            inner = anchors[bisect_left(anchors, sure[0]) : bisect_right(anchors, sure[-1])]
            ends = self._ends(sure)
            if problem.by_probabilities and all(abs(i - j) <= _LONG_OVERHANG for i, j in ends):
                return rough, [(0, 0), *inner, self._end]
            if not problem.by_probabilities and max(map(min, ends)) <= _LONG_END:
                return rough, [self._start_before(sure[0]), *inner, self._end_after(sure[-1])]
        return self._cuts_of_overlap() or (rough, [(0, 0), *sure, self._end])

    def _are_noisy_copies(self, rough: Alignment) -> bool:
        """Whether both sides cover one stretch, with so many errors that its exact ends cannot be told anyway."""
        if self._problem.by_probabilities or self._problem.are_pieces:
            return False
        length, edits = len(self._a), -rough.score
        return (
            _NOISY * length < edits < _CLOSE * length
            and abs(length - len(self._b)) < edits / 2 < 3 * rough.mismatches
        )

    def _start_before(self, anchor: Cell) -> Cell:
        i, j = self._place(anchor)
        head = align(self._a[:i], self._b[:j], _OVERLAP, mode=_FREE_STARTS)
        return self._cell(head.a_start, head.b_start)

    def _end_after(self, anchor: Cell) -> Cell:
        i, j = self._place(anchor)
        tail = align(self._a[i:], self._b[j:], _OVERLAP, mode=_FREE_ENDS)
        return self._cell(i + tail.a_end, j + tail.b_end)

    def _place(self, cell: Cell) -> Cell:
        """Return where a cell of the whole table lies among the commonest codes."""
        return int(self._rows.searchsorted(cell[0])), int(self._columns.searchsorted(cell[1]))

    def _cell(self, i: int, j: int) -> Cell:
        """The other way round."""
        row = self._end[0] if i == len(self._rows) else int(self._rows[i]) if i else 0
        return row, self._end[1] if j == len(self._columns) else int(self._columns[j]) if j else 0

    def _cuts_of_overlap(self) -> tuple[Alignment, list[Cell]] | None:
        """The same for sides that end in different places, or None if no overlap stands out."""
        problem, overlap = self._problem, align(self._a, self._b, _OVERLAP, mode="overlap")
        anchors = self._anchors(overlap, _SURE_RUN)
        if overlap.score >= SURE_OVERLAP and (
            not problem.by_probabilities or overlap.identity >= CLOSE_STRAINS
        ):
            start, *anchors, end = self._within(overlap)
        elif problem.by_probabilities and anchors:
            start, *anchors, end = self._around(anchors)
        else:
            return None
        if anchors:  # A long end without anchors may belong on the far side of a long insertion.
            before, after = map(min, self._ends(anchors))
            start, end = (0, 0) if before > _LONG_END else start, self._end if after > _LONG_END else end
        return overlap, [start, *anchors, end]

    def _ends(self, anchors: list[Cell]) -> tuple[Cell, Cell]:
        """Return how many columns the sides have before the first anchor, and how many after the last."""
        return anchors[0], (self._end[0] - anchors[-1][0], self._end[1] - anchors[-1][1])

    def _around(self, anchors: list[Cell]) -> list[Cell]:
        """Past the outer anchors, the side that ends first cannot reach far along the other."""
        (i, j), (m, n), (rows, columns) = anchors[0], anchors[-1], self._end
        before, after = (2 * min(end) + _LONG_OVERHANG for end in self._ends(anchors))
        return [
            (max(i - before, 0), max(j - before, 0)),
            *anchors,
            (min(m + after, rows), min(n + after, columns)),
        ]

    def _overlap(self) -> Alignment:
        model, symbols = self._problem.model, self._problem.symbols
        if isinstance(model, Scoring) and model._rules.gaps.function is None:
            a, b = ([symbols[code] for code in codes.tolist()] for codes in self._codes)
            return align(a, b, model, mode="overlap")
        # Under costs the empty overlap would always win.
        return align(self._a, self._b, _OVERLAP, mode="overlap")

    def _within(self, overlap: Alignment) -> list[Cell]:
        """Profiles under scores charge for every gap, so they are given only the part that both sides have."""
        start, end = self._cell(overlap.a_start, overlap.b_start), self._cell(overlap.a_end, overlap.b_end)
        return [start, *self._anchors(overlap, _ANCHOR_RUN), end]

    def _anchors(self, rough: Alignment, least_run: int) -> list[Cell]:
        """Return cells well inside the runs of equal columns."""
        rows, columns = self._rows[rough.a_start :], self._columns[rough.b_start :]
        return cuts_along(rough.cigar.encode("ascii"), rows, columns, least_run, _PIECE)[1:]
