"""What the calls that match records must return, read off the matrix of every pair's value."""

import itertools
import math
from functools import cache

import numpy as np

import editgraph as eg


class Dense:
    """Each of `As` with each of `Bs`, one pair a call. None is a missing value, and gives NaN."""

    def __init__(self, As, Bs, costs=None, has_similarity=True):
        def matrix(function):
            value = cache(lambda a, b: math.nan if a is None or b is None else function(a, b, costs))
            return np.array([[value(a, b) for b in Bs] for a in As], float).reshape(len(As), len(Bs))

        self.distances = matrix(eg.distance)
        self.similarities = matrix(eg.similarity) if has_similarity else None

    def _within(self, max_distance=None, min_similarity=None):
        """Return which pairs pass, their values, and what sorts the best first."""
        passes = self.distances < math.inf
        if max_distance is not None:
            passes &= self.distances <= max_distance
        if min_similarity is None:
            return passes, self.distances, self.distances
        return passes & (self.similarities >= min_similarity), self.similarities, -self.similarities

    def join(self, limit=None, **bounds):
        passes, values, keys = self._within(**bounds)
        return [(i, j, values[i, j]) for i in range(len(passes)) for j in _best(passes[i], keys[i])[:limit]]

    def searches(self, limit=None, **bounds):
        """`As` is the database. Return (index, distance) of the hits of each of `Bs`."""
        passes, _, keys = self._within(**bounds)
        return [
            [(i, self.distances[i, j]) for i in _best(passes[:, j], keys[:, j])[:limit]]
            for j in range(passes.shape[1])
        ]

    def close_pairs(self, **bounds):
        passes, values, _ = self._within(**bounds)
        return [
            (i, j, values[i, j]) for i, j in itertools.combinations(range(len(passes)), 2) if passes[i, j]
        ]

    def groups(self, **bounds):
        labels = np.arange(len(self.distances))
        for i, j, _ in self.close_pairs(**bounds):
            labels[labels == max(labels[i], labels[j])] = min(labels[i], labels[j])
        return labels.tolist()


def _best(passes, keys):
    return sorted(np.flatnonzero(passes).tolist(), key=keys.__getitem__)


def rows(arrays):
    return list(zip(*(array.tolist() for array in arrays), strict=True))


def hit_lists(found):
    return [[(hit.index, hit.distance) for hit in hits] for hits in found]
