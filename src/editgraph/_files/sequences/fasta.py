"""FASTA, parsed a block at a time so that no Python runs for each line of a clean file."""

from __future__ import annotations

import re
import string
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from editgraph._files import text as reading
from editgraph._files.join_lines import join_lines
from editgraph._files.record import Batch, Record
from editgraph._files.sequences.residues import holds_only, line_residues
from editgraph._files.text import Block, TextFile

# A block's headers, and the residues before, between and after them.
_Fields = tuple[list[str], list[str]]

_CAPITALS = string.ascii_uppercase.encode()
_UNWRAPPED_START = re.compile(r"(.*\n)?>.*\n.*\n>.*\n.*\n>")
# Numbers alone, or digits as the states of a character matrix, among its gaps and unknowns.
_DIGITS = re.compile(r"[0-9\s]+|[-.?0-9]+")

GREP_SEPARATOR = "\n--\n>"


def fasta_batches(blocks: Iterable[Block], file: TextFile) -> Iterator[Batch]:
    """Yield the records that each block completes. What is above the first header is skipped."""
    file.cuts_long_lines = True
    unfinished: str | None = None
    pieces: list[str] = []
    line_of_digits = length = 0

    def finished() -> Batch:
        sequence = "".join(pieces)
        # Beside letters, such a line is a ruler of positions.
        if line_of_digits and not any(map(str.isalpha, sequence)):
            cause = "this record holds digits but no letters, and FASTA's digits are dropped as positions"
            raise file.error(f"{cause}; write the symbols as letters, or one sequence a line", line_of_digits)
        return Batch([], []) if unfinished is None else Batch([unfinished], [sequence])

    def add(symbols: str) -> None:
        nonlocal length
        pieces.append(symbols)
        length += len(symbols)
        if length > reading.LONGEST:
            raise file.too_long(f"the record {Record(unfinished or '', '').name!r}")

    for block in blocks:
        if fields := _split_unwrapped(block.text) or _split_wrapped(block.text):
            headers, residues = fields
            add(residues[0])
            if headers:
                yield finished()
                unfinished, pieces, line_of_digits, length = headers.pop(), [], 0, 0
                add(residues.pop())
                yield Batch(headers, residues[1:])
            continue
        for number, line in block.lines():
            line = line.strip()
            if line and line[0] == ">":
                yield finished()
                unfinished, pieces, line_of_digits, length = line[1:], [], 0, 0
                continue
            if unfinished is None:
                continue
            add(symbols := line_residues(line, file, number))
            if len(symbols) < len(line) and not line_of_digits and _DIGITS.fullmatch(line):
                line_of_digits = number
    yield finished()


def refuse_grep_separators(text: str, is_whole: bool, file: TextFile) -> None:
    """Raise if the lines `--` in the start of a file cannot be the ends of an alignment's wrapped rows."""
    records = f"\n{text}".split("\n>")[1 : None if is_whole else -1]
    rows = [record.partition("\n")[2].split() for record in records]
    is_unwrapped = {tuple(row[1:]) for row in rows} - {()} == {("--",)}
    if is_unwrapped and len({len("".join(row)) for row in rows}) > 1:
        cause = "'--' is grep's separator, and would be read as two gaps; use grep --no-group-separator"
        raise file.error(cause, 2 + text.count("\n", 0, text.index(GREP_SEPARATOR)))


def _split_unwrapped(text: str) -> _Fields | None:
    """Split a block in which headers and lines of capitals alternate; None for any other."""
    if "\n" not in text:
        return ([], [text]) if holds_only(_CAPITALS, text) else None
    if ">" not in text or not _UNWRAPPED_START.match(text):
        return None
    lines = text.split("\n")
    if text[0] == ">":
        lines.insert(0, "")
    if len(lines) % 2 == 0 and lines.pop():
        return None
    marked, residues = lines[1::2], lines[::2]
    headers = [line[1:] for line in marked if line and line[0] == ">"]
    is_clean = len(headers) == len(marked) and holds_only(_CAPITALS, "".join(residues))
    return (headers, residues) if is_clean else None


def _split_wrapped(text: str) -> _Fields | None:
    """Split a block of headers, letters, stops and gaps; None if it holds anything else."""
    data = bytearray(text, "utf-8")
    if not text.endswith("\n"):
        data += b"\n"
    codes = np.frombuffer(data, np.uint8)
    line_feeds = codes == ord("\n")
    line_ends = line_feeds.nonzero()[0]
    line_starts = np.concatenate(([0], line_ends[:-1] + 1))
    header_lines = (codes[line_starts] == ord(">")).nonzero()[0]
    # Where the first residues, the first header, the second residues and so on start.
    bounds = np.zeros(2 * len(header_lines) + 1, np.intp)
    bounds[1::2], bounds[2::2] = line_starts[header_lines], line_ends[header_lines]

    def covers_residues(marked: NDArray[np.bool_]) -> bool:
        return bool(np.logical_and.reduceat(marked, bounds)[2 if text[0] == ">" else 0 :: 2].all())

    # Subtraction wraps around, so one comparison tests a range.
    usual = (codes - np.uint8(ord("A")) < 26) | line_feeds
    has_lower_case = False
    if not covers_residues(usual):
        usual |= (codes == ord("*")) | (codes == ord("-"))
        has_lower_case = not covers_residues(usual)
        if has_lower_case and not covers_residues(usual | (codes - np.uint8(ord("a")) < 26)):
            return None

    fields = join_lines(data, bounds[1:])
    return fields[1::2], list(map(str.upper, fields[::2])) if has_lower_case else fields[::2]
