"""The result of `error_rate`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from editgraph._alignment import Alignment, runs
from editgraph._error_rate.plain import PlainCorpus
from editgraph._models.value import Value


class Counts(NamedTuple):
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

    @property
    def rate(self) -> float:
        return self.errors / (self.reference_length or 1)

    @property
    def mer(self) -> float:
        return self.errors / (self.hits + self.errors or 1)

    @property
    def wil(self) -> float:
        lengths = self.reference_length * (self.hits + self.substitutions + self.insertions)
        return (lengths - self.hits**2) / lengths if lengths else float(self.errors > 0)


class ErrorReport(Value):
    """The errors of a corpus of hypotheses against its references. Get one from `error_rate`.

    `str()` gives the totals, the commonest confusions, and each utterance that has an error, with the
    reference over the hypothesis. A report is immutable, and its views are computed when asked for.
    """

    __module__ = "editgraph"
    __slots__ = ("_ids", "_source", "_totals", "_unit")
    _source: tuple[Alignment, ...] | PlainCorpus  # which gives way to its alignments once they are made
    _ids: tuple[Hashable, ...] | None
    _totals: dict[str, int]
    _unit: str

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("an ErrorReport comes from error_rate(references, hypotheses)")

    @property
    def rate(self) -> float:
        """Substitutions, deletions and insertions over the references' total length. It can exceed 1.

        If every reference is empty the divisor is 1, so the rate is the number of insertions.
        """
        source = self._source
        if isinstance(source, PlainCorpus) and source.errors is not None:
            return source.errors / (source.reference_length or 1)
        return self._counts.rate

    @property
    def mer(self) -> float:
        """The match error rate (Morris, Maier and Green, 2004): errors over hits and errors, from 0 to 1."""
        return self._counts.mer

    @property
    def wil(self) -> float:
        """The word information lost (Morris, Maier and Green, 2004), from 0 to 1.

        It is 1 - (hits / reference length) * (hits / hypothesis length), and 0 if both sides are empty.
        """
        return self._counts.wil

    @property
    def ids(self) -> tuple[Any, ...]:
        """What names each of `alignments`: its key if two mappings were given, or else its index in the input."""
        return tuple(range(self._size)) if self._ids is None else self._ids

    @property
    def hits(self) -> int:
        """The number of reference words (or characters) that the hypotheses have right."""
        return self._total("=")

    @property
    def substitutions(self) -> int:
        """The number that they replace with another. A transposition counts as two."""
        return self._total("X") + self._total("T")

    @property
    def deletions(self) -> int:
        """The number that they leave out."""
        return self._total("D")

    @property
    def insertions(self) -> int:
        """The number of words (or characters) that they add."""
        return self._total("I")

    @property
    def alignments(self) -> tuple[Alignment, ...]:
        """One for each utterance, after normalising: `a` is the reference and `b` the hypothesis."""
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

    @property
    def _counts(self) -> Counts:
        return Counts(self.hits, self.substitutions, self.deletions, self.insertions)

    @property
    def _size(self) -> int:
        source = self._source
        return source.size if isinstance(source, PlainCorpus) else len(source)

    def _total(self, operation: str) -> int:
        if not self._totals:
            source = self._source
            path = (
                source.cigars()
                if isinstance(source, PlainCorpus)
                else "".join([each._runs for each in source])
            )
            self._totals = {each: runs.count(path, each) for each in "=XTDI"}
        return self._totals[operation]

    def __str__(self) -> str:
        from editgraph._error_rate.display import as_text

        return as_text(self)

    def __repr__(self) -> str:
        return (
            f"<ErrorReport unit={self._unit!r} rate={self.rate:.4g} hits={self.hits} "
            f"substitutions={self.substitutions} deletions={self.deletions} insertions={self.insertions}>"
        )

    def _key(self) -> Hashable:
        return self._unit, self.alignments, self._ids

    def _fields(self) -> dict[str, Any]:
        return {"unit": self._unit, "alignments": self.alignments, "ids": self._ids}

    def _restore(self, fields: dict[str, Any]) -> None:
        self._unit, self._source, self._totals = fields["unit"], fields["alignments"], {}
        self._ids = fields.get("ids")  # Older pickles have none.


def new_report(
    source: Iterable[Alignment] | PlainCorpus, unit: str, ids: tuple[Hashable, ...] | None = None
) -> ErrorReport:
    report = object.__new__(ErrorReport)
    report._restore(
        {"unit": unit, "alignments": source if isinstance(source, PlainCorpus) else tuple(source), "ids": ids}
    )
    return report
