"""Every match of a pattern in a text."""

from __future__ import annotations

import copy
import math
import sys
from operator import attrgetter
from typing import Any, Literal, overload

import numpy as np

from editgraph._alignment.alignment import Alignment, Path
from editgraph._alignment.match import Match, symbol_worth
from editgraph._engine.encoding import encode_pair
from editgraph._engine.letters import LetterPair
from editgraph._engine.model_numbers import score_floor, text_tables
from editgraph._engine.pair import best_value
from editgraph._engine.similarity import most_distance, similarity_bound
from editgraph._engine.whole_table import find_by_graph
from editgraph._inputs.sequences import SequenceLike, Symbols, is_plain_text, snapshots
from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.path import new_alignment
from editgraph._kernels.text.matches import OVERHANGING_MATCH, WHOLE_MATCH, find_in_pairs, find_in_text
from editgraph._models import checks
from editgraph._models.arguments import least_score, model_rules
from editgraph._models.hints import Model
from editgraph._models.profile import Profile, query_and_model
from editgraph._models.rules import scaled
from editgraph._pairwise.strands import minus_strand
from editgraph._pairwise.whole_words import WordSearch

PLACE = attrgetter("_a_start", "_pattern", "_a_end", "strand")  # the order of a text's matches
_NAMES = "text", "pattern"


class Search:
    """The checked options of `find`."""

    def __init__(
        self,
        model: Model,
        max_distance: Any,
        min_score: Any,
        min_overlap: Any,
        min_similarity: Any = None,
        whole_words: Any = False,
    ) -> None:
        self.model, self.rules = model, model_rules(model, takes_bound=True)
        self.least = least_score(max_distance, min_score, self.rules)
        self.has_bound = max_distance is not None or min_score is not None or min_similarity is not None
        self.min_similarity = None if min_similarity is None else similarity_bound(min_similarity)
        self.whole_words = checks.flag(whole_words, "whole_words")
        self.min_overlap = None if min_overlap is None else checks.whole_number(min_overlap, "min_overlap")
        self._symbol_worth = 0 if min_overlap is None else symbol_worth(model)
        if min_similarity is not None and not self.rules.minimise:
            raise ValueError("min_similarity needs Costs; under a Scoring, use min_score")
        if self.rules.gaps.function is not None and (self.whole_words or self.min_overlap is not None):
            option = "whole_words" if self.whole_words else "min_overlap"
            raise ValueError(f"{option} does not work with a gap_function; use gap_open and gap_extend")
        if self.min_overlap is None:
            return
        if self.min_overlap < 1:
            raise ValueError(
                f"min_overlap must be 1 or more, not {min_overlap}; use None for whole matches only"
            )
        if self.whole_words:
            raise ValueError(
                "whole_words matches all of the pattern, and min_overlap a part; give only one of them"
            )

    def least_for(self, pattern: Symbols) -> float:
        """Return the lowest score that the bounds admit for this pattern."""
        if self.min_similarity is None:
            return self.least
        worst = best_value(pattern[:0], pattern, self.rules, 0)
        if worst == math.inf:
            raise ValueError(
                "min_similarity is a share of the cost of inserting the whole pattern, which these costs forbid; "
                "use max_distance"
            )
        return max(self.least, -most_distance(worst, self.min_similarity, self.rules))

    def down_to(self, least: float) -> Search:
        """Return the same search with this bound as its only one."""
        search = copy.copy(self)
        search.least, search.has_bound, search.min_similarity = least, True, None
        return search

    def kernel_limits(self, tables: Tables) -> tuple[int | None, tuple[int, float, float] | None]:
        floor, scale = score_floor(tables, self.least) if self.has_bound else None, tables.scale or 1
        if self.min_overlap is None:
            return floor, None
        least = max(-sys.float_info.max, min(self.least * scale, sys.float_info.max))  # an int has no limit
        worth = scaled(self._symbol_worth, scale) if tables.scale else self._symbol_worth
        return floor, (min(self.min_overlap, 2**62), least, worth)

    def paths(self, text: Symbols, pattern: Symbols) -> list[Path]:
        """Return the matches in no order."""
        if self.min_similarity is not None:
            return self.down_to(self.least_for(pattern)).paths(text, pattern)
        if self.rules.gaps.function is not None:
            return find_by_graph(text, pattern, self.rules, self.least if self.has_bound else None)
        if not (self.rules.ignores_accents or self.whole_words):
            return self._paths_by_tables(text, pattern)
        letters = LetterPair(text, pattern, self.rules)
        paths = self._paths_by_tables(letters.a, letters.b)
        if self.whole_words:
            paths = self.in_whole_words(letters.a, letters.b, paths)
        return list(map(letters.in_text, paths))

    def in_whole_words(self, text: Symbols, pattern: Symbols, plain: list[Path]) -> list[Path]:
        """Return the matches of whole words, given the plain ones. Both sequences must be without ignored marks."""
        if not plain:
            return []
        words = WordSearch(text, pattern, self.rules)
        if self.has_bound:
            return words.within(self.least, plain)
        return words.best(plain, lambda least: self.down_to(least)._paths_by_tables(text, pattern))

    def _paths_by_tables(self, text: Symbols, pattern: Symbols) -> list[Path]:
        tables = text_tables(self.rules)
        if tables is not None and is_plain_text(text, pattern):
            paths = find_in_text(text, pattern, tables, *self.kernel_limits(tables))
            if paths is not None:
                return paths
        first, second, tables = encode_pair(text, pattern, self.rules, names=_NAMES)
        kinds = np.full(1, WHOLE_MATCH | OVERHANGING_MATCH, np.uint8)
        pair = np.zeros(1, np.int64), np.full(1, len(second) - 1, np.int64), kinds
        floor, overhangs = self.kernel_limits(tables)
        return find_in_pairs(first, second, tables, floor, overhangs, *pair)[1]

    def best_of(self, matches: list[Match]) -> list[Match]:
        """Return those that are as good as their pattern's best, by the kernel's rank."""
        best: dict[int, tuple[float, list[Match]]] = {}
        for one in matches:
            merit, known = one._merit(self.rules.scale, self._symbol_worth), best.get(one._pattern)
            if known is None or merit > known[0]:
                best[one._pattern] = merit, [one]
            elif merit == known[0]:
                known[1].append(one)
        return [one for _, equals in best.values() for one in equals]


@overload
def find(
    text: SequenceLike,
    pattern: SequenceLike,
    model: Model = None,
    *,
    max_distance: float | None = None,
    min_score: float | None = None,
    min_similarity: float | None = None,
    both_strands: Literal[True],
    min_overlap: int | None = None,
    whole_words: bool = False,
) -> list[Match]: ...
@overload
def find(
    text: SequenceLike,
    pattern: SequenceLike | Profile,
    model: Model = None,
    *,
    max_distance: float | None = None,
    min_score: float | None = None,
    min_similarity: float | None = None,
    both_strands: bool = False,
    min_overlap: int | None = None,
    whole_words: bool = False,
) -> list[Alignment]: ...
def find(
    text: SequenceLike,
    pattern: SequenceLike | Profile,
    model: Model = None,
    *,
    max_distance: float | None = None,
    min_score: float | None = None,
    min_similarity: float | None = None,
    both_strands: bool = False,
    min_overlap: int | None = None,
    whole_words: bool = False,
) -> list[Alignment] | list[Match]:
    """Return the places where `pattern` occurs in `text`, exactly or nearly, from left to right.

    For example, `find("a colour chart", "colur", max_distance=1)` gives one alignment, of `text[2:8]`. The matches
    do not overlap, and [Conventions](../conventions.md#matches) says how they are chosen.

    Args:
        text, pattern: These are the `a` and the `b` of each alignment. The pattern may be a `Profile`.
        model: This is `Costs` or a `Scoring`, as for `align`.
        max_distance, min_score: A match must be at least this good. The first goes with `Costs`, and the second
            with a `Scoring`. Without a bound, you get the best match and those that tie with it.
        min_similarity: A bound that grows with the pattern. A match may cost `1 - min_similarity` of what it costs
            to insert the whole pattern, so 0.9 allows one edit in ten symbols. It needs `Costs`.
        both_strands: Also look for the pattern's reverse complement, and return each result as a `Match`.
        min_overlap: Let the pattern hang over either end of the text, as long as this many of its symbols are
            aligned. `b_start` and `b_end` show that part, and the bound shrinks in proportion to it.
        whole_words: Only let a match begin where a [word](../guides/finding.md#whole-words) of the text begins,
            and end where one ends.
    """
    if type(pattern) is not str:
        pattern, model = query_and_model(
            pattern, model, both_strands=both_strands, min_overlap=min_overlap, whole_words=whole_words
        )
    search = Search(model, max_distance, min_score, min_overlap, min_similarity, whole_words)
    haystack, needle = snapshots(text, pattern, _NAMES)
    if both_strands is False or not checks.flag(both_strands, "both_strands"):
        found = []
        for path in sorted(search.paths(haystack, needle)):
            found.append(new_alignment(Alignment, text, pattern, haystack, needle, path))
        return found
    minus = minus_strand(needle, "pattern", search.rules)
    strands = [(pattern, needle, None)] + ([] if minus is None else [(minus, minus, pattern)])
    matches: list[Match] = [
        new_alignment(Match, text, given, haystack, symbols, path, turned)
        for given, symbols, turned in strands
        for path in search.paths(haystack, symbols)
    ]
    for match in matches:
        match._pattern = 0
    return sorted(matches if search.has_bound else search.best_of(matches), key=PLACE)
