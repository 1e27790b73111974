"""The score of a given path, by the same arithmetic as the kernels."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from editgraph._alignment import marks, runs
from editgraph._alignment.alignment import Alignment, Symbols, as_shown
from editgraph._alignment.replacements import cheapest_terms
from editgraph._models.arguments import model_rules
from editgraph._models.hints import Model
from editgraph._models.long_gaps import Piece, piece_penalty
from editgraph._models.rules import MOST_FUNCTION_PAIRS, Rules, common_scale, scaled, warn_of_idle_rules
from editgraph._models.symbols import unknown_symbol
from editgraph._models.symbols.spelling import checked_spelling


def rescore(alignment: Alignment, model: Model) -> float:
    rules = rules_for(alignment._symbols_a, model)
    if rules.ignores_accents and not isinstance(alignment._symbols_a, bytes):
        first, second = alignment._letters()
        path = marks.without_marks(alignment._runs, first, second)
        return score_path(*fold_pair(first.symbols, second.symbols, rules), path, rules)
    a, b = fold_pair(alignment._symbols_a, alignment._symbols_b, rules)
    return score_path(a, b, alignment._runs, rules, alignment.a_start, alignment.b_start)


def rules_for(symbols: Symbols, model: Model) -> Rules:
    rules = model_rules(model)
    if rules.beyond_text and isinstance(symbols, str):
        warn_of_idle_rules(rules)
    return rules


def fold_pair(a: Symbols, b: Symbols, rules: Rules) -> tuple[Sequence[Any], Sequence[Any]]:
    """Return both whole inputs as the model sees them, or raise for the first symbol that it lacks."""
    if isinstance(a, bytes) and isinstance(b, bytes):
        spell = checked_spelling(rules).__getitem__
        a, b = tuple(map(spell, a)), tuple(map(spell, b))
    shown_a, shown_b = as_shown(a, b)
    return _fold(shown_a, "a", rules), _fold(shown_b, "b", rules)


def _fold(symbols: Sequence[Any], name: str, rules: Rules) -> Sequence[Any]:
    folded = symbols if rules.fold is None else list(map(cache(rules.fold), symbols))
    if rules.closed and not rules.listed.issuperset(folded):
        position = next(index for index, symbol in enumerate(folded) if symbol not in rules.listed)
        raise unknown_symbol(symbols[position], name, position, rules.listed)
    return folded


def equal(x: Any, y: Any) -> bool:
    """Compare as a dict does, so that a NaN token equals itself."""
    return x is y or bool(x == y)


def is_swap(a: Sequence[Any], i: int, b: Sequence[Any], j: int) -> bool:
    """Tell whether `a[i:i + 2]` is two different symbols and `b[j:j + 2]` the same two, swapped."""
    return equal(a[i], b[j + 1]) and equal(a[i + 1], b[j]) and not equal(a[i], a[i + 1])


def score_path(
    a: Sequence[Any], b: Sequence[Any], path: str, rules: Rules, a_start: int = 0, b_start: int = 0
) -> float:
    """Return the score of the runs `path` from these positions of the folded `a` and `b`."""
    steps = runs.walk(path, a_start, b_start)
    terms = cheapest_terms(a, b, steps, rules, is_swap) if rules.replacements else _terms(a, b, steps, rules)
    if -math.inf in terms:
        return -math.inf
    if (total := exact_sum(Counter(terms), _function_results(a, b, rules), rules)) is not None:
        return total
    if rules.gaps.long is None:
        return _add_in_order(0.0, terms)
    return _add_with_two_pieces(a, b, runs.walk(path, a_start, b_start), rules, rules.gaps.long)


def exact_sum(terms: Counter[float], others: Iterable[float], rules: Rules) -> float | None:
    """Add finite terms as decimals. Return None if one of them, of the `others` or of the model's is no short one."""
    scale_met = common_scale({*terms, *others})
    if rules.scale is None or scale_met is None:
        return None
    scale = math.lcm(rules.scale, scale_met)
    units = sum(scaled(term, scale) * count for term, count in terms.items())
    return units if rules.whole and scale == 1 else units / scale


def _add_in_order(total: float, terms: Iterable[float]) -> float:
    # Not sum(), which compensates for rounding and so would differ from the kernels.
    for term in terms:
        total += term
    return total


def _add_with_two_pieces(
    a: Sequence[Any], b: Sequence[Any], steps: Iterable[runs.Opcode], rules: Rules, long: Piece
) -> float:
    """Where the pieces tie for a gap, it is the rounding of the running sum that decides between them."""
    total, pieces = 0.0, ((rules.gaps.deletion.opening, rules.gaps.deletion.extension(None)), long)
    for operation, i1, i2, j1, j2 in steps:
        if operation in "DI":
            total = max(_add_in_order(total, _gap_terms(piece, i2 - i1 + j2 - j1)) for piece in pieces)
        else:
            total = _add_in_order(total, map(rules.pair, a[i1:i2], b[j1:j2]))
    return total


def _gap_terms(piece: Piece, length: int) -> list[float]:
    return [-piece[0], *[-piece[1]] * length]


def _function_results(a: Sequence[Any], b: Sequence[Any], rules: Rules) -> set[float]:
    """Return all that a user's functions give for this pair: on the path or not, they decide the arithmetic."""
    results: set[float] = set()
    # Past the limit no kernel gives a score that this one would have to equal.
    if rules.opaque and len(set(b)) * len({*a, *b}) <= MOST_FUNCTION_PAIRS:
        results.update(itertools.starmap(rules.pair, itertools.product(set(a), set(b))))
    if rules.gaps.function is not None:
        results.update(map(rules.gaps.function, range(1, max(len(a), len(b)) + 1)))
    return results


def _terms(a: Sequence[Any], b: Sequence[Any], steps: Iterable[runs.Opcode], rules: Rules) -> list[float]:
    """Return what each step adds to the score, in order."""
    pair, gaps = cache(rules.pair), rules.gaps
    deletion, insertion = ((side.opening, cache(side.extension)) for side in (gaps.deletion, gaps.insertion))
    terms: list[float] = []
    for operation, i1, i2, j1, j2 in steps:
        if operation in "DI":
            gap, (opening, penalty) = (a[i1:i2], deletion) if operation == "D" else (b[j1:j2], insertion)
            if gaps.function is not None:
                terms.append(-gaps.function(len(gap)))
            elif gaps.long is not None:
                pieces = (opening, penalty(gap[0])), gaps.long
                terms += _gap_terms(min(pieces, key=lambda piece: piece_penalty(piece, len(gap))), len(gap))
            else:
                terms.append(-opening)
                terms += [-penalty(symbol) for symbol in gap]
        elif operation == "T" and rules.transpose is not None:
            for i, j in zip(range(i1, i2, 2), range(j1, j2, 2), strict=True):
                end = min(i + 2, i2)  # A mark's column can part a swap.
                swapped = end == i + 2 and is_swap(a, i, b, j)
                terms += [-rules.transpose] if swapped else map(pair, a[i:end], b[j : j + 2])
        else:
            terms += map(pair, a[i1:i2], b[j1:j2])
    return terms
