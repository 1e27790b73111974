"""Which groups of sequences to align first: the most alike."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.matrices import pdist
from editgraph._batch.threads import Crew
from editgraph._engine.encoding import BYTE_VALUES
from editgraph._kernels.profiles.tree import join_nearest
from editgraph._models import Costs
from editgraph._multiple.aligner.problem import Ints, Problem

NEAREST_SHARE = 0.9  # of the distance between two groups; the rest is the mean over their members
_INDELS = Costs.preset("indel")


class Tree(NamedTuple):
    """Leaves are 0 to `size - 1`. Join k is node `size + k`, and comes after those that it joins."""

    size: int
    joins: list[list[int]]

    @staticmethod
    def of(distances: NDArray[np.float32], size: int, nearest_share: float) -> Tree:
        """The joins come lowest first. `distances` is condensed, and is overwritten."""
        joins, heights = join_nearest(distances, size, nearest_share)
        order = np.argsort(heights, kind="stable")
        renamed = np.concatenate([np.arange(size), size + np.argsort(order)])
        return Tree(size, renamed[joins[order]].tolist())

    def leaves(self) -> list[list[int]]:
        """Return those below each node."""
        leaves = [[leaf] for leaf in range(self.size)]
        for first, second in self.joins:
            leaves.append(leaves[first] + leaves[second])
        return leaves


def as_sequence(codes: Ints, alphabet: int) -> Any:
    return codes.astype(np.uint8).tobytes() if alphabet <= BYTE_VALUES else codes.tolist()


def guide_tree(problem: Problem, crew: Crew) -> Tree:
    """Distance is the root of the indels over the common subsequence, as in FAMSA (Deorowicz and others, 2016)."""
    sequences = [
        as_sequence(problem.codes[problem.span(row)], len(problem.symbols)) for row in range(problem.size)
    ]
    distances = pdist(sequences, _INDELS, dtype=np.float32, workers=crew.workers, progress=crew.progress)
    lengths, start = problem.lengths.astype(np.float32), 0
    for row in range(problem.size - 1):
        indels = distances[start : start + problem.size - 1 - row]
        common = (lengths[row] + lengths[row + 1 :] - indels) / 2
        indels[:] = np.sqrt(indels) / (common + np.float32(0.5))
        start += len(indels)
    return Tree.of(distances, problem.size, NEAREST_SHARE)
