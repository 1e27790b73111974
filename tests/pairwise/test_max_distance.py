import math
import random
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from generators import kernels, mutated, random_case, random_mode, random_pair, random_thresholds, reference

import editgraph as eg


@pytest.mark.usefixtures("each_backend")
def test_bounds_around_the_distance_of_random_pairs():
    rng = random.Random(0)
    for _ in range(700):
        costs, _, alphabet = random_case(rng)
        if isinstance(costs, eg.Scoring):
            continue
        a, b = random_pair(rng, alphabet, rng.choice([10, 80, 300]))
        mode = random_mode(rng, costs)[0]
        with reference():
            exact = eg.distance(a, b, costs, mode=mode)
        near = 5 if exact == math.inf else exact
        thresholds = random_thresholds(rng)
        with kernels(**thresholds):
            for bound in 0, near // 2, max(near - 1, 0), math.nextafter(near, 0), near, near + 1, 3 * near:
                found = eg.distance(a, b, costs, mode=mode, max_distance=bound)
                assert found == (exact if exact <= bound else bound + 1), (
                    a,
                    b,
                    costs,
                    mode,
                    bound,
                    thresholds,
                )


@pytest.mark.parametrize("length", [5, 64, 65, 500, 5000])
@pytest.mark.parametrize("kind", [str, str.encode, list, lambda text: text.replace("A", "Ω")])
def test_unit_costs_at_the_default_thresholds(length, kind):
    rng = random.Random(length)
    a = "".join(rng.choices("ACGT", k=length))
    a, b = kind(f"<{a}"), kind(mutated(rng, a, "ACGT", 0.1) + "ab")
    exact = eg.align(a, b).distance
    for bound in 0, exact // 2, exact - 1, exact, exact + 1:
        found = eg.distance(a, b, max_distance=bound)
        assert (found, type(found)) == (min(exact, bound + 1), int)


@pytest.mark.parametrize(
    ("costs", "bound", "expected"),
    [
        (None, 1.0, 2),
        (None, np.int8(1), 2),
        (None, 2.5, 3.5),
        (None, 3.5, 3),
        (None, Fraction(7, 2), 3),
        (None, math.inf, 3),
        (eg.Costs(substitute=0.1), 0.3, 0.3),
        (eg.Costs(substitute=0.1), Decimal("0.3"), 0.3),
        (eg.Costs(substitute=0.1), np.float32(0.3), 0.3),
        (eg.Costs(substitute=0.1), 0.29, 1.29),
        (eg.Costs(substitute=0.1), 0, 1.0),
        (eg.Costs(substitute=0.19), 0.57, 0.57),
        (eg.Costs(substitute=1 / 3), 1, 1.0),
        (eg.Costs(substitute=1 / 3), 0.99, 1.99),
        (eg.Costs(math.inf, math.inf), 3, 3),
        (eg.Costs(math.inf, math.inf), 1, 2),
        (eg.Costs(math.inf, math.inf, math.inf), 7, 8),
        (eg.Costs(math.inf, math.inf, math.inf), math.inf, math.inf),
    ],
)
def test_kinds_of_bound(costs, bound, expected):
    found = eg.distance("abc", "xyz", costs, max_distance=bound)
    assert (found, type(found)) == (expected, type(expected))


@pytest.mark.parametrize(
    "bound", [sys.maxsize, 2**64, sys.float_info.max, pytest.param(10**400, id="10**400")]
)
@pytest.mark.parametrize(
    "costs",
    [None, eg.Costs(substitute=0.5), eg.Costs(substitute=1 / 3), eg.Costs(math.inf, 1, 0.5)],
    ids=repr,
)
def test_a_huge_bound_is_no_bound(costs, bound):
    assert eg.distance("abc", "xyz", costs, max_distance=bound) == eg.distance("abc", "xyz", costs)


@pytest.mark.parametrize("costs", [None, eg.Costs(2, 2, 3, gap_open=2)], ids=repr)
def test_a_bound_spares_a_table_too_large_to_fill(costs):
    rng = random.Random(0)
    assert eg.distance(rng.randbytes(5_000_000), rng.randbytes(5_000_000), costs, max_distance=20) == 21


@pytest.mark.parametrize(
    ("bound", "error", "message"),
    [
        (-1, ValueError, "max_distance must be zero or more.*None"),
        (-0.5, ValueError, "max_distance must be zero or more"),
        (math.nan, ValueError, "max_distance is NaN"),
        ("2", TypeError, "max_distance must be a number"),
        (True, TypeError, "max_distance must be a number"),
    ],
)
def test_bad_bounds(bound, error, message):
    with pytest.raises(error, match=message):
        eg.distance("abc", "abd", max_distance=bound)
