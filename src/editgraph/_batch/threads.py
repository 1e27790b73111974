"""Running kernel calls on several threads, with progress and prompt stopping."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from editgraph._kernels.work import Stop
from editgraph._models.checks import described

Progress = Callable[[int, int], object]
Outcome = TypeVar("Outcome")

_TASKS_A_WORKER = 6  # so that none waits long for the last
_PROGRESS_STEPS = (20, 1000)
_CELLS_A_STEP = 10**9
_CELLS_WORTH_A_THREAD = 10**5


class Crew(NamedTuple):
    """The checked `workers` and `progress` of one call."""

    workers: int
    progress: Progress | None

    def task_count(self, cells: int) -> int:
        """Return into how many tasks so much work is best cut."""
        count = min(self.workers * _TASKS_A_WORKER, cells // _CELLS_WORTH_A_THREAD) if self.workers > 1 else 1
        if self.progress is not None:
            fewest, most = _PROGRESS_STEPS
            count = max(count, fewest, min(most, cells // _CELLS_A_STEP))
        return max(count, 1)

    def run(self, tasks: Sequence[tuple[int, Callable[[Stop | None], Outcome]]]) -> list[Outcome]:
        """Run tasks, each given with its number of pairs, and return their results in order."""
        done, total = 0, sum(pairs for pairs, _ in tasks)

        def finished(index: int) -> None:
            nonlocal done
            done += tasks[index][0]
            if self.progress is not None:
                self.progress(done, total)

        if self.progress is not None and not tasks:
            self.progress(0, 0)
        calls = [task for _, task in tasks]
        if min(self.workers, len(tasks)) > 1:
            return _run_on_threads(calls, self.workers, finished)
        return _run_here(calls, finished)


def crew_of(workers: Any, progress: Any) -> Crew:
    if isinstance(workers, bool) or not hasattr(workers, "__index__"):
        raise TypeError(f"workers must be a whole number, not {described(workers)}; -1 uses every core")
    if workers < 1 and workers != -1:
        raise ValueError(f"workers must be 1 or more, or -1 for every core, not {workers}")
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function of (done, total) or None, not {described(progress)}")
    return Crew(_usable_cores() if workers == -1 else operator.index(workers), progress)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _run_here(
    tasks: Sequence[Callable[[Stop | None], Outcome]], finished: Callable[[int], None]
) -> list[Outcome]:
    results = []
    for index, task in enumerate(tasks):
        results.append(task(None))
        finished(index)
    return results


def _run_on_threads(
    tasks: Sequence[Callable[[Stop | None], Outcome]], workers: int, finished: Callable[[int], None]
) -> list[Outcome]:
    # The threads last for one call, so a forked child inherits none that it would wait for.
    import queue
    import threading
    from collections import deque

    stop, waiting = Stop(), deque(enumerate(tasks))
    reports: queue.SimpleQueue[tuple[int, Any, BaseException | None]] = queue.SimpleQueue()

    def work() -> None:
        while True:
            try:
                index, task = waiting.popleft()
            except IndexError:
                return
            try:
                reports.put((index, task(stop), None))
            except BaseException as error:
                reports.put((index, None, error))
                return

    threads = [threading.Thread(target=work, name="editgraph") for _ in range(min(workers, len(tasks)))]
    results: dict[int, Outcome] = {}
    try:
        for thread in threads:
            try:
                thread.start()
            except RuntimeError:
                # The system has no room for more. Fewer threads give the same result.
                if thread is threads[0]:
                    return _run_here(tasks, finished)
                break
        while len(results) < len(tasks):
            try:
                # Without a timeout, Windows would not deliver Ctrl-C.
                index, result, error = reports.get(timeout=0.1)
            except queue.Empty:
                continue
            if error is not None:
                raise error
            results[index] = result
            finished(index)
    finally:
        waiting.clear()
        stop.request()
        for thread in threads:
            if thread.ident is not None:
                thread.join()
    return [results[index] for index in range(len(tasks))]
