"""Profile against profile, up a guide tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from editgraph._batch.threads import Crew
from editgraph._kernels.base.work import Stop
from editgraph._kernels.profiles.compare import pair_columns
from editgraph._kernels.profiles.core import core_of, spans_between, with_insertions_stacked
from editgraph._kernels.profiles.profile import Profile, interleave, merge, without
from editgraph._multiple.aligner.guide_tree import Tree
from editgraph._multiple.aligner.pieces import MOST_CELLS, Pairs, pieces_of
from editgraph._multiple.aligner.problem import FRAGMENT, Ints, Problem

LEAST_PRESENCE = 0.3  # of a column in the core of a profile
_MOST_LISTED_PLACES = 1 << 20  # rows times columns, up to which memory is no concern


class Places(NamedTuple):
    """Where the columns of one side went: as a list, or by the columns that it lacks if those are fewer."""

    columns: Ints
    are_lacking: bool
    width: int

    @staticmethod
    def of(places: Ints, width: int, rows: int) -> Places:
        if 2 * len(places) <= width or rows * width <= _MOST_LISTED_PLACES:
            return Places(places, False, width)
        return Places(without(np.arange(width, dtype=np.intc), places), True, width)

    def within(self, outer: Ints) -> Ints:
        """Return the same, given where the columns of the whole went in turn."""
        return without(outer, self.columns) if self.are_lacking else outer.take(self.columns)


def align_profiles(
    problem: Problem, a: Profile, b: Profile, stop: Stop | None = None
) -> tuple[Ints, Ints, int]:
    """Return where the columns of each go, and the width."""
    if not problem.by_probabilities or (problem.kind != "protein" and a.length * b.length > MOST_CELLS):
        return interleave(*_pair(problem, a, b, stop), a.length, b.length)
    (core_a, kept_a), (core_b, kept_b) = core_of(a, LEAST_PRESENCE), core_of(b, LEAST_PRESENCE)
    i, j = _pair(problem, core_a, core_b, stop)
    if core_a is a and core_b is b:
        return interleave(i, j, a.length, b.length)
    return align_around(problem, a, b, (kept_a[i], kept_b[j]), stop)


def align_around(
    problem: Problem, a: Profile, b: Profile, pairs: Pairs, stop: Stop | None = None
) -> tuple[Ints, Ints, int]:
    """The same, given pairs of the cores. Insertions that both have in one place are aligned with each other."""
    more = pair_columns(a, b, problem.scheme, spans_between(*pairs, a.length, b.length, MOST_CELLS), stop)
    i, j = with_insertions_stacked(*_together(pairs, more), a, b, LEAST_PRESENCE)
    return interleave(i, j, a.length, b.length)


def _together(some: Pairs, more: Pairs) -> Pairs:
    i, j = (np.sort(np.concatenate(side), kind="stable") for side in zip(some, more, strict=True))
    return i, j


def _pair(problem: Problem, a: Profile, b: Profile, stop: Stop | None) -> Pairs:
    # Each row mixes the arrays of its symbols, so the lighter side is the quicker down the rows.
    if a.weight > b.weight:
        return _pair(problem, b, a, stop)[::-1]
    spans, settled = pieces_of(problem, a, b)
    has_fragment = min(a.length, b.length) < FRAGMENT * max(a.length, b.length)
    pairs = pair_columns(a, b, problem.fragment_scheme if has_fragment else problem.scheme, spans, stop)
    return pairs if settled is None else _together(pairs, settled)


class Forest:
    """Rows that are aligned into ever fewer profiles. Nodes are those of the guide tree, and new ones past its root."""

    def __init__(self, problem: Problem, old_columns: Ints | None = None) -> None:
        """The first rows may be aligned already, in `old_columns`. They then are node 0."""
        self._problem = problem
        self._new_nodes = count(2 * problem.size)
        self._children: dict[int, list[int]] = {}
        self._places: dict[int, Places] = {}
        self._profiles: dict[int, Profile] = {}
        self._old_columns = old_columns
        if old_columns is not None:
            is_old = np.array(problem.starts[:-1]) < len(old_columns)
            self._profiles[0] = problem.profile_of(is_old, np.resize(old_columns, len(problem.codes)))[0]

    def grow(self, tree: Tree, tops: list[int], crew: Crew) -> None:
        """Make the tree's joins up to these nodes. Those that do not wait for each other share the workers."""
        waiting = list(tops)
        while waiting:
            if children := tree.children(node := waiting.pop()):
                self._children[node] = children
                waiting += children
        heights: dict[int, int] = {}
        levels = defaultdict(list)
        for node in sorted(self._children):
            heights[node] = 1 + max(heights.get(child, 0) for child in self._children[node])
            levels[heights[node]].append(node)
        done, quiet = 0, Crew(crew.workers, None)
        for level in levels.values():
            quiet.run([(1, partial(self._align, node, None, False)) for node in level])
            done += len(level)
            if crew.progress is not None:
                crew.progress(done, len(heights))

    def join(self, first: int, second: int, pairs: Pairs | None = None, is_late: bool = False) -> int:
        """Make a join of its own, around these pairs of columns if they are known, and return its node."""
        node = next(self._new_nodes)
        self._children[node] = [first, second]
        self._align(node, pairs, is_late, None)
        return node

    def join_each(self, root: int, rows: Sequence[int], crew: Crew) -> None:
        """Align each of these rows in turn with all that is below `root` by then."""
        for done, row in enumerate(rows, 1):
            root = self.join(root, row, is_late=True)
            if crew.progress is not None:
                crew.progress(done, len(rows))

    def profile(self, root: int) -> Profile:
        return self._profiles.get(root) or self._problem.leaf(root)

    def places_of(self, node: int) -> Ints:
        """Return where the columns of a node are in the one that it has joined."""
        places = self._places[node]
        return places.within(np.arange(places.width, dtype=np.intc))

    def _align(self, node: int, pairs: Pairs | None, is_late: bool, stop: Stop | None) -> None:
        problem, children = self._problem, self._children[node]
        a, b = map(self.profile, children)
        places_a, places_b, width = (
            align_profiles(problem, a, b, stop) if pairs is None else align_around(problem, a, b, pairs, stop)
        )
        for child, own in (children[0], places_a), (children[1], places_b):
            self._places[child] = Places.of(own, width, problem.size)
            self._profiles.pop(child, None)
        # Under scores every pair of rows counts alike. For probabilities, a row that repeats others adds nothing,
        # unless rows come one by one: each would then take the same share, and the early ones would fade away.
        redundancy = float(problem.by_probabilities and not is_late)
        self._profiles[node] = merge(a, b, places_a, places_b, width, redundancy)

    def columns(self) -> Ints:
        """Return each symbol's column, once all rows are joined."""
        ((root, profile),) = self._profiles.items()
        columns = np.empty(len(self._problem.codes), np.intc)
        waiting = [(root, np.arange(profile.length, dtype=np.intc))]
        while waiting:
            node, outer = waiting.pop()
            if node == 0 and self._old_columns is not None:
                columns[: len(self._old_columns)] = outer[self._old_columns]
            elif node < self._problem.size:
                columns[self._problem.span(node)] = outer
            else:
                waiting += [(child, self._places[child].within(outer)) for child in self._children[node]]
        return columns
