"""The result of every function that finds a path."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from editgraph._alignment import marks, runs
from editgraph._alignment.positives import Judge, stored
from editgraph._inputs.buffers import picklable
from editgraph._kernels.base import path as paths
from editgraph._models.symbols.letters import Letters

if TYPE_CHECKING:
    import numpy as np
    import typing_extensions
    from numpy.typing import NDArray

    from editgraph._inputs.sequences import SequenceLike
    from editgraph._models.hints import Model

    # The type of a row. Before Python 3.13, only a type checker's `TypeVar` takes a default.
    Row = typing_extensions.TypeVar("Row", covariant=True, default=Any)
else:
    Row = TypeVar("Row", covariant=True)

Symbols = str | bytes | tuple[Hashable, ...] | range
Path = tuple[int, int, int, int, float, int, str]
"""What a kernel returns: the fields of an `Alignment` from `_a_start` on."""

_PICKLE_FORMAT = 1
_BY_LETTERS_IN_PICKLES = 2  # in the place of True
_LINE_WIDTH = 80
_LONGEST_CIGAR_IN_REPR = 60


class Alignment(Generic[Row]):
    """One way to turn `a[a_start:a_end]` into `b[b_start:b_end]`, with its score.

    `a` is the reference and `b` the query: a deletion (`D`) is a symbol only in `a`, an insertion (`I`)
    a symbol only in `b`. Positions are 0-based and half-open, and `len()` is the number of columns.

    Get one from `align` or `Alignment.from_rows`. It is immutable, and its views are computed when asked
    for, from a snapshot of the inputs. Two are equal when their symbols, paths and scores are.
    """

    __module__ = "editgraph"
    # The kernels fill these in this order, through the descriptors in `_FIELDS`.
    __slots__ = (  # noqa: RUF023
        "_a", "_b", "_symbols_a", "_symbols_b",
        "_a_start", "_a_end", "_b_start", "_b_end", "_score", "_direction", "_runs", "_turned",
    )  # fmt: skip
    _FIELDS: ClassVar[tuple[Any, ...]]
    _symbols_a: Symbols
    _symbols_b: Symbols
    _a_start: int
    _a_end: int
    _b_start: int
    _b_end: int
    _score: float
    _direction: int  # True or `BY_LETTERS` under costs; else False, or a `Judge`.
    _runs: str
    _turned: Any  # On the minus strand, the query as it was given, with its name and qualities. Else None.

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("an Alignment comes from align(a, b) or Alignment.from_rows(row_a, row_b)")

    @classmethod
    def from_rows(cls, row_a: SequenceLike, row_b: SequenceLike, model: Model = None) -> Alignment:
        """Read two gapped rows (strings with `-`, or lists with `None`) and score them as they stand.

        Without a model the costs are Levenshtein's. Two swapped neighbours are read as a
        transposition where the model makes that cheaper than two substitutions.
        """
        from editgraph._alignment.from_rows import read_rows

        return read_rows(row_a, row_b, model)

    def _fill(self, fields: Sequence[Any], turned: object = None) -> None:
        (
            self._a, self._b, self._symbols_a, self._symbols_b,
            self._a_start, self._a_end, self._b_start, self._b_end, self._score, self._direction, self._runs,
        ) = fields  # fmt: skip
        self._turned = turned

    @property
    def _path(self) -> Path:
        return (
            self._a_start,
            self._a_end,
            self._b_start,
            self._b_end,
            self._score,
            self._direction,
            self._runs,
        )

    def _of_inputs(self, a: object, b: object, turned: object = None) -> Alignment:
        """Return the same alignment, with the objects that its symbols were read from."""
        return new_alignment(a, b, self._symbols_a, self._symbols_b, *self._path, turned=turned)

    @property
    def _query(self) -> Any:
        """The query as it was given, on whichever strand it was aligned."""
        return self._b if self._turned is None else self._turned

    @property
    def a(self) -> Any:
        """The whole reference, as it was given."""
        return self._a

    @property
    def b(self) -> Any:
        """The whole query as it was given, or on the minus strand its reverse complement."""
        return self._b

    @property
    def strand(self) -> str:
        """`"-"` if `both_strands` chose the query's reverse complement, and otherwise `"+"`.

        On the minus strand, `b_start` and `b_end` count along the reverse complement. `a` is never turned.
        """
        return "+" if self._turned is None else "-"

    @property
    def a_start(self) -> int:
        """Where the aligned part of `a` starts."""
        return self._a_start

    @property
    def a_end(self) -> int:
        """One past the last aligned symbol of `a`."""
        return self._a_end

    @property
    def b_start(self) -> int:
        """Where the aligned part of `b` starts."""
        return self._b_start

    @property
    def b_end(self) -> int:
        """One past the last aligned symbol of `b`."""
        return self._b_end

    @property
    def score(self) -> float:
        """The total score, of which higher is better. Under `Costs` it is minus the distance."""
        return self._score + 0  # Adding zero turns -0.0 into 0.0.

    @property
    def distance(self) -> float:
        """The total cost. Only an alignment made under `Costs` has one."""
        if not self._minimise:
            raise AttributeError(
                "an alignment made under a Scoring has no distance: "
                "use .score, or .edits for the number of columns that differ"
            )
        return 0 - self._score

    @property
    def _minimise(self) -> bool:
        return bool(self._direction)

    @property
    def cigar(self) -> str:
        """The aligned parts as runs of `=`, `X`, `I` and `D`, as in SAM. A transposition is `2X`."""
        path = self._runs
        return runs.merge(path, "XT", "X") if "T" in path else path

    @property
    def transcript(self) -> str:
        """One [letter](../conventions.md#operations) for each column, as in `"MMRMD"`."""
        return runs.transcript(self._runs)

    @property
    def rows(self) -> tuple[Row, Row]:
        """The two rows with their gaps. They are strings with `-`, or for tokens lists with `None`."""
        part_a, part_b = self._parts()
        if isinstance(part_a, str) and isinstance(part_b, str):
            rows: Any = runs.gapped_text(part_a, self._runs, "I"), runs.gapped_text(part_b, self._runs, "D")
        else:
            rows = self._gapped(part_a, part_b, None)
        return rows  # type: ignore[no-any-return]

    def _parts(self) -> tuple[Sequence[Any], Sequence[Any]]:
        """The aligned parts as they are shown. Slicing comes first, as `a` may be a whole genome."""
        return as_shown(
            self._symbols_a[self._a_start : self._a_end], self._symbols_b[self._b_start : self._b_end]
        )

    def _gapped(self, part_a: Sequence[Any], part_b: Sequence[Any], gap: Any) -> tuple[list[Any], list[Any]]:
        return runs.gapped(part_a, self._runs, "I", gap), runs.gapped(part_b, self._runs, "D", gap)

    @property
    def path(self) -> NDArray[np.intp]:
        """An array of the positions in `a` and in `b` before the first column and after each column."""
        return runs.vertices(self._runs, self.a_start, self.b_start)

    def opcodes(self) -> list[tuple[str, int, int, int, int]]:
        """Return `(tag, i1, i2, j1, j2)` blocks over the aligned parts, as difflib's `get_opcodes` does.

        Edits that touch make one block, so the two sides of a "replace" may differ in length.
        """
        if self._direction is marks.BY_LETTERS:
            return marks.opcodes(self._runs, *self._letters(), self.a_start, self.b_start)
        return runs.opcodes(self._runs, self._a_start, self._b_start)

    def _letters(self) -> tuple[Letters, Letters]:
        part_a, part_b = self._parts()
        return Letters(part_a), Letters(part_b)

    @property
    def _counted(self) -> str:
        """The runs without the columns of marks that the model ignores."""
        if self._direction is marks.BY_LETTERS:
            return marks.without_marks(self._runs, *self._letters())
        return self._runs

    @property
    def matches(self) -> int:
        """The number of `=` columns."""
        return runs.count(self._counted, "=")

    @property
    def positives(self) -> int:
        """The number of paired columns that score above 0, so matches and similar residues, as in BLAST.

        Under `Costs` nothing scores above 0, and this equals `matches`. It also does in an alignment from a
        pickle of the first release, which holds no scores.
        """
        surprises = self._surprises()
        transcript = self.transcript if surprises else ""
        return self.matches + sum(1 if transcript[column] == "R" else -1 for column in surprises)

    def _surprises(self) -> tuple[int, ...]:
        return self._direction.surprises(self) if isinstance(self._direction, Judge) else ()

    @property
    def mismatches(self) -> int:
        """The number of `X` columns, two for each transposition."""
        return runs.count(self._counted, "XT")

    @property
    def insertions(self) -> int:
        """The number of aligned symbols that are only in `b`."""
        return runs.count(self._counted, "I")

    @property
    def deletions(self) -> int:
        """The number of aligned symbols that are only in `a`."""
        return runs.count(self._counted, "D")

    @property
    def gaps(self) -> int:
        """The number of runs of insertions or of deletions, whatever their lengths."""
        return sum(map(self._counted.count, "ID"))

    @property
    def edits(self) -> int:
        """The number of mismatches, insertions and deletions together, which SAM calls NM."""
        return runs.count(self._counted, "XTID")

    @property
    def identity(self) -> float:
        """The share of the columns that are matches, or 0.0 if there are no columns."""
        return self.matches / (runs.count(self._counted, "=XTID") or 1)

    def rescore(self, model: Model) -> float:
        """Return the `score` of this same path under another model. Under `Costs` that is minus its cost.

        A model without transpositions prices one as two substitutions. A forbidden edit gives `-math.inf`.
        """
        from editgraph._alignment.rescoring import rescore

        return rescore(self, model)

    def format(self, width: int = _LINE_WIDTH) -> str:
        """Return the rows with their positions and a match line, in lines of at most `width` characters.

        [Conventions](../conventions.md#operations) explains the marks of the match line. A line holds at least one
        column, however small `width` is.
        """
        from editgraph._alignment.views.display import as_text

        return as_text(self, width)

    def variants(self) -> list[tuple[int, str, str]]:
        """Return how the query's DNA or RNA differs from the reference, as `(position, reference, alternative)`.

        They are VCF's variants, but positions count from 0. An insertion or a deletion stands at the left of its
        repeat and holds the base before it, so `(5, "TCAG", "T")` deletes `CAG`. No two variants overlap. Unaligned
        ends, `N` and other ambiguity codes are no variants. Anything but nucleotides raises an error.
        """
        from editgraph._alignment.variants import variants

        return variants(self)

    def diff(self, context: int = 3) -> str:
        """Return the unified diff of two lists of lines, without file headers, which `patch` can apply.

        Each change is shown between `context` unchanged lines. [The guide](../guides/versions.md) has an example.
        """
        from editgraph._alignment.views.diff import unified_diff

        return unified_diff(self, context)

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
        return self.a_end - self.a_start + runs.count(self._runs, "I")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Alignment):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> Hashable:
        return self._path, self._symbols_a, self._symbols_b

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        value = f"distance={self.distance}" if self._minimise else f"score={self.score}"
        cigar = self.cigar
        if len(cigar) > _LONGEST_CIGAR_IN_REPR:
            cigar = cigar[:_LONGEST_CIGAR_IN_REPR].rstrip("0123456789") + "..."
        spans = f"a[{self.a_start}:{self.a_end}] b[{self.b_start}:{self.b_end}]"
        return f"<{self._heading()} {value} {spans} cigar={cigar!r}>"

    def _heading(self) -> str:
        return "Alignment" if self._turned is None else "Alignment strand='-'"

    def _repr_html_(self) -> str:
        from editgraph._alignment.views.display import as_html

        return as_html(self, _LINE_WIDTH)

    def __getstate__(self) -> tuple[Any, ...]:
        a, b = picklable(self._a, self._symbols_a), picklable(self._b, self._symbols_b)
        direction = _BY_LETTERS_IN_PICKLES if self._direction is marks.BY_LETTERS else self._minimise
        *ends_and_score, _, path = self._path
        state = _PICKLE_FORMAT, a, b, self._symbols_a, self._symbols_b, *ends_and_score, direction, path
        surprises = self._surprises()
        if self._turned is not None:
            return *state, surprises, picklable(self._turned, self._symbols_b)
        return (*state, surprises) if surprises else state

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_FORMAT:
            raise ValueError(f"this Alignment was pickled in format {state[0]}; upgrade editgraph to read it")
        self._fill(state[1:12], *state[13:])
        if any(state[12:13]):
            self._direction = stored(state[12])
        elif self._direction == _BY_LETTERS_IN_PICKLES:
            self._direction = marks.BY_LETTERS


Alignment._FIELDS = tuple(getattr(Alignment, name) for name in Alignment.__slots__)
if not TYPE_CHECKING:
    Alignment.opcodes = functools.wraps(Alignment.opcodes)(
        paths.opcodes_shortcut(Alignment.opcodes, Alignment, marks.BY_LETTERS)
    )


def new_alignment(
    a: Any, b: Any, symbols_a: Any, symbols_b: Any, *path: Any, turned: Any = None
) -> Alignment:
    """Take the two inputs, their snapshots, and the items of a `Path`."""
    return paths.new_alignment(Alignment, a, b, symbols_a, symbols_b, path, turned)


def as_shown(a: Symbols, b: Symbols) -> tuple[Sequence[Any], Sequence[Any]]:
    """Return both with bytes as Latin-1 characters, except beside tokens, where bytes are integers."""
    if isinstance(a, (str, bytes)) and isinstance(b, (str, bytes)):
        return _as_text(a), _as_text(b)
    return a, b


def _as_text(symbols: str | bytes) -> str:
    return symbols if isinstance(symbols, str) else symbols.decode("latin-1")
