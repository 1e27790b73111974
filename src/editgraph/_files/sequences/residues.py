"""What a sequence line of FASTA or FASTQ may hold."""

from __future__ import annotations

import re
import string

from editgraph._files.text import TextFile

COMMENT_MARKS = (";", "#")

# Letters, the stop, and the marks that alignment programs write for gaps and unknowns.
_SYMBOLS = string.ascii_letters + "*-.?~"
_UPPER_OR_NUL = bytes(ord(chr(code).upper()) if chr(code) in _SYMBOLS else 0 for code in range(256))
_NOT_SYMBOL = re.compile(f"[^{re.escape(_SYMBOLS)}]")
# Spaces and position numbers come along when a sequence is pasted from a web page or a paper.
_LAYOUT = re.compile(r"[\s0-9\u200b]+")
_NUMBERS_ONLY = re.compile(r"[-0-9]+(\s+[-0-9]+){7,}")
_COLOUR_SPACE = re.compile(r"[ACGT][0-3][0-3.]{9,}")


def line_residues(line: str, file: TextFile, number: int) -> str:
    """Return the symbols of a stripped sequence line, or raise an error that names the fault."""
    if line.isascii() and b"\0" not in (upper := line.encode().translate(_UPPER_OR_NUL)):
        return upper.decode()
    if line.startswith(COMMENT_MARKS) or line == "//":
        return ""
    if _NUMBERS_ONLY.fullmatch(line):
        raise file.error("this is a QUAL file of quality scores; give the file with the sequences", number)
    if _COLOUR_SPACE.fullmatch(line):
        raise file.error("this is a colour-space (SOLiD) read; convert it to bases", number)
    residues = _LAYOUT.sub("", line)
    if stray := _NOT_SYMBOL.search(residues):
        symbol = stray.group()
        advice = {
            ">": "a FASTA header must start its own line, in a file of FASTA records alone",
            "@": "a FASTQ header must follow a whole FASTQ record: header, sequence, '+' and qualities",
        }.get(symbol, "a sequence holds ASCII letters and * - . ? ~ only")
        around = residues[max(stray.start() - 10, 0) : stray.end() + 10]
        raise file.error(f"{symbol!r} in the sequence at {around!r}; {advice}{file.advice_for_prose}", number)
    return residues.upper()
