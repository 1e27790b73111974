"""Alignments of a query with references, as every format needs them."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from editgraph import Alignment, Hit
from editgraph._cli.inputs import Entry
from editgraph._cli.inputs.references import Chunk
from editgraph._engine.pair import new_alignment
from editgraph._pairwise.find import Path


class Result(NamedTuple):
    reference: Entry
    query: Entry
    alignment: Alignment
    """Its `b` is the query's reverse complement on the strand "-", or the translation of a frame."""
    strand: str = "+"
    hit: Hit | None = None
    similarity: float | None = None
    """Known only under --min-similarity."""

    @property
    def frame(self) -> int | None:
        return None if self.hit is None else self.hit.frame

    @property
    def query_span(self) -> tuple[int, int]:
        """The aligned part of the query as it was given."""
        if self.hit is not None and self.hit.frame is not None:
            return self.hit.query_start, self.hit.query_end
        start, end, length = self.alignment.b_start, self.alignment.b_end, len(self.query.sequence)
        return (start, end) if self.strand == "+" else (length - end, length - start)

    @property
    def matched(self) -> str:
        """The aligned part of the reference."""
        return self.reference.sequence[self.alignment.a_start : self.alignment.a_end]

    @property
    def pairs_symbols(self) -> bool:
        """False when the alignment is empty or all gaps, and so places the query nowhere."""
        cigar = self.alignment.cigar
        return "=" in cigar or "X" in cigar


as_result: Callable[[Iterable[Any]], Result] = functools.partial(tuple.__new__, Result)
"""Makes a result of all its fields, in half the time of the class's own call."""


Spot = tuple[int, int, str, Path]
"""A match as the index of its reference, its start, its strand and its path. These sort as they are written."""


class Matches:
    """One pattern's results in a chunk of references. They are made on demand, as most rows need none."""

    def __init__(self, chunk: Chunk, pattern: Entry, strands: dict[str, str], spots: list[Spot]) -> None:
        self.chunk, self.pattern, self.strands, self.spots = chunk, pattern, strands, spots

    def result(self, spot: Spot) -> Result:
        index, _, strand, path = spot
        reference = self.chunk.entry(index)
        pair = reference.sequence, self.strands[strand]
        return as_result((reference, self.pattern, new_alignment(*pair, *pair, *path), strand, None, None))

    def __iter__(self) -> Iterator[Result]:
        return map(self.result, self.spots)

    def __getitem__(self, some: slice) -> Matches:
        return Matches(self.chunk, self.pattern, self.strands, self.spots[some])

    def __len__(self) -> int:
        return len(self.spots)
