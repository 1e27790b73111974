# The pairs within a few edits, without looking at the others.
#
# Cut a string into k + 1 segments. If k edits turn it into another, one segment stays intact, and if that is the i-th
# then at most i edits lie before it (Li and others' Pass-Join, 2011). So only strings that share a segment at about
# the same place can be close:
#
#     a    A C M | E _ L | T D .         k = 2
#     b  X A C M   E - L   T D .         ACM is intact, shifted by one
#
# Without the shared segment, such strings are still within k edits. So a large bucket is the same problem again, on
# shorter strings, which is what makes small alphabets and common suffixes quick. A swap could break two segments,
# so where the model has swaps one symbol is left out between them.
#
# The pairs of a small bucket pass one more filter before they are solved. A *signature* has a bit toggled for each
# symbol and each repeat of it, so a substitution changes at most two bits, and an insertion or deletion one.
#
# Symbols are cut to bytes here. That only merges some, which makes both filters looser and never wrong.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint32_t, uint64_t, uint8_t
from libc.stdlib cimport llabs
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, HASH_FACTOR, WORD_BITS, eg_popcount, stirred
from editgraph._kernels.base.model cimport NO_SCORE, Model, code_t, entry_of, number_of, scores_against
from editgraph._kernels.base.planner cimport DECLINED
from editgraph._kernels.base.sequences cimport Lengths, Sequences, code_at, length_of
from editgraph._kernels.base.tuning cimport HASH_EFFORT, PAIRS_A_CANDIDATE, SAMPLE_DRAWS, SAMPLE_PAIRS, SOLVE_EFFORT
from editgraph._kernels.base.work cimport CELL_EFFORT, spend
from editgraph._kernels.many.comparison cimport SUM_ROUNDING, AllPairs, count_up_to, score_one
from editgraph._kernels.many.lanes.panels cimport LONGEST_IN_PANELS
from editgraph._kernels.many.sinks cimport Sink

cdef enum:
    MOST_INDEXED = (1 << 29) - 1  # sequences: an int numbers their buckets, which are up to four times as many

ctypedef struct Cheapest:
    # The least that a model charges.
    double edit
    double toggle  # for each bit that changes in a signature
    double gap  # for one symbol

ctypedef struct Allowance:
    # The most that a wanted pair can hold.
    Py_ssize_t edits
    int toggles

ctypedef struct Segment:
    Py_ssize_t start
    Py_ssize_t length


cdef inline uint8_t byte_of_code(code_t code) noexcept nogil:
    return <uint8_t>(code ^ code >> 8)


cdef inline uint64_t signature_of(const Sequences* sequences, Py_ssize_t index, uint8_t* repeats) noexcept nogil:
    """`repeats` holds a zero for each byte, before and after."""
    cdef uint64_t signature = 0
    cdef Py_ssize_t at
    cdef uint8_t symbol
    cdef Sequences own = sequences[0]  # a copy, which no store to `repeats` can change
    cdef Py_ssize_t start = own.offsets[index]
    cdef Py_ssize_t stop = own.offsets[index + 1]
    for at in range(start, stop):
        symbol = byte_of_code(code_at(&own, at))
        signature ^= 1ULL << (((<uint64_t>symbol * HASH_FACTOR >> 32) + repeats[symbol]) & (WORD_BITS - 1))
        repeats[symbol] += 1
    for at in range(start, stop):
        repeats[byte_of_code(code_at(&own, at))] = 0
    return signature


cdef inline Cheapest cheapest_under(const Model* model) noexcept nogil:
    cdef code_t other = model.listed
    cdef double gap = INFINITY
    cdef double substitution = INFINITY
    cdef double swap = entry_of(model, &model.transpose) if model.swaps else INFINITY
    cdef code_t x, y
    for y in range(other + 1):
        gap = min(gap, entry_of(model, model.gaps.deletion + y), entry_of(model, model.gaps.insertion + y))
        if y == other or model.row_of[y] != model.row_of[other]:
            for x in range(other + 1):
                if x != y or x == other:
                    substitution = min(substitution, -entry_of(model, scores_against(model, y) + x))
    return Cheapest(edit=min(gap, substitution, swap), toggle=min(gap, substitution / 2), gap=gap)


cdef inline Allowance allowance_for(const AllPairs* job, Sink sink, Cheapest least, Py_ssize_t query_length,
                                    Py_ssize_t length) noexcept nogil:
    """The difference in length takes gaps, a toggle each. What they leave of the bound buys the other toggles."""
    cdef int64_t floor = sink.floor_between(Lengths(query_length, query_length), Lengths(length, length))
    cdef double bound = -number_of(job.model, floor) * (1 + SUM_ROUNDING)
    cdef Py_ssize_t apart = llabs(query_length - length)
    cdef double edits = bound / least.edit
    cdef double toggles = apart + max(bound - apart * least.gap if apart else bound, 0) / least.toggle
    return Allowance(edits=<Py_ssize_t>edits if edits < query_length + length else query_length + length,
                     toggles=<int>toggles if toggles < WORD_BITS else WORD_BITS)


cdef inline Py_ssize_t segment_places(Py_ssize_t edits, Py_ssize_t apart) noexcept nogil:
    """`places_of`, summed over the segments."""
    return (edits * edits - apart * apart) // 2 + edits + 1


cdef inline bint can_be_cut(Py_ssize_t length, Py_ssize_t edits, bint swaps) noexcept nogil:
    return length - swaps * edits > edits


cdef inline Segment segment_of(Py_ssize_t length, Py_ssize_t edits, bint swaps, Py_ssize_t which) noexcept nogil:
    cdef Py_ssize_t usable = length - swaps * edits
    cdef Py_ssize_t start = usable * which // (edits + 1)
    return Segment(start + swaps * which, usable * (which + 1) // (edits + 1) - start)


ctypedef struct Places:
    Py_ssize_t first
    Py_ssize_t last


cdef inline Places places_of(Segment segment, Py_ssize_t which, Py_ssize_t edits, Py_ssize_t apart,
                             Py_ssize_t longer) noexcept nogil:
    """The first and last start of an intact segment in the longer string: `which` edits before it, the rest after."""
    return Places(max(segment.start + max(-which, apart - (edits - which)), 0),
                  min(segment.start + min(which, apart + (edits - which)), longer - segment.length))


cdef inline bint share_a_segment(const Sequences* a, Py_ssize_t i, const Sequences* b, Py_ssize_t j, Py_ssize_t edits,
                                 bint swaps) noexcept nogil:
    """Whether the index would bring two sequences together, of which the first is not the longer."""
    cdef Py_ssize_t m = length_of(a, i)
    cdef Py_ssize_t n = length_of(b, j)
    cdef Py_ssize_t which, start, same
    cdef Segment segment
    cdef Places places
    i = a.offsets[i]
    j = b.offsets[j]
    while m and code_at(a, i + m - 1) == code_at(b, j + n - 1):
        m, n = m - 1, n - 1
    while m and code_at(a, i) == code_at(b, j):
        i, j = i + 1, j + 1
        m, n = m - 1, n - 1
    if not can_be_cut(m, edits, swaps):
        return True
    for which in range(edits + 1):
        segment = segment_of(m, edits, swaps, which)
        places = places_of(segment, which, edits, n - m, n)
        for start in range(places.first, places.last + 1):
            same = 0
            while same < segment.length and code_at(a, i + segment.start + same) == code_at(b, j + start + same):
                same += 1
            if same == segment.length:
                return True
    return False


cdef inline double hashing_effort(const AllPairs* job, Py_ssize_t m, Py_ssize_t n, Py_ssize_t edits) noexcept nogil:
    """A pair's share of one split, which serves all the queries and targets of its two lengths."""
    cdef double share = <double>(count_up_to(&job.targets, job.order, job.target_count, n)
                                 - count_up_to(&job.targets, job.order, job.target_count, n - 1)) / job.target_count
    return HASH_EFFORT * (edits + 2 + segment_places(edits, llabs(m - n))) / (
        share * min(job.query_count, job.target_count))


cdef inline double share_of_candidates(const AllPairs* job, Sink sink) except -1 nogil:
    """Judge from a sample what share the index would solve of the pairs that lanes cannot skip by their lengths."""
    cdef const Model* model = job.model
    cdef uint8_t[BYTE_VALUES] repeats
    cdef uint64_t random = 0
    cdef int sampled = 0
    cdef int close = 0
    cdef int64_t floor
    cdef double by_scanning = 0  # in pairs solved
    cdef double by_splitting = 0
    cdef Py_ssize_t query, target, m, n
    cdef Allowance most
    if sink.is_dense or not model.never_gains or (
            min(job.query_count, job.target_count) < job.work.settings.index_from
            or max(job.query_count, job.target_count) > MOST_INDEXED):
        return DECLINED
    cdef Cheapest least = cheapest_under(model)
    if least.edit <= 0 or job.work.settings.index_from == 0:
        return 0 if least.edit > 0 else DECLINED
    if not model.floating and sink.floor_between(Lengths(1, 1), Lengths(1, 1)) <= NO_SCORE:  # a limit alone
        return DECLINED
    memset(repeats, 0, sizeof(repeats))
    for _ in range(SAMPLE_DRAWS):
        random = stirred(random) + 1
        query = job.query_indices[(random >> 32) % job.query_count]
        target = job.order[<uint32_t>(random >> 8) % job.target_count]
        m = length_of(&job.queries, query)
        n = length_of(&job.targets, target)
        most = allowance_for(job, sink, least, m, n)
        if llabs(m - n) > most.edits:
            continue
        if most.edits > LONGEST_IN_PANELS:
            return DECLINED
        sampled += 1
        floor = sink.floor_between(Lengths(m, m), Lengths(n, n))
        by_splitting += hashing_effort(job, m, n, most.edits) / (SOLVE_EFFORT + m + n)
        if eg_popcount(signature_of(&job.queries, query, repeats)
                       ^ signature_of(&job.targets, target, repeats)) <= most.toggles:
            if sink.links and score_one(job, query, target, floor) >= floor:
                close += 1
            by_scanning += 1
            by_splitting += (
                share_a_segment(&job.queries, query, &job.targets, target, most.edits, model.swaps) if m <= n
                else share_a_segment(&job.targets, target, &job.queries, query, most.edits, model.swaps))
        spend(job.work, CELL_EFFORT * (m + n))
        if sampled == SAMPLE_PAIRS:
            break
    # Where a sample finds close pairs, groups are large. Their members are soon linked, and then not compared.
    return max(min(by_scanning, by_splitting) - PAIRS_A_CANDIDATE * close, 0) / max(sampled, 1)
