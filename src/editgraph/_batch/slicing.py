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


def order_of(packed: Packed) -> Indices:
    """Return the indices from shortest to longest."""
    if packed.order is None:
        packed.order = packed.shortest_first(0, len(packed))
    return packed.order


def weights_by_index(packed: Packed) -> WeightBefore:
    """Each sequence weighs one more than its length."""
    return lambda index: packed.total_before(index) + index


def weights_by_length(packed: Packed) -> WeightBefore:
    """The same weights, for the sequences as `order_of` lists them."""
    if packed.order_totals is None:
        packed.order_totals = running_totals(packed.lengths()[order_of(packed)] + 1)
    return packed.order_totals.item


def running_totals(weights: Indices) -> NDArray[np.float64]:
    """Return the weight before each index, the end included."""
    return np.concatenate([[0], np.cumsum(weights, dtype=np.float64)])
