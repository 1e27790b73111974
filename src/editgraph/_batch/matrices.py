"""Distance and score matrices, dense and sparse."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import combinations, product
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from editgraph._batch.arrays import array_of, checked_dtype, dense_sink, empty_result, result_dtype
from editgraph._batch.cross import fill_dense, gather_best, rectangle, triangle
from editgraph._batch.job import Job, one_by_one, pack_collection, prepare
from editgraph._batch.threads import Crew, Progress, crew_of
from editgraph._engine.model_numbers import score_floor
from editgraph._engine.pair import best_value
from editgraph._inputs.sequences import SequenceLike
from editgraph._kernels.many.all_pairs import prefers_rows
from editgraph._kernels.many.sinks import Best
from editgraph._models import Costs, FreeEnds, Scoring
from editgraph._models.arguments import cost_rules, distance_bound, least_score, model_rules
from editgraph._models.modes import mode_flags
from editgraph._models.rules import Rules

_ENOUGH_FOR_LANES = 64


def cdist(
    As: Iterable[SequenceLike],
    Bs: Iterable[SequenceLike],
    model: Costs | Scoring | None = None,
    *,
    mode: str | FreeEnds = "global",
    max_distance: float | None = None,
    dtype: DTypeLike | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> NDArray[Any]:
    """Return the `len(As)` by `len(Bs)` array of distances, or of scores under a `Scoring`.

    Whole values come as int32, or int64 if they might not fit, and others as float64. Another `dtype` is used
    if every value fits it. See `paired` for `max_distance`, `workers` and `progress`.
    """
    rules, crew, wanted = (
        model_rules(model, takes_bound=True),
        crew_of(workers, progress),
        checked_dtype(dtype),
    )
    flags, bound = mode_flags(mode, rules.minimise), distance_bound(max_distance, rules)
    a = pack_collection(As, "As", rules)
    b = a if Bs is As else pack_collection(Bs, "Bs", rules, like=a)
    job = prepare(a, b, rules, flags, ("As", "Bs"), a.total * b.total)
    shape = (len(a), len(b))
    if job.tables is None:
        empty_result(shape, np.dtype(np.float64))
        pairs = product(range(len(a)), range(len(b)))
        values = one_by_one(job, pairs, len(a) * len(b), crew, partial(best_value, bound=bound))
        return array_of(values, wanted).reshape(shape)
    result = empty_result(shape, result_dtype(job.tables, a.longest + b.longest, bound, wanted))
    along_rows = prefers_rows(job.tables, flags)
    query_is_a = len(b) >= len(a) or (along_rows and len(b) >= _ENOUGH_FOR_LANES)
    sink = dense_sink(result if query_is_a else result.T, job.tables, bound)
    fill_dense(job, query_is_a, rectangle(job, query_is_a, crew, by_index=along_rows), sink, crew)
    return result


def pdist(
    seqs: Iterable[SequenceLike],
    model: Costs | Scoring | None = None,
    *,
    mode: str | FreeEnds = "global",
    max_distance: float | None = None,
    dtype: DTypeLike | None = None,
    workers: int = 1,
    progress: Progress | None = None,
) -> NDArray[Any]:
    """Return the values of `seqs[i]` (as `a`) with `seqs[j]` for i < j, in SciPy's condensed order.

    The options are those of `cdist`.
    """
    rules, crew, wanted = (
        model_rules(model, takes_bound=True),
        crew_of(workers, progress),
        checked_dtype(dtype),
    )
    bound = distance_bound(max_distance, rules)
    job = _prepare_triangle(seqs, rules, mode)
    size = len(job.a)
    count = size * (size - 1) // 2
    if job.tables is None:
        empty_result((count,), np.dtype(np.float64))
        values = one_by_one(job, combinations(range(size), 2), count, crew, partial(best_value, bound=bound))
        return array_of(values, wanted)
    result = empty_result((count,), result_dtype(job.tables, 2 * job.a.longest, bound, wanted))
    fill_dense(job, True, triangle(job, crew), dense_sink(result, job.tables, bound, size), crew)
    return result


def close_pairs(
    seqs: Iterable[SequenceLike],
    costs: Costs | None = None,
    *,
    max_distance: float,
    mode: str | FreeEnds = "global",
    workers: int = 1,
    progress: Progress | None = None,
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[Any]]:
    """Return arrays `i`, `j` and `distance` of every pair i < j within `max_distance`, sorted by i, then j.

    Memory grows with the number of close pairs, not with the number of all pairs.
    """
    rules, crew = cost_rules(costs), crew_of(workers, progress)
    if max_distance is None:
        raise TypeError("close_pairs needs a number for max_distance; for all pairs, use pdist")
    least = least_score(max_distance, None, rules)
    job = _prepare_triangle(seqs, rules, mode)
    size, tables = len(job.a), job.tables
    if tables is None:
        return _close_one_by_one(job, -least, crew)
    new_sink = partial(Best, size, 0, score_floor(tables, least))
    symmetric = job.mode == 0 and not tables.floating and tables.symmetric
    first, second, keys = gather_best(job, True, triangle(job, crew, symmetric), new_sink, crew)
    i, j = np.minimum(first, second), np.maximum(first, second)
    order = np.lexsort((j, i))
    distinct, which = np.unique(keys[order], return_inverse=True)
    distances = np.array(
        [tables.value(key) for key in distinct], result_dtype(tables, 2 * job.a.longest, None)
    )
    return i[order], j[order], distances[which]


def _prepare_triangle(seqs: Iterable[SequenceLike], rules: Rules, mode: str | FreeEnds) -> Job:
    flags = mode_flags(mode, rules.minimise)
    packed = pack_collection(seqs, "seqs", rules)
    return prepare(packed, packed, rules, flags, ("seqs", "seqs"), packed.total**2 // 2)


def _close_one_by_one(job: Job, bound: float, crew: Crew) -> tuple[Any, Any, Any]:
    size = len(job.a)
    solve = partial(best_value, bound=None if bound == np.inf else bound)
    values = one_by_one(job, combinations(range(size), 2), size * (size - 1) // 2, crew, solve)
    every = zip(values, combinations(range(size), 2), strict=True)
    close = [(value, pair) for value, pair in every if value <= bound and value != np.inf]
    i, j = np.array([pair for _, pair in close], np.int64).reshape(-1, 2).T
    return i, j, array_of([value for value, _ in close], None)
