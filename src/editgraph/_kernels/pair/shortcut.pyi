from collections.abc import Callable
from typing import Any

from editgraph._kernels.base.model import Tables

_Resolve = Callable[[Any, Any], tuple[Tables | None, int]]

def align_shortcut(
    general: Callable[..., Any], resolve: _Resolve, alignment_type: type
) -> Callable[..., Any]: ...
def score_shortcut(general: Callable[..., float], resolve: _Resolve) -> Callable[..., float]: ...
def distance_shortcut(general: Callable[..., float], resolve: _Resolve) -> Callable[..., float]: ...
