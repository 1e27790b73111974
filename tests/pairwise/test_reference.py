"""The scalar reference against the plain-Python oracle."""

import itertools
import math
import random

import oracle
import pytest
from generators import kernels, random_case, random_mode, random_pair, reference
from invariants import best_alignment, best_score, summary

import editgraph as eg

TINY = ["".join(letters) for length in range(4) for letters in itertools.product("AC", repeat=length)]


def scoring(match, mismatch, gap_open, gap_extend):
    plain = oracle.Model(
        lambda x, y: match if x == y else mismatch, lambda x: gap_extend, lambda y: gap_extend, gap_open
    )
    return eg.Scoring(match=match, mismatch=mismatch, gap_open=gap_open, gap_extend=gap_extend), plain


def check_against_oracle(a, b, model, plain, mode, plain_mode):
    expected = oracle.best_alignment(a, b, plain, plain_mode)
    found, where = best_alignment(a, b, model, mode), (a, b, model, mode)
    if expected is None:
        assert (best_score(a, b, model, mode), found) == (-math.inf, None), where
    else:
        assert best_score(a, b, model, mode) == float(expected.score), where
        assert summary(found) == (float(expected.score), *expected[1:]), where
        right = oracle.with_right_gaps(expected, a, b, plain)
        assert summary(eg.align(a, b, model, mode=mode, gaps="right")) == (float(right.score), *right[1:]), (
            where
        )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("checkpoint_bytes", [0, 1 << 24])
def test_random_models_and_modes(seed, checkpoint_bytes):
    rng = random.Random(seed + checkpoint_bytes)
    with kernels(reference_only=True, checkpoint_bytes=checkpoint_bytes):
        for _ in range(150):
            model, plain, alphabet = random_case(rng)
            a, b = random_pair(rng, alphabet, rng.choice([4, 9, 18]))
            check_against_oracle(a, b, model, plain, *random_mode(rng, model))


@pytest.mark.parametrize(
    ("model", "plain"),
    [
        (None, oracle.Model()),
        (eg.Costs(transpose=1, gap_open=1), oracle.Model(transpose=1, gap_open=1)),
        scoring(1, -1, 0, 1),
        scoring(2, -1, 1, 0),
        scoring(0, 0, 0, 0),
        (
            eg.Scoring(match=3, mismatch=-2, gap_extend=2, long_gap_open=2, long_gap_extend=1),
            scoring(3, -2, 0, 2)[1]._replace(long_gap=(2, 1)),
        ),
    ],
    ids=["unit", "affine swaps", "linear", "constant gap", "all zero", "two pieces"],
)
def test_ties_on_every_tiny_pair_in_every_mode(model, plain):
    modes = [(eg.FreeEnds(*mode[:4]), mode) for mode in oracle.FREE_END_MODES]
    if isinstance(model, eg.Scoring):
        modes += [(name, oracle.MODES[name]) for name in ("local", "extend")]
    with reference():
        # Swapping the two letters changes nothing, so half of the pairs stand for all.
        for a, b, modes_of_both in itertools.product([a for a in TINY if a[:1] != "C"], TINY, modes):
            check_against_oracle(a, b, model, plain, *modes_of_both)
