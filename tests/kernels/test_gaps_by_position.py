"""Under a profile's gaps by position, the striped kernel gives what the reference gives."""

import random

import generators as gen
import numpy as np
import pytest

import editgraph as eg

MODES = ["global", "infix", "prefix", "suffix", "overlap", "extend", "local"]


def profile_and_text(rng):
    length, unit = rng.choice([1, 2, 9, 70, 300]), rng.choice([1, 1, 1, 40, 3000])
    consensus = "".join(rng.choices("xyzw", k=length))
    scores = [[rng.randint(1, 5) if x == y else rng.randint(-6, 1) for x in "xyzw"] for y in consensus]
    opening, extension = (
        rng.choices(rng.choice([[2], [0, 1], [0, 3, 9], [1, 1, 1, 30]]), k=length) for _ in range(2)
    )
    profile = eg.Profile(
        unit * np.array(scores),
        "xyzw",
        gap_open=unit * np.array(opening),
        gap_extend=unit * np.array(extension),
    )
    text = gen.mutated(rng, consensus, "xyzw", rng.choice([0, 0.1, 0.6]), rng.choice([1, 4, 60]))
    flanks = ("".join(rng.choices("xyzw", k=rng.choice([0, 0, 5, 900]))) for _ in range(2))
    return profile, text.join(flanks)


def outcomes(text, profile):
    found = [eg.align(text, profile, mode=mode) for mode in MODES] + eg.find(text, profile)
    scores = [eg.score(text, profile, mode=mode) for mode in MODES]
    return scores, [(each.score, each.a_start, each.b_start, each.cigar) for each in found]


@pytest.mark.parametrize("seed", range(40))
def test_scores_paths_and_matches_are_the_references(seed):
    rng = random.Random(seed)
    profile, text = profile_and_text(rng)
    with gen.reference():
        expected = outcomes(text, profile)
    for backend in eg.backends():
        for thresholds in {"eager": True}, gen.random_thresholds(rng):
            with gen.kernels(backend, **thresholds):
                assert outcomes(text, profile) == expected
