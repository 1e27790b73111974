"""What a sequence line of FASTA or FASTQ may hold."""

from __future__ import annotations

import re
import string

import numpy as np

from editgraph._files.text import TextFile

COMMENT_MARKS = (";", "#", "!")
GAP_MARKS = "-.~"
"""What alignment programs write for a gap."""

# Letters, the stop, the mark for an unknown, and gaps.
SYMBOLS = string.ascii_letters + "*?" + GAP_MARKS
SYMBOL_BYTES, _UPPER_SYMBOLS = SYMBOLS.encode(), SYMBOLS.upper().encode()
_LONG_TEXT = 16384
NOT_SYMBOL = re.compile(f"[^{re.escape(SYMBOLS)}]")
# Spaces and position numbers come along when a sequence is pasted from a web page or a paper.
_LAYOUT = re.compile(r"[\s0-9\u200b]+")
_PASTED = re.compile(r"(?:[0-9]+ +)?([A-Za-z ]*[A-Za-z])(?: +[0-9]+)?")
_NUMBERS_ONLY = re.compile(r"[-0-9]+(\s+[-0-9]+){7,}")
# A primer's base, then colours. An unknown one is a dot or a 4.
_COLOUR_SPACE = re.compile(r"(?i)[ACGTN]\.*[0-4][0-4.]*")
# A position stands apart or at an end of its line, and only padding to a width starts it with a zero.
_NO_POSITION = re.compile(r"[^\s\d]\d+[^\s\d]|[^\s\d]0|^0\d*[^\s\d]")
# Residues after a comment's mark, and no word. MACSE writes "!" for a frameshift, which may start a line.
_ROW_AS_COMMENT = re.compile(r"[;#!]([-.~*?!A-Z]*|[-.~!acgtun]{4,}|[-.~*!A-Za-z]{20,}|[ACGTUN ]{10,})")


def holds_only(symbols: bytes, text: str) -> bool:
    if not text.isascii():
        return False
    if len(text) < _LONG_TEXT:
        return not text.encode().translate(None, symbols)
    # These passes are vectorised, so a few dozen of them cost less than one of `translate`.
    codes = np.frombuffer(text.encode(), np.uint8)
    others = bytes(range(codes.min(), int(codes.max()) + 1)).translate(None, symbols)
    return not any(map(text.__contains__, others.decode()))


def clean_residues(lines: list[str]) -> list[str] | None:
    """Return the lines in upper case if they hold nothing but symbols, and else None."""
    if holds_only(_UPPER_SYMBOLS, given := "".join(lines)):
        return lines
    return list(map(str.upper, lines)) if holds_only(SYMBOL_BYTES, given) else None


def line_residues(line: str, file: TextFile, number: int) -> str:
    """Return the symbols of a stripped sequence line, or raise an error that names the fault."""
    if holds_only(SYMBOL_BYTES, line):
        return line.upper()
    if pasted := _PASTED.fullmatch(line):
        return pasted[1].replace(" ", "").upper()
    if line.startswith(COMMENT_MARKS) or line == "//":
        if _ROW_AS_COMMENT.fullmatch(line) and line.strip("#;-.~*"):
            cause = (
                f"{line[:20]!r} is skipped as a comment; if it is sequence, remove or replace the {line[0]!r}"
            )
            file.warn_once("comment", cause, number)
        return ""
    if _NUMBERS_ONLY.fullmatch(line):
        raise file.error("this is a QUAL file of quality scores; give the file with the sequences", number)
    if _COLOUR_SPACE.fullmatch(line):
        raise file.error("this is a colour-space (SOLiD) read; convert it to bases", number)
    residues = _LAYOUT.sub("", line)
    if stray := NOT_SYMBOL.search(residues):
        symbol = stray.group()
        advice = {
            ">": "a FASTA header must start its own line, in a file of FASTA records alone",
            "@": "a FASTQ header must follow a whole FASTQ record: header, sequence, '+' and qualities",
        }.get(symbol, "a sequence holds ASCII letters and * - . ? ~ only")
        around = residues[max(stray.start() - 10, 0) : stray.end() + 10]
        raise file.error(f"{symbol!r} in the sequence at {around!r}; {advice}{file.advice_for_prose}", number)
    if (digits := _NO_POSITION.search(line)) and any(map(str.isalpha, residues)):
        around = line[max(digits.start() - 10, 0) : digits.start() + 20]
        cause = (
            f"the digits in {around!r} do not look like positions, but are dropped like them; "
            "if they are symbols, write them as letters, or one sequence a line"
        )
        file.warn_once("digits", cause, number)
    return residues.upper()
