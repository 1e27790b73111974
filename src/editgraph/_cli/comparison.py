"""What align, distance, search and find share: references, and queries that stream past them."""

from __future__ import annotations

import argparse
import contextlib
import functools
import itertools
import math
from collections.abc import Callable, Iterator

from editgraph import Scoring, UnknownSymbolError
from editgraph._batch.threads import Progress, crew_of
from editgraph._cli import models
from editgraph._cli.console import Console
from editgraph._cli.doubts import Doubts
from editgraph._cli.inputs import Entry, EntryError, Input, open_inputs
from editgraph._cli.inputs.references import References
from editgraph._cli.spool import Spool
from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._inputs.residues import SAMPLE_SIZE, Sample, residues_of
from editgraph.dna import reverse_complement

# A batch of queries ends at the first of these. It is large enough to fill lanes and threads, and
# small enough that results keep coming and memory stays flat.
_MOST_QUERIES = 4096
_MOST_SYMBOLS = 4_000_000
_MOST_RESULTS = 200_000
_MOST_CELLS_A_WORKER = 2 * 10**10
_REFERENCES_TO_JUDGE = 500


class Comparison:
    def __init__(
        self, options: argparse.Namespace, console: Console, first: Input, second: Input, spool: Spool
    ) -> None:
        self.options, self.console = options, console
        self.reference_input, self.query_input = first, second
        # A database is searched as a whole.
        self.references = References(first.entries, None if options.command == "search" else spool)
        if not self.references:
            raise ValueError(f"{first.name}: there is no sequence in it")
        self.model, self.mode = self._method()
        if idle := models.idle_gap_flags(options, self.model):
            console.warn(
                f"no gap is priced by {' and '.join(idle)}, as the other pair of penalties is never dearer"
            )
        self.workers = crew_of(options.workers, None).workers
        self.is_scored = isinstance(self.model, Scoring)
        self.least_score: float = -math.inf if options.min_score is None else options.min_score
        if options.max_distance is not None:
            self.least_score = -options.max_distance
        self.answered = 0
        """The number of queries whose results are written. Whatever writes them counts it up."""
        self.is_dna = False
        """Known by the time that the first queries are handled."""
        self._done = self._in_hand = 0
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
        first = Sample(entry.sequence for entry in self.references)
        if self.options.translate:
            if first.is_surely_dna:
                raise ValueError(
                    f"{self.reference_input.name} looks like DNA, but --translate searches proteins"
                )
            return "protein"
        second = Sample(entry.sequence for entry in self.query_input.first_present())
        if first.may_be_dna and second.may_be_dna:
            return "DNA"
        if first.is_surely_dna or second.is_surely_dna:
            names = [self.reference_input.name, self.query_input.name]
            dna, protein = names if first.is_surely_dna else reversed(names)
            advice = (
                "search --translate compares the two kinds, with the proteins first; "
                "if they are of one kind, name its --preset"
            )
            raise ValueError(f"{dna} looks like DNA but {protein} like protein; {advice}")
        return "protein"

    def _looks_like_dna(self, query: Entry) -> bool:
        if residues := residues_of(self.model):
            return residues == "dna"
        first, second = (
            Sample(entry.sequence[:SAMPLE_SIZE].upper() for entry in entries)
            for entries in (itertools.islice(self.references, _REFERENCES_TO_JUDGE), [query])
        )
        # Without another sign, "cat" is a word.
        is_meant = self.reference_input.biological or self.query_input.biological
        is_meant = is_meant or first.is_surely_dna or self.options.format in ("sam", "paf")
        return is_meant and first.may_be_dna and second.may_be_dna

    def _voice_doubts(self, queries: list[Entry]) -> None:
        if not self._in_hand:
            self.is_dna = self._looks_like_dna(queries[0])
            for entries in self.references.worth_a_look():
                self._doubts.check(0, entries, self.is_dna)
            self._doubts.check_strands(queries[0], self.is_dna)
        self._doubts.check(1, queries, self.is_dna)

    def stream(self, handle: Callable[[list[Entry]], None], *, meets_all: bool, results_each: int) -> None:
        """Pass the queries to `handle` in batches, and at once whenever the next ones are slow to come.

        A query meets every reference or one, and has up to about `results_each` results in memory.
        """
        met = self.references.most_symbols if meets_all else self.references.symbols // len(self.references)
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
        first = self._done = self.answered
        self._in_hand = len(queries)
        try:
            with self._naming_unknown_symbols(queries):
                handle(queries)
        except EntryError as error:
            faulty = next((at for at, query in enumerate(queries) if query is error.entry), 0)
            if unanswered := queries[self.answered - first : faulty]:
                self._answer(handle, unanswered)
            raise
        self.console.done = self.answered

    def progress(self, start: float = 0, end: float = 1) -> Progress | None:
        """Return the `progress` for a call that does this share of the batch in hand."""

        def report(done: int, total: int) -> None:
            self.console.done = self._done + self._in_hand * (start + (end - start) * done / (total or 1))

        return report if self.console.shows_progress else None

    def strands(self, query: Entry) -> dict[str, str]:
        """Return the sequence to try for each strand. One that is its own reverse complement has only "+"."""
        other = self.other_strand(query) if self.options.both_strands else query.sequence
        return {"+": query.sequence} if other == query.sequence else {"+": query.sequence, "-": other}

    def other_strand(self, query: Entry) -> str:
        try:
            return reverse_complement(query.sequence)
        except ValueError:
            symbol = next(filter(_has_no_complement, query.sequence))
            flag = "--translate" if self.options.translate else "--both-strands"
            position = query.sequence.index(symbol)
            cause = f"{symbol!r} at position {position} is no base, and {flag} needs DNA or RNA"
            cause += "; if it marks a gap, use --degap" if symbol in GAP_MARKS else ""
            raise self.query_input.error(query, cause, symbol) from None

    @contextlib.contextmanager
    def _naming_unknown_symbols(self, queries: list[Entry]) -> Iterator[None]:
        try:
            yield
        except UnknownSymbolError as error:
            symbol, position = str(error.symbol), error.position
            advice = "remove it, choose another model, or name a stand-in with --unknown"
            if symbol in GAP_MARKS:
                advice = f"if it marks a gap, take the gaps out with --degap; otherwise {advice}"
            for side, entries in ((self.reference_input, self.references), (self.query_input, queries)):
                for entry in entries:
                    if entry.sequence[position : position + 1] == symbol:
                        cause = f"{symbol!r} at position {position} is not in the matrix; {advice}"
                        raise side.error(entry, cause, symbol) from None
            cause = f"{symbol!r}, in a query's other strand or translation, is not in the matrix"
            raise ValueError(f"{self.query_input.name}: {cause}; {advice}") from None


@contextlib.contextmanager
def open_comparison(options: argparse.Namespace, console: Console) -> Iterator[Comparison]:
    models.check_flags(options)
    with open_inputs(options, console) as inputs, contextlib.closing(Spool()) as spool:
        yield Comparison(options, console, *inputs, spool)


@functools.cache
def _has_no_complement(symbol: str) -> bool:
    try:
        reverse_complement(symbol)
    except ValueError:
        return True
    return False
