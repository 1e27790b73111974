# Global scores under linear gaps, with a target in each lane and one query down the rows. In lifted scores:
#
#     G[i][j] = max(G[i-1][j-1] + gain(i, j),  G[i-1][j],  G[i][j-1],  G[i-2][j-2] + the gain of a swap)
#
# Gap costs by symbol are part of the gains, and both borders are zero. Past its end a target gains nothing, so the
# last column holds every lane's result.


cdef inline char* gain_row(const GainJob* job, Py_ssize_t row) noexcept nogil:
    """Where column 0 of a row is kept. One more vector lies before it, for swaps to read."""
    return job.scratch + (row % GAIN_ROWS * (job.columns + 2) + 1) * VEC_BYTES


cdef void fill_gain_rows(GainJob* job, const GainRow* rows, Py_ssize_t count, striped_t* _) noexcept nogil:
    cdef int w = sizeof(striped_t)
    cdef Py_ssize_t size = job.columns * VEC_BYTES
    cdef const char* pairs = job.pairs
    cdef char* older = gain_row(job, job.rows_done + GAIN_ROWS - 1)
    cdef char* above = gain_row(job, job.rows_done)
    cdef char* row = gain_row(job, job.rows_done + 1)
    cdef const char* gains
    cdef Py_ssize_t i, at
    cdef vec cell = v_zero()
    cdef vec diagonal, up, swap_gain, swapped_pair, swapped
    if job.rows_done == 0:
        for at from 0 <= at < size + 1 by VEC_BYTES:
            v_store(above + at, v_zero())
    for i in range(count):
        gains = rows[i].gains
        cell = diagonal = v_zero()
        v_store(row, cell)
        if rows[i].swap_gain:
            swap_gain = v_splat(rows[i].swap_gain, w)
            swapped_pair = v_splat(rows[i].swapped_pair, w)
            for at from 0 <= at < size by VEC_BYTES:
                up = v_load(above + at + VEC_BYTES)
                swapped = v_and(v_add(v_load(older + at - VEC_BYTES), swap_gain, w),
                                v_equal(v_load(pairs + at), swapped_pair, w))
                cell = v_max(cell, v_max(v_max(v_add(diagonal, v_load(gains + at), w), up, w), swapped, w), w)
                v_store(row + at + VEC_BYTES, cell)
                diagonal = up
        else:
            for at from 0 <= at < size by VEC_BYTES:
                up = v_load(above + at + VEC_BYTES)
                cell = v_max(cell, v_max(v_add(diagonal, v_load(gains + at), w), up, w), w)
                v_store(row + at + VEC_BYTES, cell)
                diagonal = up
        older, above, row = above, row, older
    job.rows_done += count
    v_store(job.result, cell)


cdef void fill_gains(GainJob* job, const GainRow* rows, Py_ssize_t count) noexcept nogil:
    """Fill the next rows."""
    if job.width == 2:
        fill_gain_rows(job, rows, count, <int16_t*>NULL)
    else:
        fill_gain_rows(job, rows, count, <int32_t*>NULL)


cdef void look_up_gains(const uint8_t* planes, int size, const char* classes, Py_ssize_t count,
                        char* out) noexcept nogil:
    """Write the 16-bit gains of `count` vectors of classes, each of which stands in both bytes of its lane.

    `planes` holds the low bytes of the gains by class, and LOOKUP_BYTES further on the high bytes.
    """
    cdef vec low_byte = v_splat(0xff, 2)
    cdef vec index
    cdef Py_ssize_t at
    for at from 0 <= at < count * VEC_BYTES by VEC_BYTES:
        index = v_load(classes + at)
        v_store(out + at, v_select(low_byte, v_lookup(planes, index, size),
                                   v_lookup(planes + LOOKUP_BYTES, index, size)))
