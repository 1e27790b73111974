"""Every exact peer that does a cell's job one pair at a time, and can finish soon.

Each yields names and calls. A call returns a distance or a score for each pair, or `(score, cigar)` with a path.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bench.cliffs import inputs
from bench.cliffs.cells import Cell
from bench.common import calls
from bench.common.timing import Call

# A peer is left out where a rough estimate of its work passes about a second, or half a gigabyte.
UNBANDED_BIT_VECTOR_CELLS = 2e9
SCALAR_CELLS = 1e8
PARASAIL_SCORE_CELLS = 1e9
PARASAIL_TRACE_CELLS = 1.2e8
WAVEFRONT_CELLS = 3e8
STORED_WAVEFRONT_CELLS = 3e7

_RAPIDFUZZ = {
    "unit": ("Levenshtein", {}),
    "indel": ("Indel", {}),
    "osa": ("OSA", {}),
    # It turns its first argument into its second, as editgraph does.
    "weighted": ("Levenshtein", {"weights": inputs.WEIGHTS}),
}
_EDLIB_MODES = {"global": "NW", "infix": "HW", "prefix": "SHW"}
_PYWFA_DISTANCES = {"unit": "levenshtein", "affine": "affine", "two-piece": "affine2p"}
_PARASAIL_MODES = {
    "global": "nw",
    "local": "sw",
    "infix": "sg_dx",
    "prefix": "sg_de",
    "suffix": "sg_db",
    "overlap": "sg",
}
# Match, mismatch, gap opening and extension.
_PARASAIL_MODELS = {
    "unit": (0, -1, 0, 1),
    "affine": (0, -4, 6, 2),
    "scored": (2, -3, 5, 2),
    "blosum62": (None, None, 11, 1),
}

Peers = Iterator[tuple[str, Call]]


def may_miss_the_optimum(peer: str) -> bool:
    """These do on some pairs, so they count only in cells where they agree.

    parasail's semi-global functions never leave out all of a sequence, and weighted-levenshtein always
    pairs equal symbols, though a cheap gap can be better.
    """
    return "_striped_" in peer or peer.startswith(("parasail sg", "quicked", "weighted-levenshtein"))


def rapidfuzz_scorer(cell: Cell):
    """Return RapidFuzz's module for the cell's metric and its options, or None if it has none."""
    from rapidfuzz import distance

    if cell.mode != "global" or cell.model not in _RAPIDFUZZ:
        return None
    metric, options = _RAPIDFUZZ[cell.model]
    return getattr(distance, metric), options


def _is_ascii(cell: Cell) -> bool:
    return cell.alphabet in ("ascii", "dna")


def _table_cells(cell: Cell, pairs) -> int:
    return len(pairs) * int(cell.length) ** 2


def _each(function, pairs) -> Call:
    return lambda: [function(a, b) for a, b in pairs]


def value_peers(cell: Cell, pairs) -> Peers:
    import edlib
    import lev

    cells = _table_cells(cell, pairs)
    if scorer := rapidfuzz_scorer(cell):
        distance, options = scorer[0].distance, scorer[1]
        if cells < (SCALAR_CELLS if options else UNBANDED_BIT_VECTOR_CELLS):
            yield "rapidfuzz", _each(partial(distance, **options) if options else distance, pairs)
        if cell.model == "unit":
            yield "rapidfuzz, hinted", lambda: [distance(a, b, score_hint=64) for a, b in pairs]
            if cell.alphabet != "tokens":
                yield "lev-rs", _each(lev.distance, pairs)
    if not _is_ascii(cell):
        return
    if cell.model == "unit" and (mode := _EDLIB_MODES.get(cell.mode)):
        yield "edlib", lambda: [edlib.align(b, a, mode=mode)["editDistance"] for a, b in pairs]
    if cell.model in ("by-symbol", "swaps") and cell.mode == "global" and cells < SCALAR_CELLS:
        yield "weighted-levenshtein", _weighted_levenshtein(cell, pairs)
    if _wavefront_cells(cell, pairs) < WAVEFRONT_CELLS:
        align = calls.pywfa_aligner(_PYWFA_DISTANCES[cell.model], "high", scope="score").wavefront_align
        yield "pywfa", lambda: [align(b, a) for a, b in pairs]
    yield from _parasail(cell, pairs, with_path=False)


def path_peers(cell: Cell, pairs) -> Peers:
    from edlib import align

    if cell.model == "unit" and cell.mode == "global":
        yield "rapidfuzz, hinted", calls.rapidfuzz_paths(pairs)
        if _table_cells(cell, pairs) < UNBANDED_BIT_VECTOR_CELLS:
            yield "rapidfuzz", calls.rapidfuzz_paths(pairs, score_hint=None)
        if cell.alphabet == "dna" and int(cell.length) >= 1_000:
            yield "quicked", calls.quicked_paths(pairs)
    if not _is_ascii(cell):
        return
    if cell.model == "unit" and (mode := _EDLIB_MODES.get(cell.mode)):
        yield (
            "edlib",
            lambda: [(-(r := align(b, a, mode, "path"))["editDistance"], r["cigar"]) for a, b in pairs],
        )
    for memory, limit in (("biwfa", WAVEFRONT_CELLS), ("high", STORED_WAVEFRONT_CELLS)):
        if _wavefront_cells(cell, pairs) < limit:
            yield f"pywfa {memory}", calls.pywfa_paths(pairs, _PYWFA_DISTANCES[cell.model], memory)
    yield from _parasail(cell, pairs, with_path=True)


def _wavefront_cells(cell: Cell, pairs) -> float:
    if cell.mode != "global" or cell.model not in _PYWFA_DISTANCES:
        return np.inf
    # An edit costs about 6, and three wavefronts advance over every second score, or five over every score.
    return (
        len(pairs) * inputs.expected_edits(cell) ** 2 * {"unit": 1, "affine": 18, "two-piece": 60}[cell.model]
    )


def _weighted_levenshtein(cell: Cell, pairs) -> Call:
    if cell.model == "by-symbol":
        return calls.weighted_levenshtein_distances(
            pairs, inputs.CHEAP_INSERTS, inputs.CHEAP_DELETES, inputs.CHEAP_CHANGES
        )
    from weighted_levenshtein import osa

    return _each(partial(osa, transpose_costs=np.full((128, 128), inputs.SWAP_COST)), pairs)


def _parasail(cell: Cell, pairs, with_path: bool) -> Peers:
    """Yield each strategy at the narrowest width that overflows on none of the pairs."""
    import parasail

    if cell.model not in _PARASAIL_MODELS or cell.mode not in _PARASAIL_MODES:
        return
    if cell.model == "unit" and cell.mode == "global":
        return  # Several bit-vector peers do this job.
    if _table_cells(cell, pairs) > (PARASAIL_TRACE_CELLS if with_path else PARASAIL_SCORE_CELLS):
        return
    match, mismatch, opening, extension = _PARASAIL_MODELS[cell.model]
    matrix = (
        parasail.blosum62
        if match is None
        else parasail.matrix_create("ACDEFGHIKLMNPQRSTVWY", match, mismatch)
    )
    first, sign = opening + extension, 1 if inputs.is_scoring(cell) else -1

    def scores(align) -> Call:
        return lambda: [sign * align(b, a, first, extension, matrix).score for a, b in pairs]

    for strategy in ("scan", "striped"):
        for width in (8, 16, 32):
            name = f"{_PARASAIL_MODES[cell.mode]}{'_trace' * with_path}_{strategy}_{width}"
            align = getattr(parasail, name)
            if width == 32 or not any(align(b, a, first, extension, matrix).saturated for a, b in pairs):
                call = (
                    calls.parasail_paths(pairs, name, opening, extension, matrix)
                    if with_path
                    else scores(align)
                )
                yield f"parasail {name}", call
                break
