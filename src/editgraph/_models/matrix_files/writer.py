"""Write a matrix as NCBI text, CSV or TSV."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Hashable, Sequence

from editgraph._files.compression import content_suffix
from editgraph._files.output import replacing
from editgraph._files.text import read_text
from editgraph._models.checks import described
from editgraph._models.matrix_files.cells import FORMULA
from editgraph._models.matrix_files.reader import parse_matrix

_Rows = Sequence[Sequence[float]]
_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def write_matrix(path: str | os.PathLike[str], symbols: Sequence[Hashable], rows: _Rows) -> None:
    """Write the file, unless reading it would give another matrix."""
    delimiter = _DELIMITERS.get(content_suffix(os.fsdecode(path)))
    labels = [_checked_label(symbol, delimiter) for symbol in symbols]
    data = _encoded(labels, rows, delimiter)
    if not _reads_back(data, labels, rows):
        raise ValueError(
            f"these symbols would not read back from {os.fsdecode(path)}; try a name that ends in .csv, "
            "or store the matrix with pickle"
        )
    with replacing(path) as file:
        file.buffer.write(data)


def format_text(symbols: Sequence[str], rows: _Rows) -> str:
    """Return a matrix in NCBI's layout: columns lined up with spaces."""
    cells = [list(symbols), *([repr(score) for score in row] for row in rows)]
    width = max(len(cell) for row in cells for cell in row)
    label_width = max(map(len, symbols))
    return "".join(
        " ".join([label.ljust(label_width), *(cell.rjust(width) for cell in row)]) + "\n"
        for label, row in zip(["", *symbols], cells, strict=True)
    )


def _format_delimited(symbols: Sequence[str], rows: _Rows, delimiter: str) -> str:
    labels = [_as_cell(symbol) for symbol in symbols]
    lines = [["", *labels], *([label, *map(repr, row)] for label, row in zip(labels, rows, strict=True))]
    return "".join(delimiter.join(line) + "\n" for line in lines)


def _as_cell(symbol: str) -> str:
    if FORMULA.match(symbol):
        symbol = "'" + symbol
    return '"' + symbol.replace('"', '""') + '"' if re.search(r'[\s",;#]', symbol) else symbol


def _encoded(symbols: Sequence[str], rows: _Rows, delimiter: str | None) -> bytes:
    if delimiter is None:
        return format_text(symbols, rows).encode()
    text = _format_delimited(symbols, rows, delimiter)
    # Without a byte-order mark, Excel takes UTF-8 for a legacy code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _checked_label(symbol: Hashable, delimiter: str | None) -> str:
    if not isinstance(symbol, str):
        raise ValueError(
            f"a matrix file holds symbols as text, so {described(symbol)} would read back as a str; "
            "use str symbols, or store the matrix with pickle"
        )
    if not symbol or re.search("[\0\n\r\ufeff\ud800-\udfff]", symbol):
        raise ValueError(f"a matrix file cannot hold the symbol {symbol!r}; store the matrix with pickle")
    if delimiter is None and re.search(r'\s|^#|^".+"$', symbol):
        raise ValueError(f"NCBI text cannot hold the symbol {symbol!r}; use a name that ends in .csv or .tsv")
    return symbol


def _reads_back(data: bytes, symbols: list[str], rows: _Rows) -> bool:
    try:
        return parse_matrix(read_text(io.BytesIO(data))) == (symbols, [list(row) for row in rows])
    except ValueError:
        return False
