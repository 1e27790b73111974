"""Many patterns in many texts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import accumulate, chain, groupby, pairwise, product
from operator import itemgetter

import numpy as np

from editgraph._alignment.alignment import Path
from editgraph._alignment.match import Match
from editgraph._batch.blocks import slices_of, weights_by_index
from editgraph._batch.job import Job, one_by_one, pack_collection, prepare, present_order
from editgraph._batch.readings import on_strands
from editgraph._batch.screens import Screen
from editgraph._batch.threads import Crew, Progress, crew_of
from editgraph._engine.encoding import Names
from editgraph._engine.letters import as_seen, way_back
from editgraph._inputs.packing import name_at, pack
from editgraph._inputs.sequences import Sequences
from editgraph._kernels.base.path import new_alignment
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.work import Stop
from editgraph._kernels.text.matches import OVERHANGING_MATCH, WHOLE_MATCH, find_in_pairs
from editgraph._models import checks
from editgraph._models.hints import Model
from editgraph._models.modes import A_END, A_START
from editgraph._pairwise.find import PLACE, Search

_PAIRS_A_TASK = 1 << 18
_SHORTEST_STRETCH = 1 << 12  # of a text that workers share

Found = tuple[int, int, Path]  # a text, a row of the patterns, and a path


def find_many(
    texts: Sequences,
    patterns: Sequences,
    model: Model = None,
    *,
    max_distance: float | None = None,
    min_score: float | None = None,
    min_similarity: float | None = None,
    both_strands: bool = False,
    min_overlap: int | None = None,
    whole_words: bool = False,
    skip_missing: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> list[list[Match]]:
    """Return a list for each text, with what `find` gives in that text for each of the patterns.

    A text's matches are ordered by position and then by pattern, and those of different patterns may overlap.
    `skip_missing`, `workers` and `progress` are as for `paired`, and the other options are as for `find`.
    """
    search = Search(model, max_distance, min_score, min_overlap, min_similarity, whole_words)
    crew = crew_of(workers, progress)
    both_strands = checks.flag(both_strands, "both_strands")
    a = pack_collection(texts, "texts", True, None, checks.flag(skip_missing, "skip_missing"))
    given = pack_collection(patterns, "patterns", True, a, skip_missing)
    strands = on_strands(given, "patterns", both_strands, search.rules, a)
    b, names, owners = strands.rows, strands.names, strands.owners
    if search.min_similarity is not None and len(b):
        found: Iterable[Found] = _paths_by_bound(a, b, names, search, crew, len(a) * len(given))
    else:
        job = prepare(a, b, search.rules, A_START | A_END, ("texts", names), a.total * b.total)
        # The strand with the worse plain match may still have the better whole words.
        rivals = owners if both_strands and not search.whole_words else None
        found = _paths(job, search, rivals, crew.counting(len(a) * len(given)))

    matches: list[list[Match]] = [[] for _ in range(len(a))]
    items, snapshots = a.items, a.snapshots
    rows = [
        (owner, item, symbols, None if way > 0 else given.items[owner])
        for owner, way, item, symbols in zip(owners, strands.ways, b.items, b.snapshots, strict=True)
    ]
    latest, given_text, text_symbols = -1, None, None
    for text, row, path in found:
        if text != latest:  # A column makes a new str each time that it is asked.
            latest, given_text, text_symbols = text, items[text], snapshots[text]
        pattern, item, symbols, turned = rows[row]
        match = new_alignment(Match, given_text, item, text_symbols, symbols, path, turned)
        match._pattern = pattern
        matches[text].append(match)
    for own in matches:
        if len(own) > 1:
            if both_strands and not search.has_bound:
                own[:] = search.best_of(own)
            own.sort(key=PLACE)
    return matches


def _paths_by_bound(
    a: Packed, b: Packed, names: Names, search: Search, crew: Crew, pairs: int
) -> Iterator[Found]:
    """Each row has a bound of its own, and those with the same one are searched together."""
    groups: dict[float, list[int]] = {}
    for row, pattern in enumerate(b.snapshots):
        groups.setdefault(search.least_for(pattern), []).append(row)
    totals = [pairs * done // len(b) for done in accumulate(map(len, groups.values()), initial=0)]
    for (least, rows), (before, after) in zip(groups.items(), pairwise(totals), strict=True):
        labels = [name_at(names, row) for row in rows]
        some = pack([b.snapshots[row] for row in rows], labels, like=a)
        job = prepare(a, some, search.rules, A_START | A_END, ("texts", labels), a.total * some.total)
        found = _paths(job, search.down_to(least), None, crew.counting(after - before, before, pairs))
        yield from ((text, rows[row], path) for text, row, path in found)


def _paths(job: Job, search: Search, owners: Sequence[int] | None, crew: Crew) -> Iterable[Found]:
    """Return the matches by text and then by row. Without a bound, some may still lose to the other strand."""
    texts, rows = len(job.a), len(job.b)
    if job.tables is None:
        pairs = list(product(np.sort(present_order(job.a, job.given_a)).tolist(), range(rows)))
        every = one_by_one(
            job, pairs, len(pairs), crew, lambda text, pattern, *_: search.paths(text, pattern)
        )
        return ((text, row, path) for text, row, paths in every for path in paths)
    count = max(crew.task_count(job.a.total * job.b.total), texts * rows // _PAIRS_A_TASK + 1)
    screen, weights, tasks, is_in_order = Screen(job, search, owners), weights_by_index(job.a), [], True
    for part in slices_of(texts, weights, count) if rows else ():
        # A long text is more than one task's work. Its tasks share the patterns, and then stretches of the text.
        symbols = weights(part.stop) - weights(part.start)
        shares = round(count * symbols / weights(texts))
        stretches = max(1, min(shares // rows, int(symbols) // _SHORTEST_STRETCH))
        for some, stretch in product(slices_of(rows, weights_by_index(job.b), shares), range(stretches)):
            pairs = (part.stop - part.start) * (some.stop - some.start)
            work = partial(_search_part, job, search, screen, part, some, (stretch, stretches))
            tasks.append((pairs * count // stretches, work))
        is_in_order &= stretches == 1
    in_tasks, back = chain.from_iterable(crew.run(tasks)), way_back(job.given_a, job.given_b)
    found: Iterable[Found] = in_tasks if is_in_order else sorted(in_tasks, key=itemgetter(0, 1))
    if search.whole_words:
        found = _in_whole_words(job, search, found)
    return found if back is None else ((text, row, back(text, row, path)) for text, row, path in found)


def _in_whole_words(job: Job, search: Search, plain: Iterable[Found]) -> Iterator[Found]:
    patterns = [as_seen(each, job.rules) for each in job.given_b.snapshots]
    for index, in_text in groupby(plain, itemgetter(0)):
        text = as_seen(job.given_a.snapshots[index], job.rules)
        for row, own in groupby(in_text, itemgetter(1)):
            for path in search.in_whole_words(text, patterns[row], [path for _, _, path in own]):
                yield index, row, path


def _search_part(
    job: Job,
    search: Search,
    screen: Screen,
    part: slice,
    some: slice,
    stretch: tuple[int, int],
    stop: Stop | None,
) -> Iterator[Found]:
    assert job.tables is not None
    kinds = screen.whole_matches(part, some, stop) * WHOLE_MATCH
    kinds |= screen.overhangs(part, some, stop) * OVERHANGING_MATCH
    if job.given_a.missing is not None:
        kinds[job.given_a.missing[part]] = 0
    wanted = np.flatnonzero(kinds != 0).astype(np.int64, copy=False)
    texts, rows = np.divmod(wanted, some.stop - some.start)
    texts, rows, limits = texts + part.start, rows + some.start, search.kernel_limits(job.tables)
    pairs, paths = find_in_pairs(
        job.a, job.b, job.tables, *limits, texts, rows, kinds.take(wanted), stop, *stretch
    )
    return zip(texts[pairs].tolist(), rows[pairs].tolist(), paths, strict=True)
