"""The result types, `Alignment` and `Table`, and all their views: text, HTML, pictures and rescoring.

Nothing here searches for a path. A view is imported when it is first asked for, and matplotlib with it.
May import `_inputs`, `_models` and `_files`.
"""

from editgraph._alignment.alignment import Alignment

__all__ = ["Alignment"]
