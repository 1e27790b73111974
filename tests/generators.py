"""Seeded random sequences, models, modes and kernel thresholds, shared by the tests and the fuzzer."""

import itertools
import math
from contextlib import contextmanager
from fractions import Fraction
from typing import NamedTuple

import oracle

import editgraph as eg
from editgraph._engine.backends import use_backend
from editgraph._kernels import settings

LETTERS = "ACGTNRYKMSWBDHVEFILPQZXabcdefghijklmnopq"
EDGE_LENGTHS = [0, 1, 2, 3, *(edge + step for edge in (8, 16, 32, 64, 128, 256, 512) for step in (-1, 0, 1))]


class Case(NamedTuple):
    """A model, the same model for the oracle, and the symbols that both know."""

    model: object
    plain: oracle.Model
    alphabet: str


@contextmanager
def kernels(backend=None, **thresholds):
    """Run on one back end, with the given thresholds of `settings.tune`."""
    before = eg.backend()
    use_backend(backend or before)
    settings.tune(**thresholds)
    try:
        yield
    finally:
        settings.tune()
        use_backend(before)


def reference():
    return kernels(reference_only=True)


def random_thresholds(rng):
    """Mostly so low that short inputs are tiled, pruned, thinned and recomputed."""
    if rng.random() < 0.15:
        return {}
    return {
        "strip_rows": rng.choice([1, 1, 64, 128, 1024]),
        "tile_columns": rng.choice([1, 2, 5, 16, 63, 64, 256]),
        "narrowest_lane": rng.choice([1, 1, 2, 4]),
        "stored_bytes": rng.choice([0, 0, 1 << 20]),
        "checkpoint_bytes": rng.choice([0, 3000, 1 << 24]),
        "prune_from": rng.choice([0, 0, 1500]),
        "wavefront_effort": rng.choice([0, 0, 25, 10**6]),
        "small_cells": rng.choice([0, 0, 400]),
        "find_chunk": rng.choice([1, 50, 1 << 16]),
    }


def mutated(rng, sequence, alphabet, rate, longest_indel=1):
    result, at = [], 0
    while at < len(sequence):
        kind = rng.randrange(4) if rng.random() < rate else None
        if kind == 0:
            result += rng.choices(alphabet, k=rng.randint(1, longest_indel))
        elif kind == 1:
            at += rng.randint(1, longest_indel)
        elif kind == 2:
            result += sequence[at : at + 2][::-1]
            at += 2
        else:
            result.append(sequence[at] if kind is None else rng.choice(alphabet))
            at += 1
    return "".join(result)


def random_length(rng, longest):
    edges = [length for length in EDGE_LENGTHS if length <= longest]
    return rng.choice(edges) if rng.random() < 0.3 else rng.randint(0, longest)


def random_sequence(rng, alphabet, length):
    if rng.random() < 0.2:
        unit = "".join(rng.choices(alphabet, k=rng.randint(1, 7)))
        return mutated(rng, (unit * length)[:length], alphabet, rng.choice([0, 0.02]))
    return "".join(rng.choices(alphabet, k=length))


def random_relative(rng, a, alphabet, longest):
    """Unrelated to `a`, or a changed copy of it, of a part of it, or with flanks."""
    if rng.random() < 0.25:
        return random_sequence(rng, alphabet, random_length(rng, longest))
    if rng.random() < 0.35:
        start, end = sorted(rng.randint(0, len(a)) for _ in range(2))
        a = a[start:end]
    b = mutated(
        rng, a, alphabet, rng.choice([0, 0.01, 0.05, 0.2, 0.5]), rng.choice([1, 1, 4, 1 + longest // 4])
    )
    if rng.random() < 0.2:
        before, after = (random_sequence(rng, alphabet, rng.randint(0, longest // 3)) for _ in range(2))
        b = before + b + after
    return b[: longest + 8]


def random_pair(rng, alphabet, longest):
    a = random_sequence(rng, alphabet, random_length(rng, longest))
    b = random_relative(rng, a, alphabet, longest)
    return (a, b) if rng.random() < 0.6 else (b, a)


def random_mode(rng, model):
    """Return a mode for the library and the same for the oracle."""
    names = ["global"] * 4 + ["infix", "infix", "prefix", "suffix"]
    if isinstance(model, eg.Scoring):
        names += ["local"] * 3 + ["overlap"]
    if rng.random() < 0.75:
        name = rng.choice(names)
        return name, oracle.MODES[name]
    mode = rng.choice(oracle.FREE_END_MODES)
    return eg.FreeEnds(*mode[:4]), mode


def _numbers(rng):
    """Return a function that draws numbers of one kind: small, near a lane's limit, decimal or arbitrary."""
    kind = rng.choices(["small", "byte", "wide", "decimal", "float"], [12, 2, 3, 2, 1])[0]
    factor = {"byte": rng.choice([8, 20]), "wide": rng.choice([6, 20, 300, 5000, 10**5, 10**8])}.get(kind, 1)

    def draw(low, high):
        if kind == "decimal":
            return (
                rng.randint(low * 4, high * 4) / 4
                if rng.random() < 0.7
                else rng.randint(low * 10, high * 10) / 10
            )
        return rng.uniform(low, high) if kind == "float" else rng.randint(low * factor, high * factor)

    return draw, (
        lambda number: number if kind != "decimal" or abs(number) == math.inf else Fraction(str(number))
    )


def _unit_case(rng, alphabet):
    name, plain = rng.choice(
        [
            ("levenshtein", oracle.Model()),
            ("levenshtein", oracle.Model()),
            ("osa", oracle.Model(transpose=1)),
            ("indel", oracle.Model(pair=lambda x, y: 0 if x == y else -math.inf)),
            (None, oracle.Model(pair=lambda x, y: 0 if x == y else -2)),
        ]
    )
    return Case(eg.Costs.preset(name) if name else eg.Costs(substitute=2), plain, alphabet)


def _costs_case(rng, alphabet):
    draw, exact = _numbers(rng)

    def cost():
        return math.inf if rng.random() < 0.02 else draw(0, 4)

    def costs(keys):
        return cost() if rng.random() < 0.6 else {key: cost() for key in keys if rng.random() < 0.5}

    insert, delete = costs(alphabet), costs(alphabet)
    substitute = costs([(x, y) for x, y in itertools.product(alphabet[:6], repeat=2) if x != y])
    default, gap_open = draw(0, 3), rng.choice([0, 0, draw(0, 5)])
    transpose = rng.choice([None, None, None, draw(0, 4)])

    def price(given, key):
        return given.get(key, default) if isinstance(given, dict) else given

    given = (lambda x, y: price(substitute, (x, y))) if rng.random() < 0.1 else substitute
    plain = oracle.Model(
        lambda x, y: 0 if x == y else -exact(price(substitute, (x, y))),
        lambda x: exact(price(delete, x)),
        lambda y: exact(price(insert, y)),
        exact(gap_open),
        None if transpose is None else exact(transpose),
    )
    return Case(
        eg.Costs(insert, delete, given, gap_open=gap_open, transpose=transpose, default=default),
        plain,
        alphabet,
    )


def _scoring_case(rng, alphabet):
    draw, exact = _numbers(rng)
    gap_open, gap_extend = rng.choice([0, draw(0, 3), draw(0, 12)]), draw(0, 3)
    gaps = {"gap_open": gap_open, "gap_extend": gap_extend}
    plain = oracle.Model(deletion=lambda x: exact(gap_extend), insertion=lambda y: exact(gap_extend))
    if rng.random() < 0.5:
        match, mismatch = (draw(0, 5), draw(-6, 0)) if rng.random() < 0.9 else (draw(-3, 3), draw(-3, 3))
        model = eg.Scoring(match=match, mismatch=mismatch, **gaps)
        plain = plain._replace(pair=lambda x, y: exact(match if x == y else mismatch))
        return Case(model, plain._replace(gap_open=exact(gap_open)), alphabet)
    symbols = alphabet + "-" * (rng.random() < 0.3)
    scores = {
        (x, y): draw(-4, 0) if "-" in (x, y) else draw(0, 8) if x == y else draw(-5, 2)
        for x, y in itertools.product(symbols, repeat=2)
    }
    plain = plain._replace(pair=lambda x, y: exact(scores[x, y]), gap_open=exact(gap_open))
    if "-" in symbols:
        del gaps["gap_extend"]
        plain = plain._replace(
            deletion=lambda x: -exact(scores[x, "-"]), insertion=lambda y: -exact(scores["-", y])
        )
    matrix = eg.Matrix(symbols, [[scores[x, y] for y in symbols] for x in symbols])
    return Case(eg.Scoring(matrix, **gaps), plain, alphabet)


def random_case(rng):
    alphabet = LETTERS[: rng.choice([1, 2, 2, 4, 4, 4, 4, 7, 20, 40])]
    return rng.choices([_unit_case, _costs_case, _scoring_case], [3, 2, 5])[0](rng, alphabet)
