"""TSV and JSON Lines. Programs depend on these fields: add new ones only at the end."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from json.encoder import encode_basestring
from typing import Any

from editgraph import Alignment
from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import field, safe_json
from editgraph._cli.formats.rows import LONGEST_REMEMBERED, Format, Parts, remember
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result

DISTANCE_FIELDS = ("reference", "query", "score", "distance", "reference_text", "query_text")

_PLACES = (
    *("reference", "query", "score", "distance"),
    *("reference_start", "reference_end", "reference_length"),
    *("query_start", "query_end", "query_length", "strand"),
)
_COUNTS = ("matches", "mismatches", "insertions", "deletions", "gaps", "identity", "cigar")
_OF_A_COMMAND = {"align": (), "search": ("frame", "evalue", "bit_score"), "find": ("matched",)}


class Table:
    """Rows of named fields, as "tsv" or "jsonl". None is a field that does not apply."""

    def __init__(self, format: str, names: Sequence[str]) -> None:
        is_tsv = format == "tsv"
        self.header = "\t".join(names) + "\n" if is_tsv else ""
        self.absent = "" if is_tsv else "null"
        self.text: Callable[[str], str] = field if is_tsv else _json_text
        self._is_tsv = is_tsv
        self.labels = {name: "\t" if is_tsv else f', "{name}": ' for name in names}
        """What stands before each cell."""
        self.labels[names[0]] = "" if is_tsv else f'{{"{names[0]}": '
        self.end = "\n" if is_tsv else "}\n"

    def cell(self, value: Any) -> str:
        if type(value) is str:
            return self.text(value)
        # JSON has no infinity.
        if value is None or (not self._is_tsv and type(value) is float and math.isinf(value)):
            return self.absent
        return str(value)

    def cells(self, names: Iterable[str], values: Iterable[Any]) -> str:
        return "".join(
            [self.labels[name] + self.cell(value) for name, value in zip(names, values, strict=True)]
        )

    def row(self, values: Sequence[Any]) -> str:
        return self.cells(self.labels, values) + self.end


def _json_text(text: str) -> str:
    return encode_basestring(text) if text.isprintable() else safe_json(encode_basestring(text))


def alignment_table(job: Comparison) -> Format:
    command, with_rows = job.options.command, job.options.format == "jsonl"
    last = [*_OF_A_COMMAND[command], *("reference_row", "query_row") * with_rows]
    last += ["positives"] * job.is_scored + ["similarity"] * (job.options.min_similarity is not None)
    table = Table(job.options.format, [*_PLACES, *_COUNTS, "reference_text", "query_text", *last])
    text, no_text, labels = table.text, table.absent, table.labels
    name_label, start_label, end_label, length_label, text_label = (
        labels["reference" + part] for part in ("", "_start", "_end", "_length", "_text")
    )

    counts_by_path: dict[str, str] = {}

    def counts(alignment: Alignment) -> str:
        path = alignment._runs
        if (cells := counts_by_path.get(path)) is None:
            cells = table.cells(_COUNTS, [getattr(alignment, name) for name in _COUNTS])
            if len(path) <= LONGEST_REMEMBERED:
                remember(counts_by_path, path, cells)
        return cells

    def shared_cells(result: Result) -> tuple[str, str, str]:
        """Return the three stretches of a row that do not depend on which reference it is, or where in it."""
        _, query, alignment, strand, hit, similarity = result
        distance = None if job.is_scored else alignment.distance
        values: list[Any] = [result.matched] if command == "find" else []
        values += [hit.frame, hit.evalue, hit.bit_score] if hit is not None else []
        values += alignment.rows if with_rows else []
        values += [alignment.positives] if job.is_scored else []
        values += [] if similarity is None else [similarity]
        return (
            table.cells(_PLACES[1:4], (query.name, alignment.score, distance)),
            table.cells(_PLACES[7:], (*result.query_span, len(query.sequence), strand)) + counts(alignment),
            table.cells(["query_text", *last], [query.text, *values]) + table.end,
        )

    def render(_: Entry, parts: Parts) -> Iterator[str]:
        for rows, cells in parts:
            for name, given, length, start, end, index in rows:
                first, second, third = cells[index]
                yield (
                    f"{name_label}{text(name)}{first}{start_label}{start}{end_label}{end}{length_label}"
                    f"{length}{second}{text_label}{no_text if given is None else text(given)}{third}"
                )

    return Format([table.header], shared_cells, render)
