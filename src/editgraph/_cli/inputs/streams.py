"""Files and pipes, opened so that a slow writer holds up neither results nor signals."""

from __future__ import annotations

import contextlib
import os
import select
import stat
import sys
from collections.abc import Callable, Iterator
from typing import Any

_SECONDS_UNTIL_IDLE = 0.05
_SECONDS_BETWEEN_SIGNAL_CHECKS = 0.2


class Stream:
    """A binary file that calls `on_idle` before it waits for a slow writer."""

    def __init__(self, file: Any, name: str) -> None:
        self._file, self.name = file, name
        self.on_idle: Callable[[], None] | None = None
        self.is_terminal: bool = file.isatty()
        self.may_wait = _may_wait(file)

    def read(self, size: int) -> bytes:
        if self.on_idle is not None and not self._is_ready(_SECONDS_UNTIL_IDLE):
            self.on_idle()
        # A read would sleep through a signal that came just before it, or that another thread took.
        while self._is_ready(_SECONDS_BETWEEN_SIGNAL_CHECKS) is False:
            pass
        return self._file.read1(size)  # type: ignore[no-any-return]

    def _is_ready(self, seconds: float) -> bool | None:
        try:
            return not self.may_wait or bool(select.select([self._file], [], [], seconds)[0])
        except (OSError, ValueError):  # Windows cannot ask this of a pipe, nor `select` of a high descriptor.
            return None


def _may_wait(file: Any) -> bool:
    # `seekable` cannot tell, since on Windows a pipe says that it is.
    try:
        return not stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except OSError:  # It is in memory.
        return False


@contextlib.contextmanager
def open_stream(path: str, as_text: str = "use --strings") -> Iterator[Stream]:
    """Open a file, or standard input for "-". `as_text` says what to do if `path` is meant as text."""
    if path == "-":
        if sys.stdin is None:
            raise ValueError("standard input is closed")
        yield Stream(sys.stdin.buffer, "<stdin>")
        return
    if not os.path.lexists(path):
        advice = "" if {".", "/", os.sep} & set(path) else f"; if it is the text itself, {as_text}"
        raise ValueError(f"{path or repr(path)}: no such file{advice}")
    with open(path, "rb") as file:
        yield Stream(file, path)
