"""The choice among the ways to align, and the order of their steps."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from editgraph._batch.threads import Crew
from editgraph._models import Scoring
from editgraph._multiple.aligner.consistency import Effort, crowns_of, effort_for, join_crowns
from editgraph._multiple.aligner.exact import check_is_linear, exact_columns
from editgraph._multiple.aligner.fragments import place_fragments
from editgraph._multiple.aligner.guide_tree import Rows, guide_tree
from editgraph._multiple.aligner.overlaps import are_staggered, order_of_overlaps
from editgraph._multiple.aligner.pieces import SURE_OVERLAP
from editgraph._multiple.aligner.problem import FRAGMENT, Ints, Problem
from editgraph._multiple.aligner.progressive import Forest
from editgraph._multiple.aligner.refinement import realigned, refined
from editgraph._multiple.aligner.stages import stage_of
from editgraph._pairwise.best import align

_FRAGMENT_OF_A_COPY = 0.7  # of the usual length
_PLAIN_END = 16  # symbols
_LONGEST_IN_A_CROWN = 2000  # symbols; the tables of a crown are filled whole


def find_columns(problem: Problem, effort: str, score_of: Callable[[Ints], float], crew: Crew) -> Ints:
    """Return each symbol's column."""
    if effort == "exact":
        check_is_linear(problem)
    if problem.size < 2:
        return np.arange(len(problem.codes), dtype=np.intc)
    if problem.size == 2 and (isinstance(problem.model, Scoring) or not problem.free_ends):
        return _of_a_pair(problem)
    if effort == "exact":
        return exact_columns(problem)
    share = FRAGMENT if problem.by_probabilities else _FRAGMENT_OF_A_COPY
    is_fragment = problem.free_ends & (problem.lengths < share * problem.usual_length)
    whole, forest = np.flatnonzero(~is_fragment), Forest(problem)
    is_family = problem.by_probabilities and len(whole) > 2
    if problem.free_ends and are_staggered(
        problem, whole if is_family else np.arange(problem.size, dtype=np.intp)
    ):
        problem.are_pieces = True
        # Bases that share words are copies of one molecule.
        problem.by_probabilities &= problem.kind == "protein"
        first, *others = order_of_overlaps(problem)
        forest.join_each(first, others, crew)
        return forest.columns()
    # Fragments would mislead the tree, so they wait until the other rows are aligned.
    fragments = sorted(np.flatnonzero(is_fragment).tolist(), key=lambda row: -problem.lengths[row])
    if problem.by_probabilities:
        return _with_crowns(problem, whole, fragments, effort_for(effort, problem), crew)
    tree = guide_tree(problem, whole, stage_of(crew, 0, 0.2))
    grown = 0.6 if effort == "thorough" or fragments else 1
    forest.grow(tree, [tree.root], stage_of(crew, 0.2, grown))
    forest.join_each(tree.root, fragments, stage_of(crew, grown, 1 if effort == "fast" else 0.7))
    if effort == "fast":
        return forest.columns()
    return refined(problem, tree, forest.columns(), score_of, stage_of(crew, 0.7, 1))


def _with_crowns(problem: Problem, whole: Rows, fragments: list[int], effort: Effort, crew: Crew) -> Ints:
    forest, is_long = Forest(problem), problem.lengths[whole] > _LONGEST_IN_A_CROWN
    if 2 * is_long.sum() >= len(whole):
        effort, is_long[:] = effort._replace(crowns=0), False
    tree = guide_tree(problem, whole[~is_long], stage_of(crew, 0, 0.2))
    (crowns, plain), root = crowns_of(tree, effort), tree.root
    forest.grow(tree, plain, stage_of(crew, 0.2, 0.6))
    if crowns:
        groups = join_crowns(forest, crowns, problem, effort, stage_of(crew, 0.6, 0.9))
        root = place_fragments(
            problem, forest, groups.root, groups.voters(), fragments, stage_of(crew, 0.9, 1)
        )
        fragments = []
    forest.join_each(root, whole[is_long].tolist() + fragments, stage_of(crew, 1 if crowns else 0.6, 1))
    return forest.columns()


def _of_a_pair(problem: Problem) -> Ints:
    a, b = problem.snapshots
    # A global alignment is the quicker, and serves where both ends plainly agree.
    ends_agree = a[:_PLAIN_END] == b[:_PLAIN_END] and a[-_PLAIN_END:] == b[-_PLAIN_END:]
    may_hang_over = problem.free_ends and not ends_agree
    found = align(a, b, problem.model, mode="overlap" if may_hang_over else "global")
    if may_hang_over and problem.has_default_model and found.score < SURE_OVERLAP:
        found = align(a, b, problem.model)
    steps = np.frombuffer(found.transcript.encode(), np.uint8)
    starts = found.a_start, found.b_start
    before, width = max(starts), len(steps)
    columns: list[ArrayLike] = []
    for gap, start, rest in zip(b"ID", starts, (len(a) - found.a_end, len(b) - found.b_end), strict=True):
        aligned = before + np.flatnonzero(steps != gap)
        columns += [np.arange(start, dtype=np.intc), aligned, before + width + np.arange(rest, dtype=np.intc)]
    return np.concatenate(columns, dtype=np.intc)


def with_new_rows(problem: Problem, old_columns: Ints, crew: Crew) -> Ints:
    """Align each row past those of `old_columns` to all before it."""
    if not len(old_columns):
        old_columns = np.arange(problem.lengths[:1].sum(), dtype=np.intc)
    if len(old_columns) == len(problem.codes):
        return old_columns
    problem.are_pieces = True
    forest = Forest(problem, old_columns)
    forest.join_each(0, range(problem.starts.index(len(old_columns)), problem.size), crew)
    return forest.columns()


def merged(problem: Problem, upper: Ints, lower: Ints) -> Ints:
    """Align two alignments with each other, given the columns of each."""
    columns = np.concatenate([upper, lower])
    if not (len(upper) and len(lower)):
        return columns
    problem.are_pieces = True
    return realigned(problem, columns, np.array(problem.starts[:-1]) < len(upper))
