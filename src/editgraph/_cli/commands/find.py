"""The command find."""

from __future__ import annotations

import argparse
from concurrent.futures import ThreadPoolExecutor
from typing import Any, cast

import editgraph as eg
from editgraph._batch.threads import Progress
from editgraph._cli import arguments
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._cli.inputs import Entry
from editgraph._cli.inputs.references import Chunk
from editgraph._cli.results import Result, as_result
from editgraph._pairwise.find import Search

# A pattern may match a long text many times.
_RESULTS_A_PATTERN = 100


def add_command(commands: Any) -> None:
    own = arguments.add_comparison(
        commands,
        "find",
        "find every match of each pattern in a text",
        "Without --max-distance or --min-score, only each pattern's best matches are reported.",
        ("TEXT", "PATTERN"),
        arguments.ALIGNMENTS,
    )
    own.set_defaults(run=find)
    arguments.add_both_strands(own)
    arguments.add_alignments(own)
    meaning = (
        "let a pattern hang over an end of the text, as an adapter does, if N of its symbols are aligned"
    )
    own.add_argument("--min-overlap", type=arguments.count("1 or more"), metavar="N", help=meaning)


def find(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job, open_writer(job) as writer:
        search = Search(job.model, options.max_distance, options.min_score, options.min_overlap)

        def handle(patterns: list[Entry]) -> None:
            for pattern in patterns:
                if not pattern.sequence:
                    raise job.query_input.error(pattern, "the pattern is empty")
            best: dict[int, eg.Match] = {}
            with writer.gathering(patterns) as gathered:
                for chunk in job.references.chunks():
                    for index, results in enumerate(_results(job, chunk, patterns)):
                        if results and not search.has_bound:
                            # Each text and strand gives its own best matches; keep the best of them all.
                            earlier = [best[index]] if index in best else []
                            matches = [cast("eg.Match", result.alignment) for result in results]
                            winners = search.best_of(earlier + matches)
                            if winners[0] is not best.get(index):
                                gathered[index].clear()
                            best[index], kept = winners[0], set(map(id, winners))
                            results = [result for result in results if id(result.alignment) in kept]
                        gathered[index].add(results, chunk.is_spooled)

        job.stream(handle, meets_all=True, results_each=max(job.references.most_entries, _RESULTS_A_PATTERN))


def _results(job: Comparison, chunk: Chunk, patterns: list[Entry]) -> list[list[Result]]:
    """Return each pattern's matches in the order of the texts, and "+" first where two start together."""
    rows = [
        (index, strand, sequence)
        for index, pattern in enumerate(patterns)
        for strand, sequence in job.strands(pattern).items()
    ]
    texts, options = [entry.sequence for entry in chunk.entries], job.options
    results: list[list[Result]] = [[] for _ in patterns]

    def search(own: list[tuple[int, str, str]], workers: int, progress: Progress | None) -> None:
        found = eg.find_many(
            texts,
            [sequence for _, _, sequence in own],
            job.model,
            max_distance=options.max_distance,
            min_score=options.min_score,
            min_overlap=options.min_overlap,
            workers=workers,
            progress=progress,
        )
        for text, matches in zip(chunk.entries, found, strict=True):
            for match in matches:
                index, strand, _ = own[match._origin[0]]
                results[index].append(as_result((text, patterns[index], match, strand, None, None)))

    progress = job.progress(*chunk.share)
    if len(texts) >= job.workers:
        search(rows, job.workers, progress)
        return results
    # find_many shares out the texts, so with too few of them the threads share out the patterns.
    shares = [[row for row in rows if row[0] % job.workers == worker] for worker in range(job.workers)]
    pool = ThreadPoolExecutor(job.workers)
    try:
        for task in [
            pool.submit(search, own, 1, progress if own is shares[0] else None) for own in shares if own
        ]:
            task.result()
    finally:
        # A search on another thread cannot be stopped, and Ctrl-C must not wait for it.
        pool.shutdown(wait=False, cancel_futures=True)
    return results
