"""The command distance."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np

import editgraph as eg
from editgraph._cli import arguments
from editgraph._cli.commands.pairing import Pairing, add_paired_command
from editgraph._cli.comparison import open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats.tables import DISTANCE_FIELDS, Table
from editgraph._cli.formats.text import title
from editgraph._cli.inputs import Entry


def add_command(commands: Any) -> None:
    summary = "give the distance, or the score, of each pair"
    add_paired_command(commands, "distance", summary, arguments.TABLES).set_defaults(run=distance)


def distance(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job:
        pairing = Pairing(job)
        fields = DISTANCE_FIELDS + ("similarity",) * (options.min_similarity is not None)
        table = None if options.format == "text" else Table(options.format, fields)
        database = eg.Database([entry.sequence for entry in job.references]) if pairing.meets_all else None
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
            nonlocal header, reported
            sequences = [query.sequence for query in queries]
            references = pairing.partners(len(queries)) if database is None else job.references

            def measured(**settings: Any) -> Any:
                """Return a row for each query."""
                settings |= {"mode": job.mode, "workers": options.workers}
                if database is not None:
                    return eg.cdist(database, sequences, job.model, **settings).T
                return eg.paired([each.sequence for each in references], sequences, job.model, **settings)[
                    :, None
                ]

            share = 1 if options.min_similarity is None else 0.5
            values = [measured(max_distance=options.max_distance, progress=job.progress(0, share))]
            kept = values[0] >= job.least_score if job.is_scored else values[0] <= -job.least_score
            if options.min_similarity is not None:
                values.append(measured(similarity=True, progress=job.progress(share, 1)))
                kept &= values[1] >= options.min_similarity
            rows, columns = (indices.tolist() for indices in np.nonzero(kept))
            met = map(references.__getitem__, rows if database is None else columns)
            shown = (each[kept].tolist() for each in values)
            console.write(header + "".join(map(line, met, map(queries.__getitem__, rows), *shown)))
            header, reported = "", reported + len(rows)
            job.answered += len(queries)

        pairing.stream(handle)
        console.write(header)
        if not reported:
            console.note("nothing to report")
