import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.profiles.profile import _Ints

class Scheme:
    def __init__(
        self,
        classes: _Ints,
        table: NDArray[np.float32],
        equal: NDArray[np.float32],
        sums: bool,
        extension: tuple[float, float, float],
        turn: tuple[float, float, float],
        neutral: float = 0,
        following: float = 0,
        pliancy: NDArray[np.float32] | None = None,
    ) -> None: ...
