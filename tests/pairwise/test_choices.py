"""`OneOf`, against listing every reading."""

import copy
import math
import pickle
from random import Random

import generators as gen
import numpy as np
import pytest
from fuzzing.choices import listed_best, readings, with_choices

import editgraph as eg
from editgraph import OneOf

YEAR = ["in", OneOf(["2020"], ["twenty", "twenty"], []), "we"]
HEARD = ["in", "twenty", "twenty", "he"]


@pytest.mark.parametrize("seed", range(8))
def test_any_model_and_mode_gives_the_first_best_reading(seed):
    rng = Random(seed)
    for _ in range(50):
        model, _, alphabet = gen.random_case(rng)
        a, b = gen.random_pair(rng, alphabet, rng.choice([3, 8, 30]))
        tokens, mode = with_choices(rng, a, alphabet, rng.randint(1, 4)), gen.random_mode(rng, model)[0]
        score, reading = listed_best(tokens, b, model, mode)
        value = eg.paired([tokens], [b], model, mode=mode)[0]
        assert (value if isinstance(model, eg.Scoring) else -value) == pytest.approx(score), (
            tokens,
            b,
            model,
            mode,
        )
        if score > -math.inf and (model is None or model._rules.scale is not None):
            options = {"mode": mode, "gaps": rng.choice(["left", "right"])}
            found = eg.align(tokens, b, model, **options)
            assert (found.a, found) == (reading, eg.align(reading, b, model, **options)), (
                tokens,
                b,
                model,
                mode,
            )


def test_a_bad_token_is_named_by_its_place_among_the_choices():
    with pytest.raises(TypeError, match=r"a\[3\] is .* cannot be a token"):
        eg.distance([*YEAR, ["x"]], HEARD)


def test_many_choices_in_a_long_reference():
    rng, words = Random(0), [f"w{number}" for number in range(30)]
    pieces = []
    for number in range(150):
        said = rng.choices(words, k=5)
        pieces.append((with_choices(rng, said, words, 2), gen.mutated(rng, said, words, 0.2), [number] * 12))
    # Twelve tokens of their own keep each piece opposite its partner.
    a, b = ([token for piece in pieces for token in piece[side] + piece[2]] for side in (0, 1))
    best = [listed_best(tokens, heard, None, "global") for tokens, heard, _ in pieces]
    found = eg.align(a, b)
    assert found.score == sum(score for score, _ in best)
    assert found.a == [
        token for (_, reading), piece in zip(best, pieces, strict=True) for token in reading + piece[2]
    ]


def test_each_call_that_takes_them():
    assert (eg.distance(YEAR, HEARD), eg.distance(YEAR, HEARD, max_distance=0.5)) == (1, 1.5)
    assert eg.score(YEAR, HEARD, eg.Scoring(), mode="local") == 3
    assert eg.align(tuple(YEAR), HEARD).a == ("in", "twenty", "twenty", "we")
    assert eg.distance(np.array(YEAR, object), HEARD) == 1
    assert eg.distance([*"colo", OneOf(["u"], []), "r"], "color") == eg.distance([OneOf([])], "") == 0
    pairs = eg.align_pairs(iter([YEAR, "ab", YEAR]), iter([HEARD, "b", ["in", "we"]]), workers=2)
    assert [(each.a, each.distance) for each in pairs] == [
        ([*HEARD[:3], "we"], 1),
        ("ab", 1),
        (["in", "we"], 0),
    ]
    values = eg.paired([YEAR, None, YEAR], [HEARD, ["x"], None], skip_missing=True)
    assert np.array_equal(values, [1, np.nan, np.nan], equal_nan=True)
    with pytest.raises(ValueError, match="As has 2 sequences and Bs has 1"):
        eg.paired([YEAR, YEAR], [HEARD])


def test_ignored_accents_cost_nothing_in_an_alternative():
    tokens = ["c", "a", "f", OneOf(["a"], ["E", "\u0301"])]
    found = eg.align(tokens, "café", eg.Costs(ignore_accents=True, ignore_case=True))
    assert (found.distance, found.a) == (0, readings(tokens)[1])


def test_a_gap_function_tries_each_reading_up_to_a_limit():
    model, maybe = (
        eg.Scoring(gap_function=lambda length: 1 + length // 3),
        OneOf(["x"], [OneOf([], ["y", "z"])]),
    )
    tokens = ["a", maybe, "b", maybe]
    assert (
        eg.align(tokens, "ayzb", model).a == listed_best(tokens, "ayzb", model, "global")[1] == list("ayzb")
    )
    with pytest.raises(ValueError, match="more than 1,024"):
        eg.score([maybe] * 500, "a", model)


@pytest.mark.parametrize(
    "call",
    [
        lambda a, b: eg.distance(b, a),
        lambda a, b: eg.align(a, a),
        lambda a, b: eg.paired([b], [a]),
        lambda a, b: eg.paired([a], [b], similarity=True),
        lambda a, b: eg.align(a, "ACGT", both_strands=True),
        lambda a, b: eg.error_rate([b], [a]),
        lambda a, b: eg.error_rate([a], [a], ties="spelling"),
        lambda a, b: eg.cdist([a], [b]),
        lambda a, b: eg.Database([a]),
        lambda a, b: eg.Database([b]).search(a),
        lambda a, b: eg.groups([a, b], max_distance=1),
        lambda a, b: eg.align_multiple([a, b]),
        lambda a, b: eg.consensus([a, b]),
        lambda a, b: eg.Costs.train([(a, b)]),
        lambda a, b: list(eg.all_alignments(a, b)),
        lambda a, b: eg.local_alignments(a, b, eg.Scoring(), limit=1),
        eg.similarity,
        eg.hamming,
        eg.lcs,
        eg.lcs_length,
        eg.longest_common_substring,
        eg.find,
        eg.table,
        eg.count_alignments,
        eg.Alignment.from_rows,
    ],
)
def test_every_other_call_says_that_it_takes_none(call):
    with pytest.raises(TypeError, match=r"\[1\] is a OneOf"):
        call(YEAR, HEARD[:3])


def test_it_is_a_value():
    words = ["a"]
    choice = OneOf(words, iter([OneOf([1], [])]))
    words.clear()
    assert repr(choice) == "OneOf(['a'], [OneOf([1], [])])"
    assert choice.alternatives == (("a",), (OneOf((1,), ()),))
    stored = pickle.dumps(choice, 2)
    assert {choice, pickle.loads(stored), copy.deepcopy(choice)} == {choice}
    assert b"editgraph._" not in stored
    assert OneOf(["a"], []) != OneOf([], ["a"])
    with pytest.raises(AttributeError):
        choice.alternatives = ()


def test_the_limits():
    choice = "a"
    for _ in range(100):
        choice = OneOf(["b"], [choice])
    assert eg.align([pickle.loads(pickle.dumps(choice))], ["a"]).a == ["a"]
    assert eg.error_rate([[choice]], ["A"], normalize=str.lower).rate == 0
    assert repr(choice).count("OneOf") == 100
    with pytest.raises(ValueError, match="nested more than 100 deep"):
        OneOf([choice])
    with pytest.raises(ValueError, match="up to 10,000,000"):
        OneOf([OneOf(["a"] * 4000)] * 4000)


@pytest.mark.parametrize(
    ("alternatives", "message"),
    [
        ((), "needs an alternative"),
        (("2020", ["x"]), "list of tokens, not str"),
        (([["a"]],), "cannot be a token"),
    ],
)
def test_bad_alternatives(alternatives, message):
    with pytest.raises(TypeError, match=message):
        OneOf(*alternatives)


def test_one_unit_decides_beside_huge_costs_and_forbidden_edits():
    costs = eg.Costs(insert={"b": 10**12, "z": math.inf}, delete={"z": math.inf}, substitute=math.inf)
    assert eg.distance([eg.OneOf(["x"], []), "a", "z"], list("abz"), costs) == 10**12
