"""The numbers of a `Profile`, estimated from an alignment.

Rows are weighted by position (Henikoff and Henikoff, 1994). Each column's frequencies are mixed with those that its
residues would mutate to, as in PSI-BLAST (Altschul and others, 1997), and scored against the background.
"""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from editgraph._inputs.kinds import Kind
from editgraph._models import Matrix
from editgraph._models.symbols import AMBIGUITY_CODES, AMINO_ACIDS, IUPAC_BASES
from editgraph._multiple.cells import Cells

Floats = NDArray[np.float64]

_UNITS_A_BIT = 3
# About so many of a thousand residues in proteins are each of the amino acids.
_PER_THOUSAND = (78, 51, 45, 54, 19, 43, 63, 74, 22, 51, 90, 57, 22, 39, 52, 71, 58, 13, 32, 64)
_NATS_OF_BLOSUM62 = 0.3176
_GAP_OPEN = 14  # Penalties by position found hardly more members, and took twice as long to search with.


class _Residues(NamedTuple):
    plain: str
    others: dict[str, str]  # the plain ones that each may stand for
    background: Floats
    mutations: Floats  # [x, y]: the chance that a relative has y where this one has x
    pseudocounts: float
    gap_extend: int


@cache
def _residues(kind: Kind) -> _Residues:
    if kind == "dna":
        others = {code: IUPAC_BASES.get(code, "ACGT") for code in AMBIGUITY_CODES + "X?"}
        mutations = Matrix.dna(match=0.6, transition=0.2, transversion=0.1).values
        return _Residues("ACGT", others, np.full(4, 0.25), mutations, pseudocounts=1, gap_extend=3)
    background, matrix = np.divide(_PER_THOUSAND, sum(_PER_THOUSAND)), Matrix.load("BLOSUM62")
    mutations = background * np.exp(
        [[_NATS_OF_BLOSUM62 * matrix[x, y] for y in AMINO_ACIDS] for x in AMINO_ACIDS]
    )
    others = {"B": "DN", "Z": "EQ", "J": "IL", "U": "C", "O": "K"} | dict.fromkeys("X?*", AMINO_ACIDS)
    mutations /= mutations.sum(axis=1, keepdims=True)
    return _Residues(AMINO_ACIDS, others, background, mutations, pseudocounts=12, gap_extend=1)


def position_scores(cells: Cells, kind: Kind) -> dict[str, Any]:
    """Return the fields of a `Profile`."""
    if not cells.width:
        raise ValueError("the family is empty; a Profile needs at least one column")
    if kind == "other":
        raise ValueError(
            "from_alignment needs proteins or nucleotides. If these are, give their alignment a model such as "
            'Scoring.preset("blastp"); for other symbols, write Profile(scores, alphabet, ...)'
        )
    residues = _residues(kind)
    size = len(residues.plain)
    rows = np.repeat(np.arange(cells.height, dtype=np.int64), np.diff(cells.starts))
    letters = [
        symbol.upper().replace("U", "T" if kind == "dna" else "U") for symbol in map(str, cells.symbols)
    ]
    # Whatever is not a plain residue goes to one more column, which fills a position but says nothing about it.
    codes = np.array(
        [residues.plain.index(x) if x in set(residues.plain) else size for x in letters], np.int64
    )
    keys = cells.columns.astype(np.int64) * (size + 1) + codes[cells.codes]

    def tally(weights: Floats | None) -> Floats:
        return np.bincount(keys, weights, cells.width * (size + 1)).reshape(-1, size + 1).astype(np.float64)

    counts = tally(None)
    variety = np.count_nonzero(counts, axis=1)
    # A row that alone has an insertion would gain by each of its columns, so columns count by how full they are.
    fullness = counts.sum(axis=1)[cells.columns]
    shares = fullness / (counts.ravel()[keys] * variety[cells.columns])
    weights = np.bincount(rows, shares, cells.height) / np.maximum(
        np.bincount(rows, fullness, cells.height), 1
    )
    weights /= weights.sum()

    found, reaching = tally(weights[rows]), cells.depths(*cells.extents(), weights)
    filled = found.sum(axis=1)
    is_kept = (2 * filled >= reaching - 1e-9) & (filled >= filled.max() / 4)
    if not is_kept.any():
        is_kept = filled == filled.max()
    observed = found[is_kept, :size]
    is_unknown = observed.sum(axis=1, keepdims=True) == 0
    observed = np.where(is_unknown, residues.background, observed)
    observed /= observed.sum(axis=1, keepdims=True)
    # The variety of the columns stands for the number of independent rows.
    independent = max(variety[is_kept].mean() - 1, 0.0)
    chances = (independent * observed + residues.pseudocounts * observed @ residues.mutations) / (
        independent + residues.pseudocounts
    )
    odds = np.where(is_unknown, 1, chances / residues.background)
    bits = np.log2(odds)
    members = [[residues.plain.index(x) for x in plain] for plain in residues.others.values()]
    others = [np.average(bits[:, each], axis=1, weights=residues.background[each]) for each in members]
    alphabet = residues.plain + "".join(residues.others)
    return {
        "scores": np.rint(_UNITS_A_BIT * np.column_stack([bits, *others])),
        "alphabet": alphabet,
        "gap_open": _GAP_OPEN,
        "gap_extend": residues.gap_extend,
        "background": (*residues.background.tolist(), *[0.0] * len(others)),
    }
