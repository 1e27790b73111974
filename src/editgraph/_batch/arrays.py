"""Result arrays: their type, and whether they fit."""

from __future__ import annotations

import contextlib
import functools
import math
import os
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from editgraph._engine.model_numbers import score_floor
from editgraph._kernels.base.model import Tables
from editgraph._kernels.many.sinks import Dense


def checked_dtype(dtype: DTypeLike | None) -> np.dtype[Any] | None:
    if dtype is None:
        return None
    checked = np.dtype(dtype)
    is_float = checked.kind == "f" and checked.itemsize in (4, 8)
    if not (is_float or checked.kind in "iu") or not checked.isnative:
        raise ValueError(f"dtype must be a native integer type, float32 or float64, not {checked}")
    return checked


def result_dtype(
    tables: Tables, longest_total: int, bound: float | None, dtype: np.dtype[Any] | None = None
) -> np.dtype[Any]:
    """Return int32 or int64 for whole values, whichever is sure to hold them, and else float64."""
    whole = tables.whole and (bound is None or bound == int(bound))
    if dtype is not None:
        if dtype.kind != "f" and not whole:
            raise ValueError(
                f"dtype {dtype} is too narrow: the model or max_distance has fractions; choose float64"
            )
        return dtype
    if not whole or tables.floating:
        return np.dtype(np.float64)
    return np.dtype(np.int32 if tables.magnitude * longest_total < 2**31 - 1 else np.int64)


def empty_result(shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Allocate a result. The system may promise more than it has and end the process later, so ask first."""
    size, memory = math.prod(shape) * dtype.itemsize, _physical_memory()
    if size <= memory:
        with contextlib.suppress(MemoryError):
            return np.empty(shape, dtype)
    limit = (
        f"and this machine has {memory / 1e9:,.1f} GB" if size > memory else "which could not be allocated"
    )
    raise MemoryError(
        f"a result of {' by '.join(f'{side:,}' for side in shape)} {dtype} values needs {size / 1e9:,.1f} GB, "
        f"{limit}; use join, close_pairs or Database.search_many, a narrower dtype, or editgraph.dask.cdist"
    )


def usable_memory() -> float:
    """Return the bytes that the machine has, or that this process may have if that is less."""
    if sys.platform == "win32":
        return _physical_memory()
    import resource

    allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
    return _physical_memory() if allowed == resource.RLIM_INFINITY else min(allowed, _physical_memory())


@functools.cache
def _physical_memory() -> float:
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return math.inf


def dense_sink(array: NDArray[Any], tables: Tables, bound: float | None, condensed_size: int = 0) -> Dense:
    if bound is None:
        return Dense(array, tables, None, 0, condensed_size)
    return Dense(array, tables, score_floor(tables, -bound), bound + 1, condensed_size)


def array_of(numbers: Iterable[float], dtype: np.dtype[Any] | None) -> NDArray[Any]:
    """Return Python numbers as an array, with the checks that the kernels make."""
    values = list(numbers)
    whole = all(isinstance(value, int) for value in values)
    wide = np.array(values, np.int64 if whole else np.float64)
    if dtype is None:
        return wide.astype(np.int32) if whole and np.abs(wide).max(initial=0) < 2**31 else wide
    with np.errstate(all="ignore"):
        narrow = wide.astype(dtype)
    lost = np.isinf(narrow) != np.isinf(wide) if dtype.kind == "f" and not whole else narrow != wide
    if lost.any():
        raise ValueError(f"dtype {dtype} is too narrow for the value {wide[lost][0]}; choose a wider one")
    return narrow
