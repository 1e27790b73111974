"""Utterances cut into words or characters, and aligned."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import chain
from typing import Any, Literal, get_args

from editgraph._alignment import Alignment
from editgraph._batch.partners import align_pairs
from editgraph._batch.threads import Crew, Progress, crew_of
from editgraph._error_rate import pairing, spelling
from editgraph._error_rate.choices import settled
from editgraph._error_rate.plain import PlainCorpus, plain_job
from editgraph._error_rate.report import ErrorReport, new_report
from editgraph._error_rate.units import Unit
from editgraph._error_rate.utterances import Cutter
from editgraph._files.one_of import has_choices
from editgraph._inputs.packing import pack
from editgraph._inputs.sequences import SequenceLike, Sequences
from editgraph._kernels.base.columns import Column
from editgraph._models import Costs, checks
from editgraph._models.arguments import LEVENSHTEIN, cost_rules

Missing = Literal["error", "empty"]
Ties = Literal["rule", "spelling"]


def error_rate(
    references: str | bytes | Sequences | Mapping[Any, SequenceLike | None],
    hypotheses: str | bytes | Sequences | Mapping[Any, SequenceLike | None],
    *,
    unit: Unit = "word",
    normalize: Callable[[Any], Any] | None = None,
    costs: Costs | None = None,
    synonyms: Mapping[Any, str | Iterable[SequenceLike]] | None = None,
    ties: Ties = "rule",
    missing: Missing = "error",
    skip_missing: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> ErrorReport:
    """Return the word or character error rate of the hypotheses, with the counts and alignments behind it.

    The rate is pooled: all errors over all reference words, not a mean of each utterance's rate.

    Args:
        references, hypotheses: Give one string each, two collections of the same length, or two mappings,
            which pair up by key. Each member is an utterance. It is a string, or a list of tokens, which is
            not cut further. The tokens of a reference may hold a `OneOf`, and then its best reading is scored.
        unit: "word" cuts a string at white space. "char" counts code points, with the white space
            inside the string but not that at its ends. "grapheme" is like "char", but counts what a reader
            sees as one character, such as a letter with its accents, by Unicode's rules (UAX 29).
            "mixed" counts each Han character, kana and Hangul syllable, and each word of other scripts.
        normalize: A function such as `str.lower`, which is applied to both sides first. Given a string, it
            returns a string or a list of tokens. In a list of tokens it is given each token, and "" drops one.
        costs: These choose the alignment, in place of unit costs. Every error still counts as one.
        synonyms: For a phrase of the references, a list of others that are right in its place, as in
            `{"2020": ["twenty twenty"]}`. They hold in that direction only, and "" lets the phrase be left out.
        ties: Which of the cheapest alignments is taken. With "spelling" it is one whose substituted words are
            spelt most alike, and with "rule" it is the one that `align` gives.
        missing: A key that only one mapping has is an "error". With "empty", the other side is taken as "".
        skip_missing: Leave out each pair with None, NaN, `pandas.NA` or a null on either side. The report's
            `ids` names the pairs that are kept.
        workers, progress: These are as in `paired`, where the pairs are the utterances.
    """
    choices = ("unit", unit, Unit), ("value of missing", missing, Missing), ("value of ties", ties, Ties)
    for what, given, kind in choices:
        if not isinstance(given, str) or given not in get_args(kind):
            raise checks.unknown_name(what, given, get_args(kind))
    if normalize is not None and not callable(normalize):
        raise TypeError(f"normalize must be a function, such as str.lower, not {checks.described(normalize)}")
    rules = cost_rules(costs, takes_bound=False)
    if ties == "spelling":
        spelling.check_costs(costs)
    corpus = pairing.paired_up(references, hypotheses, fills_in=missing == "empty")
    if checks.flag(skip_missing, "skip_missing"):
        corpus = pairing.without_missing(corpus)
    if normalize is None:
        sample = pairing.sample_of(corpus)
        pairing.warn_of_trn_lines(sample)
        pairing.warn_of_braces(sample)
        if unit in ("word", "char") and not rules.ignores_accents:
            pairing.warn_of_unlike_accents(sample)
    crew = crew_of(workers, progress)
    # The report outlives the call, and the caller's lists may change.
    sides: list[Any] = [side if isinstance(side, Column) else list(side) for side in corpus[:2]]
    corpus = pairing.Corpus(sides[0], sides[1], corpus.ids)
    score = partial(_scored, corpus, Cutter(unit, normalize, synonyms, rules), costs, ties)
    # Under unit costs alone, ties cannot change the rate.
    is_plain = normalize is None and synonyms is None and (ties == "rule" or rules is LEVENSHTEIN)
    source: PlainCorpus | list[Alignment]
    if is_plain and (job := plain_job(sides[0], sides[1], unit, rules)) is not None:
        source, left_out = PlainCorpus(job, crew, lambda crew: score(crew)[0], ties == "rule"), None
    else:
        source, left_out = score(crew)
    if unit == "word":
        pairing.warn_of_unspaced_text(corpus, None if isinstance(source, PlainCorpus) else source)
    return new_report(source, unit, corpus.ids, left_out)


def _scored(
    corpus: pairing.Corpus, cutter: Cutter, costs: Costs | None, ties: str, crew: Crew
) -> tuple[list[Alignment], tuple[int, ...] | None]:
    """Return the alignments and, if the references have choices, how many optional words each leaves out."""
    keys, given = corpus.keys, list(corpus.references)
    said, heard = (
        cutter.side(given, "references", keys),
        cutter.side(list(corpus.hypotheses), "hypotheses", keys),
    )
    left_out: list[int] | None = None
    lists = (
        said
        if cutter.adds_choices
        else (cut for cut, each in zip(said, given, strict=True) if type(each) is not str)
    )
    if has_choices(chain.from_iterable(lists)):
        left_out = [0] * len(said)
        for index, (key, tokens) in enumerate(zip(keys, said, strict=True)):
            if isinstance(tokens, tuple) and has_choices(tokens):
                names = f"references[{key!r}]", f"hypotheses[{key!r}]"
                said[index], left_out[index] = settled(tokens, heard[index], costs, names)
    try:
        if ties == "spelling":
            alignments = spelling.aligned_by_spelling(said, heard, costs, crew.progress)
        else:
            alignments = align_pairs(said, heard, costs, workers=crew.workers, progress=crew.progress)
    except TypeError:
        # If a token is unhashable or a choice, packing says so under the caller's name for it.
        for name, utterances in ("references", said), ("hypotheses", heard):
            pack(utterances, [f"{name}[{key!r}]" for key in keys])
        raise
    return alignments, None if left_out is None else tuple(left_out)
