"""Cutting FASTQ a block at a time gives what reading it record by record does, errors included."""

import io
import random
import warnings

from editgraph._files.sequences.fastq import fastq_records
from editgraph._files.sequences.fastq_columns import fastq_columns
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
]


def by_columns(blocks, file):
    return (read for columns in fastq_columns(blocks, file) for read in zip(*columns, strict=True))


def by_records(blocks, file):
    return ((read._header, read.sequence, read.qualities) for read in fastq_records(blocks, file, True))


def outcome(reader, lines, size):
    blocks = (Block(at + 1, "\n".join(lines[at : at + size]) + "\n") for at in range(0, len(lines), size))
    found = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            for header, *rest in reader(blocks, TextFile(io.BytesIO())):
                found.append((header.strip(), *rest))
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
            lines[at : at + rng.randrange(2)] = rng.choice(FLAWS).split("\n")[: rng.randrange(3)]
        size = rng.choice([1, 3, 4, 7, 50])
        assert outcome(by_columns, lines, size) == outcome(by_records, lines, size), lines
