# The shape of a pair's tiles, and what they cost. A *strip* is a run of rows, and a *tile* some columns of a strip.
#
# A tile's scores are relative to its corner, so the width of a lane depends on the model alone, and no length
# overflows it. Only under a profile's gaps by position can neighbouring cells drift apart without such a limit.

from libc.stdint cimport int64_t

from editgraph._kernels.base.arithmetic cimport divide_up, round_up
from editgraph._kernels.base.model cimport (
    CLASSES, GAPS_BY_POSITION, NO_SCORE, UNIT_EDITS, Gaps, is_within, most_surcharge,
)
from editgraph._kernels.base.planner cimport Job
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, EDGE_SCORES, GLOBAL, Pair, starts_in_bits
from editgraph._kernels.base.settings cimport BY_PRUNING, Settings
from editgraph._kernels.base.tuning cimport (
    BIT_CELL_CYCLES, BIT_LINE_CYCLES, FEWEST_ROWS, LATER_FOR_BITS, LATER_WITHOUT_SEEDS, MANY_STRIPS, MOST_USEFUL_BYTES,
    NEAR_SQUARE, PATH_SLOWDOWN, SOONER_WITH_A_FLOOR, STRIPED_CELL_CYCLES, STRIPED_LINE_CYCLES,
    STRIPS_OF_A_WIDE_BAND,
)
from editgraph._kernels.base.work cimport Work, is_on
from editgraph._kernels.vector.backend cimport backend_of

cdef enum:
    BIT_LANES = 0  # in place of a lane width: the bit-parallel kernel
    NO_LANES = -1  # likewise: the model's numbers are too large
    ROWS_A_BYTE = 8  # of a vector, in the bit-parallel kernel
    LARGEST_OPENING = 1 << 26  # that 32-bit lanes leave room for
    SPARE_OPENINGS = 16  # of a lane's range, for what lies below a tile's corner
    SPARE_SCORE = 32

ctypedef struct Tiling:
    int width  # bytes a striped lane
    Py_ssize_t rows  # of a strip
    bint prune  # fill only the tiles that a good path can cross


cdef inline bint counts_in_bits(const Pair* pair) noexcept nogil:
    return is_within(pair.model.traits | pair.mode, UNIT_EDITS | CLASSES | A_START | A_END) and starts_in_bits(pair)


cdef inline double tile_cycles(const Work* work, int width, Py_ssize_t m, Py_ssize_t n, bint path) noexcept nogil:
    """Those of the whole table, after setting up. Pruning may spare most of them."""
    cdef double across = min(m, n) * (PATH_SLOWDOWN if path else 1.0)
    cdef double line = (across * BIT_CELL_CYCLES + BIT_LINE_CYCLES if width == BIT_LANES
                        else across * STRIPED_CELL_CYCLES * width + STRIPED_LINE_CYCLES)
    return max(m, n) * line / min(backend_of(work).vector_bytes, MOST_USEFUL_BYTES)


cdef inline bint worth_pruning(const Job* job) noexcept nogil:
    cdef const Pair* pair = job.pair
    cdef Py_ssize_t prune_from = job.work.settings.prune_from
    if job.traits & (EDGE_SCORES | GAPS_BY_POSITION) or not is_on(job.work, BY_PRUNING):
        return False
    if pair.floor > NO_SCORE // 2 and not pair.mode & (B_START | B_END):
        return SOONER_WITH_A_FLOOR * pair.n >= prune_from
    # With free ends seeds are looked for, which takes about a tenth of what bits take to fill a square of this side.
    cdef bint is_quick = pair.mode != GLOBAL and counts_in_bits(pair) and pair.m < NEAR_SQUARE * pair.n
    return min(pair.m, pair.n) >= prune_from * (LATER_FOR_BITS if is_quick else 1)


cdef inline bint will_prune(const Job* job) noexcept nogil:
    """With free ends and no score to demand, only a large table repays the attempts to find one."""
    cdef const Pair* pair = job.pair
    return worth_pruning(job) and (pair.mode == GLOBAL or job.hints.covers_pair or pair.floor > NO_SCORE // 2
                                   or min(pair.m, pair.n) >= LATER_WITHOUT_SEEDS * job.work.settings.prune_from)


cdef inline bint has_narrow_band(const Job* job, bint prune) noexcept nogil:
    return prune and (job.pair.mode == GLOBAL or job.hints.covers_pair)


cdef inline Py_ssize_t bit_rows(const Work* work, Py_ssize_t m, bint is_narrow) noexcept nogil:
    """The rows of a strip of bits: those of two vectors, unless so high a strip would widen a narrow band."""
    cdef Py_ssize_t rows = ROWS_A_BYTE * backend_of(work).vector_bytes
    cdef bint is_too_high = is_narrow and 2 * rows > work.settings.strip_rows and m < STRIPS_OF_A_WIDE_BAND * rows
    return rows if m <= rows or is_too_high else 2 * rows


cdef inline Tiling bit_tiling(const Job* job) noexcept nogil:
    cdef bint prune = will_prune(job)
    return Tiling(BIT_LANES, bit_rows(job.work, job.pair.m, has_narrow_band(job, prune)), prune)


cdef inline Tiling striped_tiling(const Job* job) noexcept nogil:
    """Choose the narrowest lanes in which no tile can overflow, and the rows of a strip."""
    cdef const Pair* pair = job.pair
    cdef const Gaps* gaps = &pair.model.gaps
    cdef const Settings* limits = &job.work.settings
    cdef bint prune = will_prune(job)
    cdef int64_t step = max(pair.model.top_gain, 2 * gaps.widest, 1) + gaps.short_surcharge  # a row or a column
    cdef int64_t surcharge = most_surcharge(gaps)
    # One column may delete all rows more cheaply than the next, though a free start is never far behind.
    cdef int64_t drift = min(pair.m * surcharge, pair.n * step if pair.mode & A_START else -NO_SCORE)
    cdef Py_ssize_t wanted = limits.strip_rows * (2 if has_narrow_band(job, prune) else 3) // 3
    cdef int width, lanes
    cdef int64_t most
    for width in range(2, 5 if gaps.opening <= LARGEST_OPENING else 0, 2):
        if width == 2 and (pair.alphabet > 1 << 16 or limits.narrowest_lane > 2):
            continue
        lanes = backend_of(job.work).vector_bytes // width
        most = ((1LL << 8 * width - 1) - SPARE_OPENINGS * gaps.opening - SPARE_SCORE - drift) // (step + 2 * surcharge)
        most = (most - min(pair.n, limits.tile_columns)) // lanes * lanes
        if most >= max(lanes, min(pair.m, wanted, FEWEST_ROWS if width == 2 else 0)):
            most = min(most, round_up(max(wanted, 1), lanes))
            # Even strips waste fewer lanes, but only whole ones meet those of subsequences.pxd.
            if not (prune and pair.m > MANY_STRIPS * most):
                most = round_up(divide_up(pair.m, divide_up(pair.m, most)), lanes)
            return Tiling(width, most, prune)
    return Tiling(NO_LANES, 0, prune)
