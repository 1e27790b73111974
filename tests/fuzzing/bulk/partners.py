"""Each sequence with its partner: in one call, in a call a pair, and as a corpus."""

import math
from functools import partial

import generators as gen

import editgraph as eg
from fuzzing.batches import errors, errors_of
from fuzzing.bulk import inputs
from fuzzing.checks import Size, bounded, flat, has_replacements, paths, typed

# What a round may spend, and what a pair costs beyond its table, both in cells of the reference.
BUDGET = 2_000_000
PAIR_CELLS = 3000
CALLS_WITH_TABLES = 10  # on one pair, under a model that makes a table for each
SHORT = 70
SPACES = "".join(filter(str.isspace, map(chr, range(0x10000))))
# What may stand between two words.
SEPARATORS = [
    " ",
    " ",
    [*" " * 12, "  ", "\r\n", *filter(str.isascii, SPACES)],
    [*" " * 12, " \xa0", *SPACES],
]


def cells_of(pair):
    return len(pair[0]) * len(pair[1]) + PAIR_CELLS


def each(function, As, Bs, *model, **options):
    return [function(a, b, *model, **options) for a, b in zip(As, Bs, strict=True)]


def add_one_by_one(draw, name, view, expected, function, pairs, **options):
    if not inputs.needs_no_table(draw.model):
        pairs = pairs[:CALLS_WITH_TABLES]
    given = [inputs.members(draw.rng, draw.scene, side) for side in zip(*pairs, strict=True)]
    options |= {"size": Size.of(pairs), "inputs": lambda at: (given[0][at], given[1][at])}
    draw.add(name, view, expected[: len(pairs)], partial(each, function), *given, draw.model, **options)


def add_batch(draw, view, expected, function, pairs, **options):
    given = [inputs.collection(draw.rng, draw.scene, side) for side in zip(*pairs, strict=True)]
    options |= {
        "size": Size.of(pairs),
        "inputs": pairs.__getitem__,
        "workers": inputs.random_workers(draw.rng),
    }
    draw.add(function.__name__, view, expected, function, *given, draw.model, **options)


def by_reference(draw, function, pairs, **options):
    sides = (inputs.for_reference(draw.scene, side) for side in zip(*pairs, strict=True))
    return function(*sides, draw.model, **options)


def add_values(draw, pairs, values, bounds, mode="global"):
    for bound in dict.fromkeys(bounds):
        name, options = draw.value_of.__name__, {"mode": mode}
        if bound is not None:
            name, options = "distance, bounded", options | {"max_distance": bound}
        expected = [bounded(value, bound) for value in values]
        add_batch(draw, flat, expected, eg.paired, pairs, **options)
        add_one_by_one(draw, name, list, expected, draw.value_of, pairs, **options)


def add_checks(draw):
    rng, scene, mode = draw.rng, draw.scene, inputs.random_mode(draw)
    budget = BUDGET * inputs.budget_share(draw)
    pairs = inputs.take(inputs.Stock(rng, scene.alphabet, scene.longest).pairs(), cells_of, budget)
    values = flat(by_reference(draw, eg.paired, pairs, mode=mode))
    add_values(draw, pairs, values, [None, draw.bound_near(values)] if draw.minimise else [None], mode)
    # The lists above would take an int for a float.
    shortest = inputs.members(rng, scene, min(pairs, key=cells_of))
    draw.add_as_reference(typed, draw.value_of, *(each[:SHORT] for each in shortest), draw.model, mode=mode)

    allowed = [pair for pair, value in zip(pairs, values, strict=True) if abs(value) < math.inf]
    if pairs := inputs.take(allowed, cells_of, budget / 3):
        may_mirror = not has_replacements(draw.model)
        options = {"mode": mode, "gaps": rng.choice(["left"] * 4 + ["right"] * may_mirror)}
        expected = paths(by_reference(draw, eg.align_pairs, pairs, **options))
        add_batch(draw, paths, expected, eg.align_pairs, pairs, **options)
        add_one_by_one(draw, "align", paths, expected, eg.align, pairs, **options)


def add_corpus(draw):
    """`error_rate` on words, on characters and on lists of tokens, whatever the scene."""
    rng, unit = draw.rng, draw.rng.choice(["word", "word", "char", "tokens"])
    words = inputs.WORDS[: rng.choice([2, 8, 20, 36, len(inputs.WORDS)])]
    alphabet = "".join(map(chr, range(len(words))))
    if unit == "char":
        alphabet = rng.choice(["ab ", gen.LETTERS + "    ", "abé ÿ\xa0", "ab  é\t語😀", "aàą\u200b" + SPACES])
    stock, costs = (
        inputs.Stock(rng, alphabet, inputs.LONGEST),
        rng.choice([None, None, None, eg.Costs(3, 3, 4)]),
    )
    pairs = inputs.take(stock.pairs(), cells_of, BUDGET * draw.scale / 2)
    symbols = [map(str.strip, side) if unit == "char" else side for side in zip(*pairs, strict=True)]
    alignments = eg.align_pairs(*(inputs.numbered(alphabet, side) for side in symbols), costs)
    if unit != "char":
        spaces = rng.choice(SEPARATORS)
        spellings = [[word + rng.choice(spaces) for word in words] for _ in range(2)]
        ends = rng.choice([str, str.rstrip, " {}".format])
        pairs = [(ends(a.translate(spellings[0])), b.translate(spellings[1]).rstrip()) for a, b in pairs]
    form = str.split if unit == "tokens" else rng.choice([*[str] * 7, gen.Text])
    given = [inputs.column(rng, list(map(form, side))) for side in zip(*pairs, strict=True)]
    options = {"unit": "char" if unit == "char" else "word", "costs": costs}
    batch = {"size": Size.of(pairs), "inputs": pairs.__getitem__, "workers": inputs.random_workers(rng)}
    draw.add("error_rate", errors, errors_of(alignments), eg.error_rate, *given, **options, **batch)
    for pair, alignment in zip(pairs[:CALLS_WITH_TABLES], alignments, strict=False):
        draw.add("error_rate", errors, errors_of([alignment]), eg.error_rate, *pair, **options)
