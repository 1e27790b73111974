"""FASTQ, wrapped or not. Qualities are checked, and dropped unless they are asked for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

import numpy as np

from editgraph._files.record import Record
from editgraph._files.sequences.residues import line_residues
from editgraph._files.text import Block, TextFile, filled_lines

NO_QUALITY = re.compile(r"[^!-~]")
# Between records, a line that starts with "!" is more likely one of qualities too many.
_COMMENT_MARKS = (";", "#")


class Read(Record):
    """A record with its qualities, for SAM output."""

    __slots__ = ("qualities",)
    qualities: str


def fastq_records(blocks: Iterable[Block], file: TextFile, keep_qualities: bool) -> Iterator[Record]:
    is_printable = True

    def screened() -> Iterator[Block]:
        """Test a block at once, which spares the lines of a clean one their own tests."""
        nonlocal is_printable
        for block in blocks:
            codes = np.frombuffer(block.text.encode(), np.uint8)
            unprintable = np.count_nonzero(codes - np.uint8(ord(" ")) > ord("~") - ord(" "))
            is_printable = unprintable == np.count_nonzero(codes == ord("\n"))
            yield block

    lines = filled_lines(screened())
    for start, header in lines:
        if header[0] != "@":
            if header[0] in _COMMENT_MARKS:
                continue
            raise file.error(f"expected a FASTQ header, which starts with '@', not {header[:30]!r}", start)
        pieces = []
        for number, line in lines:
            if line[0] == "+":
                break
            pieces.append(line_residues(line, file, number))
        else:
            cause = "the FASTQ record that starts here is truncated: it has no '+' line"
            raise file.error(cause + file.advice_for_prose, start)
        sequence = "".join(pieces)
        record = (Read if keep_qualities else Record)(header[1:], sequence)
        if line != "+" and line[1:].split()[0] != record.name:
            raise file.error(f"the '+' line names another record than {record.name!r}", number)

        # A quality line may start with '@' or '+', so only the count shows where they end.
        length = len(sequence)
        qualities = ""
        while len(qualities) < length:
            number, line = next(lines, (number, ""))
            if not line:
                cause = (
                    f"{record.name!r} is truncated: it has {length} symbols but {len(qualities)} qualities"
                )
                raise file.error(cause, number)
            if (" " in line or not is_printable) and (stray := NO_QUALITY.search(line)):
                cause = f"{stray[0]!r} is no quality, so {record.name!r} may be damaged; copy the file again"
                file.warn_once("qualities", cause, number)
                # A space stands either in a quality's place or between groups of them.
                if len(qualities) + len(line) != length:
                    line = line.replace(" ", "")
            qualities += line
        if len(qualities) > length:
            cause = f"the qualities of {record.name!r} (from line {start}) do not match its {length} symbols"
            raise file.error(cause, number)
        if keep_qualities and isinstance(record, Read):
            record.qualities = qualities
        yield record
