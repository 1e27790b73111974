"""One pair, from Python."""

from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES
from editgraph._kernels.base.model cimport UNKNOWN_BYTE, Tables, code_t
from editgraph._kernels.base.path cimport Result, path_of
from editgraph._kernels.base.problem cimport GAPS_RIGHT, GLOBAL, NO_FLOOR, Pair, begin_pair, load_pair
from editgraph._kernels.base.sequences cimport Packed, start_of
from editgraph._kernels.base.strings cimport Text, equal_head, equal_tail, read_text
from editgraph._kernels.base.work cimport CODES_A, CODES_B, Work, Workspace, borrow, give_back, next_stop, reserve
from editgraph._kernels.pair.solve cimport mirror_path, solve

import numpy as np

cdef enum:
    CELLS_WORTH_A_THREAD_SWITCH = 100_000
    LONGEST_WITH_WHOLE_TABLE = 2000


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


cdef bint encode_bytes(Work* work, int buffer, Tables tables, const uint8_t* text, Py_ssize_t start,
                       Py_ssize_t length, const code_t** out) except -1:
    """Encode Latin-1 text from `start` on; False if the model does not know one of its symbols."""
    cdef code_t* codes = <code_t*>reserve(work, buffer, length * sizeof(code_t))
    cdef const int* byte_codes = tables.byte_codes
    cdef Py_ssize_t at, stop
    cdef int seen = 0
    out[0] = codes
    while start < length:
        stop = next_stop(work, start, length)
        if tables.keeps_bytes:
            for at in range(start, stop):
                codes[at] = text[at]
        else:
            for at in range(start, stop):
                seen |= byte_codes[text[at]]
                codes[at] = byte_codes[text[at]]
        start = stop
    return not seen & UNKNOWN_BYTE


cpdef object solve_text(a, b, Tables tables, int mode, bint path, floor=None):
    """Solve two Latin-1 strs or two bytes without packing them. Return None for anything else."""
    cdef Text first, second
    cdef Pair pair
    if not (tables.reads_bytes and read_text(<PyObject*>a, &first) and read_text(<PyObject*>b, &second)):
        return None
    if first.width != 1 or second.width != 1 or first.is_bytes != second.is_bytes:
        return None
    if first.is_bytes and not tables.reads_raw_bytes:
        return None
    # A table cut down to the symbols that occur bounds the scores more tightly, and often turns out uniform.
    if tables.model.listed and min(first.length, second.length) > LONGEST_WITH_WHOLE_TABLE:
        return None
    cdef Workspace workspace = borrow(None)
    begin_pair(&pair, &tables.model, mode, NO_FLOOR if floor is None else floor)
    pair.m = first.length
    pair.n = second.length
    pair.alphabet = BYTE_VALUES
    if mode == GLOBAL and tables.model.greedy and tables.keeps_bytes and not workspace.work.settings.reference_only:
        pair.equal_tail = equal_tail(first.data + pair.m, second.data + pair.n, min(pair.m, pair.n))
        if not path:
            pair.equal_head = equal_head(first.data, second.data, min(pair.m, pair.n) - pair.equal_tail)
    if not (encode_bytes(&workspace.work, CODES_A, tables, first.data, pair.equal_head, pair.m - pair.equal_tail,
                         &pair.a)
            and encode_bytes(&workspace.work, CODES_B, tables, second.data, pair.equal_head, pair.n - pair.equal_tail,
                             &pair.b)):
        return None
    return outcome(workspace, tables, &pair, path)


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
    cdef const uint8_t* a = start_of(&both.sequences, 0)
    cdef const uint8_t* b = start_of(&both.sequences, 1)
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t at
    if both.sequences.width == 1:
        for at in range(both.longest):
            count += a[at] != b[at]
    else:
        for at in range(both.longest):
            count += (<const code_t*>a)[at] != (<const code_t*>b)[at]
    return count
