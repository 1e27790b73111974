"""The default scoring of well-known alignment tools."""

from __future__ import annotations

import math
from collections.abc import Callable

from editgraph._models.matrix import Matrix, biological
from editgraph._models.symbols import IUPAC_BASES, share_a_base


def _nucleotides(score: Callable[[str, str], int]) -> Matrix:
    return biological("dna", IUPAC_BASES, [[score(x, y) for y in IUPAC_BASES] for x in IUPAC_BASES])


def _blast_nucleotides(match: int, mismatch: int) -> Matrix:
    def score(x: str, y: str) -> int:
        if not share_a_base(x, y):
            return mismatch
        # BLAST averages over the bases of the vaguer code, and rounds halves away from zero.
        bases = max(len(IUPAC_BASES[x]), len(IUPAC_BASES[y]))
        mean = (match + (bases - 1) * mismatch) / bases
        return int(mean + math.copysign(0.5, mean))

    return _nucleotides(score)


def _bwa_score(x: str, y: str) -> int:
    # BWA reads every ambiguity code as N, which scores -1 against anything.
    if x not in "ACGT" or y not in "ACGT":
        return -1
    return 1 if x == y else -4


# The matrix, gap_open and gap_extend. EMBOSS's 10 and 0.5 count the first symbol in the opening.
SCORING_PRESETS: dict[str, tuple[Callable[[], Matrix], float, float]] = {
    "blastp": (lambda: Matrix.load("BLOSUM62-BLAST"), 11, 1),
    "blastn": (lambda: _blast_nucleotides(2, -3), 5, 2),
    "megablast": (lambda: _blast_nucleotides(1, -2), 0, 2.5),
    "bwa": (lambda: _nucleotides(_bwa_score), 6, 1),
    "emboss-protein": (lambda: Matrix.load("BLOSUM62"), 9.5, 0.5),
    "emboss-dna": (lambda: Matrix.load("NUC.4.4"), 9.5, 0.5),
}
