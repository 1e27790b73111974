# The local score of a long pair in the 8-bit lanes of vector/one_pair/local_bytes.pxi, which are twice as many as
# tiles have. It is a gamble on the sequences being unrelated, and stops as soon as the score may not fit a byte.
#
# The columns so far need not have been in vain. A copy of one is kept now and then, and is filled again from some
# columns before it. If it comes out the same, the earlier columns change nothing, and wider lanes can leave them out.
#
# For a path, the bytes find the row in which it ends. If b is short, as a read is, only a few rows above that one are
# then aligned.

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp, memcpy, memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, LOOKUP_BYTES, round_up
from editgraph._kernels.base.model cimport CLASSES, OPENINGS, WEIGHTS, Model, gaps_within
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel, begin_job
from editgraph._kernels.base.problem cimport FREE_ENDS, LOCAL, PATH, Pair
from editgraph._kernels.base.settings cimport BY_LOCAL_BYTES
from editgraph._kernels.base.tuning cimport LEAD_IN_SHARE, SET_UP_CYCLES, SOONER_FOR_BYTES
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


cdef inline bint solve_part(Job* planned, Py_ssize_t top, Py_ssize_t bottom, Py_ssize_t left) except -1 nogil:
    cdef Pair part = planned.pair[0]
    cdef Job job
    part.a, part.m, part.b, part.n = part.a + top, bottom - top, part.b + left, part.n - left
    begin_job(&job, planned.work, &part, planned.traits & PATH)
    job.result = planned.result
    job.struck |= BY_LOCAL_BYTES
    run_job(&job)
    job.result.a_start += top
    job.result.a_end += top
    return True


cdef inline bint score_in_bytes(Job* planned) except -1 nogil:
    cdef Work* work = planned.work
    cdef const Pair* pair = planned.pair
    cdef Py_ssize_t size = round_up(pair.m, LEVELS_AT_ONCE * backend_of(work).vector_bytes)
    cdef uint8_t[BYTE_VALUES] occurs
    cdef Py_ssize_t distinct = 0
    cdef Py_ssize_t lead_in = 1 + work.settings.prune_from // LEAD_IN_SHARE
    cdef Py_ssize_t kept_at = 0
    cdef Py_ssize_t j
    cdef ByteJob job
    memset(occurs, False, sizeof(occurs))
    for j in range(pair.n):
        occurs[pair.b[j]] = True
    for j in range(BYTE_VALUES):
        distinct += occurs[j]
    memset(&job, 0, sizeof(job))
    job.pair = pair
    job.depth = size // backend_of(work).vector_bytes
    job.scratch = reserve(work, CELLS, (BYTE_PROFILES + distinct) * size)
    job.best = BYTE_ZERO
    job.wants_row = planned.traits & PATH
    cdef char* column = job.scratch + BYTE_SCORES * size  # with its insertions
    cdef char* kept = job.scratch + BYTE_KEPT * size
    while job.columns_done < pair.n and job.best < BYTE_TOP:
        kept_at = job.columns_done
        if kept_at:
            memcpy(kept, column, 2 * size)
        fill_byte_columns(work, &job, min(kept_at + 1 + lead_in // 2, pair.n))
    planned.result.score = job.best - BYTE_ZERO
    if job.wants_row:
        return BYTE_ZERO < job.best < BYTE_TOP and solve_part(
            planned, max(job.best_row - most_rows(pair, planned.result.score), 0), job.best_row, 0)
    if job.best < BYTE_TOP or kept_at <= 2 * lead_in:
        return job.best < BYTE_TOP
    memset(column, BYTE_ZERO, 2 * size)
    job.columns_done, job.best = kept_at - lead_in, BYTE_TOP - 1
    fill_byte_columns(work, &job, kept_at)
    return not memcmp(kept, column, 2 * size) and solve_part(planned, 0, pair.m, kept_at - lead_in)


cdef inline double byte_cycles(const Job* job) except -1 nogil:
    """_engine raises a pair's score to at least one below two gaps', so it fits a byte if those do."""
    cdef const Pair* pair = job.pair
    cdef const Model* model = pair.model
    cdef double side = job.work.settings.prune_from // SOONER_FOR_BYTES
    if not (pair.mode & LOCAL and job.work.settings.narrowest_lane == 1 and job.hints.reached < BYTE_TOP - BYTE_ZERO
            and pair.alphabet <= BYTE_VALUES and model.listed < LOOKUP_BYTES and 0 < pair.m <= MOST_BYTE_ROWS
            and max(model.top_score, 2 * (model.gaps.opening + model.gaps.deletion[0]) + 1) <= BYTE_TOP
            and pair.m >= side and <double>pair.m * pair.n >= side * side):
        return DECLINED
    cdef double cycles = tile_cycles(job.work, 1, pair.m, pair.n, False)
    if job.traits & PATH and not job.work.settings.eager:
        return cycles + tile_cycles(job.work, 2, most_rows(pair, 0), pair.n, True)
    return cycles


cdef inline Kernel local_byte_kernel() noexcept:
    return Kernel(BY_LOCAL_BYTES, knows=WEIGHTS | CLASSES | OPENINGS | FREE_ENDS | LOCAL | PATH, is_gamble=True,
                  set_up=SET_UP_CYCLES, cost=byte_cycles, run=score_in_bytes)
