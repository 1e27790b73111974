"""How symbols are compared: case, ambiguity codes, and the error for one that has no score.

`accents` takes the accents off a letter, `letters` reduces text to whole letters, and `spelling` says which symbol a
byte stands for.
"""

from __future__ import annotations

from collections.abc import Hashable, Set
from typing import Any, TypeGuard

from editgraph._models.checks import described

GAP = "-"

IUPAC_BASES = {
    "A": "A", "C": "C", "G": "G", "T": "T",
    "R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC",
    "B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT",
}  # fmt: skip
AMBIGUITY_CODES = "".join(IUPAC_BASES)[4:]
NUCLEOTIDES = "ACGTU" + AMBIGUITY_CODES
AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"


class UnknownSymbolError(ValueError):
    """A sequence holds a symbol that the scoring matrix does not have.

    `symbol` is the symbol, `sequence` says which sequence holds it (such as "a" or "Bs[3]"),
    and `position` is its 0-based index there.
    """

    __module__ = "editgraph"
    _stand_in: str | None = None

    def __init__(self, symbol: Hashable, sequence: str, position: int) -> None:
        super().__init__(symbol, sequence, position)
        self.symbol = symbol
        self.sequence = sequence
        self.position = position

    def __str__(self) -> str:
        stand_in = repr(self._stand_in) if self._stand_in else None
        fix = (
            f"remove it, replace it with {stand_in or 'a symbol of the matrix'}, or use a matrix that has it; "
            f"unknown={stand_in or 'symbol'} in Scoring or Scoring.preset names a stand-in"
        )
        if isinstance(self.symbol, str):
            if self.symbol == GAP:
                fix = f"if it marks a gap, take the gaps out first; otherwise {fix}"
            elif self.symbol.isspace():
                fix = f"if it is stray white space, strip it first; otherwise {fix}"
            elif self.symbol.islower():
                fix += "; a matrix of your own needs ignore_case=True to accept either case"
        return (
            f"the symbol {self.symbol!r} at position {self.position} of {self.sequence} "
            f"is not in the matrix: {fix}"
        )


def unknown_symbol(
    symbol: Hashable, sequence: str, position: int, known: Set[Hashable]
) -> UnknownSymbolError:
    """Return the error, advising the code for "any" if the matrix has one. In proteins N is not that."""
    error = UnknownSymbolError(symbol, sequence, position)
    if "X" in known:
        error._stand_in = "X"
    elif "N" in known and known <= set(NUCLEOTIDES):
        error._stand_in = "N"
    return error


def is_character(symbol: object) -> TypeGuard[str]:
    return isinstance(symbol, str) and len(symbol) == 1


def fold_case(symbol: Any) -> Hashable:
    """Return a character or a word in upper case. One character stays one; other tokens pass through."""
    if not isinstance(symbol, str):
        return symbol.upper() if isinstance(symbol, bytes) else symbol
    if symbol.isascii():
        return symbol.upper()
    if len(symbol) == 1:
        return _fold_character(symbol)
    return "".join(map(_fold_character, symbol.casefold()))


def _fold_character(character: str) -> str:
    # Lower case first, so that letters with several forms (the sigmas, the sharp s) meet.
    lower = next(form for form in (character.casefold(), character.lower(), character) if len(form) == 1)
    upper = lower.upper()
    return upper if len(upper) == 1 and upper.casefold() == lower.casefold() else lower


def fold_uracil(symbol: Hashable) -> Hashable:
    """Return T for U, and any other symbol as it is."""
    return "T" if symbol == "U" else symbol


def fold_base(symbol: Hashable) -> Hashable:
    """Return a base in upper case, with T for U."""
    return fold_uracil(fold_case(symbol))


def share_a_base(x: Any, y: Any) -> bool:
    """Say whether two folded symbols are IUPAC codes that can stand for the same base."""
    return not set(IUPAC_BASES.get(x, "")).isdisjoint(IUPAC_BASES.get(y, ""))


def symbol_pair(key: object, name: str) -> tuple[Hashable, Hashable]:
    """Return a checked key of a table by pairs."""
    if not isinstance(key, tuple) or len(key) != 2:
        raise TypeError(f"each key of {name} must be a pair of symbols like ('a', 'e'), not {described(key)}")
    return key
