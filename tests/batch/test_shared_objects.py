"""Threads that share a model and a database get the results of one thread."""

import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from generators import mutated
from scenarios import ranking

import editgraph as eg


@pytest.mark.parametrize(
    ("new_model", "alphabet", "kind"),
    [
        (eg.Costs, "ACGT", str),
        (lambda: eg.Costs(insert={"ж": 2}, transpose=0.5, ignore_case=True), "aAжЖя", str),
        (lambda: eg.Scoring("BLOSUM62", gap_open=11, gap_extend=1), "ARNDCQEGHILKMFPSTWYV", str),
        (lambda: eg.Costs(substitute=lambda x, y: 1 + (x < y)), "ACGTN", list),
    ],
    ids=["unit", "weighted", "matrix", "function"],
)
def test_eight_threads_share_a_fresh_model_and_database(new_model, alphabet, kind):
    rng = random.Random(0)
    ancestor = "".join(rng.choices(alphabet[:-1], k=340))
    entries = [kind(mutated(rng, ancestor[: rng.randrange(60)], alphabet[:-1], 0.2)) for _ in range(70)]
    # Queries of different alphabets make the threads replace each other's cached tables.
    queries = [kind("".join(rng.choices(alphabet[at % 4 :], k=30))) for at in range(8)]

    def work(model, database, wait, query):
        wait()
        hits, row = ranking(database.search(query, model)), eg.cdist([query], database, model).tolist()
        return hits, row, eg.align(ancestor, query * 11, model), eg.find(ancestor, query, model)

    expected = list(map(partial(work, new_model(), eg.Database(entries), int), queries))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            for _ in range(4):
                shared = partial(
                    work, new_model(), eg.Database(entries), threading.Barrier(8, timeout=120).wait
                )
                assert list(pool.map(shared, queries)) == expected
    finally:
        sys.setswitchinterval(interval)
