"""References with up to hundreds of tokens and choices, against an oracle that shares no code with the kernels."""

import itertools
import math
from functools import cache, partial

import generators as gen
import numpy as np
import oracle

import editgraph as eg
from fuzzing.bulk import inputs
from fuzzing.bulk.partners import each
from fuzzing.checks import Mismatch, Size, bounded, flat, path
from fuzzing.choices import listed_best, with_choices

# What a round may spend, and what a row costs beyond its cells, both in cells of the oracle.
BUDGET = 100_000
ROW_CELLS = 50
LENGTH_WEIGHTS = {8: 3, 32: 3, 64: 2, 128: 2, 256: 2, 400: 2, 700: 1}
MOST_LISTED = 2  # choices, under a model with swaps
ALTERNATIVES = 4  # more than any choice has
WHOLE = 20  # times this, quarters and tenths are whole
FORBIDDING = 10**18  # in place of an infinite penalty


def every_choice(tokens):
    for token in tokens:
        if isinstance(token, eg.OneOf):
            yield token
            yield from every_choice(itertools.chain(*token.alternatives))


def first_best_reading(tokens, b, model, mode):
    """Gotoh's rows, in which a choice takes the best of its alternatives, cell by cell. There are no swaps.

    The lowest digits of each number count against later alternatives, with a digit for each choice and the highest
    for the first. So they settle ties, and tell what was chosen.
    """
    choices = list(every_choice(tokens))
    digit = {id(choice): ALTERNATIVES**place for place, choice in enumerate(reversed(choices))}
    one = ALTERNATIVES ** len(choices)
    never = -(FORBIDDING**2) * one

    def whole(number):
        return int(max(-FORBIDDING, min(number * WHOLE, FORBIDDING))) * one

    def array(numbers):
        return np.array(list(map(whole, numbers)), object)

    # Each price of a gap: a deletion's opening and extension, and an insertion's opening and running sum.
    prices = [(model.opening("D"), model.deletion, model.opening("I"), model.insertion)]
    if long := model.long_gap:
        prices.append((long[0], lambda _: long[1]) * 2)
    insertions = [
        (whole(opening), array([0, *map(extension, b)]).cumsum()) for *_, opening, extension in prices
    ]
    pair_scores = cache(lambda x: array(model.pair(x, y) for y in b))

    def row(cells, deleting, started, ended):
        """`started` is the score of a path that starts in this row, and `ended` the best that has ended by it."""
        starts = slice(None if mode.local else int(mode.a_start))
        cells[starts] = np.maximum(cells[starts], started)
        for opening, sums in insertions:
            cells = np.maximum(cells, np.maximum.accumulate(cells + sums) - sums - opening)
        ending = cells.max() if mode.ends_anywhere else cells[-1] if mode.a_end else never
        return cells, np.array([started, max(ended, ending)], object), *deleting

    def after(state, tokens):
        for token in tokens:
            if isinstance(token, eg.OneOf):
                ways = [
                    after([part - rank * digit[id(token)] for part in state], alternative)
                    for rank, alternative in enumerate(token.alternatives)
                ]
                state = [np.maximum.reduce(parts) for parts in zip(*ways, strict=True)]
                continue
            above, ends, *deleting = state
            deleting = [
                np.maximum(gap, above - whole(opening)) - whole(extension(token))
                for gap, (opening, extension, *_) in zip(deleting, prices, strict=True)
            ]
            cells = np.maximum.reduce(deleting)
            cells[1:] = np.maximum(cells[1:], above[:-1] + pair_scores(token))
            state = row(cells, deleting, *ends)
        return state

    def reading(tokens):
        for token in tokens:
            if isinstance(token, eg.OneOf):
                yield from reading(token.alternatives[-best // digit[id(token)] % ALTERNATIVES])
            else:
                yield token

    first = np.array([0] + [0 if mode.b_start else never] * len(b), object)
    last, (_, ended), *_ = after(
        row(first, [np.full(len(b) + 1, never, object)] * len(prices), 0, never), tokens
    )
    best = max(ended, last.max() if mode.b_end else last[-1])
    return -(-best // one) / WHOLE, list(reading(tokens))


def exact_case(rng):
    """Arbitrary floats are left to the usual mix, since their rounding decides between equal readings."""
    if rng.random() < 0.3:
        return gen.Case(None, oracle.LEVENSHTEIN, rng.choice(["ab", gen.LETTERS, inputs.MANY_CHARACTERS]))
    case = gen.random_case(rng)
    return case if case.model._rules.scale else exact_case(rng)


def add_checks(draw):
    rng, (model, plain, alphabet) = draw.rng, exact_case(draw.rng)
    draw = draw.with_scene(draw.scene._replace(model=model))
    mode, plain_mode = ("global", oracle.GLOBAL) if rng.random() < 0.3 else gen.random_mode(rng, model)
    stock, solved = inputs.Stock(rng, alphabet, math.inf, LENGTH_WEIGHTS), []
    budget = BUDGET * draw.scale
    for a, b in inputs.take(
        stock.pairs(), lambda pair: (len(pair[0]) + 4) * (len(pair[1]) + ROW_CELLS), budget
    ):
        if plain.transpose is None:
            tokens = with_choices(rng, a, alphabet, 1 + len(a) // rng.choice([4, 12, 100]), longest=70)
            score, reading = first_best_reading(tokens, b, plain, plain_mode)
        else:
            tokens = with_choices(rng, a, alphabet, MOST_LISTED)
            score, reading = listed_best(tokens, b, model, mode)
        if score > -FORBIDDING / WHOLE / 2:
            best = eg.align(reading, list(b), model, mode=mode)
            if not math.isclose(best.score, score):
                raise Mismatch(f"the oracle gives {score} for {best!r} under {model} in the mode {mode}")
            solved.append((tokens, list(b), best))
    if not solved:
        return
    As, Bs, alignments = map(list, zip(*solved, strict=True))
    size = Size.of([(repr(a), tuple(b)) for a, b in zip(As, Bs, strict=True)])

    def add(name, view, expected, function, **options):
        options |= {"size": size, "inputs": lambda at: (As[at], Bs[at]), "has_choices": True}
        draw.add(name, view, expected, function, As, Bs, model, mode=mode, **options)

    def chosen(found):
        return [(one.a, path(one)) for one in found]

    values = [one.distance if draw.minimise else one.score for one in alignments]
    add("align", chosen, chosen(alignments), partial(each, eg.align))
    add("align_pairs", chosen, chosen(alignments), eg.align_pairs)
    add(draw.value_of.__name__, list, values, partial(each, draw.value_of))
    bound = draw.distance_bound(values)
    add("paired", flat, [bounded(value, bound) for value in values], eg.paired, max_distance=bound)
