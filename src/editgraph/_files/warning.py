"""The warning for input that can be read in two ways, and the notes that cast no doubt on a result."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable
from contextvars import ContextVar

# A caller's frame can lie beyond those of a context manager of ours.
_OWN_PACKAGES = ("editgraph", "contextlib")

on_note: ContextVar[Callable[[str], None]] = ContextVar("on_note", default=lambda _: None)
"""Is told of what a reader passes over, such as a title. Only the command listens."""


class InputWarning(UserWarning):
    """The input may have been misread, so the result may be wrong. The message names the cause and the mend.

    `warnings.simplefilter("error", editgraph.InputWarning)` makes it an exception.
    """

    __module__ = "editgraph"

    def __init__(self, message: str) -> None:
        super().__init__(message)


def warn(message: str) -> None:
    """Give an `InputWarning` at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _OWN_PACKAGES:
        frame, level = frame.f_back, level + 1
    warnings.warn(InputWarning(message), stacklevel=level)
