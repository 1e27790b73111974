"""The default scoring of well-known alignment tools."""

from __future__ import annotations

import math
from collections.abc import Callable

from editgraph._models import checks
from editgraph._models.matrix import Matrix, biological
from editgraph._models.symbols import IUPAC_BASES, share_a_base


def _blast_score(x: str, y: str, match: float, mismatch: float) -> float:
    if not share_a_base(x, y):
        return mismatch
    bases = max(len(IUPAC_BASES[x]), len(IUPAC_BASES[y]))
    if bases == 1:
        return match
    # BLAST averages over the bases of the vaguer code, and rounds halves away from zero.
    mean = (match + (bases - 1) * mismatch) / bases
    if isinstance(match, int) and isinstance(mismatch, int):
        return int(mean + math.copysign(0.5, mean))
    return round(mean, 6)


def _bwa_score(x: str, y: str, match: float, mismatch: float) -> float:
    # BWA and minimap2 read every ambiguity code as N, which scores -1 against anything.
    if x not in "ACGT" or y not in "ACGT":
        return -1
    return match if x == y else mismatch


# The presets whose matrix follows from two scores: the rule, the match and the mismatch.
MATCH_PRESETS = {
    "blastn": (_blast_score, 2, -3),
    "megablast": (_blast_score, 1, -2),
    "bwa": (_bwa_score, 1, -4),
    "minimap2-ont": (_bwa_score, 2, -4),
    "minimap2-hifi": (_bwa_score, 1, -4),
}


def match_matrix(preset: str, match: float | None = None, mismatch: float | None = None) -> Matrix:
    """Return the matrix of one of `MATCH_PRESETS`, with any score that is given in place of its own."""
    score, own_match, own_mismatch = MATCH_PRESETS[preset]
    match = own_match if match is None else checks.score(match, "match")
    mismatch = own_mismatch if mismatch is None else checks.score(mismatch, "mismatch")
    rows = [[score(x, y, match, mismatch) for y in IUPAC_BASES] for x in IUPAC_BASES]
    return biological("dna", IUPAC_BASES, rows)


# The matrix, with gap_open, gap_extend and any long penalties.
# EMBOSS's 10 and 0.5 count the first symbol in the opening.
SCORING_PRESETS: dict[str, tuple[Callable[[], Matrix], tuple[float, ...]]] = {
    "blastp": (lambda: Matrix.load("BLOSUM62-BLAST"), (11, 1)),
    "blastn": (lambda: match_matrix("blastn"), (5, 2)),
    "megablast": (lambda: match_matrix("megablast"), (0, 2.5)),
    "bwa": (lambda: match_matrix("bwa"), (6, 1)),
    "minimap2-ont": (lambda: match_matrix("minimap2-ont"), (4, 2, 24, 1)),
    "minimap2-hifi": (lambda: match_matrix("minimap2-hifi"), (6, 2, 26, 1)),
    "emboss-protein": (lambda: Matrix.load("BLOSUM62"), (9.5, 0.5)),
    "emboss-dna": (lambda: Matrix.load("NUC.4.4"), (9.5, 0.5)),
}
