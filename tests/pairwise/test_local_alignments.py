"""Several local alignments, against Waterman and Eggert's definition and against EMBOSS."""

import math
import random
import re
import shutil
import subprocess

import oracle
import pytest
from generators import kernels, mutated, random_case, random_pair, random_thresholds, reference
from invariants import check_alignment, summary

import editgraph as eg

# From UniProt (CC BY 4.0): human Crk (P46108-2) and the first 300 residues of human Src (P12931).
# Crk has an SH2 domain and then an SH3 domain; Src has them the other way round.
CRK = (
    "MAGNFDSEERSSWYWGRLSRQEAVALLQGQRHGVFLVRDSSTSPGDYVLSVSENSRVSHYIINSSGPRPPVPPSPAQPPPGVSPSRLRIGDQEFDSLPAL"
    "LEFYKIHYLDTTTLIEPVSRSRQGSGVILRQEEAEYVRALFDFNGNDEEDLPFKKGDILRIRDKPEEQWWNAEDSEGKRGMIPVPYVEKYRPASASVSAL"
    "IGGR"
)
SRC = (
    "MGSNKSKPKDASQRRRSLEPAENVHGAGGGAFPASQTPSKPASADGHRGPSAAFAPAAAEPKLFGGFNSSDTVTSPQRAGPLAGGVTTFVALYDYESRTE"
    "TDLSFKKGERLQIVNNTEGDWWLAHSLSTGQTGYIPSNYVAPSDSIQAEEWYFGKITRRESERLLLNAENPRGTFLVRESETTKGAYCLSVSDFDNAKGL"
    "NVKHYKIRKLDSGGFYITSRTQFNSLQQLVAYYSKHADGLCHRLTTVCPTSKPQTQGLAKDAWEIPRESLRLEVKLGQGCFGEVWMGTWNGTTRVAIKTL"
)
BLOSUM62 = eg.Scoring("BLOSUM62", gap_open=11, gap_extend=1)


class Placed(str):
    """A symbol that knows its position, so that the oracle can forbid a pair of positions."""


def placed(sequence):
    symbols = list(map(Placed, sequence))
    for position, symbol in enumerate(symbols):
        symbol.position = position
    return symbols


def pairs_of(path):
    _, i, _, j, _, operations = path
    for operation in operations:
        if operation in "=X":
            yield i, j
        i, j = i + (operation != "I"), j + (operation != "D")


def waterman_eggert(a, b, plain, limit):
    used, found = set(), []
    model = plain._replace(
        pair=lambda x, y: -math.inf if (x.position, y.position) in used else plain.pair(x, y)
    )
    while len(found) != limit:
        path = oracle.best_alignment(placed(a), placed(b), model, oracle.MODES["local"])
        if path.score <= 0:
            break
        found.append((float(path.score), *path[1:]))
        used.update(pairs_of(path))
    return found


def scoring_cases(rng, count):
    while count:
        case = random_case(rng)
        if isinstance(case.model, eg.Scoring):
            count -= 1
            yield case


def on_each_backend(rng, a, b, model, limit):
    for backend in eg.backends():
        thresholds = random_thresholds(rng)
        with kernels(backend, **thresholds):
            found = eg.local_alignments(a, b, model, limit=limit)
        yield found, (backend, thresholds, a, b, model)


@pytest.mark.parametrize(("longest", "limit", "count"), [(6, None, 60), (24, 5, 60), (70, 3, 5)])
def test_each_backend_equals_plain_python(longest, limit, count):
    rng = random.Random(longest)
    for model, plain, alphabet in scoring_cases(rng, count):
        a, b = random_pair(rng, alphabet, longest)
        expected = waterman_eggert(a, b, plain, limit)
        for found, where in on_each_backend(rng, a, b, model, limit):
            assert list(map(summary, found)) == expected, where


def test_each_backend_equals_the_reference_on_longer_pairs():
    rng = random.Random(1)
    for model, _, alphabet in scoring_cases(rng, 80):
        a, b = random_pair(rng, alphabet, 300)
        with reference():
            expected = eg.local_alignments(a, b, model, limit=6)
        for found, where in on_each_backend(rng, a, b, model, 6):
            assert found == expected, where


def test_gap_functions_equal_plain_python():
    rng = random.Random(2)
    for _ in range(40):
        penalty = [0, *rng.choices([0, 1, 2, 3, 7], k=20)].__getitem__
        model = eg.Scoring(match=3, mismatch=-2, gap_function=penalty)
        plain = oracle.Model(lambda x, y: 3 if x == y else -2, gap_function=penalty)
        a, b = random_pair(rng, "ACG", 10)
        found = eg.local_alignments(a, b, model, limit=5)
        assert list(map(summary, found)) == waterman_eggert(a, b, plain, 5), (a, b)


@pytest.mark.usefixtures("each_backend")
def test_domains_in_swapped_order():
    sh2, sh3 = eg.local_alignments(CRK, SRC, BLOSUM62, min_score=50)
    assert summary(sh2)[:5] == (106, 5, 62, 143, 207)
    assert summary(sh3)[:5] == (105, 138, 187, 90, 140)
    assert sh2 == eg.align(CRK, SRC, BLOSUM62, mode="local")


def test_best_first_and_no_pair_twice():
    found = eg.local_alignments(CRK[:60], SRC[140:210], BLOSUM62)
    scores = [alignment.score for alignment in found]
    assert scores == sorted(scores, reverse=True)
    assert scores[-1] > 0
    pairs = [pair for alignment in found for pair in pairs_of(summary(alignment))]
    assert len(set(pairs)) == len(pairs)
    matrix = eg.Matrix.load("BLOSUM62")
    gains = {(i, j) for i, x in enumerate(CRK[:60]) for j, y in enumerate(SRC[140:210]) if matrix[x, y] > 0}
    assert gains <= set(pairs)
    for alignment in found[:20]:
        check_alignment(alignment, CRK[:60], SRC[140:210], BLOSUM62)


@pytest.mark.skipif(not shutil.which("matcher"), reason="needs EMBOSS matcher")
@pytest.mark.parametrize("rate", [0, 0.2, 0.4])
def test_scores_equal_emboss_matcher(rate, tmp_path):
    a = mutated(random.Random(3), CRK + SRC[80:250] * (rate > 0), "ACDEFGHIKLMNPQRSTVWY", rate, 3)
    for name, sequence in ("a", a), ("b", SRC):
        (tmp_path / f"{name}.fa").write_text(f">{name}\n{sequence}\n")
    command = "matcher a.fa b.fa -alternatives 10 -datafile EBLOSUM62 -gapopen 12 -gapextend 1 -stdout -auto"
    report = subprocess.run(
        command.split(), cwd=tmp_path, capture_output=True, text=True, check=True, timeout=120
    ).stdout
    expected = [int(score) for score in re.findall(r"^# Score: (\d+)", report, re.MULTILINE)]
    assert len(expected) == 10
    assert [alignment.score for alignment in eg.local_alignments(a, SRC, BLOSUM62, limit=10)] == expected


@pytest.mark.parametrize(
    ("bounds", "scores"),
    [
        ({"limit": 0}, []),
        ({"limit": 3}, [106, 105, 34]),
        ({"min_score": 34}, [106, 105, 34]),
        ({"min_score": 34.5}, [106, 105]),
        ({"min_score": 107}, []),
        ({"min_score": 34, "limit": 1}, [106]),
        ({"min_score": 105, "limit": 10**30}, [106, 105]),
    ],
)
def test_bounds(bounds, scores):
    assert [alignment.score for alignment in eg.local_alignments(CRK, SRC, BLOSUM62, **bounds)] == scores


@pytest.mark.parametrize(("a", "b"), [("GGG", "CCC"), ("", "A"), ("A", ""), ("", "")])
def test_nothing_in_common(a, b):
    assert eg.local_alignments(a, b, eg.Scoring(), min_score=-5) == []


def test_tokens():
    a, b = ["to", "be", "or", "not", "to", "be"], ["to", "be"]
    found = eg.local_alignments(a, b, eg.Scoring())
    assert [(each.a_start, each.rows) for each in found] == [(0, (b, b)), (4, (b, b))]
    assert found[0].a is a


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"scoring": eg.Costs()}, TypeError, "must be a Scoring"),
        ({"limit": -1}, ValueError, "limit"),
        ({"limit": 1.5}, TypeError, "limit"),
        ({"min_score": math.nan}, ValueError, "min_score"),
        ({"b": "MK?"}, eg.UnknownSymbolError, r"'\?'"),
        ({"b": None, "limit": 0}, TypeError, "None"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        eg.local_alignments(**{"a": "MK", "b": "MK", "scoring": BLOSUM62, **arguments})
