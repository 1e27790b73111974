"""The result of aligning several sequences."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import combinations
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from editgraph._alignment.alignment import Alignment, new_alignment
from editgraph._alignment.from_rows import scored_record
from editgraph._batch.threads import Progress, crew_of
from editgraph._files.output import Target
from editgraph._files.text import Source
from editgraph._inputs.buffers import picklable
from editgraph._inputs.packing import pack_as
from editgraph._inputs.sequences import Sequences
from editgraph._models import Costs, Scoring
from editgraph._models.checks import whole_number
from editgraph._multiple.aligner.plan import merged, with_new_rows
from editgraph._multiple.aligner.problem import Problem
from editgraph._multiple.cells import Cells, checked_cells
from editgraph._multiple.from_rows import read_rows
from editgraph._multiple.identities import identities
from editgraph._multiple.marks import by_letters, spelt_letters, without_marks
from editgraph._multiple.members import Members, with_more
from editgraph._multiple.slicing import Part, Selection, part_of
from editgraph._multiple.strands import warn_of_other_strand
from editgraph._multiple.sum_of_pairs import sum_of_pairs
from editgraph._multiple.tally import Tally

_PICKLE_FORMATS = (1, 2)  # The second adds strands, and is used only if a row was turned.
_LINE_WIDTH = 80


class MultipleAlignment:
    """Several sequences in rows of equal length. No column is all gaps.

    It is immutable. It keeps only the sequences and each symbol's column, and computes its views when they
    are asked for. Two are equal when their rows, names and models are.

    `family[rows, columns]` is the alignment of some rows and columns, without the columns that are then all gaps.
    Each index is a slice, a list of numbers or a mask, and rows may be given by name. Columns must keep their
    order. As in Biopython, a single number gives the symbols of that row or column, with their gaps.
    """

    __module__ = "editgraph"
    __slots__ = ("_cells", "_known_rows", "_known_score", "_known_tally", "_members")
    _cells: Cells
    _members: Members
    _known_rows: tuple[str, ...] | None
    _known_score: float | None
    _known_tally: Tally | None

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError(
            "a MultipleAlignment comes from align_multiple(seqs), MultipleAlignment.from_rows(rows) "
            "or MultipleAlignment.read(path)"
        )

    def _fill(self, members: Members, columns: ArrayLike) -> None:
        self._members, self._cells = members, checked_cells(members.snapshots, columns)
        self._known_rows = self._known_score = self._known_tally = None

    @staticmethod
    def from_rows(
        rows: Sequences, model: Costs | Scoring | None = None, names: Iterable[Hashable] | None = None
    ) -> MultipleAlignment:
        """Take gapped rows as they stand: strings with `-`, or lists with `None`. Columns of gaps alone are dropped.

        `rows` may be a mapping, records or a Biopython alignment, whose names are kept. Without a model, one is
        chosen by the look of the rows. Among proteins and nucleotides, `.` and `~` are gaps too.
        """
        return new_multiple(*read_rows(rows, model, names))

    @staticmethod
    def read(
        path: Source, *, model: Costs | Scoring | None = None, index: int | None = None
    ) -> MultipleAlignment:
        """Read aligned FASTA, A3M, Clustal or Stockholm. The content tells the format, compression and encoding.

        Letters come in upper case, as from `read_sequences`, and `-`, `.` and `~` are gaps. Descriptions,
        markup and columns of gaps alone are dropped. A malformed file is a `ValueError` that names the cause.

        FASTA is read as A3M, in which small letters are insertions, if all rows have the same number of capitals
        and `-`. Nucleotide rows that are equally long are the exception, unless the file's name ends in ".a3m":
        their small letters more often mask repeats.

        Args:
            path: A path or an open file.
            model: A file holds no model, so if you give none it is chosen by the look of the rows.
            index: The alignment to read from a file with several, counted from 0. If it is left out, such a
                file gives its first alignment and an `InputWarning`.
        """
        from editgraph._multiple.files.reading import read_file

        return read_file(path, model, index)

    @property
    def rows(self) -> tuple[Any, ...]:
        """The gapped rows in input order: strings with `-` for text and bytes, lists with `None` for tokens."""
        rows = self._known_rows or tuple(map(self._cells.row, range(self._cells.height)))
        # Kept so that `rows[i]` in a loop is quick. Lists could be changed by the caller.
        if self._cells.is_text:
            self._known_rows = rows
        return rows

    @property
    def names(self) -> tuple[Any, ...]:
        """The name of each row. Rows that were given none are "seq0", "seq1" and so on."""
        return self._members.names

    @property
    def sequences(self) -> tuple[Any, ...]:
        """The sequences without gaps, as they were given, or their reverse complements where `strands` says so."""
        return tuple(self._members.items)

    @property
    def strands(self) -> tuple[str, ...]:
        """For each row, "-" if `both_strands` turned its sequence, and "+" otherwise."""
        return self._members.strands + ("+",) * (self._cells.height - len(self._members.strands))

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._cells.height, self._cells.width

    @property
    def model(self) -> Costs | Scoring:
        """The model that was given, or the one chosen for these sequences."""
        return self._members.model

    @property
    def positions(self) -> NDArray[np.int32]:
        """A new array of `shape`: each symbol's index in its sequence, and -1 for a gap."""
        positions = np.full(self.shape, -1, np.int32)
        for row, line in enumerate(positions):
            columns = self._cells.columns_of(row)
            line[columns] = np.arange(len(columns), dtype=np.int32)
        return positions

    @property
    def score(self) -> float:
        """The sum of `pair(i, j).score` over all `i < j`. Higher is better: under `Costs` it is minus the cost.

        It is `-math.inf` if a pair holds an edit that the model forbids.
        """
        if self._known_score is None:
            rules = self.model._rules
            if rules.transpose is None:
                self._known_score = sum_of_pairs(without_marks(self._cells, self._members), rules)
            else:
                # Which symbols are neighbours depends on the pair.
                self._known_score = sum(
                    self.pair(*pair).score for pair in combinations(range(self.shape[0]), 2)
                )
        return self._known_score

    def pair(self, i: int, j: int) -> Alignment:
        """Return row `i` as `a` and row `j` as `b`, without the columns where both have a gap.

        It is scored as a global alignment under `model`, and need not be the best one of these two sequences.
        """
        i, j = self._row_number(i, "i"), self._row_number(j, "j")
        first, second = self._cells.columns_of(i), self._cells.columns_of(j)
        shared = np.union1d(first, second)
        gaps = np.isin(shared, first, invert=True).tolist(), np.isin(shared, second, invert=True).tolist()
        items, snapshots = self._members.items, self._members.snapshots
        given, symbols = (items[i], items[j]), (snapshots[i], snapshots[j])
        return new_alignment(*scored_record(given, symbols, gaps, self.model._rules))

    def _row_number(self, given: int, name: str) -> int:
        if isinstance(given, str):
            raise TypeError(f"{name} must be a row's number; for a name write .names.index({given!r})")
        number, height = whole_number(given, name), self._cells.height
        if not -height <= number < height:
            raise IndexError(f"{name} is {number}, but the rows are numbered from 0 to {height - 1}")
        return number % height

    @property
    def _tally(self) -> Tally:
        if self._known_tally is None:
            self._known_tally = Tally(self._cells, self.model._rules)
        return self._known_tally

    def profile(self) -> tuple[tuple[Any, ...], NDArray[np.int32]]:
        """Return `(symbols, counts)`, where `counts[column, k]` rows hold `symbols[k]`. The rest hold a gap.

        Characters are sorted, and tokens come in the order in which they first occur. Symbols that the
        model takes as one, such as `a` and `A`, count together, here and in `consensus` and `conservation`.
        """
        symbols, counts = self._tally.profile()
        return tuple(symbols), counts

    def _position_scores(self) -> dict[str, Any]:
        """For `Profile.from_alignment`, which lies in a lower layer."""
        from editgraph._multiple.position_scores import position_scores

        return position_scores(self._cells, self._members.kind)

    def consensus(self) -> Any:
        """Return each column's commonest symbol, as a str, bytes or list like the sequences.

        A gap is a candidate like any other, and a column that it wins is left out. A tie goes to the earliest row.
        An unknown residue, such as `N` among bases or `X` among amino acids, votes for the commonest known one.
        In nucleotide sequences of 30 bases or more, a misread base is still taken as a sign that there is a base,
        so the gap must outvote all the bases together.
        """
        return self._consensus(ends_vote=True)

    def _consensus(self, ends_vote: bool) -> Any:
        cells, members, rules = self._cells, self._members, self.model._rules
        if rules.ignores_accents and not members.packed.is_ascii and not members.packed.has_bytes:
            cells = spelt_letters(cells, members)
        tally = self._tally if cells is self._cells else Tally(cells, rules)
        codes = tally.vote(members.unknown_residues, ends_vote, members.are_reads)
        return self._cells.joined(list(map(cells.symbols.__getitem__, codes[codes >= 0].tolist())))

    @property
    def conservation(self) -> NDArray[np.float64]:
        """For each column, the share of all rows that hold its commonest symbol: 1 if all agree, without a gap."""
        return self._tally.conservation()

    def add(
        self,
        seqs: Sequences | MultipleAlignment,
        names: Iterable[Hashable] | None = None,
        *,
        free_ends: bool | None = None,
        workers: int = 1,
        progress: Progress | None = None,
    ) -> MultipleAlignment:
        """Return an alignment with these rows too. The old rows keep their alignment with each other.

        Each new sequence is aligned to all before it, so there is no work for more `workers` to share. If `seqs`
        is another alignment, its rows keep their alignment too, and the result has this one's model. `free_ends`
        is as in `align_multiple`.
        """
        crew, strands = crew_of(workers, progress), self.strands
        known = [without_marks(self._cells, self._members).columns.astype(np.intc)]
        if isinstance(seqs, MultipleAlignment):
            cells = without_marks(seqs._cells, seqs._members._replace(model=self.model))
            known.append(cells.columns.astype(np.intc))
            if names is None:  # Rows that have only a number are numbered on.
                names = [None if name == f"seq{row}" else name for row, name in enumerate(seqs.names)]
            strands += seqs.strands
            seqs = seqs._present_items()
        members = with_more(self._members, seqs, names)._replace(strands=strands)
        warn_of_other_strand(members, old=self._cells.height)

        def find_columns(letters: Members) -> NDArray[np.intc]:
            problem = Problem(letters, members.frees_ends(free_ends))
            return merged(problem, *known) if len(known) == 2 else with_new_rows(problem, known[0], crew)

        return new_multiple(members, by_letters(members, find_columns))

    def _present_items(self) -> list[Any]:
        """The sequences as they were given, but for missing ones, which are empty."""
        return [
            item if symbols else symbols
            for item, symbols in zip(self._members.items, self._members.snapshots, strict=True)
        ]

    def identities(self) -> NDArray[np.float64]:
        """Return the square array of `pair(i, j).identity`: the matches over the columns that either row has."""
        return identities(without_marks(self._cells, self._members), self.model._rules)

    @overload
    def __getitem__(
        self, key: int | str | tuple[int | str, Selection | int] | tuple[Selection, int]
    ) -> Any: ...
    @overload
    def __getitem__(self, key: Selection | tuple[Selection, Selection]) -> MultipleAlignment: ...
    def __getitem__(self, key: Any) -> Any:
        found = part_of(self._members._replace(strands=self.strands), self._cells, key)
        return new_multiple(*found) if isinstance(found, Part) else found

    # Python would otherwise iterate through `__getitem__`, and take a family for a collection.
    __iter__ = None

    def format(self, width: int = _LINE_WIDTH) -> str:
        """Return the rows with their names and positions, in blocks of at most `width` characters a line.

        Below a column without gaps, `*` says that all rows agree and `:` that all its pairs score above 0
        (similar residues). A line holds at least one column, however narrow `width` is.
        """
        from editgraph._multiple.views.text import as_text

        return as_text(self, width)

    def plot(
        self,
        ax: Any = None,
        *,
        columns: slice | range | tuple[int, int] | None = None,
        differences: bool = False,
    ) -> Any:
        """Draw the rows in colour, with bars of `conservation`, and return the matplotlib Axes.

        What fits on a page is drawn in wrapped blocks with its letters, and anything larger as an overview.
        Amino acids are coloured where half of the rows share their class, bases always, and other symbols
        where they differ from their column's commonest. It needs the `plot` extra. Without `ax` it makes a
        new figure.

        Args:
            columns: Draw only this range of columns, which keep their numbers.
            differences: Mark only what differs from the consensus. In an overview, each difference is at least
                a pixel wide, however many columns there are.
        """
        from editgraph._multiple.views.plot import plot_multiple

        return plot_multiple(self, ax, columns, differences)

    def write(self, path: Target, format: Literal["fasta", "clustal", "stockholm"] | None = None) -> None:
        """Write the rows and their names to a path or an open file, as "fasta", "clustal" or "stockholm".

        Without `format`, a name that ends in ".aln", ".clw" or ".clustal" picks Clustal, and ".sto", ".stk" or
        ".stockholm" Stockholm; any other gives FASTA. A further ".gz", ".bz2", ".xz" or ".zst" compresses it.
        Names and symbols that the format cannot hold are a `ValueError`, and a name that would be read back
        differently gives an `InputWarning`. On failure, an existing file stays as it was.
        """
        from editgraph._multiple.files.writing import write_file

        write_file(self, path, format)

    def to_biopython(self) -> Any:
        """Return a `Bio.Align.Alignment` with this score. Text becomes `SeqRecord`s with the rows' names."""
        from editgraph._multiple.views.biopython import to_biopython

        return to_biopython(self)

    def _key(self) -> tuple[Any, ...]:
        return tuple(self._members.snapshots), self._cells.columns.tobytes()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MultipleAlignment):
            return NotImplemented
        return (self.names, self.model, self._key()) == (other.names, other.model, other._key())

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        return f"<MultipleAlignment rows={self.shape[0]} columns={self.shape[1]}>"

    def _repr_html_(self) -> str:
        from editgraph._multiple.views.text import as_html

        return as_html(self)

    def __getstate__(self) -> tuple[Any, ...]:
        members = self._members
        items = list(map(picklable, members.items, members.snapshots))
        columns = self._cells.columns.astype("<i4").tobytes()
        fields = members.snapshots, items, members.names, members.kind, members.model, columns
        return (2, *fields, members.strands) if "-" in members.strands else (1, *fields)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] not in _PICKLE_FORMATS:
            raise ValueError(
                f"this MultipleAlignment was pickled in format {state[0]}; upgrade editgraph to read it"
            )
        _, snapshots, items, names, kind, model, columns, *strands = state
        packed = pack_as(items, snapshots, "seqs")
        self._fill(Members(packed, names, kind, model, *strands), np.frombuffer(columns, "<i4"))


def new_multiple(members: Members, columns: ArrayLike) -> MultipleAlignment:
    """`columns` gives the column of every symbol, sequence after sequence. Unused columns are dropped."""
    alignment = object.__new__(MultipleAlignment)
    alignment._fill(members, columns)
    return alignment
