"""An alignment that also says which pattern was found, and on which strand."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from editgraph._alignment import runs
from editgraph._alignment.alignment import Alignment, Row
from editgraph._models import Scoring
from editgraph._models.arguments import model_rules
from editgraph._models.hints import Model


def symbol_worth(model: Model) -> float:
    """Return what each aligned symbol of a pattern adds to its `Match.overlap_score`."""
    return 0 if isinstance(model, Scoring) else 1 if model is None else model._dearest_edit()


class Match(Alignment[Row]):
    """An `Alignment` of a pattern in a text, which also says which pattern it is.

    It comes from `find_many`, or from `find` with `both_strands=True`.
    """

    __module__ = "editgraph"
    __slots__ = ("_pattern",)
    _pattern: int

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("a Match comes from find_many, or from find(..., both_strands=True)")

    @property
    def pattern(self) -> int:
        """The index of the pattern in `find_many`. From `find` it is 0."""
        return self._pattern

    def overlap_score(self, model: Model = None) -> float:
        """Return the number by which `min_overlap` ranks matches, given the model of the search. Higher is better.

        Use it to choose among the matches of several patterns or texts, where `distance` would favour the shortest
        overlap. Under `Costs` it is the pattern's aligned symbols, each worth the dearest of a deletion, an
        insertion and a substitution, less twice the distance. Under a `Scoring` it is `score`.
        """
        rules = model_rules(model)
        if (worth := rules.compiled.get(symbol_worth)) is None:
            worth = rules.compiled[symbol_worth] = symbol_worth(model)
        return self._merit(rules.scale, worth)

    def _merit(self, scale: int | None, worth: float) -> float:
        if not worth:
            return self.score
        score, aligned = self._score, runs.count(self._counted, "=XTI")
        if isinstance(score + worth, int) or scale is None:
            return 2 * score + worth * aligned
        return float(2 * Fraction(str(score)) + Fraction(str(worth)) * aligned)  # decimals tie as written

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Match) and (self._pattern, self.strand) != (other._pattern, other.strand):
            return False
        return super().__eq__(other)

    __hash__ = Alignment.__hash__

    def _heading(self) -> str:
        return f"Match pattern={self.pattern} strand={self.strand!r}"

    def __getstate__(self) -> tuple[Any, ...]:
        return super().__getstate__(), (self._pattern, self.strand)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        super().__setstate__(state[0])
        self._pattern, strand = state[1]
        if strand != self.strand:  # Older pickles do not hold the pattern as it was given.
            self._turned = self._b
