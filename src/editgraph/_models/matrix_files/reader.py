"""Find the table of scores in NCBI or EMBOSS text, CSV or TSV."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from unicodedata import normalize

from editgraph._models.matrix_files.cells import (
    Line,
    LineError,
    check_decimal_marks,
    is_number,
    split_lines,
    to_number,
)
from editgraph._models.symbols import GAP

_DELIMITERS = ("\t", ";", ",", None)
# A smaller triangle cannot be told from a square with one score missing.
_SMALLEST_TRIANGLE = 3


def parse_matrix(text: str) -> tuple[list[str], list[list[float]]]:
    """Return the symbols and the rows of scores.

    Each reading is tried, likeliest first. One holds only if it gives a whole square table whose
    rows and columns have the same symbols. If none holds, the likeliest one's fault is raised.
    """
    readings = [(split_lines(text, each), each) for each in _DELIMITERS if each is None or each in text]
    readings.sort(key=lambda reading: -sum(_numbers(line) for line in reading[0] if not line.comment))
    faults = []
    for lines, delimiter in readings:
        for header, body in _tables(lines):
            try:
                return _parse_table(header, body, delimiter)
            except ValueError as fault:
                faults.append(fault)
    if faults:
        raise faults[0]
    raise ValueError(
        "no matrix found; expected a line of symbols, then a line for each symbol with it and its scores"
    )


def _numbers(line: Line) -> int:
    return sum(map(is_number, line.cells))


def _holds_scores(line: Line) -> bool:
    return 2 * _numbers(line) >= sum(map(bool, line.cells))


def _tables(lines: list[Line]) -> Iterator[tuple[Line, list[Line]]]:
    """Yield each line that may be the header, with the lines below it. Those above it are titles."""
    for position, header in enumerate(lines):
        if header.comment:
            continue
        # "#" may be a symbol, and then its row only looks like a comment.
        body = [
            line
            for line in lines[position + 1 :]
            if not line.comment or (line.cells[0] in header.cells and _holds_scores(line))
        ]
        if body and _numbers(body[0]):
            while not _numbers(body[-1]) and body[-1].cells[0] not in header.cells[1:]:
                body.pop()  # a note under the table
            labels = {next(filter(None, line.cells)) for line in body}
            # Any text with a number on a line of its own would pass for one symbol and its score.
            is_stray_number = len(body) == 1 == sum(map(bool, body[0].cells)) and (
                sum(not line.comment for line in lines) > 2
            )
            if not is_stray_number and (labels.intersection(header.cells) or _holds_scores(body[0])):
                yield header, body
            # Symbols may be digits, so one line of numbers can be a header, but two are no titles.
            if _holds_scores(header) and _holds_scores(body[0]):
                return


def _parse_table(
    header: Line, body: list[Line], delimiter: str | None
) -> tuple[list[str], list[list[float]]]:
    header, *body = _without_empty_columns([header, *body])
    symbols, rows = _label_rows(header, body)
    cells = _square(symbols, rows, positional=delimiter is not None)
    check_decimal_marks([cell for row in cells for cell in row], delimiter)
    return symbols, [[to_number(text) for _, text in row] for row in cells]


def _without_empty_columns(lines: list[Line]) -> list[Line]:
    used = {column for line in lines for column, cell in enumerate(line.cells) if cell}
    return [
        line._replace(cells=[cell for column, cell in enumerate(line.cells) if column in used])
        for line in lines
    ]


def _label_rows(header: Line, body: list[Line]) -> tuple[list[str], dict[str, Line]]:
    """Return the symbols of the columns, and each symbol's row without its label."""
    symbols = header.cells
    if not _numbers(header) and all(is_number(line.cells[0]) for line in body):
        # The oldest files have no labels: the rows are in the order of the columns.
        if len(body) != len(symbols):
            raise LineError(
                header.number,
                f"it has {len(symbols)} symbols, but {len(body)} rows follow; a matrix is square",
            )
        body = [line._replace(cells=[x, *line.cells]) for x, line in zip(symbols, body, strict=True)]
    elif _has_corner(header, body):
        symbols = symbols[1:]
    for symbol, count in Counter(symbols).items():
        if not symbol:
            raise LineError(header.number, 'a column has no symbol; add it (a space is " ", quoted)')
        if count > 1:
            raise LineError(header.number, f"{symbol!r} heads {count} columns; list each symbol once")
    rows: dict[str, Line] = {}
    for line in body:
        symbol, *scores = line.cells
        if symbol in rows:
            raise LineError(
                line.number, f"{symbol!r} already has a row, on line {rows[symbol].number}; keep one"
            )
        if symbol not in symbols:
            raise LineError(
                line.number,
                f"the row of {symbol!r} has no column among the symbols on line "
                f"{header.number}; a matrix is square, with the same symbols for rows and columns"
                + _spelling_hint(symbol, symbols),
            )
        rows[symbol] = line._replace(cells=scores)
    if missing := [symbol for symbol in symbols if symbol not in rows]:
        raise LineError(
            header.number,
            f"there is no row for {', '.join(map(repr, missing))}; a matrix is "
            "square, so add what is missing, or copy the file again if it was cut short",
        )
    return symbols, rows


def _spelling_hint(label: str, symbols: list[str]) -> str:
    for symbol in symbols:
        if normalize("NFKC", symbol).casefold().strip() == normalize("NFKC", label).casefold().strip():
            return f" (the row is spelt {label!a} and the column {symbol!a})"
    return ""


def _has_corner(header: Line, body: list[Line]) -> bool:
    """Say whether the header's first cell stands over the rows' labels, and so is no symbol."""
    first, width = header.cells[0], len(header.cells)
    labelled = any(line.cells[0] == first for line in body)
    if labelled and first not in header.cells[1:]:
        return False
    return not first or width >= max(len(line.cells) for line in body)


def _square(symbols: list[str], rows: dict[str, Line], positional: bool) -> list[list[tuple[int, str]]]:
    """Return the line and the text of every score, with half a table mirrored."""
    size = len(symbols)
    # White space leaves no empty cells before the rows of an upper triangle.
    is_upper = size >= _SMALLEST_TRIANGLE and all(
        len(rows[x].cells) == size - i for i, x in enumerate(symbols)
    )
    given = {}
    for i, x in enumerate(symbols):
        line = rows[x]
        if len(line.cells) > size:
            raise _wrong_length(x, line, size)
        for j, cell in enumerate(line.cells, i if is_upper and not positional else 0):
            if cell and not is_number(cell):
                raise LineError(
                    line.number,
                    f"the score of {(x, symbols[j])!r} is {cell!r}; write a plain "
                    "number, or -inf to forbid the pair",
                )
            if cell:
                given[i, j] = line.number, cell
    if positional and GAP in rows:
        gap = symbols.index(GAP)
        given.setdefault((gap, gap), (rows[GAP].number, "0"))  # never used, so often left empty
    one_sided = all(i >= j for i, j in given) or all(i <= j for i, j in given)
    if size >= _SMALLEST_TRIANGLE and one_sided and len(given) == size * (size + 1) // 2:
        given |= {(j, i): cell for (i, j), cell in given.items()}
    for i, x in enumerate(symbols):
        for j, y in enumerate(symbols):
            if (i, j) in given:
                continue
            if j >= len(rows[x].cells):
                raise _wrong_length(x, rows[x], size)
            raise LineError(rows[x].number, f"the score of {(x, y)!r} is empty; fill it in")
    return [[given[i, j] for j in range(size)] for i in range(size)]


def _wrong_length(symbol: str, row: Line, size: int) -> ValueError:
    return LineError(
        row.number,
        f"the row of {symbol!r} has {len(row.cells)} scores for {size} symbols; "
        "a matrix is square, so give one score for each symbol",
    )
