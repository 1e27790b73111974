import numpy as np
from numpy.typing import NDArray

def join_lines(data: bytearray, marks: NDArray[np.intp]) -> list[str]: ...
