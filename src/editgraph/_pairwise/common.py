"""What two sequences have in common: the longest subsequence and the longest substring."""

from __future__ import annotations

import functools
from itertools import chain
from typing import TYPE_CHECKING, Any, overload

from editgraph._alignment.alignment import Alignment, new_alignment
from editgraph._alignment.runs import walk
from editgraph._engine.encoding import encode_pair
from editgraph._engine.model_numbers import text_tables
from editgraph._engine.pair import best_alignment
from editgraph._inputs.sequences import SequenceLike, snapshot, snapshots
from editgraph._kernels.pair.shortcut import lcs_length_shortcut
from editgraph._kernels.text.substring import longest_substring
from editgraph._models.arguments import INDELS, LEVENSHTEIN
from editgraph._pairwise.best import distance_without_choices


@overload
def lcs(a: str, b: SequenceLike) -> str: ...
@overload
def lcs(a: SequenceLike, b: SequenceLike) -> Any: ...
def lcs(a: SequenceLike, b: SequenceLike) -> Any:
    """Return a longest common subsequence. It is a str or bytes if `a` is one, and otherwise a list."""
    symbols = snapshot(a, "a")
    path = best_alignment(symbols, b, INDELS._rules, 0).cigar
    parts: list[Any] = [
        symbols[start:end] for operation, start, end, _, _ in walk(path, 0, 0) if operation == "="
    ]
    return list(chain.from_iterable(parts)) if isinstance(symbols, tuple) else symbols[:0].join(parts)


def lcs_length(a: SequenceLike, b: SequenceLike) -> int:
    """Return the length of a longest common subsequence."""
    first, second = snapshots(a, b)
    return (len(first) + len(second) - int(distance_without_choices(first, second, INDELS))) // 2


def longest_common_substring(a: SequenceLike, b: SequenceLike) -> Alignment:
    """Return the longest run of symbols found in both, in linear time. Its `score` is its length.

    Among equally long ones it is the earliest in `a`, and then in `b`.
    """
    both = encode_pair(a, b, LEVENSHTEIN).a
    length, a_end, b_end = longest_substring(both)
    ends = (a_end - length, a_end, b_end - length, b_end)
    return new_alignment(a, b, *both.snapshots, *ends, length, False, f"{length}=" if length else "")


if not TYPE_CHECKING:
    lcs_length = functools.wraps(lcs_length)(lcs_length_shortcut(lcs_length, text_tables(INDELS._rules)))
