"""One file as an input: records, lines or a table's column."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from itertools import chain, repeat

from editgraph._cli.inputs.entries import Input
from editgraph._cli.inputs.streams import Stream
from editgraph._files.compression import content_suffix
from editgraph._files.layout import HEAD_LINES, by_names, readings, table_columns
from editgraph._files.record import Batch
from editgraph._files.sequences import BATCH_READERS, open_blocks
from editgraph._files.sequences.columns import open_table, starts_with_record, table_rows
from editgraph._files.sequences.lines import TABLE_SUFFIXES, line_records
from editgraph._files.text import TextFile
from editgraph._writers.results import Entry, as_entry

# A file up to this size is counted first, so that the progress bar has a total.
_MOST_BYTES_TO_COUNT = 20_000_000


class InputFile:
    """A file that can be looked at, and told how it is to be read, before `read` makes it an `Input`."""

    def __init__(self, stream: Stream, column_flag: str, verbatim: bool) -> None:
        self._stream, self.column_flag = stream, column_flag
        self.text = TextFile(stream)
        self.text.advice_for_prose = "; if it is plain text, use --lines"
        self.text.column_option = column_flag
        self.name = stream.name
        self.column: str | None = None
        self.name_column: str | None = None
        self.verbatim, self.keep_qualities = verbatim, False

    def holds_records(self) -> bool:
        """Tell whether the file starts as FASTA or FASTQ."""
        return any(starts_with_record(block.text) for block in self.text.peek(1))

    def _first_lines(self) -> list[str]:
        """Return what may be a table's first lines. A last line without its end is a block of its own."""
        blocks = [] if self.holds_records() else self.text.peek(1 if self._stream.may_wait else 2)
        return "".join(block.text for block in blocks).split("\n", HEAD_LINES)[:HEAD_LINES]

    def has_column(self, column: str) -> bool:
        """Tell whether the file starts as a table that has the column."""
        lines = self._first_lines()
        named = by_names(readings("\n".join(lines)), [column])
        # In a list, a word further down is no header.
        if named and (len(named.rows[0]) > 1 or not "".join(lines[: named.lines[0] - 1]).strip()):
            return True
        return column.isdecimal() and self.looks_like_table()

    def looks_like_table(self) -> bool:
        is_named_so = content_suffix(self.name) in TABLE_SUFFIXES and not self.holds_records()
        return is_named_so or table_columns(self._first_lines()) is not None

    def read(self) -> Input:
        side = self._input(self.text)
        side.stream = self._stream
        # Opening /dev/stdin anew would, on some systems, move the position of the open file.
        if not self._stream.may_wait and os.path.isfile(self.name) and not self.name.startswith("/dev/"):
            side.path = self.name
            if os.path.getsize(self.name) <= _MOST_BYTES_TO_COUNT:
                side.count = self._count
        return side

    def _count(self) -> int | None:
        # Its warnings must read the same, to be shown only once.
        again = TextFile(self.name)
        again.advice_for_prose, again.column_option = self.text.advice_for_prose, self.column_flag
        try:
            return sum(1 for _ in self._input(again).entries)
        except ValueError:  # It is raised again in its turn, after the results before it.
            return None

    def _input(self, file: TextFile) -> Input:
        if self.column is not None:
            return self._table(file, self.column)
        if self.verbatim:
            lines = (numbered for block in file.blocks() for numbered in block.lines())
            return Input((Entry(str(number), line, "", line) for number, line in lines), self.name, "lines")
        kind, blocks = open_blocks(file)
        if kind == "lines":
            records = line_records(blocks, file)
            return Input(
                (Entry(one.name, one.sequence, "", one.sequence) for one in records), self.name, kind
            )
        batches = _read_entries(BATCH_READERS[kind](blocks, file), self.keep_qualities)
        return Input(chain.from_iterable(batches), self.name, "records")

    def _table(self, file: TextFile, column: str) -> Input:
        is_named = self.name_column is not None
        entries = (
            Entry(name, text or "", "", text, "", line if is_named else 0, text is None)
            for line, name, text in table_rows(open_table(file, column, self.name_column))
        )
        return Input(entries, self.name, "table")


def _read_entries(batches: Iterable[Batch], keep_qualities: bool) -> Iterator[Iterator[Entry]]:
    count = 0
    for headers, sequences, qualities in batches:
        names, descriptions = headers, [""] * len(headers)
        if "\n".join(headers).split() != headers:
            words = [header.split(None, 1) for header in headers]
            names = [each[0] if each else str(number) for number, each in enumerate(words, count + 1)]
            descriptions = [each[1].rstrip() if len(each) > 1 else "" for each in words]
        count += len(headers)
        kept = qualities if keep_qualities and qualities else repeat("")
        yield map(as_entry, zip(names, sequences, descriptions, repeat(None), kept, repeat(0), repeat(False)))
