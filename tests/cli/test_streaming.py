"""Reads take constant memory as either input, and spooling them changes no output."""

import gzip
import random
import tempfile
import tracemalloc
from pathlib import Path

import pytest

import editgraph as eg
from editgraph._cli import comparison
from editgraph._cli.inputs import references
from editgraph._files import unpack
from editgraph._writers import rows

FORMATS = ("text", "tsv", "jsonl", "fasta", "sam", "paf")
LINES = [
    "find reads.fa probes.fa --both-strands --max-distance 2 --alignments",
    "find reads.fa probes.fa --both-strands --min-overlap 4",
    "find reads.fa probes.fa --min-score 8 -j 2",
    "align reads.fa probes.fa --all-pairs --both-strands -m local --min-score 12",
    "align reads.fa probes.fa --all-pairs --min-similarity 0.13",
    "align reads.fa reads.fa",
]


@pytest.mark.parametrize(
    "line",
    [f"{line} -f {format}" for line in LINES for format in FORMATS]
    + ["distance reads.fa probes.fa --all-pairs --min-similarity 0.13 -f tsv", "distance reads.fa reads.fa"],
)
def test_spooling_changes_nothing(cli, reads, write, monkeypatch, line):
    write("probes.fa", {name: reads[1][name][30:42] for name in ("r0", "r11", "r23")})
    held = cli(line)
    assert held.status == 0
    assert "r23" in held.out
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 5)
    monkeypatch.setattr(comparison, "_MOST_QUERIES", 2)
    monkeypatch.setattr(rows, "_SYMBOLS_A_PART", 500)
    assert cli(line) == held


@pytest.mark.parametrize("format", FORMATS)
def test_sharing_cells_changes_nothing(cli, write, monkeypatch, format):
    rng = random.Random(0)
    write("reads.fa", {f"r{number}": "".join(rng.choices("AT", k=number % 14)) for number in range(300)})
    write("probes.fa", {"p": "AATAT", "twin": "AATAT", "q": "TTTAAT"})
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 100)
    line = f"find reads.fa probes.fa --both-strands --max-distance 1 --min-overlap 3 -f {format}"
    shared = cli(line)
    assert shared.out.count("\n") > 1000
    monkeypatch.setattr(rows.RowMaker, "_part", lambda maker, results: list(map(maker._row, results)))
    assert cli(line) == shared


@pytest.mark.parametrize("entries_a_chunk", [20, 1000])
@pytest.mark.parametrize("preset", ["levenshtein", "bwa"])
def test_find_without_a_bound_keeps_the_best_of_all_reads(cli, write, monkeypatch, preset, entries_a_chunk):
    rng = random.Random(1)
    reads = {f"r{number}": "".join(rng.choices("ACGT", k=number % 50)) for number in range(90)}
    probes = {f"p{length}": "".join(rng.choices("ACGT", k=length)) for length in (4, 7, 12)} | {
        "site": "GAATTC"
    }
    write("reads.fa", reads)
    write("probes.fa", probes)
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", entries_a_chunk)
    model, expected = (eg.Scoring.preset(preset) if preset == "bwa" else None), []
    for probe, pattern in probes.items():
        found = [
            (name, one) for name in reads for one in eg.find(reads[name], pattern, model, both_strands=True)
        ]
        best = max(one.score for _, one in found)
        expected += [(probe, name, one.a_start, one.strand) for name, one in found if one.score == best]
    run = cli(f"find reads.fa probes.fa -p {preset} --both-strands -f jsonl")
    assert run.fields("query", "reference", "reference_start", "strand") == expected


def test_fasta_refuses_only_a_match_that_it_has_to_write(cli, write, monkeypatch):
    write("lines", "x\nc-t\nx\nc-t\ncat\nx\n")
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 2)
    line = "find lines --lines -q cat -f fasta"
    assert cli(line).out.startswith(">5 start=0 end=3\ncat\n")
    assert "lines, line 2: aligned FASTA cannot hold '-'" in cli(f"{line} --max-distance 1").err


def test_fasta_writes_no_part_of_a_long_answer_that_it_refuses(cli, write):
    write("lines", "GATTACA" * 6000 + "GAT-ACA\n")
    run = cli("find lines --lines -q GATTACA --max-distance 1 -f fasta")
    assert (run.status, run.out) == (1, "")
    assert "aligned FASTA cannot hold '-'" in run.err


def test_fasta_names_the_row_that_matched_among_those_of_one_name(cli, write):
    write("twins.csv", "n,s\nx,do-g\nx,c-t\n")
    run = cli("find twins.csv --column s --name-column n -q cat --max-distance 1 -f fasta --keep-gaps")
    assert "twins.csv, line 3: aligned FASTA cannot hold '-'" in run.err


def test_sam_checks_queries_in_their_order(cli, write):
    write("reads.fa", {f"r{number}": "ACGTAC" for number in range(5000)})
    line = "find reads.fa probes.fa -p levenshtein --max-distance 1 -f sam"
    write("probes.fa", {"a@1": "TTTTTT", "b@2": "CGTA"})
    assert "'a@1': SAM forbids" in cli(line).err
    write("probes.fa", {"a": "CGTAJ", "b@2": "CGTA"})
    run = cli(line)
    assert (run.status, run.out) == (1, "")
    assert "'J' at position 4 is no base" in run.err
    assert "b@2" not in run.err


def peak_of(cli, line, **options):
    tracemalloc.start()
    try:
        assert cli(f"{line} -o out", **options).status == 0
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("format", ["text", "tsv"])
def test_a_line_is_not_kept_again_for_each_of_its_matches(cli, write, monkeypatch, format):
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 1)
    write("lines", f"{'cat and dog, ' * 1000}\nx\n")
    line = f"find lines --lines -q cat -f {format}"
    cli(f"{line} -o out")  # Imports and caches.
    assert peak_of(cli, line) < 13_000 * 1000 / 4


def test_a_long_query_is_not_kept_for_all_its_results_at_once(cli, write, monkeypatch):
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 400)
    monkeypatch.setattr(rows, "_SYMBOLS_A_PART", 50_000)
    write("reads.fa", {f"r{number}": "GATTACA" for number in range(401)})
    write("long.fa", {"long": "GATTACA" + "C" * 20_000})
    line = "align reads.fa long.fa -m local -f sam"
    cli(f"{line} -o out")
    assert peak_of(cli, line) < 400 * 20_000


def test_the_output_of_very_many_matches_is_not_copied_whole(cli, write, monkeypatch):
    monkeypatch.setattr(rows, "_SYMBOLS_A_PART", 50_000)
    write("text.fa", {"n" * 2000: "GATTACA" * 3000})
    line = "find text.fa -q GATTACA -f tsv"
    cli(f"{line} -o out")
    assert peak_of(cli, line) < Path("out").stat().st_size / 2


def test_empty_cells_keep_their_places_in_the_spool(cli, write, monkeypatch):
    write("pairs.csv", "a,b\ncat,cut\n,x\n,y\n,z\ndog,dog\nox,\nhen,h\n")
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 2)
    run = cli("distance pairs.csv pairs.csv --column a --query-column b -f jsonl")
    assert run.fields("reference_text", "distance") == [("cat", 1), ("dog", 0), ("hen", 2)]


@pytest.mark.parametrize(
    ("read", "warning"), [("AC-GT", "record 'r7': '-' looks like a gap"), ("ACRGT", "codes are off")]
)
def test_spooled_reads_are_warned_of(cli, write, monkeypatch, read, warning):
    write("reads.fa", {f"r{number}": read if number == 7 else "ACGT" for number in range(12)})
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 2)
    assert warning in cli("find reads.fa -q ACGT --insert 2").err


def test_no_room_for_the_spool(cli, reads, monkeypatch):
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 5)
    monkeypatch.setattr(tempfile, "tempdir", "no such folder")
    run = cli("find reads.fa -q ACGT")
    assert (run.status, run.out) == (1, "")
    assert "set TMPDIR" in run.err


@pytest.mark.parametrize(
    "line",
    [
        "find reads.fq probe.fa --max-distance 1 -f jsonl",
        "find - probe.fa --both-strands",
        "align reads.fq.gz probe.fa -m infix -f paf",
        "distance - probe.fa -m prefix",
        "distance reads.fq reads.fq.gz",
        "align probe.fa - --both-strands -m local -f sam",
        "align probe.fa reads.fq.gz -m local -f sam",
        "find probe.fa reads.fq --max-distance 1 -f tsv",
    ],
)
def test_more_reads_take_no_more_memory(cli, write, monkeypatch, line):
    monkeypatch.setattr(references, "_ENTRIES_A_CHUNK", 20)
    monkeypatch.setattr(comparison, "_MOST_QUERIES", 20)
    monkeypatch.setattr(unpack, "CHUNK_SIZE", 4096)
    write("probe.fa", {"probe": "GATTACAGGC"})
    bases = "".join(random.Random(1).choices("ACGT", k=990))

    def peak(count):
        text = "".join(f"@r{number}\nGATTACAGGC{bases}\n+\n{'I' * 1000}\n" for number in range(count))
        write("reads.fq", text)
        packed = gzip.compress(text.encode(), 1)
        Path("reads.fq.gz").write_bytes(packed)
        return peak_of(cli, line, stdin=packed)

    peak(30)  # Imports and caches.
    # One of the interpreter's own tables may happen to grow during a run, but not during two.
    few, many = peak(200), min(peak(500), peak(500))
    # To keep the further reads would take over 1,000 bytes each.
    assert many - few < 300 * 400


def test_a_look_at_the_first_query_does_not_keep_the_later_ones(cli, write, monkeypatch):
    monkeypatch.setattr(comparison, "_MOST_SYMBOLS", 1000)
    write("probe.fa", {"probe": "GATTACAGGC"})
    write("contigs.fa", {f"c{number}": "ACGTTGCA" * 25_000 for number in range(50)})
    line = "distance probe.fa contigs.fa --max-distance 3"
    cli(f"{line} -o out")
    assert peak_of(cli, line) < 20 * 200_000
