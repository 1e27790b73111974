import io
import random

import pytest

from editgraph._files.transcripts import read_transcripts


def read(references, hypotheses, **options):
    files = io.StringIO(references), io.StringIO(hypotheses)
    files[0].name, files[1].name = "ref", "hyp"
    return read_transcripts(*files, **options)


def test_an_empty_line_is_an_empty_utterance():
    expected = ["1", "2", "3"], ["", "a\u2028b", ""], ["uh", "", "c"]
    assert read("\na\u2028b \n\n", "uh\r\n\r\nc") == expected
    assert read("a\xa0b", "a b") == (["1"], ["a b"], ["a b"])
    assert read("", "") == ([], [], [])


def test_ids_match_lines_in_any_order():
    for seed in range(50):
        rng = random.Random(seed)
        ids = [f"utt-{number}" for number in rng.sample(range(99), 8)]
        said, heard = ([" ".join(rng.choices(["a", "né"], k=rng.randrange(3))) for _ in ids] for _ in "ab")
        references = [f"{key} {words}" for key, words in zip(ids, said, strict=True)]
        hypotheses = [f"{key}\t{words}\n" for key, words in zip(ids, heard, strict=True)]
        rng.shuffle(hypotheses)
        assert read("\n".join(references), "\n".join(hypotheses), ids=True) == (ids, said, heard)


@pytest.mark.parametrize(
    ("references", "hypotheses", "ids", "message"),
    [
        ("a\nb\n\n", "a\nb\n", False, "ref has 3 lines but hyp has 2"),
        ("u1 a\n\nu1 b\n", "u1 a\n", True, "ref, line 3: the id 'u1' is already on line 1"),
        ("u1 a\nu2 b\n", "u1 a\n", True, "hyp: no line for 'u2' of ref"),
        ("a\n", "\n".join("abcdefgh"), True, "ref: no line for 'b', 'c', 'd', 'e', 'f' and 2 more of hyp"),
        ("WEBVTT\n", "a\n", False, "ref: this is WebVTT"),
        ("a\n", "1\n00:00:01,000 --> 00:00:02,000\na\n", False, "hyp: this is SubRip"),
        ("a\n", "call A 0.50 0.31 a\n", False, "hyp: this is a CTM file"),
    ],
)
def test_errors(references, hypotheses, ids, message):
    with pytest.raises(ValueError, match=message):
        read(references, hypotheses, ids=ids)
