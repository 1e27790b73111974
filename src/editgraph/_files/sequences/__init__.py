"""Read a sequence file of whichever format it turns out to have."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from editgraph._files.record import Record
from editgraph._files.sequences.fasta import GREP_SEPARATOR, fasta_batches, refuse_grep_separators
from editgraph._files.sequences.fastq import fastq_records
from editgraph._files.sequences.formats import refuse_other_format
from editgraph._files.sequences.residues import COMMENT_MARKS
from editgraph._files.text import Block, Source, TextFile, filled_lines

Format = Literal["fasta", "fastq", "lines"]

_BLOCKS_AHEAD = 2


class SequenceFile(NamedTuple):
    name: str
    """What messages call the file."""
    format: Format
    """An empty file counts as "lines"."""
    records: Iterator[Record]


def read_sequences(path: Source) -> Iterator[Record]:
    """Read FASTA, FASTQ or one sequence a line, a record at a time.

    `path` is a path or an open file. The format, gzip or bgzip compression, the encoding and the
    line ends are known by content. Each record has a `name` (the header's first word), a
    `description` (the rest of it) and a `sequence`.

    FASTA and FASTQ sequences come in upper case, without spaces and digits. In any other text, each
    line that is not blank is a sequence, as written but stripped, and is named by its line number.

    A truncated or malformed file, or one in another format such as GenBank, raises a `ValueError`
    that names the file, the line and the cause.
    """
    return open_sequences(path).records


def open_sequences(
    source: Source, *, keep_qualities: bool = False, advice_for_prose: str = ""
) -> SequenceFile:
    """Read just enough of `source` to know its format, and return that with its records."""
    file = TextFile(source)
    file.advice_for_prose = advice_for_prose
    rest = file.blocks()
    head: list[Block] = []
    first = ""
    for block in rest:
        head.append(block)
        lines = (line for _, line in filled_lines([block]) if not line.startswith(COMMENT_MARKS))
        if first := next(lines, ""):
            break
    text = "".join(block.text for block in head)
    try:
        refuse_other_format(text, file)
        if first.startswith(">") and GREP_SEPARATOR in text:
            # The last record often decides, and only reading on shows that it is whole.
            head += (more := list(itertools.islice(rest, _BLOCKS_AHEAD)))
            text += "".join(block.text for block in more)
            refuse_grep_separators(text, len(more) < _BLOCKS_AHEAD, file)
    except ValueError:
        rest.close()
        raise

    blocks = itertools.chain(head, rest)
    if first.startswith(">"):
        return SequenceFile(file.name, "fasta", itertools.chain.from_iterable(fasta_batches(blocks, file)))
    if first.startswith("@"):
        return SequenceFile(file.name, "fastq", fastq_records(blocks, file, keep_qualities))
    return SequenceFile(file.name, "lines", _line_records(blocks, file))


def _line_records(blocks: Iterable[Block], file: TextFile) -> Iterator[Record]:
    before_last = last = ""
    for number, line in filled_lines(blocks):
        if line.startswith((">", '">')):
            cause = (
                "this looks like a FASTA header, but the file does not start with one; "
                "remove any text above the first header, and any quotes around headers"
            )
            raise file.error(cause + file.advice_for_prose, number)
        if line.startswith("+") and before_last.startswith("@") and last.isalpha():
            cause = (
                "this looks like FASTQ, but the file does not start with a header; remove what is above it"
            )
            raise file.error(cause + file.advice_for_prose, number)
        before_last, last = last, line
        yield Record(str(number), line)
