"""Substitution matrices: built in, made in code, or read from a file."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Hashable, Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from editgraph._models import checks
from editgraph._models.rules import common_scale
from editgraph._models.symbols import GAP, fold_base, fold_case, is_character, symbol_pair
from editgraph._models.value import Value

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from editgraph._models.hints import Mode

_DIRECTORY = os.path.join(os.path.dirname(__file__), "builtin")
_LARGEST_IN_REPR = 8


class Matrix(Value):
    """A score for each pair of symbols. `m[x, y]` scores `x` of `a` over `y` of `b`.

    It may be asymmetric, and `-math.inf` forbids a pair. With "-" in the alphabet, `m[x, "-"]`
    scores the deletion of `x` and `m["-", y]` the insertion of `y`. Two matrices are equal when
    their alphabets and values are.

    Args:
        alphabet: A string of distinct characters, or a list of distinct hashable tokens.
        values: A square table of numbers, with rows and columns in the order of the alphabet. The
            labels of a pandas DataFrame or a Biopython matrix give the order instead.
    """

    __module__ = "editgraph"
    __slots__ = ("_hash", "_index", "_kind", "_label", "_rows", "_scale", "_symbols", "_values", "_whole")

    def __init__(self, alphabet: Iterable[Hashable], values: ArrayLike) -> None:
        self._symbols = _checked_symbols(alphabet)
        self._rows = _checked_rows(_in_order(values, self._symbols), self._symbols)
        self._index = {symbol: position for position, symbol in enumerate(self._symbols)}
        numbers = {number for row in self._rows for number in row}
        self._whole = checks.all_whole(numbers)
        self._scale = common_scale(numbers)
        self._hash = hash(self._key())
        self._values: NDArray[Any] | None = None
        self._kind: str | None = None  # "protein" or "dna" where the conventions of biology apply
        self._label: str | None = None  # the call that made it, for repr

    @staticmethod
    def names() -> list[str]:
        """Return the names of the built-in matrices."""
        return list(_names())

    @staticmethod
    def load(name: str) -> Matrix:
        """Return a built-in matrix, such as "BLOSUM62", "PAM250" or "NUC.4.4".

        The plain names are the tables that Biopython and EMBOSS use; those that end in "-BLAST" are
        BLAST's. All ignore case. The amino acids U, O and (where absent) J score as X; the base U is T.
        """
        if not isinstance(name, str) or name.upper() not in _names():
            advice = "; Matrix.read(path) reads a file, and Scoring.preset(name) gives a tool's scoring"
            raise checks.unknown_name("matrix", name, _names(), advice)
        return _load(name.upper())

    @staticmethod
    def from_dict(pairs: Mapping[tuple[Any, Any], float]) -> Matrix:
        """Return the matrix of `{(x, y): score}`.

        A pair that is given in one direction only scores the same in the other. The alphabet is in
        the order in which symbols first appear.
        """
        if not hasattr(pairs, "items"):
            raise TypeError(f"pairs must be a dictionary {{(x, y): score}}, not {checks.described(pairs)}")
        scores = {symbol_pair(key, "pairs"): score for key, score in pairs.items()}
        symbols = list(dict.fromkeys(symbol for key in scores for symbol in key))
        scores = {(GAP, GAP): 0, **{(y, x): score for (x, y), score in scores.items()}, **scores}
        try:
            rows = [[scores[x, y] for y in symbols] for x in symbols]
        except KeyError as error:
            raise ValueError(
                f"pairs has no score for {error.args[0]!r}; give every pair of its symbols, "
                "in at least one direction"
            ) from None
        return Matrix(symbols, rows)

    @staticmethod
    def dna(match: float, transition: float, transversion: float) -> Matrix:
        """Return a matrix over A, C, G and T that ignores case and reads U as T.

        A transition is A with G, or C with T; every other mismatch is a transversion. All three
        numbers are scores, so a penalty is negative.
        """
        match = checks.score(match, "match")
        transition = checks.score(transition, "transition")
        transversion = checks.score(transversion, "transversion")
        rows = [
            [match if x == y else transition if (x in "AG") == (y in "AG") else transversion for y in "ACGT"]
            for x in "ACGT"
        ]
        return biological("dna", "ACGT", rows, f"Matrix.dna({match}, {transition}, {transversion})")

    @staticmethod
    def from_alignments(
        alignments: Any, *, pam: int | None = None, scale: float = 2, pseudocount: float = 1
    ) -> Matrix:
        """Return the symmetric log-odds of the pairs in trusted alignments, rounded to whole numbers.

        Args:
            alignments: A collection of `Alignment`s, pairs of gapped rows or `MultipleAlignment`s. The last
                count as all their pairs of rows, and one may be given alone. Gaps are not counted.
            pam: Extrapolate from closely related sequences to this many changes per 100 symbols.
            scale: The units of score in a bit. BLOSUM62 has 2, and more keep more detail.
            pseudocount: What is added to the count of every pair. With 0, an unseen pair is forbidden.
        """
        from editgraph._learning.log_odds import from_alignments

        return from_alignments(alignments, pam, scale, pseudocount)

    @staticmethod
    def train(
        pairs: Iterable[Any],
        *,
        mode: Mode = "global",
        gap_open: float | None = None,
        gap_extend: float | None = None,
        pam: int | None = None,
        scale: float = 2,
        pseudocount: float = 1,
        workers: int = 1,
    ) -> Matrix:
        """Learn a matrix from pairs of similar sequences that are not aligned.

        It aligns them with naive scores, estimates as `from_alignments` does, and realigns until a
        matrix repeats, for at most 50 rounds. The gap penalties are in the matrix's units and stay
        fixed; left out, they are 5.5 and 0.5 bits, which is 11 and 1 at the default scale.
        """
        from editgraph._learning.log_odds import train

        return train(pairs, mode, gap_open, gap_extend, pam, scale, pseudocount, workers)

    @staticmethod
    def read(path: str | os.PathLike[str]) -> Matrix:
        """Read a matrix in NCBI or EMBOSS text, or as CSV or TSV. The content tells which.

        The file holds a row of symbols, then a row of scores for each symbol of `a`. The result is
        a matrix of your own: it tells upper from lower case unless `Scoring` has `ignore_case=True`.
        """
        from editgraph._files.text import TextFile, read_text
        from editgraph._models.matrix_files.cells import LineError
        from editgraph._models.matrix_files.reader import parse_matrix

        text = read_text(path)
        try:
            return Matrix(*parse_matrix(text))
        except ValueError as error:
            raise TextFile(path).error(error, error.line if isinstance(error, LineError) else None) from None

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the matrix so that `read` gives an equal one.

        A name that ends in ".csv" or ".tsv" picks that format; any other gives NCBI text. A further
        ".gz", ".bz2", ".xz" or ".zst" compresses it. Symbols that the format cannot hold are a
        `ValueError`. On failure, an existing file stays as it was.
        """
        from editgraph._models.matrix_files.writer import write_matrix

        write_matrix(path, self._symbols, self._rows)

    @property
    def alphabet(self) -> str | tuple[Any, ...]:
        """The symbols in order: a string if each is one character, else a tuple."""
        symbols: tuple[Any, ...] = self._symbols
        return "".join(symbols) if all(map(is_character, symbols)) else symbols

    @property
    def values(self) -> NDArray[Any]:
        """The scores as a read-only square array: int64 if all are whole and fit, else float64."""
        if self._values is None:
            fits = all(isinstance(each, int) and abs(each) < 2**63 for row in self._rows for each in row)
            array = np.array(self._rows, dtype=np.int64 if fits else np.float64)
            # An array over bytes cannot be made writeable again.
            self._values = np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)
        return self._values.view()

    def __getitem__(self, pair: tuple[Any, Any]) -> float:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(f"index a matrix with two symbols, as in m['A', 'G'], not with {pair!r}")
        return self._rows[self._position(pair[0])][self._position(pair[1])]

    # Without this, Python would try to iterate by calling __getitem__ with 0, 1, ...
    __iter__ = None

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        if self._label:
            return self._label
        size = len(self._symbols)
        values = [list(row) for row in self._rows] if size <= _LARGEST_IN_REPR else f"<{size} by {size}>"
        return f"Matrix({self.alphabet!r}, {values})"

    def __str__(self) -> str:
        from editgraph._models.matrix_files.writer import format_text

        labels = [text if text.isprintable() else repr(text)[1:-1] for text in map(str, self._symbols)]
        return format_text(labels, self._rows).rstrip("\n")

    def _position(self, symbol: Hashable) -> int:
        fold = {"protein": fold_case, "dna": fold_base}.get(self._kind or "")
        position = self._index.get(fold(symbol) if fold else symbol)
        if position is None:
            raise KeyError(f"{symbol!r} is not in the matrix, whose alphabet is {self.alphabet!r}")
        return position

    def _set_kind(self, kind: str | None, label: str | None) -> None:
        self._kind, self._label = kind, label
        if kind == "protein":
            self._index = dict.fromkeys("JOU", self._index["X"]) | self._index

    def _key(self) -> Hashable:
        return self._symbols, self._rows

    def _fields(self) -> dict[str, Any]:
        return {"alphabet": self._symbols, "values": self._rows, "kind": self._kind, "label": self._label}

    def _restore(self, fields: dict[str, Any]) -> None:
        Matrix.__init__(self, fields["alphabet"], fields["values"])
        self._set_kind(fields["kind"], fields["label"])


def biological(kind: str, alphabet: Iterable[str], values: ArrayLike, label: str | None = None) -> Matrix:
    """Return a "protein" or "dna" matrix, which follows the conventions of the built-in ones."""
    matrix = Matrix(alphabet, values)
    matrix._set_kind(kind, label)
    return matrix


@cache
def _names() -> tuple[str, ...]:
    def series_then_number(name: str) -> tuple[str, int, str]:
        return name[:3], int("".join(filter(str.isdigit, name)) or 1000), name

    files = (name for name in os.listdir(_DIRECTORY) if name.endswith(".txt"))
    return tuple(sorted((name.removesuffix(".txt") for name in files), key=series_then_number))


@cache
def _load(name: str) -> Matrix:
    with open(os.path.join(_DIRECTORY, f"{name}.txt"), encoding="ascii") as file:
        header, *rows = (line.split() for line in file if not line.startswith("#"))
    values = [[int(cell) for cell in row[1:]] for row in rows]
    return biological(
        "dna" if name.startswith("NUC") else "protein", header, values, f"Matrix.load({name!r})"
    )


def _checked_symbols(alphabet: Any) -> tuple[Hashable, ...]:
    if isinstance(alphabet, (bytes, bytearray)):
        alphabet = alphabet.decode("latin-1")
    if isinstance(alphabet, (set, frozenset)) or not isinstance(alphabet, Iterable):
        raise TypeError(
            "the alphabet must be a string or a list of symbols in the order of the rows, "
            f"not {checks.described(alphabet)}"
        )
    symbols = tuple(symbol.item() if isinstance(symbol, np.generic) else symbol for symbol in alphabet)
    if not symbols:
        raise ValueError("the alphabet is empty; a matrix needs at least one symbol")
    seen: dict[Hashable, int] = {}
    for position, symbol in enumerate(symbols):
        try:
            first = seen.setdefault(symbol, position)
        except TypeError:
            raise TypeError(
                f"alphabet[{position}] must be hashable, like a str, not {checks.described(symbol)}"
            ) from None
        if first != position:
            raise ValueError(
                f"the alphabet has {symbol!r} twice, at positions {first} and {position}; "
                "list each symbol once"
            )
    return symbols


def _in_order(values: Any, symbols: tuple[Hashable, ...]) -> Any:
    """Return a labelled table in the order of the symbols, and any other as it is."""
    if hasattr(values, "columns") and hasattr(values, "index"):
        # An axis without labels is in the order of the other.
        axes = [list(axis) for axis in (values.index, values.columns) if not _is_unlabelled(axis)]
    else:
        axes = [list(values.alphabet)] if hasattr(values, "alphabet") else []
    if not axes or np.shape(values) != (len(symbols),) * 2:
        return values
    for labels in axes:
        if set(labels) != set(symbols):
            raise ValueError(
                f"values has the labels {reprlib.repr(labels)}, which are not the alphabet's symbols; "
                "relabel it, or pass numpy.asarray(values) to go by position"
            )
    rows, columns = ([labels.index(symbol) for symbol in symbols] for labels in (axes[0], axes[-1]))
    return np.asarray(values)[np.ix_(rows, columns)]


def _is_unlabelled(axis: Any) -> bool:
    return type(axis).__name__ == "RangeIndex" and (axis.start, axis.step) == (0, 1)


def _checked_rows(values: Any, symbols: tuple[Hashable, ...]) -> tuple[tuple[float, ...], ...]:
    size = len(symbols)
    shape = f"a matrix is square, and an alphabet of {size} symbols needs {size} rows of {size} scores"
    rows = _as_list(values, "values", shape)
    if len(rows) != size:
        raise ValueError(f"values has {len(rows)} rows; {shape}")
    checked = []
    for x, row in zip(symbols, rows, strict=True):
        cells = _as_list(row, f"the row of {x!r}", shape)
        if len(cells) != size:
            raise ValueError(f"the row of {x!r} has {len(cells)} scores; {shape}")
        checked.append(
            tuple(
                cell if type(cell) is int else checks.score(cell, f"the score of ({x!r}, {y!r})")
                for y, cell in zip(symbols, cells, strict=True)
            )
        )
    return tuple(checked)


def _as_list(given: Any, name: str, shape: str) -> list[Any]:
    if hasattr(given, "__array__"):
        array = np.asarray(given)
        # tolist() would widen float32, and lose the short decimal that it prints as.
        given = list(array) if array.ndim and array.dtype in (np.float16, np.float32) else array.tolist()
    if isinstance(given, Mapping):
        raise TypeError(f"{name} must be a list or an array; Matrix.from_dict takes {{(x, y): score}}")
    if isinstance(given, (str, bytes, set, frozenset)) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list or an array, not {checks.described(given)}; {shape}")
    return list(given)
