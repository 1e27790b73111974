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
        table = None if options.format == "text" else Table(options.format, DISTANCE_FIELDS)
        database = eg.Database([entry.sequence for entry in job.references]) if pairing.meets_all else None
        header = table.header if table else ""
        reported = 0

        def line(reference: Entry, query: Entry, value: float) -> str:
            if table is not None:
                score, cost = (value, None) if job.is_scored else (0 - value, value)
                return table.row([reference.name, query.name, score, cost, reference.text, query.text])
            shown = f"score {value}" if job.is_scored else str(value)
            return (
                f"{shown}\n"
                if options.strings and not options.query
                else f"{shown}  {title(reference)}  {title(query)}\n"
            )

        def handle(queries: list[Entry]) -> None:
            nonlocal header, reported
            sequences = [query.sequence for query in queries]
            settings = {
                "mode": job.mode,
                "max_distance": options.max_distance,
                "workers": options.workers,
                "progress": job.progress(),
            }
            # A row for each query.
            if database is not None:
                references = job.references
                values = eg.cdist(database, sequences, job.model, **settings).T
            else:
                references = pairing.partners(len(queries))
                values = eg.paired([each.sequence for each in references], sequences, job.model, **settings)[
                    :, None
                ]
            kept = values >= job.least_score if job.is_scored else values <= -job.least_score
            rows, columns = (indices.tolist() for indices in np.nonzero(kept))
            met = map(references.__getitem__, rows if database is None else columns)
            console.write(
                header + "".join(map(line, met, map(queries.__getitem__, rows), values[kept].tolist()))
            )
            header, reported = "", reported + len(rows)
            job.answered += len(queries)

        pairing.stream(handle)
        console.write(header)
        if not reported:
            console.note("nothing to report")
