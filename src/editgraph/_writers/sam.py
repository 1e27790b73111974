"""SAM and PAF, which share their tags."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from editgraph._alignment import runs
from editgraph._files.sequences.fastq import NO_QUALITY, QUALITIES
from editgraph._files.sequences.residues import GAP_MARKS, holds_only
from editgraph._files.warning import warn
from editgraph._models.symbols import NUCLEOTIDES
from editgraph._writers.escaping import checked_field
from editgraph._writers.results import Entry, Result, Setting, Side, entries_of
from editgraph._writers.rows import Cells, Chunks, Layout, Parts, Row, tab_row

_BASES = NUCLEOTIDES + NUCLEOTIDES.lower()
_NOT_FOR_SAM = re.compile(f"[^{_BASES}]")
_PLAIN_BASES = b"ACGT"
# For each kind of name, those that can be read back at all, and what SAMv1 forbids within them.
_QUERY_NAME = re.compile(r"[!-?A-~][!-~]{0,253}"), re.compile(r"@|^\*$")
_REFERENCE_NAME = re.compile(r"(?![*=])[!-~]+"), re.compile(r"""[\\,"`'()\[\]{}<>]""")
_PLAIN_NAMES = re.compile(r"[\w.:/#|+-]*", re.ASCII)
_MOST_JOINED = 1 << 23  # symbols, so that no chromosome is copied
_UNMAPPED, _REVERSE, _SECONDARY = 4, 16, 256
_NO_MAPPING_QUALITY = 255
_SAM_INTEGERS = range(-(2**31), 2**32)


def sam(setting: Setting) -> Layout:
    check_query = _checker(setting.query_input, *_QUERY_NAME, "SAM")

    def header(chunks: Chunks) -> Iterable[str]:
        """Check the references at once, and give their lines when they are asked for."""
        check_references(setting.reference_input, chunks, "SAM")
        lengths = (
            "".join(
                [f"@SQ\tSN:{name}\tLN:{len(own)}\n" for name, own in zip(names, texts, strict=True) if own]
            )
            for names, texts, *_ in chunks()
        )
        return itertools.chain(["@HD\tVN:1.6\tGO:query\n"], lengths, ["@PG\tID:editgraph\tPN:editgraph\n"])

    def records(query: Entry, parts: Parts) -> Iterator[str]:
        check_query(query)
        query_name, is_mapped = query.name, False
        for (name, _, _, start, _, (_, flag, rest)), is_primary in _placing(parts):
            is_mapped = True
            yield f"{query_name}\t{flag if is_primary else flag | _SECONDARY}\t{name}\t{start + 1}\t{rest}"
        if not is_mapped:
            read = _as_dna(query.sequence) or "*", query.qualities or "*"
            yield tab_row(query_name, _UNMAPPED, "*", 0, 0, "*", "*", 0, 0, *read)

    return Layout(_sam_cells, records, header)


def _checker(
    side: Side, readable: re.Pattern[str], forbidden: re.Pattern[str], format: str
) -> Callable[[Entry], None]:
    has_warned = False

    def check(entry: Entry) -> None:
        nonlocal has_warned
        if not readable.fullmatch(entry.name):
            raise side.error(entry, f"{format} does not allow this name; rename it, or ", mend="paf")
        check_symbols(side, entry, format)
        if not has_warned and (stray := forbidden.search(entry.name)):
            has_warned = True
            warn(
                f"{side.place(entry)}: {format} forbids {stray[0]!r} in this name, and programs may refuse or "
                f"misread it; rename it, or {side.other_format.format('paf')}"
            )

    return check


def check_references(side: Side, chunks: Chunks, format: str) -> None:
    """VCF has the same rules for references as SAM."""
    are_plain, suspects = _survey(chunks)
    if are_plain and not suspects:
        return
    check, seen = _checker(side, *_REFERENCE_NAME, format), set()
    for reference in itertools.chain.from_iterable(map(entries_of, chunks())):
        check(reference)
        if reference.name in seen:
            cause = f"this name is repeated, and {format} needs each to differ; rename it, or "
            raise side.error(reference, cause, mend="paf")
        if hash(reference.name) in suspects:
            seen.add(reference.name)


def _survey(chunks: Chunks) -> tuple[bool, set[int]]:
    """Return whether no reference needs a closer look, and the hashes that several names have."""
    are_plain, hashes = True, bytearray()
    for names, sequences, *_ in chunks():
        hashes += np.fromiter(map(hash, names), np.int64).tobytes()
        are_plain = (
            are_plain
            and all(names)
            and _PLAIN_NAMES.fullmatch("".join(names)) is not None
            and sum(map(len, sequences)) <= _MOST_JOINED
            and holds_only(_BASES.encode(), "".join(sequences))
        )
    (ordered := np.frombuffer(hashes, np.int64)).sort()
    return are_plain, set(ordered[1:][ordered[1:] == ordered[:-1]].tolist())


def _placing(parts: Parts) -> Iterator[tuple[Row, bool]]:
    """Yield the rows that place the query, and whether each is the primary one: the first of the best.

    Their cells start with the score. An alignment that is empty or all gaps has none.
    """
    best = max((row[-1][0] for rows in parts for row in rows if row[-1]), default=None)
    for rows in parts:
        for row in rows:
            if cells := row[-1]:
                is_primary = cells[0] == best
                if is_primary:
                    best = None
                yield row, is_primary


def check_symbols(side: Side, entry: Entry, format: str) -> None:
    if not holds_only(_PLAIN_BASES, entry.sequence) and (stray := _NOT_FOR_SAM.search(entry.sequence)):
        advice = side.without_gaps if stray[0] in GAP_MARKS else side.other_format.format("paf")
        cause = (
            f"{stray[0]!r} at position {stray.start()} is no base, and {format} holds only those; {advice}"
        )
        raise side.error(entry, cause, stray[0])
    if not holds_only(QUALITIES, entry.qualities) and (stray := NO_QUALITY.search(entry.qualities)):
        raise side.error(entry, f"{stray[0]!r} is no quality, which SAM needs from '!' to '~'; ", mend="paf")


def _sam_cells(result: Result) -> Cells:
    """Return the score, the flag as if it were primary, and what follows the position."""
    reference, query, alignment, strand, _, _ = result
    symbols, cigar = alignment._symbols_b, alignment.cigar
    b_start, b_end, score = alignment._b_start, alignment._b_end, alignment._score
    sequence = symbols.decode("latin-1") if isinstance(symbols, bytes) else str(symbols)
    if "=" not in cigar and "X" not in cigar:
        return ()
    # Every model tells these four letters apart as samtools does.
    if not holds_only(_PLAIN_BASES, sequence + reference.sequence[alignment._a_start : alignment._a_end]):
        sequence, cigar = _as_dna(sequence), _cigar_by_letters(result)
    edits = runs.count(cigar, "XID")
    if b_start:
        cigar = f"{b_start}S{cigar}"
    if b_end < len(sequence):
        cigar += f"{len(sequence) - b_end}S"
    flag, qualities = (_REVERSE, query.qualities[::-1]) if strand == "-" else (0, query.qualities)
    # SAM reserves AS for integers.
    tag = f"AS:i:{score}" if isinstance(score, int) and score in _SAM_INTEGERS else f"as:f:{alignment.score}"
    read = f"{sequence}\t{qualities or '*'}"
    return score, flag, f"{_NO_MAPPING_QUALITY}\t{cigar}\t*\t0\t0\t{read}\tNM:i:{edits}\t{tag}\n"


def _as_dna(sequence: str) -> str:
    return sequence.upper().replace("U", "T")


def _cigar_by_letters(result: Result) -> str:
    """Redo `=` and `X` as samtools sees them, whatever the model: equal letters match, except N.

    It stays as it is if the aligned parts are not such as SAM can hold.
    """
    (a, b), pieces = (_as_dna(str(part)) for part in result.alignment._parts()), []
    if _NOT_FOR_SAM.search(a + b):
        return result.alignment.cigar
    for operation, i1, i2, j1, j2 in runs.walk(result.alignment.cigar, 0, 0):
        above, below = a[i1:i2], b[j1:j2]
        if operation in "ID":
            pieces.append(f"{len(above or below)}{operation}")
        elif above == below and "N" not in above:
            pieces.append(f"{len(above)}=")
        else:
            pieces.append(
                runs.compress(["=" if x == y != "N" else "X" for x, y in zip(above, below, strict=True)])
            )
    return runs.merge(runs.merge("".join(pieces), "=", "="), "X", "X")


def paf(setting: Setting) -> Layout:
    text = checked_field(setting.is_for_file)

    def cells(result: Result) -> Cells:
        _, query, alignment, strand, _, _ = result
        score, cigar = alignment.score, alignment.cigar
        if "=" not in cigar and "X" not in cigar:
            return ()
        is_as_counted = not setting.is_dna or holds_only(_PLAIN_BASES, result.matched + query.sequence)
        edits = alignment.edits if is_as_counted else runs.count(_cigar_by_letters(result), "XID")
        tag = f"AS:i:{score}" if isinstance(score, int) else f"as:f:{score}"
        start, end = result.query_span
        return (
            score,
            f"{text(query.name)}\t{len(query.sequence)}\t{start}\t{end}\t{strand}",
            f"{alignment.matches}\t{result.columns}\t{_NO_MAPPING_QUALITY}\tNM:i:{edits}\t{tag}",
            cigar,
        )

    def render(_query: Entry, parts: Parts) -> Iterator[str]:
        for (name, _, length, start, end, (_, query, counts, cigar)), is_primary in _placing(parts):
            kind = "P" if is_primary else "S"
            yield f"{query}\t{text(name)}\t{length}\t{start}\t{end}\t{counts}\ttp:A:{kind}\tcg:Z:{cigar}\n"

    return Layout(cells, render)
