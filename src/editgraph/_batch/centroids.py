"""Groups around centroids, which do not chain.

In order, each sequence joins the closest earlier centroid within the bounds, or else becomes one. That goes in rounds.
The first sequences that are still without a centroid settle among themselves which of them become one. Those then meet
everything after them in one call. So two sequences that are no centroids seldom meet at all.
"""

from __future__ import annotations

import numpy as np

from editgraph._batch.copies import Copies
from editgraph._batch.job import Indices, Job, lengths_of
from editgraph._batch.sparse import Limits, best_first, find_pairs
from editgraph._batch.threads import Crew
from editgraph._kernels.many.sparse import TooManyPairs

_FIRST_ROUND = 64  # sequences
_GROWTH = 4
_PAIRS_A_MEMBER = 16  # A round with more close pairs is begun again with fewer sequences.


def centroids_of(job: Job, limits: Limits, copies: Copies, crew: Crew) -> Indices:
    """Return the index of each sequence's centroid."""
    size, last = len(job.a), copies.last()
    centroids, merits = np.arange(size, dtype=np.int64), np.full(size, -np.inf)
    followers, waiting = copies.distinct, np.sort(copies.distinct)
    count, done = _FIRST_ROUND, 0
    while len(waiting):
        try:
            new = _new_centroids(job, limits, waiting[:count], Crew(crew.workers, None))
        except TooManyPairs:
            count = max(count // _GROWTH, _FIRST_ROUND)
            continue
        followers = followers[(last[followers] > waiting[0]) & ~np.isin(followers, new)]
        waiting, count = waiting[count:], min(count * _GROWTH, size)
        step = (int(waiting[0]) if len(waiting) else size) - done
        found = find_pairs(job, limits, new, followers, crew.counting(step, done, size))
        values = found.values(job, limits)
        # Between one copy and the next, a closer centroid may have come up.
        places, members = copies.expand(found.targets)
        is_later = found.queries[places] < members
        places, members = places[is_later], members[is_later]
        best = best_first(members, found.queries[places], found.ranks[places], 1)
        places, members = places[best], members[best]
        merit = values[places] if limits.similarity is not None else -values[places]
        is_closer = merit > merits[members]
        moved = members[is_closer]
        centroids[moved], merits[moved] = found.queries[places[is_closer]], merit[is_closer]
        waiting, done = waiting[centroids[waiting] == waiting], done + step
    if done < size or not size:
        crew.counting(size).run([])
    # The copies of a centroid join it.
    return centroids if copies.first is None else np.where(merits == -np.inf, copies.first, centroids)


def _new_centroids(job: Job, limits: Limits, members: Indices, crew: Crew) -> Indices:
    """Return, shortest first, those of some sequences that are close to no earlier centroid among them."""
    members = members[np.argsort(lengths_of(job.a)[members], kind="stable")]
    symmetric, most = limits.are_symmetric(job), max(_PAIRS_A_MEMBER * len(members), _FIRST_ROUND**2)
    found = find_pairs(job, limits, members, None if symmetric else members, crew, most=most)
    first, second = found.queries, found.targets
    if symmetric:
        first, second = np.minimum(first, second), np.maximum(first, second)
    order, joined = np.argsort(first), set()
    for i, j in zip(first[order].tolist(), second[order].tolist(), strict=True):
        if i < j and i not in joined:
            joined.add(j)
    return members.compress(~np.isin(members, np.fromiter(joined, np.int64)))
