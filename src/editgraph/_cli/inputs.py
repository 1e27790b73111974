"""The sequences that a command line names: files, standard input or literals."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import os
import select
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from editgraph._cli.console import Console
from editgraph._files.sequences import open_sequences
from editgraph._files.text import TextFile, filled_lines

_SECONDS_UNTIL_IDLE = 0.05
_SECONDS_BETWEEN_SIGNAL_CHECKS = 0.2
# A file up to this size is counted first, so that the progress bar has a total.
_MOST_BYTES_TO_COUNT = 20_000_000


class Entry(NamedTuple):
    name: str
    sequence: str
    description: str = ""
    text: str | None = None
    """The line or the literal as given; None for a FASTA or FASTQ record."""
    qualities: str = ""
    """A FASTQ query's, if the output is SAM."""


class EntryError(ValueError):
    """A fault in one entry."""

    def __init__(self, message: str, entry: Entry) -> None:
        super().__init__(message)
        self.entry = entry


class Stream:
    """A binary file that calls `on_idle` before it waits for a slow writer."""

    def __init__(self, file: Any, name: str) -> None:
        self._file, self.name = file, name
        self.on_idle: Callable[[], None] | None = None
        self.is_terminal: bool = file.isatty()

    def read(self, size: int) -> bytes:
        if self.on_idle is not None and not self._is_ready(_SECONDS_UNTIL_IDLE):
            self.on_idle()
        # A read would sleep through a signal that came just before it, or that another thread took.
        while self._is_ready(_SECONDS_BETWEEN_SIGNAL_CHECKS) is False:
            pass
        return self._file.read1(size)  # type: ignore[no-any-return]

    def _is_ready(self, seconds: float) -> bool | None:
        try:
            return self._file.seekable() or bool(select.select([self._file], [], [], seconds)[0])
        except (OSError, ValueError):  # Windows cannot ask this of a pipe, nor `select` of a high descriptor.
            return None


class Input:
    """One side of a comparison, read as its entries are asked for."""

    def __init__(self, entries: Iterable[Entry], name: str, *, biological: bool = False) -> None:
        self.entries, self.name = iter(entries), name
        self.biological = biological
        """True for FASTA and FASTQ."""
        self.stream: Stream | None = None
        self.path: str | None = None
        """Set for a regular file, which can be read again."""
        self.count: Callable[[], int | None] = lambda: None
        """The number of entries, where that is cheap to know."""

    def peek(self, count: int) -> list[Entry]:
        head = list(itertools.islice(self.entries, count))
        self.entries = itertools.chain(head, self.entries)
        return head

    def error(self, entry: Entry, cause: str, symbol: str | None = None) -> ValueError:
        """Return the error for a fault in an entry, or in a symbol of it."""
        if not self.biological:
            place = f", line {entry.name}" if self.stream else f" {entry.sequence[:30]!r}"
        else:
            line = _line_of(self.path, entry.name, symbol) if self.path else None
            place = f"{f', line {line}' if line else ''}, record {entry.name!r}"
        return EntryError(f"{self.name}{place}: {cause}", entry)


@contextlib.contextmanager
def open_inputs(options: argparse.Namespace, console: Console) -> Iterator[tuple[Input, Input]]:
    """Give the references and the queries."""
    with contextlib.ExitStack() as files:

        def side(argument: str, role: str, keep_qualities: bool = False) -> Input:
            if not options.strings:
                return _file_input(
                    argument, files.enter_context(open_stream(argument)), options.lines, keep_qualities
                )
            if os.path.isfile(argument):
                console.note(
                    f"--strings takes {argument!r} as text, not as a file; for one of each, use --query"
                )
            return _literal_input({role: argument}, f"the {role}")

        references = side(options.first, "reference")
        if options.query:
            literals = {f"query{number}": text for number, text in enumerate(options.query, 1)}
            queries = _literal_input(literals, "the query")
        else:
            queries = side(options.second, "query", keep_qualities=options.format == "sam")
        if references.biological != queries.biological:
            # FASTA is read in upper case, which the other side must be able to match.
            plain = queries if references.biological else references
            plain.entries = (entry._replace(sequence=_upper(entry.sequence)) for entry in plain.entries)
        yield references, queries


@contextlib.contextmanager
def open_stream(path: str) -> Iterator[Stream]:
    if path == "-":
        if sys.stdin is None:
            raise ValueError("standard input is closed")
        yield Stream(sys.stdin.buffer, "<stdin>")
        return
    if not os.path.lexists(path):
        advice = "" if {".", "/", os.sep} & set(path) else "; if it is the text itself, use --strings"
        raise ValueError(f"{path or repr(path)}: no such file{advice}")
    with open(path, "rb") as file:
        yield Stream(file, path)


def _upper(text: str) -> str:
    # Beyond ASCII, upper case may be longer, which would shift positions.
    return text.encode(errors="surrogatepass").upper().decode(errors="surrogatepass")


def _literal_input(literals: dict[str, str], name: str) -> Input:
    side = Input([Entry(key, text, text=text) for key, text in literals.items()], name)
    side.count = literals.__len__
    return side


def _file_input(path: str, stream: Stream, verbatim: bool, keep_qualities: bool) -> Input:
    entries, biological = _read(stream, verbatim, keep_qualities)
    side = Input(entries, stream.name, biological=biological)
    side.stream = stream
    # Opening /dev/stdin anew would, on some systems, move the position of the open file.
    if path != "-" and os.path.isfile(path) and not path.startswith("/dev/"):
        side.path = path
        if os.path.getsize(path) <= _MOST_BYTES_TO_COUNT:
            side.count = lambda: _count(path, verbatim)
    return side


def _count(path: str, verbatim: bool) -> int | None:
    try:
        return sum(1 for _ in _read(path, verbatim)[0])
    except ValueError:  # It is raised again in its turn, after the results before it.
        return None


def _read(source: Any, verbatim: bool, keep_qualities: bool = False) -> tuple[Iterator[Entry], bool]:
    if verbatim:
        lines = (numbered for block in TextFile(source).blocks() for numbered in block.lines())
        return (Entry(str(number), line, "", line) for number, line in lines), False
    file = TextFile(source)
    file.advice_for_prose = "; if it is plain text, use --lines"
    _, kind, records = open_sequences(file, keep_qualities=keep_qualities)
    if kind == "lines":
        return (Entry(record.name, record.sequence, "", record.sequence) for record in records), False
    numbered = enumerate(records, 1)
    return (
        Entry(each.name or str(number), each.sequence, each.description, None, getattr(each, "qualities", ""))
        for number, each in numbered
    ), True


def _line_of(path: str, name: str, symbol: str | None) -> int | None:
    """Find a record's header, or its first line with a symbol. Readers keep no lines, for speed."""
    inside = False
    for number, line in filled_lines(TextFile(path).blocks()):
        if line[0] in ">@+":
            inside = line[0] != "+" and line[1:].split()[:1] == [name]
            if inside and symbol is None:
                return number
        elif inside and symbol and line[0] not in ";#" and symbol in line.upper():
            return number
    return None
