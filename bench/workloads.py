"""The 16 workloads: for each its data, editgraph's call, the fastest peer's call and the ratios to reach.

A workload imports its peer inside `prepare_peer`, so running editgraph alone needs none of them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations
from random import Random

import numpy as np

import editgraph as eg
from bench import calls, models, seeded
from bench.data import Data
from bench.timing import Call, MismatchError, require_equal


@dataclass(frozen=True)
class Contest:
    """A workload on its data. `check` takes the two results, ours first, and raises if they differ."""

    cells: int
    ours: Call
    prepare_peer: Callable[[], Call]
    check: Callable[..., None] = require_equal
    # For a peer whose CIGAR has to be made in Python, to show how much of the ratio that is.
    prepare_peer_without_cigar: Callable[[], Call] | None = None


@dataclass(frozen=True)
class Workload:
    name: str
    peer: str
    peer_call: str
    must: float
    goal: float
    prepare: Callable[[Data], Contest]


WORKLOADS: dict[str, Workload] = {}


def workload(peer: str, peer_call: str, *, must: float, goal: float):
    def register(prepare: Callable[[Data], Contest]):
        name = prepare.__name__.replace("_", "-")
        WORKLOADS[name] = Workload(name, peer, peer_call, must, goal, prepare)
        return prepare

    return register


def _pair_cells(pairs) -> int:
    return sum(len(a) * len(b) for a, b in pairs)


def _cross_cells(rows, columns) -> int:
    return sum(map(len, rows)) * sum(map(len, columns))


def typos(data: Data, count: int) -> list[str]:
    return [typo for _, typo in data["misspellings"][:count]]


@workload("lev-rs", "distance", must=0.55, goal=1)
def word_pair(data):
    pairs = data["misspellings"] * 4

    def loop(distance):
        return lambda: [distance(a, b) for a, b in pairs]

    def peer():
        import lev

        return loop(lev.distance)

    return Contest(_pair_cells(pairs), loop(eg.distance), peer)


@workload("lev-rs", "distance under map", must=2, goal=4)
def word_batch(data):
    pairs = data["misspellings"] * 4
    meant, typed = map(list, zip(*pairs, strict=True))

    def peer():
        import lev

        return lambda: list(map(lev.distance, meant, typed))

    return Contest(_pair_cells(pairs), lambda: eg.paired(meant, typed), peer)


@workload("rapidfuzz", "process.cdist", must=2.5, goal=5)
def word_matrix(data):
    typed, words = typos(data, 1_000), data["words"][::4]

    def peer():
        from rapidfuzz import process
        from rapidfuzz.distance import Levenshtein

        return lambda: process.cdist(typed, words, scorer=Levenshtein.distance)

    return Contest(_cross_cells(typed, words), lambda: eg.cdist(typed, words), peer)


@workload("rapidfuzz", "process.Matcher.topk", must=3, goal=20)
def word_nearest(data):
    typed, words = typos(data, 200), data["words"]
    database = eg.Database(words)

    def peer():
        from rapidfuzz import process
        from rapidfuzz.distance import Levenshtein

        matcher = process.Matcher(words, Levenshtein.distance)
        return lambda: matcher.topk(typed, k=5)

    def check(ours, theirs):
        require_equal([[hit.distance for hit in hits] for hits in ours], theirs.scores.tolist())
        require_equal([[hit.index for hit in hits] for hits in ours], theirs.indices.tolist())

    return Contest(_cross_cells(typed, words), lambda: database.search_many(typed, limit=5), peer, check)


@workload("weighted-levenshtein", "lev", must=10, goal=25)
def word_weighted(data):
    pairs = [(a, b) for a, b in data["misspellings"] if a.isascii() and b.isascii()]
    vowel_swaps = dict.fromkeys(permutations("aeiou", 2), 0.5)
    costs, distance = eg.Costs(insert={"e": 0.75}, delete={"h": 0.25}, substitute=vowel_swaps), eg.distance

    def peer():
        from weighted_levenshtein import lev

        insert, delete, substitute = np.ones(128), np.ones(128), np.ones((128, 128))
        insert[ord("e")], delete[ord("h")] = 0.75, 0.25
        for (x, y), cost in vowel_swaps.items():
            substitute[ord(x), ord(y)] = cost
        return lambda: [lev(a, b, insert, delete, substitute) for a, b in pairs]

    return Contest(_pair_cells(pairs), lambda: [distance(a, b, costs) for a, b in pairs], peer)


def _against_editops(pairs) -> Contest:
    return Contest(
        _pair_cells(pairs),
        calls.editgraph_paths(pairs),
        lambda: calls.rapidfuzz_paths(pairs),
        calls.same_scores,
        lambda: calls.rapidfuzz_editops(pairs),
    )


def _against_pywfa(pairs, model, distance: str) -> Contest:
    ours = calls.editgraph_paths(pairs, model)
    return Contest(_pair_cells(pairs), ours, lambda: calls.pywfa_paths(pairs, distance), calls.same_scores)


def _against_parasail(pairs, mode: str, function: str) -> Contest:
    def peer():
        import parasail

        return calls.parasail_paths(pairs, function, 11, 1, parasail.blosum62)

    ours = calls.editgraph_paths(pairs, models.blosum62(), mode)
    return Contest(_pair_cells(pairs), ours, peer, calls.same_scores)


@workload("rapidfuzz", "editops(score_hint=64)", must=2, goal=5)
def transcripts(data):
    return _against_editops([(a.split(), b.split()) for a, b in data["transcripts"]])


@workload("rapidfuzz", "editops(score_hint=64)", must=2, goal=5)
def long_read_edit(data):
    return _against_editops(data["long_reads"])


@workload("pywfa", "levenshtein, biwfa", must=2, goal=5)
def genome_edit(data):
    return _against_pywfa(data["genome_pairs"], None, "levenshtein")


def same_matches(ours, theirs) -> None:
    """Compare, for each probe, lists of `(start, end, distance, cigar)`.

    The peer lists overlapping matches too, and breaks ties its own way. So its list is thinned by
    `find`'s rule, and then the two must hold the same distances at places that overlap.
    """

    def overlap(x, y) -> bool:
        return x[0] < y[1] and y[0] < x[1]

    for probe, (found, candidates) in enumerate(zip(ours, theirs, strict=True)):
        kept = []
        for match in sorted(candidates, key=lambda match: (match[2], match[1])):
            if not any(overlap(match, other) for other in kept):
                kept.append(match)
        kept.sort()
        if len(found) != len(kept) or not all(
            x[2] == y[2] and overlap(x, y) for x, y in zip(found, kept, strict=True)
        ):
            raise MismatchError(f"the matches of probe {probe} differ: {found} against {kept}")


@workload("sassy-rs", "Searcher.search", must=2, goal=4)
def find_probe(data):
    rng, genome = Random("find-probe"), data["genome"][0]
    probes = [seeded.mutate(rng, probe, 2) for probe in data["probes"]]

    def ours():
        found = (eg.find(genome, probe, max_distance=3) for probe in probes)
        return [[(m.a_start, m.a_end, m.distance, m.cigar) for m in matches] for matches in found]

    def peer():
        import sassy

        search = sassy.Searcher("dna", rc=False).search
        text, patterns = genome.encode(), [probe.encode() for probe in probes]
        return lambda: [
            [(m.text_start, m.text_end, m.cost, m.cigar) for m in search(p, text, 3)] for p in patterns
        ]

    return Contest(_cross_cells([genome], probes), ours, peer, same_matches)


@workload("pyopal", "Aligner.align", must=3.5, goal=6)
def protein_search(data):
    proteins, queries = data["proteins"], data["protein_queries"][:3]
    database, scoring = eg.Database(proteins), models.blosum62()

    def peer():
        import pyopal

        aligner, targets = pyopal.Aligner("BLOSUM62", gap_open=12, gap_extend=1), pyopal.Database(proteins)
        return lambda: [aligner.align(query, targets, mode="score", algorithm="sw") for query in queries]

    def check(ours, theirs):
        require_equal(ours.T, [[result.score for result in results] for results in theirs])

    cells = _cross_cells(proteins, queries)
    return Contest(cells, lambda: eg.cdist(database, queries, scoring, mode="local"), peer, check)


@workload("parasail", "sw_trace_scan_16", must=2.5, goal=5)
def protein_local(data):
    return _against_parasail(data["protein_pairs"], "local", "sw_trace_scan_16")


@workload("parasail", "nw_trace_scan_16", must=2.5, goal=5)
def protein_global(data):
    return _against_parasail(data["protein_pairs"], "global", "nw_trace_scan_16")


@workload("scikit-bio", "pair_align", must=25, goal=80)
def protein_fractional(data):
    pairs = data["protein_pairs"][:200]

    def peer():
        from skbio import SubstitutionMatrix
        from skbio.alignment import pair_align

        matrix = SubstitutionMatrix.by_name("BLOSUM62")

        def align(a, b):
            found = pair_align(a, b, sub_score=matrix, gap_cost=(9.5, 0.5), free_ends=False)
            return found.score, found.paths[0].to_cigar()

        return lambda: [align(a, b) for a, b in pairs]

    ours = calls.editgraph_paths(pairs, models.blosum62(9.5, 0.5))
    return Contest(_pair_cells(pairs), ours, peer, calls.same_scores)


@workload("parasail", "sg_dx_trace_scan_16", must=4, goal=15)
def short_reads(data):
    pairs, scoring = data["short_reads"], models.short_read_dna()
    windows, reads = map(list, zip(*pairs, strict=True))

    def ours():
        return [(found.score, found.cigar) for found in eg.align_pairs(windows, reads, scoring, mode="infix")]

    def peer():
        import parasail

        return calls.parasail_paths(pairs, "sg_dx_trace_scan_16", 6, 1, parasail.matrix_create("ACGT", 1, -4))

    return Contest(_pair_cells(pairs), ours, peer, calls.same_scores)


@workload("pywfa", "affine, biwfa", must=2, goal=5)
def long_read_affine(data):
    return _against_pywfa(data["long_reads"][:10], models.affine_dna(), "affine")


@workload("pywfa", "affine, biwfa", must=1.2, goal=3)
def genome_affine(data):
    return _against_pywfa(data["genome_pairs"], models.affine_dna(), "affine")
