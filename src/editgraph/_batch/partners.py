"""Each sequence with its partner."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._alignment import Alignment
from editgraph._batch.dense import DenseCall
from editgraph._batch.job import Indices, Job, one_by_one, pack_collection, prepare
from editgraph._batch.slicing import running_totals, slices_of
from editgraph._batch.threads import Crew, Progress, crew_of
from editgraph._engine.pair import best_alignment, new_alignment
from editgraph._inputs.containers import warn_if_unordered
from editgraph._inputs.sequences import SequenceLike
from editgraph._kernels.many.partners import joined_cigars, score_pairs, trace_pairs
from editgraph._kernels.many.sinks import Dense
from editgraph._models import Costs, FreeEnds, Scoring
from editgraph._models.arguments import model_rules
from editgraph._models.modes import gap_flags, mode_flags
from editgraph._models.rules import Rules


def paired(
    As: Iterable[SequenceLike],
    Bs: Iterable[SequenceLike],
    model: Costs | Scoring | None = None,
    *,
    mode: str | FreeEnds = "global",
    max_distance: float | None = None,
    similarity: bool = False,
    skip_missing: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> NDArray[Any]:
    """Return the distance, or under a `Scoring` the score, of each `As[i]` with `Bs[i]`.

    Args:
        As, Bs: Lists, arrays, or Arrow, Polars or pandas columns, whose strings are read from their buffers.
        model, mode: As for `align`.
        max_distance: A distance past it is `max_distance + 1`, and its similarity 0.
        similarity: Return what `similarity` would for each pair.
        skip_missing: Let None, NaN, `pandas.NA` and nulls keep their place and match nothing. The values are
            then floats, with NaN for those.
        workers: How many threads share the work; -1 is one a core.
        progress: Called as `progress(done, total)` from the calling thread, with numbers of pairs.
    """
    call = DenseCall("diagonal", model, mode, max_distance, similarity, skip_missing)
    crew = crew_of(workers, progress)
    job = _prepare_partners(As, Bs, call.rules, call.mode, False, skip_missing)
    count = len(job.a)
    if job.tables is None:
        return call.one_by_one(job, (count,), _diagonal(count), crew)
    values = call.empty(job, (count,))
    fill_partners(job, call.sink(job, values), crew)
    return call.blank_missing(job, values)


def align_pairs(
    As: Iterable[SequenceLike],
    Bs: Iterable[SequenceLike],
    model: Costs | Scoring | None = None,
    *,
    mode: str | FreeEnds = "global",
    gaps: str = "left",
    workers: int = 1,
    progress: Progress | None = None,
) -> list[Alignment]:
    """Return `align(As[i], Bs[i], model, mode=mode, gaps=gaps)` for each i. The options are those of `paired`."""
    crew = crew_of(workers, progress)
    rules = model_rules(model)
    job = _prepare_partners(As, Bs, rules, mode_flags(mode, rules.minimise) | gap_flags(gaps), True, None)
    count = len(job.a)
    if job.tables is None:
        found = one_by_one(job, _diagonal(count), count, crew, best_alignment)
        return [
            new_alignment(*inputs, *one._record[2:])
            for *inputs, one in zip(job.a.items, job.b.items, found, strict=True)
        ]
    alignments: list[Any] = [None] * count
    run = partial(trace_pairs, job.a, job.b, job.tables, job.mode)
    orders = [_smallest_first(job, part) for part in _parts(job, crew)]
    crew.run([(len(order), partial(run, order, alignments, Alignment)) for order in orders])
    return alignments


def fill_partners(job: Job, sink: Dense, crew: Crew) -> None:
    assert job.tables is not None
    run = partial(score_pairs, job.a, job.b, job.tables, job.mode, sink)
    crew.run(
        [
            (part.stop - part.start, partial(run, part.start, part.stop, partial(_smallest_first, job, part)))
            for part in _parts(job, crew)
        ]
    )


def all_cigars(job: Job, crew: Crew) -> str:
    """Return every pair's CIGAR, end to end and in no order."""
    assert job.tables is not None
    run = partial(joined_cigars, job.a, job.b, job.tables, job.mode)
    orders = [_smallest_first(job, part) for part in _parts(job, crew)]
    return "".join(crew.run([(len(order), partial(run, order)) for order in orders]))


def _prepare_partners(
    As: Iterable[SequenceLike],
    Bs: Iterable[SequenceLike],
    rules: Rules,
    mode: int,
    paths: bool,
    skip_missing: bool | None,
) -> Job:
    a = pack_collection(As, "As", rules, paths, None, skip_missing)
    b = pack_collection(Bs, "Bs", rules, paths, a, skip_missing)
    if len(a) != len(b):
        raise ValueError(
            f"As has {len(a)} sequences and Bs has {len(b)}, but they must pair up; "
            "to compare each with each, use cdist"
        )
    warn_if_unordered(As, "As")
    warn_if_unordered(Bs, "Bs")
    return prepare(a, b, rules, mode, ("As", "Bs"), a.total * b.total // max(len(a), 1), paths)


def _diagonal(count: int) -> Iterable[tuple[int, int]]:
    return ((index, index) for index in range(count))


def _parts(job: Job, crew: Crew) -> list[slice]:
    if crew == Crew(1, None):
        return [slice(0, len(job.a))]
    cells = running_totals((job.a.lengths() + 8) * (job.b.lengths() + 8))
    return slices_of(len(job.a), cells.item, crew.task_count(int(cells[-1])))


def _smallest_first(job: Job, part: slice) -> Indices:
    """Order the pairs so that neighbours, which share a vector, have about the same shape."""
    by_columns = job.b.shortest_first(part.start, part.stop)
    rows = job.a.lengths(part.start, part.stop)[by_columns - part.start]
    # Rows count in steps of about an eighth, so that columns get their turn. NumPy sorts bytes by radix.
    steps = (8 * np.log2(rows + 8)).astype(np.uint8)
    return by_columns[np.argsort(steps, kind="stable")]
