"""Checks of the arguments that many calls share."""

from __future__ import annotations

import math
from typing import Any

from editgraph._models import Costs, Measure, Scoring, checks
from editgraph._models.measure import MEASURE_NAMES
from editgraph._models.profile import Profile
from editgraph._models.rules import Rules

UNIT_COSTS, INDELS = Costs(), Costs.preset("indel")
LEVENSHTEIN = UNIT_COSTS._rules


def model_rules(model: Costs | Scoring | None, takes_bound: bool = False) -> Rules:
    if model is None:
        return LEVENSHTEIN
    if isinstance(model, (Costs, Scoring)):
        return model._rules
    raise TypeError(
        f"model must be a Costs, a Scoring or None, not {checks.described(model)}{_advice(model, takes_bound)}"
    )


def cost_rules(costs: Costs | None, takes_bound: bool = True) -> Rules:
    if costs is None or isinstance(costs, Costs):
        return model_rules(costs)
    advice = _advice(costs, takes_bound, "Costs(...)")
    raise TypeError(f"costs must be a Costs or None, not {checks.described(costs)}{advice}")


def scoring_rules(scoring: Scoring) -> Rules:
    if isinstance(scoring, Scoring):
        return scoring._rules
    advice = _advice(scoring, False, "Scoring(...)")
    raise TypeError(f"scoring must be a Scoring, not {checks.described(scoring)}{advice}")


def _advice(given: object, takes_bound: bool = False, maker: str = "Costs(...) or Scoring(...)") -> str:
    if takes_bound and isinstance(given, (int, float)):
        return f"; for a bound write max_distance={given}"
    if isinstance(given, Scoring):
        return "; a Scoring is maximised, so use score() or align(), or pdist() for many"
    if isinstance(given, Costs):
        return "; Costs are minimised, so use distance() or align()"
    if isinstance(given, Measure):
        return (
            "; a Measure has no alignment and no distance, so use similarity(), cdist(), join() or search()"
        )
    if isinstance(given, Profile):
        return "; a Profile stands in the place of the query, as in align(a, profile)"
    if isinstance(given, str) and given.lower() in MEASURE_NAMES:
        return f"; for that similarity write Measure({given!r})"
    if isinstance(given, str):
        return "; for a named model use Costs.preset(name) or Scoring.preset(name), and for a mode, mode=name"
    if hasattr(given, "alphabet"):
        return "; write Scoring(matrix, gap_open=..., gap_extend=...)"
    return f"; make one with {maker}"


def distance_bound(max_distance: Any, rules: Rules) -> float | None:
    if max_distance is None:
        return None
    if not rules.minimise:
        raise ValueError(
            "max_distance needs Costs; a Scoring gives scores, which min_score bounds where it is offered"
        )
    bound = checks.number(max_distance, "max_distance")
    if bound < 0:
        raise ValueError(f"max_distance must be zero or more, not {bound}; use None for no bound")
    return None if bound == math.inf else bound


def least_score(max_distance: Any, min_score: Any, rules: Rules) -> float:
    """Return the lowest score that both bounds admit. Under costs a score is minus the distance."""
    bound = distance_bound(max_distance, rules)
    if min_score is None:
        return -math.inf if bound is None else -bound
    if rules.minimise:
        raise ValueError("min_score needs a Scoring; with Costs or no model, use max_distance")
    return checks.number(min_score, "min_score")


def count_limit(limit: Any) -> int | None:
    if limit is None:
        return None
    count = checks.whole_number(limit, "limit")
    if count < 0:
        raise ValueError(f"limit must be zero or more, not {count}; use None for no limit")
    return count
