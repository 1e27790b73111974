"""The filled cells of a multiple alignment as flat arrays, in the order of the sequences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from editgraph._inputs.sequences import Symbols
from editgraph._kernels.base.sequences import number_keys
from editgraph._multiple.members import texts_of

Integers = NDArray[np.integer[Any]]


class Cells:
    """Holds nothing for a gap, of which a large alignment mostly consists."""

    def __init__(self, snapshots: Sequence[Symbols], columns: Integers) -> None:
        self.snapshots, self.columns = snapshots, columns
        self.starts = np.cumsum([0, *map(len, snapshots)], dtype=np.int64)
        self.height, self.width = len(snapshots), int(columns.max(initial=-1)) + 1
        self.is_text = not isinstance(snapshots[0], tuple)

    def spans(self) -> Iterator[slice]:
        """Yield each row's part of the flat arrays."""
        return (slice(*ends) for ends in pairwise(self.starts.tolist()))

    def columns_of(self, row: int) -> Integers:
        return self.columns[self.starts[row] : self.starts[row + 1]]

    def extents(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return each row's first column, and the one after its last. Both are 0 for a row without symbols."""
        is_filled, padded = np.diff(self.starts) > 0, np.append(self.columns, 0).astype(np.int64)
        return padded[self.starts[:-1]] * is_filled, (padded[self.starts[1:] - 1] + 1) * is_filled

    def depths(self, firsts: Integers, ends: Integers, weights: ArrayLike | None = None) -> NDArray[Any]:
        """Return for each column the number, or the weight, of the rows that reach over it."""
        rises, falls = (np.bincount(each, weights, self.width + 1) for each in (firsts, ends))
        return np.cumsum(rises - falls)[:-1]

    @property
    def symbols(self) -> list[Any]:
        """The distinct symbols, with bytes as Latin-1 characters. Characters are sorted, tokens as they come."""
        return self._numbered[0]

    @property
    def distinct(self) -> Symbols:
        """The same as one sequence, in the form of the others."""
        return self.joined(self.symbols) if self.is_text else tuple(self.symbols)

    def joined(self, symbols: list[Any]) -> Any:
        """Return some of `symbols` as a str, bytes or list, like the sequences."""
        if not self.is_text:
            return symbols
        return (
            "".join(symbols).encode("latin-1") if isinstance(self.snapshots[0], bytes) else "".join(symbols)
        )

    @property
    def codes(self) -> Integers:
        """Each cell's index in `symbols`."""
        return self._numbered[1]

    @cached_property
    def _numbered(self) -> tuple[list[Any], Integers]:
        if not self.is_text:
            numbers, tokens = number_keys(tuple(chain.from_iterable(self.snapshots)))
            return tokens, numbers
        points, codes = closed_up(code_points("".join(texts_of(self.snapshots))))
        return list(map(chr, points.tolist())), codes

    def row(self, row: int) -> Any:
        """Return text with `-`, or a list with None."""
        symbols, columns = self.snapshots[row], self.columns_of(row)
        if self.is_text:
            points = np.full(self.width, ord("-"), "<u4")
            points[columns] = code_points(texts_of([symbols])[0])
            return points.tobytes().decode("utf-32-le", "surrogatepass")
        tokens: list[Any] = [None] * self.width
        for column, token in zip(columns.tolist(), symbols, strict=True):
            tokens[column] = token
        return tokens

    def grid(self, values: Integers, rows: range, columns: range) -> NDArray[np.int32]:
        """Return a value for each cell at these rows and columns, and -1 for a gap."""
        grid = np.full((len(rows), len(columns)), -1, np.int32)
        for line, row in zip(grid, rows, strict=True):
            own = self.columns_of(row)
            first, last = np.searchsorted(own, (columns.start, columns.stop))
            places, offsets = np.divmod(own[first:last] - columns.start, columns.step)
            line[places[offsets == 0]] = values[self.starts[row] :][first:last][offsets == 0]
        return grid


def checked_cells(snapshots: Sequence[Symbols], given: ArrayLike) -> Cells:
    """Return the cells with their own copy of the columns, renumbered so that none is empty."""
    columns = np.asarray(given, np.int32)
    starts = np.cumsum([0, *map(len, snapshots)], dtype=np.int64)
    if columns.shape != (starts[-1],) or columns.min(initial=0) < 0:
        raise ValueError("each symbol needs one column, counted from 0")
    is_first = np.zeros(len(columns) + 1, bool)
    is_first[starts] = True
    if not ((columns[1:] > columns[:-1]) | is_first[1:-1]).all():
        raise ValueError("the columns of a sequence must increase")
    return Cells(snapshots, closed_up(columns)[1])


def closed_up(values: Integers) -> tuple[Integers, Integers]:
    """Return the distinct values, which are small, and the index of each value among them."""
    values = values.astype(np.intp, copy=False)
    is_used = np.zeros(values.max(initial=-1) + 1, bool)
    is_used[values] = True
    return np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1).take(values)


def code_points(text: str) -> Integers:
    if text.isascii():
        return np.frombuffer(text.encode(), np.uint8)
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
