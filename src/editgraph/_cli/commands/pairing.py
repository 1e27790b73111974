"""Which sequences meet in align and distance."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from editgraph._cli import arguments
from editgraph._cli.comparison import Comparison
from editgraph._cli.inputs import Entry

_PAIRING = (
    "If either input has one sequence, it meets each sequence of the other. "
    "Otherwise the first meets the first, the second the second, and so on."
)


def add_paired_command(commands: Any, name: str, summary: str, formats: Sequence[str]) -> Any:
    own = arguments.add_comparison(commands, name, summary, _PAIRING, ("REFERENCE", "QUERY"), formats)
    arguments.add_min_similarity(own)
    own.add_argument("--all-pairs", action="store_true", help="pair each query with each reference")
    return own


class Pairing:
    """Which references each query meets: all of them, or the one in its own place."""

    def __init__(self, job: Comparison) -> None:
        self._job = job
        sides = job.reference_input, job.query_input
        self._by_line = all(side.kind == "lines" for side in sides)
        self._partners: list[Entry] = []
        self._dropped = 0
        self.meets_all: bool = (
            job.options.all_pairs or job.references.row_count == 1 or len(job.query_input.peek(2)) == 1
        )

    def stream(self, handle: Callable[[list[Entry]], None]) -> None:
        job = self._job
        if not self.meets_all:
            self._require(job.query_input.count())
            job.query_input.entries = self._in_step(job.query_input.entries)
        job.stream(
            handle,
            meets_all=self.meets_all,
            results_each=job.references.most_entries if self.meets_all else 1,
        )

    def partners(self, count: int) -> list[Entry]:
        """Return the references of the next queries, when each has one of its own."""
        del self._partners[: self._job.answered - self._dropped]
        self._dropped = self._job.answered
        return self._partners[:count]

    def _in_step(self, queries: Iterator[Entry]) -> Iterator[Entry]:
        """Yield the queries for as long as each has its reference. A pair with an empty cell is left out."""
        job, count, rows = self._job, 0, self._job.references.rows()
        for count, query in enumerate(queries, 1):
            if count > job.references.row_count:
                self._require("more")
            reference = next(rows)
            if self._by_line and reference.name != query.name:
                raise ValueError(
                    f"line {reference.name} of {job.reference_input.name} would pair with line {query.name} of "
                    f"{job.query_input.name}, since blank lines are skipped; use --lines to pair them too, "
                    "or remove them"
                )
            if not (reference.is_missing or query.is_missing):
                self._partners.append(reference)
                yield query
        self._require(count)

    def _require(self, count: int | str | None) -> None:
        job = self._job
        if count not in (None, job.references.row_count):
            blanks = "; to count blank lines, use --lines" if self._by_line and not job.options.lines else ""
            if "table" in (job.reference_input.kind, job.query_input.kind):
                blanks = "; a table's empty rows count, except at its end"
            raise ValueError(
                f"{job.reference_input.name} has {job.references.row_count} sequences but {job.query_input.name} "
                f"has {count}, so they do not pair up; to compare each with each, use --all-pairs{blanks}"
            )
