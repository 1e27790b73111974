"""The flags that several commands share, and the types of their values."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Sequence
from typing import Any, get_args, get_type_hints

from editgraph import Costs, FreeEnds, Measure, Scoring
from editgraph._writers.formats import FORMATS


def choices_of(function: Callable[..., Any], parameter: str) -> tuple[str, ...]:
    return get_args(get_type_hints(function)[parameter])


COST_PRESETS, SCORING_PRESETS = choices_of(Costs.preset, "name"), choices_of(Scoring.preset, "name")
_MODES = ("global", "local", "infix", "prefix", "suffix", "overlap", "extend")
_ENDS = {
    "reference-start": "a_start",
    "reference-end": "a_end",
    "query-start": "b_start",
    "query-end": "b_end",
}
TABLES = ("text", "tsv", "jsonl")
SHEETS = ("csv", "tsv", "jsonl")


class UsageError(Exception):
    """The command line itself is wrong."""


def formats_of(command: str) -> tuple[str, ...]:
    """Return the formats in which a command writes its alignments."""
    return "text", *(name for name, format in FORMATS.items() if command in format.commands)


def add_parser(commands: Any, name: str, summary: str, details: str, inputs: Sequence[str]) -> Any:
    return commands.add_parser(
        name,
        help=summary,
        usage=f"%(prog)s [flags] {' '.join(inputs)}",
        description=f"{summary.capitalize()}. {details}",
    )


def add_comparison(
    commands: Any, name: str, summary: str, details: str, inputs: tuple[str, str], formats: Sequence[str]
) -> Any:
    """Add a command that compares the sequences of two inputs, and return the group for its own flags."""
    parser = add_parser(commands, name, summary, details, inputs)
    parser.set_defaults(offers_strands=False)
    _add_sequence_inputs(parser, inputs)
    own = parser.add_argument_group(name)
    add_max_distance(own)
    own.add_argument("--min-score", type=_number, metavar="S", help="report nothing that scores below S")
    add_model(parser)
    _add_mode(parser)
    add_output(parser, formats)
    return own


def add_max_distance(own: Any) -> None:
    own.add_argument("--max-distance", type=penalty, metavar="D", help="report nothing further than D")


def add_min_similarity(own: Any) -> None:
    meaning = "report nothing less similar than S, from 0 to 1; under unit costs, 0.9 is 1 edit in 10 symbols"
    own.add_argument("--min-similarity", type=_share, metavar="S", help=meaning)


def add_measure(own: Any) -> None:
    names = choices_of(Measure.__init__, "name")
    meaning = f"a similarity in place of costs: fitted, which learns from the input, or {', '.join(names)}"
    own.add_argument("--measure", type=str.lower, choices=("fitted", *names), metavar="NAME", help=meaning)
    meaning = "let a named measure treat punctuation as spaces"
    own.add_argument("--ignore-punctuation", action="store_true", help=meaning)


def add_both_strands(own: Any) -> None:
    own.add_argument("--both-strands", action="store_true", help="also try the query's reverse complement")
    own.set_defaults(offers_strands=True)


def add_alignments(own: Any) -> None:
    own.add_argument("--alignments", action="store_true", help="show the alignments in text output")


def add_inputs(parser: argparse.ArgumentParser, names: tuple[str, str], kinds: str) -> Callable[..., Any]:
    """Add the two inputs, and return the function that adds a flag beside them."""
    add = parser.add_argument_group("input").add_argument
    add("first", metavar=names[0], help=f"a file ({kinds}; compressed or not), or - for standard input")
    # With nargs="?", older Pythons would not accept a flag between the two inputs.
    add("second", metavar=names[1], help="likewise").required = False
    add("-s", "--strings", action="store_true", help="both inputs are the text itself, not file names")
    return add


def _add_sequence_inputs(parser: argparse.ArgumentParser, names: tuple[str, str]) -> None:
    add = add_inputs(parser, names, "FASTA, FASTQ, a table or one sequence a line")
    add("-q", "--query", action="append", metavar="SEQ", help=f"a literal in place of {names[1]}; may repeat")
    add("--lines", action="store_true", help="each line is a sequence as it stands, an empty one too")
    add_columns(parser, add, names[1], "query")
    add("--degap", action="store_true", help="take the gaps (- . ~) out of both inputs")
    add("--keep-gaps", action="store_true", help="compare gaps as symbols, without a warning")


def add_columns(
    parser: argparse.ArgumentParser, add: Callable[..., Any], second: str = "", *roles: str
) -> None:
    """Add the flags that choose columns. Each of `roles` starts a flag's name for the `second` input alone."""
    parser.set_defaults(second_role=roles[0] if roles else None)
    # Given twice, a flag chooses for each input in turn; to let the last one win would misread the first.
    column = {"action": "append", "metavar": "COLUMN"}
    add("--column", **column, help="the column to compare in CSV or TSV: a header name, or a number from 0")
    add("--name-column", **column, help="the column that names the rows (default: the line numbers)")
    for flag in ("column", "name-column") if roles else ():
        add(
            *(f"--{role}-{flag}" for role in roles),
            dest=f"second_{flag.replace('-', '_')}",
            metavar="COLUMN",
            help=f"as --{flag}, for {second} alone",
        )


def add_model(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "model",
        "Scores are maximised and costs minimised. With no model, FASTA and FASTQ get a preset for DNA or "
        "protein, and other text gets unit costs. A gap of length k costs OPEN + k * EXTEND, as in BLAST.",
    ).add_argument
    meaning = f"scores: {', '.join(SCORING_PRESETS)}; costs: {', '.join(COST_PRESETS)}"
    presets = *SCORING_PRESETS, *COST_PRESETS
    add("-p", "--preset", type=str.lower, choices=presets, metavar="NAME", help=meaning)
    add("--matrix", metavar="NAME|FILE", help="scores: a built-in matrix, such as BLOSUM62, or a matrix file")
    add("--match", type=_number, metavar="S", help="scores: two equal symbols (default: 1)")
    add("--mismatch", type=_number, metavar="S", help="scores: two different symbols (default: -1)")
    add("--unknown", metavar="SYMBOL", help="scores: the stand-in for symbols outside the matrix")
    _add_costs(add)
    meaning = "scores: a second pair of gap penalties, as in minimap2; a gap costs the lesser total"
    add("--long-gap-open", type=penalty, metavar="OPEN", help=meaning)
    add("--long-gap-extend", type=penalty, metavar="EXTEND", help="scores: goes with --long-gap-open")


def _add_mode(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("mode").add_mutually_exclusive_group().add_argument
    modes = f"{', '.join(_MODES)}; find is always infix"
    add("-m", "--mode", choices=_MODES, metavar="MODE", help=modes)
    ends = f"ends that may stay out at no cost, joined by commas: {', '.join(_ENDS)}"
    add("--free-ends", dest="mode", type=_free_ends, metavar="ENDS", help=ends)


def add_costs_alone(parser: argparse.ArgumentParser, command: str, remark: str) -> None:
    """Add the model flags of a command that takes no scores and has one mode."""

    def preset(text: str) -> str:
        if text.lower() not in COST_PRESETS:
            raise argparse.ArgumentTypeError(
                f"{command} takes a preset of costs ({', '.join(COST_PRESETS)}), and {text!r} is not one"
            )
        return text.lower()

    add = parser.add_argument_group("costs", remark).add_argument
    add("-p", "--preset", type=preset, metavar="NAME", help=", ".join(COST_PRESETS))
    _add_costs(add)
    # Scripts may spell out the only mode that there is.
    add("-m", "--mode", help=argparse.SUPPRESS)
    parser.set_defaults(matrix=None, unknown=None)


def _add_costs(add: Callable[..., Any]) -> None:
    for flag, name, meaning in (
        ("--insert", "C", "costs: a symbol only in the query (default: 1)"),
        ("--delete", "C", "costs: a symbol only in the reference (default: 1)"),
        ("--substitute", "C", "costs: a changed symbol (default: 1; inf forbids it)"),
        ("--transpose", "C", "costs: two neighbours swapped (default: not allowed)"),
        ("--gap-open", "OPEN", "the penalty for each gap (default: 0)"),
        ("--gap-extend", "EXTEND", "the penalty for each symbol in a gap (default: 1)"),
    ):
        add(flag, type=penalty, metavar=name, help=meaning)
    switch = {"action": "store_true", "default": None}
    add("-i", "--ignore-case", **switch, help="treat upper and lower case alike")
    add("--ignore-accents", **switch, help="costs: treat accented letters as plain ones")


def add_output(
    parser: argparse.ArgumentParser, formats: Sequence[str], by_name: str = ""
) -> Callable[..., Any]:
    """Return the function that adds a flag beside these. `by_name` explains a command's own `default_format`."""
    add = parser.add_argument_group("output").add_argument
    parser.set_defaults(formats=formats)
    default = "text" if "text" in formats and not by_name else None
    meaning = by_name or ("text, for people" if default else "by --output's name, or csv")
    meaning = f"{', '.join(formats)} (default: {meaning})"
    add("-f", "--format", type=str.lower, choices=formats, default=default, metavar="FORMAT", help=meaning)
    meaning = "write to FILE, on success only; .gz, .bz2, .xz and .zst are compressed"
    add("-o", "--output", default="-", metavar="FILE", help=meaning)
    if "text" in formats:
        meaning = "auto (on a terminal), always or never"
        add("--color", choices=("auto", "always", "never"), default="auto", metavar="WHEN", help=meaning)
        meaning = "wrap alignments (default: the terminal's, or 80)"
        add("--width", type=count("1 or more"), metavar="N", help=meaning)
    meaning = "threads; -1 is one a core (default: 1)"
    add("-j", "--workers", type=_workers, default=1, metavar="N", help=meaning)
    add("--quiet", action="store_true", help="no notes and no progress bar; warnings still show")
    return add


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise argparse.ArgumentTypeError(f"expected a number, such as 2 or 0.5, not {text!r}")
    return int(text) if text.removeprefix("-").isdecimal() else number


def penalty(text: str) -> float:
    number = _number(text)
    if number < 0:
        raise argparse.ArgumentTypeError(f"must be zero or more, not {text} (penalties take no minus sign)")
    return number


def count(expected: str) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < 1:
            raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}")
        return int(text)

    return convert


def columns(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if not all(names):
        raise argparse.ArgumentTypeError(
            f"expected columns joined by commas, such as name,city, not {text!r}"
        )
    return names


def limit(text: str) -> int | None:
    return None if text == "all" else count("1 or more, or 'all'")(text)


def _share(text: str) -> float:
    number = _number(text)
    if not 0 <= number <= 1:
        advice = f"; for {text}%, write {number / 100:g}" if 1 < number <= 100 else ""
        raise argparse.ArgumentTypeError(f"must be from 0 to 1, not {text}{advice}")
    return number


def _workers(text: str) -> int:
    return -1 if text == "-1" else count("1 or more, or -1 for one a core")(text)


def _free_ends(text: str) -> FreeEnds:
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if name not in _ENDS:
            raise argparse.ArgumentTypeError(f"unknown end {name!r} (choose from {', '.join(_ENDS)})")
    return FreeEnds(**{_ENDS[name]: True for name in names})
