"""What a path weighs when proteins or nucleotides are aligned by the probabilities that their residues pair."""

from __future__ import annotations

import math
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from editgraph._inputs.kinds import Kind
from editgraph._kernels.profiles.scheme import Scheme
from editgraph._models import Matrix
from editgraph._models.symbols import IUPAC_BASES

_NATS_A_UNIT = {"BLOSUM62": 0.14, "BLOSUM45": 0.105}
_OF_LOOPS = frozenset("DEGKNPQRS")  # the hydrophilic residues of Clustal W (Thompson and others, 1994)
_BURIED = frozenset("CFILMVWY")
_END_OF_FRAGMENT = 0.5  # in the place of the turn at an end, since a fragment ends anywhere
_ODDS_OF_BASES = Matrix.dna(match=2.5, transition=1, transversion=0.55)  # against chance


class GapWeights(NamedTuple):
    """A path's weight is the product of its pairs' odds and of such numbers. `Scheme` explains them."""

    extension: tuple[float, float, float]
    turn: tuple[float, float, float]
    neutral: float
    following: float
    pliancy: float = 1
    """So much likelier is a gap beside a residue of loops, and less likely beside a buried one."""


GAP_WEIGHTS = {
    "protein": GapWeights((0.7, 0.8, 0.92), (0.045, 0.12, 0.1), 0.3, 1.8, 1.6),
    "dna": GapWeights((0.7, 0.8, 0.9), (0.06, 0.12, 0.05), 0.3, 1.8),
}


@cache
def _odds_of_amino_acids(x: str, y: str) -> float:
    """Rounding it to float32 hides the last bits, in which one system's exp may differ from another's."""
    nats = 0.0
    for name, unit in _NATS_A_UNIT.items():
        matrix = Matrix.load(name)
        first, second = (residue if residue in matrix.alphabet else "X" for residue in (x, y))
        nats += unit * matrix[first, second]
    return math.exp(nats)


@cache
def _odds_of_bases(x: str, y: str) -> float:
    """An ambiguity code has the mean of the bases that it stands for."""
    odds = [_ODDS_OF_BASES[pair] for pair in product(IUPAC_BASES.get(x, "ACGT"), IUPAC_BASES.get(y, "ACGT"))]
    return math.fsum(odds) / len(odds)


def scheme_of_residues(kind: Kind, symbols: list[str], for_fragment: bool = False) -> Scheme:
    odds_of = _odds_of_amino_acids if kind == "protein" else _odds_of_bases
    odds = np.array([[odds_of(x, y) for y in symbols] for x in symbols], np.float32)
    extension, turn, neutral, following, pliancy = GAP_WEIGHTS[kind]
    if for_fragment:
        # Dividing each column's weight by the same number changes no probability. It keeps the paths that pass a long
        # end within the range of floats.
        full, empty, beyond = extension
        extension, turn = (full / beyond, empty / beyond, 1), (*turn[:2], _END_OF_FRAGMENT)
        odds, neutral = odds / np.float32(beyond * beyond), neutral / (beyond * beyond)
    by_symbol = np.array([pliancy ** ((x in _OF_LOOPS) - (x in _BURIED)) for x in symbols], np.float32)
    classes = np.arange(len(odds), dtype=np.intc)
    return Scheme(classes, odds, odds.diagonal().copy(), True, extension, turn, neutral, following, by_symbol)
