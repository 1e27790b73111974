"""The transcripts that a `wer` command line names: its input flags, and what they read."""

from __future__ import annotations

import argparse

from editgraph._cli.arguments import UsageError, add_inputs
from editgraph._cli.inputs.streams import open_stream
from editgraph._error_rate.measure import MISSING
from editgraph._files.layout import HEAD_LINES, by_names, readings, table_columns
from editgraph._files.text import TextFile
from editgraph._files.transcripts.columns import read_column
from editgraph._files.transcripts.lines import Utterances, Wording, read_lines
from editgraph._files.transcripts.pairing import Transcripts, pair_up
from editgraph._files.warning import warn

_WORDING = Wording("--ids", "--lines", "--column")


def add_transcript_inputs(parser: argparse.ArgumentParser, names: tuple[str, str]) -> None:
    add = add_inputs(parser, names, "one utterance a line, NIST trn, CSV or TSV")
    add("--ids", action="store_true", help="match utterances by their first word, as in Kaldi")
    add(
        "--lines",
        action="store_true",
        help="each line is an utterance as it stands, even if it ends in an (id)",
    )
    for flag, what in ("column", "text"), ("name-column", "ids"):
        both = f"a table's column of {what}, by name or by number from 0; give it twice for one of each input"
        add(f"--{flag}", action="append", metavar="COLUMN", help=both)
        add(
            f"--hypothesis-{flag}", f"--query-{flag}", metavar="COLUMN", help=f"likewise, for {names[1]} only"
        )
    missing = "an id in only one input, or an empty cell: an error (the default), or an empty utterance"
    add("--missing", choices=MISSING, default="error", help=missing)


def read_transcript_inputs(options: argparse.Namespace) -> Transcripts:
    if options.ids and options.lines:
        raise UsageError("--lines takes each line as it stands, with no id; leave out it or --ids")
    if options.strings:
        for name in "ids", "column", "name_column", "hypothesis_column", "hypothesis_name_column":
            if getattr(options, name):
                raise UsageError(f"--{name.replace('_', '-')} is for files; leave out it or --strings")
        return Transcripts(["1"], [options.first], [options.second])
    with open_stream(options.first) as first, open_stream(options.second) as second:
        files = TextFile(first), TextFile(second)
        choices = zip(files, *_columns(files, options), strict=True)
        (said, said_others), (heard, heard_others) = (_read(*choice, options) for choice in choices)
    transcripts = pair_up(said, heard, fills_in=options.missing == "empty")
    if not transcripts.ids:
        raise ValueError(f"{options.first}: there is no utterance in it")
    _warn_of_row_order(said_others, heard_others)
    if said.form == "trn" and not options.ignore_case:
        _warn_of_case(transcripts)
    return transcripts


def _read(
    file: TextFile, column: str, name_column: str, options: argparse.Namespace
) -> tuple[Utterances, list[tuple[str, ...]]]:
    if column:
        return read_column(file, column, name_column or None, allows_empty=options.missing == "empty")
    return read_lines(file, False if options.lines else options.ids or None, _WORDING), []


def _columns(files: tuple[TextFile, TextFile], options: argparse.Namespace) -> tuple[list[str], list[str]]:
    """Return each input's column of text and its column of ids, with "" for none."""
    shared, columns = _choices(options.column, options.hypothesis_column, "column")
    if shared:
        # It goes to the input that is a table if only one is.
        are_tables = [not columns[index] and _is_table(file, shared) for index, file in enumerate(files)]
        wanted = are_tables if any(are_tables) else [True, True]
        columns = [own or (shared if is_table else "") for own, is_table in zip(columns, wanted, strict=True)]
    shared, names = _choices(options.name_column, options.hypothesis_name_column, "name-column")
    if (shared and not any(columns)) or any(
        name and not column for name, column in zip(names, columns, strict=True)
    ):
        raise UsageError("a column of ids goes with a table's text; add --column")
    if options.ids and all(columns):
        raise UsageError("--ids takes the first word of a line; for a table's ids, give --name-column")
    return columns, [name or shared for name in names]


def _choices(given: list[str] | None, for_hypothesis: str | None, flag: str) -> tuple[str, list[str]]:
    """Return a flag's choice for both inputs, and those for each one."""
    given = given or [""]
    if len(given) + bool(for_hypothesis) > 2:
        raise UsageError(
            f"each input has one column; give --{flag} and --hypothesis-{flag} at most once each"
        )
    return ("", given) if len(given) == 2 else (given[0], ["", for_hypothesis or ""])


def _is_table(file: TextFile, column: str) -> bool:
    lines = "".join(block.text for block in file.peek(2)).split("\n", HEAD_LINES)[:HEAD_LINES]
    return bool(table_columns(lines) or by_names(readings("\n".join(lines)), [column]))


def _warn_of_row_order(said: list[tuple[str, ...]], heard: list[tuple[str, ...]]) -> None:
    keys = [column for column in said if len(set(column)) == len(column) and column not in heard]
    if any(set(column) == set(other) for column in keys for other in heard):
        warn(
            "the two tables have the same ids in another order, but their rows pair up by position; "
            "choose the column of ids with --name-column"
        )


def _warn_of_case(transcripts: Transcripts) -> None:
    for said, heard in zip(transcripts.references, transcripts.hypotheses, strict=True):
        if said == said.lower() and heard == heard.lower():
            continue
        words, others = set(said.split()), set(heard.split())
        if {word.lower() for word in words - others} & {word.lower() for word in others - words}:
            warn(
                "some words differ only in case, which counts here; to score as sclite does, give --ignore-case"
            )
            return
