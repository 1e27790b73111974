"""Sequences as the packed codes that the kernels read."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NoReturn

import numpy as np

from editgraph._files.one_of import ChoicesRefused, OneOf
from editgraph._inputs import advice
from editgraph._inputs.columns import column_of
from editgraph._inputs.containers import as_list
from editgraph._inputs.sequences import SequenceLike, Symbols, snapshot
from editgraph._kernels.base.columns import Column
from editgraph._kernels.base.sequences import Packed
from editgraph._models.checks import described


def pack(
    sequences: list[Any] | Column, names: list[str] | str, keep: bool = True, like: Packed | None = None
) -> Packed:
    """Pack sequences, where possible in the codes of `like`. `names` names each, or the whole collection."""

    def checked_snapshot(sequence: SequenceLike, index: int) -> Symbols:
        return snapshot(sequence, name_at(names, index))

    try:
        packed = Packed(sequences, checked_snapshot, keep, "" if like is None else like.extras)
    except TypeError:
        if isinstance(sequences, list):
            _name_unhashable_token(sequences, names)
        raise
    if packed.has_tokens and packed.holds(OneOf):
        choices = [code for code, symbol in enumerate(packed.symbols or ()) if type(symbol) is OneOf]
        wanted = np.zeros(packed.alphabet, np.uint32)
        wanted[choices] = 1
        index, position, _ = packed.find_first(wanted)
        raise ChoicesRefused(
            f"{name_at(names, index)}[{position}] is a OneOf, which only the reference of distance, score, align, "
            "paired, align_pairs and error_rate may hold; give one of its alternatives"
        )
    return packed


def pack_as(
    items: list[Any], snapshots: list[Any], names: list[str] | str, like: Packed | None = None
) -> Packed:
    """Pack the snapshots, and let results show `items` in their place."""
    packed = pack(snapshots, names, like=like)
    packed.items = items
    return packed


def pack_members(
    collection: Any,
    name: str,
    keep: bool = True,
    like: Packed | None = None,
    skip_missing: bool | None = None,
) -> Packed:
    """Pack any collection. With `skip_missing` a missing member is empty, and marked in `missing`.

    `skip_missing` is None in a call that does not offer it.
    """
    if type(collection) is not list and (column := column_of(collection)) is not None:
        if column.missing_count and not skip_missing:
            refuse_missing(name, int(column.missing().argmax()), skip_missing)
        packed = pack(column, name, True, like)
        packed.missing = column.missing() if column.missing_count else None
        return packed
    members = collection if type(collection) is list else as_list(collection, name)
    missing = missing_in(members) if skip_missing else []
    if missing:
        return _pack_around(members, missing, name, like)
    try:
        return pack(members, name, keep, like)
    except ChoicesRefused:
        raise
    except (TypeError, ValueError):  # NumPy's masked constant is an array of the wrong shape
        if missing := missing_in(members):
            refuse_missing(name, missing[0], skip_missing, described(members[missing[0]]))
        raise


def missing_in(members: Sequence[Any]) -> list[int]:
    if isinstance(members, Column):
        return np.flatnonzero(members.missing()).tolist()
    if set(map(type, members)) <= {str, int, tuple}:
        return []
    return [index for index, each in enumerate(members) if type(each) is not str and advice.is_missing(each)]


def _pack_around(members: list[Any], missing: list[int], name: str, like: Packed | None) -> Packed:
    # An empty sequence of another kind would be refused as a mix.
    first = next((index for index, each in enumerate(members) if not advice.is_missing(each)), None)
    empty = "" if first is None else snapshot(members[first], name_at(name, first))[:0]
    filled = list(members)
    for index in missing:
        filled[index] = empty
    packed = pack_as(list(members), filled, name, like)
    packed.missing = np.zeros(len(members), bool)
    packed.missing[missing] = True
    return packed


def refuse_missing(
    name: str,
    key: Hashable,
    skip_missing: bool | None,
    shown: str = "None",
    effect: str = "let missing values match nothing",
) -> NoReturn:
    mend = advice.FOR_MISSING
    if skip_missing is not None:
        mend = f"; pass skip_missing=True to {effect}, or {mend[2:]}"
    raise TypeError(f"{name}[{key!r}] must be a sequence, not {shown}{mend}") from None


def name_at(names: list[str] | str, index: int) -> str:
    return f"{names}[{index}]" if isinstance(names, str) else names[index]


def _name_unhashable_token(sequences: list[Any], names: list[str] | str) -> None:
    for index, sequence in enumerate(sequences):
        is_array = isinstance(sequence, np.ndarray) and sequence.dtype == object and sequence.ndim == 1
        for position, token in enumerate(sequence if is_array or isinstance(sequence, (list, tuple)) else ()):
            try:
                hash(token)
            except TypeError as error:
                raise TypeError(
                    f"{name_at(names, index)}[{position}] is {described(token)}, which cannot be a token "
                    f"({error}); use hashable tokens, such as strings, numbers or tuples. If each item is a "
                    "sequence of its own, paired() and cdist() compare collections of them"
                ) from None


def _holds_a_byte(packed: Packed) -> bool:
    if packed.has_bytes and packed.has_tokens:
        return any(isinstance(symbols, bytes) and symbols for symbols in packed.snapshots)
    return packed.has_bytes and packed.total > 0


def check_mix(first: Packed, second: Packed) -> None:
    """Refuse bytes beside str or beside words where it is unclear what a byte stands for."""
    if not (first.has_bytes or second.has_bytes):
        return
    if any(side.missing is not None and side.missing.all() for side in (first, second)):
        return  # Missing values are of no kind, and no pair is compared.
    has_tokens = first.has_tokens or second.has_tokens
    if first.has_text or second.has_text:
        if has_tokens:
            raise TypeError("str, bytes and token lists cannot all be compared in one call; decode the bytes")
        if not (first.is_ascii and second.is_ascii):
            raise TypeError(
                "str and bytes can be mixed only when both are ASCII; decode the bytes, as in data.decode('utf-8')"
            )
    elif has_tokens and (_holds_a_byte(first) or _holds_a_byte(second)):
        tokens = (token for side in (first, second) if side.has_tokens for token in side.symbols or ())
        if (word := next((token for token in tokens if isinstance(token, (str, bytes))), None)) is not None:
            raise TypeError(
                f"beside tokens, bytes (and arrays of dtype S1) are integers, which never equal a token such as "
                f"{described(word)}; give both as tokens, as with array.tolist(), or both as text"
            )
