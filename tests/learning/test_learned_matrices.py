import math
import pickle

import numpy as np
import pytest

import editgraph as eg

LETTERS = "ACDEFGHI"
BACKGROUND = np.array([4, 1, 2, 3, 1, 2, 1, 2]) / 16


def one_pam():
    """A reversible process in which neighbours in the alphabet trade places most often."""
    order = np.arange(len(LETTERS))
    rates = BACKGROUND * 0.55 ** np.abs(order[:, None] - order)
    rates -= np.diag(rates.sum(axis=1))
    return np.eye(len(LETTERS)) + rates * 0.01 / -(BACKGROUND @ rates.diagonal())


def true_scores(pam, scale):
    return scale * np.log2(np.linalg.matrix_power(one_pam(), pam) / BACKGROUND)


def simulate(pam, count, length, seed):
    rng = np.random.default_rng(seed)
    thresholds = np.linalg.matrix_power(one_pam(), pam).cumsum(axis=1)[:, :-1]
    for _ in range(count):
        a = rng.choice(len(LETTERS), length, p=BACKGROUND)
        b = (rng.random(length)[:, None] > thresholds[a]).sum(axis=1)
        yield tuple("".join(LETTERS[code] for code in codes) for codes in (a, b))


def with_indels(pairs, seed):
    rng = np.random.default_rng(seed)
    for a, b in pairs:
        i, j = rng.integers(10, 60), rng.integers(120, 180)
        yield a[:i] + a[i + 4 :], b[:j] + b[j + 2 :]


def test_log_odds_by_arithmetic():
    # Both ways round: AA 12, AC 2, CA 2, CC 4 of 20, so A has frequency 0.7 and C 0.3.
    rows = [("AAAAAAACCC-A", "AAAAAACACCC-")]
    matrix = eg.Matrix.from_alignments(rows, scale=1000, pseudocount=0)
    odds = {"AA": 0.6 / 0.49, "AC": 0.1 / 0.21, "CA": 0.1 / 0.21, "CC": 0.2 / 0.09}
    assert matrix == eg.Matrix.from_dict({tuple(key): round(1000 * math.log2(x)) for key, x in odds.items()})
    smoothed = eg.Matrix.from_alignments(rows, scale=1000)
    assert smoothed["A", "C"] == round(1000 * math.log2((3 / 24) / (16 / 24 * 8 / 24)))


@pytest.mark.parametrize("pam", [1, 2, 30, 250])
def test_pam_equals_the_jukes_cantor_formula(pam):
    rows = [(x * (17 if x == y else 1), y * (17 if x == y else 1)) for x in "ACGT" for y in "ACGT"]
    matrix = eg.Matrix.from_alignments(rows, pam=pam, scale=1000, pseudocount=0)
    memory = (1 - 0.04 / 3) ** pam
    assert matrix["G", "G"] == round(1000 * math.log2(1 + 3 * memory))
    assert matrix["G", "T"] == round(1000 * math.log2(1 - memory))


def test_pam_with_unequal_frequencies():
    # At 1 PAM the chances of change are 0.005 / 0.7 and 0.005 / 0.3.
    matrix = eg.Matrix.from_alignments([("AAAAAAACCC", "AAAAAACACC")], pam=40, scale=1000, pseudocount=0)
    memory = (1 - 0.005 / 0.7 - 0.005 / 0.3) ** 40
    odds = [[1 + memory * 3 / 7, 1 - memory], [1 - memory, 1 + memory * 7 / 3]]
    assert matrix.values.tolist() == np.rint(1000 * np.log2(odds)).tolist()


def test_pam_with_a_rare_symbol_that_always_changes():
    matrix = eg.Matrix.from_alignments([("AC" * 5000 + "N", "AC" * 5000 + "A")], pam=1)
    assert np.isfinite(matrix.values).all()
    assert matrix["A", "A"] == 2 > matrix["A", "C"]


def test_a_matrix_is_recovered_from_its_own_sequences():
    matrix = eg.Matrix.from_alignments(simulate(60, 100, 1000, seed=1), scale=3)
    assert matrix.alphabet == LETTERS
    assert np.abs(matrix.values - true_scores(60, 3)).max() < 1


def test_a_distant_matrix_is_recovered_from_close_sequences():
    matrix = eg.Matrix.from_alignments(simulate(5, 200, 1000, seed=2), pam=120, scale=3)
    assert np.abs(matrix.values - true_scores(120, 3)).max() < 1
    assert np.abs(matrix.values - true_scores(5, 3)).max() > 5


@pytest.mark.parametrize("mode", ["global", "local"])
def test_training_recovers_a_matrix_from_unaligned_pairs(mode):
    pairs = list(with_indels(simulate(40, 400, 200, seed=3), seed=3))
    matrix = eg.Matrix.train(iter(pairs), mode=mode)
    assert np.abs(matrix.values - true_scores(40, 2)).max() < 1
    scoring = eg.Scoring(matrix, gap_open=11, gap_extend=1)
    alignments = eg.align_pairs(*zip(*pairs, strict=True), scoring, mode=mode)
    assert eg.Matrix.from_alignments(alignments) == matrix
    assert eg.Matrix.train(pairs, mode=mode, pam=200, workers=2) == eg.Matrix.from_alignments(
        alignments, pam=200
    )


def test_training_realigns_until_stable_under_the_given_gaps():
    pairs = list(with_indels(simulate(100, 30, 200, seed=4), seed=4))
    matrix = eg.Matrix.train(pairs, scale=10, gap_open=40, gap_extend=8)
    alignments = [eg.align(a, b, eg.Scoring(matrix, gap_open=40, gap_extend=8)) for a, b in pairs]
    assert eg.Matrix.from_alignments(alignments, scale=10) == matrix
    assert eg.Matrix.train(pairs, scale=10) != matrix


def test_tokens_and_bytes_learn_what_letters_do():
    pairs = list(with_indels(simulate(30, 10, 200, seed=5), seed=5))
    letters = eg.Matrix.train(pairs)
    words = eg.Matrix.train([[[x + "la" for x in side] for side in pair] for pair in pairs])
    assert words == eg.Matrix([x + "la" for x in LETTERS], letters.values)
    assert eg.Matrix.train([(a.encode(), b.encode()) for a, b in pairs]) == letters
    assert eg.Matrix.train(np.array(pairs)) == letters
    assert eg.Matrix.from_alignments([([2, "x", None], [2, "x", ()])]).alphabet == (2, "x", ())


def test_symbols_outside_the_paired_columns_are_in_the_alphabet():
    alignment = eg.align("WACAC", "ACACY", eg.Scoring(), mode="local")
    assert eg.Matrix.from_alignments([alignment]).alphabet == "ACWY"
    strict = eg.Matrix.from_alignments([alignment], pseudocount=0)
    assert (strict["A", "A"], strict["A", "C"], strict["W", "W"]) == (2, -math.inf, -math.inf)


@pytest.mark.parametrize("rows", [("ACGT-A", "ACCTTA"), (["to", "be", None], ["to", "bee", "or"])])
@pytest.mark.parametrize("pseudocount", [0, 0.5])
def test_a_learned_matrix_is_whole_and_survives_storage(rows, pseudocount, tmp_path):
    matrix = eg.Matrix.from_alignments([rows], pam=20, scale=2.5, pseudocount=pseudocount)
    matrix.write(tmp_path / "learned.txt")
    assert eg.Matrix.read(tmp_path / "learned.txt") == matrix == pickle.loads(pickle.dumps(matrix))
    assert type(eg.score(rows[1], rows[1], eg.Scoring(matrix, gap_open=3))) is int


@pytest.mark.parametrize(
    ("alignments", "options", "error", "message"),
    [
        ([], {}, ValueError, "alignments is empty"),
        (eg.align("A", "C"), {}, TypeError, "put them in a list"),
        (("AC", "AG"), {}, TypeError, r"alignments\[0\] must be an Alignment or two gapped rows"),
        ([("A", "A"), ("AC", "A")], {}, ValueError, r"alignments\[1\]: rows must have the same length"),
        ([("A", None)], {}, TypeError, r"alignments\[0\]: row_b"),
        ([("", "")], {}, ValueError, "every sequence is empty"),
        ([("A-", "-C")], {}, ValueError, "pair no symbols"),
        ([eg.align("a-b", "a-b")], {}, ValueError, "keeps for gaps"),
        ([eg.align(range(2001), [1])], {}, ValueError, "2,001 distinct symbols"),
        ([("AC", "AC")], {"pam": 10}, ValueError, "no substitution"),
        ([("AC", "AG")], {"pam": 0}, ValueError, "pam must be a whole number"),
        ([("AC", "AG")], {"pam": 2.5}, ValueError, "pam must be a whole number"),
        ([("AC", "AG")], {"pam": True}, TypeError, "pam must be a number"),
        ([("AC", "AG")], {"scale": 0}, ValueError, "scale must be"),
        ([("AC", "AG")], {"pseudocount": -1}, ValueError, "pseudocount must be"),
    ],
)
def test_bad_alignments_and_settings(alignments, options, error, message):
    with pytest.raises(error, match=message):
        eg.Matrix.from_alignments(alignments, **options)


@pytest.mark.parametrize("train", [eg.Matrix.train, eg.Costs.train])
@pytest.mark.parametrize(
    ("pairs", "error", "message"),
    [
        ([], ValueError, "pairs is empty"),
        ({"to": "ot"}, TypeError, r"items\(\)"),
        (("to", "ot"), TypeError, r"pairs\[0\] must be two sequences"),
        ([("a", "b"), ("a", None)], TypeError, r"pairs\[1\]\[1\] must be a sequence"),
        ([(["a", []], ["a"])], TypeError, r"pairs\[0\]\[0\]\[1\] is \[\]"),
    ],
)
def test_bad_pairs(train, pairs, error, message):
    with pytest.raises(error, match=message):
        train(pairs)
