"""The result of every function that finds a path."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

from editgraph._alignment import runs
from editgraph._alignment.positives import Judge, stored
from editgraph._inputs.buffers import picklable

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from editgraph._models import Costs, Scoring

Symbols = str | bytes | tuple[Hashable, ...] | range
# a, b, symbols_a, symbols_b, a_start, a_end, b_start, b_end, score, minimise (a bool or a `Judge`), runs
Record = tuple[Any, Any, Symbols, Symbols, int, int, int, int, float, int, str]

_PICKLE_FORMAT = 1
_LINE_WIDTH = 80
_LONGEST_CIGAR_IN_REPR = 60


class Alignment:
    """One way to turn `a[a_start:a_end]` into `b[b_start:b_end]`, with its score.

    `a` is the reference and `b` the query: a deletion (`D`) is a symbol only in `a`, an insertion (`I`)
    a symbol only in `b`. Positions are 0-based and half-open, and `len()` is the number of columns.

    Get one from `align` or `Alignment.from_rows`. It is immutable, and its views are computed when asked
    for, from a snapshot of the inputs. Two are equal when their symbols, paths and scores are.
    """

    __module__ = "editgraph"
    # The kernels fill this one slot directly, which keeps a result as cheap as a tuple.
    __slots__ = ("_record",)
    _record: Record

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("an Alignment comes from align(a, b) or Alignment.from_rows(row_a, row_b)")

    @classmethod
    def from_rows(
        cls, row_a: Sequence[Any], row_b: Sequence[Any], model: Costs | Scoring | None = None
    ) -> Alignment:
        """Read two gapped rows (strings with `-`, or lists with `None`) and score them as they stand.

        Without a model the costs are Levenshtein's. Two swapped neighbours are read as a
        transposition where the model makes that cheaper than two substitutions.
        """
        from editgraph._alignment.from_rows import read_rows

        alignment = object.__new__(cls)
        alignment._record = read_rows(row_a, row_b, model)
        return alignment

    @property
    def a(self) -> Any:
        """The whole reference, as it was given."""
        return self._record[0]

    @property
    def b(self) -> Any:
        """The whole query, as it was given."""
        return self._record[1]

    @property
    def a_start(self) -> int:
        """Where the aligned part of `a` starts."""
        return self._record[4]

    @property
    def a_end(self) -> int:
        """One past the last aligned symbol of `a`."""
        return self._record[5]

    @property
    def b_start(self) -> int:
        """Where the aligned part of `b` starts."""
        return self._record[6]

    @property
    def b_end(self) -> int:
        """One past the last aligned symbol of `b`."""
        return self._record[7]

    @property
    def score(self) -> float:
        """Higher is better: under `Costs` this is `-distance`. An int for a model of whole numbers."""
        return self._record[8] + 0  # Adding zero turns -0.0 into 0.0.

    @property
    def distance(self) -> float:
        """The total cost. Only an alignment made under `Costs` has one."""
        if not self._minimise:
            raise AttributeError(
                "an alignment made under a Scoring has no distance: "
                "use .score, or .edits for the number of columns that differ"
            )
        return 0 - self._record[8]

    @property
    def _minimise(self) -> bool:
        return bool(self._record[9])

    @property
    def _runs(self) -> str:
        return self._record[10]

    @property
    def cigar(self) -> str:
        """The aligned parts as runs of `=`, `X`, `I` and `D`, as in SAM. A transposition is `2X`."""
        path = self._record[10]
        return runs.merge(path, "XT", "X") if "T" in path else path

    @property
    def transcript(self) -> str:
        """A letter a column: `M` match, `R` replace, `I` insert, `D` delete, `TT` a transposition."""
        return runs.transcript(self._runs)

    @property
    def rows(self) -> tuple[str, str] | tuple[list[Any], list[Any]]:
        """The two gapped rows: strings with `-` for text and bytes, lists with `None` for tokens."""
        part_a, part_b = self._parts()
        if isinstance(part_a, str) and isinstance(part_b, str):
            path = self._runs
            return runs.gapped_text(part_a, path, "I"), runs.gapped_text(part_b, path, "D")
        return self._gapped(part_a, part_b, None)

    def _parts(self) -> tuple[Sequence[Any], Sequence[Any]]:
        """The aligned parts as they are shown. Slicing comes first, as `a` may be a whole genome."""
        a, b, a_start, a_end, b_start, b_end = self._record[2:8]
        return as_shown(a[a_start:a_end], b[b_start:b_end])

    def _gapped(self, part_a: Sequence[Any], part_b: Sequence[Any], gap: Any) -> tuple[list[Any], list[Any]]:
        return runs.gapped(part_a, self._runs, "I", gap), runs.gapped(part_b, self._runs, "D", gap)

    @property
    def path(self) -> NDArray[np.intp]:
        """The vertices (position in `a`, position in `b`) in the edit graph: `len(self) + 1` rows."""
        return runs.vertices(self._runs, self.a_start, self.b_start)

    def opcodes(self) -> list[tuple[str, int, int, int, int]]:
        """Return `(tag, i1, i2, j1, j2)` blocks over the aligned parts, as difflib's `get_opcodes` does.

        Edits that touch make one block, so the two sides of a "replace" may differ in length.
        """
        return runs.opcodes(self._runs, self.a_start, self.b_start)

    @property
    def matches(self) -> int:
        """The number of `=` columns."""
        return runs.count(self._runs, "=")

    @property
    def positives(self) -> int:
        """The number of paired columns that score above 0, as in BLAST: matches and similar residues.

        Under `Costs`, where nothing scores above 0, it is `matches`. So it is in an alignment that was pickled
        before this was counted, since that holds no scores.
        """
        surprises = self._surprises()
        transcript = self.transcript if surprises else ""
        return self.matches + sum(1 if transcript[column] == "R" else -1 for column in surprises)

    def _surprises(self) -> tuple[int, ...]:
        judge = self._record[9]
        return judge.surprises(self) if isinstance(judge, Judge) else ()

    @property
    def mismatches(self) -> int:
        """The number of `X` columns, two for each transposition."""
        return runs.count(self._runs, "XT")

    @property
    def insertions(self) -> int:
        """The number of aligned symbols that are only in `b`."""
        return runs.count(self._runs, "I")

    @property
    def deletions(self) -> int:
        """The number of aligned symbols that are only in `a`."""
        return runs.count(self._runs, "D")

    @property
    def gaps(self) -> int:
        """The number of runs of insertions or of deletions, whatever their lengths."""
        return self._runs.count("I") + self._runs.count("D")

    @property
    def edits(self) -> int:
        """Mismatches, insertions and deletions together: SAM's NM."""
        return runs.count(self._runs, "XTID")

    @property
    def identity(self) -> float:
        """Matches over columns; 0.0 when there are no columns."""
        return self.matches / (len(self) or 1)

    def rescore(self, model: Costs | Scoring | None) -> float:
        """Return the `score` of this same path under another model: minus the cost for `Costs`.

        A model without transpositions prices one as two substitutions. A forbidden edit gives `-math.inf`.
        """
        from editgraph._alignment.rescoring import rescore

        return rescore(self, model)

    def format(self, width: int = _LINE_WIDTH) -> str:
        """Return the rows with their positions and a match line, in lines of at most `width` characters.

        The match line has `|` for a match, `:` for a mismatch that scores above 0 (similar residues), `.` for
        any other, `x` for a transposition and a space for a gap. A line holds at least one column, however
        narrow `width` is.
        """
        from editgraph._alignment.views.display import as_text

        return as_text(self, width)

    def plot(self, ax: Any = None) -> Any:
        """Draw the path through the edit graph, `a` down and `b` across, and return the matplotlib Axes.

        Of a sequence that is much longer than its aligned part, such as a genome, only that part is shown.
        It needs the `plot` extra. Without `ax` it makes a new figure.
        """
        from editgraph._alignment.views.plot import plot_path

        return plot_path(self, ax)

    def to_biopython(self) -> Any:
        """Return a `Bio.Align.Alignment` with `a` as its target and `b` as its query, and this score."""
        from editgraph._alignment.views.biopython import to_biopython

        return to_biopython(self)

    def __len__(self) -> int:
        return self.a_end - self.a_start + self.insertions

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Alignment):
            return NotImplemented
        return self._record[4:] == other._record[4:] and self._record[2:4] == other._record[2:4]

    def __hash__(self) -> int:
        return hash(self._record[2:])

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        value = f"distance={self.distance}" if self._minimise else f"score={self.score}"
        cigar = self.cigar
        if len(cigar) > _LONGEST_CIGAR_IN_REPR:
            cigar = cigar[:_LONGEST_CIGAR_IN_REPR].rstrip("0123456789") + "..."
        spans = f"a[{self.a_start}:{self.a_end}] b[{self.b_start}:{self.b_end}]"
        return f"<Alignment {value} {spans} cigar={cigar!r}>"

    def _repr_html_(self) -> str:
        from editgraph._alignment.views.display import as_html

        return as_html(self, _LINE_WIDTH)

    def __getstate__(self) -> tuple[Any, ...]:
        a, b, symbols_a, symbols_b, *rest, _, path = self._record
        a, b = picklable(a, symbols_a), picklable(b, symbols_b)
        state = (_PICKLE_FORMAT, a, b, symbols_a, symbols_b, *rest, self._minimise, path)
        surprises = self._surprises()
        return (*state, surprises) if surprises else state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_FORMAT:
            raise ValueError(f"this Alignment was pickled in format {state[0]}; upgrade editgraph to read it")
        if state[12:]:
            state = (*state[:10], stored(state[12]), state[11])
        self._record = state[1:]


def as_shown(a: Symbols, b: Symbols) -> tuple[Sequence[Any], Sequence[Any]]:
    """Return both with bytes as Latin-1 characters, except beside tokens, where bytes are integers."""
    if isinstance(a, (str, bytes)) and isinstance(b, (str, bytes)):
        return _as_text(a), _as_text(b)
    return a, b


def _as_text(symbols: str | bytes) -> str:
    return symbols if isinstance(symbols, str) else symbols.decode("latin-1")
