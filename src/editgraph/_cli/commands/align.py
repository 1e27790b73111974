"""The command align."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from typing import Any, cast

import editgraph as eg
from editgraph._cli import arguments
from editgraph._cli.commands.pairing import Pairing, add_paired_command
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result

# align_pairs copies a reference for each of its pairs.
_MOST_SYMBOLS_A_CALL = 32_000_000


def add_command(commands: Any) -> None:
    own = add_paired_command(commands, "align", "show the best alignment of each pair", arguments.ALIGNMENTS)
    own.set_defaults(run=align)
    arguments.add_both_strands(own)


def align(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job, open_writer(job) as write:
        pairing = Pairing(job)

        def handle(queries: list[Entry]) -> None:
            if pairing.meets_all:
                met = [job.references] * len(queries)
            else:
                met = [[reference] for reference in pairing.partners(len(queries))]
            strands = list(map(job.strands, queries))
            pairs = [
                (reference.sequence, sequence)
                for references, tried in zip(met, strands, strict=True)
                for reference in references
                for sequence in tried.values()
            ]
            alignments = _aligned(job, pairs)

            def results(query: Entry, references: list[Entry], tried: dict[str, str]) -> Iterator[Result]:
                for reference in references:
                    candidates = [Result(reference, query, next(alignments), strand) for strand in tried]
                    best = max(candidates, key=lambda result: result.alignment.score)
                    if best.alignment.score < job.least_score:
                        continue
                    if options.min_similarity is None:
                        yield best
                        continue
                    similarity = eg.similarity(
                        reference.sequence, tried[best.strand], cast("eg.Costs", job.model)
                    )
                    if similarity >= options.min_similarity:
                        yield best._replace(similarity=similarity)

            write(queries, map(list, map(results, queries, met, strands)))

        pairing.stream(handle)


def _aligned(job: Comparison, pairs: Sequence[tuple[str, str]]) -> Iterator[eg.Alignment]:
    workers = job.workers
    start = symbols = 0
    for end, (a, b) in enumerate(pairs, 1):
        symbols += len(a) + len(b)
        if end == len(pairs) or (symbols >= _MOST_SYMBOLS_A_CALL and end - start >= workers):
            As, Bs = zip(*pairs[start:end], strict=True)
            progress = job.progress(start / len(pairs), end / len(pairs))
            yield from eg.align_pairs(As, Bs, job.model, mode=job.mode, workers=workers, progress=progress)
            start, symbols = end, 0
