"""Alignments written out, for people and for programs."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator

from editgraph._cli.comparison import Comparison
from editgraph._cli.formats import biological, sam, tables, text
from editgraph._cli.formats.gathered import Gathered
from editgraph._cli.formats.rows import Format, RowMaker
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result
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

    def write(self, queries: list[Entry], results: Iterable[list[Result]]) -> None:
        """Write a batch of queries, with a list of results for each."""
        self._write_whole(map(self._rendered, queries, results))

    @contextlib.contextmanager
    def gathering(self, queries: list[Entry]) -> Iterator[list[Gathered]]:
        """Give a place for each query's results, and then write them."""
        with contextlib.closing(Spool()) as spool:
            gathered = [Gathered(query, spool, self._maker) for query in queries]
            yield gathered
            self.reported += sum(own.count for own in gathered)
            if self._job.references.is_one_chunk:
                self._write_whole("".join(self._render(own.query, own.parts())) for own in gathered)
                return
            for own in gathered:
                self.send(self._render(own.query, own.parts()))
                self._job.answered += 1

    def send(self, pieces: Iterable[str]) -> None:
        """Write text of any length, below the header."""
        pieces = iter(pieces)
        first = next(pieces, "")  # which may still be refused
        for group in _groups(itertools.chain(self._header, [first], pieces)):
            self._job.console.write("".join(group))

    def _rendered(self, query: Entry, results: list[Result]) -> str:
        self.reported += len(results)
        return "".join(self._render(query, [self._maker.part(results)]))

    def _write_whole(self, answers: Iterable[str]) -> None:
        for group in _groups(answers):
            self.send(["".join(group)])
            self._job.answered += len(group)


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
