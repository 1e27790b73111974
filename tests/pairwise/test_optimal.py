"""Every optimal alignment and their number, against a list of all alignments."""

import itertools
import math
import random
import tracemalloc

import oracle
import pytest
from generators import random_case, random_mode, random_pair, random_table_case
from invariants import best_alignment, check_alignment, summary

import editgraph as eg

ALL_ZERO = eg.Scoring(match=0, mismatch=0, gap_open=0, gap_extend=0)
MODES = [(name, oracle.MODES[name]) for name in ("local", "extend")]
MODES += [(eg.FreeEnds(*mode[:4]), mode) for mode in oracle.FREE_END_MODES]


def by_equality(match, mismatch):
    return lambda x, y: match if x == y else mismatch


def scoring(match, mismatch, gap_open, extend):
    plain = oracle.Model(by_equality(match, mismatch), lambda x: extend, lambda y: extend, gap_open)
    return eg.Scoring(match=match, mismatch=mismatch, gap_open=gap_open, gap_extend=extend), plain


def with_gap_function(*penalties):
    def penalty(length):
        return penalties[length - 1]

    model = eg.Scoring(match=2, mismatch=-1, gap_function=penalty)
    return model, oracle.Model(by_equality(2, -1), gap_function=penalty)


MODELS = {
    "levenshtein": (None, oracle.Model()),
    "osa": (eg.Costs.preset("osa"), oracle.Model(transpose=1)),
    "affine swaps": (eg.Costs(gap_open=1, transpose=2), oracle.Model(gap_open=1, transpose=2)),
    "free swaps": (eg.Costs(transpose=0), oracle.Model(transpose=0)),
    "no insertions": (eg.Costs(insert=math.inf), oracle.Model(insertion=lambda y: math.inf)),
    "linear": scoring(1, -1, 0, 1),
    "affine": scoring(3, -1, 1, 1),
    "constant gaps": scoring(1, -1, 1, 0),
    "free gaps": scoring(1, 0, 0, 0),
    "free mismatches": scoring(2, 0, 1, 1),
    "all zero": scoring(0, 0, 0, 0),
    "concave gaps": with_gap_function(1, 2, 2, 2),
    "convex gaps": with_gap_function(0, 1, 4, 9),
    "uneven gaps": with_gap_function(2, 0, math.inf, 1),
    "zero gap function": with_gap_function(0, 0, 0, 0),
}


def has_gap_in_free_end(path, a, b, mode):
    first, last = path.operations[:1], path.operations[-1:]
    return (
        (first == "D" and mode.a_start and path.b_start == 0)
        or (first == "I" and mode.b_start and path.a_start == 0)
        or (last == "D" and mode.a_end and path.b_end == len(b))
        or (last == "I" and mode.b_end and path.a_end == len(a))
    )


def has_end_that_scores_zero(path, a, b, plain, mode):
    steps = path.operations
    cuts = [cut for cut in range(1, len(steps)) if steps[cut - 1 : cut + 1] not in ("DD", "II")]
    heads = (oracle.score_of(a[path.a_start :], b[path.b_start :], steps[:cut], plain) for cut in cuts)
    return any(head == path.score or (mode.local and head == 0) for head in heads)


def brute_force(a, b, plain, mode):
    paths = list(oracle.every_alignment(a, b, plain, mode))
    best = max((path.score for path in paths), default=None)
    if mode.ends_anywhere and best == 0:
        return [oracle.Path(0, 0, 0, 0, 0, "")]
    optimal = [path for path in paths if path.score == best]
    if mode.ends_anywhere:
        return [path for path in optimal if not has_end_that_scores_zero(path, a, b, plain, mode)]
    return [path for path in optimal if not has_gap_in_free_end(path, a, b, mode)]


def check_against_brute_force(a, b, model, plain, mode, plain_mode):
    where = a, b, model, mode
    expected = sorted((float(path.score), *path[1:]) for path in brute_force(a, b, plain, plain_mode))
    found = list(eg.all_alignments(a, b, model, mode=mode))
    assert sorted(map(summary, found)) == expected, where
    assert eg.count_alignments(a, b, model, mode=mode) == len(expected), where
    assert next(iter(found), None) == best_alignment(a, b, model, mode), where


def tiny_pair(rng, alphabet):
    return ["".join(rng.choices(alphabet, k=rng.choice([0, 1, 2, 3, 3, 4, 4]))) for _ in range(2)]


@pytest.mark.parametrize("name", MODELS)
def test_each_mode_against_brute_force(name):
    rng, (model, plain) = random.Random(name), MODELS[name]
    for mode, plain_mode in MODES:
        if not plain_mode.ends_anywhere or isinstance(model, eg.Scoring):
            for _ in range(25 if plain_mode.ends_anywhere else 5):
                check_against_brute_force(*tiny_pair(rng, "AAC"), model, plain, mode, plain_mode)


def test_random_models_against_brute_force():
    rng = random.Random(1)
    for _ in range(400):
        model, plain, alphabet = random_case(rng)
        # Sums of arbitrary floats can tie by rounding alone, which no table sees.
        if model._rules.scale:
            check_against_brute_force(*tiny_pair(rng, alphabet[:3]), model, plain, *random_mode(rng, model))


def test_longer_pairs_start_with_the_one_answer():
    rng = random.Random(2)
    for _ in range(500):
        model, _, alphabet = random_table_case(rng)
        (a, b), (mode, _) = random_pair(rng, alphabet, 70), random_mode(rng, model)
        found = list(itertools.islice(eg.all_alignments(a, b, model, mode=mode), 12))
        assert next(iter(found), None) == best_alignment(a, b, model, mode), (a, b, model, mode)
        assert len(set(found)) == len(found) == min(12, eg.count_alignments(a, b, model, mode=mode))
        for alignment in found[-2:]:
            assert alignment.score == found[0].score
            check_alignment(alignment, a, b, model)


@pytest.mark.parametrize(
    ("a", "b", "model", "expected"),
    [
        ("intention", "execution", None, 7),
        ("intention", "execution", eg.Costs(substitute=2), 134),
        ("TGCATAT", "ATCCGAT", None, 4),
        ("abccdab", "babcabc", eg.Costs(substitute=2), 2),
        ("", "", None, 1),
        (["a", "b", "a"], ["a"], None, 2),
        (b"AAA", bytearray(b"AA"), None, 3),
        ("ab", "c", eg.Costs(delete=math.inf), 0),
    ],
)
def test_known_counts(a, b, model, expected):
    assert eg.count_alignments(a, b, model) == expected
    assert len(set(eg.all_alignments(a, b, model))) == expected


def test_decimal_scores_tie_exactly():
    model = eg.Scoring(eg.Matrix.dna(3, 2, 0), gap_open=1, gap_extend=0.01)
    (only,) = eg.all_alignments("atctgat", "tgcata", model)
    assert (only.score, only.rows) == (8.95, ("atctg-at-", "---tgcata"))
    # In floating point, 0.1 + 0.2 is not 0.3.
    assert eg.count_alignments("a", "b", eg.Costs(0.1, 0.2, 0.3)) == 3


def test_two_local_optima():
    found = eg.all_alignments("ATCAT", "ATTATC", eg.Scoring(), mode="local")
    assert [summary(alignment)[:5] for alignment in found] == [(3, 0, 3, 3, 6), (3, 0, 5, 0, 5)]


def test_count_past_64_bits():
    count = eg.count_alignments("A" * 40, "C" * 40, eg.Scoring(match=1, mismatch=0, gap_extend=0))
    assert (count, type(count)) == (378150244155138145169182750209, int)


def test_zero_scores_give_the_delannoy_number():
    count = eg.count_alignments("A" * 1000, "C" * 1000, ALL_ZERO)
    assert count == sum(math.comb(1000, k) ** 2 * 2**k for k in range(1001))
    assert len(str(count)) == 764


def test_astronomically_many_come_one_at_a_time():
    a, b = "A" * 1500, "C" * 1500  # longer than Python's recursion limit
    alignments = eg.all_alignments(a, b, ALL_ZERO)
    assert iter(alignments) is alignments
    assert next(alignments) == eg.align(a, b, ALL_ZERO)
    assert len(set(itertools.islice(alignments, 200))) == 200


def test_a_plateau_of_best_local_scores_takes_no_more_memory_than_its_table():
    a, b, model = "A" + "C" * 300, "A" + "G" * 300, eg.Scoring(match=1, mismatch=0, gap_extend=0)
    tracemalloc.start()
    try:
        assert [each.cigar for each in eg.all_alignments(a, b, model, mode="local")] == ["1="]
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak / (len(a) * len(b)) < 30


def test_iterators_share_nothing_with_each_other_or_their_inputs():
    a = list("intention")
    expected = list(eg.all_alignments(a, list("execution")))
    first, second = (eg.all_alignments(a, list("execution")) for _ in range(2))
    a.clear()
    for wanted, *found in zip(expected, first, second, strict=True):
        eg.align("something else" * 9, "in between" * 9)
        assert found == [wanted, wanted]


@pytest.mark.parametrize("call", [eg.all_alignments, eg.count_alignments])
def test_bad_input_is_refused_by_the_call_itself(call):
    with pytest.raises(ValueError, match="needs a Scoring"):
        call("a", "b", mode="local")
    with pytest.raises(TypeError, match="model must be"):
        call("a", "b", "blastp")
    with pytest.raises(eg.UnknownSymbolError):
        call("MK?", "MK", eg.Scoring.preset("blastp"))


@pytest.mark.parametrize("call", [eg.all_alignments, eg.count_alignments, eg.table])
@pytest.mark.parametrize("length", [10_000, 3_000_000])
def test_too_large_a_table_is_refused_before_any_work(call, length):
    def substitute(x, y):
        pytest.fail("the work began")

    with pytest.raises(ValueError, match=r"limit is 100,000,000; align\(\)"):
        call("A" * length, "C" * length, eg.Costs(substitute=substitute))
