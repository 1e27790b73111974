"""Cutting a collection into slices by weight.

Workers wait while this runs, so it searches running totals, which a collection has or makes only once.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.job import Indices
from editgraph._kernels.base.sequences import Packed

WeightBefore = Callable[[int], float]


def slices_of(
    size: int, weight_before: WeightBefore, count: int, multiple: int = 1, growing: bool = False
) -> list[slice]:
    """Cut `size` items into at most `count` slices. After the first, `multiple` divides each length.

    They are of equal weight, or `growing`: taken last to first, those let the workers finish together.
    """
    count, total, edges = min(count, size), weight_before(size), {0, size}
    for part in range(1, count):
        cut = bisect_left(range(size), (part / count) ** (2 if growing else 1) * total, key=weight_before)
        if size >= 2 * multiple:
            cut = max(0, size - (size - cut + multiple // 2) // multiple * multiple)
        edges.add(cut)
    ordered = sorted(edges)
    return list(map(slice, ordered, ordered[1:]))


def present_order(packed: Packed, given: Packed) -> Indices:
    """Return the indices from shortest to longest, without those that are missing in `given`."""
    order: Indices | None = packed.cache.get(present_order)
    if order is None:
        order = packed.shortest_first(0, len(packed))
        order = packed.cache[present_order] = order if given.missing is None else order[~given.missing[order]]
    return order


def lengths_of(packed: Packed) -> Indices:
    lengths: Indices | None = packed.cache.get(lengths_of)
    if lengths is None:
        lengths = packed.cache[lengths_of] = packed.lengths()
    return lengths


def weights_by_index(packed: Packed) -> WeightBefore:
    """Each sequence weighs one more than its length."""
    return lambda index: packed.total_before(index) + index


def weights_of(packed: Packed, order: Indices) -> WeightBefore:
    """The same weights, for the sequences that `order` lists."""
    listed, totals = packed.cache.get(weights_of, (None, None))
    if listed is not order:
        totals = running_totals(lengths_of(packed)[order] + 1)
        packed.cache[weights_of] = order, totals
    return totals.item  # type: ignore[no-any-return]


def running_totals(weights: Indices) -> NDArray[np.float64]:
    """Return the weight before each index, the end included."""
    return np.concatenate([[0], np.cumsum(weights, dtype=np.float64)])
