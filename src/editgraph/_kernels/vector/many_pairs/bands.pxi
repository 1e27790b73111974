# Global unit edits with a pair in each lane, and in each bit one diagonal of its table (Hyyrö 2003).
#
#               b                 A band of 32 or 64 diagonals lies evenly around those of the two corners. To leave
#        . . . .                  it and come back takes at least as many edits as it has diagonals, so a count
#     a  # # # # .                up to that is exact: that of any short pair, and of a long one that is close.
#        . # # # # .
#            # # # # .            A column is a step of edits.pxi, after which the bits move one row down the table.
#                                 Its matches are one comparison of b's symbol with the stretch of a beside it.
#
# The count is read along the diagonal of the last corner, where it grows at each cell that is not level. Rows above
# the table start at D[i][0] = |i|, so whatever symbols lie before a, they cannot change row 0.
#
# It is included after edits.pxi (Across, Column, Indel, Levenshtein, Osa, edits_t, first_edit_column, step_across,
# step_indels).

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR, divide_up, eg_highest_bit, eg_lowest_bit, low_bits
from editgraph._kernels.base.model cimport INDEL, LEVENSHTEIN, OSA, code_t, symbol_t
from editgraph._kernels.vector.many_pairs.bands cimport LONGEST_IN_BANDS, PAIRS_AT_ONCE, TOO_FAR_APART, BandJob

cdef enum:
    COLUMNS_A_BLOCK = 4
    TRIM_BYTES = 32  # that are compared at once at a pair's ends
    # Pairs share a vector with others of their class: up to FINE_COLUMNS by blocks, and then more coarsely.
    FINE_COLUMNS = 64
    COARSE_SHIFT = 5
    LENGTH_CLASSES = 80  # enough for LONGEST_IN_BANDS

ctypedef struct Middle:
    # A pair without its equal ends. The longer side is a.
    const uint8_t* a
    const uint8_t* b
    int columns
    int more_rows

ctypedef fused band_t:
    int32_t
    int64_t


cdef inline uint32_t unequal_bytes(const uint8_t* a, const uint8_t* b) noexcept nogil:
    cdef uint64_t equal = 0
    cdef int part
    for part in range(divide_up(TRIM_BYTES, VEC_BYTES)):
        equal |= v_equal_bits(v_load(a + part * VEC_BYTES), v_load(b + part * VEC_BYTES), 1) << part * VEC_BYTES
    return ~<uint32_t>equal


cdef inline Middle middle_of(const symbol_t* a, size_t m, const symbol_t* b, size_t n) noexcept nogil:
    cdef size_t shorter = min(m, n)
    cdef size_t head = 0
    cdef size_t tail = 0
    cdef size_t at_once = TRIM_BYTES // sizeof(symbol_t)
    cdef uint64_t unequal = unequal_bytes(<const uint8_t*>a, <const uint8_t*>b)
    while (unequal == 0) & (head + at_once < shorter):
        head += at_once
        unequal = unequal_bytes(<const uint8_t*>(a + head), <const uint8_t*>(b + head))
    head = min(head + <size_t>eg_lowest_bit(unequal | 1ULL << TRIM_BYTES) // sizeof(symbol_t), shorter)
    shorter -= head
    unequal = unequal_bytes(<const uint8_t*>(a + m - at_once), <const uint8_t*>(b + n - at_once))
    while (unequal == 0) & (tail + at_once < shorter):
        tail += at_once
        unequal = unequal_bytes(<const uint8_t*>(a + m - tail - at_once), <const uint8_t*>(b + n - tail - at_once))
    tail = min(tail + <size_t>(TRIM_BYTES - eg_highest_bit(2 * unequal + 1)) // sizeof(symbol_t), shorter)
    # A mask swaps the sides, since a branch would be anyone's guess.
    cdef size_t swap = (<size_t>a ^ <size_t>b) & -<size_t>(m < n)
    return Middle(<const uint8_t*>(<const symbol_t*>(<size_t>a ^ swap) + head),
                  <const uint8_t*>(<const symbol_t*>(<size_t>b ^ swap) + head), shorter - tail, max(m, n) - min(m, n))


cdef inline int length_class(unsigned int columns) noexcept nogil:
    cdef unsigned int fine = min(columns, <unsigned int>FINE_COLUMNS)
    return (fine + COLUMNS_A_BLOCK - 1) // COLUMNS_A_BLOCK + ((columns - fine) >> COARSE_SHIFT)


cdef int trim_and_sort(BandJob* job, Middle* middles, uint16_t* order, symbol_t* _) noexcept nogil:
    """List the pairs that need a band, shortest first, and return how many they are. Count the others."""
    cdef const int64_t* a_offsets = job.a.offsets + job.start
    cdef const int64_t* b_offsets = job.b.offsets + job.start
    cdef const symbol_t* a = <const symbol_t*>job.a.data
    cdef const symbol_t* b = <const symbol_t*>job.b.data
    cdef int most = job.most
    cdef int[LENGTH_CLASSES] places
    cdef uint16_t[PAIRS_AT_ONCE] needy
    cdef int count = 0
    # A middle starts and ends with a difference, so in one of so few rows each row is an edit.
    cdef int plain_rows = 2 if job.edits == LEVENSHTEIN else 1 if job.edits == OSA else 0
    cdef int at, taken, rows
    cdef bint is_plain
    cdef Middle middle
    for at in range(job.count):
        middle = middle_of(a + a_offsets[at], a_offsets[at + 1] - a_offsets[at],
                           b + b_offsets[at], b_offsets[at + 1] - b_offsets[at])
        middles[at] = middle
        rows = middle.columns + middle.more_rows
        is_plain = rows <= plain_rows
        job.counts[at] = TOO_FAR_APART if middle.columns > LONGEST_IN_BANDS else rows if is_plain else middle.more_rows
        needy[count] = at
        count += (<unsigned int>(middle.columns - 1) < LONGEST_IN_BANDS) & (middle.more_rows <= most) & (not is_plain)
    memset(places, 0, sizeof(places))
    for at in range(count):
        places[length_class(middles[needy[at]].columns)] += 1
    taken = 0
    for at in range(LENGTH_CLASSES):
        places[at], taken = taken, taken + places[at]
    for at in range(count):
        taken = length_class(middles[needy[at]].columns)
        order[places[taken]] = needy[at]
        places[taken] += 1
    return count


cdef inline uint64_t band_matches(const symbol_t* rows, symbol_t symbol, int diagonals) noexcept nogil:
    cdef int w = sizeof(symbol_t)
    cdef int lanes = VEC_BYTES // w
    cdef uint64_t matches = 0
    cdef int part
    for part in range(divide_up(diagonals, lanes)):
        matches |= v_equal_bits(v_load(rows + part * lanes), v_splat(symbol, w), w) << part * lanes
    return matches


cdef inline vec step_in_band(Column* column, vec equal, int w, edits_t* _) noexcept nogil:
    """Return the level cells. Below the band stands a cell that is not level, which is never too good."""
    cdef vec swapped = v_zero()
    cdef vec level
    cdef Across across
    if edits_t is Indel:
        step_indels(column, equal, w)
        level = v_or(column.level, v_and_not(v_ones(), column.rises))
        column.rises = v_or(v_halve(column.rises, w), v_splat(<int64_t>(1ULL << 8 * w - 1), w))
        return level
    else:
        if edits_t is Osa:
            swapped = v_and_not(v_and(v_add(equal, equal, w), v_halve(column.equal, w)), column.level)
        across = step_across(column, equal, swapped, w)
        level = v_halve(column.level, w)
        column.falls = v_and_not(level, across.not_up)
        column.rises = v_and_not_or(across.not_up, level, across.down)
        return column.level


cdef inline int sure_edits(int w, edits_t* _) noexcept nogil:
    """The diagonals on which every edit can be seen. A swap looks at the one on each side."""
    return 8 * w - (2 if edits_t is Osa else 0)


cdef inline void count_band(const Middle* middles, const uint16_t* group, int size, int most, band_t* counts,
                            symbol_t* _, edits_t* edits) noexcept nogil:
    """Count one vector of pairs, or stop once all are past `most`. Spare lanes repeat the last pair."""
    cdef int w = sizeof(band_t)
    cdef int sure = sure_edits(w, edits)
    cdef (const symbol_t*)[WIDEST_VECTOR] rows, symbols
    cdef band_t[WIDEST_VECTOR] first_rises, corner_bits, columns
    cdef band_t[COLUMNS_A_BLOCK * WIDEST_VECTOR] matches
    cdef const Middle* middle
    cdef Py_ssize_t longest = 0
    cdef Py_ssize_t done, at
    cdef int lane, more_rows, above
    for lane in range(VEC_BYTES // w):
        middle = middles + group[min(lane, size - 1)]
        more_rows = min(middle.more_rows, sure - 1)
        above = (8 * w - 1 - more_rows) >> 1
        rows[lane] = <const symbol_t*>middle.a - above
        symbols[lane] = <const symbol_t*>middle.b
        first_rises[lane] = <band_t>(~0ULL << above)
        corner_bits[lane] = <band_t>(1ULL << (above + more_rows))
        columns[lane] = middle.columns
        counts[lane] = middle.more_rows + (middle.more_rows >= sure)
        longest = max(longest, middle.columns)
    cdef Column column = first_edit_column(v_load(first_rises))
    cdef vec watched = v_load(corner_bits)
    cdef vec left = v_load(columns)
    cdef vec count = v_load(counts)
    cdef vec grows
    column.falls = v_and_not(v_ones(), column.rises)
    for done from 0 <= done < longest by COLUMNS_A_BLOCK:
        for lane in range(VEC_BYTES // w):
            for at in range(COLUMNS_A_BLOCK):
                matches[at * (VEC_BYTES // w) + lane] = <band_t>band_matches(
                    rows[lane] + done + at, symbols[lane][done + at], 8 * w)
        for at in range(COLUMNS_A_BLOCK):
            grows = v_and_not(watched, step_in_band(&column, v_load(matches + at * (VEC_BYTES // w)), w, edits))
            count = v_add(count, v_and_not(v_splat(2 if edits_t is Indel else 1, w), v_equal(grows, v_zero(), w)), w)
            left = v_add(left, v_ones(), w)
            watched = v_and_not(watched, v_equal(left, v_zero(), w))
        if v_greater_bits(count, v_splat(most, w), w) == low_bits(VEC_BYTES // w):
            break
    v_store(counts, count)


cdef int count_in_bands(BandJob* job, const Middle* middles, uint16_t* order, int count, band_t* _, symbol_t* symbol,
                        edits_t* edits) noexcept nogil:
    """Count the pairs in `order`. Leave there those that are too far apart, and return how many they are."""
    cdef int lanes = VEC_BYTES // sizeof(band_t)
    cdef int sure = sure_edits(sizeof(band_t), edits)
    cdef int settled = sure if job.most >= sure else INT32_MAX
    cdef band_t[WIDEST_VECTOR] counts
    cdef int unsettled = 0
    cdef int start = 0
    cdef int lane
    while start < count:
        count_band(middles, order + start, min(lanes, count - start), min(sure, job.most), &counts[0], symbol, edits)
        for lane in range(min(lanes, count - start)):
            job.counts[order[start + lane]] = <int>counts[lane] if counts[lane] <= settled else TOO_FAR_APART
            order[unsettled] = order[start + lane]
            unsettled += counts[lane] > settled
        start += lanes
    return unsettled


cdef inline void widen_bands(BandJob* job, const Middle* middles, uint16_t* order, int count, symbol_t* symbol,
                             edits_t* edits) noexcept nogil:
    count = count_in_bands(job, middles, order, count, <int32_t*>NULL, symbol, edits)
    count_in_bands(job, middles, order, count, <int64_t*>NULL, symbol, edits)


cdef void count_pairs_of(BandJob* job, symbol_t* symbol) noexcept nogil:
    cdef Middle[PAIRS_AT_ONCE] middles
    cdef uint16_t[PAIRS_AT_ONCE] order
    cdef int count = trim_and_sort(job, middles, order, symbol)
    if job.edits == LEVENSHTEIN:
        widen_bands(job, middles, order, count, symbol, <Levenshtein*>NULL)
    elif job.edits == INDEL:
        widen_bands(job, middles, order, count, symbol, <Indel*>NULL)
    else:
        widen_bands(job, middles, order, count, symbol, <Osa*>NULL)


cdef void count_pairs(BandJob* job) noexcept nogil:
    if job.a.width == 1:
        count_pairs_of(job, <uint8_t*>NULL)
    else:
        count_pairs_of(job, <code_t*>NULL)
