"""The `editgraph` command."""

from editgraph._cli.program import main

__all__ = ["main"]
