# The one planner. A *kernel* is a way to do a job: it says which jobs it knows and what one would cost, and it runs.
# The planner runs the cheapest of a list, whose first entry is a *fallback* that takes any job.
#
# A job's *traits* are a bit for each thing that sets it apart from the global score under unit costs: those of its
# model (model.pxd), its mode and its pair (problem.pxd). A kernel is not asked about a job with a trait that it does
# not list. So a new kind of model gets a new trait, and works as soon as the reference knows it.
#
# Some kernels are a *gamble*: quick if the sequences are as they hope, and else they give up. They quote their best
# case, spend no more than the cheapest sure kernel would, and are then struck from the list.
#
#     one pair      pair/solve.pyx
#     all pairs     many/all_pairs.pyx       where the job's pair is a typical one, without symbols
#     partners      many/partners.pyx        likewise

from libc.float cimport FLT_MAX
from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport NO_SCORE, Model
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.problem cimport End, Pair, begin_pair, traits_of
from editgraph._kernels.base.sequences cimport Sequences
from editgraph._kernels.base.work cimport Work

cdef extern from "<math.h>" nogil:
    const double DECLINED "INFINITY"  # in place of a cost

ctypedef struct Tail:
    # The last symbols of one sequence, and the most that a good path scores among them.
    Py_ssize_t length
    int64_t score

ctypedef struct Hints:
    # What gambles have learnt of a pair. They let a later kernel skip cells, and never change a result.
    int64_t reached  # some path has this score; or NO_SCORE
    bint covers_pair  # that path spans most of the shorter sequence, so there is no use in first demanding more
    Py_ssize_t first_row  # about where it starts
    End end  # and its best cell
    Py_ssize_t start_rows  # no path as good starts in a later row
    Tail a_tail
    Tail b_tail
    double likely_loss  # against matching everything, if the whole pair is like its start; or 0

ctypedef struct Job:
    Work* work
    const Pair* pair
    int traits
    int struck  # the kernels that are switched off or have given up
    double sure_cycles  # of the cheapest kernel that is no gamble, among those asked so far
    Result* result  # of one pair
    Hints hints
    void* batch  # of many pairs: what their kernels work on

ctypedef double (*Cost)(const Job*) except -1 nogil
ctypedef bint (*Run)(Job*) except -1 nogil

ctypedef struct Kernel:
    int name  # as a fast path of settings.pxd
    int knows  # traits
    bint is_gamble
    int set_up  # CPU cycles, whatever the job
    Cost cost  # about how many more cycles a pair takes, or DECLINED
    Run run  # False if it gave up


cdef inline Kernel fallback(Cost cost, Run run) noexcept nogil:
    return Kernel(name=0, knows=~0, is_gamble=False, set_up=0, cost=cost, run=run)


cdef inline void begin_job(Job* job, Work* work, const Pair* pair, bint path) noexcept nogil:
    job.work = work
    job.pair = pair
    job.traits = traits_of(pair, path)
    job.struck = work.settings.switched_off
    job.hints.reached = NO_SCORE
    job.hints.covers_pair = False
    job.hints.likely_loss = 0
    job.hints.start_rows = pair.m + 1
    job.hints.a_tail = job.hints.b_tail = Tail(0, 0)


cdef inline Pair typical_pair(const Model* model, int mode, int64_t floor, const Sequences* a,
                              const Sequences* b) noexcept nogil:
    """One of the mean lengths, to stand for many."""
    cdef Pair pair
    begin_pair(&pair, model, mode, floor)
    pair.a = pair.b = NULL
    pair.m = a.offsets[a.count] // max(a.count, 1) or 1
    pair.n = b.offsets[b.count] // max(b.count, 1) or 1
    pair.alphabet = max(a.alphabet, b.alphabet)
    return pair


cdef inline bint may_run(const Kernel* kernel, const Job* job) noexcept nogil:
    return not (job.struck & kernel.name or job.traits & ~kernel.knows)


cdef inline const Kernel* cheapest(const Kernel* kernels, int count, Job* job) except NULL nogil:
    """Of equals the later wins. Gambles come after the sure kernels in a list."""
    cdef const Kernel* chosen = kernels
    cdef const Kernel* kernel
    cdef double least = FLT_MAX if job.work.settings.eager else kernels.cost(job)
    cdef double cycles
    cdef int at
    job.sure_cycles = least
    for at in range(1, count):
        kernel = kernels + at
        if kernel.set_up <= least and may_run(kernel, job):
            cycles = kernel.set_up + kernel.cost(job)
            if cycles <= least:
                chosen, least = kernel, cycles
                job.sure_cycles = job.sure_cycles if kernel.is_gamble else cycles
    return chosen


cdef inline int run_cheapest(const Kernel* kernels, int count, Job* job) except -1 nogil:
    cdef const Kernel* kernel = cheapest(kernels, count, job)
    while not kernel.run(job):
        job.struck |= kernel.name
        kernel = cheapest(kernels, count, job)
    return 0
