import gzip
import io
import os
import pickle
import random
from pathlib import Path

import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

import editgraph as eg
from editgraph._files.sequences import open_sequences


def read(data):
    file = io.BytesIO(data.encode() if isinstance(data, str) else data)
    return [(record.name, record.description, record.sequence) for record in eg.read_sequences(file)]


def random_records(rng):
    alphabet = rng.choice(["ACGT", "ACDEFGHIKLMNPQRSTVWYZ", "ACGT*-", "ACGT*-.?~"])
    descriptions = ["", "5'>3' @ ;x  +y", "Müller’s strain"]
    return [
        (f"id{rng.randrange(5)}", rng.choice(descriptions), "".join(rng.choices(alphabet, k=length)))
        for length in rng.choices([0, 1, 7, 20, 90], k=rng.randint(1, 12))
    ]


def wrapped(text, width):
    return [text[start : start + width] for start in range(0, len(text), width)]


def saved(lines, rng):
    """Return the lines as one of the files that people's tools would make of them."""
    if rng.random() < 0.3:
        lines = [line + rng.choice(["", " ", "\t", "\n", "\n \n"]) for line in ["", *lines]]
    text = "\n".join(lines) + rng.choice(["", "\n"])
    text = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    data = text.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"]))
    return gzip.compress(data) if rng.random() < 0.2 else data


def test_fasta_however_it_is_saved(set_chunk_size):
    for seed in range(1000):
        rng = random.Random(seed)
        records = random_records(rng)
        width = rng.choice([3, 10, 1000, 1000])
        lower, pasted, comments, indented = (rng.random() < 0.2 for _ in range(4))
        lines = ["; from > the lab"] * comments
        for name, description, sequence in records:
            lines += [" " * indented + f">{name} {description}"] + [";note"] * comments
            for line in wrapped(sequence.lower() if lower else sequence, width) or [""] * (seed % 2):
                lines.append(f"  61 {line[:2]}\xa0{line[2:]} 120" if pasted and line else line)
        set_chunk_size(rng.choice([1, 7, 30, 200, 10**5]))
        assert read(saved(lines, rng)) == records, seed


def test_fastq_however_it_is_saved(set_chunk_size):
    for seed in range(400):
        rng = random.Random(seed)
        records = random_records(rng)
        width = rng.choice([3, 10, 1000])
        lines = []
        for name, description, sequence in records:
            qualities = "".join(rng.choices("@+>;#!I5", k=len(sequence)))
            lines += [f"@{name} {description}", *wrapped(rng.choice([sequence, sequence.lower()]), width)]
            lines += [rng.choice(["+", f"+{name}"]), *wrapped(qualities, width)]
        set_chunk_size(rng.choice([1, 7, 30, 10**5]))
        assert read(saved(lines, rng)) == records, seed


def test_a_stray_symbol_is_found_on_its_line(set_chunk_size):
    for seed in range(300):
        rng = random.Random(seed)
        lines = [line for _ in range(8) for line in [">a b", *["ACGTACGTACGT"] * (1 + seed % 2)]]
        index = rng.choice([index for index, line in enumerate(lines) if line != ">a b"])
        stray, column = rng.choice(">@[`{,;_é中"), rng.randint(1, 12)
        lines[index] = lines[index][:column] + stray + lines[index][column:]
        set_chunk_size(rng.choice([4, 30, 10**5]))
        with pytest.raises(ValueError, match=f"line {index + 1}: ") as caught:
            read("\n".join(lines) + "\n")
        assert repr(stray) in str(caught.value)


@pytest.mark.parametrize("size", [1, 7, 10**5])
def test_a_record_of_digits_is_an_error_but_a_ruler_is_not(set_chunk_size, size):
    set_chunk_size(size)
    for digits in "12345", "10 20\n30", "01?0-1":
        for rest in "", "\n", "\n>c\nAC\n":
            with pytest.raises(ValueError, match=r"line 4: .*digits but no letters"):
                read(f">a\nAC\n>b\n{digits}{rest}")
    assert read(">a\n  10  20\nACGT\n24\n>b\n;5\n>c\n") == [("a", "", "ACGT"), ("b", "", ""), ("c", "", "")]


@pytest.mark.parametrize("end", ["AC", "AC\n", "--\n", "AC\n>c\nA-\n>d\nAC\n"])
def test_an_aligned_row_may_end_in_a_line_of_two_gaps(end):
    assert read(f">a\nACGT\n--\n>b\nACGT\n{end}")[:2] == [("a", "", "ACGT--"), ("b", "", f"ACGT{end[:2]}")]


def test_the_records_before_a_fault_are_read():
    records = eg.read_sequences(io.BytesIO(b">a\nAC\n>b\nGT\n>c\nA!\n"))
    assert [next(records).name, next(records).name] == ["a", "b"]
    with pytest.raises(ValueError, match="line 6"):
        next(records)


def test_fastq_cut_inside_a_record_is_an_error():
    whole, last = "@a\nACGT\n+\nIIII\n", "@b\nACGT\n+\n@III"
    for length in range(1, len(last)):
        with pytest.raises(ValueError, match=r"line [5-8]: .*truncated"):
            read(whole + last[:length])


def test_one_sequence_a_line_is_kept_as_written():
    assert read("#tag\n\n New York \nR2d2\n") == [("1", "", "#tag"), ("3", "", "New York"), ("4", "", "R2d2")]
    assert [sequence for *_, sequence in read("LOCUS\nID\nCLUSTAL\n")] == ["LOCUS", "ID", "CLUSTAL"]
    assert read("") == read("\n \n") == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("GGTACA\n>a\nACGT\n", "line 2: this looks like a FASTA header"),
        ("MVLSPADKTNVKAAWGKVGAHAGEYG\n>a\nMKV\n", "line 2: this looks like a FASTA header"),
        ("cat\ndog\nbird\n>x\ncat\n", "line 4: this looks like a FASTA header"),
        ("She wrote:\n> quoted\nand left\n", "line 2: this looks like a FASTA header"),
        ("ACGT\n+\nIIII\n@a\nACGT\n+\nIIII\n", "line 6: this looks like FASTQ"),
        ("My genes\n\n>a\nACGT\nAC_T\n", "line 5: '_'"),
        ("My genes\n>P1;CRAB\nCRYSTALLIN\nMDITIHNPLI*\n", "line 2: this is a PIR"),
        *((f">c\n{read}\n", "line 2: .*colour-space") for read in ("T0120312", "g1", "T.12.3", "A3204")),
        ("@c\nT0120312\n+\nIIIIIII\n", "line 2: .*colour-space"),
        (">a\nACGT>b\nAC\n", "line 2: '>' .* must start its own line"),
        (">a\nACGT\n@b\nAC\n+\nII\n", "line 3: '@'"),
        ("@a\nACGT\n+\nIIIII\n", "line 4: the qualities of 'a'"),
        ("@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n", "line 5: the qualities of 'a'"),
        ("@a\nACGT\n+b\nIIII\n", "line 3: .* names another record"),
        ("@a\nAC\n+\nII\nAC\n", "line 5: expected a FASTQ header"),
        (">a\n40 40 38 40 12 40 40 40 40\n", "line 2: .*QUAL"),
        (">a\nACGT\n--\n>b\nACGT\n", "line 3: '--' is grep's separator"),
        (">a\nAC\n>b\nACG\n--\n>c\nA\n--\n>d\nACGT", "line 5: '--' is grep's separator"),
        (">a\nT01230123012301\n", "line 2: .*colour-space"),
        ("\n        1 acgtacgtac gtacgtacgt\n", "line 2: .*without a FASTA header"),
        ("ID   HBA_HUMAN   Reviewed;   142 AA.\n", "Swiss-Prot"),
        ("@HD\tVN:1.6\n", "SAM"),
        ("r1\t0\tchr1\t5\t60\t4M\t*\t0\t0\tACGT\tIIII\n", "SAM"),
        ("##gff-version 3\n##FASTA\n>a\nACGT\n", "GFF"),
        ("##fileformat=VCFv4.2\n", "VCF"),
        ("<!DOCTYPE html>\n<p>Not found", "HTML"),
        ("name,sequence\na,ACGT\n", "CSV or TSV.*'name', 'sequence'.*`column`"),
        ("# mine\n\n;too\nLOCUS       X 4 bp DNA\nORIGIN\n 1 acgt\n//\n", "line 4: this is a GenBank"),
        ("# mine\n@HD\tVN:1.6\n", "line 2: this is a SAM"),
        ("# mine\nchr1\t.\tgene\t1\t9\t.\t+\t.\tID=a\n", "line 2: this is a GFF"),
        (";old style\nseq1\n" + "ACGT" * 10 + "\n", "line 1: .*without a FASTA header"),
        (">P1;CRAB\nCRYSTALLIN\nMDITIHNPLI*\n", "PIR"),
        (">P1;CRAB\n\nMDITIHNPLI*", "PIR"),
        pytest.param(">P1;CRAB\nalpha crystallin\n" + "MDITIHNPLI\n" * 300 + "*\n", "PIR", id="long PIR"),
    ],
)
def test_errors_name_the_file_the_line_and_the_cause(tmp_path, text, message):
    (tmp_path / "input.fa").write_text(text)
    with pytest.raises(ValueError, match=rf"input\.fa, .*{message}"):
        list(eg.read_sequences(tmp_path / "input.fa"))


@pytest.mark.parametrize(
    "name", ["GenBank", "EMBL", "Clustal", "Stockholm", "PHYLIP", "NEXUS", "PIR", "SeqXML"]
)
def test_other_formats_are_refused_by_name(tmp_path, name):
    annotations = {"molecule_type": "DNA"}
    records = [SeqRecord(Seq("ACGT" * 9), id=key, name=key, annotations=annotations) for key in "ab"]
    SeqIO.write(records, str(tmp_path / "input"), name.lower())
    with pytest.raises(ValueError, match=f"line 1: this is an? {name.removeprefix('Seq')}") as refusal:
        eg.read_sequences(tmp_path / "input")
    assert ("MultipleAlignment.read" in str(refusal.value)) == (name in ("Clustal", "Stockholm"))
    if name in ("Clustal", "Stockholm"):
        assert eg.MultipleAlignment.read(tmp_path / "input").shape == (2, 36)


@pytest.mark.parametrize("comment", ["", ";comment\n", "# comment\n"])
@pytest.mark.parametrize(
    "header",
    ["seq1", "P1;size=10", "P1;sample", "a MSF: 40 Type: N", "a\t1\t2\t3\t4", "a\tb\tc\t1\t9\t.\t+\tgene"],
)
def test_a_header_is_not_taken_for_another_format(comment, header):
    bases = "ACGT" * 10
    for record in f">{header}\n{bases}", f">{header}\n{bases}\n", f"@{header}\n{bases}\n+\n{'I' * 40}\n":
        assert [(name, found) for name, _, found in read(comment + record)] == [(header.split()[0], bases)]


def test_the_format_is_known_before_the_records_are_read():
    for text, expected in (b"\n;x\n>a\n", "fasta"), (b"@a\n", "fastq"), (b"ACGT", "lines"), (b"", "lines"):
        assert open_sequences(io.BytesIO(text)).format == expected


def test_a_missing_file_is_an_error_at_the_call(tmp_path):
    with pytest.raises(FileNotFoundError):
        eg.read_sequences(tmp_path / "missing.fa")


def test_records_come_while_a_pipe_is_still_open():
    read_end, write_end = os.pipe()
    with open(read_end, "rb") as reader, open(write_end, "wb", buffering=0) as writer:
        writer.write(b">a\nAC\n>b\n")
        assert next(eg.read_sequences(reader)).sequence == "AC"


def test_records_are_immutable_values():
    record = eg.Record("a  the first ", "ACGT")
    assert repr(record) == "Record(name='a', description='the first', sequence='ACGT')"
    assert {record, pickle.loads(pickle.dumps(record))} == {eg.Record("a the first", "ACGT")}
    assert record != eg.Record("a the first", "ACG")
    assert b"_files" not in pickle.dumps(record)
    assert eg.Record("", "").name == ""
    with pytest.raises(AttributeError):
        record.sequence = "A"


@pytest.mark.parametrize("name", ["hba_human.fa", "hbb_human.fa"])
def test_the_examples_read_as_in_biopython(name):
    path = Path(__file__).parents[2] / "examples" / name
    (record,) = eg.read_sequences(path)
    expected = SeqIO.read(path, "fasta")
    assert (f"{record.name} {record.description}", record.sequence) == (expected.description, expected.seq)
