# One pair to align, and the cells in which its alignment may end.
#
#            j = 0 ........ n       b
#     i = 0    +------------+      B_START: a path may start anywhere in row 0
#       :      |            |      A_START: ... anywhere in column 0
#     i = m    +------------+      B_END:   it may end anywhere in row m
#       a                          A_END:   ... anywhere in column n

from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport DELETION, INDEL, UNIT_EDITS, Model, code_t, is_within, opening_of
from editgraph._kernels.base.sequences cimport Sequences, codes_of, length_of
from editgraph._kernels.base.work cimport CODES_A, CODES_B, Work, reserve

cdef extern from "<stdint.h>" nogil:
    const int64_t NO_FLOOR "(-INT64_MAX)"

cdef enum:  # modes, as in _models/modes.py
    GLOBAL = 0
    A_START = 1
    A_END = 2
    B_START = 4
    B_END = 8
    LOCAL = 16  # a path may start and end anywhere; it comes with the four above
    EXTEND = 32  # it starts in the corner and may end anywhere; it comes with both free ends
    GAPS_RIGHT = 64  # not for a `Pair`: its caller takes this off, and mirrors the path

cdef enum:  # the other traits of a pair, beside its mode and its model's
    PATH = 1 << 7  # the alignment is wanted, and not only its score
    EDGE_SCORES = 1 << 8  # so is the `last_column` or the `last_row`
    BLOCKED = 1 << 9  # some symbols may not pair
    GIVEN_SCORES = 1 << 10
    DELETES_FIRST = 1 << 11
    FREE_ENDS = A_START | A_END | B_START | B_END
    EVERY_MODE = FREE_ENDS | LOCAL | EXTEND

ctypedef struct Pair:
    const Model* model
    const code_t* a
    const code_t* b
    Py_ssize_t m
    Py_ssize_t n
    Py_ssize_t alphabet  # every code is below it
    int mode
    int64_t floor  # a score below it may be reported as any other score below it
    Py_ssize_t equal_head  # so many symbols at each end are known to be equal, and their codes may be missing
    Py_ssize_t equal_tail
    int64_t* last_column  # if set, takes the score of ending at each of the m + 1 rows
    int64_t* last_row  # likewise for the n + 1 columns, under B_END; either one turns pruning off
    bint deletes_first  # in place of the tie rule, under linear gaps: the optimal path furthest up and right
    # Rows that column j may not pair with are blocked_rows[blocked_starts[j]:blocked_starts[j + 1]].
    const int64_t* blocked_starts
    const int64_t* blocked_rows
    # The caller's own m by n scores, in place of the model's.
    const char* scores
    Py_ssize_t score_strides[2]
    bint single_precision

ctypedef struct End:
    int64_t score
    Py_ssize_t i
    Py_ssize_t j
    bint next_ties  # the next cell along the same free edge has the same score


cdef inline bint ends_anywhere(int mode) noexcept nogil:
    return mode & (LOCAL | EXTEND)


cdef inline void begin_pair(Pair* pair, const Model* model, int mode, int64_t floor) noexcept nogil:
    pair.model = model
    pair.mode = mode
    pair.floor = floor
    pair.equal_head = pair.equal_tail = 0
    pair.last_column = pair.last_row = NULL
    pair.blocked_starts = NULL
    pair.scores = NULL
    pair.deletes_first = False


cdef inline int traits_of(const Pair* pair, bint path) noexcept nogil:
    return (pair.model.traits | pair.mode | PATH * (path != 0) | BLOCKED * (pair.blocked_starts != NULL)
            | EDGE_SCORES * (pair.last_column != NULL or pair.last_row != NULL)
            | GIVEN_SCORES * (pair.scores != NULL) | DELETES_FIRST * pair.deletes_first)


cdef inline bint counts_edits(const Model* model, int mode) noexcept nogil:
    """Whether a score follows from a global count of unit edits between plain codes."""
    return is_within(model.traits | mode, UNIT_EDITS)


cdef inline bint starts_in_bits(const Pair* pair) noexcept nogil:
    """Under unit edits: whether column 0 can be written as bits. A free start must be one of equal costs."""
    cdef const Model* model = pair.model
    return not pair.mode & A_START or model.edits != INDEL and 2 * model.gaps.deletion[0] == model.top_gain


cdef inline int64_t surcharge_in(const Pair* pair, Py_ssize_t j) noexcept nogil:
    """Under gaps by position: what each symbol of a deletion in column j loses in lifted scores."""
    cdef const Model* model = pair.model
    return 0 if model.gaps.by_position == NULL else model.gaps.insertion[pair.b[0] - 1 + j] - model.gaps.deletion[0]


cdef inline int64_t gap_loss(const Pair* pair, int side, Py_ssize_t j, Py_ssize_t length) noexcept nogil:
    """What a whole gap that opens in column j loses in lifted scores."""
    if pair.model.gaps.by_position == NULL:
        return opening_of(pair.model, side, length)
    return pair.model.gaps.by_position[pair.b[0] - 1 + j] + (length * surcharge_in(pair, j) if side == DELETION else 0)


cdef inline int load_pair(Work* work, Pair* pair, const Sequences* a, Py_ssize_t i, const Sequences* b,
                          Py_ssize_t j) except -1 nogil:
    pair.a, pair.m = codes_of(work, CODES_A, a, i), length_of(a, i)
    pair.b, pair.n = codes_of(work, CODES_B, b, j), length_of(b, j)
    pair.alphabet = max(a.alphabet, b.alphabet)
    return 0


cdef inline int mirror_pair(Work* work, int buffer, Pair* pair) except -1 nogil:
    """Point the pair at reversed copies of its sequences."""
    cdef code_t* codes = <code_t*>reserve(work, buffer, (pair.m + pair.n) * sizeof(code_t))
    cdef Py_ssize_t at
    for at in range(pair.m):
        codes[at] = pair.a[pair.m - 1 - at]
    for at in range(pair.n):
        codes[pair.m + at] = pair.b[pair.n - 1 - at]
    pair.a, pair.b = codes, codes + pair.m
    return 0


cdef inline const char* given_address(const Pair* pair, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return pair.scores + i * pair.score_strides[0] + j * pair.score_strides[1]


cdef inline double given_score(const Pair* pair, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    """The caller's score of a[i] with b[j]."""
    cdef const char* given = given_address(pair, i, j)
    return (<const float*>given)[0] if pair.single_precision else (<const double*>given)[0]


cdef inline End no_end() noexcept nogil:
    return End(NO_FLOOR, -2, -2, False)  # no cell follows this one, so `offer_end` sees no tie


cdef inline void offer_end(End* end, int64_t score, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    """Keep the first of the best cells offered along one edge."""
    if score > end.score:
        end[0] = End(score, i, j, False)
    elif score == end.score and i + j == end.i + end.j + 1:
        end.next_ties = True


cdef inline End earlier_end(End on_last_column, End on_last_row, Py_ssize_t m) noexcept nogil:
    if on_last_column.score > on_last_row.score or (
            on_last_column.score == on_last_row.score and on_last_column.i < m):
        return on_last_column
    return on_last_row
