"""What align, distance, search and find share: references, and queries that stream past them."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from editgraph import Scoring, UnknownSymbolError
from editgraph._cli import models
from editgraph._cli.console import Console
from editgraph._cli.doubts import Doubts
from editgraph._cli.inputs import Input, open_inputs
from editgraph._cli.inputs.references import References
from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._inputs.kinds import Guess, guess_kind
from editgraph._inputs.residues import residues_of
from editgraph._writers.results import Entry, EntryError, Setting
from editgraph._writers.spool import Spool
from editgraph.dna import reverse_complement

_Step = TypeVar("_Step")

# A batch of queries ends at the first of these. It is large enough to fill lanes and threads, and
# small enough that results keep coming and memory stays flat.
_MOST_QUERIES = 4096
_MOST_SYMBOLS = 4_000_000
_MOST_RESULTS = 200_000
_MOST_CELLS_A_WORKER = 2 * 10**10
_REFERENCES_TO_JUDGE = 500
_SYMBOLS_TO_JUDGE = 100_000


class Comparison(Setting):
    reference_input: Input
    query_input: Input

    def __init__(
        self, options: argparse.Namespace, console: Console, first: Input, second: Input, spool: Spool
    ) -> None:
        self.options, self.console, self.command = options, console, options.command
        self.reference_input, self.query_input = first, second
        # A database is searched as a whole.
        self.references = References(first.entries, spool, is_held=options.command == "search")
        if not self.references.count:
            raise ValueError(f"{first.name}: there is no sequence in it")
        self.model, self.mode = self._method()
        if idle := " and ".join(models.idle_gap_flags(options, self.model)):
            console.warn(f"no gap is priced by {idle}, as the other pair of penalties is never dearer")
        self.workers: int = (os.cpu_count() or 1) if options.workers == -1 else options.workers
        self.is_scored, self.is_for_file = isinstance(self.model, Scoring), console.is_file
        self.has_similarity = options.min_similarity is not None
        self.least_score: float = -math.inf if options.min_score is None else options.min_score
        if options.max_distance is not None:
            self.least_score = -options.max_distance
        self.answered = 0
        """The number of queries whose results are written. Whatever writes them counts it up."""
        self._in_hand = 0.0, 0.0
        """Where on the progress bar the present work starts, and its length."""
        self._doubts = Doubts(options, console, self.model, (first, second))

    def _method(self) -> models.Method:
        options = self.options
        if models.names_a_model(options):
            return models.method_of(options, options.preset)
        if self.reference_input.biological or self.query_input.biological or options.translate:
            kind = self._kind_of_sequences()
            preset = models.preset_for(options, kind)
            method = models.method_of(options, preset)
            mode = f" --mode {method.mode}" if options.mode is None and options.command != "find" else ""
            self.console.note(f"the input looks like {kind}; using --preset {preset}{mode}")
            return method
        method = models.method_of(options, None)
        if isinstance(method.model, Scoring):
            self.console.note("using --match 1 --mismatch -1")
        return method

    def _kind_of_sequences(self) -> str:
        names, surely_dna = [self.reference_input.name, self.query_input.name], Guess("dna", True)
        first = _guess(self.references)
        if self.options.translate:
            if first == surely_dna:
                raise ValueError(f"{names[0]} looks like DNA, but --translate searches proteins")
            return "protein"
        second = _guess(self.query_input.peek(1, skips_missing=True))
        if "protein" not in (first.kind, second.kind):
            return "DNA"
        if surely_dna in (first, second):
            dna, protein = names if first == surely_dna else reversed(names)
            raise ValueError(
                f"{dna} looks like DNA but {protein} like protein; search --translate compares the two kinds, "
                "with the proteins first; if they are of one kind, name its --preset"
            )
        return "protein"

    def _looks_like_dna(self, query: Entry) -> bool:
        if residues := residues_of(self.model):
            return residues == "dna"
        first, second = _guess(itertools.islice(self.references, _REFERENCES_TO_JUDGE)), _guess([query])
        # Without another sign, "cat" is a word.
        is_meant = self.reference_input.biological or self.query_input.biological
        is_meant = is_meant or first.is_sure or self.options.format in ("sam", "paf", "vcf")
        return is_meant and "protein" not in (first.kind, second.kind)

    def _voice_doubts(self, queries: list[Entry]) -> None:
        if not self.answered:
            self.is_dna = self._looks_like_dna(queries[0])
            for entries in self.references.worth_a_look():
                self._doubts.check(0, entries, self.is_dna)
            self._doubts.check_strands(queries[0], self.is_dna)
        self._doubts.check(1, queries, self.is_dna)

    def stream(self, handle: Callable[[list[Entry]], None], *, meets_all: bool, results_each: int) -> None:
        """Pass the queries to `handle` in batches, and at once whenever the next ones are slow to come.

        A query meets every reference or one, and has up to about `results_each` results in memory.
        """
        met = self.references.most_symbols if meets_all else self.references.symbols // self.references.count
        most_queries = min(_MOST_QUERIES, _MOST_RESULTS // results_each)
        most_symbols = min(_MOST_SYMBOLS, _MOST_CELLS_A_WORKER // (met + 1)) * self.workers
        batch: list[Entry] = []
        symbols = 0

        def flush() -> None:
            nonlocal batch, symbols
            queries, batch, symbols = batch, [], 0
            if queries:
                self._voice_doubts(queries)
                self._answer(handle, queries)

        source = self.query_input.stream
        if source is not None:
            source.on_idle = flush
        is_typed = source is not None and source.is_terminal
        with (
            contextlib.nullcontext() if is_typed else self.console.progress("queries", self.query_input.count)
        ):
            try:
                for query in self.query_input.entries:
                    if query.is_missing:
                        continue
                    batch.append(query)
                    symbols += len(query.sequence)
                    if len(batch) >= most_queries or (symbols >= most_symbols and len(batch) >= self.workers):
                        flush()
            except ValueError:
                flush()
                raise
            flush()

    def _answer(self, handle: Callable[[list[Entry]], None], queries: list[Entry]) -> None:
        """Handle a batch. If one of its queries is at fault, still answer those before it."""
        first, self._in_hand = self.answered, (self.answered, len(queries))
        try:
            handle(queries)
        except ValueError as raised:
            error = raised if isinstance(raised, EntryError) else self._placed(raised, queries)
            faulty = next(
                (at for at, query in enumerate(queries) if query is getattr(error, "entry", None)), 0
            )
            if unanswered := queries[self.answered - first : faulty]:
                self._answer(handle, unanswered)
            raise error from None
        self.console.done = self.answered

    def in_turn(self, steps: Iterable[_Step], count: int) -> Iterator[_Step]:
        """Give each step of the present work its share of the progress bar."""
        start, length = self._in_hand
        for number, step in enumerate(steps):
            self._in_hand = start + length * number / count, length / count
            yield step

    def chunks(self) -> Iterator[list[Entry]]:
        return self.in_turn(self.references.chunks(), self.references.chunk_count)

    def crew(self) -> dict[str, Any]:
        """Return `workers` and `progress` for the call that does the present work."""
        return {"workers": self.options.workers, "progress": self.console.reporter(*self._in_hand)}

    def _placed(self, error: ValueError, queries: list[Entry]) -> ValueError:
        """Return an error of the library with a place in an input, and with flags for its advice."""
        for query in queries if self.options.both_strands or self.options.translate else ():
            if not _has_complement(query.sequence):
                position, symbol = next(
                    each for each in enumerate(query.sequence) if not _has_complement(each[1])
                )
                flag = "--translate" if self.options.translate else "--both-strands"
                cause = f"{symbol!r} at position {position} is no base, and {flag} needs DNA or RNA"
                cause += "; if it marks a gap, use --degap" if symbol in GAP_MARKS else ""
                return self.query_input.error(query, cause, symbol)
        if not isinstance(error, UnknownSymbolError):
            return error
        symbol, position = str(error.symbol), error.position
        advice = "remove it, choose another model, or name a stand-in with --unknown"
        if symbol in GAP_MARKS:
            advice = f"if it marks a gap, take the gaps out with --degap; otherwise {advice}"
        for side, entries in ((self.reference_input, self.references), (self.query_input, queries)):
            for entry in entries:
                if entry.sequence[position : position + 1] == symbol:
                    cause = f"{symbol!r} at position {position} is not in the matrix; {advice}"
                    return side.error(entry, cause, symbol)
        cause = f"{symbol!r}, in a query's other strand or translation, is not in the matrix"
        return ValueError(f"{self.query_input.name}: {cause}; {advice}")


@contextlib.contextmanager
def open_comparison(
    options: argparse.Namespace, console: Console, queries: Input | None = None
) -> Iterator[Comparison]:
    models.check_flags(options)
    with open_inputs(options, console, queries) as inputs, contextlib.closing(Spool()) as spool:
        yield Comparison(options, console, *inputs, spool)


def _guess(entries: Iterable[Entry]) -> Guess:
    """Judge by the letters alone, since the question is only which kind of residues they would be."""
    letters = (re.sub("[^A-Z]+", "", entry.sequence[:_SYMBOLS_TO_JUDGE].upper()) for entry in entries)
    return guess_kind(letters, are_records=True)


def _has_complement(symbols: str) -> bool:
    try:
        reverse_complement(symbols)
    except ValueError:
        return False
    return True
