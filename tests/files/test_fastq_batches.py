"""Cutting FASTQ a block at a time gives what reading it record by record does, errors included."""

import io
import random
import warnings

import pytest

from editgraph._files.sequences.fastq import QUALITIES, fastq_batches, one_by_one
from editgraph._files.sequences.residues import holds_only
from editgraph._files.text import Block, TextFile

FLAWS = [
    "",
    " ",
    "@x",
    "+",
    "+r1 d",
    "+other",
    "acgt",
    "AC GT",
    "AC1T",
    "II I",
    "IIé!",
    "@III",
    "#",
    "ACGT\nAC",
    "@empty\n\n+\n",
]


def outcome(reader, lines, size):
    blocks = (Block(at + 1, "\n".join(lines[at : at + size]) + "\n") for at in range(0, len(lines), size))
    found = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            for batch in reader(blocks, TextFile(io.BytesIO())):
                found += batch.records(with_qualities=True)
        except ValueError as error:
            found.append(str(error))
    return found, [str(each.message) for each in caught]


def test_both_readers_agree():
    rng = random.Random(1)
    for _ in range(1500):
        repeats_name = rng.random() < 0.3
        lines = [
            line for n in range(5) for line in (f"@r{n} d", "ACGT", "+" + f"r{n} d" * repeats_name, "+I@I")
        ]
        for _ in range(rng.randrange(3)):
            at = rng.randrange(len(lines))
            lines[at : at + rng.randrange(2)] = rng.choice(FLAWS).split("\n")[: rng.randrange(5)]
        size = rng.choice([1, 3, 4, 7, 50])
        assert outcome(fastq_batches, lines, size) == outcome(one_by_one, lines, size), lines


@pytest.mark.parametrize("symbols", [b"", b"ACGT", b"*-.AZaz", QUALITIES])
@pytest.mark.parametrize("length", [5, 20_000])
def test_one_stray_is_seen_in_a_text_of_any_length(symbols, length):
    text = (symbols.decode() * length)[:length]
    for code in (*range(129), 0x141):
        for changed in (chr(code) + text, text + chr(code)):
            assert holds_only(symbols, changed) == (code < 128 and code in symbols)
