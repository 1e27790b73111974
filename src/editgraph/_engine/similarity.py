"""What a `Costs` makes of two sequences with nothing in common, against which similarity is measured."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from editgraph._engine.letters import letters_alone
from editgraph._inputs.sequences import Symbols
from editgraph._kernels.base.similarity import Worst
from editgraph._models import Costs, checks
from editgraph._models.arguments import UNIT_COSTS
from editgraph._models.rules import Rules, scaled


def check_has_similarity(model: object, mode: int, option: str) -> None:
    if model is not None and not isinstance(model, Costs):
        raise ValueError(f"{option} needs Costs; under a Scoring, work with the scores themselves")
    if mode:
        raise ValueError(f"{option} compares whole sequences; use mode='global', or work with distances")
    if model is not None and model._rules.opaque:
        raise ValueError(
            f"{option} needs the largest cost of a substitution, which a function does not tell; "
            "give the costs as {(x, y): cost}, or work with distances"
        )


def worst_of(model: Any, scale: int | None) -> Worst:
    """Return the measure for checked costs, in the units of `scale`."""
    costs: Costs = UNIT_COSTS if model is None else model
    worst: Worst | None = costs._rules.compiled.get((Worst, scale))
    if worst is None:
        gaps = costs._rules.gaps
        deletion, insertion, substitution, *openings = (
            scaled(number, scale) if scale else number
            for number in (*costs._dearest_costs(), gaps.deletion.opening, gaps.insertion.opening)
        )
        worst = Worst(deletion, insertion, substitution, (openings[0], openings[1]), scale)
        costs._rules.compiled[Worst, scale] = worst
    return worst


def similarity_of(model: Any, distance: float, a: Symbols, b: Symbols) -> float:
    """Return the similarity of a pair whose distance is known, under checked costs."""
    rules = (UNIT_COSTS if model is None else model)._rules
    if rules.ignores_accents:
        a, b = letters_alone(a, b)
    return worst_of(model, rules.scale).similarity(distance, len(a), len(b))


def most_distance(worst: float, min_similarity: float, rules: Rules) -> float:
    """Return the largest distance whose share of `worst` leaves this similarity, rounded as `Worst` rounds it."""
    from fractions import Fraction  # which takes a tenth of the time of importing editgraph

    if rules.scale is None or rules.opaque or not worst:
        # The distances have no known unit, so the two numbers count as the decimals that they show.
        return float((1 - Fraction(str(min_similarity))) * Fraction(str(worst)))
    whole = int(scaled(worst, rules.scale))
    units = math.floor((1 - Fraction(min_similarity)) * whole)
    units += (whole - units - 1) / whole >= min_similarity
    return units if rules.scale == 1 else units / rules.scale


def similarity_bound(min_similarity: Any) -> float:
    # A float32 is read as the decimal that it shows, not as the slightly different number that it is.
    given = float(str(min_similarity)) if isinstance(min_similarity, np.floating) else min_similarity
    bound = checks.number(given, "min_similarity")
    if not 0 <= bound <= 1:
        advice = f"; for {bound}% write {bound / 100}" if 1 < bound <= 100 else ""
        raise ValueError(f"min_similarity must be from 0 to 1, not {bound}{advice}")
    return bound
