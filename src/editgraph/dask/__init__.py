"""Joins, database search and distance matrices on a Dask cluster. It needs the extra "dask"."""

try:
    import dask.array  # noqa: F401
except ImportError as error:
    raise ImportError(
        f"editgraph.dask needs Dask ({error}); install editgraph with its extra 'dask', "
        'or run: pip install "dask[array,distributed]"',
        name=error.name,
    ) from error

from editgraph.dask._join import join
from editgraph.dask._matrix import cdist
from editgraph.dask._search import search

__all__ = ["cdist", "join", "search"]
