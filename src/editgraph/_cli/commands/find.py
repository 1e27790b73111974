"""The command find."""

from __future__ import annotations

import argparse
import functools
import itertools
import operator
from collections.abc import Iterator
from typing import Any, cast

import numpy as np

import editgraph as eg
from editgraph._cli import arguments
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._writers.results import Entry, Result, as_result

# A pattern may match a long text many times.
_RESULTS_A_PATTERN = 100
# With fewer texts, or longer ones, scoring them all first costs more than it spares.
_FEWEST_TEXTS_TO_SCORE = 4
_LONGEST_TEXT_TO_SCORE = 1 << 14
_START_AND_STRAND = operator.attrgetter("a_start", "strand")


def add_command(commands: Any) -> None:
    own = arguments.add_comparison(
        commands,
        "find",
        "find every match of each pattern in a text",
        "Without --max-distance or --min-score, only each pattern's best matches are reported.",
        ("TEXT", "PATTERN"),
        arguments.formats_of("find"),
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
        # Without a bound, the library gives the best matches in each text, and these compete.
        rank = functools.partial(_rank, job) if options.max_distance is options.min_score is None else None

        def handle(patterns: list[Entry]) -> None:
            for pattern in patterns:
                if not pattern.sequence:
                    raise job.query_input.error(pattern, "the pattern is empty")
            writer.write_all(patterns, functools.partial(_matches, job, patterns), rank)

        job.stream(handle, meets_all=True, results_each=max(job.references.most_entries, _RESULTS_A_PATTERN))


def _rank(job: Comparison, result: Result) -> float:
    match = cast("eg.Match", result.alignment)
    return match.score if job.options.min_overlap is None else match.overlap_score(job.model)


def _matches(job: Comparison, patterns: list[Entry], chunk: list[Entry]) -> list[list[Result]]:
    """Return each pattern's matches in the order of the texts, and "+" first where two start together."""
    results: list[list[Result]] = [[] for _ in patterns]
    settings = {
        name: vars(job.options)[name] for name in ("max_distance", "min_score", "min_overlap", "both_strands")
    }
    has_strands = job.options.both_strands
    for texts, indices in _worth_searching(job, patterns, chunk):
        sought = [patterns[index].sequence for index in indices]
        found = eg.find_many([text.sequence for text in texts], sought, job.model, **settings, **job.crew())
        for text, matches in itertools.compress(zip(texts, found, strict=True), found):
            if has_strands and len(matches) > 1:
                matches.sort(key=_START_AND_STRAND)
            for match in matches:
                index, strand = indices[match.pattern], match.strand if has_strands else "+"
                results[index].append(as_result((text, patterns[index], match, strand, None, None)))
    return results


def _worth_searching(
    job: Comparison, patterns: list[Entry], texts: list[Entry]
) -> Iterator[tuple[list[Entry], list[int]]]:
    """Yield texts with the indices of the patterns to seek in them. Without a bound, only the best ones matter."""
    options, As, Bs = job.options, [text.sequence for text in texts], [each.sequence for each in patterns]
    is_ranked_by_score = options.max_distance is options.min_score is options.min_overlap is None
    if (
        not is_ranked_by_score
        or len(As) < _FEWEST_TEXTS_TO_SCORE
        or max(map(len, As)) > _LONGEST_TEXT_TO_SCORE
    ):
        yield texts, list(range(len(patterns)))
        return
    Bs += list(map(eg.dna.reverse_complement, Bs)) if options.both_strands else []
    values = eg.cdist(As, Bs, job.model, mode="infix", workers=options.workers)
    scores = (values if job.is_scored else -values).reshape(len(As), -1, len(patterns)).max(axis=1)
    wins = np.isclose(scores, scores.max(axis=0))
    if len(patterns) < len(texts):
        for index, own in job.in_turn(enumerate(wins.T), len(patterns)):
            yield list(itertools.compress(texts, own.tolist())), [index]
    else:
        for text, own in job.in_turn(zip(texts, wins, strict=True), len(texts)):
            yield [text], np.flatnonzero(own).tolist()
