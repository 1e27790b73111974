"""The best entries of a database for each query."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from operator import is_
from typing import Any, cast

import numpy as np

from editgraph._batch.blocks import compare_at_once
from editgraph._batch.job import Indices, checked_mode, prepare, present_order, rules_of
from editgraph._batch.readings import as_given, in_frames, on_strands
from editgraph._batch.search.hit import Hit, Search, new_hit
from editgraph._batch.sparse import Found, Limits, Penalties, best_first, find_pairs, limits_of
from editgraph._batch.threads import Crew
from editgraph._engine.encoding import Names
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.many.sparse import Best
from editgraph._kernels.measures.contract import SIMILARITIES
from editgraph._models import Costs, Measure, checks
from editgraph._models.arguments import count_limit
from editgraph._models.modes import LOCAL
from editgraph._models.rules import Rules

_UNCHANGING = frozenset([type(None), bool, int, float])
_LABELS = "database", ["query"]
_ONE_QUERY = np.zeros(1, np.int64)
_NUCLEOTIDES = frozenset(b"ACGTUNRYSWKMBDHVacgtunryswkmbdhv")


class Options:
    """The checked options of a search."""

    def __init__(self, *given: Any) -> None:
        model, mode, limit, max_distance, min_score, min_similarity, both_strands, translate, table = given
        self.given, self.rules, self.table = given, rules_of(model), table
        self.mode, self.limit = checked_mode(mode, self.rules, max_distance, min_score), count_limit(limit)
        self.limits = limits_of(model, self.rules, self.mode, max_distance, min_score, min_similarity)
        self.translates = checks.flag(translate, "translate")
        if table != 1 and not translate:
            raise ValueError(f"table={table!r} chooses the genetic code for translate=True; give that too")
        self.both_strands = checks.flag(both_strands, "both_strands")
        if (both_strands or translate) and isinstance(self.rules, Measure):
            raise ValueError(
                "both_strands and translate need Costs or a Scoring, as a Measure compares plain text"
            )
        # Hits then need no readings or statistics.
        self.is_plain = bool(self.limit) and not (both_strands or translate or self.mode & LOCAL)


_latest = Options(None, "global", None, None, None, None, False, False, 1)


def checked_options(*given: Any) -> Options:
    """Searches in a loop repeat their options, and checking those takes as long as a short search does."""
    global _latest
    options = _latest
    if not all(map(is_, given, options.given)):
        options = Options(*given)
        if _UNCHANGING.issuperset(map(type, given[2:])):  # An array may stand for a number, and be changed.
            _latest = options
    return options


def plain_hits(
    query: Packed, entries: Packed, names: Sequence[Any] | None, options: Options
) -> list[Hit] | None:
    """Return what a `Request` gives for one query, from one call of the kernels; None if it takes more than that."""
    job = prepare(entries, query, options.rules, options.mode, _LABELS, entries.total * query.total)
    if job.tables is None:
        return None
    limits, order, symbols = options.limits, present_order(job.a, entries), query.snapshots[0]
    sink = Best(limits.bounds(job, False), len(order), 1, min(options.limit or 1, len(order) + 1))
    compare_at_once(job, sink, _ONE_QUERY, order, False, False, True, None)
    search = Search(query.items[0], symbols, limits.model, options.mode, None, len(symbols), 0, len(order))
    search.by_similarity = limits.similarity is not None
    items, snapshots, hits = entries.items, entries.snapshots, []
    for index, score in sink.best_of_first(isinstance(limits.model, Measure)):
        hits.append(new_hit(index, names and names[index], items[index], snapshots[index], score, search))
    return hits


class Request:
    """The queries and options of a search. `like` holds the entries, if they are at hand."""

    def __init__(self, queries: Packed, names: Names, like: Packed | None, options: Options) -> None:
        self.queries, self.options = queries, options
        if options.translates:
            self.readings = in_frames(queries, names, options.table)
        elif options.both_strands:
            self.readings = on_strands(queries, names, True, cast("Rules", options.rules), like)
        else:
            self.readings = as_given(queries, names)

    def search(
        self, entries: Packed, names: Sequence[Any] | None, penalties: Penalties | None, crew: Crew
    ) -> list[list[Hit]]:
        found = self.best_pairs(entries, "database", crew, penalties)
        present = len(entries) - (0 if entries.missing is None else int(np.count_nonzero(entries.missing)))
        searches = self.searches(entries.total, present, self.suits_statistics(entries))
        hits: list[list[Hit]] = [[] for _ in range(len(self.queries))]
        items, symbols, owners = entries.items, entries.snapshots, self.readings.owners
        for row, index, key in zip(found.queries.tolist(), found.targets.tolist(), found.keys.tolist()):  # noqa: B905
            name, score = names and names[index], found.score_of(key)
            hits[owners[row]].append(new_hit(index, name, items[index], symbols[index], score, searches[row]))
        return hits

    def best_pairs(
        self, entries: Packed, names: Names, crew: Crew, penalties: Penalties | None = None
    ) -> Found:
        """Return the pairs of a row of the readings and an entry that are hits, in their order."""
        options, rows = self.options, self.readings.rows
        limits = options.limits if penalties is None else _with_penalties(options.limits, penalties)
        labels = names, self.readings.names
        job = prepare(entries, rows, options.rules, options.mode, labels, entries.total * rows.total)
        order, targets = present_order(job.b, rows), present_order(job.a, entries)
        crew = crew.counting(len(entries) * len(self.queries))
        found = find_pairs(job, limits, order, targets, crew, options.limit, True, False, True)
        if isinstance(options.rules, Measure):  # A hit's score is its similarity, whose bits are its rank.
            return replace(found, keys=found.ranks, score_of=SIMILARITIES.score)
        if rows is self.queries:
            return found
        return _best_readings(found, np.array(self.readings.owners, np.int64), options.limit)

    def suits_statistics(self, entries: Packed) -> bool:
        """BLAST's statistics are for local alignments, and under plain match scores only for nucleotides."""
        rules, is_local = self.options.rules, self.options.mode & LOCAL != 0
        if not is_local or isinstance(rules, Measure) or rules.closed or rules.listed:
            return is_local
        return entries.symbols is None and _NUCLEOTIDES.issuperset(entries.codes_present())

    def searches(self, total_length: int, entry_count: int, has_statistics: bool) -> list[Search]:
        """Return what the hits of each row share, in a database of this size."""
        given, options, rows, searches = self.queries, self.options, self.readings.rows, []
        length = max(total_length, 1) if has_statistics else 0
        for row, owner in enumerate(self.readings.owners):
            symbols, way = given.snapshots[owner], self.readings.ways[row]
            searches.append(
                Search(
                    rows.items[row],
                    rows.snapshots[row],
                    options.limits.model,
                    options.mode,
                    way if options.translates else None,
                    len(symbols),
                    length,
                    entry_count,
                    way < 0,
                    options.limits.similarity is not None,
                    given.items[owner],
                    symbols,
                )
            )
        return searches


def _with_penalties(limits: Limits, penalties: Penalties) -> Limits:
    if not isinstance(limits.model, Costs | None):
        raise ValueError(
            "this Database has penalties, which are added to distances and so need Costs; "
            "for another model, search one without penalties"
        )
    return replace(limits, penalties=penalties)


def _best_readings(found: Found, owners: Indices, limit: int | None) -> Found:
    """Rank each query's entries by their best readings, of equals the first, and drop the other readings."""
    order = np.lexsort((found.queries, -found.ranks, found.targets, owners[found.queries]))
    is_new = np.diff(owners[found.queries[order]], prepend=-1) | np.diff(found.targets[order], prepend=-1)
    found = found.take(order[is_new != 0])
    return found.take(best_first(owners[found.queries], found.targets, found.ranks, limit))
