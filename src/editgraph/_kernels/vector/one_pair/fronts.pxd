# What fronts.pxi takes and gives.

cdef enum:
    NOWHERE = -(1 << 30)  # the row of a diagonal that no path reaches
    MOST_PIECES = 2

ctypedef struct GapFronts:
    # Those of one piece of the price of a gap.
    int* deleting  # NULL when gaps cost nothing to open
    int* inserting
    const int* opened
    const int* deleted
    const int* inserted

ctypedef struct Front:
    # The furthest row on each diagonal j - i, and those of lower losses from which an edit leads to it.
    int* front
    const int* before
    const int* mismatched
    GapFronts gaps[MOST_PIECES]
    bint two_pieces
    Py_ssize_t low  # the first and the last diagonal, with 0 between them
    Py_ssize_t high
    Py_ssize_t margin  # of empty diagonals, so that later, wider fronts can read this one unchecked
    int mode
    int left_out  # so many symbols of both sequences together may come before a free start
    const char* a  # both go on past their ends
    const char* b
    bint in_bytes
    Py_ssize_t m
    Py_ssize_t n
    # What it gives, beside the front.
    Py_ssize_t words_slid  # in long runs of matches
    Py_ssize_t most_symbols  # in modes with a free end: no cell of the front has a larger i + j
