"""`find_many` equals `find` on each pair."""

import math
import random

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from fuzzing.matches import read_with
from invariants import summary
from optional_peers import polars as pl

import editgraph as eg

RNG = random.Random(0)
PATTERNS = ["GAATTC", *("".join(RNG.choices("ACGT", k=length)) for length in (8, 8, 13, 20, 70))]
STRANDS = PATTERNS + [eg.dna.reverse_complement(pattern) for pattern in PATTERNS]
READS = ["", *(read_with(RNG, pattern, "ACGT", 120) for pattern in STRANDS * 3)]
CONTAINERS = {
    "iterator": iter,
    "bytes": lambda cells: [None if cell is None else cell.encode() for cell in cells],
    "objects": lambda cells: np.array(cells, object),
    "pandas": pd.Series,
    "polars": pl.Series,
    "arrow": pa.array,
    "database": lambda cells: eg.Database(cells, skip_missing=True),
}


def described(lists):
    return [[(match.pattern, match.strand, summary(match)) for match in own] for own in lists]


def pair_by_pair(texts, patterns, model=None, **options):
    def matches_in(text):
        found = [
            (index, getattr(match, "strand", "+"), summary(match))
            for index, pattern in enumerate(patterns)
            if text is not None and pattern is not None
            for match in eg.find(text, pattern, model, **options)
        ]
        return sorted(found, key=lambda one: (one[2][1], one[0], one[2][2], one[1]))

    return list(map(matches_in, texts))


@pytest.mark.parametrize(
    ("model", "bound"),
    [
        (None, {"max_distance": 2}),
        (None, {}),
        (eg.Costs.preset("iupac"), {"max_distance": 1}),
        (eg.Costs({"A": 0.5}, 1.5, transpose=0.7), {"max_distance": 1.7}),
        (eg.Costs(substitute=lambda x, y: 1 / 3 if x < y else 1), {"max_distance": 1}),
        (eg.Scoring.preset("minimap2-ont"), {"min_score": 10}),
        (eg.Scoring.preset("emboss-dna"), {}),
        (eg.Costs(0.7, math.inf, transpose=1.1), {}),
    ],
    ids=["unit", "best", "iupac", "decimals", "function", "two pieces", "best score", "best decimals"],
)
@pytest.mark.parametrize(
    "options", [{}, {"both_strands": True}, {"both_strands": True, "min_overlap": 4}], ids=str
)
def test_any_model(model, bound, options, each_backend):
    for texts, patterns in (READS, PATTERNS), (READS, PATTERNS[1:2]), (READS[5:7], PATTERNS):
        expected = pair_by_pair(texts, patterns, model, **bound, **options)
        assert described(eg.find_many(texts, patterns, model, **bound, **options)) == expected


def test_the_better_strand_among_long_and_missing_texts_and_palindromes(each_backend):
    texts = [None, "AC" * 3000 + STRANDS[-2], *READS, "AC" * 9000 + PATTERNS[3]]
    patterns, model = [None, "gaaTTC", *PATTERNS], eg.Scoring.preset("bwa")
    found = eg.find_many(texts, patterns, model, both_strands=True, skip_missing=True)
    assert described(found) == pair_by_pair(texts, patterns, model, both_strands=True)
    assert {match.strand for own in found for match in own if match.pattern == 1} == {"+"}


def test_strands_tie_when_their_reported_scores_do():
    arguments = ["TCTGGAT"] * 8, ["AAGATGAGTTTGC"], eg.Costs(1e13, 0.001, 1e13)
    found = eg.find_many(*arguments, both_strands=True)
    assert described(found) == pair_by_pair(*arguments, both_strands=True)
    assert [match.strand for match in found[0]] == ["+", "-"]


def test_a_gap_function():
    arguments = READS[:6], PATTERNS[:3], eg.Scoring(gap_function=math.sqrt)
    assert described(eg.find_many(*arguments, both_strands=True)) == pair_by_pair(
        *arguments, both_strands=True
    )


@pytest.mark.parametrize("container", CONTAINERS)
def test_any_container_with_missing_values(container):
    texts, patterns = [None, *READS, None], [PATTERNS[0], None, *PATTERNS[1:]]
    options = {"max_distance": 1, "both_strands": True, "min_overlap": 5}
    found = eg.find_many(*map(CONTAINERS[container], (texts, patterns)), skip_missing=True, **options)
    assert described(found) == pair_by_pair(texts, patterns, **options)


def test_words_and_a_long_text_among_short_ones():
    texts, patterns = [["the", "cat", "sat", "on", "the", "mat"], []], [["the", "hat"], ["sat"]]
    assert described(eg.find_many(texts, patterns, max_distance=1)) == pair_by_pair(
        texts, patterns, max_distance=1
    )
    texts, options = [*READS[:9], "".join(READS) * 15, *READS[9:]], {"max_distance": 1, "both_strands": True}
    assert described(eg.find_many(texts, PATTERNS, **options)) == pair_by_pair(texts, PATTERNS, **options)


@pytest.mark.parametrize("workers", [1, 3])
def test_workers_and_progress(workers):
    reports, options = [], {"max_distance": 1, "both_strands": True}
    found = eg.find_many(
        READS * 20, PATTERNS, workers=workers, progress=lambda *at: reports.append(at), **options
    )
    assert described(found) == pair_by_pair(READS, PATTERNS, **options) * 20
    total = 20 * len(READS) * len(PATTERNS)
    assert (reports, reports[-1]) == (sorted(reports), (total, total))


def test_nothing_to_search():
    assert (eg.find_many([], PATTERNS), eg.find_many(["AC", "GT"], [])) == ([], [[], []])


@pytest.mark.parametrize(
    ("texts", "patterns", "error", "message"),
    [
        ("ACGT", ["AC"], TypeError, "texts must be a collection"),
        (["ACGT"], "AC", TypeError, "patterns must be a collection"),
        (["ACGT", None], ["AC"], TypeError, r"texts\[1\].*skip_missing=True"),
        (["ACGT", "AC!"], ["AC"], ValueError, r"position 2 of texts\[1\]"),
        (["ACGT"], ["AC", "AG", "A."], ValueError, r"position 1 of patterns\[2\]"),
        (["ACGT"], ["AC", "AQ"], ValueError, r"patterns\[1\] has no other strand"),
    ],
)
def test_an_error_names_the_input(texts, patterns, error, message):
    with pytest.raises(error, match=message):
        eg.find_many(texts, patterns, eg.Scoring("NUC.4.4", gap_open=5, gap_extend=2), both_strands=True)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (None, [6, 4]),
        (eg.Costs(insert=3, delete=math.inf, substitute=2), [20, 12]),
        (eg.Costs(0.1, 0.1, 0.1), [0.6, 0.4]),
        (eg.Scoring(match=2, mismatch=-3, gap_extend=5), [11, 8]),
    ],
)
def test_overlap_score_prefers_a_long_overlap_with_an_edit_to_a_short_one_without(model, expected):
    found = eg.find_many(["CCCCCCAGATGGGA", "CCCCCCAGAT"], ["AGATCGGAAGAGTTTTTT"], model, min_overlap=4)
    assert [(match.b_end, match.edits) for (match,) in found] == [(8, 1), (4, 0)]
    assert [match.overlap_score(model) for (match,) in found] == expected
    with pytest.raises(TypeError, match="model must be"):
        found[0][0].overlap_score("levenshtein")


def test_the_matches_in_a_columns_text_share_one_copy_of_it():
    first, second = eg.find_many(np.array(["a cat and a cat"]), ["cat"], max_distance=0)[0]
    assert first.a is second.a
