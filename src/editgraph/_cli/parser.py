"""The whole command line: the list of commands, and the checks that hold for them all."""

from __future__ import annotations

import argparse
import importlib
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from editgraph import backend
from editgraph._cli.arguments import UsageError
from editgraph._cli.console import format_named
from editgraph._files.warning import warn

_COMMANDS = ("align", "distance", "search", "find", "join", "dedupe", "wer", "msa", "consensus")
_EXAMPLES = """examples:
  editgraph align human.fa mouse.fa --mode local
  editgraph distance --strings intention execution
  editgraph search proteins.fa queries.fa --format blast
  editgraph search firms.csv --column name --query Globex
  editgraph find genome.fa --query GTGYCAGCMGCCGCGGTAA --max-distance 2 --both-strands
  editgraph find reads.fq.gz adapters.fa --max-distance 2 --min-overlap 5 --format tsv
  editgraph join orders.csv customers.csv --column name --min-similarity 0.85 -o matched.csv
  editgraph join orders.csv customers.csv --columns name,city --measure fitted --limit 1
  editgraph dedupe customers.csv --column name --min-similarity 0.9 --ignore-accents
  editgraph wer reference.txt hypothesis.txt
  editgraph msa family.fa --effort thorough -o family.aln
  editgraph consensus reads.fq -o molecule.fa

'editgraph COMMAND --help' lists a command's flags."""

# Python's stand-ins for the bytes of an argument that the locale cannot decode.
_UNDECODED = re.compile("[\udc80-\udcff]")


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
    # A command need not wait for the others to be imported.
    named = [name for name in arguments[:1] if name in _COMMANDS]
    options, unknown = _parser(named or _COMMANDS).parse_known_args(arguments or ["--help"])
    advice = f"see 'editgraph {options.command} --help'"
    if unknown:
        raise UsageError(f"unexpected {' '.join(unknown)}; {advice}")
    if options.format is None and options.default_format is not None:
        options.format = options.default_format(options.output)
    options.format = options.format or format_named(options.output, options.formats) or options.formats[0]
    if "second" in options:
        if options.second is None and not options.query:
            raise UsageError(f"{options.command} needs two inputs; {advice}")
        if options.second is not None and options.query:
            raise UsageError("--query takes the place of the second input; give one or the other")
        if not options.strings and options.first == options.second == "-":
            raise UsageError("only one input can be standard input (-)")
    # A path must stay as the system gave it, to be opened.
    paths = {"output", *options.input_flags, *(() if options.strings else ("first", "second"))}
    vars(options).update(
        {name: _decoded(value) for name, value in vars(options).items() if name not in paths}
    )
    return options


def _decoded(value: Any) -> Any:
    """Read as UTF-8 the text that the locale could not, as in the C locale of cron and of containers."""
    if isinstance(value, list):
        return list(map(_decoded, value))
    if not isinstance(value, str) or not _UNDECODED.search(value):
        return value
    try:
        return value.encode(errors="surrogateescape").decode()
    except UnicodeError:
        warn(
            f"the argument {value[:30]!r} is not UTF-8, so its undecoded bytes match nothing in a file; "
            "set the terminal to UTF-8, or give the text in a file"
        )
        return value


def _parser(names: Sequence[str]) -> _Parser:
    parser = _Parser(
        prog="editgraph",
        description="Exact pairwise alignment and edit distance for text, DNA and proteins.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    # What is asked of every command, though only some have a flag for it.
    parser.set_defaults(query=None, strings=False, both_strands=False, translate=False)
    parser.set_defaults(max_distance=None, min_similarity=None, min_score=None, color="never", width=None)
    parser.set_defaults(measure=None, ignore_punctuation=False)
    parser.set_defaults(default_format=None, input_flags=["matrix", "add", "compare", "synonyms"])
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True, prog="editgraph")
    for name in names:
        importlib.import_module(f"editgraph._cli.commands.{name}").add_command(commands)
    return parser
