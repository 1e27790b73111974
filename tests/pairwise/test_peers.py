"""Scores equal Biopython's and RapidFuzz's."""

import itertools
import random

import numpy as np
import pytest
from Bio.Align import PairwiseAligner, substitution_matrices
from generators import random_pair
from rapidfuzz.distance import OSA, Hamming, Indel, LCSseq, Levenshtein

import editgraph as eg

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYVBZX"
FREE_ENDS = list(itertools.product([False, True], repeat=4))
# Biopython's names for the gaps that the four flags of FreeEnds make free.
END_GAPS = ["left_deletion_score", "right_deletion_score", "left_insertion_score", "right_insertion_score"]


def random_scoring(rng):
    """Return a Scoring, an aligner with the same numbers, and their alphabet."""
    unit = rng.choice([1, 1, 0.25, 0.1, 1000, rng.random()])
    gaps = {"gap_open": rng.randint(0, 12) * unit, "gap_extend": rng.randint(0, 3) * unit}
    aligner = PairwiseAligner(open_gap_score=-sum(gaps.values()), extend_gap_score=-gaps["gap_extend"])
    kind = rng.choice(["equality", "asymmetric", "built in"])
    if kind == "equality":
        match, mismatch = rng.randint(1, 5) * unit, rng.randint(-6, 0) * unit
        aligner.match_score, aligner.mismatch_score = match, mismatch
        return eg.Scoring(match=match, mismatch=mismatch, **gaps), aligner, "ACGT"
    if kind == "asymmetric":
        values = np.array([[rng.randint(-5, 5) * unit for _ in range(4)] for _ in range(4)], float)
        aligner.substitution_matrix = substitution_matrices.Array("ACGT", data=values)
        return eg.Scoring(eg.Matrix("ACGT", values), **gaps), aligner, "ACGT"
    name = rng.choice(["BLOSUM45", "BLOSUM62", "BLOSUM80", "PAM30", "PAM250", "NUC.4.4"])
    aligner.substitution_matrix = substitution_matrices.load(name)
    return eg.Scoring(name, **gaps), aligner, "ACGTRYN" if name == "NUC.4.4" else AMINO_ACIDS


def nonempty_pair(rng, alphabet, longest):
    return [sequence or alphabet[0] for sequence in random_pair(rng, alphabet, longest)]


@pytest.mark.parametrize("mode", ["global", "local"])
def test_biopython(mode):
    rng = random.Random(mode)
    for _ in range(150):
        scoring, aligner, alphabet = random_scoring(rng)
        aligner.mode = mode
        a, b = nonempty_pair(rng, alphabet, 150)
        expected = pytest.approx(aligner.score(a, b), rel=1e-12, abs=1e-7)
        assert eg.score(a, b, scoring, mode=mode) == expected, (a, b, scoring)
        assert eg.align(a, b, scoring, mode=mode).score == expected, (a, b, scoring)


@pytest.mark.parametrize("flags", FREE_ENDS, ids=str)
def test_biopython_with_free_ends(flags):
    rng = random.Random(str(flags))
    for _ in range(15):
        scoring, aligner, alphabet = random_scoring(rng)
        for name in itertools.compress(END_GAPS, flags):
            setattr(aligner, name, 0)
        a, b = nonempty_pair(rng, alphabet, 60)
        # Its score() can miss an optimum that its align() finds.
        expected = pytest.approx(aligner.align(a, b).score, rel=1e-12, abs=1e-5)
        assert eg.score(a, b, scoring, mode=eg.FreeEnds(*flags)) == expected, (a, b, scoring)


@pytest.mark.usefixtures("each_backend")
@pytest.mark.parametrize("alphabet", ["ab", "abcdefghijklmnopqrstuvwxyzé", "aÿĀš中文😀\U0002f600"])
def test_rapidfuzz(alphabet):
    rng = random.Random(alphabet)
    for _ in range(150):
        a, b = random_pair(rng, alphabet, rng.choice([10, 70, 600]))
        weights = tuple(rng.randint(0, 9) for _ in range(3))
        assert eg.distance(a, b) == Levenshtein.distance(a, b)
        assert eg.distance(a, b, eg.Costs(*weights)) == Levenshtein.distance(a, b, weights=weights)
        assert eg.distance(a, b, eg.Costs.preset("osa")) == OSA.distance(a, b)
        assert eg.distance(a, b, eg.Costs.preset("indel")) == Indel.distance(a, b)
        assert eg.lcs_length(a, b) == LCSseq.similarity(a, b)
        assert eg.similarity(a, b) == pytest.approx(Levenshtein.normalized_similarity(a, b))
        a, b = a[: len(b)], b[: len(a)]
        assert eg.hamming(a, b) == Hamming.distance(a, b)
