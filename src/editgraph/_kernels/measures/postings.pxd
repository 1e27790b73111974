# An inverted index of sparse vectors, which finds all whose cosine with a query may reach a bound.
#
# Features are ordered from the rarest on. At a feature, a vector's *rest* is the length of its part from there on, as a
# share of its whole length. What two vectors add to their cosine from there on is at most the product of their rests
# (Cauchy and Schwarz). So if only the pairs of entries whose rests multiply to a *cut* or more are summed,
#
#     cosine <= that sum + cut
#
# and most entries of the common features are never read: each feature's *postings* are sorted by their rest.
# With a cut somewhat below the bound, few sums come near enough to need the exact cosine.

from libc.math cimport ceil, sqrt
from libc.stdint cimport UINT16_MAX, int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from editgraph._kernels.base.work cimport (
    BATCH_INDEX, BATCH_ROWS, CALL_EFFORT, CELL_EFFORT, MISS_EFFORT, STEP_EFFORT, Work, allocate, allocate_to_fill,
    reserve, spend,
)
from editgraph._kernels.measures.keys cimport NO_KEY, Keys, entry_of_key, expect_keys, number_key

cdef enum:
    REST_LEVELS = 32
    UNIT = 1 << 15  # a cosine of 1, in shares and sums; both are rounded up
    MOST_SORTED_BY_INSERTION = 128
    SOLVED = 1  # the lowest bit of a sum: the pair has had its exact value

cdef extern from * nogil:
    const double ROUNDED_UP_FLOAT "(1 + 1e-6)"

ctypedef struct Vectors:
    const int64_t* starts
    const uint64_t* keys
    const uint16_t* weights
    const int64_t* totals  # of the squared weights

ctypedef struct Posting:
    uint32_t target
    uint16_t share  # its weight over its length
    uint16_t level  # its rest is at most so many of REST_LEVELS

ctypedef struct Postings:
    Keys features
    int64_t* starts  # by feature
    Posting* postings

ctypedef struct Term:
    # A feature of one vector.
    uint64_t order  # the number of its postings, and then its own number
    float share
    float rest
    Py_ssize_t next  # of a query: the first posting that it has not read

ctypedef struct Tally:
    uint16_t* by_target  # zero between queries
    uint32_t* touched
    Py_ssize_t count


cdef inline int by_order(const void* x, const void* y) noexcept nogil:
    return ((<const Term*>x).order > (<const Term*>y).order) - ((<const Term*>x).order < (<const Term*>y).order)


cdef inline void sort_terms(Term* terms, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t done, at
    cdef Term moving
    if count > MOST_SORTED_BY_INSERTION:
        qsort(terms, count, sizeof(Term), by_order)
        return
    for done in range(1, count):
        moving, at = terms[done], done
        while at and terms[at - 1].order > moving.order:
            terms[at] = terms[at - 1]
            at -= 1
        terms[at] = moving


cdef inline Py_ssize_t list_terms(Work* work, const Postings* index, Vectors vectors, Py_ssize_t which,
                                  Term** out) except -1 nogil:
    """List a vector's features that have postings, rarest first, and return how many they are."""
    cdef Term* terms = <Term*>reserve(work, BATCH_ROWS,
                                      (vectors.starts[which + 1] - vectors.starts[which]) * sizeof(Term))
    cdef double length = sqrt(<double>vectors.totals[which])
    cdef double squares = 0
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t at, feature
    for at in range(vectors.starts[which], vectors.starts[which + 1]):
        feature = entry_of_key(&index.features, vectors.keys[at]).number
        if feature != NO_KEY:
            terms[count] = Term(<uint64_t>(index.starts[feature + 1] - index.starts[feature]) << 32 | feature,
                                vectors.weights[at] / length * ROUNDED_UP_FLOAT, 0, index.starts[feature])
            count += 1
    sort_terms(terms, count)
    for at in reversed(range(count)):
        squares += <double>terms[at].share * terms[at].share
        terms[at].rest = sqrt(squares)
    out[0] = terms
    spend(work, CALL_EFFORT * (count + 1))
    return count


cdef inline int count_postings(Work* work, Postings* index, Vectors vectors, const int64_t* targets,
                               Py_ssize_t count) except -1 nogil:
    """Number the features, and set where the postings of each start."""
    cdef Py_ssize_t room = 0
    cdef Py_ssize_t target, at, needed
    expect_keys(&index.features, 0)
    for target in targets[:count]:
        expect_keys(&index.features, vectors.starts[target + 1] - vectors.starts[target])
        needed = index.features.count + vectors.starts[target + 1] - vectors.starts[target] + 1
        if needed > room:
            index.starts = <int64_t*>allocate(index.starts, 2 * needed * sizeof(int64_t))
            memset(index.starts + room, 0, (2 * needed - room) * sizeof(int64_t))
            room = 2 * needed
        for at in range(vectors.starts[target], vectors.starts[target + 1]):
            index.starts[number_key(&index.features, vectors.keys[at]) + 1] += 1
        spend(work, MISS_EFFORT * (vectors.starts[target + 1] - vectors.starts[target] + 1))
    for at in range(index.features.count):
        index.starts[at + 1] += index.starts[at]
    return 0


cdef inline int sort_postings(Work* work, Posting* postings, Py_ssize_t count) except -1 nogil:
    """By counting, the largest rests first."""
    cdef Posting* given = <Posting*>memcpy(reserve(work, BATCH_ROWS, count * sizeof(Posting)), postings,
                                           count * sizeof(Posting))
    cdef Py_ssize_t[REST_LEVELS + 2] places
    cdef Py_ssize_t at
    memset(places, 0, sizeof(places))
    for at in range(count):
        places[REST_LEVELS + 1 - given[at].level] += 1
    for at in range(REST_LEVELS):
        places[at + 1] += places[at]
    for at in range(count):
        postings[places[REST_LEVELS - given[at].level]] = given[at]
        places[REST_LEVELS - given[at].level] += 1
    return spend(work, CELL_EFFORT * count + REST_LEVELS)


cdef inline int fill_postings(Work* work, Postings* index, Vectors vectors, const int64_t* targets,
                              Py_ssize_t count) except -1 nogil:
    """The caller frees the three arrays of `index`, which start as NULL."""
    count_postings(work, index, vectors, targets, count)
    cdef Py_ssize_t features = index.features.count
    cdef uint32_t* filled = <uint32_t*>reserve(work, BATCH_INDEX, features * sizeof(uint32_t))
    cdef Py_ssize_t target, at
    cdef uint32_t feature
    cdef Term* terms
    memset(filled, 0, features * sizeof(uint32_t))
    index.postings = <Posting*>allocate_to_fill(NULL, 0, index.starts[features] * sizeof(Posting))
    for target in targets[:count]:
        for at in range(list_terms(work, index, vectors, target, &terms)):
            feature = <uint32_t>terms[at].order
            index.postings[terms[at].next + filled[feature]] = Posting(
                target, <int>(terms[at].share * UNIT) + 1, min(<int>(terms[at].rest * REST_LEVELS) + 1, REST_LEVELS))
            filled[feature] += 1
    for at in range(features):
        if filled[at] > 1:
            sort_postings(work, index.postings + index.starts[at], filled[at])
    return 0


cdef inline int add_postings(Work* work, const Postings* index, Term* terms, Py_ssize_t count, double cut,
                             Tally* sums) except -1 nogil:
    """Add to the sums what lies above the cut, but for what a higher cut has added."""
    cdef const Posting* postings = index.postings
    cdef uint16_t* by_target = sums.by_target
    cdef uint32_t* touched = sums.touched + sums.count
    cdef Py_ssize_t which, at, stop
    cdef uint32_t share, least_level, before, after
    for which in range(count):
        if terms[which].rest < cut:
            break
        least_level = <uint32_t>ceil(cut * REST_LEVELS / terms[which].rest)
        share = <uint32_t>(terms[which].share * UNIT) + 1
        at, stop = terms[which].next, index.starts[<uint32_t>terms[which].order + 1]
        while at < stop and postings[at].level >= least_level:
            before = by_target[postings[at].target]
            after = before + 2 * (share * postings[at].share // (2 * UNIT) + 1)  # even, which keeps SOLVED
            by_target[postings[at].target] = min(after, UINT16_MAX - SOLVED | before & SOLVED)
            touched[0] = postings[at].target
            touched += before == 0
            at += 1
        spend(work, STEP_EFFORT * (at - terms[which].next))
        terms[which].next = at
    sums.count = touched - sums.touched
    return 0
