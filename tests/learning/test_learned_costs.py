import math
import pickle
from collections import Counter
from random import Random

import pytest

import editgraph as eg
from bench.learning import chance_of_first, halves

VOWELS = "aeiou"


def misspelt(rng, word):
    """A typist who mixes up vowels, drops an h, or else adds an s."""
    at = rng.randrange(len(word))
    if word[at] in VOWELS:
        return word[:at] + rng.choice(VOWELS.replace(word[at], "")) + word[at + 1 :]
    return word.replace("h", "", 1) if "h" in word else word[:at] + "s" + word[at:]


@pytest.fixture(scope="module")
def typos():
    rng = Random(1)
    words = sorted({"".join(rng.choices(VOWELS + "hlnrst", k=rng.randint(3, 5))) for _ in range(1500)})
    return [(word, misspelt(rng, word)) for word in words]


def test_costs_by_arithmetic():
    counts = {("a", "a"): 80, ("a", "e"): 15, ("a", None): 5, ("e", "e"): 47, ("e", "a"): 1, (None, "e"): 2}
    # With three outcomes (a, e and a gap), a has 100 + 3 chances, e has 48 + 3, and an insertion 150 + 3.
    chances = {("a", "e"): 16 / 103, ("a", ""): 6 / 103, ("e", "a"): 2 / 51, ("", "e"): 3 / 153}
    average = sum(n * math.log(p) for n, p in zip([15, 5, 1, 2], chances.values(), strict=True)) / 23
    costs = eg.Costs.from_confusions(counts)
    for (a, b), chance in {**chances, ("", "a"): 1 / 153, ("x", "y"): 1 / 153}.items():
        assert eg.distance(a, b, costs) == round(math.log(chance) / average, 2)


def test_errors_alone_are_ranked_by_count():
    costs = eg.Costs.from_confusions({("0", "O"): 900, ("1", "l"): 90, (".", ""): 9, ("5", "S"): 0})
    ranked = [eg.distance(a, b, costs) for a, b in [("0", "O"), ("1", "l"), (".", ""), ("5", "S")]]
    assert 0 < ranked[0] < ranked[1] < ranked[2] < ranked[3] == eg.distance("O", "0", costs)


def test_a_pseudocount_flattens_the_costs():
    counts = {("a", "e"): 50, ("b", "v"): 2}
    sharp, flat = (eg.Costs.from_confusions(counts, pseudocount=n) for n in (0.1, 100))
    assert eg.distance("a", "e", sharp) < eg.distance("a", "e", flat) < 1
    assert eg.distance("b", "v", sharp) > eg.distance("b", "v", flat) > 1


def test_the_confusions_of_a_report_make_costs_for_words():
    report = eg.error_rate(["a cat"] * 5 + ["big dog", "so"], ["the cat"] * 5 + ["big", "uh so"])
    costs = eg.Costs.from_confusions(report.confusions)
    assert (
        eg.distance(["a"], ["the"], costs) < eg.distance(["dog"], [], costs) < eg.distance(["so"], [], costs)
    )
    assert eg.distance([], ["uh"], costs) < eg.distance([], ["so"], costs)


def test_training_finds_the_typists_habits(typos):
    costs = eg.Costs.train(typos)
    assert eg.distance("a", "e", costs) < eg.distance("a", "t", costs)
    assert eg.distance("h", "", costs) < eg.distance("t", "", costs)
    assert eg.distance("", "s", costs) < eg.distance("s", "", costs)
    assert costs == eg.Costs.train(iter(typos), workers=2) == pickle.loads(pickle.dumps(costs))
    assert 100 % costs._rules.scale == 0


def test_training_ends_where_realigning_changes_nothing():
    # Unit costs read "ph" for "f" as a lost p and h for f. The other examples say otherwise.
    pairs = [("pha", "fa")] * 3 + [("pa", "fa"), ("ha", "a"), ("pho", "pho")] * 5

    def estimate(costs):
        rows = (eg.align(list(a), list(b), costs).rows for a, b in pairs)
        return eg.Costs.from_confusions(Counter(column for row in rows for column in zip(*row, strict=True)))

    trained = eg.Costs.train(pairs)
    assert estimate(None) != trained == estimate(trained)
    assert eg.align("pha", "fa", trained).transcript == "RDM"


def test_trained_costs_correct_more_held_out_typos(typos):
    training, held_out = halves(typos)
    assert not {word for word, _ in training} & {word for word, _ in held_out}
    database = eg.Database([word for word, _ in typos])
    unit, trained = (
        sum(chance_of_first(database, word, typo, costs) for word, typo in held_out) / len(held_out)
        for costs in (eg.Costs(), eg.Costs.train(training))
    )
    assert trained > unit + 0.15


def test_the_benchmark_shares_the_credit_for_a_tie():
    database = eg.Database(["graf", "graft", "grail", "giraffe"])
    chances = [chance_of_first(database, word, "grafx", eg.Costs()) for word in ("graf", "grail", "grafxs")]
    assert chances == [0.5, 0, 0]


def test_transpositions_are_learned_when_asked_for():
    pairs = [("form", "from"), ("the", "teh"), ("and", "nad"), ("cat", "cut")]
    costs = eg.Costs.train(pairs, transpose=True)
    assert eg.align("xy", "yx", costs).transcript == "TT"
    # There are 13 letters and 8 outcomes; outside the swaps, "a" occurs once.
    swap, substitution = math.log(4 / 21), math.log(2 / 9)
    assert eg.distance("xy", "yx", costs) == round(swap / ((3 * swap + substitution) / 4), 2)
    assert "T" not in eg.align("xy", "yx", eg.Costs.train(pairs)).transcript


def test_any_symbol_can_be_learned():
    costs = eg.Costs.train([("a-b", "ab"), ("né", "ne")])
    assert eg.distance("-", "", costs) < eg.distance("a", "", costs)
    assert eg.distance("é", "e", costs) < eg.distance("e", "é", costs)
    tokens = eg.Costs.train([([1, None, 2], [1, 3, 2])])
    assert eg.distance([None], [3], tokens) < eg.distance([], [3], tokens)
    raw = eg.Costs.train([(b"n\xe9", b"ne")])
    assert eg.distance(b"\xe9", b"e", raw) < eg.distance(b"e", b"\xe9", raw)


@pytest.mark.parametrize(
    ("counts", "error", "message"),
    [
        ([("a", "b")], TypeError, "Costs.train takes pairs"),
        ({"ab": 1}, TypeError, "pair of symbols"),
        ({("a", "b"): -1}, ValueError, r"counts\[\('a', 'b'\)\] is -1"),
        ({("a", "b"): math.nan}, ValueError, "NaN"),
        ({("a", "b"): "3"}, TypeError, "must be a number"),
        ({(None, ""): 1}, ValueError, "gap on both sides"),
        ({("a", "a"): 5}, ValueError, "no error to learn from"),
        ({}, ValueError, "no error to learn from"),
    ],
)
def test_bad_counts(counts, error, message):
    with pytest.raises(error, match=message):
        eg.Costs.from_confusions(counts)


def test_bad_settings():
    with pytest.raises(ValueError, match="pseudocount must be finite and above zero"):
        eg.Costs.train([("a", "b")], pseudocount=0)
    with pytest.raises(TypeError, match="transpose must be True or False"):
        eg.Costs.train([("a", "b")], transpose=0.5)
