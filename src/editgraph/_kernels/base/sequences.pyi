from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

LENGTH_LIMIT: int

class Packed:
    items: list[Any]
    snapshots: list[Any]
    symbols: list[Hashable] | None
    extras: str
    longest: int
    total: int
    alphabet: int
    has_text: bool
    has_bytes: bool
    has_tokens: bool
    is_ascii: bool
    cache: dict[Any, Any]
    order: NDArray[np.int64] | None
    order_totals: NDArray[np.float64] | None
    def __init__(
        self, items: list[Any], snapshot: Callable[[Any, int], object], keep: bool = True, extras: str = ""
    ) -> None: ...
    def __len__(self) -> int: ...
    def recoded(self, new_codes: NDArray[np.uint32], alphabet: int) -> Packed: ...
    def bytes_present(self) -> bytes: ...
    def find_first(self, wanted: NDArray[np.uint32]) -> tuple[int, int, int]: ...
    def lengths(self, start: int = 0, stop: int | None = None) -> NDArray[np.int64]: ...
    def total_before(self, index: int) -> int: ...
    def shortest_first(self, start: int, stop: int) -> NDArray[np.int64]: ...
