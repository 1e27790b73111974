"""Exact, fast pairwise alignment and edit distance."""

from editgraph._models import Costs, FreeEnds, Matrix, Scoring, UnknownSymbolError

__all__ = ["Costs", "FreeEnds", "Matrix", "Scoring", "UnknownSymbolError"]
