"""Peak extra memory of long alignments and of close_pairs, each case in a fresh process."""

from collections.abc import Iterator
from functools import partial
from random import Random

import editgraph as eg
from bench.common import models, seeded
from bench.common.data import Data, add_data_option
from bench.common.isolated import measure_alone
from bench.common.report import Table, command_parser, print_setting, verdict

COLUMNS = ("<44 case", ">8 peak MB", ">8 limit MB", "<7 verdict", ">8 ms")


def cigar(a, b, model, mode: str = "global") -> str:
    return eg.align(a, b, model, mode=mode).cigar


def many_words(data: Data, count: int) -> list[str]:
    """The word list, topped up with misspellings of its words."""
    rng, words = Random("many words"), dict.fromkeys(data["words"][:count])
    while len(words) < count:
        words[seeded.mutate(rng, rng.choice(data["words"]), 1, seeded.LETTERS)] = None
    return list(words)


def cases(data: Data) -> Iterator[tuple]:
    """Yield a title, the limit in MB, a function and its arguments."""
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

    close_pairs = partial(eg.close_pairs, max_distance=1)
    yield "close_pairs, 100,000 words, distance 1", 500, close_pairs, many_words(data, 100_000)


def main() -> None:
    parser = command_parser("bench.memory", __doc__)
    add_data_option(parser)
    options = parser.parse_args()
    print_setting(options.data)
    table = Table(COLUMNS, options.markdown)
    for title, limit, function, *arguments in cases(options.data):
        usage = measure_alone(function, *arguments)
        table.row(title, usage.megabytes, limit, verdict(usage.megabytes < limit), usage.ms)


if __name__ == "__main__":
    main()
