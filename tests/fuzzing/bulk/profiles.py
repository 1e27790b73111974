"""A profile against many texts: in a search, in a call a text, and as a pattern."""

import math
from functools import partial

import generators as gen
import numpy as np
from dense import best_in_columns

import editgraph as eg
from fuzzing.bulk import inputs
from fuzzing.bulk.matches import READS, texts_with
from fuzzing.bulk.matrices import hits
from fuzzing.bulk.partners import cells_of, each
from fuzzing.checks import Size, paths

BUDGET = 2_000_000  # in cells of the reference
LONGEST = 1024
LONGEST_BOUNDED = 140  # as a pattern, since under a loose bound the reference traces a path from most ends
# What the numbers are multiples of: they fit 8, 16 or 32 bits, or are decimals, or arbitrary floats.
UNITS = [1, 1, 1, 1, 1, 9, 200, 10**5, 0.25, math.pi]


def random_profile(rng, consensus, alphabet):
    numbers, length = np.random.default_rng(rng.getrandbits(32)), len(consensus)
    scores = numbers.integers(-rng.choice([2, 6]), rng.choice([1, 3]), (length, len(alphabet)))
    scores[range(length), list(map(alphabet.index, consensus))] = numbers.integers(1, 9, length)

    def penalties(most):
        """One for all positions, one for each, or one for most."""
        usual, own = rng.randint(0, most), numbers.integers(0, most + 1, length)
        return rng.choice(
            [usual, own, np.where(numbers.random(length) < 0.1, own * rng.choice([1, 9]), usual)]
        )

    unit, gaps = rng.choice(UNITS), (penalties(rng.choice([0, 3, 12, 12])), penalties(3))
    if rng.random() < 0.25:
        gaps = [np.max(each) for each in gaps]
    return eg.Profile(unit * scores, alphabet, gap_open=unit * gaps[0], gap_extend=unit * gaps[1])


def add_checks(draw):
    rng = draw.rng
    draw = draw.with_scene(draw.scene._replace(model=eg.Scoring()))
    alphabet = rng.choice(
        ["xy", "ACGT", "ACGT", gen.AMINO_ACIDS, gen.AMINO_ACIDS, inputs.MANY_CHARACTERS[:70]]
    )
    stock, budget = inputs.Stock(rng, alphabet, LONGEST), BUDGET * draw.scale
    consensus = stock.fresh() or stock.fresh(1)
    profile = random_profile(rng, consensus, alphabet)

    def cost_of(text):
        return cells_of((text, consensus))

    def add_one_by_one(function, view, texts, **options):
        call = partial(each, function, texts, [profile] * len(texts), **options)
        found = call()
        draw.add(function.__name__, view, view(found), call, size=Size.of(texts), inputs=texts.__getitem__)
        return found

    texts = inputs.take(iter(partial(stock.relative, consensus), None), cost_of, budget)
    database = eg.Database(inputs.column(rng, texts))
    for mode in dict.fromkeys(gen.random_mode(rng, draw.model)[0] for _ in range(2)):
        values = add_one_by_one(eg.score, list, texts, mode=mode)
        add_one_by_one(eg.align, paths, inputs.take(texts, cost_of, budget / 4), mode=mode)
        scores = np.array(values)[:, None]
        for bound in None, draw.bound_near(values):
            limit = rng.choice([None, None, 1, 10])
            passes = scores >= (-math.inf if bound is None else bound)
            (expected,) = best_in_columns(passes, -scores, limit, scores)
            search = partial(database.search, profile, mode=mode, limit=limit, min_score=bound)
            draw.add("Database.search", hits, expected, search, size=Size.of(texts))

    reads = texts_with(stock, [consensus], *rng.choice([*READS, (5, 2000)]))
    bound = draw.bound_near([eg.score(stock.edited(consensus), profile, mode="infix")])
    options = {"min_score": bound} if len(consensus) <= LONGEST_BOUNDED and rng.random() < 0.8 else {}
    reads = inputs.take(reads, cost_of, budget / 8)
    add_one_by_one(eg.find, lambda lists: list(map(paths, lists)), reads, **options)
