# Global unit edits of partners, a pair in each lane and a bit for each diagonal of a band around the main one.
# vector/many_pairs/bands.pxi has the method. A pair that is too far apart for its band is solved alone.

from libc.stdint cimport INT32_MAX

from editgraph._kernels.base.arithmetic cimport eg_unlikely
from editgraph._kernels.base.model cimport UNIT_EDITS, score_of_edits
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.sequences cimport Sequences, length_of
from editgraph._kernels.base.settings cimport BY_BANDS
from editgraph._kernels.base.tuning cimport BATCHES_WITHOUT_BANDS, FEW_IN_BANDS, FEWEST_BAND_SYMBOLS
from editgraph._kernels.base.work cimport CELL_EFFORT, spend
from editgraph._kernels.many.pairing cimport Partners
from editgraph._kernels.pair.solve cimport member_cycles
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.bands cimport (
    BAND_OVERRUN, LONGEST_IN_BANDS, PAIRS_AT_ONCE, TOO_FAR_APART, BandJob,
)


cdef inline Py_ssize_t symbols_from(const Sequences* sequences, Py_ssize_t index) noexcept nogil:
    return sequences.offsets[sequences.count] - sequences.offsets[index]


cdef inline int count_in_bands(Partners pairs, BandJob* job) except -1 nogil:
    """Write the unit edits of some adjacent pairs. Return how many were too far apart for the bands."""
    cdef int cap = pairs.sink.plain_cap(pairs.longest_total)
    cdef int alone = 0
    cdef Py_ssize_t at, index
    job.most = cap - 1 if cap else INT32_MAX
    backend_of(pairs.work).count_pairs(job)
    if cap:
        pairs.sink.put_edits(0, job.start, job.counts, NULL, job.count, cap)
    for at in range(job.count):
        index = job.start + at
        if eg_unlikely(job.counts[at] == TOO_FAR_APART):
            pairs.solve_alone(index)
            alone += 1
        elif not cap:
            pairs.sink.put(0, index, score_of_edits(pairs.model, length_of(pairs.a, index), length_of(pairs.b, index),
                                                    job.counts[at]))
    spend(pairs.work, CELL_EFFORT * job.count + pairs.a.offsets[job.start + job.count] - pairs.a.offsets[job.start])
    return alone


cdef inline int count_all_in_bands(Partners pairs) except -1 nogil:
    """The bands read around a pair, so the few at either end of the data go alone."""
    cdef Py_ssize_t overrun = BAND_OVERRUN + min(pairs.longest_total, LONGEST_IN_BANDS)
    cdef Py_ssize_t start = pairs.start, end = pairs.end
    cdef Py_ssize_t stop
    cdef BandJob job
    while start < end and min(pairs.a.offsets[start], pairs.b.offsets[start]) < BAND_OVERRUN:
        pairs.solve_alone(start)
        start += 1
    while start < end and min(symbols_from(pairs.a, end), symbols_from(pairs.b, end)) < overrun:
        end -= 1
        pairs.solve_alone(end)
    job.a = pairs.a
    job.b = pairs.b
    job.edits = pairs.model.edits
    while start < end:
        job.start = start
        job.count = min(end - start, PAIRS_AT_ONCE)
        start += job.count
        if count_in_bands(pairs, &job) > job.count - job.count // FEW_IN_BANDS:
            stop = min(end, start + BATCHES_WITHOUT_BANDS * PAIRS_AT_ONCE)
            pairs.solve_in_order(start, stop)
            start = stop
    return 0


cdef inline bint solve_in_bands(Job* job) except -1 nogil:
    count_all_in_bands(<Partners>job.batch)
    return True


cdef inline double band_cycles(const Job* job) except -1 nogil:
    cdef int width = (<Partners>job.batch).a.width
    if width != (<Partners>job.batch).b.width or backend_of(job.work).vector_bytes < FEWEST_BAND_SYMBOLS * width:
        return DECLINED
    # Under a tight bound, a long pair takes less alone.
    return DECLINED if member_cycles(job) < job.pair.n else min(job.sure_cycles, job.pair.n)


cdef inline Kernel band_kernel() noexcept:
    return Kernel(BY_BANDS, knows=UNIT_EDITS, is_gamble=False, set_up=0, cost=band_cycles, run=solve_in_bands)
