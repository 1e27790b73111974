"""One query's results, which come a chunk of references at a time and are written together."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from editgraph._cli.inputs import Entry
from editgraph._cli.inputs.entries import as_entry
from editgraph._cli.results import Matches, Result
from editgraph._cli.spool import Place, Spool
from editgraph._engine.pair import new_alignment

Render = Callable[[Entry, Iterable[Result]], Iterable[str]]
"""Gives the text of one query's results, over which it may pass several times."""


class Gathered:
    """Results with spooled references wait in a spool too: as text, if `is_by_row` says that rows stand alone."""

    def __init__(self, query: Entry, spool: Spool, render: Render, is_by_row: bool) -> None:
        self.query, self._spool, self._render, self._is_by_row = query, spool, render, is_by_row
        self._parts: list[list[Result] | Matches | Place] = []
        self._count = 0
        self._strands: dict[str, str] = {}
        self._judge: Any = None

    def add(self, results: list[Result] | Matches, is_spooled: bool) -> None:
        if not results:
            return
        self._count += len(results)
        if not is_spooled:
            self._parts.append(results)
        elif self._is_by_row:
            self._parts.append(self._spool.put("".join(self._render(self.query, results))))
        else:
            self._parts.append(self._spool.put(list(map(self._packed, results))))

    def clear(self) -> None:
        self._parts, self._count = [], 0

    def pieces(self) -> Iterator[str]:
        if not self._is_by_row:
            yield from self._render(self.query, self)
            return
        for part in self._parts:
            yield from [self._spool.get(part)] if isinstance(part, Place) else self._render(self.query, part)

    def _packed(self, result: Result) -> tuple[Any, ...]:
        record = result.alignment._record
        self._strands[result.strand], self._judge = record[1], record[9]
        return tuple(result.reference), result.strand, result.similarity, record[4:9], record[10]

    def __iter__(self) -> Iterator[Result]:
        for part in self._parts:
            if not isinstance(part, Place):
                yield from part
                continue
            for fields, strand, similarity, ends_and_score, path in self._spool.get(part):
                reference = as_entry(fields)
                pair = reference.sequence, self._strands[strand]
                alignment = new_alignment(*pair, *pair, *ends_and_score, self._judge, path)
                yield Result(reference, self.query, alignment, strand, None, similarity)

    def __len__(self) -> int:
        return self._count
