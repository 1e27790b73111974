from libc.stdint cimport int64_t, uint64_t

from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport End, Pair

cdef enum:  # how a view's cells are laid out
    BITS  # [column + lane][which of PAIR_BITS...][level]: a vector of 64-row words
    STRIPED  # the top edge, then [column][level], as vector/one_pair/tile.pxd describes
    LANES  # [column][row]: one lane of a vector
    WAVEFRONTS  # [loss]: a `Wavefront`

ctypedef struct View

# Moves the view to a part of the table that holds cell (i, j), whose lifted score is at least the last argument.
ctypedef int (*Seek)(View*, Py_ssize_t, Py_ssize_t, int64_t) except -1 nogil

ctypedef struct View:
    int layout
    int width
    int vector_bytes
    Py_ssize_t top  # it holds the cells below this row and right of this column, and their neighbours
    Py_ssize_t left
    const char* cells
    int64_t base  # what lanes are relative to
    Py_ssize_t depth  # vectors a column
    Seek seek
    void* source
    # BITS
    Py_ssize_t kinds  # of PAIR_BITS...
    # STRIPED
    uint64_t depth_inverse
    Py_ssize_t edge_bytes
    # LANES: what lifts a row or a column
    int64_t row_step
    int64_t column_step
    # WAVEFRONTS
    int64_t match_gain
    int64_t loss_unit
    Py_ssize_t last_front

ctypedef struct Wavefront:
    const int* furthest  # the last row within this loss, by diagonal j - i
    Py_ssize_t low  # the first and the last diagonal
    Py_ssize_t high

cdef int64_t lifted_at(const View* view, Py_ssize_t i, Py_ssize_t j) noexcept nogil
cdef int walk_back(View* view, const Pair* pair, End end, int64_t lift, Result* result) except -1 nogil


cdef inline void set_depth(View* view, Py_ssize_t depth) noexcept nogil:
    view.depth = depth
    view.depth_inverse = (1ULL << 32) // depth + 1  # multiplying by it and shifting divides a row by the depth
