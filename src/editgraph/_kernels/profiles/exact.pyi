import numpy as np
from numpy.typing import NDArray

DIMENSION_LIMIT: int

def best_columns(
    codes: NDArray[np.intc],
    lengths: NDArray[np.int64],
    classes: NDArray[np.intc],
    table: NDArray[np.float64],
    equal: NDArray[np.float64],
) -> NDArray[np.intc]: ...
