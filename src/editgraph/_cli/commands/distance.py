"""The command distance."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np

import editgraph as eg
from editgraph._cli import arguments
from editgraph._cli.commands.pairing import Pairing, add_paired_command
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats.titles import title
from editgraph._writers.results import Entry
from editgraph._writers.tables import Table

_FIELDS = ("reference", "query", "score", "distance", "reference_text", "query_text")


def add_command(commands: Any) -> None:
    summary = "give the distance, or the score, of each pair"
    add_paired_command(commands, "distance", summary, arguments.TABLES).set_defaults(run=distance)


def distance(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job:
        pairing = Pairing(job)
        fields = _FIELDS + ("similarity",) * job.has_similarity
        table = None if options.format == "text" else Table(options.format, fields, console.is_file)
        is_held = pairing.meets_all and job.references.chunk_count == 1
        held = eg.Database([entry.sequence for entry in job.references]) if is_held else None
        console.header, reported = [table.header] if table else [], 0

        def line(reference: Entry, query: Entry, value: float, *similarity: float) -> str:
            if table is not None:
                scores = (value, None) if job.is_scored else (0 - value, value)
                return table.row(
                    [reference.name, query.name, *scores, reference.text, query.text, *similarity]
                )
            shown = f"score {value}" if job.is_scored else str(value)
            shown += f", similarity {similarity[0]:.3f}" if similarity else ""
            is_one_pair = options.strings and not options.query
            return f"{shown}\n" if is_one_pair else f"{shown}  {title(reference)}  {title(query)}\n"

        def report(queries: list[Entry], references: list[Entry]) -> None:
            nonlocal reported
            As = held or [reference.sequence for reference in references]
            values = _values(job, As, [query.sequence for query in queries], pairing.meets_all)
            kept = values[0] >= job.least_score if job.is_scored else values[0] <= -job.least_score
            if job.has_similarity:
                kept &= values[1] >= options.min_similarity
            rows, columns = (indices.tolist() for indices in np.nonzero(kept))
            met = map(references.__getitem__, columns if pairing.meets_all else rows)
            shown = (each[kept].tolist() for each in values)
            console.write("".join(map(line, met, map(queries.__getitem__, rows), *shown)))
            reported += len(rows)

        def handle(queries: list[Entry]) -> None:
            if is_held or not pairing.meets_all:
                report(queries, list(job.references) if is_held else pairing.partners(len(queries)))
                job.answered += len(queries)
                return
            # A query's rows stand together, so each passes over the chunks alone.
            for query in job.in_turn(queries, len(queries)):
                for chunk in job.chunks():
                    report([query], chunk)
                job.answered += 1

        pairing.stream(handle)
        console.write("")
        if not reported:
            console.note("nothing to report")


def _values(job: Comparison, As: eg.Database | list[str], Bs: list[str], meets_all: bool) -> list[Any]:
    """Return the distances or scores, and any similarities, each with a row for each query."""
    call = eg.cdist if meets_all else eg.paired
    asked = [{"max_distance": job.options.max_distance}, *[{"similarity": True}] * job.has_similarity]
    values = (
        call(As, Bs, job.model, mode=job.mode, **own, **job.crew()) for own in job.in_turn(asked, len(asked))
    )
    return [np.atleast_2d(each).T for each in values]
