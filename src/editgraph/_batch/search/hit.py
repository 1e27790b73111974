"""One result of a database search."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, NamedTuple

from editgraph._alignment import Alignment
from editgraph._engine.pair import best_alignment, new_alignment
from editgraph._engine.similarity import check_has_similarity, worst_of
from editgraph._inputs.buffers import picklable
from editgraph._inputs.sequences import SequenceLike, Symbols
from editgraph._models import Costs, Scoring
from editgraph._models.arguments import model_rules

if TYPE_CHECKING:
    from editgraph._batch.search.statistics import Parameters

_PICKLE_FORMAT = 1


class Search(NamedTuple):
    """What all the hits of one query, or of one of its reading frames, share."""

    query: SequenceLike
    symbols: Symbols
    model: Costs | Scoring | None
    mode: int
    frame: int | None
    dna_length: int
    database_length: int  # 0 where significance is not defined
    database_entries: int


class Hit:
    """An entry of a `Database` that matches a query. The entry is `a` and the query is `b`."""

    __module__ = "editgraph"
    __slots__ = ("_alignment", "_record")

    _alignment: Alignment
    _record: tuple[int, Hashable, SequenceLike, Symbols, float, Search]

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("a Hit comes from Database.search or Database.search_many")

    @property
    def index(self) -> int:
        """The entry's position in the database."""
        return self._record[0]

    @property
    def name(self) -> Any:
        """The entry's name, or None in a database without names."""
        return self._record[1]

    @property
    def sequence(self) -> Any:
        """The entry."""
        return self._record[2]

    @property
    def score(self) -> float:
        """Higher is better. Under `Costs` it is minus the distance."""
        return self._record[4]

    @property
    def distance(self) -> float:
        """The total cost. A search under a `Scoring` has none."""
        if isinstance(self._record[5].model, Scoring):
            raise AttributeError("a hit under a Scoring has no distance; use .score, or .alignment.edits")
        return 0 - self._record[4]

    @property
    def similarity(self) -> float:
        """What `similarity` gives for the entry and the query. Only a global search under `Costs` has one."""
        _, _, _, symbols, _, search = self._record
        if isinstance(search.model, Scoring) or search.mode:
            raise AttributeError("only a hit of a global search under Costs has a similarity; use .score")
        check_has_similarity(search.model, search.mode, "similarity")
        worst = worst_of(search.model, model_rules(search.model).scale)
        return worst.similarity(self.distance, len(symbols), len(search.symbols))

    @property
    def alignment(self) -> Alignment:
        """The entry aligned with the query, or with its translated frame. It is computed on first use."""
        if not hasattr(self, "_alignment"):
            _, _, sequence, symbols, _, search = self._record
            found = best_alignment(symbols, search.symbols, model_rules(search.model), search.mode)
            self._alignment = new_alignment(sequence, search.query, *found._record[2:])
        return self._alignment

    @property
    def frame(self) -> int | None:
        """The best reading frame of a translated search (1, 2, 3, -1, -2 or -3), else None."""
        return self._record[5].frame

    @property
    def query_start(self) -> int:
        """Where the aligned part starts in the query as given; if translated, on its forward strand."""
        return self._query_span()[0]

    @property
    def query_end(self) -> int:
        """Where that part ends."""
        return self._query_span()[1]

    @property
    def bit_score(self) -> float | None:
        """For a local search under a scheme with published Karlin-Altschul parameters; else None."""
        parameters = self._parameters()
        return None if parameters is None else parameters.bit_score(self.score)

    @property
    def evalue(self) -> float | None:
        """How many hits this good a random database of this size would give; None as for `bit_score`."""
        parameters, search = self._parameters(), self._record[5]
        if parameters is None:
            return None
        sizes = len(search.symbols), search.database_length, search.database_entries
        return parameters.evalue(self.score, *sizes)

    def _parameters(self) -> Parameters | None:
        from editgraph._batch.search.statistics import karlin_altschul

        search = self._record[5]
        if search.database_length and isinstance(search.model, Scoring):
            return karlin_altschul(search.model)
        return None

    def _query_span(self) -> tuple[int, int]:
        search, start, end = self._record[5], self.alignment.b_start, self.alignment.b_end
        if search.frame is None:
            return start, end
        start, end = (min(abs(search.frame) - 1 + 3 * residue, search.dna_length) for residue in (start, end))
        return (start, end) if search.frame > 0 else (search.dna_length - end, search.dna_length - start)

    def _key(self) -> tuple[Any, ...]:
        index, name, _, symbols, score, search = self._record
        return index, name, symbols, score, search.symbols, search.frame

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Hit) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.index, self.score))

    def __repr__(self) -> str:
        import reprlib

        is_score = isinstance(self._record[5].model, Scoring)
        value = f"score={self.score}" if is_score else f"distance={self.distance}"
        label = f"sequence={reprlib.repr(self.sequence)}" if self.name is None else f"name={self.name!r}"
        return f"<Hit index={self.index} {label} {value}{f' frame={self.frame}' if self.frame else ''}>"

    def __getstate__(self) -> tuple[Any, ...]:
        index, name, sequence, symbols, score, search = self._record
        search = search._replace(query=picklable(search.query, search.symbols))
        return (_PICKLE_FORMAT, index, name, picklable(sequence, symbols), symbols, score, tuple(search))

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_FORMAT:
            raise ValueError(f"this Hit was pickled in format {state[0]}; upgrade editgraph to read it")
        _, index, name, sequence, symbols, score, search = state
        self._record = (index, name, sequence, symbols, score, Search(*search))


def new_hit(*record: Any) -> Hit:
    hit = object.__new__(Hit)
    hit._record = record
    return hit
