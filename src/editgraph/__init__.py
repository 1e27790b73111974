"""Exact, fast pairwise alignment and edit distance."""

from editgraph._alignment import Alignment
from editgraph._models import Costs, FreeEnds, Matrix, Scoring, UnknownSymbolError

__all__ = ["Alignment", "Costs", "FreeEnds", "Matrix", "Scoring", "UnknownSymbolError"]
