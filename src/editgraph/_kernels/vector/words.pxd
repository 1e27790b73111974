# What words.pxi takes and gives.

from libc.stdint cimport uint64_t

cdef enum:
    MOST_WORDS = 16  # of a pattern that shares a vector with others

ctypedef struct Panel:
    # Sequences side by side, one a lane, as patterns for the bit-parallel kernel.
    int width
    int words  # lanes that one pattern spans
    int blocks  # vectors across
    int shortest
    int longest
    int edits
    char* columns  # [block][position]
    char* occupied  # [word][block]: the bits that each pattern covers
    char* masks  # [code][word][block]: where the symbol stands

ctypedef struct Edits:
    # Every lane's count, cut to `cap`; or, given `positions`, a list of those below it.
    int cap
    int* edits
    int* positions
    int count
    uint64_t blocks  # a bit for each block to do
    Py_ssize_t ahead  # bytes from `edits` to where the next text's will go
