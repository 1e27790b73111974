from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.base.model import Tables

class Sink: ...

class Dense(Sink):
    def __init__(
        self,
        array: NDArray[Any],
        tables: Tables,
        floor: int | None = None,
        beyond: float = 0,
        condensed_size: int = 0,
    ) -> None: ...

class Best(Sink):
    def __init__(self, queries: int, limit: int, floor: int) -> None: ...
    def kept(self) -> NDArray[np.int64]: ...
