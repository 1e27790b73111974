"""The calls within a process: the choice of back end, Ctrl-C, memory and threads."""

import os
import pickle
import random
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import editgraph as eg

INTERRUPTED = """
import random
import editgraph as eg
from interrupts import is_stopped_by_ctrl_c

rng, affine = random.Random(0), eg.Scoring(gap_open=2)
bases = bytes(b"ACGT" * 64)
a, b = (rng.randbytes({length}).translate(bases) for _ in range(2))

def call(a, b):
    return {call}

before = call(a[:700], b[:600])
if is_stopped_by_ctrl_c(call, a, b):
    print("interrupted", call(a[:700], b[:600]) == before)
"""

UNDER_A_MEMORY_CAP = """
import random, resource
import editgraph as eg

rng, affine = random.Random(0), eg.Scoring(gap_open=2)
bases = bytes(b"ACGT" * 64)
a, b = (rng.randbytes(30_000).translate(bases) for _ in range(2))
two_piece = eg.Scoring.preset('minimap2-ont')
too_long = bytes(100_000_000)
with open("/proc/self/statm") as sizes:
    cap = int(sizes.read().split()[0]) * resource.getpagesize() + 100_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, resource.getrlimit(resource.RLIMIT_AS)[1]))
try:
    eg.align(too_long, b)
except MemoryError:
    print("refused")
# At two bits a cell, a whole table would take 225 MB.
for model, mode in (None, "global"), (None, "infix"), (affine, "global"), (affine, "local"), (two_piece, "overlap"):
    found = eg.align(a, b, model, mode=mode)
    print(found.rescore(model) == found.score)
"""


def run_python(code, **environment):
    # The timeout only keeps a broken build from hanging the tests.
    command, folder = [sys.executable, "-c", code], Path(__file__).parents[1]
    return subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True, timeout=120
    )


def test_the_back_ends_of_this_machine():
    names = eg.backends()
    assert names == [name for name in ["avx512", "avx2", "neon", "portable"] if name in names]
    assert names[-1] == "portable"
    assert eg.backend() in names


@pytest.mark.parametrize("name", ["", *eg.backends()])
def test_the_environment_picks_the_back_end(name):
    code = "import editgraph as eg; print(eg.backend(), eg.score('ACGT' * 50, 'AGT' * 50, eg.Scoring()))"
    ran = run_python(code, EDITGRAPH_BACKEND=name)
    assert (ran.stdout, ran.stderr) == (f"{name or eg.backends()[0]} 100\n", "")


@pytest.mark.parametrize("name", ["sse9", "avx2" if "neon" in eg.backends() else "neon"])
def test_a_back_end_that_cannot_run_is_refused(name):
    ran = run_python("import editgraph", EDITGRAPH_BACKEND=name)
    assert ran.returncode == 1
    assert f"ValueError: EDITGRAPH_BACKEND={name!r}" in ran.stderr
    assert ", ".join(eg.backends()) in ran.stderr


@pytest.mark.parametrize(
    ("call", "length"),
    [
        ("eg.distance(a, b)", 10_000_000),
        ("eg.align(a, b, affine)", 5_000_000),
        ("eg.score(a, b, affine, mode='local')", 5_000_000),
        ("eg.align(a, b, eg.Scoring.preset('minimap2-ont'), mode='overlap', gaps='right')", 5_000_000),
        ("eg.align(a, b, eg.Costs(substitute=1 / 3))", 1_000_000),
    ],
)
def test_ctrl_c_ends_a_call_that_would_take_very_long(call, length):
    ran = run_python(INTERRUPTED.format(call=call, length=length))
    assert (ran.stdout, ran.stderr) == ("interrupted True\n", "")


@pytest.mark.memory
@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's cap on address space")
def test_long_paths_fit_in_100_mb_and_what_cannot_is_a_memory_error():
    ran = run_python(UNDER_A_MEMORY_CAP)
    assert (ran.stdout.split(), ran.stderr) == (["refused", *["True"] * 5], "")


@pytest.mark.parametrize(
    "call",
    [
        eg.distance,
        eg.align,
        eg.longest_common_substring,
        lambda a, b: eg.score(a, b, eg.Scoring(), mode="local"),
    ],
    ids=["distance", "align", "longest_common_substring", "score"],
)
def test_another_thread_runs_during_a_long_call(call):
    rng = random.Random(0)
    a, b = rng.randbytes(5000), rng.randbytes(5000)
    call(a, b)
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # With no forced switches, the other thread runs only if the call lets go of the GIL.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(2000):
            call(a, b)
            if ran:
                break
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize("function", [eg.distance, eg.align, eg.lcs])
def test_the_functions_can_be_sent_to_other_processes(function):
    assert pickle.loads(pickle.dumps(function)) is function
