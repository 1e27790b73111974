"""Build examples/embedding against the installed editgraph, and compare its results with the Python calls.

It needs Cython, setuptools, Numba, and `cc` with OpenMP and POSIX threads.
"""

import contextlib
import ctypes
import faulthandler
import importlib
import random
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import numpy as np
from check_install import ROOT, expect

import editgraph as eg

STOPPED = 7
rng = random.Random(1)


def text(alphabet, length):
    return "".join(rng.choices(alphabet, k=length))


def check_c():
    align = importlib.import_module("from_c").align
    for alphabet in "ACGT", "acgtя", "aA語😀":
        for model, mode in (eg.Costs(ignore_case=True), "infix"), (eg.Scoring(gap_open=2), "local"):
            a, b = text(alphabet, 300), text(alphabet, 80)
            *found, runs = align(a, b, model, mode)
            best = eg.align(a, b, model, mode=mode)
            expect("C, the ends", found, [best.score, best.a_start, best.a_end, best.b_start, best.b_end])
            expect("C, the CIGAR", "".join(f"{length}{letter}" for length, letter in runs), best.cigar)


def check_cython():
    seqs, model = [text("ARNDCQEGHILKMFPSTWYV", 150) for _ in range(40)], eg.Scoring.preset("blastp")
    rows = np.array([list(each.encode()) for each in seqs], np.uint8)
    found = importlib.import_module("from_cython").scores(rows, rows[:9], model, "local")
    expect("Cython", found.tolist(), eg.cdist(seqs, seqs[:9], model, mode="local").tolist())


def check_numba():
    words, costs = [text("abяЯ", rng.randrange(9)) for _ in range(200)], eg.Costs(1, 1, 1.5, ignore_case=True)
    found = importlib.import_module("from_numba").distances(words, "abяa", costs, 3.0)
    expect("Numba", found.tolist(), [eg.distance(word, "abяa", costs, max_distance=3) for word in words])


def native_thread(library, include):
    flags = [
        "-shared",
        "-fPIC",
        "-pthread",
        "-Wall",
        "-Werror",
        f"-I{include}",
        f"-I{sysconfig.get_path('include')}",
    ]
    subprocess.run(["cc", *flags, ROOT / "scripts/native_thread.c", "-o", library], check=True)
    function = ctypes.PyDLL(library).score_in_thread
    function.argtypes = *[ctypes.py_object] * 3, ctypes.c_int, ctypes.c_void_p
    return function


def check_long_calls(folder):
    """Each takes longer than the tenth of a second after which a Python call would look for signals."""
    a, b = text("ACGT", 60_000), text("ACGT", 60_000)
    model, score = eg.Scoring(gap_open=2), ctypes.c_double()
    call = native_thread(folder / "current.so", eg.get_include())
    expect("a native thread", call(a.encode(), b.encode(), model, False, ctypes.byref(score)), 0)
    expect("its score", score.value, eg.score(a, b, model))
    expect("a stopped one", call(a.encode(), b.encode(), model, True, ctypes.byref(score)), STOPPED)

    signal.signal(signal.SIGALRM, signal.default_int_handler)
    for mode in "global", "local":
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.005)
            with contextlib.suppress(ValueError):
                importlib.import_module("from_c").align(a * 2, b * 2, model, mode)
        except KeyboardInterrupt:
            continue
        raise SystemExit(f"a Ctrl-C during a {mode} alignment from C was lost")


def check_newer_header(folder):
    header = Path(eg.get_include(), "editgraph.h").read_text()
    (folder / "editgraph.h").write_text(re.sub(r"(define EDITGRAPH_API_VERSION) \d+", r"\1 999", header))
    try:
        native_thread(folder / "newer.so", folder)(b"", b"", eg.Scoring(), False, None)
    except ImportError as error:
        expect("the error names the version", "built for version 999" in str(error), True)
    else:
        raise SystemExit("a module for a newer table was accepted")


def main():
    faulthandler.dump_traceback_later(600, exit=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(ROOT / "examples/embedding", Path(name, "examples")))
        subprocess.run(
            [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"], cwd=folder, check=True
        )
        sys.path.insert(0, str(folder))
        check_c()
        check_cython()
        check_numba()
        check_long_calls(folder)
        check_newer_header(folder)
    print(f"C, Cython and Numba agree with Python, for {Path(eg.__file__).parent}.")


if __name__ == "__main__":
    main()
