import numpy as np
from numpy.typing import NDArray

from .packed import Packed
from .sinks import Sink
from .tables import Tables
from .work import Stop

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
