"""Sequences as the packed codes that the kernels read."""

from __future__ import annotations

from typing import Any

import numpy as np

from editgraph._inputs.sequences import SequenceLike, Symbols, snapshot
from editgraph._kernels.base.sequences import Packed
from editgraph._models.checks import described


def pack(
    sequences: list[Any], names: list[str] | str, keep: bool = True, like: Packed | None = None
) -> Packed:
    """Pack sequences, where possible in the codes of `like`. `names` names each, or the whole collection."""

    def checked_snapshot(sequence: SequenceLike, index: int) -> Symbols:
        return snapshot(sequence, name_at(names, index))

    try:
        return Packed(sequences, checked_snapshot, keep, "" if like is None else like.extras)
    except TypeError:
        _name_unhashable_token(sequences, names)
        raise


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
