"""The top of a protein family's tree, where groups are least alike and errors most likely.

Every two of the groups give probabilities that their columns pair, which the other groups then confirm or correct.
The groups are aligned by those, up a tree of their own, and then again across each of its branches.
"""

from __future__ import annotations

import math
from functools import partial
from itertools import combinations

import numpy as np

from editgraph._batch.threads import Crew
from editgraph._kernels.profiles.profile import (
    Probabilities,
    Profile,
    Scheme,
    interleave,
    pair_groups,
    probabilities,
    through_others,
)
from editgraph._multiple.aligner.guide_tree import Tree
from editgraph._multiple.aligner.problem import Ints

NEAREST_SHARE = 0.5  # of the distance between two sets of groups; the rest is the mean over their members
MOST_DETOURS = 24  # third groups that a pair consults, which keeps the work quadratic
WEIGHT_POWER = 0.5  # a group counts by the root of its weight, since its members repeat each other


class Groups:
    def __init__(self, profiles: list[Profile], scheme: Scheme, crew: Crew) -> None:
        self._size = size = len(profiles)
        self._places = [np.arange(profile.length, dtype=np.intc) for profile in profiles]
        self._weights = [profile.weight**WEIGHT_POWER for profile in profiles]
        self._pairs = list(combinations(range(size), 2))
        self._chances: dict[tuple[int, int], Probabilities] = {}
        tasks = [(1, partial(probabilities, profiles[x], profiles[y], scheme)) for x, y in self._pairs]
        self._likeness = np.ones((size, size))
        for (x, y), (forth, back, expected) in zip(self._pairs, crew.run(tasks), strict=True):
            self._chances[x, y], self._chances[y, x] = forth, back
            likeness = expected / min(profiles[x].length, profiles[y].length)
            self._likeness[x, y] = self._likeness[y, x] = likeness

    def consult_each_other(self, crew: Crew) -> None:
        tasks = [
            (1, partial(through_others, self._chances[pair], *self._detours(*pair))) for pair in self._pairs
        ]
        for (x, y), (forth, back) in zip(self._pairs, crew.run(tasks), strict=True):
            self._chances[x, y], self._chances[y, x] = forth, back

    def _detours(self, x: int, y: int) -> tuple[float, list[tuple[Probabilities, Probabilities, float]]]:
        """A third group counts as far as it is like both."""
        trust = (self._likeness[x] * self._likeness[y] * self._weights).tolist()
        others = sorted((z for z in range(self._size) if z not in (x, y)), key=lambda z: -trust[z])[
            :MOST_DETOURS
        ]
        own = trust[x] + trust[y] or 1
        total = math.fsum([own, *(trust[z] for z in others)])
        return own / total, [(self._chances[x, z], self._chances[z, y], trust[z] / total) for z in others]

    def align(self, passes: int) -> list[Ints]:
        """Return where each group's columns go."""
        distances = (1 - self._likeness[np.triu_indices(self._size, 1)]).astype(np.float32)
        tree = Tree.of(distances, self._size, NEAREST_SHARE)
        leaves = tree.leaves()
        for first, second in tree.joins:
            self._join(leaves[first], leaves[second])
        for _ in range(passes):
            for some in reversed(leaves[:-2]):
                others = sorted(set(range(self._size)).difference(some))
                self._close_up(some)
                self._close_up(others)
                self._join(some, others)
        return self._places

    def _width(self, side: list[int]) -> int:
        return 1 + max(int(self._places[x][-1]) for x in side)

    def _close_up(self, side: list[int]) -> None:
        is_used = np.zeros(self._width(side), np.intc)
        for x in side:
            is_used[self._places[x]] = True
        self._move(side, np.cumsum(is_used, dtype=np.intc) - np.intc(1))

    def _move(self, side: list[int], places: Ints) -> None:
        for x in side:
            self._places[x] = places[self._places[x]]

    def _join(self, some: list[int], others: list[int]) -> None:
        m, n, places, weights = self._width(some), self._width(others), self._places, self._weights
        links = [
            (self._chances[x, y], places[x], places[y], weights[x] * weights[y]) for x in some for y in others
        ]
        first, second, _ = interleave(*pair_groups(links, m, n), m, n)
        self._move(some, first)
        self._move(others, second)
