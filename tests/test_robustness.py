"""Leaks, shared objects, inputs that misbehave, and running out of memory.

What could crash or measures memory runs in a process of its own: `python tests/test_robustness.py NAME`.
"""

import gc
import itertools
import math
import mmap
import random
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial

import numpy as np
import pytest
from generators import mutated

import editgraph as eg

MB = 1 << 20
AFFINE, WEIGHTED = eg.Scoring(gap_open=2), eg.Costs(insert={"A": 2}, substitute={("A", "C"): 0.5})
linux_only = pytest.mark.skipif(
    sys.platform != "linux", reason="needs Linux's /proc and cap on address space"
)

OF_TWO = [
    eg.distance,
    eg.similarity,
    eg.hamming,
    eg.align,
    eg.lcs,
    eg.lcs_length,
    eg.longest_common_substring,
]
OF_TWO += [partial(eg.distance, max_distance=2), partial(eg.distance, costs=WEIGHTED)]
OF_TWO += [partial(eg.score, scoring=AFFINE), partial(eg.align, model=WEIGHTED, mode="infix")]
OF_TWO += [partial(eg.find, max_distance=2), partial(eg.find, model=AFFINE), eg.count_alignments, eg.table]
OF_TWO += [partial(eg.local_alignments, scoring=AFFINE, limit=2), lambda a, b: next(eg.all_alignments(a, b))]
OF_TWO += [partial(eg.align, model=eg.Scoring(gap_function=math.isqrt))]
OF_MANY = [
    lambda As, Bs, **options: eg.paired(As, Bs, **options).tolist(),
    lambda As, Bs, **options: [found.cigar for found in eg.align_pairs(As, Bs, **options)],
    lambda As, Bs, **options: eg.cdist(As, Bs, **options).tolist(),
    lambda As, Bs, **options: eg.pdist(As, **options).tolist(),
    lambda As, Bs, model=None, **options: np.array(
        eg.close_pairs(As, model, max_distance=9, **options)
    ).tolist(),
    lambda As, Bs, **options: [ranking(hits) for hits in eg.Database(As).search_many(Bs, **options)],
]
EVERY_CALL = OF_TWO + [lambda a, b, call=call: call([a, b], [b, a]) for call in [*OF_MANY, eg.error_rate]]


def ranking(hits):
    return [(hit.index, hit.score, hit.alignment.cigar) for hit in hits]


def dna(length, seed=0):
    return random.Random(seed).randbytes(length).translate(b"ACGT" * 64).decode()


def address_space_and_resident_bytes():
    gc.collect()
    with open("/proc/self/statm") as sizes:
        return [int(pages) * mmap.PAGESIZE for pages in sizes.read().split()[:2]]


def run_alone(scenario):
    command = [sys.executable, "-X", "faulthandler", __file__, scenario.__name__]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert (ran.returncode, ran.stdout) == (0, "finished\n"), ran.stderr


class Token:
    """Calls `action` whenever it is hashed or compared. Hashes collide, so that both happen."""

    def __init__(self, symbol, on_hash=int, on_compare=int):
        self.symbol, self.on_hash, self.on_compare = symbol, on_hash, on_compare

    def __hash__(self):
        self.on_hash()
        return 1

    def __eq__(self, other):
        self.on_compare()
        return isinstance(other, Token) and self.symbol == other.symbol


def fail(*arguments):
    raise ZeroDivisionError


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
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    sizes = []
    for call in calls * 3:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            call(a, b)
        assert threading.active_count() == 1
        sizes.append(address_space_and_resident_bytes()[1])
    # Each call holds at least 24 MB when it is stopped.
    assert min(sizes[-len(calls) :]) - max(sizes[: len(calls)]) < 20 * MB, sizes


def survives(call, *arguments):
    """Any result or exception will do, but for those that mean a kernel has gone wrong."""
    try:
        repr(call(*arguments))
    except (SystemError, MemoryError):
        raise
    except Exception:
        pass
    assert eg.align(list("kitten"), "sitting").cigar == "1X3=1X1=1I"


def inputs_changed_by_another_thread():
    text, stop = dna(400), threading.Event()
    data, tokens, collection = bytearray(), [], []

    def change():
        for length in itertools.cycle([0, 400, 3, 90]):
            if stop.is_set():
                return
            with suppress(BufferError):
                data[:] = text[:length].encode()
            tokens[:] = [symbol * 2 for symbol in text[:length]]
            collection[:] = [text[at : at + 50] for at in range(length // 4)]

    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor() as pool:
        changing = pool.submit(change)
        try:
            for _ in range(4):
                for call, changed in itertools.product(EVERY_CALL, [data, tokens]):
                    survives(call, changed, changed)
                for call in OF_MANY * 3:
                    survives(call, collection, collection)
        finally:
            stop.set()
        changing.result()


def scramble(containers, copies, *arguments):
    for changed in containers:
        changed[:] = changed[:1] * copies
    return 1


def inputs_changed_by_callbacks():
    for copies, hook, call in itertools.product([0, 40], ["on_hash", "on_compare"], EVERY_CALL):
        a, b = [], []
        action = {hook: partial(scramble, [a, b], copies)}
        a[:], b[:] = ([Token(symbol, **action) for symbol in word] for word in ("ACGT", "AGGT"))
        survives(call, a, b)
    kinds = [list, partial(bytearray, encoding="ascii")]
    for copies, kind, call, option in itertools.product([0, 40], kinds, OF_MANY, ["progress", "model"]):
        sides = [[kind(dna(9, seed + side)) for seed in range(20)] for side in range(2)]
        expected, action = call(*sides), partial(scramble, [*sides[0], *sides[1], *sides], copies)
        given = action if option == "progress" else eg.Costs(substitute=action)
        assert call(*sides, **{option: given}) == expected, (call, kind, option)
        assert len(sides[0]) == copies


def lying_subclasses():
    lies = [
        {"__len__": lambda self: 0},
        {"__len__": lambda self: 1000},
        {"__iter__": lambda self: iter("AC" * 500)},
        {"__iter__": lambda self: iter(())},
        {"__getitem__": lambda self, index: "ж" * 99},
        {"__bytes__": lambda self: b"\xff" * 99, "__str__": lambda self: "ж" * 99},
        {"isascii": lambda self: True, "encode": lambda *_: b"", "decode": lambda *_: "ж"},
        dict.fromkeys(["__len__", "__iter__", "__getitem__", "__eq__", "__hash__"], fail),
    ]
    honest = ["ACGTA", "ACжT😀", b"AC\xffTA", bytearray(b"ACGTA"), tuple("ACGTA"), list("ACGTA")]
    liars = [type("Liar", (type(value),), lie)(value) for value in honest for lie in lies]
    posing = [{"__class__": type(value), "__len__": lambda self: 5, **lies[6]} for value in honest]
    for liar in liars + [type("Impostor", (), members)() for members in posing]:
        for call in EVERY_CALL:
            survives(call, liar, "AGGTA")
            survives(call, liar, liar)
        for call in OF_MANY:
            survives(call, liar, ["AC"] * 5)


@pytest.mark.memory
@linux_only
@pytest.mark.parametrize(
    "scenario", [a_million_calls, interrupted_calls, jobs_too_large, no_room_for_threads]
)
def test_memory_is_given_back_after(scenario):
    run_alone(scenario)


@pytest.mark.parametrize(
    "scenario", [inputs_changed_by_another_thread, inputs_changed_by_callbacks, lying_subclasses]
)
def test_the_interpreter_survives(scenario):
    run_alone(scenario)


@pytest.mark.parametrize("hook", ["on_hash", "on_compare"])
def test_a_token_may_raise_or_call_the_library(hook):
    def tokens(action):
        return [[Token(symbol, **{hook: action}) for symbol in word] for word in ("ACGTA", "AGGCA")]

    def call_again():
        assert eg.distance("kitten", "sitting", WEIGHTED) == eg.align(list("kitten"), "sitting").distance == 3

    for call in EVERY_CALL:
        with pytest.raises(ZeroDivisionError):
            call(*tokens(fail))
        assert call(*tokens(call_again)) == call(*tokens(int))


@pytest.mark.parametrize(
    ("new_model", "alphabet", "kind"),
    [
        (eg.Costs, "ACGT", str),
        (lambda: eg.Costs(insert={"ж": 2}, transpose=0.5, ignore_case=True), "aAжЖя", str),
        (lambda: eg.Scoring("BLOSUM62", gap_open=11, gap_extend=1), "ARNDCQEGHILKMFPSTWYV", str),
        (lambda: eg.Costs(substitute=lambda x, y: 1 + (x < y)), "ACGTN", list),
    ],
    ids=["unit", "weighted", "matrix", "function"],
)
def test_eight_threads_share_a_fresh_model_and_database(new_model, alphabet, kind):
    rng = random.Random(0)
    ancestor = "".join(rng.choices(alphabet[:-1], k=340))
    entries = [kind(mutated(rng, ancestor[: rng.randrange(60)], alphabet[:-1], 0.2)) for _ in range(70)]
    # Queries of different alphabets make the threads replace each other's cached tables.
    queries = [kind("".join(rng.choices(alphabet[at % 4 :], k=30))) for at in range(8)]

    def work(model, database, wait, query):
        wait()
        hits, row = ranking(database.search(query, model)), eg.cdist([query], database, model).tolist()
        return hits, row, eg.align(ancestor, query * 11, model), eg.find(ancestor, query, model)

    expected = list(map(partial(work, new_model(), eg.Database(entries), int), queries))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            for _ in range(4):
                shared = partial(work, new_model(), eg.Database(entries), threading.Barrier(8).wait)
                assert list(pool.map(shared, queries)) == expected
    finally:
        sys.setswitchinterval(interval)


if __name__ == "__main__":
    globals()[sys.argv[1]]()
    print("finished")
