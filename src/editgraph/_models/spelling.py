"""How the symbols of a bytes sequence are shown to a model."""

from __future__ import annotations

from collections.abc import Hashable

from editgraph._models.rules import Rules

AS_CHARACTERS = tuple(map(chr, range(256)))
_AS_INTEGERS = tuple(range(256))
_AS_BYTES = tuple(bytes([byte]) for byte in range(256))


def byte_spelling(rules: Rules) -> tuple[Hashable, ...]:
    """Return the symbol that each of the 256 bytes stands for when both sequences are bytes.

    They are Latin-1 characters, unless the model lists no strings and does list integers or single bytes.
    """
    if any(isinstance(symbol, str) for symbol in rules.listed):
        return AS_CHARACTERS
    if not rules.listed.isdisjoint(_AS_INTEGERS):
        return _AS_INTEGERS
    if not rules.listed.isdisjoint(_AS_BYTES):
        return _AS_BYTES
    return AS_CHARACTERS
