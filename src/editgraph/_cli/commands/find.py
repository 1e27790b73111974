"""The command find."""

from __future__ import annotations

import argparse
import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from editgraph._batch.matches import find_paths
from editgraph._batch.screens import Rivals
from editgraph._batch.threads import Crew, Progress
from editgraph._cli import arguments
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._cli.inputs import Entry
from editgraph._cli.inputs.references import Chunk
from editgraph._cli.results import Matches
from editgraph._pairwise.find import Rank, Search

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
            if job.references.is_one_chunk:
                (chunk,) = job.references.chunks()
                found = _matches(job, search, chunk, patterns)
                if not search.has_bound:
                    for matches in found:
                        _keep_best(search, matches, -math.inf)
                writer.write(patterns, found)
                return
            best: list[Rank] = [-math.inf] * len(patterns)
            with writer.gathering(patterns) as gathered:
                for chunk in job.references.chunks():
                    for index, matches in enumerate(_matches(job, search, chunk, patterns)):
                        if not search.has_bound:
                            earlier, best[index] = best[index], _keep_best(search, matches, best[index])
                            if best[index] > earlier:
                                gathered[index].clear()
                        gathered[index].add(matches, chunk.is_spooled)

        job.stream(handle, meets_all=True, results_each=max(job.references.most_entries, _RESULTS_A_PATTERN))


def _keep_best(search: Search, matches: Matches, so_far: Rank) -> Rank:
    """Drop the matches that are worse than another, here or in an earlier chunk. Return the rank of the best."""
    ranks = [search.rank(path) for _, _, _, path in matches.spots]
    best = max([so_far, *ranks])
    matches.spots = [spot for spot, rank in zip(matches.spots, ranks, strict=True) if rank == best]
    return best


def _matches(job: Comparison, search: Search, chunk: Chunk, patterns: list[Entry]) -> list[Matches]:
    """Return each pattern's matches in the order of the texts, and "+" first where two start together."""
    texts = chunk.sequences
    matches = [Matches(chunk, pattern, job.strands(pattern), []) for pattern in patterns]

    def search_for(share: list[Matches], workers: int, progress: Progress | None) -> None:
        rows = [(own.spots, strand) for own in share for strand in own.strands]
        sequences = [sequence for own in share for sequence in own.strands.values()]
        rivals = None
        if len(texts) > 1 or job.options.both_strands:
            rivals = Rivals([len(own.strands) for own in share], across_texts=True)
        paths = find_paths(texts, sequences, search, Crew(workers, progress), rivals=rivals)
        for text, row, path in paths.found:
            spots, strand = rows[row]
            spots.append((text, path[0], strand, path))
        for own in share:
            own.spots.sort()

    progress = job.progress(*chunk.share)
    if len(texts) >= job.workers:
        search_for(matches, job.workers, progress)
        return matches
    # A batch shares out the texts, so with too few of them the threads share out the patterns.
    shares = [matches[worker :: job.workers] for worker in range(job.workers)]
    pool = ThreadPoolExecutor(job.workers)
    try:
        for task in [
            pool.submit(search_for, own, 1, progress if own is shares[0] else None) for own in shares if own
        ]:
            task.result()
    finally:
        # A search on another thread cannot be stopped, and Ctrl-C must not wait for it.
        pool.shutdown(wait=False, cancel_futures=True)
    return matches
