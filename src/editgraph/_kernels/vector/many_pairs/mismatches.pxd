# What mismatches.pxi takes: a *group* of equally long sequences, transposed. A wide symbol has a row for each of its
# bytes that is ever set, which are its *planes*.
#
#     sequences   cat cot dog        position 0   c c d
#                                    position 1   a o o
#                                    position 2   t t g

from libc.stdint cimport uint8_t

cdef enum:
    GROUP_LANES = 128  # whose counts stay in registers

ctypedef struct TagGroup:
    const uint8_t* rows  # [position][plane][lane]
    Py_ssize_t length
    int planes
    int width  # bytes a symbol of the query
