"""Equal sequences, which are compared once and then stand for each other."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from editgraph._batch.job import Indices
from editgraph._batch.slicing import lengths_of, present_order
from editgraph._kernels.base.sequences import Packed


class Copies:
    """The members of a collection that are not missing, grouped under the first of each set of equal ones.

    `distinct` lists those firsts, shortest first. `first` is by index, and `counts` by the index of a first.
    """

    def __init__(self, packed: Packed, given: Packed) -> None:
        size, order = len(packed), present_order(packed, given)
        self.first = packed.first_copies()
        self._present = np.sort(order) if len(order) < size else np.arange(size)
        if given.missing is not None or given.total != packed.total:
            # A missing member looks empty, and accents that were left out still count for similarity.
            kinds = self.first[self._present] * (given.longest + 1) + lengths_of(given)[self._present]
            _, firsts, which = np.unique(kinds, return_index=True, return_inverse=True)
            self.first = np.arange(size)
            self.first[self._present] = self._present[firsts][which]
        self.distinct: Indices = order[self.first[order] == order]
        self.counts: Indices = np.bincount(self.first[self._present], minlength=size)
        self.has_repeats = len(self.distinct) < len(order)

    def last(self) -> Indices:
        """Return, by the index of a first, the highest index among its copies."""
        last = np.arange(len(self.first))
        np.maximum.at(last, self.first, last.copy())
        return last

    @cached_property
    def _by_first(self) -> tuple[Indices, Indices]:
        """The members in the order of their firsts, and by the index of a first where its copies start."""
        bits = len(self.first).bit_length()
        # Sorting both numbers as one is several times as fast as a stable argsort.
        members = np.sort(self.first[self._present] << bits | self._present) & ((1 << bits) - 1)
        return members, np.cumsum(self.counts) - self.counts

    def expand(self, firsts: Indices, most: Indices | None = None) -> tuple[Indices, Indices]:
        """Return each copy of each of `firsts`, or the earliest `most`: its place in `firsts`, and its index."""
        if not self.has_repeats:
            return np.arange(len(firsts)), firsts
        members, starts = self._by_first
        counts = self.counts[firsts] if most is None else np.minimum(self.counts[firsts], most)
        places = np.repeat(np.arange(len(firsts)), counts)
        within = np.arange(len(places)) - (np.cumsum(counts) - counts)[places]
        return places, members[starts[firsts][places] + within]
