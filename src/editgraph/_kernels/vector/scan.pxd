# What scan.pxi takes.

from libc.stdint cimport uint8_t

from editgraph._kernels.base.arithmetic cimport LOOKUP_BYTES, WORD_BITS

cdef enum:
    SCAN_KEYS = 32  # at the most: the low five bits of a symbol tell the letters apart
    MOST_SCAN_SETS = 3  # of lanes, which take turns, since each step waits for the one before
    SCAN_CLASSES = 16  # as many as one byte shuffle can look up on every CPU

ctypedef struct Scan:
    int width  # bytes a lane
    int length  # of the pattern
    int bound  # on its edits
    int keys  # SCAN_KEYS; or SCAN_CLASSES, and then each is its own class
    uint8_t classes[LOOKUP_BYTES]  # by key
    uint8_t masks[8][LOOKUP_BYTES]  # [byte of the lane][class]: the rows that match


cdef inline int scan_sets(int vector_bytes) noexcept nogil:
    """All their lanes, of two bytes or more, have a bit in one word."""
    return min(MOST_SCAN_SETS, 2 * WORD_BITS // vector_bytes)
