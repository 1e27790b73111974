"""The models that several benchmarks use. A gap of length k costs gap_open + k * gap_extend."""

import editgraph as eg


def blosum62(gap_open: float = 11, gap_extend: float = 1):
    return eg.Scoring("BLOSUM62", gap_open=gap_open, gap_extend=gap_extend)


def affine_dna():
    """The penalties of the wavefront aligner, which needs a match to score zero."""
    return eg.Scoring(match=0, mismatch=-4, gap_open=6, gap_extend=2)


def two_piece_dna():
    return eg.Scoring(match=0, mismatch=-4, gap_open=6, gap_extend=2, long_gap_open=24, long_gap_extend=1)


def short_read_dna():
    return eg.Scoring(match=1, mismatch=-4, gap_open=6, gap_extend=1)
