# The best local score of one pair in 8-bit lanes, which hold it unless the sequences are related.
#
#     score[i][j] = max(0, score[i-1][j-1] + pair(i, j), inserting[i][j], deleting[i][j])
#
# Whole columns are striped as in striped.pxi. Scores are not lifted, so they stay small, and sums stop at both ends of
# a byte, of which the lower stands for zero. A deletion into the next lane soon dies out, so it is followed only while
# it may matter (Farrar's "lazy F").
#
# Nor is each cell compared with the best: a high one shows in the deletion that passes a few levels below it, and only
# then is the column searched.
#
#     level 0   rows  0  3  6  9      A column of `depth` 3 in vectors of 4 lanes. A deletion runs down the levels,
#     level 1         1  4  7 10      and from the last one into the first level of the next lane.
#     level 2         2  5  8 11

from libc.stdint cimport int8_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport LOOKUP_BYTES, WIDEST_VECTOR, divide_up, eg_lowest_bit, eg_unlikely
from editgraph._kernels.base.model cimport Model, code_t, pair_score, scores_against
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.vector.one_pair.local_bytes cimport (
    BYTE_CODES, BYTE_INSERTIONS, BYTE_PROFILES, BYTE_SCORES, BYTE_ZERO, LEVELS_AT_ONCE, ByteJob,
)

cdef enum:
    BYTES_AT_ONCE = LEVELS_AT_ONCE * VEC_BYTES


cdef inline char* byte_column(const ByteJob* job, Py_ssize_t which) noexcept nogil:
    return job.scratch + which * job.depth * VEC_BYTES


cdef void begin_bytes(ByteJob* job) noexcept nogil:
    """Stripe the codes of a, and make column 0."""
    cdef const Pair* pair = job.pair
    cdef uint8_t* codes = <uint8_t*>memset(byte_column(job, BYTE_CODES), 0, job.depth * VEC_BYTES)
    cdef const code_t* a = pair.a  # copies, which no store can change
    cdef Py_ssize_t depth = job.depth
    cdef Py_ssize_t lane, level
    for lane in range(divide_up(pair.m, depth)):
        for level in range(min(depth, pair.m - lane * depth)):
            codes[level * VEC_BYTES + lane] = a[lane * depth + level]
    memset(byte_column(job, BYTE_SCORES), BYTE_ZERO, job.depth * VEC_BYTES)
    memset(byte_column(job, BYTE_INSERTIONS), BYTE_ZERO, job.depth * VEC_BYTES)


cdef const char* byte_profile(ByteJob* job, code_t y) noexcept nogil:
    """Make the scores of a symbol of b against every row. Rows past the end gain nothing."""
    cdef const Model* model = job.pair.model
    cdef const char* codes = byte_column(job, BYTE_CODES)
    cdef char* profile = byte_column(job, BYTE_PROFILES + job.profile_count)
    cdef vec match = v_splat(pair_score(model, y, y), 1)
    cdef int8_t[LOOKUP_BYTES] by_class
    cdef vec row_codes
    cdef Py_ssize_t at
    for at in range(model.listed + 1):
        by_class[at] = scores_against(model, y)[at]
    for at in range(job.depth):
        row_codes = v_load(codes + at * VEC_BYTES)
        v_store(profile + at * VEC_BYTES, v_if_equal(
            row_codes, v_splat(y, 1), match, v_lookup(by_class, at_most(row_codes, model.listed), model.listed + 1), 1))
    for at in range(job.pair.m, job.depth * VEC_BYTES):
        profile[at % job.depth * VEC_BYTES + at // job.depth] = 0
    job.profile_count += 1
    job.profiles[y] = profile
    return profile


cdef inline void carry_deletions(char* scores, Py_ssize_t size, vec deleting, vec gap_open,
                                 vec deletion) noexcept nogil:
    """Follow the deletions that leave the last level into the next lanes, until none raises a score."""
    cdef vec before
    cdef Py_ssize_t at
    while True:
        deleting = v_shift_lanes(deleting, v_splat(BYTE_ZERO, 1), 1)
        for at from 0 <= at < size by VEC_BYTES:
            before = v_load(scores + at)
            # From here on, a deletion that opens at this cell is at least as good.
            if not v_greater_bits(deleting, v_sub_clamped(before, gap_open), 1):
                return
            v_store(scores + at, v_max(before, deleting, 1))
            deleting = v_sub_clamped(deleting, deletion)


cdef inline void raise_best(ByteJob* job, const char* scores) noexcept nogil:
    """By the cells of a column. A row past the end may copy the best cell, but comes after it."""
    cdef vec highest = v_splat(BYTE_ZERO, 1)
    cdef int8_t[WIDEST_VECTOR] lanes
    cdef Py_ssize_t level, lane
    for level from 0 <= level < job.depth * VEC_BYTES by BYTES_AT_ONCE:
        highest = v_max(highest, v_as_it_is(v_max(
            v_max(v_load(scores + level), v_load(scores + level + VEC_BYTES), 1),
            v_max(v_load(scores + level + 2 * VEC_BYTES), v_load(scores + level + 3 * VEC_BYTES), 1), 1)), 1)
    if v_greater_bits(highest, v_splat(job.best, 1), 1):
        v_store(lanes, highest)
        for lane in range(VEC_BYTES):
            job.best = max(job.best, lanes[lane])
        job.best_row = job.pair.m
    elif not job.ties_by_row:
        return
    cdef uint64_t found = v_equal_bits(highest, v_splat(job.best, 1), 1)
    if found:
        lane, level = eg_lowest_bit(found), 0
        while (<const int8_t*>scores)[level * VEC_BYTES + lane] != job.best:
            level += 1
        job.best_row = min(job.best_row, lane * job.depth + level + 1)


cdef void fill_bytes(ByteJob* job, Py_ssize_t columns) noexcept nogil:
    """Fill so many more columns, and raise `best`."""
    cdef const Model* model = job.pair.model
    cdef Py_ssize_t size = job.depth * VEC_BYTES
    cdef char* scores = byte_column(job, BYTE_SCORES)
    cdef char* inserting = byte_column(job, BYTE_INSERTIONS)
    cdef vec zero = v_splat(BYTE_ZERO, 1)
    cdef vec gap_open = v_splat(model.gaps.opening, 1)
    cdef vec extension = v_splat(model.gaps.deletion[0], 1)
    cdef vec first_symbol = v_splat(model.gaps.opening + model.gaps.deletion[0], 1)
    # By then, from cell to deletion. A cell that only equals the best may still lie in an earlier row.
    cdef int64_t most_lost = model.gaps.opening + LEVELS_AT_ONCE * model.gaps.deletion[0] + (job.ties_by_row != 0)
    cdef vec diagonal, deleting, highest_deleting, inserted, score, opened
    cdef const char* profile
    cdef Py_ssize_t j, first, at
    cdef int level
    if job.columns_done == 0:
        begin_bytes(job)
    for j in range(job.columns_done, job.columns_done + columns):
        profile = job.profiles[job.pair.b[j]]
        if eg_unlikely(profile == NULL):
            profile = byte_profile(job, job.pair.b[j])
        diagonal = v_shift_lanes(v_load(scores + size - VEC_BYTES), zero, 1)
        deleting = highest_deleting = zero
        for first from 0 <= first < size by BYTES_AT_ONCE:
            for level in range(LEVELS_AT_ONCE):
                at = first + level * VEC_BYTES
                inserted = v_load(inserting + at)
                score = v_max(v_add_clamped(diagonal, v_load(profile + at)), inserted, 1)
                diagonal = v_load(scores + at)
                v_store(scores + at, v_max(score, deleting, 1))
                # An insertion after a deletion is left out: the other order scores the same.
                opened = v_sub_clamped(score, first_symbol)
                v_store(inserting + at, v_max(v_sub_clamped(inserted, extension), opened, 1))
                deleting = v_max(v_sub_clamped(deleting, extension), opened, 1)
            highest_deleting = v_max(highest_deleting, deleting, 1)
        if job.best - most_lost < BYTE_ZERO or v_greater_bits(highest_deleting, v_splat(job.best - most_lost, 1), 1):
            raise_best(job, scores)
        carry_deletions(scores, size, deleting, gap_open, extension)
    job.columns_done += columns
