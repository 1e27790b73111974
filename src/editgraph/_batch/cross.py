"""Every sequence of one collection with every sequence of another: cutting that into tasks."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from editgraph._batch.job import Indices, Job
from editgraph._batch.slicing import order_of, slices_of, weights_by_index, weights_by_length
from editgraph._batch.threads import Crew
from editgraph._kernels.base.work import Stop
from editgraph._kernels.many.all_pairs import compare
from editgraph._kernels.many.sinks import Best, Sink

_WIDEST_GROUP = 64  # targets that share a vector
_QUERIES_A_TASK = 16  # fewer would spend too much of their time laying out the targets
_TARGETS_A_TASK = 512
_TRIANGLE_BLOCKS = 24
_SMALLEST_BLOCK = 64


class Block(NamedTuple):
    """Some queries against some targets, which `order` lists shortest first."""

    queries: Indices
    order: Indices | slice  # a slice of the targets is sorted by the worker
    pairs: int
    first_target: int = -1  # set if the targets are all the indices from there on
    upper: bool = False  # only targets of a higher index than the query


def rectangle(job: Job, query_is_a: bool, crew: Crew, by_index: bool = False) -> list[Block]:
    """Cut all pairs into blocks. `by_index` keeps each block's targets adjacent."""
    queries, targets = (job.a, job.b) if query_is_a else (job.b, job.a)
    if not len(queries) or not len(targets):
        return []
    count = crew.task_count((queries.total + len(queries)) * (targets.total + len(targets)))
    everyone = np.arange(len(queries), dtype=np.int64)
    if count == 1:
        return [Block(everyone, order_of(targets), len(queries) * len(targets), 0)]
    fewest = _QUERIES_A_TASK if len(targets) >= count * _WIDEST_GROUP else 1
    most = len(queries) // fewest
    if by_index and len(targets) >= count * _TARGETS_A_TASK:
        # Each part of the queries lays out all targets again. Rows of its own spare a worker the others' pages.
        most = min(most, crew.workers)
    query_parts = slices_of(len(queries), weights_by_index(queries), min(count, most))
    count = math.ceil(count / len(query_parts))
    groups: list[tuple[Indices | slice, int, int]]
    if by_index:
        parts = slices_of(len(targets), weights_by_index(targets), count, _WIDEST_GROUP, growing=True)
        groups = [(part, part.stop - part.start, part.start) for part in parts]
    else:
        order = order_of(targets)
        parts = slices_of(len(targets), weights_by_length(targets), count, _WIDEST_GROUP, growing=True)
        groups = [(order[part], part.stop - part.start, 0 if len(parts) == 1 else -1) for part in parts]
    return [
        Block(everyone[part], group, (part.stop - part.start) * size, first)
        for group, size, first in reversed(groups)
        for part in query_parts
    ]


def triangle(job: Job, crew: Crew, symmetric: bool = False) -> list[Block]:
    """Cut the pairs i < j of one collection into blocks. If `symmetric`, a pair may come as j, i."""
    size = len(job.a)
    count = crew.task_count((job.a.total + size) ** 2 // 2)
    # Lanes also fill the half of a diagonal block that is not wanted, so those are kept small.
    count = max(count, min(_TRIANGLE_BLOCKS, size // _SMALLEST_BLOCK))
    blocks = []
    for part in slices_of(size, lambda rows: rows * (2 * size - rows + 1) / 2, count):
        rows, later = part.stop - part.start, size - part.stop
        if symmetric:
            order = order_of(job.a)
            blocks.append(Block(order[part], order[part], rows * (rows - 1) // 2, upper=True))
            blocks.append(Block(order[part], order[part.stop :], rows * later))
        else:
            targets = slice(part.start, size)
            queries = np.arange(part.start, part.stop, dtype=np.int64)
            blocks.append(Block(queries, targets, rows * (rows - 1) // 2 + rows * later, part.start, True))
    return [block for block in blocks if block.pairs]


def _compare(job: Job, query_is_a: bool, block: Block, sink: Sink, stop: Stop | None) -> None:
    queries, targets = (job.a, job.b) if query_is_a else (job.b, job.a)
    order = block.order
    if isinstance(order, slice):
        order = targets.shortest_first(order.start, order.stop)
    assert job.tables is not None
    compare(
        queries,
        targets,
        job.tables,
        job.mode,
        sink,
        block.queries,
        order,
        query_is_a=query_is_a,
        upper=block.upper,
        first_target=block.first_target,
        stop=stop,
    )


def fill_dense(job: Job, query_is_a: bool, blocks: list[Block], sink: Sink, crew: Crew) -> None:
    crew.run([(block.pairs, partial(_compare, job, query_is_a, block, sink)) for block in blocks])


def gather_best(
    job: Job, query_is_a: bool, blocks: list[Block], new_sink: Callable[[], Best], crew: Crew
) -> Indices:
    """Return rows of queries, targets and score keys: what each block's sink kept, in no order."""

    def best_of(block: Block, stop: Stop | None) -> Indices:
        sink = new_sink()
        _compare(job, query_is_a, block, sink, stop)
        rows: Indices = sink.kept()
        return rows

    kept = crew.run([(block.pairs, partial(best_of, block)) for block in blocks])
    return kept[0] if len(kept) == 1 else np.concatenate([np.empty((3, 0), np.int64), *kept], axis=1)
