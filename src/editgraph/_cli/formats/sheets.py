"""Users' own rows written out again, as CSV, TSV or JSON Lines.

The work is done on a column at a time, as one string, so that Python code runs only for the cells that need it.
"""

from __future__ import annotations

import argparse
import itertools
import json
import operator
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._cli.console import Console
from editgraph._cli.inputs.sheets import Column, Sheet
from editgraph._writers.escaping import FORMULA_SIGNS, formula_starts, safe_json, visible

_CELLS_A_WRITE = 1 << 16
# A NUL starts each cell. No input holds one, since it marks a file as binary.
_START = "\0"
# A reader may split at any usual delimiter, and what follows one would then start a cell.
_QUOTED_FOR = {"csv": '",;\t\n', "tsv": '"\t\n'}
_DELIMITERS = {"csv": ",", "tsv": "\t"}

Rows = NDArray[np.int64]
"""For each row of the output, an index into a column, or -1 for no value."""


class Field(NamedTuple):
    name: str
    column: Column
    rows: Rows


def _distinct_names(own: Sequence[str], sides: dict[str, list[str]]) -> list[list[str]]:
    """Return each side's header, changed so that no name comes twice, not even with the command's `own`.

    A name that is not one side's alone gets the side's prefix, and one that is still taken gets a number.
    Names that differ only in case count as the same, as they do in a database.
    """
    headers = {
        prefix: [name or f"column_{index}" for index, name in enumerate(header)]
        for prefix, header in sides.items()
    }
    users = Counter(name for header in (own, *headers.values()) for name in set(map(str.casefold, header)))
    taken = {name.casefold() for name in own}
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: itertools.count(2))

    def distinct(prefix: str, name: str) -> str:
        stem = chosen = name if users[name.casefold()] == 1 else f"{prefix}_{name}"
        while chosen.casefold() in taken or (chosen != name and chosen.casefold() in users):
            chosen = f"{stem}_{next(numbers[stem.casefold()])}"
        taken.add(chosen.casefold())
        return chosen

    return [[distinct(prefix, name) for name in header] for prefix, header in headers.items()]


def write_rows(
    own: list[Field], sides: dict[str, tuple[Sheet, Rows]], options: argparse.Namespace, console: Console
) -> None:
    """Write the command's `own` fields, and then all the columns of some rows of each side."""
    headers = _distinct_names(
        [field.name for field in own], {name: side[0].header for name, side in sides.items()}
    )
    fields = list(own)
    for header, (sheet, rows) in zip(headers, sides.values(), strict=True):
        fields += [Field(name, column, rows) for name, column in zip(header, sheet.columns, strict=True)]
    encoder = _Encoder(options.format, options.raw, console.is_terminal)
    names = encoder.texts([field.name for field in fields])
    if options.format == "jsonl":
        line_of = ("{" + ", ".join(f"{name.replace('%', '%%')}: %s" for name in names) + "}").__mod__
    else:
        line_of = _DELIMITERS[options.format].join
        # Without the mark, Excel would misread accents.
        is_marked = not console.is_terminal and any(sheet.has_byte_order_mark for sheet, _ in sides.values())
        console.write("\ufeff" * is_marked + line_of(names) + "\n")
    count, step = len(fields[0].rows), _CELLS_A_WRITE // len(fields) + 1
    with console.progress("rows written", lambda: count):
        for start in range(0, count, step):
            console.done = start
            columns = [encoder.cells(column, rows[start : start + step]) for _, column, rows in fields]
            console.write("\n".join(map(line_of, zip(*columns, strict=True))) + "\n")
    if encoder.guarded:
        console.warn(
            f"put an apostrophe into {encoder.guarded:,} cell{'s' * (encoder.guarded > 1)} that a spreadsheet "
            "would run as a formula; --raw writes every cell as it is"
        )


class _Encoder:
    def __init__(self, format: str, is_raw: bool, is_terminal: bool) -> None:
        self._format, self._is_terminal = format, is_terminal
        self._formulas = None if is_raw or format == "jsonl" else formula_starts(_DELIMITERS[format])
        self.guarded = 0
        """The number of cells that were changed, so that no formula runs."""

    def cells(self, column: Column, rows: Rows) -> list[str]:
        is_present = rows >= 0
        values = column[rows[is_present]].tolist()
        cells = self.texts(values) if column.dtype == object else list(map(str, values))
        if len(cells) == len(rows):
            return cells
        filled = np.full(len(rows), "null" if self._format == "jsonl" else "", object)
        filled[is_present] = np.fromiter(cells, object)
        return list(filled)

    def texts(self, cells: list[str]) -> list[str]:
        if self._format == "jsonl":
            cells = list(map(json.encoder.encode_basestring, cells))
            return cells if "".join(cells).isprintable() else list(map(safe_json, cells))
        if self._is_terminal:
            cells = list(map(visible, cells))
        text = _START + _START.join(cells)
        has_sign = any(map(text.__contains__, FORMULA_SIGNS))
        if has_sign and self._formulas and len(guarded := self._formulas.sub(r"\g<0>'", text)) > len(text):
            given, cells = cells, guarded.split(_START)[1:]
            self.guarded += sum(map(operator.ne, given, cells))
        if marks := "".join(mark for mark in _QUOTED_FOR[self._format] if mark in text):
            needs_quotes = map(re.compile(f"[{marks}]").search, cells)
            for index in list(itertools.compress(itertools.count(), needs_quotes)):
                cells[index] = '"' + cells[index].replace('"', '""') + '"'
        return cells
