"""Records written as FASTA or FASTQ."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from editgraph._files.output import Target, write_text
from editgraph._files.record import Record
from editgraph._files.sequences.fastq import QUALITIES
from editgraph._files.sequences.residues import SYMBOL_BYTES, SYMBOLS, holds_only
from editgraph._files.warning import warn


def write_sequences(path: Target, records: Iterable[Record]) -> None:
    """Write records as they come: as FASTQ if they have qualities, and else as FASTA.

    `path` is a path or an open file. A name that ends in `.gz`, `.bz2`, `.xz` or `.zst` gets that compression,
    and an old file is replaced only when all is written. Each sequence takes one line.

    What could not be read back, such as a space in a sequence or a line break in a header, raises a `ValueError`.
    """
    if isinstance(records, Record | str) or not isinstance(records, Iterable):
        raise TypeError("give the path, and then a collection of Records; for one, write [record]")
    write_text(path, _texts(records))


def _texts(records: Iterable[Record]) -> Iterator[str]:
    is_fastq, has_warned = False, False
    for index, record in enumerate(records):
        if not isinstance(record, Record):
            kind = type(record).__name__
            raise TypeError(f"records[{index}] is a {kind}; give it a name with Record(name, sequence)")
        header, sequence, qualities = record._header, record._sequence, record._qualities
        if not (isinstance(header, (str, tuple)) and isinstance(sequence, str)):
            raise TypeError(
                f"the header and the sequence of records[{index}] must each be a str; convert them"
            )
        is_fastq = is_fastq if index else qualities is not None
        if not isinstance(header, str):
            (header,) = header
            if not has_warned and (has_warned := len(header.split()) > 1):
                warn(
                    f"the name {header!r} is written in full, but will be read back as {header.split()[0]!r}"
                )
        if fault := _fault(header, sequence, qualities, is_fastq):
            raise ValueError(f"records[{index}], {record.name!r}, {fault}")
        yield f"@{header}\n{sequence}\n+\n{qualities}\n" if is_fastq else f">{header}\n{sequence}\n"


def _fault(header: str, sequence: str, qualities: str | None, is_fastq: bool) -> str | None:
    if is_fastq != (qualities is not None):
        return f"has {'no ' * is_fastq}qualities, unlike the first record; write each kind to its own file"
    if "\n" in header or "\r" in header or "\0" in header:
        return "has a line break or a NUL in its header; take it out"
    if not holds_only(SYMBOL_BYTES, sequence):
        stray = next(symbol for symbol in sequence if symbol not in SYMBOLS)
        return f"has the symbol {stray!r}, but FASTA and FASTQ hold ASCII letters and * - . ? ~ only"
    if qualities and not holds_only(QUALITIES, qualities):
        return "has a quality outside '!' to '~', which FASTQ cannot hold"
    return None
