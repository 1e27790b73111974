# A short pair under unit edits, on the machine words of words.pxd:
#
#     a global score      if either sequence fits two words
#     another score       if b fits one, and starts at its start
#     a path              if a fits two, and the end is fixed

from libc.stdint cimport uint8_t, uint64_t

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES, WORD_BITS, divide_up
from editgraph._kernels.base.model cimport INDEL, OSA, UNIT_EDITS, Model, pair_gain, score_of_edits, symbol_t
from editgraph._kernels.base.path cimport Result
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport (
    A_END, A_START, B_END, DELETES_FIRST, EDGE_SCORES, GLOBAL, PATH, End, Pair, starts_in_bits,
)
from editgraph._kernels.base.settings cimport BY_WORDS
from editgraph._kernels.base.tuning cimport LONGEST_TEXT_IN_A_WORD, WORD_STEP_CYCLES
from editgraph._kernels.base.work cimport CELLS, LONGEST_IN_PLACE, Work, reserve
from editgraph._kernels.pair.backtrace cimport BITS, View, walk_back
from editgraph._kernels.pair.words cimport (
    MOST_MASKED_CODES, STORED_WORDS, WIDE_BITS, Indel, Levenshtein, Osa, edits_by_kind, edits_in_two_words,
    edits_in_word, edits_t, score_in_text, word_masks,
)


cdef inline Py_ssize_t fill_words(const Pair* pair, const symbol_t* a, const symbol_t* b, edits_t* edits,
                                  uint64_t* masks, uint64_t* stored) noexcept nogil:
    cdef bint mismatch_ties = pair_gain(pair.model, 0, 1) == 0
    if pair.m <= WORD_BITS:
        return edits_in_word(a, pair.m, b, pair.n, edits, masks, pair.mode & A_START, stored, mismatch_ties)
    return edits_in_two_words(a, pair.m, b, pair.n, edits, masks, pair.mode & A_START, stored, mismatch_ties)


cdef inline Py_ssize_t fill_for_a_path(const Pair* pair, uint64_t* masks, uint64_t* stored) noexcept nogil:
    """The usual pair fits bytes, each of which has one mask in place of three."""
    cdef uint8_t[WIDE_BITS] a, b
    cdef Py_ssize_t at
    if pair.model.edits == INDEL:
        return fill_words(pair, pair.a, pair.b, <Indel*>NULL, masks, stored)
    if pair.model.edits == OSA:
        return fill_words(pair, pair.a, pair.b, <Osa*>NULL, masks, stored)
    if pair.alphabet > BYTE_VALUES or pair.n > WIDE_BITS:
        return fill_words(pair, pair.a, pair.b, <Levenshtein*>NULL, masks, stored)
    for at in range(pair.m):
        a[at] = pair.a[at]
    for at in range(pair.n):
        b[at] = pair.b[at]
    return fill_words(pair, <const uint8_t*>a, <const uint8_t*>b, <Levenshtein*>NULL, masks, stored)


cdef inline int trace_in_words(Work* work, const Pair* pair, Result* result) except -1 nogil:
    cdef const Model* model = pair.model
    cdef int words = divide_up(pair.m, WORD_BITS)
    cdef uint64_t* stored = <uint64_t*>reserve(work, CELLS, (pair.n + 1) * words * STORED_WORDS * sizeof(uint64_t))
    cdef Py_ssize_t edits = fill_for_a_path(pair, word_masks(work), stored)
    cdef View view
    view.layout = BITS
    view.vector_bytes = words * sizeof(uint64_t)
    view.depth = 1
    view.kinds = STORED_WORDS
    view.top = view.left = 0
    view.cells = <const char*>stored
    result.score = score_of_edits(model, pair.m, pair.n, edits)
    return walk_back(&view, pair, End(result.score, pair.m, pair.n, False), 0, result)


cdef inline double word_cycles(const Job* job) except -1 nogil:
    cdef const Pair* pair = job.pair
    cdef Py_ssize_t shorter = min(pair.m, pair.n)
    cdef bint fits
    if job.traits & PATH:
        fits = not pair.mode & ~A_START and 0 < pair.m <= WIDE_BITS and 0 < pair.n <= LONGEST_IN_PLACE
    elif pair.mode == GLOBAL:
        fits = shorter <= WIDE_BITS
    else:
        fits = pair.model.edits != INDEL and 0 < pair.n <= WORD_BITS and pair.m <= LONGEST_TEXT_IN_A_WORD
    if not (fits and starts_in_bits(pair)) or max(pair.alphabet, pair.m, pair.n) > MOST_MASKED_CODES:
        return DECLINED
    return WORD_STEP_CYCLES * max(pair.m, pair.n) * divide_up(shorter, WORD_BITS)


cdef inline bint solve_in_words(Job* job) except -1 nogil:
    cdef const Pair* pair = job.pair
    if job.traits & PATH:
        trace_in_words(job.work, pair, job.result)
    elif pair.mode == GLOBAL:
        job.result.score = score_of_edits(pair.model, pair.m, pair.n, edits_by_kind(
            pair.a, pair.m, pair.b, pair.n, pair.model.edits, word_masks(job.work)))
    else:
        job.result.score = score_in_text(pair, word_masks(job.work))
    return True


cdef inline Kernel word_kernel() noexcept:
    return Kernel(BY_WORDS, knows=UNIT_EDITS | A_START | A_END | B_END | EDGE_SCORES | PATH | DELETES_FIRST,
                  is_gamble=False, set_up=0, cost=word_cycles, run=solve_in_words)
