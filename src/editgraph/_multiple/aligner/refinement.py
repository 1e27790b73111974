"""Aligning some rows to the others, for new rows and to mend early mistakes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.threads import Crew
from editgraph._kernels.profiles.profile import merge
from editgraph._multiple.aligner.guide_tree import Tree
from editgraph._multiple.aligner.problem import Ints, Problem
from editgraph._multiple.aligner.progressive import REDUNDANCY, Places, align_profiles

_MOST_BRANCHES = 64
_MOST_PASSES = 3


def realigned(problem: Problem, columns: Ints, rows: NDArray[np.bool_]) -> Ints:
    """Align the marked rows with the others anew. Each side keeps its own alignment."""
    (a, in_a), (b, in_b) = problem.profile_of(rows, columns), problem.profile_of(~rows, columns)
    places_a, places_b, _ = align_profiles(problem, a, b)
    cells, columns = np.repeat(rows, problem.lengths), np.empty_like(columns)
    columns[cells], columns[~cells] = places_a[in_a], places_b[in_b]
    return columns


def refined(
    problem: Problem, tree: Tree, columns: Ints, score_of: Callable[[Ints], float], crew: Crew
) -> Ints:
    """Cut the tree at each of its highest branches, and keep the new alignment of the two sides if it scores more."""
    branches = [child for children in reversed(tree.joins) for child in children][1 : _MOST_BRANCHES + 1]
    leaves, best = tree.leaves(), score_of(columns)
    for turn in range(_MOST_PASSES):
        before = best
        for done, node in enumerate(branches, turn * len(branches) + 1):
            candidate = realigned(problem, columns, np.isin(np.arange(problem.size), leaves[node]))
            if not np.array_equal(candidate, columns) and (score := score_of(candidate)) > best:
                best, columns = score, candidate
            if crew.progress is not None:
                crew.progress(done, _MOST_PASSES * len(branches))
        if best == before:
            break
    return columns


def with_new_rows(problem: Problem, old_columns: Ints, crew: Crew) -> Ints:
    """Align each row past those of `old_columns` to all before it."""
    old = int(np.searchsorted(problem.starts, len(old_columns)))
    columns = np.zeros(len(problem.codes), np.intc)
    columns[: len(old_columns)] = old_columns
    if old == 0:
        columns[problem.span(0)], old = np.arange(problem.lengths[0]), 1
    profile, columns[: problem.starts[old]] = problem.profile_of(np.arange(problem.size) < old, columns)
    moves = []
    for row in range(old, problem.size):
        leaf = problem.leaf(row)
        places, columns[problem.span(row)], width = align_profiles(problem, profile, leaf)
        redundancy = REDUNDANCY if problem.is_protein_family else 0
        profile = merge(profile, leaf, places, columns[problem.span(row)], width, redundancy)
        moves.append(Places.of(places, width))
        if crew.progress is not None:
            crew.progress(row + 1 - old, problem.size - old)
    final = np.arange(profile.length, dtype=np.intc)
    for row, move in zip(reversed(range(old, problem.size)), reversed(moves), strict=True):
        columns[problem.span(row)] = final[columns[problem.span(row)]]
        final = move.within(final)
    columns[: problem.starts[old]] = final[columns[: problem.starts[old]]]
    return columns
