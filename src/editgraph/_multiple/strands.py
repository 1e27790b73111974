"""Which nucleotide sequences are on the other strand than the first.

Short words tell that quickly for close relatives. Local alignments settle the rest.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from editgraph._batch.matrices import cdist
from editgraph._files.warning import warn
from editgraph._inputs.packing import pack_as
from editgraph._models import Scoring
from editgraph._multiple.members import Members, texts_of
from editgraph._multiple.slicing import item_like
from editgraph._pairwise.strands import minus_strand
from editgraph.dna import reverse_complement

_LONGEST_WORD = 12
_HEAD = 1000  # bases of a sequence that are enough for a warning or a local alignment
_ROWS_AT_ONCE = 256
_MOST_JUDGES = 8
_LENIENT = Scoring(match=2, mismatch=-2, gap_open=4, gap_extend=1)
# Complements add up to 3. Any other symbol puts a word past the end of every table.
_DIGITS = np.full(256, 4**_LONGEST_WORD, np.int64)
_DIGITS[list(b"ACGTUacgtu")] = [0, 1, 2, 3, 3] * 2


def _words(texts: Sequence[str], length: int) -> NDArray[np.int64]:
    """Return as a number the word that starts at each symbol, and at a space after each text."""
    digits = _DIGITS.take(
        np.frombuffer(" ".join([*texts, " " * length]).encode("ascii", "replace"), np.uint8)
    )
    words, size = digits, 1
    for bit in f"{length:b}"[1:]:  # Two words make one of twice the size, and a 1 adds a symbol to that.
        words, size = (words[:-size] << 2 * size) + words[size:], 2 * size
        if bit == "1":
            words, size = (words[:-1] << 2) + digits[size:], size + 1
    return words[:-1].clip(max=4**length)


def _signs_by_words(known: Sequence[str], texts: Sequence[str]) -> NDArray[np.int64]:
    """Return 1 for a text that is plainly on the strand of the known ones, -1 for the other, and 0 if in doubt."""
    length = min((64 * sum(map(len, known))).bit_length() // 2 + 1, _LONGEST_WORD)
    others = [text[::-1].translate(str.maketrans("ACGTUacgtu", "TGCAATGCAA")) for text in known]
    strands = np.zeros(4**length + 1, np.uint8)
    strands[_words(known, length)] = 1
    strands[_words(others, length)] |= 2
    strands[-1] = 0
    signs = []
    for first in range(0, len(texts), _ROWS_AT_ONCE):
        some = texts[first : first + _ROWS_AT_ONCE]
        found = strands.take(_words(some, length))
        starts = np.cumsum([0, *(len(text) + 1 for text in some[:-1])], dtype=np.int64)
        plus, minus = (np.add.reduceat(found == strand, starts, dtype=np.int64) for strand in (1, 2))
        signs.append(np.sign(plus - minus) * (abs(plus - minus) > length + 3 * np.sqrt(plus + minus)))
    return np.concatenate(signs)


def warn_of_other_strand(members: Members, old: int = 0) -> None:
    """Compare the rows past the `old` ones with the first row, or with the longest if that is far longer."""
    if members.kind != "dna" or members.packed.has_tokens or len(members.names) < 2:
        return
    texts = texts_of(members.snapshots)
    judge = max(range(old or len(texts)), key=lambda row: len(texts[row]) * (1 if row else 2))
    signs = _signs_by_words([texts[judge]], [text[:_HEAD] for text in texts[old:]])
    if len(others := np.flatnonzero(signs < 0)):
        more = f" and {len(others) - 1:,} more seem" if len(others) > 1 else " seems"
        than = "the alignment" if old else f"seqs[{judge}]"
        mend = (
            "add their reverse complements, from dna.reverse_complement()"
            if old
            else "pass both_strands=True to turn them"
        )
        warn(f"seqs[{others[0]}]{more} to be on the other strand than {than}; {mend}")


def on_one_strand(members: Members) -> Members:
    """Return the members with those turned that are on the other strand than the first."""
    if members.kind == "protein":
        raise ValueError("both_strands needs nucleotides, but these are proteins, which have no other strand")
    snapshots, items, rules = members.snapshots, members.items, members.model._rules
    minus = [minus_strand(each, f"seqs[{row}]", rules) for row, each in enumerate(snapshots)]
    is_turned = _are_turned([text.upper().replace("U", "T") for text in texts_of(snapshots)])
    strands = ["+"] * len(items)
    for row, turned in enumerate(minus):
        if turned is not None and is_turned[row]:
            snapshots[row], strands[row], items[row] = turned, "-", item_like(items[row], turned)
    packed = pack_as(items, snapshots, "seqs")
    packed.missing = members.packed.missing
    return members._replace(packed=packed, strands=tuple(strands))


def _are_turned(texts: list[str]) -> NDArray[np.bool_]:
    """Settle the plainest first. They then judge the others, which may not overlap the first sequence at all."""
    waiting = np.flatnonzero([bool(text) for text in texts])
    is_turned, best = np.zeros(len(texts), bool), np.zeros((2, len(texts)))
    settled, waiting = waiting[:1], waiting[1:]
    while len(waiting):
        known = [reverse_complement(texts[row]) if is_turned[row] else texts[row] for row in settled.tolist()]
        signs = _signs_by_words(known, [texts[row] for row in waiting.tolist()])
        if not signs.any():
            # Both ends are kept, for that is where pieces overlap.
            ends = [
                text if len(text) <= _HEAD else text[: _HEAD // 2] + text[-_HEAD // 2 :]
                for text in (texts[row] for row in waiting.tolist())
            ]
            judges = sorted(known, key=len)[-_MOST_JUDGES:]
            for strand, each in enumerate((ends, list(map(reverse_complement, ends)))):
                scores = cdist(judges, each, model=_LENIENT, mode="local").max(axis=0)
                best[strand, waiting] = np.maximum(best[strand, waiting], scores)
            leads = best[0, waiting] - best[1, waiting]
            signs = np.where(leads < 0, -1, 1) * (2 * abs(leads) >= abs(leads).max())
        is_turned[waiting] = signs < 0
        settled, waiting = waiting[signs != 0], waiting[signs == 0]
    return is_turned
