"""What each column holds. Symbols that the model takes as one, such as `a` and `A`, count together."""

from __future__ import annotations

from functools import cache, cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._engine.classes import numbering
from editgraph._models.rules import Rules
from editgraph._multiple.cells import Cells, Integers


class Entries(NamedTuple):
    """Each distinct value of each column, by column and then by value."""

    columns: Integers
    values: Integers
    counts: Integers
    first_cells: Integers
    of_cell: Integers


def entries_of(columns: Integers, values: Integers) -> Entries:
    span = int(values.max(initial=0)) + 1
    keys = columns.astype(np.int64) * span + values
    distinct, entry = np.unique(keys, return_inverse=True)
    first = np.full(len(distinct), len(keys), np.int64)
    np.minimum.at(first, entry, np.arange(len(keys), dtype=np.int64))
    return Entries(
        distinct // span, distinct % span, np.bincount(entry), first, entry.astype(np.int32, copy=False)
    )


def commonest(entries: Entries) -> Integers:
    """Return the index of the commonest entry of each column. Of equals, the one in the highest row wins."""
    merits = entries.counts.astype(np.int64) * len(entries.of_cell) - entries.first_cells
    is_first = np.diff(entries.columns, prepend=-1) > 0
    best = np.maximum.reduceat(merits, np.flatnonzero(is_first))
    return np.flatnonzero(merits == best[np.cumsum(is_first, dtype=np.int64) - 1])


class Tally:
    def __init__(self, cells: Cells, rules: Rules) -> None:
        self._cells, self._rules = cells, rules
        self._folded, _, self.group_of_code = numbering(cells.distinct, rules)
        self._entries = entries_of(cells.columns, self.group_of_code.take(cells.codes))
        self.filled = np.bincount(cells.columns, minlength=cells.width)
        """The number of symbols in each column."""

    @cached_property
    def _winners(self) -> Integers:
        return commonest(self._entries)

    def profile(self) -> tuple[list[Any], NDArray[np.int32]]:
        """Each symbol is spelt as it most often is."""
        spellings = entries_of(self.group_of_code[self._cells.codes], self._cells.codes)
        codes = spellings.values[commonest(spellings)]
        counts = np.zeros((self._cells.width, len(codes)), np.int32)
        counts[self._entries.columns, np.argsort(np.argsort(codes))[self._entries.values]] = (
            self._entries.counts
        )
        return [self._cells.symbols[code] for code in np.sort(codes)], counts

    def vote(self, unknown: str, ends_vote: bool, are_reads: bool) -> Integers:
        """Return for each column the code of the symbol that wins it, or -1 where a gap does.

        The `unknown` symbols say only that something stands there, so they back the commonest known one. Without
        `ends_vote`, a row has no vote before its first symbol or after its last. A misread base
        is still a base, so with `are_reads` all the symbols stand together against the gap.
        """
        cells, entries = self._cells, self._entries
        is_unknown = self.are_unknown(unknown)[entries.values]
        winners = commonest(entries._replace(counts=entries.counts * ~is_unknown))
        is_winner = np.zeros(len(is_unknown), bool)
        is_winner[winners] = True
        if len(self._folded) == len(cells.symbols):  # each symbol has one spelling
            codes = cells.codes[entries.first_cells[winners]]
        else:
            agrees = is_winner[entries.of_cell]
            spellings = entries_of(cells.columns[agrees], cells.codes[agrees])
            codes = spellings.values[commonest(spellings)]
        backs = is_winner | is_unknown | are_reads
        firsts, ends = np.zeros(cells.height, np.int64), np.full(cells.height, cells.width, np.int64)
        if not ends_vote:
            firsts, ends = cells.extents()
        gaps = cells.depths(firsts, ends) - self.filled
        lead = np.bincount(entries.columns, entries.counts * backs, cells.width) - gaps
        stays, is_tied = lead > 0, lead == 0
        for row, span in enumerate(cells.spans()):  # The first row to vote for either side settles a tie.
            if not is_tied.any():
                break
            own = cells.columns[span]
            waiting, is_backed = is_tied[own], backs[entries.of_cell[span]]
            stays[own[waiting & is_backed]] = True
            is_tied[firsts[row] : ends[row]] = False
            is_tied[own[waiting & ~is_backed]] = True
        return np.where(stays, codes, -1)

    def are_unknown(self, unknown: str) -> NDArray[np.bool_]:
        """Tell it of each group of symbols that count together."""
        return np.array([symbol in tuple(unknown) for symbol in self._folded], bool)

    def conservation(self) -> NDArray[np.float64]:
        return np.divide(self._entries.counts[self._winners], self._cells.height, dtype=np.float64)

    def agrees(self) -> NDArray[np.bool_]:
        """Tell for each cell whether it holds its column's commonest symbol."""
        return np.equal(self._entries.of_cell, self._winners[self._cells.columns])

    @cached_property
    def marks(self) -> str:
        """For a column without gaps, `*` if it has one symbol and `:` if all its pairs score above 0."""
        is_full = self.filled == self._cells.height
        bounds = np.searchsorted(self._entries.columns, np.arange(self._cells.width + 1, dtype=np.int64))
        marks = np.where(is_full & (np.diff(bounds) == 1), ord("*"), ord(" ")).astype(np.uint8)

        @cache
        def are_similar(*groups: int) -> bool:
            pairs = product([self._folded[group] for group in groups], repeat=2)
            return all(self._rules.pair(x, y) > 0 for x, y in pairs)

        for column in () if self._rules.minimise else np.flatnonzero(is_full & (np.diff(bounds) > 1)):
            if are_similar(*self._entries.values[bounds[column] : bounds[column + 1]].tolist()):
                marks[column] = ord(":")
        return marks.tobytes().decode()
