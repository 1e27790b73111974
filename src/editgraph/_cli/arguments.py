"""The commands and their flags."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from editgraph import FreeEnds, backend
from editgraph._models.costs import COST_PRESETS
from editgraph._models.presets import SCORING_PRESETS

_MODES = ("global", "local", "infix", "prefix", "suffix", "overlap")
_ENDS = {
    "reference-start": "a_start",
    "reference-end": "a_end",
    "query-start": "b_start",
    "query-end": "b_end",
}
_TABLES = ("text", "tsv", "jsonl")
_ALIGNMENTS = (*_TABLES, "fasta", "sam", "paf")
_PAIRING = (
    "If either input has one sequence, it meets each sequence of the other. "
    "Otherwise the first meets the first, the second the second, and so on."
)
_EXAMPLES = """examples:
  editgraph align human.fa mouse.fa --mode local
  editgraph distance --strings intention execution
  editgraph search proteins.fa queries.fa --format blast
  editgraph find genome.fa --query GTGYCAGCMGCCGCGGTAA --max-distance 2 --both-strands
  editgraph wer reference.txt hypothesis.txt

'editgraph COMMAND --help' lists a command's flags."""


class UsageError(Exception):
    """The command line itself is wrong."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An accepted abbreviation would stop working when a later flag shares its start.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see '{self.prog} --help'")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib import metadata

        try:
            version = metadata.version("editgraph")
        except metadata.PackageNotFoundError:
            version = "(not installed)"
        print(f"editgraph {version}, {backend()} back end")
        parser.exit()


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    options, unknown = parser.parse_known_args(arguments or ["--help"])
    advice = f"see 'editgraph {options.command} --help'"
    if unknown:
        raise UsageError(f"unexpected {' '.join(unknown)}; {advice}")
    if options.second is None and not options.query:
        raise UsageError(f"{options.command} needs two inputs; {advice}")
    if options.second is not None and options.query:
        raise UsageError("--query takes the place of the second input; give one or the other")
    if not options.strings and options.first == options.second == "-":
        raise UsageError("only one input can be standard input (-)")
    return options


def _parser() -> _Parser:
    from editgraph._cli import wer  # It builds its own flags from this module's.

    parser = _Parser(
        prog="editgraph",
        description="Exact pairwise alignment and edit distance for text, DNA and proteins.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    # The flags that only some commands have.
    parser.set_defaults(query=None, both_strands=False, translate=False, max_distance=None, min_score=None)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True, prog="editgraph")

    def command(
        name: str, summary: str, details: str, inputs: tuple[str, str], formats: Sequence[str]
    ) -> Any:
        sub = commands.add_parser(
            name,
            help=summary,
            usage=f"%(prog)s [flags] {' '.join(inputs)}",
            description=f"{summary.capitalize()}. {details}",
        )
        _add_sequence_inputs(sub, inputs)
        own = sub.add_argument_group(name)
        own.add_argument("--max-distance", type=_penalty, metavar="D", help="report nothing further than D")
        own.add_argument("--min-score", type=_number, metavar="S", help="report nothing that scores below S")
        _add_model(sub)
        add_output(sub, formats)
        return own

    pair = ("REFERENCE", "QUERY")
    align = command("align", "show the best alignment of each pair", _PAIRING, pair, _ALIGNMENTS)
    distance = command("distance", "give the distance, or the score, of each pair", _PAIRING, pair, _TABLES)
    search = command(
        "search",
        "rank the entries of a database for each query",
        "The mode is local under scores and global under costs, unless you give one.",
        ("DATABASE", "QUERY"),
        (*_ALIGNMENTS, "blast"),
    )
    find = command(
        "find",
        "find every match of each pattern in a text",
        "Without --max-distance or --min-score, only each pattern's best matches are reported.",
        ("TEXT", "PATTERN"),
        _ALIGNMENTS,
    )
    wer.add_command(commands)

    for own in (align, distance):
        own.add_argument("--all-pairs", action="store_true", help="pair each query with each reference")
    for own in (align, search, find):
        own.add_argument(
            "--both-strands", action="store_true", help="also try the query's reverse complement"
        )
    for own in (search, find):
        own.add_argument("--alignments", action="store_true", help="show the alignments in text output")
    search.add_argument(
        "--limit", type=_limit, default=10, metavar="N", help="hits a query, or 'all' (default: 10)"
    )
    search.add_argument(
        "--max-evalue", type=_penalty, metavar="E", help="report no hit with a larger E-value"
    )
    search.add_argument(
        "--translate", action="store_true", help="search a DNA query's six frames against proteins"
    )
    return parser


def add_inputs(parser: argparse.ArgumentParser, names: tuple[str, str], kinds: str) -> Callable[..., Any]:
    """Add the two inputs, and return the function that adds a flag beside them."""
    add = parser.add_argument_group("input").add_argument
    add("first", metavar=names[0], help=f"a file ({kinds}; gzip too), or - for standard input")
    # With nargs="?", older Pythons would not accept a flag between the two inputs.
    add("second", metavar=names[1], help="likewise").required = False
    add("-s", "--strings", action="store_true", help="both inputs are the text itself, not file names")
    return add


def _add_sequence_inputs(parser: argparse.ArgumentParser, names: tuple[str, str]) -> None:
    add = add_inputs(parser, names, "FASTA, FASTQ or one sequence a line")
    add("-q", "--query", action="append", metavar="SEQ", help=f"a literal in place of {names[1]}; may repeat")
    add("--lines", action="store_true", help="each line is a sequence as it stands, an empty one too")


def _add_model(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "model",
        "Scores are maximised and costs minimised. With no model, FASTA and FASTQ get a preset for DNA or "
        "protein, and other text gets unit costs. A gap of length k costs OPEN + k * EXTEND, as in BLAST.",
    ).add_argument
    presets = f"scores: {', '.join(SCORING_PRESETS)}; costs: {', '.join(COST_PRESETS)}"
    add(
        "-p",
        "--preset",
        type=str.lower,
        choices=(*SCORING_PRESETS, *COST_PRESETS),
        metavar="NAME",
        help=presets,
    )
    add("--matrix", metavar="NAME|FILE", help="scores: a built-in matrix, such as BLOSUM62, or a matrix file")
    add("--match", type=_number, metavar="S", help="scores: two equal symbols (default: 1)")
    add("--mismatch", type=_number, metavar="S", help="scores: two different symbols (default: -1)")
    add("--unknown", metavar="SYMBOL", help="scores: the stand-in for symbols outside the matrix")
    add_costs(add)

    add = parser.add_argument_group("mode").add_mutually_exclusive_group().add_argument
    modes = f"{', '.join(_MODES)}; find is always infix"
    add("-m", "--mode", choices=_MODES, metavar="MODE", help=modes)
    ends = f"ends that may stay out at no cost, joined by commas: {', '.join(_ENDS)}"
    add("--free-ends", dest="mode", type=_free_ends, metavar="ENDS", help=ends)


def add_costs(add: Callable[..., Any]) -> None:
    add("--insert", type=_penalty, metavar="C", help="costs: a symbol only in the query (default: 1)")
    add("--delete", type=_penalty, metavar="C", help="costs: a symbol only in the reference (default: 1)")
    add(
        "--substitute",
        type=_penalty,
        metavar="C",
        help="costs: a changed symbol (default: 1; inf forbids it)",
    )
    add(
        "--transpose", type=_penalty, metavar="C", help="costs: two neighbours swapped (default: not allowed)"
    )
    add("--gap-open", type=_penalty, metavar="OPEN", help="the penalty for each gap (default: 0)")
    add(
        "--gap-extend",
        type=_penalty,
        metavar="EXTEND",
        help="the penalty for each symbol in a gap (default: 1)",
    )
    add("-i", "--ignore-case", action="store_true", default=None, help="treat upper and lower case alike")


def add_output(parser: argparse.ArgumentParser, formats: Sequence[str]) -> None:
    add = parser.add_argument_group("output").add_argument
    listed = f"{', '.join(formats)} (default: text, for people)"
    add("-f", "--format", type=str.lower, choices=formats, default="text", metavar="FORMAT", help=listed)
    add(
        "-o", "--output", default="-", metavar="FILE", help="write to FILE, which is replaced only on success"
    )
    colours = ("auto", "always", "never")
    add(
        "--color",
        choices=colours,
        default="auto",
        metavar="WHEN",
        help="auto (on a terminal), always or never",
    )
    add(
        "--width",
        type=_count("1 or more"),
        metavar="N",
        help="wrap alignments (default: the terminal's, or 80)",
    )
    add(
        "-j",
        "--workers",
        type=_workers,
        default=1,
        metavar="N",
        help="threads; -1 is one a core (default: 1)",
    )
    add("--quiet", action="store_true", help="no notes and no progress bar on standard error")


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise argparse.ArgumentTypeError(f"expected a number, such as 2 or 0.5, not {text!r}")
    return int(text) if text.removeprefix("-").isdecimal() else number


def _penalty(text: str) -> float:
    number = _number(text)
    if number < 0:
        raise argparse.ArgumentTypeError(f"must be zero or more, not {text} (penalties take no minus sign)")
    return number


def _count(expected: str) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < 1:
            raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}")
        return int(text)

    return convert


def _limit(text: str) -> int | None:
    return None if text == "all" else _count("1 or more, or 'all'")(text)


def _workers(text: str) -> int:
    return -1 if text == "-1" else _count("1 or more, or -1 for one a core")(text)


def _free_ends(text: str) -> FreeEnds:
    names = [name.strip() for name in text.split(",")]
    for name in names:
        if name not in _ENDS:
            raise argparse.ArgumentTypeError(f"unknown end {name!r} (choose from {', '.join(_ENDS)})")
    return FreeEnds(**{_ENDS[name]: True for name in names})
