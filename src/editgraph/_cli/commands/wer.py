"""The command wer."""

from __future__ import annotations

import argparse
import warnings
from typing import Any, cast

import editgraph as eg
from editgraph._cli import arguments, models
from editgraph._cli.console import Console
from editgraph._cli.formats.error_rates import as_table, as_words
from editgraph._cli.inputs.transcripts import (
    add_transcript_inputs,
    read_synonym_input,
    read_transcript_inputs,
)
from editgraph._files.transcripts.pairing import Transcripts

_UNITS, _TIES = (arguments.choices_of(eg.error_rate, name) for name in ("unit", "ties"))
# The readers have settled these, with the line and in the command's own words.
_SETTLED = "the utterances seem to end in|.* looks like an alternation"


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
    units = (
        "a grapheme is a letter with its marks; mixed is Chinese, Japanese and Korean characters, and words"
    )
    add("--unit", choices=_UNITS, default="word", help=f"what to count (default: word); {units}")
    add("--strip-punctuation", action="store_true", help="remove punctuation from both sides first")
    ties = "spelling pairs the words that are spelt most alike, among the cheapest alignments (default: rule)"
    add("--ties", choices=_TIES, default="rule", help=ties)
    add("--per-utterance", action="store_true", help="report each utterance")
    add("--by-speaker", action="store_true", help="report each speaker, whose name starts the id")
    add("--interval", action="store_true", help="add the rate's 95%% confidence interval")
    add("--compare", metavar="FILE", help="another system's hypotheses: test whether the two rates differ")

    arguments.add_costs_alone(parser, "wer", "They choose the alignment; every error counts as one.")
    parser.set_defaults(run=wer)
    arguments.add_output(parser, arguments.TABLES)


def wer(options: argparse.Namespace, console: Console) -> None:
    models.check_flags(options)
    costs = cast("eg.Costs", models.method_of(options, options.preset).model)
    pools = options.by_speaker or options.interval or options.compare is not None
    if pools and options.per_utterance and options.format != "text":
        raise arguments.UsageError(
            "--by-speaker, --interval and --compare are about many utterances, so they do not fit the rows "
            "of --per-utterance; leave that out, or use --format text"
        )
    systems, synonyms = read_transcript_inputs(options, console), read_synonym_input(options)
    # A report works when it is asked, which must be while progress is shown.
    with console.progress("utterances", lambda: sum(len(each.ids) for each in systems)):
        reports = [_scored(each, costs, synonyms, options, console) for each in systems]
        output = (as_words if options.format == "text" else as_table)(reports, systems[0], options, console)
    console.write(output)


def _scored(
    transcripts: Transcripts, costs: eg.Costs, synonyms: Any, options: argparse.Namespace, console: Console
) -> eg.ErrorReport:
    ids, said, heard, _ = transcripts
    shows_ids = options.format == "text" and options.per_utterance
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _SETTLED, eg.InputWarning)
        return eg.error_rate(
            dict(zip(ids, said, strict=True)) if shows_ids else said,
            dict(zip(ids, heard, strict=True)) if shows_ids else heard,
            unit=options.unit,
            costs=costs,
            synonyms=synonyms,
            ties=options.ties,
            workers=options.workers,
            progress=console.reporter(console.done, len(ids)),
        )
