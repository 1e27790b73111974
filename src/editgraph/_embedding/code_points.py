"""A model's tables for every code point at once, since a call without the GIL cannot ask its rules."""

from __future__ import annotations

import sys
import unicodedata
from collections.abc import Hashable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._engine.model_numbers import build_tables, build_text_tables
from editgraph._kernels.base.model import Tables
from editgraph._models.rules import Rules
from editgraph._models.symbols import is_character
from editgraph._models.symbols.accents import ACCENT, is_accent
from editgraph._models.symbols.letters import may_be_a_mark

CODE_POINTS = sys.maxunicode + 1
REFUSED, MARK = -1, -2
# The other planes hold only ideographs without variants, private symbols, or nothing.
_PLANES_THAT_FOLD = (0, 1, 2, 14)
_CATEGORIES_THAT_FOLD = frozenset({"Ll", "Lu", "Lt", "Mn", "Mc", "Me", "Nl", "So"})


class Coding(NamedTuple):
    """How code points meet a model."""

    latin: Tables  # for two sequences of 1-byte symbols
    wide: Tables
    keys: NDArray[np.int32]
    """By code point: its code in `wide` if it is listed; else REFUSED, MARK for an accent that is left out,
    or a larger number that equal symbols share. A point past the end has the number of listed codes plus itself,
    unless the model is closed."""
    key_count: int
    closed: bool


def coding_of(rules: Rules) -> Coding:
    if "code points" not in rules.compiled:
        rules.compiled["code points"] = _make_coding(rules)
    return rules.compiled["code points"]  # type: ignore[no-any-return]


def _make_coding(rules: Rules) -> Coding:
    if rules.opaque or rules.gaps.function is not None:
        raise ValueError(
            "the C interface runs without the GIL, so it cannot call a model's Python function; list the numbers "
            "in a Matrix or in dictionaries of Costs, and use gap_open and gap_extend for gaps"
        )
    folded = _folded(rules)
    longer = {symbol for symbol in folded.values() if not is_character(symbol)}
    for symbol in rules.listed - longer:
        if not is_character(symbol):
            raise ValueError(
                f"the C interface compares code points, but the model lists {symbol!r}; number your tokens, "
                "and list token n as chr(n)"
            )
    marks = {ACCENT} if rules.ignores_accents else set()
    listed = sorted(map(str, rules.listed - marks))
    key_of: dict[Hashable, int] = {each: len(listed) + CODE_POINTS + at for at, each in enumerate(longer)}
    if rules.closed:
        key_of = {}
    key_of |= dict.fromkeys(marks, MARK) | {symbol: code for code, symbol in enumerate(listed)}

    own = {ord(each): key for each, key in key_of.items() if is_character(each)}
    for character, symbol in folded.items():
        unlisted = REFUSED if rules.closed or symbol in longer else len(listed) + ord(str(symbol))
        own[ord(character)] = key_of.get(symbol, unlisted)
    if rules.ignores_accents:
        own |= dict.fromkeys(map(ord, _later_parts()), REFUSED)
    keys = np.arange(len(listed), len(listed) + max(own, default=0) + 1, dtype=np.int32)
    if rules.closed:
        keys[:] = REFUSED
    keys[list(own)] = list(own.values())
    wide = build_tables(rules, listed, has_others=not rules.closed)
    return Coding(build_text_tables(rules), wide, keys, len(listed) + CODE_POINTS + len(longer), rules.closed)


def _folded(rules: Rules) -> dict[str, Hashable]:
    """Return the characters that the model folds to something else."""
    if rules.fold is None:
        return {}
    return {each: symbol for each in foldable_characters() if (symbol := rules.fold(each)) != each}


@cache
def foldable_characters() -> str:
    """Return all that can have a case or an accent. Asking a model about every code point takes seconds."""
    planes = (map(chr, range(plane << 16, plane + 1 << 16)) for plane in _PLANES_THAT_FOLD)
    return "".join(
        each
        for plane in planes
        for each in plane
        if unicodedata.category(each) in _CATEGORIES_THAT_FOLD or not unicodedata.is_normalized("NFD", each)
    )


@cache
def _later_parts() -> frozenset[str]:
    """Return what `whole_letters` may join to the letter before it, which no table by code point can do."""
    parts = {part for each in foldable_characters() for part in unicodedata.normalize("NFD", each)[1:]}
    return frozenset(part for part in parts if may_be_a_mark(part) and not is_accent(part))
