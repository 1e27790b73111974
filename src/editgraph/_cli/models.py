"""From the model and mode flags, and the look of the sequences, to a model and a mode."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from editgraph import Costs, FreeEnds, Matrix, Scoring
from editgraph._cli.arguments import UsageError
from editgraph._inputs.residues import matrix_of
from editgraph._models.costs import COST_PRESETS
from editgraph._models.presets import MATCH_PRESETS, match_matrix

# These make a model. The others (gaps, case, accents, --unknown) only adjust one.
_SCORE_FLAGS = ("matrix", "match", "mismatch")
_COST_FLAGS = ("insert", "delete", "substitute", "transpose")
_GAP_FLAGS = ("gap_open", "gap_extend")
_LONG_GAP_FLAGS = ("long_gap_open", "long_gap_extend")
_COSTS_ALONE = ("wer", "join", "dedupe")
_FIXED_MODES = {"find": "infix", **dict.fromkeys(_COSTS_ALONE, "global")}


class Method(NamedTuple):
    model: Costs | Scoring
    mode: str | FreeEnds


def check_flags(options: argparse.Namespace) -> None:
    """Refuse flags that contradict each other, before any input is read."""
    fixed = _FIXED_MODES.get(options.command)
    if fixed and options.mode not in (None, fixed):
        raise UsageError(f"the mode of {options.command} is always {fixed}; leave it out, or use align")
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
    if options.translate and options.format in ("sam", "paf"):
        raise UsageError(f"--format {options.format} cannot hold translated hits; use blast, tsv or jsonl")


def names_a_model(options: argparse.Namespace) -> bool:
    return bool(_given(options, ("preset", *_SCORE_FLAGS, *_COST_FLAGS)))


def adjusts_a_model(options: argparse.Namespace) -> bool:
    return bool(_given(options, (*_GAP_FLAGS, *_LONG_GAP_FLAGS, "ignore_case", "ignore_accents", "unknown")))


def preset_for(options: argparse.Namespace, kind: str) -> str:
    """Return the preset for "DNA" or "protein"."""
    by_default = options.command in ("align", "search", "msa", "consensus")
    if _reasons_for_scores(options) or (by_default and not _reasons_for_costs(options)):
        return "blastn" if kind == "DNA" else "blastp"
    return "iupac" if kind == "DNA" and not _given(options, _GAP_FLAGS) else "levenshtein"


def flag_against_codes(options: argparse.Namespace, model: Costs | Scoring) -> str | None:
    """Return the flag, if any, through which DNA has lost the preset that knows ambiguity codes."""
    if options.preset or matrix_of(model) is not None:
        return None
    return next(iter(_flags(options, (*_SCORE_FLAGS, *_COST_FLAGS, *_GAP_FLAGS))), None)


def idle_gap_flags(options: argparse.Namespace, model: Costs | Scoring) -> list[str]:
    """Return the given flags of a pair of penalties that is never cheaper than the other pair."""
    if not isinstance(model, Scoring) or model._arguments.long_gap_open is None or model._rules.long_gap:
        return []
    given, rules = model._arguments, model._rules
    is_first_used = (rules.gap_open, rules.deletion(None)) == (given.gap_open, given.gap_extend)
    return _flags(options, _LONG_GAP_FLAGS if is_first_used else _GAP_FLAGS)


def method_of(options: argparse.Namespace, preset: str | None) -> Method:
    """Return the preset, if any, with the flags applied to it."""
    is_scored = preset not in COST_PRESETS if preset else bool(_reasons_for_scores(options))
    model = _scoring(options, preset) if is_scored else _costs(options, preset)
    default = "local" if is_scored and options.command == "search" else "global"
    return Method(model, options.mode or _FIXED_MODES.get(options.command, default))


def _given(options: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def _flags(options: argparse.Namespace, names: Iterable[str]) -> list[str]:
    return ["--" + name.replace("_", "-") for name in _given(options, names)]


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


def _costs(options: argparse.Namespace, preset: str | None) -> Costs:
    base = Costs.preset(preset or "levenshtein")
    changes = _given(options, (*_COST_FLAGS, "gap_open", "ignore_case", "ignore_accents"))
    if options.gap_extend is not None:
        changes["insert"] = changes["delete"] = options.gap_extend
    return _built(Costs, base._arguments._asdict() | changes) if changes else base


def _scoring(options: argparse.Namespace, preset: str | None) -> Scoring:
    changes = _given(options, (*_SCORE_FLAGS, *_GAP_FLAGS, *_LONG_GAP_FLAGS, "ignore_case", "unknown"))
    if preset and not changes:
        return Scoring.preset(preset)
    arguments = Scoring.preset(preset)._arguments._asdict() if preset else {}
    arguments |= changes
    if preset and (scores := _given(options, ("match", "mismatch"))):
        if preset not in MATCH_PRESETS:
            raise UsageError(
                f"--preset {preset} scores pairs by a matrix, so it has no one {_flags(options, scores)[0]} to "
                f"change; leave the preset out, or use one of {', '.join(MATCH_PRESETS)}"
            )
        arguments["matrix"] = _built(match_matrix, {"preset": preset, **scores})
        del arguments["match"], arguments["mismatch"]
    if options.matrix is not None:
        matrix = _matrix(options.matrix)
        # Of a preset, only the gap penalties remain, and a "-" row replaces its extension.
        arguments.update(matrix=matrix, ignore_case=options.ignore_case)
        if "-" in matrix.alphabet:
            arguments.update({name: getattr(options, name) for name in ("gap_extend", *_LONG_GAP_FLAGS)})
        elif arguments.keys().isdisjoint(("gap_open", "gap_extend")):
            raise UsageError(
                "--matrix needs gap penalties on its own scale: add --gap-open and --gap-extend "
                "(BLAST uses 11 and 1 with BLOSUM62), or a --preset to take them from"
            )
    if options.unknown is not None and arguments.get("matrix") is None:
        raise UsageError("--unknown names a stand-in for symbols outside a matrix; add --matrix or --preset")
    return _built(Scoring, arguments)  # type: ignore[no-any-return]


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


def _built(kind: Any, arguments: dict[str, Any]) -> Any:
    try:
        return kind(**arguments)
    except ValueError as error:
        raise UsageError(_with_flags(str(error))) from None


def _with_flags(message: str) -> str:
    """Return a message of the library with flags in the place of its keyword arguments."""
    keywords = r"\b((?:long_)?gap_(?:open|extend)|ignore_case|ignore_accents|unknown(?==))(=True|=(?=\d))?"
    return re.sub(
        keywords, lambda found: "--" + found[1].replace("_", "-") + " " * (found[2] == "="), message
    )
