"""VCF, with a haploid sample for each query. Its rows go by position, so they come only after the last query."""

from __future__ import annotations

import array
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from editgraph._alignment.variants import Variant, known_stretches, variants
from editgraph._writers.escaping import field
from editgraph._writers.results import Entry, Result, Setting
from editgraph._writers.rows import Cells, Chunks, Layout, Parts, tab_row
from editgraph._writers.sam import check_references, check_symbols

_PREAMBLE = """##fileformat=VCFv4.2
##FILTER=<ID=PASS,Description="All filters passed">
##source=editgraph
##INFO=<ID=AC,Number=A,Type=Integer,Description="Samples that have the variant">
##INFO=<ID=AN,Number=1,Type=Integer,Description="Samples whose bases are known here">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
"""
_COLUMNS = "#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO"


def vcf(setting: Setting) -> Layout:
    calls = _Calls(setting)
    return Layout(_cells, calls.add, calls.header, footer=calls.lines)


def _cells(result: Result) -> Cells:
    try:
        return variants(result.alignment), known_stretches(result.alignment)
    except ValueError:  # The sequence at fault is refused in its turn, by its name.
        return ()


class _Contig:
    def __init__(self) -> None:
        self.samples: set[int] = set()
        self.carriers: dict[Variant, list[int]] = defaultdict(list)
        self.known = array.array("q")
        """A sample, a start and an end, for each stretch in which that sample has known bases."""


class _Calls:
    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._samples: dict[str, int] = {}
        self._contigs: dict[str, _Contig] = defaultdict(_Contig)
        self._chunks: Chunks = list

    def header(self, chunks: Chunks) -> Iterable[str]:
        self._chunks = chunks
        check_references(self._setting.reference_input, chunks, "VCF")
        return ()

    def add(self, query: Entry, parts: Parts) -> Iterable[str]:
        """Take a query's variants. Queries of one name, such as the segments of a virus, are one sample."""
        side = self._setting.query_input
        check_symbols(side, query, "VCF")
        sample = self._samples.setdefault(query.name, len(self._samples))
        for name, _, _, _, _, cells in (row for rows in parts for row in rows):
            if sample in (contig := self._contigs[name]).samples:
                raise side.error(
                    query, f"this name meets {name!r} twice, and VCF has one column for it; rename it"
                )
            contig.samples.add(sample)
            found, stretches = cells or ((), ())
            for variant in found:
                contig.carriers[variant].append(sample)
            contig.known.extend(number for stretch in stretches for number in (sample, *stretch))
        return ()

    def lines(self) -> Iterator[str]:
        yield _PREAMBLE
        for names, sequences, *_ in self._chunks():
            yield from map("##contig=<ID={},length={}>\n".format, names, map(len, sequences))
        yield tab_row(*_COLUMNS, *["FORMAT"] * bool(self._samples), *map(field, self._samples))
        for names, *_ in self._chunks():
            for name in filter(self._contigs.__contains__, names):
                yield from self._records(name)

    def _records(self, name: str) -> Iterator[str]:
        contig = self._contigs[name]
        samples, starts, ends = np.array(contig.known, np.int64).reshape(-1, 3).T
        for (position, old, new), carriers in sorted(contig.carriers.items()):
            genotypes = np.full(len(self._samples), ord("."), np.uint8)
            genotypes[samples[(starts <= position) & (ends >= position + len(old))]] = ord("0")
            genotypes[carriers] = ord("1")
            calls = genotypes.tobytes().decode()
            counts = f"AC={len(carriers)};AN={len(calls) - calls.count('.')}"
            yield tab_row(name, position + 1, ".", old, new, ".", "PASS", counts, "GT", "\t".join(calls))
