"""Named measures of texts that are longer than a machine word."""

import random

import generators as gen
import numpy as np
import pytest
from rapidfuzz import fuzz, process
from rapidfuzz.distance import JaroWinkler

import editgraph as eg

SCORERS = {
    "partial_ratio": fuzz.partial_ratio,
    "token_set_ratio": fuzz.token_set_ratio,
    "wratio": fuzz.WRatio,
}


@pytest.mark.parametrize("name", SCORERS)
@pytest.mark.parametrize("alphabet", ["ab ", "abcdefghijkl \t\u3000", "a\u8061\U00010061\U00018061 "])
def test_long_texts_have_the_values_of_rapidfuzz(name, alphabet):
    rng, measure = random.Random(name), eg.Measure(name)
    for length in [*range(60, 70), 127, 128, 129, 257, 383, 384, 385, 700] * 3:
        a = gen.random_sequence(rng, alphabet, length)
        b = gen.random_relative(rng, a, alphabet, 2 * length)
        expected = pytest.approx(SCORERS[name](a, b) / 100, abs=1e-12)
        assert eg.similarity(a, b, measure) == eg.paired([b], [a], measure)[0] == expected


@pytest.mark.parametrize("length", [32_660, 32_667, 32_668, 70_000])
@pytest.mark.parametrize("end", [None, 70])
def test_a_window_at_the_end_of_a_very_long_text(length, end):
    rng = random.Random(length)
    pattern = "".join(rng.choices("abcdefgh", k=100))
    text = ("".join(rng.choices("xyz", k=length)) + pattern[:end])[-length:]
    assert eg.similarity(text, pattern, eg.Measure("partial_ratio")) == (1 if end is None else 140 / 170)


@pytest.mark.parametrize("alphabet", ["ab", "abcdefgh", "a\ufffd\ufffe\uffff", "a語\U0010ffff"])
def test_each_of_two_equally_long_texts_slides_along_the_other(alphabet, each_backend):
    rng, measure = random.Random(alphabet), eg.Measure("partial_ratio")
    for length in [1, 16, 17, 32, 33, 64, 65, 66, 97, 200] * 6:
        a, rest = ("".join(rng.choices(alphabet, k=length)) for _ in "ab")
        b = (gen.mutated(rng, a[rng.randrange(length) :], alphabet, 0.2) + rest)[:length]
        expected = pytest.approx(fuzz.partial_ratio(a, b) / 100, abs=1e-12)
        assert eg.similarity(a, b, measure) == eg.similarity(b, a, measure) == expected


@pytest.mark.parametrize("start", [2**20 - 12, 2**20 - 6, 2**20])
def test_a_short_pattern_where_the_stretches_of_a_long_text_meet(start, each_backend):
    assert (
        eg.similarity("x" * start + "abxdefgh" + "x" * 500, "abcdefgh", eg.Measure("partial_ratio")) == 7 / 8
    )


@pytest.mark.parametrize("least", [0, 0.75])
def test_jaro_of_long_texts_with_short_ones_in_lanes(least, each_backend):
    rng, measure = random.Random(1), eg.Measure("jaro_winkler")
    lengths = [0, 1, 7, 8, 9, 16, 31, 33, 63, 64, 65, 100, 127, 128, 129] * 4
    texts = ["".join(rng.choices("abc d", k=length)) for length in lengths]
    expected = process.cdist(texts, texts, scorer=JaroWinkler.similarity, dtype=np.float64)
    np.testing.assert_allclose(eg.cdist(texts, texts, measure), expected, atol=1e-12)
    for query, row in zip(texts, expected, strict=True):
        hits = eg.Database(texts).search(query, measure, limit=None, min_similarity=least)
        assert sorted(hit.index for hit in hits) == np.flatnonzero(row >= least).tolist()
