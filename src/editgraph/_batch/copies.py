"""Equal sequences, which are compared once and then stand for each other."""

from __future__ import annotations

import reprlib
from functools import cached_property

import numpy as np

from editgraph._batch.blocks import ranges, sorted_by_key
from editgraph._batch.job import Indices, Job, present_order
from editgraph._batch.sparse import LOOSE_BOUND, check_room, room_for

_FEW_WITH_A_KEY = 16


class Copies:
    """The members of a collection that are not missing, grouped under the first of each set of equal ones with one key.

    `distinct` lists those firsts, shortest first. `first` gives each member's, and is None if nothing repeats.
    """

    def __init__(self, job: Job, is_a: bool, name: str) -> None:
        packed, given = (job.a, job.given_a) if is_a else (job.b, job.given_b)
        self._given, self._name = given, name
        order, keys = present_order(packed, given), None if job.keys is None else job.keys[not is_a]
        if keys is not None and keys.min(initial=0) < 0:
            order = order[keys[order] >= 0]
        # Among a few members of one key, looking for copies would cost more than it saves.
        is_worth_it = keys is None or np.bincount(keys + 1)[1:].max(initial=0) > _FEW_WITH_A_KEY
        if given.missing is not None:  # A missing member looks empty.
            keys = np.where(given.missing, np.int64(-1), np.int64(0) if keys is None else keys)
        self.present, self.first = order, packed.first_copies(keys) if is_worth_it else None
        if self.first is not None and job.scorer is not None and job.a is job.b:
            # Under some measures, blank texts are not alike even to themselves, and so form no group.
            repeats = order[self.first[order] != order]
            apart = repeats[job.scorer.values(repeats, repeats, None) < 1]
            self.first[apart] = apart
        self.distinct: Indices = order if self.first is None else order[self.first[order] == order]

    @cached_property
    def counts(self) -> Indices:
        """By the index of a first, the number of its copies."""
        firsts = self.present if self.first is None else self.first[self.present]
        return np.bincount(firsts, minlength=len(self._given))

    def last(self) -> Indices:
        """Return, by the index of a first, the highest index among its copies."""
        last = np.arange(len(self._given), dtype=np.int64)
        if self.first is not None:
            np.maximum.at(last, self.first, last.copy())
        return last

    def expand(self, firsts: Indices, most: Indices | None = None) -> tuple[Indices, Indices]:
        """Return each copy of each of `firsts`, or the earliest `most`: its place in `firsts`, and its index."""
        places = np.arange(len(firsts), dtype=np.int64)
        if self.first is None:
            return places, firsts
        counts = self.counts[firsts] if most is None else np.minimum(self.counts[firsts], most)
        starts = np.cumsum(self.counts) - self.counts
        return np.repeat(places, counts), self._by_first[ranges(starts[firsts], counts)]

    @cached_property
    def _by_first(self) -> Indices:
        """The members in the order of their firsts, and then in their own."""
        assert self.first is not None
        return sorted_by_key(self.present, self.first, 0)[0]

    def check_room(self, pairs: float) -> None:
        """Refuse more pairs than memory holds, and name the sequence that repeats most."""
        if room_for(int(pairs)) < int(pairs):
            index = int(self.counts.argmax())
            shown = f"{reprlib.repr(self._given.snapshots[index])} ({self._name}[{index}])"
            cause = f"sequences repeat, and {shown} stands {self.counts[index]:,} times"
            check_room(int(pairs), LOOSE_BOUND if self.first is None else cause)
