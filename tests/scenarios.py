"""Every public call in one shape, and a way to run a scenario that could crash or that measures memory."""

import inspect
import math
import os
import random
import subprocess
import sys
from functools import partial

import numpy as np

import editgraph as eg

AFFINE, WEIGHTED = eg.Scoring(gap_open=2), eg.Costs(insert={"A": 2}, substitute={("A", "C"): 0.5})

OF_TWO = [
    eg.distance,
    eg.similarity,
    eg.hamming,
    eg.align,
    eg.lcs,
    eg.lcs_length,
    eg.longest_common_substring,
]
OF_TWO += [partial(eg.distance, max_distance=2), partial(eg.distance, costs=WEIGHTED)]
OF_TWO += [partial(eg.score, scoring=AFFINE), partial(eg.align, model=WEIGHTED, mode="infix")]
OF_TWO += [partial(eg.find, max_distance=2), partial(eg.find, model=AFFINE), eg.count_alignments, eg.table]
OF_TWO += [partial(eg.local_alignments, scoring=AFFINE, limit=2), lambda a, b: next(eg.all_alignments(a, b))]
OF_TWO += [partial(eg.align, model=eg.Scoring(gap_function=math.isqrt))]
OF_MANY = [
    lambda As, Bs, **options: eg.paired(As, Bs, **options).tolist(),
    lambda As, Bs, **options: [found.cigar for found in eg.align_pairs(As, Bs, **options)],
    lambda As, Bs, **options: eg.cdist(As, Bs, **options).tolist(),
    lambda As, Bs, **options: eg.pdist(As, **options).tolist(),
    lambda As, Bs, model=None, **options: np.array(
        eg.close_pairs(As, model, max_distance=9, **options)
    ).tolist(),
    lambda As, Bs, **options: [ranking(hits) for hits in eg.Database(As).search_many(Bs, **options)],
]
EVERY_CALL = OF_TWO + [lambda a, b, call=call: call([a, b], [b, a]) for call in [*OF_MANY, eg.error_rate]]


def ranking(hits):
    return [(hit.index, hit.score, hit.alignment.cigar) for hit in hits]


def dna(length, seed=0):
    return random.Random(seed).randbytes(length).translate(b"ACGT" * 64).decode()


def run_alone(scenario):
    command = [sys.executable, "-X", "faulthandler", inspect.getfile(scenario), scenario.__name__]
    paths = os.pathsep.join(filter(None, [os.path.dirname(__file__), os.environ.get("PYTHONPATH")]))
    ran = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": paths}, capture_output=True, text=True, timeout=600
    )
    assert (ran.returncode, ran.stdout) == (0, "finished\n"), ran.stderr


class Token:
    """Calls `action` whenever it is hashed or compared. Hashes collide, so that both happen."""

    def __init__(self, symbol, on_hash=int, on_compare=int):
        self.symbol, self.on_hash, self.on_compare = symbol, on_hash, on_compare

    def __hash__(self):
        self.on_hash()
        return 1

    def __eq__(self, other):
        self.on_compare()
        return isinstance(other, Token) and self.symbol == other.symbol


def fail(*arguments):
    raise ZeroDivisionError
