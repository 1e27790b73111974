"""What may stand above the first record: comments and a title."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable

from editgraph._files.compression import content_suffix
from editgraph._files.sequences.residues import COMMENT_MARKS
from editgraph._files.text import Block, filled_lines

SEQUENCE_SUFFIXES = frozenset((".fa", ".fas", ".fasta", ".faa", ".fna", ".ffn", ".fsa", ".fq", ".fastq"))

_MOST_TITLE_LINES = 100
_MOST_SINGLE_WORDS = 2
# A sequence above the first header has lost its own, and must not be skipped as a title.
_LOST_SEQUENCE = re.compile(r"[-ACGTUNacgtun]{4,}|[-A-Za-z*]{20,}|(\d+ +)?([A-Za-z]{10} ){2}.*")
# Stricter than what a record may hold, or a quotation in a letter would pass for one.
_PLAINLY_RESIDUES = re.compile(r"[-A-Z*.?~\s\d]+|[-ACGTUNacgtun\s\d]+|[\s\d]*[-A-Za-z*]{10}[-A-Za-z*\s\d]*")

Line = tuple[int, str]


def header_below_title(head: Iterable[Block]) -> Line | None:
    """Return the first header of a file that is plainly FASTA or FASTQ below its first lines."""
    lines = filled_lines(head)
    title: list[str] = []
    for number, line in lines:
        if line.startswith(COMMENT_MARKS):
            continue
        if line[0] in ">@":
            is_word_list = (
                sum(len(each.split()) == 1 and each[0].isalpha() for each in title) > _MOST_SINGLE_WORDS
            )
            follows = _starts_record(line, (each for _, each in lines if not each.startswith(COMMENT_MARKS)))
            is_plain = follows or (line[0] == ">" and not title)
            return (number, line) if is_plain and not is_word_list else None
        if len(title) == _MOST_TITLE_LINES or _LOST_SEQUENCE.fullmatch(line):
            break
        title.append(line)
    return None


def _starts_record(header: str, below: Iterable[str]) -> bool:
    if header[0] == "@":
        residues, mark, *_ = *itertools.islice(below, 2), "", ""
        return mark.startswith("+") and bool(_PLAINLY_RESIDUES.fullmatch(residues))
    return bool(_PLAINLY_RESIDUES.fullmatch(next((line for line in below if line[0] != ">"), "")))


def are_comments(lines: Iterable[str], file_name: str) -> bool:
    """Tell whether a file's lines, which all start with a comment's mark, are comments.

    Hashtags and colours such as #ff0000 start so too, but are single words.
    """
    return content_suffix(file_name) in SEQUENCE_SUFFIXES or any(
        line[0] == ";" or len(line.split()) > 1 for line in lines
    )
