"""Aligned FASTA and BLAST's table."""

from __future__ import annotations

import re
from collections.abc import Iterator

from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import field
from editgraph._cli.formats.rows import Cells, Format, Parts, cells_in_order, tab_row
from editgraph._cli.inputs import Entry, Input
from editgraph._cli.results import Result

_FASTA_WIDTH = 60
# Parsers would drop these, or take them for a gap, a header or a comment.
_NOT_FOR_FASTA = re.compile(r"[^!-~]|[->;]")


def fasta(job: Comparison) -> Format:
    def cells(result: Result) -> Cells:
        alignment, (start, end) = result.alignment, result.query_span
        if not len(alignment):
            return ()
        top, bottom = (_wrapped(str(row)) for row in alignment.rows)
        notes = f"start={start} end={end} strand={result.strand} score={alignment.score}"
        notes += f" frame={result.frame}" if result.frame else ""
        # A better match may yet take this one's place, so it is refused only when it is written.
        parts = result.matched, alignment.b[alignment.b_start : alignment.b_end]
        refused = (part if _NOT_FOR_FASTA.search(part) else "" for part in parts)
        return f"{top}>{field(result.query.name)} {notes}\n{bottom}", *refused

    def check(query: Entry, parts: Parts) -> None:
        for rows, cells in parts:
            for name, _, _, start, end, index in rows:
                _, refused_above, refused_below = cells[index] or ("", "", "")
                if refused_above:
                    named = (each for each in job.references if each.name == name)
                    reference = next(each for each in named if each.sequence[start:end] == refused_above)
                    raise _refusal(job.reference_input, reference, refused_above)
                if refused_below:
                    raise _refusal(job.query_input, query, refused_below)

    def render(query: Entry, parts: Parts) -> Iterator[str]:
        check(query, parts)  # first, so that no answer is written in part
        for rows, cells in parts:
            for name, _, _, start, end, index in rows:
                if cells[index]:
                    yield f">{field(name)} start={start} end={end}\n{cells[index][0]}"

    return Format([], cells, render)


def _wrapped(row: str) -> str:
    return "".join(row[start : start + _FASTA_WIDTH] + "\n" for start in range(0, len(row), _FASTA_WIDTH))


def _refusal(side: Input, entry: Entry, part: str) -> ValueError:
    stray = _NOT_FOR_FASTA.findall(part)[0]
    return side.error(entry, f"aligned FASTA cannot hold {stray!r}; use --format jsonl", stray)


def blast(job: Comparison) -> Format:
    def cells(result: Result) -> Cells:
        reference, query, alignment, strand, hit = result[:5]
        assert hit is not None
        query_span = [result.query_span[0] + 1, result.query_span[1]]
        subject_span = [alignment.a_start + 1, alignment.a_end]
        if strand == "-":
            # blastx turns the query's positions round, and blastn the subject's.
            (query_span if hit.frame else subject_span).reverse()
        counts = (f"{100 * alignment.identity:.3f}", len(alignment), alignment.mismatches, alignment.gaps)
        significance = (f"{hit.evalue:.3g}", f"{hit.bit_score:.1f}")
        names = field(query.name), field(reference.name)
        return (tab_row(*names, *counts, *query_span, *subject_span, *significance),)

    def render(_: Entry, parts: Parts) -> Iterator[str]:
        return (line for (line,) in cells_in_order(parts))

    return Format([], cells, render, shares_cells=False)
