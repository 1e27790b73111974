"""From the input flags to the two sides of a comparison."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import os
from collections.abc import Iterator

from editgraph._cli.arguments import UsageError
from editgraph._cli.console import Console
from editgraph._cli.inputs.entries import Entry, Input
from editgraph._cli.inputs.files import InputFile
from editgraph._cli.inputs.streams import open_stream
from editgraph._files.sequences.residues import GAP_MARKS


@contextlib.contextmanager
def open_inputs(options: argparse.Namespace, console: Console) -> Iterator[tuple[Input, Input]]:
    """Give the references and the queries."""
    with contextlib.ExitStack() as stack:

        def opened(path: str, column_flag: str, as_text: str) -> InputFile:
            file = InputFile(stack.enter_context(open_stream(path, as_text)), column_flag, console.note)
            file.verbatim = options.lines
            return file

        files = []
        if not options.strings:
            is_second_a_file = not options.query and (options.second == "-" or os.path.exists(options.second))
            files.append(
                opened(options.first, "--column", "put it in a file" if is_second_a_file else "use --strings")
            )
        if files and not options.query:
            files.append(opened(options.second, "--query-column", "put --query before it"))
            files[1].keep_qualities = options.format == "sam"
            for file, other in itertools.permutations(files):
                # --lines holds for both inputs, and would make sequences of the other's headers.
                if other.holds_records() and not file.holds_records():
                    file.withhold_advice_of_lines()
        _question_literals(options, console)
        _choose_columns(files, options, console)

        references = (
            files[0].read() if files else _literal_input({"reference": options.first}, "the reference")
        )
        if options.query:
            literals = {f"query{number}": text for number, text in enumerate(options.query, 1)}
            queries = _literal_input(literals, "the query")
        else:
            queries = files[1].read() if files else _literal_input({"query": options.second}, "the query")
        if references.biological != queries.biological:
            # FASTA is read in upper case, which the other side must be able to match.
            plain = queries if references.biological else references
            plain.entries = (entry._replace(sequence=_upper(entry.sequence)) for entry in plain.entries)
        if options.degap:
            references.entries, queries.entries = (
                map(_degapped, references.entries),
                map(_degapped, queries.entries),
            )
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


def _choose_columns(files: list[InputFile], options: argparse.Namespace, console: Console) -> None:
    """Give each file its own choice, or else the shared one if it suits. One that suits neither is an error."""
    shared, own = _choices(files, options.column, options.query_column, "column")
    suited = [
        file for file in files if shared and len(files) > 1 and not own.get(file) and _suits(file, shared)
    ]
    for file in files:
        file.column = own.get(file) or (shared if file in (suited or files[:1]) else None)
        if shared and file.column is None:
            console.note(f"{file.name} is not read as a table, since it shows no column {shared!r}")

    tables = [file for file in files if file.column is not None]
    shared, own = _choices(files, options.name_column, options.query_name_column, "name-column")
    if (shared and not tables) or not set(own) <= set(tables):
        flag = "--query-column" if own and files[1] not in tables else "--column"
        raise UsageError(f"a column of names goes with a table's sequences; add {flag}")
    tables = [file for file in tables if file not in own]
    suited = [file for file in tables if shared and file.has_column(shared)]
    for file in files:
        file.name_column = own.get(file) or (shared if file in (suited or tables) else None)


def _choices(
    files: list[InputFile], given: list[str] | None, for_query: str | None, flag: str
) -> tuple[str | None, dict[InputFile, str]]:
    """Return a flag's choice for all the files, and those for single ones."""
    first, *second = given or [""]
    is_repeated = bool(second)
    second += [for_query] if for_query else []
    if len(second) > 1:
        raise UsageError(f"each input has one column; give --{flag} and --query-{flag} at most once each")
    if len(files) < (2 if second else bool(first)):
        named = f"--query-{flag}" if for_query else f"a second --{flag}" if second else f"--{flag}"
        raise UsageError(f"{named} is for a file, but that input is the text itself; leave it out")
    if is_repeated:
        return None, {file: choice for file, choice in zip(files, [first, *second], strict=True) if choice}
    return first or None, {files[1]: second[0]} if second else {}


def _suits(file: InputFile, column: str) -> bool:
    # A table without the column must not pass for a list, unless --lines says that it is one.
    return file.has_column(column) or (not file.verbatim and file.looks_like_table())


def _upper(text: str) -> str:
    # Beyond ASCII, upper case may be longer, which would shift positions.
    return text.encode(errors="surrogatepass").upper().decode(errors="surrogatepass")


def _degapped(entry: Entry) -> Entry:
    sequence = entry.sequence
    for mark in GAP_MARKS:
        sequence = sequence.replace(mark, "")
    if len(sequence) == len(entry.sequence):
        return entry
    qualities = itertools.compress(entry.qualities, (symbol not in GAP_MARKS for symbol in entry.sequence))
    return entry._replace(sequence=sequence, qualities="".join(qualities))


def _literal_input(literals: dict[str, str], name: str) -> Input:
    side = Input([Entry(key, text, text=text) for key, text in literals.items()], name, "literals")
    side.count = literals.__len__
    return side
