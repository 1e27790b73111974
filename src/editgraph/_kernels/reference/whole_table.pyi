from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed

STEPS: dict[str, int]

class Graph:
    tables: Tables
    values: NDArray[Any]
    steps: NDArray[np.uint16]
    def __init__(self, a: Packed, b: Packed, tables: Tables, mode: int) -> None: ...
    def fill(self) -> None: ...
    def key_at(self, i: int, j: int) -> int: ...
    def ends(self) -> list[tuple[int, int, int]]: ...
    def paths(self, ends: Sequence[tuple[int, int, int | None]]) -> Iterator[tuple[Any, ...]]: ...
    def count(self, ends: Sequence[tuple[int, int, int]]) -> int: ...
