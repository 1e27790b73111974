"""The speed of workers=2 over workers=1, with the results checked identical."""

from functools import partial

import editgraph as eg
from bench.common import models
from bench.common.data import add_data_option
from bench.common.report import Table, command_parser, print_setting, verdict
from bench.common.timing import require_equal, take_turns
from bench.workloads.words import typos

MUST = 1.7
COLUMNS = ("<25 workload", ">11 1 worker ms", ">12 2 workers ms", ">8 speed-up", ">4 must", "<7 verdict")


def main() -> None:
    parser = command_parser("bench.threads", __doc__, rounds=7, one_core=False)
    add_data_option(parser)
    options = parser.parse_args()
    data = options.data
    print_setting(data)

    search = partial(eg.cdist, eg.Database(data["proteins"]), model=models.blosum62(), mode="local")
    cases = {
        "protein-search, 3 queries": partial(search, data["protein_queries"][:3]),
        "protein-search, 1 query": partial(search, data["protein_queries"][:1]),
        "word-matrix": partial(eg.cdist, typos(data, 1_000), data["words"][::4]),
    }
    table = Table(COLUMNS, options.markdown)
    for title, call in cases.items():
        require_equal(call(workers=2), call(workers=1))
        one, two = take_turns([partial(call, workers=1), partial(call, workers=2)], options.rounds)
        table.row(title, one * 1e3, two * 1e3, one / two, f"{MUST:g}", verdict(one / two >= MUST))


if __name__ == "__main__":
    main()
