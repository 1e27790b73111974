# A model and mode in the numbers of 8-bit or 16-bit lanes.
#
# Local scores count up from zero and may overflow. In other modes every symbol of b is charged the best pair
# score, so that no step gains: scores count down from the top of the lane and may hit zero. Both are noticed.

from libc.stdint cimport int8_t, int16_t, int64_t, uint8_t

from editgraph._kernels.base.model cimport Model, code_t
from editgraph._kernels.base.problem cimport A_START, B_START, LOCAL
from editgraph._kernels.vector.lanes cimport LaneScores, byte_bias

cdef enum:
    GROUPS_AFTER_FAILURE = 7  # once most of a group's 8-bit lanes overflow, so many go straight to wider ones


cdef inline int64_t shift_of(const Model* model, int mode) noexcept nogil:
    return 0 if mode & LOCAL else max(model.top_score, 0)


cdef inline int lane_top(int width) noexcept nogil:
    return 127 if width == 1 else 32767


cdef inline int lane_at(const char* vector, Py_ssize_t lane, int width) noexcept nogil:
    return (<const int8_t*>vector)[lane] if width == 1 else (<const int16_t*>vector)[lane]


cdef inline void set_lane(uint8_t* table, Py_ssize_t lane, int width, int64_t value) noexcept nogil:
    if width == 1:
        (<int8_t*>table)[lane] = <int8_t>value
    else:
        (<int16_t*>table)[lane] = <int16_t>value


cdef inline bint fit_lanes(LaneScores* scores, const Model* model, int mode, int width,
                           bint rows_are_a) noexcept nogil:
    """Fill `scores`, or return False if the model does not fit lanes of this width."""
    cdef int64_t shift = shift_of(model, mode)
    cdef int64_t top = lane_top(width)
    cdef int64_t score
    cdef code_t other = model.listed
    cdef code_t row, column, x, y
    if model.floating or model.swaps or (other + 2) * width > 64:
        return False
    if 2 * (model.gap_open + model.widest_gap + max(model.top_score, 0)) > top:
        return False
    scores.width = width
    scores.classes = other + 2
    scores.gap_open = model.gap_open
    scores.local = (mode & LOCAL) != 0
    scores.start = 0 if scores.local else top
    scores.by_table = False
    scores.side = 0
    scores.match = max(model.match - shift, -top)
    scores.mismatch = max(model.pair[(other + 1) * (other + 1) - 1] - shift, -top)
    scores.free_rows = mode & (A_START if rows_are_a else B_START)
    scores.free_columns = mode & (B_START if rows_are_a else A_START)
    scores.row_step = 0 if rows_are_a else shift
    scores.column_step = shift if rows_are_a else 0
    for row in range(other + 1):
        for column in range(other + 1):
            x = row if rows_are_a else column
            y = column if rows_are_a else row
            score = model.pair[y * (other + 1) + x] - shift
            set_lane(scores.pair[row], column, width, max(score, -top))
        set_lane(scores.pair[row], other + 1, width, -top)
        scores.row_gap[row] = model.deletion[row] if rows_are_a else model.insertion[row] + shift
        set_lane(scores.column_gap, row, width, model.insertion[row] + shift if rows_are_a else model.deletion[row])
    set_lane(scores.column_gap, other + 1, width, 0)
    return True


cdef inline bint fit_bytes(LaneScores* scores, bint has_unlisted) noexcept nogil:
    """Fill the tables of bytes from the rest, or return False if a score does not fit one."""
    cdef int padding = scores.classes - 1
    cdef int listed = scores.classes - 2
    cdef int row, column, score
    for column in range(scores.classes):
        for row in range(scores.classes):
            score = -127 if padding in (row, column) else lane_at(<char*>scores.pair[row], column, scores.width)
            if not -127 <= score <= 127:
                return False
            scores.by_column[column][row] = <uint8_t>(score + byte_bias(scores.width))
    scores.by_table, scores.has_unlisted = True, has_unlisted
    scores.side = 0 if has_unlisted or listed + scores.local > 8 else listed + scores.local
    for column in range(scores.side):
        scores.square_starts[column] = column * scores.side
        for row in range(scores.side):
            scores.square[column * scores.side + row] = scores.by_column[
                padding if column == listed else column][padding if row == listed else row]
    return True


cdef inline bint is_exact(const LaneScores* scores, const Model* model, int64_t score,
                          Py_ssize_t n) noexcept nogil:
    """Whether a best score can be trusted. If not, and the mode is not local, it is still an upper bound."""
    if scores.local:
        return score + model.top_score <= lane_top(scores.width)
    return score > shift_of(model, 0) * n - scores.start
