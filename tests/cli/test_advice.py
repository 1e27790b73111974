"""Doing what a refusal says leads to the right result."""

import pytest

CODING = "ATGGTGCATCTGACTCCTGAGGAGAAGTCTGCC"
FILES = {
    "words.txt": "giraffe\n",
    "two.txt": "cat\ndog\n",
    "three.txt": "cat\n\ndog\nbird\n",
    "gappy.txt": "cat\ndog\n\nbird\n",
    "t.csv": "id,sequence\nx,ACGT\n",
    "dna.fa": f">d\n{CODING}\n",
    "peptide.fa": ">p\nMVHLTPEEKSA\n",
    "ala.fa": f">p\n{'A' * 30}\n",
    "gaps.fa": ">g\nAC-G~T\n",
    "twice.fa": ">x\nAC\n>x\nGT\n",
    "origin.txt": "ORIGIN\n        1 acgtacgtac gt\n",
    "origin.fa": ">name\n        1 acgtacgtac gt\n",
}
# A refused command, its advice, the command that follows the advice, and the scores that this gives.
ADVICE = [
    ("distance kitten sitting", "use --strings", "+ --strings", [-3]),
    ("distance kitten -q sitting", "use --strings", "+ --strings", [-3]),
    ("distance words.txt graffe", "put --query before it", "distance words.txt --query graffe", [-1]),
    ("distance giraffe two.txt", "put it in a file", "distance words.txt two.txt", [-6, -7]),
    ("distance two.txt three.txt", "--all-pairs", "+ --all-pairs", [0, -3, -3, 0, -4, -4]),
    ("distance three.txt gappy.txt", "--lines", "+ --lines", [0, -3, -3, 0]),
    ("distance t.csv -q ACGT", "('id', 'sequence') with --column", "+ --column sequence", [0]),
    ("distance words.txt t.csv", "with --query-column", "+ --query-column sequence", [-7]),
    ("distance t.csv -q ACGT --name-column id", "add --column", "+ --column 1", [0]),
    ("distance origin.txt -q ACGTACGTACGT", "'>name' in place of", "distance origin.fa -q ACGTACGTACGT", [0]),
    ("align gaps.fa -q ACGT", "--degap", "+ --degap", [8]),
    ("find dna.fa gaps.fa --both-strands", "--degap", "find gaps.fa gaps.fa --both-strands --degap", [0]),
    ("align gaps.fa -q ACGT -p osa -f sam", "--degap", "+ --degap", [0]),
    ("align peptide.fa -q MVHL?PEEKSA", "--unknown", "+ --unknown X", [50]),
    ("search peptide.fa dna.fa", "--translate", "+ --translate", [56]),
    ("search dna.fa peptide.fa", "the proteins first", "search peptide.fa dna.fa --translate", [56]),
    ("search ala.fa peptide.fa", "name its --preset", "+ --preset blastp", [5]),
    ("search peptide.fa dna.fa --translate -f sam", "use blast, tsv or jsonl", "+ -f blast", [56]),
    ("search dna.fa dna.fa -m global -f blast", "--mode local with --preset", "+ -m local -p blastn", [66]),
    ("align peptide.fa peptide.fa -f sam", "--format paf", "+ --format paf", [56]),
    ("align twice.fa -q AC -f sam", "--format paf", "+ --format paf", [4, -6]),
    ("align -s a-b ab -f fasta", "--format jsonl", "+ --format jsonl", [-1]),
    (
        "align -s WA W --matrix BLOSUM62",
        "add --gap-open and --gap-extend",
        "+ --gap-open 11 --gap-extend 1",
        [-1],
    ),
    ("align -s WA W --matrix BLOSUM62", "or a --preset", "+ --preset blastp", [-1]),
    ("align -s W? WA --unknown X", "add --matrix or --preset", "+ --preset blastp", [10]),
    ("align -s AC AC -p blastp --match 3", "use one of blastn", "+ -p blastn", [6]),
    ("find -s xab ab --mode local", "use align", "align -s xab ab --mode local", [2]),
]


@pytest.mark.parametrize(("line", "advice", "followed", "scores"), ADVICE, ids=[each[0] for each in ADVICE])
def test_following_the_advice(cli, write, line, advice, followed, scores):
    for name, text in FILES.items():
        write(name, text)
    refusal = cli(line)
    assert refusal.status != 0
    assert advice in refusal.err.splitlines()[-1]
    followed = followed.replace("+", line, 1)
    assert cli(f"{followed} --quiet")[::2] == (0, "")
    assert cli(f"{followed} -f jsonl").fields("score") == [(score,) for score in scores]


def test_lines_is_not_advised_where_it_would_spoil_the_other_input(cli, write):
    write("t.csv", "id,name\n1,MVLS\n2,MVHL\n")
    assert "--lines" in cli("search t.csv -q MVLS").err
    for line in ("search hba.fa t.csv", "search t.csv hba.fa"):
        assert "looks like a table" in cli(line).err
        assert "--lines" not in cli(line).err


@pytest.mark.parametrize("line", ["distance hba.fa -q hbb.fa", "distance -s hba.fa MVLS"])
def test_a_files_name_as_a_literal_gets_a_warning(cli, line):
    assert ".fa' as text, not as a file" in cli(f"{line} --quiet").err
