"""The cells of a matrix file: how lines split into them, and which of them are numbers."""

from __future__ import annotations

import re
from typing import NamedTuple

# Spreadsheets run a cell such as "=A1" as a formula unless an apostrophe comes first.
FORMULA = re.compile(r"'*[=+@-].")

_NUMBER = re.compile(r"[+-]?(?:(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|inf|infinity)")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_TYPOGRAPHY = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{INFINITY}": "inf"})


class LineError(ValueError):
    """A fault on one line, found by code that does not know the file's name."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class Line(NamedTuple):
    """A line that is not blank, without its trailing empty cells."""

    number: int
    cells: list[str]
    comment: bool


def split_lines(text: str, delimiter: str | None) -> list[Line]:
    """Split text at a delimiter, or at white space for None."""
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        cells = _delimited(line, delimiter) if delimiter else [_unquoted(cell) for cell in line.split()]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            comment = line.lstrip(" " if delimiter else None).startswith("#")
            lines.append(Line(number, cells, comment))
    return lines


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell


def _delimited(line: str, delimiter: str) -> list[str]:
    # The csv module does not tell which cells were quoted, and a quoted space is a symbol.
    cell = rf'(?: *"((?:[^"]|"")*)" *|([^{delimiter}]*)){delimiter}'
    cells = [quoted.replace('""', '"') or bare.strip() for quoted, bare in re.findall(cell, line + delimiter)]
    return [cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell for cell in cells]


def _plain(cell: str) -> str:
    return (cell if cell.isascii() else cell.translate(_TYPOGRAPHY)).strip().lower()


def is_number(cell: str) -> bool:
    """Say whether a cell is a number, with a decimal point or a decimal comma."""
    return _NUMBER.fullmatch(_plain(cell)) is not None


def to_number(cell: str) -> float:
    """Return the value of a cell for which `is_number` holds."""
    plain = _plain(cell)
    return int(plain) if plain.lstrip("+-").isdigit() else float(plain.replace(",", "."))


def check_decimal_marks(cells: list[tuple[int, str]], delimiter: str | None) -> None:
    """Refuse numbers, given with their lines, in which a point or comma may separate thousands."""
    marked = {mark: [(line, cell) for line, cell in cells if mark in cell] for mark in ".,"}
    if marked["."] and marked[","]:
        (point_line, point), (comma_line, comma) = marked["."][0], marked[","][0]
        raise LineError(
            comma_line,
            f"it has {comma!r} and line {point_line} has {point!r}; use one decimal mark "
            "throughout, and no thousands separators",
        )
    # Spreadsheets save with semicolons where the comma is the decimal mark.
    unusual = marked["." if delimiter == ";" else ","]
    if unusual and all(_THOUSANDS.fullmatch(_plain(cell)) for _, cell in unusual):
        line, cell = unusual[0]
        whole = re.sub("[.,]", "", cell)
        raise LineError(
            line,
            f"{cell!r} may be a decimal or {whole}; write a decimal as {cell + '0'!r}, "
            "and a whole number without a separator",
        )
