"""The fuzzer reaches every entry point, and fails with a reproducer when a result is wrong."""

import os
import re
import subprocess
import sys
from collections import Counter

import fuzz
import pytest

import editgraph as eg

BATCHES = {"paired", "align_pairs", "cdist", "pdist", "close_pairs", "Database.search_many", "error_rate"}
BATCHES |= {"join", "groups", "find_many"}
WITHOUT_A_KERNEL = {"backend", "backends", "get_include", "read_sequences", "read_transcripts"}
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
    tally = Counter()
    for index in range(12):
        fuzz.play(f"0:{index}", tally)
    functions = {name for name in eg.__all__ if name.islower()} - WITHOUT_A_KERNEL
    names = functions | {"distance, bounded", "Database.search", "Database.search_many"}
    assert set(tally) == {(name, backend) for name in names for backend in eg.backends()}
    assert 2 * sum(count for (name, _), count in tally.items() if name in BATCHES) <= tally.total()


def test_the_script_needs_only_numpy_and_ends_with_its_counts():
    ran = run("-X", "importtime", "fuzz.py", "--cases", "1000")
    assert ran.returncode == 0
    assert not re.search(r"\b(pytest|hypothesis)\b", ran.stderr)
    assert ran.stdout.splitlines()[0].split() == eg.backends()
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
