from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from editgraph._kernels.base.columns import Column

LENGTH_LIMIT: int

class Packed:
    items: Any  # a list or a Column
    snapshots: Any
    missing: NDArray[np.bool_] | None
    symbols: list[Hashable] | None
    extras: str
    longest: int
    total: int
    alphabet: int
    has_text: bool
    has_bytes: bool
    has_tokens: bool
    is_ascii: bool
    is_wide: bool
    cache: dict[Any, Any]
    def __init__(
        self,
        items: list[Any] | Column,
        snapshot: Callable[[Any, int], object],
        keep: bool = True,
        extras: str = "",
    ) -> None: ...
    def __len__(self) -> int: ...
    def recoded(self, new_codes: NDArray[np.uint32], alphabet: int) -> Packed: ...
    def followed_by(self, other: Packed) -> Packed | None: ...
    def shares_bytes_with(self, other: Packed) -> bool: ...
    def codes_present(self) -> tuple[int, ...]: ...
    def holds(self, kind: type) -> bool: ...
    def find_first(self, wanted: NDArray[np.uint32]) -> tuple[int, int, int]: ...
    def first_copies(self, keys: NDArray[np.int64] | None = None) -> NDArray[np.int64] | None: ...
    def lengths(self, start: int = 0, stop: int | None = None) -> NDArray[np.int64]: ...
    def total_before(self, index: int) -> int: ...
    def shortest_first(self, start: int, stop: int) -> NDArray[np.int64]: ...

def number_keys(keys: tuple[Any, ...]) -> tuple[NDArray[np.int64], list[Any]]: ...
