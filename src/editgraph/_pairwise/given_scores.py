"""Alignment under scores that the caller computed for every pair of positions."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from editgraph._alignment.alignment import Alignment, new_alignment
from editgraph._kernels.base.model import Tables
from editgraph._kernels.pair.calls import solve_scores
from editgraph._models import checks
from editgraph._models.hints import Mode
from editgraph._models.modes import mode_flags
from editgraph._models.rules import common_scale, scaled


def align_scores(
    scores: ArrayLike, *, gap_open: float = 0, gap_extend: float = 1, mode: Mode = "global"
) -> Alignment:
    """Return the best alignment when `scores[i, j]` is the score of pairing `a[i]` with `b[j]`.

    The gap penalties are those of a `Scoring`, and the modes are those of `align`. The result's `a` and `b` are
    ranges of positions. [The guide](../guides/beyond-the-best.md#scores-of-your-own) has an example.
    """
    opening, extension = checks.gap_penalties(gap_open, gap_extend)
    if isinstance(scores, np.ndarray) and np.any(getattr(scores, "mask", False)):
        raise ValueError("scores has masked entries; to forbid those pairs, pass scores.filled(-math.inf)")
    flags = mode_flags(mode, False)
    try:
        given = np.asarray(scores)
    except ValueError as error:
        raise ValueError(
            "the rows of scores differ in length; give each a number for every symbol of b"
        ) from error
    values, highest = _checked_scores(given)
    # No sum of float32s overflows a double, so those need not be read again.
    lowest = 0 if values.dtype == np.float32 else values.min(initial=0)
    if lowest == -math.inf:
        lowest = values.min(initial=0, where=values != lowest)
    finite = [number for number in (opening, extension) if number != math.inf]
    magnitude = max(highest, -float(lowest), sum(finite))
    scale = None if given.dtype.kind == "f" else common_scale((opening, extension))
    if scale is not None and scale > 1:
        if magnitude * scale * (sum(values.shape) + 2) > 2**53:
            scale = None  # Too large to add up exactly, so the sums are rounded as floats are.
        else:
            values *= scale  # Integers were copied to float64, so this is not the caller's array.
            magnitude *= scale
            opening, extension = scaled(opening, scale), scaled(extension, scale)
    gaps = np.array([extension], np.float64)
    tables = Tables(
        np.zeros((1, 1)),
        np.zeros(1, np.int64),
        np.zeros(1),
        gaps,
        gaps,
        gap_open=(opening, opening),
        transpose=None,
        same=None,
        scale=scale,
        whole=scale == 1,
        minimise=False,
        magnitude=magnitude,
    )
    a, b = map(range, values.shape)
    return new_alignment(a, b, a, b, *solve_scores(values, tables, flags))


def _checked_scores(scores: NDArray[Any]) -> tuple[NDArray[Any], float]:
    """Return them as floats, and the highest of them or zero."""
    if scores.dtype.kind not in "fiub":
        raise TypeError(
            f"scores must hold real numbers, not {scores.dtype}; convert it to float32 or float64"
        )
    if scores.ndim != 2:
        raise ValueError(
            f"scores must have a row for each symbol of a and a column for each of b, not shape {scores.shape}"
        )
    if scores.dtype not in (np.float32, np.float64) or not scores.flags.aligned:
        scores = scores.astype(np.float64)
    highest = float(scores.max(initial=0))
    if not highest < math.inf:
        i, j = np.argwhere(~(scores < math.inf))[0]
        raise ValueError(
            f"scores[{i}, {j}] is {scores[i, j]}; give a finite score, or -inf to forbid the pair"
        )
    return scores, highest
