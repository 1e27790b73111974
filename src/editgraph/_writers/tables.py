"""TSV and JSON Lines. Programs depend on these fields: add new ones only at the end."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from json.encoder import encode_basestring
from typing import Any

from editgraph._alignment.runs import tally
from editgraph._writers.escaping import checked_field, safe_json
from editgraph._writers.results import Entry, Result, Setting
from editgraph._writers.rows import Layout, Parts

_PLACES = (
    *("reference", "query", "score", "distance"),
    *("reference_start", "reference_end", "reference_length"),
    *("query_start", "query_end", "query_length", "strand"),
)
_COUNTS = ("matches", "mismatches", "insertions", "deletions", "gaps", "identity", "cigar")
_OF_A_COMMAND = {"align": (), "search": ("frame", "evalue", "bit_score"), "find": ("matched",)}


class Table:
    """Rows of named fields, as "tsv" or "jsonl". None is a field that does not apply."""

    def __init__(self, format: str, names: Sequence[str], is_for_file: bool = False) -> None:
        is_tsv = format == "tsv"
        self.header = "\t".join(names) + "\n" if is_tsv else ""
        self.absent = "" if is_tsv else "null"
        self.text: Callable[[str], str] = checked_field(is_for_file) if is_tsv else _json_text
        self.safe_text: Callable[[str], str] = str if is_tsv else '"%s"'.__mod__
        """For text that is known to need no escape."""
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

    def template(self, names: Iterable[str]) -> str:
        """Return a stretch of a row, with `%s` for each cell."""
        return "".join(self.labels[name] + "%s" for name in names)

    def row(self, values: Sequence[Any]) -> str:
        cells = zip(self.labels.values(), map(self.cell, values), strict=True)
        return "".join([label + cell for label, cell in cells]) + self.end


def _json_text(text: str) -> str:
    quoted = encode_basestring(text)
    return quoted if text.isascii() and "\x7f" not in text else safe_json(quoted)


def alignment_table(format: str, setting: Setting) -> Layout:
    command, with_rows = setting.command, format == "jsonl"
    last = [*_OF_A_COMMAND[command], *("reference_row", "query_row") * with_rows]
    last += ["positives"] * setting.is_scored + ["similarity"] * setting.has_similarity
    table = Table(format, [*_PLACES, *_COUNTS, "reference_text", "query_text", *last], setting.is_for_file)
    text, safe_text, no_text, labels = table.text, table.safe_text, table.absent, table.labels
    name_label, start_label, end_label, length_label, text_label = (
        labels["reference" + part] for part in ("", "_start", "_end", "_length", "_text")
    )

    before_span = table.template(_PLACES[1:4])
    after_span = table.template([*_PLACES[7:], *_COUNTS])
    ending = table.template(["query_text", *last]) + table.end
    cell, strands = table.cell, {strand: text(strand) for strand in "+-"}

    def shared_cells(result: Result) -> tuple[str, str, str]:
        """Return the three stretches of a row that do not depend on which reference it is, or where in it."""
        _, query, alignment, strand, hit, similarity = result
        score = alignment.score
        scores = cell(score), no_text if setting.is_scored else cell(0 - score)
        cells = [no_text if query.text is None else text(query.text)]
        if command == "find":
            cells.append(text(result.matched))
        if hit is not None:
            cells += map(cell, (hit.frame, hit.evalue, hit.bit_score))
        if with_rows:
            cells += map(text, alignment.rows)
        if setting.is_scored:
            cells.append(str(alignment.positives))
        if similarity is not None:
            cells.append(cell(similarity))
        counts = *tally(alignment._counted), safe_text(alignment.cigar)
        return (
            before_span % (text(query.name), *scores),
            after_span % (*result.query_span, len(query.sequence), strands[strand], *counts),
            ending % tuple(cells),
        )

    def render(_: Entry, parts: Parts) -> Iterator[str]:
        for rows in parts:
            for name, given, length, start, end, (first, second, third) in rows:
                yield (
                    f"{name_label}{text(name)}{first}{start_label}{start}{end_label}{end}{length_label}"
                    f"{length}{second}{text_label}{no_text if given is None else text(given)}{third}"
                )

    return Layout(shared_cells, render, lambda _: [table.header], shows_text=True)
