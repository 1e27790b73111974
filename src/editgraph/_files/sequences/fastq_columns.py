"""FASTQ as columns, a block at a time, for a caller that wants no `Record` for each read."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from editgraph._files.sequences.fastq import fastq_records
from editgraph._files.sequences.residues import clean_residues
from editgraph._files.text import Block, TextFile

Columns = tuple[list[str], list[str], list[str]]
"""Headers without their "@", sequences, and qualities."""

_QUALITIES = bytes(range(ord("!"), ord("~") + 1))


def fastq_columns(blocks: Iterator[Block], file: TextFile) -> Iterator[Columns]:
    """Cut up flawless records of four lines at once. From the first block with any other, read record by record."""
    lines: list[str] = []
    first_line = 1
    for block in blocks:
        first_line = block.first_line - len(lines)
        lines += block.text.removesuffix("\n").split("\n")
        whole = len(lines) - len(lines) % 4
        if not whole:
            continue
        if (columns := _flawless(lines[:whole])) is None:
            break
        yield columns
        lines, first_line = lines[whole:], first_line + whole
    rest = itertools.chain([Block(first_line, "\n".join(lines) + "\n")], blocks)
    for read in fastq_records(rest, file, keep_qualities=True):
        yield [read._header], [read.sequence], [getattr(read, "qualities", "")]


def _flawless(lines: list[str]) -> Columns | None:
    headers = ("\n" + "\n".join(lines[0::4])).split("\n@")[1:]
    sequences, separators, qualities = clean_residues(lines[1::4]), lines[2::4], lines[3::4]
    if len(headers) != len(qualities) or sequences is None or not all(sequences):
        return None
    if separators.count("+") != len(headers) and separators != ["+" + header for header in headers]:
        return None
    if list(map(len, sequences)) != list(map(len, qualities)):
        return None
    return (
        None if "".join(qualities).encode().translate(None, _QUALITIES) else (headers, sequences, qualities)
    )
