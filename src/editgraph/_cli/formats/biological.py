"""Aligned FASTA and BLAST's table."""

from __future__ import annotations

import re

from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import field
from editgraph._cli.formats.tables import Format, tab_row
from editgraph._cli.inputs import Entry, Input
from editgraph._cli.results import Result

_FASTA_WIDTH = 60
# Parsers would drop these, or take them for a gap, a header or a comment.
_NOT_FOR_FASTA = re.compile(r"[^!-~]|[->;]")


def fasta(job: Comparison) -> Format:
    def record(side: Input, entry: Entry, row: str, part: str, span: tuple[int, int], notes: str = "") -> str:
        if stray := _NOT_FOR_FASTA.search(part):
            raise side.error(entry, f"aligned FASTA cannot hold {stray[0]!r}; use --format jsonl", stray[0])
        lines = (row[start : start + _FASTA_WIDTH] + "\n" for start in range(0, len(row), _FASTA_WIDTH))
        return f">{field(entry.name)} start={span[0]} end={span[1]}{notes}\n{''.join(lines)}"

    def pair(result: Result) -> str:
        alignment = result.alignment
        top, bottom = map(str, alignment.rows)
        reference_span = alignment.a_start, alignment.a_end
        query_part = alignment.b[alignment.b_start : alignment.b_end]
        notes = f" strand={result.strand} score={alignment.score}" + (
            f" frame={result.frame}" if result.frame else ""
        )
        above = record(job.reference_input, result.reference, top, result.matched, reference_span)
        return above + record(job.query_input, result.query, bottom, query_part, result.query_span, notes)

    return [], lambda _, results: (pair(result) for result in results if len(result.alignment))


def blast(job: Comparison) -> Format:
    def row(result: Result) -> str:
        reference, query, alignment, strand, hit = result[:5]
        assert hit is not None
        query_span = [result.query_span[0] + 1, result.query_span[1]]
        subject_span = [alignment.a_start + 1, alignment.a_end]
        if strand == "-":
            # blastx turns the query's positions round, and blastn the subject's.
            (query_span if hit.frame else subject_span).reverse()
        counts = (f"{100 * alignment.identity:.3f}", len(alignment), alignment.mismatches, alignment.gaps)
        significance = (f"{hit.evalue:.3g}", f"{hit.bit_score:.1f}")
        return tab_row(
            field(query.name), field(reference.name), *counts, *query_span, *subject_span, *significance
        )

    return [], lambda _, results: map(row, results)
