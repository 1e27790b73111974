from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed
from editgraph._kernels.base.work import Stop
from editgraph._kernels.many.sinks import Dense

def score_pairs(
    a: Packed,
    b: Packed,
    tables: Tables,
    mode: int,
    sink: Dense,
    start: int,
    end: int,
    smallest_first: Callable[[], NDArray[np.int64]],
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
def joined_cigars(
    a: Packed, b: Packed, tables: Tables, mode: int, order: NDArray[np.int64], stop: Stop | None = None
) -> str: ...
