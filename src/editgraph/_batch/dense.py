"""What `paired`, `cdist` and `pdist` share: their options, and the array that they return."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from editgraph._batch.job import (
    Job,
    checked_mode,
    lengths_of,
    may_lack_tables,
    one_by_one,
    rules_of,
    worst_for,
)
from editgraph._batch.threads import Crew
from editgraph._engine.encoding import LARGEST_INT32
from editgraph._engine.model_numbers import score_floor
from editgraph._engine.pair import best_value
from editgraph._engine.similarity import check_has_similarity
from editgraph._kernels.many.sinks import Dense
from editgraph._models import Measure, checks
from editgraph._models.arguments import distance_bound
from editgraph._models.hints import Mode, Model

_INT32, _INT64, _FLOAT = np.dtype(np.int32), np.dtype(np.int64), np.dtype(np.float64)


class DenseCall:
    """The checked options of a call that returns a value for every pair."""

    def __init__(
        self,
        layout: Literal["diagonal", "rectangle", "triangle"],
        model: Model | Measure,
        mode: Mode,
        max_distance: float | None = None,
        similarity: bool = False,
        skip_missing: bool = False,
        dtype: DTypeLike | None = None,
    ) -> None:
        self.layout, self.model = layout, model
        self.rules = rules = rules_of(model)
        self.dtype = None if dtype is None else _checked_dtype(dtype)
        self.mode = checked_mode(mode, rules, max_distance)
        self.similarity = checks.flag(similarity, "similarity")
        self.skip_missing = checks.flag(skip_missing, "skip_missing")
        if isinstance(rules, Measure):
            self.keeps_sequences, self.bound, self.similarity = True, None, True
            return
        self.keeps_sequences, self.bound = may_lack_tables(rules), distance_bound(max_distance, rules)
        if self.similarity:
            check_has_similarity(model, self.mode, "similarity=True")

    def result_dtype(self, job: Job) -> np.dtype[Any] | None:
        """Return None if the job has no tables, and so only its values will tell."""
        dtype, tables = self.dtype, job.tables
        if self.similarity or job.given_a.missing is not None or job.given_b.missing is not None:
            if dtype is not None and dtype.kind != "f":
                what = "similarities" if self.similarity else "the NaN of a missing value"
                raise ValueError(f"dtype {dtype} cannot hold {what}; choose float32 or float64")
            return _FLOAT if dtype is None else dtype
        has_fractions = tables is not None and not (tables.whole and (self.bound or 0) % 1 == 0)
        if dtype is None:
            return _FLOAT if self.skip_missing or has_fractions else natural_dtype(job)
        if has_fractions and dtype.kind != "f":
            raise ValueError(
                f"dtype {dtype} is too narrow: the model or max_distance has fractions; choose float64"
            )
        return dtype

    def sink(self, job: Job, shape: tuple[int, ...], query_is_a: bool = True) -> tuple[NDArray[Any], Dense]:
        """Return the empty result of a job that has tables, and what a kernel fills it through."""
        tables, bound = job.tables, self.bound
        assert tables is not None
        values = _empty(shape, self.result_dtype(job))
        sink = Dense(
            values if query_is_a else values.T,
            tables,
            None if bound is None else score_floor(tables, -bound),
            0 if bound is None else bound + 1,
            len(job.a) if self.layout == "triangle" else 0,
        )
        if self.similarity and job.scorer is None:
            sink.write_similarities(worst_for(self.model, tables.scale), job.given_a, job.given_b, query_is_a)
        return values, sink

    def one_by_one(
        self, job: Job, shape: tuple[int, ...], pairs: Iterable[tuple[int, int]], crew: Crew
    ) -> NDArray[Any]:
        """Return the result of a job that has no tables."""
        _empty(shape, _FLOAT)  # refuses what is too large
        dtype, bound = self.result_dtype(job), math.inf if self.bound is None else self.bound
        found = one_by_one(
            job, pairs, math.prod(shape), crew, functools.partial(best_value, bound=self.bound)
        )
        if self.similarity:
            worst = worst_for(self.model, job.rules.scale)
            m, n = lengths_of(job.given_a), lengths_of(job.given_b)
            found = ((i, j, 0.0 if x > bound else worst.similarity(x, m[i], n[j])) for i, j, x in found)
        return self.blank_missing(job, array_of([value for _, _, value in found], dtype).reshape(shape))

    def blank_missing(self, job: Job, values: NDArray[Any]) -> NDArray[Any]:
        in_a, in_b = job.given_a.missing, job.given_b.missing
        if in_a is not None and self.layout == "triangle":
            size, rows = len(in_a), np.arange(len(in_a), dtype=np.int64)
            starts = rows * (2 * size - rows - 3) // 2 - 1  # of column 0, if each row had one
            for index in np.flatnonzero(in_a):
                values[starts[:index] + index] = np.nan
                values[starts[index] + index + 1 : starts[index] + size] = np.nan
            return values
        if in_a is not None:
            values[in_a] = np.nan
        if in_b is not None:
            values[..., in_b] = np.nan
        return values


def natural_dtype(job: Job) -> np.dtype[Any] | None:
    """Return int32 or int64 for whole values, whichever is sure to hold them; else float64; None without tables."""
    tables = job.tables
    if tables is None or not tables.whole or tables.floating:
        return None if tables is None else _FLOAT
    return _INT32 if tables.magnitude * (job.a.longest + job.b.longest) < LARGEST_INT32 else _INT64


def array_of(values: list[float], dtype: np.dtype[Any] | None) -> NDArray[Any]:
    """Return Python numbers as an array, with the checks that the kernels make."""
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


@functools.cache
def physical_memory() -> float:
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return math.inf


def _checked_dtype(dtype: DTypeLike) -> np.dtype[Any]:
    checked = np.dtype(dtype)
    is_float = checked.kind == "f" and checked.itemsize in (4, 8)
    if not (is_float or checked.kind in "iu") or not checked.isnative:
        raise ValueError(f"dtype must be a native integer type, float32 or float64, not {checked}")
    return checked


def _empty(shape: tuple[int, ...], dtype: Any) -> NDArray[Any]:
    """Allocate a result. The system may promise more than it has and end the process later, so ask first."""
    size, memory = math.prod(shape) * dtype.itemsize, physical_memory()
    if size > memory:
        limit = f"and this machine has {memory / 1e9:,.1f} GB"
    else:
        try:
            return np.empty(shape, dtype)
        except MemoryError:
            limit = "which could not be allocated"
    raise MemoryError(
        f"a result of {' by '.join(f'{side:,}' for side in shape)} {dtype} values needs {size / 1e9:,.1f} GB, "
        f"{limit}; use join, close_pairs or Database.search_many, a narrower dtype, or editgraph.dask.cdist"
    )
