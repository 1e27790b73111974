"""Every accepted kind of collection, as a list of its members."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from editgraph._inputs.sequences import SequenceLike, wrapped_text
from editgraph._models.checks import described


def is_table(collection: object) -> bool:
    # The class is asked, since a pandas Series offers its labels as attributes.
    return hasattr(type(collection), "columns")


def as_list(collection: Iterable[SequenceLike], name: str) -> list[Any]:
    """Return the members of a collection. A list is returned as it is."""
    if type(collection) is list:
        return collection
    is_text = isinstance(collection, (str, bytes, bytearray, memoryview))
    if is_text or wrapped_text(type(collection)) is not None:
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
