"""Ending the program on a signal.

The handler tidies up and ends the process itself. An exception raised from it could be lost: importlib and the
start-up code of compiled modules both swallow exceptions, and kernels are imported on first use.
"""

from __future__ import annotations

import contextlib
import os
import signal
from collections.abc import Callable, Iterator

from editgraph._files.output import remove_drafts

SIGNALLED = 128
"""Shells report an ending by a signal as this plus its number."""

_tidying: list[Callable[[], object]] = [remove_drafts]


def end_on_signals() -> None:
    """Take over the usual signals to end, but for those that the program's parent has it ignore."""
    # Windows cannot remove an open file, so there Ctrl-C stays a KeyboardInterrupt.
    if os.name == "posix":
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                signal.signal(number, _end)


@contextlib.contextmanager
def on_signal(tidy: Callable[[], object]) -> Iterator[None]:
    """Call `tidy` if a signal ends the program inside the block. It must not wait for a lock."""
    _tidying.append(tidy)
    try:
        yield
    finally:
        _tidying.remove(tidy)


def _end(number: int, _frame: object) -> None:
    try:
        for tidy in _tidying:
            tidy()
    finally:
        # A shell leaves its loop only if the signal itself ended the program.
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(SIGNALLED + number)  # A container's first process survives that.
