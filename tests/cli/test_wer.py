import itertools
import random
import re
import shutil
import subprocess

import pytest
from fuzzing.choices import readings, with_choices
from generators import mutated

import editgraph as eg
from editgraph._files.transcripts.markup import written

SAID = {"s1-001": "the red fox", "s1-002": "ran home"}
HEARD = {"s1-002": "ran hum", "s1-001": "the bed fox"}
FORMS = {
    "trn": ("", "{1} ({0})\n"),
    "kaldi": ("", "{0} {1}\n"),
    "bars": ("", "{0}|{1}\n"),
    "csv": ("id,text\n", '{0},"{1}"\n'),
    "excel": ("Run 4;\r\n;\r\nText;ID\r\n", "{1};{0}\r\n"),
    "tsv": ("utt\tasr\n", "{0}\t{1}\n"),
}


def saved(utterances, form):
    header, row = FORMS[form]
    return header + "".join(row.format(*each) for each in utterances.items())


@pytest.fixture
def wer(cli, write):
    def run(said, heard, flags=""):
        write("ref", said)
        write("hyp", heard)
        return cli(f"wer ref hyp --quiet -f jsonl {flags}")

    return run


@pytest.mark.parametrize(
    ("first", "second", "flags"),
    [
        ("trn", "trn", ""),
        ("trn", "trn", "--ids"),
        ("trn", "kaldi", "--ids"),
        ("bars", "kaldi", "--ids"),
        ("bars", "bars", "--column 1 --name-column 0"),
        ("csv", "excel", "--column text --name-column id"),
        ("csv", "csv", "--column 1 --name-column 0"),
        ("csv", "tsv", "--column text --column asr --name-column id --name-column utt"),
        ("csv", "tsv", "--column text --hypothesis-column asr --name-column 0"),
        ("csv", "tsv", "--column text --query-column asr --name-column id --query-name-column utt"),
        ("trn", "csv", "--column text --name-column id"),
        ("excel", "kaldi", "--column text --name-column id --ids"),
    ],
)
def test_every_form_pairs_up_by_id(wer, first, second, flags):
    run = wer(saved(SAID, first), saved(HEARD, second), flags)
    assert (run.fields("utterances", "rate", "mer", "wil"), run.err) == ([(2, 0.4, 0.4, 0.64)], "")


@pytest.mark.parametrize(
    ("said", "heard", "flags", "expected"),
    [
        ("a b\nc\n\n \n", "a b\nd", "", (2, 1, 3)),
        ("a b\nc\n", "a b\n\n\n\n", "", (2, 1, 3)),
        ("a\n\n", "a\n\n", "", (2, 0, 1)),
        ("a (U1)\n", "a (u1)\n", "", (1, 0, 1)),
        ("a b c (s 1_1)\nd (s 1_2)", "d (s 1_2)\na x c (s 1_1)", "", (2, 1, 4)),
        ("In 2020, (3) - 4. covid-19...5", "In 2020 3 4 covid195", "--strip-punctuation", (1, 0, 5)),
        ("{ 2020 / twenty twenty, } we. (u1)", "twenty twenty we (u1)", "--strip-punctuation", (1, 0, 3)),
        ("{ colour / color } (uh) x (u1)", "color y (u1)", "--unit char --optional-words", (1, 1, 7)),
        ("a (uh) b\nc\n", "a b\nd\n", "--optional-words --strip-punctuation", (2, 1, 4)),
        ("a (u1)\n", "b (u1)\n", "--lines", (1, 1, 2)),
        ("a b (u1)\nc (u2)\n", "c (u2)\nd (u3)\n", "--missing empty", (3, 3, 3)),
        ("a b (u1)\n", "", "--missing empty", (1, 2, 2)),
        ("id,text\n1,a b\n2,c\n", "id,text\n1,\n2,c\n", "--column text --missing empty", (2, 2, 3)),
        ("text\na\n\nb\n", "text\n\na\nb\n", "--column text --missing empty", (3, 2, 2)),
        ("id,text\n1,a b\n2,c\n", "a b\nd\n", "--column text", (2, 1, 3)),
        ("ref,hyp\na b,a c\n", "ref,hyp\na b,a c\n", "--column ref --column hyp", (1, 1, 2)),
        ("«Well — don't!» 5$。", "Well dont 5$", "--strip-punctuation", (1, 0, 3)),
        ("a - b.", "a b", "--strip-punctuation --unit char", (1, 0, 3)),
        ("किताब", "कताब", "--unit grapheme", (1, 1, 3)),
        ("caf\xe9", "cafe\u0301", "", (1, 0, 1)),
    ],
)
def test_counts(wer, said, heard, flags, expected):
    run = wer(said, heard, flags)
    assert (run.fields("utterances", "errors", "reference_length"), run.err) == ([expected], "")


@pytest.mark.parametrize(
    ("said", "heard", "flags", "message", "mend"),
    [
        (saved(SAID, "kaldi"), saved(HEARD, "kaldi"), "", "give --ids", "--ids"),
        (saved(SAID, "csv"), saved(SAID, "csv"), "", "('id', 'text') with --column", "--column text"),
        (saved(SAID, "csv"), saved(HEARD, "csv"), "--column text", "with --name-column", "--name-column id"),
        ("The fox (u1)", "the fox (u1)", "", "give --ignore-case", "--ignore-case"),
        ("今天天气很好", "今天天汽很好", "", "choose the unit 'mixed'", "--unit mixed"),
        ("a { b / c }", "a b", "", "ref, line 1: '{ b / c }' counts as text", "--lines"),
        ("a (uh) (u1)", "a (u1)", "", "give --optional-words", "--optional-words"),
        ("so (laughs)", "no (laughs)", "", "give --lines", "--lines"),
    ],
)
def test_a_warning_comes_even_if_quiet_and_its_advice_works(wer, said, heard, flags, message, mend):
    doubted, mended = wer(said, heard, flags), wer(said, heard, f"{flags} {mend}")
    assert (doubted.status, mended.status, mended.err) == (0, 0, "")
    assert message in doubted.err


@pytest.mark.parametrize("number", ["1.5%", "-3", "–3", ".5", "1,5", "10:30", "1/2", "5 %", "٣٫٥"])
def test_a_number_that_loses_its_punctuation_is_named(wer, number):
    for sides in (f"rose ({number}).", "rose"), ("rose", f"rose {number}"):
        assert f"of {number!r}, so a wrong number" in wer(*sides, "--strip-punctuation").err


def test_a_formula_in_a_tsv_file_gets_a_warning(cli):
    assert "'=1+1'" in cli("wer -s =1+1 two --per-utterance -f tsv -o out.tsv").err


def test_filling_in_may_hide_a_mismatch(wer):
    short = wer("a\nb c\n", "a\n", "--missing empty")
    assert short.fields("deletions") == [(2,)]
    assert "the last are taken to be empty" in short.err
    assert "none of its ids" in wer("a (u1)", "a (u1.wav)", "--missing empty").err


@pytest.mark.parametrize(
    ("said", "heard", "flags", "message"),
    [
        ("a\nb\nc\n", "a\nb\n", "", "ref has 3 lines but hyp has 2"),
        ("u1 a\nu2 b\n", "u1 a\n", "--ids", "hyp: no line for 'u2' of ref"),
        ("a\n", "\n".join("abcdefgh"), "--ids", "ref: no line for 'b', 'c', 'd', 'e', 'f' and 2 more of hyp"),
        ("a (u1)\n", "a\n", "", "hyp: its utterances have no ids, but those of ref (trn) do"),
        ("id,text\nu1,a\n", "a (u1)\n", "--column text", "choose the column of ids with --name-column"),
        ("a (u1)\n", "{ a / b } (u1)\n", "", "hyp, line 1: '{ a / b }' is an alternation"),
        ("{ a / b (u1)\n", "a (u1)\n", "", "ref, line 1: an alternation is not closed"),
        ("a\n", "a\n", "--synonyms hyp", "hyp, line 1: give a phrase and then its synonyms"),
        ("a\n", '{"a": ["b", "c"]}', "--lines --synonyms hyp", "hyp: this is JSON"),
        (
            "id,text\n1,a\n",
            "id,text\n1,\n",
            "--column text",
            "hyp, line 2: the cell in column 'text' is empty",
        ),
        (
            "id,text\n,a\n",
            "id,text\n1,a\n",
            "--column text --name-column id",
            "line 2: the cell in column 'id'",
        ),
        ("id,text\n1,a\n1,b\n", "id,text\n", "--column text --name-column id", "'1' is already on line 2"),
        ("id,text\n1,a\n", "id,asr\n1,a\n", "--column text", "hyp: there is no column 'text'"),
        ("id,text\n1,a\n", "id,text\n1,a\n", "--column text --ids", "give --name-column"),
        ("a", "a", "--name-column id", "add --column"),
        ("a", "a", "--column a --column b --column c", "each input has one column"),
        ("a", "a", "--strings --column a", "--column is for a file"),
        ("a", "a", "--ids --lines", "leave out it or --ids"),
        ("a", "a", "--by-speaker", "'ref' has no ids"),
        ("a", "a", "--interval --per-utterance", "do not fit the rows"),
        ("a", "a", "--strings --compare hyp", "--compare is for files"),
        ("a", "a", "--compare nothing.txt", "no such file"),
        ("a (u1)", "call A 0.5 0.3 a", "", "as the hypotheses of an STM file"),
        ("call A ann 0.0 1.0 a", "a b", "", "hyp, line 1: a CTM line has"),
        ("a", "a", "--mode local", "always global"),
    ],
)
def test_refusals(wer, said, heard, flags, message):
    run = wer(said, heard, flags)
    assert (bool(run.status), run.out) == (True, "")
    assert message in run.err


@pytest.mark.parametrize(
    "synonyms",
    [
        "# years\n2020 | twenty twenty | 2,020\n\nuh|@\n",
        "2020\ttwenty twenty\t\r\nuh\t@\r\n2020\t2,020\r\n",
        '2020,"2,020",twenty twenty\nuh,@,\n',
    ],
)
def test_a_file_of_synonyms(wer, write, synonyms):
    write("synonyms", synonyms)
    run = wer("uh in 2020\nby 2020\n", "in twenty twenty\nby 2,020\n", "--synonyms synonyms")
    assert (run.fields("errors", "reference_length"), run.err) == ([(0, 5)], "")


def test_rows_show_the_choices_and_ties_follow_spelling(wer, cli):
    run = wer("{a/@} (uh) b (u1)", "b (u1)", "--per-utterance --optional-words")
    assert run.fields("reference_text", "hits") == [("{ a / @ } (uh) b", 2)]
    assert '"revenues" -> "revenue"' in cli("wer -s --ties spelling", "revenues uh", "revenue").out


def test_speakers_intervals_and_comparisons_are_the_librarys(wer, cli, write):
    rng = random.Random(0)
    said = {f"{('ann_b-', 'bob_')[n % 2]}{n}": " ".join(rng.choices("abcdef", k=6)) for n in range(30)}
    heard, other = ({key: mutated(rng, text, "abc", 0.2) for key, text in said.items()} for _ in range(2))
    write("other", saved(dict(reversed(other.items())), "trn"))
    reports = [eg.error_rate(said, side) for side in (heard, other)]

    def expected(ours, theirs):
        found = ours.compare(theirs)
        return ours.rate, *ours.interval(), theirs.rate, found.difference, *found.interval, found.p_value

    names = "rate rate_low rate_high other_rate difference difference_low difference_high p_value".split()  # noqa: SIM905
    files, flags = (saved(said, "trn"), saved(heard, "trn")), "--interval --compare other"
    assert wer(*files, flags).fields(*names) == [expected(*reports)]
    ours, theirs = (report.by(["ann_b", "bob"] * 15) for report in reports)
    by_speaker = wer(*files, f"{flags} --by-speaker").fields("speaker", *names)
    assert by_speaker == [(name, *expected(ours[name], theirs[name])) for name in ours]
    text = cli(f"wer ref hyp {flags} --by-speaker").out
    assert "95% interval {:.2%} to {:.2%}\n".format(*reports[0].interval()) in text
    assert re.search(f"\nbob +15 +90 +\\d+ +{ours['bob'].rate:.2%}", text)


def test_an_utterance_that_only_one_system_heard_is_silence_for_the_other(wer, write):
    write("other", "a (u1)\nb (u2)\nc (u3)\n")
    run = wer("a (u1)\nb (u2)\n", "a (u1)\n", "--compare other --missing empty")
    assert run.fields("utterances", "rate", "other_rate") == [(3, 0.5, 0.5)]


@pytest.fixture
def agrees_with_sclite(wer):
    sclite = ["sctk", "sclite"] if shutil.which("sctk") else ["sclite"]
    if not shutil.which(sclite[0]):
        pytest.skip("needs sclite, from NIST's SCTK")

    def check(said, heard, arguments, flags=""):
        run = wer(said, heard, f"--per-utterance --ignore-case --insert 3 --delete 3 --substitute 4 {flags}")
        command = [*sclite, *arguments.split(), "-o", "pra", "stdout"]
        output = subprocess.check_output(command, text=True, timeout=120)
        scores = re.findall(r"id: \((.*)\)\n(?:.*\n)*?Scores: \(#C #S #D #I\) (.*)", output)
        expected = sorted((key, *map(int, counts.split())) for key, counts in scores)
        assert len(expected) > 100
        assert sorted(run.fields("id", "hits", "substitutions", "deletions", "insertions")) == expected

    return check


WORDS = [*(f"w{number}" for number in range(40)), "W1", "@", "(uh)", "and/or", "it's", "w2;", "w3*", "w7;tag"]


def test_trn_is_scored_as_sclite_scores_it(agrees_with_sclite):
    rng = random.Random(3)
    words = [*WORDS, "{w4}", "{ w5 w6 }", "w\\;8"]
    said = {f"s {n % 3}-{n}": rng.choices(words, k=rng.randrange(15)) for n in range(200)}
    heard = {
        key: mutated(rng, said[key], ["x", "y"], 0.2, kinds="IDR")
        for key in rng.sample(list(said), len(said))
    }
    texts = (
        ";; a comment\n" + saved({k: " ".join(v) for k, v in side.items()}, "trn") for side in (said, heard)
    )
    agrees_with_sclite(*texts, "-r ref trn -h hyp trn -i spu_id")


def has_tie(tokens, heard):
    """Tell whether two ways to leave optional words out cost the same, where sclite may take the other."""
    costs, ways = eg.Costs(3, {"": 2}, 4, default=3), set()
    for words in readings(tokens):
        ways.update(
            itertools.product(*((word.strip("()"), "") if "(" in word else (word,) for word in words))
        )
    first, *others = sorted(eg.distance(way, heard, costs) for way in ways)
    return first in others


@pytest.mark.parametrize(("flags", "sclites"), [("", ""), ("--optional-words", "-D")])
def test_alternations_and_optional_words_are_scored_as_sclite_scores_them(agrees_with_sclite, flags, sclites):
    rng = random.Random(5)
    words = [f"w{number}" for number in range(200)] + ["(uh)", "(um)"] * 15
    said, heard = {}, {}
    for key in (f"s-{number}" for number in range(200)):
        tokens = with_choices(rng, rng.choices(words, k=rng.randrange(12)), words, rng.randrange(3))
        spoken = [
            word.strip("()") for word in rng.choice(readings(tokens)) if "(" not in word or rng.random() < 0.5
        ]
        spoken = mutated(rng, spoken, ["x", "uh"], 0.2, kinds="IDR")
        if not (flags and has_tie(tokens, spoken)):
            said[key], heard[key] = written(tokens), " ".join(spoken)
    agrees_with_sclite(
        saved(said, "trn"), saved(heard, "trn"), f"-r ref trn -h hyp trn -i spu_id {sclites}", flags
    )


def test_stm_and_ctm_are_scored_as_sclite_scores_them(agrees_with_sclite):
    rng = random.Random(4)
    stm = ctm = ""
    for channel in "call1 A", "call1 B", "call2 A":
        now = 0  # In tenths of a second, so that many a word's middle is on a boundary.
        for _ in range(70):
            words, start = rng.choices(WORDS, k=rng.randrange(8)), now + rng.randrange(3)
            for word in mutated(rng, words, ["x", "y"], 0.2, kinds="IDR"):
                ctm += f"{channel} {now / 10} 0.2 {word} 0.5\n"
                now += rng.randint(2, 3)
            end = max(now + rng.randint(-3, 1), start)
            text = "IGNORE_TIME_SEGMENT_IN_SCORING" if rng.random() < 0.1 else " ".join(words)
            speaker, labels = rng.choice(["ann", "bob-2"]), rng.choice(["", "<o,f0>"])
            stm += f"{channel} {speaker} {start / 10} {end / 10} {labels} {text}\n"
            now = max(now, end)
    agrees_with_sclite(stm, ctm, "-r ref stm -h hyp ctm")


@pytest.mark.parametrize(
    ("name", "choices"),
    [("unit", "word,char,grapheme,mixed"), ("ties", "rule,spelling"), ("missing", "error,empty")],
)
def test_the_flags_offer_the_choices_of_error_rate(cli, name, choices):
    assert f"--{name} {{{choices}}}" in cli("wer --help").out
