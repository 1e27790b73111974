"""editgraph's own plainer ways: the scalar reference to check results, and a full fill to compare times."""

import hashlib
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import editgraph as eg


@contextmanager
def _tuned(**thresholds) -> Iterator[None]:
    # Imported late: bench.against runs the workloads on checkouts whose private modules differ.
    from editgraph._kernels.base import settings

    settings.tune(**thresholds)
    try:
        yield
    finally:
        settings.tune()


def scalar_only():
    return _tuned(reference_only=True)


def full_fill():
    """Fill every cell on the vector path, with no attempt to skip any."""
    return _tuned(prune_from=10**9, wavefront_effort=0)


def remembered_score(a: str, b: str, preset: str, mode: str) -> float:
    """The reference takes about a minute on two genome pieces, so its score is kept in the user's cache."""
    key = hashlib.sha256(json.dumps([a, b, preset, mode]).encode()).hexdigest()
    path = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "editgraph-bench", key)
    if not path.exists():
        print(f"The scalar reference scores {len(a):,} by {len(b):,}, once.", file=sys.stderr)
        with scalar_only():
            score = eg.score(a, b, eg.Scoring.preset(preset), mode=mode)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(score))
    return json.loads(path.read_text())
