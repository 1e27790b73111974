"""Many patterns in many texts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, groupby, product
from typing import NamedTuple

import numpy as np

from editgraph._alignment.match import Match, new_match
from editgraph._batch.job import Job, one_by_one, pack_collection, prepare
from editgraph._batch.screens import Rivals, Screen
from editgraph._batch.slicing import present_order, slices_of, weights_by_index
from editgraph._batch.threads import Crew, Progress, crew_of
from editgraph._inputs.packing import pack
from editgraph._inputs.sequences import SequenceLike
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.work import Stop
from editgraph._kernels.text.matches import OVERHANGING_MATCH, WHOLE_MATCH, find_in_pairs
from editgraph._models import Costs, Scoring, checks
from editgraph._models.modes import A_END, A_START
from editgraph._models.rules import Rules
from editgraph._pairwise.find import Path, Search, minus_strand, place_of

_PAIRS_A_TASK = 1 << 18

Found = tuple[int, int, Path]  # a text, a row of the patterns, and a path


class Paths(NamedTuple):
    texts: Packed
    rows: Packed
    origins: list[tuple[int, str]]
    """The pattern and the strand of each row."""
    found: Iterator[Found]
    """By text and then by row. Without a bound, some may still be worse than a rival."""


def find_many(
    texts: Iterable[SequenceLike],
    patterns: Iterable[SequenceLike],
    model: Costs | Scoring | None = None,
    *,
    max_distance: float | None = None,
    min_score: float | None = None,
    both_strands: bool = False,
    min_overlap: int | None = None,
    skip_missing: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> list[list[Match]]:
    """Return for each text what `find` gives for each pattern, by position in the text and then by pattern.

    Matches of different patterns may overlap. The options are those of `find`, and of `paired`.
    """
    search, crew = Search(model, max_distance, min_score, min_overlap), crew_of(workers, progress)
    both_strands = checks.flag(both_strands, "both_strands")
    a, b, origins, found = find_paths(texts, patterns, search, crew, both_strands, skip_missing)
    matches: list[list[Match]] = [[] for _ in range(len(a))]
    items, snapshots, pattern_items, pattern_snapshots = a.items, a.snapshots, b.items, b.snapshots
    for text, row, path in found:
        record = (items[text], pattern_items[row], snapshots[text], pattern_snapshots[row], *path)
        matches[text].append(new_match(origins[row], record))
    for own in matches:
        if len(own) > 1:
            if both_strands and not search.has_bound:
                own[:] = [
                    one for _, some in groupby(own, lambda one: one.pattern) for one in search.best_of(some)
                ]
            own.sort(key=place_of)
    return matches


def find_paths(
    texts: Iterable[SequenceLike],
    patterns: Iterable[SequenceLike],
    search: Search,
    crew: Crew,
    both_strands: bool = False,
    skip_missing: bool = False,
    rivals: Rivals | None = None,
) -> Paths:
    """Search as `find_many` does, but make no object for a match.

    `rivals` is for a caller that lists the strands itself. It only allows losers to be left out, where that is quicker.
    """
    a = pack_collection(texts, "texts", search.rules, True, None, skip_missing)
    given = pack_collection(patterns, "patterns", search.rules, True, a, skip_missing)
    b, origins = _strands(given, both_strands, a, search.rules)
    names = [f"patterns[{index}]" for index, _ in origins]
    job = prepare(a, b, search.rules, A_START | A_END, ("texts", names), a.total * b.total, paths=True)
    crew = crew.counting(len(a) * len(given))
    if job.tables is None:
        return Paths(a, b, origins, _one_by_one(job, search, crew))
    if both_strands:
        rivals = Rivals(list(Counter(index for index, _ in origins).values()), across_texts=False)
    return Paths(a, b, origins, _in_batches(job, search, Screen(job, search, rivals), crew))


def _strands(given: Packed, both: bool, like: Packed, rules: Rules) -> tuple[Packed, list[tuple[int, str]]]:
    """Return a row for each strand of each pattern that is not missing, and what each row is."""
    items, origins = [], []
    for index, symbols in enumerate(given.snapshots):
        if given.missing is None or not given.missing[index]:
            items.append(given.items[index])
            origins.append((index, "+"))
            if both and (minus := minus_strand(symbols, f"patterns[{index}]", rules)) is not None:
                items.append(minus)
                origins.append((index, "-"))
    return pack(items, "patterns", like=like), origins


def _one_by_one(job: Job, search: Search, crew: Crew) -> Iterator[Found]:
    pairs = list(product(np.sort(present_order(job.a, job.given_a)).tolist(), range(len(job.b))))
    every = one_by_one(job, pairs, len(pairs), crew, lambda text, pattern, *_: search.paths(text, pattern))
    return ((text, row, path) for paths, (text, row) in zip(every, pairs, strict=True) for path in paths)


def _in_batches(job: Job, search: Search, screen: Screen, crew: Crew) -> Iterator[Found]:
    pairs = len(job.a) * len(job.b)
    count = max(crew.task_count(job.a.total * job.b.total), pairs // _PAIRS_A_TASK + 1)
    parts = slices_of(len(job.a), weights_by_index(job.a), count) if pairs else []
    tasks = [
        ((part.stop - part.start) * len(job.b), partial(_search_part, job, search, screen, part))
        for part in parts
    ]
    return chain.from_iterable(crew.run(tasks))


def _search_part(job: Job, search: Search, screen: Screen, part: slice, stop: Stop | None) -> Iterator[Found]:
    assert job.tables is not None
    kinds = screen.whole_matches(part, stop) * WHOLE_MATCH | screen.overhangs(part, stop) * OVERHANGING_MATCH
    if job.given_a.missing is not None:
        kinds[job.given_a.missing[part]] = 0
    wanted = np.flatnonzero(kinds != 0).astype(np.int64, copy=False)
    texts, rows = np.divmod(wanted + part.start * len(job.b), len(job.b))
    limits = search.kernel_limits(job.tables)
    pairs, paths = find_in_pairs(job.a, job.b, job.tables, *limits, texts, rows, kinds.take(wanted), stop)
    return zip(texts[pairs].tolist(), rows[pairs].tolist(), paths, strict=True)
