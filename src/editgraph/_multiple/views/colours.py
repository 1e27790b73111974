"""Which cells are coloured, and how."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from editgraph._models.symbols import fold_case
from editgraph._multiple.alignment import MultipleAlignment
from editgraph._multiple.cells import Integers


class Colour(NamedTuple):
    meaning: str
    letters: str
    rgb: str

    @property
    def terminal_style(self) -> str:
        """ANSI parameters for black on a light shade of it, from a terminal's cube of 6 levels a side."""
        red, green, blue = (round(2 + 3 * part / 255) for part in bytes.fromhex(self.rgb[1:]))
        return f"38;5;16;48;5;{16 + 36 * red + 6 * green + blue}"


OPACITY = 0.45
"""Translucent colours suit light and dark notebooks alike, and leave letters legible."""

# The classes are close to Clustal X's. The hues are mostly Okabe and Ito's, for colour-blind readers.
_PALETTES = {
    "protein": (
        Colour("hydrophobic", "ACFILMVW", "#56b4e9"),
        Colour("H, Y", "HY", "#3b4cc0"),
        Colour("polar", "NQST", "#009e73"),
        Colour("positive", "KR", "#d53e00"),
        Colour("negative", "DE", "#cc59b7"),
        Colour("G", "G", "#e69f00"),
        Colour("P", "P", "#f0e442"),
    ),
    "dna": (
        Colour("A", "A", "#009e73"),
        Colour("C", "C", "#56b4e9"),
        Colour("G", "G", "#f0c800"),
        Colour("T, U", "TU", "#d53e00"),
    ),
    "other": (Colour("differs from the commonest", "", "#e69f00"),),
}


def colours_of(alignment: MultipleAlignment) -> tuple[tuple[Colour, ...], Integers]:
    """Return the palette and each cell's index in it. One past its end is a cell without colour."""
    cells, kind = alignment._cells, alignment._members.kind
    palette = _PALETTES[kind]
    plain = len(palette)
    if kind == "other":
        return palette, alignment._tally.agrees().astype(np.int8)
    index = {letter: at for at, colour in enumerate(palette) for letter in colour.letters}
    classes = np.array([index.get(str(fold_case(symbol)), plain) for symbol in cells.symbols], np.int8)[
        cells.codes
    ]
    if kind == "protein":
        keys = cells.columns.astype(np.int64) * (plain + 1) + classes
        counts = np.bincount(keys)[keys]
        # One of two rows is half, but shares nothing.
        classes[(2 * counts < cells.height) | (counts < min(2, cells.height))] = plain
    return palette, classes
