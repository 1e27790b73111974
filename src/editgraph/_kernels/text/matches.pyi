from typing import Any

from editgraph._kernels.base.model import Tables
from editgraph._kernels.base.sequences import Packed

def find_in_text(
    text: object, pattern: object, tables: Tables, floor: int | None
) -> list[tuple[Any, ...]] | None: ...
def find_in_packed(
    text: Packed, pattern: Packed, tables: Tables, floor: int | None
) -> list[tuple[Any, ...]]: ...
