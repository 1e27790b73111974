"""The best hits in files that the workers read."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Sequence
from typing import Any, cast

import dask

from editgraph._batch.job import pack_collection
from editgraph._batch.search.database import Database
from editgraph._batch.search.hit import Hit
from editgraph._batch.search.request import Options, Request
from editgraph._batch.search.shards import hits_of, merged, search_part
from editgraph._batch.threads import ALONE
from editgraph._files.parts import split_ranges
from editgraph._inputs.sequences import Sequences
from editgraph._kernels.base.sequences import Packed
from editgraph._models import Measure
from editgraph._models.checks import described, flag
from editgraph._models.hints import Mode, Model
from editgraph._models.profile import Profile, are_profiles, query_and_model
from editgraph.dask._tasks import as_it_is, checked_part_size, merged_in_order, task, to_send

_Path = str | os.PathLike[str]


def search(
    queries: Sequences | Sequence[Profile],
    paths: _Path | Iterable[_Path],
    model: Model | Measure = None,
    *,
    mode: Mode = "global",
    limit: int | None = 10,
    max_distance: float | None = None,
    min_score: float | None = None,
    min_similarity: float | None = None,
    both_strands: bool = False,
    translate: bool = False,
    table: int = 1,
    skip_missing: bool = False,
    part_size: int = 1 << 24,
    client: Any = None,
) -> list[list[Hit]]:
    """Return what `Database.search_many` returns for the sequences of all the files, taken in order.

    The workers read the files, and send on only their best hits. Indices and E-values refer to the whole
    database. So do the line numbers that name the entries of files with one sequence a line: they count on
    from one such file to the next. The options that are not described here are those of `search_many`.

    Args:
        queries: A collection of sequences, or a list of `Profile`s. The files are read once for each profile.
        paths: One file or several, which every worker must see at the same absolute path.
        part_size: Uncompressed FASTA is shared out in parts of about this many bytes. Any other file is
            one part. A worker's thread holds one part at a time.
        client: A `distributed.Client`. None uses Dask's current scheduler: the default client, if any.
    """
    options = (model, mode, limit, max_distance, min_score, min_similarity, both_strands, translate, table)
    parts = _absolute_paths(paths), checked_part_size(part_size, "byte"), client
    if are_profiles(queries):
        each = [
            query_and_model(query, model, both_strands=both_strands, translate=translate) for query in queries
        ]
        return [
            _search(pack_collection([query], "queries"), (own, *options[1:]), *parts)[0]
            for query, own in each
        ]
    skip_missing = flag(skip_missing, "skip_missing")
    packed = pack_collection(cast("Sequences", queries), "queries", skip_missing=skip_missing, model=model)
    return _search(packed, options, *parts)


def _search(
    packed: Packed, options: tuple[Any, ...], files: list[str], part_size: int, client: Any
) -> list[list[Hit]]:
    request, model = Request(packed, "queries", None, Options(*options)), options[0]
    # A fault in the queries shows here, before any worker reads a file.
    request.best_pairs(pack_collection([], "database", model=model), "database", ALONE)
    if not files:
        return [[] for _ in range(len(packed))]
    ranges = dask.compute(*(task(split_ranges, file, part_size) for file in files), scheduler=client)
    arguments = as_it_is(to_send(packed)), as_it_is(options)
    findings = [
        task(search_part, *arguments, file, *part)
        for file, parts in zip(files, ranges, strict=True)
        for part in parts
    ]
    return hits_of(
        request, merged_in_order(merged, request.options.limit, findings).compute(scheduler=client)
    )


def _absolute_paths(paths: Any) -> list[str]:
    # An open file and a Database can be iterated, but what they hold are not paths.
    is_one = isinstance(paths, (str, bytes, os.PathLike, io.IOBase, Database))
    listed = [paths] if is_one or not isinstance(paths, Iterable) else list(paths)
    for path in listed:
        if not isinstance(path, (str, bytes, os.PathLike)):
            raise TypeError(
                f"paths must name files that the workers can open, not {described(path)}; "
                "for sequences in memory, use Database.search_many"
            )
    return [os.path.abspath(os.fsdecode(path)) for path in listed]
