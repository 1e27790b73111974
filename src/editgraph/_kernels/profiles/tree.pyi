import numpy as np
from numpy.typing import NDArray

def join_nearest(
    distances: NDArray[np.float32], size: int, nearest_share: float
) -> tuple[NDArray[np.int64], NDArray[np.float32]]: ...
