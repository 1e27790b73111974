import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.reference.whole_table import Graph

class GapGraph(Graph):
    def fill_gaps(
        self,
        penalties: NDArray[np.float64],
        blocked_starts: NDArray[np.int64] | None = None,
        blocked_rows: NDArray[np.int64] | None = None,
    ) -> None: ...
