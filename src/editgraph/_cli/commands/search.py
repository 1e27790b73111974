"""The command search."""

from __future__ import annotations

import argparse
import operator
from collections.abc import Iterator
from typing import Any

import editgraph as eg
from editgraph._cli import arguments
from editgraph._cli.arguments import UsageError
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result


def add_command(commands: Any) -> None:
    own = arguments.add_comparison(
        commands,
        "search",
        "rank the entries of a database for each query",
        "The mode is local under scores and global under costs, unless you give one.",
        ("DATABASE", "QUERY"),
        (*arguments.ALIGNMENTS, "blast"),
    )
    own.set_defaults(run=search)
    arguments.add_min_similarity(own)
    arguments.add_both_strands(own)
    arguments.add_alignments(own)
    add = own.add_argument
    add("--limit", type=arguments.limit, default=10, metavar="N", help="hits a query, or 'all' (default: 10)")
    add("--max-evalue", type=arguments.penalty, metavar="E", help="report no hit with a larger E-value")
    add("--translate", action="store_true", help="search a DNA query's six frames against proteins")


def search(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job, open_writer(job) as writer:
        references = list(job.references)
        database = eg.Database([entry.sequence for entry in references])

        def handle(queries: list[Entry]) -> None:
            if options.translate:
                # Only to report a wrong letter by its file and line.
                for query in queries:
                    job.other_strand(query)
            strands = list(map(job.strands, queries))
            found = iter(
                database.search_many(
                    [sequence for tried in strands for sequence in tried.values()],
                    job.model,
                    mode=job.mode,
                    limit=options.limit,
                    max_distance=options.max_distance,
                    min_similarity=options.min_similarity,
                    min_score=options.min_score,
                    translate=options.translate,
                    workers=options.workers,
                    progress=job.progress(),
                )
            )
            hits = ([(hit, strand) for strand in tried for hit in next(found)] for tried in strands)
            writer.write(
                queries, (list(_results(job, references, *each)) for each in zip(queries, hits, strict=True))
            )

        job.stream(handle, meets_all=True, results_each=min(options.limit or len(database), len(database)))


def _results(
    job: Comparison, references: list[Entry], query: Entry, hits: list[tuple[eg.Hit, str]]
) -> Iterator[Result]:
    options = job.options
    # An entry counts once, with its better strand.
    best: dict[int, tuple[eg.Hit, str]] = {}
    by_similarity = options.min_similarity is not None
    merit = operator.attrgetter("similarity" if by_similarity else "score")
    for hit, strand in sorted(hits, key=lambda each: (-merit(each[0]), each[0].index)):
        best.setdefault(hit.index, (hit, strand))
    for hit, strand in list(best.values())[: options.limit]:
        if options.max_evalue is not None or options.format == "blast":
            evalue = hit.evalue
            if evalue is None:
                flag = "--format blast" if options.max_evalue is None else "--max-evalue"
                raise UsageError(
                    f"{flag} needs E-values, which only local searches under BLAST's own schemes have; "
                    "use --mode local with --preset blastp, blastn or megablast"
                )
            if options.max_evalue is not None and evalue > options.max_evalue:
                continue
        if job.mode not in ("local", "extend") or hit.score > 0:
            strand = "-" if (hit.frame or 0) < 0 else strand
            similarity = hit.similarity if by_similarity else None
            yield Result(references[hit.index], query, hit.alignment, strand, hit, similarity)
