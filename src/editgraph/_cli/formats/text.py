"""Output for people."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from editgraph._alignment.views.display import lay_out
from editgraph._cli.comparison import Comparison
from editgraph._cli.formats import listings
from editgraph._cli.formats.rows import Cells, Format, Parts, cells_in_order
from editgraph._cli.formats.titles import BOLD, heading
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result
from editgraph._inputs.residues import residues_of

COLOURS = {"S": "32", "R": "33", "T": "35", "I": "36", "D": "31"}


def text(job: Comparison) -> Format:
    command, gap = job.options.command, ""
    shows_alignments = command == "align" or job.options.alignments
    matches = listings.MatchList(job, _label_of_references(job) if command == "find" else None)

    def cells(result: Result) -> Cells:
        shown = _alignment(job, result) if shows_alignments else ""
        if command == "search":
            return listings.hit_columns(job, result), result.reference.description, shown
        return (matches.columns(result), shown) if command == "find" else (shown,)

    def render(query: Entry, parts: Parts) -> Iterator[str]:
        nonlocal gap
        if command != "align":
            yield gap
            if command == "search":
                yield from listings.list_hits(job, query, parts)
            else:
                yield from matches.lines(query, parts)
            gap = "\n"
        for own in cells_in_order(parts) if shows_alignments else ():
            yield f"{gap}{own[-1]}\n"
            gap = "\n"

    return Format([], cells, render, shares_cells=not shows_alignments)


def _label_of_references(job: Comparison) -> str | None:
    source = job.reference_input
    if not source.stream:
        return None
    return "reference" if source.biological or next(iter(job.references)).line else "line"


def _alignment(job: Comparison, result: Result) -> str:
    alignment, console = result.alignment, job.console

    def painted(cells: Sequence[str], letters: str, separator: str) -> str:
        if not console.is_coloured:
            return cells if isinstance(cells, str) else separator.join(cells)
        pieces = []
        for run in re.finditer(r"(.)\1*", letters):
            piece = separator.join(cells[run.start() : run.end()])
            pieces.append(console.paint(piece, COLOURS[run[1]]) if run[1] in COLOURS else piece)
        return separator.join(pieces)

    lines = []
    if not job.options.strings or job.options.query:
        lines += [heading(job, "a: ", result.reference), heading(job, "b: ", result.query)]
    facts = [
        console.paint(
            f"score {alignment.score}" if job.is_scored else f"distance {alignment.distance}", BOLD
        ),
        f"identity {alignment.matches}/{len(alignment)} ({alignment.identity:.1%})",
        f"mismatches {alignment.mismatches}",
        f"gaps {alignment.gaps}"
        + (f" (length {alignment.insertions + alignment.deletions})" * bool(alignment.gaps)),
    ]
    lines.append(", ".join(facts))
    if result.similarity is not None:
        lines.append(f"similarity {result.similarity:.3f}")
    if job.is_scored and residues_of(job.model) != "dna":
        positives, columns = alignment.positives, len(alignment)
        if positives != alignment.matches or residues_of(job.model):
            lines.append(f"positives {positives}/{columns} ({positives / (columns or 1):.1%})")
    if result.frame:
        lines.append(
            "b is frame {:+} of the query, aligned from base {} to {}".format(
                result.frame, *result.query_span
            )
        )
    elif result.strand == "-":
        lines.append("b is the query's reverse complement")
    return "\n".join([*lines, "", lay_out(alignment, console.width, painted)])
