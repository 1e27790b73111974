"""The fuzzer reaches every entry point, and fails with a reproducer when a result is wrong."""

import bisect
import itertools
import math
import os
import random
import re
import subprocess
import sys
from functools import partial

import fuzz
import generators as gen
import numpy as np
import oracle
import pytest
from fuzzing.bulk import bands, choices, inputs, matches, matrices, measures, partners, profiles
from fuzzing.checks import Mismatch, Round, Size
from fuzzing.choices import listed_best, with_choices
from measure_oracle import common_length

import editgraph as eg
from editgraph._alignment.alignment import new_alignment
from editgraph._error_rate.report import new_report

BATCHES = {"paired", "align_pairs", "cdist", "pdist", "close_pairs", "Database.search_many", "error_rate"}
BATCHES |= {"join", "groups", "find_many"}
WITHOUT_A_KERNEL = {"backend", "backends", "get_include", "read_sequences", "read_transcripts"}
WITHOUT_A_KERNEL |= {"write_sequences", "write_alignments"}
PLANTED = """
import faulthandler, sys, fuzz, editgraph as eg
right = eg.align
def align(a, b, model=None, **options):
    if eg.backend() == "portable" and sys._getframe(2).f_code.co_name == "compare":
        {fault}
    return right(a, b, model, **options)
eg.align = align
raise SystemExit(fuzz.main())
"""


def run(*arguments):
    command, folder = [sys.executable, *arguments], os.path.dirname(fuzz.__file__)
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)


def test_a_few_rounds_reach_every_entry_point_on_every_back_end():
    tally = fuzz.new_tally()
    for index in range(12):
        fuzz.play(f"0:{index}", tally)
    functions = {name for name in eg.__all__ if name.islower()} - WITHOUT_A_KERNEL
    names = functions | {"distance, bounded", "Database.search", "Database.search_many"}
    for backend in eg.backends():
        counts = fuzz.totals_by(fuzz.ENTRY_POINT, tally[backend])
        assert set(+counts) == names
        assert 2 * sum(counts[name] for name in BATCHES) <= counts.total()


def test_an_input_is_distinct_once_whatever_repeats_it():
    assert Size.of([("a", "b"), ("b", "a"), ("a", "b")]) == (3, 2)
    assert Size.rectangle("aab", "cc") == (6, 2)
    assert Size.triangle("abca") == (6, 3)
    tally = fuzz.new_tally()
    fuzz.play("bulk:0:0", tally)
    repeats = 2 * len(eg.backends())
    assert 0 < repeats * tally[fuzz.DISTINCT].total() <= fuzz.cases_in(tally)


def test_bulk_pairs_have_mixed_widths_long_equal_ends_and_the_lengths_that_fill_a_word():
    rng, lengths, widths, has_equal_ends = random.Random(0), set(), set(), False
    for _ in range(60):
        for a, b in itertools.islice(inputs.Stock(rng, "abé語😀", inputs.LONGEST).pairs(), 30):
            lengths |= {len(a), len(b)}
            widths.add(tuple(bisect.bisect(inputs.WIDTH_LIMITS, ord(max(x + " "))) for x in (a, b)))
            has_equal_ends |= a != b and len(a) > 300 and (a[:100], a[-100:]) == (b[:100], b[-100:])
    assert lengths >= {0, *(edge + step for edge in (16, 32, 64, 128, 256) for step in (-1, 0, 1))}
    assert max(lengths) > 1500
    assert widths == set(itertools.product(range(4), repeat=2))
    assert has_equal_ends


def spoiled(result):
    """Return the result with its last item wrong, or None if it has none."""
    if isinstance(result, eg.ErrorReport):
        return new_report(spoiled(list(result.alignments)), "word")
    if isinstance(result, eg.Alignment):
        inputs = result.a, result.b, result._symbols_a, result._symbols_b
        return new_alignment(*inputs, *result._path[:-1], result._runs + "1I")
    if isinstance(result, int | float):
        return int(result == 0)
    if isinstance(result, np.ndarray) and result.size:
        result.flat[-1] = result.flat[-1] == 0
        return result
    if isinstance(result, np.ndarray) or not result:
        return None
    if isinstance(result[-1], eg.Hit | eg.Match):
        return result[:-1]
    last = spoiled(result[-1])
    return None if last is None else [*result[:-1], last]


def test_one_wrong_item_fails_each_check_in_bulk(monkeypatch):
    for module in bands, choices, matches, matrices, measures, partners, profiles:
        monkeypatch.setattr(module, "BUDGET", module.BUDGET // 100)
    caught, kinds = set(), set()
    for seed in range(60):
        with gen.reference():
            checks = fuzz.bulk_checks(random.Random(seed))
        for check in checks:
            fuzz.compare(check, "the right result")
            if check.size and (wrong := spoiled(check.call())) is not None:
                with pytest.raises(Mismatch, match=r"from item \d+ on"):
                    fuzz.compare(check._replace(call=partial(lambda it: it, wrong)), "a wrong one")
                caught.add(check.name)
                kinds.add(check.kind.partition(",")[0])
    singles = {"align", "distance", "distance, bounded", "score", "similarity", "find", "Database.search"}
    assert caught == BATCHES | singles
    assert kinds >= {"measure", "profile", "choices", "replacements"}


def test_a_measure_that_is_also_wrong_in_the_reference_fails(monkeypatch):
    right = eg.cdist
    monkeypatch.setattr(eg, "cdist", lambda *arguments: right(*arguments) + 1e-9)
    with pytest.raises(Mismatch):
        measures.add_checks(Round(random.Random(0), inputs.unit_scene(random.Random(0)), 0.01))


def test_the_oracles_of_long_inputs_agree_with_plain_ones():
    rng, indels = random.Random(0), oracle.Model(pair=lambda x, y: 0 if x == y else -2)
    for _ in range(100):
        model, plain, alphabet = choices.exact_case(rng)
        (a, b), (mode, plain_mode) = gen.random_pair(rng, alphabet, 10), gen.random_mode(rng, model)
        assert 2 * common_length(a, b) == len(a + b) + oracle.best_score(a, b, indels)
        tokens = with_choices(rng, a, alphabet, 3)
        if plain.transpose is None and (best := listed_best(tokens, b, model, mode))[0] > -math.inf:
            assert choices.first_best_reading(tokens, b, plain, plain_mode) == best


def test_the_script_needs_only_numpy_and_ends_with_its_counts():
    ran = run("-X", "importtime", "fuzz.py", "--cases", "1000")
    assert ran.returncode == 0
    assert not re.search(r"\b(pytest|hypothesis)\b", ran.stderr)
    assert ran.stdout.splitlines()[0].split() == [*eg.backends(), "distinct"]
    assert int(ran.stdout.splitlines()[-1].split()[0].replace(",", "")) >= 1000


@pytest.mark.parametrize("fault", ["a, b = b, a", "raise IndexError"])
def test_a_wrong_result_fails_and_its_reproducer_finds_it_again(fault):
    planted = PLANTED.format(fault=fault)
    ran = run("-c", planted, "--cases", "1", "--seed", "5")
    report, _, rest = ran.stdout.partition("FAILED: python tests/fuzz.py ")
    assert (ran.returncode, report.startswith("align on ('portable'")) == (1, True)
    again = run("-c", planted, *rest.splitlines()[0].split())
    assert (again.returncode, again.stdout.splitlines()[0]) == (1, report.splitlines()[0])


def test_a_crash_names_its_round():
    ran = run("-c", PLANTED.format(fault="faulthandler._sigabrt()"), "--seed", "5")
    assert ran.returncode != 0
    assert "python tests/fuzz.py --round 5:0" in ran.stderr
