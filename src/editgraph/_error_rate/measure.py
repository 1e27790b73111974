"""Utterances cut into words or characters, and aligned."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np

from editgraph._batch.partners import align_pairs
from editgraph._error_rate.report import ErrorReport, new_report
from editgraph._inputs.containers import as_list
from editgraph._inputs.packing import pack
from editgraph._inputs.sequences import SequenceLike, snapshot
from editgraph._models import Costs, checks
from editgraph._models.arguments import cost_rules

_UNITS = ("word", "char")


def error_rate(
    references: str | Iterable[SequenceLike],
    hypotheses: str | Iterable[SequenceLike],
    *,
    unit: str = "word",
    normalize: Callable[[Any], Any] | None = None,
    costs: Costs | None = None,
    workers: int = 1,
) -> ErrorReport:
    """Return the word or character error rate of the hypotheses, with the counts and alignments behind it.

    The rate is pooled: all errors over all reference words, not a mean of each utterance's rate.

    Args:
        references, hypotheses: One string each, or two collections of the same length. Each member is an
            utterance: a string, or a list of tokens, which is not cut further.
        unit: "word" cuts a string at white space. "char" counts code points, with the white space
            inside the string but not that at its ends.
        normalize: A function such as `str.lower`, applied to both sides first. Given a string, it returns
            a string or a list of tokens. In a list of tokens it is given each token, and "" drops one.
        costs: Chooses the alignment, in place of unit costs. Every error still counts as one.
        workers: The number of threads; -1 is every core that this process may use.
    """
    if not isinstance(unit, str) or unit not in _UNITS:
        raise checks.unknown_name("unit", unit, _UNITS)
    if normalize is not None and not callable(normalize):
        raise TypeError(f"normalize must be a function, such as str.lower, not {checks.described(normalize)}")
    cost_rules(costs, takes_bound=False)
    given = {"references": _utterances(references, "references")}
    given["hypotheses"] = _utterances(hypotheses, "hypotheses")
    m, n = map(len, given.values())
    if m != n:
        raise ValueError(
            f"references has {m} and hypotheses has {n} utterances; give one hypothesis for each reference, "
            "with '' for silence. For the words of one utterance, write [words]"
        )
    sides = {
        name: [_symbols(each, f"{name}[{index}]", unit, normalize) for index, each in enumerate(utterances)]
        for name, utterances in given.items()
    }
    try:
        return new_report(align_pairs(sides["references"], sides["hypotheses"], costs, workers=workers), unit)
    except TypeError:
        # If a token is unhashable, packing says so under the caller's name for it.
        for name, utterances in sides.items():
            pack(utterances, name)
        raise


def _utterances(given: Any, name: str) -> list[Any]:
    return [given] if isinstance(given, (str, bytes, bytearray, memoryview)) else as_list(given, name)


def _symbols(
    utterance: Any, name: str, unit: str, normalize: Callable[[Any], Any] | None
) -> str | tuple[Hashable, ...]:
    symbols = utterance if type(utterance) is str else _text_or_tokens(utterance, name)
    if normalize is not None and isinstance(symbols, str):
        symbols = _text_or_tokens(normalize(symbols), f"the result of normalize({name})")
    elif normalize is not None:
        symbols = _normalized_tokens(symbols, name, normalize)
    if not isinstance(symbols, str):
        return symbols
    return tuple(symbols.split()) if unit == "word" else symbols.strip()


def _normalized_tokens(
    tokens: Iterable[Hashable], name: str, normalize: Callable[[Any], Any]
) -> tuple[Hashable, ...]:
    results = list(map(normalize, tokens))
    if None in results:
        raise TypeError(
            f"normalize returned None for {name}[{results.index(None)}]; return a token, or '' to drop it"
        )
    return tuple(token for token in results if token != "")


def _text_or_tokens(utterance: Any, name: str) -> str | tuple[Hashable, ...]:
    if isinstance(utterance, int):
        raise TypeError(
            f"{name} must be a string or a list of tokens, not {checks.described(utterance)}; "
            "for the tokens of one utterance, write [tokens]"
        )
    if isinstance(utterance, np.ndarray) and utterance.dtype == "S1" and utterance.size:
        raise TypeError(
            f"{name} is an array of dtype S1, which may hold words or the letters of a text; "
            "pass its tolist() or its tobytes()"
        )
    symbols = snapshot(utterance, name)
    if not isinstance(symbols, bytes):
        return symbols
    if not symbols.isascii():
        raise TypeError(f"{name} is bytes beyond ASCII; decode it, as in data.decode('utf-8')")
    return symbols.decode("ascii")
