# The structs that the kernels share. docs/architecture.md explains "lifted" scores, strips and tiles.

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

cdef extern from "compiler.h" nogil:
    bint EDITGRAPH_CHECKED
    int eg_lowest_bit(uint64_t x)
    int eg_highest_bit(uint64_t x)
    int eg_popcount(uint64_t x)
    bint eg_unlikely(bint condition)
    void eg_prefetch(const void* address)

cdef extern from * nogil:
    """
    #define EG_NO_SCORE (-((int64_t)1 << 62))
    """
    # Below every whole score, with room left to subtract from it.
    const int64_t NO_SCORE "EG_NO_SCORE"

# Equal symbols have equal codes. Codes below `Model.listed` have table rows of their own.
ctypedef uint32_t code_t

ctypedef fused symbol_t:
    uint8_t
    code_t

cdef enum:  # modes, as in _models/modes.py
    A_START = 1
    A_END = 2
    B_START = 4
    B_END = 8
    LOCAL = 16

cdef enum:  # models that the bit-parallel kernels can run
    WEIGHTED = 0
    LEVENSHTEIN = 1
    INDEL = 2
    OSA = 3

cdef enum:  # the vectors that the bit-parallel kernel stores at each step: where that step is optimal
    PAIR_BITS
    DELETE_BITS
    SWAP_BITS

cdef enum:
    WIDEST_VECTOR = 64  # bytes
    SQUARE = 64
    NOWHERE = -(1 << 30)  # the row of a diagonal that no path reaches
    TILE_COLUMNS = 256
    TILE_WORDS = 5  # a bit a column, and the steps by which the last lane lags
    PROFILE_SLOTS = 128
    MOST_WORDS = 16  # of a pattern that shares a vector with others
    PAD = 255  # fills a lane past the end of its sequence; the code below it fills rows
    SCAN_CLASSES = 16  # as many as one byte shuffle can look up on every CPU
    BLOCK = 16  # symbols of each lane that are transposed at once

ctypedef struct Model:
    code_t listed
    bint floating  # the tables hold doubles, and scores travel as `real_key`
    # By class: a listed code, or a last one for all the others.
    const int64_t* pair  # [row_of[b's class]][a's class]. Up to SQUARE classes, each has its row, `equal` included
    const int64_t* row_of
    const int64_t* equal  # the score of a code with itself
    const int64_t* deletion
    const int64_t* insertion
    const uint8_t* same  # [b's class][a's class]: different codes that count as a match; or NULL
    int64_t match  # of two equal unlisted codes
    int64_t gap_open
    int64_t transpose
    double real_gap_open
    double real_transpose
    bint swaps
    bint never_gains  # no step scores above zero
    const double* ideal  # the most that a symbol of b can score
    double deletion_loss  # the least by which each gap symbol falls short of that
    double insertion_loss
    # The rest is derived, for whole numbers only. A pair's gain is its score plus both symbols' gap penalties.
    int edits
    bint greedy  # equal symbols can always be paired without loss
    bint even_gaps
    int64_t top_score
    int64_t top_gain
    int64_t widest_gap
    int64_t least_deletion
    int64_t least_insertion
    const int64_t* best_gain_a
    const int64_t* best_gain_b
    const int64_t* best_score_b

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
    # Rows that column j may not pair with are blocked_rows[blocked_starts[j]:blocked_starts[j + 1]].
    const int64_t* blocked_starts
    const int64_t* blocked_rows
    # The caller's own m by n scores, in place of the model's.
    const char* scores
    Py_ssize_t score_strides[2]
    bint single_precision

ctypedef struct Result:
    int64_t score
    Py_ssize_t a_start
    Py_ssize_t a_end
    Py_ssize_t b_start
    Py_ssize_t b_end
    char* text  # the CIGAR, written backwards from `text_end`
    char* text_end
    char run_op
    Py_ssize_t run_length

ctypedef struct Sequences:
    const uint8_t* data  # followed by WIDEST_VECTOR readable bytes
    const int64_t* offsets
    int width  # bytes a code: 1 or 4
    Py_ssize_t count
    Py_ssize_t alphabet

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

ctypedef struct Panel:
    # Sequences side by side, one a lane, as patterns for the bit-parallel kernel.
    int width
    int words  # lanes that one pattern spans
    int blocks  # vectors across
    int shortest
    int longest
    int edits
    char* columns  # [block][position]
    char* occupied  # [word][block]: the bits that each pattern covers
    char* masks  # [code][word][block]: where the symbol stands

ctypedef struct Edits:
    # Every lane's count, cut to `cap`; or, given `positions`, a list of those below it.
    int cap
    int* edits
    int* positions
    int count
    uint64_t blocks  # a bit for each block to do
    Py_ssize_t ahead  # bytes from `edits` to where the next text's will go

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

ctypedef struct Scan:
    int width
    int length
    int bound
    uint8_t classes[64]  # by a symbol's low five bits
    uint8_t masks[8][64]  # [byte of the lane][class]: the rows that match

ctypedef struct Front:
    # The furthest row on each diagonal j - i, and those of lower losses from which an edit leads to it.
    int* front
    int* deleting  # NULL when gaps cost nothing to open
    int* inserting
    const int* before
    const int* mismatched
    const int* opened
    const int* deleted
    const int* inserted
    Py_ssize_t reach
    Py_ssize_t margin  # of empty diagonals, so that later, wider fronts can read this one unchecked
    const char* a  # both go on past their ends
    const char* b
    bint in_bytes
    Py_ssize_t m
    Py_ssize_t n

ctypedef struct Backend:
    int vector_bytes
    void (*prepare_bits)(Strip*) noexcept nogil
    void (*fill_bits)(Strip*, Tile*) noexcept nogil
    void (*prepare_striped)(Strip*, int width) noexcept nogil
    void (*fill_striped)(Strip*, Tile*, int width) noexcept nogil
    void (*transpose)(const uint8_t** starts, const int* lengths, int longest, int width, int pad,
                      char* out) noexcept nogil
    void (*panel_rows)(Panel*, int block, const int* lengths) noexcept nogil
    void (*panel_masks)(Panel*, int code) noexcept nogil
    void (*panel_distances)(Panel*, const uint8_t* text, Py_ssize_t length, Edits* out) noexcept nogil
    void (*pair_distances)(const char* a, const char* b, const int* m, const int* n, int edits,
                           int* out) noexcept nogil
    int (*advance_front)(const Front*) noexcept nogil
    void (*fill_lanes)(LaneJob*) noexcept nogil
    void (*first_peaks)(const char* column, Py_ssize_t rows, int width, int* out) noexcept nogil
    void (*scan)(const Scan*, const uint8_t* text, Py_ssize_t stride, Py_ssize_t blocks,
                 uint64_t* out) noexcept nogil


cdef inline code_t class_of(const Model* model, code_t code) noexcept nogil:
    return code if code < model.listed else model.listed


cdef inline const int64_t* scores_against(const Model* model, code_t y) noexcept nogil:
    return model.pair + model.row_of[class_of(model, y)] * (model.listed + 1)


cdef inline const int64_t* score_entry(const Model* model, code_t x, code_t y) noexcept nogil:
    if model.listed and model.listed < SQUARE and max(x, y) < model.listed:
        return model.pair + y * (model.listed + 1) + x
    return (model.equal if x == y else scores_against(model, y)) + class_of(model, x)


cdef inline int64_t pair_score(const Model* model, code_t x, code_t y) noexcept nogil:
    return score_entry(model, x, y)[0]


cdef inline int64_t deletion_of(const Model* model, code_t x) noexcept nogil:
    return model.deletion[class_of(model, x)]


cdef inline int64_t insertion_of(const Model* model, code_t y) noexcept nogil:
    return model.insertion[class_of(model, y)]


cdef inline int64_t pair_gain(const Model* model, code_t x, code_t y) noexcept nogil:
    return pair_score(model, x, y) + deletion_of(model, x) + insertion_of(model, y)


cdef inline char pair_op(const Model* model, code_t x, code_t y) noexcept nogil:
    cdef bint same = x == y
    if model.same != NULL:
        same |= model.same[<size_t>class_of(model, y) * (model.listed + 1) + class_of(model, x)]
    return c'X' - (c'X' - c'=') * same


cdef inline int64_t score_of_edits(const Model* model, Py_ssize_t m, Py_ssize_t n,
                                   int64_t edits) noexcept nogil:
    """The global score that so many unit edits stand for."""
    return (model.top_gain * (m + n - edits) >> 1) - m * model.deletion[0] - n * model.insertion[0]


cdef inline double ideal_score(const Model* model, const code_t* b, Py_ssize_t n) noexcept nogil:
    """More than any alignment of all of b can score, rounding errors included."""
    cdef double total = 0, size = 0
    cdef Py_ssize_t j
    for j in range(n):
        total += model.ideal[class_of(model, b[j])]
        size += fabs(model.ideal[class_of(model, b[j])])
    return total + 1e-6 * size


cdef inline Py_ssize_t gaps_within(double ideal, double score, double loss, Py_ssize_t most) noexcept nogil:
    """How many gap symbols that each lose so much an alignment of this score can hold, up to `most`."""
    cdef double spare = (ideal - score + 1e-6 * fabs(score)) / loss if loss else INFINITY
    return <Py_ssize_t>max(spare, 0) if spare < most else most


cdef inline int64_t real_key(double score) noexcept nogil:
    """An integer that sorts as the double does, so that one code path compares both kinds of score."""
    cdef int64_t bits
    score += 0.0
    memcpy(&bits, &score, 8)
    return bits if bits >= 0 else -(bits & 0x7fffffffffffffffLL)


cdef inline double real_of(int64_t key) noexcept nogil:
    cdef double size
    cdef int64_t bits = key if key >= 0 else -key
    memcpy(&size, &bits, 8)
    return size if key >= 0 else -size


cdef inline double number_of(const Model* model, int64_t score) noexcept nogil:
    return real_of(score) if model.floating else <double>score


cdef inline Py_ssize_t length_of(const Sequences* sequences, Py_ssize_t index) noexcept nogil:
    return sequences.offsets[index + 1] - sequences.offsets[index]


cdef inline const uint8_t* start_of(const Sequences* sequences, Py_ssize_t index) noexcept nogil:
    return sequences.data + sequences.offsets[index] * sequences.width


cdef inline Py_ssize_t divide_up(Py_ssize_t size, Py_ssize_t unit) noexcept nogil:
    return (size + unit - 1) // unit


cdef inline Py_ssize_t round_up(Py_ssize_t size, Py_ssize_t unit) noexcept nogil:
    return divide_up(size, unit) * unit


cdef inline Py_ssize_t striped_header_bytes(int width) noexcept nogil:
    """Stored cells and a tile's edges both open with two rows of lanes: scores, then vertical gaps."""
    return 2 * (TILE_COLUMNS * width + WIDEST_VECTOR)


cdef inline Py_ssize_t lane_scratch_vectors(Py_ssize_t rows) noexcept nogil:
    return rows + 3 + 5 * 256


cdef inline Py_ssize_t table_scratch_vectors(Py_ssize_t rows) noexcept nogil:
    return 5 * round_up(rows, WIDEST_VECTOR)


cdef inline int byte_bias(int width) noexcept nogil:
    """What keeps a byte from being negative, so that a wider lane need not extend its sign."""
    return 0 if width == 1 else 128


cdef inline void flush_run(Result* result) noexcept nogil:
    cdef size_t length = result.run_length
    cdef char* text = result.text
    if length:
        text -= 1
        text[0] = result.run_op
    while length:
        text -= 1
        text[0] = <char>(48 + length % 10)
        length //= 10
    result.text = text
    result.run_length = 0


cdef inline void prepend(Result* result, char op, Py_ssize_t length) noexcept nogil:
    """Put `length` columns of `op` before those already traced."""
    cdef Py_ssize_t run = result.run_length
    cdef bint ends_run = (op != result.run_op) & (length != 0) & (run != 0)
    if eg_unlikely(ends_run & (run > 9)):
        flush_run(result)
    else:
        # Matches and mismatches alternate unpredictably, so a short run is written without a branch.
        (result.text - 1)[0], (result.text - 2)[0] = result.run_op, <char>(48 + run)
        result.text -= 2 * ends_run
        result.run_length = run & (<Py_ssize_t>ends_run - 1)
    result.run_op = op if length else result.run_op
    result.run_length += length
