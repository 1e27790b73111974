"""How often costs trained on half of the misspellings put the right word first on the other half."""

from random import Random

import editgraph as eg
from bench.common.data import add_data_option
from bench.common.report import Table, command_parser, print_setting

COLUMNS = ("<30 costs", ">11 right first", ">11 alone first", ">13 first or tied")
Pair = tuple[str, str]


def halves(pairs: list[Pair]) -> tuple[list[Pair], list[Pair]]:
    """Split at random by intended word, so that no word is both trained on and tested."""
    words = sorted({word for word, _ in pairs})
    trained = set(Random("halves").sample(words, len(words) // 2))
    return [pair for pair in pairs if pair[0] in trained], [pair for pair in pairs if pair[0] not in trained]


def chance_of_first(database: eg.Database, word: str, typo: str, costs: eg.Costs) -> float:
    """Return 1/k if the word is one of k nearest, which is what a random pick among ties earns, else 0."""
    distance = eg.distance(word, typo, costs)
    hits = database.search(typo, costs, limit=None, max_distance=distance)
    nearest = [hit.sequence for hit in hits if hit.distance == hits[0].distance]
    return nearest.count(word) / (len(nearest) or 1)


def main() -> None:
    parser = command_parser("bench.learning", __doc__)
    add_data_option(parser)
    options = parser.parse_args()
    print_setting(options.data)
    words = options.data["words"]
    training, held_out = halves(options.data["misspellings"])
    # No costs can find a word that the list lacks.
    known = set(words)
    tested = [(word, typo) for word, typo in held_out if word in known]
    print(
        f"Trained on {len(training):,} pairs. Of the other {len(held_out):,}, the {len(tested):,} whose word"
    )
    print(f"is in the list are looked up among its {len(words):,} words.\n")
    models = {
        "unit": eg.Costs(),
        "trained": eg.Costs.train(training),
        "unit, with transpositions": eg.Costs.preset("osa"),
        "trained, with transpositions": eg.Costs.train(training, transpose=True),
    }
    database, table = eg.Database(words), Table(COLUMNS, options.markdown)
    for name, costs in models.items():
        chances = [chance_of_first(database, word, typo, costs) for word, typo in tested]
        totals = sum(chances), chances.count(1), len(chances) - chances.count(0)
        table.row(name, *(f"{total / len(chances):.1%}" for total in totals))


if __name__ == "__main__":
    main()
