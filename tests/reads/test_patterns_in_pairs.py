"""`paired` under unit costs with free ends, where each bit-vector lane has a text of its own."""

import random

import pytest
from generators import kernels, mutated, reference

import editgraph as eg

MODES = ["infix", "prefix", "suffix", eg.FreeEnds(b_start=True, b_end=True), eg.FreeEnds(b_start=True)]
# Around the width of every lane, and past the most words.
LENGTHS = [0, 1, 7, 8, 9, 16, 17, 32, 33, 64, 65, 128, 129]
WIDE = "".join(chr(0x41 + 0x100 * at) for at in range(300))  # one low byte for all
MODELS = {
    "unit": (None, "ACGT"),
    "doubled": (eg.Costs(2, 2, 2), "ACGT"),
    "swaps": (eg.Costs.preset("osa"), "ACG"),
    "ambiguity codes": (eg.Costs.preset("iupac"), "ACGTACGTNRYacgt-"),
    "wide": (None, WIDE),
    "wide with codes": (eg.Costs.preset("iupac"), "ACGTNR" * 20 + WIDE),
}


def pair_with(rng, alphabet, length):
    pattern = "".join(rng.choices(alphabet, k=length))
    before, after = ("".join(rng.choices(alphabet, k=rng.choice([0, 0, 3, 150]))) for _ in range(2))
    text = before + mutated(rng, pattern, alphabet, rng.choice([0, 0.1, 0.9])) + after
    return text[: rng.choice([None, None, None, 0, length // 2])], pattern


@pytest.mark.parametrize("mode", MODES, ids=str)
@pytest.mark.parametrize("name", MODELS)
def test_every_width_of_lane_equals_the_reference(name, mode):
    rng, (model, alphabet) = random.Random(name), MODELS[name]
    lengths = [*rng.choices(LENGTHS, k=200), *[5] * 200, 1024, 1024, 1025, 1025]
    sides = list(zip(*(pair_with(rng, alphabet, length) for length in lengths), strict=True))
    As, Bs = sides if isinstance(mode, str) else reversed(sides)
    with reference():
        expected = eg.paired(As, Bs, model, mode=mode).tolist()
    for backend in eg.backends():
        with kernels(backend):
            assert eg.paired(As, Bs, model, mode=mode).tolist() == expected
            bounded = eg.paired(As, Bs, model, mode=mode, max_distance=2)
            assert bounded.tolist() == [min(distance, 3) for distance in expected]


def test_texts_too_long_for_a_group_stand_among_short_ones(each_backend):
    texts = ["C" * length + "GATACA" + "C" * 9 for length in (0, 5, 3000, 3000, 9000, 9000, 40_000, 40_000)]
    assert eg.paired(texts, ["GATTACA"] * 8, mode="infix").tolist() == [1] * 8
