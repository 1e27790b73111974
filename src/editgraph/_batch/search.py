"""The best entries of a database for each query."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from editgraph._batch.cross import gather_best, rectangle
from editgraph._batch.hit import Hit, Search, new_hit
from editgraph._batch.job import Job, one_by_one, prepare
from editgraph._batch.threads import Crew
from editgraph._engine.arguments import model_rules
from editgraph._engine.encoding import Names
from editgraph._engine.pair import best_value
from editgraph._engine.sequences import name_at, pack
from editgraph._engine.tables import score_floor
from editgraph._kernels.packed import Packed
from editgraph._kernels.sinks import Best
from editgraph._models import Costs, Scoring
from editgraph._models.modes import LOCAL

FRAMES = (1, 2, 3, -1, -2, -3)
_NUCLEOTIDES = frozenset(b"ACGTUNRYSWKMBDHVacgtunryswkmbdhv")


def search(
    entries: Packed,
    names: Sequence[Any] | None,
    queries: Packed,
    labels: Names,
    model: Costs | Scoring | None,
    *,
    mode: int,
    limit: int | None,
    least: float,
    translate: bool,
    crew: Crew,
) -> list[list[Hit]]:
    frames: Sequence[int | None] = FRAMES if translate else (None,)
    searched, searched_labels = _translated(queries, labels) if translate else (queries, labels)
    rules = model_rules(model)
    job = prepare(entries, searched, rules, mode, ("database", searched_labels), entries.total * searched.total)
    hits: list[list[Hit]] = [[] for _ in range(len(queries))]
    if limit == 0:
        return hits
    # Plain match and mismatch scores have BLAST's statistics only on nucleotides.
    significant = mode & LOCAL and (rules.closed or rules.listed or _are_nucleotides(entries))
    sizes = (max(entries.total, 1) if significant else 0, len(entries))
    lengths = [len(symbols) for symbols in queries.snapshots]
    searches = [
        Search(query, symbols, model, mode, frames[row % len(frames)], lengths[row // len(frames)], *sizes)
        for row, (query, symbols) in enumerate(zip(searched.items, searched.snapshots, strict=True))
    ]
    items, snapshots = entries.items, entries.snapshots
    for row, index, score in _best_rows(job, len(frames), limit, least, crew):
        name = None if names is None else names[index]
        hits[row // len(frames)].append(new_hit(index, name, items[index], snapshots[index], score, searches[row]))
    return hits


def _best_rows(job: Job, frames: int, limit: int | None, least: float, crew: Crew) -> Any:
    """Return (searched row, entry, score) for each query's hits, in their order."""
    tables = job.tables
    if tables is None:
        sign = -1 if job.rules.minimise else 1
        pairs = product(range(len(job.a)), range(len(job.b)))
        found = one_by_one(
            job, pairs, len(job.a) * len(job.b), crew, best_value, lambda value: -math.inf < sign * value >= least
        )
        indices, rows = np.array([pair for pair, _ in found], np.int64).reshape(-1, 2).T
        scores = sorted({0 + sign * value for _, value in found})
        keys = np.searchsorted(scores, [sign * value for _, value in found])
        score_of: Any = scores.__getitem__
    else:
        each = 0 if limit is None or limit >= len(job.a) else limit
        new_sink = partial(Best, len(job.b), each, score_floor(tables, least))
        rows, indices, keys = gather_best(job, False, rectangle(job, False, crew), new_sink, crew)
        score_of = tables.score
    queries = rows // frames
    order = np.lexsort((rows, indices, -keys, queries))
    if frames > 1:
        # An entry counts once, with its best frame.
        _, firsts = np.unique((queries * len(job.a) + indices)[order], return_index=True)
        order = order[np.sort(firsts)]
    if limit is not None:
        grouped = queries[order]
        order = order[np.arange(len(order)) - np.searchsorted(grouped, grouped) < min(limit, len(order))]
    return zip(rows[order].tolist(), indices[order].tolist(), map(score_of, keys[order].tolist()), strict=True)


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
