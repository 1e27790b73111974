"""Pipes, signals and terminals."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from editgraph._cli import console

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")
COLOUR = re.compile(r"\x1b\[\d+m")


def start(line, **settings):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-m", "editgraph", *line.split()], **pipes, **settings)


@posix
def test_each_query_is_answered_as_it_comes_until_the_reader_leaves(write):
    write("words.txt", "giraffe\n")
    with start("distance words.txt -", env={**os.environ, "PYTHONIOENCODING": "ascii"}) as process:
        for word, distance in (("g", 6), ("graffe", 1), ("giraffe", 0), ("gïraf", 3)):
            process.stdin.write(f"{word}\n".encode())
            process.stdin.flush()
            assert process.stdout.readline().decode() == f"{distance}  giraffe  {word}\n"
        process.stdout.close()
        process.stdin.write(b"unheard\n")
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_traceback_and_no_draft(write, number):
    write("old.txt", "precious")
    before = sorted(os.listdir())
    # A test run in the background would pass on an ignored SIGINT.
    previous = signal.signal(number, signal.default_int_handler)
    with start("search hba.fa - -o old.txt") as process:
        signal.signal(number, previous)
        process.stdin.write(b">a\nMVLS\n>b\nMV\n")
        process.stdin.flush()
        assert b"blastp" in process.stderr.readline()
        process.send_signal(number)
        assert (process.stderr.read(), process.wait()) == (b"", -number)
    assert (sorted(os.listdir()), Path("old.txt").read_text()) == (before, "precious")


@pytest.mark.parametrize(
    "line", ["align hba.fa hbb.fa", "search hba.fa hbb.fa", "wer -s a b --per-utterance"]
)
def test_colour_only_where_it_is_wanted(cli, monkeypatch, line):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    plain, coloured = cli(line).out, cli(f"{line} --color always").out
    assert coloured != plain == COLOUR.sub("", coloured)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert cli(line).out == coloured
    assert cli(f"{line} --color never").out == plain
    assert not COLOUR.search(cli(f"{line} -f tsv").out)
    monkeypatch.setenv("NO_COLOR", "1")
    assert cli(line).out == plain


def test_width(cli):
    assert max(map(len, cli("align hba.fa hbb.fa --width 70").out.splitlines())) == 70


@pytest.mark.parametrize(
    "line", ["align hba.fa hbb.fa", "distance hba.fa hbb.fa", "search hba.fa hbb.fa", "find hba.fa hbb.fa"]
)
def test_progress_only_on_a_terminal(cli, monkeypatch, line):
    from tqdm import tqdm

    line += " --preset levenshtein"
    plain = cli(line)
    assert plain.err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with monkeypatch.context() as without_tqdm:
        without_tqdm.setitem(sys.modules, "tqdm", None)
        assert cli(line) == plain

    drawn, write = [], console.Console.write

    def write_once_drawn(self, text):
        for _ in range(5000):
            if not self.shows_progress or any("100%" in bar for bar in drawn):
                break
            time.sleep(0.001)
        write(self, text)

    monkeypatch.setattr(console, "_SECONDS_BEFORE_BAR", 0)
    monkeypatch.setattr(console, "_SECONDS_BETWEEN_DRAWS", 0.001)
    monkeypatch.setattr(console.Console, "write", write_once_drawn)
    monkeypatch.setattr(tqdm, "monitor_interval", 0)
    monkeypatch.setattr(tqdm, "status_printer", staticmethod(lambda _: drawn.append))
    assert cli(f"{line} --quiet") == plain
    assert drawn == []
    assert cli(line).out == plain.out
    assert any("1/1 queries" in bar for bar in drawn)
