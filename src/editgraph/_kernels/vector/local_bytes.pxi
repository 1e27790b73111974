# The best local score of one pair in 8-bit lanes, which hold it unless the sequences are related.
#
#     score[i][j] = max(0, score[i-1][j-1] + pair(i, j), inserting[i][j], deleting[i][j])
#
# Whole columns are striped as in striped.pxi. Scores are not lifted, so they stay small, and sums stop at both ends of
# a byte, of which the lower stands for zero. A deletion into the next lane soon dies out, so it is followed only while
# it may matter (Farrar's "lazy F").

cdef enum:
    TWO_LEVELS = 2 * VEC_BYTES


cdef inline char* byte_column(const ByteJob* job, Py_ssize_t which) noexcept nogil:
    return job.scratch + which * job.depth * VEC_BYTES


cdef void begin_bytes(ByteJob* job) noexcept nogil:
    cdef const Pair* pair = job.pair
    cdef uint8_t* codes = <uint8_t*>memset(byte_column(job, BYTE_CODES), 0, job.depth * VEC_BYTES)
    cdef Py_ssize_t lane, level
    for lane in range(divide_up(pair.m, job.depth)):
        for level in range(min(job.depth, pair.m - lane * job.depth)):
            codes[level * VEC_BYTES + lane] = pair.a[lane * job.depth + level]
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


cdef inline vec byte_cell(vec diagonal, const char* pairs, char* inserting, vec first_symbol,
                          vec extension) noexcept nogil:
    """A cell without its deletions. An insertion after a deletion is left out: the other order scores the same."""
    cdef vec inserted = v_load(inserting)
    cdef vec score = v_max(v_add_clamped(diagonal, v_load(pairs)), inserted, 1)
    v_store(inserting, v_max(v_sub_clamped(inserted, extension), v_sub_clamped(score, first_symbol), 1))
    return score


cdef void fill_bytes(ByteJob* job, Py_ssize_t columns) noexcept nogil:
    """Fill so many more columns, and raise `best`."""
    cdef const Model* model = job.pair.model
    cdef Py_ssize_t size = job.depth * VEC_BYTES
    cdef char* scores = byte_column(job, BYTE_SCORES)
    cdef char* inserting = byte_column(job, BYTE_INSERTIONS)
    cdef vec zero = v_splat(BYTE_ZERO, 1)
    cdef vec gap_open = v_splat(model.gap_open, 1)
    cdef vec extension = v_splat(model.deletion[0], 1)
    cdef vec two_extensions = v_splat(2 * model.deletion[0], 1)
    cdef vec first_symbol = v_splat(model.gap_open + model.deletion[0], 1)
    cdef vec best = zero
    cdef int8_t[WIDEST_VECTOR] lanes
    cdef vec diagonal, deleting, upper, lower, between, opened
    cdef const char* profile
    cdef Py_ssize_t j, at
    if job.columns_done == 0:
        begin_bytes(job)
    for j in range(job.columns_done, job.columns_done + columns):
        profile = job.profiles[job.pair.b[j]]
        if eg_unlikely(profile == NULL):
            profile = byte_profile(job, job.pair.b[j])
        diagonal = v_shift_lanes(v_load(scores + size - VEC_BYTES), zero, 1)
        deleting = zero
        # Two levels at a time, so that a deletion passes both in one step and the next two need not wait as long.
        for at from 0 <= at < size by TWO_LEVELS:
            upper = byte_cell(diagonal, profile + at, inserting + at, first_symbol, extension)
            lower = byte_cell(v_load(scores + at), profile + at + VEC_BYTES, inserting + at + VEC_BYTES, first_symbol,
                              extension)
            best = v_max(best, v_max(upper, lower, 1), 1)
            diagonal = v_load(scores + at + VEC_BYTES)
            v_store(scores + at, v_max(upper, deleting, 1))
            between = v_max(v_sub_clamped(deleting, extension), v_sub_clamped(upper, first_symbol), 1)
            v_store(scores + at + VEC_BYTES, v_max(lower, between, 1))
            opened = v_max(v_sub_clamped(v_sub_clamped(upper, first_symbol), extension),
                           v_sub_clamped(lower, first_symbol), 1)
            deleting = v_max(v_sub_clamped(deleting, two_extensions), opened, 1)
        carry_deletions(scores, size, deleting, gap_open, extension)
    job.columns_done += columns
    v_store(lanes, best)
    for at in range(VEC_BYTES):
        job.best = max(job.best, lanes[at])
