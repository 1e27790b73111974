import itertools
import random

import numpy as np
import pytest
from Bio.Data import CodonTable
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

from editgraph import Record
from editgraph.dna import reverse_complement, translate

IUPAC = "ACGTRYSWKMBDHVN"


@pytest.mark.filterwarnings("ignore:This table contains")
@pytest.mark.parametrize("table", CodonTable.unambiguous_dna_by_id)
def test_every_codon_of_every_table_agrees_with_biopython(table):
    dna = "".join(map("".join, itertools.product(IUPAC, repeat=3)))
    expected = str(Seq(dna).translate(table))
    assert translate(dna, table=table) == expected
    assert translate(dna.lower().replace("t", "u"), table=table) == expected


@pytest.mark.parametrize("frame", [1, 2, 3, -1, -2, -3])
def test_frames_agree_with_biopython_at_every_length(frame):
    rng = random.Random(frame)
    for length in range(40):
        dna = "".join(rng.choices("ACGTacgtNR", k=length))
        strand = (Seq(dna) if frame > 0 else Seq(dna).reverse_complement())[abs(frame) - 1 :]
        assert translate(dna, frame) == str(strand[: len(strand) // 3 * 3].translate())


def test_gaps_and_masked_bases():
    assert translate("ATG---A-G...GCXXXX") == "M-X-AX"


def test_reverse_complement_agrees_with_biopython():
    dna = IUPAC + IUPAC.lower() + "-.X"
    assert reverse_complement(dna) == str(Seq(dna).reverse_complement())
    rna = dna.replace("T", "U").replace("t", "u")
    assert reverse_complement(rna) == str(Seq(rna).reverse_complement_rna())
    assert reverse_complement("ATU") == "AAT"
    assert reverse_complement("") == ""


def test_bytes_give_bytes_and_all_else_gives_str():
    DNA = pytest.importorskip("skbio").DNA
    for kind in bytes, bytearray, memoryview:
        assert reverse_complement(kind(b"ATGGCC")) == b"GGCCAT"
        assert translate(kind(b"ATGGCC")) == b"MA"
    for seq in (
        Seq("ATGGCC"),
        MutableSeq("ATGGCC"),
        SeqRecord(Seq("ATGGCC")),
        DNA("ATGGCC"),
        Record("", "ATGGCC"),
    ):
        assert (reverse_complement(seq), translate(seq, np.int64(-1))) == ("GGCCAT", "GH")


@pytest.mark.parametrize("function", [reverse_complement, translate])
def test_bad_sequences_are_refused(function):
    for seq, message in ("ACGE", "'E' at position 3"), ("Aé?", "'é' at position 1"), (b"AC\n", "position 2"):
        with pytest.raises(ValueError, match=message):
            function(seq)
    for seq in None, 5, ["A"]:
        with pytest.raises(TypeError, match="seq must be a str"):
            function(seq)


def test_bad_frames_and_tables_are_refused():
    for frame in 0, 4, -4:
        with pytest.raises(ValueError, match="frame must be 1, 2 or 3"):
            translate("ATG", frame)
    with pytest.raises(ValueError, match="no genetic code 7; choose table from 1, 2"):
        translate("ATG", table=7)
    for options in {"frame": 1.0}, {"frame": True}, {"table": "Standard"}:
        with pytest.raises(TypeError, match="must be a whole number"):
            translate("ATG", **options)
