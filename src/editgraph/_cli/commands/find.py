"""The command find."""

from __future__ import annotations

import argparse
import itertools
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import editgraph as eg
from editgraph._cli import arguments
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._cli.inputs import Entry
from editgraph._cli.results import Result

# One task searches this much text for one pattern, counting a call's own cost as so many symbols.
_SYMBOLS_A_TASK = 1_000_000
_SYMBOLS_A_CALL = 1000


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


def find(options: argparse.Namespace, console: Console) -> None:
    with open_comparison(options, console) as job, open_writer(job) as write:
        groups = list(_groups(job.references))

        def handle(patterns: list[Entry]) -> None:
            for pattern in patterns:
                if not pattern.sequence:
                    raise job.query_input.error(pattern, "the pattern is empty")
            tasks: list[Callable[[], list[Result]]] = [
                partial(_matches, job, texts, pattern, strands)
                for pattern, strands in zip(patterns, map(job.strands, patterns), strict=True)
                for texts in groups
            ]
            found = iter(_run(job, tasks))
            parts = (itertools.islice(found, len(groups)) for _ in patterns)
            write(patterns, (_kept(job, itertools.chain.from_iterable(part)) for part in parts))

        job.stream(handle, meets_all=True, results_each=max(len(job.references), 100 * len(groups)))


def _run(job: Comparison, tasks: list[Callable[[], list[Result]]]) -> list[list[Result]]:
    progress, pool, found = job.progress(), ThreadPoolExecutor(job.workers), []
    try:
        for results in (pool.map if job.workers > 1 else map)(lambda task: task(), tasks):
            found.append(results)
            if progress is not None:
                progress(len(found), len(tasks))
    finally:
        # A find on another thread cannot be stopped, and Ctrl-C must not wait for it.
        pool.shutdown(wait=False, cancel_futures=True)
    return found


def _groups(texts: list[Entry]) -> Iterator[list[Entry]]:
    start = symbols = 0
    for end, text in enumerate(texts, 1):
        symbols += len(text.sequence) + _SYMBOLS_A_CALL
        if symbols >= _SYMBOLS_A_TASK or end == len(texts):
            yield texts[start:end]
            start, symbols = end, 0


def _matches(job: Comparison, texts: list[Entry], pattern: Entry, strands: dict[str, str]) -> list[Result]:
    bounds = {"max_distance": job.options.max_distance, "min_score": job.options.min_score}
    results = []
    for text in texts:
        here = [
            Result(text, pattern, alignment, strand)
            for strand, sequence in strands.items()
            for alignment in eg.find(text.sequence, sequence, job.model, **bounds)
        ]
        results += sorted(here, key=lambda result: result.alignment.a_start)
    return _kept(job, results)


def _kept(job: Comparison, found: Iterable[Result]) -> list[Result]:
    """Without a bound, each text and strand gives its own best matches; keep the best of them all."""
    results = list(found)
    if job.options.max_distance is not None or job.options.min_score is not None:
        return results
    best = max((result.alignment.score for result in results), default=0)
    return [result for result in results if result.alignment.score == best]
