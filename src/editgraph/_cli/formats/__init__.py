"""Alignments written out, for people and for programs."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator

from editgraph._cli.comparison import Comparison
from editgraph._cli.formats import biological, sam, tables, text
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result

_FORMATS: dict[str, Callable[[Comparison], tables.Format]] = {
    "text": text.text,
    "tsv": tables.alignment_table,
    "jsonl": tables.alignment_table,
    "fasta": biological.fasta,
    "sam": sam.sam,
    "paf": sam.paf,
    "blast": biological.blast,
}
_CHARACTERS_A_WRITE = 1 << 16


@contextlib.contextmanager
def open_writer(job: Comparison) -> Iterator[Callable[[list[Entry], Iterable[list[Result]]], None]]:
    """Give the function that writes a batch of queries, with a list of results for each."""
    # The header waits for the first results, so that an early error leaves the output empty.
    unwritten, render = _FORMATS[job.options.format](job)
    reported = 0

    def write(queries: list[Entry], results: Iterable[list[Result]]) -> None:
        nonlocal unwritten, reported
        pieces: list[str] = []
        size = 0
        for number, (query, own) in enumerate(zip(queries, results, strict=True), 1):
            reported += len(own)
            pieces.append(render(query, own))
            size += len(pieces[-1])
            if size >= _CHARACTERS_A_WRITE or number == len(queries):
                job.console.write(unwritten + "".join(pieces))
                job.answered += len(pieces)
                unwritten, pieces, size = "", [], 0

    yield write
    job.console.write(unwritten)
    if not reported:
        job.console.note("nothing to report")
