"""How much of a reference alignment, or of a true sequence, a result gets right."""

from collections.abc import Sequence

import numpy as np

import editgraph as eg
from bench.common.timing import MismatchError

_GAPS = np.frombuffer(b".-", np.uint8)


def _letters(rows: Sequence[str]) -> np.ndarray:
    return np.frombuffer("".join(rows).encode("ascii"), np.uint8).reshape(len(rows), -1)


def require_alignment_of(sequences: Sequence[str], rows: Sequence[str]) -> None:
    if len(set(map(len, rows))) != 1 or [row.replace("-", "") for row in rows] != list(sequences):
        raise MismatchError("the rows are not an alignment of the sequences")


def q_and_tc(reference: Sequence[str], rows: Sequence[str]) -> tuple[float, float]:
    """Return the shares of the reference's residue pairs, and of its whole columns, that `rows` reproduce.

    Only upper-case residues count, and only columns with two or more of them.
    """
    expected, found = _letters(reference), _letters(rows)
    is_residue = ~np.isin(expected, _GAPS)
    counts = ((expected >= ord("A")) & (expected <= ord("Z")))[is_residue]
    # Both list every residue's column, row by row, so they pair up.
    expected_column = np.nonzero(is_residue)[1][counts]
    found_column = np.nonzero(~np.isin(found, _GAPS))[1][counts]

    depth = np.bincount(expected_column)
    meetings, together = np.unique(expected_column * found.shape[1] + found_column, return_counts=True)
    whole = (together > 1) & (together == depth[meetings // found.shape[1]])
    q = (together * (together - 1)).sum() / (depth * (depth - 1)).sum()
    return float(q), float(whole.sum() / (depth > 1).sum())


def consensus_q(truth: str, consensus: str) -> float:
    return 1 - eg.distance(truth, consensus) / len(truth)
