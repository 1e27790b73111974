"""Users' own rows written out again, as CSV, TSV or JSON Lines.

The work is done on a column at a time, as one string, so that Python code runs only for the cells that need it.
"""

from __future__ import annotations

import itertools
import json
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._cli.console import Console
from editgraph._cli.escaping import safe_json, visible
from editgraph._cli.inputs.sheets import Column

_CELLS_A_WRITE = 1 << 16
# A NUL starts each cell. No input holds one, since it marks a file as binary.
_START = "\0"
_PLAIN_NUMBER = r"[-+][.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?%?"
# Some spreadsheets strip a cell first, and some take the full-width signs too. A sign alone is text.
_FORMULA = re.compile(rf"\0(?=\s*[-=+@＝＋－＠]\s*[^\s\0])(?!\s*{_PLAIN_NUMBER}\s*(?:\0|\Z))")
# A reader may split at any usual delimiter, and what follows one would then start a cell.
_QUOTED_FOR = {"csv": '",;\t\n', "tsv": '"\t\n'}
_DELIMITERS = {"csv": ",", "tsv": "\t"}


class Field(NamedTuple):
    name: str
    column: Column
    rows: NDArray[np.int64]
    """For each row of the output, an index into the column, or -1 for no value."""


def distinct_names(own: Sequence[str], sides: dict[str, list[str]]) -> list[list[str]]:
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

    def distinct(prefix: str, name: str) -> str:
        if users[name.casefold()] == 1 and name.casefold() not in taken:
            stem = chosen = name
        else:
            stem = chosen = f"{prefix}_{name}" if users[name.casefold()] > 1 else name
            number = 1
            while chosen.casefold() in taken or chosen.casefold() in users:
                number += 1
                chosen = f"{stem}_{number}"
        taken.add(chosen.casefold())
        return chosen

    return [[distinct(prefix, name) for name in header] for prefix, header in headers.items()]


def write_fields(fields: Sequence[Field], format: str, console: Console) -> None:
    names = _encoded([field.name for field in fields], format, console)
    if format == "jsonl":
        template = "{" + ", ".join(f"{name.replace('%', '%%')}: %s" for name in names) + "}"
    else:
        console.write(_DELIMITERS[format].join(names) + "\n")
    count, step = len(fields[0].rows), _CELLS_A_WRITE // len(fields) + 1
    with console.progress("rows written", lambda: count):
        for start in range(0, count, step):
            console.done = start
            columns = [
                _cells(column, rows[start : start + step], format, console) for _, column, rows in fields
            ]
            line_of = template.__mod__ if format == "jsonl" else _DELIMITERS[format].join
            console.write("\n".join(map(line_of, zip(*columns, strict=True))) + "\n")


def _cells(column: Column, rows: NDArray[np.int64], format: str, console: Console) -> list[str]:
    is_present = rows >= 0
    values = column[rows[is_present]].tolist()
    cells = _encoded(values, format, console) if column.dtype == object else list(map(str, values))
    if len(cells) == len(rows):
        return cells
    filled = np.full(len(rows), "null" if format == "jsonl" else "", object)
    filled[is_present] = np.fromiter(cells, object)
    return list(filled)


def _encoded(cells: list[str], format: str, console: Console) -> list[str]:
    if format == "jsonl":
        cells = list(map(json.encoder.encode_basestring, cells))
        return cells if "".join(cells).isprintable() else list(map(safe_json, cells))
    if console.is_terminal:
        cells = list(map(visible, cells))
    text, changes = _FORMULA.subn(_START + "'", _START + _START.join(cells))
    if changes:
        cells = text.split(_START)[1:]
    if marks := "".join(mark for mark in _QUOTED_FOR[format] if mark in text):
        needs_quotes = map(re.compile(f"[{marks}]").search, cells)
        for index in list(itertools.compress(itertools.count(), needs_quotes)):
            cells[index] = '"' + cells[index].replace('"', '""') + '"'
    return cells
