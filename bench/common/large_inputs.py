"""Inputs of any size, for the figures of growth and of memory, and the calls that both make."""

from random import Random

import numpy as np

import editgraph as eg
from bench.common import seeded, seeded_families
from bench.common.seeded_records import distinct_names

# For each kind of name: the alphabet, the least and the greatest length, and what follows.
NAME_KINDS = {
    "Latin": (seeded.LETTERS, 8, 24, ""),
    "DNA tags of 12": (seeded.DNA, 12, 12, ""),
    "shared suffix": (seeded.LETTERS, 6, 12, seeded.SHARED_SUFFIX),
    "CJK": (seeded.CJK, 3, 8, ""),
}


def names(kind: str, count: int) -> list[str]:
    """Return distinct names. A tenth are near repeats, but for tags, which are close enough by chance."""
    (alphabet, least, most, suffix), rng = NAME_KINDS[kind], Random(kind)

    def new_name() -> str:
        return seeded.text(rng, rng.randint(least, most), alphabet)

    return [name + suffix for name in distinct_names(rng, count, new_name, 0.1 * (least < most), alphabet)]


def count_close_pairs(sequences: list[str], **bound) -> int:
    return len(eg.close_pairs(sequences, **bound)[0])


def count_joined(sequences: list[str], **bound) -> int:
    return len(eg.join(sequences[::2], sequences[1::2], **bound)[0])


def count_grouped(sequences: list[str], **bound) -> int:
    """Return how many sequences are not the first of their group."""
    return int((eg.groups(sequences, **bound) != np.arange(len(sequences))).sum())


MATCHING_CALLS = {"close_pairs": count_close_pairs, "join": count_joined, "groups": count_grouped}


def protein_family(count: int) -> list[str]:
    return [sequence for sequence, _ in seeded_families.family(Random("family"), count, 300)]


def viral_genomes(count: int) -> list[str]:
    """Return genomes of 30 kb, any two of them 1% apart."""
    rng = Random("viral genomes")
    ancestor = seeded.text(rng, 30_000)
    return [seeded.mutate(rng, ancestor, 150) for _ in range(count)]


def aligned_rows(sequences: list[str]):
    return eg.align_multiple(sequences).rows


def cigar(a, b, model, mode: str = "global") -> str:
    return eg.align(a, b, model, mode=mode).cigar
