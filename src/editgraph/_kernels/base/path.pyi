from collections.abc import Callable
from typing import Any, TypeVar

_Alignment = TypeVar("_Alignment")

NO_ALIGNMENT: str

def new_alignment(
    alignment_type: type[_Alignment],
    a: object,
    b: object,
    symbols_a: object,
    symbols_b: object,
    path: tuple[Any, ...],
    turned: object = None,
) -> _Alignment: ...
def opcodes_shortcut(
    general: Callable[..., Any], alignment_type: type, by_letters: object
) -> Callable[..., Any]: ...
