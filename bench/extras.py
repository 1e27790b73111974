"""Smaller promises: import time, error rates, several local alignments, FASTA, patterns, the command line, Ctrl-C."""

import math
import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import editgraph as eg
from bench import command_line, interrupts
from bench.common import models, seeded
from bench.common.data import add_data_option
from bench.common.report import Failures, Table, add_names, command_parser, print_setting, verdict
from bench.common.timing import require_equal, take_turns
from bench.workloads.words import typos

COLUMNS = ("<56 case", ">8 ours ms", ">8 peer ms", ">6 ratio", "<14 must", "<7 verdict")
PEERS = {"error-rate": "jiwer", "read-sequences": "biopython"}
TIME_IMPORT = "import numpy, time; t = time.perf_counter(); import editgraph; print(time.perf_counter() - t)"


def _under(title: str, seconds: float | None, limit_ms: int) -> tuple:
    ms = None if seconds is None else seconds * 1e3
    return title, ms, None, None, f"under {limit_ms:,} ms", verdict(ms is not None and ms < limit_ms)


def _against(title: str, ours, peer, must: int, rounds: int) -> tuple:
    require_equal(ours(), peer())
    our_time, peer_time = take_turns([ours, peer], rounds)
    ratio = peer_time / our_time
    return title, our_time * 1e3, peer_time * 1e3, ratio, f"ratio {must}", verdict(ratio >= must)


def import_time(options):
    # One run more than the rounds, because the first may compile the modules.
    command, environment = [sys.executable, "-c", TIME_IMPORT], {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    runs = [subprocess.check_output(command, env=environment) for _ in range(options.rounds + 1)]
    yield _under("import editgraph, after NumPy", min(map(float, runs)), 30)


def error_rate(options):
    import jiwer

    references, hypotheses = map(list, zip(*options.data["transcripts"], strict=True))

    def totals(report, rate: float) -> list:
        # Equal optima split the errors differently among the three kinds, but not these sums.
        paired = report.hits + report.substitutions
        errors = report.substitutions + report.deletions + report.insertions
        return [errors, paired + report.deletions, paired + report.insertions, round(rate, 12)]

    def ours():
        report = eg.error_rate(references, hypotheses)
        return totals(report, report.rate)

    def peer():
        report = jiwer.process_words(references, hypotheses)
        return totals(report, report.wer)

    yield _against("error_rate on transcripts, against jiwer", ours, peer, 3, options.rounds)


def local_alignments(options):
    rng, scoring = Random("local alignments"), models.blosum62()
    a = seeded.text(rng, 5_000, seeded.AMINO_ACIDS)
    domains = [a[start : start + 500] for start in range(0, 5_000, 500)]
    partners = {
        "unrelated": seeded.text(rng, 5_000, seeded.AMINO_ACIDS),
        "domains swapped": seeded.mutate(rng, "".join(reversed(domains)), 1_500, seeded.AMINO_ACIDS),
        "30% apart": seeded.mutate(rng, a, 1_500, seeded.AMINO_ACIDS),
    }
    for kind, b in partners.items():

        def best_ten(b=b):
            return [(found.score, found.cigar) for found in eg.local_alignments(a, b, scoring, limit=10)]

        found = best_ten()
        require_equal([len(found), found[0][0]], [10, eg.score(a, b, scoring, mode="local")])
        (seconds,) = take_turns([best_ten], options.rounds)
        yield _under(f"best 10 local of 5,000 by 5,000, {kind}", seconds, 1_000)


def read_sequences(options):
    from Bio.SeqIO.FastaIO import SimpleFastaParser

    data = options.data
    files = {
        "proteins": data["proteins"],
        "short reads": [read for _, read in data["short_reads"]] * 10,
        "genome": data["genome"],
    }
    with TemporaryDirectory() as directory:
        path = Path(directory, "sequences.fa")

        def ours():
            return [(record.name, record.sequence) for record in eg.read_sequences(path)]

        def peer():
            with path.open() as handle:
                return list(SimpleFastaParser(handle))

        for kind, sequences in files.items():
            with path.open("w") as handle:
                for number, sequence in enumerate(sequences):
                    lines = (sequence[start : start + 60] for start in range(0, len(sequence), 60))
                    print(f">entry{number}", *lines, sep="\n", file=handle)
            yield _against(f"read {kind}, against SimpleFastaParser", ours, peer, 1, options.rounds)


def patterns(options):
    """The peer is the same call without the one change, which may make it five times as slow."""
    rng, data = Random("patterns"), options.data
    windows, reads = map(list, zip(*data["short_reads"], strict=True))
    barcodes = [seeded.text(rng, 24) for _ in range(96)]
    find = partial(eg.find_many, reads, barcodes, max_distance=3)
    look_up = partial(eg.Database(data["words"]).search_many, typos(data, 200), limit=5)
    changes = {
        "find_many of barcodes, with min_overlap": (find, {"min_overlap": 8}),
        "find_many of barcodes, without gaps": (find, {"model": eg.Costs(math.inf, math.inf)}),
        "find_many of barcodes, with dearer gaps": (find, {"model": eg.Costs(2, 2)}),
        "search_many of a dictionary, as prefixes": (look_up, {"mode": "prefix"}),
        "paired of reads and their windows, as infixes": (
            partial(eg.paired, windows, reads),
            {"mode": "infix"},
        ),
    }
    for title, (plain, change) in changes.items():
        changed, unchanged = take_turns([partial(plain, **change), plain], options.rounds)
        figures = changed * 1e3, unchanged * 1e3, unchanged / changed
        yield title, *figures, "ratio 0.2", verdict(changed <= 5 * unchanged)


def commands(options):
    """The peer is editgraph's own library. Both are whole processes, in CPU time; only the command writes results."""
    with TemporaryDirectory() as name:
        directory = Path(name)
        command_line.write_inputs(directory, command_line.READS)
        for title, job in command_line.JOBS.items():
            job.run_command(directory)
            require_equal([job.command_total(directory)], [job.run_program(directory)])
            calls = partial(job.run_command, directory), partial(job.run_program, directory)
            times = [list(map(command_line.cpu_seconds, calls)) for _ in range(options.rounds)]
            command, program = map(min, zip(*times, strict=True))
            figures = command * 1e3, program * 1e3, program / command
            yield (
                f"{title}, against a Python program",
                *figures,
                "ratio 0.67",
                verdict(command <= 1.5 * program),
            )


def ctrl_c(options):
    for name in interrupts.LONG_CALLS:
        yield _under(f"Ctrl-C in {name}", interrupts.latency(name), 500)


SECTIONS = {
    "import": import_time,
    "error-rate": error_rate,
    "local-alignments": local_alignments,
    "read-sequences": read_sequences,
    "patterns": patterns,
    "command-line": commands,
    "ctrl-c": ctrl_c,
}


def main() -> None:
    parser = command_parser("bench.extras", __doc__, rounds=5)
    add_names(parser, SECTIONS)
    add_data_option(parser)
    options = parser.parse_args()
    print_setting(options.data, (PEERS[name] for name in options.names if name in PEERS))
    table, failures = Table(COLUMNS, options.markdown), Failures()
    for name in options.names:
        with failures.noted(name):
            for row in SECTIONS[name](options):
                table.row(*row)
    failures.exit_if_any()


if __name__ == "__main__":
    main()
