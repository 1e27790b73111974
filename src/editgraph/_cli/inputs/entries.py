"""An input and its entries, whatever they are read from."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

from editgraph._cli.inputs.streams import Stream
from editgraph._files.sequences.residues import COMMENT_MARKS
from editgraph._files.text import TextFile, filled_lines

Kind = Literal["records", "lines", "table", "literals"]
"""Records are those of FASTA and FASTQ."""


class Entry(NamedTuple):
    name: str
    sequence: str
    description: str = ""
    text: str | None = None
    """The line, the cell or the literal as given; None for a FASTA or FASTQ record."""
    qualities: str = ""
    """A FASTQ query's, if the output is SAM."""
    line: int = 0
    """Where a table's row starts, if a column of names has taken its number's place."""
    is_missing: bool = False
    """True for an empty cell, which only holds its row's place."""


as_entry: Callable[[Iterable[Any]], Entry] = functools.partial(tuple.__new__, Entry)
"""Makes an entry of all its fields, in half the time of the class's own call."""


class EntryError(ValueError):
    """A fault in one entry."""

    def __init__(self, message: str, entry: Entry) -> None:
        super().__init__(message)
        self.entry = entry


class Input:
    """One side of a comparison, read as its entries are asked for."""

    def __init__(self, entries: Iterable[Entry], name: str, kind: Kind) -> None:
        self.entries, self.name, self.kind = iter(entries), name, kind
        self.stream: Stream | None = None
        self.path: str | None = None
        """Set for a regular file, which can be read again."""
        self.count: Callable[[], int | None] = lambda: None
        """The number of entries, missing ones too, where that is cheap to know."""

    @property
    def biological(self) -> bool:
        return self.kind == "records"

    def peek(self, count: int) -> list[Entry]:
        head = list(itertools.islice(self.entries, count))
        self.entries = itertools.chain(head, self.entries)
        return head

    def first_present(self) -> list[Entry]:
        """Return the first entry that is not missing, if there is one, and leave it to be read."""
        ahead, self.entries = itertools.tee(self.entries)
        return list(itertools.islice((entry for entry in ahead if not entry.is_missing), 1))

    def place(self, entry: Entry, symbol: str | None = None) -> str:
        """Return where an entry, or a symbol of it, is."""
        if self.kind == "literals":
            return f"{self.name} {entry.sequence[:30]!r}"
        if not self.biological:
            return f"{self.name}, line {entry.line or entry.name}"
        line = _line_of(self.path, entry.name, symbol) if self.path else None
        return f"{self.name}{f', line {line}' if line else ''}, record {entry.name!r}"

    def error(self, entry: Entry, cause: str, symbol: str | None = None) -> ValueError:
        """Return the error for a fault in an entry, or in a symbol of it."""
        return EntryError(f"{self.place(entry, symbol)}: {cause}", entry)


def _line_of(path: str, name: str, symbol: str | None) -> int | None:
    """Find a record's header, or its first line with a symbol. Readers keep no lines, for speed."""
    inside = False
    for number, line in filled_lines(TextFile(path).blocks()):
        if line[0] in ">@+":
            inside = line[0] != "+" and line[1:].split()[:1] == [name]
            if inside and symbol is None:
                return number
        elif inside and symbol and not line.startswith(COMMENT_MARKS) and symbol in line.upper():
            return number
    return None
