# What lanes.pxi takes and gives.

from libc.stdint cimport uint8_t

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR, round_up

ctypedef struct LaneScores:
    # A model in the lanes' own numbers: positions along the shared sequence are rows.
    int width
    int classes  # listed codes, one for the rest, and one for padding
    int start  # the lane value of a score of zero
    int gap_open
    int match
    int mismatch  # of unlisted codes
    bint local
    bint free_rows  # the first rows may stay out
    bint free_columns
    int row_step  # what a row or a column loses at a free start
    int column_step
    uint8_t pair[64][64]  # [row class]: lanes by column class
    uint8_t column_gap[64]
    int row_gap[64]
    # For lanes with rows of their own under a table: scores as bytes at either width, plus `byte_bias`.
    bint by_table
    bint has_unlisted
    uint8_t by_column[64][64]  # [column class][row class]
    int side  # of `square`; 0 if the classes are too many for it
    uint8_t square[64]  # the same in one lookup table, with padding last
    uint8_t square_starts[64]  # by column class

ctypedef struct LaneJob:
    const LaneScores* scores
    const char* columns  # a vector of codes each
    Py_ssize_t column_count  # a multiple of 4
    Py_ssize_t first_column  # a fill may be resumed
    Py_ssize_t rows
    const char* row_codes  # a vector of codes each, when every lane has its own rows
    const uint8_t* row_classes  # and without a square also these: [lane][row], in whole vectors
    const uint8_t* row_slots  # else an index into `slot_codes`
    const uint8_t* slot_codes
    int slot_count
    char* scratch  # lane_scratch_vectors(rows), and with `row_classes` table_scratch_vectors(rows) more
    char* cells  # [column & column_mask][row], borders included
    Py_ssize_t column_mask  # -1 keeps every column, 3 the last four, and 0, for local scores, the last
    char* best  # local mode: a vector, or one a row when every column is kept


cdef inline Py_ssize_t lane_scratch_vectors(Py_ssize_t rows) noexcept nogil:
    return rows + 3 + 5 * 256


cdef inline Py_ssize_t table_scratch_vectors(Py_ssize_t rows) noexcept nogil:
    return 5 * round_up(rows, WIDEST_VECTOR)


cdef inline int byte_bias(int width) noexcept nogil:
    """What keeps a byte from being negative, so that a wider lane need not extend its sign."""
    return 0 if width == 1 else 128
