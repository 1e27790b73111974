"""TSV and JSON Lines. Programs depend on these fields: add new ones only at the end."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Sequence
from typing import Any

from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import field, safe_json
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result

DISTANCE_FIELDS = ("reference", "query", "score", "distance", "reference_text", "query_text")

Format = tuple[str, Callable[[Entry, list[Result]], str]]
"""A header, and the function that writes one query's results."""
_Fields = dict[str, Callable[[Result], Any]]

_ALIGNMENT_FIELDS: _Fields = {
    "reference": lambda result: result.reference.name,
    "query": lambda result: result.query.name,
    "score": lambda result: result.alignment.score,
    "distance": lambda result: 0 - result.alignment.score if result.alignment._minimise else None,
    "reference_start": lambda result: result.alignment.a_start,
    "reference_end": lambda result: result.alignment.a_end,
    "reference_length": lambda result: len(result.reference.sequence),
    "query_start": lambda result: result.query_span[0],
    "query_end": lambda result: result.query_span[1],
    "query_length": lambda result: len(result.query.sequence),
    "strand": lambda result: result.strand,
    "matches": lambda result: result.alignment.matches,
    "mismatches": lambda result: result.alignment.mismatches,
    "insertions": lambda result: result.alignment.insertions,
    "deletions": lambda result: result.alignment.deletions,
    "gaps": lambda result: result.alignment.gaps,
    "identity": lambda result: result.alignment.identity,
    "cigar": lambda result: result.alignment.cigar,
    "reference_text": lambda result: result.reference.text,
    "query_text": lambda result: result.query.text,
}
_FURTHER_FIELDS: dict[str, _Fields] = {
    "align": {},
    "search": {
        "frame": lambda result: result.frame,
        "evalue": lambda result: result.hit and result.hit.evalue,
        "bit_score": lambda result: result.hit and result.hit.bit_score,
    },
    "find": {"matched": lambda result: result.matched},
}


class Table:
    """Rows of named fields, as "tsv" or "jsonl". None is a field that does not apply."""

    def __init__(self, format: str, names: Sequence[str]) -> None:
        self._names, self._is_tsv = names, format == "tsv"
        self._encode = json.JSONEncoder(ensure_ascii=False).encode
        self.header = "\t".join(names) + "\n" if self._is_tsv else ""

    def row(self, values: Sequence[Any]) -> str:
        if self._is_tsv:
            cells = [
                field(value) if type(value) is str else "" if value is None else str(value)
                for value in values
            ]
            return "\t".join(cells) + "\n"
        # JSON has no infinity.
        finite = [None if type(value) is float and math.isinf(value) else value for value in values]
        return safe_json(self._encode(dict(zip(self._names, finite, strict=True)))) + "\n"


def tab_row(*values: object) -> str:
    return "\t".join(map(str, values)) + "\n"


def alignment_table(job: Comparison) -> Format:
    fields = _ALIGNMENT_FIELDS | _FURTHER_FIELDS[job.options.command]
    with_rows = job.options.format == "jsonl"
    names = [*fields, *(("reference_row", "query_row") if with_rows else ())]
    with_similarity = job.options.min_similarity is not None
    table = Table(
        job.options.format, names + ["positives"] * job.is_scored + ["similarity"] * with_similarity
    )

    def row(result: Result) -> str:
        values = [value_of(result) for value_of in fields.values()]
        if with_rows:
            values += result.alignment.rows
        if job.is_scored:
            values.append(result.alignment.positives)
        if with_similarity:
            values.append(result.similarity)
        return table.row(values)

    return table.header, lambda _, results: "".join(map(row, results))
