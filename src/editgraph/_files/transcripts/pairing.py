"""Utterances paired by id, and those of two files by position too. The advice names the flags of `wer`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from editgraph._files.tables import listed

if TYPE_CHECKING:
    from editgraph._files.transcripts.lines import Utterances

MOST_IDS_SHOWN = 5


class Transcripts(NamedTuple):
    """The three lists have one length, and are in the order of the references."""

    ids: list[Any]
    """The utterances' ids, or their line numbers."""
    references: list[Any]
    """Each is a string, or a list of words with choices."""
    hypotheses: list[str]
    form: str = "lines"
    """That of the references."""

    def speakers(self) -> list[str]:
        """As in sclite, a speaker is what comes before an id's first hyphen, or else its first underscore."""
        if self.form == "STM":
            return [key.rpartition("-")[0] for key in self.ids]
        return [key.partition("-" if "-" in key else "_")[0] for key in self.ids]


def by_key(said: Mapping[Any, Any], heard: Mapping[Any, Any]) -> tuple[Transcripts, list[Any], list[Any]]:
    """Return the pairs, in which what a side lacks is empty, and the keys that `heard` and that `said` lack."""
    unheard, unsaid = [key for key in said if key not in heard], [key for key in heard if key not in said]
    ids = [*said, *unsaid]
    references, hypotheses = [*said.values(), *[""] * len(unsaid)], [heard.get(key, "") for key in ids]
    return Transcripts(ids, references, hypotheses), unheard, unsaid


def pair_up(said: Utterances, heard: Utterances, *, fills_in: bool) -> Transcripts:
    """With `fills_in`, an utterance that one file lacks is empty there."""
    if said.has_ids and heard.has_ids:
        return _by_id(said, heard, fills_in)
    keyed, plain = (said, heard) if said.has_ids else (heard, said)
    if not keyed.has_ids:
        return _by_position(said, heard, fills_in)
    if not any(plain.texts):
        empty = plain._replace(ids=[], texts=[])
        return _by_id(said, empty, fills_in) if said.has_ids else _by_id(empty, heard, fills_in)
    mend = "end each line with its (id), or give --ids if each starts with it"
    if plain.form == "rows":
        mend = "choose the column of ids with --name-column"
    if keyed.form == "trn":
        mend += "; if the parentheses are part of the text, give --lines"
    raise plain.file.error(
        f"its utterances have no ids, but those of {keyed.file.name} ({keyed.form}) do; {mend}"
    )


def _by_position(said: Utterances, heard: Utterances, fills_in: bool) -> Transcripts:
    if len(said.texts) == len(heard.texts):
        return Transcripts(said.names(), said.texts, heard.texts, said.form)
    short, long = sorted((said, heard), key=lambda side: len(side.texts))
    count = max(_count_to_last_word(said.texts), _count_to_last_word(heard.texts))
    if count > len(short.texts):
        sizes = (
            f"{said.file.name} has {len(said.texts)} {said.form} but {heard.file.name} has {len(heard.texts)}"
        )
        if not fills_in:
            raise ValueError(
                f"{sizes}; each is an utterance, an empty one too, so even them out or match the utterances by id"
            )
        cause = (
            f"{sizes}, so the last are taken to be empty; if others are missing, match the utterances by id"
        )
        short.file.warn_once("short", cause)
    references, hypotheses = (side.texts[:count] + [""] * (count - len(side.texts)) for side in (said, heard))
    names = (said if count <= len(said.texts) else long).names()
    return Transcripts(names[:count], references, hypotheses, said.form)


def evened(systems: list[Transcripts]) -> list[Transcripts]:
    """Give each system the utterances that only another has. Their references are empty, and so are its words."""
    said = {key: text for each in systems for key, text in zip(each.ids, each.references, strict=True)}
    heard = (dict(zip(each.ids, each.hypotheses, strict=True)) for each in systems)
    return [by_key(said, words)[0]._replace(form=systems[0].form) for words in heard]


def _count_to_last_word(texts: list[str]) -> int:
    return next((count for count in range(len(texts), 0, -1) if texts[count - 1]), 0)


def _by_id(said: Utterances, heard: Utterances, fills_in: bool) -> Transcripts:
    if said.ids == heard.ids:
        return Transcripts(said.ids, said.texts, heard.texts, said.form)
    if {"trn", "STM"} & {said.form, heard.form} and not set(said.ids).issuperset(heard.ids):
        heard = _in_case_of(said, heard)
    pairs, unheard, unsaid = by_key(*(dict(zip(side.ids, side.texts, strict=True)) for side in (said, heard)))
    for keys, present, absent in (unheard, said, heard), (unsaid, heard, said):
        if keys and not fills_in:
            raise absent.file.error(
                f"no line for {listed(keys, MOST_IDS_SHOWN)} of {present.file.name}; "
                "to score what is missing as an empty utterance, give --missing empty"
            )
    if unsaid and len(unheard) == len(said.ids) > 0:
        cause = f"none of its ids, such as {unsaid[0]!r}, is in {said.file.name}, which has {unheard[0]!r}"
        heard.file.warn_once("no common id", f"{cause}; make them alike")
    return pairs._replace(form=said.form)


def _in_case_of(said: Utterances, heard: Utterances) -> Utterances:
    """sclite ignores the case of ids."""
    spellings = {key.lower(): key for key in said.ids}
    ids = [spellings.get(key.lower(), key) for key in heard.ids]
    is_clear = len(spellings) == len(said.ids) and len(set(ids)) == len(ids)
    return heard._replace(ids=ids) if is_clear else heard
