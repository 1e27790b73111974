"""How time and memory grow with length, with difference, and with the size of a database."""

from functools import partial
from random import Random

import editgraph as eg
from bench.common import models, seeded
from bench.common.data import add_data_option
from bench.common.isolated import measure_alone
from bench.common.report import Table, add_names, command_parser, print_setting
from bench.common.timing import take_turns
from bench.memory import cigar
from bench.workloads.words import typos

LENGTHS = (10_000, 100_000, 1_000_000)
FIXED_EDITS = 100
FIXED_RATE = 0.01


def by_length(options) -> None:
    columns = ("<10 difference", "<6 model", ">9 length", ">8 ms", ">11 over former", ">7 peak MB")
    table = Table(columns, options.markdown)
    differences = {
        f"{FIXED_EDITS} edits": [FIXED_EDITS] * len(LENGTHS),
        f"{FIXED_RATE:.0%}": [round(length * FIXED_RATE) for length in LENGTHS],
    }
    for difference, edit_counts in differences.items():
        for name, model in (("unit", None), ("affine", models.affine_dna())):
            former = None
            for length, edits in zip(LENGTHS, edit_counts, strict=True):
                a, b = seeded.similar_pair(Random(length), length, edits)
                ms, megabytes = measure_alone(cigar, a, b, model, rounds=options.rounds)
                table.row(difference, name, f"{length:,}", ms, former and ms / former, megabytes)
                former = ms


def unrelated(options) -> None:
    """Global mode tries to skip cells, in vain here. An overlap score fills the whole table once."""
    columns = ("<9 unrelated", ">7 length", ">12 full fill ms", ">8 score ms", ">9 over fill", ">8 path ms")
    table = Table((*columns, ">9 over fill"), options.markdown)
    unit_scores = eg.Scoring(match=0, mismatch=-1, gap_open=0, gap_extend=1)
    for name, model, alphabet in (
        ("unit", None, seeded.DNA),
        ("affine", models.affine_dna(), seeded.DNA),
        ("BLOSUM62", models.blosum62(), seeded.AMINO_ACIDS),
    ):
        for length in (10_000, 30_000):
            a, b = seeded.unrelated_pair(Random(length), length, alphabet)
            calls = (
                partial(eg.score, a, b, unit_scores if model is None else model, mode="overlap"),
                partial(eg.distance, a, b) if model is None else partial(eg.score, a, b, model),
                partial(cigar, a, b, model),
            )
            fill, score, path = (seconds * 1e3 for seconds in take_turns(calls, options.rounds))
            table.row(name, f"{length:,}", fill, score, score / fill, path, path / fill)


def build_and_search(entries, queries, model, mode: str):
    return eg.Database(entries).search_many(queries, model, mode=mode, limit=5)


def by_database_size(options) -> None:
    """The time is the search's alone; the memory includes the database."""
    columns = ("<8 search", ">9 entries", ">8 ms", ">7 over 1x", ">7 peak MB", ">7 over 1x")
    table, data, rng = Table(columns, options.markdown), options.data, Random("database")
    for name, alphabet, queries, model, mode in (
        ("words", seeded.LETTERS, typos(data, 200), None, "global"),
        ("proteins", seeded.AMINO_ACIDS, data["protein_queries"][:3], models.blosum62(), "local"),
    ):
        # Exact copies would fill the best hits with ties, and let the search skip more than it really can.
        extra = [seeded.mutate(rng, entry, 1, alphabet) for entry in data[name] * 9]
        first = None
        for entries in (data[name], data[name] + extra):
            megabytes = measure_alone(build_and_search, entries, queries, model, mode).megabytes
            search = partial(eg.Database(entries).search_many, queries, model, mode=mode, limit=5)
            search()
            ms = take_turns([search], options.rounds)[0] * 1e3
            first = first or (ms, megabytes)
            table.row(name, f"{len(entries):,}", ms, ms / first[0], megabytes, megabytes / first[1])


SECTIONS = {"length": by_length, "unrelated": unrelated, "database": by_database_size}


def main() -> None:
    parser = command_parser("bench.growth", __doc__, rounds=3)
    add_names(parser, SECTIONS)
    add_data_option(parser)
    options = parser.parse_args()
    print_setting(options.data)
    for name in options.names:
        SECTIONS[name](options)
        print()


if __name__ == "__main__":
    main()
