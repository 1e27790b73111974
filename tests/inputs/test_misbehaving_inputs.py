"""Inputs that change, raise or lie.

To run one scenario: `PYTHONPATH=tests python tests/inputs/test_misbehaving_inputs.py NAME`.
"""

import itertools
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import pytest
from scenarios import EVERY_CALL, OF_MANY, WEIGHTED, Token, dna, fail, run_alone

import editgraph as eg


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


if __name__ == "__main__":
    globals()[sys.argv[1]]()
    print("finished")
