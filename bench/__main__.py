"""Time editgraph and its fastest peer on each workload. A ratio above 1 means editgraph is faster."""

from pathlib import Path

from bench.data import Data, add_data_option
from bench.report import Table, add_names, command_parser, figure, print_setting, write_json
from bench.timing import MismatchError, take_turns
from bench.workloads import WORKLOADS, Workload

COLUMNS = (
    "<18 workload",
    ">8 ours ms",
    ">8 peer ms",
    ">6 ratio",
    ">4 must",
    ">4 goal",
    "<7 reached",
    ">8 GCUPS",
    ">10 peer GCUPS",
    "<1 peer",
)


def measure(workload: Workload, data: Data, rounds: int, ours_only: bool) -> dict:
    contest = workload.prepare(data)
    sides = {"ours": contest.ours}
    result = contest.ours()  # Untimed: it warms the caches, and is the result that is checked.
    if not ours_only:
        sides["peer"] = contest.prepare_peer()
        contest.check(result, sides["peer"]())
        if contest.prepare_peer_without_cigar:
            sides["peer_without_cigar"] = contest.prepare_peer_without_cigar()
    del result
    seconds = dict(zip(sides, take_turns(list(sides.values()), rounds), strict=True))
    return {
        "workload": workload.name,
        "peer": f"{workload.peer} {workload.peer_call}",
        "must": workload.must,
        "goal": workload.goal,
        "cells": contest.cells,
        "ratio": None if ours_only else seconds["peer"] / seconds["ours"],
        **{f"{side}_ms": time * 1e3 for side, time in seconds.items()},
        **{f"{side}_gcups": contest.cells / time / 1e9 for side, time in seconds.items()},
    }


def table_row(result: dict) -> list:
    ratio, must, goal = result["ratio"], result["must"], result["goal"]
    reached = "-" if ratio is None else "goal" if ratio >= goal else "must" if ratio >= must else "MISSED"
    times = [result["ours_ms"], result.get("peer_ms")]
    speeds = [result["ours_gcups"], result.get("peer_gcups")]
    return [result["workload"], *times, ratio, f"{must:g}", f"{goal:g}", reached, *speeds, result["peer"]]


def main() -> None:
    parser = command_parser("bench", __doc__, rounds=5)
    add_names(parser, WORKLOADS)
    add_data_option(parser)
    parser.add_argument("--json", metavar="FILE", type=Path, help="also write the results there")
    parser.add_argument(
        "--ours-only", action="store_true", help="skip the peers and the check, for profiling"
    )
    options = parser.parse_args()

    chosen = [WORKLOADS[name] for name in options.names]
    setting = print_setting(options.data, () if options.ours_only else (workload.peer for workload in chosen))
    table, results = Table(COLUMNS, options.markdown), []
    for workload in chosen:
        try:
            results.append(measure(workload, options.data, options.rounds, options.ours_only))
        except MismatchError as error:
            raise SystemExit(
                f"MISMATCH in {workload.name}, editgraph against {workload.peer}: {error}"
            ) from None
        table.row(*table_row(results[-1]))
    for result in results:
        if bare := result.get("peer_without_cigar_ms"):
            print(
                f"\n{result['workload']}: the peer's CIGAR is made in Python. Without it the peer takes "
                f"{figure(bare)} ms, a ratio of {figure(bare / result['ours_ms'])}."
            )
    if options.json:
        write_json(options.json, setting, results)


if __name__ == "__main__":
    main()
