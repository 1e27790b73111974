"""Results as rows of plain values, from which every format is written.

A row is where a result lies in which reference, and the *cells* that a format makes of the rest. Reads repeat the same
few matches, so most rows of `find` share their cells, in memory and in a spool.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from editgraph._writers.results import Entry, Fields, Result, Setting
from editgraph._writers.spool import Place, Spool

_LONGEST_REMEMBERED = 200
_MOST_REMEMBERED = 16384
# Each result's cells may hold the whole query, and about so much more.
_SYMBOLS_A_ROW = 200
_SYMBOLS_A_PART = 1_000_000

Cells = tuple[Any, ...]
"""Plain values, which only the format that made them reads."""
Row = tuple[str, str | None, int, int, int, Cells]
"""A reference's name, `Entry.text` and length; the start and the end in it; and the cells."""
Parts = Iterable[list[Row]]
"""One query's rows, a part at a time. They can be passed over several times, and are false if there are none."""
Chunks = Callable[[], Iterable[Fields]]
"""Gives all the references, some at a time, as often as it is called."""


class Layout(NamedTuple):
    """A format, made for one `Setting`."""

    cells: Callable[[Result], Cells]
    render: Callable[[Entry, Parts], Iterable[str]]
    """Raises before its first piece, if at all, so that no answer is written in part."""
    header: Callable[[Chunks], Iterable[str]] = lambda _: ()
    footer: Callable[[], Iterable[str]] = tuple
    shares_cells: bool = True
    """False if a match's cells depend on more of the reference than the matched part."""
    shows_text: bool = False


def results_a_part(query: Entry) -> int:
    return _SYMBOLS_A_PART // (len(query.sequence) + _SYMBOLS_A_ROW) + 1


class RowMaker:
    def __init__(self, layout: Layout, setting: Setting) -> None:
        self._cells, self._shows_text = layout.cells, layout.shows_text
        self._shares_cells = layout.shares_cells and setting.command == "find"
        self._by_query: dict[Entry, dict[tuple[Any, ...], Cells]] = {}
        self._remembered = 0

    def parts(self, results: list[Result]) -> list[list[Row]]:
        """Return one query's rows, in parts whose text is small."""
        if len(results) <= 1:
            return [[self._row(*results)]] if results else []
        step = results_a_part(results[0].query)
        return [self._part(results[start : start + step]) for start in range(0, len(results), step)]

    def _row(self, result: Result) -> Row:
        reference, alignment = result.reference, result.alignment
        text = reference.text if self._shows_text else None
        start, end = alignment._a_start, alignment._a_end
        return reference.name, text, len(reference.sequence), start, end, self._cells(result)

    def _part(self, results: list[Result]) -> list[Row]:
        if not self._shares_cells:
            return list(map(self._row, results))
        if self._remembered >= _MOST_REMEMBERED:
            self._by_query, self._remembered = {}, 0
        query, rows = results[0].query, []
        known = self._by_query.setdefault(query, {}) if len(query.sequence) <= _LONGEST_REMEMBERED else {}
        for result in results:
            (name, sequence, _, text, _, _, _), _, match, strand, _, _ = result
            start, end = match._a_start, match._a_end
            kind = strand, match._b_start, match._runs, sequence[start:end]
            if (cells := known.get(kind)) is None:
                cells = known[kind] = self._cells(result)
                self._remembered += 1
            rows.append((name, text if self._shows_text else None, len(sequence), start, end, cells))
        return rows


class Gathered:
    """One query's rows, which come little by little and wait in a spool to be written together."""

    def __init__(self, maker: RowMaker, spool: Spool) -> None:
        self._maker, self._spool = maker, spool
        self.places: list[Place] = []

    def add(self, results: list[Result]) -> None:
        step = results_a_part(results[0].query) if results else 1
        for start in range(0, len(results), step):
            self.places += map(self._spool.put, self._maker.parts(results[start : start + step]))

    def __bool__(self) -> bool:
        return bool(self.places)

    def __iter__(self) -> Iterator[list[Row]]:
        return map(self._spool.get, self.places)


def cells_in_order(parts: Parts) -> Iterator[Cells]:
    return (row[-1] for rows in parts for row in rows)


def tab_row(*values: object) -> str:
    return "\t".join(map(str, values)) + "\n"
