"""A small job uses a model's tables for all text, and must give what tables of its own symbols give."""

import math

import generators as gen
import numpy as np
import pytest

import editgraph as eg

NAMES = ["Łódź", "LODZ", "lodz", "Straße", "", "hello", "helo", "語😀"]
MODELS = [
    eg.Costs(ignore_case=True),
    eg.Costs(ignore_accents=True, transpose=1),
    eg.Costs(delete={"l": 0.5}, substitute={("ó", "o"): 0.25}),
    eg.Costs(delete={"q": math.inf}),
    eg.Costs(delete={"q": 2**40}),
    eg.Costs(delete={"q": 2**58}),
    eg.Costs(replace={("ph", "f"): 0.5}),
    eg.Scoring(match=2, mismatch=-1, gap_open=3, ignore_case=True),
]


@pytest.mark.parametrize("names", [NAMES, [""]], ids=["names", "empty"])
@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_symbols_that_do_not_occur_change_nothing(model, names):
    def results():
        matrix = eg.cdist(names, names[::-1], model)
        return (
            matrix.dtype,
            matrix.tolist(),
            [each.cigar for each in eg.align_pairs(names, names[::-1], model, gaps="right")],
            [
                [each.cigar for each in found]
                for found in eg.find_many(names, ["hello"], model, min_overlap=3)
            ],
            [(hit.index, hit.score) for hit in eg.Database(names).search("Lódz", model, limit=3)],
        )

    with gen.reference():
        expected = results()
    assert results() == expected


@pytest.mark.parametrize("name", ["ratio", "token_sort_ratio", "wratio", "jaro_winkler"])
def test_one_database_serves_measures_and_costs_in_turn(name):
    database = eg.Database(NAMES)
    models = [
        eg.Measure(name),
        eg.Measure(name, ignore_case=True),
        eg.Costs(ignore_case=True),
        eg.Measure("jaro"),
    ]
    for model in models * 2:
        values = [eg.similarity(each, "Lodz", model) for each in NAMES]
        best = np.argsort(-np.array(values), kind="stable")[:3].tolist()
        hits = database.search("Lodz", model, limit=3, min_similarity=0)
        assert [(hit.index, hit.similarity) for hit in hits] == [(index, values[index]) for index in best]
