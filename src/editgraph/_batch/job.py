"""Two collections, a model and a mode, ready for the batch kernels."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.threads import Crew, Outcome
from editgraph._engine.encoding import Names, alphabets, compares_only, encode
from editgraph._engine.sequences import SequenceLike, as_list, check_mix, pack
from editgraph._kernels.packed import Packed
from editgraph._kernels.tables import Tables
from editgraph._models.rules import Rules

Indices = NDArray[np.int64]

_PROGRESS_STEPS = 100


class Job(NamedTuple):
    """Without `tables`, the model has none that serve every pair, and `one_by_one` must do the work."""

    a: Packed
    b: Packed
    tables: Tables | None
    rules: Rules
    mode: int


def pack_collection(
    collection: Iterable[SequenceLike],
    name: str,
    rules: Rules,
    keep: bool = False,
    like: Packed | None = None,
) -> Packed:
    """Pack a collection, unless it is a `Database`, which is packed already."""
    packed = getattr(collection, "_packed", None)
    if isinstance(packed, Packed):
        return packed
    keep = keep or not compares_only(rules) or rules.gap_function is not None  # for `one_by_one`
    return pack(as_list(collection, name), name, keep, like)


def prepare(a: Packed, b: Packed, rules: Rules, mode: int, names: tuple[Names, Names], cells: int) -> Job:
    check_mix(a, b)
    if not compares_only(rules):
        # This also names an unknown symbol by its place in the collection.
        in_a, in_b = alphabets(a, b, rules, names)
        # Tables for a whole vocabulary can cost more than all the pairs do.
        entries = len(in_b.listed) * (len(in_a.listed) + len(in_b.listed))
        if entries > max(4 * cells, 1 << 12 if rules.opaque else 1 << 22):
            return Job(a, b, None, rules, mode)
    if rules.gap_function is not None:
        return Job(a, b, None, rules, mode)
    first, second, tables = encode(a, b, rules, names)
    # One arbitrary float from a function would change the arithmetic of pairs that never meet it.
    if rules.opaque and rules.scale is not None and tables.scale is None:
        return Job(a, b, None, rules, mode)
    return Job(first, second, tables, rules, mode)


def shortest_first(lengths: Indices) -> Indices:
    # NumPy sorts 16-bit keys by radix, several times as fast.
    keys = lengths.astype(np.uint16) if lengths.max(initial=0) < 1 << 16 else lengths
    return np.argsort(keys, kind="stable").astype(np.int64, copy=False)


def order_of(packed: Packed) -> tuple[Indices, Indices]:
    """Return the lengths, and the indices from shortest to longest."""
    if packed.order is None:
        lengths = packed.lengths()
        packed.order = (lengths, shortest_first(lengths))
    known: tuple[Indices, Indices] = packed.order
    return known


def slices_of(weights: Indices, count: int, multiple: int = 1, growing: bool = False) -> list[slice]:
    """Cut into at most `count` slices. After the first, `multiple` divides each length.

    They are of equal weight, or `growing`: taken last to first, those let the workers finish together.
    """
    size = len(weights)
    if count <= 1 or size <= 1:
        return [slice(0, size)] if size else []
    totals = np.cumsum(weights, dtype=np.float64)
    shares = (np.arange(1, min(count, size)) / min(count, size)) ** (2 if growing else 1)
    cuts = np.searchsorted(totals, shares * totals[-1]) + 1
    if size >= 2 * multiple:
        cuts = size - (size - cuts + multiple // 2) // multiple * multiple
    edges = sorted({0, *cuts.clip(0, size).tolist(), size})
    return list(map(slice, edges, edges[1:]))


def one_by_one(
    job: Job, pairs: Iterable[tuple[int, int]], total: int, crew: Crew, solve: Callable[..., Outcome]
) -> Iterator[Outcome]:
    """Yield `solve(a, b, rules, mode)` for each pair of indices.

    It runs in the calling thread, since a user's function holds the GIL anyway.
    """
    if total == 0:
        crew.run([])
    step = max(1, total // _PROGRESS_STEPS)
    for done, (i, j) in enumerate(pairs, 1):
        result = solve(job.a.snapshots[i], job.b.snapshots[j], job.rules, job.mode)
        if crew.progress is not None and (done % step == 0 or done == total):
            crew.progress(done, total)
        yield result
