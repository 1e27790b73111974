"""Time editgraph and its fastest peer on each workload. A ratio above 1 means editgraph is faster."""

from pathlib import Path

from bench.common.data import Data, add_data_option
from bench.common.report import Failures, Table, add_names, command_parser, figure, print_setting, write_json
from bench.common.timing import MismatchError, take_turns
from bench.workloads import GROUPS, WORKLOADS
from bench.workloads.contest import Workload

COLUMNS = (
    "<19 workload",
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
    result = contest.ours()  # Untimed: it warms the caches, and is the result that is checked.
    sides = {"ours": contest.ours}
    if not ours_only:
        for peer, prepare in zip(workload.peers, contest.prepare_peers, strict=True):
            sides[peer] = prepare()
            try:
                contest.check(result, sides[peer]())
            except MismatchError as error:
                raise MismatchError(f"editgraph against {peer}: {error}") from None
        if contest.prepare_peer_without_cigar:
            sides["peer_without_cigar"] = contest.prepare_peer_without_cigar()
    del result
    seconds = dict(zip(sides, take_turns(list(sides.values()), rounds), strict=True))
    peers = {peer: seconds.pop(peer) for peer in workload.peers if peer in seconds}
    fastest = min(peers, key=peers.get, default="")
    if fastest:
        seconds["peer"] = peers[fastest]
    if fastest != workload.peers[0]:
        seconds.pop("peer_without_cigar", None)
    return {
        "workload": workload.name,
        "peer": fastest,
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
    add_names(parser, WORKLOADS, GROUPS)
    add_data_option(parser)
    parser.add_argument("--json", metavar="FILE", type=Path, help="also write the results there")
    parser.add_argument(
        "--ours-only", action="store_true", help="skip the peers and the check, for profiling"
    )
    options = parser.parse_args()

    chosen = [WORKLOADS[name] for name in options.names]
    peers = [] if options.ours_only else [name for workload in chosen for name in workload.distributions]
    setting = print_setting(options.data, peers)
    table, results, failures = Table(COLUMNS, options.markdown), [], Failures()
    for workload in chosen:
        with failures.noted(workload.name):
            results.append(measure(workload, options.data, options.rounds, options.ours_only))
            table.row(*table_row(results[-1]))
    for result in results:
        if bare := result.get("peer_without_cigar_ms"):
            print(
                f"\n{result['workload']}: the peer's CIGAR is made in Python. Without it the peer takes "
                f"{figure(bare)} ms, a ratio of {figure(bare / result['ours_ms'])}."
            )
    if options.json:
        write_json(options.json, setting, results)
    failures.exit_if_any()


if __name__ == "__main__":
    main()
