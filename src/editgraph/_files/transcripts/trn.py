"""NIST's trn format: an utterance's words, then its id in parentheses."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from editgraph._files.layout import HEAD_LINES
from editgraph._files.text import TextFile

_COMMENTS = (";;", "**")
# Sphinx writes its score after the id.
_ID = re.compile(r"\(\s*([^\s()]+)(?: -\d+)?\s*\)")
_NAME_MARK = re.compile(r"[\d_-]")
_ALTERNATION = re.compile(r"\{[^{}]*/.*\}|(?<!\S)\{ .* \}(?!\S)")
_OPTIONAL_WORD = re.compile(r"(?<!\S)\([^\s()]+\)(?!\S)")


def final_id(line: str) -> str | None:
    found = _ID.fullmatch(line, line.rfind("(")) if line.endswith(")") else None
    return found[1] if found else None


def is_like_an_id(key: str | None) -> bool:
    """Tell (s1-001) from (laughs)."""
    return key is not None and _NAME_MARK.search(key) is not None


def utterance_lines(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in enumerate(lines, 1) if line and not line.startswith(_COMMENTS))


def first_ids(lines: Sequence[str]) -> list[str | None]:
    """Return what ends each of the first utterances, which is enough to rule most files out."""
    return [final_id(line) for _, (_, line) in zip(range(HEAD_LINES), utterance_lines(lines), strict=False)]


def line_without_id(lines: Sequence[str]) -> int | None:
    return next((number for number, line in utterance_lines(lines) if final_id(line) is None), None)


def entries(lines: Sequence[str], file: TextFile) -> Iterator[tuple[int, str, str]]:
    """Yield the line number, the id and the text of each utterance."""
    for number, line in utterance_lines(lines):
        text = line[: line.rfind("(")].rstrip()
        if "{" in text and (found := _ALTERNATION.search(text)):
            cause = f"{found[0][:40]!r} is an alternation, which is not scored; keep one of its choices"
            raise file.error(cause, number)
        if "(" in text and (found := _OPTIONAL_WORD.search(text)):
            cause = (
                f"{found[0]!r} counts as a word, parentheses and all, as in sclite without -D; "
                "if such words are optionally deletable, remove them from both sides"
            )
            file.warn_once("optional word", cause, number)
        if "@" in text:  # Alone, it stands for no word.
            text = " ".join(word for word in text.split() if word != "@")
        yield number, final_id(line) or "", text
