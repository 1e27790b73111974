"""Text cut into what an error rate counts."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from functools import cache
from typing import Any, Literal

Unit = Literal["word", "char", "grapheme", "mixed"]
NOUNS = {"word": "word", "char": "character", "grapheme": "grapheme", "mixed": "token"}

_MAY_JOIN = r"[^\p{GCB=Other}\p{GCB=LV}\p{GCB=LVT}\p{GCB=Control}\p{GCB=LF}]"
# The two marks that lengthen a kana belong to no one script.
_BY_CHARACTER = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Hangul}\u30fc\uff70"
_MIXED = rf"(?=[{_BY_CHARACTER}])\X|[^ {_BY_CHARACTER}]+"


@cache
def _pattern(source: str) -> Any:
    import regex

    return regex.compile(source)


def _graphemes(text: str) -> str | tuple[str, ...]:
    """Return the composed text, cut up only if some grapheme may still be several code points."""
    text = unicodedata.normalize("NFC", text.strip())
    if (text.isascii() and "\r\n" not in text) or not _pattern(_MAY_JOIN).search(text):
        return text
    return tuple(_pattern(r"\X").findall(text))


def _mixed(text: str) -> tuple[str, ...]:
    words = unicodedata.normalize("NFC", text).split()
    return tuple(words if text.isascii() else _pattern(_MIXED).findall(" ".join(words)))


CUTTERS: dict[str, Callable[[str], str | tuple[str, ...]]] = {
    "word": lambda text: tuple(text.split()),
    "char": str.strip,
    "grapheme": _graphemes,
    "mixed": _mixed,
}
