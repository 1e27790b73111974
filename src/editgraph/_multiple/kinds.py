"""Whether sequences are proteins, nucleotides or something else, and the default model of each kind."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._inputs.residues import SAMPLE_SIZE, Sample
from editgraph._models import Costs, Scoring

Kind = Literal["protein", "dna", "other"]

DEFAULT_MODELS: dict[Kind, Costs | Scoring] = {
    "protein": Scoring("BLOSUM62", gap_open=11, gap_extend=1),
    "dna": Scoring.preset("blastn"),
    "other": Costs(),
}

LONGER_THAN_WORDS = 30
_SHORTEST_PEPTIDE = 10
# Prose has more spaces than this. Fewer strays are faults in residues, for the model to name.
_MOST_STRAYS = 0.05
_WITHOUT_GAPS = str.maketrans("", "", GAP_MARKS)
_STRAY = re.compile(r"[^A-Za-z*?]")
_BASES = frozenset("ACGTUN")


def kind_of(texts: Sequence[str], are_records: bool) -> Kind:
    """Judge by the letters, whatever gaps stand among them. Records need no other sign of being residues."""
    texts = [text for text in texts if text] or [""]
    each = max(SAMPLE_SIZE // len(texts), 2 * LONGER_THAN_WORDS)
    heads = [text.translate(_WITHOUT_GAPS)[:each] for text in texts[:: len(texts) * each // SAMPLE_SIZE or 1]]
    letters, longest = "".join(heads), max(map(len, heads))
    is_long = longest >= LONGER_THAN_WORDS
    if not letters or len(_STRAY.findall(letters)) > (_MOST_STRAYS * len(letters) if is_long else 0):
        return "other"
    sample = Sample([letters.upper()])
    if sample.may_be_dna and (are_records or is_long):
        return "dna"
    if sample.may_be_dna:
        # Without another sign, "cat" and "banana" are words.
        is_mostly_capitals = 2 * sum(map(str.isupper, letters)) > len(letters)
        is_plain = (sample.is_surely_dna or is_mostly_capitals) and _BASES.issuperset(letters.upper())
        return "dna" if is_plain or letters.isupper() else "other"
    is_peptide = letters.isupper() and (are_records or longest >= _SHORTEST_PEPTIDE)
    return "protein" if is_long or is_peptide else "other"


def refuse_mixed_residues(texts: Sequence[str], name: str) -> None:
    """Raise if one sequence is plainly DNA and another plainly protein."""
    first: dict[str, int] = {}
    for index, text in enumerate(texts):
        # Masked stretches tell nothing: X and N are letters of both kinds' files.
        head = text[:1000].upper().replace("X", "").replace("N", "")
        if len(head) >= LONGER_THAN_WORDS:
            if not Sample([head]).may_be_dna:
                first.setdefault("protein", index)
            # A repeat such as silk's has only two or three of the four letters.
            elif "dna" not in first and len(set(head)) >= 4 and _BASES.issuperset(head):
                first.setdefault("dna", index)
        if len(first) == 2:
            raise ValueError(
                f"{name}[{first['dna']}] looks like DNA but {name}[{first['protein']}] like protein; align each "
                "kind by itself, or translate the DNA with dna.translate(). If they are of one kind, give a model"
            )
