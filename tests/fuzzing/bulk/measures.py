"""The named measures and the fitted one, on names and on long texts, against their definitions."""

import math
from functools import cache, partial

import measure_oracle
import numpy as np
from dense import Dense, rows

import editgraph as eg
from editgraph._inputs.texts import prepared_texts
from fuzzing.bulk import inputs
from fuzzing.bulk.partners import each
from fuzzing.checks import Mismatch, Size, flat
from fuzzing.records import similarity_lists

# The product of two sides' weights is about what the oracle spends on them, in steps over a symbol.
BUDGET = 500_000
HEAVIEST = 160  # so that a round of the longest texts still has some twenty pairs
LENGTH_WEIGHTS = {8: 2, 16: 3, 32: 3, 64: 3, 80: 2, 128: 2, 160: 2, 256: 1, 330: 2, 600: 1}
ALPHABETS = ["ab", "abcdefgh1", "abcdefghijklmnopqrstuvwxyz", "abcé語😀", inputs.MANY_CHARACTERS]
SLIDING = "partial_ratio", "wratio"
ROUNDING = 1e-12


def random_texts(rng):
    """Yield related and unrelated texts. Where they have words, some have them in another order."""
    letters = rng.choice(ALPHABETS)
    spaces = rng.choice(["", " ", " ", " " * 6 + "\t\u3000"])
    alphabet = letters + "".join(rng.choices(spaces, k=1 + len(letters) // 6) if spaces else "")
    for text in inputs.Stock(rng, alphabet, math.inf, LENGTH_WEIGHTS).family():
        words = text.split(" ")
        yield " ".join(rng.sample(words, len(words))) if rng.random() < 0.2 else text


def confirmed_values(As, Bs, measure, oracle):
    """Bounds and ties turn on the last bit, so the values are the library's, once the oracle agrees with each."""
    values = eg.cdist(As, Bs, measure)
    for (i, j), value in np.ndenumerate(values):
        if not abs(value - oracle(As[i], Bs[j])) <= ROUNDING:
            raise Mismatch(f"{measure} of {As[i]!a} and {Bs[j]!a} is {oracle(As[i], Bs[j])}, not {value}")
    return values


def fitted(*collections):
    measure = eg.Measure.fit(*collections)
    prepared = cache(lambda text: prepared_texts([text], measure, "")[0])
    oracle = measure_oracle.Fitted(*(list(map(prepared, texts)) for texts in collections))
    return measure, lambda a, b: oracle(prepared(a), prepared(b))


def add_checks(draw):
    rng, texts = draw.rng, random_texts(draw.rng)
    name = rng.choice([*measure_oracle.NAMED, *SLIDING, None, None])

    def weight_of(text):
        return min(len(text) + 4, HEAVIEST) if name in SLIDING else 4 * math.sqrt(len(text) + 4)

    side, slant = math.sqrt(BUDGET * draw.scale), rng.choice([1, 1, 3, 10]) ** rng.choice([1, -1])
    As, Bs = (inputs.take(texts, weight_of, side * share) for share in (slant, 1 / slant))
    if is_square := slant == 1 and rng.random() < 0.5:
        Bs = As
    if name:
        measure, oracle = eg.Measure(name), measure_oracle.NAMED[name]
    else:
        measure, oracle = fitted(*rng.choice([[As, Bs], [As[::2] + Bs[::2]]]))
    values = confirmed_values(As, Bs, measure, cache(oracle))
    size, dense = Size.rectangle(As, Bs), Dense.of(values, values)

    def add(name, view, expected, function, *sides, size=size, **options):
        given = [inputs.column(rng, texts) for texts in sides]
        workers = inputs.random_workers(rng)
        draw.add(name, view, expected, function, *given, measure, size=size, workers=workers, **options)

    def random_bound():
        """It falls on a pair's value, just above it, or on a round number."""
        value = rng.choice(flat(np.unique(values))[-rng.choice([3, 30, values.size]) :])
        return rng.choice([value, value, min(math.nextafter(value, 2), 1), rng.randrange(11) / 10])

    pairs = [(a, b) for a in As for b in Bs]
    firsts, seconds = map(list, zip(*pairs, strict=True))
    add("cdist", flat, flat(values), eg.cdist, As, Bs, inputs=pairs.__getitem__)
    add("paired", flat, flat(values), eg.paired, firsts, seconds, inputs=pairs.__getitem__)
    one_by_one = partial(each, eg.similarity, firsts, seconds, measure)
    draw.add("similarity", list, flat(values), one_by_one, size=size, inputs=pairs.__getitem__)

    database = eg.Database(inputs.column(rng, As))
    for limit in None, rng.choice([1, 3]):
        wanted = {"limit": limit} | (
            {} if limit and rng.random() < 0.5 else {"min_similarity": random_bound()}
        )
        ranking = {"min_similarity": 0} | wanted
        add("join", rows, dense.join(**ranking), eg.join, As, Bs, **wanted)
        expected = dense.searches(**ranking)
        add("Database.search_many", similarity_lists, expected, database.search_many, Bs, **wanted)
        one_query = partial(database.search, Bs[-1], measure, **wanted)
        draw.add("Database.search", only_similarities, expected[-1], one_query, size=Size.of(As))
    if is_square:
        bound, size = {"min_similarity": random_bound()}, Size.triangle(As)
        add("pdist", flat, flat(values[np.triu_indices(len(As), 1)]), eg.pdist, As, size=size)
        add("close_pairs", rows, dense.close_pairs(**bound), eg.close_pairs, As, size=size, **bound)
        add("groups", flat, dense.groups(**bound), eg.groups, As, size=Size.of(As), **bound)


def only_similarities(hits):
    return similarity_lists([hits])[0]
