"""Gap penalties that are any function of the length."""

import math
import random
from fractions import Fraction

import oracle
import pytest
from Bio import Align
from generators import random_mode, random_pair
from invariants import best_alignment, check_alignment, summary

import editgraph as eg

# Each draws the penalty of a gap of length k.
PENALTIES = {
    "concave": lambda rng, k: 2 + math.isqrt(3 * k),
    "convex": lambda rng, k: k * k,
    "codons": lambda rng, k: 1 if k % 3 == 0 else 6,
    "falling": lambda rng, k: max(0, 5 - k),
    "uneven": lambda rng, k: rng.randint(0, 6),
    "forbidden": lambda rng, k: rng.choice([1, 3, math.inf, math.inf]),
    "decimal": lambda rng, k: Fraction(rng.randint(0, 40), 10),
    "logarithmic": lambda rng, k: 1 + math.log(k + 0.5),
}


def logarithmic(length):
    return 3 + 2 * math.log(length)


@pytest.mark.parametrize("kind", PENALTIES)
def test_alignments_equal_the_oracle(kind):
    rng = random.Random(kind)
    for _ in range(120):
        exact = {k: PENALTIES[kind](rng, k) for k in range(1, 20)}
        given = {k: float(penalty) if kind == "decimal" else penalty for k, penalty in exact.items()}
        scores = {(x, y): rng.randint(1, 4) if x == y else rng.randint(-4, 0) for x in "ACG" for y in "ACG"}
        model = eg.Scoring(eg.Matrix.from_dict(scores), gap_function=given.get)
        plain = oracle.Model(lambda x, y, scores=scores: scores[x, y], gap_function=exact.get)
        (a, b), (mode, plain_mode) = random_pair(rng, "ACG", 10), random_mode(rng, model)
        where = a, b, scores, given, mode
        expected, found = oracle.best_alignment(a, b, plain, plain_mode), best_alignment(a, b, model, mode)
        if expected is None:
            assert (found, eg.score(a, b, model, mode=mode)) == (None, -math.inf), where
            continue
        assert summary(found) == (float(expected.score), *expected[1:]), where
        assert eg.score(a, b, model, mode=mode) == found.score, where
        check_alignment(found, a, b, model)


def test_an_affine_function_equals_affine_gaps():
    rng = random.Random(1)
    for _ in range(200):
        opening, extension = rng.randint(0, 4), rng.randint(0, 2)
        affine = eg.Scoring(match=2, mismatch=-2, gap_open=opening, gap_extend=extension)
        general = eg.Scoring(match=2, mismatch=-2, gap_function=lambda k, o=opening, e=extension: o + k * e)
        (a, b), (mode, _) = random_pair(rng, "ACGT", 60), random_mode(rng, affine)
        for call in eg.align, eg.count_alignments:
            assert call(a, b, general, mode=mode) == call(a, b, affine, mode=mode), (a, b, affine, mode)


@pytest.mark.parametrize("mode", ["global", "local"])
@pytest.mark.parametrize("penalty", [logarithmic, lambda k: k * k, lambda k: 2 if k % 3 == 0 else 9])
def test_scores_equal_biopython(mode, penalty):
    peer = Align.PairwiseAligner(mode=mode, substitution_matrix=Align.substitution_matrices.load("BLOSUM62"))
    peer.gap_score = lambda position, length: -penalty(length)
    model, rng = eg.Scoring("BLOSUM62", gap_function=penalty), random.Random(2)
    for _ in range(25):
        a, b = (sequence or "W" for sequence in random_pair(rng, "ARNDCQEGHW", 30))
        assert eg.score(a, b, model, mode=mode) == pytest.approx(peer.score(a, b), abs=1e-9), (a, b)


def test_a_gap_is_never_split_to_make_it_cheaper():
    alignment = eg.align("AAAA", "", eg.Scoring(gap_function=lambda k: k * k))
    assert (alignment.score, alignment.cigar) == (-16, "4D")


@pytest.mark.parametrize(("penalty", "expected"), [(3, -1), (0.5, 1.5), (math.pi, 1 - math.pi + 1)])
def test_whole_penalties_give_an_int(penalty, expected):
    model = eg.Scoring(gap_function=lambda k: penalty)
    for score in eg.score("ACCG", "AG", model), eg.align("ACCG", "AG", model).score:
        assert (score, type(score)) == (expected, type(expected))


def test_tokens_and_case():
    model = eg.Scoring(match=5, gap_function=logarithmic, ignore_case=True)
    assert eg.align(["The", "big", "old", "cat"], ["the", "CAT"], model).cigar == "1=2D1="


def test_calls_on_many_pairs_equal_those_on_one():
    model = eg.Scoring(match=3, mismatch=-2, gap_function=logarithmic)
    sequences = ["ACGTTTTACG", "ACGACG", "", "TTACGA"]
    assert eg.cdist(sequences, sequences, model).tolist() == [
        [eg.score(a, b, model) for b in sequences] for a in sequences
    ]
    expected = [eg.align(a, b, model) for a, b in zip(sequences, sequences[::-1], strict=True)]
    assert eg.align_pairs(sequences, sequences[::-1], model) == expected
    assert eg.find("GGACGTTTTACGGG", "ACGACG", model) == [
        eg.align("GGACGTTTTACGGG", "ACGACG", model, mode="infix")
    ]


@pytest.mark.parametrize(("penalty", "error"), [(-1, ValueError), (math.nan, ValueError), (None, TypeError)])
def test_a_bad_penalty_is_named(penalty, error):
    with pytest.raises(error, match=r"gap_function\(3\)"):
        eg.align("ACGT", "A", eg.Scoring(gap_function=lambda k: penalty if k == 3 else k))


@pytest.mark.parametrize(
    "call",
    [eg.align, eg.score, eg.all_alignments, eg.count_alignments, eg.local_alignments, eg.table, eg.find],
)
@pytest.mark.parametrize(("m", "n"), [(5200, 5200), (1_000_000, 1)])
def test_too_long_a_pair_is_refused_before_any_work(call, m, n):
    model = eg.Scoring(gap_function=lambda k: pytest.fail("the work began"))
    with pytest.raises(ValueError, match=r"cubic time.*align\(\) with gap_open and gap_extend"):
        call("A" * m, "C" * n, model)
