"""An error report as text: totals, confusions, and each reference over its hypothesis."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from editgraph._alignment.views.display import checked_width, columns_of, wrap
from editgraph._alignment.views.labels import display_width, label
from editgraph._error_rate.units import NOUNS

if TYPE_CHECKING:
    from editgraph._alignment import Alignment
    from editgraph._error_rate.report import ErrorReport

_CONFUSIONS_SHOWN = 10
_MARKS = str.maketrans("MRT", " SS")


def as_text(report: ErrorReport, width: int, with_utterances: bool) -> str:
    width, sections = checked_width(width), [_totals(report)]
    if report._counts.errors:
        sections.append("\n".join(["commonest confusions", *_confusion_lines(report)]))
        sections += _utterances(report, width) if with_utterances else ()
    return "\n\n".join(sections)


def _utterances(report: ErrorReport, width: int) -> Iterator[str]:
    for name, alignment, unseen in zip(report.ids, report.alignments, report._unseen_hits, strict=True):
        if errors := alignment.edits:
            size = _counted(alignment.a_end + unseen, NOUNS[report._unit])
            title = f"utterance {label(name)}: {_counted(errors, 'error')} in {size}"
            yield title + "\n" + "\n\n".join(_blocks(alignment, width))


def _totals(report: ErrorReport) -> str:
    noun = NOUNS[report._unit]
    counts = {
        "hit": report.hits,
        "substitution": report.substitutions,
        "deletion": report.deletions,
        "insertion": report.insertions,
    }
    return (
        f"{noun} error rate {report.rate:.2%}: {_counted(report._counts.errors, 'error')} in "
        f"{_counted(report._counts.reference_length, noun)}, {_counted(report._size, 'utterance')}\n"
        + ", ".join(_counted(count, kind) for kind, count in counts.items())
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _confusion_lines(report: ErrorReport) -> Iterator[str]:
    rows = [
        (f"{count:,}", _quoted(x, "(inserted)"), _quoted(y, "(deleted)"))
        for (x, y), count in report.confusions.most_common(_CONFUSIONS_SHOWN)
    ]
    digits, width = len(rows[0][0]), max(display_width(x) for _, x, _ in rows)
    for count, x, y in rows:
        yield f"  {count:>{digits}}  {x}{' ' * (width - display_width(x))} -> {y}"


def _quoted(symbol: object, if_absent: str) -> str:
    """Quotes show a space, and tell a user's word from the note on a gap."""
    return if_absent if symbol is None else f'"{label(symbol)}"'


def _blocks(alignment: Alignment, width: int) -> Iterator[str]:
    transcript = alignment.transcript
    columns = columns_of(alignment, transcript)
    letters = transcript.translate(_MARKS)
    marks = [letter.ljust(len(cell)) for letter, cell in zip(letters, columns.marks, strict=True)]
    for span in wrap(columns, room=width - len("ref ")):
        rows = {"ref ": columns.top, "hyp ": columns.bottom, "    ": marks}
        lines = ((start + columns.separator.join(cells[span])).rstrip() for start, cells in rows.items())
        yield "\n".join(filter(None, lines))
