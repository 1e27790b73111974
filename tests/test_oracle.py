"""The oracle's table against the tie rule applied, as written, to every alignment of tiny inputs."""

import math
import random
from fractions import Fraction
from itertools import product

import pytest
from oracle import FREE_END_MODES, MODES, Mode, Model, Path, best_alignment, best_score, every_alignment

PREFERENCE = {"=": 0, "X": 0, "T": 1, "D": 2, "I": 3}


def pick_by_the_tie_rule(paths, a, b, mode):
    if not paths:
        return None
    top = max(path.score for path in paths)
    optimal = [path for path in paths if path.score == top]

    def ending_at(end):
        return [path for path in optimal if (path.a_end, path.b_end) == end]

    def walk_back(end):
        return min(ending_at(end), key=lambda path: [PREFERENCE[op] for op in reversed(path.operations)])

    i, j = min((path.a_end, path.b_end) for path in optimal)
    first = walk_back((i, j))
    if mode.ends_anywhere:
        return first
    if first.operations.endswith("I") and mode.a_end and i < len(a) and j == len(b):
        later = (i + 1, j)
    elif first.operations.endswith("D") and mode.b_end and j < len(b) and i == len(a):
        later = (i, j + 1)
    else:
        return first
    return walk_back(later) if any(p.operations.endswith(("=", "X")) for p in ending_at(later)) else first


def random_model(rng, kind):
    def lookup(keys, choices):
        return {key: rng.choice(choices) for key in keys}.__getitem__

    def pair_from(choices):
        score = lookup(product("abc", repeat=2), choices)
        return lambda x, y: score((x, y))

    match, mismatch, extend = rng.randint(0, 3), rng.randint(-3, 0), rng.randint(0, 2)
    linear = Model(lambda x, y: match if x == y else mismatch, lambda x: extend, lambda y: extend)
    small, thirds, forbidding = [0, 1, 2], [Fraction(n, 3) for n in range(4)], [0, 1, math.inf]
    return {
        "unit": Model(),
        "zero": Model(pair_from([0, 0, 1]), lambda x: 0, lambda y: 0, transpose=0),
        "linear": linear,
        "affine": linear._replace(gap_open=rng.randint(1, 2)),
        "two-piece": linear._replace(
            deletion=lambda x: 2, insertion=lambda y: 2, long_gap=(rng.randint(1, 3), rng.randint(0, 1))
        ),
        "transpose": linear._replace(transpose=rng.choice(small), gap_open=rng.randint(0, 1)),
        "per-symbol": Model(pair_from([-2, -1, 0, 2]), lookup("abc", small), lookup("abc", small), 1),
        "fractions": Model(pair_from([-1, *thirds]), lookup("abc", thirds), lookup("abc", thirds), thirds[1]),
        "forbidden": Model(
            pair_from([-math.inf, 0, 1]), lookup("abc", forbidding), lookup("abc", forbidding)
        ),
        "gap-function": linear._replace(gap_function=lookup(range(1, 5), [0, 1, 2, 5])),
    }[kind]


@pytest.mark.parametrize(
    "kind",
    [
        "unit",
        "zero",
        "linear",
        "affine",
        "two-piece",
        "transpose",
        "per-symbol",
        "fractions",
        "forbidden",
        "gap-function",
    ],
)
def test_the_table_picks_what_the_rule_picks_from_every_alignment(kind):
    rng = random.Random(kind)
    for mode in [*FREE_END_MODES, MODES["local"], MODES["extend"]]:
        for _ in range(15):
            alphabet = rng.choice(["ab", "abc"])
            a, b = ("".join(rng.choices(alphabet, k=rng.choice([0, 1, 2, 3, 3, 4]))) for _ in range(2))
            model = random_model(rng, kind)
            paths = list(every_alignment(a, b, model, mode))
            assert len(set(paths)) == len(paths)
            assert best_alignment(a, b, model, mode) == pick_by_the_tie_rule(paths, a, b, mode), (a, b, mode)


def test_float_scores_are_the_best_left_to_right_sum():
    rng = random.Random(1)
    for mode in MODES.values():
        a, b = ("".join(rng.choices("ab", k=4)) for _ in range(2))
        model = Model(lambda x, y: math.pi if x == y else -math.e, lambda x: 0.1, lambda y: 1 / 3, 0.7)
        assert best_score(a, b, model, mode) == max(path.score for path in every_alignment(a, b, model, mode))


@pytest.mark.parametrize(("m", "n", "delannoy"), [(0, 0, 1), (1, 1, 3), (2, 3, 25), (4, 4, 321)])
def test_the_enumeration_is_complete(m, n, delannoy):
    assert len(list(every_alignment("a" * m, "b" * n))) == delannoy


def simple(match, mismatch, gap_open, extend):
    return Model(lambda x, y: match if x == y else mismatch, lambda x: extend, lambda y: extend, gap_open)


@pytest.mark.parametrize(
    ("a", "b", "model", "mode", "expected"),
    [
        ("GACTTTTCAG", "GACTTTCAG", Model(), Mode(), Path(-1, 0, 10, 0, 9, "===D======")),
        ("TTGGCACTT", "GGCAT", Model(), MODES["infix"], Path(-1, 2, 7, 0, 5, "====X")),
        ("GGCAT", "GGCACTT", Model(), Mode(b_end=True), Path(-1, 0, 5, 0, 5, "====X")),
        ("C", "A", simple(1, -5, 0, 1), MODES["suffix"], Path(-1, 1, 1, 0, 1, "I")),
        ("atctgat", "tgcata", simple(1, -1, 0, 1), MODES["local"], Path(3, 3, 7, 0, 5, "==I==")),
        ("GGG", "CCC", simple(1, -1, 0, 1), MODES["local"], Path(0, 0, 0, 0, 0, "")),
        ("ACGTTTTT", "AGGTCCCC", simple(2, -1, 0, 3), MODES["extend"], Path(5, 0, 4, 0, 4, "=X==")),
        ("GGGACGT", "CCCACGT", simple(1, -2, 0, 3), MODES["extend"], Path(0, 0, 0, 0, 0, "")),
        ("recieve", "receive", Model(transpose=1), Mode(), Path(-1, 0, 7, 0, 7, "===TT==")),
        ("ACACAGGGTCTCT", "ACACATCTCT", simple(2, -3, 5, 2), Mode(), Path(9, 0, 13, 0, 10, "=====DDD=====")),
    ],
)
def test_known_alignments(a, b, model, mode, expected):
    assert best_alignment(a, b, model, mode) == expected


def test_nothing_allowed():
    model = Model(deletion=lambda x: math.inf)
    assert best_alignment("ab", "a", model) is None
    assert best_score("ab", "a", model) == -math.inf


def test_runs_keep_transpositions_and_the_cigar_merges_them():
    path = Path(0, 0, 5, 0, 4, "=XTTD")
    assert (path.runs, path.cigar) == ("1=1X2T1D", "1=3X1D")
