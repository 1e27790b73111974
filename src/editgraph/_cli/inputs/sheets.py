"""Whole inputs held by column, for the commands that write their rows out again."""

from __future__ import annotations

import argparse
import contextlib
import gc
import itertools
import operator
import unicodedata
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._cli.arguments import UsageError
from editgraph._cli.console import Console
from editgraph._cli.inputs.columns import choose_columns
from editgraph._cli.inputs.files import InputFile
from editgraph._cli.inputs.sides import upper_ascii
from editgraph._cli.inputs.streams import open_stream
from editgraph._files.sequences import open_sequences
from editgraph._files.sequences.columns import open_table

Column = NDArray[Any]
"""Numbers, or strings as objects."""


class Sheet(NamedTuple):
    name: str
    header: list[str]
    columns: list[Column]
    labels: Column
    """What each row is called: its line number, or its name."""
    texts: list[list[Any]]
    """The columns that are compared, each with a string for each row, or None for an empty cell."""
    holds_records: bool = False
    keys: list[Any] | None = None
    has_byte_order_mark: bool = False


def read_sheets(options: argparse.Namespace, console: Console) -> list[Sheet]:
    """Read the command's one or two inputs."""
    paths = [options.first, *([options.second] if "second" in options else [])]
    with contextlib.ExitStack() as stack:
        # Rows hold no cycles, and looking for them among millions of cells would take as long as the reading.
        if gc.isenabled():
            gc.disable()
            stack.callback(gc.enable)
        streams = [stack.enter_context(open_stream(path, "put it in a file")) for path in paths]
        flags = "--column", "--right-column"
        files = [InputFile(*each, options.lines) for each in zip(streams, flags, strict=False)]
        choices = zip(files, _further_columns(files, options, console), strict=True)
        sheets = [_table(file, *own, console) if file.column else _list(file) for file, own in choices]
    if any(sheet.holds_records for sheet in sheets):
        # FASTA is read in upper case, which the other side must be able to match.
        for sheet in sheets:
            if not sheet.holds_records:
                sheet.texts[:] = [[text and upper_ascii(text) for text in own] for own in sheet.texts]
    marks = (file.text.has_byte_order_mark for file in files)
    return [sheet._replace(has_byte_order_mark=mark) for sheet, mark in zip(sheets, marks, strict=True)]


def _further_columns(
    files: list[InputFile], options: argparse.Namespace, console: Console
) -> list[tuple[list[str], list[str]]]:
    """Choose each file's first column, and return the others that are compared, and those of its keys."""
    given = vars(options).copy()
    for several, one in ("columns", "column"), ("right_columns", "second_column"):
        if given.get(several) and given[one]:
            flag = f"--{several.replace('_', '-')}"
            raise UsageError(f"{flag} takes the place of {flag[:-1]}; give one or the other")
    given["column"] = options.column or (options.columns and options.columns[:1])
    right_columns, right_by = given.get("right_columns"), given.get("right_by")
    given["second_column"] = right_columns[0] if right_columns else given.get("second_column")
    choose_columns(files, argparse.Namespace(**given), console)

    if right_by and len(right_by) != len(options.by or ()):
        raise UsageError("--right-by names RIGHT's columns for those of --by; give both, with equally many")
    for file in files if options.by else ():
        if file.column is None:
            raise UsageError(
                f"--by needs a table, but {file.name} is not read as one; add {file.column_flag}"
            )
    left = options.columns or []
    right = right_columns or ([] if given.get("second_column") else left)
    return [(left[1:], options.by or []), (right[1:], right_by or options.by or [])][: len(files)]


def _strings(cells: Iterable[str]) -> Column:
    return np.fromiter(cells, object)


def _list(file: InputFile) -> Sheet:
    if file.verbatim:
        texts = [line for block in file.text.blocks() for _, line in block.lines()]
        numbers = np.arange(1, len(texts) + 1, dtype=np.int64)
        return Sheet(file.name, ["text"], [_strings(texts)], numbers, [texts])
    kind, records = open_sequences(file.text)
    header = ["name", "sequence"] if kind == "lines" else ["name", "description", "sequence"]
    cells = _strings(itertools.chain.from_iterable(map(operator.attrgetter(*header), records)))
    names, *columns = cells.reshape(-1, len(header)).T
    if kind == "lines":
        return Sheet(file.name, ["text"], columns, names.astype(np.int64), [columns[0].tolist()])
    labels = _strings(name or str(number) for number, name in enumerate(names, 1))
    return Sheet(file.name, header, [names, *columns], labels, [columns[-1].tolist()], True)


def _table(file: InputFile, further: list[str], by: list[str], console: Console) -> Sheet:
    chosen = [each for each in (file.column, *further, *by, file.name_column) if each is not None]
    table = open_table(file.text, *chosen)
    lines: list[int] = []
    cells: list[str] = []
    for line, row in table.rows_with_empty_cells():
        lines.append(line)
        cells += row
    columns = list(_strings(cells).reshape(-1, table.width).T)
    header = table.header or [f"column_{index}" for index in range(table.width)]
    if not lines and table.header is None:  # An empty file, of which only the choices are known.
        header = chosen[: table.width]

    def stripped(indices: list[int]) -> list[list[str | None]]:
        return [[cell.strip() or None for cell in columns[index].tolist()] for index in indices]

    def note_unmatched(indices: list[int], are_empty: list[bool]) -> None:
        if empty := sum(are_empty):
            names = ", ".join(repr(header[index]) for index in indices)
            console.note(
                f"{file.name}: column {names} is empty in {empty:,} of {len(lines):,} rows, "
                f"first on line {lines[are_empty.index(True)]}; such a row matches nothing"
            )

    compared, rest = table.indices[: 1 + len(further)], table.indices[1 + len(further) :]
    texts, keys = stripped(compared), stripped(rest[: len(by)])
    note_unmatched(compared, [not any(row) for row in zip(*texts, strict=True)] if None in texts[0] else [])
    for index, own in zip(rest, keys, strict=False):
        note_unmatched([index], [key is None for key in own])
    labels: Column = np.array(lines, np.int64)
    if file.name_column is not None:
        labels = _strings(
            name or f"line{line}" for name, line in zip(*stripped(rest[-1:]), lines, strict=True)
        )
    return Sheet(file.name, header, columns, labels, texts, keys=list(map(_key, *keys)) if by else None)


def _key(*cells: Any) -> tuple[str, ...] | None:
    # How an accent was saved must not keep two rows apart.
    return None if None in cells else tuple(unicodedata.normalize("NFC", cell) for cell in cells)
