"""A `Measure` in the place of costs: its collections as packs, and the job that compares them.

Such a pack holds the prepared texts, by which repeats and missing members are known as for any other. Its `items` and
`snapshots` are what the caller gave, and its cache has what the measure's kernels read. Where there is nothing to
prepare, it is the pack that costs would take.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.job import Indices, Job, Scorer, prepare
from editgraph._engine.features import texts_of
from editgraph._inputs import advice
from editgraph._inputs.containers import as_list
from editgraph._inputs.packing import pack, pack_members
from editgraph._inputs.rows import Rows
from editgraph._inputs.tables import columns_of
from editgraph._inputs.texts import prepared_texts
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.work import Stop
from editgraph._kernels.many.sinks import Sink
from editgraph._kernels.measures.contract import SIMILARITIES, Texts, compare_texts, pair_values
from editgraph._kernels.measures.named import partner_values, with_sorted_words
from editgraph._models import Measure
from editgraph._models.arguments import INDELS, LEVENSHTEIN
from editgraph._models.measure import MEASURE_NAMES
from editgraph._models.preparation import preparer

_CACHED_MEASURES = 4  # of a `Database`
# These are the similarity under indels, for which the lanes and the index of the edits are quickest.
_RATIOS = ("ratio", "token_sort_ratio")
_WITHOUT_PREPARATION = frozenset(MEASURE_NAMES) - {"token_sort_ratio"}


def pack_measured(
    collection: Any, name: str, like: Packed | None, skip_missing: bool | None, measure: Measure
) -> Packed:
    """Pack a collection or a table. A `Database` keeps the result, and brings its own choice of `skip_missing`."""
    takes_strs_as_they_are = measure._kind in _WITHOUT_PREPARATION and not any(measure._options)
    if type(collection) is list and takes_strs_as_they_are and set(map(type, collection)) <= {str}:
        return pack(collection, name, True, like)
    entries = getattr(collection, "_entries", None)
    if not isinstance(entries, Packed):
        is_table = advice.is_table(collection) or isinstance(collection, Mapping)
        members = Rows(collection, name) if is_table else list(as_list(collection, name))
        return _pack(members, name, skip_missing, measure)
    is_text = not (entries.has_bytes or entries.has_tokens or isinstance(entries.items, Rows))
    if takes_strs_as_they_are and is_text and entries.missing is None:
        return entries
    cache: dict[Hashable, Packed] = entries.cache.setdefault(Measure, {})
    key = measure, skip_missing or collection._skips_missing
    if (packed := cache.get(key)) is None:
        packed = _pack(
            entries.items if isinstance(entries.items, Rows) else list(collection), name, key[1], measure
        )
        packed.snapshots = entries.snapshots
        if len(cache) >= _CACHED_MEASURES:
            cache.clear()
        cache[key] = packed
    return packed


def measured_job(a: Packed, b: Packed, measure: Measure) -> Job:
    if measure._kind in _RATIOS:
        return prepare(a, b, INDELS._rules, 0, ("As", "Bs"), a.total * b.total)
    if measure._columns:
        from editgraph._batch.fields import Fields

        scorer: Scorer = Fields(a, b, measure)
    else:
        scorer = TextScorer(_texts(a, measure), _texts(b, measure))
    return Job(a, b, SIMILARITIES, LEVENSHTEIN, 0, a, b, None, scorer)


def _texts(packed: Packed, measure: Measure) -> Texts:
    """Return what the measure's kernels read. Measures of one kind share a pack only if they prepare nothing."""
    texts: Texts | None = packed.cache.get(measure._kind)
    if texts is None:
        texts = packed.cache[measure._kind] = texts_of(measure, packed.snapshots)
    return texts


def partners_one_by_one(As: object, Bs: object, measure: Measure) -> NDArray[np.float64] | None:
    """Return the values of two lists of strs, or None. Preparing all the texts first pays only for other threads."""
    if measure._kind not in MEASURE_NAMES or measure._kind == "ratio":
        return None
    if type(As) is not list or type(Bs) is not list or len(As) != len(Bs):
        return None
    return partner_values(measure._kind, preparer(*measure._options), tuple(As), tuple(Bs))


@dataclass(slots=True)
class TextScorer:
    """The `Scorer` of a named or fitted measure."""

    a: Texts
    b: Texts
    is_symmetric: bool = True

    def values(self, i: Indices, j: Indices, stop: Stop | None) -> NDArray[np.float64]:
        pair_values(self.a, self.b, i, j, values := np.empty(len(i)), stop)
        return values

    def compare(
        self, sink: Sink, queries: Indices, targets: Indices, query_is_a: bool, upper: bool, stop: Stop | None
    ) -> None:
        sides = (self.a, self.b) if query_is_a else (self.b, self.a)
        compare_texts(*sides, sink, queries, targets, upper=upper, stop=stop)


def _pack(members: Rows | list[Any], name: str, skip_missing: bool | None, measure: Measure) -> Packed:
    given = members.table if isinstance(members, Rows) else members
    if not measure._columns:
        texts = prepared_texts(given, measure, name)
        if measure._kind == "token_sort_ratio":
            texts = with_sorted_words(texts)
        packed = pack_members(texts, name, skip_missing=skip_missing)
        if measure._kind not in _RATIOS:
            _texts(packed, measure)  # while the snapshots are the prepared texts
    else:
        from editgraph._batch.fields import pack_rows

        names = [field.column for field in measure._columns]
        cells = (
            [[] for _ in names] if isinstance(given, list) and not given else columns_of(given, names, name)
        )
        packed = pack_rows(cells, name, skip_missing, measure)
    packed.items = packed.snapshots = members
    if packed.missing is not None and isinstance(members, list):
        packed.snapshots = [
            "" if is_missing else each for each, is_missing in zip(members, packed.missing, strict=True)
        ]
    return packed
