"""Every accepted kind of sequence, as a snapshot of its symbols."""

from __future__ import annotations

import array
from collections.abc import Hashable, Iterable
from typing import Any, Protocol

import numpy as np

from editgraph._files.record import Record
from editgraph._inputs import advice
from editgraph._inputs.buffers import buffer_of
from editgraph._kernels.base.sequences import LENGTH_LIMIT
from editgraph._models.checks import described


class Sliceable(Protocol):
    """Strings, buffers, lists and arrays, and the sequences of Biopython and scikit-bio without importing them."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: slice, /) -> Any: ...


class NaN(Protocol):
    """A float. Where `float` is written, type checkers accept an int too."""

    def hex(self) -> str: ...


Symbols = str | bytes | tuple[Hashable, ...]
SequenceLike = Sliceable | Record
Sequences = Iterable[SequenceLike | NaN | None]  # NaN and None are missing values.

_KINDS = "a str, bytes, a list or tuple of tokens, or a 1-D integer array"
# By package and class: the attribute that holds the sequence, or "" where str() gives it.
_WRAPPERS = {
    ("Bio", "Seq"): "",
    ("Bio", "MutableSeq"): "",
    ("Bio", "SeqRecord"): "seq",
    ("skbio", "Sequence"): "",
    ("editgraph", "Record"): "sequence",
}


def snapshot(sequence: Any, name: str) -> Symbols:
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
        return bytes(sequence) if isinstance(sequence, bytearray) else _tokens(sequence)
    if _is_arrow_scalar(sequence):  # Its buffer would be UTF-8.
        return snapshot(sequence.as_py(), name)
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
    mend = advice.for_one_sequence(sequence, name)
    raise TypeError(f"{name} must be a sequence ({_KINDS}), not {described(sequence)}{mend}")


def snapshots(a: Any, b: Any, names: tuple[str, str] = ("a", "b")) -> tuple[Symbols, Symbols]:
    """Return those of two arguments. Two strs, the commonest case, are their own."""
    return (a, b) if type(a) is str is type(b) else (snapshot(a, names[0]), snapshot(b, names[1]))


def _is_arrow_scalar(value: object) -> bool:
    return hasattr(type(value), "as_py")


def _tokens(sequence: Iterable[Any]) -> tuple[Hashable, ...]:
    tokens = tuple(sequence)
    # Iterating over an Arrow array gives scalars, which equal no str or int.
    if tokens and type(tokens[0]) is not str and _is_arrow_scalar(tokens[0]):
        return tuple(token.as_py() if _is_arrow_scalar(token) else token for token in tokens)
    return tokens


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
    if values.ndim == 0 and values.dtype.kind in "USOT" and not np.any(getattr(values, "mask", False)):
        return snapshot(values.item(), name)
    if values.ndim != 1:
        mend = f"{advice.FOR_COLUMNS}. Only if all of it is one sequence, pass {name}.ravel()"
        raise ValueError(f"{name} must have one dimension, not shape {values.shape}; {mend}")
    _check_length(len(values), name)
    if values.dtype.kind not in "iuUSOT" and len(values):
        raise TypeError(
            f"{name} is an array of {values.dtype}; only integers and strings are read directly, so to "
            f"compare its items by ==, pass {name}.tolist()"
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
