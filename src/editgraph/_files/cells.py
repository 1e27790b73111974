"""Delimited text cut into rows of cells.

The csv module alone will not do: its limit on a cell's size is set for the whole process, and it lets the
stray quotation marks of a TSV file swallow the rows after them.
"""

from __future__ import annotations

import contextlib
import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from editgraph._files.text import Block

_QUOTED = re.compile(r' *"([^"]*(?:""[^"]*)*)("?) *')


class Rows(NamedTuple):
    """Some rows of a table, and the number of the line on which each starts."""

    lines: Sequence[int]
    cells: list[list[str]]


class OpenQuoteError(ValueError):
    def __init__(self, line: int) -> None:
        super().__init__('a quoted cell is not closed; close it, and write a " within it as ""')
        self.line = line


def split_rows(blocks: Iterator[Block], delimiter: str, width: int | None) -> Iterator[Rows]:
    """Yield the rows of each block. While the `width` is unknown, a quotation mark that is never closed is text."""
    for block in blocks:
        lines = block.text.removesuffix("\n").split("\n")
        cells = _row_a_line(block.text, lines, delimiter)
        if cells is None:
            yield _Scanner(block, blocks, delimiter, width).rows()
        else:
            yield Rows(range(block.first_line, block.first_line + len(lines)), cells)


def _row_a_line(text: str, lines: list[str], delimiter: str) -> list[list[str]] | None:
    """Cut the lines quickly, or return None if some cell needs a closer look."""
    if '"' not in text:
        return [line.split(delimiter) for line in lines]
    if f'{delimiter} "' not in text:
        with contextlib.suppress(csv.Error):
            cells = list(csv.reader(lines, delimiter=delimiter, strict=True))
            if len(cells) == len(lines):
                return cells
    return None


class _Scanner:
    """Reads a block cell by cell, and takes more blocks while a quoted cell is open."""

    def __init__(self, block: Block, more: Iterator[Block], delimiter: str, width: int | None) -> None:
        self._line, self._text = block
        self._more, self._delimiter, self._width = more, delimiter, width
        self._plain = re.compile(f"[^{re.escape(delimiter)}\n]*")

    def rows(self) -> Rows:
        lines, rows, start = [], [], 0
        while start < len(self._text):
            end = self._line_end(start)
            line = self._text[start:end]
            cells, end = self._row(start) if '"' in line else (line.split(self._delimiter), end)
            lines.append(self._line)
            rows.append(cells)
            self._line += self._text.count("\n", start, end) + 1
            start = end + 1
        return Rows(lines, rows)

    def _line_end(self, start: int) -> int:
        end = self._text.find("\n", start)
        return len(self._text) if end < 0 else end

    def _row(self, row_start: int) -> tuple[list[str], int]:
        cells, start = [], row_start
        while True:
            cell, end = self._quoted(start, row_start) or self._unquoted(start)
            cells.append(cell)
            if not self._text.startswith(self._delimiter, end):
                return cells, end
            start = end + 1

    def _unquoted(self, start: int) -> tuple[str, int]:
        found = self._plain.match(self._text, start)
        assert found is not None
        return found[0], found.end()

    def _quoted(self, start: int, row_start: int) -> tuple[str, int] | None:
        while (found := _QUOTED.match(self._text, start)) and not found[2] and self._extend():
            pass
        if found is None:
            return None
        is_cell = bool(found[2]) and self._text[found.end() : found.end() + 1] in ("", "\n", self._delimiter)
        if "\n" in found[1] or not found[2]:
            if self._delimiter == "\t":
                is_cell = is_cell and not self._spans_whole_rows(row_start, found.end())
            elif self._width and not is_cell:
                raise OpenQuoteError(self._line + self._text.count("\n", row_start, start))
        return (found[1].replace('""', '"'), found.end()) if is_cell else None

    def _spans_whole_rows(self, row_start: int, end: int) -> bool:
        """Many programs write TSV with no quoting, and a quotation in it may end several rows on."""
        tabs = {line.count("\t") for line in self._text[row_start : self._line_end(end)].split("\n") if line}
        return tabs != {0} and tabs == {self._width - 1 if self._width else max(tabs)}

    def _extend(self) -> bool:
        """Read on to the next quotation mark, and tell whether there was any more text."""
        pieces = [self._text]
        for block in self._more:
            pieces.append(block.text)
            if '"' in block.text:
                break
        self._text = "".join(pieces)
        return len(pieces) > 1
