"""Reports by label, sums, intervals, comparisons, and the mixed unit."""

import pickle
from random import Random

import numpy as np
import pandas as pd
import pytest
from generators import mutated

import editgraph as eg

SAID = {"ann-1": "a b c", "bob-1": "d e", "ann-2": "f"}
HEARD = {"ann-1": "a x c", "bob-1": "d", "ann-2": "f g"}
WORDS = [f"w{number}" for number in range(50)]


def corpus(seed, count, *rates):
    rng = Random(seed)
    said = [rng.choices(WORDS, k=rng.randint(3, 9)) for _ in range(count)]
    return [eg.error_rate(said, [mutated(rng, each, WORDS, rate) for each in said]) for rate in rates]


@pytest.mark.parametrize(
    "labels",
    [
        ["ann", "bob", "ann"],
        iter(["ann", "bob", "ann"]),
        np.array(["ann", "bob", "ann"]),
        pd.Series(["ann", "bob", "ann"]),
        {"bob-1": "bob", "ann-1": "ann", "ann-2": "ann", "other": "x"},
        lambda key: key[:3],
    ],
)
def test_by_gives_what_scoring_each_group_alone_gives(labels):
    def alone(name):
        return eg.error_rate(*({k: v for k, v in side.items() if name in k} for side in (SAID, HEARD)))

    assert list(eg.error_rate(SAID, HEARD).by(labels).items()) == [
        (name, alone(name)) for name in ("ann", "bob")
    ]


def test_missing_labels_are_one_group():
    groups = eg.error_rate(SAID, HEARD).by([float("nan"), 1, None])
    assert {label: report.ids for label, report in groups.items()} == {
        None: ("ann-1", "ann-2"),
        1: ("bob-1",),
    }


def test_sums():
    said, heard = list(SAID.values()), list(HEARD.values())
    assert eg.error_rate(said[:1], heard[:1]) + eg.error_rate(said[1:], heard[1:]) == eg.error_rate(
        said, heard
    )
    whole = eg.error_rate(SAID, HEARD)
    again = sum(whole.by(lambda key: key[:3]).values())
    assert (again.rate, again.confusions, again.ids) == (0.5, whole.confusions, ("ann-1", "ann-2", "bob-1"))
    assert (whole + whole).hits == 2 * whole.hits


def test_the_interval_is_that_of_a_plain_bootstrap():
    (report,) = corpus(0, 300, 0.2)
    errors, lengths = np.array([(each.edits, each.a_end) for each in report.alignments]).T
    drawn = np.random.default_rng(1).integers(300, size=(4000, 300))
    rates = errors[drawn].sum(axis=1) / lengths[drawn].sum(axis=1)
    assert report.interval() == pytest.approx(np.quantile(rates, [0.025, 0.975]), abs=0.002)
    assert report.interval(0.5) == pytest.approx(np.quantile(rates, [0.25, 0.75]), abs=0.002)
    assert report.interval() == sum(report.by(lambda index: index % 7).values()).interval()


def test_the_comparison_is_that_of_a_plain_paired_bootstrap():
    first, second = corpus(1, 200, 0.2, 0.22)
    gains = np.array([x.edits - y.edits for x, y in zip(first.alignments, second.alignments, strict=True)])
    drawn = np.random.default_rng(1).integers(200, size=(4000, 200))
    differences = gains[drawn].sum(axis=1) / np.array([x.a_end for x in first.alignments])[drawn].sum(axis=1)
    found = first.compare(second)
    assert found.difference == first.rate - second.rate
    assert found.interval == pytest.approx(np.quantile(differences, [0.025, 0.975]), abs=0.003)
    assert 0.01 < found.p_value < 0.9
    assert found.p_value == pytest.approx(
        2 * min(np.mean(differences <= 0), np.mean(differences >= 0)), abs=0.04
    )
    shuffled = sum(second.by(lambda index: index % 7).values())
    assert first.compare(shuffled) == found
    assert first.compare(first) == (0, (0, 0), 1)
    stored = pickle.dumps(found, 2)
    assert (pickle.loads(stored), b"editgraph._" in stored) == (found, False)


def test_pairing_finds_a_small_steady_gain_but_few_wins_prove_nothing():
    said = ["a b c d e f g h"] * 60
    heard = [" ".join(said[0].split()[: 1 + index % 7]) for index in range(60)]
    worse = [text + " z" * 8 if index < 12 else text for index, text in enumerate(heard)]
    assert eg.error_rate(said, heard).compare(eg.error_rate(said, worse)).p_value < 0.001
    assert eg.error_rate(said[:3], heard[:3]).compare(eg.error_rate(said[:3], worse[:3])).p_value == 0.25


@pytest.mark.parametrize(("said", "rate"), [([], 0), (["a b"], 0.5)])
def test_too_few_utterances_get_a_warning(said, rate):
    report = eg.error_rate(said, [text[0] for text in said])
    with pytest.warns(eg.InputWarning, match="fewer than two utterances"):
        assert (report.interval(), report.compare(report).p_value) == ((rate, rate), 1)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda report: report.by("abc"), TypeError, "labels must be a list"),
        (lambda report: report.by([1, 2]), ValueError, "labels has 2 but the report has 3"),
        (lambda report: report.by({"ann-1": 1}), ValueError, "none for the utterance 'bob-1'"),
        (lambda report: report + 1, TypeError, "unsupported operand"),
        (lambda report: 1 + report, TypeError, "unsupported operand"),
        (
            lambda report: report + eg.error_rate("a", "a", unit="char"),
            ValueError,
            "'word' and the other 'char'",
        ),
        (lambda report: report.interval(95), ValueError, "between 0 and 1"),
        (lambda report: report.interval("0.9"), TypeError, "level"),
        (lambda report: report.compare(0.5), TypeError, "must be an ErrorReport"),
        (lambda report: report.compare(eg.error_rate("a", "a")), ValueError, "has the utterance 'ann-1'"),
        (lambda report: report.compare(report + report), ValueError, "repeated"),
        (lambda report: report.compare(eg.error_rate(HEARD, SAID)), ValueError, "different references for"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call(eg.error_rate(SAID, HEARD))


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("我想buy一个 iPhone 15。", "我 想 buy 一 个 iPhone 15。"),
        ("コーヒーか\u3099\u3000好き々", "コ ー ヒ ー が 好 き 々"),
        ("\u1112\u1161\u11ab글 naïve\x1cслово", "한 글 naïve слово"),
        ("葛\U000e0100𠮷ｶﾞ", "葛\U000e0100 𠮷 ｶﾞ"),
        (" plain  text ", "plain text"),
    ],
)
def test_mixed(text, tokens):
    report = eg.error_rate(text, [tokens.split()], unit="mixed")
    assert (report.rate, report.hits) == (0, len(tokens.split()))
    assert str(report).startswith("token error rate 0.00%")


@pytest.mark.parametrize("text", ["今天天气很好", "你好世界", "私は 東京に行きます", "ok 我们明天再说吧"])
@pytest.mark.parametrize("options", [{}, {"normalize": str.lower}, {"costs": eg.Costs(ignore_case=True)}])
def test_unspaced_text_gets_a_warning(text, options):
    with pytest.warns(eg.InputWarning, match="counts as one word.*'mixed'") as caught:
        assert eg.error_rate([text] * 40, [text] * 40, **options).hits == 40 * len(text.split())
    assert [each.filename for each in caught] == [__file__]
    assert eg.error_rate(text, text, normalize=list).rate == eg.error_rate(text, text, unit="char").rate == 0


def test_spaced_text_gets_none():
    for text in "今天 天气 很 好", "コンピューター を 使う", "안녕하십니까 여러분":
        assert eg.error_rate(text, text).rate == 0


def test_an_alternation_in_a_string_gets_a_warning():
    with pytest.warns(eg.InputWarning, match="'{ a / b }' looks like an alternation"):
        assert eg.error_rate("x { a / b }", "x a").deletions == 4
    assert eg.error_rate("{laugh} and/or", "{laugh} and/or").rate == 0


def test_format_wraps_the_utterances_or_leaves_them_out():
    report = eg.error_rate(SAID, HEARD)
    assert report.format() == str(report)
    assert "ref a b\nhyp a x\n      S\n\nref c\nhyp c\n" in report.format(7)
    assert report.format(utterances=False) == str(report).partition("\n\nutterance ann-1")[0] != str(report)
    assert eg.error_rate(SAID, SAID).format().count("\n") == 1
    with pytest.raises(ValueError, match="width must be at least 1"):
        report.format(0)
    with pytest.raises(TypeError, match="utterances must be"):
        report.format(utterances="no")
