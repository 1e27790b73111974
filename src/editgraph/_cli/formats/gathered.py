"""One query's results, which come a chunk of references at a time and are written together."""

from __future__ import annotations

from collections.abc import Iterator

from editgraph._cli.formats.rows import Part, RowMaker
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Matches, Result
from editgraph._cli.spool import Place, Spool


class Gathered:
    """The rows of spooled references wait in a spool too."""

    def __init__(self, query: Entry, spool: Spool, maker: RowMaker) -> None:
        self.query, self._spool, self._maker = query, spool, maker
        self._parts: list[list[Result] | Matches | Place] = []
        self.count = 0

    def add(self, results: list[Result] | Matches, is_spooled: bool) -> None:
        if results:
            self.count += len(results)
            self._parts.append(self._spool.put(self._maker.part(results)) if is_spooled else results)

    def clear(self) -> None:
        self._parts, self.count = [], 0

    def parts(self) -> _Parts:
        """Return the rows. Those of results in memory are made only now, as they may be far larger."""
        parts = [part if isinstance(part, Place) else self._maker.part(part) for part in self._parts]
        return _Parts(parts, self._spool)


class _Parts:
    def __init__(self, parts: list[Part | Place], spool: Spool) -> None:
        self._parts, self._spool = parts, spool

    def __iter__(self) -> Iterator[Part]:
        return (self._spool.get(part) if isinstance(part, Place) else part for part in self._parts)
