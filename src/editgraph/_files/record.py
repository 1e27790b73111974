"""One entry of a sequence file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any

_PICKLE_FORMAT = 1


class Record:
    """A sequence read from a file. Immutable; equal to any record with the same three fields.

    `header` is a FASTA header without its `>`: the `name`, then white space and the `description`.
    """

    # Not a tuple, which every function here would take for a sequence of three tokens.
    __module__ = "editgraph"
    __slots__ = ("_header", "_sequence")

    def __init__(self, header: str, sequence: str) -> None:
        self._header: Any = header  # Or the 1-tuple of `named_record`.
        self._sequence = sequence

    @property
    def name(self) -> str:
        """The header's first word; from a table, the whole cell of `name_column`; else the line's number."""
        try:
            name: str = self._header.split(None, 1)[0]
        except IndexError:
            return ""
        except AttributeError:
            (name,) = self._header
        return name

    @property
    def description(self) -> str:
        """The rest of the header, after the name."""
        words = self._header.split(None, 1) if isinstance(self._header, str) else ()
        return words[1].rstrip() if len(words) > 1 else ""

    @property
    def sequence(self) -> str:
        """The symbols; from FASTA and FASTQ, in upper case."""
        return self._sequence

    def _fields(self) -> tuple[str, str, str]:
        return self.name, self.description, self._sequence

    def __eq__(self, other: object) -> bool:
        return self._fields() == other._fields() if isinstance(other, Record) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._fields())

    def __repr__(self) -> str:
        shown = self._sequence if len(self._sequence) <= 60 else self._sequence[:57] + "..."
        return f"Record(name={self.name!r}, description={self.description!r}, sequence={shown!r})"

    def __getstate__(self) -> tuple[int, dict[str, str]]:
        return _PICKLE_FORMAT, {"header": self._header, "sequence": self._sequence}

    def __setstate__(self, state: tuple[int, dict[str, str]]) -> None:
        version, fields = state
        if version != _PICKLE_FORMAT:
            raise ValueError("this Record was pickled by a later editgraph; upgrade to open it")
        self._header = fields["header"]
        self._sequence = fields["sequence"]


def named_record(name: str, sequence: str) -> Record:
    """Return a record whose name may hold spaces."""
    record = Record(name, sequence)
    if not name.isalnum():
        record._header = (name,)
    return record


def make_records(headers: Iterable[str], sequences: Iterable[str]) -> Iterator[Record]:
    """Do what `map(Record, headers, sequences)` does, in half the time."""
    blanks = map(object.__new__, repeat(Record))
    for header, sequence, record in zip(headers, sequences, blanks, strict=False):
        record._header = header
        record._sequence = sequence
        yield record
