"""Tables for people, of a query's hits or a pattern's matches. The first cell of a row holds its columns."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from editgraph._alignment.views.labels import display_width
from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import visible
from editgraph._cli.formats.rows import Parts, cells_in_order
from editgraph._cli.formats.titles import FAINT, LONGEST_TITLE, described, heading, shortened, title
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result

Columns = tuple[tuple[str, str], ...]
"""The name and the text of each."""

_LEFT_ALIGNED = ("reference", "strand", "matched")
_BETWEEN = "  "


def hit_columns(job: Comparison, result: Result) -> Columns:
    cells = _value_cell(job, result)
    if result.similarity is not None:
        cells["similarity"] = f"{result.similarity:.3f}"
    if result.hit is not None and result.hit.evalue is not None:
        cells |= {"bits": f"{result.hit.bit_score:.1f}", "E-value": f"{result.hit.evalue:.2g}"}
    cells["identity"] = f"{result.alignment.identity:.1%}"
    if result.frame:
        cells["frame"] = f"{result.frame:+}"
    if job.options.both_strands:
        cells["strand"] = result.strand
    return *cells.items(), ("reference", title(result.reference))


def match_columns(job: Comparison, result: Result) -> Columns:
    """Return those that follow the match's place."""
    cells = {"strand": result.strand} if job.options.both_strands else {}
    if job.options.min_overlap is not None:
        cells["overlap"] = str(result.alignment.b_end - result.alignment.b_start)
    cells |= _value_cell(job, result)
    return *cells.items(), ("matched", shortened(visible(result.matched), LONGEST_TITLE))


def _value_cell(job: Comparison, result: Result) -> dict[str, str]:
    return (
        {"score": str(result.alignment.score)}
        if job.is_scored
        else {"distance": str(result.alignment.distance)}
    )


def list_hits(job: Comparison, query: Entry, parts: Parts) -> Iterator[str]:
    yield heading(job, "query: ", query) + "\n"
    hits = list(cells_in_order(parts))
    widths: dict[str, int] = {}
    _widen(widths, chain.from_iterable(columns for columns, _, _ in hits))
    yield _header(job, widths, "hits")
    room = job.console.width - sum(width + len(_BETWEEN) for width in widths.values()) - len(_BETWEEN)
    for columns, description, _ in hits:
        yield f"{_line(widths, columns)}{_BETWEEN}{described(job, description, room)}".rstrip() + "\n"


def list_matches(job: Comparison, label: str | None, pattern: Entry, parts: Parts) -> Iterator[str]:
    """`label` heads the column of the references' names, if there is one."""
    yield heading(job, "pattern: ", pattern) + "\n"
    widths: dict[str, int] = {}
    for rows, cells in parts:
        names, _, _, starts, ends, _ = zip(*rows, strict=True)
        if label:
            widest = max(names, key=len) if _are_plain(names) else max(map(visible, names), key=display_width)
            _widen(widths, [(label, widest)])
        _widen(widths, [("start", str(max(starts))), ("end", str(max(ends)))])
        _widen(widths, dict.fromkeys(chain.from_iterable(columns for columns, _ in cells)))
    yield _header(job, widths, "matches")
    all_widths = tuple(widths.items())
    for rows, cells in parts:
        line = f"%s{_BETWEEN}%{widths['start']}d{_BETWEEN}%{widths['end']}d%s"
        rests = [_line_end(all_widths, columns) for columns, _ in cells]
        named = zip(_name_column(widths, label, [row[0] for row in rows]), rows, strict=True)
        yield "".join(
            [line % (name, start, end, rests[index]) for name, (_, _, _, start, end, index) in named]
        )


@functools.lru_cache(4096)
def _line_end(widths: tuple[tuple[str, int], ...], columns: Columns) -> str:
    return _line(dict(widths), columns).rstrip() + "\n"


def _are_plain(names: Sequence[str]) -> bool:
    """Whether each is shown as it is, and is as wide as it is long."""
    joined = "".join(names)
    return joined.isascii() and joined.isprintable()


def _name_column(widths: dict[str, int], label: str | None, names: Sequence[str]) -> list[str]:
    if label is None:
        return [""] * len(names)
    if not _are_plain(names):
        return [_padded(widths, label, visible(name)) for name in names]
    pad, width = str.ljust if label in _LEFT_ALIGNED else str.rjust, widths[label]
    return [_BETWEEN + pad(name, width) for name in names]


def _widen(widths: dict[str, int], columns: Iterable[tuple[str, str]]) -> None:
    for name, cell in columns:
        widths[name] = max(widths.get(name, len(name)), display_width(cell))


def _header(job: Comparison, widths: dict[str, int], kind: str) -> str:
    names = _line(widths, zip(widths, widths, strict=True)).rstrip()
    return (job.console.paint(names, FAINT) if names else f"{_BETWEEN}no {kind}") + "\n"


def _line(widths: dict[str, int], columns: Iterable[tuple[str, str]]) -> str:
    return "".join([_padded(widths, name, cell) for name, cell in columns])


def _padded(widths: dict[str, int], name: str, cell: str) -> str:
    padding = " " * (widths[name] - display_width(cell))
    return f"{_BETWEEN}{cell}{padding}" if name in _LEFT_ALIGNED else f"{_BETWEEN}{padding}{cell}"
