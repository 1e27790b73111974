"""One query's results, which come a chunk of references at a time and are written together."""

from __future__ import annotations

from collections.abc import Iterator

from editgraph._cli.formats.rows import Part, RowMaker
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Matches, Result
from editgraph._cli.spool import Place, Spool

# Each result's cells may hold the whole query, and about so much more.
_SYMBOLS_A_ROW = 200
_SYMBOLS_A_PART = 1_000_000


def results_a_part(query: Entry) -> int:
    return _SYMBOLS_A_PART // (len(query.sequence) + _SYMBOLS_A_ROW) + 1


def portions(query: Entry, results: list[Result] | Matches) -> Iterator[list[Result] | Matches]:
    """Cut a query's results so that the text of each portion is small."""
    step = results_a_part(query)
    return (results[start : start + step] for start in range(0, len(results), step))


class Gathered:
    """The rows of spooled references wait in a spool too."""

    def __init__(self, query: Entry, spool: Spool, maker: RowMaker) -> None:
        self.query, self._spool, self._maker = query, spool, maker
        self._parts: list[list[Result] | Matches | Place] = []
        self.count = 0

    def add(self, results: list[Result] | Matches, is_spooled: bool) -> None:
        self.count += len(results)
        for some in portions(self.query, results):
            self._parts.append(self._spool.put(self._maker.part(some)) if is_spooled else some)

    def clear(self) -> None:
        self._parts, self.count = [], 0

    def parts(self) -> _Parts:
        """Return the rows. Results in memory wait for this, so that only one query's rows are there at a time."""
        parts = [part if isinstance(part, Place) else self._maker.part(part) for part in self._parts]
        return _Parts(parts, self._spool)


class _Parts:
    def __init__(self, parts: list[Part | Place], spool: Spool) -> None:
        self._parts, self._spool = parts, spool

    def __iter__(self) -> Iterator[Part]:
        return (self._spool.get(part) if isinstance(part, Place) else part for part in self._parts)
