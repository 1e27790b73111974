"""SAM and PAF, which share their tags."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from editgraph import Alignment
from editgraph._alignment import runs
from editgraph._cli.comparison import Comparison
from editgraph._cli.escaping import field
from editgraph._cli.formats.rows import Cells, Format, Parts, Row, tab_row
from editgraph._cli.inputs import Entry, Input
from editgraph._cli.inputs.references import References
from editgraph._cli.results import Result
from editgraph._files.sequences.fastq import NO_QUALITY
from editgraph._files.sequences.residues import GAP_MARKS

_BASES = "ACGTURYSWKMBDHVNacgturyswkmbdhvn"
_NOT_FOR_SAM = re.compile(f"[^{_BASES}]")
_PLAIN_BASES = b"ACGT"
_QUALITIES = bytes(range(ord("!"), ord("~") + 1))
# For each kind of name, those that can be read back at all, and what SAMv1 forbids within them.
_QUERY_NAME = re.compile(r"[!-?A-~][!-~]{0,253}"), re.compile(r"@|^\*$")
_REFERENCE_NAME = re.compile(r"(?![*=])[!-~]+"), re.compile(r"""[\\,"`'()\[\]{}<>]""")
_PLAIN_NAMES = re.compile(r"[\w.:/#|+-]*", re.ASCII)
_MOST_JOINED = 1 << 23  # symbols, so that no chromosome is copied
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

    def check_references(suspects: set[int]) -> None:
        seen: set[str] = set()
        for reference in job.references:
            check(job.reference_input, reference, *_REFERENCE_NAME)
            if reference.name in seen:
                cause = "this name is repeated, and SAM needs each to differ; rename it, or use --format paf"
                raise job.reference_input.error(reference, cause)
            if hash(reference.name) in suspects:
                seen.add(reference.name)

    are_plain, suspects = _survey(job.references)
    if suspects or not are_plain:
        check_references(suspects)

    def header() -> Iterator[str]:
        yield "@HD\tVN:1.6\tGO:query\n"
        for chunk in job.references.chunks():
            lengths = zip(chunk.names, map(len, chunk.sequences), strict=True)
            yield "".join([f"@SQ\tSN:{name}\tLN:{length}\n" for name, length in lengths if length])
        yield "@PG\tID:editgraph\tPN:editgraph\n"

    def records(query: Entry, parts: Parts) -> Iterator[str]:
        check(job.query_input, query, *_QUERY_NAME)
        query_name, is_mapped = query.name, False
        for (name, _, _, start, _, _), (_, flag, rest), is_primary in _placing(parts):
            is_mapped = True
            yield f"{query_name}\t{flag if is_primary else flag | _SECONDARY}\t{name}\t{start + 1}\t{rest}"
        if not is_mapped:
            read = _as_dna(query.sequence) or "*", query.qualities or "*"
            yield tab_row(query_name, _UNMAPPED, "*", 0, 0, "*", "*", 0, 0, *read)

    return Format(header(), _sam_cells, records)


def _survey(references: References) -> tuple[bool, set[int]]:
    """Return whether no reference needs a closer look, and the hashes that several names have."""
    are_plain, hashes, done = True, np.empty(len(references), np.int64), 0
    for chunk in references.chunks():
        names, sequences = chunk.names, chunk.sequences
        hashes[done : done + len(names)] = list(map(hash, names))
        done += len(names)
        are_plain = (
            are_plain
            and all(names)
            and _PLAIN_NAMES.fullmatch("".join(names)) is not None
            and sum(map(len, sequences)) <= _MOST_JOINED
            and _holds_only(_BASES.encode(), "".join(sequences))
        )
    hashes.sort()
    return are_plain, set(hashes[1:][hashes[1:] == hashes[:-1]].tolist())


def _placing(parts: Parts) -> Iterator[tuple[Row, Cells, bool]]:
    """Yield the rows that place the query, their cells, and whether each is the primary one: the first of the best.

    Their cells start with the score, and the other rows have none.
    """
    best = max((own[0] for _, cells in parts for own in cells if own), default=None)
    for rows, cells in parts:
        for row in rows:
            if own := cells[row[-1]]:
                is_primary = own[0] == best
                if is_primary:
                    best = None
                yield row, own, is_primary


def _check_for_sam(side: Input, entry: Entry, name: re.Pattern[str]) -> None:
    if not name.fullmatch(entry.name):
        raise side.error(entry, "SAM does not allow this name; rename it, or use --format paf")
    if not _holds_only(_PLAIN_BASES, entry.sequence) and (stray := _NOT_FOR_SAM.search(entry.sequence)):
        advice = "--degap" if stray[0] in GAP_MARKS else "--format paf"
        cause = f"{stray[0]!r} at position {stray.start()} is no base, and SAM holds only those; use {advice}"
        raise side.error(entry, cause, stray[0])
    if not _holds_only(_QUALITIES, entry.qualities) and (stray := NO_QUALITY.search(entry.qualities)):
        raise side.error(
            entry, f"{stray[0]!r} is no quality, which SAM needs from '!' to '~'; use --format paf"
        )


def _sam_cells(result: Result) -> Cells:
    """Return the score, the flag as if it were primary, and what follows the position."""
    if not result.pairs_symbols:
        return ()
    reference, query, alignment, strand, _, _ = result
    _, sequence, _, _, start, end, b_start, b_end, score, _, _ = alignment._record
    cigar = alignment.cigar
    # Every model tells these four letters apart as samtools does.
    if not _holds_only(_PLAIN_BASES, sequence + reference.sequence[start:end]):
        if _NOT_FOR_SAM.search(query.sequence):
            return ()  # The query is refused in its turn.
        sequence, cigar = _as_dna(sequence), _cigar_by_letters(cigar, *_aligned_bases(result))
    edits = _edits(cigar)
    if b_start:
        cigar = f"{b_start}S{cigar}"
    if b_end < len(sequence):
        cigar += f"{len(sequence) - b_end}S"
    flag, qualities = (_REVERSE, query.qualities[::-1]) if strand == "-" else (0, query.qualities)
    tag = _score_tag(alignment, isinstance(score, int) and score in _SAM_INTEGERS)
    read = f"{sequence}\t{qualities or '*'}"
    return score, flag, f"{_NO_MAPPING_QUALITY}\t{cigar}\t*\t0\t0\t{read}\tNM:i:{edits}\t{tag}\n"


def _edits(cigar: str) -> int:
    return runs.count(cigar, "XID")


def _holds_only(symbols: bytes, text: str) -> bool:
    return text.isascii() and not text.encode().translate(None, symbols)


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
    def cells(result: Result) -> Cells:
        if not result.pairs_symbols:
            return ()
        _, query, alignment, strand, _, _ = result
        edits = _edits_of_bases(result) if job.is_dna else alignment.edits
        start, end = result.query_span
        score = _score_tag(alignment, isinstance(alignment.score, int))
        return (
            alignment.score,
            f"{field(query.name)}\t{len(query.sequence)}\t{start}\t{end}\t{strand}",
            f"{alignment.matches}\t{len(alignment)}\t{_NO_MAPPING_QUALITY}\tNM:i:{edits}\t{score}",
            alignment.cigar,
        )

    def render(_query: Entry, parts: Parts) -> Iterator[str]:
        for (name, _, length, start, end, _), (_, query, counts, cigar), is_primary in _placing(parts):
            kind = "P" if is_primary else "S"
            yield f"{query}\t{field(name)}\t{length}\t{start}\t{end}\t{counts}\ttp:A:{kind}\tcg:Z:{cigar}\n"

    return Format([], cells, render)


def _edits_of_bases(result: Result) -> int:
    """Return `NM` as SAM has it, if the aligned parts are such as SAM can hold."""
    alignment = result.alignment
    if _holds_only(_PLAIN_BASES, result.matched + alignment.b):
        return alignment.edits
    parts = _aligned_bases(result)
    if any(map(_NOT_FOR_SAM.search, parts)):
        return alignment.edits
    return _edits(_cigar_by_letters(alignment.cigar, *parts))


def _score_tag(alignment: Alignment, is_integer: bool) -> str:
    # SAM reserves AS for integers.
    return f"AS:i:{alignment.score}" if is_integer else f"as:f:{alignment.score}"
