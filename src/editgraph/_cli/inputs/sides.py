"""From the input flags to the two sides of a comparison."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import os
from collections.abc import Iterator

from editgraph._cli.console import Console
from editgraph._cli.inputs.columns import choose_columns
from editgraph._cli.inputs.entries import Input
from editgraph._cli.inputs.files import InputFile
from editgraph._cli.inputs.streams import open_stream
from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._writers.results import Entry


@contextlib.contextmanager
def open_inputs(
    options: argparse.Namespace, console: Console, queries: Input | None
) -> Iterator[tuple[Input, Input]]:
    """Give the references and the queries. A command may have read the latter in its own way."""
    with contextlib.ExitStack() as stack:

        def opened(path: str, column_flag: str, as_text: str) -> InputFile:
            stream = stack.enter_context(open_stream(path, as_text))
            return InputFile(stream, column_flag, options.lines)

        files = []
        if not options.strings:
            is_second_a_file = not options.query and (options.second == "-" or os.path.exists(options.second))
            as_text = "put it in a file" if is_second_a_file else "use --strings"
            files.append(opened(options.first, "--column", as_text))
        if files and not options.query and queries is None:
            files.append(opened(options.second, "--query-column", "put --query before it"))
            files[1].keep_qualities = options.format == "sam"
            for file, other in itertools.permutations(files):
                # --lines holds for both inputs, and would make sequences of the other's headers.
                if other.holds_records() and not file.holds_records():
                    file.text.advice_for_prose = ""
        _question_literals(options, console)
        choose_columns(files, options, console)

        sides = [file.read() for file in files] or [_literals({"reference": options.first}, "the reference")]
        if len(sides) == 1:
            numbered = {f"query{number}": text for number, text in enumerate(options.query or (), 1)}
            sides.append(queries or _literals(numbered or {"query": options.second}, "the query"))
        references, queries = sides
        if references.biological != queries.biological:
            # FASTA is read in upper case, which the other side must be able to match.
            plain = queries if references.biological else references
            plain.entries = (entry._replace(sequence=upper_ascii(entry.sequence)) for entry in plain.entries)
        for side in sides if options.degap else ():
            side.entries = map(degapped, side.entries)
        yield references, queries


def _question_literals(options: argparse.Namespace, console: Console) -> None:
    literals = [(text, "--query", "to read the file, leave --query out") for text in options.query or ()]
    if options.strings:
        advice = "for one of each, use --query in its place"
        literals += [(text, "--strings", advice) for text in (options.first, options.second) if text]
    for text, flag, advice in literals:
        if os.path.isfile(text):
            # A plain word may be a file's name by chance.
            say = console.note if text.isalpha() else console.warn
            say(f"{flag} takes {text!r} as text, not as a file; {advice}")


def upper_ascii(text: str) -> str:
    # Beyond ASCII, upper case may be longer, which would shift positions.
    return text.encode(errors="surrogatepass").upper().decode(errors="surrogatepass")


def degapped(entry: Entry) -> Entry:
    sequence = entry.sequence
    for mark in GAP_MARKS:
        sequence = sequence.replace(mark, "")
    if len(sequence) == len(entry.sequence):
        return entry
    qualities = itertools.compress(entry.qualities, (symbol not in GAP_MARKS for symbol in entry.sequence))
    return entry._replace(sequence=sequence, qualities="".join(qualities))


def _literals(literals: dict[str, str], name: str) -> Input:
    side = Input([Entry(key, text, text=text) for key, text in literals.items()], name, "literals")
    side.count = literals.__len__
    return side
