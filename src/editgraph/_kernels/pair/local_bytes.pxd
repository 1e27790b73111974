# The local score of a long pair in the 8-bit lanes of vector/one_pair/local_bytes.pxi, which are twice as many as
# tiles have. It is a gamble on the sequences being unrelated, and stops as soon as the score may not fit a byte.
#
# The columns so far need not have been in vain. A copy of one is kept now and then, and is filled again from some
# columns before it. If it comes out the same, the earlier columns change nothing, and wider lanes can leave them out.
#
# Short columns are slow, so a short a changes places with a long b if the model allows: the pair is *turned*. Where the
# columns are few, a best path spans few rows, and only those are then aligned. The bytes stop early if the columns that
# are left are too few for a fresh start to reach the best score, and the cells that still can lie close together.

from libc.stdint cimport int8_t, int64_t, uint8_t
from libc.string cimport memcmp, memcpy, memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, LOOKUP_BYTES, round_up
from editgraph._kernels.base.model cimport CLASSES, OPENINGS, WEIGHTS, Model, code_t, gaps_within
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel, begin_job
from editgraph._kernels.base.problem cimport FREE_ENDS, LOCAL, PATH, Pair
from editgraph._kernels.base.settings cimport BY_LOCAL_BYTES
from editgraph._kernels.base.tuning cimport (
    COLUMNS_BETWEEN_LOOKS, FEW_ROWS, LEAD_IN_SHARE, LENGTHS_FOR_A_TURN, PART_SHARE, SET_UP_CYCLES, SOONER_FOR_BYTES,
)
from editgraph._kernels.base.work cimport CELLS, Work, reserve, spend
from editgraph._kernels.pair.solve cimport run_job
from editgraph._kernels.pair.tiled.shape cimport tile_cycles
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.one_pair.local_bytes cimport (
    BYTE_KEPT, BYTE_PROFILES, BYTE_SCORES, BYTE_TOP, BYTE_ZERO, LEVELS_AT_ONCE, ByteJob,
)

cdef enum:
    MOST_BYTE_ROWS = 1 << 18  # each distinct symbol of b takes a byte for each
    BYTE_CELLS_A_FILL = 1 << 15  # between looks at the best score

ctypedef struct Rows:
    # Of the table, where row i comes after i symbols.
    Py_ssize_t top
    Py_ssize_t bottom


cdef inline int fill_byte_columns(Work* work, ByteJob* job, Py_ssize_t stop) except -1 nogil:
    """Up to `stop`, or until the best score may not fit."""
    cdef Py_ssize_t columns
    while job.columns_done < stop and job.best < BYTE_TOP:
        columns = min(stop - job.columns_done, 1 + BYTE_CELLS_A_FILL // job.pair.m)
        backend_of(work).fill_bytes(job, columns)
        spend(work, columns * job.depth)
    return 0


cdef inline Py_ssize_t most_rows(const Pair* pair, int64_t score) noexcept nogil:
    """That a path with this score can span."""
    return pair.n + gaps_within(<double>pair.n * pair.model.top_score, score, pair.model.gaps.deletion[0], pair.m)


cdef inline bint is_turned(const Pair* pair) noexcept nogil:
    return pair.model.is_symmetric and pair.m < FEW_ROWS and LENGTHS_FOR_A_TURN * pair.m < pair.n <= MOST_BYTE_ROWS


cdef inline Pair turned(Pair pair) noexcept nogil:
    pair.a, pair.m, pair.b, pair.n = pair.b, pair.n, pair.a, pair.m
    return pair


cdef inline bint solve_part(Job* planned, Pair part, Rows rows, Py_ssize_t left) except -1 nogil:
    """Solve some rows of the pair as the bytes see it, from a column on. A path needs all the columns."""
    cdef bint turns_back = is_turned(planned.pair)
    cdef Result* result = planned.result
    cdef Py_ssize_t top = max(rows.top, 0)
    cdef Job job
    part.a, part.m, part.b, part.n = part.a + top, min(rows.bottom, part.m) - top, part.b + left, part.n - left
    if turns_back:
        part = turned(part)
    begin_job(&job, planned.work, &part, planned.traits & PATH)
    job.result = result
    job.struck |= BY_LOCAL_BYTES
    run_job(&job)
    if planned.traits & PATH and turns_back:
        result.b_start, result.b_end = result.b_start + top, result.b_end + top
    elif planned.traits & PATH:
        result.a_start, result.a_end = result.a_start + top, result.a_end + top
    return True


cdef inline bint gather_rows(const ByteJob* job, int lanes, int least, Py_ssize_t most, Rows* rows) noexcept nogil:
    """Widen `rows` to all that reach a lane value in the latest column. False once they are more than `most`."""
    cdef const int8_t* column = <const int8_t*>job.scratch + BYTE_SCORES * job.depth * lanes
    cdef Py_ssize_t level, lane, row
    cdef int8_t reaches
    for level in range(job.depth):
        reaches = False
        for lane in range(lanes):
            reaches |= column[level * lanes + lane] >= <int8_t>least
        for lane in range(lanes if reaches else 0):
            row = lane * job.depth + level + 1
            if column[level * lanes + lane] >= least and row <= job.pair.m:
                rows[0] = Rows(min(rows.top, row), max(rows.bottom, row))
        if rows.bottom - rows.top > most:
            return False
    return True


cdef inline Py_ssize_t distinct_symbols(const code_t* codes, Py_ssize_t length) noexcept nogil:
    cdef uint8_t[BYTE_VALUES] occurs
    cdef Py_ssize_t distinct = 0
    cdef Py_ssize_t at
    memset(occurs, False, sizeof(occurs))
    for at in range(length):
        occurs[codes[at]] = True
    for at in range(BYTE_VALUES):
        distinct += occurs[at]
    return distinct


cdef inline bint score_in_bytes(Job* planned) except -1 nogil:
    cdef Work* work = planned.work
    cdef Pair pair = turned(planned.pair[0]) if is_turned(planned.pair) else planned.pair[0]
    cdef int lanes = backend_of(work).vector_bytes
    cdef Py_ssize_t size = round_up(pair.m, LEVELS_AT_ONCE * lanes)
    cdef Py_ssize_t lead_in = 1 + work.settings.prune_from // LEAD_IN_SHARE
    cdef Py_ssize_t kept_at = 0
    cdef Py_ssize_t span
    cdef int64_t least
    cdef Rows rows
    cdef ByteJob job
    memset(&job, 0, sizeof(job))
    job.pair = &pair
    job.depth = size // lanes
    job.scratch = reserve(work, CELLS, (BYTE_PROFILES + distinct_symbols(pair.b, pair.n)) * size)
    job.best = BYTE_ZERO
    job.ties_by_row = planned.traits & PATH and not is_turned(planned.pair)
    cdef char* column = job.scratch + BYTE_SCORES * size  # with its insertions
    cdef char* kept = job.scratch + BYTE_KEPT * size
    while job.columns_done < pair.n and job.best < BYTE_TOP:
        if job.columns_done > kept_at + lead_in // 2:
            kept_at = job.columns_done
            memcpy(kept, column, 2 * size)
        least = job.best - (pair.n - job.columns_done) * pair.model.top_score
        if least > BYTE_ZERO:
            rows, span = Rows(job.best_row, job.best_row), most_rows(&pair, job.best - BYTE_ZERO)
            if PART_SHARE * span < pair.m and gather_rows(&job, lanes, least, span, &rows):
                return solve_part(planned, pair, Rows(rows.top - span, rows.bottom + span), 0)
        fill_byte_columns(work, &job, min(job.columns_done + COLUMNS_BETWEEN_LOOKS, pair.n))
    planned.result.score = job.best - BYTE_ZERO
    if planned.traits & PATH:
        return BYTE_ZERO < job.best < BYTE_TOP and solve_part(
            planned, pair, Rows(job.best_row - most_rows(&pair, planned.result.score), job.best_row), 0)
    if job.best < BYTE_TOP or kept_at <= 2 * lead_in:
        return job.best < BYTE_TOP
    memset(column, BYTE_ZERO, 2 * size)
    job.columns_done, job.best = kept_at - lead_in, BYTE_TOP - 1
    fill_byte_columns(work, &job, kept_at)
    return not memcmp(kept, column, 2 * size) and solve_part(planned, pair, Rows(0, pair.m), kept_at - lead_in)


cdef inline double byte_cycles(const Job* job) except -1 nogil:
    """_engine raises a pair's score to at least one below two gaps', so it fits a byte if those do."""
    cdef Pair pair = turned(job.pair[0]) if is_turned(job.pair) else job.pair[0]
    cdef const Model* model = pair.model
    cdef double side = job.work.settings.prune_from // SOONER_FOR_BYTES
    if not (pair.mode & LOCAL and job.work.settings.narrowest_lane == 1 and job.hints.reached < BYTE_TOP - BYTE_ZERO
            and pair.alphabet <= BYTE_VALUES and model.listed < LOOKUP_BYTES and 0 < pair.m <= MOST_BYTE_ROWS
            and max(model.top_score, 2 * (model.gaps.opening + model.gaps.deletion[0]) + 1) <= BYTE_TOP
            and pair.m >= side and <double>pair.m * pair.n >= side * side):
        return DECLINED
    cdef double cycles = tile_cycles(job.work, 1, pair.m, pair.n, False)
    if job.traits & PATH and not job.work.settings.eager:
        return cycles + tile_cycles(job.work, 2, most_rows(&pair, 0), pair.n, True)
    return cycles


cdef inline Kernel local_byte_kernel() noexcept:
    return Kernel(BY_LOCAL_BYTES, knows=WEIGHTS | CLASSES | OPENINGS | FREE_ENDS | LOCAL | PATH, is_gamble=True,
                  set_up=SET_UP_CYCLES, cost=byte_cycles, run=score_in_bytes)
