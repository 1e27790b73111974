"""The calls on one pair."""

import difflib
import itertools
import math
from functools import partial

import generators as gen
import numpy as np

import editgraph as eg
from fuzzing.checks import FORBIDDEN, bounded, flat, path, paths, typed

PAIRS_A_ROUND = 20


def add_checks(draw):
    rng = draw.rng
    for _ in range(PAIRS_A_ROUND):
        add_pair(draw, *draw.pair(rng.choices([8, 20, 70, 140, 520, 3000], [150, 400, 340, 95, 14, 1])[0]))
    add_whole_graph(draw, *draw.pair(rng.choice([5, 12, 30])))
    add_given_scores(draw)


def add_pair(draw, a, b):
    rng, model, given = draw.rng, draw.model, draw.forms(a, b)
    mode = gen.random_mode(rng, model)[0]
    best = draw.best(a, b, mode)
    score = -math.inf if best is FORBIDDEN else draw.rescored([best])[0].score
    value = 0 - score if draw.minimise else score
    draw.add("align", path, path(best), eg.align, *given, model, mode=mode)
    draw.add(draw.value_of.__name__, typed, typed(value), draw.value_of, *given, model, mode=mode)
    if draw.minimise:
        bound = draw.bound_near([value])
        call = partial(eg.distance, mode=mode, max_distance=bound)
        draw.add("distance, bounded", float, float(bounded(value, bound)), call, *given, model)
    kind = rng.randrange(10)
    if kind < 3:
        pattern = b[: rng.choice([3, 8, 20, 33, 64, 65, 130])]
        bound = draw.bound_near([draw.value_of(a, pattern, model, mode="infix")])
        options = rng.choice([{}, *[{"max_distance" if draw.minimise else "min_score": bound}] * 3])
        draw.rescored(draw.add_as_reference(paths, eg.find, *draw.forms(a, pattern), model, **options)[:1])
    elif kind < 5:
        common = draw.add_as_reference(typed, eg.lcs, *given)
        draw.add("lcs_length", typed, typed(len(common)), eg.lcs_length, *given)
    elif kind < 7:
        draw.add_as_reference(typed, eg.similarity, *given)
    elif kind < 8:
        a, b = a[: len(b)], b[: len(a)]
        differences = sum(x != y for x, y in zip(a, b, strict=True))
        draw.add("hamming", typed, typed(differences), eg.hamming, *draw.forms(a, b))
    elif kind < 9 and len(a) * len(b) < 20_000:
        i, j, size = difflib.SequenceMatcher(None, a, b, autojunk=False).find_longest_match()
        expected = i, i + size, j, j + size, size, False, f"{size}=" if size else ""
        draw.add("longest_common_substring", path, expected, eg.longest_common_substring, *given)


def add_whole_graph(draw, a, b):
    model, given, mode = draw.model, draw.forms(a, b), gen.random_mode(draw.rng, draw.model)[0]
    best = draw.best(a, b, mode)
    first = [] if best is FORBIDDEN else [path(best)]

    def start(alignments, count=4):
        return list(itertools.islice(alignments, count))

    def cells(table):
        return [] if table.alignment is None else [path(table.alignment)], flat(table.values)

    listed = draw.rescored(start(eg.all_alignments(a, b, model, mode=mode), 9))
    count = len(set(listed)) if len(listed) < 9 else max(9, eg.count_alignments(a, b, model, mode=mode))
    draw.add("count_alignments", typed, typed(count), eg.count_alignments, *given, model, mode=mode)
    expected = first + paths(listed[1:4])
    draw.add(
        "all_alignments",
        lambda it: paths(start(it)),
        expected,
        eg.all_alignments,
        *given,
        model,
        mode=mode,
    )
    expected = first, flat(eg.table(a, b, model, mode=mode).values)
    draw.add("table", cells, expected, eg.table, *given, model, mode=mode)
    if not draw.minimise:
        given = draw.forms(*draw.pair(70))
        draw.rescored(draw.add_as_reference(paths, eg.local_alignments, *given, model, limit=2))


def add_given_scores(draw):
    """Scores in quarters, so that a model can give the same answer by another route."""
    rng = draw.rng
    a, b = gen.random_pair(rng, "AC", rng.choice([6, 40]))
    match, mismatch = rng.randint(1, 12) / 4, -rng.choice([0, 0.25, 1, 3, math.inf])
    gaps = {"gap_open": rng.choice([0, 0, 0.5, 4]), "gap_extend": rng.choice([0, 0.25, 1])}
    model = eg.Scoring(match=match, mismatch=mismatch, **gaps)
    mode = gen.random_mode(rng, model)[0]
    same = np.equal.outer(*(np.frombuffer(text.encode(), np.uint8) for text in (a, b)))
    scores = np.where(same, match, mismatch).astype(rng.choice("fd"), order=rng.choice("CF"))
    expected = path(eg.align(a, b, model, mode=mode))
    draw.add("align_scores", path, expected, eg.align_scores, scores, mode=mode, **gaps)
