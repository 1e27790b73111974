"""Write a matrix as NCBI text, CSV or TSV."""

from __future__ import annotations

from collections.abc import Sequence


def format_text(symbols: Sequence[str], rows: Sequence[Sequence[float]]) -> str:
    """Return a matrix in NCBI's layout: columns lined up with spaces."""
    cells = [list(symbols), *([repr(score) for score in row] for row in rows)]
    width = max(len(cell) for row in cells for cell in row)
    label_width = max(map(len, symbols))
    return "".join(
        " ".join([label.ljust(label_width), *(cell.rjust(width) for cell in row)]) + "\n"
        for label, row in zip(["", *symbols], cells, strict=True)
    )
