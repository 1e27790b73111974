"""Sequences in a column of a CSV or TSV file."""

from __future__ import annotations

import re
from collections.abc import Iterator

from editgraph._files.record import Record, text_record
from editgraph._files.tables import Column, TableFile
from editgraph._files.text import TextFile

_MOST_LINES_SHOWN = 5
_RECORD = re.compile(r"\s*(>.*\n[^\t;,\n]*(\n|\Z)|@.*\n.*\n\+)")


def starts_with_record(text: str) -> bool:
    """Tell a FASTA or FASTQ header from a table's first cell, which may start with the same mark."""
    return _RECORD.match(text) is not None


def open_table(file: TextFile, *columns: Column | None) -> TableFile:
    """Return the table, in which those of the columns that are given are chosen."""
    if starts_with_record("".join(block.text for block in file.peek(1))):
        raise file.error("this is FASTA or FASTQ, which has no columns; read it without one")
    return TableFile(file, [column for column in columns if column is not None])


def table_rows(table: TableFile) -> Iterator[tuple[int, str, str | None]]:
    """Yield each line, name and sequence down to the last filled row, and then warn of the empty cells (None)."""
    column, *named = table.indices
    missing: list[int] = []
    expected = table.first_line
    for line, cells in table.rows():
        # An empty row keeps its place, so that the rows of two tables stay in step.
        while expected < line:
            if table.width == 1:
                missing.append(expected)
            yield expected, "", None
            expected += 1
        expected = line + 1 + "".join(cells).count("\n")
        sequence = cells[column].strip() or None
        if sequence is None:
            missing.append(line)
        # A bare number could be another row's name.
        yield line, (cells[named[0]].strip() or f"line{line}") if named else str(line), sequence
    if missing:
        lines = ", ".join(map(str, missing[:_MOST_LINES_SHOWN]))
        if len(missing) > _MOST_LINES_SHOWN:
            lines += f" and {len(missing) - _MOST_LINES_SHOWN:,} more"
        rows = f"the row on line {lines}" if len(missing) == 1 else f"the rows on lines {lines}"
        name = repr(table.header[column]) if table.header else column
        table.file.warn_once(
            "missing", f"skipped {rows}, where column {name} is empty; fill in or remove such rows"
        )


def table_records(table: TableFile) -> Iterator[Record]:
    return (text_record(name, text) for _, name, text in table_rows(table) if text is not None)
