"""The first input, which each batch of queries passes over: in memory if it is small, and else in a spool."""

from __future__ import annotations

import itertools
import string
from collections.abc import Iterable, Iterator

from editgraph._files.sequences.residues import holds_only
from editgraph._writers.results import Entry, Fields, entries_of, fields_of
from editgraph._writers.spool import Place, Spool

# A chunk ends at the first of these.
_ENTRIES_A_CHUNK = 4096
_SYMBOLS_A_CHUNK = 4_000_000
# A longer sequence is a chromosome or a contig. It stays in memory, as reading it back would make a second copy.
_LONGEST_READ = 1_000_000


class References:
    """Iterates, as often as asked, over the entries that are not missing. `is_held` makes them one chunk."""

    def __init__(self, entries: Iterable[Entry], spool: Spool, is_held: bool) -> None:
        self._spool = spool
        self._parts: list[list[Entry] | Place] = []
        self._novel: list[list[Entry] | Place] = []
        self._letters = b""
        self.count = self.row_count = self.chunk_count = self.symbols = 0
        self.most_entries = self.most_symbols = 0
        """The rows count the missing entries too. The two greatest numbers are those of one chunk."""
        rows: list[Entry] = []
        symbols = 0
        for entry in entries:
            if (len(rows) >= _ENTRIES_A_CHUNK or symbols >= _SYMBOLS_A_CHUNK) and not is_held:
                self._add(rows, is_last=False)
                rows, symbols = [], 0
            rows.append(entry)
            symbols += len(entry.sequence)
        self._add(rows, is_last=True)

    def _add(self, rows: list[Entry], is_last: bool) -> None:
        sequences = [entry.sequence for entry in rows if not entry.is_missing]
        lengths = list(map(len, sequences))
        self.row_count += len(rows)
        self.count += len(lengths)
        self.chunk_count += bool(lengths)
        self.symbols += sum(lengths)
        self.most_entries = max(self.most_entries, len(lengths))
        self.most_symbols = max(self.most_symbols, sum(lengths))
        if is_last or max(lengths, default=0) > _LONGEST_READ:
            self._parts.append(rows)
            self._novel.append(rows)
            return
        # Most fields are the same in every row, and are kept once.
        fields = [own[:1] if own[1:] == own[:-1] else own for own in fields_of(rows)]
        self._parts.append(self._spool.put((len(rows), fields)))
        if not holds_only(self._letters, text := "".join(sequences)):
            self._letters += "".join(filter(text.__contains__, string.ascii_letters)).encode()
            self._novel.append(self._parts[-1])

    def _fields_of(self, part: list[Entry] | Place) -> Fields:
        if isinstance(part, list):
            return fields_of(part)
        count, fields = self._spool.get(part)
        return [own * (count // len(own)) for own in fields]

    def _rows_of(self, part: list[Entry] | Place) -> list[Entry]:
        return part if isinstance(part, list) else entries_of(self._fields_of(part))

    def fields(self) -> Iterator[Fields]:
        """Return the chunks field by field, which spares making their entries."""
        return map(self._fields_of, self._parts if self.count == self.row_count else self.chunks())

    def rows(self) -> Iterator[Entry]:
        """Return the entries with the missing ones in their places."""
        return itertools.chain.from_iterable(map(self._rows_of, self._parts))

    def worth_a_look(self) -> Iterator[list[Entry]]:
        """Return the chunks' rows, without reading back those that hold only ASCII letters seen before."""
        return map(self._rows_of, self._novel)

    def chunks(self) -> Iterator[list[Entry]]:
        for rows in map(self._rows_of, self._parts):
            present = rows if self.count == self.row_count else [row for row in rows if not row.is_missing]
            if present:
                yield present

    def __iter__(self) -> Iterator[Entry]:
        return itertools.chain.from_iterable(self.chunks())
