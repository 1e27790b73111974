"""The best entries of a database for each query."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, product
from typing import Any

import numpy as np

from editgraph._batch.cross import gather_best, rectangle
from editgraph._batch.hit import Hit, Search, new_hit
from editgraph._batch.job import Indices, Job, one_by_one, prepare
from editgraph._batch.threads import Crew
from editgraph._engine.encoding import Names
from editgraph._engine.model_numbers import score_floor
from editgraph._engine.pair import best_value
from editgraph._inputs.packing import name_at, pack
from editgraph._inputs.sequences import SequenceLike
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.many.sinks import Best
from editgraph._models import Costs, FreeEnds, Scoring, checks
from editgraph._models.arguments import count_limit, least_score, model_rules
from editgraph._models.modes import LOCAL, mode_flags

FRAMES = (1, 2, 3, -1, -2, -3)
_NUCLEOTIDES = frozenset(b"ACGTUNRYSWKMBDHVacgtunryswkmbdhv")


class Request:
    """The checked queries and options of a search. A row is a query, or one of its reading frames."""

    def __init__(
        self,
        queries: list[SequenceLike],
        labels: Names,
        model: Costs | Scoring | None,
        mode: str | FreeEnds,
        limit: int | None,
        max_distance: float | None,
        min_score: float | None,
        translate: bool,
        like: Packed | None = None,
    ) -> None:
        self.model, self.rules = model, model_rules(model, takes_bound=True)
        self.mode, self.limit = mode_flags(mode, self.rules.minimise), count_limit(limit)
        self.least = least_score(max_distance, min_score, self.rules)
        self.queries = self.rows = pack(queries, labels, like=like)
        self.labels = labels
        self.frames: Sequence[int | None] = (None,)
        if checks.flag(translate, "translate"):
            self.frames = FRAMES
            self.rows, self.labels = _translated(self.queries, labels)

    def search(self, entries: Packed, names: Sequence[Any] | None, crew: Crew) -> list[list[Hit]]:
        best = self.best_rows(entries, "database", crew)
        searches = self.searches(entries.total, len(entries), self.suits_statistics(entries))
        hits: list[list[Hit]] = [[] for _ in range(len(self.queries))]
        items, snapshots, frames = entries.items, entries.snapshots, len(self.frames)
        for row, index, score in best:
            name = None if names is None else names[index]
            hits[row // frames].append(
                new_hit(index, name, items[index], snapshots[index], score, searches[row])
            )
        return hits

    def best_rows(self, entries: Packed, labels: Names, crew: Crew) -> Iterable[tuple[int, int, float]]:
        """Return (row, entry, score) for each query's hits, in their order."""
        cells = entries.total * self.rows.total
        job = prepare(entries, self.rows, self.rules, self.mode, (labels, self.labels), cells)
        if self.limit == 0:
            crew.run([])
            return ()
        limit = None if self.limit is None or self.limit >= len(entries) else self.limit
        if job.tables is None:
            (rows, indices, keys), score_of = _best_one_by_one(job, limit, self.least, crew)
        else:
            new_sink = partial(Best, len(job.b), limit or 0, score_floor(job.tables, self.least))
            rows, indices, keys = gather_best(job, False, rectangle(job, False, crew), new_sink, crew)
            score_of = job.tables.score
        queries = rows // len(self.frames)
        order = np.lexsort((rows, indices, -keys, queries))
        if len(self.frames) > 1:
            # An entry counts once, with its best frame.
            _, firsts = np.unique((queries * len(entries) + indices)[order], return_index=True)
            order = order[np.sort(firsts)]
        if limit is not None and len(order) > limit:
            grouped = queries[order]
            order = order[np.arange(len(order)) - np.searchsorted(grouped, grouped) < limit]
        scores = map(score_of, keys[order].tolist())
        return zip(rows[order].tolist(), indices[order].tolist(), scores, strict=True)

    def suits_statistics(self, entries: Packed) -> bool:
        """BLAST's statistics are for local alignments, and under plain match scores only for nucleotides."""
        if not self.mode & LOCAL:
            return False
        return bool(self.rules.closed or self.rules.listed) or _are_nucleotides(entries)

    def searches(self, total_length: int, entry_count: int, has_statistics: bool) -> list[Search]:
        """Return what the hits of each row share, in a database of this size."""
        sizes = (max(total_length, 1) if has_statistics else 0, entry_count)
        sources = product(map(len, self.queries.snapshots), self.frames)
        return [
            Search(query, symbols, self.model, self.mode, frame, length, *sizes)
            for query, symbols, (length, frame) in zip(
                self.rows.items, self.rows.snapshots, sources, strict=True
            )
        ]


def _best_one_by_one(
    job: Job, limit: int | None, least: float, crew: Crew
) -> tuple[Indices, Callable[[int], float]]:
    """Return what `gather_best` would, and the function that turns its keys into scores."""
    size, rows = len(job.a), range(len(job.b))
    pairs = ((index, row) for row in rows for index in range(size))
    values = one_by_one(job, pairs, size * len(rows), crew, best_value)
    losses: Iterator[float] = values if job.rules.minimise else (0 - value for value in values)
    kept = []
    for row in rows:
        every = zip(islice(losses, size), range(size), strict=True)
        within = ((loss, index) for loss, index in every if loss <= -least and loss != math.inf)
        kept += [(*one, row) for one in (within if limit is None else heapq.nsmallest(limit, within))]
    next(losses, None)  # with no pairs, this reports the progress
    kept.sort(reverse=True)
    scores = [0 - loss for loss, _, _ in kept]
    table = np.array([(row, index, key) for key, (_, index, row) in enumerate(kept)], np.int64)
    # Within one query, these keys rank as the hits do: by score, then by entry, then by frame.
    return table.reshape(-1, 3).T, scores.__getitem__


def _translated(queries: Packed, labels: Names) -> tuple[Packed, list[str]]:
    from editgraph.dna import translate

    proteins, names = [], []
    for index, query in enumerate(queries.snapshots):
        try:
            proteins += [translate(query, frame) for frame in FRAMES]
        except (TypeError, ValueError) as error:
            raise type(error)(f"{name_at(labels, index)} cannot be translated: {error}") from None
        names += [f"frame {frame} of {name_at(labels, index)}" for frame in FRAMES]
    return pack(proteins, names), names


def _are_nucleotides(entries: Packed) -> bool:
    return entries.symbols is None and _NUCLEOTIDES.issuperset(entries.bytes_present())
