"""The one guess of whether text is DNA or RNA, protein, or neither.

It reads the first 100,000 symbols, leaves gaps out, and asks two questions.

1. Which residues would the letters be? They are nucleotides if nine in ten are A, C, G, T, U or N. Half is enough
   if all the others are ambiguity codes, as in a primer. Otherwise they are amino acids.
2. Are they meant as residues, and not as words? They are if a sequence has 30 letters or more. Shorter nucleotides
   must be records, or capitals, or 30 plain bases in all. Shorter proteins must be capitals, and either records or
   at least 10 letters long.

So "GATTACA" is DNA and "HEAGAWGHEE" a protein, but "cat" and "Telecommunications Infrastructure" are neither.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._models.symbols import NUCLEOTIDES

Kind = Literal["dna", "protein", "other"]

LONGER_THAN_WORDS = 30
_SAMPLE_SIZE = 100_000
_SHORTEST_PEPTIDE = 10
_RARE = 0.05  # Prose has more spaces than this, and more of the letters that proteins lack.
_BASES = b"ACGTUN"
_WITHOUT_GAPS = str.maketrans("", "", GAP_MARKS)
_NOT_CAPITALS = bytes(code for code in range(128) if not chr(code).isupper())
_STRAY = re.compile(r"[^A-Za-z*?]")


class Guess(NamedTuple):
    kind: Kind
    is_sure: bool
    """Whether it rests on 30 letters or more. The peptide "GAGA" looks like DNA, but not surely."""


def guess_kind(texts: Iterable[str], are_records: bool = False) -> Guess:
    """Judge these sequences together. `are_records` says that they come from a file of residues, such as FASTA."""
    heads, room, has_gaps = [], _SAMPLE_SIZE, False
    for text in filter(None, texts):
        heads.append(text[:room].translate(_WITHOUT_GAPS))
        has_gaps |= len(heads[-1]) < min(len(text), room)
        if (room := room - len(heads[-1])) <= 0:
            break
    sample, longest = "".join(heads), max(map(len, heads), default=0)
    letters = sample.encode("ascii", "ignore").upper().translate(None, _NOT_CAPITALS)
    is_long, is_sure = longest >= LONGER_THAN_WORDS, len(letters) >= LONGER_THAN_WORDS
    # A few strays in a long sequence are faults in residues, for the model to name.
    strays = len(sample) - len(letters) - sum(map(sample.count, "*?"))
    if not sample or strays > _RARE * len(sample) * is_long:
        return Guess("other", is_sure)
    if _are_nucleotides(letters):
        if is_long or are_records or sample.isupper():
            return Guess("dna", is_sure)
        is_mostly_capitals = not is_sure and 2 * sum(map(str.isupper, sample)) > len(sample)
        is_plain = (is_sure or is_mostly_capitals) and not sample.upper().encode().translate(None, _BASES)
        return Guess("dna" if is_plain else "other", is_sure)
    if is_long:
        is_protein = are_records or not ((strays or has_gaps) and _are_words(heads, letters))
    else:
        is_protein = sample.isupper() and (are_records or longest >= _SHORTEST_PEPTIDE)
    return Guess("protein" if is_protein else "other", is_sure)


def _are_nucleotides(letters: bytes) -> bool:
    others = letters.translate(None, _BASES)
    plain, foreign = len(letters) - len(others), others.translate(None, NUCLEOTIDES.encode())
    if plain >= LONGER_THAN_WORDS and not others.strip(b"X"):  # X masks repeats, however many there are.
        return True
    return plain >= (0.9 if foreign else 0.5) * len(letters)


def _are_words(heads: list[str], letters: bytes) -> bool:
    """Tell long words with a space or a hyphen from a protein with a fault or a gap."""
    text = " ".join(heads)
    is_capitalised = not text.islower() and not re.search("[A-Z]{2}", text)
    is_broken_up = max(map(len, _STRAY.split(text))) < LONGER_THAN_WORDS
    return is_capitalised or is_broken_up or sum(map(letters.count, b"BJOUZ")) > _RARE * len(letters)


def first_of_each_kind(texts: Iterable[str]) -> tuple[int, int] | None:
    """If one sequence is plainly DNA and another plainly protein, return their indices."""
    dna = protein = None
    for index, text in enumerate(texts):
        # Masked stretches tell nothing: X and N are letters of both kinds' files.
        letters = text[:1000].encode("ascii", "ignore").upper().translate(None, _NOT_CAPITALS + b"XN")
        if len(letters) < LONGER_THAN_WORDS:
            continue
        if not _are_nucleotides(letters):
            protein = index if protein is None else protein
        # A repeat such as silk's has only two or three of the four letters.
        elif dna is None and len(set(letters)) >= 4 and not letters.translate(None, _BASES):
            dna = index
        if dna is not None and protein is not None:
            return dna, protein
    return None
