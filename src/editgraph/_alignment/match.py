"""An alignment that also says which pattern was found, and on which strand."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from editgraph._alignment.alignment import Alignment

if TYPE_CHECKING:
    from editgraph._models import Costs, Scoring


class Match(Alignment):
    """An `Alignment` of a pattern in a text, from `find_many` or from `find` with `both_strands`.

    On the minus strand `b` is the pattern's reverse complement. Positions in `a` are on the text as given.
    """

    __module__ = "editgraph"
    __slots__ = ("_origin",)
    _origin: tuple[int, str]

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("a Match comes from find_many, or from find(..., both_strands=True)")

    @classmethod
    def from_rows(
        cls, row_a: Sequence[Any], row_b: Sequence[Any], model: Costs | Scoring | None = None
    ) -> Alignment:
        """Return a plain `Alignment`, as rows name no pattern or strand."""
        return Alignment.from_rows(row_a, row_b, model)

    @property
    def pattern(self) -> int:
        """The index of the pattern; 0 from `find`."""
        return self._origin[0]

    @property
    def strand(self) -> str:
        """`"+"` for the pattern as given, and `"-"` for its reverse complement."""
        return self._origin[1]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Match) and self._origin != other._origin:
            return False
        return super().__eq__(other)

    __hash__ = Alignment.__hash__

    def __repr__(self) -> str:
        own = f"<Match pattern={self.pattern} strand={self.strand!r}"
        return own + super().__repr__().removeprefix("<Alignment")

    def __getstate__(self) -> tuple[Any, ...]:
        return super().__getstate__(), self._origin

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        super().__setstate__(state[0])
        self._origin = state[1]


def new_match(origin: tuple[int, str], record: tuple[Any, ...]) -> Match:
    match = object.__new__(Match)
    match._origin, match._record = origin, record
    return match
