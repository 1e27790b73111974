import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.work import Stop
from editgraph._kernels.many.sinks import Sink

def compare(
    queries: Packed,
    targets: Packed,
    tables: Tables,
    mode: int,
    sink: Sink,
    query_indices: NDArray[np.int64],
    order: NDArray[np.int64],
    *,
    query_is_a: bool,
    upper: bool = False,
    first_target: int = -1,
    stop: Stop | None = None,
) -> None: ...
def prefers_rows(tables: Tables, mode: int) -> bool: ...
