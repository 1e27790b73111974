"""The cheapest reading of a path under `Costs(replace=...)`.

A path does not say where a rule was used, so any neighbouring columns that hold just its two stretches may be one.
A swap may likewise stand in any two pairs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from editgraph._alignment import runs
from editgraph._models.rules import Rules

_SCORE = attrgetter("score")


class _Reading(NamedTuple):
    """A way to read the columns up to some point, with the terms of its last step."""

    score: float
    terms: tuple[float, ...]
    earlier: _Reading | None

    def then(self, *terms: float) -> _Reading:
        return _Reading(sum(terms, self.score), terms, self)


def cheapest_terms(
    a: Sequence[Any],
    b: Sequence[Any],
    steps: Iterable[runs.Opcode],
    rules: Rules,
    is_swap: Callable[[Any, int, Any, int], bool],
) -> list[float]:
    """Return what each step of the cheapest reading adds to the score, in order."""
    columns = [
        (operation, i1 + k * (operation != "I"), j1 + k * (operation != "D"))
        for operation, i1, i2, j1, j2 in steps
        for k in range(max(i2 - i1, j2 - j1))
    ]
    widest = max(len(old) + len(new) for old, new in rules.replacements)
    best, in_gap = [_Reading(0, (), None)], None  # by column, and the best that ends in the gap at hand
    for at, (operation, i, j) in enumerate(columns):
        if operation in "DI":
            side, symbol = (rules.gaps.deletion, a[i]) if operation == "D" else (rules.gaps.insertion, b[j])
            ways = [best[at].then(-side.opening, -side.extension(symbol))]
            if in_gap is not None and columns[at - 1][0] == operation:
                ways.append(in_gap.then(-side.extension(symbol)))
            in_gap = max(ways, key=_SCORE)
        else:
            ways = [best[at].then(rules.pair(a[i], b[j]))]
            is_second = at and columns[at - 1][0] not in "DI"
            if is_second and rules.transpose is not None and is_swap(a, i - 1, b, j - 1):
                ways.append(best[at - 1].then(-rules.transpose))
        a_end, b_end = i + (operation != "I"), j + (operation != "D")
        for first in range(max(at + 1 - widest, 0), at + 1):
            stretches = tuple(a[columns[first][1] : a_end]), tuple(b[columns[first][2] : b_end])
            if stretches in rules.replacements:
                ways.append(best[first].then(-rules.replacements[stretches]))
        best.append(max(ways, key=_SCORE))
    backwards: list[float] = []
    reading: _Reading | None = best[-1]
    while reading is not None:
        backwards += reversed(reading.terms)
        reading = reading.earlier
    return backwards[::-1]
