"""Two collections, a model and a mode, ready for the batch kernels."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from types import ModuleType
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.threads import Crew, Outcome
from editgraph._engine.encoding import Names, alphabets, encode, encode_by_characters
from editgraph._engine.letters import pack_in_letters
from editgraph._engine.model_numbers import cached_tables
from editgraph._engine.similarity import worst_of
from editgraph._inputs.packing import check_mix, pack_members, refuse_missing
from editgraph._inputs.sequences import Sequences
from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.similarity import Worst
from editgraph._kernels.base.work import Stop
from editgraph._kernels.many.sinks import Sink
from editgraph._models import Measure
from editgraph._models.arguments import INDELS, LEVENSHTEIN, model_rules
from editgraph._models.hints import Mode, Model
from editgraph._models.modes import mode_flags
from editgraph._models.rules import MOST_FUNCTION_PAIRS, Rules, compares_only

Indices = NDArray[np.int64]


_PROGRESS_STEPS = 100
_FEW_FUNCTION_PAIRS = 1 << 12  # tables this small are made however little they will be used
_FEW_TABLE_ENTRIES = 1 << 22
_FEW_CELLS = 1 << 18  # which are filled in about the time that it takes to cut tables down to their symbols


class Table(Protocol):
    """A pandas or Polars frame, or an Arrow table."""

    @property
    def columns(self) -> Any: ...


Members = Sequences | Table | Mapping[Any, Any]
"""A collection or, under a `Measure`, a table."""


class Scorer(Protocol):
    """What a job has in the place of the kernels for edits, under a `Measure`. Its scores are similarities."""

    is_symmetric: bool

    def values(self, i: Indices, j: Indices, stop: Stop | None) -> NDArray[np.float64]:
        """Return the similarity of each `a[i[k]]` to `b[j[k]]`."""

    def compare(
        self, sink: Sink, queries: Indices, targets: Indices, query_is_a: bool, upper: bool, stop: Stop | None
    ) -> None:
        """Put each query with each target into the sink; with `upper`, only targets of a higher index."""


@dataclass(slots=True)
class Job:
    """`a` and `b` are in the codes of `tables`, and `given_a` and `given_b` in their own, less any ignored marks.

    Without `tables`, the model has none that serve every pair, and `one_by_one` must do the work.
    """

    a: Packed
    b: Packed
    tables: Tables | None
    rules: Rules
    mode: int
    given_a: Packed
    given_b: Packed
    keys: tuple[Indices, Indices] | None = None
    """For `a` and for `b`. Only members with the same number meet, and those with a negative one meet none."""
    scorer: Scorer | None = None


def rules_of(model: Model | Measure) -> Rules | Measure:
    """Check a model. A `Measure` has no rules, and stands for itself."""
    return LEVENSHTEIN if model is None else model if isinstance(model, Measure) else model_rules(model, True)


def worst_for(model: Model | Measure, scale: int | None) -> Worst:
    """Return what a job without a scorer measures similarity against. Of a `Measure`, that is a ratio."""
    return worst_of(INDELS if isinstance(model, Measure) else model, scale)


def checked_mode(mode: Mode, rules: Rules | Measure, max_distance: object, min_score: object = None) -> int:
    """Return a mode's flags. Under a `Measure`, refuse the options that need an alignment."""
    if not isinstance(rules, Measure):
        return mode_flags(mode, rules.minimise)
    if mode_flags(mode, False):
        raise ValueError(
            "a Measure has no mode; leave it out, and to match a part use Measure('partial_ratio')"
        )
    if max_distance is not None or min_score is not None:
        raise ValueError(
            f"a Measure gives similarities, so it takes no {'min_score' if max_distance is None else 'max_distance'}; "
            "use min_similarity in join, close_pairs, groups or a search"
        )
    return 0


def pack_collection(
    collection: Any,
    name: str,
    keep: bool = True,
    like: Packed | None = None,
    skip_missing: bool | None = False,
    model: object = None,
) -> Packed:
    """Pack a collection as `pack_members` does, unless it is a `Database`, which is packed already.

    A `Database` brings its own choice of `skip_missing` to the calls that offer one.
    """
    if isinstance(model, Measure):
        return _measured().pack_measured(collection, name, like, skip_missing, model)  # type: ignore[no-any-return]
    packed = getattr(collection, "_packed", None)
    if type(packed) is not Packed:
        return pack_members(collection, name, keep, like, skip_missing)
    if skip_missing is None and packed.missing is not None:
        refuse_missing(name, int(packed.missing.argmax()), None)
    return packed


@cache
def _measured() -> ModuleType:
    """That module builds on this one, and an import statement in each call would take too long."""
    from editgraph._batch import measured

    return measured


def may_lack_tables(rules: Rules) -> bool:
    """Whether `prepare` may leave the pairs to `one_by_one`, for which a pack must keep its snapshots."""
    return rules.gaps.function is not None or not compares_only(rules)


def prepare(
    a: Packed, b: Packed, rules: Rules | Measure, mode: int, names: tuple[Names, Names], cells: int
) -> Job:
    """`cells` is about how many the call will fill."""
    if isinstance(rules, Measure):
        return _measured().measured_job(a, b, rules)  # type: ignore[no-any-return]
    # Most calls compare strs under a model that looks into no symbol, and then nothing is left to encode.
    plain = rules.compiled.get(prepare)
    if plain is not None and a.shares_bytes_with(b) and not (a.has_bytes or b.has_bytes):
        return Job(a, b, plain, rules, mode, a, b)
    if not (may_lack_tables(rules) or rules.beyond_text):
        rules.compiled[prepare] = cached_tables(rules, (), True)
    elif cells + a.total + b.total <= _FEW_CELLS and (encoded := encode_by_characters(a, b, rules)):
        return Job(*encoded, rules, mode, a, b)
    if may_lack_tables(rules):
        check_mix(a, b)
        a, b = pack_in_letters(a, rules), pack_in_letters(b, rules)
        if not _tables_pay(a, b, rules, names, cells) or rules.gaps.function is not None:
            return Job(a, b, None, rules, mode, a, b)
    first, second, tables = encode(a, b, rules, names)
    # One arbitrary float from a function would change the arithmetic of pairs that never meet it.
    if rules.opaque and rules.scale is not None and tables.scale is None:
        return Job(a, b, None, rules, mode, a, b)
    return Job(first, second, tables, rules, mode, a, b)


def _tables_pay(a: Packed, b: Packed, rules: Rules, names: tuple[Names, Names], cells: int) -> bool:
    """Tables for a whole vocabulary can cost more than all the pairs do."""
    in_a, in_b = alphabets(a, b, rules, names)  # This also names an unknown symbol by its place.
    entries = len(in_b.listed) * (len(in_a.listed) + len(in_b.listed))
    if rules.opaque:
        return entries <= min(max(4 * cells, _FEW_FUNCTION_PAIRS), MOST_FUNCTION_PAIRS)
    return entries <= max(4 * cells, _FEW_TABLE_ENTRIES)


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


def one_by_one(
    job: Job, pairs: Iterable[tuple[int, int]], total: int, crew: Crew, solve: Callable[..., Outcome]
) -> Iterator[tuple[int, int, Outcome]]:
    """Yield each pair of indices with `solve(a, b, rules, mode)`.

    It runs in the calling thread, since a user's function holds the GIL anyway.
    """
    if total == 0:
        crew.run([])
    step = max(1, total // _PROGRESS_STEPS)
    for done, (i, j) in enumerate(pairs, 1):
        result = solve(job.given_a.snapshots[i], job.given_b.snapshots[j], job.rules, job.mode)
        if crew.progress is not None and (done % step == 0 or done == total):
            crew.progress(done, total)
        yield i, j, result
