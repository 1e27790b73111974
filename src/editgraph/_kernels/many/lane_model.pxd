# A model and mode in the numbers of 8-bit or 16-bit lanes, whose values run from 0 to `lane_top`.
#
#                  a score of zero is   a lane is too narrow if
#     local        0                    its best comes near the top
#     extend       half the top         the sequences are long enough to climb from 0 to there
#     the others   the top              its result is 0
#
# In the others every symbol of b is charged the best pair score, so that no step gains and scores only count down.

from libc.stdint cimport INT8_MAX, INT16_MAX, int8_t, int16_t, int64_t, uint8_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport LOOKUP_BYTES
from editgraph._kernels.base.model cimport Gaps, Model, code_t, scores_against
from editgraph._kernels.base.planner cimport DECLINED, Job
from editgraph._kernels.base.problem cimport (
    A_START, B_START, EXTEND, GLOBAL, LOCAL, PATH, Pair, counts_edits, ends_anywhere,
)
from editgraph._kernels.base.tuning cimport LANE_CELL_CYCLES, LANE_COLUMN_CYCLES, SET_UP_CYCLES
from editgraph._kernels.base.work cimport Work
from editgraph._kernels.pair.tiled.shape cimport BIT_LANES, tile_cycles
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.lanes cimport (
    EXTRA_CLASSES, GIVEN_CLASSES, LARGEST_SQUARE_SIDE, GivenRow, LaneScores, byte_bias,
)

cdef enum:
    LOWEST_BYTE_SCORE = -127
    MOST_LANE_CLASSES = LOOKUP_BYTES - EXTRA_CLASSES


cdef inline int64_t shift_of(const Model* model, int mode) noexcept nogil:
    """What every symbol of b is charged."""
    return 0 if ends_anywhere(mode) else max(model.top_score, 0)


cdef inline int lane_top(int width) noexcept nogil:
    return INT8_MAX if width == 1 else INT16_MAX


cdef inline int lane_at(const char* vector, Py_ssize_t lane, int width) noexcept nogil:
    return (<const int8_t*>vector)[lane] if width == 1 else (<const int16_t*>vector)[lane]


cdef inline int64_t lane_score(const LaneScores* scores, const char* vector, Py_ssize_t lane, Py_ssize_t i,
                               Py_ssize_t j) noexcept nogil:
    """The score that a lane of cell (i, j) stands for."""
    return lane_at(vector, lane, scores.width) - scores.start + i * scores.row_step + j * scores.column_step


cdef inline void set_lane(uint8_t* table, Py_ssize_t lane, int width, int64_t value) noexcept nogil:
    if width == 1:
        (<int8_t*>table)[lane] = <int8_t>value
    else:
        (<int16_t*>table)[lane] = <int16_t>value


cdef inline bint width_suffices(const Model* model, int mode, int width) noexcept nogil:
    """The classes must fit one lookup table, and the dearest single step half a lane."""
    cdef const Gaps* gaps = &model.gaps
    if (model.last_of_a + EXTRA_CLASSES) * width > LOOKUP_BYTES or width == 1 and (gaps.two_pieces or mode & EXTEND):
        return False
    return 2 * (gaps.opening + gaps.widest + gaps.short_surcharge + max(model.top_score, 0)) <= lane_top(width)


cdef inline void fill_by_class(LaneScores* scores, const Model* model, int64_t shift, bint rows_are_a) noexcept nogil:
    cdef int width = scores.width
    cdef int64_t top = lane_top(width)
    cdef code_t padding = model.last_of_a + 1
    cdef code_t row, column
    cdef int64_t score
    for row in range(padding):
        for column in range(padding):
            score = scores_against(model, column)[row] if rows_are_a else scores_against(model, row)[column]
            set_lane(scores.pair[row], column, width, max(score - shift, -top))
        set_lane(scores.pair[row], padding, width, -top)
        scores.row_gap[row] = model.gaps.deletion[row] if rows_are_a else model.gaps.insertion[row] + shift
        set_lane(scores.column_gap, row, width,
                 model.gaps.insertion[row] + shift if rows_are_a else model.gaps.deletion[row])
    set_lane(scores.column_gap, padding, width, 0)


cdef inline bint fit_lanes(LaneScores* scores, const Model* model, int mode, int width,
                           bint rows_are_a) noexcept nogil:
    """Fill `scores`, or return False if the model does not fit lanes of this width."""
    cdef int64_t shift = shift_of(model, mode)
    cdef int64_t top = lane_top(width)
    cdef code_t other = model.last_of_a
    if not width_suffices(model, mode, width):
        return False
    scores.width = width
    scores.classes = model.last_of_a + EXTRA_CLASSES
    scores.counts_up = ends_anywhere(mode)
    scores.start = 0 if mode & LOCAL else top // 2 if mode & EXTEND else top
    scores.gap_open = model.gaps.opening
    scores.two_pieces = model.gaps.two_pieces
    scores.short_open = model.gaps.short_opening
    scores.short_surcharge = model.gaps.short_surcharge
    scores.by_table = False
    scores.side = 0
    scores.match = max(model.match - shift, -top)
    scores.mismatch = max(scores_against(model, other)[other] - shift, -top)
    scores.free_rows = mode & (A_START if rows_are_a else B_START)
    scores.free_columns = mode & (B_START if rows_are_a else A_START)
    scores.row_step = 0 if rows_are_a else shift
    scores.column_step = shift if rows_are_a else 0
    fill_by_class(scores, model, shift, rows_are_a)
    return True


cdef inline bint fit_positions(LaneScores* scores, const Model* model, int mode, const code_t* positions,
                               Py_ssize_t count, GivenRow* rows) noexcept nogil:
    """Write a profile's rows, and set the top border's gaps. Return False if a number does not fit."""
    cdef int64_t shift = shift_of(model, mode)
    cdef int64_t score, opening, extension
    cdef Py_ssize_t at
    cdef code_t x
    if model.last_of_a + EXTRA_CLASSES > GIVEN_CLASSES:
        return False
    for at in range(count):
        opening = model.gaps.opening if model.gaps.by_position == NULL else model.gaps.by_position[positions[at]]
        extension = model.gaps.insertion[positions[at]]
        if 2 * (opening + model.gaps.widest + max(model.top_score, 0)) > lane_top(scores.width):
            return False
        rows[at].gap_open, rows[at].row_gap, rows[at].column_gap = opening, extension + shift, extension
        memset(rows[at].scores, LOWEST_BYTE_SCORE + byte_bias(scores.width), GIVEN_CLASSES)
        for x in range(model.last_of_a + 1):
            score = max(scores_against(model, positions[at])[x] - shift, -lane_top(scores.width))
            if not LOWEST_BYTE_SCORE <= score <= -LOWEST_BYTE_SCORE:
                return False
            rows[at].scores[x] = <uint8_t>(score + byte_bias(scores.width))
    scores.gap_open = rows.gap_open
    set_lane(scores.column_gap, 0, scores.width, rows.column_gap)
    return True


cdef inline void fill_square(LaneScores* scores) noexcept nogil:
    """Copy `by_column` into one lookup table, without the class of unlisted codes."""
    cdef int padding = scores.classes - 1
    cdef int listed = scores.classes - EXTRA_CLASSES
    cdef int row, column
    for column in range(scores.side):
        scores.square_starts[column] = column * scores.side
        for row in range(scores.side):
            scores.square[column * scores.side + row] = scores.by_column[
                padding if column == listed else column][padding if row == listed else row]


cdef inline bint fit_bytes(LaneScores* scores, bint has_unlisted) noexcept nogil:
    """Fill the tables of bytes from the rest, or return False if a score does not fit one."""
    cdef int padding = scores.classes - 1
    cdef int row, column, score
    for column in range(scores.classes):
        for row in range(scores.classes):
            score = LOWEST_BYTE_SCORE
            if padding not in (row, column):
                score = lane_at(<char*>scores.pair[row], column, scores.width)
            if not LOWEST_BYTE_SCORE <= score <= -LOWEST_BYTE_SCORE:
                return False
            scores.by_column[column][row] = <uint8_t>(score + byte_bias(scores.width))
    scores.by_table = True
    scores.has_unlisted = has_unlisted
    scores.side = scores.classes - EXTRA_CLASSES + scores.counts_up  # only lanes that count up are padded
    if has_unlisted or scores.side > LARGEST_SQUARE_SIDE:
        scores.side = 0
    fill_square(scores)
    return True


cdef inline bint lanes_hold(const LaneScores* scores, const Model* model, Py_ssize_t rows) noexcept nogil:
    """What can be known before a fill: that in an extension no path gets from 0 to the start, or past the top."""
    return not (scores.counts_up and scores.start) or model.top_score * (rows + 1) < scores.start


cdef inline bint settle(const LaneScores* scores, const Model* model, int64_t* score, Py_ssize_t n,
                        int64_t floor) noexcept nogil:
    """Whether a lane was wide enough for its score to be reported.

    One that counted down to 0 holds only an upper bound. That will do if it is below the floor.
    """
    if scores.counts_up:
        return scores.start + score[0] + model.top_score <= lane_top(scores.width)
    cdef int64_t lowest = shift_of(model, GLOBAL) * n - scores.start
    if score[0] <= lowest < floor:
        score[0] = floor - 1
        return True
    return score[0] > lowest


cdef inline double group_cycles(const Work* work, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    """Those of a group of such pairs in lanes."""
    return 0 if work.settings.eager else SET_UP_CYCLES + <double>n * (LANE_COLUMN_CYCLES + LANE_CELL_CYCLES * m)


cdef inline double cycles_alone(const Work* work, const Model* model, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    """Those of one of them by itself, in tiles."""
    return SET_UP_CYCLES + tile_cycles(work, BIT_LANES if model.edits else sizeof(int16_t), m, n, False)


cdef inline double lane_cycles(const Job* job) except -1 nogil:
    """Each group that would not repay its lanes is solved one by one, so they are never dearer than that."""
    cdef const Pair* pair = job.pair
    if pair.model.last_of_a > MOST_LANE_CLASSES or counts_edits(pair.model, pair.mode) and not job.traits & PATH:
        return DECLINED
    return min(job.sure_cycles, LANE_CELL_CYCLES * <double>pair.m * pair.n / backend_of(job.work).vector_bytes)
