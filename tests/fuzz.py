"""Compare every entry point, on every back end, with the scalar reference.

    python tests/fuzz.py --cases 100000 --seed 1
    python tests/fuzz.py --round 1:57

A round draws a model and inputs from its own seed, works out the right answers once, and then asks each back
end for them at random thresholds. A case is one value, alignment or match list that was compared. A batch has
all of its pairs compared, but counts only so many that batches make up at most half of the cases.
"""

import argparse
import faulthandler
import itertools
import random
import reprlib
import sys
import time
import traceback
from collections import Counter

import generators as gen
from fuzzing import batches, long_pairs, matches, pairs, records, several
from fuzzing.checks import Mismatch, Round, outcome

import editgraph as eg

SUBJECTS = (pairs, batches, records, matches, long_pairs, several)
THRESHOLDS_A_BACKEND = 2
MOST_FAILURES = 20
HUNG_AFTER_SECONDS = 600


def shown(value):
    short = reprlib.Repr()
    short.maxstring = short.maxother = 400
    short.maxlist = short.maxtuple = 40
    return short.repr(value).encode("ascii", "backslashreplace").decode()


def compare(check, where):
    try:
        found = outcome(check.call, check.view)
    except Exception as error:
        found = traceback.format_exception(error)[-2:]
    if found != check.expected:
        raise Mismatch(
            f"{check.name} on {where}\n  arguments {shown(check.call.args)} {shown(check.call.keywords)}"
            f"\n  expected  {shown(check.expected)}\n  found     {shown(found)}"
        )


def play(seed, tally):
    """Run one round, adding its cases to `tally` by entry point and back end."""
    rng = random.Random(seed)
    with gen.reference():
        draw = Round(rng)
        for subject in SUBJECTS:
            subject.add_checks(draw)
    checks = draw.checks
    batch_count = sum(check.pairs > 0 for check in checks)
    most_pairs, cases = (len(checks) - batch_count) // batch_count, Counter()
    for check in checks:
        cases[check.name] += min(check.pairs, most_pairs) or 1
    for backend in eg.backends():
        # The same thresholds for a back end on any machine, whichever others it has.
        rng = random.Random(f"{seed}:{backend}")
        for _ in range(THRESHOLDS_A_BACKEND):
            thresholds = gen.random_thresholds(rng)
            with gen.kernels(backend, **thresholds):
                for check in checks:
                    compare(check, (backend, thresholds))
            tally.update({(name, backend): count for name, count in cases.items()})


def passes(seed, tally):
    reproducer = f"python tests/fuzz.py --round {seed}"
    faulthandler.dump_traceback_later(HUNG_AFTER_SECONDS, exit=True)
    try:
        # After a crash or a hang only the stack is printed, so the reproducer is the file name of a frame.
        eval(compile("play(seed, tally)", reproducer, "eval"))
    except Exception as error:
        print(error if isinstance(error, Mismatch) else traceback.format_exc())
        print(f"FAILED: {reproducer}\n", flush=True)
        return False
    finally:
        faulthandler.cancel_dump_traceback_later()
    return True


def print_tally(tally):
    print(f"{'':26}" + "".join(f"{backend:>12}" for backend in eg.backends()))
    for name in sorted({name for name, _ in tally}):
        print(f"{name:26}" + "".join(f"{tally[name, backend]:12,}" for backend in eg.backends()))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--cases", type=int, default=20_000, help="stop after the round that reaches this many"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--round", help="run only this round, as a failure names it")
    options = parser.parse_args()
    faulthandler.enable()
    seeds = [options.round] if options.round else (f"{options.seed}:{index}" for index in itertools.count())
    tally, rounds, failures, started = Counter(), 0, 0, time.process_time()
    for seed in seeds:
        rounds += 1
        failures += not passes(seed, tally)
        if tally.total() >= options.cases or failures == MOST_FAILURES:
            break
    print_tally(tally)
    seconds = time.process_time() - started
    print(
        f"{tally.total():,} cases in {rounds:,} rounds and {seconds:.1f} s of CPU time; {failures} rounds failed"
    )
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
