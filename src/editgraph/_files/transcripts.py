"""Transcripts for error rates: one utterance a line, matched by position or by id."""

from __future__ import annotations

import re
from typing import NamedTuple

from editgraph._files.text import Source, TextFile

_MOST_IDS_SHOWN = 5

_OTHER_FORMATS = (
    (r"WEBVTT\b", "WebVTT subtitles"),
    (r"\d+\s+\d\d:\d\d:\d\d[,.]\d+ -->", "SubRip (SRT) subtitles"),
    (r'File type = "ooTextFile', "a Praat TextGrid"),
    (r"(;;.*\n)*\S+ +[AB12] +\d+\.\d+ +\d+\.\d+ +\S", "a CTM file"),
    (r"(;;.*\n)*\S+ +[AB12] +\S+ +\d+\.\d+ +\d+\.\d+ ", "an STM file"),
    (r'(\[\s*)?\{\s*"[^"\n]*"\s*:', "JSON"),
    (r"(?i)<\?xml\b|<!DOCTYPE html|<html\b", "XML or HTML"),
)


class Transcripts(NamedTuple):
    """Three lists of one length, in the order of the references."""

    ids: list[str]
    """The utterances' ids, or their line numbers."""
    references: list[str]
    hypotheses: list[str]


def read_transcripts(references: Source, hypotheses: Source, *, ids: bool = False) -> Transcripts:
    """Pair two files' utterances: line by line, or with `ids` by each line's first word, as in Kaldi.

    Without ids an empty line is an empty utterance. With them it is skipped, and an id alone is one.
    """
    reference_file, hypothesis_file = TextFile(references), TextFile(hypotheses)
    if ids:
        said, heard = _by_id(reference_file), _by_id(hypothesis_file)
        _require_ids(said, reference_file, heard, hypothesis_file)
        _require_ids(heard, hypothesis_file, said, reference_file)
        return Transcripts(list(said), list(said.values()), [heard[key] for key in said])

    reference_lines, hypothesis_lines = _lines(reference_file), _lines(hypothesis_file)
    if len(reference_lines) != len(hypothesis_lines):
        raise ValueError(
            f"{reference_file.name} has {len(reference_lines)} lines but {hypothesis_file.name} has "
            f"{len(hypothesis_lines)}; each line is an utterance, an empty one too, so even them out "
            "or match the utterances by id"
        )
    numbers = [str(number) for number in range(1, len(reference_lines) + 1)]
    return Transcripts(numbers, reference_lines, hypothesis_lines)


def _lines(file: TextFile) -> list[str]:
    lines = [line.replace("\xa0", " ").strip() for block in file.blocks() for _, line in block.lines()]
    head = "\n".join(lines[:50]).lstrip()
    for signature, kind in _OTHER_FORMATS:
        if re.match(signature, head):
            raise file.error(f"this is {kind}; give plain text with one utterance a line")
    return lines


def _by_id(file: TextFile) -> dict[str, str]:
    utterances = {}
    first_lines: dict[str, int] = {}
    for number, line in enumerate(_lines(file), 1):
        if not line:
            continue
        key, *words = line.split(None, 1)
        if first_lines.setdefault(key, number) != number:
            cause = f"the id {key!r} is already on line {first_lines[key]}; start each line with its own id"
            raise file.error(cause, number)
        utterances[key] = "".join(words)
    return utterances


def _require_ids(wanted: dict[str, str], wanted_by: TextFile, found: dict[str, str], file: TextFile) -> None:
    missing = [key for key in wanted if key not in found]
    if missing:
        shown = ", ".join(map(repr, missing[:_MOST_IDS_SHOWN]))
        if len(missing) > _MOST_IDS_SHOWN:
            shown += f" and {len(missing) - _MOST_IDS_SHOWN} more"
        raise file.error(f"no line for {shown} of {wanted_by.name}; an id alone marks an empty utterance")
