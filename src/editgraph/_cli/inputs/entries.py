"""An input and its entries, whatever they are read from."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from typing import Literal

from editgraph._cli.inputs.streams import Stream
from editgraph._files.sequences.residues import COMMENT_MARKS
from editgraph._files.text import TextFile, filled_lines
from editgraph._writers.results import Entry, Side

Kind = Literal["records", "lines", "table", "literals"]
"""Records are those of FASTA and FASTQ."""


class Input(Side):
    """One side of a comparison, read as its entries are asked for."""

    other_format, without_gaps = "use --format {}", "use --degap"

    def __init__(self, entries: Iterable[Entry], name: str, kind: Kind) -> None:
        super().__init__(name)
        self.entries, self.kind, self.biological = iter(entries), kind, kind == "records"
        self.stream: Stream | None = None
        self.path: str | None = None
        """Set for a regular file, which can be read again."""
        self.count: Callable[[], int | None] = lambda: None
        """The number of entries, missing ones too, where that is cheap to know."""

    def peek(self, count: int, skips_missing: bool = False) -> list[Entry]:
        """Return the first entries, and leave them to be read."""
        # `itertools.tee` would keep dozens of entries at a time from then on, and each may be a chromosome.
        head: list[Entry] = []
        found: list[Entry] = []
        while len(found) < count and (entry := next(self.entries, None)):
            head.append(entry)
            if not (skips_missing and entry.is_missing):
                found.append(entry)
        self.entries = itertools.chain(head, self.entries)
        return found

    def place(self, entry: Entry, symbol: str | None = None) -> str:
        if self.kind == "literals":
            return f"{self.name} {entry.sequence[:30]!r}"
        if not self.biological:
            return f"{self.name}, line {entry.line or entry.name}"
        line = _line_of(self.path, entry.name, symbol) if self.path else None
        return f"{self.name}{f', line {line}' if line else ''}, record {entry.name!r}"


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
