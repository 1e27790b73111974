"""Matches of a pattern in a text: the ways in from Python to finder.pyx, and to overhangs.pyx for parts of it."""

from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES
from editgraph._kernels.base.model cimport Tables
from editgraph._kernels.base.path cimport Paths
from editgraph._kernels.base.sequences cimport Packed
from editgraph._kernels.base.strings cimport Text, read_text
from editgraph._kernels.base.work cimport CALL_EFFORT, CODES_B, Stop, Workspace, borrow, give_back, spend
from editgraph._kernels.pair.loading cimport encode_bytes
from editgraph._kernels.text.finder cimport OVERHANGING, WHOLE, Finder
from editgraph._kernels.text.overhangs cimport part_finder
from editgraph._kernels.text.selection cimport Candidate, Selection

WHOLE_MATCH = WHOLE
OVERHANGING_MATCH = OVERHANGING


cdef Finder finder_for(Workspace workspace, Tables tables, floor, overhangs):
    return Finder(workspace, tables, floor) if overhangs is None else part_finder(workspace, tables, floor, overhangs)


def find_in_text(text, pattern, Tables tables not None, floor, overhangs=None):
    """Return the paths of the matches in no order, reading Latin-1 text in place; None for anything else.

    With `floor` None, the bound is the best score in the text. `overhangs` holds the last arguments of `PartFinder`.
    """
    cdef Text haystack, needle
    if not (read_text(<PyObject*>text, &haystack) and read_text(<PyObject*>pattern, &needle)):
        return None
    if haystack.width != 1 or needle.width != 1 or (
            haystack.is_bytes and needle.is_bytes and not tables.reads_raw_bytes):
        return None
    tables.check_size(haystack.length + needle.length)
    cdef Workspace workspace = borrow(None)
    cdef Finder finder = finder_for(workspace, tables, floor, overhangs)
    cdef Paths paths = Paths()
    finder.text = haystack.data
    finder.length = haystack.length
    finder.width = 1
    finder.byte_codes = NULL if tables.keeps_bytes else &tables.byte_codes[0]
    finder.pair.n = needle.length
    finder.pair.alphabet = BYTE_VALUES
    if not encode_bytes(finder.work, CODES_B, tables, needle.data, 0, needle.length, &finder.pair.b):
        return None
    with nogil:
        finder.search(WHOLE | OVERHANGING, paths, 0, 0, 1)
    give_back(workspace)
    return None if finder.met_unknown else [paths.path_at(tables, at) for at in range(paths.count)]


def find_in_pairs(Packed texts not None, Packed patterns not None, Tables tables not None, floor, overhangs,
                  const int64_t[::1] text_indices, const int64_t[::1] pattern_indices,
                  const uint8_t[::1] kinds, Stop stop=None, int share=0, int shares=1):
    """The same for some pairs of a text and a pattern, each with the kinds of match that it may hold.

    Return two lists: each match's pair, and its path. The calls for all `shares` together give each match once.
    """
    tables.check_size(texts.longest + patterns.longest)
    cdef Workspace workspace = borrow(stop)
    cdef Finder finder = finder_for(workspace, tables, floor, overhangs)
    cdef Paths paths = Paths()
    cdef int possible = WHOLE if overhangs is None else WHOLE | OVERHANGING
    cdef Py_ssize_t at
    with nogil:
        for at in range(text_indices.shape[0]):
            finder.look_at(&texts.sequences, text_indices[at], &patterns.sequences, pattern_indices[at])
            finder.search(kinds[at] & possible, paths, at, share, shares)
            spend(finder.work, CALL_EFFORT)
    give_back(workspace)
    return ([paths.traced[at].index for at in range(paths.count)],
            [paths.path_at(tables, at) for at in range(paths.count)])


def choose_matches(list spans, Py_ssize_t text_length, Py_ssize_t pattern_length):
    """Return the ends of the matches to keep, given the (score key, start, end) of each, by end."""
    cdef Workspace workspace = borrow(None)
    cdef Selection selection = Selection()
    selection.work = &workspace.work
    selection.length = selection.span = text_length
    selection.pattern_length = pattern_length
    selection.begin()
    for score, start, end in spans:
        selection.add(Candidate(score, score, start, end, 0, pattern_length, 0))
    selection.choose()
    give_back(workspace)
    return [selection.candidates[at].end for at in range(selection.count)]
