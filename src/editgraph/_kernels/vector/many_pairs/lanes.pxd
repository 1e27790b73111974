# What lanes.pxi takes and gives. many/lane_model.pxd turns a model into `LaneScores`.

from libc.stdint cimport uint8_t

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, LOOKUP_BYTES, WIDEST_VECTOR, round_up

cdef enum:
    COLUMNS_A_PASS = 4  # over the rows
    SLOT_VECTORS = COLUMNS_A_PASS + 1  # a row symbol's scores against those columns, and its gap
    LARGEST_SQUARE_SIDE = 8  # so that the square is one lookup table
    EXTRA_CLASSES = 2  # after the listed codes: all other codes, and padding
    GIVEN_CLASSES = 32  # the symbols of a profile, and padding

cdef enum:  # `LaneJob.column_mask`
    KEEP_EVERY_COLUMN = -1
    KEEP_LAST_PASS = COLUMNS_A_PASS - 1
    KEEP_LAST_COLUMN = 0  # for the best score anywhere

ctypedef struct LaneScores:
    # A model in the lanes' own numbers.
    int width  # bytes a lane
    int classes  # listed codes, one for the rest, and one for padding
    int start  # the lane value of a score of zero
    bint counts_up  # the best cell anywhere is wanted; else no step gains
    int gap_open
    bint two_pieces
    int short_open  # the other piece, as in `Model`
    int short_surcharge
    int match
    int mismatch  # of unlisted codes
    bint free_rows  # the first rows may stay out
    bint free_columns
    int row_step  # what every row, or every column, was charged so that no step gains
    int column_step
    uint8_t pair[LOOKUP_BYTES][LOOKUP_BYTES]  # [row class]: lanes by column class
    uint8_t column_gap[LOOKUP_BYTES]  # lanes by class
    int row_gap[LOOKUP_BYTES]
    # For lanes with rows of their own under a table: scores as bytes at either width, plus `byte_bias`.
    bint by_table
    bint has_unlisted
    uint8_t by_column[LOOKUP_BYTES][LOOKUP_BYTES]  # [column class][row class]
    int side  # of `square`; 0 if the classes are too many for it
    uint8_t square[LOOKUP_BYTES]  # the same in one lookup table, with padding last
    uint8_t square_starts[LOOKUP_BYTES]  # by column class

ctypedef struct GivenRow:
    # A position of a profile, in the lanes' own numbers. Its scores are followed by LOOKUP_BYTES readable bytes.
    uint8_t scores[GIVEN_CLASSES]  # plus `byte_bias`
    int gap_open
    int row_gap
    int column_gap

ctypedef struct LaneJob:
    const LaneScores* scores
    const char* columns  # a vector of codes each
    Py_ssize_t column_count  # a multiple of COLUMNS_A_PASS
    Py_ssize_t first_column  # a fill may be resumed
    Py_ssize_t rows
    # Either every lane has its own rows,
    const char* row_codes  # a vector of codes each
    const uint8_t* row_classes  # under a table without a square: [lane][row], in whole vectors
    # or all share a profile,
    const GivenRow* given_rows
    # or all share a sequence.
    const uint8_t* row_slots  # an index into `slot_codes` for each row, and any one more
    const uint8_t* slot_codes
    int slot_count
    char* scratch  # lane_scratch_vectors(rows), and with `row_classes` table_scratch_vectors(rows) more
    char* cells  # [column & column_mask][row], borders included
    Py_ssize_t column_mask
    char* best  # when counting up: a vector, or one a row when every column is kept


cdef inline Py_ssize_t gap_vectors(Py_ssize_t rows) noexcept nogil:
    """The scratch opens with the gaps across each row, the top border first, once for each piece."""
    return 2 * (rows + 1)


cdef inline Py_ssize_t lane_scratch_vectors(Py_ssize_t rows) noexcept nogil:
    return gap_vectors(rows) + SLOT_VECTORS * BYTE_VALUES


cdef inline Py_ssize_t table_scratch_vectors(Py_ssize_t rows) noexcept nogil:
    """Every row's scores against a pass's columns, and one column's before they are transposed."""
    return (COLUMNS_A_PASS + 1) * round_up(rows, WIDEST_VECTOR)


cdef inline int byte_bias(int width) noexcept nogil:
    """What keeps a byte from being negative, so that a wider lane need not extend its sign."""
    return 0 if width == 1 else 128
