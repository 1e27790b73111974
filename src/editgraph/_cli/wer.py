"""The command wer."""

from __future__ import annotations

import argparse
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, cast

import editgraph as eg
from editgraph._cli import arguments, models
from editgraph._cli.arguments import UsageError
from editgraph._cli.console import Console
from editgraph._cli.formats.tables import Table
from editgraph._cli.formats.text import BOLD, COLOURS
from editgraph._cli.inputs import open_stream
from editgraph._error_rate.display import as_text, overview
from editgraph._error_rate.report import Counts, new_report
from editgraph._files.transcripts import Transcripts, read_transcripts
from editgraph._models.costs import COST_PRESETS

_UTTERANCES_A_CALL = 2000
_COUNTS = ("rate", "errors", "reference_length", "hits", "substitutions", "deletions", "insertions")


def add_command(commands: Any) -> None:
    inputs = ("REFERENCE", "HYPOTHESIS")
    parser = commands.add_parser(
        "wer",
        help="measure the word or character error rate",
        usage=f"%(prog)s [flags] {' '.join(inputs)}",
        description="Measure the word or character error rate. Each line is an utterance.",
    )
    add = arguments.add_inputs(parser, inputs, "one utterance a line")
    add("--ids", action="store_true", help="match utterances by their first word, as in Kaldi")

    add = parser.add_argument_group("wer").add_argument
    add("--unit", choices=("word", "char"), default="word", help="what to count (default: word)")
    add("--per-utterance", action="store_true", help="report each utterance")

    add = parser.add_argument_group(
        "costs", "They choose the alignment; every error counts as one."
    ).add_argument
    add("-p", "--preset", type=_cost_preset, metavar="NAME", help=", ".join(COST_PRESETS))
    arguments.add_costs(add)
    # Scripts may spell out the only mode that there is.
    add("-m", "--mode", help=argparse.SUPPRESS)
    parser.set_defaults(run=wer, matrix=None, unknown=None)
    arguments.add_output(parser, ("text", "tsv", "jsonl"))


def _cost_preset(text: str) -> str:
    if text.lower() not in COST_PRESETS:
        raise argparse.ArgumentTypeError(
            f"wer takes a preset of costs ({', '.join(COST_PRESETS)}), and {text!r} is not one"
        )
    return text.lower()


def wer(options: argparse.Namespace, console: Console) -> None:
    models.check_flags(options)
    costs = cast("eg.Costs", models.method_of(options, options.preset).model)
    ids, *sides = _transcripts(options)
    # An accent saved as a mark of its own, as macOS may do, is no error of the recogniser's.
    references, hypotheses = ([unicodedata.normalize("NFC", line) for line in side] for side in sides)
    if not options.ids and _start_with_ids(references, hypotheses):
        console.note("the lines seem to start with ids, which count as words unless you give --ids")
    alignments: list[eg.Alignment] = []
    with console.progress("utterances", ids.__len__):
        for start in range(0, len(ids), _UTTERANCES_A_CALL):
            part = slice(start, start + _UTTERANCES_A_CALL)
            alignments += eg.error_rate(
                references[part], hypotheses[part], unit=options.unit, costs=costs, workers=options.workers
            ).alignments
            console.done = len(alignments)
    report = new_report(alignments, options.unit)

    if options.format == "text":
        console.write(_text(report, ids, options.per_utterance, console))
    elif options.per_utterance:
        table = Table(options.format, ("id", "unit", *_COUNTS, "reference_text", "hypothesis_text"))
        rows = (
            table.row(
                [
                    name,
                    options.unit,
                    *_fields(Counts(each.matches, each.mismatches, each.deletions, each.insertions)),
                    *texts,
                ]
            )
            for name, each, *texts in zip(ids, alignments, references, hypotheses, strict=True)
        )
        console.write(table.header + "".join(rows))
    else:
        table = Table(options.format, ("utterances", "unit", *_COUNTS))
        console.write(table.header + table.row([len(ids), options.unit, *_fields(report._counts)]))


def _transcripts(options: argparse.Namespace) -> Transcripts:
    if options.strings:
        if options.ids:
            raise UsageError("--ids matches the lines of two files; leave out it or --strings")
        return Transcripts(["1"], [options.first], [options.second])
    with open_stream(options.first) as first, open_stream(options.second) as second:
        transcripts = read_transcripts(first, second, ids=options.ids)
    if not transcripts.ids:
        raise ValueError(f"{options.first}: there is no utterance in it")
    return transcripts


def _start_with_ids(references: list[str], hypotheses: list[str]) -> bool:
    said, heard = ({"".join(line.split(None, 1)[:1]) for line in side} for side in (references, hypotheses))
    return said == heard and len(said) == len(references) > 1 and all(re.search(r"\d", word) for word in said)


def _fields(counts: Counts) -> list[Any]:
    return [getattr(counts, name) for name in _COUNTS]


def _text(report: eg.ErrorReport, ids: Sequence[str], per_utterance: bool, console: Console) -> str:
    def painted(marks: re.Match[str]) -> str:
        return re.sub(
            "[SDI]", lambda mark: console.paint(mark[0], COLOURS[mark[0].replace("S", "R")]), marks[0]
        )

    text = as_text(report, ids, console.width) if per_utterance else overview(report)
    headline, rest = text.split("\n", 1)
    return f"{console.paint(headline, BOLD)}\n{re.sub('(?m)^ [ SDI]+$', painted, rest)}\n"
