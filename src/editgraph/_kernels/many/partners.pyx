"""Each sequence with its partner, for scores or paths: the kernels among which base/planner.pxd chooses."""

from cpython.unicode cimport PyUnicode_DecodeASCII
from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport Tables
from editgraph._kernels.base.path cimport Paths, new_alignment
from editgraph._kernels.base.planner cimport Job, Kernel, begin_job, fallback, run_cheapest, typical_pair
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.sequences cimport Packed
from editgraph._kernels.base.work cimport BATCH_INDEX, Stop, Workspace, borrow, give_back, reserve, spend
from editgraph._kernels.many.lanes.bands cimport band_kernel
from editgraph._kernels.many.lanes.mismatches cimport mismatch_partner_kernel
from editgraph._kernels.many.lanes.pair_bits cimport pair_bit_kernel
from editgraph._kernels.many.lanes.pairs cimport pair_lane_kernel
from editgraph._kernels.many.pairing cimport Partners
from editgraph._kernels.many.sinks cimport Dense
from editgraph._kernels.pair.solve cimport member_cycles

cdef enum:
    KERNEL_COUNT = 5
    PAIRS_A_JOINED_PART = 1 << 14
    ALIGNMENT_EFFORT = 200  # for `spend`: to make the objects


cdef bint solve_one_by_one(Job* job) except -1 with gil:
    cdef Partners pairs = <Partners>job.batch
    cdef const int64_t* order = pairs.sorted_order() if pairs.sink is None else <const int64_t*>NULL
    cdef Py_ssize_t at
    with nogil:
        for at in range(pairs.end - pairs.start):
            pairs.solve_alone(pairs.start + at if order == NULL else order[at])
    return True


cdef Kernel[KERNEL_COUNT] KERNELS = [
    fallback(cost=member_cycles, run=solve_one_by_one),
    pair_lane_kernel(),
    pair_bit_kernel(),
    band_kernel(),
    mismatch_partner_kernel(),
]


cdef Partners solved(Partners pairs):
    cdef Pair typical = typical_pair(pairs.model, pairs.mode, pairs.floor, pairs.a, pairs.b)
    cdef Job job
    begin_job(&job, pairs.work, &typical, pairs.sink is None)
    job.batch = <void*>pairs
    if pairs.start < pairs.end:
        with nogil:
            run_cheapest(KERNELS, KERNEL_COUNT, &job)
    return pairs


cdef Paths traced(Workspace workspace, Packed a, Packed b, Tables tables, int mode, order):
    return solved(Partners(workspace, a, b, tables, mode, None, 0, len(order), order.view)).paths


def score_pairs(Packed a not None, Packed b not None, Tables tables not None, int mode, Dense sink not None,
                Py_ssize_t start, Py_ssize_t end, smallest_first, Stop stop=None):
    """Put the scores of the pairs from `start` to `end` into `sink`. `smallest_first()` sorts their indices."""
    cdef Workspace workspace = borrow(stop)
    solved(Partners(workspace, a, b, tables, mode, sink, start, end, smallest_first))
    give_back(workspace)


def trace_pairs(Packed a, Packed b, Tables tables, int mode, order, list alignments not None,
                type alignment_type not None, Stop stop=None):
    """Set `alignments[index]` for each index in `order`, which lists some adjacent pairs, smallest first."""
    cdef Workspace workspace = borrow(stop)
    cdef Paths paths = traced(workspace, a, b, tables, mode, order)
    cdef Py_ssize_t first = len(a)
    cdef Py_ssize_t at, index
    # Objects that are made in the list's order lie side by side, and are quicker to make, to read and to free.
    cdef Py_ssize_t* places = <Py_ssize_t*>reserve(&workspace.work, BATCH_INDEX, paths.count * sizeof(Py_ssize_t))
    for at in range(paths.count):
        first = min(first, paths.traced[at].index)
    for at in range(paths.count):
        assert paths.traced[at].index - first < paths.count
        places[paths.traced[at].index - first] = at
    for index in range(first, first + paths.count):
        alignments[index] = new_alignment(alignment_type, a.items[index], b.items[index], a.snapshots[index],
                                          b.snapshots[index], paths.path_at(tables, places[index - first]))
        spend(&workspace.work, ALIGNMENT_EFFORT)
    give_back(workspace)


def joined_cigars(Packed a, Packed b, Tables tables, int mode, order, Stop stop=None):
    """Return the CIGARs of the same pairs as one str, in no order. The model must forbid no edit."""
    cdef Workspace workspace = borrow(stop)
    cdef list parts = []
    cdef Paths paths
    for start in range(0, len(order), PAIRS_A_JOINED_PART):
        paths = traced(workspace, a, b, tables, mode, order[start:start + PAIRS_A_JOINED_PART])
        parts.append(PyUnicode_DecodeASCII(paths.text, paths.text_size, NULL))
    give_back(workspace)
    return "".join(parts)
