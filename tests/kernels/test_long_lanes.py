"""Unit edits of all pairs of long sequences, whose lanes fill only a band."""

import random

import generators as gen
import numpy as np
import pytest

import editgraph as eg


@pytest.mark.parametrize("preset", ["levenshtein", "indel", "osa"])
@pytest.mark.parametrize("length", [130, 600, 4080])
def test_a_guessed_band_gives_the_counts_of_one_pair(preset, length, each_backend):
    rng, costs = random.Random(length), eg.Costs.preset(preset)
    gene = gen.random_sequence(rng, "ACGT", length)
    shifted = [gene[shift:] + gene[:shift] for shift in (20, 47, 48, 49, 63, 64, 65, 100)]
    relatives = [
        gen.mutated(rng, gene, "ACGT", rate, 3) for rate in (0, 0.01, 0.04, 0.1, 1) for _ in range(6)
    ]
    genes = [*relatives, *shifted, gene[: length // 2], gene[length // 3 :], ""]
    few = [gene, *rng.sample(genes, 5), gene + gene]
    expected = np.array([[eg.distance(a, b, costs) for b in genes] for a in few])
    assert (eg.cdist(few, genes, costs) == expected).all()
    for most in 0, 40, 96, 128:
        assert (eg.cdist(few, genes, costs, max_distance=most) == np.minimum(expected, most + 1)).all()
    hits = eg.Database(genes).search_many(few, costs, limit=9)
    assert [[hit.distance for hit in own] for own in hits] == np.sort(expected)[:, :9].tolist()
