"""Every accepted kind of sequence and collection, as packed codes."""

from __future__ import annotations

import array
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from editgraph._inputs.buffers import buffer_of
from editgraph._kernels.packed import LENGTH_LIMIT, Packed
from editgraph._models.checks import described

Symbols = str | bytes | tuple[Hashable, ...]
# Biopython's and scikit-bio's sequences are accepted too, and cannot be named without importing them.
SequenceLike = Any

_KINDS = "a str, bytes, a list or tuple of tokens, or a 1-D integer array"
# By package and class: the attribute that holds the sequence, or "" where str() gives it.
_WRAPPERS = {
    ("Bio", "Seq"): "",
    ("Bio", "MutableSeq"): "",
    ("Bio", "SeqRecord"): "seq",
    ("skbio", "Sequence"): "",
    ("editgraph", "Record"): "sequence",
}


def snapshot(sequence: SequenceLike, name: str) -> Symbols:
    """Return the symbols in a form that nobody can change. `name` says which argument it is."""
    if isinstance(sequence, (str, bytes, list, tuple, bytearray, range)):
        _check_length(len(sequence), name)
        if type(sequence) is str or type(sequence) is bytes:
            return sequence
        # A subclass could report another length than the kernels will find.
        if isinstance(sequence, str):
            return str.__getitem__(sequence, slice(None))
        if isinstance(sequence, bytes):
            return bytes.__getitem__(sequence, slice(None))
        return bytes(sequence) if isinstance(sequence, bytearray) else tuple(sequence)
    if isinstance(sequence, np.ndarray):
        return _array_symbols(sequence, name)
    attribute = _wrapped_text(type(sequence))
    if attribute:
        return snapshot(getattr(sequence, attribute), f"{name}.{attribute}")
    if attribute is not None:
        _check_length(len(sequence), name)
        return str(sequence)
    view = buffer_of(sequence)
    if view is not None:
        with view:
            if view.ndim != 1 or not _is_bytes_like(view):
                return _array_symbols(np.array(view), name)
            _check_length(len(view), name)
            return view.tobytes()
    advice = "; turn it into a list first" if isinstance(sequence, Iterable) else ""
    is_nan = isinstance(sequence, float) and sequence != sequence
    if sequence is None or is_nan or type(sequence).__name__ == "NAType":
        advice = "; drop missing values or replace them with ''"
    raise TypeError(f"{name} must be a sequence ({_KINDS}), not {described(sequence)}{advice}")


def _wrapped_text(kind: type) -> str | None:
    for base in kind.__mro__:
        attribute = _WRAPPERS.get((base.__module__.partition(".")[0], base.__name__))
        if attribute is not None:
            return attribute
    return None


def _is_bytes_like(view: memoryview) -> bool:
    kind = view.format.lstrip("@=<>!")
    # Arrow and others export plain bytes as signed; only arrays mean small integers by that.
    return kind in ("B", "c") or (kind == "b" and not isinstance(view.obj, (array.array, np.ndarray)))


def _check_length(length: int, name: str) -> None:
    if length > LENGTH_LIMIT:
        raise ValueError(f"{name} has {length:,} symbols; the limit is {LENGTH_LIMIT:,}, so split it")


def _array_symbols(values: np.ndarray[Any, Any], name: str) -> Symbols:
    if values.ndim != 1:
        raise ValueError(f"{name} must have one dimension, not shape {values.shape}; pass one row of it")
    _check_length(len(values), name)
    if values.dtype.kind not in "iuUSOT" and len(values):
        raise TypeError(
            f"{name} is an array of {values.dtype}; convert it to integers, or to a list to compare by =="
        )
    if hasattr(values, "mask") and np.any(values.mask):
        raise ValueError(f"{name} has masked entries; fill them in, or drop them with .compressed()")
    # An array of single bytes is how NumPy holds text.
    return np.asarray(values).tobytes() if values.dtype == "S1" else tuple(values.tolist())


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
                    f"({error}); use hashable tokens, such as strings, numbers or tuples"
                ) from None


def is_table(collection: object) -> bool:
    # The class is asked, since a pandas Series offers its labels as attributes.
    return hasattr(type(collection), "columns")


def as_list(collection: Iterable[SequenceLike], name: str) -> list[Any]:
    """Return the members of a collection. A list is returned as it is."""
    if type(collection) is list:
        return collection
    is_text = isinstance(collection, (str, bytes, bytearray, memoryview))
    if is_text or _wrapped_text(type(collection)) is not None:
        raise TypeError(
            f"{name} must be a collection of sequences, not one {type(collection).__name__}; "
            f"write [{name}] for a collection of one"
        )
    if isinstance(collection, Mapping) or is_table(collection):
        raise TypeError(
            f"{name} must be a collection of sequences, not a {type(collection).__name__}, whose keys would "
            "be compared; pass its values or one column"
        )
    if not isinstance(collection, Iterable) or getattr(collection, "ndim", 1) == 0:
        raise TypeError(f"{name} must be a collection of sequences, not {described(collection)}")
    if getattr(collection, "ndim", 1) == 1:
        for method in "to_pylist", "tolist":
            if hasattr(type(collection), method):
                return list(getattr(collection, method)())
    return list(collection)


def is_plain_text(a: Symbols, b: Symbols) -> bool:
    """Whether two snapshots are text that may be compared character by character."""
    if isinstance(a, tuple) or isinstance(b, tuple):
        return False
    return isinstance(a, str) == isinstance(b, str) or (a.isascii() and b.isascii())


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
