# Long sequences under a tight bound: only the pairs that share nearly all their words are solved.
#
# A *word* is any q symbols in a row. One edit spoils at most q words of a sequence, and a swap one more. So if k edits
# turn a query into a target, the target lacks at most k * q of the query's distinct words (Ukkonen, 1992):
#
#     query    A C G T A C     ACG CGT GTA TAC       q = 3
#     target   A C T T A C     ACT CTT TTA TAC       one edit, and three words are lost
#
# The words of a sequence are hashed into a *set* of bits. Words that fall on one bit only hide losses, which makes the
# filter looser and never wrong. It serves where the index does not: genes whose conserved parts all others share.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport WORD_BITS, eg_highest_bit, eg_popcount, stirred
from editgraph._kernels.base.model cimport BOUNDED_BY_EDITS, number_of
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport GLOBAL
from editgraph._kernels.base.sequences cimport Lengths, Sequences, code_at, length_of
from editgraph._kernels.base.settings cimport BY_WORD_SETS
from editgraph._kernels.base.tuning cimport BYTES_OF_A_TILE, SET_SYMBOL_CYCLES, SET_UNIT_CYCLES, SETS_SAMPLED
from editgraph._kernels.base.work cimport BATCH_COLUMNS, BATCH_ROWS, reserve, spend
from editgraph._kernels.many.comparison cimport SUM_ROUNDING, AllPairs, compare_one
from editgraph._kernels.many.index.segments cimport cheapest_under
from editgraph._kernels.many.sinks cimport Sink
from editgraph._kernels.pair.solve cimport member_cycles

cdef enum:
    SHORTEST_FOR_SETS = 64  # symbols of a typical sequence
    MOST_SET_BITS = 20  # as a power of two
    SPARE_SET_BITS = 3  # likewise, for each symbol
    UNITS_AT_ONCE = 8  # of 64 bits, between looks at whether too many words are lost

ctypedef struct Words:
    int length
    int bits  # of a hash
    Py_ssize_t units  # of 64 bits in a set
    double lost_for_a_cost  # the most words that edits of total cost 1 can spoil


cdef inline Words words_for(const AllPairs* job) noexcept nogil:
    """A set has some eight bits for each symbol of a target, and even DNA has as many different words."""
    cdef int bits = eg_highest_bit(max(job.targets.offsets[job.targets.count] // job.targets.count, SHORTEST_FOR_SETS))
    bits = min(bits + SPARE_SET_BITS, MOST_SET_BITS)
    cdef int length = min(bits // 2 + 1, sizeof(uint64_t))
    cdef double edit = cheapest_under(job.model).edit
    return Words(length, bits, (1 << bits) // WORD_BITS, (length + job.model.swaps) / edit if edit > 0 else DECLINED)


cdef inline void fill_set(const Words* words, Sequences sequences, Py_ssize_t index, uint64_t* out) noexcept nogil:
    cdef uint64_t word = 0  # the low bytes of its symbols
    cdef uint64_t bit
    cdef Py_ssize_t at
    memset(out, 0, words.units * sizeof(uint64_t))
    for at in range(sequences.offsets[index], sequences.offsets[index + 1]):
        word = word << 8 | code_at(&sequences, at) & 0xFF
        if at + 1 >= sequences.offsets[index] + words.length:
            bit = stirred(word << (WORD_BITS - 8 * words.length)) >> (WORD_BITS - words.bits)
            out[bit // WORD_BITS] |= 1ULL << bit % WORD_BITS


cdef inline double most_lost(const Words* words, const AllPairs* job, Py_ssize_t query,
                             Py_ssize_t length) noexcept nogil:
    """How many of the query's words a wanted target of this length may lack."""
    cdef int64_t floor = (<Sink>job.sink).floor_of(query, Lengths(length, length), 0)
    return -number_of(job.model, floor) * (1 + SUM_ROUNDING) * words.lost_for_a_cost


cdef inline bint shares_enough(const Words* words, const uint64_t* query, const uint64_t* target,
                               double most) noexcept nogil:
    cdef int64_t lost = 0
    cdef Py_ssize_t start, at
    for start in range(words.units // UNITS_AT_ONCE):
        for at in range(start * UNITS_AT_ONCE, (start + 1) * UNITS_AT_ONCE):
            lost += eg_popcount(query[at] & ~target[at])
        if lost > most:
            return False
    return True


cdef inline int compare_sets(const AllPairs* job, Words words) except -1 nogil:
    cdef Py_ssize_t size = words.units * sizeof(uint64_t)
    cdef Py_ssize_t tile = min(max(BYTES_OF_A_TILE // size, 1), job.target_count)
    cdef uint64_t* queries = <uint64_t*>reserve(job.work, BATCH_ROWS, job.query_count * size)
    cdef uint64_t* targets = <uint64_t*>reserve(job.work, BATCH_COLUMNS, tile * size)
    cdef Py_ssize_t start, count, which, at, query, target, length
    cdef double most = 0
    for which in range(job.query_count):
        fill_set(&words, job.queries, job.query_indices[which], queries + which * words.units)
        spend(job.work, size + length_of(&job.queries, job.query_indices[which]))
    for start from 0 <= start < job.target_count by tile:
        count = min(tile, job.target_count - start)
        for at in range(count):
            fill_set(&words, job.targets, job.order[start + at], targets + at * words.units)
            spend(job.work, size + length_of(&job.targets, job.order[start + at]))
        for which in range(job.query_count):
            query, length = job.query_indices[which], -1
            for at in range(count):
                target = job.order[start + at]
                if length != length_of(&job.targets, target):
                    length = length_of(&job.targets, target)
                    most = most_lost(&words, job, query, length)
                if (not job.upper or target > query) and shares_enough(
                        &words, queries + which * words.units, targets + at * words.units, most):
                    compare_one(job, <Sink>job.sink, query, target)
            spend(job.work, count * words.units)
    return 0


cdef inline bint solve_by_word_sets(Job* planned) except -1 nogil:
    """The queries go in parts, whose sets fit the budget of memory."""
    cdef AllPairs part = (<AllPairs*>planned.batch)[0]
    cdef Words words = words_for(&part)
    cdef Py_ssize_t most = 1 + part.work.settings.checkpoint_bytes // (words.units * sizeof(uint64_t))
    cdef Py_ssize_t left = part.query_count
    while left:
        part.query_count = min(left, most)
        compare_sets(&part, words)
        part.query_indices += part.query_count
        left -= part.query_count
    return True


cdef inline double word_set_cycles(const Job* planned) except -1 nogil:
    """Making and comparing the sets, and solving the share of a sample of the pairs that passes."""
    cdef const AllPairs* job = <AllPairs*>planned.batch
    cdef double pairs = <double>job.query_count * job.target_count
    cdef double sampling = SETS_SAMPLED * SET_SYMBOL_CYCLES * <double>(planned.pair.m + planned.pair.n)
    if ((<Sink>job.sink).is_dense or job.mode != GLOBAL or not job.model.never_gains
            or min(planned.pair.m, planned.pair.n) < SHORTEST_FOR_SETS):
        return DECLINED
    cdef Words words = words_for(job)
    if words.lost_for_a_cost == DECLINED or job.work.settings.eager:
        return DECLINED if words.lost_for_a_cost == DECLINED else 0
    cdef double cycles = SET_UNIT_CYCLES * words.units + (
        sampling / SETS_SAMPLED / 2 * (job.query_count + job.target_count) + sampling) / pairs
    if 2 * cycles > planned.sure_cycles or SETS_SAMPLED * sampling > pairs * planned.sure_cycles:
        return DECLINED
    cdef uint64_t* sets = <uint64_t*>reserve(job.work, BATCH_ROWS, 2 * words.units * sizeof(uint64_t))
    cdef uint64_t random = 0
    cdef Py_ssize_t query, target
    cdef int passed = 1
    for _ in range(SETS_SAMPLED):
        random = stirred(random) + 1
        query, target = job.query_indices[(random >> 32) % job.query_count], job.order[(random >> 8) % job.target_count]
        fill_set(&words, job.queries, query, sets)
        fill_set(&words, job.targets, target, sets + words.units)
        spend(job.work, length_of(&job.queries, query) + length_of(&job.targets, target))
        passed += shares_enough(&words, sets, sets + words.units,
                                most_lost(&words, job, query, length_of(&job.targets, target)))
    return cycles + member_cycles(planned) * passed / SETS_SAMPLED


cdef inline Kernel word_set_kernel() noexcept:
    return Kernel(BY_WORD_SETS, knows=BOUNDED_BY_EDITS, is_gamble=False, set_up=0, cost=word_set_cycles,
                  run=solve_by_word_sets)
