"""Loops over pairs, for editgraph and for the peers that more than one benchmark uses.

Each function prepares what it can and returns the call to time. A call with a path
returns `(score, cigar)` for each pair, with editgraph's sign: higher is better.
"""

import editgraph as eg
from bench.timing import Call, require_equal

_CIGAR_LETTER = {"equal": "=", "replace": "X", "delete": "D", "insert": "I"}


def same_scores(ours, theirs) -> None:
    """Compare paths by score, because libraries choose differently among equal optima."""
    require_equal([score for score, _ in ours], [score for score, _ in theirs])


def editgraph_paths(pairs, model=None, mode: str = "global") -> Call:
    align = eg.align
    return lambda: [((found := align(a, b, model, mode=mode)).score, found.cigar) for a, b in pairs]


def rapidfuzz_editops(pairs, score_hint: int | None = 64) -> Call:
    from rapidfuzz.distance.Levenshtein import editops

    return lambda: [editops(a, b, score_hint=score_hint) for a, b in pairs]


def rapidfuzz_paths(pairs, score_hint: int | None = 64) -> Call:
    """RapidFuzz has no CIGAR of its own, so its opcodes are joined into one."""
    find_edits = rapidfuzz_editops(pairs, score_hint)

    def cigar(edits) -> str:
        runs = edits.as_opcodes().as_list()
        return "".join([f"{i2 - i1 or j2 - j1}{_CIGAR_LETTER[tag]}" for tag, i1, i2, j1, j2 in runs])

    return lambda: [(-len(edits), cigar(edits)) for edits in find_edits()]


def pywfa_paths(pairs, distance: str, memory_mode: str = "biwfa") -> Call:
    """`distance` is "levenshtein", or "affine" for the penalties of `models.affine_dna`."""
    from pywfa import WavefrontAligner

    aligner = WavefrontAligner(
        distance=distance,
        memory_mode=memory_mode,
        span="end-to-end",
        mismatch=4,
        gap_opening=6,
        gap_extension=2,
    )
    align, sign = aligner.wavefront_align, -1 if distance == "levenshtein" else 1
    return lambda: [(sign * align(b, a), aligner.cigarstring) for a, b in pairs]


def parasail_paths(pairs, function: str, gap_open: int, gap_extend: int, matrix) -> Call:
    """The gaps are in editgraph's convention. parasail takes the query first."""
    import parasail

    align, first = getattr(parasail, function), gap_open + gap_extend
    return lambda: [
        ((found := align(b, a, first, gap_extend, matrix)).score, found.cigar.decode) for a, b in pairs
    ]
