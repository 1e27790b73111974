"""The command distance."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from typing import Any

import numpy as np

import editgraph as eg
from editgraph._cli import arguments
from editgraph._cli.commands.pairing import Pairing, add_paired_command
from editgraph._cli.comparison import open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats.tables import DISTANCE_FIELDS, Table
from editgraph._cli.formats.titles import title
from editgraph._cli.inputs import Entry


def add_command(commands: Any) -> None:
    summary = "give the distance, or the score, of each pair"
    add_paired_command(commands, "distance", summary, arguments.TABLES).set_defaults(run=distance)


def distance(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job:
        pairing = Pairing(job)
        fields = DISTANCE_FIELDS + ("similarity",) * (options.min_similarity is not None)
        table = None if options.format == "text" else Table(options.format, fields)
        held = _database(job.references) if pairing.meets_all and job.references.is_one_chunk else None
        header = table.header if table else ""
        reported = 0

        def line(reference: Entry, query: Entry, value: float, *similarity: float) -> str:
            if table is not None:
                score, cost = (value, None) if job.is_scored else (0 - value, value)
                return table.row(
                    [reference.name, query.name, score, cost, reference.text, query.text, *similarity]
                )
            shown = f"score {value}" if job.is_scored else str(value)
            if similarity:
                shown += f", similarity {similarity[0]:.3f}"
            return (
                f"{shown}\n"
                if options.strings and not options.query
                else f"{shown}  {title(reference)}  {title(query)}\n"
            )

        def handle(queries: list[Entry]) -> None:
            if not pairing.meets_all:
                report(queries, pairing.partners(len(queries)), None, 0, 1)
            elif held is not None:
                report(queries, list(job.references), held, 0, 1)
            else:
                # A query's rows stand together, so each passes over the chunks alone.
                for number, query in enumerate(queries):
                    for chunk in job.references.chunks():
                        start, end = ((number + edge) / len(queries) for edge in chunk.share)
                        entries = chunk.entries()
                        report([query], entries, _database(entries), start, end)
                    job.answered += 1
                return
            job.answered += len(queries)

        def report(
            queries: list[Entry],
            references: list[Entry],
            database: eg.Database | None,
            start: float,
            end: float,
        ) -> None:
            nonlocal header, reported
            sequences = [query.sequence for query in queries]

            def measured(**settings: Any) -> Any:
                """Return a row for each query."""
                settings |= {"mode": job.mode, "workers": options.workers}
                if database is not None:
                    return eg.cdist(database, sequences, job.model, **settings).T
                return eg.paired([each.sequence for each in references], sequences, job.model, **settings)[
                    :, None
                ]

            middle = end if options.min_similarity is None else (start + end) / 2
            values = [measured(max_distance=options.max_distance, progress=job.progress(start, middle))]
            kept = values[0] >= job.least_score if job.is_scored else values[0] <= -job.least_score
            if options.min_similarity is not None:
                values.append(measured(similarity=True, progress=job.progress(middle, end)))
                kept &= values[1] >= options.min_similarity
            rows, columns = (indices.tolist() for indices in np.nonzero(kept))
            met = map(references.__getitem__, rows if database is None else columns)
            shown = (each[kept].tolist() for each in values)
            console.write(header + "".join(map(line, met, map(queries.__getitem__, rows), *shown)))
            header, reported = "", reported + len(rows)

        pairing.stream(handle)
        console.write(header)
        if not reported:
            console.note("nothing to report")


def _database(entries: Iterable[Entry]) -> eg.Database:
    return eg.Database([entry.sequence for entry in entries])
