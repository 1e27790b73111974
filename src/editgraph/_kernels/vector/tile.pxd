# What the two kernels for one pair, bits.pxi and striped.pxi, take and give. pair/tiles.pyx drives them.
#
#              columns
#          +---above---+        A strip is a run of rows, and a tile up to TILE_COLUMNS columns of one.
#   beside |   tile    | out    A tile reads the edges of its two neighbours and leaves its own, bottom and right.
#          +----out----+        Where a neighbour was not filled stands a *wall*: the score of one plain gap.

from libc.stdint cimport int64_t, uint16_t

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.settings cimport TILE_COLUMNS

cdef enum:  # the vectors that the bit-parallel kernel stores at each step: where that step is optimal
    PAIR_BITS
    DELETE_BITS
    SWAP_BITS

cdef enum:
    TILE_WORDS = 5  # of a row of bits: a bit a column, and the steps by which the last lane lags
    PROFILE_SLOTS = 128  # symbols of b whose gains against a strip are kept

ctypedef struct Strip:
    const Pair* pair
    Py_ssize_t top  # rows above it
    int rows
    int depth  # vectors a column
    char* scratch
    uint16_t* slots  # for each code, its place among the strip's match masks; zero when unused

ctypedef struct Edges:
    # What a tile leaves for its neighbours; the kernel's own arrays follow.
    int64_t corner  # the lifted score at the bottom right
    int64_t base  # what stored lanes are relative to

ctypedef struct Tile:
    Py_ssize_t left  # columns before it
    int columns
    const Edges* above  # NULL: a wall of `top_wall`, or a free start if `free_top`
    const Edges* beside
    int64_t corner  # top left
    int64_t top_right
    int64_t top_wall
    int64_t left_wall
    bint free_top
    bint free_left
    int64_t lift  # of the top left corner
    Edges* out
    char* cells  # if set, takes what the backtrace reads
    int64_t best  # local mode: the score to equal; then the tile's best, if `best_row` is not 0
    int best_row


cdef inline Py_ssize_t striped_header_bytes(int width) noexcept nogil:
    """Stored cells and a tile's edges both open with two rows of lanes: scores, then vertical gaps."""
    return 2 * (TILE_COLUMNS * width + WIDEST_VECTOR)
