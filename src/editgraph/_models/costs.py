"""Edit costs, which an alignment minimises."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

from editgraph._models import checks
from editgraph._models.rules import Rules, common_scale
from editgraph._models.symbols import IUPAC_BASES, fold_base, fold_case, share_a_base, symbol_pair
from editgraph._models.value import Value, call_text

_Table = dict[Any, float]


class _Arguments(NamedTuple):
    insert: float | _Table = 1
    delete: float | _Table = 1
    substitute: float | _Table | Callable[[Any, Any], float] = 1
    gap_open: float = 0
    transpose: float | None = None
    default: float = 1
    ignore_case: bool = False


class Costs(Value):
    """The price of each edit that turns `a` into `b`. The best alignment has the least total.

    Costs are zero or more, and `math.inf` forbids an edit. Equal symbols cost 0. If every
    number is whole, distances are ints; otherwise they are floats.

    Args:
        insert: The cost of a symbol that is only in `b`: a number or `{symbol: cost}`.
        delete: The cost of a symbol that is only in `a`, likewise.
        substitute: The cost of turning `x` of `a` into `y` of `b`: a number, `{(x, y): cost}`
            (that direction only) or a function of `x` and `y`.
        gap_open: Added once for each run of insertions, and for each run of deletions.
        transpose: The cost of swapping two neighbours, which are then not edited again
            (optimal string alignment). None allows no swaps.
        default: The cost of whatever a dictionary does not list.
        ignore_case: Treat upper and lower case alike. A function then receives upper case.
    """

    __module__ = "editgraph"
    __slots__ = ("_arguments", "_iupac", "_rules")

    def __init__(
        self,
        insert: float | Mapping[Any, float] = 1,
        delete: float | Mapping[Any, float] = 1,
        substitute: float | Mapping[tuple[Any, Any], float] | Callable[[Any, Any], float] = 1,
        *,
        gap_open: float = 0,
        transpose: float | None = None,
        default: float = 1,
        ignore_case: bool = False,
    ) -> None:
        arguments = _Arguments(
            _cost_or_table(insert, "insert"),
            _cost_or_table(delete, "delete"),
            substitute if callable(substitute) else _cost_or_table(substitute, "substitute"),
            checks.cost(gap_open, "gap_open"),
            None if transpose is None else checks.cost(transpose, "transpose"),
            checks.cost(default, "default"),
            checks.flag(ignore_case, "ignore_case"),
        )
        plain = {type(arguments.insert), type(arguments.delete), type(arguments.substitute)} <= {int, float}
        self._arguments = arguments
        self._iupac = False
        self._rules: Rules = _shared_rules(arguments) if plain else _make_rules(arguments)

    @staticmethod
    def preset(name: str) -> Costs:
        """Return well-known costs.

        "levenshtein": every edit costs 1. "indel": no substitutions. "osa": a swap of neighbours
        costs 1 too. "iupac": as "levenshtein", but nucleotide codes that can stand for the same
        base match, U is T, and case is ignored.
        """
        if not isinstance(name, str) or name.lower() not in COST_PRESETS:
            advice = "; those of alignment tools are under Scoring.preset"
            raise checks.unknown_name("Costs preset", name, COST_PRESETS, advice)
        return _preset(name.lower())

    @staticmethod
    def from_confusions(counts: Mapping[tuple[Any, Any], float], *, pseudocount: float = 1) -> Costs:
        """Return costs under which common errors are cheap, to two decimals. The average error costs 1.

        Args:
            counts: `{(intended, typed): count}` by symbol, such as `ErrorReport.confusions`. A deletion
                is `(x, None)` and an insertion `(None, y)`; "" does for None. Entries `(x, x)` count
                the times that `x` was right; without any, all symbols are taken as equally common.
            pseudocount: Added to the count of every edit. More brings the costs closer together.
        """
        from editgraph._learning.confusions import from_confusions

        return from_confusions(counts, pseudocount)

    @staticmethod
    def train(
        pairs: Iterable[Any], *, transpose: bool = False, pseudocount: float = 1, workers: int = 1
    ) -> Costs:
        """Learn costs from `(intended, typed)` pairs. Use them with the intended sequence as `a`.

        It aligns the pairs with unit costs, estimates as `from_confusions` does, and realigns until the
        costs repeat, for at most 50 rounds. `transpose=True` also learns one cost for swapping neighbours.
        """
        from editgraph._learning.confusions import train

        return train(pairs, transpose, pseudocount, workers)

    def __repr__(self) -> str:
        if self._iupac:
            return "Costs.preset('iupac')"
        return call_text("Costs", self._arguments._asdict(), _Arguments._field_defaults)

    def _key(self) -> Hashable:
        frozen: list[Any] = [frozenset(x.items()) if type(x) is dict else x for x in self._arguments]
        return (self._iupac, *frozen)

    def _fields(self) -> dict[str, Any]:
        return {"preset": "iupac"} if self._iupac else self._arguments._asdict()

    def _restore(self, fields: dict[str, Any]) -> None:
        if "preset" in fields:
            preset = Costs.preset(fields["preset"])
            self._arguments, self._iupac, self._rules = preset._arguments, preset._iupac, preset._rules
        else:
            Costs.__init__(self, **fields)


COST_PRESETS: dict[str, dict[str, Any]] = {
    "levenshtein": {},
    "indel": {"substitute": math.inf},
    "osa": {"transpose": 1},
    "iupac": {"ignore_case": True},
}


@cache
def _preset(name: str) -> Costs:
    costs = Costs(**COST_PRESETS[name])
    if name == "iupac":
        free = {(x, y): 0 for x in IUPAC_BASES for y in IUPAC_BASES if share_a_base(x, y)}
        costs._iupac = True
        costs._rules = Costs(substitute=free)._rules._replace(fold=fold_base, same=share_a_base)
    return costs


def _cost_or_table(given: Any, name: str) -> float | _Table:
    if isinstance(given, (int, float)):
        return checks.cost(given, name)
    if hasattr(given, "items"):
        return {key: checks.cost(cost, f"{name}[{key!r}]") for key, cost in given.items()}
    try:
        return checks.cost(given, name)
    except TypeError:
        forms = ", {(x, y): cost} or a function" if name == "substitute" else " or {symbol: cost}"
        advice = ""
        if isinstance(given, str) and given.lower() in COST_PRESETS:
            advice = f"; use Costs.preset({given!r})"
        elif hasattr(given, "alphabet"):
            advice = "; a matrix holds scores, so pass it to Scoring"
        raise TypeError(f"{name} must be a number{forms}, not {checks.described(given)}{advice}") from None


def _make_rules(arguments: _Arguments) -> Rules:
    insert, delete, substitute, gap_open, transpose, default, ignore_case = arguments
    listed: set[Hashable] = set()
    numbers = [gap_open, default, transpose or 0]

    def gap_cost(given: float | _Table, name: str) -> Callable[[Any], float]:
        if not isinstance(given, dict):
            numbers.append(given)
            return lambda symbol: given
        table = _fold_keys(given, fold_case, name) if ignore_case else given
        listed.update(table)
        numbers.extend(table.values())
        return lambda symbol: table.get(symbol, default)

    insertion, deletion = gap_cost(insert, "insert"), gap_cost(delete, "delete")
    table: _Table = {}
    if callable(substitute):
        pair = _pair_by_function(substitute)
    elif isinstance(substitute, dict):
        table = _substitutions(substitute, ignore_case)
        listed.update(symbol for key in table for symbol in key)
        numbers.extend(table.values())
        pair = _pair_by_table(table, default)
    else:
        numbers.append(substitute)
        pair = _pair_by_table({}, substitute)
    return Rules(
        minimise=True,
        fold=fold_case if ignore_case else None,
        listed=frozenset(listed),
        closed=False,
        opaque=callable(substitute),
        pair=pair,
        deletion=deletion,
        insertion=insertion,
        gap_open=gap_open,
        transpose=None if transpose == math.inf else transpose,
        gap_function=None,
        same=None,
        whole=checks.all_whole(numbers),
        scale=common_scale(numbers),
        compiled={},
        own_pairs=None if callable(substitute) else table.keys(),
    )


# Equal models share their rules, so that one written inside a loop is compiled only once.
_shared_rules: Callable[[Any], Rules] = lru_cache(maxsize=64)(_make_rules)


def _pair_by_table(table: _Table, other: float) -> Callable[[Any, Any], float]:
    return lambda x, y: 0 if x is y or x == y else -table.get((x, y), other)


def _pair_by_function(function: Callable[[Any, Any], float]) -> Callable[[Any, Any], float]:
    def pair(x: Any, y: Any) -> float:
        if x is y or x == y:
            return 0
        cost = function(x, y)
        if type(cost) is int and cost >= 0:
            return -cost
        return -checks.cost(cost, f"the result of substitute({x!r}, {y!r})")

    return pair


def _substitutions(given: _Table, ignore_case: bool) -> _Table:
    for key, cost in given.items():
        x, y = symbol_pair(key, "substitute")
        if cost and (fold_case(x) == fold_case(y) if ignore_case else x == y):
            fix = "remove the entry" if x == y else "remove the entry or ignore_case=True"
            raise ValueError(f"substitute[{key!r}] is {cost}, but equal symbols always cost 0; {fix}")
    if ignore_case:
        return _fold_keys(given, lambda key: (fold_case(key[0]), fold_case(key[1])), "substitute")
    return given


def _fold_keys(given: _Table, fold: Callable[[Any], Hashable], name: str) -> _Table:
    spelling: dict[Hashable, Hashable] = {}
    for key, cost in given.items():
        first = spelling.setdefault(fold(key), key)
        if given[first] != cost:
            raise ValueError(
                f"with ignore_case=True, {name}[{first!r}] and {name}[{key!r}] are the same entry, but they "
                f"cost {given[first]} and {cost}; keep one of them"
            )
    return {folded: given[key] for folded, key in spelling.items()}
