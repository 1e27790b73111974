"""A model's rules as tables of whole numbers, or of floats where it has to be."""

from __future__ import annotations

import math
import sys
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._alignment.positives import judge_of
from editgraph._kernels.base.model import SQUARE_CLASSES, Tables
from editgraph._models.checks import all_whole
from editgraph._models.rules import MOST_FUNCTION_PAIRS, Rules, common_scale, compares_only, scaled
from editgraph._models.symbols import is_character
from editgraph._models.symbols.letters import may_be_a_mark
from editgraph._models.symbols.spelling import AS_CHARACTERS, byte_spelling

_CACHED_TABLES = 64
_MOST_LISTED_CHARACTERS = 512  # in tables that are made before it is known which of them occur
_EXACT_IN_FLOAT = 2**53
# A table has a row for each distinct symbol of `b` that has numbers of its own, and a column for all of both.
_MOST_DICTIONARY_ENTRIES = 1_000_000_000  # 24 bytes each while the table is built


def text_tables(rules: Rules) -> Tables | None:
    """Return the tables that serve any Latin-1 text, or None if the model calls a function or `encode` must warn."""
    try:
        return rules.compiled["text"]  # type: ignore[no-any-return]
    except KeyError:
        tables = (
            None if rules.opaque or rules.gaps.function or rules.beyond_text else build_text_tables(rules)
        )
        rules.compiled["text"] = tables
        return tables


def build_text_tables(rules: Rules) -> Tables:
    folded = AS_CHARACTERS if rules.fold is None else tuple(map(rules.fold, AS_CHARACTERS))
    distinct = dict.fromkeys(folded)
    listed = [symbol for symbol in distinct if symbol in rules.listed]
    others = [] if rules.closed else [symbol for symbol in distinct if symbol not in rules.listed]
    codes = {symbol: code for code, symbol in enumerate(listed + others)}
    return build_tables(
        rules,
        listed,
        has_others=bool(others),
        byte_codes=[codes.get(symbol, -1) for symbol in folded],
        reads_raw_bytes=byte_spelling(rules) is AS_CHARACTERS,
        characters=None if compares_only(rules) else CharacterCodes(rules),
    )


class CharacterCodes(dict[int, int]):
    """The code in `tables` of each code point, learnt as it is met; -1 if it takes the whole of `encode`."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules._replace(compiled={})  # which holds this, and would make a cycle

    @cached_property
    def _listed(self) -> dict[Hashable, int]:
        characters = sorted(filter(is_character, self._rules.listed))
        return {each: code for code, each in enumerate(characters)}

    @cached_property
    def tables(self) -> Tables | None:
        if len(self._listed) > _MOST_LISTED_CHARACTERS:
            return None
        try:
            return build_tables(self._rules, list(self._listed), has_others=not self._rules.closed)
        except ValueError:  # A number is too large, which need not trouble text that lacks its symbol.
            return None

    def __missing__(self, point: int) -> int:
        rules, character = self._rules, chr(point)
        symbol = character if rules.fold is None else rules.fold(character)
        if rules.ignores_accents and may_be_a_mark(character):
            code = -1
        elif rules.closed or symbol in rules.listed:
            code = self._listed.get(symbol, -1)
        else:
            code = len(self._listed) + ord(symbol) if is_character(symbol) else -1
        return self.setdefault(point, code)  # Another thread may be reading its own entry.


def cached_tables(rules: Rules, listed: Sequence[Hashable], has_others: bool) -> Tables:
    key = (has_others, *listed)
    cache: dict[Any, Tables] = rules.compiled.setdefault("tables", {})
    tables = cache.get(key)
    if tables is None:
        if len(cache) >= _CACHED_TABLES or len(listed) > 256:
            cache.clear()
        tables = cache[key] = build_tables(rules, listed, has_others=has_others)
    return tables


class _Numbers(dict[float, int]):
    """Gives each distinct number an index, so that each is checked and scaled once."""

    def __missing__(self, number: float) -> int:
        self[number] = index = len(self)
        return index

    def of(self, numbers: Iterable[float]) -> NDArray[np.intp]:
        return np.fromiter(map(self.__getitem__, numbers), np.intp)


class _Layout(NamedTuple):
    """The arguments of `Tables`, as indices of numbers."""

    pair: NDArray[np.intp]
    row_of: NDArray[np.intp]
    equal: NDArray[np.intp]
    deletion: NDArray[np.intp]
    insertion: NDArray[np.intp]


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
    numbers = _Numbers()
    layout = _ask_rules(rules, listed, has_others, sides, numbers)
    same = _same_table(rules, listed)
    replacements = _replacements_among(rules, listed, numbers)
    if same is None and listed and not replacements:
        layout = _without_classes(layout, has_others) or layout
    swap_at, *function_at = numbers.of([-(rules.transpose or 0), *(gap_penalties or ())])
    opens_at = [numbers[side.opening] for side in (rules.gaps.deletion, rules.gaps.insertion)]
    short_at: list[int] = []
    if rules.gaps.long is not None and gap_penalties is None:
        # The kernels take the long piece as the usual one.
        short_at = [opens_at[0], layout.deletion[0]]
        open_at, long_at = numbers.of(rules.gaps.long)
        opens_at, gaps = [open_at, open_at], np.full_like(layout.deletion, long_at)
        layout = layout._replace(deletion=gaps, insertion=gaps)
    gaps_at = list({*opens_at, *layout.deletion.tolist(), *layout.insertion.tolist()})
    values = list(numbers)

    scale_met = common_scale(values)
    scale = math.lcm(rules.scale, scale_met) if rules.scale and scale_met else None
    penalties = [values[at] for at in gaps_at + function_at]
    if any(isinstance(number, float) and _EXACT_IN_FLOAT <= number < math.inf for number in values):
        scale = None
    floating = scale is None or math.inf in penalties or gap_penalties is not None
    units = [scaled(number, scale) for number in values] if scale else values
    transpose = None if rules.transpose is None else -units[swap_at]
    openings = units[opens_at[0]], units[opens_at[1]]
    largest = max((abs(number) for number in units if abs(number) != math.inf), default=0)
    if not floating:
        # An edit that is worse than the gaps around it never wins, however much worse it is.
        detour = sum(openings) + sum(max(units[at] for at in side.tolist()) for side in layout[3:])
        units = [max(number, -detour - 1) for number in units]
        if transpose is not None and transpose > 2 * detour:
            transpose = None
        largest = max(*map(abs, units), transpose or 0)
    if largest >= (sys.float_info.max / 2 if floating else 2**59):
        raise ValueError(
            "the model's numbers are too large to add up exactly. "
            "Divide them all by a common factor, and use math.inf to forbid an edit"
        )
    table = np.array(units, np.float64 if floating else np.int64)
    return Tables(
        table[layout.pair],
        layout.row_of.astype(np.int64),
        *(table[indices] for indices in layout[2:]),
        gap_open=openings,
        transpose=transpose,
        same=same,
        scale=scale,
        whole=scale is not None and rules.whole and all_whole(values),
        minimise=judge_of(rules),
        magnitude=largest + max((each for each in openings if each != math.inf), default=0),
        short_piece=(units[short_at[0]], units[short_at[1]]) if short_at else None,
        replacements=[(old, new, units[cost_at]) for old, new, cost_at in replacements],
        **text_settings,
    )


def _replacements_among(
    rules: Rules, listed: Sequence[Hashable], numbers: _Numbers
) -> list[tuple[list[int], list[int], int]]:
    """Return the two stretches' codes and the cost's index, for each rule whose symbols all have codes."""
    codes = {symbol: code for code, symbol in enumerate(listed)} if rules.replacements else {}
    return [
        ([codes[x] for x in old], [codes[y] for y in new], numbers[cost])
        for (old, new), cost in rules.replacements.items()
        if all(symbol in codes for symbol in old + new)
    ]


def _ask_rules(
    rules: Rules,
    listed: Sequence[Hashable],
    has_others: bool,
    sides: tuple[Collection[Hashable], Collection[Hashable]] | None,
    numbers: _Numbers,
) -> _Layout:
    other, size = object(), len(listed) + 1
    # Without other symbols no cell reads the last class, so it gets numbers that loosen no bound.
    symbols = [*listed, other] if has_others else listed
    in_a, in_b = (set(symbols), set(symbols)) if has_others or sides is None else map(set, sides)
    unread = numbers[-math.inf]
    if rules.opaque:
        _check_function_table(len(in_b), len(symbols))

    def by_class(values: Iterable[float], filler: int | None = None) -> NDArray[np.intp]:
        indices = numbers.of(values)
        if has_others:
            return indices
        return np.append(indices, (indices[0] if listed else numbers[0]) if filler is None else filler)

    def row_against(y: Hashable) -> NDArray[np.intp]:
        return by_class((rules.pair(x, y) if x in in_a else -math.inf for x in symbols), unread)

    equal = by_class((rules.pair(x, x) if x in in_a and x in in_b else -math.inf for x in symbols), unread)
    is_sparse = rules.own_pairs is not None and size > SQUARE_CLASSES
    common = row_against(object()) if has_others or is_sparse else np.full(size, unread, np.intp)
    if is_sparse:
        rows = _sparse_rows(rules, listed, common, numbers)
    else:
        rows = {code: row_against(y) for code, y in enumerate(listed) if y in in_b}
    if size <= SQUARE_CLASSES:
        rows = {code: rows.get(code, common) for code in range(size - 1)}
    row_of = np.full(size, len(rows), np.intp)
    row_of[list(rows)] = range(len(rows))
    gaps = (
        by_class(map(rules.gaps.deletion.extension, symbols)),
        by_class(map(rules.gaps.insertion.extension, symbols)),
    )
    return _Layout(np.array([*rows.values(), common]), row_of, equal, *gaps)


def _check_function_table(rows: int, columns: int) -> None:
    if rows * columns > MOST_FUNCTION_PAIRS:
        raise ValueError(
            f"a function in a model is tabulated for the {rows:,} distinct symbols of b by the {columns:,} of "
            f"both sequences, and the limit is {MOST_FUNCTION_PAIRS:,} pairs; list the pairs that matter in "
            "Costs(substitute={(x, y): cost}, default=...), or compare shorter pieces"
        )


def _sparse_rows(
    rules: Rules, listed: Sequence[Hashable], common: NDArray[np.intp], numbers: _Numbers
) -> dict[int, NDArray[np.intp]]:
    codes = {symbol: code for code, symbol in enumerate(listed)}
    pairs = [(x, y) for x, y in rules.own_pairs or () if x in codes and y in codes]
    own_rows = dict.fromkeys(codes[y] for _, y in pairs)
    if len(own_rows) * len(listed) > _MOST_DICTIONARY_ENTRIES:
        raise ValueError(
            f"the substitutions that apply here need a table of {len(own_rows):,} by {len(listed):,} symbols, and "
            f"the limit is {_MOST_DICTIONARY_ENTRIES:,} entries; list fewer pairs, or compare shorter pieces"
        )
    rows = {code: common.copy() for code in own_rows}
    for x, y in pairs:
        rows[codes[y]][codes[x]] = numbers[rules.pair(x, y)]
    return rows


def _same_table(rules: Rules, listed: Sequence[Hashable]) -> np.ndarray[Any, Any] | None:
    if rules.same is None or not listed:
        return None
    same = np.zeros((len(listed) + 1,) * 2, np.uint8)
    codes = [code for code, symbol in enumerate(listed) if rules.same(symbol, symbol)]
    for row in codes:
        same[row, codes] = [code != row and rules.same(listed[code], listed[row]) for code in codes]
    return same if same.any() else None


def _without_classes(layout: _Layout, has_others: bool) -> _Layout | None:
    """Return the layout of one class, if only the equality of symbols matters."""
    size = len(layout.equal) - (not has_others)
    if len(layout.equal) > SQUARE_CLASSES or any((part[:size] != part[0]).any() for part in layout[2:]):
        return None
    differs = ~np.eye(size, dtype=bool)
    differs[-1, -1] = has_others
    mismatch = layout.pair[0, 1]
    if (layout.pair[:size, :size][differs] != mismatch).any():
        return None
    return _Layout(np.array([[mismatch]], np.intp), np.zeros(1, np.intp), *(part[:1] for part in layout[2:]))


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
