"""Text, HTML and the picture."""

import re
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure

import editgraph as eg
from editgraph import Alignment


def test_blocks_carry_their_positions():
    alignment = Alignment.from_rows("recieve--a lot", "receiveda -lit", eg.Costs.preset("osa"))
    assert alignment.format(width=16).splitlines() == [
        "a  0 recieve- 7",
        "     |||xx||",
        "b  0 received 8",
        "",
        "a  7 -a lot 12",
        "      . |.|",
        "b  8 a -lit 13",
    ]


@pytest.mark.parametrize(
    ("rows", "lines"),
    [
        ((["a", "cat", None], ["the", "cat", 10]), ["a 0 a   cat -- 2", "    ... |||", "b 0 the cat 10 3"]),
        (("日本語a", "日x-a"), ["a 0 日本語a 4", "    ||..  |", "b 0 日x --a 3"]),
        (("e\u0301x", "e-x"), ["a 0 e◌\u0301x 3", "    | |", "b 0 e-x 2"]),
        (("\n\x1ba", "n-a"), [r"a 0 \n\x1ba 3", "    ..    |", "b 0 n ----a 2"]),
        (("\u202e\ud800", "ab"), [r"a 0 \u202e\ud800 2", "    " + "." * 12, "b 0 a     b      2"]),
        ((["", "e\u0301"], ["x", "e"]), ["a 0 '' e\u0301 2", "    .. .", "b 0 x  e 2"]),
        ((["👍🏽", "🏽"], ["ok", None]), [r"a 0 👍🏽 \U0001f3fd 2", "    ..", "b 0 ok ---------- 1"]),
        ((b"\xe9\x00", b"e0"), [r"a 0 é\x00 2", "    .....", "b 0 e0    2"]),
    ],
)
def test_columns_line_up(rows, lines):
    assert str(Alignment.from_rows(*rows)).splitlines() == lines


@pytest.mark.parametrize("width", [1, 14, 15, 33, 80])
@pytest.mark.parametrize("row", ["abc" * 40, "äbc" * 40, ["a", "word", "is"] * 40])
def test_wrapping_loses_nothing(row, width):
    lines = Alignment.from_rows(row, row).format(width).splitlines()
    assert "".join("".join(line.split()[2:-1]) for line in lines[::4]) == "".join(row)
    assert max(map(len, lines)) <= max(width, 14)


@pytest.mark.parametrize(("width", "error"), [(0, ValueError), (2.5, TypeError)])
def test_bad_width(width, error):
    with pytest.raises(error, match="width must be"):
        Alignment.from_rows("a", "a").format(width)


@pytest.mark.parametrize(
    "rows", [("<b>&amp;", "<i>&-mp;"), (["<script>", "<日>", None], ["</pre>", "<日>", "&"])]
)
def test_html_shows_the_same_text_and_no_markup_of_the_users(rows):
    alignment = Alignment.from_rows(*rows)
    root = ElementTree.fromstring(alignment._repr_html_())
    assert "".join(root.itertext()) == str(alignment)
    assert {element.tag for element in root.iter()} == {"pre", "span"}


def test_plot_draws_the_corners_and_the_mismatches():
    ax = Figure().subplots()
    assert Alignment.from_rows("abcd--e", "ax-dyze").plot(ax) is ax
    path, mismatches = (line.get_xydata() for line in ax.lines)
    assert path.tolist() == [[0, 0], [2, 2], [2, 3], [3, 4], [5, 4], [6, 5]]
    np.testing.assert_array_equal(mismatches, [[1, 1], [2, 2], [np.nan, np.nan]])
    assert ax.yaxis_inverted()


@pytest.mark.parametrize("length", [0, 20_000])
def test_plot_makes_its_own_figure_at_any_length(length):
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    ax = Alignment.from_rows("a" * length, "b" * length).plot()
    ax.figure.canvas.draw()
    pyplot.close(ax.figure)
    assert [line.get_xydata()[-1].tolist() for line in ax.lines] == [[length, length]]


def test_plot_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match='"plot" extra'):
        Alignment.from_rows("a", "a").plot()


@pytest.mark.parametrize(
    "unit", ["ACGT", "語の例文", ["a", "few", "short", "words"]], ids=["dna", "wide", "words"]
)
def test_a_notebook_shows_the_two_ends_of_a_long_alignment(unit):
    a = unit * 25_000
    alignment = eg.align(a, a[1:-1])
    page = alignment._repr_html_()
    assert len(page) < 210_000
    head, left_out, tail = re.split(r"… ([\d,]+) of 100,000 columns left out.*", re.sub("<.*?>", "", page))
    head_end, tail_start = int(re.findall(r"(?m)^a .* (\d+)$", head)[-1]), int(tail.split()[1])
    assert tail_start - head_end == int(left_out.replace(",", ""))
    assert (head.split()[1], tail.split()[-1]) == ("0", "99998")


def test_a_notebook_shortens_a_huge_token():
    assert len(eg.align(["x" * 1_000_000], ["y"])._repr_html_()) < 2000


def test_plot_shows_the_aligned_part_of_a_genome():
    genome = "A" * 60_000 + "CGT" * 10 + "A" * 40_000
    ax = eg.align(genome, "CGT" * 10, mode="infix").plot(Figure().subplots())
    bottom, top = ax.get_ylim()
    assert 59_990 < top < 60_000 < 60_030 < bottom < 60_040
    assert (ax.get_ylabel(), ax.get_xlabel()) == ("position in a (part of 100,030)", "position in b")
