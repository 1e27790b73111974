"""Every kind of sequence, and their mixes."""

import array
import ctypes
import itertools
import mmap
import pickle
import random
import tracemalloc

import numpy as np
import pyarrow as pa
import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord
from invariants import check_alignment, summary
from optional_peers import skbio

import editgraph as eg

A, B = "GATTACAGATTACA", "GCATACAGGTTAC"
AFFINE = eg.Scoring(match=2, mismatch=-3, gap_open=2, gap_extend=1)


class Text(str):
    pass


def integers(dtype):
    return lambda text: np.array(list(text.encode()), dtype)


TEXT_KINDS = {
    "str": str,
    "str subclass": Text,
    "numpy str": np.str_,
    "Seq": Seq,
    "MutableSeq": MutableSeq,
    "SeqRecord": lambda text: SeqRecord(Seq(text)),
    "skbio DNA": skbio.DNA,
    "skbio Sequence": skbio.Sequence,
}
BYTE_KINDS = {
    "bytes": str.encode,
    "bytearray": lambda text: bytearray(text.encode()),
    "memoryview": lambda text: memoryview(text.encode()),
    "strided memoryview": lambda text: memoryview(text[::-1].encode())[::-1],
    "Arrow buffer": lambda text: pa.py_buffer(text.encode()),
    "array of bytes": lambda text: array.array("B", text.encode()),
}
LETTER_KINDS = {"list": list, "tuple": tuple, "object array": lambda text: np.array(list(text), object)}
INTEGER_KINDS = {
    **{dtype: integers(dtype) for dtype in ["i1", "u1", "i2", ">u4", "i8", "u8"]},
    "strided": lambda text: np.repeat(integers("i4")(text[::-1]), 2)[::-2],
    "read-only": lambda text: np.frombuffer(text.encode(), np.uint8),
    "array of ints": lambda text: array.array("i", map(ord, text)),
    "list of ints": lambda text: list(text.encode()),
    "list of numpy ints": lambda text: list(integers("i8")(text)),
}
ALL_KINDS = TEXT_KINDS | BYTE_KINDS | LETTER_KINDS | INTEGER_KINDS


def results(a, b, models):
    return [
        eg.distance(a, b),
        eg.distance(a, b, max_distance=1),
        eg.similarity(a, b),
        eg.lcs_length(a, b),
        len(eg.lcs(a, b)),
        eg.score(a, b, AFFINE, mode="local"),
        summary(eg.longest_common_substring(a, b)),
        *(summary(eg.align(a, b, model)) for model in models),
    ]


@pytest.mark.parametrize(
    ("kinds", "models"),
    [
        (TEXT_KINDS | BYTE_KINDS, [None, eg.Scoring.preset("blastn"), eg.Costs(insert={"C": 3})]),
        (TEXT_KINDS | LETTER_KINDS, [None, eg.Scoring.preset("blastn"), eg.Costs(insert={"C": 3})]),
        (BYTE_KINDS | INTEGER_KINDS, [None, AFFINE, eg.Costs(transpose=0.5)]),
    ],
    ids=["text and bytes", "text and letters", "bytes and integers"],
)
def test_every_mix_gives_the_results_of_two_strs(kinds, models):
    expected = results(A, B, models)
    for first, second in itertools.product(kinds, repeat=2):
        assert results(kinds[first](A), kinds[second](B), models) == expected, (first, second)
        assert eg.hamming(kinds[first]("GATTACA"), kinds[second]("GACTATA")) == 2, (first, second)


@pytest.mark.parametrize("kind", ALL_KINDS.values(), ids=ALL_KINDS)
def test_empty_sequences(kind):
    empty, full = kind(""), kind("ACG")
    assert [eg.distance(*pair) for pair in [(empty, empty), (empty, full), (full, empty)]] == [0, 3, 3]
    assert [eg.align(*pair).cigar for pair in [(empty, empty), (empty, full), (full, empty)]] == [
        "",
        "3I",
        "3D",
    ]
    assert (eg.similarity(empty, empty), eg.similarity(empty, full), eg.hamming(empty, empty)) == (
        1.0,
        0.0,
        0,
    )
    assert (eg.score(full, empty, AFFINE), eg.score(empty, full, AFFINE, mode="local")) == (-5, 0)
    assert eg.lcs_length(empty, full) == len(eg.longest_common_substring(full, empty)) == 0


@pytest.mark.parametrize("kind", ALL_KINDS.values(), ids=ALL_KINDS)
def test_an_alignment_holds_the_inputs_themselves(kind):
    a, b = kind(A), kind(B)
    for found in eg.align(a, b), eg.longest_common_substring(a, b):
        assert found.a is a
        assert found.b is b


@pytest.mark.parametrize("kind", [list, lambda text: bytearray(text.encode()), MutableSeq, integers("i4")])
def test_changing_an_input_later_leaves_the_rows(kind):
    a = kind(A)
    found = eg.align(a, kind(B))
    a[0] = a[1]
    assert found.rows == eg.align(kind(A), kind(B)).rows


def test_a_memory_map_is_bytes_like():
    with mmap.mmap(-1, 4) as mapped:
        mapped.write(b"ACGT")
        assert eg.distance(mapped, b"ACT") == 1


def test_results_over_a_memory_map_pickle_even_once_it_is_closed():
    with mmap.mmap(-1, 4) as mapped:
        mapped.write(b"ACGT")
        database = eg.Database([mapped])
        results = eg.align(mapped, mapped), database.search(mapped)[0], database
        stored = pickle.dumps(results)
    for alignment, hit, again in map(pickle.loads, (stored, pickle.dumps(results))):
        assert (alignment, hit) == results[:2]
        assert alignment.a == alignment.b == hit.sequence == hit.alignment.b == again[0] == b"ACGT"


@pytest.mark.parametrize("item", [ctypes.c_ubyte, ctypes.c_char])
def test_a_view_of_bytes_that_names_a_byte_order(item):
    view = memoryview((item * 4).from_buffer_copy(b"ACGT"))
    assert (eg.distance(view, b"ACT"), eg.distance(view, "ACT")) == (1, 1)


@pytest.mark.parametrize("other", ["ACT", b"ACT"])
def test_an_array_of_single_bytes_is_read_as_its_letters(other):
    assert eg.distance(skbio.DNA("ACGT").values, other) == 1


@pytest.mark.parametrize("words", [np.array([b"a", b"bb"]), [b"a", b"b"], np.array(["a", "b"])], ids=repr)
@pytest.mark.parametrize("letters", [np.array([b"a", b"b"]), b"ab"], ids=repr)
def test_bytes_beside_words_are_refused(letters, words):
    calls = [eg.distance, eg.align, eg.hamming, eg.similarity, eg.lcs, eg.longest_common_substring, eg.find]
    calls += [eg.Alignment.from_rows, lambda a, b: eg.cdist([a], [b]), lambda a, b: eg.pdist([a, b])]
    for call in calls:
        for pair in (letters, words), (words, letters):
            with pytest.raises(TypeError, match="tolist"):
                call(*pair)
    assert eg.distance(letters[:0], words) == eg.pdist([letters[:0], words])[0] == 2


def test_an_array_of_single_bytes_is_no_utterance():
    short, long = np.array([b"a", b"b", b"c"]), np.array([b"a", b"b", b"cc"])
    with pytest.raises(TypeError, match=r"references\[0\].*tolist"):
        eg.error_rate([short], [long])
    assert eg.error_rate([short.tolist()], [long]).substitutions == eg.distance(short.tolist(), long) == 1


def test_masked_entries_are_refused():
    with pytest.raises((TypeError, ValueError), match="mask"):
        eg.distance(np.ma.array([1, 2], mask=[0, 1]), np.ma.array([1, 3], mask=[0, 1]))


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ([1, 2.0, True], [1.0, 2, 1], 0),
        ([1, "a"], ["1", b"a"[0]], 2),
        ([0], [2**61 - 1], 1),
        ([None, (1, 2), frozenset()], [None, (1, 2)], 1),
        (["ab", "c"], ["a", "bc"], 2),
        (["ab"], [Text("ab")], 0),
        ("ab", ["ab"], 2),
        (np.array([2**64 - 1], np.uint64), np.array([-1]), 1),
        (np.array([1, 2**32 + 1]), np.array([257, 1]), 2),
        (np.array(["to", "be"]), ["to", "go"], 1),
        ("\0a", "\0b\0", 2),
        ("\ud800", "\udc00", 1),
        ("é", "e\u0301", 2),
        ("a", "\u0161", 1),
        ("\uf600", "\U0001f600", 1),
        (b"\xe9\xff", b"\xe9\xfe", 1),
        (pa.py_buffer(b"\xe9\xff"), b"\xe9\xfe", 1),
        (array.array("b", [-1, 2]), [-1, 2], 0),
        (memoryview(np.array([-1, 2], np.int8)), [-1, 2], 0),
    ],
)
def test_symbols_are_compared_by_equality(a, b, expected):
    assert eg.distance(a, b) == eg.distance(b, a) == eg.align(a, b).distance == expected


def test_tokens_whose_hashes_all_collide():
    class Colliding(int):
        def __hash__(self):
            return 7

    tokens = list(map(Colliding, range(200)))
    assert eg.align(tokens, list(map(Colliding, range(1, 201)))).cigar == "1D199=1I"


def test_word_lists_under_costs_by_word():
    a, b = ["um", "the", "cat", "sat"], ["the", "kat", "sat", "down"]
    costs = eg.Costs(delete={"um": 0}, substitute={("cat", "kat"): 0.25})
    found = eg.align(a, b, costs)
    assert (found.distance, found.rows) == (1.25, ([*a, None], [None, *b]))
    check_alignment(found, a, b, costs)


@pytest.mark.parametrize("key", ["a", 97, b"a"])
def test_costs_may_name_a_byte_in_any_spelling(key):
    assert eg.distance(b"ab", b"b", eg.Costs(delete={key: 0.5})) == 0.5


def test_case_is_ignored_in_bytes_tokens():
    assert eg.distance(b"Hello World".split(), b"hello world".split(), eg.Costs(ignore_case=True)) == 0
    assert eg.distance([b"UM"], [], eg.Costs(delete={b"um": 3}, ignore_case=True)) == 3
    assert eg.distance(["Á".encode()], ["á".encode()], eg.Costs(ignore_case=True)) == 1


@pytest.mark.parametrize("key", ["x", b"x"])
def test_case_is_ignored_in_bytes_that_costs_name(key):
    costs = eg.Costs(insert={key: 0.5}, ignore_case=True)
    assert eg.distance(b"A", b"a", costs) == 0
    assert eg.paired([b"A"], [b"axX"], costs)[0] == -eg.align(b"A", b"axX", costs).rescore(costs) == 1


def test_case_cannot_be_ignored_in_bytes_that_costs_name_by_number():
    costs = eg.Costs(insert={120: 2}, ignore_case=True)
    for call in eg.distance, eg.Alignment.from_rows:
        with pytest.raises(ValueError, match="no case to ignore"):
            call(b"A", b"a", costs)
    assert eg.distance(["A"], ["a", 120], costs) == 2


@pytest.mark.parametrize("model", [None, eg.Costs(gap_open=2), eg.Costs(delete={-1: 5})], ids=repr)
def test_any_number_of_distinct_tokens(model):
    a = random.Random(0).sample(range(10**6), 70_000)
    b = [*a[:100], -5, *a[101:69_000], *a[69_003:]]
    assert eg.align(a, b, model).cigar == "100=1X68899=3D997="


@pytest.mark.parametrize(
    "costs",
    [eg.Costs(substitute=lambda x, y: 1), eg.Costs(delete={token: 1 + token % 2 for token in range(1000)})],
    ids=["function", "by token"],
)
def test_many_priced_tokens_against_a_few_take_little_memory(costs):
    tracemalloc.start()
    try:
        assert eg.distance(list(range(1000)), [1, 2, -1], costs, mode="infix") == 1
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4_000_000  # a table of all pairs of tokens takes 8 MB


@pytest.mark.parametrize("base", [str, bytes])
def test_a_subclass_is_read_by_its_symbols_not_by_the_length_it_claims(base):
    claims_one = type("ClaimsOne", (base,), {"__len__": lambda self: 1})
    a, b = (claims_one(text if base is str else text.encode()) for text in ("ACGTTTTACG", "ACGACG"))
    assert eg.align(a, b, eg.Scoring(gap_function=lambda length: 1)).cigar == "3=4D3="
    assert eg.local_alignments(a, b, eg.Scoring(), limit=3) == eg.local_alignments(
        base.__getitem__(a, slice(None)), base.__getitem__(b, slice(None)), eg.Scoring(), limit=3
    )
    with pytest.raises(ValueError, match="a has 10 symbols and b has 6"):
        eg.hamming(a, b)
