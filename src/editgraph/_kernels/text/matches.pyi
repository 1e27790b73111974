from typing import Any

from .packed import Packed
from .tables import Tables

def find_in_text(
    text: object, pattern: object, tables: Tables, floor: int | None
) -> list[tuple[Any, ...]] | None: ...
def find_in_packed(
    text: Packed, pattern: Packed, tables: Tables, floor: int | None
) -> list[tuple[Any, ...]]: ...
