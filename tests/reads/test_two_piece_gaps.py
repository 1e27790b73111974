"""Two-piece gaps in the kernels, against the same penalties as a function and against WFA2."""

import itertools
import math
import random

import numpy as np
import pytest
from generators import mutated, random_pair, random_thresholds
from invariants import check_kernels
from optional_peers import pywfa
from oracle import MODES

import editgraph as eg

SEVENTHS = {"gap_open": 1 / 7, "gap_extend": 5 / 7, "long_gap_open": 9 / 7, "long_gap_extend": 1 / 7}
FLOATS = eg.Scoring(match=math.pi, mismatch=-math.e, **SEVENTHS)  # the pieces tie for a gap of two


def twins(unit=1):
    """Return two pieces that tie for a gap of three, and the same as a function."""
    pairs = {"match": 4 * unit, "mismatch": -5 * unit}
    short = {"gap_open": unit, "gap_extend": 3 * unit}
    pieces = eg.Scoring(**pairs, **short, long_gap_open=7 * unit, long_gap_extend=unit)
    return pieces, eg.Scoring(**pairs, gap_function=lambda k: min(1 + 3 * k, 7 + k) * unit)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("unit", [1, 0.25, 3000])
def test_one_pair_equals_the_gap_function(mode, unit):
    rng, (pieces, function) = random.Random(f"{mode}{unit}"), twins(unit)
    for _ in range(8):
        a, b = random_pair(rng, "ACG", 130)
        found = check_kernels(a, b, pieces, mode, [{}, random_thresholds(rng)])
        assert found == eg.align(a, b, function, mode=mode)
        assert eg.align(a, b, pieces, mode=mode, gaps="right") == eg.align(
            a, b, function, mode=mode, gaps="right"
        )


@pytest.mark.parametrize("mode", MODES)
def test_batches_equal_the_gap_function(mode, each_backend):
    rng, (pieces, function) = random.Random(mode), twins()
    As, Bs = zip(*(random_pair(rng, "ACGT", 40) for _ in range(35)), strict=True)
    expected = eg.cdist(As, Bs[:4], function, mode=mode)
    assert np.array_equal(eg.cdist(As, Bs[:4], pieces, mode=mode), expected)
    assert np.array_equal(eg.paired(As, Bs, pieces, mode=mode), eg.paired(As, Bs, function, mode=mode))
    assert eg.align_pairs(As, Bs, pieces, mode=mode) == eg.align_pairs(As, Bs, function, mode=mode)
    hits = eg.Database(As).search(Bs[0], pieces, mode=mode, limit=5)
    assert [hit.score for hit in hits] == sorted(expected[:, 0].tolist(), reverse=True)[:5]
    assert [hit.alignment for hit in hits] == [
        eg.align(hit.sequence, Bs[0], function, mode=mode) for hit in hits
    ]


def test_find_and_local_alignments_equal_the_gap_function():
    rng, (pieces, function) = random.Random(0), twins()
    for _ in range(30):
        a, b = random_pair(rng, "ACG", 50)
        assert eg.local_alignments(a, b, pieces, limit=4) == eg.local_alignments(a, b, function, limit=4)
        for least in None, 10, -5:
            assert eg.find(a, b[:12], pieces, min_score=least) == eg.find(
                a, b[:12], function, min_score=least
            )


@pytest.mark.parametrize("mode", MODES)
def test_a_gap_for_which_the_pieces_tie_is_listed_once(mode):
    rng, (pieces, function) = random.Random(mode), twins()
    for a, b in [("CCGAAAAGCC", "CCGAGCC"), *(random_pair(rng, "AC", 9) for _ in range(15))]:
        listed = list(eg.all_alignments(a, b, pieces, mode=mode))
        assert listed == list(eg.all_alignments(a, b, function, mode=mode))
        assert len(set(listed)) == len(listed) == eg.count_alignments(a, b, pieces, mode=mode)
        assert listed[0] == eg.table(a, b, pieces, mode=mode).alignment == eg.align(a, b, pieces, mode=mode)
    cigars = [each.cigar for each in eg.all_alignments("CCGAAAAGCC", "CCGAGCC", pieces)]
    assert cigars == ["3=3D4=", "4=3D3="]


@pytest.mark.parametrize("mode", MODES)
def test_floats_rescore_exactly_and_equal_the_function_but_for_rounding(mode):
    rng = random.Random(mode)
    function = eg.Scoring(match=math.pi, mismatch=-math.e, gap_function=lambda k: min(1 + 5 * k, 9 + k) / 7)
    pairs = [random_pair(rng, "ACGT", 40) for _ in range(40)]
    found = [check_kernels(a, b, FLOATS, mode) for a, b in pairs]
    assert eg.align_pairs(*zip(*pairs, strict=True), FLOATS, mode=mode) == found
    expected = [eg.score(a, b, function, mode=mode) for a, b in pairs]
    assert [each.score for each in found] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("call", [eg.table, eg.all_alignments, eg.count_alignments])
def test_a_whole_table_is_refused_where_it_would_round_otherwise_or_take_too_long(call):
    with pytest.raises(ValueError, match="round the scores and penalties"):
        call("ACGT", "AT", FLOATS)
    with pytest.raises(ValueError, match="long gap penalties takes cubic time"):
        call("A" * 6000, "C" * 6000, twins()[0])


def test_a_long_gap_stays_whole_at_a_length_that_no_function_reaches(each_backend):
    rng = random.Random(1)
    left, middle, right = ("".join(rng.choices(letters, k=6000)) for letters in ("ACG", "T", "ACG"))
    found = eg.align(left + middle + right, left + right, eg.Scoring.preset("minimap2-ont"))
    assert (found.score, found.cigar) == (2 * 12_000 - 24 - 6000, "6000=6000D6000=")


@pytest.mark.parametrize(("length", "count"), [(150, 40), (4000, 3)])
def test_scores_equal_those_of_wfa2(length, count, each_backend):
    rng = random.Random(length)
    gaps = {"gap_opening": 6, "gap_extension": 2, "gap_opening2": 24, "gap_extension2": 1}
    peer = pywfa.WavefrontAligner(distance="affine2p", span="end-to-end", scope="score", mismatch=4, **gaps)
    scoring = eg.Scoring(match=0, mismatch=-4, gap_open=6, gap_extend=2, long_gap_open=24, long_gap_extend=1)
    As = ["".join(rng.choices("ACGT", k=length)) for _ in range(count)]
    Bs = [mutated(rng, mutated(rng, a, "ACGT", 0.03), "ACGT", 0.005, 60) for a in As]
    expected = list(itertools.starmap(peer.wavefront_align, zip(Bs, As, strict=True)))
    assert eg.paired(As, Bs, scoring).tolist() == expected
    assert [eg.align(a, b, scoring).rescore(scoring) for a, b in zip(As, Bs, strict=True)] == expected
