"""Programs written against the first release (commit b837a93) give what that release gave."""

import doctest
import io
import json
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from editgraph._cli import main

HERE = Path(__file__).parent
RECORDED = (HERE / "commands.txt").read_text(encoding="utf-8")
COMMANDS = re.findall(r"^\$ editgraph (.*)\n((?:(?!\$ ).*\n)*)", RECORDED, re.MULTILINE)


def test_the_library_program(tmp_path, monkeypatch):
    shutil.copytree(HERE.parents[1] / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    program = HERE / "library.txt"
    failed, attempted = doctest.testfile(str(program), module_relative=False, encoding="utf-8", verbose=False)
    assert failed == 0 < attempted


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command among the inputs, with one word on standard input. Return its output and any status."""
    shutil.copytree(HERE / "inputs", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def run_command(line):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"graffe\n")))
        status = main(shlex.split(line))
        return capsys.readouterr().out + (f"[status {status}]\n" if status else "")

    return run_command


def rows_of(output):
    """Return each line's fields, without the SAM headers that describe the writer and the order."""
    lines = [line for line in output.splitlines() if not line.startswith(("@HD", "@PG"))]
    return [json_fields(line) if line.startswith("{") else line.split("\t") for line in lines]


def json_fields(line):
    # The last digits of an E-value depend on the system's exp and log.
    return list(json.loads(line, parse_float=lambda text: f"{float(text):.9e}").items())


def test_no_command_is_missed():
    assert len(COMMANDS) == RECORDED.count("\n$ ") > 0


@pytest.mark.parametrize(("line", "recorded"), COMMANDS, ids=[line for line, _ in COMMANDS])
def test_command(run, line, recorded):
    found, expected = rows_of(run(line)), rows_of(recorded)
    assert len(found) == len(expected)
    # A later release may add fields at the end of a row.
    assert [row[: len(old)] for row, old in zip(found, expected, strict=True)] == expected


@pytest.mark.parametrize("flag", ["-o", "--output"])
def test_output_goes_to_a_file(run, flag):
    assert run(f"distance -s kitten sitting {flag} out.txt") == ""
    assert Path("out.txt").read_bytes() == b"3\n"


@pytest.mark.parametrize(
    ("line", "part"),
    [
        ("align -s colour color -f text --color never --width 40", "colo-r"),
        ("align -s colour color --color auto", "colo-r"),
        ("align -s colour color --color always", "\x1b["),
        ("search words.txt -q graffe --alignments", "g-raffe"),
        ("find -s 'a colour chart' 'color chart' --alignments", "colo-r chart"),
        ("wer -s 'the cat sat down' 'the cat sit'", "50.00%"),
    ],
)
def test_text_for_people_keeps_its_flags(run, line, part):
    """Its layout is free to change."""
    output = run(line)
    assert part in output
    assert "[status" not in output
