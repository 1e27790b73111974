"""Similarities from 0 to 1 that are no edit distance: RapidFuzz's, the fitted one, and means over columns."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, get_args

from editgraph._models import checks
from editgraph._models.costs import Costs
from editgraph._models.value import Value, call_text

MeasureName = Literal[
    "ratio", "partial_ratio", "token_sort_ratio", "token_set_ratio", "wratio", "jaro", "jaro_winkler"
]
MEASURE_NAMES: tuple[str, ...] = get_args(MeasureName)


class Options(NamedTuple):
    ignore_case: bool = False
    ignore_accents: bool = False
    ignore_punctuation: bool = False


class Fit(NamedTuple):
    """What `Measure.fit` learnt. `_learning.rarity` says what the numbers mean.

    The arrays are little-endian bytes, which compare, hash and pickle alike under every NumPy.
    """

    keys: bytes  # uint64, one for each feature
    own: bytes  # float64, what each feature weighs
    carried: bytes  # float64, what a word adds to the weight of its features
    unseen_own: float
    unseen_carried: float
    ample: float  # the total weight from which a text is in no doubt
    size: int  # the number of texts
    tables: tuple[tuple[Hashable, ...], ...]  # the columns of each collection that was a table


class Field(NamedTuple):
    column: Hashable
    model: Measure | Costs
    weight: float


class Measure(Value):
    """A similarity from 0 to 1, for names and records. It stands in the place of `Costs`.

    `similarity`, `paired`, `cdist`, `pdist`, `join`, `close_pairs`, `groups`, `search` and the calls of
    `editgraph.dask` take one, and their values are then similarities. We recommend `Measure.fit`. A name gives
    the scorer of RapidFuzz, with its values divided by 100 where it counts to 100.

    Args:
        name: "ratio" is the similarity under the "indel" preset. "partial_ratio" is the best ratio of the
            shorter text to a part of the longer. "token_sort_ratio" sorts the words first, and
            "token_set_ratio" also gives 1 if one text has all the words of the other. "wratio" takes the best
            of those, weighted by the lengths. "jaro" and "jaro_winkler" suit short names.
        ignore_case: Compare the texts in lower case.
        ignore_accents: Treat a letter as its base letter, as `Costs` does.
        ignore_punctuation: Make a space of whatever is neither a letter, a digit nor a mark, and strip the
            ends. With `ignore_case`, this is RapidFuzz's `default_process`, except that marks are kept.
    """

    __module__ = "editgraph"
    __slots__ = ("_columns", "_compiled", "_fit", "_kind", "_options")

    def __init__(
        self,
        name: MeasureName,
        *,
        ignore_case: bool = False,
        ignore_accents: bool = False,
        ignore_punctuation: bool = False,
    ) -> None:
        if not isinstance(name, str) or name.lower() not in MEASURE_NAMES:
            advice = "; Measure.fit(names) learns one from your data"
            raise checks.unknown_name("measure", name, MEASURE_NAMES, advice)
        flags = map(checks.flag, (ignore_case, ignore_accents, ignore_punctuation), Options._fields)
        self._fill(name.lower(), Options(*flags))

    def _fill(
        self, kind: str, options: Options | None = None, fit: Fit | None = None, columns: Iterable[Field] = ()
    ) -> Measure:
        self._kind = kind  # one of the names, "fitted" or "fields"
        self._options, self._fit, self._columns = options or Options(), fit, tuple(columns)
        self._compiled: dict[Any, Any] = {}  # for the layers above, and never pickled
        return self

    @staticmethod
    def fit(*collections: Any) -> Measure:
        """Return a measure that has learnt from the collections, without labels, what is rare in them.

        It forgives case, accents, punctuation, word order, typing errors and missing common words, and counts
        rare words and numbers for more. It is symmetric, gives 1 for equal text, and serves text that it has
        not seen. The [guide](../guides/names-and-records.md#how-the-fitted-measure-works) defines it.

        Args:
            collections: What you are going to match: one collection to de-duplicate, or the two to link.
                Each holds strings, or is a table: a pandas or Polars frame, an Arrow table or a dict of
                columns. The measure then compares rows, by all the columns that it was fitted on. Missing
                values are left out.
        """
        from editgraph._learning.rarity import fit

        return Measure.__new__(Measure)._fill("fitted", fit=fit(collections))

    @staticmethod
    def fields(
        columns: Mapping[Any, Measure | Costs], weights: Mapping[Any, float] | Iterable[float] | None = None
    ) -> Measure:
        """Return a measure of the rows of tables: the weighted mean over the columns that both rows have.

        A row without a value in any of these columns is missing, and two rows with no column in common are 0 alike.

        Args:
            columns: The `Measure` or `Costs` by which each column is compared, as in
                `{"name": Measure("jaro_winkler"), "zip": Costs()}`.
            weights: How much each column counts, by its name or in the order of `columns`. A column
                without a weight counts 1.
        """
        if not isinstance(columns, Mapping):
            raise TypeError(
                f"columns must be {{column: a Measure or Costs}}, not {checks.described(columns)}"
            )
        if not columns:
            raise ValueError("columns is empty; name at least one, as in {'name': Measure('jaro_winkler')}")
        models = [_checked_model(column, model) for column, model in columns.items()]
        every = map(Field, columns, models, _checked_weights(weights, list(columns)))
        return Measure.__new__(Measure)._fill("fields", columns=(each for each in every if each.weight))

    def __repr__(self) -> str:
        if self._fit is not None:
            return f"<Measure fitted on {self._fit.size:,} {'rows' if self._fit.tables else 'texts'}>"
        if not self._columns:
            return call_text("Measure", self._options._asdict(), Options._field_defaults, self._kind)
        weights = {"weights": [each.weight for each in self._columns]}
        models = {each.column: each.model for each in self._columns}
        return call_text("Measure.fields", weights, {"weights": [1] * len(models)}, models)

    def _key(self) -> Hashable:
        return self._kind, self._options, self._fit, self._columns

    def _fields(self) -> dict[str, Any]:
        return {
            "kind": self._kind,
            "options": self._options._asdict(),
            "fit": self._fit and self._fit._asdict(),
            "columns": [tuple(each) for each in self._columns],
        }

    def _restore(self, fields: dict[str, Any]) -> None:
        fit, columns = fields["fit"] and Fit(**fields["fit"]), map(Field._make, fields["columns"])
        self._fill(fields["kind"], Options(**fields["options"]), fit, columns)


def _checked_model(column: Hashable, model: object) -> Measure | Costs:
    place = f"columns[{column!r}]"
    if not isinstance(model, (Measure, Costs)):
        advice = f"; write Measure({model!r})" if isinstance(model, str) else ""
        raise TypeError(f"{place} must be a Measure or Costs, not {checks.described(model)}{advice}")
    if isinstance(model, Measure) and model._columns:
        raise ValueError(f"{place} compares whole rows; list its columns beside the others")
    if isinstance(model, Costs) and model._rules.opaque:
        raise ValueError(
            f"{place} has a function for substitutions, which does not tell the largest cost that a similarity "
            "needs; give the costs as {(x, y): cost}"
        )
    return model


def _checked_weights(weights: Any, columns: list[Hashable]) -> list[float]:
    if weights is None or hasattr(weights, "items"):
        by_column = {} if weights is None else dict(weights.items())
        if strangers := [column for column in by_column if column not in columns]:
            raise ValueError(f"weights has {strangers[0]!r}, which is not one of the columns {columns}")
        weights = [by_column.get(column, 1) for column in columns]
    elif isinstance(weights, (str, set, frozenset)) or not isinstance(weights, Iterable):
        raise TypeError(f"weights must be {{column: weight}} or a list, not {checks.described(weights)}")
    checked = [checks.number(weight, "each weight") for weight in weights]
    if len(checked) != len(columns):
        raise ValueError(f"there are {len(checked)} weights for {len(columns)} columns; give one for each")
    if min(checked) < 0 or not 0 < sum(checked) < math.inf:
        raise ValueError(f"weights must be finite and zero or more, and not all zero, but they are {checked}")
    return checked
