from libc.stdint cimport int64_t, uint64_t

from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport End, Pair

cdef enum:  # how a view's cells are laid out
    BITS
    STRIPED
    LANES
    WAVEFRONTS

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
    int64_t base
    Py_ssize_t depth  # vectors a column
    uint64_t depth_inverse
    int64_t row_step  # LANES: what lifts a row or column. WAVEFRONTS: a match's gain, and the unit of loss
    int64_t column_step
    Seek seek
    void* source

ctypedef struct Wavefront:
    const int* furthest  # the last row within this loss, by diagonal j - i
    Py_ssize_t reach  # diagonals on each side

cdef int64_t lifted_at(const View* view, Py_ssize_t i, Py_ssize_t j) noexcept nogil
cdef int walk_back(View* view, const Pair* pair, End end, int64_t lift, Result* result) except -1 nogil
