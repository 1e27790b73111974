"""Every accepted kind of sequence, as a snapshot of its symbols."""

from __future__ import annotations

import array
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from editgraph._inputs.buffers import buffer_of
from editgraph._kernels.packed import LENGTH_LIMIT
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
    attribute = wrapped_text(type(sequence))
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


def wrapped_text(kind: type) -> str | None:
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


def is_plain_text(a: Symbols, b: Symbols) -> bool:
    """Whether two snapshots are text that may be compared character by character."""
    if isinstance(a, tuple) or isinstance(b, tuple):
        return False
    return isinstance(a, str) == isinstance(b, str) or (a.isascii() and b.isascii())
