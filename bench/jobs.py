"""The sweep's jobs: editgraph's call, and every exact peer call that can finish soon on the given pairs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import editgraph as eg
from bench.common import calls, models, seeded
from bench.common.timing import Call, require_equal

# A peer is left out where a rough estimate of its work passes about a second, or half a gigabyte.
UNBANDED_BIT_VECTOR_CELLS = 2e9
PARASAIL_SCORE_CELLS = 1e9
PARASAIL_TRACE_CELLS = 1.2e8
WAVEFRONT_CELLS = 5e8
STORED_WAVEFRONT_CELLS = 3e7

Peers = Iterator[tuple[str, Call]]


@dataclass(frozen=True)
class Sample:
    pairs: list[seeded.Pair]
    cells: int  # in one pair's table
    edits: float  # expected in one pair


@dataclass(frozen=True)
class Job:
    alphabet: str
    ours: Callable[[list[seeded.Pair]], Call]
    peers: Callable[[Sample], Peers]
    check: Callable[..., None] = require_equal
    flanked: bool = False  # a holds more than the part that b came from


def may_miss_the_optimum(peer: str) -> bool:
    """parasail's striped functions do on some pairs, so they count only in cells where they agree."""
    return "_striped_" in peer


def _distances(pairs) -> Call:
    distance = eg.distance
    return lambda: [distance(a, b) for a, b in pairs]


def _infix_distances(pairs) -> Call:
    distance = eg.distance
    return lambda: [distance(a, b, mode="infix") for a, b in pairs]


def _local_scores(pairs) -> Call:
    score, scoring = eg.score, models.blosum62()
    return lambda: [score(a, b, scoring, mode="local") for a, b in pairs]


def _distance_peers(sample: Sample) -> Peers:
    import edlib
    import lev
    from pywfa import WavefrontAligner
    from rapidfuzz.distance.Levenshtein import distance

    pairs, lev_distance, edlib_align = sample.pairs, lev.distance, edlib.align
    yield "lev-rs", lambda: [lev_distance(a, b) for a, b in pairs]
    yield "rapidfuzz", lambda: [distance(a, b) for a, b in pairs]
    yield "rapidfuzz, hinted", lambda: [distance(a, b, score_hint=64) for a, b in pairs]
    yield "edlib", lambda: [edlib_align(b, a)["editDistance"] for a, b in pairs]
    if sample.edits**2 < WAVEFRONT_CELLS:
        align = WavefrontAligner(distance="levenshtein", scope="score", span="end-to-end").wavefront_align
        yield "pywfa", lambda: [align(b, a) for a, b in pairs]


def _wavefront_peers(sample: Sample, distance: str, cells: float) -> Peers:
    if cells < WAVEFRONT_CELLS:
        yield "pywfa biwfa", calls.pywfa_paths(sample.pairs, distance)
    if cells < STORED_WAVEFRONT_CELLS:
        yield "pywfa high", calls.pywfa_paths(sample.pairs, distance, "high")


def _unit_path_peers(sample: Sample) -> Peers:
    from edlib import align

    pairs = sample.pairs
    yield "rapidfuzz, hinted", calls.rapidfuzz_paths(pairs)
    if sample.cells < UNBANDED_BIT_VECTOR_CELLS:
        yield "rapidfuzz", calls.rapidfuzz_paths(pairs, score_hint=None)
    yield "edlib", lambda: [(-(r := align(b, a, task="path"))["editDistance"], r["cigar"]) for a, b in pairs]
    yield from _wavefront_peers(sample, "levenshtein", sample.edits**2)


def _parasail_functions(sample: Sample, stem: str, gaps: tuple[int, int], matrix) -> Iterator[str]:
    """Name each strategy's function at the narrowest width that overflows on none of the pairs."""
    import parasail

    if sample.cells > (PARASAIL_TRACE_CELLS if "trace" in stem else PARASAIL_SCORE_CELLS):
        return
    for strategy in ("scan", "striped"):
        for width in (8, 16, 32):
            name = f"{stem}_{strategy}_{width}"
            align = getattr(parasail, name)
            if width == 32 or not any(
                align(b, a, sum(gaps), gaps[1], matrix).saturated for a, b in sample.pairs
            ):
                yield name
                break


def _parasail_score_peers(sample: Sample, stem: str, gaps: tuple[int, int], matrix, sign: int = 1) -> Peers:
    import parasail

    first, extend = sum(gaps), gaps[1]

    def scores(align):
        return lambda: [sign * align(b, a, first, extend, matrix).score for a, b in sample.pairs]

    for name in _parasail_functions(sample, stem, gaps, matrix):
        yield f"parasail {name}", scores(getattr(parasail, name))


def _parasail_path_peers(sample: Sample, stem: str, gaps: tuple[int, int], matrix) -> Peers:
    for name in _parasail_functions(sample, stem, gaps, matrix):
        yield f"parasail {name}", calls.parasail_paths(sample.pairs, name, *gaps, matrix)


def _infix_peers(sample: Sample) -> Peers:
    import parasail
    from edlib import align

    yield "edlib", lambda: [align(b, a, mode="HW")["editDistance"] for a, b in sample.pairs]
    yield from _parasail_score_peers(sample, "sg_dx", (0, 1), parasail.matrix_create("ACGT", 0, -1), sign=-1)


def _affine_peers(sample: Sample) -> Peers:
    import parasail

    # An edit costs about 6, and three wavefronts advance over every second score.
    yield from _wavefront_peers(sample, "affine", (6 * sample.edits) ** 2 / 2)
    yield from _parasail_path_peers(sample, "nw_trace", (6, 2), parasail.matrix_create("ACGT", 0, -4))


def _protein_peers(stem: str) -> Callable[[Sample], Peers]:
    def peers(sample: Sample) -> Peers:
        import parasail

        make = _parasail_path_peers if "trace" in stem else _parasail_score_peers
        return make(sample, stem, (11, 1), parasail.blosum62)

    return peers


JOBS = {
    "unit-distance": Job(seeded.DNA, _distances, _distance_peers),
    "unit-path": Job(seeded.DNA, calls.editgraph_paths, _unit_path_peers, calls.same_scores),
    "unit-infix": Job(seeded.DNA, _infix_distances, _infix_peers, flanked=True),
    "affine-path": Job(
        seeded.DNA,
        lambda pairs: calls.editgraph_paths(pairs, models.affine_dna()),
        _affine_peers,
        calls.same_scores,
    ),
    "protein-local-score": Job(seeded.AMINO_ACIDS, _local_scores, _protein_peers("sw")),
    "protein-local-path": Job(
        seeded.AMINO_ACIDS,
        lambda pairs: calls.editgraph_paths(pairs, models.blosum62(), "local"),
        _protein_peers("sw_trace"),
        calls.same_scores,
    ),
    "protein-global-path": Job(
        seeded.AMINO_ACIDS,
        lambda pairs: calls.editgraph_paths(pairs, models.blosum62()),
        _protein_peers("nw_trace"),
        calls.same_scores,
    ),
}
