"""Alignments written out, for people and for programs."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterable, Iterator

from editgraph._cli.comparison import Comparison
from editgraph._cli.formats import biological, sam, tables, text
from editgraph._cli.formats.gathered import Gathered
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result
from editgraph._cli.spool import Spool

_FORMATS: dict[str, Callable[[Comparison], tables.Format]] = {
    "text": text.text,
    "tsv": tables.alignment_table,
    "jsonl": tables.alignment_table,
    "fasta": biological.fasta,
    "sam": sam.sam,
    "paf": sam.paf,
    "blast": biological.blast,
}
# In these a result's row depends on no other result, and no row is refused.
_BY_ROW = ("tsv", "jsonl")
_CHARACTERS_A_WRITE = 1 << 16


class Writer:
    def __init__(self, job: Comparison) -> None:
        self._job = job
        # The header waits for the first results, so that an early error leaves the output empty.
        header, self._render = _FORMATS[job.options.format](job)
        self._header = iter(header)
        self.reported = 0

    def write(self, queries: list[Entry], results: Iterable[list[Result]]) -> None:
        """Write a batch of queries, with a list of results for each."""
        self._write_whole(map(self._rendered, queries, results))

    @contextlib.contextmanager
    def gathering(self, queries: list[Entry]) -> Iterator[list[Gathered]]:
        """Give a place for each query's results, and then write them."""
        is_by_row = self._job.options.format in _BY_ROW
        with contextlib.closing(Spool()) as spool:
            gathered = [Gathered(query, spool, self._render, is_by_row) for query in queries]
            yield gathered
            self.reported += sum(map(len, gathered))
            if self._job.references.is_one_chunk:
                self._write_whole("".join(own.pieces()) for own in gathered)
                return
            for own in gathered:
                self.send(own.pieces())
                self._job.answered += 1

    def send(self, pieces: Iterable[str]) -> None:
        """Write text of any length, below the header."""
        for group in _groups(itertools.chain(self._header, pieces)):
            self._job.console.write("".join(group))

    def _rendered(self, query: Entry, results: list[Result]) -> str:
        self.reported += len(results)
        return "".join(self._render(query, results))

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
