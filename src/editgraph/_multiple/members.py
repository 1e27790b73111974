"""The sequences to align, checked, with their names and their model."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from itertools import compress
from typing import Any, NamedTuple, cast

from editgraph._alignment.alignment import as_shown
from editgraph._batch.search.database import Database
from editgraph._engine.encoding import alphabets
from editgraph._files.sequences.residues import GAP_MARKS
from editgraph._files.warning import warn
from editgraph._inputs.kinds import LONGER_THAN_WORDS, Kind, first_of_each_kind, guess_kind
from editgraph._inputs.packing import pack, pack_as, refuse_missing
from editgraph._inputs.residues import residues_of
from editgraph._inputs.sequences import Sequences, Symbols, wrapped_text
from editgraph._kernels.base.sequences import Packed
from editgraph._models import Costs, Scoring, checks
from editgraph._models.arguments import model_rules
from editgraph._models.checks import described

DEFAULT_MODELS: dict[Kind, Costs | Scoring] = {
    "protein": Scoring("BLOSUM62", gap_open=11, gap_extend=1),
    "dna": Scoring.preset("blastn"),
    "other": Costs(),
}
_UNKNOWN_RESIDUES: dict[Kind, str] = {"protein": "Xx?", "dna": "NnXx?", "other": ""}
"""What stands for a residue that is not known. The default model lists the first."""

_FORMS: dict[type, str] = {str: "text", bytes: "bytes", tuple: "a list of tokens"}
_FOR_GAPS = "or read rows that are already aligned with MultipleAlignment.from_rows"


class Members(NamedTuple):
    packed: Packed
    names: tuple[Any, ...]
    """As given, or else "seq0", "seq1" and so on."""
    kind: Kind
    model: Costs | Scoring
    strands: tuple[str, ...] = ()
    """For each, "-" if it was turned and "+" if not. Those past its end were not."""

    def frees_ends(self, free_ends: bool | None) -> bool:
        return self.has_default_model if free_ends is None else checks.flag(free_ends, "free_ends")

    @property
    def items(self) -> list[Any]:
        """The sequences as they were given."""
        return list(self.packed.items)

    @property
    def snapshots(self) -> list[Symbols]:
        """Their symbols: all str, all bytes or all tuples."""
        return list(self.packed.snapshots)

    @property
    def unknown_residues(self) -> str:
        """Under a model for any text, short sequences may be words, in which N and X are letters."""
        are_residues = residues_of(self.model) or self.packed.longest >= LONGER_THAN_WORDS
        return _UNKNOWN_RESIDUES[self.kind] if are_residues else ""

    @property
    def are_reads(self) -> bool:
        return self.kind == "dna" and self.packed.longest >= LONGER_THAN_WORDS

    @property
    def has_default_model(self) -> bool:
        """Whether they are residues under the model that they choose themselves, or under the preset that equals it."""
        if self.kind == "other":
            return False
        preset = Scoring.preset("blastp" if self.kind == "protein" else "blastn")
        return self.model in (preset, DEFAULT_MODELS[self.kind], _with_stand_in(self.kind))


def read_members(
    seqs: Sequences,
    model: Costs | Scoring | None,
    names: Iterable[Hashable] | None,
    skip_missing: bool = False,
) -> Members:
    """Check sequences without gaps, and choose a model for them if there is none."""
    model_rules(model)
    packed, names = named_sequences(seqs, names, "seqs", 0, checks.flag(skip_missing, "skip_missing"))
    kind = _without_gaps(packed, model)
    if model is None and kind != "other" and (mixed := first_of_each_kind(texts_of(packed.snapshots))):
        raise ValueError(
            f"seqs[{mixed[0]}] looks like DNA but seqs[{mixed[1]}] like protein; align each kind by itself, or "
            "translate the DNA with dna.translate(). If they are of one kind, give a model"
        )
    return checked_members(packed, names, kind, model, "seqs")


def _default_model(kind: Kind, snapshots: Sequence[Symbols]) -> Costs | Scoring:
    """Real files write `?` for a residue that is not known, and `X` even for such a base."""
    unlisted = _UNKNOWN_RESIDUES[kind][2:]
    if unlisted and any(mark in text for text in texts_of(snapshots) for mark in unlisted):
        return _with_stand_in(kind)
    return DEFAULT_MODELS[kind]


@cache
def _with_stand_in(kind: Kind) -> Scoring:
    arguments: dict[str, Any] = DEFAULT_MODELS[kind]._arguments._asdict() | {
        "unknown": _UNKNOWN_RESIDUES[kind][0]
    }
    return Scoring(**arguments)


def without_missing(members: Members) -> Members:
    missing = members.packed.missing
    if missing is None:
        return members
    snapshots, names = (list(compress(each, ~missing)) for each in (members.snapshots, members.names))
    return members._replace(packed=pack(snapshots, "seqs"), names=tuple(names))


def with_more(members: Members, seqs: Sequences, names: Iterable[Hashable] | None) -> Members:
    """Return the members followed by further sequences, which must suit them and their model."""
    more, names = named_sequences(seqs, names, "seqs", len(members.names))
    if (old := type(members.snapshots[0])) is not (new := type(more.snapshots[0])):
        raise TypeError(f"each row is {_FORMS[old]}, but seqs[0] is {_FORMS[new]}; convert it to that kind")
    model = members.model
    _without_gaps(more, model)
    if model == DEFAULT_MODELS[members.kind]:
        model = _default_model(members.kind, more.snapshots)
    checked_members(more, names, members.kind, model, "seqs")
    # Every base is an amino acid's letter too, so the model has not objected.
    may_be_foreign = (
        members.kind == "protein" and members.has_default_model and more.longest >= LONGER_THAN_WORDS
    )
    if may_be_foreign and not more.has_tokens and guess_kind(texts_of(more.snapshots)).kind == "dna":
        warn("seqs looks like DNA, but is added to proteins; translate it with dna.translate()")
    packed = pack_as([*members.items, *more.items], [*members.snapshots, *more.snapshots], "seqs")
    return Members(packed, members.names + names, members.kind, model)


def named_sequences(
    seqs: Any, names: Any, name: str, first_number: int = 0, skip_missing: bool | None = None
) -> tuple[Packed, tuple[Any, ...]]:
    """Return any collection packed, with a name for each sequence. There must be some, all of one form.

    `skip_missing` is None in a call that does not offer it. A `Database` brings its own choice to the others.
    """
    database = Database(seqs, names, skip_missing=True)
    snapshots, missing = database._packed.snapshots, database._packed.missing
    if missing is not None and not (
        skip_missing or (skip_missing is not None and isinstance(seqs, Database))
    ):
        index = int(missing.argmax())
        refuse_missing(name, index, skip_missing, described(database[index]), "go on without them")
    if missing is not None and missing.all():
        raise ValueError(f"every value of {name} is missing; give at least one sequence")
    if not snapshots:
        raise ValueError(f"{name} is empty; give at least one sequence")
    form = type(snapshots[0])
    for index, symbols in enumerate(snapshots):
        if type(symbols) is not form:
            raise TypeError(
                f"{name}[0] is {_FORMS[form]} but {name}[{index}] is {_FORMS[type(symbols)]}; "
                "convert them all to one kind"
            )
    given = enumerate(database.names or [None] * len(snapshots), first_number)
    return database._packed, tuple(f"seq{number}" if each is None else each for number, each in given)


def checked_members(
    packed: Packed, names: tuple[Any, ...], kind: Kind, model: Costs | Scoring | None, name: str
) -> Members:
    """Choose a model if there is none, and raise for the first symbol that it lacks."""
    model = _default_model(kind, packed.snapshots) if model is None else model
    rules = model_rules(model)
    if (opening := (rules.gaps.deletion.opening, rules.gaps.insertion.opening))[0] != opening[1]:
        raise ValueError(
            f"gap_open={opening} tells deletions from insertions, but in a multiple alignment no row is the "
            "reference; give one number"
        )
    alphabets(packed, packed, rules, (name, name))
    return Members(packed, names, kind, model)


def texts_of(snapshots: Sequence[Symbols]) -> list[str]:
    """Return text or bytes as text."""
    return [each if type(each) is str else cast("str", as_shown(each, "")[0]) for each in snapshots]


def kind_under(model: Costs | Scoring | None, snapshots: Sequence[Symbols], are_records: bool) -> Kind:
    """Return the kind that the model is made for, or else the one that the sequences look like."""
    if model is not None and (residues := residues_of(model)):
        return cast("Kind", residues)
    return "other" if isinstance(snapshots[0], tuple) else guess_kind(texts_of(snapshots), are_records).kind


def holds_records(packed: Packed) -> bool:
    first = 0 if packed.missing is None else int(packed.missing.argmin())
    return wrapped_text(type(packed.items[first])) is not None


def _without_gaps(packed: Packed, model: Costs | Scoring | None) -> Kind:
    """Refuse gaps, or warn of what may be gaps. Return the kind, which short words with hyphens lose."""
    snapshots, are_records = packed.snapshots, holds_records(packed)
    kind = kind_under(model, snapshots, are_records)
    if isinstance(snapshots[0], tuple):
        for index, tokens in enumerate(snapshots):
            if None in tokens:
                raise ValueError(
                    f"seqs[{index}][{tokens.index(None)}] is None, which stands for a gap; take it out, {_FOR_GAPS}"
                )
        return kind
    texts = [] if kind == "other" else texts_of(snapshots)
    found = next(
        ((index, mark) for index, text in enumerate(texts) for mark in GAP_MARKS if mark in text), None
    )
    if found is None:
        return kind
    index, mark = found
    cause = f"{mark!r} at position {texts[index].index(mark)} of seqs[{index}] looks like a gap"
    mend = f"take gaps out first, as with sequence.replace({mark!r}, ''), {_FOR_GAPS}"
    is_sure = kind == "dna" or are_records or packed.longest >= LONGER_THAN_WORDS
    if is_sure if model is None else residues_of(model):
        raise ValueError(f"{cause}; {mend}")
    warn(f"{cause}, but is aligned as a symbol; if it is a gap, {mend}")
    return "other"
