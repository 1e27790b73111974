"""The matches that begin at a word's start and end at a word's end.

A stretch of whole words within a bound ends where some plain match within that bound does, and `find` has kept
either that match or one that overlaps it. So only the words near its plain matches need trying.
"""

from __future__ import annotations

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from editgraph._alignment.alignment import Path
from editgraph._alignment.rescoring import fold_pair
from editgraph._engine.pair import best_alignment, best_value
from editgraph._models.modes import A_START
from editgraph._models.rules import Rules
from editgraph._models.symbols.letters import may_be_a_mark

_MOST_STARTS = 200  # for one end, unless the pattern has more symbols than this
# Without a bound, these shares of the way from the best plain match to the text's first word are tried in turn.
_LOOSENINGS = (0, 1 / 8, 1 / 4, 1 / 2)
_UNSETTLED = -1  # in place of a start, which sorts before those that are known

_Span = tuple[int, int]


@cache
def _word() -> Any:
    import regex

    alone = r"\p{Han}\p{Hiragana}\p{Katakana}"
    return regex.compile(rf"[{alone}]\p{{M}}*|[\w--[{alone}]]+", regex.VERSION1)


def _words_between(text: Any, first: int, last: int) -> list[_Span]:
    """Return the words that lie wholly in `text[first:last]`. Each token is one."""
    if isinstance(text, tuple):
        return [(at, at + 1) for at in range(first, last)]
    # One more symbol on each side shows whether a word goes on.
    origin = max(first - 1, 0)
    while origin and isinstance(text, str) and may_be_a_mark(text[origin]):
        origin -= 1
    part = text[origin : last + 1]
    found = _word().finditer(part if isinstance(part, str) else part.decode("latin-1"))
    spans = [(origin + word.start(), origin + word.end()) for word in found]
    return [(start, end) for start, end in spans if first <= start and end <= last]


class WordSearch:
    """One pattern in one text, both as the model sees them."""

    def __init__(self, text: Any, pattern: Any, rules: Rules) -> None:
        self._text, self._pattern, self._rules = text, pattern, rules
        self._scores: dict[tuple[Any, int], float] = {}  # Text repeats its words.
        self._ideal = 0 if rules.minimise else self._best_conceivable()

    def within(self, least: float, plain: Sequence[Path]) -> list[Path]:
        """Return the matches that score at least so much, given the plain ones that do."""
        return [self._path(*span) for _, span in self._chosen(least, plain)]

    def best(self, plain: Sequence[Path], find_plain: Callable[[float], list[Path]]) -> list[Path]:
        """Return the best matches, given the best plain ones and a way to find those within a bound."""
        first = self._first_word()
        if first is None or not plain:
            return []
        top, bottom = plain[0][4], self._score(*first, 0)
        steps = [top - share * (top - bottom) for share in _LOOSENINGS] if bottom > -math.inf else [top]
        for least in dict.fromkeys([*steps, bottom]):
            found: list[Path] = []
            for score, span in self._chosen(least, plain if least == top else find_plain(least)):
                if found and score < found[0][4]:
                    break
                found.append(self._path(*span))
            if found:
                return found
        return []

    def _first_word(self) -> _Span | None:
        if isinstance(self._text, tuple):
            return (0, 1) if self._text else None
        word = _word().search(self._text if isinstance(self._text, str) else self._text.decode("latin-1"))
        return word and word.span()  # type: ignore[no-any-return]

    def _chosen(self, least: float, plain: Sequence[Path]) -> Iterator[tuple[float, _Span]]:
        """Yield the stretches that do not overlap, best first, with their scores.

        An end first waits with the best score of any start, whether a word's or not.
        Mostly a better match has covered it when its turn comes, and its stretches need no trying.
        """
        waiting: list[tuple[float, int, int, int, Sequence[int]]] = []
        taken = bytearray(len(self._text))

        def wait(score: float, start: int, end: int, starts: Sequence[int] = ()) -> None:
            if -math.inf < score >= least:
                heapq.heappush(waiting, (-score, start, abs(end - start - len(self._pattern)), end, starts))

        for end, starts in self._stretches(least, plain):
            if starts:
                wait(self._score(starts[0], end, A_START), _UNSETTLED, end, starts)
        while waiting:
            loss, start, _, end, starts = heapq.heappop(waiting)
            if start == _UNSETTLED:
                for start in () if taken[end - 1] else starts:
                    if taken.find(1, start, end) < 0:
                        wait(self._score(start, end, 0), start, end)
            elif taken.find(1, start, end) < 0:
                taken[start:end] = b"\1" * (end - start)
                yield -loss, (start, end)

    def _stretches(self, least: float, plain: Sequence[Path]) -> Iterator[tuple[int, Sequence[int]]]:
        """Yield each word's end near a plain match, with the words' starts that the bound allows for it."""
        size, length = len(self._pattern), len(self._text)
        deleted, inserted = (
            _most_gaps(self._ideal - least, *side, length + size) for side in _cheapest_gaps(self._rules)
        )
        longest, shortest = size + deleted, max(size - inserted, 1)
        regions: list[list[int]] = []  # where ends may lie
        for start, end, *_ in sorted(plain):
            if regions and start <= regions[-1][1] + longest:
                regions[-1][1] = end + longest
            else:
                regions.append([start, end + longest])
        for first, last in regions:
            words = _words_between(self._text, max(first - longest, 0), min(last, length))
            starts = [start for start, _ in words]
            for _, end in words:
                if end >= first:
                    own = starts[bisect_left(starts, end - longest) : bisect_right(starts, end - shortest)]
                    if len(own) > max(_MOST_STARTS, size):
                        raise ValueError(
                            f"this model and bound let a match run over {len(own):,} words, and whole_words tries "
                            f"{max(_MOST_STARTS, size):,}; give a tighter bound, or a cost for each deleted symbol"
                        )
                    yield end, own

    def _score(self, start: int, end: int, mode: int) -> float:
        key = self._text[start:end], mode
        if key not in self._scores:
            value = best_value(key[0], self._pattern, self._rules, mode)
            self._scores[key] = -value if self._rules.minimise else value
        return self._scores[key]

    def _path(self, start: int, end: int) -> Path:
        return start, end, *best_alignment(self._text[start:end], self._pattern, self._rules, 0)._path[2:]

    def _best_conceivable(self) -> float:
        """Return the score if each of the pattern's symbols met its best partner in the text, or a free gap."""
        distinct = dict.fromkeys(self._text)
        symbols = "".join(distinct) if isinstance(self._text, str) else type(self._text)(distinct)
        in_text, in_pattern = fold_pair(symbols, self._pattern, self._rules)
        best = {y: max([0, *(self._rules.pair(x, y) for x in in_text)]) for y in set(in_pattern)}
        return sum(map(best.__getitem__, in_pattern))


def _cheapest_gaps(rules: Rules) -> list[tuple[float, float]]:
    """Return for deletions and for insertions the opening, and the least that any symbol adds to it."""
    if _cheapest_gaps not in rules.compiled:
        gaps, symbols = rules.gaps, [*rules.listed, *([] if rules.closed else [object()])]
        sides = []
        for side, sign in (gaps.deletion, 1), (gaps.insertion, -1):
            least = min(map(side.extension, symbols)) if gaps.long is None else gaps.long[1]
            extras = [(sign * (len(old) - len(new)), cost) for (old, new), cost in rules.replacements.items()]
            by_rules = [cost / extra for extra, cost in extras if extra > 0]  # These open no gap.
            sides.append((0 if by_rules else side.opening, min([least, *by_rules])))
        rules.compiled[_cheapest_gaps] = sides
    return rules.compiled[_cheapest_gaps]  # type: ignore[no-any-return]


def _most_gaps(slack: float, opening: float, extension: float, limit: int) -> int:
    """Return how many symbols may stand in gaps of one kind that lose at most `slack`, erring upwards."""
    if math.inf in (opening, extension):
        return 0
    room = min(slack, 1e300) * (1 + 1e-9) + 1e-9 - opening
    return 0 if room < 0 else limit if room >= limit * extension else int(room / extension)
