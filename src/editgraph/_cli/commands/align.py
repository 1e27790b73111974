"""The command align."""

from __future__ import annotations

import argparse
import bisect
import itertools
import operator
from collections.abc import Iterator
from typing import Any, cast

import editgraph as eg
from editgraph._cli import arguments
from editgraph._cli.commands.pairing import Pairing, add_paired_command
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result, as_result

# align_pairs copies a reference for each of its pairs.
_MOST_SYMBOLS_A_CALL = 32_000_000


def add_command(commands: Any) -> None:
    own = add_paired_command(commands, "align", "show the best alignment of each pair", arguments.ALIGNMENTS)
    own.set_defaults(run=align)
    arguments.add_both_strands(own)
    meaning = (
        "left or right: where a gap stands in a repeat; HGVS names variants at the right (default: left)"
    )
    own.add_argument("--gaps", choices=("left", "right"), default="left", metavar="SIDE", help=meaning)


def align(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job, open_writer(job) as writer:
        pairing = Pairing(job)

        def handle(queries: list[Entry]) -> None:
            strands = list(map(job.strands, queries))
            if not pairing.meets_all:
                met = [[reference] for reference in pairing.partners(len(queries))]
                writer.write(queries, _results(job, queries, strands, met, (0, 1)))
            elif job.references.is_one_chunk:
                met = [list(job.references)] * len(queries)
                writer.write(queries, _results(job, queries, strands, met, (0, 1)))
            else:
                with writer.gathering(queries) as gathered:
                    for chunk in job.references.chunks():
                        found = _results(job, queries, strands, [chunk.entries()] * len(queries), chunk.share)
                        for own, results in zip(gathered, found, strict=True):
                            own.add(results, chunk.is_spooled)

        pairing.stream(handle)


def _results(
    job: Comparison,
    queries: list[Entry],
    strands: list[dict[str, str]],
    met: list[list[Entry]],
    share: tuple[float, float],
) -> Iterator[list[Result]]:
    """Yield each query's results with the references that it meets, on the better strand of each pair."""
    As, Bs = [], []
    for references, tried in zip(met, strands, strict=True):
        for reference in references:
            for sequence in tried.values():
                As.append(reference.sequence)
                Bs.append(sequence)
    alignments = itertools.chain.from_iterable(_aligned(job, As, Bs, *share))
    least_similarity, similarity = job.options.min_similarity, None
    for query, references, tried in zip(queries, met, strands, strict=True):
        results = []
        for reference in references:
            best, strand = next(alignments), "+"
            score = best.score
            if "-" in tried and (minus := next(alignments)).score > score:
                best, strand, score = minus, "-", minus.score
            if score < job.least_score:
                continue
            if least_similarity is not None:
                similarity = eg.similarity(reference.sequence, tried[strand], cast("eg.Costs", job.model))
                if similarity < least_similarity:
                    continue
            results.append(as_result((reference, query, best, strand, None, similarity)))
        yield results


def _aligned(
    job: Comparison, As: list[str], Bs: list[str], first: float, last: float
) -> Iterator[list[eg.Alignment]]:
    """Yield the alignments, a call at a time. The work is the batch's share from `first` to `last`."""
    symbols = [0, *itertools.accumulate(map(operator.add, map(len, As), map(len, Bs)))]
    start, step = 0, (last - first) / len(As)
    while start < len(As):
        end = bisect.bisect_left(symbols, symbols[start] + _MOST_SYMBOLS_A_CALL)
        end = min(max(end, start + job.workers), len(As))
        yield eg.align_pairs(
            As[start:end],
            Bs[start:end],
            job.model,
            mode=job.mode,
            gaps=job.options.gaps,
            workers=job.workers,
            progress=job.progress(first + start * step, first + end * step),
        )
        start = end
