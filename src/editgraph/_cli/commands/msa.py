"""The command msa."""

from __future__ import annotations

import argparse
import io
import json
from collections.abc import Iterable
from typing import Any, TextIO, cast

import editgraph as eg
from editgraph._cli.arguments import UsageError
from editgraph._cli.commands.family import Family, add_family_command
from editgraph._cli.console import Console
from editgraph._files.compression import content_suffix
from editgraph._multiple.files.writing import chosen_format
from editgraph._multiple.views.colours import Colour
from editgraph._multiple.views.text import as_page, as_text
from editgraph._writers.escaping import safe_json

_FILE_FORMATS = ("fasta", "clustal", "stockholm")
_FORMAT_BY_SUFFIX = {".txt": "text", ".html": "html", ".htm": "html", ".jsonl": "jsonl", ".ndjson": "jsonl"}


def add_command(commands: Any) -> None:
    own = add_family_command(
        commands,
        "msa",
        "align all the sequences of a file with each other",
        "The rows keep the order of the input.",
        ("text", *_FILE_FORMATS, "html", "jsonl"),
        "text, or by --output's name, or else fasta",
        "let rows start and end anywhere, as fragments do (default: for DNA and proteins under their own model)",
    )
    own.set_defaults(run=msa, default_format=_default_format)
    meaning = (
        "add FILE's sequences to this alignment (FASTA, A3M, Clustal or Stockholm), whose rows stay aligned"
    )
    own.add_argument("--add", metavar="ALIGNMENT", help=meaning)


def _default_format(output: str) -> str:
    if output == "-":
        return "text"
    suffix = content_suffix(output)
    try:
        return _FORMAT_BY_SUFFIX.get(suffix) or chosen_format(output, None)
    except ValueError:
        raise UsageError(
            f"msa does not write {suffix}; end the name in .fa, .aln or .sto, or give --format"
        ) from None


def msa(options: argparse.Namespace, console: Console) -> None:
    _check_flags(options)
    family = Family(options, console)
    old = None if options.add is None else eg.MultipleAlignment.read(options.add, model=family.model)
    with family.at_work() as settings:
        if options.format in _FILE_FORMATS:
            # A name that cannot be written must not cost the whole work.
            names = [*(old.names if old else ()), *family.names]
            eg.MultipleAlignment.from_rows(["A"] * len(names), names=names).write(
                io.StringIO(), options.format
            )
        if old is None:
            alignment = eg.align_multiple(
                family.sequences,
                family.model,
                effort=options.effort or "fast",
                names=family.names,
                both_strands=options.both_strands,
                **settings,
            )
        else:
            alignment = old.add(family.sequences, family.names, **settings)
    if turned := alignment.strands.count("-"):
        console.note(f"turned {turned:,} of {alignment.shape[0]:,} sequences to the strand of the first")
    with family.in_terms_of_flags():
        if options.format in _FILE_FORMATS:
            alignment.write(cast("TextIO", console), options.format)
        else:
            for piece in _shown(alignment, options.format, options.both_strands, console):
                console.write(piece)


def _check_flags(options: argparse.Namespace) -> None:
    if options.add is not None and options.effort is not None:
        raise UsageError("--add aligns each new row to those before it, in one way; leave out --effort")
    if options.add is not None and options.both_strands:
        raise UsageError("--add does not turn sequences; align them all anew with --degap and --both-strands")
    if options.unit == "word" and (options.add is not None or options.format in _FILE_FORMATS):
        advice = "use --format text, html or jsonl" if options.add is None else "leave out --add"
        raise UsageError(f"alignment files hold letters, not words; {advice}")


def _shown(
    alignment: eg.MultipleAlignment, format: str, has_strands: bool, console: Console
) -> Iterable[str]:
    def paint(text: str, colour: Colour | None) -> str:
        return console.paint(text, "2" if colour is None else colour.terminal_style)

    if format == "text":
        return [as_text(alignment, console.width, paint if console.is_coloured else None) + "\n"]
    if format == "html":
        return [as_page(alignment)]
    fields = {"name": alignment.names, "row": alignment.rows}
    fields |= {"strand": alignment.strands} if has_strands else {}
    rows = (dict(zip(fields, values, strict=True)) for values in zip(*fields.values(), strict=True))
    return (safe_json(json.dumps(row, ensure_ascii=False)) + "\n" for row in rows)
