"""The fitted measure: each text is a sparse vector of whole weights for its features (features.pxd).

    mass of a feature   the sum, over its places in the text, of  its share * its own weight * what its word carries
    weight              128 * sqrt(mass), rounded
    doubt of a text     the fourth root of (an ample total / its total of squared weights), and at least 1
    similarity          dot / (dot + the product of both doubts * (the product of both lengths - dot))

A word *carries* a factor to its trigrams, which the fit learns with their own weights. A total is *ample* if a text
that has it says enough to be told from others.

Without doubt that is the cosine, and it is never more, so the index of postings.pxd finds every pair that matters.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport UINT16_MAX, UINT32_MAX, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport eg_unlikely
from editgraph._kernels.base.settings cimport BY_POSTINGS
from editgraph._kernels.base.tuning cimport (
    CUT_SHARE, CUT_STEP, FEWEST_FOR_A_LAYOUT, FEWEST_LAID_OUT, LIKELY_SHARE, LOWEST_CUT,
)
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_INDEX, BATCH_SCRATCH, CELL_EFFORT, STRIP, Work, Workspace, borrow, give_back, is_on, reserve,
    spend,
)
from editgraph._kernels.many.sinks cimport Sink
from editgraph._kernels.measures.contract cimport Meeting, Texts, least_for, offer_pair
from editgraph._kernels.measures.features cimport WORD_KEY, Feature, list_features
from editgraph._kernels.measures.keys cimport (
    NO_KEY, KeyEntry, Keys, bits_for_keys, empty_keys, entry_of_key, expect_keys, number_key,
)
from editgraph._kernels.measures.postings cimport (
    SOLVED, UNIT, Postings, Tally, Term, Vectors, add_postings, fill_postings, list_terms,
)

import numpy as np

cdef enum:
    WEIGHT_UNIT = 128
    MOST_TRIED_EARLY = 16  # targets that are solved after each cut, to raise a floor

cdef double COSINE_ROUNDING = 1 - 1e-9

ctypedef struct Query:
    Work* work
    Keys features
    const uint16_t* weights  # by their numbers
    int64_t total
    double doubt

ctypedef struct Search:
    # One query on its way through the index.
    const Meeting* meeting
    const uint8_t* wanted
    const Postings* index
    Tally* sums
    Py_ssize_t query
    Query* loaded


cdef int keys_of_text(Work* work, Keys* keys, Py_ssize_t count) except -1 nogil:
    cdef int bits = bits_for_keys(count)
    keys[0] = empty_keys(reserve(work, BATCH_SCRATCH, sizeof(KeyEntry) << bits), bits)
    return 0


def count_features(list texts not None):
    """Return the key of each feature, and in how many of the texts it occurs."""
    cdef Workspace workspace = borrow(None)
    cdef Keys keys = Keys(NULL, 0, 0)
    cdef int64_t[:, ::1] seen = np.zeros((1, 3), np.int64)  # by feature: its key, its texts, and the last of them
    cdef Py_ssize_t index, at, count, number
    cdef Feature* features
    try:
        for index, text in enumerate(tuple(texts), 1):
            count = list_features(&workspace.work, text, &features)
            expect_keys(&keys, count)
            if keys.count + count > seen.shape[0]:
                seen = np.pad(seen, [(0, keys.count + count), (0, 0)])
            for at in range(count):
                number = number_key(&keys, features[at].key)
                seen[number, 0] = <int64_t>features[at].key
                seen[number, 1] += seen[number, 2] != index
                seen[number, 2] = index
    finally:
        free(keys.entries)
    give_back(workspace)
    return seen.base[:keys.count, 0].astype(np.uint64), seen.base[:keys.count, 1].copy()


@cython.final
cdef class Weights:
    """What a fit has learnt: by feature its `own` weight, and what it makes its trigrams carry if it is a word."""

    cdef Keys features
    cdef const double[::1] own, carried  # after those of the unseen features
    cdef double ample

    def __init__(self, const uint64_t[::1] keys, own, carried, double unseen_own, double unseen_carried,
                 double ample=0):
        cdef Py_ssize_t at
        self.own, self.carried = np.append(unseen_own, own), np.append(unseen_carried, carried)
        self.ample = ample
        if not len(keys) + 1 == len(self.own) == len(self.carried):
            raise ValueError("every feature needs its two weights")
        expect_keys(&self.features, len(keys))
        for at in range(len(keys)):
            number_key(&self.features, keys[at])

    def __dealloc__(self):
        free(self.features.entries)


@cython.final
cdef class Index:
    cdef Postings postings

    def __dealloc__(self):
        free(self.postings.features.entries)
        free(self.postings.starts)
        free(self.postings.postings)


@cython.final
cdef class FittedTexts(Texts):
    cdef int64_t[::1] starts, own_totals
    cdef uint64_t[::1] keys
    cdef uint16_t[::1] weights
    cdef double ample

    def __init__(self, texts, Weights weights not None):
        cdef Workspace workspace = borrow(None)
        cdef tuple own = tuple(texts)
        cdef Py_ssize_t room = sum(map(len, own)) + len(own) + 1
        cdef Py_ssize_t index
        if len(own) > UINT32_MAX:
            raise ValueError(f"a fitted measure takes at most {UINT32_MAX:,} texts at once")
        self.ample = weights.ample
        self.starts, self.own_totals = np.zeros((2, len(own) + 1), np.int64)
        self.keys, self.weights = np.empty(room, np.uint64), np.empty(room, np.uint16)
        for index, text in enumerate(own):
            self.weigh(&workspace.work, index, text, weights)
        self.count = len(own)
        give_back(workspace)

    def totals(self):
        """Return each text's sum of squared weights."""
        return np.array(self.own_totals[:self.count])

    cdef int weigh(self, Work* work, Py_ssize_t index, text, Weights weights) except -1:
        cdef Feature* features
        cdef Py_ssize_t count = list_features(work, text, &features)
        cdef double* masses = <double*>memset(reserve(work, STRIP, count * sizeof(double)), 0, count * sizeof(double))
        cdef Py_ssize_t start = self.starts[index]
        cdef double carried = 1
        cdef Py_ssize_t at, known, number
        cdef int64_t weight
        cdef Keys distinct
        if start + count >= self.keys.shape[0]:
            raise TypeError("a text must have as many characters as its len() says")
        keys_of_text(work, &distinct, count)
        for at in range(count):
            known = entry_of_key(&weights.features, features[at].key).number + 1  # and 0 if unseen
            if features[at].key & WORD_KEY:
                carried = weights.carried[known]
            number = number_key(&distinct, features[at].key)
            self.keys[start + number] = features[at].key
            masses[number] += features[at].share * carried * weights.own[known]
        for at in range(distinct.count):
            self.weights[start + at] = weight = <int64_t>max(1, min(WEIGHT_UNIT * sqrt(masses[at]) + 0.5, UINT16_MAX))
            self.own_totals[index] += weight * weight
        self.starts[index + 1] = start + distinct.count
        return 0

    cdef inline Vectors vectors(self) noexcept nogil:
        return Vectors(&self.starts[0], &self.keys[0], &self.weights[0], &self.own_totals[0])

    cdef inline double doubt_of(self, Py_ssize_t index) noexcept nogil:
        return sqrt(sqrt(max(1, self.ample / max(self.own_totals[index], 1))))

    cdef void* load(self, Work* work, Py_ssize_t index) except NULL nogil:
        cdef Query* query = <Query*>reserve(work, BATCH_CELLS, sizeof(Query))
        cdef Py_ssize_t at
        keys_of_text(work, &query.features, 2 * (self.starts[index + 1] - self.starts[index]))
        for at in range(self.starts[index], self.starts[index + 1]):
            number_key(&query.features, self.keys[at])
        query.weights = &self.weights[self.starts[index]]
        query.work = work
        query.total = self.own_totals[index]
        query.doubt = self.doubt_of(index)
        spend(work, CELL_EFFORT * query.features.count)
        return query

    cdef double value(self, void* loaded, Py_ssize_t index, double least) except -1 nogil:
        cdef const Query* query = <Query*>loaded
        cdef const uint64_t* keys = &self.keys[0]
        cdef int64_t dot = 0
        cdef Py_ssize_t at, number
        for at in range(self.starts[index], self.starts[index + 1]):
            number = entry_of_key(&query.features, keys[at]).number
            dot += <int64_t>(number != NO_KEY) * query.weights[max(number, 0)] * self.weights[at]
        spend(query.work, CELL_EFFORT * (self.starts[index + 1] - self.starts[index]))
        if dot == 0:
            return 0
        cdef double lengths = sqrt(<double>query.total * <double>self.own_totals[index])
        return dot / (dot + query.doubt * self.doubt_of(index) * max(0, lengths - dot))

    cdef bint has_quicker_way(self, const Meeting* meeting, bint is_reused) noexcept:
        return is_on(meeting.work, BY_POSTINGS) and (meeting.work.settings.eager or (
            meeting.target_count >= FEWEST_LAID_OUT and (is_reused or meeting.query_count >= FEWEST_FOR_A_LAYOUT)))

    cdef object lay_out(self, Work* work, const int64_t* indices, Py_ssize_t count):
        cdef Index index = Index()
        with nogil:
            fill_postings(work, &index.postings, self.vectors(), indices, count)
        return index

    cdef int search(self, layout, Texts queries, const Meeting* meeting, const uint8_t* wanted) except -1 nogil:
        cdef Py_ssize_t query, at
        cdef Tally sums
        cdef Search search = Search(meeting, wanted, &(<Index>layout).postings, &sums, 0, NULL)
        sums.touched = <uint32_t*>reserve(meeting.work, BATCH_INDEX,
                                          (self.count + 1) * (sizeof(uint32_t) + sizeof(uint16_t)))
        sums.by_target = <uint16_t*>memset(sums.touched + self.count + 1, 0, self.count * sizeof(uint16_t))
        for query in meeting.queries[:meeting.query_count]:
            sums.count = 0
            search.query, search.loaded = query, <Query*>queries.load(meeting.work, query)
            self.search_for(&search, (<FittedTexts>queries).vectors())
            for at in range(sums.count):
                sums.by_target[sums.touched[at]] = 0
        return 0

    cdef int search_for(self, Search* search, Vectors queries) except -1 nogil:
        """Under a limit the cut falls in steps, and after each the likeliest targets are solved to raise the floor."""
        cdef const Meeting* meeting = search.meeting
        cdef Term* terms
        cdef Py_ssize_t count = list_terms(meeting.work, search.index, queries, search.query, &terms)
        cdef double cut = 1
        cdef Py_ssize_t target
        cdef bint is_dense = (<Sink>meeting.sink).is_dense
        while cut > CUT_SHARE * least_cosine(search):
            cut = cut * CUT_STEP if (<Sink>meeting.sink).has_limit and cut > LOWEST_CUT else 0
            cut = max(cut, CUT_SHARE * least_cosine(search))
            add_postings(meeting.work, search.index, terms, count, cut, search.sums)
            if (<Sink>meeting.sink).has_limit:
                self.solve_likeliest(search)
        self.solve_from(search, least_cosine(search) - cut, cut, search.sums.count)
        # What is left is below the floor, or else shares nothing.
        for target in meeting.targets[:meeting.target_count if is_dense or least_cosine(search) == 0 else 0]:
            if not (search.sums.by_target[target] & SOLVED or meeting.upper and target <= search.query):
                (<Sink>meeting.sink).put(search.query, target, 0)
        return spend(meeting.work, CELL_EFFORT * meeting.target_count if is_dense or cut == 0 else 0)

    cdef int solve_likeliest(self, Search* search) except -1 nogil:
        cdef const Tally* sums = search.sums
        cdef uint16_t highest = 0
        cdef Py_ssize_t at
        for at in range(sums.count):
            highest = max(highest, sums.by_target[sums.touched[at]])
        return self.solve_from(search, LIKELY_SHARE * highest / UNIT, 1, MOST_TRIED_EARLY)

    cdef int solve_from(self, Search* search, double least_sum, double cut, Py_ssize_t most) except -1 nogil:
        """Solve up to so many of the targets whose sums are that high, and which can still reach the floor."""
        cdef uint16_t* by_target = search.sums.by_target
        cdef int bar = <int>(least_sum * UNIT)
        cdef uint32_t target
        for target in search.sums.touched[:search.sums.count]:
            if eg_unlikely(by_target[target] >= bar) and not by_target[target] & SOLVED and (
                    search.wanted == NULL or search.wanted[target]):
                by_target[target] |= SOLVED
                offer_pair(self, search.loaded, search.meeting, search.query, target)
                bar = max(bar, <int>((least_cosine(search) - cut) * UNIT))
                most -= 1
                if most == 0:
                    break
        return 0


cdef inline double least_cosine(const Search* search) noexcept nogil:
    """With less, a pair misses the floor even if its target has no doubt: the similarity, solved for the cosine.
    """
    cdef double least = min(least_for(<Sink>search.meeting.sink, search.query, 0), 1)
    return least * search.loaded.doubt / (1 - least + least * search.loaded.doubt) * COSINE_ROUNDING
