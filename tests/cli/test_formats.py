"""Other programs read what the command writes."""

import csv
import io
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from Bio import Align, AlignIO, SearchIO
from Bio.Align import substitution_matrices
from optional_peers import pysam

import editgraph as eg
from editgraph.dna import reverse_complement

AWKWARD = [
    "a\tb\nc\r",
    '"open',
    "back\\tslash",
    "\x1b]0;title\x07\x9b2J",
    "\u2028\x85\u202e",
    "\udcff",
    "日本語",
]
CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u202e]")
# The first 30 residues of haemoglobin beta.
CODING = "ATGGTGCATCTGACTCCTGAGGAGAAGTCTGCCGTTACTGCCCTGTGGGGCAAGGTGAACGTGGATGAAGTTGGTGGTGAGGCCCTGGGC"


@pytest.mark.parametrize(
    "line",
    [
        "align --all-pairs --mode local",
        "align --all-pairs --mode infix --preset osa",
        "align --all-pairs --preset emboss-dna",
        "search",
        "find --max-distance 8",
    ],
)
def test_sam_agrees_with_samtools(cli, reads, line):
    genome, pieces = reads
    line += " genome.fa reads.fa --both-strands"
    expected = cli(f"{line} -f jsonl").objects
    assert cli(f"{line} -f sam -o out.sam").status == 0
    Path("redone.sam").write_text(pysam.calmd("out.sam", "genome.fa"))
    with pysam.AlignmentFile("out.sam") as ours, pysam.AlignmentFile("redone.sam") as redone:
        assert dict(zip(ours.references, ours.lengths, strict=True)) == dict.fromkeys(genome, 600)
        records = list(ours)
        assert [each.get_tag("NM") for each in records] == [each.get_tag("NM") for each in redone]
    for record, result in zip(records, expected, strict=True):
        assert (record.query_name, record.reference_name) == (result["query"], result["reference"])
        assert (record.reference_start, record.reference_end) == (
            result["reference_start"],
            result["reference_end"],
        )
        assert record.is_reverse == (result["strand"] == "-")
        assert record.get_forward_sequence() == pieces[record.query_name]
        assert record.query_alignment_sequence == result["query_row"].replace("-", "")
        assert record.get_tag("as" if "emboss" in line else "AS") == result["score"]
        best = max(each["score"] for each in expected if each["query"] == record.query_name)
        assert record.is_secondary or result["score"] == best
    assert [record.query_name for record in records if not record.is_secondary] == list(pieces)
    assert len(list(Align.parse(io.StringIO(Path("out.sam").read_text()), "sam"))) == len(records)


def test_sam_keeps_unmapped_queries_and_reads_rna(cli, write):
    write("genome.fa", {"g": "GGGGTTGG", "empty": ""})
    write("reads.fa", {"lost": "CCC", "none": "", "rna": "GUUG"})
    cli("search genome.fa reads.fa -f sam -o out.sam")
    with pysam.AlignmentFile("out.sam") as file:
        found = [(each.query_name, each.flag, each.query_sequence, each.cigarstring) for each in file]
    assert found == [("lost", 4, "CCC", None), ("none", 4, None, None), ("rna", 0, "GTTG", "4=")]


def test_sam_carries_the_qualities_of_fastq(cli, write):
    write("genome.fa", {"g": "GGGGGAGAGGG"})
    write("reads.fq", "@plus\nGGAGA\n+\n@+I#5\n@minus\nTCT\nCC\n+\nABC\nDE\n@lost\nN\n+\n!\n@none\n+\n")
    cli("search genome.fa reads.fq --both-strands -f sam -o out.sam")
    with pysam.AlignmentFile("out.sam") as file:
        found = [(each.flag, each.query_sequence, each.to_string().split("\t")[10]) for each in file]
    assert found == [(0, "GGAGA", "@+I#5"), (16, "GGAGA", "EDCBA"), (4, "N", "!"), (4, None, "*")]
    assert cli("align genome.fa genome.fa -f sam").out.splitlines()[-1].split("\t")[10] == "*"
    write("tab.fq", "@r\nGGG\n+\nI\tI\n")
    assert "is no quality" in cli("align genome.fa tab.fq -f sam").err


def test_paf_rebuilds_the_alignment(cli, reads):
    genome, pieces = reads
    rows = cli("search genome.fa reads.fa --both-strands -f paf").out.splitlines()
    assert len(rows) == 48
    for row in rows:
        query, query_length, q1, q2, strand, target, length, t1, t2, matches, columns, _, *tags = row.split(
            "\t"
        )
        assert (int(query_length), int(length)) == (len(pieces[query]), len(genome[target]))
        part = pieces[query][int(q1) : int(q2)]
        part = part if strand == "+" else reverse_complement(part)
        again = eg.align(genome[target][int(t1) : int(t2)], part, eg.Scoring.preset("blastn"))
        assert (int(matches), int(columns)) == (again.matches, len(again))
        edits = sum(x != y or x == "N" for x, y in zip(*again.rows, strict=True))
        assert {f"NM:i:{edits}", f"AS:i:{again.score}", f"cg:Z:{again.cigar}"} < set(tags)
    assert sum("tp:A:P" in row for row in rows) == 24


def test_biopython_reads_the_blast_table(cli, reads):
    line = "search genome.fa reads.fa --both-strands -f"
    parsed = SearchIO.parse(io.StringIO(cli(f"{line} blast").out), "blast-tab")
    hsps = [hsp for query in parsed for hit in query for hsp in hit]
    for hsp, result in zip(hsps, cli(f"{line} jsonl").objects, strict=True):
        assert (hsp.query_id, hsp.hit_id) == (result["query"], result["reference"])
        assert hsp.query_range == (result["query_start"], result["query_end"])
        assert hsp.hit_range == (result["reference_start"], result["reference_end"])
        assert (hsp.mismatch_num, hsp.gapopen_num) == (result["mismatches"], result["gaps"])
        assert (hsp.evalue, hsp.bitscore) == pytest.approx((result["evalue"], result["bit_score"]), rel=0.01)
        assert hsp.ident_pct == pytest.approx(100 * result["identity"], abs=0.001)


@pytest.mark.parametrize(
    ("program", "database", "flag"),
    [
        ("blastx -comp_based_stats 0 -seg no", "hbb.fa", "--translate"),
        ("blastn -task blastn", "gene.fa", "--both-strands"),
    ],
)
def test_columns_equal_blasts_own(cli, write, program, database, flag):
    if not shutil.which(program.split()[0]):
        pytest.skip("needs NCBI BLAST+")
    write("gene.fa", {"gene": f"TTTTT{CODING}TTT"})
    write("query.fa", {"plus": f"C{CODING}CC", "minus": reverse_complement(f"C{CODING}CC")})
    command = f"{program} -subject {database} -query query.fa -outfmt 6 -max_hsps 1"
    theirs = subprocess.run(command.split(), capture_output=True, text=True, check=True, timeout=120).stdout
    ours = cli(f"search {database} query.fa {flag} -f blast").out
    assert [row.split()[:10] for row in ours.splitlines()] == [
        row.split()[:10] for row in theirs.splitlines()
    ]


def test_translated_search_gives_positions_on_the_dna(cli):
    run = cli(f"search hbb.fa -q {reverse_complement('C' + CODING + 'CC')} --translate -f jsonl")
    assert run.fields("frame", "strand", "query_start", "query_end", "cigar") == [(-2, "-", 2, 92, "30=")]


def test_biopython_reads_aligned_fasta(cli, reads):
    line = "search genome.fa reads.fa --both-strands -f"
    parsed = AlignIO.parse(io.StringIO(cli(f"{line} fasta").out), "fasta", seq_count=2)
    found = [(a.id, b.id, a.seq, b.seq) for a, b in parsed]
    assert found == cli(f"{line} jsonl").fields("reference", "query", "reference_row", "query_row")


PLACES = "reference_start reference_end reference_length query_start query_end query_length strand"
ALIGNMENT = (
    f"reference query score distance {PLACES} matches mismatches insertions deletions gaps identity cigar "
    "reference_text query_text"
)
COUNTS = "unit rate errors reference_length hits substitutions deletions insertions"


@pytest.mark.parametrize(
    ("command", "columns"),
    [
        ("align", ALIGNMENT),
        ("search", f"{ALIGNMENT} frame evalue bit_score"),
        ("find", f"{ALIGNMENT} matched"),
        ("distance", "reference query score distance reference_text query_text"),
        ("wer", f"utterances {COUNTS} mer wil"),
        ("wer --per-utterance", f"id {COUNTS} reference_text hypothesis_text mer wil"),
    ],
)
def test_tsv_and_json_hold_the_same_fixed_fields(cli, command, columns):
    line = f"{command} -s kitten sitting -f"
    (row,) = csv.DictReader(io.StringIO(cli(f"{line} tsv").out), delimiter="\t")
    (fields,) = cli(f"{line} jsonl").objects
    assert list(row) == columns.split()
    assert row == {name: "" if fields[name] is None else str(fields[name]) for name in row}


@pytest.mark.parametrize("command", ["align -m local", "search", "find --min-score 200"])
def test_positives_come_last_under_scores(cli, command):
    line = f"{command} hba.fa hbb.fa -f"
    (fields,) = cli(f"{line} jsonl").objects
    scores = substitution_matrices.load("BLOSUM62")
    pairs = [
        pair for pair in zip(fields["reference_row"], fields["query_row"], strict=True) if "-" not in pair
    ]
    expected = sum(scores[pair] > 0 for pair in pairs)
    assert list(fields.items())[-1] == ("positives", expected)
    names, values = (row.split("\t") for row in cli(f"{line} tsv").out.splitlines())
    assert (names[:20], names[-1], values[-1]) == (ALIGNMENT.split(), "positives", str(expected))
    assert f"positives {expected}/" in cli(f"{line} text {'--alignments' * ('align' not in command)}").out


def test_similar_residues_have_a_colour_of_their_own(cli):
    lines = cli("align -s WIWAW WVWDW --preset blastp --color always").out.splitlines()
    assert lines[-3:-1] == ["a 0 W\x1b[32mI\x1b[0mW\x1b[33mA\x1b[0mW 5", "    |:|.|"]


def test_text_shows_no_positives_for_dna_or_plain_text(cli):
    for flags in ("-p blastn", "--match 2", ""):
        assert "positives" not in cli(f"align -s ACGR ACTA {flags}").out


def test_no_alignment_at_all_is_valid_json(cli):
    assert cli("distance -s a b --substitute inf --insert inf -f jsonl").fields("distance") == [(None,)]


@pytest.mark.parametrize("text", AWKWARD, ids=ascii)
@pytest.mark.parametrize("command", ["align", "distance", "search", "find", "wer --per-utterance"])
def test_users_text_stays_text(cli, command, text):
    runs = [cli(f"{command} -s -f {format}", text, f"x{text}") for format in ("text", "tsv", "jsonl")]
    assert [run.status for run in runs] == [0, 0, 0]
    assert not CONTROLS.search("".join(run.out for run in runs))
    (row,) = csv.DictReader(runs[1].out.splitlines(), delimiter="\t")
    assert row["reference_text"].encode("latin-1", "backslashreplace").decode("unicode_escape") == text
    assert runs[2].fields("reference_text") == [(text,)]


@pytest.mark.parametrize("format", ["text", "tsv", "jsonl", "fasta", "sam", "paf", "blast"])
def test_names_cannot_command_the_terminal(cli, write, format):
    write("odd.fa", {"x\x1b[2J\x9b about\x1b]0;t\x07": CODING})
    run = cli(f"search odd.fa odd.fa --alignments -f {format}")
    assert re.search(r"x\\+(x|u00)1b\[2J", run.out + run.err)
    assert not CONTROLS.search(run.out + run.err)
