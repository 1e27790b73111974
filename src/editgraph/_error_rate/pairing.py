"""The two arguments of `error_rate` as lists that pair up, and the signs that they were misread.

Two lists or columns pass through as they are, with only a few of their members looked at.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

from editgraph._alignment import Alignment
from editgraph._files.tables import listed
from editgraph._files.transcripts import markup, trn
from editgraph._files.transcripts.pairing import MOST_IDS_SHOWN, by_key
from editgraph._files.warning import warn
from editgraph._inputs.columns import column_of
from editgraph._inputs.containers import as_list, warn_if_unordered
from editgraph._inputs.packing import missing_in

_SAMPLE_SIZE = 16
_HAN_OR_KANA = re.compile("[\u3041-\u30ff\u3400-\u9fff\uf900-\ufaff\uff66-\uff9f\U00020000-\U000323af]")
_MOST_CHARACTERS_A_WORD = 3.5  # On average. Words in Chinese and Japanese have about two.
_SAMPLED_WORDS = 100

Sample = list[tuple[str, str]]


class Corpus(NamedTuple):
    references: Sequence[Any]
    hypotheses: Sequence[Any]
    ids: tuple[Hashable, ...] | None
    """The keys, if two mappings were given, or the indices of those kept, if some were left out."""

    @property
    def keys(self) -> Sequence[Hashable]:
        return range(len(self.references)) if self.ids is None else self.ids


def paired_up(references: Any, hypotheses: Any, fills_in: bool) -> Corpus:
    is_keyed = isinstance(references, Mapping), isinstance(hypotheses, Mapping)
    if all(is_keyed):
        return _by_key(references, hypotheses, fills_in)
    if any(is_keyed):
        keyed, other = ("references", "hypotheses") if is_keyed[0] else ("hypotheses", "references")
        raise TypeError(
            f"{keyed} is a mapping but {other} is not; give two mappings, which pair up by key, "
            f"or list({keyed}.values()) to pair them by position"
        )
    said, heard = _utterances(references, "references"), _utterances(hypotheses, "hypotheses")
    if len(said) != len(heard):
        raise ValueError(
            f"references has {len(said)} and hypotheses has {len(heard)} utterances; give one hypothesis for "
            "each reference, with '' for silence. For the words of one utterance, write [words]"
        )
    _warn_of_shuffled_index(references, hypotheses)
    return Corpus(said, heard, None)


def without_missing(corpus: Corpus) -> Corpus:
    """Leave out each pair that has a missing side."""
    left_out = {*missing_in(corpus.references), *missing_in(corpus.hypotheses)}
    if not left_out:
        return corpus
    kept = [index not in left_out for index in range(len(corpus.references))]
    if not any(kept):
        warn("every pair has a missing side, so nothing is scored and the rate is 0; check the two columns")
    return Corpus(
        *(tuple(compress(side, kept)) for side in (corpus.references, corpus.hypotheses, corpus.keys))
    )


def _utterances(given: Any, name: str) -> Any:
    warn_if_unordered(given, name)
    column = column_of(given)
    if column is not None and not (column.is_binary or column.missing_count):
        return column
    return [given] if isinstance(given, (str, bytes, bytearray, memoryview)) else as_list(given, name)


def _by_key(references: Mapping[Any, Any], hypotheses: Mapping[Any, Any], fills_in: bool) -> Corpus:
    pairs, unheard, unsaid = by_key(references, hypotheses)
    lacks = [
        f"{name} has no {listed(keys, MOST_IDS_SHOWN)}"
        for name, keys in (("hypotheses", unheard), ("references", unsaid))
        if keys
    ]
    if lacks and not fills_in:
        raise ValueError(
            f"{', and '.join(lacks)}; give both the same keys, or pass missing='empty' to score what is "
            "missing as an empty utterance"
        )
    if unsaid and len(unheard) == len(references) > 0:
        warn(f"no key is on both sides: {', and '.join(lacks)}; make the keys alike")
    return Corpus(pairs.references, pairs.hypotheses, tuple(pairs.ids))


def _warn_of_shuffled_index(references: Any, hypotheses: Any) -> None:
    # A list's `index` is a method, and so has no `equals`.
    first, second = (getattr(side, "index", None) for side in (references, hypotheses))
    if first is None or not (hasattr(first, "equals") and hasattr(second, "equals")) or first.equals(second):
        return
    if first.is_unique and first.isin(second).all():
        warn(
            "references and hypotheses have the same index in another order, but pair up by position; "
            "pass each one's to_dict() to pair them by index, or its tolist() to keep their order"
        )


def sample_of(corpus: Corpus) -> Sample:
    """Return a few of the pairs of strings, from all through the corpus."""
    step = len(corpus.references) // _SAMPLE_SIZE + 1
    pairs = zip(corpus.references[::step], corpus.hypotheses[::step], strict=True)
    return [pair for pair in pairs if isinstance(pair[0], str) and isinstance(pair[1], str)]


def warn_of_trn_lines(sample: Sample) -> None:
    found = None
    for pair in sample:
        found, other = (trn.final_id(text.rstrip()) for text in pair)
        if not (trn.is_like_an_id(found) and trn.is_like_an_id(other)):
            return
    if found:
        warn(
            f"the utterances seem to end in NIST trn ids, such as ({found}), which count as text; "
            "read the files with read_transcripts, or pass normalize=str to score them as they stand"
        )


def warn_of_braces(sample: Sample) -> None:
    for said, _ in sample:
        if found := markup.alternation_in(said):
            warn(
                f"{found!r} looks like an alternation, but its braces and slashes count as text; read a trn file "
                "with read_transcripts, give tokens with OneOf, or pass normalize=str to score it as it stands"
            )
            return


def warn_of_unspaced_text(corpus: Corpus, alignments: Sequence[Alignment] | None) -> None:
    """`alignments` has the words as they were scored, which `normalize` may have cut."""
    step = len(corpus.references) // _SAMPLE_SIZE + 1
    for side, texts in enumerate(corpus[:2]):
        words: list[Any] = []
        for index, text in enumerate(texts[::step]):
            if isinstance(text, str) and not text.isascii():
                scored = None if alignments is None else alignments[index * step]
                cut = text.split(None, _SAMPLED_WORDS) if scored is None else (scored.a, scored.b)[side]
                words += cut[:_SAMPLED_WORDS]
        if not words:
            continue
        lengths = {word: len(_HAN_OR_KANA.findall(word)) for word in words if isinstance(word, str)}
        counts = [lengths[word] for word in words if lengths.get(word)]
        if sum(counts) > _MOST_CHARACTERS_A_WORD * len(counts):
            warn(
                f"{max(lengths, key=lengths.__getitem__)[:20]!r} counts as one word, since this Chinese or "
                "Japanese text has no spaces between its words; choose the unit 'mixed' to count its characters"
            )
            return


def warn_of_unlike_accents(sample: Sample) -> None:
    for said, heard in sample:
        if unicodedata.is_normalized("NFC", said) and unicodedata.is_normalized("NFC", heard):
            continue
        others = {unicodedata.normalize("NFC", word): word for word in heard.split()}
        for word in said.split():
            if others.get(unicodedata.normalize("NFC", word), word) != word:
                warn(
                    f"{word!r} is composed in two ways (Unicode NFC and NFD), which counts as an error; pass "
                    "normalize=functools.partial(unicodedata.normalize, 'NFC'), or unit='grapheme' for letters"
                )
                return
