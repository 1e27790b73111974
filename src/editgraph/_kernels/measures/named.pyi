from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.measures.contract import Texts

def pair_measure(name: str, prepare: Callable[[str], str]) -> Callable[[str, str], float]: ...
def partner_values(
    name: str, prepare: Callable[[str], str], As: tuple[object, ...], Bs: tuple[object, ...]
) -> NDArray[np.float64] | None: ...
def with_sorted_words(texts: list[str | None]) -> list[str | None]: ...

class NamedTexts(Texts):
    def __init__(self, kind: str, texts: Iterable[str]) -> None: ...
