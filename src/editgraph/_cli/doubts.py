"""What the sequences show that the command line may not have meant."""

from __future__ import annotations

import argparse
import re
import unicodedata
from collections.abc import Callable, Iterable

from editgraph import Costs, Matrix, Scoring
from editgraph._cli import models
from editgraph._cli.console import Console
from editgraph._cli.inputs import Entry, Input
from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._inputs.residues import residues_of
from editgraph._models.symbols import AMBIGUITY_CODES, NUCLEOTIDES

_NUCLEOTIDES = re.compile(f"[-.{NUCLEOTIDES}]+", re.IGNORECASE | re.ASCII)
# Among the bases of a plain list, a hyphen is a gap. In words such as "a-c" and "can-can" it is not.
_ALIGNED_BASES = re.compile(r"[-.~ACGT]{6,}|[-.~ACGU]{6,}")


class Doubts:
    """Looks at the references, and then at each batch of queries, and says each thing once."""

    def __init__(
        self,
        options: argparse.Namespace,
        console: Console,
        model: Costs | Scoring,
        sides: tuple[Input, Input],
    ) -> None:
        self._options, self._console, self._model, self._sides = options, console, model, sides
        self._are_records = any(side.biological for side in sides)
        marks = "" if options.degap or options.keep_gaps else GAP_MARKS
        self._gap_marks = _accepted(marks, getattr(model, "matrix", None), options.unknown is not None)
        self._look_alikes = LookAlikes(options, console, model)
        self._flag_against_codes = models.flag_against_codes(options, model) if self._are_records else None
        self._bases: set[str] = set()

    def check(self, side: int, entries: list[Entry], is_dna: bool) -> None:
        """Look at entries of the references (side 0) or of the queries (side 1)."""
        texts = [entry.sequence for entry in entries]

        def first_with(symbols: str, test: Callable[[str], object] = bool) -> tuple[str, str] | None:
            for symbol in (each for each in symbols if any(each in text for text in texts)):
                for entry in entries:
                    if symbol in entry.sequence and test(entry.sequence):
                        return self._sides[side].place(entry, symbol), symbol
            return None

        are_residues = self._are_records or residues_of(self._model)
        if found := first_with(self._gap_marks, bool if are_residues else _is_aligned_dna):
            self._gap_marks = ""
            self._console.warn(
                f"{found[0]}: {found[1]!r} looks like a gap, but is compared as a symbol; "
                "take gaps out with --degap, or keep them with --keep-gaps"
            )
        if self._flag_against_codes and is_dna:
            self._bases.update(base for base in "TU" if any(base in text for text in texts))
            if first_with(AMBIGUITY_CODES) or self._bases == {"T", "U"}:
                self._warn_of_codes()
        self._look_alikes.compare(side, texts)

    def _warn_of_codes(self) -> None:
        flag, self._flag_against_codes = self._flag_against_codes, None
        advice = "add --preset iupac, or --preset levenshtein to compare letters only"
        if isinstance(self._model, Scoring):
            advice = "add --preset blastn to adjust its scores instead"
        self._console.warn(f"with {flag}, ambiguity codes are off: R is not A or G, and U is not T; {advice}")

    def check_strands(self, query: Entry, is_dna: bool) -> None:
        options = self._options
        is_left_out = options.offers_strands and not (
            options.both_strands or options.translate or options.measure
        )
        # The flag must work on this query.
        if is_dna and is_left_out and _NUCLEOTIDES.fullmatch(query.sequence):
            self._console.note(
                "only the plus strand is searched; --both-strands also tries the reverse complement"
            )


class LookAlikes:
    """Warns once of each kind of text that prints alike and compares as different."""

    def __init__(self, options: argparse.Namespace, console: Console, model: Costs | Scoring) -> None:
        self._console, self._model = console, model
        self._inputs = "both inputs" if "second" in options else "the input"
        self._forms: tuple[set[str], set[str]] = set(), set()
        is_fitted = options.measure == "fitted"
        self._minds_forms = not (options.ignore_accents or is_fitted)
        # Words are cut at either kind of space.
        is_by_words = getattr(options, "unit", None) == "word" or is_fitted or options.ignore_punctuation
        self._unseen_spaces = [] if is_by_words else [" ", "\N{NO-BREAK SPACE}"]

    def compare(self, side: int, texts: Iterable[str]) -> None:
        """Look at text of the first input (side 0), or of the second (side 1)."""
        for text in texts:
            if self._unseen_spaces:
                self._look_for_spaces(text)
            if self._minds_forms and not text.isascii():
                if not unicodedata.is_normalized("NFD", text):
                    self._forms[side].add("composed")
                if len(unicodedata.normalize("NFC", text)) < len(text):
                    self._forms[side].add("decomposed")
        if self._minds_forms and side == 1:
            self._warn_of_forms()

    def _look_for_spaces(self, text: str) -> None:
        self._unseen_spaces = [space for space in self._unseen_spaces if space not in text]
        if not self._unseen_spaces:
            self._console.warn(
                "the text has both plain and no-break spaces (U+00A0), which count as different symbols; "
                "replace the no-break ones with plain spaces"
            )

    def _warn_of_forms(self) -> None:
        references, queries = self._forms
        if "decomposed" in references | queries and not references == queries == {"decomposed"}:
            self._minds_forms = False
            cause = "an accent counts as a symbol of its own in some of the text (NFD)"
            if "composed" in references | queries:
                cause = f"the forms of accents differ: {cause} and is part of its letter elsewhere (NFC)"
            flag = "use --ignore-accents, or " if isinstance(self._model, Costs) else ""
            self._console.warn(f"{cause}; {flag}save {self._inputs} as NFC")


def _is_aligned_dna(sequence: str) -> bool:
    return bool(_ALIGNED_BASES.fullmatch(sequence.upper())) and len(set(sequence) - set(GAP_MARKS)) > 2


def _accepted(symbols: str, matrix: Matrix | None, has_stand_in: bool) -> str:
    """Return those of the symbols that the model takes. The others are an error, with its own advice."""
    if matrix is None or has_stand_in:
        return symbols
    return "".join(symbol for symbol in symbols if symbol in matrix.alphabet)
