"""Compare every entry point, on every back end, with the scalar reference.

    python tests/fuzz.py --cases 100000 --seed 1
    python tests/fuzz.py --round 1:57

A round draws a model and inputs from its own seed, works out the right answers once, and then asks each back
end for them at random thresholds. A case is one value, alignment or match list that was compared. A batch has
all of its pairs compared, but counts only so many that batches make up at most half of the cases.
"""

import argparse
import difflib
import faulthandler
import itertools
import math
import random
import reprlib
import sys
import time
import traceback
from collections import Counter
from functools import cache, partial
from typing import NamedTuple

import generators as gen
import numpy as np

import editgraph as eg

PAIRS_A_ROUND = 20
THRESHOLDS_A_BACKEND = 2
MOST_FAILURES = 20
HUNG_AFTER_SECONDS = 600
FORBIDDEN = "no alignment exists"


class Mismatch(Exception):
    pass


class Check(NamedTuple):
    """`view(call())` must equal `expected`. `pairs` is zero unless the call is a batch."""

    name: str
    call: partial
    view: object
    expected: object
    pairs: int = 0


def outcome(call, view=lambda result: result):
    try:
        return view(call())
    except ValueError as error:
        if FORBIDDEN not in str(error):
            raise
        return FORBIDDEN


def typed(value):
    return value, type(value)


def path(alignment):
    """The ends, the score and the operations, without the inputs, whose form varies."""
    return alignment if alignment is FORBIDDEN else alignment._record[4:]


def paths(alignments):
    return list(map(path, alignments))


def flat(array):
    return array.ravel().tolist()


def bounded(distance, bound):
    return distance if bound is None or distance <= bound else bound + 1


class Round:
    """The checks of one seed. They are built while the scalar reference is in use."""

    def __init__(self, rng):
        self.rng, self.scene, self.checks = rng, gen.random_scene(rng), []
        self.model = self.scene.model
        self.minimise = not isinstance(self.model, eg.Scoring)
        self.value_of = eg.distance if self.minimise else eg.score
        for _ in range(PAIRS_A_ROUND):
            self.add_pair(*self.pair(rng.choices([8, 20, 70, 140, 520, 3000], [150, 400, 340, 95, 14, 1])[0]))
        self.add_whole_graph(*self.pair(rng.choice([5, 12, 30])))
        self.add_given_scores()
        for add in rng.sample([self.add_partners, self.add_rectangle, self.add_triangle], 2):
            add(gen.random_mode(rng, self.model)[0], rng.choice([1] * 15 + [3]))
        if self.minimise:
            self.add_error_rate()

    def add(self, name, view, expected, function, *arguments, pairs=0, **options):
        self.checks.append(Check(name, partial(function, *arguments, **options), view, expected, pairs))

    def add_as_reference(self, view, function, *arguments, **options):
        result = function(*arguments, **options)
        self.add(function.__name__, view, view(result), function, *arguments, **options)
        return result

    def pair(self, longest):
        texts = gen.random_pair(self.rng, self.scene.alphabet, min(longest, self.scene.longest))
        return tuple(map(self.scene.spell, texts))

    def family(self, count):
        """Sequences of which some are alike: short ones if there are many."""
        rng, alphabet = self.rng, self.scene.alphabet
        longest = min(rng.choice([8, 16, 32, 70] + [70, 140, 300] * (count < 20)), self.scene.longest)
        texts = [gen.random_sequence(rng, alphabet, gen.random_length(rng, longest))]
        while len(texts) < count:
            texts.append(gen.random_relative(rng, rng.choice(texts[:3]), alphabet, longest))
        return list(map(self.scene.spell, texts))

    def forms(self, *sequences):
        return [self.rng.choice(self.scene.forms)(sequence) for sequence in sequences]

    def bound_near(self, values):
        value = self.rng.choice([value for value in values if abs(value) < math.inf] or [3])
        bound = self.rng.choice([value, value, value - 1, value + 1, value // 2, self.rng.randrange(5)])
        return max(bound, 0) if self.minimise else bound

    def distance_bound(self, values):
        return self.bound_near(values) if self.minimise and self.rng.random() < 0.5 else None

    def rescored(self, alignments):
        for alignment in alignments:
            if alignment.rescore(self.model) != alignment.score:
                raise Mismatch(
                    f"{alignment!r} rescores to {alignment.rescore(self.model)} under {self.model}"
                )
        return alignments

    def best(self, a, b, mode):
        return outcome(partial(eg.align, a, b, self.model, mode=mode))

    def add_pair(self, a, b):
        rng, model, given = self.rng, self.model, self.forms(a, b)
        mode = gen.random_mode(rng, model)[0]
        best = self.best(a, b, mode)
        score = -math.inf if best is FORBIDDEN else self.rescored([best])[0].score
        value = 0 - score if self.minimise else score
        self.add("align", path, path(best), eg.align, *given, model, mode=mode)
        self.add(self.value_of.__name__, typed, typed(value), self.value_of, *given, model, mode=mode)
        if self.minimise:
            bound = self.bound_near([value])
            call = partial(eg.distance, mode=mode, max_distance=bound)
            self.add("distance, bounded", float, float(bounded(value, bound)), call, *given, model)
        kind = rng.randrange(10)
        if kind < 3:
            pattern = b[: rng.choice([3, 8, 20, 33, 64, 65, 130])]
            bound = self.bound_near([self.value_of(a, pattern, model, mode="infix")])
            options = rng.choice([{}, *[{"max_distance" if self.minimise else "min_score": bound}] * 3])
            self.rescored(
                self.add_as_reference(paths, eg.find, *self.forms(a, pattern), model, **options)[:1]
            )
        elif kind < 5:
            common = self.add_as_reference(typed, eg.lcs, *given)
            self.add("lcs_length", typed, typed(len(common)), eg.lcs_length, *given)
        elif kind < 7:
            self.add_as_reference(typed, eg.similarity, *given)
        elif kind < 8:
            a, b = a[: len(b)], b[: len(a)]
            differences = sum(x != y for x, y in zip(a, b, strict=True))
            self.add("hamming", typed, typed(differences), eg.hamming, *self.forms(a, b))
        elif kind < 9 and len(a) * len(b) < 20_000:
            i, j, size = difflib.SequenceMatcher(None, a, b, autojunk=False).find_longest_match()
            expected = i, i + size, j, j + size, size, False, f"{size}=" if size else ""
            self.add("longest_common_substring", path, expected, eg.longest_common_substring, *given)

    def add_whole_graph(self, a, b):
        model, given, mode = self.model, self.forms(a, b), gen.random_mode(self.rng, self.model)[0]
        best = self.best(a, b, mode)
        first = [] if best is FORBIDDEN else [path(best)]

        def start(alignments, count=4):
            return list(itertools.islice(alignments, count))

        def cells(table):
            return [] if table.alignment is None else [path(table.alignment)], flat(table.values)

        listed = self.rescored(start(eg.all_alignments(a, b, model, mode=mode), 9))
        count = len(set(listed)) if len(listed) < 9 else max(9, eg.count_alignments(a, b, model, mode=mode))
        self.add("count_alignments", typed, typed(count), eg.count_alignments, *given, model, mode=mode)
        expected = first + paths(listed[1:4])
        self.add(
            "all_alignments",
            lambda it: paths(start(it)),
            expected,
            eg.all_alignments,
            *given,
            model,
            mode=mode,
        )
        expected = first, flat(eg.table(a, b, model, mode=mode).values)
        self.add("table", cells, expected, eg.table, *given, model, mode=mode)
        if not self.minimise:
            given = self.forms(*self.pair(70))
            self.rescored(self.add_as_reference(paths, eg.local_alignments, *given, model, limit=2))

    def add_given_scores(self):
        """Scores in quarters, so that a model can give the same answer by another route."""
        rng = self.rng
        a, b = gen.random_pair(rng, "AC", rng.choice([6, 40]))
        match, mismatch = rng.randint(1, 12) / 4, -rng.choice([0, 0.25, 1, 3, math.inf])
        gaps = {"gap_open": rng.choice([0, 0, 0.5, 4]), "gap_extend": rng.choice([0, 0.25, 1])}
        model = eg.Scoring(match=match, mismatch=mismatch, **gaps)
        mode = gen.random_mode(rng, model)[0]
        same = np.equal.outer(*(np.frombuffer(text.encode(), np.uint8) for text in (a, b)))
        scores = np.where(same, match, mismatch).astype(rng.choice("fd"), order=rng.choice("CF"))
        expected = path(eg.align(a, b, model, mode=mode))
        self.add("align_scores", path, expected, eg.align_scores, scores, mode=mode, **gaps)

    def values(self, pairs, mode):
        value_of = cache(lambda a, b: self.value_of(a, b, self.model, mode=mode))
        return list(itertools.starmap(value_of, pairs))

    def add_values(self, function, values, *collections, **options):
        bound = self.distance_bound(values)
        expected = [bounded(value, bound) for value in values]
        options |= {"max_distance": bound, "pairs": max(len(values), 1)}
        self.add(function.__name__, flat, expected, function, *collections, self.model, **options)

    def add_partners(self, mode, workers):
        count = self.rng.choice([1, 7, 17, 33, 33, 65, 130])
        family, options = self.family(min(count + 1, 40)), {"mode": mode, "workers": workers}
        As, Bs = (self.rng.choices(family, k=count) for _ in range(2))
        pairs, given = list(zip(As, Bs, strict=True)), (self.forms(*As), self.forms(*Bs))
        self.add_values(eg.paired, self.values(pairs, mode), *given, **options)
        expected = [path(self.best(a, b, mode)) for a, b in pairs]
        expected = FORBIDDEN if FORBIDDEN in expected else expected
        self.add("align_pairs", paths, expected, eg.align_pairs, *given, self.model, pairs=count, **options)

    def add_rectangle(self, mode, workers):
        rng, options = self.rng, {"mode": mode, "workers": workers}
        m, n = rng.choice([(3, 3), (9, 4), (2, 17), (17, 2), (33, 2), (65, 1), (2, 65), (130, 1), (18, 18)])
        family = self.family(min(m + n, 70) if m != n else 8)
        As, Bs = rng.choices(family, k=m), rng.choices(family, k=n)
        values = self.values(itertools.product(As, Bs), mode)
        database, queries = eg.Database(self.forms(*As)), self.forms(*Bs)
        self.add_values(eg.cdist, values, rng.choice([database, self.forms(*As)]), queries, **options)

        sign, limit = -1 if self.minimise else 1, rng.choice([None, 1, 3, 10])
        bound = rng.choice([None, self.bound_near(values)])
        options |= {"limit": limit, "max_distance" if self.minimise else "min_score": bound}
        least, expected = -math.inf if bound is None else sign * bound, []
        for column in range(n):
            scores = [(index, sign * value) for index, value in enumerate(values[column::n])]
            within = [hit for hit in scores if -math.inf < hit[1] >= least]
            expected.append(sorted(within, key=lambda hit: -hit[1])[:limit])

        def hits(found):
            return [(hit.index, hit.score) for hit in found]

        def hit_lists(found):
            return list(map(hits, found))

        self.add("Database.search", hits, expected[0], database.search, queries[0], self.model, **options)
        if n > 1:
            call = partial(database.search_many, **options)
            self.add("Database.search_many", hit_lists, expected, call, queries, self.model, pairs=n)

    def add_triangle(self, mode, workers):
        count, options = (
            self.rng.choices([2, 9, 18, 34, 135], [2, 8, 8, 3, 1])[0],
            {"mode": mode, "workers": workers},
        )
        sequences = self.rng.choices(self.family(min(count, 12)), k=count)
        values, given = self.values(itertools.combinations(sequences, 2), mode), self.forms(*sequences)
        self.add_values(eg.pdist, values, given, **options)
        if self.minimise:
            bound = self.bound_near(values)
            every = zip(itertools.combinations(range(count), 2), values, strict=True)
            expected = [(*pair, value) for pair, value in every if value <= bound]

            def rows(arrays):
                return list(zip(*map(flat, arrays), strict=True))

            call = partial(eg.close_pairs, max_distance=bound, **options)
            self.add("close_pairs", rows, expected, call, given, self.model, pairs=len(values))

    def add_error_rate(self):
        rng, unit = self.rng, self.rng.choice(["word", "char"])
        pairs = [gen.random_pair(rng, "ab  é", 40) for _ in range(rng.choice([1, 5, 17]))]
        cut, costs = str.split if unit == "word" else str.strip, rng.choice([None, eg.Costs(3, 3, 4)])
        alignments = [eg.align(cut(a), cut(b), costs) for a, b in pairs]
        expected = paths(alignments), sum(alignment.edits for alignment in alignments)

        def errors(report):
            return paths(report.alignments), report.substitutions + report.deletions + report.insertions

        call = partial(eg.error_rate, unit=unit, costs=costs)
        self.add("error_rate", errors, expected, call, *zip(*pairs, strict=True), pairs=len(pairs))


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
        checks = Round(rng).checks
    batches = sum(check.pairs > 0 for check in checks)
    most_pairs, cases = (len(checks) - batches) // batches, Counter()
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
