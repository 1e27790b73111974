"""The commands align and distance."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator, Sequence

import numpy as np

import editgraph as eg
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._cli.formats.tables import DISTANCE_FIELDS, Table
from editgraph._cli.formats.text import title
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result

# align_pairs copies a reference for each of its pairs.
_MOST_SYMBOLS_A_CALL = 32_000_000


class _Pairing:
    """Which references each query meets: all of them, or the one in its own place."""

    def __init__(self, job: Comparison) -> None:
        self._job = job
        sides = job.reference_input, job.query_input
        self._by_line = all(side.stream is not None and not side.biological for side in sides)
        self.meets_all: bool = (
            job.options.all_pairs or len(job.references) == 1 or len(job.query_input.peek(2)) == 1
        )

    def stream(self, handle: Callable[[list[Entry]], None]) -> None:
        job = self._job
        if not self.meets_all:
            self._require(job.query_input.count())
            job.query_input.entries = self._in_step(job.query_input.entries)
        job.stream(
            handle, meets_all=self.meets_all, results_each=len(job.references) if self.meets_all else 1
        )

    def partners(self, count: int) -> list[Entry]:
        """Return the references of the next queries, when each has one of its own."""
        return self._job.references[self._job.answered : self._job.answered + count]

    def _in_step(self, queries: Iterator[Entry]) -> Iterator[Entry]:
        """Yield the queries for as long as each has its reference."""
        job, count = self._job, 0
        for count, query in enumerate(queries, 1):
            if count > len(job.references):
                self._require("more")
            line = job.references[count - 1].name
            if self._by_line and line != query.name:
                raise ValueError(
                    f"line {line} of {job.reference_input.name} would pair with line {query.name} of "
                    f"{job.query_input.name}, since blank lines are skipped; use --lines to pair them too, "
                    "or remove them"
                )
            yield query
        self._require(count)

    def _require(self, count: int | str | None) -> None:
        job = self._job
        if count not in (None, len(job.references)):
            blanks = "; to count blank lines, use --lines" if self._by_line and not job.options.lines else ""
            raise ValueError(
                f"{job.reference_input.name} has {len(job.references)} sequences but {job.query_input.name} "
                f"has {count}, so they do not pair up; to compare each with each, use --all-pairs{blanks}"
            )


def align(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job, open_writer(job) as write:
        pairing = _Pairing(job)

        def handle(queries: list[Entry]) -> None:
            if pairing.meets_all:
                met = [job.references] * len(queries)
            else:
                met = [[reference] for reference in pairing.partners(len(queries))]
            strands = list(map(job.strands, queries))
            pairs = [
                (reference.sequence, sequence)
                for references, tried in zip(met, strands, strict=True)
                for reference in references
                for sequence in tried.values()
            ]
            alignments = _aligned(job, pairs)

            def results(query: Entry, references: list[Entry], tried: dict[str, str]) -> Iterator[Result]:
                for reference in references:
                    candidates = [Result(reference, query, next(alignments), strand) for strand in tried]
                    best = max(candidates, key=lambda result: result.alignment.score)
                    if best.alignment.score >= job.least_score:
                        yield best

            write(queries, map(list, map(results, queries, met, strands)))

        pairing.stream(handle)


def _aligned(job: Comparison, pairs: Sequence[tuple[str, str]]) -> Iterator[eg.Alignment]:
    workers = job.workers
    start = symbols = 0
    for end, (a, b) in enumerate(pairs, 1):
        symbols += len(a) + len(b)
        if end == len(pairs) or (symbols >= _MOST_SYMBOLS_A_CALL and end - start >= workers):
            As, Bs = zip(*pairs[start:end], strict=True)
            progress = job.progress(start / len(pairs), end / len(pairs))
            yield from eg.align_pairs(As, Bs, job.model, mode=job.mode, workers=workers, progress=progress)
            start, symbols = end, 0


def distance(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job:
        pairing = _Pairing(job)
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
