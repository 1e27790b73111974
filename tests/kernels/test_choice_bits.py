"""Under unit costs, the rows of bits lead to the same choices as the scalar rows alone."""

import random

import generators as gen
import pytest

import editgraph as eg


def with_choices(rng, words, vocabulary, depth=2):
    tokens, at = [], 0
    while at < len(words):
        size = rng.choice([1, 1, 2, 5, 70]) if rng.random() < 0.2 and depth else 0
        if size:
            others = [rng.choices(vocabulary, k=rng.choice([0, 1, 2, 4])) for _ in range(rng.randint(1, 3))]
            others.append(with_choices(rng, words[at : at + size], vocabulary, depth - 1))
            tokens.append(eg.OneOf(*rng.sample(others, len(others))))
        else:
            tokens.append(words[at])
        at += size or 1
    return tokens


@pytest.mark.parametrize("seed", range(120))
def test_the_same_reading_is_chosen(seed):
    rng = random.Random(seed)
    vocabulary = [f"w{index}" for index in range(rng.choice([2, 6, 300]))]
    words = rng.choices(vocabulary, k=rng.choice([1, 5, 63, 64, 130, 400, 900]))
    a, rate = with_choices(rng, words, vocabulary), rng.choice([0, 0.05, 0.3, 1])
    b = [rng.choice(vocabulary) if rng.random() < rate else word for word in words]
    cut = rng.randrange(len(b))
    b[cut : cut + rng.choice([0, 1, 200])] = rng.choices(vocabulary, k=rng.choice([0, 1, 200]))
    costs = rng.choice([None, eg.Costs(3, 3, 3)])
    mode = eg.FreeEnds(*rng.choices([False, True], k=4)) if seed % 2 else "global"
    if seed % 4 == 1:
        b = b[len(b) // 3 : 2 * len(b) // 3]
    with gen.reference():
        expected = eg.align(a, b, costs, mode=mode)
    for thresholds in {}, {"eager": True}, {"checkpoint_bytes": 0}:
        with gen.kernels(**thresholds):
            found = eg.align(a, b, costs, mode=mode)
        assert (found.a, found.a_start) == (expected.a, expected.a_start)
        assert (found.score, found.cigar) == (expected.score, expected.cigar)
