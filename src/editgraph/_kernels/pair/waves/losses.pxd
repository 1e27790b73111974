# A model and a mode in units of loss, and which diagonals a loss can reach.
#
# A *loss* is twice what a path falls short of matching everything before its end (wavefront.pyx).

from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport Model, pair_gain
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, GLOBAL, ends_anywhere
from editgraph._kernels.base.tuning cimport LARGEST_LONG_OPENING, LARGEST_PENALTY
from editgraph._kernels.vector.one_pair.fronts cimport MOST_PIECES, Front

ctypedef struct GapPrice:
    int opening
    int symbol

ctypedef struct Penalties:
    int64_t unit  # of loss; the others count in it
    int mismatch
    int pieces
    GapPrice[MOST_PIECES] gaps  # the long piece first, whose symbols lose the least
    int left_out  # a symbol before a free start
    int least_step  # from one diagonal to the next, by a gap or by another start
    int dearest_edit  # of one symbol


cdef inline int64_t common_divisor(int64_t x, int64_t y) noexcept nogil:
    while y:
        x, y = y, x % y
    return x


cdef inline bint find_penalties(const Model* model, int mode, Penalties* cost) noexcept nogil:
    """Return False if wavefronts do not serve the model in this mode."""
    cdef bint has_free_start = mode & (A_START | B_START)
    cdef int64_t mismatch = 2 * (model.top_gain - pair_gain(model, 0, 1))
    cdef int64_t opening = 2 * model.gaps.opening
    cdef int64_t short_opening = 2 * model.gaps.short_opening if model.gaps.two_pieces else opening
    cdef int64_t short_symbol = model.top_gain + 2 * model.gaps.short_surcharge
    cdef int64_t left_out = model.match if has_free_start else model.top_gain
    if mismatch == 0 or model.top_gain == 0 or mode != GLOBAL and model.gaps.deletion[0] != model.gaps.insertion[0]:
        return False
    if model.match == 0 and (has_free_start or ends_anywhere(mode)):  # every start would be in the first front
        return False
    cdef int64_t unit = common_divisor(common_divisor(mismatch, opening), common_divisor(model.top_gain, left_out))
    unit = common_divisor(unit, common_divisor(short_opening, short_symbol))
    cdef int64_t dearest_edit = max(mismatch, short_opening + short_symbol)
    if dearest_edit > LARGEST_PENALTY * unit or opening > LARGEST_LONG_OPENING * unit:
        return False
    cost.unit = unit
    cost.mismatch = mismatch // unit
    cost.pieces = 1 + model.gaps.two_pieces
    cost.gaps[0] = GapPrice(opening // unit, model.top_gain // unit)
    cost.gaps[1] = GapPrice(short_opening // unit, short_symbol // unit)
    cost.left_out = left_out // unit
    cost.least_step = min(cost.gaps[0].symbol, cost.left_out)
    cost.dearest_edit = dearest_edit // unit
    return True


cdef inline int64_t gap_loss(const Penalties* cost, Py_ssize_t length) noexcept nogil:
    return min(cost.gaps[0].opening + length * cost.gaps[0].symbol, cost.gaps[1].opening + length * cost.gaps[1].symbol)


cdef inline Py_ssize_t longest_gap(const Penalties* cost, Py_ssize_t loss) noexcept nogil:
    cdef Py_ssize_t length = max(0, loss - cost.gaps[0].opening) // cost.gaps[0].symbol
    return length if cost.pieces == 1 else max(length, (loss - cost.gaps[1].opening) // cost.gaps[1].symbol)


cdef inline void span_front(Front* step, const Penalties* cost, Py_ssize_t loss, Py_ssize_t last_loss) noexcept nogil:
    """Set the diagonals that this loss reaches, less those from which `last_loss` leads to no end."""
    cdef Py_ssize_t reach = longest_gap(cost, loss)
    cdef Py_ssize_t way_back = (last_loss - loss) // cost.gaps[0].symbol
    step.left_out = loss // cost.left_out if step.mode & (A_START | B_START) else 0
    step.low = -max(reach, step.left_out if step.mode & A_START else 0)
    step.high = max(reach, step.left_out if step.mode & B_START else 0)
    if not step.mode & B_END:
        step.low = min(0, max(step.low, step.n - step.m - way_back))
    if not step.mode & A_END:
        step.high = max(0, min(step.high, step.n - step.m + way_back))
