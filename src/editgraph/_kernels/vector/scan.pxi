# A short pattern against a long text, a stretch of the text in each lane, by the Levenshtein step of edits.pxi.
#
#     text    |--- lane 0 ---|--- lane 1 ---|--- lane 2 ---|      stretches overlap by the pattern and its bound
#
# Each BLOCK of symbols is transposed, and their masks are looked up by class. `slack` is the bound less the edits of
# the best match that ends here, so a match is within the bound where it is not negative.
#
# It is included after edits.pxi (step_from_anywhere) and transpose.pxi (gather_block, interleave).

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint64_t

from editgraph._kernels.base.arithmetic cimport CACHE_LINE, WIDEST_VECTOR, eg_prefetch, low_bits
from editgraph._kernels.vector.scan cimport MOST_SCAN_SETS, SCAN_CLASSES, SCAN_KEYS, Scan, scan_sets
from editgraph._kernels.vector.transpose cimport BLOCK

cdef enum:
    MOST_LANE_BYTES = 8
    BLOCKS_AHEAD = 12  # to which the text is fetched early
    BLOCKS_A_CACHE_LINE = CACHE_LINE // BLOCK


cdef inline void classify_block(const Scan* scan, const uint8_t** starts, Py_ssize_t block, Py_ssize_t blocks,
                                vec* classes, int w) noexcept nogil:
    """Write the classes of a block of each lane of one set, in groups of w positions."""
    cdef int lane, group
    gather_block(classes, starts, block * BLOCK, w)
    # One lane in four asks for its next cache lines each time: there are too many streams for the CPU.
    for lane in range(VEC_BYTES // w // BLOCKS_A_CACHE_LINE):
        eg_prefetch(starts[BLOCKS_A_CACHE_LINE * lane + block % BLOCKS_A_CACHE_LINE]
                    + min(block + BLOCKS_AHEAD, blocks - 1) * BLOCK)
    for group in range(BLOCK // w):
        classes[group] = v_and(classes[group], v_splat(scan.keys - 1, 1))
    if scan.keys > SCAN_CLASSES:
        for group in range(BLOCK // w):
            classes[group] = v_lookup(scan.classes, classes[group], SCAN_KEYS)
    interleave(classes, BLOCK // w)


cdef void scan_lanes(const Scan* scan, const uint8_t* text, Py_ssize_t stride, Py_ssize_t blocks,
                     uint64_t* out, lane_t* _) noexcept nogil:
    cdef int w = sizeof(lane_t)
    cdef int lanes = VEC_BYTES // w
    cdef int sets = scan_sets(VEC_BYTES)
    cdef int which, lane, group, at
    cdef Py_ssize_t block
    cdef vec[MOST_SCAN_SETS][MOST_LANE_BYTES] classes, equal
    cdef vec[MOST_SCAN_SETS] not_rising, falls, slack, best
    cdef (const uint8_t*)[WIDEST_VECTOR] starts
    for lane in range(sets * lanes):
        starts[lane] = text + lane * stride
    for which in range(sets):
        # The pattern fills the top of its lane; the bits below it match everything and so cost nothing.
        not_rising[which], falls[which] = v_splat(<int64_t>low_bits(8 * w - scan.length), w), v_zero()
        slack[which] = v_splat(scan.bound - scan.length, w)
    for block in range(blocks):
        for which in range(sets):
            classify_block(scan, starts + which * lanes, block, blocks, classes[which], w)
            best[which] = v_ones()
        for group in range(BLOCK // w):
            # Each byte of the masks is looked up on its own.
            for which in range(sets):
                for at in range(w):
                    equal[which][at] = v_lookup(scan.masks[at], classes[which][group], SCAN_CLASSES)
                interleave(equal[which], w)
            for at in range(w):
                for which in range(sets):
                    slack[which] = v_add(
                        slack[which], step_from_anywhere(&not_rising[which], &falls[which], equal[which][at], w), w)
                    best[which] = v_and(best[which], slack[which])  # only its sign matters
        out[block] = 0
        for which in range(sets):
            out[block] |= v_greater_bits(best[which], v_ones(), w) << which * lanes


cdef void scan_text(const Scan* scan, const uint8_t* text, Py_ssize_t stride, Py_ssize_t blocks,
                    uint64_t* out) noexcept nogil:
    """For each BLOCK of symbols, set the bits of the lanes in which a match within the bound ends."""
    if scan.width == 2:
        scan_lanes(scan, text, stride, blocks, out, <int16_t*>NULL)
    elif scan.width == 4:
        scan_lanes(scan, text, stride, blocks, out, <int32_t*>NULL)
    else:
        scan_lanes(scan, text, stride, blocks, out, <int64_t*>NULL)
