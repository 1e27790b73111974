"""Bad arguments get an error that names the cause and the fix."""

import functools
import math

import numpy as np
import pytest
from Bio.SeqRecord import SeqRecord

import editgraph as eg

LENGTH_LIMIT = 2_000_000_000
CALLS = {
    "distance": eg.distance,
    "weighted": functools.partial(eg.distance, costs=eg.Costs(insert={"A": 2})),
    "similarity": eg.similarity,
    "hamming": eg.hamming,
    "score": functools.partial(eg.score, scoring=eg.Scoring.preset("blastn")),
    "align": eg.align,
    "lcs": eg.lcs,
    "lcs_length": eg.lcs_length,
    "longest_common_substring": eg.longest_common_substring,
}
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


@every_call
def test_what_is_not_a_sequence(call):
    for wrong, error, message in [
        (None, TypeError, " must be a sequence.*None.*missing values"),
        (math.nan, TypeError, " must be a sequence.*missing values"),
        (5, TypeError, r" must be a sequence.*5 \(int\)"),
        ({"A"}, TypeError, " must be a sequence.*set.*list first"),
        ({"A": 1}, TypeError, " must be a sequence.*dict"),
        (iter("A"), TypeError, " must be a sequence.*list first"),
        (SeqRecord(None), TypeError, r"\.seq must be a sequence"),
        (["A", ["C"]], TypeError, r"\[1\] is \['C'\].*hashable tokens"),
        (np.array([0.5]), TypeError, " is an array of float64.*integers"),
        (np.zeros((2, 2), int), ValueError, r" must have one dimension.*\(2, 2\)"),
        (np.array(3), ValueError, " must have one dimension"),
    ]:
        with pytest.raises(error, match=f"(?s)^a{message}"):
            call(wrong, "A")
        with pytest.raises(error, match=f"(?s)^b{message}"):
            call("A", wrong)


@every_call
def test_str_and_bytes_mix_only_in_ascii(call):
    for text, data in ("é", b"e"), ("e", b"\xe9"), ("é", b"\xe9"), ("中", bytearray(b"e")):
        for pair in (text, data), (data, text):
            with pytest.raises(TypeError, match=r"ASCII.*decode"):
                call(*pair)


@every_call
def test_the_length_limit(call):
    # None of these fills any memory.
    for long in (
        bytes(LENGTH_LIMIT + 1),
        np.broadcast_to(np.uint8(1), LENGTH_LIMIT + 1),
        range(LENGTH_LIMIT + 1),
    ):
        with pytest.raises(ValueError, match=r"^a has 2,000,000,001 symbols; the limit is 2,000,000,000"):
            call(long, b"A")
        with pytest.raises(ValueError, match=r"^b has 2,000,000,001 symbols"):
            call(b"A", long)


@pytest.mark.parametrize(
    ("call", "model", "message"),
    [
        (eg.distance, eg.Scoring(), r"costs must be a Costs.*score\(\)"),
        (eg.distance, "osa", r"Costs\.preset"),
        (eg.distance, {("a", "b"): 1}, r"Costs\(\.\.\.\)"),
        (eg.score, eg.Costs(), r"scoring must be a Scoring.*distance\(\)"),
        (eg.score, None, "scoring must be a Scoring, not None"),
        (eg.score, eg.Matrix.load("PAM250"), r"Scoring\(matrix, gap_open"),
        (eg.align, "local", "mode=name"),
        (eg.align, eg.Costs, r"Costs\(\.\.\.\)"),
    ],
)
def test_a_wrong_model(call, model, message):
    with pytest.raises(TypeError, match=message):
        call("AC", "AG", model)


@pytest.mark.parametrize("call", [eg.align, eg.score])
def test_the_advice_names_no_argument_that_the_function_lacks(call):
    with pytest.raises(TypeError, match="must be a") as caught:
        call("AC", "AG", 2)
    assert "max_distance=" not in str(caught.value)


@pytest.mark.parametrize("call", [eg.distance, eg.align, CALLS["score"]], ids=["distance", "align", "score"])
@pytest.mark.parametrize(
    ("mode", "error"), [("Global", ValueError), ("", ValueError), (None, TypeError), (["infix"], TypeError)]
)
def test_a_wrong_mode(call, mode, error):
    with pytest.raises(error, match=r"'global'.*'infix'.*FreeEnds"):
        call("AC", "AG", mode=mode)


@pytest.mark.parametrize("call", [eg.distance, eg.align])
@pytest.mark.parametrize("mode", ["local", "overlap"])
def test_modes_that_need_a_scoring(call, mode):
    with pytest.raises(ValueError, match=r"needs a Scoring.*empty alignment"):
        call("AC", "AG", mode=mode)


@pytest.mark.parametrize(
    ("result", "error"), [(math.nan, ValueError), (-1, ValueError), (None, TypeError), ("1", TypeError)]
)
def test_a_bad_result_of_a_function(result, error):
    with pytest.raises(error, match=r"substitute\('a', 'b'\)"):
        eg.distance("a", "b", eg.Costs(substitute=lambda x, y: result))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: eg.Costs(insert=math.nan), "insert is NaN"),
        (lambda: eg.Costs(delete={"A": -1}), "zero or more"),
        (lambda: eg.Scoring(gap_extend=-1), "penalties"),
        (lambda: eg.Scoring.preset("blastpp"), "did you mean 'blastp'"),
        (lambda: eg.Scoring(eg.Matrix("AC", [[1, 0, 0], [0, 1, 0]]), gap_open=1), "square|2 by 2"),
        (lambda: eg.Scoring(lambda x, y: math.inf, gap_open=1), r"matrix\('A', 'C'\) is infinite"),
    ],
)
def test_bad_numbers_and_names_never_reach_a_kernel(make, message):
    with pytest.raises(ValueError, match=message):
        eg.align("A", "C", make())


def test_hamming_needs_equal_lengths():
    with pytest.raises(ValueError, match=r"a has 2 symbols and b has 3; use distance"):
        eg.hamming("ab", "abc")
