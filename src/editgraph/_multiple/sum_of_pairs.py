"""The sum of the scores of all pairs of rows, counted by columns and by gaps without making the pairs."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from editgraph._alignment.rescoring import exact_sum
from editgraph._batch.blocks import ranges
from editgraph._engine.classes import numbering
from editgraph._models.long_gaps import gap_price
from editgraph._models.rules import Rules
from editgraph._multiple.cells import Cells, Integers
from editgraph._multiple.tally import entries_of


def sum_of_pairs(cells: Cells, rules: Rules) -> float:
    """For a model without transpositions, and with one opening for both sides. The higher row of a pair is `a`."""
    terms: Counter[float] = Counter()
    for term, count in _terms(cells, rules):
        terms[term] += count
    if -math.inf in terms:
        return -math.inf
    # As for one pair, every length decides the arithmetic, whether a gap has it or not.
    function, lengths = rules.gaps.function, range(1, max(map(len, cells.snapshots)) + 1)
    total = exact_sum(terms, () if function is None else map(function, lengths), rules)
    return math.fsum(term * count for term, count in terms.items()) if total is None else total


def _terms(cells: Cells, rules: Rules) -> Iterator[tuple[float, int]]:
    """Yield what is added to the score, and how often. The model is asked only about what occurs."""
    folded, _, codes = numbering(cells.distinct, rules)
    symbols = [folded[code] for code in codes.tolist()]
    yield from ((rules.pair(symbols[x], symbols[y]), count) for x, y, count in count_meetings(cells))
    price = gap_price(rules)
    if price is not None:
        yield from ((-price(length), count) for length, count in _occurring(_gap_lengths(cells)))
        return
    for side, counts in zip((rules.gaps.deletion, rules.gaps.insertion), _unpaired(cells), strict=True):
        yield from ((-side.extension(symbols[code]), count) for code, count in _occurring(counts))
    if rules.gaps.has_opening and (openings := _openings(cells)):
        yield -rules.gaps.deletion.opening, openings


def _occurring(counts: Integers) -> Iterator[tuple[int, int]]:
    return ((index, count) for index, count in enumerate(counts.tolist()) if count)


def count_meetings(cells: Cells) -> Iterator[tuple[int, int, int]]:
    """Yield the codes of two symbols, and how often the first stands anywhere above the second in a column."""
    entries = entries_of(cells.columns, cells.codes)
    sizes = np.bincount(entries.columns)[entries.columns]
    first_in_column = np.searchsorted(entries.columns, entries.columns)
    # Each entry has a slot for every entry of its column, itself included.
    first_slots = np.cumsum(sizes) - sizes
    above = ranges(first_in_column, sizes)
    meetings, seen = np.zeros(len(above), np.int64), np.zeros(len(sizes), np.int64)
    for span in cells.spans():
        own = entries.of_cell[span]
        slots = ranges(first_slots[own], sizes[own])
        meetings[slots] += seen[above[slots]]
        seen[own] += 1
    pairs = (entries.values[above] << 32 | np.repeat(entries.values, sizes))[meetings > 0]
    distinct = np.unique(pairs)
    totals = np.zeros(len(distinct), np.int64)
    np.add.at(totals, np.searchsorted(distinct, pairs), meetings[meetings > 0])
    return zip((distinct >> 32).tolist(), (distinct & 0xFFFFFFFF).tolist(), totals.tolist(), strict=True)


def _unpaired(cells: Cells) -> tuple[Integers, Integers]:
    """Return for each symbol how often it stands above a gap, and how often below one."""
    gaps = cells.height - np.bincount(cells.columns)
    filled_above = np.zeros(cells.width, np.int64)
    deleted, inserted = np.zeros((2, len(cells.symbols)), np.int64)
    for row, span in enumerate(cells.spans()):
        columns = cells.columns[span]
        gaps_above = row - filled_above[columns]
        np.add.at(inserted, cells.codes[span], gaps_above)
        np.add.at(deleted, cells.codes[span], gaps[columns] - gaps_above)
        filled_above[columns] += 1
    return deleted, inserted


def _gap_runs(cells: Cells) -> tuple[Integers, Integers, Integers]:
    """Return the start, the end and the number of rows of each distinct run of gaps: by start, longest first.

    Beside another row, a run is one gap, as long as that row has symbols in its columns.
    """
    keys = []
    for span in cells.spans():
        bounds = np.concatenate(([-1], cells.columns[span], [cells.width]), dtype=np.int64)
        starts, ends = bounds[:-1] + 1, bounds[1:]
        keys.append((starts << 32 | cells.width - ends)[starts < ends])
    distinct, counts = np.unique(np.concatenate(keys), return_counts=True)
    return distinct >> 32, cells.width - (distinct & 0xFFFFFFFF), counts


def _openings(cells: Cells) -> int:
    """A run opens a gap beside every row but those with a run that covers it: an earlier one that ends no sooner."""
    _, ends, counts = _gap_runs(cells)
    covering = counts.copy()
    latest_end_first = np.argsort(-ends, kind="stable")
    # As in a merge sort, two runs meet once: in the two halves of a block.
    for level in range(len(ends).bit_length()):
        order = latest_end_first[np.argsort(latest_end_first >> level + 1, kind="stable")]
        is_later = (order >> level & 1).astype(bool)
        totals = np.concatenate(([0], np.cumsum(np.where(is_later, 0, counts[order]))))
        block_starts = order >> level + 1 << level + 1
        covering[order[is_later]] += (totals[1:] - totals[block_starts])[is_later]
    return int(counts @ (cells.height - covering))


def _gap_lengths(cells: Cells) -> Integers:
    """Return the number of gaps of each length in all pairs."""
    starts, ends, counts = _gap_runs(cells)
    bounds, places = np.unique(np.concatenate((starts, ends)), return_inverse=True)
    first, last = np.split(places, 2)
    weights = counts.astype(np.float64)
    histogram = np.zeros(max(map(len, cells.snapshots)) + 1, np.int64)
    for span in cells.spans():
        before = np.searchsorted(cells.columns[span], bounds)
        found = np.bincount(before[last] - before[first], weights)
        histogram[: len(found)] += found.astype(np.int64)
    histogram[0] = 0
    return histogram
