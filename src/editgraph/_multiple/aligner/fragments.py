"""Placing fragments in a family of distant relatives, once its whole rows are aligned.

A fragment has few residues to go by, so it is compared with each of the family's main groups, and they vote. So do the
nearest of the fragments before it: short rows may be a subfamily that is more like itself than like any group.
"""

from __future__ import annotations

import numpy as np

from editgraph._batch.threads import Crew
from editgraph._kernels.profiles.consistency import pair_groups, probabilities
from editgraph._multiple.aligner.consistency import Voter
from editgraph._multiple.aligner.guide_tree import Distances
from editgraph._multiple.aligner.problem import Problem
from editgraph._multiple.aligner.progressive import Forest

_NEAREST = 4  # fragments that vote
_RARE = 0.1  # Where fragments are a smaller share of the rows, only as many groups vote, to save time.
_REMEMBERED = 64  # the latest fragments, among which those are sought


def place_fragments(
    problem: Problem, forest: Forest, root: int, groups: list[Voter], rows: list[int], crew: Crew
) -> int:
    """Join each of these rows to all that is below `root`, and return the last join."""
    if len(rows) < _RARE * problem.size:
        groups = sorted(groups, key=lambda group: -group.weight)[:_NEAREST]
    voters, distances = list(groups), Distances(problem, 1)
    for done, row in enumerate(rows):
        leaf, earlier = problem.leaf(row), np.array(rows[max(done - _REMEMBERED, 0) : done], np.intp)
        nearest = distances.between(np.array([row], np.intp), earlier)[0].argsort(kind="stable")[:_NEAREST]
        chosen = voters[: len(groups)] + [voters[len(groups) + at] for at in nearest.tolist()]
        # A large family has far more columns than its voters have.
        used = np.flatnonzero(np.bincount(np.concatenate([voter.places for voter in chosen]))).astype(np.intc)
        own, links = np.arange(leaf.length, dtype=np.intc), []
        for voter in chosen:
            chances, _, expected = probabilities(leaf, voter.core, problem.fragment_scheme)
            likeness, places = expected / leaf.length, used.searchsorted(voter.places).astype(np.intc)
            links.append((chances, own, places, voter.weight * likeness * likeness))
        j, i = pair_groups(links, leaf.length, len(used))
        before, root = root, forest.join(root, row, (used[i], j), is_late=True)
        moved = forest.places_of(before)
        if moved[-1] >= len(moved):  # The fragment brought columns of its own.
            voters = [voter._replace(places=moved[voter.places]) for voter in voters]
        voters.append(Voter(leaf, forest.places_of(row), 1))
        if len(voters) > len(groups) + _REMEMBERED:
            del voters[len(groups)]
        if crew.progress is not None:
            crew.progress(done + 1, len(rows))
    return root
