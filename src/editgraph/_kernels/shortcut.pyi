from collections.abc import Callable
from typing import Any

from .tables import Tables

def with_shortcut(
    general: Callable[..., float], tables_of: Callable[[Any], Tables | None]
) -> Callable[..., float]: ...
