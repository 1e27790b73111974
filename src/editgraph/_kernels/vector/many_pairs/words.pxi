# Unit edits with a short sequence in each lane, against one text. words.pxd draws the layout.
#
# A lane's sequence runs down the rows and the text across, so each symbol of the text is one step of edits.pxi.
# The bits then give the last column relative to its top cell:  D[i][n] = D[0][n] + rises - falls up to row i.
#
# `close_signatures`, at the end, serves the index, whose many/index/segments.pxd says what a signature is.
#
# It is included after edits.pxi (Across, Column, Indel, Levenshtein, Osa, edits_t, first_edit_column, net_rise,
# step_in_lanes, step_in_words).

from libc.stdint cimport INT16_MAX, INT8_MAX, int16_t, int32_t, int64_t, int8_t, uint64_t

from editgraph._kernels.base.arithmetic cimport (
    WIDEST_VECTOR, WORD_BITS, eg_highest_bit, eg_lowest_bit, eg_unlikely, low_bits,
)
from editgraph._kernels.base.model cimport INDEL, OSA
from editgraph._kernels.base.tuning cimport BAND_MARGIN_SHARE, FEWEST_WORDS_FOR_A_GUESS, FIRST_BAND_EDITS
from editgraph._kernels.vector.many_pairs.words cimport (
    BLOCKS_AT_ONCE, LANE_END, LANE_START, MOST_WORDS, TEXT_END, TEXT_START, Edits, Panel,
)

cdef enum:
    LONGEST_FILTERED = 64  # texts for which `promising_blocks` is worth its time
    SWAP_ROWS = 2  # on each side of a band, from which a swap may come
    FILTERED_AT_ONCE = 8  # blocks; the last group reads past its row


cdef inline Py_ssize_t top_cell(const Edits* job) noexcept nogil:
    return 0 if job.free_ends & TEXT_START else job.length


cdef inline void write_counts(vec rise, Py_ssize_t top, Py_ssize_t block, Edits* job, lane_t* _) noexcept nogil:
    """Report `top + rise` for the lanes of one block."""
    cdef int w = sizeof(lane_t)
    cdef int count = VEC_BYTES // w
    cdef int* counts = job.counts + block * count
    cdef lane_t[WIDEST_VECTOR] lanes
    cdef int lane
    if job.lanes == NULL:
        v_store(lanes, rise)
        for lane in range(count):
            counts[lane] = top + lanes[lane]
        return
    # No lane rises or falls by more than its length, so a limit that fits the lane will do.
    cdef int64_t largest = INT8_MAX if w == 1 else INT16_MAX
    cdef uint64_t below = v_greater_bits(v_splat(max(-largest, min(job.cap - top, largest)), w), rise, w)
    while eg_unlikely(below != 0):
        v_store(lanes, rise)
        lane = eg_lowest_bit(below)
        job.lanes[job.found] = block * count + lane
        job.counts[job.found] = top + lanes[lane]
        job.found += 1
        below &= below - 1


cdef uint64_t promising_blocks(const Panel* panel, const Edits* job, lane_t* _) noexcept nogil:
    """The blocks with a lane that might be below the cap, globally: enough of it matches near the diagonal."""
    cdef int w = sizeof(lane_t)
    cdef int swaps = job.edits == OSA
    cdef Py_ssize_t length = job.length
    cdef Py_ssize_t most = job.cap - 1
    cdef Py_ssize_t needed = max(length, panel.shortest) - most
    cdef Py_ssize_t at, group, block
    cdef vec[LONGEST_FILTERED] near
    cdef vec[FILTERED_AT_ONCE] matched
    cdef const char* masks
    cdef uint64_t found = 0
    cdef int of_group
    if 2 * needed < length or length > LONGEST_FILTERED or most < 0:
        return ~0ULL
    # Straying from the diagonals of both corners takes an edit each way.
    cdef Py_ssize_t above = (most + length - panel.shortest) // 2 + swaps
    cdef Py_ssize_t below = (most + panel.longest - length) // 2 + swaps
    if min(above, below) < 0:
        return 0
    cdef vec rows = v_splat(<int64_t>low_bits(below + 1), w)
    for at in range(length):
        near[at] = rows
        rows = v_add(rows, rows, w)
        if at < above:
            rows = v_sub(rows, v_ones(), w)
    cdef vec too_few = v_splat(needed - 1, w)
    for group from eg_lowest_bit(job.blocks) <= group < eg_highest_bit(job.blocks) + 1 by FILTERED_AT_ONCE:
        of_group = 0
        for block in range(FILTERED_AT_ONCE):
            matched[block] = v_zero()
        for at in range(length):
            masks = job.masks[at] + group * VEC_BYTES
            for block in range(FILTERED_AT_ONCE):
                matched[block] = v_or(matched[block], v_and(v_load(masks + block * VEC_BYTES), near[at]))
        for block in range(FILTERED_AT_ONCE):
            # Both numbers fit their lanes' lowest bytes, whose bits are the quickest to gather.
            of_group |= (v_greater_bits(v_popcount(matched[block], w), too_few, 1) != 0) << block
        found |= <uint64_t>of_group << group
    return found


cdef inline int take_blocks(uint64_t* blocks, Py_ssize_t* offsets) noexcept nogil:
    """Take the next BLOCKS_AT_ONCE blocks, repeating the last if they run out. Return how many there were."""
    cdef int taken = 0
    cdef int at
    for at in range(BLOCKS_AT_ONCE):
        offsets[at] = eg_lowest_bit(blocks[0]) * VEC_BYTES if blocks[0] else offsets[taken - 1]
        taken += blocks[0] != 0
        blocks[0] &= blocks[0] - 1
    return taken


cdef void count_global(const Panel* panel, Edits* job, lane_t* lane_type, edits_t* edits) noexcept nogil:
    cdef int w = sizeof(lane_t)
    cdef Column[BLOCKS_AT_ONCE] columns
    cdef Py_ssize_t[BLOCKS_AT_ONCE] offsets
    cdef vec[BLOCKS_AT_ONCE] rises
    cdef const char** masks = job.masks
    cdef uint64_t blocks = job.blocks
    cdef Py_ssize_t at
    cdef int which, taken
    if job.lanes != NULL and job.screens:
        blocks &= promising_blocks(panel, job, lane_type)
    while blocks:
        taken = take_blocks(&blocks, offsets)
        for which in range(BLOCKS_AT_ONCE):
            columns[which] = first_edit_column(v_ones())
        for at in range(job.length):
            for which in range(BLOCKS_AT_ONCE):
                step_in_lanes(&columns[which], v_load(masks[at] + offsets[which]), v_zero(), w, edits)
        for which in range(BLOCKS_AT_ONCE):
            rises[which] = net_rise(columns[which].rises, columns[which].falls,
                                    v_load(panel.occupied + offsets[which]), w, edits)
        for which in range(taken):
            write_counts(rises[which], job.length, offsets[which] // VEC_BYTES, job, lane_type)


# With free ends the kernels track minus the distance, as the vocabulary has a maximum but no minimum.


cdef inline vec has_bit(vec bits, vec bit, int w) noexcept nogil:
    """Minus one in the lanes that have the bit, else zero."""
    return v_equal(v_and(bits, bit), bit, w)


cdef inline vec small_max(vec a, vec b, int w) noexcept nogil:
    """For numbers that fit 32 bits, the larger of two 64-bit lanes is that of their halves."""
    return v_max(a, b, min(w, 4))


cdef inline vec follow_last_row(vec cell, Across across, vec last_bit, int w) noexcept nogil:
    """Move the last row's cell on by one column. A lane without symbols keeps its value."""
    cdef vec up = v_and_not(v_ones(), across.not_up)
    return v_sub(v_add(cell, has_bit(up, last_bit, w), w), has_bit(across.down, last_bit, w), w)


cdef inline vec follow_row(vec cell, Column column, vec bit, int w) noexcept nogil:
    """Move a cell down to the row of this bit."""
    return v_sub(v_add(cell, has_bit(column.rises, bit, w), w), has_bit(column.falls, bit, w), w)


cdef inline void follow_column(Column column, vec occupied, int rows, vec* cell, vec* best, int w) noexcept nogil:
    """Move a cell down the rows of a column, and raise `best` by each."""
    cdef vec bit = v_splat(1, w)
    column.rises = v_and(column.rises, occupied)
    column.falls = v_and(column.falls, occupied)
    for _ in range(rows):
        cell[0] = follow_row(cell[0], column, bit, w)
        best[0] = small_max(best[0], cell[0], w)
        bit = v_add(bit, bit, w)


cdef void count_in_text(const Panel* panel, Edits* job, lane_t* lane_type, edits_t* edits) noexcept nogil:
    """The lanes' ends are fixed, and the text's end is free: the best cell of the last row counts."""
    cdef int w = sizeof(lane_t)
    cdef Column[BLOCKS_AT_ONCE] columns
    cdef Py_ssize_t[BLOCKS_AT_ONCE] offsets
    cdef vec[BLOCKS_AT_ONCE] cells, best
    cdef const char** masks = job.masks
    cdef const char* last_bits = panel.last_bits
    cdef vec level_top = v_splat((job.free_ends & TEXT_START) != 0, w)
    cdef uint64_t blocks = job.blocks
    cdef Across across
    cdef Py_ssize_t at
    cdef int which, taken
    while blocks:
        taken = take_blocks(&blocks, offsets)
        for which in range(BLOCKS_AT_ONCE):
            columns[which] = first_edit_column(v_ones())
            cells[which] = v_sub(v_zero(), v_popcount(v_load(panel.occupied + offsets[which]), w), w)
            best[which] = cells[which]
        for at in range(job.length):
            for which in range(BLOCKS_AT_ONCE):
                across = step_in_lanes(&columns[which], v_load(masks[at] + offsets[which]), level_top, w, edits)
                cells[which] = follow_last_row(cells[which], across, v_load(last_bits + offsets[which]), w)
                best[which] = small_max(best[which], cells[which], w)
        for which in range(taken):
            write_counts(v_sub(v_zero(), best[which], w), 0, offsets[which] // VEC_BYTES, job, lane_type)


cdef void count_to_last_column(const Panel* panel, Edits* job, lane_t* lane_type, edits_t* edits) noexcept nogil:
    """The text's end is fixed: the last cell of the last column counts, or with LANE_END its best."""
    cdef int w = sizeof(lane_t)
    cdef Column[BLOCKS_AT_ONCE] columns
    cdef Column[BLOCKS_AT_ONCE] last_columns
    cdef Py_ssize_t[BLOCKS_AT_ONCE] offsets
    cdef const char** masks = job.masks
    cdef vec level_top = v_splat((job.free_ends & TEXT_START) != 0, w)
    cdef uint64_t blocks = job.blocks
    cdef vec cell, best
    cdef Py_ssize_t at
    cdef int which, taken
    while blocks:
        taken = take_blocks(&blocks, offsets)
        for which in range(BLOCKS_AT_ONCE):
            columns[which] = first_edit_column(v_zero() if job.free_ends & LANE_START else v_ones())
        for at in range(job.length):
            for which in range(BLOCKS_AT_ONCE):
                step_in_lanes(&columns[which], v_load(masks[at] + offsets[which]), level_top, w, edits)
        for which in range(BLOCKS_AT_ONCE):
            last_columns[which] = columns[which]
        for which in range(taken):
            cell = best = v_zero()
            follow_column(last_columns[which], v_load(panel.occupied + offsets[which]), panel.longest, &cell, &best, w)
            write_counts(v_sub(v_zero(), best if job.free_ends & LANE_END else cell, w), top_cell(job),
                         offsets[which] // VEC_BYTES, job, lane_type)


cdef inline vec last_cell(const Panel* panel, Column* columns, Py_ssize_t offset, edits_t* edits) noexcept nogil:
    """Minus the rise of a column of several words."""
    cdef vec cell = v_zero()
    cdef Py_ssize_t word
    for word in range(panel.words):
        cell = v_sub(cell, net_rise(columns[word].rises, columns[word].falls,
                                    v_load(panel.occupied + word * panel.blocks * VEC_BYTES + offset), 8, edits), 8)
    return cell


cdef inline Across step_long(Column* columns, Py_ssize_t first, Py_ssize_t stop, const char* masks, Py_ssize_t stride,
                             vec level_top, edits_t* edits) noexcept nogil:
    """One column of some words, whose carries go from each to the next. Only what the next needs is stored."""
    cdef Across across = Across(level_top, v_zero())
    cdef vec swaps = v_zero()
    cdef vec swapped
    cdef Column column
    cdef Py_ssize_t word
    for word in range(first, stop):
        column = step_in_words(columns[word], v_load(masks + word * stride), &across, &swaps, &swapped, across, swaps,
                               edits)
        columns[word].rises = column.rises
        if edits_t is not Indel:
            columns[word].falls = column.falls
        if edits_t is Osa:
            columns[word].level = column.level
            columns[word].equal = column.equal
    return across


cdef inline vec best_of_last_column(const Panel* panel, Column* columns, Py_ssize_t offset) noexcept nogil:
    cdef vec cell = v_zero()
    cdef vec best = cell
    cdef Py_ssize_t word
    for word in range(panel.words):
        follow_column(columns[word], v_load(panel.occupied + word * panel.blocks * VEC_BYTES + offset), WORD_BITS,
                      &cell, &best, 8)
    return best


cdef void count_in_band(const Panel* panel, const Edits* job, const Py_ssize_t* offsets, int taken, Py_ssize_t most,
                        vec* best, edits_t* edits) noexcept nogil:
    """All three of the above for sequences of several words. A global count is exact if it is at most `most`.

    Such a path keeps to a band of diagonals, so each column steps only the words that the band crosses (Ukkonen 1985).
    A word below them still rises in every row, and one above goes up with row 0, both as a path of gaps does.
    """
    cdef Py_ssize_t words = panel.words
    cdef Py_ssize_t stride = panel.blocks * VEC_BYTES
    cdef bint ends_in_text = job.free_ends & TEXT_END
    cdef vec level_top = v_ones() if job.free_ends & TEXT_START else v_zero()
    # Straying from the diagonals of both corners takes an edit each way.
    cdef Py_ssize_t above = max(most + job.length - panel.shortest, 0) // 2 + SWAP_ROWS
    cdef Py_ssize_t below = max(most + panel.longest - job.length, 0) // 2 + SWAP_ROWS
    cdef Column[BLOCKS_AT_ONCE][MOST_WORDS] columns
    cdef vec[BLOCKS_AT_ONCE] cells
    cdef Py_ssize_t at, word, first, stop
    cdef int which
    cdef const char* masks
    cdef Across across
    for which in range(taken):
        for word in range(words):
            columns[which][word] = first_edit_column(v_zero() if job.free_ends & LANE_START else v_ones())
        cells[which] = last_cell(panel, columns[which], offsets[which], edits)
        best[which] = cells[which]
    for at in range(job.length):
        masks = job.masks[at]
        first, stop = max(at - above, 0) // WORD_BITS, min((at + below) // WORD_BITS + 1, words)
        for which in range(taken):
            across = step_long(columns[which], first, stop, masks + offsets[which], stride, level_top, edits)
            if ends_in_text:
                cells[which] = follow_last_row(cells[which], across, v_load(panel.last_bits + offsets[which]), 8)
                best[which] = small_max(best[which], cells[which], 8)
    for which in range(taken):
        if job.free_ends & LANE_END:
            best[which] = best_of_last_column(panel, columns[which], offsets[which])
        elif not ends_in_text:
            best[which] = last_cell(panel, columns[which], offsets[which], edits)


cdef inline Py_ssize_t highest_count(const Panel* panel, const Edits* job, const Py_ssize_t* offsets, int taken,
                                     const vec* best) noexcept nogil:
    """Of the global counts in the lanes that hold a sequence."""
    cdef const uint64_t* occupied
    cdef int64_t[WIDEST_VECTOR] lanes
    cdef Py_ssize_t highest = 0
    cdef int which, lane
    for which in range(taken):
        v_store(lanes, best[which])
        occupied = <const uint64_t*>(panel.occupied + offsets[which])
        for lane in range(VEC_BYTES // 8):
            highest = max(highest, job.length - lanes[lane] if occupied[lane] else 0)
    return highest


cdef void count_long(const Panel* panel, Edits* job, edits_t* edits) noexcept nogil:
    """Try the band that is expected. What it gives is never too low, so a band that holds that much is sure."""
    cdef Py_ssize_t everything = 2 * (job.length + panel.longest)
    cdef Py_ssize_t wanted = everything if job.free_ends else min(job.cap - 1, everything)
    cdef Py_ssize_t[BLOCKS_AT_ONCE] offsets
    cdef vec[BLOCKS_AT_ONCE] best
    cdef uint64_t blocks = job.blocks
    cdef Py_ssize_t most, highest
    cdef int which, taken
    if not job.expected:
        job.expected = FIRST_BAND_EDITS if panel.words >= FEWEST_WORDS_FOR_A_GUESS else everything
    while blocks:
        taken = take_blocks(&blocks, offsets)
        most = wanted if job.free_ends else min(job.expected, wanted)
        while True:
            count_in_band(panel, job, offsets, taken, most, best, edits)
            highest = min(highest_count(panel, job, offsets, taken, best), wanted)
            if highest <= most:
                break
            most = highest
        job.expected = highest + highest // BAND_MARGIN_SHARE
        for which in range(taken):
            write_counts(v_sub(v_zero(), best[which], 8), 0 if job.free_ends & TEXT_END else top_cell(job),
                         offsets[which] // VEC_BYTES, job, <int64_t*>NULL)


cdef inline void count_with_substitutions(const Panel* panel, Edits* job, lane_t* lane_type,
                                          edits_t* edits) noexcept nogil:
    if not job.free_ends:
        count_global(panel, job, lane_type, edits)
    elif job.free_ends & TEXT_END:
        count_in_text(panel, job, lane_type, edits)
    else:
        count_to_last_column(panel, job, lane_type, edits)


cdef inline void count_short(const Panel* panel, Edits* job, lane_t* lane_type) noexcept nogil:
    if job.edits == INDEL:
        count_global(panel, job, lane_type, <Indel*>NULL)
    elif job.edits == OSA:
        count_with_substitutions(panel, job, lane_type, <Osa*>NULL)
    else:
        count_with_substitutions(panel, job, lane_type, <Levenshtein*>NULL)


cdef void count_edits(const Panel* panel, Edits* job) noexcept nogil:
    """Indels allow no free ends, and TEXT_END none of the lanes'.

    With TEXT_END but no TEXT_START, the caller cuts the text to twice the longest sequence, so that counts fit.
    """
    if panel.width == 1:
        count_short(panel, job, <int8_t*>NULL)
    elif panel.width == 2:
        count_short(panel, job, <int16_t*>NULL)
    elif panel.width == 4:
        count_short(panel, job, <int32_t*>NULL)
    elif panel.words == 1:
        count_short(panel, job, <int64_t*>NULL)
    elif job.edits == INDEL:
        count_long(panel, job, <Indel*>NULL)
    elif job.edits == OSA:
        count_long(panel, job, <Osa*>NULL)
    else:
        count_long(panel, job, <Levenshtein*>NULL)


cdef int close_signatures(const uint64_t* signatures, int count, uint64_t own, int most, int* out) noexcept nogil:
    """List the signatures that differ from `own` in at most so many bits. It reads up to a vector too many."""
    cdef int lanes = VEC_BYTES // sizeof(uint64_t)
    cdef int found = 0
    cdef int start
    cdef uint64_t close
    for start from 0 <= start < count by VEC_BYTES // 8:
        close = v_greater_bits(v_splat(most + 1, 8),
                               v_popcount(v_xor(v_load(signatures + start), v_splat(<int64_t>own, 8)), 8), 8)
        if eg_unlikely(close != 0):
            close &= low_bits(min(count - start, lanes))
            while close:
                out[found] = start + eg_lowest_bit(close)
                found += 1
                close &= close - 1
    return found
