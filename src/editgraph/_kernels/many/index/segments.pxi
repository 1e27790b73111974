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

cdef enum:
    SAMPLE_DRAWS = 2048
    SAMPLE_PAIRS = 256
    SAMPLE_PAIRS_A_CANDIDATE = 16  # with fewer, lanes over all pairs are faster than solving the candidates

ctypedef struct Segment:
    Py_ssize_t start
    Py_ssize_t length


cdef inline uint8_t byte_of_code(code_t code) noexcept nogil:
    return <uint8_t>(code ^ code >> 8)


cdef uint64_t signature_of(const Sequences* sequences, Py_ssize_t index, uint8_t* repeats) noexcept nogil:
    """`repeats` holds a zero for each byte, before and after."""
    cdef uint64_t signature = 0
    cdef Py_ssize_t at
    cdef uint8_t symbol
    cdef Sequences own = sequences[0]  # a copy, which no store to `repeats` can change
    cdef Py_ssize_t start = own.offsets[index], stop = own.offsets[index + 1]
    for at in range(start, stop):
        symbol = byte_of_code(code_at(&own, at))
        signature ^= 1ULL << (((<uint64_t>symbol * HASH_FACTOR >> 32) + repeats[symbol]) & (WORD_BITS - 1))
        repeats[symbol] += 1
    for at in range(start, stop):
        repeats[byte_of_code(code_at(&own, at))] = 0
    return signature


cdef double cheapest_edit(const Model* model) noexcept nogil:
    cdef code_t other = model.listed
    cdef double cheapest = INFINITY
    cdef code_t x, y
    if model.swaps:
        cheapest = model.real_transpose if model.floating else model.transpose
    for y in range(other + 1):
        cheapest = min(cheapest, entry_of(model, model.deletion + y), entry_of(model, model.insertion + y))
        if y == other or model.row_of[y] != model.row_of[other]:
            for x in range(other + 1):
                if x != y or x == other:
                    cheapest = min(cheapest, -entry_of(model, scores_against(model, y) + x))
    return cheapest


cdef inline Py_ssize_t edits_within(const AllPairs* job, Sink sink, double cheapest, Py_ssize_t query_length,
                                    Py_ssize_t length) noexcept nogil:
    """The most edits that a wanted pair of these lengths can hold."""
    cdef int64_t floor = sink.floor_between(Lengths(query_length, query_length), Lengths(length, length))
    cdef double edits = -number_of(job.model, floor) * (1 + ROUNDING_SHARE) / cheapest
    return <Py_ssize_t>edits if edits < query_length + length else query_length + length


cdef inline int most_toggles(const Model* model, Py_ssize_t edits, Py_ssize_t apart) noexcept nogil:
    """By how many bits the signatures can differ, if the lengths do by `apart`."""
    return min(edits if model.edits == INDEL else 2 * edits - apart, WORD_BITS)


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


cdef bint share_a_segment(const Sequences* a, Py_ssize_t i, const Sequences* b, Py_ssize_t j, Py_ssize_t edits,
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


cdef bint index_pays(const AllPairs* job, Sink sink) except -1 nogil:
    """Whether the bound is tight, as judged from a sample of the pairs that lanes could not skip by their lengths."""
    cdef const Model* model = job.model
    cdef uint8_t[BYTE_VALUES] repeats
    cdef uint64_t random = 0
    cdef int sampled = 0
    cdef int candidates = 0
    cdef Py_ssize_t query, target, m, n, edits
    if sink.is_dense or job.mode != GLOBAL or not model.never_gains or (
            min(job.query_count, job.target_count) < job.work.settings.index_from
            or max(job.query_count, job.target_count) > INT32_MAX // 4):
        return False
    cdef double cheapest = cheapest_edit(model)
    if cheapest <= 0 or job.work.settings.index_from == 0:
        return cheapest > 0
    memset(repeats, 0, sizeof(repeats))
    for _ in range(SAMPLE_DRAWS):
        random = (random ^ random >> 29) * HASH_FACTOR + 1
        query = job.query_indices[(random >> 32) % job.query_count]
        target = job.order[<uint32_t>(random >> 8) % job.target_count]
        m = length_of(&job.queries, query)
        n = length_of(&job.targets, target)
        edits = edits_within(job, sink, cheapest, m, n)
        if llabs(m - n) > edits:
            continue
        if edits > LONGEST_IN_PANELS:
            return False
        sampled += 1
        if eg_popcount(signature_of(&job.queries, query, repeats) ^ signature_of(&job.targets, target, repeats)) <= (
                most_toggles(model, edits, llabs(m - n))):
            candidates += (share_a_segment(&job.queries, query, &job.targets, target, edits, model.swaps) if m <= n
                           else share_a_segment(&job.targets, target, &job.queries, query, edits, model.swaps))
        spend(job.work, 5 * (m + n))
        if sampled == SAMPLE_PAIRS:
            break
    return candidates * SAMPLE_PAIRS_A_CANDIDATE <= sampled
