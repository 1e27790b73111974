"""The joins of a protein family whose sides are least alike, where errors are most likely.

A *crown* is a node of the guide tree with the groups that are left if its last joins are undone. Every two of them give
probabilities that their columns pair, which the other groups then confirm or correct. The groups are aligned by those,
up a tree of their own. The root's groups are mostly strays beside one large group, which has a crown too, and so on.
"""

from __future__ import annotations

import math
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from editgraph._batch.threads import Crew
from editgraph._kernels.profiles.consistency import Probabilities, pair_groups, probabilities, through_others
from editgraph._kernels.profiles.core import core_of
from editgraph._kernels.profiles.profile import Profile
from editgraph._multiple.aligner.guide_tree import ALL_PAIRS_UP_TO, Tree
from editgraph._multiple.aligner.pieces import Pairs
from editgraph._multiple.aligner.problem import Ints, Problem
from editgraph._multiple.aligner.progressive import LEAST_PRESENCE, Forest
from editgraph._multiple.aligner.stages import stage_of

NEAREST_SHARE = 0.25  # of the distance between two sets of groups; the rest is the mean over their members
WEIGHT_POWER = 0.3  # a group counts by far less than its weight, since its members repeat each other

_ROWS_A_PAIR_OF_GROUPS = 5  # of the root's crown, in a large family
_MOST_TOP_GROUPS = 24
_CROWNS_OF_FAST_NUCLEOTIDES = 3
_CELLS_OF_FAST_NUCLEOTIDES = 4_000_000  # in all the tables of the crowns together


class Voter(NamedTuple):
    """Some aligned rows that have a say in where a fragment goes."""

    core: Profile
    places: Ints  # of its columns in the whole
    weight: float


class Effort(NamedTuple):
    top_groups: int  # in the root's crown
    lower_groups: int  # in each other one
    crowns: int
    rounds: int  # of consulting each other


EFFORTS = {"fast": Effort(12, 8, 8, 1), "thorough": Effort(16, 16, 32, 2)}


def effort_for(name: str, problem: Problem) -> Effort:
    effort = EFFORTS[name]
    groups = min(math.isqrt(2 * problem.size // _ROWS_A_PAIR_OF_GROUPS), _MOST_TOP_GROUPS)
    if groups > effort.top_groups:
        # Strays would fill the few places of the root's crown. Its further pairs are taken from the lowest crowns.
        more = math.comb(groups, 2) - math.comb(effort.top_groups, 2)
        crowns = max(effort.crowns - more // math.comb(effort.lower_groups, 2), effort.crowns // 2)
        effort = effort._replace(top_groups=groups, crowns=crowns)
    if name == "fast" and problem.kind == "dna":
        # Other joins of long nucleotides are cut into small pieces, so whole tables would take nearly all the time.
        pairs = _CELLS_OF_FAST_NUCLEOTIDES // problem.usual_length**2
        top = min(effort.top_groups, math.isqrt(2 * pairs))
        crowns = 1 + (pairs - math.comb(top, 2)) // math.comb(effort.lower_groups, 2)
        effort = effort._replace(
            top_groups=top, crowns=min(crowns, _CROWNS_OF_FAST_NUCLEOTIDES) if top > 3 else 0
        )
    return effort


def crowns_of(tree: Tree, effort: Effort) -> tuple[dict[int, list[int]], list[int]]:
    """Return each crown's groups, lower crowns first, and the groups that have none. The largest get one."""
    crowns: dict[int, list[int]] = {}
    plain, counts = [tree.root], tree.counts()
    while len(crowns) < effort.crowns and counts[node := max(plain, key=counts.__getitem__)] > 2:
        crowns[node] = tree.cut(node, effort.lower_groups if crowns else effort.top_groups)
        plain.remove(node)
        plain += crowns[node]
    return dict(reversed(crowns.items())), plain


def join_crowns(
    forest: Forest, crowns: dict[int, list[int]], problem: Problem, effort: Effort, crew: Crew
) -> Groups:
    """Return the groups of the last crown, which is the root's."""
    rounds = effort.rounds
    made: dict[int, int] = {}  # the forest's node for each of the tree's
    pairs = [math.comb(len(nodes), 2) for nodes in crowns.values()]
    steps = pairwise(np.cumsum([0, *np.repeat(pairs, 1 + rounds)]) / (sum(pairs) * (1 + rounds) or 1))
    crews = (stage_of(crew, start, end) for start, end in steps)
    for crown, nodes in crowns.items():
        groups = Groups(forest, [made.get(node, node) for node in nodes], problem, next(crews))
        for _ in range(rounds):
            groups.consult_each_other(next(crews))
        made[crown] = groups.join_all()
    return groups


class Groups:
    def __init__(self, forest: Forest, nodes: list[int], problem: Problem, crew: Crew) -> None:
        self._forest, self._nodes, self._size = forest, nodes, len(nodes)
        cores = [core_of(forest.profile(node), LEAST_PRESENCE) for node in nodes]
        size, profiles = len(nodes), [core for core, _ in cores]
        self._cores, self.root = profiles, nodes[0]
        self._places = [columns for _, columns in cores]
        self._weights = [profile.weight**WEIGHT_POWER for profile in profiles]
        self._pairs = list(combinations(range(size), 2))
        self._chances: dict[tuple[int, int], Probabilities] = {}
        tasks = [
            (1, partial(probabilities, profiles[x], profiles[y], problem.scheme)) for x, y in self._pairs
        ]
        self._likeness = np.ones((size, size))
        for (x, y), (forth, back, expected) in zip(self._pairs, crew.run(tasks), strict=True):
            self._chances[x, y], self._chances[y, x] = forth, back
            lengths = profiles[x].length, profiles[y].length
            # Many strays of a large family are partial, and by their own length would be near to every group.
            likeness = expected / (sum(lengths) / 2 if problem.size > ALL_PAIRS_UP_TO else min(lengths))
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
        others = [z for z in range(self._size) if z not in (x, y)]
        own = trust[x] + trust[y] or 1
        total = math.fsum([own, *(trust[z] for z in others)])
        return own / total, [(self._chances[x, z], self._chances[z, y], trust[z] / total) for z in others]

    def join_all(self) -> int:
        """Join the groups up a tree of their own, and return its root in the forest."""
        distances = (1 - self._likeness[np.triu_indices(self._size, 1)]).astype(np.float32)
        tree = Tree.of(distances, self._size, NEAREST_SHARE)
        leaves, nodes = tree.leaves(), list(self._nodes)
        for sides in tree.joins:
            first, second = sides
            nodes.append(
                self._forest.join(nodes[first], nodes[second], self._pair(leaves[first], leaves[second]))
            )
            for side in sides:
                moved = self._forest.places_of(nodes[side])
                for x in leaves[side]:
                    self._places[x] = moved[self._places[x]]
        self.root = nodes[-1]
        return self.root

    def voters(self) -> list[Voter]:
        return list(map(Voter, self._cores, self._places, self._weights))

    def _pair(self, some: list[int], others: list[int]) -> Pairs:
        (rows, in_rows), (columns, in_columns) = self._closed_up(some), self._closed_up(others)
        links = [
            (self._chances[x, y], in_rows[x], in_columns[y], self._weights[x] * self._weights[y])
            for x in some
            for y in others
        ]
        i, j = pair_groups(links, len(rows), len(columns))
        return rows[i], columns[j]

    def _closed_up(self, side: list[int]) -> tuple[Ints, dict[int, Ints]]:
        """Return the columns that are in the core of any of these groups, and where each core is among them."""
        is_used = np.bincount(np.concatenate([self._places[x] for x in side])) > 0
        ranks = is_used.cumsum(dtype=np.intc) - np.intc(1)
        return is_used.nonzero()[0].astype(np.intc), {x: ranks[self._places[x]] for x in side}
