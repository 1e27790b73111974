"""The command wer."""

from __future__ import annotations

import argparse
import re
import unicodedata
from typing import Any, cast

import editgraph as eg
from editgraph._batch.threads import crew_of
from editgraph._cli import arguments, models
from editgraph._cli.console import Console
from editgraph._cli.formats.tables import Table
from editgraph._cli.formats.text import COLOURS
from editgraph._cli.formats.titles import BOLD
from editgraph._cli.inputs.transcripts import add_transcript_inputs, read_transcript_inputs
from editgraph._error_rate.display import as_text, overview
from editgraph._error_rate.measure import UNITS, measure
from editgraph._error_rate.pairing import Corpus
from editgraph._error_rate.report import Counts, new_report
from editgraph._files.transcripts.pairing import Transcripts

_UTTERANCES_A_CALL = 2000
_COUNTS = ("rate", "errors", "reference_length", "hits", "substitutions", "deletions", "insertions")
_MEASURES = ("mer", "wil")


def add_command(commands: Any) -> None:
    inputs = ("REFERENCE", "HYPOTHESIS")
    parser = arguments.add_parser(
        commands,
        "wer",
        "measure the word or character error rate",
        "Utterances pair up by their ids, or else by position.",
        inputs,
    )
    add_transcript_inputs(parser, inputs)

    add = parser.add_argument_group("wer").add_argument
    add(
        "--unit",
        choices=UNITS,
        default="word",
        help="what to count (default: word); a grapheme is a letter with its marks",
    )
    add("--strip-punctuation", action="store_true", help="remove punctuation from both sides first")
    add("--per-utterance", action="store_true", help="report each utterance")

    arguments.add_costs_alone(parser, "wer", "They choose the alignment; every error counts as one.")
    parser.set_defaults(run=wer)
    arguments.add_output(parser, arguments.TABLES)


def wer(options: argparse.Namespace, console: Console) -> None:
    models.check_flags(options)
    costs = cast("eg.Costs", models.method_of(options, options.preset).model)
    ids, *sides = read_transcript_inputs(options, console)
    transcripts = Transcripts(ids, *(_normalized(side, options.strip_punctuation) for side in sides))
    needs_alignments = options.format == "text" or options.per_utterance
    alignments: list[eg.Alignment] = []
    counts = [Counts(0, 0, 0, 0)]
    with console.progress("utterances", ids.__len__):
        for start in range(0, len(ids), _UTTERANCES_A_CALL):
            part = slice(start, start + _UTTERANCES_A_CALL)
            corpus = Corpus(transcripts.references[part], transcripts.hypotheses[part], None)
            scored = measure(corpus, options.unit, None, costs, crew_of(options.workers, None))
            # A report works when it is asked, which must be while progress is shown.
            if needs_alignments:
                alignments += scored.alignments
            else:
                counts.append(scored._counts)
            console.done = start + len(corpus.references)

    if not needs_alignments:
        totals = Counts(*map(sum, zip(*counts, strict=True)))
        table = Table(options.format, ("utterances", "unit", *_COUNTS, *_MEASURES))
        console.write(
            table.header + table.row([len(ids), options.unit, *_fields(totals, _COUNTS + _MEASURES)])
        )
        return
    report = new_report(alignments, options.unit, tuple(ids))
    if options.format == "text":
        console.write(_text(report, options.per_utterance, console))
    else:
        console.write(_utterance_table(report, transcripts, options.format))


def _normalized(texts: list[str], strips_punctuation: bool) -> list[str]:
    # An accent saved as a mark of its own, as macOS may do, is no error of the recogniser's.
    texts = [unicodedata.normalize("NFC", text) for text in texts]
    if not strips_punctuation:
        return texts
    marks = {ord(char): None for char in set().union(*texts) if unicodedata.category(char)[0] == "P"}
    # A dash between two spaces must not leave both.
    return [" ".join(text.translate(marks).split()) for text in texts]


def _fields(counts: Counts, names: tuple[str, ...]) -> list[Any]:
    return [getattr(counts, name) for name in names]


def _utterance_table(report: eg.ErrorReport, transcripts: Transcripts, format: str) -> str:
    table = Table(format, ("id", "unit", *_COUNTS, "reference_text", "hypothesis_text", *_MEASURES))
    rows = [table.header]
    for each, name, *texts in zip(report.alignments, *transcripts, strict=True):
        counts = Counts(each.matches, each.mismatches, each.deletions, each.insertions)
        rows.append(
            table.row([name, report._unit, *_fields(counts, _COUNTS), *texts, *_fields(counts, _MEASURES)])
        )
    return "".join(rows)


def _text(report: eg.ErrorReport, per_utterance: bool, console: Console) -> str:
    def painted(marks: re.Match[str]) -> str:
        return re.sub(
            "[SDI]", lambda mark: console.paint(mark[0], COLOURS[mark[0].replace("S", "R")]), marks[0]
        )

    text = as_text(report, console.width) if per_utterance else overview(report)
    headline, counts, *rest = text.split("\n")
    measures = f"MER {report.mer:.2%}, WIL {report.wil:.2%}"
    details = re.sub("(?m)^ [ SDI]+$", painted, "\n".join([counts, measures, *rest]))
    return f"{console.paint(headline, BOLD)}\n{details}\n"
