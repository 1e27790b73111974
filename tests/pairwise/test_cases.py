"""Textbook values, and inputs on which other libraries go wrong."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from invariants import best_score, check_alignment

import editgraph as eg

pytestmark = pytest.mark.usefixtures("each_backend")


def scoring(match, mismatch, gap_open, gap_extend):
    return eg.Scoring(match=match, mismatch=mismatch, gap_open=gap_open, gap_extend=gap_extend)


def aligned(a, b, model=None, mode="global"):
    """Align, and check the path and the score-only call against the result."""
    found = eg.align(a, b, model, mode=mode)
    check_alignment(found, a, b, model)
    assert best_score(a, b, model, mode) == found.score
    return found


def parts(alignment):
    return alignment.a_start, alignment.a_end, alignment.b_start, alignment.b_end


@pytest.mark.parametrize(
    ("a", "b", "costs", "expected"),
    [
        ("intention", "execution", None, 5),
        ("intention", "execution", eg.Costs(substitute=2), 8),
        ("TGCATAT", "ATCCGAT", None, 4),
        ("ATATATAT", "TATATATA", None, 2),
        ("abccdab", "babcabc", eg.Costs(substitute=2), 4),
        ("ATCTGAT", "TGCATA", eg.Costs.preset("indel"), 5),
        ("graffe", "graf", None, 2),
        ("graffe", "graft", None, 2),
        ("graffe", "grail", None, 3),
        ("graffe", "giraffe", None, 1),
        ("recieve", "receive", eg.Costs.preset("osa"), 1),
        ("ca", "abc", eg.Costs.preset("osa"), 3),
        ("naïve", "naive", None, 1),
        ("naïve", "naive", eg.Costs(insert=2, substitute={("ï", "i"): 1}, default=3), 1),
        ("日本語", "日本人", None, 1),
        ("日本語", "日本人", eg.Costs(substitute={("語", "人"): 1}, default=3), 1),
        ("a😀b", "a😁b", None, 1),
        ([-1], [-2], None, 1),
    ],
)
def test_distances(a, b, costs, expected):
    assert aligned(a, b, costs).distance == expected


@pytest.mark.parametrize(
    ("a", "b", "model", "mode", "expected"),
    [
        ("atctgat", "tgcata", scoring(1, -1, 0, 1), "global", -1),
        (
            "GCGAGTTCATCTATCACGACCGCGGTCG",
            "CTATCACCTGACCTCCAGGCCGATGCCCTTCCGGC",
            scoring(1, -1, 0, 1),
            "overlap",
            10,
        ),
        ("ACGTTTTTACG", "ACGACG", scoring(1, -1, 1, 0), "global", 5),
        pytest.param(
            "ACGT" * 100, "ACGT" * 100, scoring(100, -100, 0, 1), "global", 40000, id="past 16 bits"
        ),
        pytest.param("ACGT" * 100, "ACGT" * 100, scoring(100, -100, 0, 1), "local", 40000, id="local too"),
        pytest.param("T" * 40000, "ACGA", scoring(2, -3, 4, 1), "global", -40012, id="below 16 bits"),
        pytest.param("T" * 40000, "ACGA", scoring(2, -3, 4, 1), "infix", -8, id="infix too"),
    ],
)
def test_scores(a, b, model, mode, expected):
    assert aligned(a, b, model, mode).score == expected


@pytest.mark.parametrize(
    ("a", "b", "model", "mode", "score", "cigar", "ends"),
    [
        ("atctgat", "tgcata", scoring(1, -1, 0, 1), "local", 3, "2=1I2=", (3, 7, 0, 5)),
        ("ATCAT", "ATTATC", scoring(1, -1, 0, 1), "local", 3, "3=", (0, 3, 3, 6)),
        ("ACACAGGGTCTCT", "ACACATCTCT", scoring(2, -3, 5, 2), "global", 9, "5=3D5=", (0, 13, 0, 10)),
        ("CCGG", "CCGGT", scoring(2, -3, 0, 1), "global", 7, "4=1I", (0, 4, 0, 5)),
        ("AAACGTCAA", "CGTC", scoring(1, -1, 0, 1), "local", 4, "4=", (3, 7, 0, 4)),
        ("AAACGTCAA", "CGTC", None, "infix", 0, "4=", (3, 7, 0, 4)),
        ("C", "A", scoring(1, -5, 0, 1), "suffix", -1, "1I", (1, 1, 0, 1)),
        ("a colour chart here", "color chart", None, "infix", -1, "4=1D7=", (2, 14, 0, 11)),
        ("TTGGCACTT", "GGCAT", None, "infix", -1, "4=1X", (2, 7, 0, 5)),
        ("", "GG", None, "global", -2, "2I", (0, 0, 0, 2)),
        ("mkuv", "MKUV", eg.Scoring("BLOSUM62", gap_open=11), "global", 13, "4=", (0, 4, 0, 4)),
        ("ACGU", "ACGT", eg.Scoring("NUC.4.4", gap_open=10), "global", 20, "4=", (0, 4, 0, 4)),
    ],
)
def test_paths(a, b, model, mode, score, cigar, ends):
    found = aligned(a, b, model, mode)
    assert (found.score, found.cigar, parts(found)) == (score, cigar, ends)


def test_hamming_and_lcs():
    assert eg.hamming("ATATATAT", "TATATATA") == 8
    assert eg.lcs_length("ATCTGAT", "TGCATA") == 4
    assert eg.lcs("madbunny", "badmoney") == "adny"


def test_rows_of_a_local_alignment():
    assert aligned("atctgat", "tgcata", scoring(1, -1, 0, 1), "local").rows == ("tg-at", "tgcat")


def test_decimal_gaps_add_exactly():
    found = aligned("atctgat", "tgcata", eg.Scoring(eg.Matrix.dna(3, 2, 0), gap_open=1, gap_extend=0.01))
    assert (found.score, found.rows) == (8.95, ("atctg-at-", "---tgcata"))


def test_leading_gaps_are_counted():
    found = aligned("TTTCCT", "CC")
    assert (len(found), found.deletions) == (6, 4)


@pytest.mark.parametrize("flank", [0, 100_000])
@pytest.mark.parametrize(
    "model", [None, eg.Costs.preset("osa"), scoring(2, -3, 5, 2), eg.Scoring.preset("emboss-dna")]
)
def test_a_gap_stands_at_the_left_of_a_repeat(model, flank):
    rng = random.Random(0)
    left, right = (rng.randbytes(flank).translate(b"ACGT" * 64).decode() for _ in range(2))
    found = eg.align(f"{left}GACTTTTCAG{right}", f"{left}GACTTTCAG{right}", model)
    assert found.cigar == f"{flank + 3}=1D{flank + 6}="


def test_nothing_in_common():
    found = aligned("GGG", "CCC", eg.Scoring(), "local")
    assert (found.score, len(found), found.identity, parts(found)) == (0, 0, 0.0, (0, 0, 0, 0))
    assert "empty" in str(found)


def test_a_bound_with_an_empty_input():
    assert eg.distance("GGCAT", "", max_distance=2) == 3


def test_100_000_distinct_tokens():
    tokens = list(range(100_000))
    assert eg.distance(tokens, [*tokens[:50_000], -1, *tokens[50_001:]]) == 1


def test_a_sign_from_another_library():
    with pytest.raises(ValueError, match=r"gap_open \+ k \* gap_extend.*gap_open = open - extend"):
        eg.Scoring(gap_open=-10)


def test_a_misspelt_mode_lists_the_modes():
    with pytest.raises(ValueError, match="locl") as caught:
        eg.align("AC", "AG", eg.Scoring(), mode="locl")
    for mode in "global", "local", "infix", "prefix", "suffix", "overlap":
        assert repr(mode) in str(caught.value)


def test_a_number_in_place_of_the_costs():
    with pytest.raises(TypeError, match="max_distance=2"):
        eg.distance("AC", "AG", 2)


def test_a_model_keeps_no_state_between_calls():
    def fresh():
        # Unlike models of plain numbers, equal ones with a matrix of their own share nothing.
        return eg.Scoring(eg.Matrix("ACG", [[4, -2, 0], [-3, 5, -1], [-4, -1, 3]]), gap_open=3, gap_extend=1)

    rng = random.Random(0)
    jobs = [
        (kind("".join(rng.choices(letters, k=length))), "".join(rng.choices(letters, k=length // 2)), mode)
        for mode in ["global", "local", "infix", "overlap"]
        for letters, length in [("ACG", 12), ("GC", 700), ("ACG", 500)]
        for kind in (str, list)
    ]
    expected = [eg.align(a, b, fresh(), mode=mode) for a, b, mode in jobs]
    model = fresh()
    with ThreadPoolExecutor(4) as pool:
        assert (
            list(pool.map(lambda job: eg.align(job[0], job[1], model, mode=job[2]), jobs * 3)) == expected * 3
        )
    restored = pickle.loads(pickle.dumps(model))
    assert [eg.align(a, b, restored, mode=mode) for a, b, mode in jobs] == expected
