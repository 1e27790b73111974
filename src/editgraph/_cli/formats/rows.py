"""Results as rows of plain values, from which every format is written.

A row is where a result lies in which reference, and the *cells* that a format makes of the rest. Reads repeat the same
few matches, so most rows of `find` share their cells, in memory and in a spool.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from editgraph._cli.inputs import Entry
from editgraph._cli.results import Matches, Result

_LONGEST_REMEMBERED = 200
_MOST_REMEMBERED = 16384

Cells = tuple[Any, ...]
"""Plain values, which only the format that made them reads."""
Row = tuple[str, str | None, int, int, int, int]
"""A reference's name, `Entry.text` and length; the start and the end in it; and the index of the cells."""
Part = tuple[list[Row], list[Cells]]
Parts = Iterable[Part]
"""One query's rows, a part at a time. They can be passed over several times."""


class Format(NamedTuple):
    header: Iterable[str]
    cells: Callable[[Result], Cells]
    render: Callable[[Entry, Parts], Iterable[str]]
    shares_cells: bool = True
    """False if a match's cells depend on more of the reference than the matched part."""


class RowMaker:
    def __init__(self, format: Format) -> None:
        self._cells, self._shares_cells = format.cells, format.shares_cells
        self._by_match: dict[tuple[Any, ...], Cells] = {}

    def part(self, results: list[Result] | Matches) -> Part:
        # A read's one match in a single reference will not come again.
        if (
            isinstance(results, Matches)
            and self._shares_cells
            and len(results.spots) * len(results.chunk.names) > 1
        ):
            return self._sharing_cells(results)
        rows: list[Row] = []
        cells = []
        for result in results:
            reference, start, end = result.reference, result.alignment.a_start, result.alignment.a_end
            rows.append((reference.name, reference.text, len(reference.sequence), start, end, len(rows)))
            cells.append(self._cells(result))
        return rows, cells

    def _sharing_cells(self, matches: Matches) -> Part:
        names, sequences, texts = matches.chunk.names, matches.chunk.sequences, matches.chunk.texts
        pattern = matches.pattern
        rows: list[Row] = []
        cells: list[Cells] = []
        indices: dict[tuple[Any, ...], int] = {}
        for spot in matches.spots:
            which, start, strand, (_, end, b_start, _, _, _, runs) = spot
            sequence = sequences[which]
            kind = strand, b_start, runs, sequence[start:end]
            if (index := indices.get(kind)) is None:
                index = indices[kind] = len(cells)
                if (own := self._by_match.get((pattern, kind))) is None:
                    own = self._cells(matches.result(spot))
                    if max(len(pattern.sequence), end - start) <= _LONGEST_REMEMBERED:
                        self._remember((pattern, kind), own)
                cells.append(own)
            rows.append((names[which], texts[which], len(sequence), start, end, index))
        return rows, cells

    def _remember(self, match: tuple[Any, ...], cells: Cells) -> None:
        """Keep cells for a while, in bounded memory."""
        if len(self._by_match) >= _MOST_REMEMBERED:
            self._by_match.clear()
        self._by_match[match] = cells


def cells_in_order(parts: Parts) -> Iterator[Cells]:
    return (cells[row[-1]] for rows, cells in parts for row in rows)


def tab_row(*values: object) -> str:
    return "\t".join(map(str, values)) + "\n"
