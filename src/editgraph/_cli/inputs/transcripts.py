"""The transcripts that a `wer` command line names: its input flags, and what they read."""

from __future__ import annotations

import argparse
import contextlib
import re
import unicodedata
from collections.abc import Callable
from functools import partial
from typing import Any

from editgraph import error_rate
from editgraph._cli.arguments import UsageError, add_columns, add_inputs, choices_of
from editgraph._cli.console import Console
from editgraph._cli.inputs.columns import choose_columns
from editgraph._cli.inputs.files import InputFile
from editgraph._cli.inputs.streams import open_stream
from editgraph._files.one_of import mapped
from editgraph._files.text import TextFile
from editgraph._files.transcripts import markup
from editgraph._files.transcripts.columns import read_column
from editgraph._files.transcripts.lines import Utterances, Wording, read_lines, warn_of_braces
from editgraph._files.transcripts.pairing import Transcripts, evened, pair_up
from editgraph._files.transcripts.synonyms import read_synonyms
from editgraph._files.warning import warn

_WORDING = Wording(
    "--ids", "--lines", "--column", "give it as the hypotheses of an STM file", "--optional-words"
)
_DIGIT = re.compile(r"\d")
# With its sign, its separators and a per cent sign, but not the stop or bracket after it.
_NUMBER = re.compile(r"(?:(?<![\w.-])[-–]?\.?)?\d+(?:[^\w\s]\d+)*(?: ?[%‰٪％])?")


def add_transcript_inputs(parser: argparse.ArgumentParser, names: tuple[str, str]) -> None:
    add = add_inputs(parser, names, "one utterance a line, NIST trn, STM or CTM, CSV or TSV")
    add("--ids", action="store_true", help="match utterances by their first word, as in Kaldi")
    add(
        "--lines",
        action="store_true",
        help="each line is an utterance as it stands, even if it ends in an (id)",
    )
    add_columns(parser, add, names[1], "hypothesis", "query")
    missing = "an id in only one input, or an empty cell: an error (the default), or an empty utterance"
    add("--missing", choices=choices_of(error_rate, "missing"), default="error", help=missing)
    add(
        "--optional-words",
        action="store_true",
        help="a reference's (word) may be left out, and is then a hit",
    )
    synonyms = (
        "on each line a phrase of the references, and those that are right in its place, with | between"
    )
    add("--synonyms", metavar="FILE", help=synonyms)


def read_synonym_input(options: argparse.Namespace) -> dict[str, list[str]] | None:
    if options.synonyms is None:
        return None
    with open_stream(options.synonyms, "put it in a file") as stream:
        given = read_synonyms(TextFile(stream))
    phrases = [phrase for key, others in given.items() for phrase in (key, *others)]
    plain = dict(zip(phrases, _normalized(phrases, options), strict=True))
    synonyms: dict[str, list[str]] = {}
    for key, others in given.items():
        if plain[key]:
            synonyms.setdefault(plain[key], []).extend(map(plain.__getitem__, others))
    return synonyms


def read_transcript_inputs(options: argparse.Namespace, console: Console) -> list[Transcripts]:
    """Return the references with the hypotheses, and then with those of --compare."""
    if options.ids and options.lines:
        raise UsageError("--lines takes each line as it stands, with no id; leave out it or --ids")
    paths = [options.compare, options.synonyms, *([] if options.strings else [options.first, options.second])]
    if paths.count("-") > 1:
        raise UsageError("only one input can be standard input; name a file for the others")
    systems = _from_strings(options, console) if options.strings else _from_files(options, console)
    if options.by_speaker and systems[0].form in ("lines", "rows"):
        raise ValueError(
            f"--by-speaker takes each speaker from an id, as ann from ann-001, but {options.first!r} has no "
            "ids; give trn or STM, or use --ids or --name-column"
        )
    for index, (ids, said, heard, form) in enumerate(evened(systems) if len(systems) > 1 else systems):
        said = list(map(markup.with_optional_words, said)) if options.optional_words else said
        texts = _normalized(said + heard, options)
        systems[index] = Transcripts(ids, texts[: len(ids)], texts[len(ids) :], form)
    return systems


def _normalized(texts: list[Any], options: argparse.Namespace) -> list[Any]:
    # An accent saved as a mark of its own, as macOS may do, is no error of the recogniser's.
    texts = _changed(texts, partial(unicodedata.normalize, "NFC"))
    if not options.strip_punctuation:
        return texts
    marks = _punctuation_in(list(map(markup.written, texts)))
    # A dash between two spaces must not leave both.
    return _changed(texts, lambda text: " ".join(text.translate(marks).split()))


def _changed(texts: list[Any], change: Callable[[str], str]) -> list[Any]:
    return [
        change(each) if type(each) is str else mapped(each, lambda words: change(" ".join(words)).split())
        for each in texts
    ]


def _punctuation_in(texts: list[str]) -> dict[int, None]:
    marks = {ord(char): None for char in set().union(*texts) if unicodedata.category(char)[0] == "P"}
    numbers = (number for text in filter(_DIGIT.search, texts) for number in _NUMBER.findall(text))
    if number := next((each for each in numbers if each.translate(marks) != each), None):
        warn(
            f"--strip-punctuation makes {number.translate(marks)!r} of {number!r}, so a wrong number may pass "
            "as right; if numbers matter, spell them out on both sides first"
        )
    return marks


def _from_strings(options: argparse.Namespace, console: Console) -> list[Transcripts]:
    if options.ids or options.compare is not None:
        raise UsageError(f"{'--ids' if options.ids else '--compare'} is for files; leave out it or --strings")
    choose_columns([], options, console)
    warn_of_braces([(None, options.first)], TextFile("the reference"))
    return [Transcripts(["1"], [options.first], [options.second])]


def _from_files(options: argparse.Namespace, console: Console) -> list[Transcripts]:
    paths = [options.first, options.second, *([] if options.compare is None else [options.compare])]
    with contextlib.ExitStack() as stack:
        first, *others = files = [
            InputFile(stack.enter_context(open_stream(path)), flag, options.lines)
            for path, flag in zip(paths, ("--column", *["--hypothesis-column"] * 2), strict=False)
        ]
        for file in reversed(others):
            choose_columns((first, file), options, console)
        if options.ids and all(file.column for file in files):
            raise UsageError("--ids takes the first word of a line; for a table's ids, give --name-column")
        said, said_others = _read(first, options, None)
        heard = [_read(file, options, said) for file in others]
    systems = []
    for utterances, heard_others in heard:
        systems.append(pair_up(said, utterances, fills_in=options.missing == "empty"))
        if not systems[-1].ids:
            raise ValueError(f"{options.first}: there is no utterance in it")
        _warn_of_row_order(said_others, heard_others)
        if said.form in ("trn", "STM") and not options.ignore_case:
            _warn_of_case(systems[-1])
    return systems


def _read(
    file: InputFile, options: argparse.Namespace, said: Utterances | None
) -> tuple[Utterances, list[tuple[str, ...]]]:
    if file.column:
        return read_column(file.text, file.column, file.name_column, allows_empty=options.missing == "empty")
    ids = False if options.lines else options.ids or None
    return read_lines(file.text, ids, _WORDING, options.optional_words and said is None, said), []


def _warn_of_row_order(said: list[tuple[str, ...]], heard: list[tuple[str, ...]]) -> None:
    keys = [column for column in said if len(set(column)) == len(column) and column not in heard]
    if any(set(column) == set(other) for column in keys for other in heard):
        warn(
            "the two tables have the same ids in another order, but their rows pair up by position; "
            "choose the column of ids with --name-column"
        )


def _warn_of_case(transcripts: Transcripts) -> None:
    for said, heard in zip(map(markup.written, transcripts.references), transcripts.hypotheses, strict=True):
        if said == said.lower() and heard == heard.lower():
            continue
        words, others = set(said.split()), set(heard.split())
        if {word.lower() for word in words - others} & {word.lower() for word in others - words}:
            warn(
                "some words differ only in case, which counts here; to score as sclite does, give --ignore-case"
            )
            return
