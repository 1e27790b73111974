"""Compare every entry point, on every back end, with the scalar reference or an oracle.

    python tests/fuzz.py --cases 100000 --seed 1
    python tests/fuzz.py --cases 10000000 --seed 1 --bulk
    python tests/fuzz.py --cases 1000000 --seed 1 --unit
    python tests/fuzz.py --cases 1000000 --seed 1 --only measures
    python tests/fuzz.py --round 1:57

A round draws a model and inputs from its own seed, works out the right answers once, and then asks each back
end for them twice, at different thresholds. A case is one value, alignment or match list that was compared; in a
search or a join, it is whether one pair is in the answer, and with which value. `distinct` counts each input of a
call once, however often it stands in the batch and on however many back ends and thresholds it ran.

In the usual mix a batch has all of its pairs compared, but counts only so many that batches make up at most half
of the cases. With --bulk, a round is a few large batches, and every pair counts. With --unit the batches are
small, and all under the models that have the most fast paths: unit costs and plain scores, on every kind of input.
With --only, the batches are those that --bulk has of one kind of model.
"""

import argparse
import faulthandler
import itertools
import math
import random
import reprlib
import sys
import time
import traceback
from collections import Counter
from functools import partial

import generators as gen
from fuzzing import batches, choices, long_pairs, matches, pairs, records, several
from fuzzing.bulk import bands, inputs, matrices, measures, partners, profiles
from fuzzing.bulk import choices as bulk_choices
from fuzzing.bulk import matches as bulk_matches
from fuzzing.checks import Mismatch, Round, Size, outcome

import editgraph as eg

SUBJECTS = (pairs, batches, records, matches, long_pairs, several, choices)
# A round in bulk has one of these, at these odds.
BULK_SUBJECTS = {
    partners.add_checks: 12,
    bands.add_checks: 3,
    partners.add_corpus: 2,
    matrices.add_rectangle: 3,
    matrices.add_triangle: 2,
    bulk_matches.add_checks: 3,
}
# These draw their own models.
OWN_MODELS = {measures.add_checks: 6, profiles.add_checks: 4, bulk_choices.add_checks: 5}
ONLY = dict(zip(["measures", "profiles", "choices"], OWN_MODELS, strict=True))
UNIT_SCALE = 1 / 16
UNIT_SHARE_IN_BULK = 0.5
DISTINCT = "distinct"
ENTRY_POINT, KIND = range(2)  # the parts of a key in the tally
MOST_FAILURES = 20
SHOWN_END = 600  # characters
HUNG_AFTER_SECONDS = 600


def shown(value):
    short = reprlib.Repr()
    short.maxstring = short.maxother = 400
    short.maxlist = short.maxtuple = 40
    text = short.repr(value).encode("ascii", "backslashreplace").decode()
    return text if len(text) <= 2 * SHOWN_END else f"{text[:SHOWN_END]} ... {text[-SHOWN_END:]}"


def difference(check, found):
    """Show where two long lists first differ, or else both results."""
    expected, lines = check.expected, ""
    if isinstance(found, list) and isinstance(expected, list):
        both = enumerate(zip(expected, found, strict=False))
        at = next((at for at, (x, y) in both if x != y), min(len(expected), len(found)))
        lines = f"\n  from item {at} on, of {len(expected)} expected and {len(found)} found"
        if check.inputs and at < check.size.cases:
            lines += f"\n  inputs    {check.inputs(at)!a}"
        expected, found = expected[at:], found[at:]
    return f"{lines}\n  expected  {shown(expected)}\n  found     {shown(found)}"


def compare(check, where):
    try:
        found = outcome(check.call, check.view)
    except Exception as error:
        found = "".join(traceback.format_exception(error)[-2:])
    if found != check.expected:
        raise Mismatch(
            f"{check.name} on {where}\n  arguments {shown(check.call.args)} {shown(check.call.keywords)}"
            + difference(check, found)
        )


def usual_checks(rng):
    draw = Round(rng, gen.random_scene(rng))
    for subject in SUBJECTS:
        subject.add_checks(draw)
    return draw.checks + unit_checks(rng)


def checks_of_one_subject(draw, subjects=BULK_SUBJECTS):
    draw.rng.choices(list(subjects), subjects.values())[0](draw)
    return draw.checks


def bulk_checks(rng):
    if rng.random() < UNIT_SHARE_IN_BULK:
        return unit_checks(rng)
    return checks_of_one_subject(Round(rng, inputs.random_scene(rng)), BULK_SUBJECTS | OWN_MODELS)


def unit_checks(rng):
    return checks_of_one_subject(Round(rng, inputs.unit_scene(rng), UNIT_SCALE))


def own_model_checks(name, rng):
    return checks_of_one_subject(Round(rng, inputs.unit_scene(rng)), {ONLY[name]: 1})


MIXES = {"bulk": bulk_checks, "unit": unit_checks} | {name: partial(own_model_checks, name) for name in ONLY}


def play(seed, tally):
    """Run one round, adding its cases to `tally` by back end, entry point and kind of model."""
    make_checks = MIXES.get(seed.partition(":")[0], usual_checks)
    with gen.reference():
        checks = make_checks(random.Random(seed))
    is_usual, batch_count = make_checks is usual_checks, sum(check.size is not None for check in checks)
    most = (len(checks) - batch_count) // batch_count if is_usual else math.inf
    cases, distinct = Counter(), Counter()
    for check in checks:
        size = check.size or Size(1, 1)
        cases[check.name, check.kind] += min(size.cases, most)
        distinct[check.name, check.kind] += min(size.distinct, most)
    for backend in eg.backends():
        # The same thresholds for a back end on any machine, whichever others it has.
        rng = random.Random(f"{seed}:{backend}")
        # The usual inputs are short, and need low thresholds to reach most kernels.
        first = gen.random_thresholds(rng) if is_usual else {}
        while (second := gen.random_thresholds(rng)) == first:
            pass
        for thresholds in first, second:
            with gen.kernels(backend, **thresholds):
                for check in checks:
                    compare(check, (backend, thresholds))
            tally[backend].update(cases)
    tally[DISTINCT].update(distinct)


def new_tally():
    return {column: Counter() for column in (*eg.backends(), DISTINCT)}


def totals_by(part, counts):
    totals = Counter()
    for key, count in counts.items():
        totals[key[part]] += count
    return totals


def cases_in(tally):
    return sum(tally[backend].total() for backend in eg.backends())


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
    for part in ENTRY_POINT, KIND:
        columns = [totals_by(part, counts) for counts in tally.values()]
        print(f"{'':30}" + "".join(f"{column:>12}" for column in tally))
        for name in sorted(columns[-1]):
            print(f"{name:30}" + "".join(f"{counts[name]:12,}" for counts in columns))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--cases", type=int, default=20_000, help="stop after the round that reaches this many"
    )
    parser.add_argument("--seed", type=int, default=0)
    mix = parser.add_mutually_exclusive_group()
    mix.add_argument("--bulk", action="store_true", help="spend the run on large batches")
    mix.add_argument("--unit", action="store_true", help="spend the run on unit costs and plain scores")
    mix.add_argument("--only", choices=ONLY, help="spend the run on one kind of model")
    parser.add_argument("--round", help="run only this round, as a failure names it")
    options = parser.parse_args()
    faulthandler.enable()
    name = "bulk" if options.bulk else "unit" if options.unit else options.only
    series = f"{name}:{options.seed}" if name else options.seed
    seeds = [options.round] if options.round else (f"{series}:{index}" for index in itertools.count())
    tally, rounds, failures, started = new_tally(), 0, 0, time.process_time()
    for seed in seeds:
        rounds += 1
        failures += not passes(seed, tally)
        if cases_in(tally) >= options.cases or failures == MOST_FAILURES:
            break
    print_tally(tally)
    seconds = time.process_time() - started
    print(
        f"{cases_in(tally):,} cases, {tally[DISTINCT].total():,} of them distinct, in {rounds:,} rounds "
        f"and {seconds:.1f} s of CPU time; {failures} rounds failed"
    )
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
