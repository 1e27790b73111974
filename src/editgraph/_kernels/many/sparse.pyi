import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.similarity import Worst
from editgraph._kernels.many.sinks import Sink

_Indices = NDArray[np.int64]

class TooManyPairs(MemoryError): ...

class Bounds:
    def __init__(
        self,
        tables: Tables,
        floor: int,
        worst: Worst | None = None,
        least_similarity: float = 0,
        a: Packed | None = None,
        b: Packed | None = None,
        query_is_a: bool = True,
    ) -> None: ...
    def penalize(self, penalties: NDArray[np.float64], least: float) -> None: ...

class Sparse(Sink):
    def spare(self) -> Sparse: ...
    def absorb(self, other: Sparse) -> None: ...

class Keeper(Sparse):
    def kept(self, is_ranked: bool) -> tuple[_Indices, _Indices, _Indices, _Indices]: ...

class Pairs(Keeper):
    def __init__(self, bounds: Bounds, most: int) -> None: ...

class Best(Keeper):
    def __init__(self, bounds: Bounds, most: int, queries: int, limit: int) -> None: ...
    def best_of_first(self, as_similarity: bool) -> list[tuple[int, float]]: ...

class Links(Sparse):
    def __init__(self, bounds: Bounds, size: int, last_copies: _Indices | None = None) -> None: ...
    def roots(self) -> _Indices: ...
