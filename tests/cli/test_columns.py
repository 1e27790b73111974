"""Tables as inputs."""

import pytest

FIRMS = "id,name,city\n1,Acme,Oslo\n2,Globex,Berlin"
TEXTS = ("reference_text", "query_text", "distance")


@pytest.fixture(autouse=True)
def _tables(write):
    write("n.csv", FIRMS)
    write("q.tsv", "Orders, May\n\nFirm\tKey\nGlobx\tk 1\n")
    write("list.txt", "Globx\nname\n")


@pytest.mark.parametrize("command", ["search", "find", "align", "distance"])
@pytest.mark.parametrize("column", ["name", "NAME", "1"])
def test_each_command_takes_a_column(cli, command, column):
    run = cli(f"{command} n.csv -q Globex --column {column} --name-column city --max-distance 0 -f jsonl")
    assert (run.fields("reference", *TEXTS), run.err) == ([("Berlin", "Globex", "Globex", 0)], "")


@pytest.mark.parametrize(
    ("line", "flag"),
    [("n.csv -q Globex", "--column"), ("- -q Globex", "--column"), ("list.txt n.csv", "--query-column")],
)
def test_a_table_given_as_a_list_gets_one_warning_whose_advice_works(cli, line, flag):
    def run(more=""):
        return cli(f"search {line} --quiet -f jsonl {more}", stdin=FIRMS.encode())

    (warning,) = run().err.splitlines()
    assert warning.startswith("editgraph: warning: ")
    assert f"('id', 'name', 'city') with {flag};" in warning
    assert run(f"{flag} name").err == run("--lines").err == ""
    assert "Oslo" not in run(f"{flag} name").out


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("--column name --query-column firm", ("3", "4")),
        ("--column name --column firm --name-column id --name-column key", ("2", "k 1")),
        ("--column name --query-column firm --name-column city", ("Berlin", "4")),
        ("--column name --query-column firm --name-column key", ("3", "k 1")),
        ("--column name --query-column firm --name-column id --query-name-column 1", ("2", "k 1")),
    ],
)
def test_each_input_has_its_own_choice(cli, flags, names):
    run = cli(f"search n.csv q.tsv --limit 1 -f jsonl {flags}")
    assert run.fields("reference", "query", *TEXTS) == [(*names, "Globex", "Globx", 1)]


@pytest.mark.parametrize("column", ["name", "1"])
def test_a_shared_column_passes_over_a_list_and_fasta(cli, write, column):
    write("x.fa", {"x name, too": "GLOBEX"})
    line = f"--column {column} --max-distance 1 -f jsonl"
    run = cli(f"search n.csv list.txt {line}")
    assert run.fields(*TEXTS) == [("Globex", "Globx", 1)]
    assert "list.txt is not read as a table" in run.err
    assert cli(f"search list.txt n.csv {line}").fields(*TEXTS) == [("Globx", "Globex", 1)]
    assert cli(f"search x.fa n.csv {line}").fields("reference", "query", "distance") == [("x", "3", 0)]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("n.csv q.tsv --column name", "q.tsv: there is no column 'name'"),
        ("n.csv list.txt --column nmae", "'id', 'name', 'city'"),
        ("list.txt list.txt --column firm", "list.txt: there is no column 'firm'"),
        ("n.csv n.csv --column name --name-column key", "no column 'key'"),
        ("hba.fa -q MV --column 0", "has no columns"),
    ],
)
def test_a_column_that_is_not_there(cli, line, words):
    run = cli(f"search {line}")
    assert (run.status, run.out) == (1, "")
    assert words in run.err


@pytest.mark.parametrize("command", ["align", "distance"])
@pytest.mark.parametrize("second", ["b.csv", "-"])
@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("w,n\ncat,1\n,2\ndog,3\nbird,4\n", "My words\n\nn;w\n1;cut\n2;cow\n3;\n4;bird\n\n"),
        ("w\ncat\n\ndog\nbird\n", 'w\ncut\ncow\n""\nbird\n'),
        ('w,n\ncat,"1\n\n1"\n,2\ndog,3\nbird,4\n', "w,n\ncut,1\ncow,2\n,\nbird,4\n"),
    ],
)
def test_empty_cells_do_not_shift_the_pairs(cli, write, command, second, a, b):
    write("a.csv", a)
    write("b.csv", b)
    run = cli(f"{command} a.csv {second} --column w --quiet -f jsonl", stdin=b.encode())
    assert run.fields(*TEXTS) == [("cat", "cut", 1), ("bird", "bird", 0)]
    assert run.err.count("a.csv: skipped the row on line") == 1


def test_two_columns_of_one_table_and_a_lone_cell_that_meets_only_its_own_row(cli, write):
    write("t.csv", "said,typed\ncat,\ndog,dig\n")
    assert cli("distance t.csv t.csv --column said --column typed -f jsonl").fields(*TEXTS) == [
        ("dog", "dig", 1)
    ]
    assert cli("distance t.csv t.csv --column typed --column said -f jsonl").fields(*TEXTS) == [
        ("dig", "dog", 1)
    ]
    assert cli("search t.csv -q x --column typed -f jsonl").fields("reference_text") == [("dig",)]


def test_rows_are_shown_and_blamed_by_name_and_line(cli):
    line = "n.csv --column name --name-column city -q Acme"
    assert cli(f"distance {line}").out == "0  Acme (Oslo)  Acme\n5  Globex (Berlin)  Acme\n"
    assert "n.csv, line 2: 'e' at position 3" in cli(f"align {line} -p blastn").err
