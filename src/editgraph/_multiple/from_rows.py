"""A multiple alignment read from its gapped rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._files.warning import warn
from editgraph._inputs.kinds import guess_kind
from editgraph._inputs.packing import pack
from editgraph._inputs.residues import residues_of
from editgraph._inputs.sequences import Symbols
from editgraph._models import Costs, Scoring
from editgraph._models.arguments import model_rules
from editgraph._models.symbols import is_character
from editgraph._multiple.cells import Integers, code_points
from editgraph._multiple.members import (
    Members,
    checked_members,
    holds_records,
    kind_under,
    named_sequences,
    texts_of,
)


class Rows:
    """Takes rows one by one, and keeps only their symbols and those symbols' columns."""

    def __init__(self, gap_marks: str) -> None:
        self._gap_marks = gap_marks
        self._symbols: list[Any] = []
        self.columns: list[Integers] = []
        self._widths: list[int] = []

    def append(self, row: Symbols) -> None:
        symbols: Any
        if isinstance(row, tuple):
            is_symbol = np.array([token is not None for token in row], bool)
            symbols = [token for token in row if token is not None]
        else:
            (text,) = texts_of([row])
            points = code_points(text)
            is_symbol = np.logical_and.reduce([points != ord(mark) for mark in self._gap_marks])
            symbols = text.translate(str.maketrans("", "", self._gap_marks))
            symbols = symbols.encode("latin-1") if isinstance(row, bytes) else symbols
        self._symbols.append(symbols)
        self.columns.append(np.flatnonzero(is_symbol).astype(np.int32))
        self._widths.append(len(row))

    def finish(
        self, names: Sequence[Any], model: Costs | Scoring | None, are_records: bool
    ) -> tuple[Members, Integers]:
        """Return the members and their columns. The rows must have one length."""
        packed = pack(self._symbols, "rows")
        kind = kind_under(model, packed.snapshots, are_records)
        return checked_members(packed, tuple(names), kind, model, "rows"), np.concatenate(self.columns)

    def are_nucleotides(self) -> bool:
        return guess_kind(self._symbols, are_records=True).kind == "dna"

    def raggedness(self, describe: Callable[[int], str]) -> str | None:
        return raggedness(self._widths, describe)


def raggedness(widths: list[int], describe: Callable[[int], str]) -> str | None:
    """Say which row differs in length from most, if one does."""
    usual = Counter(widths).most_common(1)[0][0]
    odd = next((index for index, width in enumerate(widths) if width != usual), None)
    if odd is None:
        return None
    return (
        f"rows must have the same length, but {describe(odd)} has {widths[odd]:,} columns and "
        f"{describe(widths.index(usual))} has {usual:,}"
    )


def read_rows(
    given: Any, model: Costs | Scoring | None, names: Iterable[Any] | None
) -> tuple[Members, Integers]:
    model_rules(model)
    if type(given).__module__ == "Bio.Align" and hasattr(given, "coordinates"):
        # Its rows are bare strings, and come only by index.
        names = [getattr(each, "id", None) for each in given.sequences] if names is None else names
        given = [given[row] for row in range(len(given))]
    packed, names = named_sequences(given, names, "rows")
    are_records = holds_records(packed)
    is_made_for_residues = model is None or residues_of(model)
    are_residues = is_made_for_residues and kind_under(model, packed.snapshots, are_records) != "other"
    tokens = packed.symbols if packed.has_tokens else None
    if tokens and "-" in tokens and all(map(is_character, tokens)):
        warn("in a list, '-' is read as a symbol; if it is a gap, write None, or join each row into a string")
    rows = Rows(GAP_MARKS if are_residues else "-")
    for row in packed.snapshots:
        rows.append(row)
    if cause := rows.raggedness("rows[{}]".format):
        raise ValueError(f"{cause}; write every gap, end gaps too, as '-' in a string or None in a list")
    return rows.finish(names, model, are_records)
