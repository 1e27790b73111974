"""Jobs on many FASTQ reads, each as a command and as a Python program that makes the same batch calls."""

import os
import re
import runpy
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import NamedTuple

from bench.common import seeded
from editgraph.dna import reverse_complement

READS = 200_000
_READ_INPUTS = """
import sys
import editgraph as eg
reads = [record.sequence for record in eg.read_sequences(sys.argv[1] + "/reads.fq")]
(amplicon,) = [record.sequence for record in eg.read_sequences(sys.argv[1] + "/amplicon.fa")]
primers = [record.sequence for record in eg.read_sequences(sys.argv[1] + "/primers.fa")]
"""
_ALIGN = """
amplicons, scoring = [amplicon] * len(reads), eg.Scoring.preset("bwa")
plus = eg.align_pairs(amplicons, reads, scoring, mode="infix")
minus = eg.align_pairs(amplicons, list(map(eg.dna.reverse_complement, reads)), scoring, mode="infix")
print(sum(max(x.score, y.score) for x, y in zip(plus, minus)))
"""
_FIND = """
print(sum(map(len, eg.find_many(reads, primers, max_distance=3, both_strands=True))))
"""
_PLACE = """
print(sum(map(len, eg.find_many([amplicon], reads, max_distance=5, both_strands=True))))
"""
_ALIGN_READS = "align {}/amplicon.fa {}/reads.fq --preset bwa --mode infix --both-strands"
_FIND_PRIMERS = "find {}/reads.fq {}/primers.fa --preset levenshtein --max-distance 3 --both-strands"
_FIND_READS = "find {}/amplicon.fa {}/reads.fq --preset levenshtein --max-distance 5 --both-strands"


class Job(NamedTuple):
    arguments: str
    program: str
    total: Callable[[str], int]  # from the command's output, the number that the program prints

    def run_command(self, directory: Path) -> None:
        subprocess.run([sys.executable, "-m", "editgraph", *self.words(directory)], check=True)

    def run_program(self, directory: Path) -> int:
        return int(subprocess.check_output([sys.executable, "-c", _READ_INPUTS + self.program, directory]))

    def command_total(self, directory: Path) -> int:
        return self.total((directory / "output").read_text())

    def words(self, directory: Path) -> list[str]:
        return [word.format(directory) for word in [*self.arguments.split(), "--quiet", "-o", "{}/output"]]


def _sum_of(number: str) -> Callable[[str], int]:
    return lambda output: sum(map(int, re.findall(number, output)))


def _count_of(mark: str) -> Callable[[str], int]:
    return lambda output: output.count(mark)


JOBS = {
    "align reads, SAM": Job(f"{_ALIGN_READS} -f sam", _ALIGN, _sum_of(r"\tAS:i:(-?\d+)")),
    "align reads, JSONL": Job(f"{_ALIGN_READS} -f jsonl", _ALIGN, _sum_of(r'"score": (-?\d+)')),
    "find in reads, text": Job(_FIND_PRIMERS, _FIND, _count_of("\n  read")),
    "find in reads, JSONL": Job(f"{_FIND_PRIMERS} -f jsonl", _FIND, _count_of("\n")),
    "find in reads, SAM": Job(f"{_FIND_PRIMERS} -f sam", _FIND, _count_of("\tNM:i:")),
    "find reads, text": Job(_FIND_READS, _PLACE, _count_of("\n  amplicon")),
    "find reads, JSONL": Job(f"{_FIND_READS} -f jsonl", _PLACE, _count_of("\n")),
    "find reads, SAM": Job(f"{_FIND_READS} -f sam", _PLACE, _count_of("\tNM:i:")),
}


def cpu_seconds(run: Callable[[], object]) -> float:
    """Return the user and system time of the processes that `run` starts. Windows has only the clock."""
    before, start = os.times(), time.perf_counter()
    run()
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return used or time.perf_counter() - start


def write_inputs(directory: Path, count: int) -> None:
    """Write an amplicon, four primers from it, and reads of 125 bases from both of its strands."""
    rng = Random("command line")
    amplicon = seeded.text(rng, 300)
    (directory / "amplicon.fa").write_text(f">amplicon\n{amplicon}\n")
    primers = (f">primer{start}\n{amplicon[start : start + 24]}\n" for start in (10, 90, 180, 260))
    (directory / "primers.fa").write_text("".join(primers))
    strands = amplicon, reverse_complement(amplicon)
    with (directory / "reads.fq").open("w") as handle:
        for number in range(count):
            start = rng.randrange(170)
            read = seeded.mutate(rng, rng.choice(strands)[start : start + 130], rng.randint(0, 3))[:125]
            handle.write(f"@read{number}\n{read}\n+\n{'I' * 125}\n")


def run_in_this_process(words: list[str]) -> None:
    sys.argv[1:] = words
    try:
        runpy.run_module("editgraph", run_name="__main__")
    except SystemExit as ending:
        if ending.code:
            raise RuntimeError(f"editgraph {' '.join(words)} ended with {ending.code}") from None
