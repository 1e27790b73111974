"""From the model and mode flags, and the look of the sequences, to a model and a mode."""

from __future__ import annotations

import argparse
import functools
import os
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from editgraph import Costs, Matrix, Measure, Scoring
from editgraph._cli.arguments import COST_PRESETS, SHEETS, TABLES, UsageError
from editgraph._writers.formats import FORMATS

if TYPE_CHECKING:
    from editgraph._models.hints import Mode

# These two kinds make a model, and the others only adjust one.
_SCORE_FLAGS = ("matrix", "match", "mismatch")
_COST_FLAGS = ("insert", "delete", "substitute", "transpose")
_GAP_FLAGS = ("gap_open", "gap_extend")
_LONG_GAP_FLAGS = ("long_gap_open", "long_gap_extend")
_ADJUSTING_FLAGS = (*_GAP_FLAGS, *_LONG_GAP_FLAGS, "ignore_case", "ignore_accents", "unknown")
_COSTS_ALONE = ("wer", "join", "dedupe")
_FIXED_MODES = {"find": "infix", **dict.fromkeys(_COSTS_ALONE, "global")}
# The library's messages name its keyword arguments.
_KEYWORD = re.compile(
    r"\b((?:long_)?gap_(?:open|extend)|ignore_case|ignore_accents|unknown(?==)|(?<=no one )\w+)(=True|=(?=\d))?"
)


class Method(NamedTuple):
    model: Costs | Scoring
    mode: Mode


def check_flags(options: argparse.Namespace) -> None:
    """Refuse flags that contradict each other, before any input is read."""
    fixed = _FIXED_MODES.get(options.command)
    if fixed and options.mode not in (None, fixed):
        raise UsageError(f"the mode of {options.command} is always {fixed}; leave it out, or use align")
    _check_measure(options)
    scores, costs = _reasons_for_scores(options), _reasons_for_costs(options)
    if scores and costs:
        raise UsageError(
            f"{scores[0]} goes with scores (such as --preset blastp, or --match and --mismatch) but "
            f"{costs[0]} with costs (such as --preset levenshtein, or --substitute); use one kind"
        )
    if options.min_similarity is not None and options.mode not in (None, "global"):
        raise UsageError(
            "--min-similarity compares whole sequences; leave out the mode, or use --max-distance"
        )
    if options.matrix is not None and _given(options, ("match", "mismatch")):
        raise UsageError("--matrix already scores every pair; leave out --match and --mismatch")
    if options.gap_extend is not None and _given(options, ("insert", "delete")):
        raise UsageError("with costs, --gap-extend sets both --insert and --delete; give it or them")
    if getattr(options, "degap", False) and options.keep_gaps:
        raise UsageError("--degap takes out what --keep-gaps keeps; give one or the other")
    if options.translate and options.both_strands:
        raise UsageError("--translate already searches both strands; leave out --both-strands")
    if options.translate and options.format in FORMATS and not FORMATS[options.format].holds_translations:
        raise UsageError(f"--format {options.format} cannot hold translated hits; use blast, tsv or jsonl")


def _check_measure(options: argparse.Namespace) -> None:
    if options.measure is None:
        if options.ignore_punctuation:
            raise UsageError("--ignore-punctuation goes with --measure, such as --measure ratio")
        return
    if options.max_distance is not None:
        raise UsageError("--measure gives similarities from 0 to 1; use --min-similarity for --max-distance")
    others = _flags(options, ("preset", *_COST_FLAGS, *_GAP_FLAGS)) + _reasons_for_scores(options)
    others += ["--mode"] * (options.mode not in (None, "global"))
    others += _switches(options, ("both_strands", "translate", "alignments"))
    others += [f"--format {options.format}"] * (options.format not in (*TABLES, *SHEETS))
    if others:
        raise UsageError(f"--measure compares whole texts without aligning them, so leave out {others[0]}")


def check_profile(options: argparse.Namespace) -> None:
    others = _flags(
        options, ("preset", "measure", "query", *_SCORE_FLAGS, *_ADJUSTING_FLAGS)
    ) + _reasons_for_costs(options)
    others += _switches(options, ("strings", "both_strands", "translate", "ignore_punctuation"))
    if others:
        raise UsageError(
            f"with --profile, an alignment file is the query and its own model; leave out {others[0]}"
        )


def measure_of(options: argparse.Namespace, *collections: Any) -> Measure:
    """Return the one that --measure names. The fitted one learns from the collections, and ignores all there is to."""
    if options.measure == "fitted":
        return Measure.fit(*collections)
    ignored = ("ignore_case", "ignore_accents", "ignore_punctuation")
    return Measure(options.measure, **{name: bool(vars(options)[name]) for name in ignored})


def names_a_model(options: argparse.Namespace) -> bool:
    return bool(_given(options, ("preset", "measure", *_SCORE_FLAGS, *_COST_FLAGS)))


def adjusts_a_model(options: argparse.Namespace) -> bool:
    return bool(_given(options, _ADJUSTING_FLAGS))


def preset_for(options: argparse.Namespace, kind: str) -> str:
    """Return the preset for "DNA" or "protein"."""
    by_default = options.command in ("align", "search", "msa", "consensus")
    if _reasons_for_scores(options) or (by_default and not _reasons_for_costs(options)):
        return "blastn" if kind == "DNA" else "blastp"
    return "iupac" if kind == "DNA" and not _given(options, _GAP_FLAGS) else "levenshtein"


def flag_against_codes(options: argparse.Namespace, model: Costs | Scoring) -> str | None:
    """Return the flag, if any, through which DNA has lost the preset that knows ambiguity codes."""
    if options.preset or getattr(model, "matrix", None) is not None:
        return None
    return next(iter(_flags(options, (*_SCORE_FLAGS, *_COST_FLAGS, *_GAP_FLAGS))), None)


def idle_gap_flags(options: argparse.Namespace, model: Costs | Scoring) -> list[str]:
    """Return the given flags of a pair of penalties that is never cheaper than the other pair."""
    if not isinstance(model, Scoring) or model.long_gap_open is None:
        return []
    opening, extension = (
        Fraction(str(getattr(model, long))) - Fraction(str(getattr(model, short)))
        for short, long in zip(_GAP_FLAGS, _LONG_GAP_FLAGS, strict=True)
    )
    # What the long pair costs more than the other, for a gap's first symbol and for each further one.
    least, most = sorted([opening + extension, extension])
    return _flags(options, _LONG_GAP_FLAGS if least >= 0 else _GAP_FLAGS if most <= 0 else ())


def method_of(options: argparse.Namespace, preset: Any) -> Method:
    """Return the preset, if any, with the flags applied to it."""
    is_scored = preset not in COST_PRESETS if preset else bool(_reasons_for_scores(options))
    changes = _given(options, (*_SCORE_FLAGS, *_COST_FLAGS, *_ADJUSTING_FLAGS))
    if options.matrix is not None:
        changes["matrix"] = _matrix(options.matrix)
        if not (preset or "-" in changes["matrix"].alphabet or _given(options, _GAP_FLAGS)):
            raise UsageError(
                "--matrix needs gap penalties on its own scale: add --gap-open and --gap-extend "
                "(BLAST uses 11 and 1 with BLOSUM62), or a --preset to take them from"
            )
    elif options.unknown is not None and not preset:
        raise UsageError("--unknown names a stand-in for symbols outside a matrix; add --matrix or --preset")
    try:
        scoring = functools.partial(Scoring.preset, preset) if preset else Scoring
        model = scoring(**changes) if is_scored else Costs.preset(preset or "levenshtein", **changes)
    except ValueError as error:
        raise UsageError(_KEYWORD.sub(_as_flag, str(error))) from None
    default = "local" if is_scored and options.command == "search" else "global"
    mode: Any = options.mode or _FIXED_MODES.get(options.command, default)
    return Method(model, mode)


def _given(options: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def _flags(options: argparse.Namespace, names: Iterable[str]) -> list[str]:
    return ["--" + name.replace("_", "-") for name in _given(options, names)]


def _switches(options: argparse.Namespace, names: Iterable[str]) -> list[str]:
    return _flags(options, [name for name in names if getattr(options, name, False)])


def _reasons_for_scores(options: argparse.Namespace) -> list[str]:
    reasons = _flags(options, (*_SCORE_FLAGS, *_LONG_GAP_FLAGS, "unknown", "min_score", "max_evalue"))
    if options.preset is not None and options.preset not in COST_PRESETS:
        reasons.append(f"--preset {options.preset}")
    if options.mode in ("local", "overlap", "extend"):
        reasons.append(f"--mode {options.mode}")
    if options.format == "blast":
        reasons.append("--format blast")
    return reasons


def _reasons_for_costs(options: argparse.Namespace) -> list[str]:
    reasons = _flags(options, (*_COST_FLAGS, "ignore_accents", "max_distance", "min_similarity"))
    if options.preset in COST_PRESETS:
        reasons.append(f"--preset {options.preset}")
    if options.command in _COSTS_ALONE:
        reasons.append(options.command)
    return reasons


def _matrix(name: str) -> Matrix:
    # A built-in name comes first, so that a command means the same in every directory.
    if name.upper() not in Matrix.names() and os.path.lexists(name):
        return Matrix.read(name)
    try:
        return Matrix.load(name)
    except ValueError:
        raise UsageError(
            f"--matrix {name} is neither a file nor a built-in matrix, such as BLOSUM62, PAM250 or NUC.4.4"
        ) from None


def _as_flag(keyword: re.Match[str]) -> str:
    return "--" + keyword[1].replace("_", "-") + " " * (keyword[2] == "=")
