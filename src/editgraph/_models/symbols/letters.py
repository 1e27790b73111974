"""Text as whole letters, which is all that a model sees of it when it ignores accents.

A *mark* is a code point that begins no letter: a combining accent, or a later part of a decomposed letter, such as
the vowel of a Hangul syllable. It belongs to the letter before it, or at the start to the first letter.

Texts that Unicode calls equivalent have the same letters, but for the accents that `fold_accents` then takes off.
"""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from typing import Any

from editgraph._kernels.base.marks import KINDS, without_accents
from editgraph._models.symbols.accents import is_accent

_LETTER, _ACCENT, _PART = KINDS
_KIRAT_RAI_VOWELS = "\U00016d67\U00016d68"  # signs that Unicode 16 files as letters
# Unicode takes these letters apart, and never composes them again. The two that pair a consonant with a vowel come
# first, so that no text ends up with more letters than it has code points.
_TIBETAN = {
    whole: tuple(parts)
    for whole in map(chr, [0x0F76, 0x0F78, *range(0x0F43, 0x0FBA)])
    if len(parts := unicodedata.normalize("NFD", whole)) == 2
}
_TIBETAN_PART = re.compile("[\u0f71-\u0fb7]")


class Letters:
    """A sequence without its marks, and the way back to its positions.

    Tokens that are all single characters count as text. Among other tokens, only lone accents are marks.
    """

    __slots__ = ("length", "letters_before", "symbols")
    symbols: Any
    letters_before: list[int]  # for each mark

    def __init__(self, given: Any) -> None:
        self.length = len(given)
        if type(given) is str:
            self.symbols, self.letters_before, has_parts = without_accents(given, _kind_of)
            if has_parts:
                self.symbols = _with_parts_joined(self.symbols)
                if len(self.symbols) + len(self.letters_before) != len(given):
                    self.letters_before = list(_later_parts(given, self.symbols))
        elif (
            type(given) is tuple and given and all(type(token) is str and len(token) == 1 for token in given)
        ):
            text = Letters("".join(given))
            self.symbols, self.letters_before = tuple(text.symbols), text.letters_before
        else:
            marks = [at for at, token in enumerate(given) if is_accent(token)] if type(given) is tuple else []
            self.symbols = tuple(token for token in given if not is_accent(token)) if marks else given
            self.letters_before = [at - earlier for earlier, at in enumerate(marks)]

    @property
    def marks(self) -> list[int]:
        """Their positions in the given sequence."""
        return [letters + earlier for earlier, letters in enumerate(self.letters_before)]

    def are_letters(self) -> Iterator[bool]:
        """Tell for each position of the given sequence whether a letter begins there."""
        marks = set(self.marks)
        return (at not in marks for at in range(self.length))

    def start_of(self, letter: int) -> int:
        return letter and letter + bisect_right(self.letters_before, letter)


def marks_of(given: Any) -> list[int]:
    """Return only the `letters_before` of `Letters`, which for most text takes half the time."""
    if type(given) is str:
        _, marks, has_parts = without_accents(given, _kind_of)
        if not has_parts:
            return marks
    return Letters(given).letters_before


def whole_letters(text: str) -> str:
    """Return the text without marks."""
    letters, _, has_parts = without_accents(text, _kind_of)
    return _with_parts_joined(letters) if has_parts else letters


@cache
def may_be_a_mark(character: str) -> bool:
    """Say whether a character is an accent, or may join the letter before it."""
    is_hangul_vowel_or_final = "\u1161" <= character <= "\u11c2"
    return (
        is_hangul_vowel_or_final
        or character in _KIRAT_RAI_VOWELS
        or unicodedata.category(character)[0] == "M"
    )


def _kind_of(character: str) -> int:
    return _LETTER if not may_be_a_mark(character) else _ACCENT if is_accent(character) else _PART


def _with_parts_joined(text: str) -> str:
    # Composing also takes some letters apart, such as those with a nukta.
    text = without_accents(unicodedata.normalize("NFC", text), _kind_of)[0]
    if _TIBETAN_PART.search(text):
        import regex

        for whole, (first, last) in _TIBETAN.items():
            count = 1
            while count and last in text:  # Sorting may have put other signs between the two.
                text, count = regex.subn(rf"{first}(\P{{ccc=0}}*?){last}", rf"{whole}\1", text)
    return text


@cache
def _part_count(character: str) -> int:
    return sum(not is_accent(part) for part in unicodedata.normalize("NFD", character))


def _later_parts(text: str, letters: str) -> Iterator[int]:
    """Yield `letters_before`: each letter takes as many parts of the text as it has itself."""
    owed, begun = 0, 0
    for at, parts in enumerate(map(_part_count, text)):
        if begun < len(letters) and ((parts and parts > owed) or len(text) - at == len(letters) - begun):
            owed += _part_count(letters[begun])
            begun += 1
        else:
            yield begun
        owed -= parts
