"""Long calls, and how soon each ends after Ctrl-C."""

import os
import signal
from collections.abc import Callable
from functools import partial
from multiprocessing import get_context
from random import Random
from time import perf_counter

import editgraph as eg
from bench.common import models, seeded
from bench.common.timing import Call

HEAD_START_SECONDS = 0.7
PATIENCE_SECONDS = 5


def _pair(length: int, alphabet: str = seeded.DNA) -> seeded.Pair:
    return seeded.unrelated_pair(Random(length), length, alphabet)


def _proteins(count: int, length: int) -> list[str]:
    rng = Random(f"{count} {length}")
    return [seeded.text(rng, length, seeded.AMINO_ACIDS) for _ in range(count)]


def _cdist(workers: int) -> Call:
    proteins = _proteins(1_000, 2_000)
    return partial(eg.cdist, proteins, proteins, models.blosum62(), mode="local", workers=workers)


def _search() -> Call:
    search = eg.Database(_proteins(20_000, 1_000)).search
    return partial(search, _proteins(1, 30_000)[0], models.blosum62(), mode="local")


# Each builds its inputs and returns a call that would run for many seconds.
LONG_CALLS: dict[str, Callable[[], Call]] = {
    "distance": lambda: partial(eg.distance, *_pair(3_000_000)),
    "lcs_length": lambda: partial(eg.lcs_length, *_pair(3_000_000)),
    "score, local": lambda: partial(eg.score, *_pair(1_000_000), models.short_read_dna(), mode="local"),
    "align, unit": lambda: partial(eg.align, *_pair(2_000_000)),
    "align, affine": lambda: partial(eg.align, *_pair(500_000), models.affine_dna()),
    # The signal comes while these are still being encoded.
    "align, chromosomes": lambda: partial(
        eg.align, *(300 * part for part in _pair(1_000_000)), models.blosum62()
    ),
    "align, float scores": lambda: partial(eg.align, *_pair(100_000), eg.Scoring(gap_open=2**0.5)),
    "find": lambda: partial(eg.find, _pair(20_000_000)[0], _pair(200_000)[0], max_distance=50_000),
    "align_pairs": lambda: partial(
        eg.align_pairs, _proteins(2_000, 5_000), _proteins(2_000, 5_001), models.blosum62()
    ),
    "cdist": partial(_cdist, 1),
    "cdist, workers=2": partial(_cdist, 2),
    "search": _search,
}


def _run_until_interrupted(name: str, parent) -> None:
    # A job started in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    call = LONG_CALLS[name]()
    parent.send("started")
    try:
        call()
        parent.send("finished")
    except KeyboardInterrupt:
        parent.send("interrupted")


def latency(name: str) -> float | None:
    """Return the seconds from SIGINT to KeyboardInterrupt, or None if the call went on regardless."""
    context = get_context("spawn")
    reader, writer = context.Pipe(duplex=False)
    child = context.Process(target=_run_until_interrupted, args=(name, writer))
    child.start()
    writer.close()
    try:
        reader.recv()
        if not reader.poll(HEAD_START_SECONDS):
            start = perf_counter()
            os.kill(child.pid, signal.SIGINT)
            if not reader.poll(PATIENCE_SECONDS):
                return None
            seconds = perf_counter() - start
        if reader.recv() != "interrupted":
            raise SystemExit(f"{name} finished before it could be interrupted; give it a larger input")
        return seconds
    except EOFError:
        child.join()
        raise SystemExit(f"{name} ended its process with code {child.exitcode}") from None
    finally:
        child.kill()
        child.join()
