"""`effort="exact"` against brute force, and the heuristics against it."""

import math
import random
from itertools import combinations, product

import pytest
from multiple.families import checked, family

import editgraph as eg

SCORES = [[3, -1, 0, -1], [-4, 2, 1, -2], [-2, -3, 5, -3], [-5, -1, -2, 0]]
CHEAP = {("A", "C"): 0.25, ("G", "A"): 3, ("A", "-"): 2, ("-", "C"): 0.5}
# Each model beside the score of `x` above `y`, written without the library.
MODELS = {
    "unit": (eg.Costs(), lambda x, y: -(x != y)),
    "lopsided": (eg.Costs(1, 4, 3), lambda x, y: -1 if x == "-" else -4 if y == "-" else -3 * (x != y)),
    "indel": (eg.Costs.preset("indel"), lambda x, y: -1 if "-" in (x, y) else 0 if x == y else -math.inf),
    "dictionaries": (
        eg.Costs({"C": 0.5}, {"A": 2}, {("A", "C"): 0.25, ("G", "A"): 3}),
        lambda x, y: -CHEAP.get((x, y), x != y),
    ),
    "function": (
        eg.Costs(substitute=lambda x, y: 0.5 + (x < y) * math.pi),
        lambda x, y: -1 if "-" in (x, y) else -(x != y) * (0.5 + (x < y) * math.pi),
    ),
    "matrix": (
        eg.Scoring(eg.Matrix("ACG-", SCORES)),
        lambda x, y: SCORES["ACG-".index(x)]["ACG-".index(y)],
    ),
}


def every_score(sequences, score_of):
    """Yield the score of every alignment: a first column, and then any alignment of what is left."""
    if not any(sequences):
        yield 0
    for column in product(*(["-", *text[:1]] for text in sequences)):
        if set(column) != {"-"}:
            first = sum(score_of(x, y) for x, y in combinations(column, 2) if (x, y) != ("-", "-"))
            rest = [text[symbol != "-" :] for text, symbol in zip(sequences, column, strict=True)]
            yield from (first + score for score in every_score(rest, score_of))


@pytest.mark.parametrize("name", MODELS)
def test_no_alignment_scores_more(name):
    (model, score_of), rng = MODELS[name], random.Random(name)
    for lengths in [(3, 2, 2), (3, 3, 1), (2, 2, 1, 1), (2, 0, 2, 2), (4, 3), (3, 0, 3), (1, 1, 1, 1, 1)] * 3:
        sequences = ["".join(rng.choices("ACG", k=length)) for length in rng.sample(lengths, len(lengths))]
        alignment = checked(eg.align_multiple(sequences, model, effort="exact"), sequences)
        assert alignment.score == pytest.approx(max(every_score(sequences, score_of))), sequences


@pytest.mark.parametrize("name", MODELS)
def test_two_sequences_align_as_a_pair(name):
    model, sequences = MODELS[name][0], family(0, 2, 300, "ACG")
    for effort in "fast", "thorough", "exact":
        assert eg.align_multiple(sequences, model, effort=effort).pair(0, 1) == eg.align(*sequences, model)


def test_the_heuristics_fall_little_short_and_never_beat_it():
    totals = [0, 0, 0]
    for seed in range(30):
        sequences = family(seed, 4, 14, rate=0.25)
        costs = [
            -eg.align_multiple(sequences, eg.Costs(), effort=e).score for e in ("exact", "thorough", "fast")
        ]
        assert costs == sorted(costs)
        totals = [total + cost for total, cost in zip(totals, costs, strict=True)]
    assert totals[1] <= 1.02 * totals[0]
    assert totals[2] <= 1.05 * totals[0]


@pytest.mark.parametrize(("count", "length"), [(3, 360), (4, 80), (5, 32), (7, 10)])
def test_the_stated_limits_reach_the_table(count, length, monkeypatch):
    # Filling tables of this size takes too long for a test.
    monkeypatch.setattr("editgraph._multiple.aligner.exact.best_columns", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        eg.align_multiple(["a" * length] * count, eg.Costs(), effort="exact")
    with pytest.raises(ValueError, match=f"past its limit.* {count} of {length}"):
        eg.align_multiple(["a" * math.ceil(1.1 * length)] * count, eg.Costs(), effort="exact")


def test_many_short_sequences_are_refused():
    with pytest.raises(ValueError, match="past its limit"):
        eg.align_multiple(["a"] * 5000, eg.Costs(), effort="exact")


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (None, "linear gap"),
        (eg.Costs(gap_open=1), "linear gap"),
        (eg.Costs.preset("osa"), "no swaps"),
        (eg.Scoring(gap_function=math.sqrt), "linear gap"),
        (eg.Scoring(gap_extend=3, long_gap_open=5, long_gap_extend=1), "linear gap"),
        (eg.Costs(insert=math.inf), "finite gap"),
    ],
)
def test_other_gaps_are_refused(model, message):
    with pytest.raises(ValueError, match=message):
        eg.align_multiple(["ACGT", "AGT", "ACT"], model, effort="exact")
