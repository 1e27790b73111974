# One column of unit edits for every bit of every lane (Myers 1999; Hyyrö 2003 for swaps and 2004 for indels).
#
#     D[i][j] = min(D[i-1][j-1] + (a[i] != b[j]), D[i-1][j] + 1, D[i][j-1] + 1)
#
# Neighbouring cells differ by at most one, so a column is kept as bits, one for each row:
#
#                       j-1    j        rises, falls   D[i][j] - D[i-1][j]   is +1, -1
#               i-1      .     .        up, down       D[i][j] - D[i][j-1]   is +1, -1
#                i       .    cell      level          D[i][j] = D[i-1][j-1]
#
# A cell is level if its symbols match, if the cell on its left fell, or if the cell above it went down. The last
# runs down the column, which is what the carries of one addition do.

# Types that only select a recurrence when the code is compiled.
ctypedef struct Levenshtein:
    char unused
ctypedef struct Indel:
    char unused
ctypedef struct Osa:
    char unused

ctypedef fused edits_t:
    Levenshtein
    Indel
    Osa

ctypedef struct Column:
    vec rises
    vec falls
    vec level  # equal to the cell up and to the left
    vec equal  # its symbol's matches

ctypedef struct Across:
    # How each cell differs from the one on its left.
    vec not_up
    vec down


cdef inline Column first_edit_column(vec rises) noexcept nogil:
    return Column(rises, v_zero(), v_ones(), v_zero())


cdef inline Across step_across(Column* column, vec equal, vec swapped, int w) noexcept nogil:
    """Find the level cells, and from them the differences across. `swapped` marks where a swap keeps one level."""
    cdef vec total = v_add(v_and(equal, column.rises), column.rises, w)
    column.level = v_xor_or(total, column.rises, v_or(v_or(equal, swapped), column.falls))
    column.equal = equal
    return Across(v_or_and_not(column.level, column.rises, column.falls), v_and(column.level, column.rises))


cdef inline void step_down(Column* column, vec not_up_above, vec down_above) noexcept nogil:
    """Finish the column from the differences across, moved down by a row."""
    column.falls = v_and_not(column.level, not_up_above)
    column.rises = v_and_not_or(not_up_above, column.level, down_above)


cdef inline void step_indels(Column* column, vec equal, int w) noexcept nogil:
    """Under indels a row rises or falls, and the addition moves each fall to the next match that can take it."""
    cdef vec rises = column.rises
    cdef vec matched = v_and(rises, equal)
    cdef vec total = v_add(rises, matched, w)
    column.rises = v_and_not_or(rises, equal, total)
    column.level = v_xor(v_xor(total, rises), matched)  # the carry into each bit


cdef inline Across step_in_lanes(Column* column, vec equal, vec level_top, int w, edits_t* _) noexcept nogil:
    """A step for sequences that each fit their lane. `level_top` is 1 if row 0 stays level, and 0 if it goes up."""
    cdef Across across = Across(v_zero(), v_zero())
    cdef vec swapped = v_zero()
    if edits_t is Indel:
        step_indels(column, equal, w)
    else:
        if edits_t is Osa:
            swapped = v_and_not(equal, column.level)
            swapped = v_and(v_add(swapped, swapped, w), column.equal)
        across = step_across(column, equal, swapped, w)
        step_down(column, v_or(v_add(across.not_up, across.not_up, w), level_top), v_add(across.down, across.down, w))
    return across


cdef inline vec step_from_anywhere(vec* not_rising, vec* falls, vec equal, int w) noexcept nogil:
    """A Levenshtein step under a free top row. Return by how much the last row falls: -1, 0 or 1.

    A shift brings in zeros, so here `up` serves in place of its complement. With that of `rises`, nothing is negated:
    the complement of `matched + rises` is `not_rising - matched`.
    """
    cdef vec flat = not_rising[0]
    cdef vec level = v_xor_or(v_sub(flat, v_and_not(equal, flat), w), flat, v_or(equal, falls[0]))
    cdef vec up = v_and_not_or(flat, level, falls[0])
    cdef vec down = v_and_not(level, flat)
    cdef vec up_above = v_add(up, up, w)
    falls[0] = v_and(level, up_above)
    not_rising[0] = v_or_and_not(level, up_above, v_add(down, down, w))
    return v_sub(v_top_bit(down, w), v_top_bit(up, w), w)


cdef inline Column step_in_words(Column column, vec equal, Across* across, vec* swaps, vec* swapped,
                                 Across above, vec swaps_above, edits_t* _) noexcept nogil:
    """A step for 64 rows of a longer pattern. The top bits of `above` belong to the row before them.

    The word below waits for the differences across, so they come straight from the sum and not from `level`.
    """
    cdef vec rises = column.rises
    cdef vec matched = v_and(rises, equal)
    cdef vec total = v_add(v_as_it_is(v_add(rises, matched, 8)), v_top_bit(above.down, 8), 8)  # the carry is ready last
    cdef vec paired = equal
    across.down = v_and_not_or(rises, total, matched)  # the carry out of each bit
    if edits_t is Indel:
        column.rises = v_and_not_or(rises, equal, total)
        column.level = v_xor(v_xor(total, rises), matched)  # the carry into each bit
    else:
        if edits_t is Osa:
            swaps[0] = v_and_not(equal, column.level)
            swapped[0] = v_and(v_shift_in(swaps[0], swaps_above), column.equal)
            paired = v_or(equal, swapped[0])
        across.not_up = v_or_and_not(total, v_or(rises, paired), column.falls)
        column.level = v_xor_or(total, rises, v_or(paired, column.falls))
        column.equal = equal
        # Regrouped, the two halves of the second shift would both join the longest chain.
        step_down(&column, v_shift_in(across.not_up, above.not_up), v_as_it_is(v_shift_in(across.down, above.down)))
    return column


cdef inline vec net_rise(vec rises, vec falls, vec rows, int w, edits_t* _) noexcept nogil:
    """By how much the last of these rows exceeds row 0. Under indels a row that does not rise falls."""
    if edits_t is Indel:
        falls = v_and_not(v_ones(), rises)
    return v_sub(v_popcount(v_and(rises, rows), w), v_popcount(v_and(falls, rows), w), w)
