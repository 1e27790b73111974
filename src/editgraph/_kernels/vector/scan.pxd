# What scan.pxi takes.

from libc.stdint cimport uint8_t

cdef enum:
    SCAN_CLASSES = 16  # as many as one byte shuffle can look up on every CPU

ctypedef struct Scan:
    int width
    int length
    int bound
    uint8_t classes[64]  # by a symbol's low five bits
    uint8_t masks[8][64]  # [byte of the lane][class]: the rows that match
