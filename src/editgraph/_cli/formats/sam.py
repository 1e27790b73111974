"""SAM and PAF, which share their tags."""

from __future__ import annotations

import re

import numpy as np

from editgraph import Alignment
from editgraph._alignment import runs
from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import field
from editgraph._cli.formats.tables import Format, tab_row
from editgraph._cli.inputs import Entry, Input
from editgraph._cli.results import Result, best_index
from editgraph._files.sequences.fastq import NO_QUALITY
from editgraph._files.sequences.residues import GAP_MARKS

_NOT_FOR_SAM = re.compile(r"[^ACGTURYSWKMBDHVNacgturyswkmbdhvn]")
# For each kind of name, those that can be read back at all, and what SAMv1 forbids within them.
_QUERY_NAME = re.compile(r"[!-?A-~][!-~]{0,253}"), re.compile(r"@|^\*$")
_REFERENCE_NAME = re.compile(r"(?![*=])[!-~]+"), re.compile(r"""[\\,"`'()\[\]{}<>]""")
_UNMAPPED, _REVERSE, _SECONDARY = 4, 16, 256
_NO_MAPPING_QUALITY = 255
_SAM_INTEGERS = range(-(2**31), 2**32)


def sam(job: Comparison) -> Format:
    warned_of: set[Input] = set()

    def check(side: Input, entry: Entry, readable: re.Pattern[str], forbidden: re.Pattern[str]) -> None:
        _check_for_sam(side, entry, readable)
        if (stray := forbidden.search(entry.name)) and side not in warned_of:
            warned_of.add(side)
            job.console.warn(
                f"{side.place(entry)}: SAM forbids {stray[0]!r} in this name, and programs may refuse or "
                "misread it; rename it, or use --format paf"
            )

    header, seen = ["@HD\tVN:1.6\tGO:query\n"], set()
    for reference in job.references:
        check(job.reference_input, reference, *_REFERENCE_NAME)
        if reference.name in seen:
            raise job.reference_input.error(
                reference,
                "this name is repeated, and SAM needs each to differ; rename it, or use --format paf",
            )
        seen.add(reference.name)
        if reference.sequence:
            header.append(f"@SQ\tSN:{reference.name}\tLN:{len(reference.sequence)}\n")

    def records(query: Entry, results: list[Result]) -> str:
        check(job.query_input, query, *_QUERY_NAME)
        placed = [result for result in results if result.pairs_symbols]
        if not placed:
            read = _as_dna(query.sequence) or "*", query.qualities or "*"
            return tab_row(query.name, _UNMAPPED, "*", 0, 0, "*", "*", 0, 0, *read)
        primary = best_index(placed)
        return "".join(_sam_record(result, index == primary) for index, result in enumerate(placed))

    return "".join(header) + "@PG\tID:editgraph\tPN:editgraph\n", records


def _check_for_sam(side: Input, entry: Entry, name: re.Pattern[str]) -> None:
    if not name.fullmatch(entry.name):
        raise side.error(entry, "SAM does not allow this name; rename it, or use --format paf")
    if stray := _NOT_FOR_SAM.search(entry.sequence):
        advice = "--degap" if stray[0] in GAP_MARKS else "--format paf"
        cause = f"{stray[0]!r} at position {stray.start()} is no base, and SAM holds only those; use {advice}"
        raise side.error(entry, cause, stray[0])
    if stray := NO_QUALITY.search(entry.qualities):
        raise side.error(
            entry, f"{stray[0]!r} is no quality, which SAM needs from '!' to '~'; use --format paf"
        )


def _sam_record(result: Result, is_primary: bool) -> str:
    alignment = result.alignment
    sequence = _as_dna(alignment.b)
    cigar = _cigar_by_letters(alignment.cigar, *_aligned_bases(result))
    before, after = (
        f"{count}S" if count else "" for count in (alignment.b_start, len(sequence) - alignment.b_end)
    )
    flag = (_REVERSE if result.strand == "-" else 0) | (0 if is_primary else _SECONDARY)
    place = (result.reference.name, alignment.a_start + 1, _NO_MAPPING_QUALITY, before + cigar + after)
    fits = isinstance(alignment.score, int) and alignment.score in _SAM_INTEGERS
    tags = (f"NM:i:{runs.count(cigar, 'XID')}", _score_tag(alignment, fits))
    qualities = result.query.qualities[:: -1 if result.strand == "-" else 1] or "*"
    return tab_row(result.query.name, flag, *place, "*", 0, 0, sequence, qualities, *tags)


def _as_dna(sequence: str) -> str:
    return sequence.upper().replace("U", "T")


def _aligned_bases(result: Result) -> tuple[str, str]:
    alignment = result.alignment
    return _as_dna(result.matched), _as_dna(alignment.b[alignment.b_start : alignment.b_end])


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


def paf(job: Comparison) -> Format:
    def row(result: Result, is_primary: bool) -> str:
        reference, query, alignment, strand, _ = result[:5]
        edits = _edits_of_bases(result) if job.is_dna else alignment.edits
        score = _score_tag(alignment, isinstance(alignment.score, int))
        return tab_row(
            *(field(query.name), len(query.sequence), *result.query_span, strand),
            *(field(reference.name), len(reference.sequence), alignment.a_start, alignment.a_end),
            *(alignment.matches, len(alignment), _NO_MAPPING_QUALITY),
            *(f"NM:i:{edits}", score, f"tp:A:{'P' if is_primary else 'S'}"),
            f"cg:Z:{alignment.cigar}",
        )

    def rows(_: Entry, results: list[Result]) -> str:
        placed = [result for result in results if result.pairs_symbols]
        primary = best_index(placed)
        return "".join(row(result, index == primary) for index, result in enumerate(placed))

    return "", rows


def _edits_of_bases(result: Result) -> int:
    """Return `NM` as SAM has it, if the aligned parts are such as SAM can hold."""
    alignment, parts = result.alignment, _aligned_bases(result)
    if any(map(_NOT_FOR_SAM.search, parts)):
        return alignment.edits
    return runs.count(_cigar_by_letters(alignment.cigar, *parts), "XID")


def _score_tag(alignment: Alignment, is_integer: bool) -> str:
    # SAM reserves AS for integers.
    return f"AS:i:{alignment.score}" if is_integer else f"as:f:{alignment.score}"
