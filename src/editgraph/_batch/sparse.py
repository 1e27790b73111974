"""The pairs within bounds: what `join`, `close_pairs`, `groups` and searches have in common."""

from __future__ import annotations

import math
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby, repeat
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.blocks import compare_all
from editgraph._batch.dense import array_of, natural_dtype, physical_memory
from editgraph._batch.job import Indices, Job, checked_mode, lengths_of, one_by_one, worst_for
from editgraph._batch.threads import ALONE, Crew
from editgraph._engine.model_numbers import score_floor
from editgraph._engine.pair import best_value
from editgraph._engine.similarity import check_has_similarity, similarity_bound
from editgraph._kernels.many.sparse import Best, Bounds, Keeper, Pairs, TooManyPairs
from editgraph._models import Measure
from editgraph._models.arguments import least_score
from editgraph._models.hints import Model
from editgraph._models.rules import Rules

LOOSE_BOUND = "the bound is too loose for them"
_BYTES_A_PAIR = 128  # at the peak, while a result is gathered and sorted
_FEW_PAIRS = 4096  # for which there is always room
_SAMPLE_SIDES = (256, 2048)
_SAMPLE_SHARE = 8  # at most one in so many of each side is sampled
_CONVINCING_SAMPLE = 1000  # pairs within the bounds


@dataclass(slots=True)
class Penalties:
    values: NDArray[np.float64]
    least: float


@dataclass(slots=True)
class Limits:
    """The checked bounds of a call. With `similarity`, pairs rank by theirs."""

    model: Model | Measure
    least: float
    similarity: float | None = None
    penalties: Penalties | None = None
    """By target. With them, pairs rank by their scores less these."""

    def bounds(self, job: Job, query_is_a: bool = True) -> Bounds:
        """Return them as the sinks of a job with tables take them."""
        tables = job.tables
        assert tables is not None
        if job.scorer is not None:
            return Bounds(tables, tables.key(self.similarity or 0))
        floor = score_floor(tables, self.least)
        if self.similarity is None:
            return Bounds(tables, floor)
        worst = worst_for(self.model, tables.scale)
        return Bounds(tables, floor, worst, self.similarity, job.given_a, job.given_b, query_is_a)

    def are_symmetric(self, job: Job) -> bool:
        """True only if `a` and `b` may change places."""
        if job.scorer is not None:
            return job.scorer.is_symmetric
        if job.mode or job.tables is None or not job.tables.symmetric:
            return False
        # The worst distance also counts the costs of symbols that do not occur.
        return self.similarity is None or worst_for(self.model, job.tables.scale).is_symmetric

    def check_room_for_best(self, job: Job, queries: int, limit: int) -> None:
        """Without a bound or keys, every query fills its limit."""
        if (
            queries * limit > _FEW_PAIRS
            and self.least == -math.inf
            and not self.similarity
            and job.keys is None
        ):
            check_room(
                queries * limit, f"there is no bound, and each of {queries:,} sequences keeps {limit:,}"
            )


def limits_of(
    model: Model | Measure,
    rules: Rules | Measure,
    mode: int,
    max_distance: Any,
    min_score: Any,
    min_similarity: Any,
) -> Limits:
    if isinstance(rules, Measure):
        checked_mode("global", rules, max_distance, min_score)
        return Limits(model, -math.inf, 0 if min_similarity is None else similarity_bound(min_similarity))
    least = least_score(max_distance, min_score, rules)
    if min_similarity is None:
        return Limits(model, least, None)
    check_has_similarity(model, mode, "min_similarity")
    return Limits(model, least, similarity_bound(min_similarity))


@dataclass(slots=True)
class Found:
    """Some pairs. A higher rank is better, and `score_of` turns a key into the score that users see."""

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
        dtype = natural_dtype(job)
        if dtype is not None and dtype.kind == "i":
            return (-self.keys).astype(dtype)
        distinct, which = np.unique(self.keys, return_inverse=True)
        distances = [0 - self.score_of(key) for key in distinct.tolist()]
        return (array_of(distances, None) if dtype is None else np.array(distances, dtype))[which]


def best_first(queries: Indices, targets: Indices, ranks: NDArray[Any], limit: int | None) -> Indices:
    """Return the places of each query's best `limit` pairs: by query, then by falling rank, then by target."""
    order = np.lexsort((targets, -ranks, queries))
    if limit is None or len(order) <= limit:
        return order
    queries = queries[order]
    return order[np.arange(len(order), dtype=np.int64) - queries.searchsorted(queries) < limit]


def find_pairs(
    job: Job,
    limits: Limits,
    queries: Indices,
    targets: Indices | None,
    crew: Crew,
    limit: int | None = None,
    is_ranked: bool = False,
    query_is_a: bool = True,
    keep_layout: bool = False,
    most: int | None = None,
) -> Found:
    """Return the pairs within the limits, of sequences that are listed shortest first.

    A query keeps only its best `limit`. Ranked pairs are in the order of `best_first`, and others in none.
    With `targets` None, the queries of a symmetric job are paired among themselves, once and in either order.
    More than `most` pairs may raise `TooManyPairs`.
    """
    once, others = targets is None, queries if targets is None else targets
    if limit == 0:
        queries = queries[:0]
    if job.tables is None:
        return _find_one_by_one(job, limits, queries, others, crew, limit, query_is_a)
    bounds, pairs = limits.bounds(job, query_is_a), len(queries) * len(others)
    is_capped, most = most is not None, room_for(pairs if most is None else most)
    if limits.penalties is not None:
        bounds.penalize(limits.penalties.values, limits.penalties.least)
    if limit is not None and limit < len(others):
        limits.check_room_for_best(job, len(queries), limit)
        sink: Keeper = Best(bounds, most, len(job.a if query_is_a else job.b), limit)
    else:
        sink = Pairs(bounds, most)
        if most < pairs and not is_capped and job.keys is None:
            check_room(_least_likely_count(job, bounds, queries, others, query_is_a) // (1 + once))
    try:
        compare_all(job, sink, queries, others, crew, query_is_a, once, keep_layout)
    except TooManyPairs:
        check_room(0 if is_capped else most + 1)
        raise
    queries, targets, keys, ranks = sink.kept(is_ranked)
    return Found(queries, targets, keys, ranks, job.tables.score)


def usable_memory() -> float:
    """Return the bytes that the machine has, or that this process may have if that is less."""
    if sys.platform == "win32":
        return physical_memory()
    import resource

    allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
    return physical_memory() if allowed == resource.RLIM_INFINITY else min(allowed, physical_memory())


def room_for(pairs: int) -> int:
    """Return how many of so many pairs fit in memory."""
    return pairs if pairs <= _FEW_PAIRS else int(min(usable_memory(), pairs * _BYTES_A_PAIR)) // _BYTES_A_PAIR


def check_room(pairs: int, cause: str = LOOSE_BOUND) -> None:
    if (room := room_for(pairs)) < pairs:
        raise MemoryError(
            f"at least {pairs:,} pairs are close, and this process has memory for {room:,}: {cause}. "
            "Use groups, which keeps no pairs; or a tighter bound; or join with a small limit"
        ) from None


def _least_likely_count(
    job: Job, bounds: Bounds, queries: Indices, targets: Indices, query_is_a: bool
) -> int:
    """Return half of what a sample suggests for the number of pairs, or 0 if it has too few to tell."""
    random = np.random.default_rng(0)
    some, others = (
        side[np.sort(random.choice(len(side), min(size, 1 + len(side) // _SAMPLE_SHARE), replace=False))]
        for side, size in zip((queries, targets), _SAMPLE_SIDES, strict=True)
    )
    sink = Pairs(bounds, sampled := len(some) * len(others))
    compare_all(job, sink, some, others, ALONE, query_is_a)
    count = len(sink.kept(False)[0])
    return count * len(queries) * len(targets) // sampled // 2 if count >= _CONVINCING_SAMPLE else 0


def _find_one_by_one(
    job: Job,
    limits: Limits,
    queries: Indices,
    targets: Indices,
    crew: Crew,
    limit: int | None,
    query_is_a: bool,
) -> Found:
    of_queries, of_targets = job.keys or (np.zeros(len(job.a) + len(job.b), np.int64),) * 2
    queries, targets, by_key = np.sort(queries), np.sort(targets), defaultdict(list)
    for target, key in zip(targets.tolist(), of_targets[targets].tolist(), strict=True):
        by_key[key].append(target)
    met = [by_key[key] for key in of_queries[queries].tolist()]
    every = chain.from_iterable(
        zip(repeat(query), own) for query, own in zip(queries.tolist(), met, strict=True)
    )
    pairs = every if query_is_a else ((target, query) for query, target in every)
    bound = -limits.least if job.rules.minimise and limits.least > -math.inf else None
    worst = None if limits.similarity is None else worst_for(limits.model, job.rules.scale)
    m, n = lengths_of(job.given_a), lengths_of(job.given_b)
    solved = one_by_one(job, pairs, sum(map(len, met)), crew, partial(best_value, bound=bound))
    kept: list[tuple[int, int, float, float]] = []
    for query, own in groupby(solved, itemgetter(0 if query_is_a else 1)):
        close = []
        for i, j, value in own:
            score = 0 - value if job.rules.minimise else value
            rank = score if worst is None else worst.similarity(value, m[i], n[j])
            if -math.inf < score >= limits.least and (limits.similarity is None or rank >= limits.similarity):
                target = j if query_is_a else i
                rank = rank if limits.penalties is None else score - limits.penalties.values[target]
                close.append((query, target, score, rank))
        kept += sorted(close, key=itemgetter(3), reverse=True)[:limit]
    first, second, scores, ranks = zip(*kept, strict=True) if kept else ((), (), (), ())
    distinct = sorted(set(scores))
    keys = np.array(list(map({score: key for key, score in enumerate(distinct)}.get, scores)), np.int64)
    ranked = keys if worst is None else np.array(ranks, np.float64).view(np.int64)
    if limits.penalties is not None:
        ranked = np.unique(np.array(ranks, np.float64), return_inverse=True)[1].astype(np.int64)
    return Found(np.array(first, np.int64), np.array(second, np.int64), keys, ranked, distinct.__getitem__)
