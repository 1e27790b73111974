"""Read an alignment file of whichever format it turns out to have."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from editgraph._files.compression import content_suffix
from editgraph._files.sequences import open_blocks
from editgraph._files.sequences.fasta import fasta_batches
from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._files.text import Source, TextFile, filled_lines
from editgraph._models import Costs, Scoring
from editgraph._models.arguments import model_rules
from editgraph._models.checks import whole_number
from editgraph._multiple.alignment import MultipleAlignment, new_multiple
from editgraph._multiple.files.a3m import AlignmentFile, Insertions
from editgraph._multiple.files.blocks import (
    CLUSTAL_HEADER,
    STOCKHOLM_HEADER,
    clustal_alignments,
    stockholm_alignments,
)
from editgraph._multiple.from_rows import Rows

_MOST_TITLE_LINES = 20
_FORMATS = "aligned FASTA, Clustal or Stockholm"


def read_file(source: Source, model: Costs | Scoring | None, index: int | None) -> MultipleAlignment:
    model_rules(model)
    wanted = 0 if index is None else whole_number(index, "index")
    if wanted < 0:
        raise ValueError(f"index must be zero or more, not {wanted}")
    file, insertions = AlignmentFile(source), Insertions()
    names, rows, count = [], Rows(GAP_MARKS), 0
    with contextlib.ExitStack() as stack:
        alignments = _alignments(file, insertions, stack)
        for count, alignment in enumerate(alignments, 1):
            if count > wanted:
                for name, row in alignment:
                    names.append(name)
                    rows.append(row)
                break
        if index is None and next(alignments, None) is not None:
            file.warn_once(
                "several", "it holds several alignments, and the first is read; choose one with index="
            )
    if not names:
        raise file.error(f"index is {wanted}, but the alignments in it are numbered from 0 to {count - 1}")
    # In nucleotides, small letters more often mask repeats.
    if insertions.are_a3m(content_suffix(file.name) == ".a3m" or not rows.are_nucleotides()):
        rows.columns = list(insertions.spread(rows.columns))
    elif cause := rows.raggedness(lambda row: repr(names[row])):
        raise file.error(
            f"{cause}; if the sequences are not aligned yet, pass read_sequences(path) to align_multiple, "
            "and if this is A3M, every row must have the same number of capitals and '-'"
        )
    return new_multiple(*rows.finish(names, model, are_records=True))


def _alignments(
    file: TextFile, insertions: Insertions, stack: contextlib.ExitStack
) -> Iterator[Iterable[tuple[str, str]]]:
    """Return the names and rows of each alignment. The stack will close a file that is not read to its end."""
    head = [line for _, line in islice(filled_lines(file.peek(2)), _MOST_TITLE_LINES)]
    for line in head:
        if line.startswith(">"):
            break
        is_stockholm = STOCKHOLM_HEADER.match(line)
        if is_stockholm or (CLUSTAL_HEADER.match(line) and not _is_title_of_other_format(head)):
            blocks = stack.enter_context(contextlib.closing(file.blocks()))
            lines = (
                (number, text.strip())
                for number, text in chain.from_iterable(each.lines() for each in blocks)
            )
            return (stockholm_alignments if is_stockholm else clustal_alignments)(lines, file)
    file.formats_read = _FORMATS
    format, text = open_blocks(file)
    if format != "fasta":
        cause = (
            "it is empty"
            if not head
            else "it is FASTQ"
            if format == "fastq"
            else f"it starts with {head[0][:40]!r}"
        )
        raise file.error(f"{cause}; give {_FORMATS}, which start with '>', 'CLUSTAL' and '# STOCKHOLM'")
    records = chain.from_iterable(batch.records() for batch in fasta_batches(insertions.watch(text), file))
    return iter([((record.name, record.sequence) for record in records)])


def _is_title_of_other_format(head: list[str]) -> bool:
    return any(line.startswith(">") or STOCKHOLM_HEADER.match(line) for line in head)
