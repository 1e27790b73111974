from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .packed import Packed
from .sinks import Dense
from .tables import Tables
from .work import Stop

def score_pairs(
    a: Packed,
    b: Packed,
    tables: Tables,
    mode: int,
    sink: Dense,
    start: int,
    end: int,
    largest_first: Callable[[], NDArray[np.int64]],
    stop: Stop | None = None,
) -> None: ...
def trace_pairs(
    a: Packed,
    b: Packed,
    tables: Tables,
    mode: int,
    order: NDArray[np.int64],
    alignments: list[Any],
    alignment_type: type,
    stop: Stop | None = None,
) -> None: ...
