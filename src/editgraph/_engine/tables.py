"""A model's rules as tables of whole numbers, or of floats where it has to be."""

from __future__ import annotations

import math
from collections.abc import Collection, Hashable, Sequence
from typing import Any

import numpy as np

from editgraph._kernels.tables import Tables
from editgraph._models.checks import all_whole
from editgraph._models.rules import Rules, common_scale, scaled
from editgraph._models.spelling import byte_spelling

_CACHED_TABLES = 64
_EXACT_IN_FLOAT = 2**53


def text_tables(rules: Rules) -> Tables | None:
    """Return the tables that serve any Latin-1 text, or None for a model that calls a function."""
    try:
        return rules.compiled["text"]  # type: ignore[no-any-return]
    except KeyError:
        tables = None if rules.opaque or rules.gap_function else _build_text_tables(rules)
        rules.compiled["text"] = tables
        return tables


def _build_text_tables(rules: Rules) -> Tables:
    characters = [chr(byte) for byte in range(256)]
    folded = characters if rules.fold is None else [rules.fold(character) for character in characters]
    distinct = dict.fromkeys(folded)
    listed = [symbol for symbol in distinct if symbol in rules.listed]
    others = [] if rules.closed else [symbol for symbol in distinct if symbol not in rules.listed]
    codes = {symbol: code for code, symbol in enumerate(listed + others)}
    return build_tables(
        rules,
        listed,
        has_others=bool(others),
        byte_codes=[codes.get(symbol, -1) for symbol in folded],
        reads_raw_bytes=byte_spelling(rules)[0] == "\0",
    )


def cached_tables(rules: Rules, listed: Sequence[Hashable], has_others: bool) -> Tables:
    key = (has_others, *listed)
    cache: dict[Any, Tables] = rules.compiled.setdefault("tables", {})
    tables = cache.get(key)
    if tables is None:
        if len(cache) >= _CACHED_TABLES or len(listed) > 256:
            cache.clear()
        tables = cache[key] = build_tables(rules, listed, has_others=has_others)
    return tables


def build_tables(
    rules: Rules,
    listed: Sequence[Hashable],
    *,
    has_others: bool,
    sides: tuple[Collection[Hashable], Collection[Hashable]] | None = None,
    gap_penalties: Sequence[float] | None = None,
    **text_settings: Any,
) -> Tables:
    """Tabulate the rules for these symbols, and in a last class for all others.

    `sides` holds the symbols of `a` and of `b`, so that a user's function sees no pair that cannot occur.
    `gap_penalties` are a gap function's values, which need the same scale and float tables.
    """
    pair, deletion, insertion, match = _ask_rules(rules, listed, has_others, sides)
    same = _same_table(rules, listed)
    if same is None and _is_uniform(pair, deletion, insertion, match, has_others):
        match = pair[0][0] if listed else match
        mismatch = pair[0][1] if listed else pair[0][0]
        pair, deletion, insertion = [[mismatch]], deletion[:1], insertion[:1]

    gaps = {*deletion, *insertion, rules.gap_open, *(gap_penalties or ())}
    numbers = {match, rules.transpose or 0, *gaps}.union(*pair)
    scale_met = common_scale(numbers)
    scale = math.lcm(rules.scale, scale_met) if rules.scale and scale_met else None
    if any(isinstance(number, float) and _EXACT_IN_FLOAT <= abs(number) < math.inf for number in gaps | {match}):
        scale = None
    whole = scale is not None and rules.whole and all_whole(numbers)
    floating = scale is None or math.inf in gaps or gap_penalties is not None
    units = {number: scaled(number, scale) if scale else float(number) for number in numbers}
    deletion, insertion = [units[cost] for cost in deletion], [units[cost] for cost in insertion]
    pair, match, gap_open = [[units[score] for score in row] for row in pair], units[match], units[rules.gap_open]
    transpose = None if rules.transpose is None else units[rules.transpose]
    if not floating:
        # A pair that is worse than the two gaps around it never wins, however much worse it is.
        pair = [
            [max(score, -2 * gap_open - 1 - inserted - deleted) for score, deleted in zip(row, deletion, strict=True)]
            for row, inserted in zip(pair, insertion, strict=True)
        ]
        match = max(match, -2 * gap_open - 1 - insertion[-1] - deletion[-1])
        if transpose is not None and transpose > 2 * (gap_open + max(deletion) + max(insertion)):
            transpose = None
    used = {match, gap_open, transpose or 0, *deletion, *insertion}.union(*pair)
    used.update(units[penalty] for penalty in gap_penalties or ())
    magnitude = max(abs(number) for number in used if abs(number) != math.inf)
    if not floating and magnitude >= 2**59:
        raise ValueError(
            "the model's numbers are too large to add up exactly. "
            "Divide them all by a common factor, and use math.inf to forbid an edit"
        )
    dtype = np.float64 if floating else np.int64
    return Tables(
        np.array(pair, dtype),
        np.array(deletion, dtype),
        np.array(insertion, dtype),
        match=match,
        gap_open=gap_open,
        transpose=transpose,
        same=same,
        scale=scale,
        whole=whole,
        minimise=rules.minimise,
        magnitude=magnitude + (gap_open if gap_open != math.inf else 0),
        **text_settings,
    )


def _ask_rules(
    rules: Rules,
    listed: Sequence[Hashable],
    has_others: bool,
    sides: tuple[Collection[Hashable], Collection[Hashable]] | None,
) -> tuple[list[list[float]], list[float], list[float], float]:
    """Return the pair scores by symbol of `b`, both gap penalties, and the score of two equal others."""
    if has_others:
        other, another = object(), object()
        rows = [*listed, other]
        pair = [[rules.pair(x, y) for x in rows] for y in (*listed, another)]
        return pair, list(map(rules.deletion, rows)), list(map(rules.insertion, rows)), rules.pair(other, other)
    in_a, in_b = sides or (listed, listed)
    in_a, in_b = set(in_a), set(in_b)
    # Entries that no cell reads are forbidden, so that they loosen no bound.
    pair = [[rules.pair(x, y) if x in in_a and y in in_b else -math.inf for x in listed] for y in listed]
    pair = [[*row, -math.inf] for row in pair] + [[-math.inf] * (len(listed) + 1)]
    deletion, insertion = list(map(rules.deletion, listed)), list(map(rules.insertion, listed))
    return pair, deletion + (deletion[:1] or [0]), insertion + (insertion[:1] or [0]), -math.inf


def _same_table(rules: Rules, listed: Sequence[Hashable]) -> np.ndarray[Any, Any] | None:
    if rules.same is None:
        return None
    same = np.zeros((len(listed) + 1,) * 2, np.uint8)
    for row, y in enumerate(listed):
        same[row, :-1] = [x != y and rules.same(x, y) for x in listed]
    return same if same.any() else None


def _is_uniform(
    pair: list[list[float]], deletion: list[float], insertion: list[float], match: float, has_others: bool
) -> bool:
    """Whether only equality matters, so that no symbol needs a class of its own."""
    listed = len(pair) - 1
    size = listed + has_others
    if len(set(deletion)) > 1 or len(set(insertion)) > 1:
        return False
    matches = {pair[code][code] for code in range(listed)} | ({match} if has_others else set())
    if len(matches) > 1:
        return False
    return len({pair[y][x] for y in range(size) for x in range(size) if x != y or x == listed}) <= 1


def score_floor(tables: Tables, least: float) -> int:
    """Return the kernels' key for the lowest score that is reported as at least `least`."""
    if tables.scale is None or abs(least) == math.inf:
        return tables.key(least)
    if isinstance(least, int) or abs(least) >= _EXACT_IN_FLOAT:
        return tables.key(int(least) * tables.scale)
    units = math.ceil(least * tables.scale)
    if (units - 1) / tables.scale >= least:
        units -= 1
    return tables.key(units + (units / tables.scale < least))
