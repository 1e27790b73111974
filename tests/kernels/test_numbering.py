"""Words that share their first or last bytes stay apart, however they are numbered."""

import random

import pytest

import editgraph as eg

# Each length about the 8 and the 16 bytes that are compared at once, with one byte changed at either end or within.
WORDS = sorted(
    {
        ("a" * length)[:at] + other + ("a" * length)[at + 1 :]
        for length in (1, 2, 7, 8, 9, 15, 16, 17, 24, 40, 70)
        for at in (0, length // 2, length - 1)
        for other in ("a", "b", "\0", "\x01", "é")
    }
)


@pytest.mark.parametrize("count", [5, 100, 300, 2500])
def test_words_count_as_their_numbers_do(count):
    rng = random.Random(count)
    for _ in range(10):
        a, b = (rng.choices(range(len(WORDS)), k=count) for _ in range(2))
        expected = eg.align(*("".join(map(chr, side)) for side in (a, b)))
        # Splitting makes new objects, so that no two words are equal by being the same one.
        said, heard = (" ".join(WORDS[each] for each in side) for side in (a, b))
        words = said.split(), heard.split()
        assert eg.distance(*words) == eg.paired([words[0]], [words[1]])[0] == expected.distance
        assert eg.align(*words).cigar == expected.cigar
        assert eg.error_rate([said], [heard]).rate == expected.distance / count
