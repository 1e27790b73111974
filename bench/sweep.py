"""Look for cliffs between the workloads: length by error rate by job, against the fastest exact peer."""

from pathlib import Path
from random import Random

from bench.common import seeded
from bench.common.report import Table, add_names, command_parser, print_setting, write_json
from bench.common.timing import MismatchError, timed
from bench.jobs import JOBS, Job, Sample, may_miss_the_optimum

LENGTHS = (8, 30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)
RATES = {"0": 0.0, "1%": 0.01, "5%": 0.05, "20%": 0.2, "unrelated": None}
PEERS = ("edlib", "lev-rs", "parasail", "pywfa", "rapidfuzz")
# Unrelated DNA is about this many edits a symbol apart.
UNRELATED_RATE = 0.53
# Rounds shrink so that a cell repeats its calls for about this long.
SECONDS_A_CELL = 0.4


def make_sample(job: Job, length: int, rate: float | None) -> Sample:
    """Short pairs come in hundreds, so that they can be timed and no branch pattern is learnt."""
    rng, pairs = Random(f"{length} {rate}"), []
    flank = length // 4 if job.flanked else 0
    for _ in range(min(max(10_000 // length, 1), 1_000)):
        a = seeded.text(rng, length + 2 * flank, job.alphabet)
        if rate is None:
            b = seeded.text(rng, length, job.alphabet)
        else:
            edits = int(length * rate + rng.random())  # Rounds at random: 1% of 8 is not zero.
            b = seeded.mutate(rng, a[flank : flank + length], edits, job.alphabet)
        pairs.append((a, b))
    return Sample(pairs, (length + 2 * flank) * length, length * (UNRELATED_RATE if rate is None else rate))


def measure(job: Job, sample: Sample, rounds: int) -> dict:
    """Time one cell against its fastest peer. Where no peer can finish soon, nothing is run."""
    peers = dict(job.peers(sample))
    if not peers:
        return {"ratio": None}
    calls, best = {"ours": job.ours(sample.pairs), **peers}, {}
    best["ours"], ours = timed(calls["ours"])
    for name in list(peers):
        best[name], theirs = timed(calls[name])
        try:
            job.check(ours, theirs)
        except MismatchError as error:
            if not may_miss_the_optimum(name):
                raise MismatchError(f"editgraph against {name}: {error}") from None
            del peers[name]

    fastest = min(best[name] for name in peers)
    finalists = ["ours", *(name for name in peers if best[name] < 3 * fastest)]
    for _ in range(min(rounds, int(SECONDS_A_CELL / sum(best[name] for name in finalists)))):
        for name in finalists:
            best[name] = min(best[name], timed(calls[name])[0])

    peer, to_microseconds = min(peers, key=best.get), 1e6 / len(sample.pairs)
    return {
        "ratio": best[peer] / best["ours"],
        "peer": peer,
        "ours_us": best["ours"] * to_microseconds,
        "peer_us": best[peer] * to_microseconds,
    }


def sweep(name: str, rounds: int, markdown: bool) -> list[dict]:
    job, results = JOBS[name], []
    table = Table([f"<19 {name}", *(f">9 {label}" for label in RATES)], markdown)
    for length in LENGTHS:
        for label, rate in RATES.items():
            try:
                cell = measure(job, make_sample(job, length, rate), rounds)
            except MismatchError as error:
                raise SystemExit(f"MISMATCH in {name}, length {length}, rate {label}: {error}") from None
            results.append({"job": name, "length": length, "rate": label, **cell})
        table.row(f"{length:,}", *(cell["ratio"] for cell in results[-len(RATES) :]))
    print()
    return results


def print_losses(results: list[dict], markdown: bool) -> None:
    measured = [cell for cell in results if cell["ratio"] is not None]
    losses = sorted((cell for cell in measured if cell["ratio"] < 1), key=lambda cell: cell["ratio"])
    print(f"A peer wins {len(losses)} of {len(measured)} cells.")
    if losses:
        print()
        columns = ("<19 job", ">7 length", ">9 rate", ">5 ratio", ">10 ours us", ">10 peer us", "<1 peer")
        table = Table(columns, markdown)
        for cell in losses:
            figures = (cell[key] for key in ("rate", "ratio", "ours_us", "peer_us", "peer"))
            table.row(cell["job"], f"{cell['length']:,}", *figures)


def main() -> None:
    parser = command_parser("bench.sweep", __doc__, rounds=9)
    add_names(parser, JOBS)
    parser.add_argument("--json", metavar="FILE", type=Path, help="also write the results there")
    options = parser.parse_args()
    setting = print_setting("seeded random sequences", PEERS)
    print(
        "The fastest peer's time over editgraph's, by length and error rate; - where no peer finishes soon.\n"
    )
    results = [cell for name in options.names for cell in sweep(name, options.rounds, options.markdown)]
    print_losses(results, options.markdown)
    if options.json:
        write_json(options.json, setting, results)


if __name__ == "__main__":
    main()
