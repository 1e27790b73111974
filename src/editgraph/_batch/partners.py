"""Each sequence with its partner."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._alignment import Alignment
from editgraph._batch.blocks import running_totals, slices_of
from editgraph._batch.dense import DenseCall
from editgraph._batch.job import Indices, Job, Members, one_by_one, pack_collection, prepare
from editgraph._batch.threads import ALONE, Crew, Progress, crew_of
from editgraph._engine.choices import chosen
from editgraph._engine.letters import put_marks_back, way_back
from editgraph._engine.pair import best_alignment
from editgraph._files.one_of import ChoicesRefused
from editgraph._inputs.advice import is_missing
from editgraph._inputs.containers import as_list, warn_if_unordered
from editgraph._inputs.packing import pack, pack_as
from editgraph._inputs.sequences import Sequences
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.many.partners import joined_cigars, score_pairs, trace_pairs
from editgraph._kernels.many.sinks import Dense
from editgraph._models import Measure, checks
from editgraph._models.arguments import model_rules
from editgraph._models.hints import Gaps, Mode, Model
from editgraph._models.modes import gap_flags
from editgraph._models.rules import Rules
from editgraph._pairwise.strands import minus_strand


def paired(
    As: Members,
    Bs: Members,
    model: Model | Measure = None,
    *,
    mode: Mode = "global",
    max_distance: float | None = None,
    similarity: bool = False,
    skip_missing: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> NDArray[Any]:
    """Return the distance of each `As[i]` to `Bs[i]`, or the score or similarity under other models.

    For example, `paired(["cat", "dog"], ["cart", "dog"])` gives `[1, 0]`.

    Args:
        As, Bs: Two collections of the same length.
        model, mode: These are as for `align`. The model may also be a `Measure`, whose values are similarities.
        max_distance: A distance past this bound is given as `max_distance + 1`, and its similarity as 0.
        similarity: Return what `similarity` would for each pair, in place of the distance.
        skip_missing: Let None, NaN, `pandas.NA` and nulls keep their place and match nothing. The values are
            then floats, with NaN for those places.
        workers: The number of threads that share the work. With -1 there is one for each core.
        progress: A function that is called as `progress(done, total)`, with numbers of pairs.
    """
    call = DenseCall("diagonal", model, mode, max_distance, similarity, skip_missing)
    crew = crew_of(workers, progress)
    if crew is ALONE and isinstance(model, Measure) and not skip_missing:
        from editgraph._batch.measured import partners_one_by_one

        if (values := partners_one_by_one(As, Bs, model)) is not None:
            return values
    a, b = _pack_partners(call, As, Bs, call.keeps_sequences, skip_missing, not call.similarity)
    return _values(call, a, b, crew)


def align_pairs(
    As: Sequences,
    Bs: Sequences,
    model: Model = None,
    *,
    mode: Mode = "global",
    gaps: Gaps = "left",
    both_strands: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> list[Alignment]:
    """Return what `align` gives for each `As[i]` and `Bs[i]`, several times as fast as a loop.

    With `both_strands`, each of `Bs` is aligned on its better strand, which the result's `strand` names.
    `workers` and `progress` are as for `paired`.
    """
    rules, call, crew = model_rules(model), DenseCall("diagonal", model, mode), crew_of(workers, progress)
    flags, both_strands = call.mode | gap_flags(gaps), checks.flag(both_strands, "both_strands")
    a, given = _pack_partners(call, As, Bs, True, None, not both_strands)
    b, count = given, len(a)
    turned: list[int] = []
    if both_strands:
        b, turned = _on_better_strands(call, rules, a, given, crew)
        crew = crew.counting(count - count // 2, count // 2, count)
    job = prepare(a, b, call.rules, flags, ("As", "Bs"), a.total * b.total // max(count, 1))
    alignments: list[Any] = [None] * count
    if job.tables is None:
        for index, _, found in one_by_one(job, enumerate(range(count)), count, crew, best_alignment):
            alignments[index] = found._of_inputs(a.items[index], b.items[index])
    else:
        _trace_parts(trace_pairs, job, crew, alignments, Alignment)
        if way_back(job.given_a, job.given_b):
            put_marks_back(alignments)
    for index in turned:
        alignments[index]._turned = given.items[index]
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
    return "".join(_trace_parts(joined_cigars, job, crew))


def _trace_parts(kernel: Callable[..., Any], job: Job, crew: Crew, *more: object) -> list[Any]:
    run = partial(kernel, job.a, job.b, job.tables, job.mode)
    orders = [_smallest_first(job, part) for part in _parts(job, crew)]
    return crew.run([(len(order), partial(run, order, *more)) for order in orders])


def _pack_partners(
    call: DenseCall, As: Any, Bs: Any, keep: bool, skip_missing: bool | None, takes_choices: bool
) -> tuple[Packed, Packed]:
    if type(As) is not list and isinstance(As, Iterator):
        As = list(As)
    try:
        a = pack_collection(As, "As", keep, None, skip_missing, call.model)
    except ChoicesRefused:
        if not takes_choices or isinstance(call.rules, Measure):
            raise
        warn_if_unordered(As, "As")
        warn_if_unordered(Bs, "Bs")
        As, Bs = list(as_list(As, "As")), as_list(Bs, "Bs")
        for index, (one, other) in enumerate(zip_longest(As, Bs[: len(As)])):
            if not is_missing(one):
                names = f"As[{index}]", f"Bs[{index}]"
                As[index] = chosen(one, () if is_missing(other) else other, call.rules, call.mode, names)
        a = pack_collection(As, "As", keep, None, skip_missing)
    b = pack_collection(Bs, "Bs", keep, a, skip_missing, call.model)
    if len(a) != len(b):
        raise ValueError(
            f"As has {len(a)} sequences and Bs has {len(b)}, but they must pair up; "
            "to compare each with each, use cdist"
        )
    warn_if_unordered(As, "As")
    warn_if_unordered(Bs, "Bs")
    return a, b


def _values(call: DenseCall, a: Packed, b: Packed, crew: Crew) -> NDArray[Any]:
    count = len(a)
    job = prepare(a, b, call.rules, call.mode, ("As", "Bs"), a.total * b.total // max(count, 1))
    if job.tables is None:
        return call.one_by_one(job, (count,), enumerate(range(count)), crew)
    values, sink = call.sink(job, (count,))
    if (scorer := job.scorer) is None:
        fill_partners(job, sink, crew)
    else:
        parts = [np.arange(part.start, part.stop, dtype=np.int64) for part in _parts(job, crew)]
        found = crew.run([(len(part), partial(scorer.values, part, part)) for part in parts])
        np.concatenate([np.empty(0), *found], out=values)
    return call.blank_missing(job, values)


def _on_better_strands(
    call: DenseCall, rules: Rules, a: Packed, b: Packed, crew: Crew
) -> tuple[Packed, list[int]]:
    """Return `b` with the members turned whose other strand scores higher, and their indices.

    Scores are cheaper than paths, and they count as the first half of the progress.
    """
    count, others = len(b), {}
    for index, query in enumerate(b.snapshots):
        if query not in others:
            others[query] = minus_strand(query, f"Bs[{index}]", rules) or query
    minus = [others[query] for query in b.snapshots]
    forward = _values(call, a, b, crew.counting(count // 4, 0, count))
    backward = _values(call, a, pack(minus, "Bs", like=a), crew.counting(count // 4, count // 4, count))
    turned = np.flatnonzero(backward < forward if rules.minimise else backward > forward).tolist()
    items, snapshots = list(b.items), list(b.snapshots)
    for index in turned:
        items[index] = snapshots[index] = minus[index]
    return pack_as(items, snapshots, "Bs", a), turned


def _parts(job: Job, crew: Crew) -> list[slice]:
    if crew == ALONE:
        return [slice(0, len(job.a))]
    cells = running_totals((job.a.lengths() + 8) * (job.b.lengths() + 8))
    return slices_of(len(job.a), cells, crew.task_count(int(cells(len(job.a)))))


def _smallest_first(job: Job, part: slice) -> Indices:
    """Order the pairs so that neighbours, which share a vector, have about the same shape."""
    by_columns = job.b.shortest_first(part.start, part.stop)
    rows = job.a.lengths(part.start, part.stop)[by_columns - part.start]
    # Rows count in steps of about an eighth, so that columns get their turn. NumPy sorts bytes by radix.
    steps = (8 * np.log2(rows + 8)).astype(np.uint8)
    return by_columns[np.argsort(steps, kind="stable")]
