"""--min-similarity in the commands that compare sequences."""

import pytest


@pytest.mark.parametrize("command", ["align", "distance", "search"])
@pytest.mark.parametrize(("bound", "count"), [("0.2", 1), ("0.2000001", 0)])
def test_a_bound_that_falls_on_a_pair_keeps_it(cli, command, bound, count):
    line = f"{command} -s abcde aXXXX --min-similarity {bound}"
    found = cli(f"{line} -f jsonl").objects
    assert [(each["distance"], each.popitem()) for each in found] == [(4, ("similarity", 0.2))] * count
    assert cli(f"{line} -f tsv").out.split("\n")[0].endswith("\tsimilarity")
    assert ("0.200" in cli(line).out) == bool(count)
    assert "similarity" not in cli(f"{command} -s abcde aXXXX -f jsonl").out


@pytest.mark.parametrize("command", ["align", "distance"])
def test_both_bounds_hold_for_rows_that_pair_up(cli, write, command):
    write("a", "ab\nSociété\nabcdefghij\n")
    write("b", "ax\nSocieta\nabcdefghXX\n")
    run = cli(f"{command} a b --min-similarity 0.8 --max-distance 1 --ignore-accents -f jsonl")
    assert run.fields("reference", "similarity") == [("2", 6 / 7)]


def test_search_ranks_by_similarity(cli, write):
    write("words", "TTAA\nAAAAGGG\nCC\n")
    line = "search words -q AAAA -f jsonl"
    assert cli(f"{line} --limit 2").fields("reference_text") == [("TTAA",), ("AAAAGGG",)]
    for strands in "", "--both-strands":
        run = cli(f"{line} --min-similarity 0.5 {strands}")
        assert run.fields("reference_text", "similarity") == [("AAAAGGG", 4 / 7), ("TTAA", 0.5)]


def test_it_selects_costs_for_fasta(cli):
    assert "--preset levenshtein" in cli("search hba.fa hbb.fa --min-similarity 0.4").err


@pytest.mark.parametrize(
    ("flags", "message"),
    [("-m infix", "compares whole sequences"), ("-p blastp", "--min-similarity with costs")],
)
def test_it_needs_costs_and_the_global_mode(cli, flags, message):
    run = cli(f"search -s a b --min-similarity 0.5 {flags}")
    assert run.status == 2
    assert message in run.err
