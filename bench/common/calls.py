"""Loops over pairs, for editgraph and for the peers that more than one benchmark uses.

Each function prepares what it can and returns the call to time. A call with a path
returns `(score, cigar)` for each pair, with editgraph's sign: higher is better.
"""

from functools import partial

import numpy as np

import editgraph as eg
from bench.common.timing import Call, require_equal

_CIGAR_LETTER = {"equal": "=", "replace": "X", "delete": "D", "insert": "I"}


def same_scores(ours, theirs) -> None:
    """Compare paths by score, because libraries choose differently among equal optima."""
    require_equal([score for score, _ in ours], [score for score, _ in theirs])


def same_hits(ours, theirs) -> None:
    """Compare a list of hits for each query with what RapidFuzz's `topk` gives."""
    require_equal([[hit.distance for hit in hits] for hits in ours], theirs.scores.tolist())
    require_equal([[hit.index for hit in hits] for hits in ours], theirs.indices.tolist())


def same_pairs(ours, theirs) -> None:
    """Compare arrays `(i, j, value)`, whatever the order of the pairs and the last bits of a similarity."""

    def in_order(i, j, value):
        return np.column_stack([i, j, np.round(value.astype(float), 9)])[np.lexsort((j, i))]

    require_equal(in_order(*ours), in_order(*theirs))


def same_rate(ours: float, theirs: float) -> None:
    require_equal([round(ours, 12)], [round(theirs, 12)])


def pairs_within(found) -> tuple:
    """Turn the sparse rows of RapidFuzz's `within` into arrays `(i, j, value)`."""
    return np.repeat(np.arange(len(found.indptr) - 1), np.diff(found.indptr)), found.indices, found.scores


def rapidfuzz_matcher(choices, metric: str = "Levenshtein", measure: str = "distance", **options):
    from rapidfuzz import distance, process

    return process.Matcher(choices, getattr(getattr(distance, metric), measure), scorer_kwargs=options)


def weighted_levenshtein_distances(pairs, inserts: dict, deletes: dict, changes: dict) -> Call:
    """The dictionaries are as for `Costs`, over ASCII."""
    from weighted_levenshtein import lev

    insert, delete, substitute = np.ones(128), np.ones(128), np.ones((128, 128))
    for table, costs in ((insert, inserts), (delete, deletes), (substitute, changes)):
        for symbols, cost in costs.items():
            table[tuple(map(ord, symbols))] = cost
    return lambda: [lev(a, b, insert, delete, substitute) for a, b in pairs]


def polars_ds_distances(frame) -> Call:
    import polars_ds

    distances = partial(frame.select, polars_ds.str_leven("a", "b"))
    return lambda: distances().to_series()


def polars_distance_distances(frame) -> Call:
    import polars_distance

    distances = partial(frame.select, polars_distance.col("a").dist_str.levenshtein("b"))
    return lambda: distances().to_series()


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


def pywfa_aligner(distance: str, memory_mode: str, scope: str = "full"):
    """`distance` is "levenshtein", "affine" for `models.affine_dna`, or "affine2p" for `models.two_piece_dna`."""
    from pywfa import WavefrontAligner

    return WavefrontAligner(
        scope=scope,
        distance=distance,
        memory_mode=memory_mode,
        span="end-to-end",
        mismatch=4,
        gap_opening=6,
        gap_extension=2,
        gap_opening2=24,
        gap_extension2=1,
    )


def pywfa_paths(pairs, distance: str, memory_mode: str = "biwfa") -> Call:
    aligner = pywfa_aligner(distance, memory_mode)
    align, sign = aligner.wavefront_align, -1 if distance == "levenshtein" else 1
    return lambda: [(sign * align(b, a), aligner.cigarstring) for a, b in pairs]


def quicked_paths(pairs) -> Call:
    from quicked import QuickedAligner

    aligner = QuickedAligner()

    def align(a, b):
        aligner.align(b, a)
        return -aligner.getScore(), aligner.getCigar()

    return lambda: [align(a, b) for a, b in pairs]


def skbio_paths(pairs, gap_open: float, gap_extend: float) -> Call:
    """Global, under BLOSUM62."""
    from skbio import SubstitutionMatrix
    from skbio.alignment import pair_align

    matrix = SubstitutionMatrix.by_name("BLOSUM62")

    def align(a, b):
        found = pair_align(a, b, sub_score=matrix, gap_cost=(gap_open, gap_extend), free_ends=False)
        return found.score, found.paths[0].to_cigar()

    return lambda: [align(a, b) for a, b in pairs]


def parasail_paths(pairs, function: str, gap_open: int, gap_extend: int, matrix) -> Call:
    """The gaps are in editgraph's convention. parasail takes the query first."""
    import parasail

    align, first = getattr(parasail, function), gap_open + gap_extend
    return lambda: [
        ((found := align(b, a, first, gap_extend, matrix)).score, found.cigar.decode) for a, b in pairs
    ]
