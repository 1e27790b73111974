"""Every query with every target: cutting that into blocks, each of which is one call of a kernel."""

from __future__ import annotations

import math
import threading
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np

from editgraph._batch.job import Indices, Job, Scorer, lengths_of
from editgraph._batch.threads import ALONE, Crew
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.work import Stop
from editgraph._kernels.many.all_pairs import (
    ANY_KERNEL,
    EDIT_KERNEL,
    INDEX_KERNEL,
    choose_kernel,
    compare,
    compare_parts,
)
from editgraph._kernels.many.sinks import Dense, Sink
from editgraph._kernels.many.sparse import Sparse

_WIDEST_GROUP = 64  # targets that share a vector
_QUERIES_A_TASK = 16  # fewer would spend too much of their time laying out the targets
_TARGETS_A_TASK = 512
_TRIANGLE_BLOCKS = 24
_SMALLEST_BLOCK = 64
_INDEX_PARTS_WITH_PROGRESS = 6
_LARGE_KEYS_A_WORKER = 4
_MOST_SCORER_TASKS = 32  # for each worker
_MOST_LISTED_PAIRS = 256  # of a key; for more, a call of a scorer pays
_KEYS_LISTED_AT_ONCE = 4096

# Its number of pairs; some queries; some targets, shortest first, or a slice of them for the worker to sort;
# and whether a query meets only the targets of a higher index.
Block = tuple[int, Indices, Indices | slice, bool]
WeightBefore = Callable[[int], float]


def compare_all(
    job: Job,
    sink: Sink,
    queries: Indices,
    targets: Indices,
    crew: Crew,
    query_is_a: bool = True,
    once: bool = False,
    keep_layout: bool = False,
) -> None:
    """Put the score of each query with each target into the sink, for a job that has tables.

    Both list their sequences shortest first, but a dense sink takes all the queries in their own order.
    With `once` they are one collection, and each pair comes once: for a dense sink as i < j, else in either order.
    `keep_layout` says that all the targets will be asked for again, as those of a `Database` are.
    """
    if job.keys is not None:
        return _compare_by_key(job, sink, queries, targets, crew, once)
    if crew is ALONE and not (once and len(targets) >= 2 * _SMALLEST_BLOCK):
        return compare_at_once(job, sink, queries, targets, query_is_a, once, keep_layout, None)
    if job.scorer is not None:
        return _compare_by_scorer(job, sink, queries, targets, crew, query_is_a, once)
    tables, is_dense, pairs = job.tables, not isinstance(sink, Sparse), len(queries) * len(targets)
    left, right = (job.a, job.b) if query_is_a else (job.b, job.a)
    assert tables is not None
    problem, cache = (left, right, tables, job.mode), right.cache if keep_layout else None
    count = crew.task_count(_cells(left, right, pairs) // (1 + once))
    if once:  # Lanes also fill the half of a diagonal block that is not wanted, so those are kept small.
        count = max(count, min(_TRIANGLE_BLOCKS, len(targets) // _SMALLEST_BLOCK))
    if count == 1:
        return compare_at_once(job, sink, queries, targets, query_is_a, once, keep_layout, crew.stop)
    if not pairs:
        return _fill(sink, [], crew)
    kernel = choose_kernel(*problem, sink, queries, targets, query_is_a)
    if kernel == INDEX_KERNEL:
        blocks = _for_the_index(queries, targets, crew, once)
    elif once:
        blocks = _triangle(queries, count, is_dense)
    else:
        blocks = _rectangle(left, right, queries, targets, count, crew, is_dense and kernel == EDIT_KERNEL)

    def run(some: Indices, others: Indices | slice, upper: bool, own: Sink, stop: Stop | None) -> None:
        first = -1
        if isinstance(others, slice):
            first, others = others.start, right.shortest_first(others.start, others.stop)
        layout = cache if len(others) == len(targets) else None
        compare(*problem, own, some, others, query_is_a, kernel, upper, first, layout, stop)

    _fill(
        sink,
        [(size, partial(run, some, others, upper)) for size, some, others, upper in blocks if size],
        crew,
    )


def compare_at_once(
    job: Job,
    sink: Sink,
    queries: Indices,
    targets: Indices,
    query_is_a: bool,
    once: bool,
    keep_layout: bool,
    stop: Stop | None,
) -> None:
    """Do what `compare_all` does in one call of a kernel, for a job without keys."""
    if job.scorer is not None:
        return job.scorer.compare(sink, queries, targets, query_is_a, once, stop)
    tables, first = job.tables, 0 if type(sink) is Dense else -1
    left, right = (job.a, job.b) if query_is_a else (job.b, job.a)
    cache = right.cache if keep_layout else None
    assert tables is not None
    compare(
        left,
        right,
        tables,
        job.mode,
        sink,
        queries,
        targets,
        query_is_a,
        ANY_KERNEL,
        once,
        first,
        cache,
        stop,
    )


def _fill(sink: Sink, tasks: list[tuple[int, Callable[[Sink, Stop | None], None]]], crew: Crew) -> None:
    """Threads can share a dense sink. In place of any other, each task fills a spare one."""
    lock = threading.Lock()

    def fill(task: Callable[[Sink, Stop | None], None], stop: Stop | None) -> None:
        if crew.workers == 1 or not isinstance(sink, Sparse):
            return task(sink, stop)
        task(own := sink.spare(), stop)
        with lock:
            sink.absorb(own)

    crew.run([(pairs, partial(fill, task)) for pairs, task in tasks])


def _compare_by_scorer(
    job: Job, sink: Sink, queries: Indices, targets: Indices, crew: Crew, query_is_a: bool, once: bool
) -> None:
    """A scorer indexes its targets, so only the queries are dealt out."""
    scorer, pairs = job.scorer, math.comb(len(queries), 2) if once else len(queries) * len(targets)
    assert scorer is not None
    count = min(crew.task_count(_cells(job.a, job.b, pairs)), _MOST_SCORER_TASKS * crew.workers, len(queries))

    def run(some: Indices, own: Sink, stop: Stop | None) -> None:
        scorer.compare(own, some, targets, query_is_a, once, stop)

    parts = [queries[start::count].copy() for start in range(count if pairs else 0)]
    _fill(sink, [(len(some), partial(run, some)) for some in parts], crew.counting(pairs))


def _compare_by_key(job: Job, sink: Sink, queries: Indices, targets: Indices, crew: Crew, once: bool) -> None:
    """The queries are the a's. The few largest keys are cut into blocks, and many others make one call."""
    assert job.keys is not None
    assert job.tables is not None
    key_count = max(int(keys.max(initial=0)) for keys in job.keys) + 1
    queries, counts = sorted_by_key(queries, job.keys[0], key_count)
    targets, sizes = (queries, counts) if once else sorted_by_key(targets, job.keys[1], key_count)
    parts = np.stack([counts.cumsum() - counts, counts, sizes.cumsum() - sizes, sizes], 1, dtype=np.int64)
    pairs = parts[:, 1] * (parts[:, 3] - once)
    total, done, keyless = int(pairs.sum()), 0, replace(job, keys=None)
    is_large = pairs > total // (_LARGE_KEYS_A_WORKER * crew.workers)
    for start, count, first, size in parts.compress(is_large, 0).tolist():
        stage, done = crew.counting(count * (size - once), done, total), done + count * (size - once)
        compare_all(
            keyless, sink, queries[start : start + count], targets[first : first + size], stage, True, once
        )

    def run(some: Indices, own: Sink, stop: Stop | None) -> None:
        assert job.tables is not None
        if job.scorer is not None:
            return _score_parts(job.scorer, own, queries, targets, once, some, stop)
        compare_parts(job.a, job.b, job.tables, job.mode, own, queries, targets, True, once, some, stop)

    is_small = (pairs > 0) & ~is_large
    parts, before = parts.compress(is_small, 0), running_totals(pairs[is_small])
    cuts = slices_of(len(parts), before, crew.task_count(_cells(job.a, job.b, total - done)))
    tasks = [(int(before(cut.stop) - before(cut.start)), partial(run, parts[cut])) for cut in cuts]
    if tasks or not done:
        _fill(sink, list(tasks), crew.counting(total - done, done, total))


def _score_parts(
    scorer: Scorer,
    sink: Sink,
    queries: Indices,
    targets: Indices,
    once: bool,
    parts: Indices,
    stop: Stop | None,
) -> None:
    """Do for a scorer what `compare_parts` does. The pairs of the small parts are listed, and scored together."""
    is_small = parts[:, 1] * parts[:, 3] <= _MOST_LISTED_PAIRS
    for start, count, first, size in parts[~is_small].tolist():
        scorer.compare(sink, queries[start : start + count], targets[first : first + size], True, once, stop)
    for small in np.array_split(parts[is_small], len(parts) // _KEYS_LISTED_AT_ONCE + 1):
        pairs = small[:, 1] * small[:, 3]
        start, _, first, size = np.repeat(small, pairs, axis=0).T
        within = ranges(0, pairs)
        i, j = queries[start + within // size], targets[first + within % size]
        if once:
            i, j = i[i < j], j[i < j]
        sink.put_all(i[None], j[None], scorer.values(i, j, stop)[None], False, stop)


def sorted_by_key(order: Indices, keys: Indices, key_count: int) -> tuple[Indices, Indices]:
    """Sort a list of members by key, and else as it is. Return it, and how many have each key."""
    bits, keys = len(order).bit_length(), keys[order]
    # Sorting both numbers as one is several times as fast as a stable argsort.
    both = keys << bits | np.arange(len(order), dtype=np.int64)
    both.sort()
    return order[both & ((1 << bits) - 1)], np.bincount(keys, minlength=key_count)


def ranges(starts: Any, sizes: Any) -> Indices:
    """Return `range(start, start + size)` for each, end to end."""
    shifts: Indices = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
    return shifts + np.arange(len(shifts), dtype=np.int64)


def _cells(left: Packed, right: Packed, pairs: int) -> int:
    """Estimate the work for so many pairs, in which a sequence counts for one more than its length."""
    return (left.total + len(left)) * (right.total + len(right)) * pairs // max(len(left) * len(right), 1)


def _rectangle(
    left: Packed, right: Packed, queries: Indices, targets: Indices, count: int, crew: Crew, in_rows: bool
) -> list[Block]:
    """With `in_rows`, a block's targets are adjacent, so that its results are too."""
    most = len(queries) // (_QUERIES_A_TASK if len(targets) >= count * _WIDEST_GROUP else 1)
    if in_rows and len(targets) >= count * _TARGETS_A_TASK:
        # Each part of the queries lays out all targets again. Rows of its own spare a worker the others' pages.
        most = min(most, crew.workers)
    query_parts = slices_of(len(queries), _weights_of(left, queries), min(count, most))
    weights = weights_by_index(right) if in_rows else _weights_of(right, targets)
    count = math.ceil(count / len(query_parts))
    return [
        (_size(some) * _size(others), queries[some], others if in_rows else targets[others], False)
        for others in reversed(slices_of(len(targets), weights, count, _WIDEST_GROUP, growing=True))
        for some in query_parts
    ]


def _triangle(members: Indices, count: int, in_rows: bool) -> list[Block]:
    size = len(members)
    blocks: list[Block] = []
    for part in slices_of(size, lambda rows: rows * (2 * size - rows + 1) / 2, count):
        some = members[part]
        within, beyond = math.comb(len(some), 2), len(some) * (size - part.stop)
        if in_rows:
            blocks.append((within + beyond, some, slice(part.start, size), True))
        else:
            blocks += [(within, some, some, True), (beyond, some, members[part.stop :], False)]
    return blocks


def _for_the_index(queries: Indices, targets: Indices, crew: Crew, once: bool) -> list[Block]:
    """Each part is indexed anew against each other part, so there are as few as the crew allows."""
    count = max(crew.workers, 1 if crew.progress is None else _INDEX_PARTS_WITH_PROGRESS)
    left, right = (np.array_split(side, min(count, len(side))) for side in (queries, targets))
    return [
        (math.comb(len(some), 2) if some is others else len(some) * len(others), some, others, some is others)
        for some, others in (combinations_with_replacement(left, 2) if once else product(left, right))
    ]


def slices_of(
    size: int, weight_before: WeightBefore, count: int, multiple: int = 1, growing: bool = False
) -> list[slice]:
    """Cut `size` items into at most `count` slices. After the first, `multiple` divides each length.

    They are of equal weight, or `growing`: taken last to first, those let the workers finish together.
    Workers wait while this runs, so it searches running totals, which a collection has or makes only once.
    """
    slices, start, count = [], 0, min(count, size)
    for part in range(1, count):
        weight = (part / count) ** (2 if growing else 1) * weight_before(size)
        cut = bisect_left(range(size), weight, key=weight_before)
        if size >= 2 * multiple:
            cut = size - (size - cut + multiple // 2) // multiple * multiple
        if start < cut < size:
            slices.append(slice(start, start := cut))
    return [*slices, slice(start, size)] if size else []


def running_totals(weights: Indices) -> WeightBefore:
    return np.concatenate([np.zeros(1), np.cumsum(weights, dtype=np.float64)]).item


def weights_by_index(packed: Packed) -> WeightBefore:
    """Each sequence weighs one more than its length."""
    return lambda index: packed.total_before(index) + index


def _weights_of(packed: Packed, order: Indices) -> WeightBefore:
    """The same weights, for the sequences that `order` lists."""
    listed, weights = packed.cache.get(_weights_of, (None, None))
    if listed is not order:
        weights = running_totals(lengths_of(packed)[order] + 1)
        packed.cache[_weights_of] = order, weights
    return weights  # type: ignore[no-any-return]


def _size(part: slice) -> int:
    return int(part.stop - part.start)
