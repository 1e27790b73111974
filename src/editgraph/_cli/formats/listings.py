"""Tables for people, of a query's hits or a pattern's matches. The first cell of a row holds its columns."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from editgraph._alignment.views.labels import display_width
from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import visible
from editgraph._cli.formats.rows import Cells, Parts, Row, cells_in_order
from editgraph._cli.formats.titles import FAINT, LONGEST_TITLE, described, heading, shortened, title
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result

Columns = tuple[tuple[str, str], ...]
"""The name and the text of each."""

_LEFT_ALIGNED = ("reference", "strand")
_BETWEEN = "  "
_MOST_LAYOUTS = 256
_UNSHOWN = "name"  # holds the place of the references' column where there is none


def hit_columns(job: Comparison, result: Result) -> Columns:
    alignment = result.alignment
    cells = {"score": str(alignment.score)} if job.is_scored else {"distance": str(alignment.distance)}
    if result.similarity is not None:
        cells["similarity"] = f"{result.similarity:.3f}"
    if result.hit is not None and result.hit.evalue is not None:
        cells |= {"bits": f"{result.hit.bit_score:.1f}", "E-value": f"{result.hit.evalue:.2g}"}
    cells["identity"] = f"{alignment.identity:.1%}"
    if result.frame:
        cells["frame"] = f"{result.frame:+}"
    if job.options.both_strands:
        cells["strand"] = result.strand
    return *cells.items(), ("reference", title(result.reference))


def list_hits(job: Comparison, query: Entry, parts: Parts) -> Iterator[str]:
    yield heading(job, "query: ", query) + "\n"
    hits = list(cells_in_order(parts))
    widths: dict[str, int] = {}
    _widen(widths, chain.from_iterable(columns for columns, _, _ in hits))
    yield _header(job, widths) if hits else f"{_BETWEEN}no hits\n"
    room = job.console.width - sum(width + len(_BETWEEN) for width in widths.values()) - len(_BETWEEN)
    for columns, description, _ in hits:
        yield f"{_line(widths, columns)}{_BETWEEN}{described(job, description, room)}".rstrip() + "\n"


class MatchList:
    """Lays out each pattern's matches. `label` heads the column of the references' names, if there is one."""

    def __init__(self, job: Comparison, label: str | None) -> None:
        self._job, self._label = job, label
        self._has_strands, self._has_overlaps = job.options.both_strands, job.options.min_overlap is not None
        own = ["strand"] * self._has_strands + ["overlap"] * self._has_overlaps
        self._names = [label or _UNSHOWN, "start", "end", *own, "score" if job.is_scored else "distance"]
        self._least_widths = tuple(map(len, self._names))
        self._layout = functools.lru_cache(_MOST_LAYOUTS)(self._new_layout)
        self._layout_of_one = functools.lru_cache(_MOST_LAYOUTS)(self._new_layout_of_one)

    def columns(self, result: Result) -> tuple[str, ...]:
        """Return those that follow the match's place."""
        alignment, matched = result.alignment, visible(result.matched)
        cells = [result.strand] if self._has_strands else []
        if self._has_overlaps:
            cells.append(str(alignment.b_end - alignment.b_start))
        value = alignment.score if self._job.is_scored else alignment.distance
        return *cells, str(value), shortened(matched, LONGEST_TITLE)

    def lines(self, pattern: Entry, parts: Parts) -> Iterable[str]:
        first = heading(self._job, "pattern: ", pattern) + "\n"
        match parts:
            case [([(name, _, _, start, end, _)], [(columns, _)])]:  # one match, as most reads have
                widths = len(str(start)), len(str(end)), *map(len, columns[:-1])
                before, after = self._layout_of_one(name, widths)
                return [first + before + (after % (start, end, *columns)).rstrip() + "\n"]
        return chain([first], self._table(parts))

    def _new_layout_of_one(self, name: str, widths: tuple[int, ...]) -> tuple[str, str]:
        """Return the header with the start of the line, and the template of the rest."""
        widths = tuple(map(max, self._least_widths, (_shown_width(name), *widths)))
        header, place, rest = self._layout(widths)
        return header + self._name_column(widths[0], [name])[0], place + rest

    def _table(self, parts: Parts) -> Iterator[str]:
        widths: tuple[int, ...] = ()
        for rows, cells in parts:
            if rows:
                widths = tuple(map(max, widths or self._least_widths, self._widths(rows, cells)))
        if not widths:
            yield f"{_BETWEEN}no matches\n"
            return
        header, place, rest = self._layout(widths)
        yield header
        line = f"%s{place}%s"
        for rows, cells in parts:
            rests = [(rest % columns).rstrip() + "\n" for columns, _ in cells]
            named = zip(self._name_column(widths[0], [row[0] for row in rows]), rows, strict=True)
            yield "".join(
                [line % (name, start, end, rests[index]) for name, (_, _, _, start, end, index) in named]
            )

    def _widths(self, rows: list[Row], cells: list[Cells]) -> Iterable[int]:
        """Return what the columns need. The last, of the matched text, is never padded."""
        names, _, _, starts, ends, _ = zip(*rows, strict=True)
        name = max(names, key=len if _are_plain(names) else _shown_width)
        widest = [max(column, key=len) for column in zip(*(columns for columns, _ in cells), strict=True)]
        return _shown_width(name), len(str(max(starts))), len(str(max(ends))), *map(len, widest[:-1])

    def _new_layout(self, widths: tuple[int, ...]) -> tuple[str, str, str]:
        """Return the header, and the templates of a match's place and of what follows it."""
        named = dict(zip(self._names, widths, strict=True))
        slots = [f"{_BETWEEN}%{'-' * (name in _LEFT_ALIGNED)}{width}s" for name, width in named.items()]
        if self._label is None:
            del named[_UNSHOWN]
        header = _header(self._job, named | {"matched": 0})
        return header, slots[1] + slots[2], "".join(slots[3:]) + f"{_BETWEEN}%s"

    def _name_column(self, width: int, names: list[str]) -> list[str]:
        if self._label is None:
            return [""] * len(names)
        if not _are_plain(names):
            return [_padded({self._label: width}, self._label, visible(name)) for name in names]
        pad = str.ljust if self._label in _LEFT_ALIGNED else str.rjust
        return [_BETWEEN + pad(name, width) for name in names]


def _shown_width(name: str) -> int:
    return display_width(visible(name))


def _are_plain(names: Sequence[str]) -> bool:
    """Whether each is shown as it is, and is as wide as it is long."""
    joined = "".join(names)
    return joined.isascii() and joined.isprintable()


def _widen(widths: dict[str, int], columns: Iterable[tuple[str, str]]) -> None:
    for name, cell in columns:
        widths[name] = max(widths.get(name, len(name)), display_width(cell))


def _header(job: Comparison, widths: dict[str, int]) -> str:
    names = _line(widths, zip(widths, widths, strict=True)).rstrip()
    return job.console.paint(names, FAINT) + "\n"


def _line(widths: dict[str, int], columns: Iterable[tuple[str, str]]) -> str:
    return "".join([_padded(widths, name, cell) for name, cell in columns])


def _padded(widths: dict[str, int], name: str, cell: str) -> str:
    padding = " " * (widths[name] - display_width(cell))
    return f"{_BETWEEN}{cell}{padding}" if name in _LEFT_ALIGNED else f"{_BETWEEN}{padding}{cell}"
