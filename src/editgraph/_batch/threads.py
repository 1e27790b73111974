"""Running kernel calls on several threads, with progress and prompt stopping."""

from __future__ import annotations

import _thread
import contextlib
import os
import time
from collections import deque
from collections.abc import Callable, Sequence
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, TypeVar

from editgraph._kernels.base.work import Stop, Stopped
from editgraph._models.checks import described, whole_number

Progress = Callable[[int, int], object]
Outcome = TypeVar("Outcome")

_TASKS_A_WORKER = (4, 8)  # more keep any from waiting long for the last, but each has its own set-up
_PROGRESS_STEPS = (20, 1000)
_CELLS_A_STEP = 10**9
_CELLS_WORTH_A_THREAD = 10**5
_SECONDS_TO_BEGIN = 10.0  # after which a thread counts as lost


class Crew(NamedTuple):
    """The checked `workers` and `progress` of one call."""

    workers: int
    progress: Progress | None
    stop: Stop | None = None
    """For one worker that is itself running a task: what stops that task."""

    def task_count(self, cells: int) -> int:
        """Return into how many tasks so much work is best cut."""
        fewest, most = _TASKS_A_WORKER
        each = max(fewest, min(most, cells // (self.workers * _CELLS_A_STEP)))
        count = min(self.workers * each, cells // _CELLS_WORTH_A_THREAD) if self.workers > 1 else 1
        if self.progress is not None:
            fewest, most = _PROGRESS_STEPS
            count = max(count, fewest, min(most, cells // _CELLS_A_STEP))
        return max(count, 1)

    def counting(self, pairs: int) -> Crew:
        """Return the crew with its progress scaled to so many pairs, of which the tasks leave some out."""
        report = self.progress
        if report is None:
            return self
        return Crew(
            self.workers, lambda done, total: report(pairs * done // total if total else pairs, pairs)
        )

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
        if min(self.workers, len(tasks)) > 1:
            report = None if self.progress is None else finished
            return _run_on_threads([task for _, task in tasks], self.workers, report)
        results = []
        for index, (_, task) in enumerate(tasks):
            results.append(task(self.stop))
            finished(index)
        return results


def crew_of(workers: Any, progress: Any) -> Crew:
    workers = whole_number(workers, "workers")
    if workers < 1 and workers != -1:
        raise ValueError(f"workers must be 1 or more, or -1 for every core, not {workers}")
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function of (done, total) or None, not {described(progress)}")
    return Crew(_usable_cores() if workers == -1 else workers, progress)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Worker:
    """A thread. `threading.Thread.start` would wait for it to wake, half a millisecond that the caller can use."""

    def __init__(self, work: Callable[[], None]) -> None:
        self.has_begun, self._busy = False, _thread.allocate_lock()
        self._busy.acquire()
        _thread.start_new_thread(self._run, (work,))

    def _run(self, work: Callable[[], None]) -> None:
        try:
            self.has_begun = True
            work()
        finally:
            self._busy.release()

    def join(self) -> None:
        # Short of memory, a thread can end before it begins. One that is only late finds no work left.
        if not self._busy.acquire(timeout=_SECONDS_TO_BEGIN) and self.has_begun:
            self._busy.acquire()


def _run_on_threads(
    tasks: Sequence[Callable[[Stop | None], Outcome]], workers: int, finished: Callable[[int], None] | None
) -> list[Outcome]:
    """With `finished` the caller only reports, so that it does so promptly; else it is one of the workers."""
    # The threads last for one call, so a forked child inherits none that it would wait for.
    stop, waiting = Stop(), deque(enumerate(tasks))
    results: dict[int, Outcome] = {}
    reports: SimpleQueue[int | BaseException] = SimpleQueue()

    def work_on_next() -> bool:
        try:
            index, task = waiting.popleft()
        except IndexError:
            return False
        results[index] = task(stop)
        reports.put(index)
        return True

    def work() -> None:
        try:
            while work_on_next():
                pass
        except BaseException as error:
            reports.put(error)
            waiting.clear()
            stop.request()

    started: list[_Worker] = []
    try:
        # If the system has no room for more threads, fewer give the same result.
        with contextlib.suppress(RuntimeError):
            for _ in range(min(workers, len(tasks)) - (finished is None)):
                started.append(_Worker(work))
        caller_works, reported = finished is None or not started, 0
        deadline = time.monotonic() + _SECONDS_TO_BEGIN
        while reported < len(tasks):
            # A worker that stops the others has reported why. Without a timeout, Windows would hold back Ctrl-C.
            try:
                if caller_works and reports.empty() and work_on_next():
                    continue
                report = reports.get(timeout=0.1)
            except (Stopped, Empty):
                caller_works |= time.monotonic() > deadline and not any(
                    worker.has_begun for worker in started
                )
                continue
            if isinstance(report, BaseException):
                raise report
            reported += 1
            if finished is not None:
                finished(report)
        return [results[index] for index in range(len(tasks))]
    finally:
        waiting.clear()
        stop.request()
        for worker in started:
            worker.join()
