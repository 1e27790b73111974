import io
import json
import random
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from editgraph._cli import main
from editgraph.dna import reverse_complement

EXAMPLES = Path(__file__).parents[2] / "examples"


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def objects(self):
        assert self.status == 0, self.err
        return [json.loads(line) for line in self.out.splitlines()]

    def fields(self, *names):
        return [tuple(each[name] for name in names) for each in self.objects]


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run a command in this process and in an empty directory. The first argument is split at spaces."""
    monkeypatch.chdir(tmp_path)
    for name in ("hba", "hbb"):
        Path(f"{name}.fa").write_bytes((EXAMPLES / f"{name}_human.fa").read_bytes())

    def run(line, *more, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return Run(main([*line.split(), *more]), *capsys.readouterr())

    return run


@pytest.fixture
def write(cli):
    """Write a file of text, or a FASTA file of `{name: sequence}`."""

    def write_file(path, content):
        if isinstance(content, dict):
            content = "".join(f">{name}\n{sequence}\n" for name, sequence in content.items())
        Path(path).write_bytes(content.encode())

    return write_file


@pytest.fixture
def reads(write):
    """Write genome.fa, and reads.fa with edited pieces of both strands. Return both as dictionaries."""
    rng = random.Random(1)
    genome = {name: "".join(rng.choices("ACGT" * 30 + "NR", k=600)) for name in ("chr1", "chr2")}
    pieces = {}
    for number in range(24):
        start = rng.randrange(500)
        read = list(genome[rng.choice(list(genome))][start : start + 80])
        for _ in range(3):
            read[rng.randrange(80)] = rng.choice(["", "A", "CG", "N", "Y"])
        pieces[f"r{number}"] = reverse_complement("".join(read)) if number % 2 else "".join(read)
    write("genome.fa", genome)
    write("reads.fa", pieces)
    return genome, pieces
