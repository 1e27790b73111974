"""The result type, and its text and HTML views."""

from editgraph._alignment.alignment import Alignment

__all__ = ["Alignment"]
