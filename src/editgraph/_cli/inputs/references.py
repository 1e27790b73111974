"""The first input, which each batch of queries passes over: in memory if it is small, and else in a spool."""

from __future__ import annotations

import itertools
import string
from collections.abc import Iterable, Iterator
from typing import Any

from editgraph._cli.inputs.entries import Entry, as_entry
from editgraph._cli.spool import Place, Spool

# A chunk ends at the first of these.
_ENTRIES_A_CHUNK = 4096
_SYMBOLS_A_CHUNK = 4_000_000
# A longer sequence is a chromosome or a contig. It stays in memory, as reading it back would make a second copy.
_LONGEST_READ = 1_000_000

Fields = list[tuple[Any, ...]]


class Chunk:
    """Some entries, field by field. Most uses need only a few fields, so the entries are made on demand."""

    def __init__(self, fields: Fields, is_spooled: bool, share: tuple[float, float]) -> None:
        self._fields, self.is_spooled = fields, is_spooled
        self.names, self.sequences, _, self.texts, *_ = fields
        self._made: dict[int, Entry] = {}
        self.share = share
        """Where it starts and ends among all the chunks, from 0 to 1."""

    def entry(self, index: int) -> Entry:
        if (entry := self._made.get(index)) is None:
            entry = self._made[index] = as_entry([field[index] for field in self._fields])
        return entry

    def entries(self) -> list[Entry]:
        return _entries_of(self._fields)


def _fields_of(entries: list[Entry]) -> Fields:
    return list(zip(*entries, strict=True))


def _entries_of(fields: Fields) -> list[Entry]:
    return list(map(as_entry, zip(*fields, strict=True)))


class References:
    """Iterates, as often as asked, over the entries that are not missing. `spool=None` holds them all."""

    def __init__(self, entries: Iterable[Entry], spool: Spool | None) -> None:
        self._spool = spool
        self._parts: list[list[Entry] | Place] = []
        self._count = 0
        self._letters = b""
        self._novel: list[list[Entry] | Place] = []
        self.row_count = self.symbols = self.most_entries = self.most_symbols = 0
        """The rows count the missing entries too. The two greatest numbers are those of one chunk."""
        rows: list[Entry] = []
        symbols = 0
        for entry in entries:
            if spool is not None and (len(rows) >= _ENTRIES_A_CHUNK or symbols >= _SYMBOLS_A_CHUNK):
                self._add(rows, spool)
                rows, symbols = [], 0
            rows.append(entry)
            symbols += len(entry.sequence)
        self._add(rows, None)

    def _add(self, rows: list[Entry], spool: Spool | None) -> None:
        sequences = [entry.sequence for entry in rows if not entry.is_missing]
        lengths = list(map(len, sequences))
        self.row_count += len(rows)
        self._count += len(lengths)
        self.symbols += sum(lengths)
        self.most_entries = max(self.most_entries, len(lengths))
        self.most_symbols = max(self.most_symbols, sum(lengths))
        if spool is None or max(lengths, default=0) > _LONGEST_READ:
            self._parts.append(rows)
            self._novel.append(rows)
            return
        self._parts.append(spool.put(_fields_of(rows)))
        if others := "".join(sequences).encode(errors="replace").translate(None, self._letters):
            self._letters += bytes(letter for letter in string.ascii_letters.encode() if letter in others)
            self._novel.append(self._parts[-1])

    def _read(self, place: Place) -> Fields:
        assert self._spool is not None
        fields: Fields = self._spool.get(place)
        return fields

    def _rows_of(self, part: list[Entry] | Place) -> list[Entry]:
        return part if isinstance(part, list) else _entries_of(self._read(part))

    @property
    def is_one_chunk(self) -> bool:
        return len(self._parts) == 1

    def rows(self) -> Iterator[Entry]:
        """Return the entries with the missing ones in their places."""
        return itertools.chain.from_iterable(map(self._rows_of, self._parts))

    def worth_a_look(self) -> Iterator[list[Entry]]:
        """Return the chunks' rows, without reading back those that hold only ASCII letters seen before."""
        return map(self._rows_of, self._novel)

    def chunks(self) -> Iterator[Chunk]:
        for number, part in enumerate(self._parts):
            if self._count < self.row_count:
                fields = _fields_of([entry for entry in self._rows_of(part) if not entry.is_missing])
            else:
                fields = _fields_of(part) if isinstance(part, list) else self._read(part)
            if fields:
                share = number / len(self._parts), (number + 1) / len(self._parts)
                yield Chunk(fields, isinstance(part, Place), share)

    def __iter__(self) -> Iterator[Entry]:
        return (
            self.rows()
            if self._count == self.row_count
            else (row for row in self.rows() if not row.is_missing)
        )

    def __len__(self) -> int:
        return self._count
