"""Bit scores and E-values of local alignments, by Karlin-Altschul statistics."""

from __future__ import annotations

import functools
import itertools
import math
from bisect import bisect_left
from typing import NamedTuple

from editgraph._batch.search import blast_parameters
from editgraph._models import Matrix, Scoring
from editgraph._models.profile import ProfileScoring
from editgraph._models.rules import Rules, scaled
from editgraph._models.symbols import AMINO_ACIDS, NUCLEOTIDES

_BASES = "ACGT"
_NUCLEOTIDE_SYMBOLS = frozenset(NUCLEOTIDES + "X*")


class Parameters(NamedTuple):
    """How the best local score of two random sequences is distributed under one scheme."""

    lambda_: float
    k: float
    alpha: float
    """With `beta`: a chance alignment of score S is about `alpha * S + beta` long."""
    beta: float
    step: float = 0
    """If not 0, a score is rounded down to a multiple of this for its E-value."""
    point: float = 0
    """If not 0, a score is first rounded down to a multiple of this: BLAST drops megablast's half points."""

    def bit_score(self, score: float) -> float:
        """Return the score on a scale that is the same for every scheme."""
        return (self.lambda_ * _rounded_down(score, self.point) - math.log(self.k)) / math.log(2)

    def evalue(self, score: float, query_length: int, database_length: int, database_entries: int) -> float:
        """Return how many alignments scoring this much a random database of this size would give.

        `database_length` is the total length of its entries.
        """
        score = _rounded_down(score, self.step or self.point)
        space = search_space(self, query_length, database_length, database_entries)
        return math.exp(math.log(self.k * space) - self.lambda_ * score)


def _rounded_down(score: float, step: float) -> float:
    return math.floor(score / step + 1e-9) * step if step else score


@functools.lru_cache(maxsize=256)
def search_space(parameters: Parameters, query_length: int, database_length: int, entries: int) -> int:
    """Return the number of cells where an alignment can start and still have room to score.

    Every sequence is shortened by the length of the best chance alignment, which itself depends on
    the shortened lengths (Altschul and Gish 1996). The largest consistent length is found by bisection.
    """
    lambda_, k, alpha, beta = parameters[:4]
    # NumPy's integers would overflow in the products.
    query_length, database_length, entries = int(query_length), int(database_length), int(entries)

    def space(length: int) -> int:
        return max(query_length - length, 1) * max(database_length - entries * length, 1)

    def fits(length: int) -> bool:
        expected = k * space(length)
        leaves_room = expected > max(query_length, database_length)
        return leaves_room and length <= alpha / lambda_ * math.log(expected) + beta

    return space(bisect_left(range(1, query_length + 1), True, key=lambda length: not fits(length)))


def karlin_altschul(scoring: Scoring) -> Parameters | None:
    """Return the parameters of a scheme that BLAST has them for, known by its numbers; else None."""
    rules = scoring._rules
    if Parameters not in rules.compiled and isinstance(scoring, ProfileScoring):
        from editgraph._batch.search.calibration import fitted_parameters

        rules.compiled[Parameters] = fitted_parameters(scoring.profile)
    if Parameters not in rules.compiled:
        gaps = rules.gaps
        usable = (
            not (rules.opaque or gaps.function or gaps.long)
            and gaps.deletion.opening == gaps.insertion.opening
        )
        rules.compiled[Parameters] = (_protein(rules) or _nucleotide(rules)) if usable else None
    parameters: Parameters | None = rules.compiled[Parameters]
    return parameters


def _gap_extend(rules: Rules, symbols: str) -> float | None:
    sides = rules.gaps.deletion, rules.gaps.insertion
    penalties = {side.extension(symbol) for side in sides for symbol in symbols}
    return penalties.pop() if len(penalties) == 1 else None


def _protein(rules: Rules) -> Parameters | None:
    if not rules.listed.issuperset(AMINO_ACIDS) or (extend := _gap_extend(rules, AMINO_ACIDS)) is None:
        return None
    # Editions of a matrix differ in B, J, Z and X, which random sequences do not hold.
    pairs = list(itertools.product(AMINO_ACIDS, repeat=2))
    for name, schemes in blast_parameters.PROTEIN.items():
        if figures := schemes.get((rules.gaps.deletion.opening, extend)):
            matrix = Matrix.load(f"{name}-BLAST")
            if all(rules.pair(x, y) == matrix[x, y] for x, y in pairs):
                return Parameters(*figures)
    return None


def _nucleotide(rules: Rules) -> Parameters | None:
    if rules.listed and not set(_BASES) <= rules.listed <= _NUCLEOTIDE_SYMBOLS:
        return None
    matches = {rules.pair(base, base) for base in _BASES}
    mismatches = {rules.pair(x, y) for x, y in itertools.permutations(_BASES, 2)}
    extend = _gap_extend(rules, _BASES)
    if len(matches) > 1 or len(mismatches) > 1 or extend is None or rules.scale is None:
        return None
    match, mismatch = (scaled(scores.pop(), rules.scale) for scores in (matches, mismatches))
    if not -math.inf < mismatch < 0 < match:
        return None

    # A multiple of a scheme ranks alignments as the scheme does, so it has the same statistics.
    divisor = math.gcd(int(match), int(mismatch))
    scores = int(match) // divisor, int(mismatch) // divisor
    if scores not in blast_parameters.NUCLEOTIDE:
        return None
    gaps = scaled(rules.gaps.deletion.opening, rules.scale) / divisor, scaled(extend, rules.scale) / divisor
    figures = blast_parameters.NUCLEOTIDE[scores].get(gaps) or _ungapped(scores, *gaps)
    if figures is None:
        return None
    lambda_, k, alpha, beta = figures
    unit = divisor / rules.scale
    step = 2 * unit if scores in blast_parameters.EVEN_SCORES_ONLY else 0
    return Parameters(lambda_ / unit, k, alpha / unit, beta, step, 1 if unit.is_integer() else unit)


def _ungapped(
    scores: tuple[int, int], gap_open: float, gap_extend: float
) -> tuple[float, float, float, float] | None:
    least_open, least_extend, k, beta = blast_parameters.UNGAPPED[scores]
    if gap_open < least_open or gap_extend < least_extend:
        return None
    # One pair of random bases in four matches, and lambda makes the mean of exp(lambda * score) one.
    match, mismatch = scores
    lambda_ = math.log(4) / match
    for _ in range(100):
        lambda_ = math.log(4 - 3 * math.exp(lambda_ * mismatch)) / match
    score_a_column = (match * math.exp(lambda_ * match) + 3 * mismatch * math.exp(lambda_ * mismatch)) / 4
    return lambda_, k, 1 / score_a_column, beta
