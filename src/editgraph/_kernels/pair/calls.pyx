"""One pair, from Python."""

from cpython.object cimport PyObject
from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport Tables, code_t
from editgraph._kernels.base.path cimport Result, path_of
from editgraph._kernels.base.problem cimport GAPS_RIGHT, NO_FLOOR, Pair, begin_pair, load_pair
from editgraph._kernels.base.sequences cimport Packed, start_of
from editgraph._kernels.base.strings cimport Text, hamming_distance, read_text
from editgraph._kernels.base.work cimport Work, Workspace, borrow, give_back
from editgraph._kernels.pair.loading cimport (
    LONGEST_LOADED, load_bytes, load_characters, load_points, load_tokens, wide_tables,
)
from editgraph._kernels.pair.solve cimport mirror_path, solve
from editgraph._kernels.pair.tokens cimport is_list_or_tuple

import numpy as np

cdef enum:
    CELLS_WORTH_A_THREAD_SWITCH = 100_000


cdef int solve_as_asked(Work* work, Tables tables, Pair* pair, Result* result, bint path) except -1 nogil:
    cdef bint gaps_right = pair.mode & GAPS_RIGHT
    pair.mode &= ~GAPS_RIGHT
    solve(work, pair, result, path)
    if gaps_right and path and not tables.is_forbidden(result.score):
        mirror_path(work, pair, result)
    return 0


cdef object outcome(Workspace workspace, Tables tables, Pair* pair, bint path):
    """Solve, and return the value, or for a path its four ends, score and CIGAR."""
    cdef Result result
    tables.check_size(pair.m + pair.n)
    cdef Py_ssize_t known = pair.equal_head + pair.equal_tail - 1
    if (pair.m - known) * (pair.n - known) < CELLS_WORTH_A_THREAD_SWITCH:
        solve_as_asked(&workspace.work, tables, pair, &result, path)
    else:
        with nogil:
            solve_as_asked(&workspace.work, tables, pair, &result, path)
    if path:
        answer = path_of(tables, &result)
    else:
        answer = tables.value(result.score) if result.score >= pair.floor else False
    give_back(workspace)
    return answer


cpdef object solve_plain(a, b, Tables tables, int mode, bint path, floor=None):
    """Solve two strs, bytes or token lists under a model's text tables. Return None if they need packing.

    For a path, whose alignment keeps them, tokens must be `frozen` already.
    """
    cdef Text first = Text(NULL, 0, 1, False)
    cdef Text second = first
    cdef Pair pair
    cdef bint is_loaded
    cdef bint is_text = read_text(<PyObject*>a, &first) and read_text(<PyObject*>b, &second)
    cdef object characters = tables.characters
    if not is_text:
        if characters is not None or not (is_list_or_tuple(a) and is_list_or_tuple(b)):
            return None
    elif first.is_bytes != second.is_bytes:
        return None
    elif first.width | second.width != 1:
        if max(first.length, second.length) > LONGEST_LOADED:
            return None
        tables = wide_tables(tables, first.length + second.length)
        if tables is None:
            return None
    cdef Workspace workspace = borrow(None)
    begin_pair(&pair, &tables.model, mode, NO_FLOOR if floor is None else floor)
    if not is_text:
        is_loaded = load_tokens(&workspace.work, a, b, &pair, path)
    elif first.width | second.width == 1:
        is_loaded = load_bytes(&workspace.work, tables, &first, &second, &pair, path)
    elif characters is None:
        is_loaded = load_points(&workspace.work, &first, &second, &pair, path)
    else:
        is_loaded = load_characters(&workspace.work, characters, &first, &second, &pair)
    if is_loaded:
        return outcome(workspace, tables, &pair, path)
    give_back(workspace)
    return None


def solve_packed(Packed a not None, Packed b not None, Tables tables not None, int mode, bint path, floor=None,
                 const int64_t[::1] blocked_starts=None, const int64_t[::1] blocked_rows=None):
    """Solve the first of `a` with the last of `b`. A score below `floor` comes back as False."""
    cdef Workspace workspace = borrow(None)
    cdef Pair pair
    begin_pair(&pair, &tables.model, mode, NO_FLOOR if floor is None else floor)
    load_pair(&workspace.work, &pair, &a.sequences, 0, &b.sequences, b.sequences.count - 1)
    if blocked_rows is not None and len(blocked_rows):
        pair.blocked_starts = &blocked_starts[0]
        pair.blocked_rows = &blocked_rows[0]
    return outcome(workspace, tables, &pair, path)


def solve_scores(scores, Tables tables not None, int mode):
    """Align under the caller's own float32 or float64 scores. A pair that scores above zero is a match."""
    cdef Workspace workspace = borrow(None)
    cdef const float[:, :] singles
    cdef const double[:, :] doubles
    cdef Pair pair
    begin_pair(&pair, &tables.model, mode, NO_FLOOR)
    pair.m, pair.n = scores.shape
    pair.single_precision = scores.dtype == np.float32
    if scores.size and pair.single_precision:
        singles = scores
        pair.scores = <const char*>&singles[0, 0]
    elif scores.size:
        doubles = scores
        pair.scores = <const char*>&doubles[0, 0]
    pair.score_strides[0], pair.score_strides[1] = scores.strides
    cdef const code_t[::1] codes = np.repeat(np.arange(2, dtype=np.uint32), [pair.m + 1, pair.n + 1])
    pair.a = &codes[0]
    pair.b = &codes[pair.m + 1]
    pair.alphabet = 2
    return outcome(workspace, tables, &pair, True)


def count_differences(Packed both not None):
    """Compare two sequences of the same length, position by position."""
    cdef Text a = Text(start_of(&both.sequences, 0), both.longest, both.sequences.width, False)
    cdef Text b = Text(start_of(&both.sequences, 1), both.longest, both.sequences.width, False)
    return hamming_distance(&a, &b)
