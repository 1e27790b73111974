import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from Bio.Align import substitution_matrices

import editgraph
from editgraph import Matrix

BUILT_IN = Path(editgraph.__file__).parent / "_models" / "builtin"


def from_biopython(array):
    return Matrix(array.alphabet, array)


@pytest.mark.parametrize("name", sorted(set(Matrix.names()) & set(substitution_matrices.load())))
def test_plain_names_are_biopythons_tables(name):
    assert Matrix.load(name) == from_biopython(substitution_matrices.load(name))


def test_the_series_are_whole():
    names = set(Matrix.names())
    assert {name for name in substitution_matrices.load() if name.startswith(("BLOSUM", "PAM"))} <= names
    assert {f"BLOSUM{n}" for n in range(30, 91, 5)} | {f"PAM{n}" for n in range(10, 501, 10)} <= names


@pytest.mark.parametrize("name", Matrix.names())
def test_built_in_matrices_equal_their_sources(name):
    path = Path("/usr/share/EMBOSS/data", f"E{name}")
    if name.endswith("-BLAST"):
        path = Path("/usr/share/ncbi/data", name.removesuffix("-BLAST"))
    if not path.exists():
        pytest.skip("needs the files of Debian's emboss-data and ncbi-data")
    source, matrix = substitution_matrices.read(path), Matrix.load(name)
    assert set(source.alphabet) - {"U"} == set(matrix.alphabet)
    assert all(matrix[x, y] == source[x, y] for x in source.alphabet for y in source.alphabet)
    assert Matrix.read(path) == from_biopython(source)


def test_built_in_files_are_credited_and_in_the_written_format():
    for name in Matrix.names():
        credit, source, table = (BUILT_IN / f"{name}.txt").read_text().split("\n", 2)
        assert credit.startswith(f"# {name}")
        assert source.startswith("# The numbers are those of")
        assert table == f"{Matrix.load(name)}\n"


def test_the_two_blosum62_differ_only_in_ambiguity_codes():
    plain, blast = Matrix.load("BLOSUM62"), Matrix.load("blosum62-blast")
    differing = [{x, y} for x in blast.alphabet for y in blast.alphabet if plain[x, y] != blast[x, y]]
    assert differing
    assert all(pair & set("BJZX") for pair in differing)
    assert (Matrix.load("BLOSUM80")["A", "A"], Matrix.load("BLOSUM80-BLAST")["A", "A"]) == (7, 5)


def test_indexing():
    matrix = Matrix(["cat", 7], [[1, 2], [3, 4.5]])
    assert (matrix["cat", 7], matrix[7, "cat"], matrix.alphabet) == (2, 3, ("cat", 7))
    assert (Matrix.load("BLOSUM62")["w", "U"], Matrix.load("NUC.4.4")["u", "T"]) == (-2, 5)
    with pytest.raises(KeyError, match="'CAT' is not in the matrix"):
        matrix["CAT", 7]
    with pytest.raises(TypeError, match="two symbols"):
        matrix["cat"]
    with pytest.raises(TypeError, match="not iterable"):
        list(matrix)


@pytest.mark.parametrize("alphabet", ["ab", b"ab", ["a", "b"], np.array(["a", "b"])])
@pytest.mark.parametrize("form", [list, np.array, pd.DataFrame, lambda rows: np.array(rows, np.float32)])
def test_forms_of_alphabet_and_values(alphabet, form):
    rows = [[1, 0.1], [-math.inf, 4]]
    matrix = Matrix(alphabet, form(rows))
    assert (matrix.alphabet, matrix.values.tolist()) == ("ab", rows)


def test_values_are_a_copy_that_cannot_be_changed():
    given = np.eye(2)
    matrix = Matrix("ab", given)
    given[0, 0] = 9
    assert (matrix.values.dtype, matrix.values[0, 0]) == (np.int64, 1)
    with pytest.raises(ValueError, match="read-only"):
        matrix.values[0, 0] = 9
    with pytest.raises(ValueError, match="WRITEABLE"):
        matrix.values.setflags(write=True)


def test_dna():
    assert Matrix.dna(3, 2, 0) == Matrix("ACGT", [[3, 0, 2, 0], [0, 3, 0, 2], [2, 0, 3, 0], [0, 2, 0, 3]])


def test_from_dict_mirrors_only_what_is_missing():
    half = {("a", "a"): 1, ("a", "b"): 2, ("b", "b"): 4}
    assert Matrix.from_dict(half) == Matrix("ab", [[1, 2], [2, 4]])
    assert Matrix.from_dict({**half, ("b", "a"): 3}) == Matrix("ab", [[1, 2], [3, 4]])
    assert Matrix.from_dict({("a", "a"): 1, ("a", "-"): -2}) == Matrix("a-", [[1, -2], [-2, 0]])


@pytest.mark.parametrize(
    ("make", "arguments", "error", "message"),
    [
        (Matrix, ("ab", [[1, 2, 3], [4, 5, 6]]), ValueError, "row of 'a' has 3 scores; a matrix is square"),
        (Matrix, ("ab", [[1, 2], [3]]), ValueError, "row of 'b' has 1 scores"),
        (Matrix, ("abc", np.eye(2)), ValueError, "2 rows.*3 rows of 3"),
        (Matrix, ("ab", [1, 2]), TypeError, "row of 'a' must be a list"),
        (Matrix, ("ab", np.zeros((2, 2, 2))), TypeError, "must be a number"),
        (Matrix, ("ab", {("a", "b"): 1}), TypeError, "Matrix.from_dict"),
        (Matrix, ("aba", np.eye(3)), ValueError, "'a' twice, at positions 0 and 2"),
        (Matrix, ("", []), ValueError, "empty"),
        (Matrix, ({"a", "b"}, np.eye(2)), TypeError, "order of the rows"),
        (Matrix, ([["a"]], [[1]]), TypeError, r"alphabet\[0\] must be hashable"),
        (Matrix, ("ab", [[1, math.nan], [0, 1]]), ValueError, r"\('a', 'b'\) is NaN"),
        (Matrix, ("a", [[math.inf]]), ValueError, "infinite"),
        (Matrix, ("a", [["1"]]), TypeError, "must be a number"),
        (Matrix, ("ab", np.eye(2, dtype=bool)), TypeError, "bool"),
        (Matrix.dna, (1, None, 0), TypeError, "transition must be a number"),
        (Matrix.from_dict, ({("a", "a"): 1, ("b", "b"): 1},), ValueError, r"no score for \('a', 'b'\)"),
        (Matrix.from_dict, ({"a": {"a": 1}},), TypeError, "pair of symbols"),
        (Matrix.from_dict, ([1],), TypeError, "dictionary"),
        (Matrix.load, ("../matrix",), ValueError, "'BLOSUM62'.*Matrix.read"),
        (Matrix.load, (62,), TypeError, "must be a name"),
    ],
)
def test_bad_arguments(make, arguments, error, message):
    with pytest.raises(error, match=message):
        make(*arguments)


def test_labels_give_the_order_of_a_table():
    expected = Matrix("AB", [[1, 2], [3, 4]])
    assert Matrix("AB", pd.DataFrame([[4, 3], [2, 1]], list("BA"), list("BA"))) == expected
    assert Matrix("AB", pd.DataFrame([[2, 1], [4, 3]], list("AB"), list("BA"))) == expected
    assert Matrix("AB", pd.DataFrame([[4, 3], [2, 1]], columns=list("BA"))) == expected
    assert Matrix("AB", substitution_matrices.Array("BA", 2, np.array([[4.0, 3], [2, 1]]))) == expected
    assert Matrix([1, 0], pd.DataFrame([[1, 2], [3, 4]]))[1, 0] == 2
    with pytest.raises(ValueError, match=r"labels \['b', 'a'\].*by position"):
        Matrix("AB", pd.DataFrame([[4, 3], [2, 1]], list("ba"), list("ba")))
