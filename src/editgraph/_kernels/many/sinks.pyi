from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.similarity import Worst
from editgraph._kernels.base.work import Stop

_Indices = NDArray[np.int64]

class Sink:
    least_similarity: float
    def put_all(
        self,
        queries: _Indices,
        targets: _Indices,
        scores: NDArray[np.float64],
        upper: bool,
        stop: Stop | None,
    ) -> None: ...

class Dense(Sink):
    def __init__(
        self,
        array: NDArray[Any],
        tables: Tables,
        floor: int | None = None,
        beyond: float = 0,
        condensed_size: int = 0,
    ) -> None: ...
    def write_similarities(self, worst: Worst, a: Packed, b: Packed, query_is_a: bool) -> None: ...
