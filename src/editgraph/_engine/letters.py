"""Where a model that ignores accents meets text: marks go out on the way in, and back into the paths."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from editgraph._alignment.alignment import Alignment, Path
from editgraph._alignment.marks import BY_LETTERS
from editgraph._engine.encoding import unusual_symbols
from editgraph._inputs.packing import pack
from editgraph._inputs.sequences import Symbols
from editgraph._kernels.base.marks import with_marks
from editgraph._kernels.base.sequences import Packed
from editgraph._models.rules import Rules
from editgraph._models.symbols.letters import Letters, marks_of, may_be_a_mark, whole_letters


class LetterPair:
    """Two sequences as a model sees them, `a` and `b`, and the way back for their paths."""

    __slots__ = ("a", "b", "marked")

    def __init__(self, a: Symbols, b: Symbols, rules: Rules) -> None:
        self.a, self.b = a, b
        self.marked: tuple[Letters, Letters] | None = None
        # Marks beside bytes are left to be refused, as composed text is.
        if rules.ignores_accents and bytes not in (type(a), type(b)):
            first, second = Letters(a), Letters(b)
            self.a, self.b = first.symbols, second.symbols
            if first.letters_before or second.letters_before:
                self.marked = first, second

    def in_text(self, path: Path) -> Path:
        """Return a path between `a` and `b` as one through the sequences that were given."""
        if self.marked is None:
            return path
        return with_marks(path, self.marked[0].letters_before, self.marked[1].letters_before, BY_LETTERS)


def letters_alone(a: Symbols, b: Symbols) -> tuple[Symbols, Symbols]:
    """Return both without marks, for a call that reports no position."""
    if type(a) is str and type(b) is str:
        return whole_letters(a), whole_letters(b)
    return (a, b) if bytes in (type(a), type(b)) else (Letters(a).symbols, Letters(b).symbols)


def as_seen(symbols: Symbols, rules: Rules) -> Symbols:
    """Return one sequence as the model sees it."""
    return Letters(symbols).symbols if rules.ignores_accents else symbols


def pack_in_letters(packed: Packed, rules: Rules) -> Packed:
    """Return the pack as the model sees it. Its `items` and `snapshots` stay the caller's, for results to show."""
    if not rules.ignores_accents:
        return packed
    if Letters not in packed.cache:
        packed.cache[Letters] = _without_marks(packed)
    letters: Packed | None = packed.cache[Letters]
    return packed if letters is None else letters


def _without_marks(packed: Packed) -> Packed | None:
    if not any(isinstance(each, str) and each and may_be_a_mark(each[0]) for each in unusual_symbols(packed)):
        return None
    letters = pack([Letters(each).symbols for each in packed.snapshots], "sequences")
    letters.items, letters.snapshots, letters.missing = packed.items, packed.snapshots, packed.missing
    letters.cache[way_back] = True
    return letters


def way_back(a: Packed, b: Packed) -> Callable[[int, int, Path], Path] | None:
    """For two results of `pack_in_letters`, return what takes a path between `a[i]` and `b[j]` to the given text.

    Return None if neither pack has lost a mark.
    """
    if way_back not in a.cache and way_back not in b.cache:
        return None
    # Matches come text by text, and a text may be long.
    in_a = lru_cache(1)(lambda i: marks_of(a.snapshots[i]))
    return lambda i, j, path: with_marks(path, in_a(i), marks_of(b.snapshots[j]), BY_LETTERS)


def put_marks_back(alignments: list[Alignment]) -> None:
    """Change alignments that were just made, whose paths are still between the letters of their sequences."""
    for one in alignments:
        in_a, in_b = marks_of(one._symbols_a), marks_of(one._symbols_b)
        if in_a or in_b:
            path = with_marks(one._path, in_a, in_b, BY_LETTERS)
            one._a_start, one._a_end, one._b_start, one._b_end, _, one._direction, one._runs = path
