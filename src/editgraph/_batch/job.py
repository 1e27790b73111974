"""Two collections, a model and a mode, ready for the batch kernels."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.threads import Crew, Outcome
from editgraph._engine.encoding import Names, alphabets, compares_only, encode
from editgraph._inputs.containers import as_list
from editgraph._inputs.packing import check_mix, pack
from editgraph._inputs.sequences import SequenceLike
from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed
from editgraph._models.rules import MOST_FUNCTION_PAIRS, Rules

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
        most = min(max(4 * cells, 1 << 12), MOST_FUNCTION_PAIRS) if rules.opaque else max(4 * cells, 1 << 22)
        if entries > most:
            return Job(a, b, None, rules, mode)
    if rules.gap_function is not None:
        return Job(a, b, None, rules, mode)
    first, second, tables = encode(a, b, rules, names)
    # One arbitrary float from a function would change the arithmetic of pairs that never meet it.
    if rules.opaque and rules.scale is not None and tables.scale is None:
        return Job(a, b, None, rules, mode)
    return Job(first, second, tables, rules, mode)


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
