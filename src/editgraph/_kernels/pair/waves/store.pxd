# The memory of the wavefronts, and the copies of the sequences along which they slide.
#
# The *front* of a loss has, for each diagonal, the furthest row that a path reaches within that loss (wavefront.pyx).

from libc.stdint cimport uint8_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, round_up
from editgraph._kernels.base.model cimport code_t, symbol_t
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.work cimport CELLS, ENDS, GRID, STRIP, Work, next_stop, reserve
from editgraph._kernels.pair.backtrace cimport Wavefront
from editgraph._kernels.pair.waves.losses cimport GapPrice, Penalties
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.one_pair.fronts cimport MOST_PIECES, NOWHERE, Front, GapFronts

cdef enum:
    OVERRUN_A_STEP = 9  # symbols past the end: an edit and a word
    OVERRUN = 24
    FILLER_A = 0xfe
    FILLER_B = 0xff

ctypedef struct Store:
    # A path needs every front, packed end to end. A score needs only the last `back`, and those take turns.
    bint keeps_all
    Wavefront* fronts  # by loss, with `back` empty ones before the first
    int* rows  # the room for them; with `keeps_all`, what is still unused
    (int*)[MOST_PIECES] rings  # the latest deleting and inserting fronts of each piece, which take turns
    Py_ssize_t back  # how far back a front looks
    Py_ssize_t margin  # as in `Front`
    Py_ssize_t half  # the most diagonals on each side of 0, margins included
    Py_ssize_t stride  # room for all of them


cdef inline const char* extended(Work* work, symbol_t* out, const code_t* codes, Py_ssize_t length, Py_ssize_t extra,
                                 int filler) except NULL nogil:
    """Rows may pass the table's end. Any symbols may follow there, as they change no cell inside it."""
    cdef Py_ssize_t stop = 0
    cdef Py_ssize_t at, start
    while stop < length:
        start, stop = stop, next_stop(work, stop, length)
        for at in range(start, stop):
            out[at] = <symbol_t>codes[at]
    memset(out + length, filler, extra * sizeof(symbol_t))
    return <const char*>out


cdef inline int load_symbols(Work* work, const Pair* pair, Py_ssize_t most_loss, Front* step) except -1 nogil:
    cdef Py_ssize_t extra = OVERRUN_A_STEP * most_loss + OVERRUN
    step.m = pair.m
    step.n = pair.n
    step.in_bytes = pair.alphabet <= BYTE_VALUES
    cdef char* both = reserve(work, ENDS, (pair.m + pair.n + 2 * extra) * (1 if step.in_bytes else sizeof(code_t)))
    if step.in_bytes:
        step.a = extended(work, <uint8_t*>both, pair.a, pair.m, extra, FILLER_A)
        step.b = extended(work, <uint8_t*>both + pair.m + extra, pair.b, pair.n, extra, FILLER_B)
    else:
        step.a = extended(work, <code_t*>both, pair.a, pair.m, extra, FILLER_A)
        step.b = extended(work, <code_t*>both + pair.m + extra, pair.b, pair.n, extra, FILLER_B)
    return 0


cdef inline int begin_store(Work* work, Store* store, const Penalties* cost, Py_ssize_t most_loss,
                            bint keeps_all) except -1 nogil:
    cdef Py_ssize_t lanes = backend_of(work).vector_bytes // sizeof(int)
    cdef Py_ssize_t[MOST_PIECES] ring_starts
    cdef Py_ssize_t gap_fronts = 1  # the first is the empty front
    cdef Py_ssize_t at
    store.keeps_all = keeps_all
    store.back = max(cost.dearest_edit, cost.gaps[0].opening + cost.gaps[0].symbol)
    # A front that is `back` later is so much wider, rounded up, and reads one diagonal further.
    store.margin = round_up(store.back // cost.least_step + 2, lanes)
    store.half = most_loss // cost.least_step + store.margin + lanes
    store.stride = 2 * store.half + 1
    for at in range(cost.pieces):
        ring_starts[at] = gap_fronts
        gap_fronts += 2 * (cost.gaps[at].symbol + 1) if cost.gaps[0].opening else 0
    cdef Py_ssize_t mean_width = store.half + store.margin + 2  # at most, as fronts widen evenly
    cdef Py_ssize_t rows = (most_loss + 1) * mean_width if keeps_all else (store.back + 1) * store.stride
    cdef int* gaps = <int*>reserve(work, STRIP, gap_fronts * store.stride * sizeof(int))
    store.fronts = <Wavefront*>reserve(work, GRID, (store.back + most_loss + 1) * sizeof(Wavefront)) + store.back
    store.rows = <int*>reserve(work, CELLS, rows * sizeof(int))
    for at in range(gap_fronts * store.stride):
        gaps[at] = NOWHERE
    for at in range(cost.pieces):
        store.rings[at] = gaps + ring_starts[at] * store.stride
    for at in range(1, store.back + 1):
        store.fronts[-at] = Wavefront(gaps + store.half, 0, -1)
    return 0


cdef inline void place_gaps(const Store* store, int piece, GapPrice price, Py_ssize_t loss,
                            GapFronts* gaps) noexcept nogil:
    cdef Py_ssize_t turn = loss % (price.symbol + 1)
    cdef int* first = store.rings[piece] + store.half
    gaps.deleting = first + 2 * turn * store.stride
    gaps.deleted = first if turn == price.symbol else gaps.deleting + 2 * store.stride  # the oldest in the ring
    gaps.inserting = gaps.deleting + store.stride
    gaps.inserted = gaps.deleted + store.stride


cdef inline void place_front(Store* store, const Penalties* cost, Py_ssize_t loss, Front* step) noexcept nogil:
    """Give the front of this loss its room, and show it the earlier fronts that it comes from."""
    cdef int piece
    if store.keeps_all:
        step.front = store.rows + store.margin - step.low
        store.rows = step.front + step.high + 1 + store.margin
    else:
        step.front = store.rows + loss % (store.back + 1) * store.stride + store.half
    store.fronts[loss] = Wavefront(step.front, step.low, step.high)
    step.before = store.fronts[loss - 1].furthest
    step.mismatched = store.fronts[loss - cost.mismatch].furthest
    for piece in range(cost.pieces):
        step.gaps[piece].opened = store.fronts[loss - cost.gaps[piece].opening - cost.gaps[piece].symbol].furthest
        if cost.gaps[0].opening:
            place_gaps(store, piece, cost.gaps[piece], loss, &step.gaps[piece])
