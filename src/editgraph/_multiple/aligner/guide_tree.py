"""Which groups of sequences to align first: the most alike.

Comparing every pair would soon take longer than aligning. So many sequences are first sorted into buckets of like
ones. The closest joins within the buckets are made, and one member stands for each cluster in the next round. Distant
sequences, whose order matters most, are left for the last round, which compares every pair.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.matrices import cdist, pdist
from editgraph._batch.threads import Crew, Progress
from editgraph._kernels.base.sequences import number_keys
from editgraph._kernels.profiles.tree import join_nearest
from editgraph._models.arguments import INDELS
from editgraph._multiple.aligner.problem import Problem

Rows = NDArray[np.intp]
Floats = NDArray[np.float32]

NEAREST_SHARE = 0.6  # of the distance between two groups; the rest is the mean over their members
ALL_PAIRS_UP_TO = 384  # clusters
BUCKET = 64  # sequences, at most
SEEDS = 8  # into so many parts a larger bucket is split
SHRINKAGE = 3  # a round leaves one cluster for so many
_MOST_TOGETHER = 0.8  # share of a bucket; so the splitting ends soon, even among equal sequences
# Residues that count as one, so that distant relatives still show.
_KIN: dict[Hashable, str] = {residue: kin for kin in ("ILMV", "FWY", "KR", "DE", "ST") for residue in kin}


class Tree(NamedTuple):
    """Leaves are 0 to `size - 1`. Join k is node `size + k`, and comes after those that it joins."""

    size: int
    joins: list[list[int]]
    only_leaf: int = 0  # the root if there are no joins

    @staticmethod
    def of(distances: Floats, size: int, nearest_share: float) -> Tree:
        """The joins come lowest first. `distances` is condensed, and is overwritten."""
        return Tree(size, _lowest_first(distances, size, nearest_share)[0])

    @property
    def root(self) -> int:
        return self.size + len(self.joins) - 1 if self.joins else self.only_leaf

    def children(self, node: int) -> list[int]:
        return self.joins[node - self.size] if node >= self.size else []

    def cut(self, node: int, count: int) -> list[int]:
        """Return the so many nodes that are left below this one if its last joins are undone."""
        parts = [node]
        while len(parts) < count and parts[-1] >= self.size:
            parts = sorted(parts[:-1] + self.children(parts[-1]))
        return parts

    def counts(self) -> list[int]:
        """Return the number of leaves below each node."""
        counts = [1] * self.size
        for first, second in self.joins:
            counts.append(counts[first] + counts[second])
        return counts

    def leaves(self) -> list[list[int]]:
        """Return those below each node."""
        leaves = [[leaf] for leaf in range(self.size)]
        for first, second in self.joins:
            leaves.append(leaves[first] + leaves[second])
        return leaves


def _lowest_first(distances: Floats, size: int, nearest_share: float) -> tuple[list[list[int]], Floats]:
    """Return the joins and their heights."""
    joins, heights = join_nearest(distances, size, nearest_share)
    order = np.argsort(heights, kind="stable")
    renamed = np.concatenate([np.arange(size, dtype=np.intp), size + np.argsort(order)])
    return renamed[joins[order]].tolist(), heights[order]


class Distances:
    """The root of the indels over the common subsequence, as in FAMSA (Deorowicz and others, 2016)."""

    def __init__(self, problem: Problem, workers: int) -> None:
        kin = _KIN if problem.by_probabilities and problem.kind == "protein" else {}
        recoded = number_keys(tuple(kin.get(symbol, symbol) for symbol in problem.symbols))[0].astype(np.intc)
        self._symbols, self._span = problem.as_sequence(recoded.take(problem.codes)), problem.span
        self.lengths = problem.lengths.astype(np.float32)
        self._workers = workers

    def among(self, rows: Rows, progress: Progress | None = None) -> Floats:
        indels = pdist(self._at(rows), INDELS, dtype=np.float32, workers=self._workers, progress=progress)
        first, second = np.nonzero(~np.tri(len(rows), dtype=bool))
        return self._from_indels(indels, rows[first], rows[second])

    def between(self, rows: Rows, others: Rows) -> Floats:
        indels = cdist(self._at(rows), self._at(others), INDELS, dtype=np.float32, workers=self._workers)
        return self._from_indels(indels, rows[:, None], others)

    def _at(self, rows: Rows) -> list[Any]:
        return [self._symbols[self._span(row)] for row in rows.tolist()]

    def _from_indels(self, indels: Floats, first: Rows, second: Rows) -> Floats:
        common = (self.lengths[first] + self.lengths[second] - indels) / np.float32(2)
        return (np.sqrt(indels) / (common + np.float32(0.5))).astype(np.float32, copy=False)


def _buckets(rows: Rows, distances: Distances) -> Iterator[Rows]:
    """Send each row to the nearest of a few seeds, again and again. Rows that stay together are halved by length."""
    waiting = [rows[np.argsort(distances.lengths[rows], kind="stable")]]
    while waiting:
        rows = waiting.pop()
        if len(rows) <= BUCKET:
            yield rows
            continue
        seeds = rows[(2 * np.arange(SEEDS, dtype=np.int64) + 1) * len(rows) // (2 * SEEDS)]
        nearest = distances.between(rows, seeds).argmin(axis=1)
        for seed in np.unique(nearest):
            part = rows[nearest == seed]
            waiting += np.array_split(part, 2) if len(part) > _MOST_TOGETHER * len(rows) else [part]


class _Clusters:
    """A tree as it grows. One of its rows stands for each cluster."""

    def __init__(self, size: int, rows: Rows) -> None:
        self.tree = Tree(size, [])
        self._nodes = {row: row for row in rows.tolist()}
        self._members = [1] * size

    def rows(self) -> Rows:
        return np.array(list(self._nodes), np.intp)

    def join(self, rows: Rows, joins: list[list[int]]) -> None:
        """Make the first joins of a tree over these rows."""
        standing, members = rows.tolist(), self._members
        for first, second in joins:
            kept, gone = sorted((standing[first], standing[second]), key=members.__getitem__, reverse=True)
            self.tree.joins.append([self._nodes[standing[first]], self._nodes[standing[second]]])
            self._nodes[kept] = self.tree.size + len(self.tree.joins) - 1
            del self._nodes[gone]
            members[kept] += members[gone]
            standing.append(kept)


def guide_tree(problem: Problem, rows: Rows, crew: Crew) -> Tree:
    """Return a tree whose last joins are its highest."""
    if len(rows) == 1:
        return Tree(problem.size, [], int(rows[0]))
    distances, clusters = Distances(problem, crew.workers), _Clusters(problem.size, rows)
    while len(rows := clusters.rows()) > ALL_PAIRS_UP_TO:
        buckets = [bucket for bucket in _buckets(rows, distances) if len(bucket) > 1]
        trees = [_lowest_first(distances.among(bucket), len(bucket), NEAREST_SHARE) for bucket in buckets]
        owners = np.repeat(np.arange(len(buckets), dtype=np.intp), [len(bucket) - 1 for bucket in buckets])
        lowest = np.argsort(np.concatenate([heights for _, heights in trees]), kind="stable")
        wanted = len(rows) - max(len(rows) // SHRINKAGE, ALL_PAIRS_UP_TO)
        counts = np.bincount(owners[lowest[:wanted]], minlength=len(buckets))
        for bucket, (joins, _), count in zip(buckets, trees, counts, strict=True):
            clusters.join(bucket, joins[:count])
    clusters.join(rows, Tree.of(distances.among(rows, crew.progress), len(rows), NEAREST_SHARE).joins)
    return clusters.tree
