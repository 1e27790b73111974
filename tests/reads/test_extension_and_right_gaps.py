"""`mode="extend"` and `gaps="right"`. Their ties are checked against the oracle in pairwise/test_reference.py."""

import math
import pickle
import random

import pytest
from generators import random_case, random_mode, random_pair
from invariants import best_alignment, check_kernels, summary

import editgraph as eg

SIMPLE = eg.Scoring(match=1, mismatch=-2, gap_open=1, gap_extend=1)
MODELS = [
    None,
    eg.Costs.preset("osa"),
    SIMPLE,
    eg.Scoring.preset("minimap2-ont"),
    eg.Scoring(gap_function=math.sqrt),
]


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ("ACGTACGGGG", "ACGTACTTTT", (6, 0, 6, 0, 6, "======")),
        ("TTTTACG", "CCCCACG", (0, 0, 0, 0, 0, "")),
        ("TACGCA", "GACGCA", (3, 0, 6, 0, 6, "X=====")),
        ("ACGAAC", "ACGTAC", (3, 0, 3, 0, 3, "===")),
        ("", "ACG", (0, 0, 0, 0, 0, "")),
    ],
    ids=["stops at the best", "nothing scores", "pays for the start", "the earlier of equals", "empty"],
)
def test_extension(a, b, expected):
    found = check_kernels(a, b, SIMPLE, "extend")
    assert summary(found) == expected
    assert pickle.loads(pickle.dumps(found)) == found == eg.table(a, b, SIMPLE, mode="extend").alignment


def test_extension_has_no_drop_off():
    rng = random.Random(0)
    seed, beyond = ("".join(rng.choices("AC", k=length)) for length in (50, 3000))
    found = check_kernels(
        seed + "G" * 900 + beyond + "GG", seed + "T" * 900 + beyond + "TT", SIMPLE, "extend"
    )
    assert (found.score, found.cigar) == (50 - 1800 + 3000, "50=900X3000=")


def test_extension_is_the_best_cell_of_the_global_table():
    rng = random.Random(1)
    As, Bs = zip(*(random_pair(rng, "ACG", 30) for _ in range(40)), strict=True)
    expected = [eg.table(a, b, SIMPLE).values.max() for a, b in zip(As, Bs, strict=True)]
    assert eg.paired(As, Bs, SIMPLE, mode="extend").tolist() == expected
    assert eg.cdist(As, Bs, SIMPLE, mode="extend").diagonal().tolist() == expected
    best = eg.Database(As).search(Bs[0], SIMPLE, mode="extend", limit=1)[0]
    assert best.alignment.score == max(eg.table(a, Bs[0], SIMPLE).values.max() for a in As)


@pytest.mark.parametrize("model", MODELS, ids=["unit", "swaps", "affine", "two pieces", "function"])
@pytest.mark.parametrize(
    ("reference", "variant", "left", "right"),
    [
        ("ATGCTTTTGCA", "ATGCTTTGCA", "4=1D6=", "7=1D3="),
        ("ATGCTTTTGCA", "ATGCTTTTTGCA", "4=1I7=", "8=1I3="),
        ("GGTCAGCAGCAGTTA", "GGTCAGCAGTTA", "3=3D9=", "9=3D3="),
    ],
    ids=["8del", "8dup", "10_12del"],
)
def test_a_variant_in_a_repeat_goes_to_its_right_as_in_hgvs(reference, variant, left, right, model):
    assert eg.align(reference, variant, model).cigar == left
    found = eg.align(reference, variant, model, gaps="right")
    assert (found.cigar, pickle.loads(pickle.dumps(found))) == (right, found)
    assert eg.align_pairs([reference] * 20, [variant] * 20, model, gaps="right") == [found] * 20


def test_right_gaps_are_left_gaps_of_the_reversed_parts(each_backend):
    rng = random.Random(3)
    for _ in range(100):
        model, _, alphabet = random_case(rng)
        (a, b), mode = random_pair(rng, alphabet, 300), random_mode(rng, model)[0]
        if (left := best_alignment(a, b, model, mode)) is not None:
            mirror = eg.align(a[left.a_start : left.a_end][::-1], b[left.b_start : left.b_end][::-1], model)
            expected = (*summary(left)[:5], summary(mirror)[5][::-1])
            assert summary(eg.align(a, b, model, mode=mode, gaps="right")) == expected, (a, b, model, mode)


def test_what_is_refused():
    with pytest.raises(ValueError, match="mode='extend' needs a Scoring"):
        eg.align("AC", "AC", mode="extend")
    with pytest.raises(ValueError, match="did you mean 'right'"):
        eg.align("AC", "AC", gaps="Right")
    with pytest.raises(ValueError, match="choose from 'left', 'right'"):
        eg.align_pairs([], [], gaps="up")
