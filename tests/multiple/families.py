"""Seeded families, and what holds of every multiple alignment."""

import random

from generators import mutated

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"


def family(seed, count, length, alphabet="ACGT", rate=0.1, longest_indel=3):
    """Each sequence is a changed copy of an earlier one."""
    rng = random.Random(seed)
    sequences = ["".join(rng.choices(alphabet, k=length))]
    while len(sequences) < count:
        sequences.append(mutated(rng, rng.choice(sequences), alphabet, rate, longest_indel))
    return sequences


def checked(alignment, sequences):
    """Rows without their gaps are the inputs, and no column is all gaps."""
    rows, is_filled = alignment.rows, alignment.positions >= 0
    assert len(rows) == len(sequences) == len(is_filled)
    for row, sequence, filled in zip(rows, sequences, is_filled, strict=True):
        symbols = sequence.decode("latin-1") if isinstance(sequence, bytes) else sequence
        assert [symbol for symbol, own in zip(row, filled, strict=True) if own] == list(symbols)
    assert is_filled.any(axis=0).all()
    return alignment
