"""Some rows and columns of a multiple alignment."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._files.record import Record
from editgraph._inputs.packing import pack_as
from editgraph._models.checks import described
from editgraph._multiple.cells import Cells, Integers
from editgraph._multiple.members import Members

Selection = slice | range | list[Any] | NDArray[Any]


class Part(NamedTuple):
    members: Members
    columns: Integers


def part_of(members: Members, cells: Cells, key: Any) -> Any:
    """Return a `Part`, or the gapped symbols if either key is a single one."""
    if isinstance(key, tuple) and len(key) != 2:
        raise IndexError(
            f"an alignment has rows and columns, but {len(key)} indices were given; put several rows in a list"
        )
    row_key, column_key = key if isinstance(key, tuple) else (key, slice(None))
    rows = _indices(_by_number(row_key, members.names), cells.height, "row")
    columns = _indices(column_key, cells.width, "column")
    if not (rows.ndim and columns.ndim):
        found = [
            line[at] for line in map(cells.row, rows.ravel().tolist()) for at in columns.ravel().tolist()
        ]
        return "".join(found) if cells.is_text else found if rows.ndim or columns.ndim else found[0]
    if not len(rows):
        raise ValueError("no row is chosen, and an alignment needs at least one")
    if (np.diff(columns) <= 0).any():
        raise ValueError("the columns must be in rising order, and each be given once")
    is_chosen = np.zeros(cells.width, bool)
    is_chosen[columns] = True
    items, snapshots, kept_columns = [], [], []
    for row in rows.tolist():
        item, symbols, own = members.packed.items[row], cells.snapshots[row], cells.columns_of(row)
        if not (is_kept := is_chosen[own]).all():
            kept: Any = compress(symbols, is_kept.tolist())
            symbols = "".join(kept) if isinstance(symbols, str) else type(symbols)(kept)
            item = item_like(item, symbols)
        items.append(item)
        snapshots.append(symbols)
        kept_columns.append(own[is_kept])
    packed = pack_as(items, snapshots, "seqs")
    names, strands = (tuple(each[row] for row in rows.tolist()) for each in (members.names, members.strands))
    return Part(members._replace(packed=packed, names=names, strands=strands), np.concatenate(kept_columns))


def item_like(item: Any, symbols: Any) -> Any:
    """Return what stands in `sequences` for a sequence that was changed. A record keeps its header."""
    if isinstance(item, Record):
        return Record(f"{item.name} {item.description}", symbols)
    return list(symbols) if isinstance(symbols, tuple) else symbols


def _by_number(key: Any, names: Sequence[Any]) -> Any:
    if isinstance(key, list):
        return [_by_number(each, names) for each in key]
    if isinstance(key, str) and key not in names:
        raise KeyError(f"no row is named {key!r}")
    return names.index(key) if isinstance(key, str) else key


def _indices(key: Any, size: int, what: str) -> NDArray[np.int64]:
    """Return the chosen numbers from 0, as an array without dimensions for a single one."""
    every = np.arange(size, dtype=np.int64)
    if isinstance(key, slice):
        return every[key]
    given = np.asarray(key)
    if given.shape == (0,):
        return every[:0]
    if given.ndim > 1 or given.dtype.kind not in ("iub" if given.ndim else "iu"):
        raise TypeError(
            f"{what}s are chosen by a number, a slice, a list of numbers or a mask, not {described(key)}"
        )
    if given.dtype == bool and len(given) != size:
        raise IndexError(f"the mask has {len(given):,} values, but there are {size:,} {what}s")
    if given.dtype != bool and len(outside := given[(given < -size) | (given >= size)]):
        raise IndexError(f"there is no {what} {outside[0]}; the {what}s are numbered from 0 to {size - 1}")
    return np.asarray(every[given])
