"""Leaks, and running out of memory. To run one scenario: `python tests/test_memory.py NAME`."""

import gc
import itertools
import math
import mmap
import sys
from contextlib import contextmanager, suppress
from functools import partial

import numpy as np
import pytest
from interrupts import busy_workers, is_stopped_by_ctrl_c
from scenarios import AFFINE, EVERY_CALL, OF_TWO, WEIGHTED, Token, dna, fail, ranking, run_alone

import editgraph as eg

MB = 1 << 20
linux_only = pytest.mark.skipif(
    sys.platform != "linux", reason="needs Linux's /proc and cap on address space"
)


def address_space_and_resident_bytes():
    gc.collect()
    with open("/proc/self/statm") as sizes:
        return [int(pages) * mmap.PAGESIZE for pages in sizes.read().split()[:2]]


def a_million_calls():
    blastp, failing_costs, database = (
        eg.Scoring.preset("blastp"),
        eg.Costs(substitute=fail),
        eg.Database(["AC"]),
    )
    broken, long = [Token("A", on_compare=fail), Token("C", on_compare=fail)], dna(300)
    quick = [
        eg.distance,
        eg.align,
        partial(eg.distance, costs=WEIGHTED),
        partial(eg.score, scoring=blastp, mode="local"),
        lambda a, b: eg.distance(a + "ж", b, max_distance=1),
    ]
    slow = [*EVERY_CALL, *(lambda a, b, call=call: call(list(a), list(b)) for call in OF_TWO)]
    slow += [lambda a, b: eg.align(long + a, b + long[::-1], eg.Scoring(gap_open=3), mode="local")]
    slow += [
        lambda a, b: database.search(a, eg.Costs(delete={"A": 3})),
        lambda a, b: eg.align_scores(np.eye(5)),
        lambda a, b: eg.join(np.array([a, b + "é"]), [b, None, b], limit=1, skip_missing=True),
        lambda a, b: eg.groups([a, b, a], WEIGHTED, min_similarity=0.5),
    ]
    quick_failures = [
        (ValueError, partial(eg.align, mode="local")),
        (TypeError, partial(eg.distance, costs=3)),
    ]
    slow_failures = [
        (ZeroDivisionError, lambda a, b, call=call: call([*a, *broken], [*b, *b[:2]])) for call in OF_TWO
    ]
    slow_failures += [
        (eg.UnknownSymbolError, lambda a, b: eg.align(a + "?", b, blastp)),
        (ValueError, lambda a, b: eg.align(a + "A", b, eg.Costs(delete=math.inf))),
        (ValueError, lambda a, b: eg.align_pairs([a + "A"], [b], eg.Costs(delete=math.inf))),
        (ValueError, lambda a, b: eg.cdist([long], [b], dtype=np.int8)),
        (TypeError, lambda a, b: eg.paired([a, None], [a, b])),
        (TypeError, lambda a, b: eg.distance([a, []], [b])),
        (ZeroDivisionError, partial(eg.distance, costs=failing_costs)),
        (ZeroDivisionError, lambda a, b: eg.pdist([a, b], progress=fail)),
    ]
    jobs = [((), call, 1700) for call in quick] + [(*failure, 600) for failure in quick_failures]
    jobs += [((), call, 5) for call in slow] + [(*failure, 5) for failure in slow_failures]

    def repeat(rounds):
        for _, (error, call, times) in itertools.product(range(rounds), jobs):
            for at in range(times):
                # New objects each time, so that a leaked reference is leaked memory.
                a, b = long[at % 200 : at % 200 + 6], long[at % 190 + 1 : at % 190 + 6] + "W"
                try:
                    call(a, b)
                except error:
                    continue
                assert not error, call
        # The interpreter keeps thousands of attribute names alive, and slowly fills that cache.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        return address_space_and_resident_bytes()[1], sys.getallocatedblocks()

    assert 100 * sum(times for *_, times in jobs) >= 1_000_000
    before, after = repeat(5), repeat(100)
    assert after[0] - before[0] < MB, (before, after)
    # The rarest call is made 500 times, so this sees one object lost in each.
    assert after[1] - before[1] < 400, (before, after)


@contextmanager
def memory_cap(spare):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (address_space_and_resident_bytes()[0] + spare, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)


def jobs_too_large():
    text, tokens, words, wide = dna(8 * MB), [1, 2] * 4 * MB, ["A"] * 4 * MB, "ж" * 8 * MB
    other, scores = text[::-1], np.broadcast_to(1.0, (3, 8 * MB))
    jobs = [
        lambda n: eg.distance(text[:n], other[:n]),
        lambda n: eg.distance(tokens if n > MB else tokens[:n], [2, 1]),
        lambda n: eg.align(text[:n], other[:n]),
        lambda n: eg.align(wide[:n], other[:n], WEIGHTED),
        lambda n: eg.score(text[:n], other[:n], AFFINE, mode="local"),
        lambda n: eg.lcs(text[:n], other[:n]),
        lambda n: eg.longest_common_substring(text[: n // 4], other[: n // 4]),
        lambda n: eg.find(text[:n], "A", max_distance=0),
        lambda n: eg.local_alignments(text[:n], other[:n], AFFINE, limit=1),
        lambda n: eg.table(text[: min(n, 5000)], other[: min(n, 5000)]),
        lambda n: eg.count_alignments(text[: min(n, 5000)], other[: min(n, 5000)]),
        lambda n: eg.align(text[: min(n, 2000)], other[: min(n, 2000)], eg.Scoring(gap_function=math.isqrt)),
        lambda n: eg.align_scores(scores[:, :n]),
        lambda n: eg.paired([text[:n]], [other[:n]]).tolist(),
        lambda n: eg.align_pairs(words[: n // 8], words[: n // 8]),
        lambda n: eg.cdist(words[: min(n, 9000)], words[: min(n, 9000)]).tolist(),
        lambda n: eg.pdist(words[: min(n, 9000)]).tolist(),
        lambda n: eg.close_pairs(words[: min(n, 9000)], max_distance=0)[0].tolist(),
        lambda n: len(eg.Database(words[:n])),
        lambda n: ranking(eg.Database(words[: n // 32]).search("A", limit=None)),
        lambda n: eg.error_rate(text[:n], other[:n], unit="char"),
    ]
    for index, job in enumerate(jobs):
        expected = job(100)
        print("job", index, file=sys.stderr)
        with memory_cap(24 * MB):
            with pytest.raises(MemoryError):
                job(8 * MB)
            assert job(100) == expected


def repeats_too_many():
    names = ["acme"] * 200_000
    with memory_cap(100 * MB):
        with pytest.raises(MemoryError, match=r"'acme' \(seqs\[0\]\) stands 200,000 times. Use groups"):
            eg.close_pairs(names, max_distance=1)
        assert not eg.groups(names, max_distance=1).any()


def no_room_for_threads():
    reads = [dna(200, seed) for seed in range(100)]
    expected = eg.pdist(reads).tolist()
    # Either the threads that could be started do the work, or it is a MemoryError.
    with memory_cap(2 * MB), suppress(MemoryError):
        assert eg.pdist(reads, workers=2).tolist() == expected
    assert eg.pdist(reads, workers=2).tolist() == expected


def interrupted_calls():
    a, b = dna(3 * MB), dna(3 * MB, seed=1)
    calls = [eg.distance, eg.align, partial(eg.align, model=AFFINE), partial(eg.score, scoring=AFFINE)]
    calls += [lambda a, b: eg.cdist([a, a], [b], workers=2), lambda a, b: eg.align_pairs([a], [b])]
    sizes = []
    for call in calls * 3:
        assert is_stopped_by_ctrl_c(call, a, b)
        assert busy_workers() == 0
        sizes.append(address_space_and_resident_bytes()[1])
    # Each call holds at least 24 MB when it is stopped.
    assert min(sizes[-len(calls) :]) - max(sizes[: len(calls)]) < 20 * MB, sizes


@pytest.mark.memory
@linux_only
@pytest.mark.parametrize(
    "scenario", [a_million_calls, interrupted_calls, jobs_too_large, repeats_too_many, no_room_for_threads]
)
def test_memory_is_given_back_after(scenario):
    run_alone(scenario)


if __name__ == "__main__":
    globals()[sys.argv[1]]()
    print("finished")
