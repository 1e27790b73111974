"""The pairs within bounds: what `join`, `close_pairs`, `groups` and searches have in common."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import groupby, product, tee
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.arrays import array_of, result_dtype, usable_memory
from editgraph._batch.blocks import Block, Comparison
from editgraph._batch.job import Indices, Job, one_by_one
from editgraph._batch.slicing import lengths_of
from editgraph._batch.threads import Crew
from editgraph._engine.model_numbers import score_floor
from editgraph._engine.pair import best_value
from editgraph._engine.similarity import check_has_similarity, similarity_bound, worst_of
from editgraph._kernels.base.work import Stop
from editgraph._kernels.many.sinks import Best, Bounds, Pairs, TooManyPairs
from editgraph._models import Costs, Scoring
from editgraph._models.arguments import least_score, model_rules

LOOSE_BOUND = "the bound is too loose for them"
_BYTES_A_PAIR = 128  # at the peak, while a result is gathered and sorted
_SAMPLE_SIDES = (256, 2048)
_SAMPLE_SHARE = 8  # at most one in so many of each side is sampled
_CONVINCING_SAMPLE = 1000  # pairs within the bounds


class Limits(NamedTuple):
    """The checked bounds of a call. With `similarity`, pairs rank by theirs."""

    model: Costs | Scoring | None
    least: float
    similarity: float | None


def limits_of(
    model: Costs | Scoring | None, mode: int, max_distance: Any, min_score: Any, min_similarity: Any
) -> Limits:
    least = least_score(max_distance, min_score, model_rules(model))
    if min_similarity is None:
        return Limits(model, least, None)
    check_has_similarity(model, mode, "min_similarity")
    return Limits(model, least, similarity_bound(min_similarity))


class Found(NamedTuple):
    """Pairs in no order. A higher rank is better, and `score_of` turns a key into the score that users see."""

    queries: Indices
    targets: Indices
    keys: Indices
    ranks: Indices
    score_of: Callable[[int], float]

    def take(self, which: NDArray[Any]) -> Found:
        return Found(
            self.queries[which], self.targets[which], self.keys[which], self.ranks[which], self.score_of
        )

    def values(self, job: Job, limits: Limits) -> NDArray[Any]:
        """Return the similarities if those rank the pairs, and else the distances."""
        if limits.similarity is not None:
            return self.ranks.view(np.float64)
        dtype = None if job.tables is None else result_dtype(job.tables, job.a.longest + job.b.longest, None)
        if dtype is not None and dtype.kind == "i":
            return (-self.keys).astype(dtype)
        distinct, which = np.unique(self.keys, return_inverse=True)
        distances = [0 - self.score_of(key) for key in distinct.tolist()]
        return (array_of(distances, None) if dtype is None else np.array(distances, dtype))[which]


def bounds_of(job: Job, limits: Limits, query_is_a: bool = True) -> Bounds:
    tables = job.tables
    assert tables is not None
    floor = score_floor(tables, limits.least)
    if limits.similarity is None:
        return Bounds(tables, floor)
    m, n = lengths_of(job.given_a), lengths_of(job.given_b)
    # Accents that were left out still count as symbols.
    sides = [(m, job.a), (n, job.b)] if job.rules.ignores_accents else []
    hidden = max((int((given - lengths_of(seen)).max(initial=0)) for given, seen in sides), default=0)
    lengths = (m, n) if query_is_a else (n, m)
    return Bounds(
        tables, floor, worst_of(limits.model, tables.scale), limits.similarity, *lengths, hidden, query_is_a
    )


def is_symmetric(job: Job, limits: Limits) -> bool:
    """True only if `a` and `b` may change places."""
    if job.mode or job.tables is None or not job.tables.symmetric:
        return False
    # The worst distance also counts the costs of symbols that do not occur.
    return limits.similarity is None or worst_of(limits.model, job.tables.scale).is_symmetric


def find_pairs(
    job: Job,
    limits: Limits,
    queries: Indices,
    targets: Indices | None,
    crew: Crew,
    *,
    limit: int | None = None,
    query_is_a: bool = True,
    keep_layout: bool = False,
) -> Found:
    """Return the pairs within the limits, of sequences that are listed shortest first.

    With `limit`, each query has at least its best so many. With `targets` None the queries are paired among
    themselves, each pair once and in either order, which needs a symmetric job.
    """
    if job.tables is None:
        assert targets is not None
        return _find_one_by_one(job, limits, queries, targets, crew, limit, query_is_a)
    bounds, most = bounds_of(job, limits, query_is_a), most_pairs()
    new_sink: Callable[[], Best | Pairs] = partial(Pairs, bounds, most)
    if limit is not None:
        check_room_for_limit(limits, len(queries), limit)
        new_sink = partial(Best, bounds, len(job.a if query_is_a else job.b), limit)
    comparison = Comparison(
        job, query_is_a, queries, queries if targets is None else targets, Pairs(bounds, 0)
    )
    if limit is None and len(queries) * len(comparison.targets) > most:
        check_room(_least_likely_count(comparison, bounds) // (2 if targets is None else 1))
    kept = 0

    def keep(block: Block, stop: Stop | None) -> Indices:
        nonlocal kept
        sink = new_sink()
        try:
            comparison.run(block, sink, stop, keep_layout)
        except TooManyPairs:
            check_room(most + 1)
        rows = sink.kept()
        kept += rows.shape[1]
        check_room(kept)
        return rows

    blocks = comparison.triangle(crew) if targets is None else comparison.rectangle(crew)
    parts = crew.run([(block.pairs, partial(keep, block)) for block in blocks])
    rows = parts[0] if len(parts) == 1 else np.concatenate([np.empty((4, 0), np.int64), *parts], axis=1)
    return Found(rows[0], rows[1], rows[2], rows[3], job.tables.score)


def most_pairs() -> int:
    return int(min(usable_memory(), 2**62)) // _BYTES_A_PAIR


def check_room(pairs: int, cause: str = LOOSE_BOUND) -> None:
    if pairs > most_pairs():
        raise MemoryError(
            f"at least {pairs:,} pairs are close, and this process has memory for {most_pairs():,}: {cause}. "
            "Use groups, which keeps no pairs; or a tighter bound; or join with a small limit"
        ) from None


def check_room_for_limit(limits: Limits, queries: int, limit: int) -> None:
    """Without a bound, every query fills its limit."""
    if limits.least == -math.inf and not limits.similarity:
        check_room(queries * limit, f"there is no bound, and each of {queries:,} sequences keeps {limit:,}")


def _least_likely_count(comparison: Comparison, bounds: Bounds) -> int:
    """Return half of what a sample suggests for the number of pairs, or 0 if it has too few to tell."""
    random = np.random.default_rng(0)
    sides = (comparison.queries, comparison.targets)
    some, others = (
        side[np.sort(random.choice(len(side), min(size, 1 + len(side) // _SAMPLE_SHARE), replace=False))]
        for side, size in zip(sides, _SAMPLE_SIDES, strict=True)
    )
    sink, sampled = Pairs(bounds, len(some) * len(others)), len(some) * len(others)
    comparison.run(Block(some, others, sampled), sink, None)
    count = sink.kept().shape[1]
    return count * len(sides[0]) * len(sides[1]) // sampled // 2 if count >= _CONVINCING_SAMPLE else 0


def close_one_by_one(
    job: Job, limits: Limits, pairs: Iterable[tuple[int, int]], total: int, crew: Crew
) -> Iterator[tuple[int, int, float, float]]:
    """Yield the index in `a`, that in `b`, the score and the rank of each of the pairs that is within the limits."""
    bound = -limits.least if job.rules.minimise and limits.least > -math.inf else None
    worst = None if limits.similarity is None else worst_of(limits.model, job.rules.scale)
    m, n = lengths_of(job.given_a), lengths_of(job.given_b)
    to_solve, to_report = tee(pairs)
    values = one_by_one(job, to_solve, total, crew, partial(best_value, bound=bound))
    for value, (i, j) in zip(values, to_report, strict=True):
        score = 0 - value if job.rules.minimise else value
        rank = score if worst is None else worst.similarity(value, m[i], n[j])
        if -math.inf < score >= limits.least and (limits.similarity is None or rank >= limits.similarity):
            yield i, j, score, rank


def _find_one_by_one(
    job: Job,
    limits: Limits,
    queries: Indices,
    targets: Indices,
    crew: Crew,
    limit: int | None,
    query_is_a: bool,
) -> Found:
    every = product(queries.tolist(), np.sort(targets).tolist())
    pairs = every if query_is_a else ((target, query) for query, target in every)
    close = close_one_by_one(job, limits, pairs, len(queries) * len(targets), crew)
    kept: list[tuple[int, int, float, float]] = []
    if limit is None:
        kept += close
    else:
        for _, own in groupby(close, itemgetter(0 if query_is_a else 1)):
            kept += heapq.nlargest(limit, own, key=itemgetter(3))
    i, j, scores, ranks = zip(*kept, strict=True) if kept else ((), (), (), ())
    distinct = sorted(set(scores))
    keys = np.array(list(map({score: key for key, score in enumerate(distinct)}.get, scores)), np.int64)
    ranked = keys if limits.similarity is None else np.array(ranks, np.float64).view(np.int64)
    first, second = (np.array(side, np.int64) for side in ((i, j) if query_is_a else (j, i)))
    return Found(first, second, keys, ranked, distinct.__getitem__)


def within_limit(sorted_queries: Indices, limit: int) -> NDArray[np.bool_]:
    """Mark the first `limit` pairs of each query."""
    return np.arange(len(sorted_queries)) - np.searchsorted(sorted_queries, sorted_queries) < limit
