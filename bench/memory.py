"""Peak extra memory of long alignments and of large inputs, each case in a fresh process."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import editgraph as eg
from bench import command_line
from bench.common import large_inputs, models, seeded
from bench.common.data import Data, add_data_option
from bench.common.isolated import measure_alone
from bench.common.large_inputs import cigar
from bench.common.report import Failures, Table, add_names, command_parser, print_setting, verdict

COLUMNS = ("<52 case", ">8 peak MB", ">8 limit MB", "<7 verdict", ">8 ms")


def many_words(data: Data, count: int) -> list[str]:
    """The word list, topped up with misspellings of its words."""
    rng, words = Random("many words"), dict.fromkeys(data["words"][:count])
    while len(words) < count:
        words[seeded.mutate(rng, rng.choice(data["words"]), 1, seeded.LETTERS)] = None
    return list(words)


def long_pairs(data: Data) -> Iterator[tuple]:
    rng, global_models = Random("memory"), {"unit": None, "affine": models.affine_dna()}
    for number, (a, b) in enumerate(data["genome_pairs"], 1):
        for name, model in global_models.items():
            yield f"genome pair {number}, {len(a):,} by {len(b):,}, {name}", 100, cigar, a, b, model

    a, b = seeded.unrelated_pair(rng, 100_000)
    for name, model in global_models.items():
        yield f"unrelated 100 kb, global, {name}", 100, cigar, a, b, model
    yield "unrelated 100 kb, local, blastn", 100, cigar, a, b, eg.Scoring.preset("blastn"), "local"
    # Mild penalties make the best local alignment of unrelated DNA nearly as long as the sequences.
    yield "unrelated 100 kb, local, 1/-1, gaps 0/1", 100, cigar, a, b, eg.Scoring(), "local"

    a, b = seeded.similar_pair(rng, 1_000_000, 10_000)
    for name, model in global_models.items():
        yield f"1 Mb, 1% apart, {name}", 500, cigar, a, b, model


def modes(data: Data) -> Iterator[tuple]:
    a, b = data["genome_pairs"][0]
    for mode in ("local", "overlap", "infix", "extend"):
        yield f"genome pair 1, {mode}, blastn", 100, cigar, a, b, eg.Scoring.preset("blastn"), mode
    yield "genome pair 1, two-piece gaps", 100, cigar, a, b, models.two_piece_dna()
    yield (
        "unrelated 100 kb, two-piece gaps",
        100,
        cigar,
        *seeded.unrelated_pair(Random("memory"), 100_000),
        models.two_piece_dna(),
    )


def names(data: Data) -> Iterator[tuple]:
    close_pairs = partial(eg.close_pairs, max_distance=1)
    yield "close_pairs, 100,000 words, distance 1", 500, close_pairs, many_words(data, 100_000)
    for kind in large_inputs.NAME_KINDS:
        million = large_inputs.names(kind, 1_000_000)
        for name, function in large_inputs.MATCHING_CALLS.items():
            yield f"{name}, a million, distance 1, {kind}", 1_000, partial(function, max_distance=1), million
    group = partial(large_inputs.count_grouped, max_distance=1)
    yield "groups, a million copies of one name", 1_000, group, ["Acme Ltd"] * 1_000_000


def multiple(_data: Data) -> Iterator[tuple]:
    yield (
        "align_multiple, 10,000 proteins",
        1_000,
        large_inputs.aligned_rows,
        large_inputs.protein_family(10_000),
    )
    yield (
        "align_multiple, 100 genomes of 30 kb",
        1_000,
        large_inputs.aligned_rows,
        large_inputs.viral_genomes(100),
    )


def streams(_data: Data) -> Iterator[tuple]:
    """Reads stream, so five times as many should take no more memory."""
    with TemporaryDirectory() as directory:
        for count in (command_line.READS // 5, command_line.READS):
            command_line.write_inputs(Path(directory), count)
            for title, job in command_line.JOBS.items():
                yield (
                    f"{title}, {count:,} reads",
                    100,
                    command_line.run_in_this_process,
                    job.words(Path(directory)),
                )


# Each yields, for each case, a title, the limit in MB, a function and its arguments.
SECTIONS = {
    "pairs": long_pairs,
    "modes": modes,
    "names": names,
    "multiple": multiple,
    "command-line": streams,
}


def main() -> None:
    parser = command_parser("bench.memory", __doc__)
    add_names(parser, SECTIONS)
    add_data_option(parser)
    options = parser.parse_args()
    print_setting(options.data)
    table, failures = Table(COLUMNS, options.markdown), Failures()
    for name in options.names:
        with failures.noted(name):
            for title, limit, function, *arguments in SECTIONS[name](options.data):
                with failures.noted(title):
                    usage = measure_alone(function, *arguments)
                    table.row(title, usage.megabytes, limit, verdict(usage.megabytes < limit), usage.ms)
    failures.exit_if_any()


if __name__ == "__main__":
    main()
