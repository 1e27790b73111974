"""What alignments are judged by: costs, scores, matrices and modes."""

from editgraph._models.costs import Costs
from editgraph._models.matrix import Matrix
from editgraph._models.modes import FreeEnds
from editgraph._models.scoring import Scoring
from editgraph._models.symbols import UnknownSymbolError

__all__ = ["Costs", "FreeEnds", "Matrix", "Scoring", "UnknownSymbolError"]
