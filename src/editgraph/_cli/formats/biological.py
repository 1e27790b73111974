"""Aligned FASTA, SAM, PAF and BLAST's table."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from editgraph import Alignment
from editgraph._alignment import runs
from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import field
from editgraph._cli.inputs import Entry, Input
from editgraph._cli.results import Result, best_index

_Format = tuple[str, Callable[[Entry, list[Result]], str]]

_FASTA_WIDTH = 60
# Parsers would drop these, or take them for a gap, a header or a comment.
_NOT_FOR_FASTA = re.compile(r"[^!-~]|[->;]")
_NOT_FOR_SAM = re.compile(r"[^ACGTURYSWKMBDHVNacgturyswkmbdhvn]")
_NO_QUALITY = re.compile(r"[^!-~]")
_SAM_QUERY_NAME = re.compile(r"[!-?A-~][!-~]{0,253}")
_SAM_REFERENCE_NAME = re.compile(r"(?![*=])[!-~]+")
_UNMAPPED, _REVERSE, _SECONDARY = 4, 16, 256
_NO_MAPPING_QUALITY = 255


def fasta(job: Comparison) -> _Format:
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

    return "", lambda _, results: "".join(pair(result) for result in results if len(result.alignment))


def sam(job: Comparison) -> _Format:
    header, seen = ["@HD\tVN:1.6\tSO:unsorted\tGO:query\n"], set()
    for reference in job.references:
        _check_for_sam(job.reference_input, reference, _SAM_REFERENCE_NAME)
        if reference.name in seen:
            raise job.reference_input.error(
                reference, "this name is repeated, and SAM needs each reference's to differ"
            )
        seen.add(reference.name)
        if reference.sequence:
            header.append(f"@SQ\tSN:{reference.name}\tLN:{len(reference.sequence)}\n")

    def records(query: Entry, results: list[Result]) -> str:
        _check_for_sam(job.query_input, query, _SAM_QUERY_NAME)
        placed = [result for result in results if result.pairs_symbols]
        if not placed:
            read = _as_dna(query.sequence) or "*", query.qualities or "*"
            return _row(query.name, _UNMAPPED, "*", 0, 0, "*", "*", 0, 0, *read)
        primary = best_index(placed)
        return "".join(_sam_record(result, index == primary) for index, result in enumerate(placed))

    return "".join(header) + "@PG\tID:editgraph\tPN:editgraph\n", records


def _check_for_sam(side: Input, entry: Entry, name: re.Pattern[str]) -> None:
    if not name.fullmatch(entry.name):
        raise side.error(entry, "SAM does not allow this name; rename it, or use --format paf")
    if stray := _NOT_FOR_SAM.search(entry.sequence):
        cause = (
            f"{stray[0]!r} at position {stray.start()} is no base, and SAM holds only those; use --format paf"
        )
        raise side.error(entry, cause, stray[0])
    if stray := _NO_QUALITY.search(entry.qualities):
        raise side.error(
            entry, f"{stray[0]!r} is no quality, which SAM needs from '!' to '~'; use --format paf"
        )


def _sam_record(result: Result, is_primary: bool) -> str:
    alignment = result.alignment
    sequence = _as_dna(alignment.b)
    cigar = _cigar_by_letters(
        alignment.cigar, _as_dna(result.matched), sequence[alignment.b_start : alignment.b_end]
    )
    before, after = (
        f"{count}S" if count else "" for count in (alignment.b_start, len(sequence) - alignment.b_end)
    )
    flag = (_REVERSE if result.strand == "-" else 0) | (0 if is_primary else _SECONDARY)
    place = (result.reference.name, alignment.a_start + 1, _NO_MAPPING_QUALITY, before + cigar + after)
    tags = (f"NM:i:{runs.count(cigar, 'XID')}", _score_tag(alignment))
    qualities = result.query.qualities[:: -1 if result.strand == "-" else 1] or "*"
    return _row(result.query.name, flag, *place, "*", 0, 0, sequence, qualities, *tags)


def _as_dna(sequence: str) -> str:
    return sequence.upper().replace("U", "T")


def _cigar_by_letters(cigar: str, a: str, b: str) -> str:
    """Redo `=` and `X` as samtools sees them, whatever the model: equal letters match, except N."""
    pieces = []
    for operation, i1, i2, j1, j2 in runs.walk(cigar, 0, 0):
        above, below = a[i1:i2], b[j1:j2]
        if operation in "ID":
            pieces.append(f"{len(above or below)}{operation}")
        elif above == below and "N" not in above:
            pieces.append(f"{len(above)}=")
        else:
            x, y = (np.frombuffer(part.encode(), np.uint8) for part in (above, below))
            pieces.append(runs.compress(np.where((x == y) & (x != ord("N")), "=", "X").tolist()))
    return runs.merge(runs.merge("".join(pieces), "=", "="), "X", "X")


def paf(job: Comparison) -> _Format:
    def row(result: Result, is_primary: bool) -> str:
        reference, query, alignment, strand, _ = result
        return _row(
            *(field(query.name), len(query.sequence), *result.query_span, strand),
            *(field(reference.name), len(reference.sequence), alignment.a_start, alignment.a_end),
            *(alignment.matches, len(alignment), _NO_MAPPING_QUALITY),
            *(f"NM:i:{alignment.edits}", _score_tag(alignment), f"tp:A:{'P' if is_primary else 'S'}"),
            f"cg:Z:{alignment.cigar}",
        )

    def rows(_: Entry, results: list[Result]) -> str:
        placed = [result for result in results if result.pairs_symbols]
        primary = best_index(placed)
        return "".join(row(result, index == primary) for index, result in enumerate(placed))

    return "", rows


def blast(job: Comparison) -> _Format:
    def row(result: Result) -> str:
        reference, query, alignment, strand, hit = result
        assert hit is not None
        query_span = [result.query_span[0] + 1, result.query_span[1]]
        subject_span = [alignment.a_start + 1, alignment.a_end]
        if strand == "-":
            # blastx turns the query's positions round, and blastn the subject's.
            (query_span if hit.frame else subject_span).reverse()
        counts = (f"{100 * alignment.identity:.3f}", len(alignment), alignment.mismatches, alignment.gaps)
        significance = (f"{hit.evalue:.3g}", f"{hit.bit_score:.1f}")
        return _row(
            field(query.name), field(reference.name), *counts, *query_span, *subject_span, *significance
        )

    return "", lambda _, results: "".join(map(row, results))


def _score_tag(alignment: Alignment) -> str:
    # SAM reserves AS for integers.
    return f"AS:i:{alignment.score}" if isinstance(alignment.score, int) else f"as:f:{alignment.score}"


def _row(*values: object) -> str:
    return "\t".join(map(str, values)) + "\n"
