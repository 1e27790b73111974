"""Profile against profile, up a guide tree."""

from __future__ import annotations

from collections import defaultdict
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from editgraph._batch.threads import Crew
from editgraph._kernels.base.work import Stop
from editgraph._kernels.profiles.profile import Profile, cuts_along, interleave, merge, pair_columns, without
from editgraph._multiple.aligner.guide_tree import Tree, as_sequence
from editgraph._multiple.aligner.problem import Ints, Problem
from editgraph._pairwise.best import align

MOST_CELLS = 1 << 23  # of one table of two profiles
REDUNDANCY = 1.0  # by how much a protein's weight falls for being like the others
_ALWAYS_WHOLE = 1 << 16  # cells; a larger table is cut where the two sides plainly agree
_ANCHOR_RUN = 10  # equal columns
_ANCHOR_RUN_IF_CLOSE = 6
_CLOSE = 0.35  # edits a column; unrelated DNA has about 0.52
_PIECE = 32  # columns between cuts, at least


class Places(NamedTuple):
    """Where the columns of one side went: as a list, or by the columns that it lacks if those are fewer."""

    columns: Ints
    are_lacking: bool

    @staticmethod
    def of(places: Ints, width: int) -> Places:
        if 2 * len(places) <= width:
            return Places(places, False)
        return Places(without(np.arange(width, dtype=np.intc), places), True)

    def within(self, outer: Ints) -> Ints:
        """Return the same, given where the columns of the whole went in turn."""
        return without(outer, self.columns) if self.are_lacking else outer[self.columns]


def align_profiles(
    problem: Problem, a: Profile, b: Profile, stop: Stop | None = None
) -> tuple[Ints, Ints, int]:
    """Return where the columns of each go, and the width."""
    # Each row mixes the arrays of its symbols, so the lighter side is the quicker down the rows.
    if a.weight > b.weight:
        places_b, places_a, width = align_profiles(problem, b, a, stop)
        return places_a, places_b, width
    if a.length * b.length <= (MOST_CELLS if problem.scheme.sums else _ALWAYS_WHOLE):
        i, j = pair_columns(a, b, problem.scheme, [(0, 0, a.length, b.length)], stop)
    else:
        i, j = _pair_in_pieces(problem, a, b, stop)
    return interleave(i, j, a.length, b.length)


def _pair_in_pieces(problem: Problem, a: Profile, b: Profile, stop: Stop | None) -> tuple[Ints, Ints]:
    """Cut long profiles along the alignment of their commonest symbols, which also serves for a piece too large."""
    rough = align(*(as_sequence(side.commonest(), len(problem.symbols)) for side in (a, b)))
    is_close = -rough.score < _CLOSE * min(a.length, b.length)
    cuts = cuts_along(rough.cigar.encode("ascii"), _ANCHOR_RUN_IF_CLOSE if is_close else _ANCHOR_RUN, _PIECE)
    spans = [(i, j, m - i, n - j) for (i, j), (m, n) in pairwise([*cuts, (a.length, b.length)])]
    fitting = [span for span in spans if span[2] * span[3] <= MOST_CELLS]
    i, j = pair_columns(a, b, problem.scheme, fitting, stop)
    if len(fitting) == len(spans):
        return i, j
    is_filled = np.zeros(a.length, bool)
    for top, _, rows, _ in fitting:
        is_filled[top : top + rows] = True
    path = rough.path.astype(np.intc)
    pairs = path[:-1][np.diff(path, axis=0).all(axis=1)]
    rough_i, rough_j = pairs[~is_filled[pairs[:, 0]]].T
    return np.sort(np.concatenate([i, rough_i])), np.sort(np.concatenate([j, rough_j]))


class Forest:
    """The lowest `count` joins of a tree, aligned. `roots` holds the profile of each node that is left on top."""

    def __init__(self, problem: Problem, tree: Tree, count: int, crew: Crew) -> None:
        self._problem, self._tree = problem, tree
        self._places: dict[int, Places] = {}
        self._profiles: dict[int, Profile] = {}
        heights = [0] * tree.size
        levels = defaultdict(list)
        for node, children in enumerate(tree.joins[:count], tree.size):
            heights.append(1 + max(heights[child] for child in children))
            levels[heights[-1]].append(node)
        done, quiet = 0, Crew(crew.workers, None)
        for level in levels.values():
            quiet.run([(1, partial(self._join, node)) for node in level])
            done += len(level)
            if crew.progress is not None:
                crew.progress(done, count)
        tops = [node for node in range(tree.size + count) if node not in self._places]
        self.roots = {node: self._take(node) for node in tops}

    def _take(self, node: int) -> Profile:
        return self._problem.leaf(node) if node < self._tree.size else self._profiles.pop(node)

    def _join(self, node: int, stop: Stop | None) -> None:
        first, second = self._tree.joins[node - self._tree.size]
        a, b = self._take(first), self._take(second)
        places_a, places_b, width = align_profiles(self._problem, a, b, stop)
        self._places[first], self._places[second] = Places.of(places_a, width), Places.of(places_b, width)
        redundancy = REDUNDANCY if self._problem.is_protein_family else 0
        self._profiles[node] = merge(a, b, places_a, places_b, width, redundancy)

    def columns(self, places: dict[int, Ints]) -> Ints:
        """Return each symbol's column, given where the columns of each root go."""
        columns, waiting = np.empty(len(self._problem.codes), np.intc), list(places.items())
        while waiting:
            node, outer = waiting.pop()
            if node < self._tree.size:
                columns[self._problem.span(node)] = outer
            else:
                children = self._tree.joins[node - self._tree.size]
                waiting += [(child, self._places[child].within(outer)) for child in children]
        return columns
