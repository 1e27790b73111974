"""Reads and pieces of genomes, aligned with their paths."""

from functools import partial
from random import Random

import editgraph as eg
from bench.common import calls, models, reference, seeded
from bench.common.timing import require_equal
from bench.workloads.contest import Contest, pair_cells, workload


def _against_pywfa(pairs, model, distance: str) -> Contest:
    peer = partial(calls.pywfa_paths, pairs, distance)
    return Contest(pair_cells(pairs), calls.editgraph_paths(pairs, model), [peer], calls.same_scores)


@workload("first", "rapidfuzz editops(score_hint=64)", "quicked align", must=3, goal=6)
def long_read_edit(data):
    pairs = data["long_reads"]
    peers = [partial(calls.rapidfuzz_paths, pairs), partial(calls.quicked_paths, pairs)]
    bare = partial(calls.rapidfuzz_editops, pairs)
    return Contest(pair_cells(pairs), calls.editgraph_paths(pairs), peers, calls.same_scores, bare)


# QuickEd is no peer here: on the real pairs its distances differ from all the others'.
@workload("first", "pywfa levenshtein, biwfa", must=4, goal=8)
def genome_edit(data):
    return _against_pywfa(data["genome_pairs"], None, "levenshtein")


@workload("first", "parasail sg_dx_trace_scan_16", must=12, goal=20)
def short_reads(data):
    pairs, scoring = data["short_reads"], models.short_read_dna()
    windows, reads = map(list, zip(*pairs, strict=True))

    def ours():
        return [(found.score, found.cigar) for found in eg.align_pairs(windows, reads, scoring, mode="infix")]

    def peer():
        import parasail

        return calls.parasail_paths(pairs, "sg_dx_trace_scan_16", 6, 1, parasail.matrix_create("ACGT", 1, -4))

    return Contest(pair_cells(pairs), ours, [peer], calls.same_scores)


@workload("first", "pywfa affine, biwfa", must=9, goal=20)
def long_read_affine(data):
    return _against_pywfa(data["long_reads"][:10], models.affine_dna(), "affine")


@workload("first", "pywfa affine, biwfa", must=5, goal=15)
def genome_affine(data):
    return _against_pywfa(data["genome_pairs"], models.affine_dna(), "affine")


@workload("reads", "pywfa affine, biwfa, global (baseline)", must=1, goal=3)
def genome_local(data):
    pairs, scoring = data["genome_pairs"], eg.Scoring.preset("blastn")

    def check(ours, _baseline):
        best = [reference.remembered_score(a, b, "blastn", "local") for a, b in pairs]
        require_equal([score for score, _ in ours], best)

    ours = calls.editgraph_paths(pairs, scoring, "local")
    return Contest(pair_cells(pairs), ours, [partial(calls.pywfa_paths, pairs, "affine")], check)


@workload("reads", "pywfa affine2p, biwfa", must=15, goal=40)
def long_read_two_piece(data):
    return _against_pywfa(data["long_reads"][:5], models.two_piece_dna(), "affine2p")


# On nearly equal sequences the peer is fastest when it keeps all its wavefronts.
@workload("reads", "pywfa affine2p, high memory", must=1, goal=3)
def accurate_reads(data):
    rng, genome, length = Random("accurate-reads"), data["genome"][0], 15_000
    windows = [genome[start : start + length] for start in rng.sample(range(len(genome) - length), 50)]
    pairs = [(window, seeded.mutate(rng, window, rng.randint(5, 75))) for window in windows]
    ours = calls.editgraph_paths(pairs, models.two_piece_dna())
    peer = partial(calls.pywfa_paths, pairs, "affine2p", "high")
    return Contest(pair_cells(pairs), ours, [peer], calls.same_scores)
