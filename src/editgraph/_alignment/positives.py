"""Which paired columns score above zero, for a model under which these are not just the matches."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from editgraph._alignment import runs
from editgraph._models.rules import Rules

if TYPE_CHECKING:
    from editgraph._alignment.alignment import Alignment


class Judge(int):
    """Stands for False in the `minimise` field of an alignment's record, and brings the model's scores along.

    Being equal to False, it leaves records as cheap to make and to compare as they are without it.
    """

    def surprises(self, alignment: Alignment) -> tuple[int, ...]:
        """Return the columns that are mismatches and score above zero, or matches and do not."""
        raise NotImplementedError


class ByRules(Judge):
    rules: Rules

    def surprises(self, alignment: Alignment) -> tuple[int, ...]:
        from editgraph._alignment.rescoring import fold_pair

        a, b = alignment._record[2:4]
        a, b = a[alignment.a_start : alignment.a_end], b[alignment.b_start : alignment.b_end]
        part_a, part_b = fold_pair(a, b, self.rules)
        score = cache(self.rules.pair)
        found: list[int] = []
        column = 0
        for operation, i1, i2, j1, j2 in runs.walk(alignment._runs, 0, 0):
            if operation in "=X":
                scores = enumerate(map(score, part_a[i1:i2], part_b[j1:j2]), column)
                found += [at for at, value in scores if (value > 0) != (operation == "=")]
            column += max(i2 - i1, j2 - j1)
        return tuple(found)


class Stored(Judge):
    """For an unpickled alignment. A pickle holds the columns, since a model with a function may not pickle."""

    columns: tuple[int, ...]

    def surprises(self, alignment: Alignment) -> tuple[int, ...]:
        return self.columns


def stored(columns: tuple[int, ...]) -> Judge:
    judge = Stored()
    judge.columns = columns
    return judge


def judge_of(rules: Rules) -> int:
    """Return the `minimise` field for the alignments made under these rules."""
    if rules.minimise:
        return True
    if not (rules.listed or rules.opaque) and rules.pair(0, 0) > 0 >= rules.pair(0, 1):
        return False
    judge = ByRules()
    judge.rules = rules._replace(compiled={})  # An alignment need not keep the model's tables alive.
    return judge
