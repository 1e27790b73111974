"""Inputs on which a careless method takes minutes or gigabytes. They only finish if the shortcut is taken."""

import math
import random
import sys

import generators
import pytest

import editgraph as eg


def dna(length, seed=0):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def test_find_in_a_long_repeat():
    matches = eg.find("A" * 500_000, "A" * 20_000, max_distance=0)
    assert [(match.a_start, match.cigar) for match in matches] == [(20_000 * n, "20000=") for n in range(25)]


def test_find_with_gaps_that_extend_free():
    text, pattern, scoring = dna(400_000), dna(20, 1), eg.Scoring(gap_open=3, gap_extend=0)
    matches = eg.find(text, pattern, scoring, min_score=5)
    assert max(match.score for match in matches) == eg.score(text, pattern, scoring, mode="infix")
    for match in matches[:3]:
        assert match.cigar == eg.align(text[: match.a_end], pattern, scoring, mode="suffix").cigar


@pytest.mark.parametrize("seed", range(60))
def test_starts_found_in_one_pass_are_those_of_the_tie_rule(seed):
    rng = random.Random(seed)
    text, pattern = generators.random_sequence(rng, "ACG", 150), dna(rng.randint(1, 7), seed)
    costs = eg.Costs(delete=0, gap_open=rng.randint(0, 2), transpose=rng.choice([None, 0, 1, math.pi / 4]))
    bound = rng.randint(1, 4)
    candidates = [eg.align(text[:end], pattern, costs, mode="suffix") for end in range(len(text) + 1)]
    candidates.sort(key=lambda one: (one.distance, one.a_start, abs(one.a_end - one.a_start - len(pattern))))
    taken, expected = set(), []
    for one in candidates:
        covered = set(range(one.a_start, max(one.a_end, one.a_start + 1)))
        if one.distance <= bound and not covered & taken:
            taken |= covered
            expected.append((one.a_start, one.a_end, one.transcript))
    found = eg.find(text, pattern, costs, max_distance=bound)
    assert [(one.a_start, one.a_end, one.transcript) for one in found] == sorted(expected)


@pytest.mark.parametrize("costs", [eg.Costs(substitute=2**0.5), eg.Costs(transpose=0.5)], ids=repr)
def test_lengths_alone_pass_the_bound(costs):
    a = dna(1_000_000)
    assert eg.distance(a, "N" + a[:500_000] + "N", costs, max_distance=5) == 6


def test_lengths_alone_forbid_every_alignment():
    a = dna(500_000)
    assert eg.distance(a, a + "A", eg.Costs(insert=math.inf)) == math.inf


def test_similar_long_sequences_under_arbitrary_floats():
    a = dna(300_000)
    b = a[:1000] + "N" + a[1001:200_000] + "NN" + a[200_000:]
    alignment = eg.align(a, b, eg.Costs(substitute=2**0.5))
    assert (alignment.cigar, alignment.distance) == ("1000=1X198999=2I100000=", 2**0.5 + 1 + 1)


def test_a_long_entry_among_short_ones():
    long, short = dna(100_000), [dna(60, seed) for seed in range(300)]
    expected = [eg.distance(long, each) for each in short]
    assert eg.cdist([long], short).tolist() == [expected]
    assert eg.cdist([long], short, max_distance=2).tolist() == [[3] * 300]
    best = sorted(range(300), key=expected.__getitem__)[:3]
    assert [hit.index for hit in eg.Database(short).search(long, limit=3)] == best


def test_bounds_past_every_number():
    no_gaps = eg.Costs(insert=math.inf, delete=math.inf)
    assert eg.cdist(["AC"], ["A"], no_gaps, max_distance=sys.maxsize)[0, 0] == float(sys.maxsize + 1)
    assert eg.find("ACGT", "AC", eg.Scoring(match=math.pi), min_score=10**400) == []


def test_a_function_over_too_many_symbols_is_refused():
    a, b = list(range(100_000)), list(range(1, 100_001))
    costs, scoring = eg.Costs(substitute=lambda x, y: 2), eg.Scoring(lambda x, y: 2, gap_extend=1)
    for call, model in (eg.distance, costs), (eg.align, costs), (eg.find, costs), (eg.score, scoring):
        with pytest.raises(
            ValueError, match=r"100,000 distinct symbols.*limit is 100,000,000.*substitute=\{"
        ):
            call(a, b, model)
    with pytest.raises(ValueError, match="limit is 100,000,000"):
        eg.cdist([a], [b], costs)
    assert eg.distance(a, b, eg.Costs(substitute={(1, 2): 3}, default=2)) == 2
    assert eg.align(a, b).rescore(costs) == -2


def test_a_dictionary_over_too_many_symbols_is_refused():
    a = list(range(40_000))
    with pytest.raises(ValueError, match="limit is 1,000,000,000"):
        eg.distance(a, a[1:], eg.Costs(substitute={(x, x + 1): 2 for x in a}))
