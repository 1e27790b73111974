"""Time calls in turns, and check that they agree."""

import gc
import os
from collections.abc import Callable, Sequence
from time import perf_counter, process_time

import numpy as np

Call = Callable[[], object]

clock: Callable[[], float] = perf_counter


def cpu_time() -> float:
    """Return the CPU seconds of this process and of its finished children."""
    times = os.times()
    return process_time() + times.children_user + times.children_system


def use_clock(chosen: Callable[[], float]) -> None:
    global clock
    clock = chosen


class MismatchError(Exception):
    """Two calls that should agree did not, so their times mean nothing."""


def require_equal(ours, theirs) -> None:
    """Compare two arrays, or two lists of numbers or of rows, exactly."""
    if isinstance(ours, np.ndarray) or isinstance(theirs, np.ndarray):
        ours, theirs = np.asarray(ours), np.asarray(theirs)
        if ours.shape != theirs.shape:
            raise MismatchError(f"the shapes differ: {ours.shape} against {theirs.shape}")
        ours, theirs = ours.ravel(), theirs.ravel()
        wrong = np.flatnonzero(ours != theirs)
    else:
        if len(ours) != len(theirs):
            raise MismatchError(f"{len(ours)} results against {len(theirs)}")
        wrong = [index for index, (x, y) in enumerate(zip(ours, theirs, strict=True)) if x != y]
    if len(wrong):
        first = wrong[0]
        example = f"first at {first}: {ours[first]} against {theirs[first]}"
        raise MismatchError(f"{len(wrong)} of {len(ours)} results differ, {example}")


def timed(call: Call) -> tuple[float, object]:
    """Return the seconds that one call takes, and its result."""
    # A collection costs what the whole process holds, and would land on either side by chance.
    gc.disable()
    try:
        start = clock()
        result = call()
        return clock() - start, result
    finally:
        gc.enable()


def take_turns(calls: Sequence[Call], rounds: int) -> list[float]:
    """Return each call's best time in seconds. Taking turns spreads the machine's noise over all."""
    times = [[timed(call)[0] for call in calls] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]
