import csv
import gzip
import math
import os
from pathlib import Path

import pandas as pd
import pytest
from Bio.Align import substitution_matrices
from hypothesis import given, settings
from hypothesis import strategies as st

from editgraph import Matrix

DATA = Path(__file__).parent / "data"
SAMPLE = Matrix("ACé", [[1.5, -2, 0], [-3, 4, -0.25], [7, -8, 9]])
SYMMETRIC = Matrix("ACG", [[1, 2, 4], [2, 3, 5], [4, 5, 6]])
TEXT = "# scores\n   A  C  é\nA 1.5 -2 0\nC -3 4 -0.25\né 7 -8 9\n"
CSV = ",A,C,é\nA,1.5,-2,0\nC,-3,4,-0.25\né,7,-8,9\n"
GERMAN = CSV.replace(",", ";").replace(".", ",")
SEEDED = settings(max_examples=120, derandomize=True, database=None, deadline=None)


@pytest.fixture(scope="module")
def directory(tmp_path_factory):
    return tmp_path_factory.mktemp("matrices")


@pytest.fixture(scope="module")
def read(directory):
    def read(content):
        path = directory / "scores"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Matrix.read(path)

    return read


SAVED_FORMS = {
    "text": TEXT,
    "text with mixed tabs": TEXT.replace(" -", "\t\t-"),
    "text with comments between rows": TEXT.replace("\nC", '\n  # 1 2 "3\n\nC'),
    "text with decimal commas": TEXT.replace(".", ","),
    "text without labels": "A C é\n1.5 -2 0\n-3 4 -0.25\n7 -8 9",
    "text from R": '"A" "C" "é"\n"A" 1.5 -2 0\n"C" -3 4 -0.25\n"é" 7 -8 9\n',
    "csv": CSV,
    "tsv": CSV.replace(",", "\t"),
    "semicolons and decimal commas": GERMAN,
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "quoted decimal commas": CSV.replace("1.5", '"1,5"').replace("-0.25", '"-0,25"'),
    "padded cells": CSV.replace(",", " ,\N{NO-BREAK SPACE}"),
    "named corner": "from/to" + CSV,
    "corner that is a symbol": "A" + CSV,
    "no corner": CSV[1:],
    "title": "Scores, version 2;;;\n;;;\n" + GERMAN,
    "title with numbers": "Table,2\n" + CSV,
    "delimiter hint": "sep=;\n" + GERMAN,
    "note below": CSV + ",,,\nSource: our lab,,,\n",
    "empty margins": "".join(f",{line},,\n" for line in ["", *CSV.splitlines()]),
    "sorted rows": ",A,C,é\né,7,-8,9\nA,1.5,-2,0\nC,-3,4,-0.25\n",
    "typeset numbers": CSV.replace("-", "\N{MINUS SIGN}").replace("7", "+7.0E+00"),
    "crlf": CSV.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "byte-order mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.replace(",", "\t").encode("utf-16"),
    "windows-1252": GERMAN.encode("cp1252"),
    "gzip": gzip.compress(TEXT.encode(), mtime=0),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_files_as_people_save_them(read, form):
    assert read(SAVED_FORMS[form]) == SAMPLE


@pytest.mark.parametrize(
    "content",
    [
        "A C G\nA 1\nC 2 3\nG 4 5 6\n",
        "A C G\n1\n2 3\n4 5 6\n",
        "  A C G\nA 1 2 4\nC   3 5\nG     6\n",
        "A C G\n1 2 4\n3 5\n6\n",
        "x,A,C,G\nA,1,,\nC,2,3,\nG,4,5,6\n",
        ",A,C,G\nA,1,2,4\nC,,3,5\nG,,,6\n",
    ],
)
def test_a_triangle_is_mirrored(read, content):
    assert read(content) == SYMMETRIC


@pytest.mark.parametrize(
    ("content", "matrix"),
    [
        ("Digits\n 0 1\n0 5 1\n1 0 5\n", Matrix("01", [[5, 1], [0, 5]])),
        ("# note\n,a,#\na,1,2\n#,3,4\n", Matrix("a#", [[1, 2], [3, 4]])),
        (",a,-\na,1,-2\n-,-3,\n", Matrix("a-", [[1, -2], [-3, 0]])),
        (";a\na;1,234\n", Matrix("a", [[1.234]])),
        ("\ta\tb\na\t1,234\t0,5\nb\t0\t-Inf\n", Matrix("ab", [[1.234, 0.5], [0, -math.inf]])),
    ],
)
def test_odd_symbols_and_numbers(read, content, matrix):
    assert read(content) == matrix


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no matrix found"),
        (">protein\nMKV\n", "no matrix found"),
        (",A,C\n", "no matrix found"),
        ("1 2\n3 4\n", "row of '3' has no column"),
        (TEXT[: TEXT.index("é 7")], "no row for 'é'"),
        (TEXT.removesuffix(" 9\n"), "line 5: the row of 'é' has 2 scores for 3 symbols"),
        (TEXT.replace("-2", "-2 6"), "line 3: the row of 'A' has 4 scores for 3 symbols"),
        ("A C\nA 1 2\nC 3\n", "line 3: the row of 'C' has 1 scores"),
        ("A C\n1 2\n", "2 symbols, but 1 rows"),
        (TEXT + TEXT, "line 7: 'A' already has a row, on line 3"),
        (CSV + "Total,5.5,-6,8.75\n", "line 5: the row of 'Total' has no column"),
        (CSV.replace(",A", ",a"), "line 2: .*the row is spelt 'A' and the column 'a'"),
        ("x" + CSV.replace("é\n", "é,Notes\n"), "line 1: there is no row for 'Notes'"),
        (CSV.replace("é", "C"), "line 1: 'C' heads 2 columns"),
        (CSV.replace(",C,", ",,"), "line 1: a column has no symbol"),
        (CSV.replace(",4,", ",,"), r"line 3: the score of \('C', 'C'\) is empty"),
        (CSV.replace("-2", "NaN"), r"line 2: the score of \('A', 'C'\) is 'NaN'"),
        (CSV.replace("-2", "1_0"), "is '1_0'"),
        (CSV.replace("-2", "inf"), "infinite"),
        (CSV.replace("1.5", "1,5"), "line 2: the row of 'A' has 4 scores"),
        (GERMAN.replace("7", "1.000"), "line 2: it has '1,5' and line 4 has '1.000'"),
        (',a\na,"1,234"\n', "line 2: '1,234' may be a decimal or 1234"),
        (";a\na;1.234\n", "line 2: '1.234' may be a decimal or 1234"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "truncated"),
    ],
)
def test_faults_are_named_with_the_file(read, content, message):
    with pytest.raises(
        ValueError, match=f"scores, {message}" if message.startswith("line") else f"scores.*{message}"
    ):
        read(content)


@pytest.mark.parametrize("name", ["matrix.txt", "matrix.csv"])
def test_files_of_the_first_release_still_open(name):
    assert Matrix.read(DATA / name) == Matrix("Aé-", [[2, -0.5, -3], [-math.inf, 1 / 3, -4], [-1, -2, 0]])


@pytest.mark.parametrize("name", ["m", "m.csv", "m.TSV", "m.txt.gz", "m.csv.gz"])
def test_other_programs_read_what_is_written(tmp_path, name):
    Matrix.load("PAM250").write(tmp_path / name)
    delimiter = "," if "csv" in name else "\t" if "TSV" in name else r"\s+"
    table = pd.read_csv(tmp_path / name, sep=delimiter, index_col=0)
    assert Matrix(table.columns, table) == Matrix.read(tmp_path / name) == Matrix.load("PAM250")
    if name == "m":
        assert substitution_matrices.read(tmp_path / name)["W", "W"] == 17


def test_symbols_do_not_become_spreadsheet_formulas(tmp_path):
    matrix = Matrix(["=1+1", "'@x", "-"], SYMMETRIC.values)
    matrix.write(tmp_path / "m.csv")
    assert next(csv.reader((tmp_path / "m.csv").read_text().splitlines())) == ["", "'=1+1", "''@x", "-"]
    assert Matrix.read(tmp_path / "m.csv") == matrix


@pytest.mark.parametrize(
    ("symbol", "name", "message"),
    [
        (" ", "m", r"\.csv"),
        ("a,", "m", "would not read back"),
        ("#", "m", r"\.csv"),
        (7, "m.csv", "as a str"),
        ("\n", "m.csv", "pickle"),
    ],
)
def test_a_refused_matrix_leaves_the_old_file(tmp_path, symbol, name, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(ValueError, match=message):
        Matrix([symbol], [[1]]).write(tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "m").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space"):
        SAMPLE.write(tmp_path / "m")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@st.composite
def matrices(draw, symbols, scores, min_size=1):
    alphabet = draw(st.lists(symbols, min_size=min_size, max_size=5, unique=True))
    row = st.lists(scores, min_size=len(alphabet), max_size=len(alphabet))
    return Matrix(alphabet, [draw(row) for _ in alphabet])


ANY_SCORE = st.integers() | st.floats(max_value=1e308, allow_nan=False)
AWKWARD = st.text("aA10.,;\t \"'#-=*éİ\N{NO-BREAK SPACE}\N{LINE SEPARATOR}🧬", min_size=1, max_size=3)


@SEEDED
@given(matrices(AWKWARD, ANY_SCORE), st.sampled_from(["m.csv", "m.tsv"]))
def test_spreadsheet_formats_hold_any_printable_symbol(directory, matrix, name):
    matrix.write(directory / name)
    assert Matrix.read(directory / name) == matrix


@SEEDED
@given(matrices(st.text("aA10.'-=*é🧬", min_size=1, max_size=3) | st.sampled_from(",;"), ANY_SCORE))
def test_text_holds_any_word(directory, matrix):
    matrix.write(directory / "m")
    assert Matrix.read(directory / "m") == matrix


@SEEDED
@given(
    matrices(st.sampled_from("ACGT*01"), st.integers(-999, 999).map(lambda n: n / 4), min_size=2),
    st.sampled_from([" ", "\t", ";", ","]),
    st.data(),
)
def test_losing_a_score_or_a_line_is_never_misread(read, matrix, delimiter, data):
    lines = [["", *matrix.alphabet]]
    lines += [[x, *map(str, row)] for x, row in zip(matrix.alphabet, matrix.values.tolist(), strict=True)]
    assert read("\n".join(map(delimiter.join, lines))) == matrix
    damaged = lines[data.draw(st.integers(0, len(lines) - 1))]
    if data.draw(st.booleans()):
        damaged.clear()
    else:
        del damaged[data.draw(st.integers(1, len(damaged) - 1))]
    with pytest.raises(ValueError, match="scores"):
        read("\n".join(map(delimiter.join, lines)))


@pytest.mark.parametrize("text", ["A report\nThe rate was:\n0.25\n", "total\n12\nand that is all\n"])
def test_prose_with_a_lone_number_is_no_matrix(text, tmp_path):
    path = tmp_path / "notes.txt"
    path.write_text(text)
    with pytest.raises(ValueError, match="no matrix found"):
        Matrix.read(path)
