"""Which instruction set the vector kernels use."""

from __future__ import annotations

import importlib
import os
from importlib.util import find_spec

from editgraph._kernels.base.settings import instruction_sets, use_kernels

_PACKAGE = "editgraph._kernels.vector.isa"
_in_use = ""


def backends() -> list[str]:
    """Return the back ends that this installation can run on this CPU, fastest first."""
    return [name for name in instruction_sets() if find_spec(f"{_PACKAGE}.{name}")]


def backend() -> str:
    """Return the back end in use: "avx512", "avx2", "neon" or "portable". All give the same results.

    It is the fastest one, unless the environment variable EDITGRAPH_BACKEND names another at import.
    """
    return _in_use


def use_backend(name: str) -> None:
    global _in_use
    # Importing a module built for instructions that the CPU lacks would crash.
    if name not in backends():
        raise ValueError(
            f"EDITGRAPH_BACKEND={name!r} is not a back end that runs here; "
            f"unset it or choose from {', '.join(backends())}"
        )
    use_kernels(importlib.import_module(f"{_PACKAGE}.{name}").KERNELS)
    _in_use = name


use_backend(os.environ.get("EDITGRAPH_BACKEND", "").strip().lower() or backends()[0])
