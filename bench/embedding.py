"""The distance of two words from C against from Python, and two threads in C against one. It needs `cc`."""

import ctypes
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import editgraph as eg
from bench.common.data import add_data_option
from bench.common.report import Table, command_parser, print_setting, verdict
from bench.common.timing import require_equal, take_turns
from bench.threads import MUST as THREADS_MUST

CALL_MUST = 2
PAIRS_A_THREAD = 5_000_000
COLUMNS = ("<28 comparison", ">11 ns a pair", ">11 against", ">8 speed-up", ">4 must", "<7 verdict")


def compiled_loop(folder: str):
    library = Path(folder, "embedding.so")
    flags = ["-O2", "-shared", "-fPIC", f"-I{eg.get_include()}", f"-I{sysconfig.get_path('include')}"]
    flags += ["-undefined", "dynamic_lookup"] * (sys.platform == "darwin")
    subprocess.run(["cc", *flags, Path(__file__).with_suffix(".c"), "-o", library], check=True)
    ctypes.PyDLL(library).prepare()
    loop = ctypes.CDLL(library).total_distance
    loop.argtypes = ctypes.c_char_p, ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64
    loop.restype = ctypes.c_double
    return loop


def main() -> None:
    parser = command_parser("bench.embedding", __doc__, rounds=15, one_core=False)
    add_data_option(parser)
    options = parser.parse_args()
    print_setting(options.data)
    pairs = [(a, b) for a, b in options.data["misspellings"] if (a + b).isascii()]
    words = [word for pair in pairs for word in pair]
    text, starts = "".join(words).encode(), np.cumsum([0, *map(len, words)], dtype=np.int64)
    table = Table(COLUMNS, options.markdown)

    def compare(title, calls, count, must):
        require_equal(*([float(np.sum(call()))] for call in calls))
        ours, other = (seconds * 1e9 / count for seconds in take_turns(calls, options.rounds))
        table.row(title, ours, other, other / ours, f"{must:g}", verdict(other / ours >= must))

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        loop, distance = compiled_loop(folder), eg.distance

        def from_c(repeats=1):
            return loop(text, starts.ctypes.data, len(pairs), repeats)

        compare(
            "C against Python", [from_c, lambda: [distance(a, b) for a, b in pairs]], len(pairs), CALL_MUST
        )
        repeats = PAIRS_A_THREAD // len(pairs) + 1
        calls = [lambda: list(pool.map(from_c, [repeats] * 2)), lambda: from_c(2 * repeats)]
        compare("two threads against one", calls, 2 * repeats * len(pairs), THREADS_MUST)


if __name__ == "__main__":
    main()
