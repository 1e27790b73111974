"""Whichever kernels the planner may choose from, the answers are the reference's."""

import math
import random

import fuzz
import generators as gen
import numpy as np
import pytest

import editgraph as eg
from editgraph._kernels.base import settings

# Too many characters for a byte each, of which the commonest differ in only one of their bytes.
ALIKE_IN_SOME_BYTES = "".join(map(chr, range(0x4E00, 0x4F00))) + "\u4e41\u4f41A" * 99 + "\U00014e41" * 40


@pytest.fixture(scope="module")
def checks():
    with gen.reference():
        return [check for seed in range(2) for check in fuzz.usual_checks(random.Random(f"planner:{seed}"))]


@pytest.mark.parametrize("path", settings.FAST_PATHS)
def test_a_fast_path_can_be_switched_off(path, checks):
    with gen.kernels(off=(path,), eager=True, prune_from=0, index_from=0):
        for check in random.Random(path).sample(checks, 80):
            fuzz.compare(check, f"all but {path}")


@pytest.mark.parametrize("substitute", [1, 0.1, 0, math.inf])
@pytest.mark.parametrize(
    ("eager", "alphabet"),
    [
        (False, "ACGT"),
        (True, "ACGT"),
        (False, "A語😀"),
        (False, ALIKE_IN_SOME_BYTES),
        (True, ALIKE_IN_SOME_BYTES[:-40]),
    ],
    ids=["bytes", "eager", "extras", "three-planes", "two-planes"],
)
def test_tags_without_gaps_give_the_references_values(substitute, eager, alphabet):
    rng, costs = random.Random(1), eg.Costs(insert=math.inf, delete=math.inf, substitute=substitute)
    # The reference takes long over the longest tags that have lanes, so one cost stands for all there.
    lengths = [0, 1, 5, 255, 256, *([1023, 1024] if substitute == 0.1 else [500])] * 2 + [4] * 600
    tags = ["".join(rng.choices(alphabet, k=length)) for length in rng.sample(lengths, len(lengths))]
    few = [*tags[:20], *sorted(tags, key=len)[-10:], ""]

    def results():
        return [
            eg.cdist(few, tags, costs),
            eg.cdist(tags, few, costs, max_distance=1),
            eg.cdist(few, tags, costs, dtype=np.float32),
            eg.pdist(tags[:90], costs),
            eg.paired(few, [tag[::-1] for tag in few], costs),
            eg.paired(tags + few, tags[::-1] + [tag[::-1] for tag in few], costs, max_distance=2),
            eg.paired(tags, [tag[::-1] for tag in tags], costs, workers=2),
            [eg.distance(tag, other, costs) for tag in few for other in (tag[::-1], tag[1:])],
            *eg.join(few, tags, costs, max_distance=1),
            *eg.join(few, tags, costs, limit=3),
            *eg.close_pairs(tags[:200], costs, max_distance=0.25),
        ]

    with gen.reference():
        expected = results()
    with gen.kernels(eager=eager):
        for found, right in zip(results(), expected, strict=True):
            np.testing.assert_array_equal(found, right)


def test_short_lists_of_words_give_the_references_values():
    rng, words = random.Random(2), [*map(str, range(200)), *range(60), "語", "", "x" * 40]
    for _ in range(400):
        vocabulary = rng.sample(words, rng.choice([2, 10, len(words)]))
        a = rng.choices(vocabulary, k=rng.choice([0, 1, 7, 64, 65, 127, 128, 129]))
        b = [rng.choice(vocabulary) if rng.random() < 0.3 else word for word in a if rng.random() < 0.9]
        a, b = (rng.choice([list, tuple])(each) for each in rng.sample([a, b], 2))
        with gen.reference():
            expected = eg.distance(a, b), eg.distance(a, b, max_distance=3), eg.lcs_length(a, b)
        assert (eg.distance(a, b), eg.distance(a, b, max_distance=3), eg.lcs_length(a, b)) == expected


@pytest.mark.parametrize("forbidding", [-40_000, -(10**9)])
def test_a_profiles_very_low_scores_do_not_wrap_around_in_lanes(forbidding, each_backend):
    profile = eg.Profile([[5, forbidding], [forbidding, 5]] * 50, "AB", gap_open=11, gap_extend=1)
    # Each further pair would gain 7, and open a gap for 11.
    assert eg.score("A" * 100, profile) == 5 - (11 + 99) - (11 + 99)
    assert eg.score("AB" * 50, profile) == 500


def test_words_with_a_typo_give_the_references_paths():
    rng = random.Random(3)
    for _ in range(4000):
        a = "".join(
            rng.choices(rng.choice(["ab", "abcdef"]), k=rng.choice([0, 1, 2, 5, 8, 9, 16, 17, 18, 33, 40]))
        )
        b = gen.mutated(rng, a, "abc", longest_indel=2, edits=rng.randint(0, 2))
        a, b = rng.sample([a, b], 2)
        with gen.reference():
            expected = eg.align(a, b)
        assert (eg.align(a, b), eg.distance(a, b)) == (expected, expected.distance)


def test_a_measures_kept_layout_follows_the_back_end():
    rng, jaro = random.Random(4), eg.Measure("jaro")
    names = ["".join(rng.choices("abc", k=rng.choice([3, 40]))) for _ in range(200)]
    database, expected = eg.Database(names), eg.cdist(names[:9], names, jaro)
    for backend in eg.backends():
        with gen.kernels(backend):
            assert (eg.cdist(names[:9], database, jaro) == expected).all()
