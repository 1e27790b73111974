"""Pickles and matrix files made by the first release (commit b837a93) keep opening.

That release wrote data/ from `objects` and `MATRICES`. Never write those files again.
"""

import array
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import editgraph as eg

DATA = Path(__file__).parent / "data"
PROTOCOLS = 2, 5
MATRICES = {
    "whole.txt": eg.Matrix("AB-", [[2, -1, -2], [-3, 4, -1], [-2, -2, 0]]),
    "decimal.csv": eg.Matrix(["=", "a,b", 'é"'], [[0.5, -1, -math.inf], [-1, 1e-7, 0], [3, 2, 1]]),
    "words.tsv": eg.Matrix(["new york", "#tag"], [[5, -2.25], [-1, 3]]),
    "packed.txt.gz": eg.Matrix.load("NUC.4.4"),
}
MEMBERS = {
    eg.Alignment: "a b a_start a_end b_start b_end score cigar transcript rows path",
    eg.Database: "names",
    eg.ErrorReport: "rate hits substitutions deletions insertions confusions alignments",
    eg.FreeEnds: "a_start a_end b_start b_end",
    eg.Hit: "index name sequence score alignment frame query_start query_end bit_score evalue",
    eg.Matrix: "alphabet values",
    eg.Record: "name description sequence",
    eg.Table: "values pointers alignment",
    eg.UnknownSymbolError: "symbol sequence position",
}


def objects():
    blastp = eg.Scoring.preset("blastp")
    proteins = eg.Database({"first": "MKWVTFISLL", "second": "MHHWCC"})
    return {
        "alignment of text": eg.align("a colour chart", "cloor", eg.Costs(transpose=0.5), mode="infix"),
        "alignment of proteins": eg.align("HEAGAWGHEE", "PAWHEAE", blastp, mode="overlap"),
        "alignment of bytes": eg.align(b"kitten", bytearray(b"sitting")),
        "alignment of tokens": eg.align(["to", "be", 2], ("to", 2)),
        "alignment of integers": eg.align(array.array("i", [1, 2, 3]), [1, 3]),
        "alignment of records": eg.align(eg.Record("a", "ACGT"), eg.Record("b", "AGT")),
        "alignment of given scores": eg.align_scores([[0.75, 0.25], [-0.5, 0.5]]),
        "match": eg.find("GGCTTAAAAGGCAT", "GGCAT")[0],
        "unit costs": eg.Costs(),
        "costs": eg.Costs({"A": 0.5}, 2, {("A", "C"): 3}, gap_open=1, transpose=2, ignore_case=True),
        "iupac costs": eg.Costs.preset("iupac"),
        "learned costs": eg.Costs.from_confusions({("A", "C"): 9, ("G", None): 2}),
        "scoring": eg.Scoring(match=2, mismatch=-3, gap_open=5, gap_extend=2),
        "scoring by gap function": eg.Scoring(gap_function=math.sqrt),
        "scoring by matrix": eg.Scoring(eg.Matrix.dna(3, -1, -2), gap_open=4, unknown="A"),
        "blastp": blastp,
        "megablast": eg.Scoring.preset("megablast"),
        "matrix": MATRICES["decimal.csv"],
        "free ends": eg.FreeEnds(a_start=True, b_end=True),
        "record": eg.Record("name and more", "ACGT"),
        "database of text": eg.Database(["graf", "graft", "猫"]),
        "database with names": proteins,
        "database of tokens": eg.Database([["to", "be"], ["go"]]),
        "hit": eg.Database(["graf", "graft"]).search("graffe")[1],
        "translated hit": proteins.search("ACAACACCAATGATGCATT", blastp, mode="local", translate=True)[0],
        "word report": eg.error_rate(["the cat sat", "go"], ["a cat", "go on"]),
        "character report": eg.error_rate("modern", "rnodern", unit="char"),
        "table": eg.table("cart", "cat"),
        "local table": eg.table("HEAG", "EAW", blastp, mode="local"),
        "error": eg.UnknownSymbolError("?", "a", 2),
    }


def behaviour(value):
    """Return what a program can see of an object, as plain values."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.tolist()
    if isinstance(value, eg.Costs | eg.Scoring):
        return value, hash(value), repr(value), behaviour(eg.align("GATTACAGG", "GCTATCG", value))
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:.9e}"
    kind = next((kind for kind in MEMBERS if isinstance(value, kind)), None)
    if kind is None:
        return value
    seen = [behaviour(getattr(value, name)) for name in MEMBERS[kind].split()]
    if kind is eg.Database:
        return seen, list(value), [behaviour(hit) for hit in value.search(value[0])]
    return seen, str(value)


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("name", objects())
def test_a_pickle_opens_and_behaves_as_a_new_object(name, protocol):
    pickles = pickle.loads((DATA / f"protocol-{protocol}.pickle").read_bytes())
    stored, new = pickle.loads(pickles[name]), objects()[name]
    assert type(stored) is type(new)
    assert behaviour(stored) == behaviour(new)
    assert behaviour(pickle.loads(pickle.dumps(stored))) == behaviour(new)


@pytest.mark.parametrize("name", MATRICES)
def test_a_matrix_file_opens(name):
    assert eg.Matrix.read(DATA / name) == MATRICES[name]
