"""A local path whose end the 8-bit lanes find is the reference's, also where several cells tie for the best."""

import random

import generators as gen
import pytest

import editgraph as eg


@pytest.mark.parametrize("seed", range(60))
def test_a_read_gets_the_references_local_alignment(seed, each_backend):
    rng = random.Random(seed)
    alphabet, gaps = rng.choice(["AC", "ACGT"]), rng.choice([(4, 2), (0, 1), (3, 0), (0, 0)])
    scoring = eg.Scoring(match=rng.randint(1, 3), mismatch=-3, gap_open=gaps[0], gap_extend=gaps[1])
    read = "".join(rng.choices(alphabet, k=rng.choice([1, 12, 60, 130])))
    copy = gen.mutated(rng, read, alphabet, rng.choice([0, 0.1, 1]), 9)
    pieces = ["".join(rng.choices(alphabet, k=rng.choice([0, 40, 900, 3000]))) for _ in range(4)]
    if seed % 2:  # copies that end at different columns, some of them side by side
        text = "".join(piece + copy[rng.randint(0, 9) : len(copy) - rng.randint(0, 9)] for piece in pieces)
    else:
        text = rng.choice([copy, ""]).join(pieces)

    def outcomes():
        pairs = [pair for query in (read, read[::-1], "N") for pair in ((text, query), (query, text))]
        found = [eg.align(a, b, scoring, mode="local") for a, b in pairs]
        scores = [eg.score(a, b, scoring, mode="local") for a, b in pairs]
        return scores, [(each.score, each.a_start, each.b_start, each.cigar) for each in found]

    with gen.reference():
        expected = outcomes()
    for thresholds in {}, {"eager": True, "prune_from": 0, "off": ("seeds", "wavefronts")}:
        with gen.kernels(each_backend, **thresholds):
            assert outcomes() == expected
