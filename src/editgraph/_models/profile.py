"""Scores for each position of a query, in the place of a sequence and a model."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from editgraph._models import Scoring, checks
from editgraph._models.rules import Gaps, GapSide, Rules, common_scale
from editgraph._models.symbols import NUCLEOTIDES, fold_case, is_character
from editgraph._models.value import Value

_LARGEST = 10**9


class Profile(Value):
    """A score for each symbol at each position. It stands in the place of the query `b`, with no model.

    `score`, `align`, `find`, `Database.search` and Dask's `search` take one, in every mode. Their results show it as
    its `consensus`, and a column is a match where the sequence has the consensus's symbol.

    Args:
        scores: An array with a row for each position and a column for each symbol. Higher is better.
        alphabet: The symbols of the columns, as a string or a list. A sequence with any other symbol is an error.
            If it has no small letters, case is ignored. If it has the bases with only one of T and U, they are one.
        gap_open, gap_extend: The penalties of a gap, as in a `Scoring`. Each is one number, or one for each
            position. A gap opens at the `gap_open` of the position before it, or of the first position if there is
            none. Leaving out a position costs its `gap_extend`, and so does each further symbol after it.
    """

    __module__ = "editgraph"
    __slots__ = ("_alphabet", "_background", "_consensus", "_gap_extend", "_gap_open", "_scores", "_scoring")

    def __init__(
        self,
        scores: ArrayLike,
        alphabet: str | Iterable[Hashable],
        *,
        gap_open: ArrayLike,
        gap_extend: ArrayLike,
    ) -> None:
        self._alphabet = _checked_alphabet(alphabet)
        self._scores = _numbers(scores, "scores")
        if self._scores.ndim != 2 or self._scores.shape[1] != len(self._alphabet) or not len(self._scores):
            raise ValueError(
                f"scores must have a row for each of one or more positions, and a column for each of the "
                f"{len(self._alphabet)} symbols of the alphabet, but its shape is {self._scores.shape}"
            )
        self._gap_open = _penalties(gap_open, "gap_open", len(self))
        self._gap_extend = _penalties(gap_extend, "gap_extend", len(self))
        self._background: tuple[float, ...] | None = None  # of the alphabet's symbols, where it is known
        best: list[Any] = [self._alphabet[column] for column in self._scores.argmax(axis=1).tolist()]
        self._consensus = "".join(best) if isinstance(self._alphabet, str) else tuple(best)
        self._scoring = ProfileScoring(self)

    @staticmethod
    def from_alignment(family: Any) -> Profile:
        """Return the profile of a `MultipleAlignment` of proteins or nucleotides, to search for more of its kind.

        A column becomes a position if half of the rows that reach it have a residue there, unless it is less than a
        quarter as full as the fullest. Rows that repeat others count for less, and residues that are like the observed
        ones get pseudocounts. Scores are in thirds of a bit, and the hits of a local search have E-values.
        """
        if not hasattr(family, "_position_scores"):
            raise TypeError(
                f"family must be a MultipleAlignment, not {checks.described(family)}; make one with "
                "align_multiple(seqs) or MultipleAlignment.read(path)"
            )
        profile = object.__new__(Profile)
        profile._restore(family._position_scores())
        return profile

    @property
    def scores(self) -> NDArray[Any]:
        """The scores, as an array that cannot be changed."""
        return self._scores

    @property
    def alphabet(self) -> str | tuple[Hashable, ...]:
        """The symbol of each column of `scores`."""
        return self._alphabet

    @property
    def gap_open(self) -> NDArray[Any]:
        """The penalty for opening a gap after each position."""
        return self._gap_open

    @property
    def gap_extend(self) -> NDArray[Any]:
        """The penalty for leaving out each position, and for each further symbol after it."""
        return self._gap_extend

    @property
    def consensus(self) -> str | tuple[Hashable, ...]:
        """The symbol that scores best at each position. Of equals, it is the first in the alphabet."""
        return self._consensus

    def __len__(self) -> int:
        return len(self._scores)

    def __repr__(self) -> str:
        return f"<Profile positions={len(self)} symbols={len(self._alphabet)}>"

    def _key(self) -> Hashable:
        arrays = self._scores.ravel(), self._gap_open, self._gap_extend
        return self._alphabet, self._background, *(tuple(each.tolist()) for each in arrays)

    def _fields(self) -> dict[str, Any]:
        arrays = {"scores": self._scores, "gap_open": self._gap_open, "gap_extend": self._gap_extend}
        fields = {name: array.tolist() for name, array in arrays.items()}
        return fields | {"alphabet": self._alphabet, "background": self._background}

    def _restore(self, fields: dict[str, Any]) -> None:
        Profile.__init__(self, **{name: value for name, value in fields.items() if name != "background"})
        self._background = fields["background"]


class Positions(NamedTuple):
    """A profile's numbers, as the engine finds them in `Rules.compiled`."""

    columns: dict[Hashable, int]  # of the folded symbols
    scores: NDArray[Any]
    gap_open: NDArray[Any]
    gap_extend: NDArray[Any]


class ProfileScoring(Scoring):
    """A profile as the model of its consensus, which is how it passes through the calls that take both."""

    __slots__ = ("profile",)

    def __init__(self, profile: Profile) -> None:
        self.profile, alphabet = profile, profile.alphabet
        arrays = profile.scores, profile.gap_open, profile.gap_extend
        columns: dict[Hashable, int] = {symbol: column for column, symbol in enumerate(alphabet)}
        scale = common_scale(np.unique(np.concatenate(arrays, axis=None)).tolist())
        side = GapSide(0, _by_position)
        compiled = {"text": None, Positions: Positions(columns, *arrays)}  # No tables serve it and any query.
        self._rules = Rules(
            minimise=False, fold=_fold_for(alphabet), listed=frozenset(alphabet), closed=True, opaque=False,
            pair=_by_position, gaps=Gaps(side, side), transpose=None, same=None, whole=scale == 1, scale=scale,
            compiled=compiled,
        )  # fmt: skip

    def _key(self) -> Hashable:
        return self.profile

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, (self.profile, "_scoring")  # so that a stored hit names no private module

    def __repr__(self) -> str:
        return repr(self.profile)


def query_and_model(query: Any, model: Any, **options: object) -> tuple[Any, Any]:
    """Return a profile as its consensus and a model for that, or any other query and its model as they are.

    `options` are those that a profile cannot be used with, and are true if they were given.
    """
    if not isinstance(query, Profile):
        return query, model
    if model is not None:
        raise TypeError("a Profile has its own scores and gap penalties; leave out the model")
    for name, is_given in options.items():
        if is_given:
            raise ValueError(f"{name} does not work with a Profile; leave it out")
    return query.consensus, query._scoring


def are_profiles(queries: object) -> TypeGuard[Sequence[Profile]]:
    """Whether a collection of queries is a list of profiles, each of which needs a search of its own."""
    if isinstance(queries, Profile):
        raise TypeError("queries must be a collection; put the Profile in a list")
    return (
        isinstance(queries, (list, tuple))
        and bool(queries)
        and all(isinstance(each, Profile) for each in queries)
    )


def _by_position(*_: object) -> float:
    raise TypeError("a Profile's numbers depend on the position, so this call cannot use it")


def _fold_for(alphabet: Sequence[Hashable]) -> Any:
    if not isinstance(alphabet, str) or alphabet != alphabet.upper():
        return None
    is_nucleotides = set("ACG") <= set(alphabet) <= set(NUCLEOTIDES + "X?")
    is_nucleotides &= ("T" in alphabet) != ("U" in alphabet)
    others: dict[Any, str] = {} if not is_nucleotides else {"U": "T"} if "T" in alphabet else {"T": "U"}
    return lambda symbol: others.get(folded := fold_case(symbol), folded)


def _checked_alphabet(given: Any) -> str | tuple[Hashable, ...]:
    if isinstance(given, (set, frozenset)) or not isinstance(given, Iterable):
        raise TypeError(f"alphabet must be a string or a list of symbols, not {checks.described(given)}")
    symbols = list(given.decode("latin-1") if isinstance(given, bytes) else given)
    if not symbols:
        raise ValueError("the alphabet is empty; give the symbol of each column of scores")
    if len(set(symbols)) < len(symbols):
        repeated = next(symbol for symbol in symbols if symbols.count(symbol) > 1)
        raise ValueError(f"the alphabet has {repeated!r} twice; give each column a symbol of its own")
    return "".join(symbols) if all(map(is_character, symbols)) else tuple(symbols)


def _numbers(given: ArrayLike, name: str) -> NDArray[Any]:
    """Return a copy that cannot be changed: of integers if all the numbers are whole, and else of floats."""
    try:
        array = np.array(given)
    except ValueError:
        raise ValueError(f"the rows of {name} must have the same length") from None
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must hold numbers, not {checks.described(given)}")
    # A float32 is read as the decimal that it prints as.
    array = (array.astype(str) if array.dtype.kind == "f" and array.itemsize < 8 else array).astype(
        np.float64
    )
    if not (abs(array) <= _LARGEST).all():
        raise ValueError(
            f"{name} must be finite and within {_LARGEST:,} of zero; use a large number to forbid an edit"
        )
    array = array.astype(np.int64) if (array == np.rint(array)).all() else array
    array.flags.writeable = False
    return array


def _penalties(given: ArrayLike, name: str, length: int) -> NDArray[Any]:
    array = _numbers(given, name)
    if array.shape not in ((), (length,)):
        raise ValueError(
            f"{name} must be one number, or one for each of the {length:,} positions, but its shape is {array.shape}"
        )
    if (array < 0).any():
        raise ValueError(f"{name} is a penalty, and must be zero or more, not {array.min()}")
    return np.broadcast_to(array, (length,))
