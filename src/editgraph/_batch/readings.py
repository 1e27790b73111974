"""The ways in which queries are read: as they are, on both strands, or in six reading frames."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from editgraph._engine.encoding import Names
from editgraph._inputs.packing import name_at, pack, pack_as
from editgraph._inputs.sequences import Symbols
from editgraph._kernels.base.sequences import Packed
from editgraph._models.rules import Rules
from editgraph._pairwise.strands import minus_strand
from editgraph.dna import translate

_FRAMES = (1, 2, 3, -1, -2, -3)


@dataclass(slots=True)
class Readings:
    """A row for each reading of each query. The rows of a query are adjacent, with the plus strand first."""

    rows: Packed
    names: Names
    owners: Sequence[int]
    """The index of each row's query."""
    ways: Sequence[int]
    """For each row, 1 or -1 for its strand, or its frame."""


def as_given(queries: Packed, names: Names) -> Readings:
    return Readings(queries, names, range(len(queries)), [1] * len(queries))


def on_strands(queries: Packed, names: Names, both: bool, rules: Rules, like: Packed | None) -> Readings:
    """A missing query gets no row, and one that is its own reverse complement gets one."""
    listed: list[tuple[Any, Symbols, str, int, int]] = []
    for index, symbols in enumerate(queries.snapshots):
        if queries.missing is None or not queries.missing[index]:
            name = name_at(names, index)
            listed.append((queries.items[index], symbols, name, index, 1))
            if both and (minus := minus_strand(symbols, name, rules)) is not None:
                listed.append((minus, minus, name, index, -1))
    items, snapshots, labels, owners, ways = map(list, zip(*listed, strict=True) if listed else [()] * 5)
    return Readings(pack_as(items, snapshots, labels, like), labels, owners, ways)


def in_frames(queries: Packed, names: Names, table: int) -> Readings:
    """Translate by one of NCBI's genetic codes. A missing query gets no row."""
    translate("", 1, table)  # A wrong table is no query's fault.
    proteins, labels, owners = [], [], []
    for index, symbols in enumerate(queries.snapshots):
        if queries.missing is None or not queries.missing[index]:
            try:
                proteins += [translate(symbols, frame, table) for frame in _FRAMES]
            except (TypeError, ValueError) as error:
                raise type(error)(f"{name_at(names, index)} cannot be translated: {error}") from None
            labels += [f"frame {frame} of {name_at(names, index)}" for frame in _FRAMES]
            owners += [index] * len(_FRAMES)
    return Readings(pack(proteins, labels), labels, owners, _FRAMES * (len(owners) // len(_FRAMES)))
