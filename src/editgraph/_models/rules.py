"""What a model says, in the one form that the engine and `Alignment.rescore` read."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from editgraph._files.warning import warn
from editgraph._models.symbols import is_character

# Numbers with more decimals than this are treated as arbitrary floats.
_MOST_DECIMALS = 6
# The largest table that is filled from a user's function, which takes about a minute.
MOST_FUNCTION_PAIRS = 100_000_000

Stretch = tuple[Hashable, ...]


class GapSide(NamedTuple):
    """What a run of deletions, or of insertions, costs: the opening once, and the extension of each symbol."""

    opening: float
    extension: Callable[[Any], float]


class Gaps(NamedTuple):
    """All that a model says about gaps."""

    deletion: GapSide
    insertion: GapSide
    long: tuple[float, float] | None = None
    """The opening and extension that a gap pays if they come cheaper. With these, both sides are alike and give
    every symbol one finite extension; the long opening is larger than theirs, and the long extension smaller."""
    function: Callable[[int], float] | None = None
    """The checked penalty of a whole gap by its length. With one, both sides charge nothing."""

    @property
    def has_opening(self) -> bool:
        return bool(self.deletion.opening or self.insertion.opening)


class Rules(NamedTuple):
    """A `Costs` or a `Scoring` as scores to maximise and penalties to subtract.

    The functions take folded symbols. Numbers are Python ints and floats, unscaled;
    an infinite penalty, or a score of minus infinity, forbids the edit.
    """

    minimise: bool
    """True for `Costs`, whose results are reported negated."""
    fold: Callable[[Any], Hashable] | None
    """The form in which a symbol is compared and looked up (upper case, T for U); None keeps it."""
    listed: frozenset[Hashable]
    """The folded symbols that have numbers of their own. All others behave alike."""
    closed: bool
    """True when a symbol that is not listed is an error."""
    opaque: bool
    """True when `pair` calls a user's function, so every symbol may have numbers of its own."""
    pair: Callable[[Any, Any], float]
    """The score of a symbol of `a` over a symbol of `b`. Accepts any symbol unless `closed`."""
    gaps: Gaps
    transpose: float | None
    same: Callable[[Any, Any], bool] | None
    """Which different listed symbols still count as `=` (ambiguity codes, each of which it takes as the same
    as itself); None for none."""
    whole: bool
    """True when every number that the model holds is whole, so that results are ints."""
    scale: int | None
    """`common_scale` of every number that the model holds."""
    compiled: dict[Any, Any]
    """Starts empty; the engine keeps its tables here. Never pickled."""
    own_pairs: Collection[tuple[Any, Any]] | None = None
    """If known, the only pairs of different symbols that do not score as unlisted ones do."""
    ignores_accents: bool = False
    """True when text is reduced to its `Letters` before the model sees it."""
    beyond_text: tuple[Hashable, ...] = ()
    """The symbols that the user gave numbers for and that no character can be, such as "rn"."""
    replacements: Mapping[tuple[Stretch, Stretch], float] = {}
    """The finite cost of turning a stretch of `a` into a different one of `b`. The symbols are folded and listed."""


def non_characters(
    symbols: Iterable[Hashable], fold: Callable[[Any], Hashable] | None
) -> tuple[Hashable, ...]:

    return tuple(each for each in symbols if not (is_character(each) or (fold and is_character(fold(each)))))


def warn_of_idle_rules(rules: Rules) -> None:
    """Call this where a model with symbols `beyond_text` meets a `str`."""
    warn(
        f"the model's numbers for {rules.beyond_text[0]!r} cannot apply, since a str is compared one character "
        "at a time; to price a stretch of characters, use Costs(replace={('m', 'rn'): 0.1}), and to compare "
        "words, pass lists of them"
    )


def compares_only(rules: Rules) -> bool:
    """Whether equality of symbols is all that matters to a model."""
    return rules.fold is None and not rules.listed and not rules.opaque and not rules.closed


def common_scale(numbers: Iterable[float]) -> int | None:
    """Return the least factor that makes all finite numbers whole, or None if one is no short decimal."""
    unit = 10**_MOST_DECIMALS
    divisor = unit
    for number in numbers:
        if isinstance(number, int) or math.isinf(number) or number.is_integer():
            continue
        units = round(number * unit)
        if units / unit != number or abs(units) >= 2**53:
            return None
        divisor = math.gcd(divisor, units)
    return unit // divisor  # type: ignore[no-any-return]


def scaled(number: float, scale: int) -> float:
    """Return `number * scale` as an exact int; an infinity stays as it is."""
    if isinstance(number, int):
        return number * scale
    if math.isinf(number):
        return number
    return int(number) * scale if number.is_integer() else round(number * scale)
