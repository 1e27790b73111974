"""Sequence files that can be read in more than one way."""

import gzip
import io
import pickle

import pytest
from Bio import SeqIO

import editgraph as eg

FIRMS = "id,name,city\n1,Acme Corp,Oslo\n2,Globex,Berlin"


def read(text, **columns):
    return [(record.name, record.sequence) for record in eg.read_sequences(io.StringIO(text), **columns)]


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("My genes\n>a\nACGT", "pearson"),
        ("Haemoglobins\n\nfrom Smith, 2020; see p. 4\n;x\n>a one\nMVLS\n;y\nPAD\n>b\nMV\n", "pearson"),
        ("Sequences\n>empty\n>a\nacgtACGT\n", "pearson"),
        # One record, since Biopython's reader of this dialect gives each the name of the first.
        ("! exported\n>a\nACGT\n!more\nAC\n# and\nT\n", "blast"),
        ("!x\n>a\n", "blast"),
    ],
)
def test_titles_and_comments_read_as_in_biopython(text, dialect):
    expected = SeqIO.parse(io.StringIO(text), f"fasta-{dialect}")
    assert read(text) == [(record.id, str(record.seq).upper()) for record in expected]


def test_a_title_above_fastq():
    assert read("My reads\n@a\nACGT\n+\n!III\n") == read("! run 4\n@a\nACGT\n+\n!III") == [("a", "ACGT")]


@pytest.mark.parametrize(
    "text", ["# no reads passed", "# no reads passed\n\n#\n", ";empty\n", "! none found\n"]
)
def test_comments_alone_are_no_records(text):
    assert read(text) == []


def test_single_words_with_a_mark_are_comments_only_in_a_file_named_as_fasta(tmp_path):
    assert read("#ff0000\n#tag\n") == [("1", "#ff0000"), ("2", "#tag")]
    (tmp_path / "none.fa.gz").write_bytes(gzip.compress(b"#empty\n"))
    assert list(eg.read_sequences(tmp_path / "none.fa.gz")) == []


@pytest.mark.parametrize(
    "line", ["1 acgt ac", "ACGT AC 60", "1ACGTAC", "ACGTAC60", "0001 ACGTAC", "AC 10 GT\tAC"]
)
def test_pasted_positions_need_no_warning(line):
    assert read(f">a\n{line}\n") == [("a", "ACGTAC")]


@pytest.mark.parametrize("line", ["ACG5TAC", "A1C2G3T4A5C6", "ACGTAC0123", "01ACGTAC"])
def test_other_digits_are_dropped_with_one_warning(line):
    with pytest.warns(eg.InputWarning, match="line 2: the digits in") as caught:
        assert read(f">a\n{line}\n>b\n{line}\n") == [("a", "ACGTAC"), ("b", "ACGTAC")]
    assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize("size", [3, 10**5])
@pytest.mark.parametrize("qualities", ["II\tI", "II I", "II II", "II\x7fI", "IIéI", "II\nI\x01"])
def test_bad_qualities_are_read_with_a_warning(qualities, size, set_chunk_size):
    set_chunk_size(size)
    line = 8 + qualities.count("\n")
    with pytest.warns(eg.InputWarning, match=f"line {line}: .* is no quality, so 'r'"):
        records = read(f"@a\tx\nAC\n+\n!~\n@r\nACGT\n+\n{qualities}\n@z\nA\n+\nI\n")
    assert records == [("a", "AC"), ("r", "ACGT"), ("z", "A")]


def test_a_wrapped_sequence_without_a_header_gets_a_warning():
    row = "ACGT" * 15 + "\n"
    with pytest.warns(eg.InputWarning, match="'>name'"):
        assert len(read(row * 2 + "AC\n")) == 3
    assert len(read(">name\n" + row * 2 + "AC\n")) == 1
    assert len(read(row * 3)) == 3


@pytest.mark.parametrize("text", [FIRMS, FIRMS.replace(",", ";"), FIRMS.replace(",", "\t"), FIRMS[:28]])
def test_a_table_read_as_a_list_gets_a_warning(text):
    with pytest.warns(eg.InputWarning, match="'id', 'name', 'city'.*`column`"):
        assert read(text)[0] == ("1", text.split("\n")[0])


@pytest.mark.parametrize("text", ["name\nAcme\n", '"Acme, Inc."\nGlobex\n'])
def test_so_does_a_csv_file_of_one_column(tmp_path, text):
    (tmp_path / "firms.csv").write_text(text)
    with pytest.warns(eg.InputWarning, match="looks like a table"):
        eg.Database.read(tmp_path / "firms.csv")


def test_columns_by_name_and_by_number(tmp_path):
    assert read(FIRMS, column="NAME") == read(FIRMS, column=1) == [("2", "Acme Corp"), ("3", "Globex")]
    assert read(FIRMS, column="city", name_column=1) == [("Acme Corp", "Oslo"), ("Globex", "Berlin")]
    assert read("id,sequence\n,acgt\n", column="sequence", name_column="id") == [("line2", "acgt")]
    (tmp_path / "firms.csv").write_text(FIRMS)
    database = eg.Database.read(tmp_path / "firms.csv", column="name", name_column="id")
    assert [(hit.name, hit.distance) for hit in database.search("Globex", limit=1)] == [("2", 0)]


def test_a_name_with_spaces_stays_whole():
    records = list(eg.read_sequences(io.StringIO(FIRMS), column="city", name_column="name"))
    assert pickle.loads(pickle.dumps(records)) == records
    assert repr(records[0]) == "Record(name='Acme Corp', description='', sequence='Oslo')"
    assert eg.Database(records).names == ("Acme Corp", "Globex")


@pytest.mark.parametrize("text", ["id,name\n1,a\n2, \n3,b\n\n", "name\na\n\nb\n", 'name\na\n""\nb\n'])
def test_an_empty_cell_is_skipped_with_a_warning(text):
    with pytest.warns(eg.InputWarning, match="skipped the row on line 3, where column 'name' is empty"):
        assert read(text, column="name") == [("2", "a"), ("4", "b")]


def test_a_cell_of_several_lines_is_no_empty_row():
    assert read('name\n"a\n\nb"\nc\n', column="name") == [("2", "a\n\nb"), ("5", "c")]


def test_columns_that_cannot_be_had():
    for text in ">a one, two\nACGT\n", "@a\nAC\n+\n,;\n":
        with pytest.raises(ValueError, match="FASTA or FASTQ, which has no columns"):
            read(text, column=0)
    with pytest.raises(TypeError, match="`column` too"):
        read(FIRMS, name_column="id")
