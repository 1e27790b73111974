# The mismatches of one query with each sequence of a group. mismatches.pxd draws the layout.

from libc.stdint cimport UINT8_MAX, uint8_t, uint16_t

from editgraph._kernels.vector.many_pairs.mismatches cimport GROUP_LANES, TagGroup

cdef enum:
    GROUP_VECTORS = GROUP_LANES // VEC_BYTES
    MOST_GROUP_VECTORS = 8  # of 16 bytes


cdef inline void count_matches(const uint8_t* rows, const uint8_t* query, Py_ssize_t length, int planes, int width,
                               uint8_t* out) noexcept nogil:
    """Of no more positions than a byte can count."""
    cdef vec[MOST_GROUP_VECTORS] sums, equal
    cdef Py_ssize_t at, plane, part
    cdef vec same
    for part in range(GROUP_VECTORS):
        sums[part] = v_zero()
    for at in range(length):
        for plane in range(planes):
            for part in range(GROUP_VECTORS):
                same = v_equal(v_load(rows + part * VEC_BYTES), v_splat(query[at * width + plane], 1), 1)
                equal[part] = v_and(equal[part], same) if plane else same
            rows += GROUP_LANES
        for part in range(GROUP_VECTORS):
            sums[part] = v_sub(sums[part], equal[part], 1)
    for part in range(GROUP_VECTORS):
        v_store(out + part * VEC_BYTES, sums[part])


cdef void count_mismatches(const TagGroup* group, const uint8_t* query, uint16_t* counts) noexcept nogil:
    cdef uint8_t[GROUP_LANES] matches
    cdef uint16_t length = group.length
    cdef Py_ssize_t start, lane
    for lane in range(GROUP_LANES):
        counts[lane] = length
    for start from 0 <= start < length by UINT8_MAX:
        if group.width == 1:  # constants, so that the loop over planes goes
            count_matches(group.rows + start * GROUP_LANES, query + start, min(length - start, UINT8_MAX), 1, 1,
                          matches)
        else:
            count_matches(group.rows + start * group.planes * GROUP_LANES, query + start * group.width,
                          min(length - start, UINT8_MAX), group.planes, group.width, matches)
        for lane in range(GROUP_LANES):
            counts[lane] -= matches[lane]
