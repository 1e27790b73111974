"""Exact, fast pairwise alignment and edit distance."""

import importlib as _importlib
import os as _os
import typing as _typing

from editgraph._alignment import Alignment
from editgraph._engine.backends import backend, backends
from editgraph._models import Costs, FreeEnds, Matrix, Scoring, UnknownSymbolError
from editgraph._pairwise.best import align, distance, hamming, score, similarity

if _typing.TYPE_CHECKING:
    from editgraph import dna as dna
    from editgraph import graphs as graphs
    from editgraph._alignment.match import Match
    from editgraph._alignment.table import Table
    from editgraph._batch.matches import find_many
    from editgraph._batch.matrices import cdist, pdist
    from editgraph._batch.partners import align_pairs, paired
    from editgraph._batch.records import close_pairs, groups, join
    from editgraph._batch.search.database import Database
    from editgraph._batch.search.hit import Hit
    from editgraph._error_rate.measure import error_rate
    from editgraph._error_rate.report import ErrorReport
    from editgraph._files.record import Record
    from editgraph._files.sequences import read_sequences
    from editgraph._files.transcripts.lines import read_transcripts
    from editgraph._files.warning import InputWarning
    from editgraph._multiple.align import align_multiple, consensus
    from editgraph._multiple.alignment import MultipleAlignment
    from editgraph._pairwise.common import lcs, lcs_length, longest_common_substring
    from editgraph._pairwise.find import find
    from editgraph._pairwise.given_scores import align_scores
    from editgraph._pairwise.optimal import all_alignments, count_alignments, local_alignments, table

__all__ = [
    "Alignment",
    "Costs",
    "Database",
    "ErrorReport",
    "FreeEnds",
    "Hit",
    "InputWarning",
    "Match",
    "Matrix",
    "MultipleAlignment",
    "Record",
    "Scoring",
    "Table",
    "UnknownSymbolError",
    "align",
    "align_multiple",
    "align_pairs",
    "align_scores",
    "all_alignments",
    "backend",
    "backends",
    "cdist",
    "close_pairs",
    "consensus",
    "count_alignments",
    "distance",
    "error_rate",
    "find",
    "find_many",
    "get_include",
    "groups",
    "hamming",
    "join",
    "lcs",
    "lcs_length",
    "local_alignments",
    "longest_common_substring",
    "paired",
    "pdist",
    "read_sequences",
    "read_transcripts",
    "score",
    "similarity",
    "table",
]

# Names whose modules are imported on first use, which keeps `import editgraph` quick.
_LAZY_MODULES = {
    "_C_API": "editgraph._embedding.table",
    "Database": "editgraph._batch.search.database",
    "ErrorReport": "editgraph._error_rate.report",
    "Hit": "editgraph._batch.search.hit",
    "InputWarning": "editgraph._files.warning",
    "MultipleAlignment": "editgraph._multiple.alignment",
    "Match": "editgraph._alignment.match",
    "Record": "editgraph._files.record",
    "Table": "editgraph._alignment.table",
    "align_multiple": "editgraph._multiple.align",
    "align_pairs": "editgraph._batch.partners",
    "align_scores": "editgraph._pairwise.given_scores",
    "all_alignments": "editgraph._pairwise.optimal",
    "cdist": "editgraph._batch.matrices",
    "close_pairs": "editgraph._batch.records",
    "consensus": "editgraph._multiple.align",
    "count_alignments": "editgraph._pairwise.optimal",
    "error_rate": "editgraph._error_rate.measure",
    "find": "editgraph._pairwise.find",
    "find_many": "editgraph._batch.matches",
    "groups": "editgraph._batch.records",
    "join": "editgraph._batch.records",
    "lcs": "editgraph._pairwise.common",
    "lcs_length": "editgraph._pairwise.common",
    "local_alignments": "editgraph._pairwise.optimal",
    "longest_common_substring": "editgraph._pairwise.common",
    "paired": "editgraph._batch.partners",
    "pdist": "editgraph._batch.matrices",
    "read_sequences": "editgraph._files.sequences",
    "read_transcripts": "editgraph._files.transcripts.lines",
    "table": "editgraph._pairwise.optimal",
}
# Not "dask", which needs its extra and so an import of its own.
_PUBLIC_MODULES = ("dna", "graphs")

# Hidden from type checkers, which would otherwise accept every misspelt name.
if not _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _PUBLIC_MODULES:
            return _importlib.import_module(f"editgraph.{name}")
        if name not in _LAZY_MODULES:
            raise AttributeError(f"module 'editgraph' has no attribute {name!r}")
        value = globals()[name] = getattr(_importlib.import_module(_LAZY_MODULES[name]), name)
        return value


def get_include() -> str:
    """Return the folder of `editgraph.h`, for compiling C or Cython code that calls editgraph."""
    return _os.path.join(_os.path.dirname(_os.path.abspath(__file__)), "include")


def __dir__() -> list[str]:
    return sorted({*globals(), *_LAZY_MODULES})
