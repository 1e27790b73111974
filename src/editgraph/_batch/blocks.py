"""Every query with every target: cutting that into blocks, each of which is one call of a kernel."""

from __future__ import annotations

import math
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from editgraph._batch.job import Indices, Job
from editgraph._batch.slicing import slices_of, weights_by_index, weights_of
from editgraph._batch.threads import Crew
from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.work import Stop
from editgraph._kernels.many.all_pairs import EDIT_KERNEL, INDEX_KERNEL, choose_kernel, compare
from editgraph._kernels.many.sinks import Sink

_WIDEST_GROUP = 64  # targets that share a vector
_QUERIES_A_TASK = 16  # fewer would spend too much of their time laying out the targets
_TARGETS_A_TASK = 512
_TRIANGLE_BLOCKS = 24
_SMALLEST_BLOCK = 64
_INDEX_PARTS_WITH_PROGRESS = 6


class Block(NamedTuple):
    """Some queries against some targets, which `order` lists shortest first."""

    queries: Indices
    order: Indices | slice  # a slice of the targets is sorted by the worker
    pairs: int
    upper: bool = False  # only targets of a higher index than the query


class Comparison:
    """The queries and targets of a job that has tables, and the kernel for them.

    `queries` and `targets` list those that take part, shortest first. `sink` shows what will be wanted.
    """

    def __init__(self, job: Job, query_is_a: bool, queries: Indices, targets: Indices, sink: Sink) -> None:
        assert job.tables is not None
        sides = (job.a, job.b) if query_is_a else (job.b, job.a)
        self.problem: tuple[Packed, Packed, Tables, int] = (*sides, job.tables, job.mode)
        self.query_is_a, self.queries, self.targets = query_is_a, queries, targets
        self.is_empty = not (len(queries) and len(targets))
        self.kernel = 0 if self.is_empty else choose_kernel(*self.problem, sink, queries, targets, query_is_a)

    def run(self, block: Block, sink: Sink, stop: Stop | None, keep_layout: bool = False) -> None:
        """`keep_layout` says that all the targets will be asked for again, as those of a `Database` are."""
        targets, order, first = self.problem[1], block.order, -1
        if isinstance(order, slice):
            first = order.start
            order = targets.shortest_first(first, order.stop)
        compare(
            *self.problem,
            sink,
            block.queries,
            order,
            kernel=self.kernel,
            query_is_a=self.query_is_a,
            upper=block.upper,
            first_target=first,
            cache=targets.cache if keep_layout and len(order) == len(self.targets) else None,
            stop=stop,
        )

    def rectangle(self, crew: Crew, is_dense: bool = False) -> list[Block]:
        """Cut all pairs into blocks."""
        queries, targets = self.problem[:2]
        if self.is_empty:
            return []
        if self.kernel == INDEX_KERNEL:
            parts = product(_index_parts(self.queries, crew), _index_parts(self.targets, crew))
            return [Block(some, others, len(some) * len(others)) for some, others in parts]
        in_rows = is_dense and self.kernel == EDIT_KERNEL
        count = crew.task_count((queries.total + len(queries)) * (targets.total + len(targets)))
        if count == 1:
            whole = slice(0, len(targets)) if in_rows else self.targets
            return [Block(self.queries, whole, len(self.queries) * len(self.targets))]
        most = len(self.queries) // (_QUERIES_A_TASK if len(self.targets) >= count * _WIDEST_GROUP else 1)
        if in_rows and len(targets) >= count * _TARGETS_A_TASK:
            # Each part of the queries lays out all targets again. Rows of its own spare a worker the others' pages.
            most = min(most, crew.workers)
        query_parts = slices_of(len(self.queries), weights_of(queries, self.queries), min(count, most))
        weights = weights_by_index(targets) if in_rows else weights_of(targets, self.targets)
        count = math.ceil(count / len(query_parts))
        target_parts = slices_of(len(self.targets), weights, count, _WIDEST_GROUP, growing=True)
        return [
            Block(
                self.queries[some], others if in_rows else self.targets[others], _size(some) * _size(others)
            )
            for others in reversed(target_parts)
            for some in query_parts
        ]

    def triangle_in_rows(self, crew: Crew) -> list[Block]:
        """Cut the pairs i < j of a whole collection into blocks of rows."""
        size, blocks = len(self.targets), []
        for part in self._triangle_parts(crew):
            queries = np.arange(part.start, part.stop, dtype=np.int64)
            pairs = _pairs_within(part) + _size(part) * (size - part.stop)
            blocks.append(Block(queries, slice(part.start, size), pairs, upper=True))
        return [block for block in blocks if block.pairs]

    def triangle(self, crew: Crew) -> list[Block]:
        """Cut the pairs of one collection into blocks. Each pair comes once, in either order."""
        order, blocks = self.targets, []
        if self.kernel == INDEX_KERNEL:
            for some, others in combinations_with_replacement(_index_parts(order, crew), 2):
                pairs = len(some) * (len(some) - 1) // 2 if some is others else len(some) * len(others)
                blocks.append(Block(some, others, pairs, upper=some is others))
        else:
            for part in self._triangle_parts(crew):
                blocks.append(Block(order[part], order[part], _pairs_within(part), upper=True))
                blocks.append(Block(order[part], order[part.stop :], _size(part) * (len(order) - part.stop)))
        return [block for block in blocks if block.pairs]

    def _triangle_parts(self, crew: Crew) -> list[slice]:
        size = len(self.targets)
        count = crew.task_count((self.problem[1].total + size) ** 2 // 2)
        # Lanes also fill the half of a diagonal block that is not wanted, so those are kept small.
        count = max(count, min(_TRIANGLE_BLOCKS, size // _SMALLEST_BLOCK))
        return slices_of(size, lambda rows: rows * (2 * size - rows + 1) / 2, count)


def _index_parts(order: Indices, crew: Crew) -> list[Indices]:
    """Each part is indexed anew against each other part, so there are as few as the crew allows."""
    count = max(crew.workers, 1 if crew.progress is None else _INDEX_PARTS_WITH_PROGRESS)
    return np.array_split(order, min(count, len(order)))


def _size(part: slice) -> int:
    return int(part.stop - part.start)


def _pairs_within(part: slice) -> int:
    return _size(part) * (_size(part) - 1) // 2
