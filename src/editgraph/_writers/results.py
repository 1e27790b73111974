"""Alignments with the names of their sequences, as every format needs them."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from editgraph._alignment import Alignment

if TYPE_CHECKING:
    from editgraph._batch.search.hit import Hit


class Entry(NamedTuple):
    name: str
    sequence: str
    description: str = ""
    text: str | None = None
    """The line, the cell or the literal as given; None for a FASTA or FASTQ record."""
    qualities: str = ""
    line: int = 0
    """Where a table's row starts, if a column of names has taken its number's place."""
    is_missing: bool = False
    """True for an empty cell, which only holds its row's place."""


class Result(NamedTuple):
    reference: Entry
    query: Entry
    alignment: Alignment
    """Its `b` is the query's reverse complement on the strand "-", or the translation of a frame."""
    strand: str
    hit: Hit | None = None
    similarity: float | None = None
    """Known only under a bound on similarity."""

    @property
    def frame(self) -> int | None:
        return None if self.hit is None else self.hit.frame

    @property
    def query_span(self) -> tuple[int, int]:
        """The aligned part of the query as it was given."""
        if self.hit is not None:
            return self.hit.query_start, self.hit.query_end
        start, end, length = self.alignment._b_start, self.alignment._b_end, len(self.query.sequence)
        return (start, end) if self.strand == "+" else (length - end, length - start)

    @property
    def columns(self) -> int:
        """The alignment's length, without the marks of accents that the model ignores."""
        return self.alignment.matches + self.alignment.edits

    @property
    def matched(self) -> str:
        """The aligned part of the reference."""
        return self.reference.sequence[self.alignment._a_start : self.alignment._a_end]


# These take all the fields at once, in half the time of the class's own call.
as_entry: Callable[[Iterable[Any]], Entry] = functools.partial(tuple.__new__, Entry)
as_result: Callable[[Iterable[Any]], Result] = functools.partial(tuple.__new__, Result)


Fields = list[tuple[Any, ...]]
"""Some entries, field by field: all the names, all the sequences, and so on."""


def fields_of(entries: list[Entry]) -> Fields:
    return list(zip(*entries, strict=True)) or [()] * len(Entry._fields)


def entries_of(fields: Fields) -> list[Entry]:
    return list(map(as_entry, zip(*fields, strict=True)))


class EntryError(ValueError):
    """A fault in one entry."""

    def __init__(self, message: str, entry: Entry | None = None) -> None:
        super().__init__(message)
        self.entry = entry


class Side:
    """The references or the queries, as messages speak of them. The command has files and flags to name."""

    other_format = 'use the format "{}"'
    without_gaps = "take the gaps out"

    def __init__(self, name: str) -> None:
        self.name = name

    def place(self, entry: Entry, symbol: str | None = None) -> str:
        """Return where an entry, or a symbol of it, is."""
        return f"{self.name} {entry.name!r}"

    def error(self, entry: Entry, cause: str, symbol: str | None = None, mend: str = "") -> ValueError:
        """Return the error for a fault in an entry, or in a symbol of it. `mend` is a format that holds it."""
        advice = mend and self.other_format.format(mend)
        return EntryError(f"{self.place(entry, symbol)}: {cause}{advice}", entry)


class Setting:
    """What holds for all the results of one output."""

    command: str
    """Where they come from: "align", "search" or "find"."""
    reference_input: Side
    query_input: Side
    is_scored: bool
    has_similarity: bool
    is_for_file: bool
    is_dna: bool
    """Known by the time that the first result is written."""
