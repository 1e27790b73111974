# The best *window* of a text for a pattern that is no longer: the part of the text that the pattern covers as it slides
# along, also where it hangs over an end. A window's worth is its common subsequence with the pattern, over both
# lengths.
#
#     masks   0 0 t e x t 0 0      A pattern that fits a word has a lane for each window.
#     lane 0  p a t                Window k reads its masks from place k on, and the zeros match nothing.
#     lane 1    p a t
#
# A longer one is *combed* (Tiskin 2008). A *strand* enters the table at each row from the left and at each column from
# the top, and runs straight on, except that two turn at a cell if its symbols match or if they have crossed before:
#
#         2 3 4 5        The strands are numbered from the bottom left corner round to the top right one, so two have
#       1 . . . .        crossed if the one across has the higher number. A window's common subsequence is its length,
#       0 . . . .        less the strands that both enter at its top and leave at its bottom.

from libc.stdint cimport INT16_MAX, INT32_MAX, UINT16_MAX, int16_t, int32_t, int64_t
from libc.string cimport memcmp, memmove, memset

from editgraph._kernels.base.arithmetic cimport WORD_BITS
from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.work cimport STRETCH, STRIP, Work, next_stop, reserve, spend
from editgraph._kernels.measures.pattern cimport Pattern, Span, bits_in, places_of_symbol
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.windows cimport COMB_PADDING, WINDOW_PADDING

cdef enum:
    CELLS_A_NANOSECOND = 16  # for `spend`
    ROW_FILLER = -1  # these two symbols of the padding equal no other
    COLUMN_FILLER = -2

ctypedef fused mask_t:
    int16_t
    int32_t
    int64_t

ctypedef fused strand_t:
    int16_t
    int32_t

ctypedef struct Window:
    int64_t common
    int64_t total  # both lengths


cdef inline Window better_window(Window best, int64_t common, int64_t total) noexcept nogil:
    cdef bint is_better = common * best.total > best.common * total
    return Window(common if is_better else best.common, total if is_better else best.total)


cdef inline Window best_between(const strand_t* strands, strand_t* exits, Py_ssize_t m, Py_ssize_t n,
                                Window best) noexcept nogil:
    """`strands` are those that leave the table, in the order in which they were numbered."""
    cdef Py_ssize_t within = 0  # strands
    cdef Py_ssize_t at, start, end
    for at in range(m + n):
        exits[strands[at]] = <strand_t>(n if at < m else at - m)  # the column at whose bottom it leaves; or n
    for at in range(1, m + n):
        start, end = max(at - m, 0), min(at, n)
        within -= start > 0 and exits[m + start - 1] < min(at - 1, n)
        within += at <= n and strands[m + at - 1] >= m + start
        best = better_window(best, end - start - within, m + end - start)
    return best


cdef inline int comb_in_lanes(Work* work, Span pattern, Span text, Window* best, strand_t* _) except -1 nogil:
    cdef Py_ssize_t m = pattern.length
    cdef Py_ssize_t n = text.length
    cdef Py_ssize_t size = m + n + 2 * COMB_PADDING
    cdef strand_t* strands = <strand_t*>reserve(work, STRIP, 2 * size * sizeof(strand_t))
    cdef strand_t* symbols = strands + size  # in the strands' order
    cdef Py_ssize_t step = STRETCH // m + 1  # anti-diagonals between looks for Ctrl-C
    cdef Py_ssize_t at
    for at in range(m):
        strands[at], symbols[at] = <strand_t>at, <strand_t>pattern.codes[m - 1 - at]
    for at in range(n):
        strands[m + COMB_PADDING + at], symbols[m + COMB_PADDING + at] = <strand_t>(m + at), <strand_t>text.codes[at]
    for at in range(COMB_PADDING):
        strands[m + at], symbols[m + at] = 0, ROW_FILLER
        strands[size - 1 - at], symbols[size - 1 - at] = INT16_MAX if strand_t is int16_t else INT32_MAX, COLUMN_FILLER
    for at from 1 <= at < m + n by step:
        backend_of(work).comb(<char*>strands, <char*>symbols, m, n, at, min(at + step, m + n), sizeof(strand_t))
        spend(work, min(step, m + n) * m // CELLS_A_NANOSECOND)
    memmove(strands + m, strands + m + COMB_PADDING, n * sizeof(strand_t))
    best[0] = best_between(strands, symbols, m, n, Window(0, 1))
    if m == n:
        # With rows and columns exchanged, the strands run as they do here, and are numbered the other way round.
        for at in range(m + n):
            symbols[at] = <strand_t>(m + n - 1 - strands[m + n - 1 - at])
        best[0] = best_between(symbols, strands, m, n, best[0])
    return 0


cdef inline int comb_windows(Work* work, Span pattern, Span text, Window* best) except -1 nogil:
    """Of two equally long texts, each slides along the other."""
    cdef Py_ssize_t m = pattern.length
    if m == text.length and not memcmp(pattern.codes, text.codes, m * sizeof(code_t)):
        best[0] = Window(m, 2 * m)
        return 0
    if m + text.length <= INT16_MAX and bits_in(pattern) | bits_in(text) < <code_t>(UINT16_MAX & COLUMN_FILLER):
        return comb_in_lanes(work, pattern, text, best, <int16_t*>NULL)
    return comb_in_lanes(work, pattern, text, best, <int32_t*>NULL)


cdef inline int count_in_lanes(const Pattern* pattern, Span text, Window* best, mask_t* _) except -1 nogil:
    cdef Py_ssize_t m = pattern.text.length
    cdef Py_ssize_t n = text.length
    cdef Py_ssize_t size = (n + 2 * m) * sizeof(mask_t) + WINDOW_PADDING
    cdef mask_t* lanes = <mask_t*>memset(reserve(pattern.work, STRIP, size), 0, size)  # masks, and then common lengths
    cdef mask_t most = 0
    cdef Py_ssize_t at, stop
    for at in range(n):
        lanes[m - 1 + at] = <mask_t>places_of_symbol(pattern.words, text.codes[at])
    at = 0
    while at < m + n - 1:
        stop = next_stop(pattern.work, at, m + n - 1)
        backend_of(pattern.work).count_windows(<char*>(lanes + at), m, stop - at, sizeof(mask_t))
        at = stop
    for at in range(m - 1, n):
        most = max(most, lanes[at])
    cdef Window found = Window(most, 2 * m)
    for at in range(1, m):
        found = better_window(found, max(lanes[at - 1], lanes[m + n - 1 - at]), m + at)
    best[0] = found
    return spend(pattern.work, m * n // CELLS_A_NANOSECOND)


cdef inline int count_windows(const Pattern* pattern, Span text, Window* best) except -1 nogil:
    """For a pattern of up to WORD_BITS symbols."""
    if pattern.text.length <= WORD_BITS // 4:
        return count_in_lanes(pattern, text, best, <int16_t*>NULL)
    if pattern.text.length <= WORD_BITS // 2:
        return count_in_lanes(pattern, text, best, <int32_t*>NULL)
    return count_in_lanes(pattern, text, best, <int64_t*>NULL)
