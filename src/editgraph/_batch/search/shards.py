"""Searching a database that lies in parts: each part alone, and then neighbours merged."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from editgraph._batch.job import pack_collection
from editgraph._batch.search.hit import Hit, new_hit
from editgraph._batch.search.request import Options, Request
from editgraph._batch.threads import ALONE
from editgraph._files.parts import read_range
from editgraph._files.sequences import open_sequences
from editgraph._files.text import TextFile
from editgraph._inputs.packing import pack
from editgraph._models import Measure


class Kept(NamedTuple):
    """A hit without what it shares with the others, as it travels between machines."""

    score: float
    position: int
    name: str | int  # an int is a line number
    sequence: str
    row: int
    merit: float  # what hits rank by: the score, or the rank of the similarity


class Findings(NamedTuple):
    """Each query's best hits in adjacent parts, numbered from the first of them, and the parts' size."""

    kept: list[list[Kept]]
    entries: int
    total_length: int
    lines: int  # of the files that hold one sequence a line
    has_statistics: bool


def search_part(queries: Any, options: tuple[Any, ...], path: str, start: int, stop: int | None) -> Findings:
    """Search a range of a file's bytes, given the options of a `Request`. A missing query is None."""
    model = options[0]
    request = Request(
        pack_collection(queries, "queries", True, None, True, model), "queries", None, Options(*options)
    )
    numbered = False
    if (start, stop) == (0, None):
        kind, records = open_sequences(path)
        numbered = kind == "lines"
    else:
        records = read_range(path, start, stop)
    names, sequences = [], []
    for record in records:
        names.append(record.name)
        sequences.append(record.sequence)
    labels = [f"{'line' if numbered else 'record'} {name} of {path}" for name in names]
    entries = (
        pack_collection(sequences, path, model=model)
        if isinstance(model, Measure)
        else pack(sequences, labels)
    )
    kept: list[list[Kept]] = [[] for _ in range(len(request.queries))]
    found, owners = request.best_pairs(entries, labels, ALONE), request.readings.owners
    for row, index, key, rank in np.stack(
        [found.queries, found.targets, found.keys, found.ranks], 1
    ).tolist():
        name, score = int(names[index]) if numbered else names[index], found.score_of(key)
        merit = score if request.options.limits.similarity is None else rank
        kept[owners[row]].append(Kept(score, index, name, sequences[index], row, merit))
    lines = _line_count(path) if numbered else 0
    return Findings(kept, len(entries), entries.total, lines, request.suits_statistics(entries))


def _line_count(path: str) -> int:
    count, unfinished = 0, False
    for block in TextFile(path).blocks():
        if block.text:
            count, unfinished = count + block.text.count("\n"), not block.text.endswith("\n")
    return count + unfinished


def merged(limit: int | None, *parts: Findings) -> Findings:
    """Join the findings of adjacent parts, given in order."""
    kept: list[list[Kept]] = [[] for _ in parts[0].kept]
    entries = lines = 0
    for part in parts:
        for earlier, later in zip(kept, part.kept, strict=True):
            for hit in later:
                name = lines + hit.name if isinstance(hit.name, int) else hit.name
                earlier.append(hit._replace(position=entries + hit.position, name=name))
        entries, lines = entries + part.entries, lines + part.lines
    kept = [sorted(hits, key=lambda hit: (-hit.merit, hit.position))[:limit] for hits in kept]
    total_length = sum(part.total_length for part in parts)
    return Findings(kept, entries, total_length, lines, all(part.has_statistics for part in parts))


def hits_of(request: Request, whole: Findings) -> list[list[Hit]]:
    searches = request.searches(whole.total_length, whole.entries, whole.has_statistics)
    return [
        [
            new_hit(position, str(name), sequence, sequence, score, searches[row])
            for score, position, name, sequence, row, _ in kept
        ]
        for kept in whole.kept
    ]
