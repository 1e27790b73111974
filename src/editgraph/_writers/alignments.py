"""From the library's results to a file."""

from __future__ import annotations

import contextlib
import itertools
import operator
from collections.abc import Iterable, Iterator
from typing import Any, Literal

from editgraph._alignment import Alignment
from editgraph._alignment.match import Match
from editgraph._batch.search.hit import Hit
from editgraph._files.output import Target, joined, write_text
from editgraph._files.record import Record
from editgraph._inputs.kinds import guess_kind
from editgraph._inputs.sequences import snapshot
from editgraph._models.checks import described, unknown_name
from editgraph._writers.formats import FORMATS
from editgraph._writers.results import Entry, Result, Setting, Side, fields_of
from editgraph._writers.rows import Gathered, Layout, RowMaker, results_a_part
from editgraph._writers.spool import Spool

_MOST_NAMES_REMEMBERED = 16384
_LISTING_REFERENCES = ("sam", "vcf")


def write_alignments(
    path: Target,
    results: Iterable[Alignment | Hit | Iterable[Alignment | Hit]],
    format: Literal["sam", "paf", "blast", "fasta", "tsv", "jsonl", "vcf"],
) -> None:
    """Write alignments, matches or hits as they come, in the same bytes as the command line does.

    Args:
        path: A path or an open file, as for `write_sequences`.
        results: What `align_pairs`, `find`, `find_many`, `search` or `search_many` returned, or a generator of
            such results or lists. A query's results should stand together, as SAM and PAF mark the best of each
            run as primary. A list of matches is put in that order for you.
        format: "sam", "paf", "fasta", "tsv", "jsonl", "vcf", or "blast" for hits that have E-values.

    Names and qualities come from the records that were aligned. Plain strings are named `reference`, `reference2`
    and so on, and `query` likewise. The entries of a `Database` without names are numbered from 1.
    """
    if not isinstance(format, str) or format.lower() not in FORMATS:
        raise unknown_name("format", format, FORMATS)
    with contextlib.closing(Spool()) as spool:
        write_text(path, _texts(_flattened(results), format.lower(), spool))


def _flattened(results: Any) -> Iterator[Alignment | Hit]:
    if isinstance(results, Alignment | Hit):
        yield results
    elif isinstance(results, str | bytes) or not isinstance(results, Iterable):
        raise TypeError(f"results must hold alignments, matches or hits, not {described(results)}")
    else:
        found = itertools.chain.from_iterable(map(_flattened, results))
        # find_many gives them text by text. The sort is stable, so other results keep their order.
        is_held = isinstance(results, list | tuple)
        yield from sorted(found, key=lambda one: getattr(one, "pattern", 0)) if is_held else found


def _texts(found: Iterator[Alignment | Hit], format: str, spool: Spool) -> Iterator[str]:
    first = list(itertools.islice(found, 1))
    source = _Source(format, *first)
    layout = FORMATS[format].layout(source)
    body = _answers(
        map(source.result, itertools.chain(first, found)), layout, RowMaker(layout, source), spool
    )
    if format in _LISTING_REFERENCES:
        # The header lists the references, which only the last result completes.
        body = map(spool.get, list(map(spool.put, joined(body))))
    yield from layout.header(
        lambda: [fields_of(sorted(source.references, key=source.references.__getitem__))]
    )
    yield from body
    yield from layout.footer()


def _answers(results: Iterable[Result], layout: Layout, maker: RowMaker, spool: Spool) -> Iterator[str]:
    for query, own in itertools.groupby(results, operator.attrgetter("query")):
        step, gathered = results_a_part(query), Gathered(maker, spool)
        while len(some := list(itertools.islice(own, step))) == step or (some and gathered):
            gathered.add(some)
        yield from layout.render(query, gathered or maker.parts(some))


class _Source(Setting):
    """The setting that the first result shows, and to which the others must keep."""

    reference_input: _Naming
    query_input: _Naming

    def __init__(self, format: str, first: Alignment | Hit | None = None) -> None:
        self.reference_input, self.query_input = _Naming("reference"), _Naming("query")
        self._format, self._kind, self.is_for_file = format, _kind_of(first), True
        self.command, self.is_scored, self.has_similarity = self._kind
        self.references: dict[Entry, int] = {}
        """Each one with its place in the header, if that lists them."""
        sides = self.result(first)[:2] if first is not None else ()
        self.is_dna = all(guess_kind([entry.sequence], True).kind == "dna" for entry in sides)

    def result(self, found: Alignment | Hit) -> Result:
        if _kind_of(found) != self._kind:
            raise ValueError(
                "these results come from different kinds of call or model; write each kind by itself"
            )
        hit, alignment = (found, found.alignment) if isinstance(found, Hit) else (None, found)
        if self._format == "blast" and (hit is None or hit.evalue is None):
            raise ValueError(
                'the format "blast" needs E-values, which only the hits of a local search under one of '
                'BLAST\'s own schemes have; use "tsv", or search with a preset such as blastp'
            )
        if hit is not None and hit.frame and not FORMATS[self._format].holds_translations:
            raise ValueError(f'the format "{self._format}" cannot hold translated hits; use "blast" or "tsv"')
        name = None if hit is None else str(hit.index + 1 if hit.name is None else hit.name)
        reference = self.reference_input.entry(alignment.a, name)
        if self._format in _LISTING_REFERENCES:
            self.references.setdefault(reference, 0 if hit is None else hit.index)
        similarity = hit.similarity if hit is not None and self.has_similarity else None
        return Result(
            reference, self.query_input.entry(found._query), alignment, found.strand, hit, similarity
        )


def _kind_of(found: Alignment | Hit | None) -> tuple[str, bool, bool]:
    """Return the command that gives such results, whether they have scores, and whether similarities."""
    if isinstance(found, Hit):
        if not hasattr(found, "alignment"):
            raise ValueError("a hit under a Measure has no alignment to write; write its name and similarity")
        return "search", not found.alignment._minimise, found._by_similarity
    return "find" if isinstance(found, Match) else "align", found is not None and not found._minimise, False


class _Naming(Side):
    """Makes the entries of one side."""

    def __init__(self, role: str) -> None:
        super().__init__(f"the {role}")
        self._role, self._count = role, 0
        self._names: dict[int, str] = {}
        self._last: tuple[object, str | None, Entry] = (None, None, Entry("", ""))

    def entry(self, given: Any, name: str | None = None) -> Entry:
        if given is not self._last[0] or name != self._last[1]:
            self._last = given, name, self._new_entry(given, name)
        return self._last[2]

    def _new_entry(self, given: Any, name: str | None) -> Entry:
        symbols = snapshot(given, self.name)
        if not isinstance(symbols, str | bytes):
            raise TypeError(
                "these formats hold text, not tokens; write the alignments' rows as JSON, or pickle them"
            )
        sequence = symbols if isinstance(symbols, str) else symbols.decode("latin-1")
        if isinstance(given, Record):
            text = None if isinstance(given._header, str) else sequence
            return Entry(
                name or given.name or self._name_for(sequence), sequence, "", text, given.qualities or ""
            )
        if hasattr(given, "letter_annotations"):  # Biopython's SeqRecord
            qualities = "".join(chr(33 + each) for each in given.letter_annotations.get("phred_quality", ()))
            return Entry(name or given.id, sequence, "", None, qualities)
        # A Database keeps only the names of records.
        return Entry(
            name or self._name_for(sequence),
            sequence,
            "",
            None if name and not name.isdecimal() else sequence,
        )

    def _name_for(self, sequence: str) -> str:
        """Return the name that the same text had, unless that was long ago."""
        if len(self._names) >= _MOST_NAMES_REMEMBERED:
            self._names.clear()
        if hash(sequence) not in self._names:
            self._count += 1
            self._names[hash(sequence)] = f"{self._role}{self._count if self._count > 1 else ''}"
        return self._names[hash(sequence)]
