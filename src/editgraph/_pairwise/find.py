"""Every match of a pattern in a text."""

from __future__ import annotations

from editgraph._alignment import Alignment
from editgraph._engine.encoding import encode_pair
from editgraph._engine.model_numbers import score_floor, text_tables
from editgraph._engine.pair import new_alignment
from editgraph._inputs.sequences import SequenceLike, is_plain_text, snapshot
from editgraph._kernels.base.model import Tables
from editgraph._kernels.text.matches import find_in_packed, find_in_text
from editgraph._models import Costs, Scoring
from editgraph._models.arguments import least_score, model_rules


def find(
    text: SequenceLike,
    pattern: SequenceLike,
    model: Costs | Scoring | None = None,
    *,
    max_distance: float | None = None,
    min_score: float | None = None,
) -> list[Alignment]:
    """Return the matches of all of `pattern` in `text` that do not overlap, in text order.

    It takes the best match ending at each position within the bound and keeps them best first, dropping each
    that overlaps one already kept. Among equals the one that starts first wins, then the one closest to the
    pattern's length, then the shorter.

    Args:
        text, pattern: The `a` and the `b` of each alignment.
        model: As for `align`.
        max_distance, min_score: The bound, under `Costs` and under a `Scoring`. Without one, only the matches
            that are as good as the best are returned.
    """
    rules = model_rules(model, takes_bound=True)
    least = least_score(max_distance, min_score, rules)
    has_bound = max_distance is not None or min_score is not None
    haystack, needle = snapshot(text, "text"), snapshot(pattern, "pattern")

    def floor(tables: Tables) -> int | None:
        return score_floor(tables, least) if has_bound else None

    tables, paths = text_tables(rules), None
    if tables is not None and is_plain_text(haystack, needle):
        paths = find_in_text(haystack, needle, tables, floor(tables))
    if rules.gap_function is not None:
        from editgraph._engine.whole_table import find_by_graph

        paths = find_by_graph(haystack, needle, rules, least if has_bound else None)
    if paths is None:
        first, second, tables = encode_pair(haystack, needle, rules, names=("text", "pattern"))
        paths = find_in_packed(first, second, tables, floor(tables))
    return [new_alignment(text, pattern, haystack, needle, *path) for path in paths]
