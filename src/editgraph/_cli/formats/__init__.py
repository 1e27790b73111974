"""Alignments written out, for people and for programs."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator

from editgraph._cli.comparison import Comparison
from editgraph._cli.formats import biological, sam, tables, text
from editgraph._cli.formats.gathered import Gathered, portions, results_a_part
from editgraph._cli.formats.rows import Format, Parts, RowMaker
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Matches, Result
from editgraph._cli.spool import Spool

_FORMATS: dict[str, Callable[[Comparison], Format]] = {
    "text": text.text,
    "tsv": tables.alignment_table,
    "jsonl": tables.alignment_table,
    "fasta": biological.fasta,
    "sam": sam.sam,
    "paf": sam.paf,
    "blast": biological.blast,
}
_CHARACTERS_A_WRITE = 1 << 16


class Writer:
    def __init__(self, job: Comparison) -> None:
        self._job = job
        format = _FORMATS[job.options.format](job)
        self._maker, self._render = RowMaker(format), format.render
        # The header waits for the first results, so that an early error leaves the output empty.
        self._header = iter(format.header)
        self.reported = 0

    def write(self, queries: list[Entry], results: Iterable[list[Result] | Matches]) -> None:
        """Write a batch of queries, with the results of each."""
        waiting: list[str] = []
        size = 0
        for query, own in zip(queries, results, strict=True):
            self.reported += len(own)
            if len(own) > results_a_part(query):
                self._send_answers(waiting)
                self._send_answer(query, list(map(self._maker.part, portions(query, own))))
                continue
            waiting.append("".join(self._render(query, [self._maker.part(own)] if own else [])))
            size += len(waiting[-1])
            if size >= _CHARACTERS_A_WRITE:
                self._send_answers(waiting)
                size = 0
        self._send_answers(waiting)

    @contextlib.contextmanager
    def gathering(self, queries: list[Entry]) -> Iterator[list[Gathered]]:
        """Give a place for each query's results, and then write them."""
        with contextlib.closing(Spool()) as spool:
            gathered = [Gathered(query, spool, self._maker) for query in queries]
            yield gathered
            for own in gathered:
                self.reported += own.count
                self._send_answer(own.query, own.parts())

    def send(self, pieces: Iterable[str]) -> None:
        """Write text of any length, below the header."""
        pieces = iter(pieces)
        first = next(pieces, "")  # which may still be refused
        for group in _groups(itertools.chain(self._header, [first], pieces)):
            self._job.console.write("".join(group))

    def _send_answer(self, query: Entry, parts: Parts) -> None:
        self.send(self._render(query, parts))
        self._job.answered += 1

    def _send_answers(self, waiting: list[str]) -> None:
        """Write whole answers, and empty their list."""
        if waiting:
            self.send(["".join(waiting)])
            self._job.answered += len(waiting)
            waiting.clear()


@contextlib.contextmanager
def open_writer(job: Comparison) -> Iterator[Writer]:
    writer = Writer(job)
    yield writer
    writer.send([])
    if not writer.reported:
        job.console.note("nothing to report")


def _groups(pieces: Iterable[str]) -> Iterator[list[str]]:
    group, size = [], 0
    for piece in pieces:
        group.append(piece)
        size += len(piece)
        if size >= _CHARACTERS_A_WRITE:
            yield group
            group, size = [], 0
    if group:
        yield group
