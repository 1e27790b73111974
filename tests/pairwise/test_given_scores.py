"""Alignment under the caller's own table of scores."""

import math
import pickle
import random

import numpy as np
import oracle
import pytest
from generators import kernels, random_mode, random_pair, random_thresholds
from invariants import summary

import editgraph as eg

LAYOUTS = {
    "plain": lambda scores: scores,
    "by column": np.asfortranarray,
    "strided": lambda scores: np.repeat(np.repeat(scores, 2, axis=0), 3, axis=1)[::2, ::3],
    "reversed": lambda scores: scores[::-1, ::-1].copy()[::-1, ::-1],
    "other byte order": lambda scores: scores.astype(scores.dtype.newbyteorder()),
    "read-only, unaligned": lambda scores: np.frombuffer(
        b"\0" + scores.tobytes(), scores.dtype, offset=1
    ).reshape(scores.shape),
}


def by_oracle(scores, gap_open, gap_extend, mode):
    m, n = scores.shape
    plain = oracle.Model(
        lambda i, j: float(scores[i, j]), lambda i: gap_extend, lambda j: gap_extend, gap_open
    )
    path = oracle.best_alignment(range(m), range(n), plain, mode)
    i, j, operations = path.a_start, path.b_start, ""
    for operation in path.operations:
        operations += operation if operation in "DI" else "=" if scores[i, j] > 0 else "X"
        i, j = i + (operation != "I"), j + (operation != "D")
    return path._replace(operations=operations)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_equals_the_oracle(layout, dtype):
    rng, numbers = random.Random(layout), np.random.default_rng(1)
    for _ in range(50):
        scores = numbers.normal(0, 2, (rng.randint(0, 12), rng.randint(0, 12))).astype(dtype)
        if rng.random() < 0.5:
            scores = scores.round()  # for ties
        scores[numbers.random(scores.shape) < rng.choice([0, 0.3, 1])] = -math.inf
        gap_open, gap_extend = rng.choice([0, 1, 2.5]), rng.choice([0, 0.25, 1])
        mode, plain_mode = random_mode(rng, eg.Scoring())
        with kernels(**random_thresholds(rng)):
            found = eg.align_scores(
                LAYOUTS[layout](scores), gap_open=gap_open, gap_extend=gap_extend, mode=mode
            )
        assert summary(found) == by_oracle(scores, gap_open, gap_extend, plain_mode), (scores, mode)


@pytest.mark.parametrize("mode", [*oracle.MODES, eg.FreeEnds(b_start=True), eg.FreeEnds(b_end=True)], ids=str)
def test_arbitrary_floats_in_several_strips_sum_as_in_the_reference(mode, each_backend):
    rng, numbers = random.Random(str(mode)), np.random.default_rng(2)
    for layout in LAYOUTS.values():
        shape = rng.choice([63, 64, 65, 129, 200]), rng.choice([1, 31, 33, 64, 170])
        scores = numbers.normal(0, 2, shape).round(rng.choice([1, 15])).astype(rng.choice("fd"))
        scores[numbers.random(shape) < rng.choice([0, 0.3])] = -math.inf
        options = {
            "gap_open": rng.choice([0, 0.1, math.pi]),
            "gap_extend": rng.choice([0.1, 1 / 3]),
            "mode": mode,
        }
        with kernels(reference_only=True):
            expected = eg.align_scores(scores, **options)
        assert eg.align_scores(layout(scores), **options) == expected


@pytest.mark.parametrize("budget", [0, 3000, 1 << 24])
def test_equals_align_at_any_memory_budget(budget):
    rng = random.Random(budget)
    for _ in range(60):
        a, b = random_pair(rng, "ACGT", 300)
        gaps = {"gap_open": rng.randint(0, 5), "gap_extend": rng.randint(0, 2)}
        model = eg.Scoring(match=2, mismatch=-3, **gaps)
        mode, _ = random_mode(rng, model)
        scores = np.where(np.equal.outer([*map(ord, a)], [*map(ord, b)]), 2, -3)
        with kernels(stored_bytes=budget, checkpoint_bytes=budget):
            found = eg.align_scores(scores.astype(rng.choice(["f4", "f8", "i1"])), **gaps, mode=mode)
        assert summary(found) == summary(eg.align(a, b, model, mode=mode)), (a, b, model, mode)


@pytest.mark.parametrize(
    ("scores", "gap_extend", "expected"),
    [
        ([[2, -1, 0], [0, 0, 3]], 1, 4),
        ([[2, -1, 0], [0, 0, 3]], 0.5, 4.5),
        ([[2.0, -1, 0], [0, 0, 3]], 1, 4.0),
        (np.eye(3, dtype=bool), 1, 3),
        (np.eye(3, dtype=np.float16), 1, 3.0),
        (np.full((3, 3), 200, np.uint8), 1, 600),
        (np.broadcast_to(np.float32(0.5), (3, 4)), 1, 0.5),
        (np.diag([2**24, 1, 1]).astype(np.float32), 1, 2.0**24 + 2),  # float32 would lose the ones
    ],
)
def test_kinds_of_number(scores, gap_extend, expected):
    score = eg.align_scores(scores, gap_extend=gap_extend).score
    assert (score, type(score)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("shape", "cigar", "score"), [((0, 0), "", 0), ((3, 0), "3D", -5), ((0, 2), "2I", -4)]
)
def test_empty(shape, cigar, score):
    alignment = eg.align_scores(np.empty(shape), gap_open=2)
    assert (alignment.cigar, alignment.score) == (cigar, score)


def test_the_result_holds_positions():
    alignment = eg.align_scores([[1.5, -9, -9], [-9, -9, 0]])
    assert (alignment.a, alignment.b, alignment.cigar) == (range(2), range(3), "1=1I1X")
    assert alignment.rows == ([0, None, 1], [0, 1, 2])
    assert str(alignment).splitlines()[0] == "a 0 0 - 1 2"
    assert pickle.loads(pickle.dumps(alignment)) == alignment


def test_forbidden_gaps():
    assert eg.align_scores(-np.eye(3), gap_extend=math.inf).cigar == "3X"
    with pytest.raises(ValueError, match="no alignment exists"):
        eg.align_scores(np.ones((2, 3)), gap_open=math.inf)


@pytest.mark.parametrize(
    ("scores", "options", "error", "message"),
    [
        ([[0, 1], [math.nan, 2]], {}, ValueError, r"scores\[1, 0\] is nan"),
        ([[0, math.inf]], {}, ValueError, r"scores\[0, 1\] is inf"),
        ([1, 2], {}, ValueError, r"shape \(2,\)"),
        (np.zeros((1, 1, 1)), {}, ValueError, "shape"),
        ([["a"]], {}, TypeError, "real numbers"),
        ([[1j]], {}, TypeError, "real numbers"),
        (None, {}, TypeError, "real numbers"),
        ([[1]], {"gap_open": -10}, ValueError, "gap_open"),
        ([[1]], {"gap_extend": math.nan}, ValueError, "gap_extend"),
        ([[1]], {"mode": "locl"}, ValueError, "'local'"),
        (np.full((3, 3), 1e308), {}, ValueError, "too large"),
        ([[2**53 + 1]], {}, ValueError, "too large"),
    ],
)
def test_bad_input(scores, options, error, message):
    with pytest.raises(error, match=message):
        eg.align_scores(scores, **options)


def test_a_mask_is_never_silently_dropped():
    with pytest.raises((TypeError, ValueError), match="mask"):
        eg.align_scores(np.ma.masked_array([[9.0]], mask=True))


def test_a_sum_that_would_overflow_is_not_taken_for_a_forbidden_one():
    with pytest.raises(ValueError, match="too large"):
        eg.align_scores([[-1e308, -math.inf], [-math.inf, -1e308]], gap_extend=math.inf)


def test_rows_of_unequal_length_are_refused():
    with pytest.raises(ValueError, match="rows of scores differ in length"):
        eg.align_scores([[1, 2], [3]])


def test_integer_scores_add_up_exactly_with_decimal_gaps():
    scores = np.array([[1, -9, -9, -9]])
    assert eg.align_scores(scores, gap_extend=0.1).score == 0.7
    assert eg.align_scores(scores, gap_open=0.25, gap_extend=0.1).score == 0.45
    assert scores.tolist() == [[1, -9, -9, -9]]


def test_integers_too_large_to_scale_for_a_decimal_gap_are_summed_as_floats():
    found = eg.align_scores(np.eye(50, dtype=np.int64) * 10**9, gap_extend=0.123457)
    assert (found.score, found.cigar) == (5e10, "50=")
