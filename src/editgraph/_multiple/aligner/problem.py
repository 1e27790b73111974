"""Sequences as codes, and a model as the numbers that profiles are compared by."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._engine.classes import class_numbers, numbering
from editgraph._engine.encoding import BYTE_VALUES
from editgraph._kernels.profiles.profile import Profile
from editgraph._kernels.profiles.scheme import Scheme
from editgraph._models.rules import MOST_FUNCTION_PAIRS
from editgraph._multiple.aligner.weights import scheme_of_residues
from editgraph._multiple.cells import Cells
from editgraph._multiple.members import Members
from editgraph._pairwise.best import align

Ints = NDArray[np.intc]

_MOST_CLASSES = math.isqrt(MOST_FUNCTION_PAIRS) // 2
FRAGMENT = 0.4  # of the usual length; distant relatives that are longer than this may well be whole
_PROBE = 300  # bases
_GAPS_OF_READS = 0.3  # for each mismatch; evolution and chance make fewer
CLOSE_STRAINS = 0.9  # identity
_FEW_EDITS = 3  # which say little of how close two short sequences are
_FORBIDDEN = 1000  # times the largest finite number stands in for an infinite one


def middle_of(sequence: Any, length: int) -> Any:
    start = max(len(sequence) - length, 0) // 2
    return sequence[start : start + length]


class Problem:
    """The sequences that are not empty, as `codes` end to end. Codes are equal where the model takes symbols to be."""

    def __init__(self, members: Members, free_ends: bool = False, are_copies: bool = False) -> None:
        self.kind, self.model, self.free_ends = members.kind, members.model, free_ends
        self.rules = rules = members.model._rules
        self.has_default_model = members.has_default_model
        self.snapshots = [symbols for symbols in members.snapshots if symbols]
        cells = Cells(members.snapshots, np.zeros(0, np.intc))
        self._numbering = numbering(cells.distinct, rules)
        self.symbols: list[Any] = self._numbering.symbols
        self.codes = self._numbering.codes.take(cells.codes)
        self.lengths = np.array(list(map(len, self.snapshots)), np.int64)
        self.starts: list[int] = [0, *self.lengths.cumsum().tolist()]
        self.size = len(self.lengths)
        self.are_pieces = False
        """Whether rows of like lengths may overlap only in part."""
        self._are_copies = are_copies

    @cached_property
    def by_probabilities(self) -> bool:
        """Whether columns pair by their probabilities over all paths, and not along the best path."""
        return self.has_default_model and (
            self.kind == "protein"
            or (self.free_ends and not self._are_copies and not self._look_like_copies())
        )

    def _look_like_copies(self) -> bool:
        """Tell close strains, or noisy reads of one molecule, from distant relatives. A few meet the longest row."""
        longest = max(self.snapshots, key=len, default="")
        others = [each for each in self.snapshots if each is not longest]
        middles = (middle_of(each, _PROBE) for each in others[:: -(len(others) // 3 + 1)])
        found = [align(longest, middle, self.model, mode="infix") for middle in middles]
        if all(each.matches + _FEW_EDITS >= CLOSE_STRAINS * len(each) for each in found):
            return True
        gaps, mismatches = sum(each.gaps for each in found), sum(each.mismatches for each in found)
        return sum(map(len, found)) >= 2 * _PROBE and gaps >= _GAPS_OF_READS * mismatches

    @cached_property
    def usual_length(self) -> int:
        """Half of all symbols are in rows that are at least this long, so that many fragments do not lower it."""
        lengths = np.sort(self.lengths)
        return int(lengths[np.searchsorted(2 * lengths.cumsum(), lengths.sum(), "right")])

    def as_sequence(self, codes: Ints) -> Any:
        return codes.astype(np.uint8).tobytes() if len(self.symbols) <= BYTE_VALUES else codes.tolist()

    def sequence(self, row: int) -> Any:
        return self._end_to_end[self.span(row)]

    @cached_property
    def _end_to_end(self) -> Any:
        return self.as_sequence(self.codes)

    def span(self, row: int) -> slice:
        return slice(self.starts[row], self.starts[row + 1])

    def leaf(self, row: int) -> Profile:
        length = self.starts[row + 1] - self.starts[row]
        return Profile(
            self.codes[self.span(row)], np.arange(length, dtype=np.intc), self.lengths[row : row + 1], length
        )

    def profile_of(self, rows: NDArray[np.bool_], columns: Ints) -> tuple[Profile, Ints]:
        """Return the profile of some aligned rows without their shared gaps, and each symbol's column in it."""
        cells = np.repeat(rows, self.lengths)
        used, places = np.unique(columns[cells], return_inverse=True)
        own = places.astype(np.intc)
        return Profile(self.codes[cells], own, self.lengths[rows], len(used)), own

    def gains(self, exactly: bool = False) -> tuple[Ints, NDArray[np.float64], NDArray[np.float64]]:
        """Return each code's class, and by class what two different and two equal symbols gain over two gaps."""
        rules, listed = self.rules, self._numbering.listed
        if listed > _MOST_CLASSES:
            raise ValueError(
                f"the model has numbers of its own for {listed:,} distinct symbols, and a multiple alignment "
                f"takes {_MOST_CLASSES:,}; use plain match and mismatch scores"
            )
        classes = np.arange(len(self.symbols), dtype=np.intc).clip(max=listed)
        scale = rules.scale if exactly and not rules.opaque else None
        table, equal, deletions, insertions = class_numbers(self._numbering, rules, scale)
        if rules.gaps.function is not None:
            deletions = insertions = np.full(len(equal), self._affine_gaps()[1])
        if not exactly:
            finite = np.concatenate([table.ravel(), equal, deletions, insertions, [1]])
            most = _FORBIDDEN * np.abs(finite[np.isfinite(finite)]).max()
            table, equal = table.clip(-3 * most), equal.clip(-3 * most)
            deletions, insertions = deletions.clip(max=most), insertions.clip(max=most)
        elif np.isinf(deletions).any() or np.isinf(insertions).any():
            raise ValueError(
                'effort="exact" needs finite gap penalties; use a large number, or another effort'
            )
        return classes, table + deletions[:, None] + insertions, equal + deletions + insertions

    def _affine_gaps(self) -> tuple[float, float]:
        """Profiles know only an opening and an extension. A function gives those of its first two lengths."""
        function = self.rules.gaps.function
        if function is None:
            return self.rules.gaps.deletion.opening, 0
        first, second = (min(function(length), 2.0**30) for length in (1, 2))
        extension = min(max(second - first, 0), first)
        return first - extension, extension

    @cached_property
    def fragment_scheme(self) -> Scheme:
        """The same as `scheme`, for a side that is far shorter than the other."""
        is_own = self.by_probabilities and self.free_ends
        return scheme_of_residues(self.kind, self.symbols, for_fragment=True) if is_own else self.scheme

    @cached_property
    def scheme(self) -> Scheme:
        if self.by_probabilities:
            return scheme_of_residues(self.kind, self.symbols)
        if not self.has_default_model:
            return self._scheme_of_model()
        # Families of residues have the same few symbols, so one call after another needs the same numbers.
        key, scheme = self.rules.compiled.get(Scheme, (None, None))
        if key != (own := (self.symbols, self.free_ends)):
            self.rules.compiled[Scheme] = own, (scheme := self._scheme_of_model())
        return scheme  # type: ignore[no-any-return]

    def _scheme_of_model(self) -> Scheme:
        classes, table, equal = self.gains()
        unit = max(np.abs(table).max(), np.abs(equal).max()) or 1
        turn = -min(self._affine_gaps()[0] / unit, _FORBIDDEN) / 2
        # A row is the first of some pairs and the second of others, so both directions count.
        table = (table + table.T) / 2
        different, same = ((each / unit).astype(np.float32) for each in (table, equal))
        return Scheme(classes, different, same, False, (0, 0, 0), (turn, 0, 0 if self.free_ends else turn))
