from editgraph._kernels.profiles.profile cimport Profile

ctypedef struct Boundary:
    # What gaps are worth between two columns.
    float turn  # for an end of a gap that is put here
    float opening  # for leaving the columns from here on unpaired
    float closing  # and those up to here
    float end_extension  # for each column of the other side that a gap here passes
    float extension  # for leaving the column before unpaired

cdef class Scheme:
    cdef const int[::1] classes
    cdef const float[:, ::1] table
    cdef const float[::1] equal, pliancy
    cdef bint sums
    cdef float full, empty, beyond, tight, loose, at_end, neutral, following

    cdef void describe(self, Profile profile, Py_ssize_t first, Py_ssize_t count, Boundary* out) noexcept nogil
    cdef float pliancy_of(self, Profile profile, Py_ssize_t column) noexcept nogil
    cdef float scale_of(self, Profile profile, Py_ssize_t column) noexcept nogil
    cdef float base_of(self, Profile profile, Py_ssize_t column) noexcept nogil
