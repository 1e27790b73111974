"""The output of `wer`. `reports` has one for the hypotheses, and then one for those of --compare."""

from __future__ import annotations

import argparse
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any

import editgraph as eg
from editgraph._alignment.views.labels import display_width, label
from editgraph._cli.console import Console
from editgraph._cli.formats.text import COLOURS
from editgraph._cli.formats.titles import BOLD
from editgraph._files.transcripts.markup import written
from editgraph._files.transcripts.pairing import Transcripts
from editgraph._writers.tables import Table

Fields = dict[str, Any]


def as_table(
    reports: Sequence[eg.ErrorReport], transcripts: Transcripts, options: argparse.Namespace, console: Console
) -> str:
    if options.per_utterance:
        rows = _utterance_rows(reports[0], transcripts, options)
    elif options.by_speaker:
        rows = _speaker_rows(reports, transcripts, options)
    else:
        rows = iter([_pooled(reports, options)])
    first = next(rows)
    table = Table(options.format, list(first), console.is_file)
    return table.header + "".join(table.row([*row.values()]) for row in itertools.chain([first], rows))


def _counts(report: eg.ErrorReport, unit: str) -> Fields:
    hits, substitutions, deletions = report.hits, report.substitutions, report.deletions
    return {
        "unit": unit,
        "rate": report.rate,
        "errors": substitutions + deletions + report.insertions,
        "reference_length": hits + substitutions + deletions,
        "hits": hits,
        "substitutions": substitutions,
        "deletions": deletions,
        "insertions": report.insertions,
    }


def _utterance_rows(
    report: eg.ErrorReport, transcripts: Transcripts, options: argparse.Namespace
) -> Iterator[Fields]:
    for (name, one), said, heard in zip(report.by(transcripts.ids).items(), *transcripts[1:3], strict=True):
        texts = {"reference_text": written(said), "hypothesis_text": heard}
        yield {"id": name, **_counts(one, options.unit), **texts, "mer": one.mer, "wil": one.wil}


def _speaker_rows(
    reports: Sequence[eg.ErrorReport], transcripts: Transcripts, options: argparse.Namespace
) -> Iterator[Fields]:
    speakers = transcripts.speakers()
    groups = [report.by(speakers) for report in reports]
    for speaker in groups[0]:
        yield {"speaker": speaker, **_pooled([each[speaker] for each in groups], options)}


def _pooled(reports: Sequence[eg.ErrorReport], options: argparse.Namespace) -> Fields:
    report, *others = reports
    row = {
        "utterances": len(report.ids),
        **_counts(report, options.unit),
        "mer": report.mer,
        "wil": report.wil,
    }
    if options.interval:
        row["rate_low"], row["rate_high"] = report.interval()
    for other in others:
        found = report.compare(other)
        row["other_rate"], row["difference"] = other.rate, found.difference
        row["difference_low"], row["difference_high"] = found.interval
        row["p_value"] = found.p_value
    return row


def as_words(
    reports: Sequence[eg.ErrorReport], transcripts: Transcripts, options: argparse.Namespace, console: Console
) -> str:
    def painted(marks: re.Match[str]) -> str:
        return re.sub(
            "[SDI]", lambda mark: console.paint(mark[0], COLOURS[mark[0].replace("S", "R")]), marks[0]
        )

    text = reports[0].format(console.width, utterances=options.per_utterance)
    headline, counts, *rest = text.split("\n")
    row = _pooled(reports, options)
    lines = [counts, "MER {mer:.2%}, WIL {wil:.2%}".format_map(row)]
    if options.interval:
        lines.append("95% interval {rate_low:.2%} to {rate_high:.2%}".format_map(row))
    if options.compare is not None:
        difference = "{difference:+.2%} (95% interval {difference_low:+.2%} to {difference_high:+.2%})"
        against = f"against {label(options.compare)} at {row['other_rate']:.2%}"
        lines.append(f"{against}: difference {difference.format_map(row)}, p = {row['p_value']:.2g}")
    if options.by_speaker:
        noun = headline.partition(" error rate")[0]
        lines += ["", *_speaker_lines(_speaker_rows(reports, transcripts, options), noun, options)]
    details = re.sub("(?m)^ [ SDI]+$", painted, "\n".join([*lines, *rest]))
    return f"{console.paint(headline, BOLD)}\n{details}\n"


def _speaker_lines(rows: Iterator[Fields], noun: str, options: argparse.Namespace) -> Iterator[str]:
    templates = {
        "utterances": "{utterances:,}",
        f"{noun}s": "{reference_length:,}",
        "errors": "{errors:,}",
        "rate": "{rate:.2%}",
    }
    if options.interval:
        templates["95% interval"] = "{rate_low:.2%} to {rate_high:.2%}"
    if options.compare is not None:
        templates |= {"other": "{other_rate:.2%}", "difference": "{difference:+.2%}", "p": "{p_value:.2g}"}
    table = [["speaker", *templates]]
    table += [[label(row["speaker"]), *(each.format_map(row) for each in templates.values())] for row in rows]
    first, *widths = (max(map(display_width, column)) for column in zip(*table, strict=True))
    for name, *cells in table:
        yield "  ".join([name + " " * (first - display_width(name)), *map(str.rjust, cells, widths)])
