"""What msa and consensus share: their flags, their one input and its model."""

from __future__ import annotations

import argparse
import contextlib
import re
from collections.abc import Iterator, Sequence
from typing import Any

import editgraph as eg
from editgraph._cli import arguments, models
from editgraph._cli.console import Console, showing_warnings
from editgraph._cli.doubts import LookAlikes
from editgraph._cli.inputs import Entry, Input
from editgraph._cli.inputs.columns import choose_columns
from editgraph._cli.inputs.files import InputFile
from editgraph._cli.inputs.sides import degapped
from editgraph._cli.inputs.streams import open_stream
from editgraph._inputs.kinds import guess_kind

# The library's advice names its own calls, for which a command has flags.
_ADVICE = {
    r"take gaps out first, .*": "take gaps out with --degap",
    r" with dna\.translate\(\)": "",
    r"give a model$": "name its --preset",
    r'effort="(\w+)"': r"--effort \1",
    r"as in Scoring\(.*Costs\(\)": "as in --matrix BLOSUM62 --gap-extend 6 or --preset levenshtein",
    r"rename the rows with .*": "rename it in the input, or use another --format",
    r"pickle the alignment, .*": "use --format text, html or jsonl",
    r"pass both_strands=True": "add --both-strands",
    r", from dna\.reverse_complement\(\)": "",
    r"^both_strands": "--both-strands",
    r"leave out free_ends": "leave out --free-ends",
    r"^seqs ": "the input ",
}


def add_family_command(
    commands: Any, name: str, summary: str, details: str, formats: Sequence[str], by_name: str, free_ends: str
) -> Any:
    """Add a command that aligns all the sequences of one input, and return the group for its own flags."""
    parser = arguments.add_parser(commands, name, summary, details, ("FILE",))
    parser.set_defaults(mode=None, keep_gaps=False)
    add = parser.add_argument_group("input").add_argument
    kinds = "FASTA, FASTQ, a table or one sequence a line; compressed or not"
    add("first", metavar="FILE", help=f"a file ({kinds}), or - for standard input")
    add("--lines", action="store_true", help="each line is a sequence as it stands, an empty one too")
    arguments.add_columns(parser, add)
    add("--degap", action="store_true", help="take the gaps (- . ~) out of the input")
    add("--unit", choices=("char", "word"), default="char", help="what a symbol is (default: char)")
    own = parser.add_argument_group(name)
    own.add_argument(
        "--effort",
        choices=("fast", "thorough", "exact"),
        help="fast (the default) and thorough are heuristics; exact is for a few short sequences and linear gaps",
    )
    own.add_argument("--free-ends", action=argparse.BooleanOptionalAction, help=free_ends)
    own.add_argument(
        "--both-strands", action="store_true", help="turn each sequence to the strand of the first"
    )
    arguments.add_model(parser)
    arguments.add_output(parser, formats, by_name)
    return own


class Family:
    """The input, read whole, as the library takes it."""

    def __init__(self, options: argparse.Namespace, console: Console) -> None:
        self._options, self._console = options, console
        models.check_flags(options)
        self._input, self._entries = _read(options, console)
        self.names = [entry.name for entry in self._entries]
        self.sequences = list(map(self._sequence_of, self._entries))
        self.model = self._model()
        """None leaves the choice to the library."""
        look_alikes = LookAlikes(options, console, self.model or eg.Costs())
        for side in range(2):
            look_alikes.compare(side, (entry.sequence for entry in self._entries))

    def _sequence_of(self, entry: Entry) -> Any:
        if self._options.unit == "word":
            return entry.sequence.split()
        return (
            eg.Record(f"{entry.name} {entry.description}", entry.sequence)
            if self._input.biological
            else entry.sequence
        )

    def _model(self) -> eg.Costs | eg.Scoring | None:
        options = self._options
        if models.names_a_model(options):
            return models.method_of(options, options.preset).model
        texts = [entry.sequence for entry in self._entries]
        kind = "other" if options.unit == "word" else guess_kind(texts, self._input.biological).kind
        kind_name = {"dna": "DNA", "protein": "protein"}.get(kind)
        if not models.adjusts_a_model(options):
            if kind_name:
                self._console.note(f"the input looks like {kind_name}")
            return None
        preset = models.preset_for(options, kind_name) if kind_name else None
        if preset:
            self._console.note(f"the input looks like {kind_name}; using --preset {preset}")
        return models.method_of(options, preset).model

    @contextlib.contextmanager
    def at_work(self) -> Iterator[dict[str, Any]]:
        """Show the progress of the block, and give the keyword arguments that every call takes."""
        console, options, count = self._console, self._options, len(self._entries)
        with self.in_terms_of_flags(), console.progress("sequences", lambda: count):
            yield {
                "free_ends": options.free_ends,
                "workers": options.workers,
                "progress": console.reporter(0, count),
            }

    @contextlib.contextmanager
    def in_terms_of_flags(self) -> Iterator[None]:
        """Make the library's errors and warnings name places in the file, and flags."""
        try:
            with showing_warnings(lambda message: self._console.warn(self._reworded(message))):
                yield
        except eg.UnknownSymbolError as error:
            for entry in self._entries:
                symbols = entry.sequence.split() if self._options.unit == "word" else entry.sequence
                if error.symbol in symbols[error.position : error.position + 1]:
                    cause = (
                        f"{error.symbol!r} at position {error.position} is not in the matrix; "
                        "remove it, choose another model, or name a stand-in with --unknown"
                    )
                    raise self._input.error(entry, cause, str(error.symbol)) from None
            raise
        except ValueError as error:
            raise ValueError(self._reworded(str(error))) from None

    def _reworded(self, message: str) -> str:
        for pattern, advice in _ADVICE.items():
            message = re.sub(pattern, advice, message)
        if message.startswith("the name "):  # It quotes the user's own text.
            return message
        return re.sub(
            r"seqs\[(\d+)\]", lambda found: self._input.place(self._entries[int(found[1])]), message
        )


def _read(options: argparse.Namespace, console: Console) -> tuple[Input, list[Entry]]:
    with open_stream(options.first, "put it in a file") as stream:
        file = InputFile(stream, "--column", options.lines)
        choose_columns([file], options, console)
        side = file.read()
        entries = list(side.entries)
    present = [degapped(entry) if options.degap else entry for entry in entries if not entry.is_missing]
    if not present:
        raise ValueError(f"{side.name}: there is no sequence in it")
    return side, present
