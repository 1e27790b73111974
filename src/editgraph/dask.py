"""Database search and distance matrices on a Dask cluster. It needs the extra "dask"."""

from __future__ import annotations

import io
import os
import uuid
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from editgraph._batch import matrices
from editgraph._batch.arrays import checked_dtype, result_dtype
from editgraph._batch.database import Database
from editgraph._batch.hit import Hit
from editgraph._batch.job import pack_collection, prepare
from editgraph._batch.search import Request
from editgraph._batch.shards import hits_of, merged, search_part
from editgraph._batch.threads import Crew
from editgraph._files.parts import split_ranges
from editgraph._inputs.containers import as_list
from editgraph._inputs.packing import pack
from editgraph._inputs.sequences import SequenceLike
from editgraph._models import Costs, FreeEnds, Scoring
from editgraph._models.arguments import distance_bound, model_rules
from editgraph._models.checks import described, whole_number
from editgraph._models.modes import mode_flags

try:
    import dask
    import dask.array
except ImportError as error:
    raise ImportError(
        f"editgraph.dask needs Dask ({error}); install editgraph with its extra 'dask', "
        'or run: pip install "dask[array,distributed]"',
        name=error.name,
    ) from error

__all__ = ["cdist", "search"]

_Path = str | os.PathLike[str]

_PARTS_A_MERGE = 8
_CELLS_A_BLOCK = 10**10  # about a second's work
_MOST_PAIRS_A_BLOCK = 1 << 24


def search(
    queries: Iterable[SequenceLike],
    paths: _Path | Iterable[_Path],
    model: Costs | Scoring | None = None,
    *,
    mode: str | FreeEnds = "global",
    limit: int | None = 10,
    max_distance: float | None = None,
    min_score: float | None = None,
    translate: bool = False,
    part_size: int = 1 << 24,
    client: Any = None,
) -> list[list[Hit]]:
    """Return what `Database.search_many` returns for the sequences of all the files, taken in order.

    The workers read the files, and send on only their best hits. Indices and E-values refer to the whole
    database. So do the line numbers that name the entries of files with one sequence a line: they count on
    from one such file to the next.

    Args:
        paths: One file or several, which every worker must see at the same absolute path.
        model, mode, limit, max_distance, min_score, translate: As for `Database.search`.
        part_size: Uncompressed FASTA is shared out in parts of about this many bytes. Any other file is
            one part. A worker's thread holds one part at a time.
        client: A `distributed.Client`. None uses Dask's current scheduler: the default client, if any.
    """
    options = (model, mode, limit, max_distance, min_score, translate)
    request = Request(as_list(queries, "queries"), "queries", *options)
    files, part_size = _absolute_paths(paths), _checked_part_size(part_size)
    # A fault in the queries shows here, before any worker reads a file.
    request.best_rows(pack([], "database"), "database", Crew(1, None))
    if not files:
        return [[] for _ in range(len(request.queries))]
    ranges = dask.compute(*(_task(split_ranges, file, part_size) for file in files), scheduler=client)
    # One copy serves all tasks, and Dask must not look for tasks inside it.
    arguments = dask.delayed((request.queries.snapshots, "queries", *options), traverse=False, pure=False)
    findings = [
        _task(search_part, arguments, file, *part)
        for file, parts in zip(files, ranges, strict=True)
        for part in parts
    ]
    while len(findings) > 1:
        starts = range(0, len(findings), _PARTS_A_MERGE)
        findings = [_task(merged, request.limit, *findings[at : at + _PARTS_A_MERGE]) for at in starts]
    return hits_of(request, findings[0].compute(scheduler=client))


def cdist(
    As: Iterable[SequenceLike],
    Bs: Iterable[SequenceLike],
    model: Costs | Scoring | None = None,
    *,
    mode: str | FreeEnds = "global",
    max_distance: float | None = None,
    dtype: DTypeLike | None = None,
    chunks: Any = "auto",
) -> dask.array.Array:
    """Return `editgraph.cdist` as a lazy Dask array, which may be larger than any one machine's memory.

    The input is checked at once, and a block is computed when it is needed. Where a function in the model
    leaves the type of the values open until then, the default `dtype` is float64.

    Args:
        model, mode, max_distance, dtype: As for `editgraph.cdist`.
        chunks: The blocks' shape, in any form that Dask takes. "auto" allows for the sequences' lengths.
    """
    rules, wanted = model_rules(model, takes_bound=True), checked_dtype(dtype)
    flags, bound = mode_flags(mode, rules.minimise), distance_bound(max_distance, rules)
    a = pack_collection(As, "As", rules, keep=True)
    b = a if Bs is As else pack_collection(Bs, "Bs", rules, keep=True)
    tables = prepare(a, b, rules, flags, ("As", "Bs"), a.total * b.total).tables
    if tables is not None:
        wanted = result_dtype(tables, a.longest + b.longest, bound, wanted)
    elif wanted is None:
        wanted = np.dtype(np.float64)
    cells_a_pair = (a.total // max(len(a), 1) + 1) * (b.total // max(len(b), 1) + 1)
    block_bytes = wanted.itemsize * min(_CELLS_A_BLOCK // cells_a_pair + 1, _MOST_PAIRS_A_BLOCK)
    limit = None if _names_a_size(chunks) else block_bytes
    rows, columns = dask.array.core.normalize_chunks(chunks, (len(a), len(b)), limit=limit, dtype=wanted)
    return dask.array.blockwise(
        partial(matrices.cdist, model=model, mode=mode, max_distance=max_distance, dtype=wanted),
        "ij",
        _in_blocks(a.snapshots, rows),
        "i",
        _in_blocks(b.snapshots, columns),
        "j",
        name=f"cdist-{uuid.uuid4().hex}",
        align_arrays=False,  # the two share no axis, and aligning would warn of the many blocks
        meta=np.empty((0, 0), wanted),
    )


def _names_a_size(chunks: Any) -> bool:
    """Say whether `chunks` holds a size such as "128MiB", beside which Dask takes no limit."""
    axes = (
        chunks.values()
        if isinstance(chunks, dict)
        else chunks
        if isinstance(chunks, (tuple, list))
        else [chunks]
    )
    return any(isinstance(axis, str) and axis != "auto" for axis in axes)


def _in_blocks(sequences: list[Any], sizes: tuple[int, ...]) -> dask.array.Array:
    return dask.array.from_array(np.fromiter(sequences, object, len(sequences)), (sizes,), name=False)


def _task(function: Any, *arguments: Any) -> Any:
    # Never pure: a file may have changed since an equal call.
    return dask.delayed(function, pure=False)(*arguments)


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


def _checked_part_size(part_size: Any) -> int:
    size = whole_number(part_size, "part_size")
    if size < 1:
        raise ValueError(f"part_size must be 1 byte or more, not {size}")
    return size
