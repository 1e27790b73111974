"""Aligning several sequences, and estimating the one of which they are copies."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, AnyStr, Literal, TypedDict, TypeVar, overload

from editgraph._batch.threads import Crew, Progress, crew_of
from editgraph._files.record import Record
from editgraph._inputs.sequences import Sequences
from editgraph._models import checks
from editgraph._models.hints import Model
from editgraph._multiple.aligner.consistency import EFFORTS
from editgraph._multiple.aligner.plan import find_columns
from editgraph._multiple.aligner.problem import Ints, Problem
from editgraph._multiple.aligner.stages import STEPS
from editgraph._multiple.alignment import MultipleAlignment, new_multiple
from editgraph._multiple.marks import by_letters
from editgraph._multiple.members import Members, read_members, without_missing
from editgraph._multiple.strands import on_one_strand, warn_of_other_strand

if TYPE_CHECKING:
    from typing_extensions import Unpack

Token = TypeVar("Token")


class _ConsensusOptions(TypedDict, total=False):
    free_ends: bool | None
    both_strands: bool
    skip_missing: bool
    workers: int
    progress: Progress | None


def align_multiple(
    seqs: Sequences,
    model: Model = None,
    *,
    effort: Literal["fast", "thorough", "exact"] = "fast",
    names: Iterable[Hashable] | None = None,
    free_ends: bool | None = None,
    both_strands: bool = False,
    skip_missing: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> MultipleAlignment:
    """Return an alignment of all the sequences. Unless `effort` is "exact" it is a heuristic, the same on every CPU.

    Args:
        seqs: A collection of sequences. The names of a mapping, of records or of a `Database` are kept.
        model: If it is left out, the sequences choose one. Proteins and distant nucleotides under their
            default are aligned by the probabilities that residues pair, which is truer to their structure than
            the best score is. Under any other model, the alignment aims at the best sum-of-pairs score.
        effort: "thorough" is slower than "fast" and more accurate. "exact" gives the best sum-of-pairs score,
            but takes only a few short sequences, and only linear gap penalties.
        names: A name for each sequence.
        free_ends: If true, gaps before a row's first symbol and after its last do not steer the alignment, so
            that fragments and overlapping pieces land in place. They still count in `score`. If it is left out,
            it is true for nucleotides and proteins under their default model, except with `effort="exact"`.
        both_strands: Turn each nucleotide sequence to the strand of the first. The result's `strands` says which
            were turned. Without it, a sequence that seems to be on the other strand gives an `InputWarning`.
        skip_missing: Let None, NaN, `pandas.NA` and nulls keep their place, as empty sequences.
        workers: The number of threads that share the work, or -1 for one on each core.
        progress: It is called as `progress(done, total)` from the calling thread, in thousandths of the work.
    """
    if not isinstance(effort, str) or effort not in (*EFFORTS, "exact"):
        raise checks.unknown_name("effort", effort, (*EFFORTS, "exact"))
    crew = crew_of(workers, progress)
    return _aligned(read_members(seqs, model, names, skip_missing), effort, free_ends, both_strands, crew)


@overload
def consensus(
    seqs: Sequence[AnyStr], model: Model = None, **options: Unpack[_ConsensusOptions]
) -> AnyStr: ...
@overload
def consensus(seqs: Iterable[Record], model: Model = None, **options: Unpack[_ConsensusOptions]) -> str: ...
@overload
def consensus(
    seqs: Sequence[list[Token]], model: Model = None, **options: Unpack[_ConsensusOptions]
) -> list[Token]: ...
@overload
def consensus(seqs: Sequences, model: Model = None, **options: Unpack[_ConsensusOptions]) -> Any: ...
def consensus(
    seqs: Sequences,
    model: Model = None,
    *,
    free_ends: bool | None = None,
    both_strands: bool = False,
    skip_missing: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> Any:
    """Return the sequence of which `seqs` are noisy copies: a str, bytes or list, like them.

    They may be reads of one molecule, or the outputs of several recognisers as lists of words. It aligns them as
    `align_multiple` does, and each column votes as in `MultipleAlignment.consensus`. A row votes for a gap beyond
    its ends too, unless you give `free_ends=True`, with which overlapping pieces give the whole. With
    `both_strands` the result is on the first sequence's strand. With `skip_missing`, a missing value has no vote.
    """
    crew = crew_of(workers, progress)
    members = without_missing(read_members(seqs, model, None, skip_missing))
    alignment = _aligned(members, "fast", free_ends, both_strands, crew, are_copies=True)
    return alignment._consensus(ends_vote=not free_ends)


def _aligned(
    members: Members,
    effort: str,
    free_ends: bool | None,
    both_strands: bool,
    crew: Crew,
    are_copies: bool = False,
) -> MultipleAlignment:
    is_free = members.frees_ends(False if free_ends is None and effort == "exact" else free_ends)
    if is_free and effort == "exact":
        raise ValueError(
            'effort="exact" charges for every gap; leave out free_ends, or use effort="thorough"'
        )
    if checks.flag(both_strands, "both_strands"):
        members = on_one_strand(members)
    else:
        warn_of_other_strand(members)

    def columns_of(letters: Members) -> Ints:
        return find_columns(
            Problem(letters, is_free, are_copies),
            effort,
            lambda each: new_multiple(letters, each).score,
            crew,
        )

    alignment = new_multiple(members, by_letters(members, columns_of))
    if crew.progress is not None:
        crew.progress(STEPS, STEPS)
    return alignment
