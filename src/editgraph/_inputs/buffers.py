"""Inputs that are views of memory."""

from __future__ import annotations

import array
from typing import Any

import numpy as np


def buffer_of(value: Any) -> memoryview | None:
    try:
        return None if isinstance(value, np.generic) else memoryview(value)
    except TypeError:
        return None


def picklable(sequence: Any, symbols: object) -> Any:
    """Return an input, or its snapshot in place of a view of memory, such as an mmap."""
    if sequence is symbols or isinstance(sequence, (bytes, bytearray, array.array, np.ndarray)):
        return sequence
    try:
        return sequence if buffer_of(sequence) is None else symbols
    except ValueError:  # It has been closed since.
        return symbols
