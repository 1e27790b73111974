"""Text, HTML, pictures and Biopython's type."""

import html
import io
import re

import pytest
from matplotlib.figure import Figure

import editgraph as eg

from_rows = eg.MultipleAlignment.from_rows


def visible(page):
    return html.unescape(re.sub("<[^>]*>", "", page))


def drawn(alignment):
    figure = Figure(figsize=(8, 6))
    ax = figure.add_subplot()
    assert alignment.plot(ax) is ax
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    return ax


def test_text_wraps_with_positions_and_marks():
    alignment = from_rows({"human": "MKVLITGAGW-E", "fly": "MRVL--GAPWDE"})
    assert alignment.format(20).split("\n") == [
        "human  0 MKVLITGA 8",
        "fly    0 MRVL--GA 6",
        "         *:**  **",
        "",
        "human  8 GW-E 11",
        "fly    6 PWDE 10",
        "          * *",
    ]
    assert alignment.format(1).count("human") == 12
    with pytest.raises(ValueError, match="at least 1"):
        alignment.format(0)


def test_words_and_wide_characters_keep_their_columns():
    alignment = from_rows({"甲": ["the", "猫", None], "b\n": ["a", "猫", "sat"]})
    assert str(alignment).split("\n") == ["甲  0 the 猫 --- 2", "b\\n 0 a   猫 sat 3", "          **"]
    assert visible(alignment._repr_html_()) == str(alignment)


def test_names_and_tokens_stay_text():
    alignment = from_rows({"<b>$\\x$": ["<i>", "$\\y$"], "&amp;": ["<i>", None]})
    page = alignment._repr_html_()
    assert set(re.findall(r"</?(\w+)", page)) == {"pre", "span"}
    assert visible(page) == str(alignment)
    assert {"<b>$\\x$", "$\\y$"} <= {text.get_text() for text in drawn(alignment).texts}
    long = from_rows({"$\\x$": "ACGT" * 3000})
    assert [text.get_text() for text in drawn(long).get_yticklabels()] == ["$\\x$"]


def test_a_notebook_shortens_a_large_alignment_and_says_so():
    page = from_rows(["ACGT" * 500] * 70)._repr_html_()
    assert len(page) < 410_000
    assert re.search(r"only the first 50 of 70 rows and \d+ of 2,000 columns", page)
    assert "seq49" in page
    assert "seq50" not in page


def test_amino_acids_are_coloured_where_their_class_is_shared():
    page = from_rows(["KD", "RW", "GP"], eg.Scoring.preset("blastp"))._repr_html_()
    assert re.findall(r"background[^>]*>(\w+)<", page) == ["K", "R"]


def test_an_overview_says_that_it_leaves_columns_out():
    ax = drawn(from_rows(["ACGT" * 1500, "ACG-" * 1500]))
    assert ax.get_xlabel() == "column (one in 3 is drawn)"
    image = ax.images[0].get_array()
    assert image.shape[:2] == (2, 2000)
    assert image[1, 1].tolist() == [255] * 4 != image[0, 1].tolist()


def test_an_empty_alignment_says_so():
    alignment = from_rows(["", ""])
    shown = {str(alignment), visible(alignment._repr_html_()), drawn(alignment).texts[0].get_text()}
    assert shown == {"empty alignment of 2 rows"}


def test_to_biopython_and_back():
    alignment = from_rows({"x": "-AC--GT", "y": "TA-CCG-", "z": "-------"})
    converted = alignment.to_biopython()
    assert (tuple(converted), converted.score) == (alignment.rows, alignment.score)
    assert from_rows(converted) == alignment
