"""Run one call in a fresh process, where no earlier call's memory can hide its own."""

import ctypes
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from bench.common import timing
from bench.common.timing import timed

# Stop repeating a call once its rounds have taken this long.
ENOUGH_SECONDS = 1.0


class Usage(NamedTuple):
    ms: float
    megabytes: float


def measure_alone(function: Callable, *arguments, rounds: int = 1) -> Usage:
    """Return the best time of `function(*arguments)` and the peak extra memory of its first call."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_measure, function, arguments, rounds, timing.clock).result()


def _measure(function: Callable, arguments: tuple, rounds: int, clock: Callable[[], float]) -> Usage:
    def call():
        return function(*arguments)

    timing.use_clock(clock)
    _reset_peak()
    before = _peak_bytes()
    times = [timed(call)[0]]
    extra = _peak_bytes() - before
    while len(times) < rounds and sum(times) < ENOUGH_SECONDS:
        times.append(timed(call)[0])
    return Usage(min(times) * 1e3, extra / 1e6)


def _reset_peak() -> None:
    """Forget what starting up and receiving the inputs took. Only Linux can."""
    if sys.platform == "linux":
        # The call could reuse freed but resident pages without being charged for them.
        if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
            trim(0)
        Path("/proc/self/clear_refs").write_text("5")


def _peak_bytes() -> int:
    if sys.platform == "linux":
        # getrusage would report the parent's peak here: Linux carries it across exec.
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
