"""References with choices, ties settled by spelling, and replaced stretches, each against plain listing."""

import itertools
import math
from fractions import Fraction
from functools import cache, partial

import generators as gen

import editgraph as eg
from fuzzing.checks import FORBIDDEN, Mismatch, outcome, path

WORDS = ["a", "an", "and", "ant", "sand", "the", "then", "x"]


def with_choices(rng, symbols, alphabet, count, depth=0, longest=3):
    """Return the symbols with about so many stretches made into choices."""
    tokens = list(symbols)
    for _ in range(count):
        start = rng.randint(0, len(tokens))
        stop = start + rng.choice([0, 1, 1, 2, 3 if rng.random() < 0.8 else longest])
        alternatives = [tokens[start:stop]]
        for _ in range(rng.choice([0, 1, 1, 1, 2])):
            other = rng.choices(alphabet, k=rng.choice([0, 1, 1, 2, 4]))
            alternatives.append(
                with_choices(rng, other, alphabet, int(depth < 2 and rng.random() < 0.2), depth + 1)
            )
        rng.shuffle(alternatives)
        tokens[start:stop] = [eg.OneOf(*alternatives)]
    return tokens


def readings(tokens):
    """List them with earlier alternatives first."""
    options = [
        [reading for other in each.alternatives for reading in readings(other)]
        if isinstance(each, eg.OneOf)
        else [[each]]
        for each in tokens
    ]
    return [list(itertools.chain(*parts)) for parts in itertools.product(*options)]


def listed_best(tokens, b, model, mode):
    """Return the best score, and the first reading that has it."""
    is_scoring = isinstance(model, eg.Scoring)
    scores = [
        (eg.score(each, b, model, mode=mode) if is_scoring else -eg.distance(each, b, model, mode=mode), each)
        for each in readings(tokens)
    ]
    return max(scores, key=lambda pair: pair[0])


def least_misfit(a, b, costs):
    """Return the least cost, and at that cost the least sum of one less the similarity of substituted words."""

    @cache
    def best(i, j):
        steps = [] if i or j else [(0, 0)]
        if i:
            steps.append(after(i - 1, j, costs.delete))
        if j:
            steps.append(after(i, j - 1, costs.insert))
        if i and j:
            x, y = a[i - 1], b[j - 1]
            steps.append(after(i - 1, j - 1, costs.substitute * (x != y), misfit(x, y)))
        return min(steps)

    def after(i, j, cost, added=0):
        return best(i, j)[0] + cost, best(i, j)[1] + added

    return best(len(a), len(b))


def misfit(x, y):
    return Fraction(eg.distance(x, y), max(len(x), len(y)))


def cost_and_misfit(report):
    (found,) = report.alignments
    return found.distance, sum(misfit(x, y) for x, y in zip(*found.rows, strict=True) if x and y)


def replacing_distance(a, b, costs):
    @cache
    def best(i, j):
        steps = [] if i or j else [0]
        if i:
            steps.append(best(i - 1, j) + costs.delete)
        if j:
            steps.append(best(i, j - 1) + costs.insert)
        if i and j:
            steps.append(best(i - 1, j - 1) + costs.substitute * (a[i - 1] != b[j - 1]))
        for (x, y), cost in costs.replace.items():
            if a.endswith(x, 0, i) and b.endswith(y, 0, j):
                steps.append(best(i - len(x), j - len(y)) + cost)
        return min(steps)

    return best(len(a), len(b))


def add_checks(draw):
    add_choices(draw)
    add_spelling(draw)
    add_replacements(draw)


def add_choices(draw):
    rng, model = draw.rng, draw.model
    pair = draw.pair(rng.choice([4, 10, 40]))
    a, b = (list(each.decode("latin-1") if isinstance(each, bytes) else each) for each in pair)
    if not a + b:
        return
    tokens, mode = with_choices(rng, a, a + b, rng.randint(1, 3)), gen.random_mode(rng, model)[0]
    score, reading = listed_best(tokens, b, model, mode)
    found = outcome(partial(eg.align, tokens, b, model, mode=mode))
    # Floats that are added in another order may tell equal readings apart.
    if found is not FORBIDDEN and found.a != reading and model is not None and model._rules.scale is None:
        if found.a not in readings(tokens) or not math.isclose(
            found.score, score, rel_tol=1e-9, abs_tol=1e-9
        ):
            raise Mismatch(
                f"{found!r} of {found.a} misses the score {score} of {tokens} and {b} under {model}"
            )
        score, reading = found.score, found.a
    best = draw.best(reading, b, mode)
    expected = best if best is FORBIDDEN else (reading, path(best))
    options = {"mode": mode, "has_choices": True}
    draw.add("align", lambda one: (one.a, path(one)), expected, eg.align, tokens, b, model, **options)
    value = 0 - score if draw.minimise else score
    draw.add(draw.value_of.__name__, float, float(value), draw.value_of, tokens, b, model, **options)


def add_spelling(draw):
    rng = draw.rng
    a = rng.choices(WORDS, k=rng.choice([3, 8, 30]))
    b = gen.mutated(rng, a, WORDS, rng.choice([0.2, 0.6]), 3)
    costs = rng.choice([eg.Costs(), eg.Costs(3, 3, 4), eg.Costs(*rng.choices([0, 0.5, 1, 2], k=3))])
    expected = least_misfit(a, b, costs)
    draw.add("error_rate", cost_and_misfit, expected, eg.error_rate, [a], [b], costs=costs, ties="spelling")


def add_replacements(draw):
    rng = draw.rng
    keys = [tuple("".join(rng.choices("abc", k=rng.randint(1, 4))) for _ in range(2)) for _ in range(3)]
    rules = {(x, y): rng.choice([0, 0.25, 1, 3]) for x, y in keys if x != y} or {("a", "bb"): 1}
    costs = eg.Costs(*rng.choices([0.5, 1, 2], k=3), replace=rules)
    pieces = [rng.choice([*rules, ("a", "a"), ("b", "b")]) for _ in range(rng.choice([2, 6, 12]))]
    a, b = map("".join, zip(*pieces, strict=True))
    others = [gen.mutated(rng, b, "abc", 0.15) for _ in range(3)]
    values = [replacing_distance(a, each, costs) for each in others]
    draw.add("distance", float, values[0], eg.distance, a, others[0], costs)
    draw.add(
        "align",
        lambda one: (one.distance, one.b_end),
        (values[1], len(others[1])),
        eg.align,
        a,
        others[1],
        costs,
    )
    draw.add("paired", list, values, eg.paired, [a] * 3, others, costs)
    entries = [gen.mutated(rng, a, "abc", 0.1) for _ in range(5)]
    ranked = sorted((replacing_distance(each, b, costs), index) for index, each in enumerate(entries))
    bound = ranked[2][0]
    search = partial(eg.Database(entries).search, b, costs, limit=None, max_distance=bound)
    expected = [each for each in ranked if each[0] <= bound]
    draw.add("Database.search", lambda hits: [(hit.distance, hit.index) for hit in hits], expected, search)
