"""Results written to the console: as text for people, or in one of the library's formats."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from editgraph._cli.comparison import Comparison
from editgraph._cli.formats.text import text
from editgraph._files.output import joined
from editgraph._writers.formats import FORMATS
from editgraph._writers.results import Entry, Result
from editgraph._writers.rows import Gathered, Parts, RowMaker
from editgraph._writers.spool import Spool


class Writer:
    def __init__(self, job: Comparison) -> None:
        self._job = job
        layout = text(job) if job.options.format == "text" else FORMATS[job.options.format].layout(job)
        self._maker, self._render = RowMaker(layout, job), layout.render
        self.footer = layout.footer
        job.console.header = layout.header(job.references.fields)
        self.has_reported = False

    def write(self, queries: list[Entry], results: Iterable[list[Result]]) -> None:
        """Write a batch of queries, with the results of each."""
        self.send(self._answers(queries, map(self._maker.parts, results)))

    def write_all(
        self,
        queries: list[Entry],
        results_in: Callable[[list[Entry]], Iterable[list[Result]]],
        rank: Callable[[Result], Any] | None = None,
    ) -> None:
        """Write queries that meet every reference. `results_in` gives each one's results in a chunk of these.

        With `rank`, only a query's results of the highest rank are written.
        """
        if self._job.references.chunk_count == 1:
            found = results_in(*self._job.references.chunks())
            self.write(queries, (_best(own, rank) for own in found) if rank else found)
            return
        with contextlib.closing(Spool()) as spool:
            gathered = [Gathered(self._maker, spool) for _ in queries]
            best: dict[int, Any] = {}

            def gather(found: Iterable[list[Result]]) -> None:
                for index, results in enumerate(found):
                    if rank and results:
                        results = _best(results, rank)
                        if (own := rank(results[0])) < best.setdefault(index, own):
                            continue
                        if own > best[index]:
                            best[index], gathered[index].places = own, []
                    gathered[index].add(results)

            # A chunk's results are freed before the next are made, which keeps their memory in the CPU's cache.
            for chunk in self._job.chunks():
                gather(results_in(chunk))
            self.send(self._answers(queries, gathered))

    def _answers(self, queries: list[Entry], answers: Iterable[Parts]) -> Iterator[str]:
        for query, parts in zip(queries, answers, strict=True):
            self.has_reported = self.has_reported or bool(parts)
            yield from self._render(query, parts)
            self._job.answered += 1

    def send(self, pieces: Iterable[str]) -> None:
        """Write text of any length."""
        for piece in joined(pieces):
            self._job.console.write(piece)


@contextlib.contextmanager
def open_writer(job: Comparison) -> Iterator[Writer]:
    writer = Writer(job)
    yield writer
    writer.send(writer.footer())
    if not writer.has_reported:
        job.console.note("nothing to report")


def _best(results: list[Result], rank: Callable[[Result], Any]) -> list[Result]:
    if len(results) <= 1:
        return results
    best = max(ranks := list(map(rank, results)))
    return [result for result, own in zip(results, ranks, strict=True) if own == best]
