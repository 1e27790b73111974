"""A collection that is encoded once and searched many times."""

from __future__ import annotations

import operator
import os
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.job import Members, pack_collection
from editgraph._batch.search.hit import Hit
from editgraph._batch.search.request import Request, checked_options, plain_hits
from editgraph._batch.sparse import Penalties
from editgraph._batch.threads import ALONE, Progress, crew_of
from editgraph._inputs import advice
from editgraph._inputs.buffers import picklable
from editgraph._inputs.containers import as_list
from editgraph._inputs.packing import check_mix, pack, pack_as, pack_members
from editgraph._inputs.rows import Rows
from editgraph._inputs.sequences import SequenceLike
from editgraph._inputs.tables import table_of_row
from editgraph._kernels.base.sequences import Packed
from editgraph._models import Measure, checks
from editgraph._models.hints import Mode, Model
from editgraph._models.profile import Profile, are_profiles, query_and_model

_PICKLE_FORMAT = 1
_QUERY = ["query"]
_NAME_ATTRIBUTES = {"Record": "name", "SeqRecord": "id"}


class Database:
    """Sequences that are encoded once, to be searched many times.

    `Database(["graft", "giraffe"]).search("graffe", limit=1)` finds "giraffe". A database has a length, and gives
    its entries by index. It also serves as a collection in the other functions on many pairs.

    Args:
        sequences: A collection of sequences, or a mapping from names to sequences. It may also be a pandas or
            Polars frame or an Arrow table, whose rows a `Measure` from `fit` or `fields` can then search.
        names: A name for each sequence. Records from `read_sequences` or Biopython bring their own.
        penalties: A number of zero or more for each sequence, such as minus the logarithm of a word's frequency.
            Hits then rank by distance plus penalty, which needs `Costs`. The bounds and `hit.distance` leave it out.
        skip_missing: Let None, NaN, `pandas.NA` and nulls keep their index and match nothing, in every call.
    """

    __module__ = "editgraph"
    __slots__ = ("_entries", "_names", "_penalties", "_skips_missing")

    def __init__(
        self,
        sequences: Members,
        names: Iterable[Hashable] | None = None,
        *,
        penalties: Iterable[float] | None = None,
        skip_missing: bool = False,
    ) -> None:
        if names is not None and isinstance(names, (str, bytes)):
            raise TypeError(
                f"names must be a collection with a name for each sequence, not one {type(names).__name__}"
            )
        self._skips_missing = skip_missing is not False and checks.flag(skip_missing, "skip_missing")
        self._penalties: Penalties | None = None
        is_list = type(sequences) is list
        if not is_list and isinstance(sequences, Mapping):
            if names is not None:
                raise TypeError("a mapping's keys are the names; leave out names, or pass the values alone")
            names, sequences = list(sequences.keys()), list(sequences.values())
        if is_list or not (isinstance(sequences, Database) or advice.is_table(sequences)):
            self._entries: Packed = pack_members(sequences, "sequences", True, None, self._skips_missing)
        elif isinstance(sequences, Database):
            names, self._penalties = sequences.names if names is None else names, sequences._penalties
            self._entries = sequences._entries
            self._skips_missing |= sequences._skips_missing
        else:
            self._entries = _pack_table(Rows(sequences, "sequences").columns)
        if self._entries.has_bytes:
            check_mix(self._entries, self._entries)
        self._names = _own_names(self._entries) if names is None else tuple(as_list(names, "names"))
        if self._names is not None and len(self._names) != len(self):
            raise ValueError(
                f"there are {len(self)} sequences but {len(self._names)} names; give one for each"
            )
        if penalties is not None:
            self._penalties = _checked_penalties(penalties, self._entries)

    def add(self, seqs: Members) -> Database:
        """Return a new database of these entries and then `seqs`. This one stays as it is.

        The old entries keep their indices, and are copied but not encoded again. `seqs` is what `Database` takes,
        so a mapping or records bring names, and a `Database` brings penalties too. Where only some entries have
        those, the others get the name None and the penalty 0.
        """
        more, both = Database(seqs, skip_missing=self._skips_missing), object.__new__(Database)
        has_rows = isinstance(self._entries.items, Rows) or isinstance(more._entries.items, Rows)
        both._entries = (_joined_tables if has_rows else _joined)(self, more)
        both._skips_missing, both._names = more._skips_missing, None
        if self._names is not None or more._names is not None:
            both._names = (self._names or (None,) * len(self)) + (more._names or (None,) * len(more))
        first, second = (None if each._penalties is None else each._penalties.values for each in (self, more))
        values = _end_to_end(first, second, len(self), len(more))
        both._penalties = None if values is None else _checked_penalties(values, both._entries)
        return both

    @property
    def _packed(self) -> Packed:
        """The entries as sequences, which is how everything but a `Measure` takes them."""
        if isinstance(self._entries.items, Rows):
            raise TypeError(
                "the entries are the rows of a table, which only a Measure from Measure.fit or Measure.fields "
                f"compares; otherwise {advice.for_a_table(self._entries.items, 'table')}"
            )
        return self._entries

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        column: str | int | None = None,
        name_column: str | int | None = None,
    ) -> Database:
        """Return the sequences of a file, with their names, as `read_sequences` reads them."""
        from editgraph._files.sequences import read_sequences

        sequences, names = [], []
        for record in read_sequences(path, column=column, name_column=name_column):
            sequences.append(record.sequence)
            names.append(record.name)
        return cls(sequences, names)

    @property
    def names(self) -> tuple[Any, ...] | None:
        """The names of the entries, if they have any."""
        return self._names

    def search(
        self,
        query: SequenceLike | Profile | Mapping[Any, Any],
        model: Model | Measure = None,
        *,
        mode: Mode = "global",
        limit: int | None = 10,
        max_distance: float | None = None,
        min_score: float | None = None,
        min_similarity: float | None = None,
        both_strands: bool = False,
        translate: bool = False,
        table: int = 1,
        workers: int = 1,
        progress: Progress | None = None,
    ) -> list[Hit]:
        """Return the best entries for a query, best first and then by index. Each entry is `a`, and the query `b`.

        Args:
            query: A sequence, or a `Profile`, which takes no model.
            model, mode: These are as for `align`. For proteins and DNA, "local" is the usual mode. Under a
                `Measure`, hits rank by similarity, and the query for a table is a row: `{column: value}`.
            limit: The most hits to return. With None, all that are within the bounds are returned.
            max_distance, min_score: The bound, which is a distance under `Costs` and a score under a `Scoring`.
            min_similarity: A bound on `similarity`. The hits then rank by their similarities.
            both_strands: Also search with the query's reverse complement. An entry is reported once, with its
                better strand, which is `"+"` if the two are equally good.
            translate: Search with the six reading frames of a DNA query. An entry is reported with its best frame.
            table: The number of the genetic code for `translate`, as in `editgraph.dna.translate`.
            workers, progress: These are as for `paired`.
        """
        if type(query) is not str:
            query, model = query_and_model(query, model, both_strands=both_strands, translate=translate)
        if isinstance(model, Measure):
            is_row = model._columns or hasattr(query, "items")
            queries = table_of_row(query, "query") if is_row else [query]
            entries = pack_collection(self, "database", True, None, False, model)
            packed = pack_collection(queries, "query", True, entries, False, model)
        else:
            packed = pack([query], _QUERY, True, entries := self._packed)
        options = checked_options(
            model, mode, limit, max_distance, min_score, min_similarity, both_strands, translate, table
        )
        crew = crew_of(workers, progress)
        is_plain = options.is_plain and crew is ALONE and self._penalties is None
        if is_plain and (hits := plain_hits(packed, entries, self._names, options)) is not None:
            return hits
        request = Request(packed, _QUERY, entries, options)
        return request.search(entries, self._names, self._penalties, crew)[0]

    def search_many(
        self,
        queries: Members | Sequence[Profile],
        model: Model | Measure = None,
        *,
        mode: Mode = "global",
        limit: int | None = 10,
        max_distance: float | None = None,
        min_score: float | None = None,
        min_similarity: float | None = None,
        both_strands: bool = False,
        translate: bool = False,
        table: int = 1,
        skip_missing: bool = False,
        workers: int = 1,
        progress: Progress | None = None,
    ) -> list[list[Hit]]:
        """Return what `search` returns for each query, faster than one call each.

        With `skip_missing`, a missing query has no hits.
        """
        options = mode, limit, max_distance, min_score, min_similarity, both_strands, translate, table
        skip_missing = checks.flag(skip_missing, "skip_missing")
        entries = pack_collection(self, "database", model=model)
        if are_profiles(queries):
            crew, hits = crew_of(workers, progress), []
            for profile in queries:
                query, own = query_and_model(profile, model, both_strands=both_strands, translate=translate)
                request = Request(pack([query], _QUERY), _QUERY, entries, checked_options(own, *options))
                hits += request.search(entries, self._names, self._penalties, crew_of(workers, None))
                if crew.progress is not None:
                    crew.progress(len(hits) * len(self), len(queries) * len(self))
            return hits
        packed = pack_collection(cast("Members", queries), "queries", True, entries, skip_missing, model)
        request = Request(packed, "queries", entries, checked_options(model, *options))
        return request.search(entries, self._names, self._penalties, crew_of(workers, progress))

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, index: int) -> Any:
        if isinstance(index, str):
            raise TypeError(
                f"a Database is indexed by position; for a name write db[db.names.index({index!r})]"
            )
        items, missing = self._entries.items, self._entries.missing
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"index {index} is out of range for a Database of {len(self):,} sequences")
        # A column has no object for a null.
        is_null = missing is not None and not isinstance(items, list) and missing[operator.index(index)]
        return None if is_null else items[index]

    def __iter__(self) -> Iterator[Any]:
        items = self._entries.items
        return iter(items) if isinstance(items, list) else map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        if isinstance(self._entries.items, Rows):
            return f"<Database of {len(self):,} rows>"
        return f"<Database of {len(self):,} sequences, {self._entries.total:,} symbols>"

    def __getstate__(self) -> tuple[Any, ...]:
        if isinstance(self._entries.items, Rows):
            state: tuple[Any, ...] = (_PICKLE_FORMAT, None, self._entries.items.columns, self._names)
        else:
            snapshots = list(self._entries.snapshots)
            state = (_PICKLE_FORMAT, snapshots, list(map(picklable, self, snapshots)), self._names)
        missing = None if self._entries.missing is None else self._entries.missing.tolist()
        penalties = None if self._penalties is None else self._penalties.values.tolist()
        return *state, missing, penalties, self._skips_missing

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_FORMAT:
            raise ValueError(f"this Database was pickled in format {state[0]}; upgrade editgraph to read it")
        # Older pickles end sooner.
        _, snapshots, items, self._names, missing, penalties, skips_missing = (*state, None, None, None)[:7]
        if snapshots is None:
            self._entries = _pack_table(items or {})
        else:
            self._entries = pack_as(items or [], snapshots, "sequences")
        self._entries.missing = None if missing is None else np.array(missing, bool)
        self._penalties = None if penalties is None else _checked_penalties(penalties, self._entries)
        self._skips_missing = bool(skips_missing or missing)


def _pack_table(columns: dict[Hashable, list[Any]]) -> Packed:
    """Rows get their codes from each measure, so here they are empty."""
    rows = Rows(columns, "sequences")
    packed = pack([""] * len(rows), "sequences")
    packed.items = packed.snapshots = rows
    return packed


def _joined(first: Database, second: Database) -> Packed:
    old, new = first._packed, second._packed
    check_mix(old, new)
    missing = _end_to_end(old.missing, new.missing, len(old), len(new))
    snapshots = [*old.snapshots, *new.snapshots]
    if not (new.has_tokens or old.is_wide or new.shares_bytes_with(old)):
        new = pack(list(new.snapshots), "seqs", like=old)
    packed = old.followed_by(new) or pack(snapshots, "sequences")
    packed.items, packed.snapshots, packed.missing = [*first, *second], snapshots, missing
    return packed


def _joined_tables(first: Database, second: Database) -> Packed:
    old, new = (getattr(each._entries.items, "columns", {}) for each in (first, second))
    if not (old or len(first)) or not (new or len(second)):  # An empty list is of any kind.
        return _pack_table(old or new)
    if old.keys() != new.keys():
        raise ValueError(
            f"the Database has the columns {list(old)} and seqs has {list(new)}; add a frame or an Arrow table "
            "with the same columns to a table, and sequences to sequences"
        )
    return _pack_table({column: cells + new[column] for column, cells in old.items()})


def _checked_penalties(penalties: Iterable[float], entries: Packed) -> Penalties:
    listed = as_list(penalties, "penalties", "numbers")
    if len(listed) != len(entries):
        raise ValueError(f"there are {len(entries)} sequences but {len(listed)} penalties; give one for each")
    if entries.missing is not None:  # What is missing needs no penalty.
        listed = [0 if is_missing else each for each, is_missing in zip(listed, entries.missing, strict=True)]
    if not set(map(type, listed)) <= {int, float}:
        listed = [checks.number(each, f"penalties[{index}]") for index, each in enumerate(listed)]
    values = np.array(listed, np.float64)
    for index in np.flatnonzero(~((values >= 0) & (values < np.inf)))[:1]:
        raise ValueError(
            f"penalties[{index}] must be a finite number of zero or more, not {listed[index]}; "
            "for a word's frequency, use -log(count / total)"
        )
    return Penalties(values, float(values.min()) if len(values) else 0.0)


def _end_to_end(first: NDArray[Any] | None, second: NDArray[Any] | None, *sizes: int) -> NDArray[Any] | None:
    """None stands for zeros."""
    if first is None and second is None:
        return None
    sides = zip((first, second), sizes, strict=True)
    return np.concatenate([np.zeros(size, bool) if side is None else side for side, size in sides])


def _own_names(packed: Packed) -> tuple[Any, ...] | None:
    items, first = packed.items, 0 if packed.missing is None else int(packed.missing.argmin())
    for kind in type(items[first]).__mro__ if items and type(items[first]) is not str else ():
        if attribute := _NAME_ATTRIBUTES.get(kind.__name__):
            return tuple(getattr(item, attribute, None) for item in items)
    return None
