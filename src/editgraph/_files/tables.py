"""CSV and TSV files as spreadsheets and programs save them, read as a stream."""

from __future__ import annotations

import bisect
import itertools
import operator
import re
from collections.abc import Iterator, Sequence

from editgraph._files import layout as layouts
from editgraph._files.cells import Rows, split_rows
from editgraph._files.layout import HEAD_LINES, folded
from editgraph._files.text import Block, TextFile
from editgraph._files.unpack import UnreadableError

Column = str | int
"""A header name in any letter case, or a number from 0. Digits in a string are a number if there is such a column."""

_MOST_NAMES_SHOWN = 12
_FENCE = "```"  # It ends a table that was pasted from Markdown.
_RULE = re.compile(r":?---[-: ]*")  # It stands below the header of Markdown's own tables.


class TableFile:
    """A table in which some columns are chosen. It is read once, by `rows`.

    Empty rows are left out, and a short row is filled up with empty cells.
    """

    def __init__(self, file: TextFile, columns: Sequence[Column]) -> None:
        self.file = file
        chosen = list(map(_checked, columns))
        head, self._blocks = _head(file.blocks())
        readings = layouts.readings(head)
        layout = layouts.by_shape(readings)
        self.header: list[str] | None = None
        self.indices: list[int] = list(range(len(chosen)))
        """Where the chosen columns are in a row."""
        self.delimiter, self.width, self.first_line = layout.delimiter, len(chosen), 1
        if not layout.rows:
            return
        widest = max((layout, *readings), key=lambda each: len(each.rows[0]) if each.rows else 0)
        count = max(layout.width, len(widest.rows[0]))
        chosen = [
            int(each) if isinstance(each, str) and each.isdecimal() and int(each) < count else each
            for each in chosen
        ]
        if names := [each for each in chosen if isinstance(each, str)]:
            layout = layouts.by_names(readings, names) or layout
        elif layout.width == 1 and any(chosen):
            layout = widest
        first_row, has_header = layout.rows[0], bool(names) or layouts.has_header(layout)
        if has_header is None:
            cause = f"the first row ({listed(first_row)}) is read as data"
            file.warn_once(
                "header", f"{cause}; if it is a header, choose the column by its name", layout.lines[0]
            )
        self.header = first_row if has_header else None
        self.delimiter, self.first_line = layout.delimiter, layout.lines[0] + bool(has_header)
        sets_width = has_header or (has_header is None and any(first_row[layout.width :]))
        self.width = len(first_row) if sets_width else layout.width
        self.indices = [self._index(each, first_row) for each in chosen]

    def _index(self, column: Column, first_row: list[str]) -> int:
        if isinstance(column, int):
            found = [column] if column < self.width else []
        else:
            found = [index for index, name in enumerate(first_row) if name == column] or [
                index for index, name in enumerate(first_row) if folded(name) == folded(column)
            ]
        if len(found) > 1:
            numbers = " and ".join(map(str, found)) if len(found) == 2 else listed(found)
            raise self.file.error(f"columns {numbers} are each named {column!r}; choose one by its number")
        if not found:
            raise self.file.error(
                f"there is no column {column!r}; the first row has {listed(first_row)}, "
                f"so choose one of these names or a number from 0 to {self.width - 1}"
            )
        return found[0]

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Yield the line number and the `width` cells of each row below the header, as they stand."""
        return itertools.chain.from_iterable(zip(*rows, strict=True) for rows in self._batches())

    def _batches(self) -> Iterator[Rows]:
        try:
            for lines, cells in split_rows(self._below_title(), self.delimiter, self.width):
                start = bisect.bisect_left(lines, self.first_line)
                rows = Rows(lines[start:], cells[start:])
                is_regular = set(map(len, rows.cells)) == {self.width}
                if not is_regular or not all(map(str.strip, map(operator.itemgetter(0), rows.cells))):
                    rows = self._evened(rows)
                yield rows
        except UnreadableError as fault:
            raise self.file.error(*fault.args) from None

    def _below_title(self) -> Iterator[Block]:
        """A title is free text, whose quotation marks need not pair up."""
        first_line = self.first_line - bool(self.header)
        for block in self._blocks:
            if (above := first_line - block.first_line) <= 0:
                yield block
            elif text := "".join(block.text.split("\n", above)[above:]):
                yield Block(first_line, text)

    def _evened(self, rows: Rows) -> Rows:
        lines, cells = [], []
        for line, row in zip(*rows, strict=True):
            if "".join(row[self.width :]).strip():
                raise self.file.error(
                    f"this row has {len(row)} cells but the table has {self.width} "
                    f"columns; put a cell that holds {self.delimiter!r} in double quotes, or name every column",
                    line,
                )
            text = "".join(row).strip()
            if text not in ("", _FENCE) and not (self.delimiter == "|" and _RULE.fullmatch(text)):
                lines.append(line)
                cells.append(row[: self.width] + [""] * (self.width - len(row)))
        return Rows(lines, cells)

    def rows_with_empty_cells(self) -> Iterator[tuple[int, list[str]]]:
        """As `rows`, but in a table of one column an empty row is an empty cell, and keeps its place."""
        expected = self.first_line
        for line, cells in self.rows():
            if self.width == 1:
                if expected < line:
                    yield from ((skipped, [""]) for skipped in range(expected, line))
                expected = line + 1 + cells[0].count("\n")
            yield line, cells


def listed(names: Sequence[object], most: int = _MOST_NAMES_SHOWN) -> str:
    """Return names or ids for a message."""
    shown = ", ".join(repr(name[:100] if isinstance(name, str) else name) for name in names[:most])
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")


def _checked(column: Column) -> Column:
    if isinstance(column, str):
        return column
    if isinstance(column, bool) or not hasattr(column, "__index__"):
        raise TypeError(f"a column is a header name or a number from 0, not {column!r}")
    if column < 0:
        raise ValueError(f"columns are numbered from 0, so there is no column {column}")
    return operator.index(column)


def _head(blocks: Iterator[Block]) -> tuple[str, Iterator[Block]]:
    """Return the first lines, with as many empty ones before them as there are, and all the blocks."""
    seen: list[Block] = []
    lines: list[str] = []
    filled = 0
    for block in blocks:
        seen.append(block)
        for _, line in block.lines():
            lines.append(line)
            filled += bool(line.strip(' \t;,|"'))
            if filled == HEAD_LINES:
                return "\n".join(lines), itertools.chain(seen, blocks)
    return "\n".join(lines), iter(seen)
