import itertools

import pytest

from editgraph import FreeEnds
from editgraph._models.modes import A_END, A_START, B_END, B_START, mode_flags


def test_named_modes():
    expected = {"global": 0, "local": 31, "overlap": 15, "infix": 3, "prefix": A_END, "suffix": A_START}
    assert {mode: mode_flags(mode, False) for mode in expected} == expected
    for mode in "global", "infix", "prefix", "suffix":
        assert mode_flags(mode, True) == expected[mode]


@pytest.mark.parametrize("free", list(itertools.product([False, True], repeat=4)))
def test_free_ends(free):
    ends = FreeEnds(*free)
    flags = sum(itertools.compress([A_START, A_END, B_START, B_END], free))
    assert mode_flags(ends, True) == mode_flags(ends, False) == flags
    assert (ends.a_start, ends.a_end, ends.b_start, ends.b_end) == free


@pytest.mark.parametrize("mode", ["local", "overlap"])
def test_modes_that_need_a_scoring(mode):
    with pytest.raises(ValueError, match="empty alignment would always win"):
        mode_flags(mode, True)


@pytest.mark.parametrize(("mode", "error"), [("locl", ValueError), (2, TypeError), (["local"], TypeError)])
def test_a_wrong_mode_lists_the_modes(mode, error):
    with pytest.raises(error, match=r"'global', 'infix', 'prefix', 'suffix', 'local', 'overlap'.*FreeEnds"):
        mode_flags(mode, False)


def test_free_ends_takes_only_bools():
    with pytest.raises(TypeError, match="b_end must be True or False"):
        FreeEnds(b_end="false")
