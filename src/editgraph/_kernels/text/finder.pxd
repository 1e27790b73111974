from libc.stdint cimport int64_t, uint8_t

from editgraph._kernels.base.model cimport Tables
from editgraph._kernels.base.path cimport Paths, Result
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.sequences cimport Sequences
from editgraph._kernels.text.selection cimport Candidate, Selection

cdef enum:  # kinds of match
    WHOLE = 1
    OVERHANGING = 2

cdef class Finder(Selection):
    cdef Tables tables
    cdef Pair pair
    cdef const uint8_t* text
    cdef int width
    cdef const int* byte_codes  # NULL if the text holds codes already
    cdef int64_t bound  # NO_FLOOR: only the best are wanted
    cdef int64_t floor  # the least score that is wanted now: the bound, or the best so far
    cdef bint met_whole  # a match of all of the pattern
    cdef bint met_unknown  # a symbol that the model does not know
    cdef Result latest  # the whole match that was last traced, until another window is loaded
    cdef bint has_latest
    cdef double ideal  # more than any match can score
    cdef double edit_loss  # as the filter counts edits

    cdef Py_ssize_t gap_allowance(self, int64_t score, double loss) noexcept nogil
    cdef Py_ssize_t longest_with(self, int64_t score) noexcept nogil
    cdef Py_ssize_t shortest_with(self, int64_t score) noexcept nogil
    cdef int load_window(self, Py_ssize_t start, Py_ssize_t end, int mode) except -1 nogil
    cdef int score_ends(self, Py_ssize_t first, Py_ssize_t stop) except -1 nogil
    cdef int64_t merit_of(self, int64_t score, Py_ssize_t aligned) noexcept nogil
    cdef int note_end(self, int64_t score, Py_ssize_t end) except -1 nogil
    cdef int look_for_unknown(self) except -1 nogil
    cdef bint filter_then_score(self) except -1 nogil
    cdef bint filter_for_the_best(self) except -1 nogil
    cdef int find_whole(self) except -1 nogil
    cdef const int64_t* all_starts(self, Py_ssize_t origin, Py_ssize_t size, Py_ssize_t candidates) except? NULL nogil
    cdef int trace(self, const Candidate* candidate, Py_ssize_t earliest, Result* result) except -1 nogil
    cdef Py_ssize_t start_of_match(self, const Candidate* candidate, Py_ssize_t earliest) except -1 nogil
    cdef int find_parts(self) except -1 nogil
    cdef Py_ssize_t next_cut(self, Py_ssize_t position, Py_ssize_t stop) except -1 nogil
    cdef Py_ssize_t narrow_to_share(self, int share, int shares) except -2 nogil
    cdef int search(self, int kinds, Paths paths, Py_ssize_t index, int share, int shares) except -1 nogil
    cdef int look_at(self, const Sequences* texts, Py_ssize_t text, const Sequences* patterns,
                     Py_ssize_t pattern) except -1 nogil
