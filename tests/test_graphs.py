import math
import random
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest

from editgraph.graphs import grid_path, longest_path, make_change


def heaviest_by_brute_force(edges, source, sink):
    """Try every path. Ties go to the edges listed first, walking back."""

    def paths(vertex):
        if vertex == sink:
            yield []
        for index, (tail, head, weight) in enumerate(edges):
            if tail == vertex and weight != -math.inf:
                yield from ([index, *rest] for rest in paths(head))

    ranked = [(-sum(edges[index][2] for index in path), path[::-1]) for path in paths(source)]
    if not ranked:
        return None
    cost, backwards = min(ranked)
    return -cost, [source, *(edges[index][1] for index in reversed(backwards))]


def test_longest_path_equals_brute_force():
    rng = random.Random(1)
    for _ in range(500):
        order = rng.sample([0, 1, "x", "y", (2, 3), None], 6)
        pairs = rng.choices(list(combinations(order, 2)), k=rng.randint(0, 16))
        edges = [(u, v, rng.choice([-3, -1, 0, 1, 2, Fraction(1, 2), -math.inf])) for u, v in pairs]
        source, sink = rng.choice(order[:3]), rng.choice(order[1:])
        expected = heaviest_by_brute_force(edges, source, sink)
        if expected is None:
            with pytest.raises(ValueError, match="unreachable"):
                longest_path(edges, source, sink)
        else:
            assert longest_path(iter(edges), source, sink) == expected


def test_a_path_far_longer_than_the_recursion_limit():
    n = 50_000
    assert longest_path(((v, v + 1, -1) for v in reversed(range(n))), 0, n) == (-n, list(range(n + 1)))


def test_numpy_weights_do_not_overflow():
    assert longest_path(np.array([[0, 1, 2**62], [1, 2, 2**62]]), 0, 2) == (2**63, [0, 1, 2])
    assert longest_path([(0, 1, np.int8(100)), (1, 2, np.int8(100))], 0, 2)[0] == 200
    assert grid_path(np.full((2, 2), 100, np.int8), np.full((3, 1), 100, np.int8))[0] == 300
    assert grid_path([[2**63 + 1, -1]], [[0], [0]])[0] == 2**63 + 1


@pytest.mark.parametrize(
    ("edges", "named"),
    [
        ([("s", "t", 1), ("a", "b", 1), ("b", "c", 1), ("c", "a", 1)], "'a' -> 'b' -> 'c' -> 'a'"),
        ([("s", "t", 1), ("t", "t", 0)], "'t' -> 't'"),
        ([("s", "t", 1), *((v, (v + 1) % 5000, 1) for v in range(5000))], r"0 -> 1 .{,200}5,000 vertices"),
    ],
)
def test_a_cycle_is_named(edges, named):
    with pytest.raises(ValueError, match=f"cycle: {named}"):
        longest_path(edges, "s", "t")


@pytest.mark.parametrize(
    ("edge", "error", "message"),
    [
        ((1, 2), ValueError, r"edges\[1\] must be \(u, v, weight\)"),
        (([1], 2, 0), TypeError, "hashable"),
        ((1, 2, "3"), TypeError, r"edges\[1\]\[2\] must be a real number"),
        ((1, 2, math.nan), ValueError, "is nan"),
        ((1, 2, math.inf), ValueError, "must be finite"),
        ((1, 3, 0), ValueError, "the sink 2 is in no edge"),
    ],
)
def test_bad_edges(edge, error, message):
    with pytest.raises(error, match=message):
        longest_path([(0, 1, 1), edge], 0, 2)


def test_grid_path_equals_brute_force():
    rng = random.Random(2)
    for _ in range(300):
        n, m = rng.randint(0, 3), rng.randint(0, 3)
        tables, edges = [], []
        for di, dj in [(1, 1), (1, 0), (0, 1)][rng.randint(0, 1) :]:
            table = [rng.choices([-2, 0, 0, 1, 1, 0.5, -math.inf], k=m + 1 - dj) for _ in range(n + 1 - di)]
            edges += [((i, j), (i + di, j + dj), w) for i, row in enumerate(table) for j, w in enumerate(row)]
            tables.append(rng.choice([list, np.array])(table))
        *diagonal, down, right = tables
        expected = heaviest_by_brute_force(edges, (0, 0), (n, m))
        if expected is None:
            with pytest.raises(ValueError, match="unreachable"):
                grid_path(down, right, *diagonal)
        else:
            assert grid_path(down, right, *diagonal) == expected


def test_edit_distance_is_a_grid_path():
    a, b = "intention", "execution"
    diagonal = [[-(x != y) for y in b] for x in a]
    weight, path = grid_path(np.full((9, 10), -1), np.full((10, 9), -1), diagonal)
    assert (weight, type(weight)) == (-5, int)
    assert {(k - i, n - j) for (i, j), (k, n) in pairwise(path)} <= {(1, 1), (1, 0), (0, 1)}


@pytest.mark.parametrize(
    ("tables", "error", "message"),
    [
        (([[1], [2]], [[1, 2]]), ValueError, "right has 1 rows and needs 3"),
        (([[1]], [[1], [2]]), ValueError, r"down\[0\] has 1 weights and needs 2"),
        (([[1, 2]], [[1], [2, 3]]), ValueError, r"right\[1\] has 2 weights and needs 1"),
        (([[1, 2]], [[1], [2]], []), ValueError, "diagonal has 0 rows"),
        (([1, 2], [[1], [2]]), TypeError, "down must be a table"),
        ((np.array([[1, np.nan]]), [[1], [2]]), ValueError, r"down\[0\]\[1\] is nan"),
        (([[1, 2]], [[1], [None]]), TypeError, r"right\[1\]\[0\] must be a real number"),
    ],
)
def test_bad_grids(tables, error, message):
    with pytest.raises(error, match=message):
        grid_path(*tables)


def test_make_change_equals_a_search_of_every_handful():
    rng = random.Random(3)
    for _ in range(60):
        coins = [rng.randint(1, 12) * factor for factor in [rng.choice([1, 1, 3])] * rng.randint(0, 4)]
        best, handfuls = {}, {()}
        while handfuls:
            for handful in sorted(handfuls, reverse=True):
                best.setdefault(sum(handful), list(handful))
            larger = {tuple(sorted((*handful, coin), reverse=True)) for handful in handfuls for coin in coins}
            handfuls = {handful for handful in larger if sum(handful) <= 150 and sum(handful) not in best}
        for amount in range(151):
            if amount in best:
                assert make_change(amount, coins) == best[amount]
            else:
                with pytest.raises(ValueError, match="no combination"):
                    make_change(amount, coins)


def test_textbook_change():
    assert make_change(77, [1, 3, 7]) == [7] * 11
    assert make_change(9, [1, 3, 7]) == [7, 1, 1]
    assert make_change(40, [25, 20, 10, 5, 1]) == [20, 20]


def test_large_amounts_need_no_large_table():
    assert make_change(10**8 + 1200, np.array([1, 600, 1000])) == [1000] * 10**5 + [600, 600]
    assert make_change(6 * 10**30, [10**30, 3 * 10**30, 4 * 10**30]) == [3 * 10**30] * 2


@pytest.mark.parametrize(
    ("amount", "coins", "error", "message"),
    [
        (-1, [1], ValueError, "amount must be at least 0"),
        (0.5, [1], TypeError, "amount must be a whole number"),
        (True, [1], TypeError, "amount must be a whole number"),
        (5, [True], TypeError, r"coins\[0\] must be a whole number"),
        (5, [1, 0], ValueError, r"coins\[1\] must be at least 1"),
        (5, [0.25], TypeError, "smallest unit"),
        (5, {1: 3}, TypeError, "list of values"),
        (10**18, [1, 2], ValueError, "limit is 100,000,000"),
        (10**12, [10**6 + 1, 10**6 + 2], ValueError, "limit is 25,000,000"),
    ],
)
def test_bad_change(amount, coins, error, message):
    with pytest.raises(error, match=message):
        make_change(amount, coins)


def test_huge_integers_beside_closed_edges():
    huge = 10**400
    for right in [[-math.inf], [1]], np.array([[-math.inf], [1]]):
        assert grid_path([[1, huge]], right) == (2, [(0, 0), (1, 0), (1, 1)])
    assert grid_path([[huge, 1]], [[1], [-math.inf]], [[huge]]) == (huge, [(0, 0), (1, 1)])
    assert longest_path([(0, 1, huge), (1, 2, -math.inf), (0, 2, huge)], 0, 2) == (huge, [0, 2])
