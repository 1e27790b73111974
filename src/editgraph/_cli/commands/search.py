"""The command search."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import editgraph as eg
from editgraph._cli import arguments, models
from editgraph._cli.arguments import UsageError
from editgraph._cli.comparison import Comparison, open_comparison
from editgraph._cli.console import Console
from editgraph._cli.formats import open_writer
from editgraph._cli.formats.listings import HitList
from editgraph._cli.formats.titles import title
from editgraph._cli.inputs import Input, open_stream
from editgraph._writers.results import Entry, Result
from editgraph._writers.tables import Table

_MEASURED_FIELDS = ("reference", "query", "similarity", "reference_text", "query_text")


def add_command(commands: Any) -> None:
    own = arguments.add_comparison(
        commands,
        "search",
        "rank the entries of a database for each query",
        "The mode is local under scores and global under costs, unless you give one.",
        ("DATABASE", "QUERY"),
        arguments.formats_of("search"),
    )
    own.set_defaults(run=search)
    arguments.add_min_similarity(own)
    arguments.add_measure(own)
    arguments.add_both_strands(own)
    arguments.add_alignments(own)
    add = own.add_argument
    add("--limit", type=arguments.limit, default=10, metavar="N", help="hits a query, or 'all' (default: 10)")
    add("--max-evalue", type=arguments.penalty, metavar="E", help="report no hit with a larger E-value")
    add("--translate", action="store_true", help="search a DNA query's six frames against proteins")
    add("--profile", action="store_true", help="QUERY is a multiple alignment: search for more of its family")


def search(options: argparse.Namespace, console: Console) -> None:
    profile, queries = _read_profile(options) if options.profile else (None, None)
    with open_comparison(options, console, queries) as job:
        references = list(job.references)
        database = eg.Database([entry.sequence for entry in references])
        if options.measure is None:
            _by_alignment(job, references, database, profile)
        else:
            _by_measure(job, references, database)


def _read_profile(options: argparse.Namespace) -> tuple[eg.Profile, Input]:
    """Return the profile, and its consensus as the one query, which is named after the file."""
    models.check_profile(options)
    with open_stream(options.second, "put it in a file") as stream:
        try:
            profile = eg.Profile.from_alignment(eg.MultipleAlignment.read(stream))
        except ValueError as error:
            in_python = "pass read_sequences(path) to align_multiple"
            raise ValueError(str(error).replace(in_python, "align them with 'editgraph msa'")) from None
    name = "_".join(os.path.basename(stream.name).strip("<>").split(".")[0].split()) or "profile"
    # The preset scores nothing. It only tells the formats and the warnings which residues these are.
    options.preset = "blastp" if "E" in profile.alphabet else "blastn"
    options.offers_strands = False
    return profile, Input([Entry(name, str(profile.consensus))], stream.name, "records")


def _stream(job: Comparison, handle: Callable[[list[Entry]], None]) -> None:
    count = job.references.count
    job.stream(handle, meets_all=True, results_each=min(job.options.limit or count, count))


def _by_measure(job: Comparison, references: list[Entry], database: eg.Database) -> None:
    """Such hits have a similarity and no alignment, and so fields of their own."""
    options, console = job.options, job.console
    measure = models.measure_of(options, [entry.sequence for entry in references])
    table = None if options.format == "text" else Table(options.format, _MEASURED_FIELDS, console.is_file)
    console.header = [table.header] if table else []

    def lines(query: Entry, hits: list[eg.Hit]) -> Iterable[str]:
        found = [(references[hit.index], hit.similarity) for hit in hits]
        if table is not None:
            return (table.row([one.name, query.name, value, one.text, query.text]) for one, value in found)
        cells = [
            ({"similarity": f"{value:.3f}", "reference": title(one)}, one.description) for one, value in found
        ]
        return "\n" * bool(job.answered), *HitList(job).table(query, cells)

    def handle(queries: list[Entry]) -> None:
        bounds = {"limit": options.limit, "min_similarity": options.min_similarity}
        found = database.search_many([query.sequence for query in queries], measure, **bounds, **job.crew())
        pieces: list[str] = []
        for query, hits in zip(queries, found, strict=True):
            pieces += lines(query, hits)
            job.answered += 1
        console.write("".join(pieces))

    _stream(job, handle)
    console.write("")


def _by_alignment(
    job: Comparison, references: list[Entry], database: eg.Database, profile: eg.Profile | None
) -> None:
    options = job.options
    with open_writer(job) as writer:
        names = "limit", "max_distance", "min_similarity", "min_score", "both_strands", "translate"
        settings = {name: vars(options)[name] for name in names}

        def handle(queries: list[Entry]) -> None:
            if profile is None:
                sought = [query.sequence for query in queries]
                found = database.search_many(sought, job.model, mode=job.mode, **settings, **job.crew())
            else:
                found = [database.search(profile, mode=job.mode, **settings, **job.crew())]
            results = (list(_results(job, references, *each)) for each in zip(queries, found, strict=True))
            writer.write(queries, results)

        _stream(job, handle)


def _results(job: Comparison, references: list[Entry], query: Entry, hits: list[eg.Hit]) -> Iterator[Result]:
    options = job.options
    for hit in hits:
        if options.max_evalue is not None or options.format == "blast":
            if (evalue := hit.evalue) is None:
                flag = "--format blast" if options.max_evalue is None else "--max-evalue"
                raise UsageError(
                    f"{flag} needs E-values, which only local searches under BLAST's own schemes have; "
                    "use --mode local with --preset blastp, blastn or megablast"
                )
            if options.max_evalue is not None and evalue > options.max_evalue:
                continue
        if job.mode not in ("local", "extend") or hit.score > 0:
            similarity = hit.similarity if job.has_similarity else None
            yield Result(references[hit.index], query, hit.alignment, hit.strand, hit, similarity)
