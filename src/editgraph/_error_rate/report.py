"""The result of `error_rate`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from editgraph._alignment import Alignment, runs
from editgraph._error_rate import bootstrap
from editgraph._error_rate.plain import PlainCorpus
from editgraph._inputs.containers import as_list, warn_if_unordered
from editgraph._inputs.packing import missing_in
from editgraph._models.checks import described, flag
from editgraph._models.value import Value

Label = TypeVar("Label", bound=Hashable)


class _Counts(NamedTuple):
    """The columns of one utterance or of a corpus, by kind."""

    hits: int
    substitutions: int
    deletions: int
    insertions: int

    @property
    def errors(self) -> int:
        return self.substitutions + self.deletions + self.insertions

    @property
    def reference_length(self) -> int:
        return self.hits + self.substitutions + self.deletions


class ErrorReport(Value):
    """The errors of a corpus of hypotheses against its references. Get one from `error_rate`.

    `str()` gives the totals, the commonest confusions, and each utterance that has an error, with the
    reference over the hypothesis. A report is immutable, and its views are computed when asked for.
    `report + other` pools the utterances of two reports, and so does `sum` of many.
    """

    __module__ = "editgraph"
    __slots__ = ("_ids", "_left_out", "_source", "_totals", "_unit")
    _source: tuple[Alignment, ...] | PlainCorpus  # which gives way to its alignments once they are made
    _ids: tuple[Hashable, ...] | None
    # For each utterance, its optional words that are hits but in no alignment. None if no reference had choices.
    _left_out: tuple[int, ...] | None
    _totals: _Counts | None
    _unit: str
    _Comparison = bootstrap.Comparison

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("an ErrorReport comes from error_rate(references, hypotheses)")

    @property
    def rate(self) -> float:
        """The substitutions, deletions and insertions, divided by the references' total length. It can exceed 1.

        If every reference is empty the divisor is 1, so the rate is the number of insertions.
        """
        source = self._source
        if isinstance(source, PlainCorpus) and source.errors is not None:
            return source.errors / (source.reference_length or 1)
        counts = self._counts
        return counts.errors / (counts.reference_length or 1)

    @property
    def mer(self) -> float:
        """The match error rate (Morris, Maier and Green, 2004): errors over hits and errors, from 0 to 1."""
        errors = self._counts.errors
        return errors / (self.hits + errors or 1)

    @property
    def wil(self) -> float:
        """The word information lost (Morris, Maier and Green, 2004), from 0 to 1.

        It is 1 - (hits / reference length) * (hits / hypothesis length), and 0 if both sides are empty.
        """
        counts = self._counts
        lengths = counts.reference_length * (counts.hits + counts.substitutions + counts.insertions)
        return (lengths - counts.hits**2) / lengths if lengths else float(counts.errors > 0)

    @property
    def ids(self) -> tuple[Any, ...]:
        """The name of each utterance in `alignments`.

        It is its key if two mappings were given, with the references' keys first, or else its index in the input.
        """
        return tuple(range(self._size)) if self._ids is None else self._ids

    @property
    def hits(self) -> int:
        """The number of reference words (or characters) that the hypotheses have right.

        An optional word of a file that was left out is one of them, although no alignment shows it.
        """
        return self._counts.hits

    @property
    def substitutions(self) -> int:
        """The number that they replace with another. A transposition counts as two."""
        return self._counts.substitutions

    @property
    def deletions(self) -> int:
        """The number that they leave out."""
        return self._counts.deletions

    @property
    def insertions(self) -> int:
        """The number of words (or characters) that they add."""
        return self._counts.insertions

    @property
    def alignments(self) -> tuple[Alignment, ...]:
        """An alignment for each utterance, after normalising, with the reference as `a` and the hypothesis as `b`."""
        source = self._source
        if isinstance(source, PlainCorpus):
            source = self._source = tuple(source.align())
        return source

    @property
    def confusions(self) -> Counter[tuple[Any, Any]]:
        """A new `Counter` of `(reference, hypothesis)` errors, commonest first, then by first occurrence.

        A deletion is `(word, None)` and an insertion `(None, word)`, as `Costs.from_confusions` takes them.
        """
        found: Counter[tuple[Any, Any]] = Counter()
        for alignment in self.alignments:
            a, b = alignment._parts()
            for operation, i1, i2, j1, j2 in runs.walk(alignment._runs, 0, 0):
                if operation != "=":
                    above = a[i1:i2] or [None] * (j2 - j1)
                    found.update(zip(above, b[j1:j2] or [None] * (i2 - i1), strict=True))
        return Counter(dict(found.most_common()))

    def by(
        self, labels: Iterable[Label] | Mapping[Any, Label] | Callable[[Any], Label]
    ) -> dict[Label, ErrorReport]:
        """Return a report for each label, such as a speaker, in the order in which the labels first come.

        Args:
            labels: A label for each utterance in the order of `ids`, a mapping from id to label, or a
                function that gives the label of an id. Missing labels (None and NaN) are one group, None.
        """
        ids, groups = self.ids, dict[Any, list[int]]()
        for index, label in enumerate(_listed_labels(labels, ids)):
            groups.setdefault(label, []).append(index)
        alignments, left_out = self.alignments, self._left_out
        return {
            label: new_report(
                [alignments[at] for at in places],
                self._unit,
                tuple([ids[at] for at in places]),
                left_out and tuple([left_out[at] for at in places]),
            )
            for label, places in groups.items()
        }

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """Return the confidence interval `(low, high)` of `rate`.

        It draws 10,000 corpora from the utterances, with replacement, and takes the middle `level` of their
        rates. The draws are seeded, so the result repeats. With fewer than about 50 utterances, or ones
        whose errors go together, it is too narrow.
        """
        return bootstrap.rate_interval(self._table(), level)

    def compare(self, other: ErrorReport, level: float = 0.95) -> bootstrap.Comparison:
        """Test whether this system and `other` differ on the same utterances, by the paired bootstrap.

        The result's `difference` is this rate less the other, so it is negative if this system is better.
        `interval` is its confidence interval at `level`, and `p_value` is two-sided. The corpora are drawn
        as in `interval`, and each is scored for both systems. Utterances pair up by their ids.
        """
        if not isinstance(other, ErrorReport):
            raise TypeError(f"other must be an ErrorReport, from error_rate, not {described(other)}")
        self._check_unit(other)
        order = _places(self.ids, other.ids)
        # Each system has its own reading of a reference with choices.
        is_fixed = self._left_out is None and other._left_out is None
        for key, ours, at in zip(self.ids, self.alignments, order, strict=True):
            if is_fixed and tuple(ours._parts()[0]) != tuple(other.alignments[at]._parts()[0]):
                raise ValueError(
                    f"the two reports have different references for the utterance {key!r}; score both "
                    "systems against the same references, with the same normalize"
                )
        table = np.hstack([self._table(), other._table()[list(order)]])
        return bootstrap.comparison(self.rate - other.rate, table, level)

    def __add__(self, other: ErrorReport) -> ErrorReport:
        if not isinstance(other, ErrorReport):
            return NotImplemented
        self._check_unit(other)
        ids = None if self._ids is None and other._ids is None else self.ids + other.ids
        left_out = (self._left_out or other._left_out) and self._unseen_hits + other._unseen_hits
        return new_report(self.alignments + other.alignments, self._unit, ids, left_out)

    def __radd__(self, other: Literal[0]) -> ErrorReport:
        return self if type(other) is int and other == 0 else NotImplemented  # `sum` starts from 0.

    def _check_unit(self, other: ErrorReport) -> None:
        if other._unit != self._unit:
            raise ValueError(
                f"one report has the unit {self._unit!r} and the other {other._unit!r}; score both in the same"
            )

    def _table(self) -> NDArray[np.int64]:
        """Return each utterance's errors and reference length."""
        counts = map(_counted, [each._runs for each in self.alignments], self._unseen_hits)
        return np.array([(each.errors, each.reference_length) for each in counts], np.int64).reshape(-1, 2)

    @property
    def _counts(self) -> _Counts:
        if self._totals is None:
            source = self._source
            if isinstance(source, PlainCorpus) and source.follows_rule:
                path = source.cigars()
            else:
                path = "".join([each._runs for each in self.alignments])
            self._totals = _counted(path, sum(self._left_out or ()))
        return self._totals

    @property
    def _unseen_hits(self) -> tuple[int, ...]:
        return self._left_out or (0,) * self._size

    @property
    def _size(self) -> int:
        source = self._source
        return source.size if isinstance(source, PlainCorpus) else len(source)

    def format(self, width: int = 80, *, utterances: bool = True) -> str:
        """Return the totals and the commonest confusions, and then each utterance that has an error.

        Its reference stands over its hypothesis, in lines of at most `width` characters, though a word is never cut.
        `utterances=False` leaves these out, which suits a large corpus.
        """
        from editgraph._error_rate.display import as_text

        return as_text(self, width, flag(utterances, "utterances"))

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        return (
            f"<ErrorReport unit={self._unit!r} rate={self.rate:.4g} hits={self.hits} "
            f"substitutions={self.substitutions} deletions={self.deletions} insertions={self.insertions}>"
        )

    def _key(self) -> Hashable:
        return self._unit, self.alignments, self._ids, self._unseen_hits

    def _fields(self) -> dict[str, Any]:
        return {
            "unit": self._unit,
            "alignments": self.alignments,
            "ids": self._ids,
            "left_out": self._left_out,
        }

    def _restore(self, fields: dict[str, Any]) -> None:
        self._unit, self._source, self._totals = fields["unit"], fields["alignments"], None
        self._ids, self._left_out = fields.get("ids"), fields.get("left_out")  # Older pickles have neither.


# So that a stored comparison names no private module.
bootstrap.Comparison.__module__, bootstrap.Comparison.__qualname__ = "editgraph", "ErrorReport._Comparison"


def _counted(path: str, unseen_hits: int) -> _Counts:
    hits, substitutions, insertions, deletions, *_ = runs.tally(path)
    return _Counts(hits + unseen_hits, substitutions, deletions, insertions)


def _listed_labels(labels: Any, ids: tuple[Hashable, ...]) -> list[Any]:
    if isinstance(labels, Mapping):
        try:
            found = [labels[key] for key in ids]
        except KeyError as error:
            raise ValueError(f"labels has none for the utterance {error}; give one for each id") from None
    elif callable(labels):
        found = list(map(labels, ids))
    elif isinstance(labels, (str, bytes)) or not isinstance(labels, Iterable):
        raise TypeError(f"labels must be a list, a mapping or a function of the id, not {described(labels)}")
    else:
        warn_if_unordered(labels, "labels")
        found = list(as_list(labels, "labels"))
    if len(found) != len(ids):
        raise ValueError(
            f"labels has {len(found)} but the report has {len(ids)} utterances; give one for each of its ids, "
            "or, if some were left out, a function of the id such as labels.__getitem__"
        )
    for index in missing_in(found):
        found[index] = None
    return found


def _places(ids: tuple[Hashable, ...], others: tuple[Hashable, ...]) -> Sequence[int]:
    """Return where each of the ids is among the others, which must be the same in any order."""
    if ids == others:
        return range(len(ids))
    places = {key: at for at, key in enumerate(others)}
    if len(ids) == len(others) == len(places) and places.keys() == set(ids):
        return [places[key] for key in ids]
    known = set(ids)
    alone = [key for key in ids if key not in places] + [key for key in others if key not in known]
    cause = f"only one of the reports has the utterance {alone[0]!r}" if alone else "some ids are repeated"
    raise ValueError(f"{cause}; score both systems on the same utterances")


def new_report(
    source: Iterable[Alignment] | PlainCorpus,
    unit: str,
    ids: tuple[Hashable, ...] | None = None,
    left_out: tuple[int, ...] | None = None,
) -> ErrorReport:
    report = object.__new__(ErrorReport)
    alignments = source if isinstance(source, PlainCorpus) else tuple(source)
    report._restore({"unit": unit, "alignments": alignments, "ids": ids, "left_out": left_out})
    return report
