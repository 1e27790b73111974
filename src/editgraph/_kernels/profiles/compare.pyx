"""Two profiles on the kernel of vector/profiles.pxi. Row and column 0 stand for the start, and n + 1 for the end.

A cell is *paired*, *deleted* or *inserted*, by the last step of the paths into it. A gap pays a *turn* at each of its
two ends, and an *extension* for each column that it passes. Both depend on the place, as scheme.pyx describes: a turn
is `tight` between columns that all rows join, and an extension `full` for a column that all rows have. Those two values
also pad the arrays. Each distinct symbol of the rows has a *slot*: an array of its worth against every column.

For the best path all three kinds of cell are kept, and the backtrace takes the best way into each. For
probabilities the rows are filled forwards and then backwards, as in the forward-backward algorithm of a pair HMM:

    P(i pairs with j) = forwards paired[i][j] * backwards any[i+1][j+1] / the weight of all paths
"""

cimport cython
from libc.float cimport FLT_MAX
from libc.math cimport INFINITY, fabs, frexp, ldexp
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport divide_up
from editgraph._kernels.base.work cimport (
    CELLS, ENDS, STEP_EFFORT, STRIP, Stop, Work, Workspace, borrow, give_back, reserve, spend,
)
from editgraph._kernels.profiles.chain cimport Pairings
from editgraph._kernels.profiles.profile cimport Profile, Share
from editgraph._kernels.profiles.scheme cimport Boundary, Scheme
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.profiles cimport PROFILE_LANES, TOP_EXPONENT, ProfileRow, place_of_column

cdef float TIE_SHARE = 1e-6  # scores that differ by less do so by rounding

cdef enum:  # arrays by column
    EXTENSIONS
    TURNS
    OPENINGS
    CLOSINGS
    END_EXTENSIONS
    PAIRS
    DELETING
    PAIRED_ROW
    DELETED_ROW
    INSERTED_ROW
    PLACES
    SPARE_BEFORE
    ANY
    SPARE_AFTER
    SYMBOL_PAIRS  # one for each distinct symbol of the rows

cdef enum:  # what a best path ends in
    IN_PAIR
    IN_DELETION
    IN_INSERTION
    PATH_KINDS

cdef enum:
    NO_SLOT = -1
    MOST_SHIFT = 256  # powers of two, past which every product is certain or none is


@cython.final
cdef class Comparison:
    """The columns from `top` on of `a`, as m rows, against n of `b` from `left` on."""

    cdef Work* work
    cdef Scheme scheme
    cdef Profile a, b
    cdef Py_ssize_t top, left, m, n
    cdef Py_ssize_t size  # floats in an array by column
    cdef float* arrays
    cdef Boundary* of_a  # from `top` on
    cdef Boundary* of_b
    cdef int* slot_of  # by code
    cdef const float** mixed
    cdef float* mixed_shares
    cdef ProfileRow row

    def __init__(self, Workspace workspace, Scheme scheme not None, Profile a not None, Profile b not None, span):
        self.work = &workspace.work
        self.scheme = scheme
        self.a = a
        self.b = b
        self.top, self.left, self.m, self.n = span
        self.row.depth = divide_up(self.n + 2, PROFILE_LANES)
        self.row.sums = scheme.sums
        self.size = self.row.depth * PROFILE_LANES

    cdef inline float* array(self, Py_ssize_t which) noexcept nogil:
        return self.arrays + which * self.size

    cdef inline Py_ssize_t place(self, Py_ssize_t j) noexcept nogil:
        return place_of_column(<unsigned int>j, <unsigned int>self.row.depth)

    cdef void fill_array(self, Py_ssize_t which, float value) noexcept nogil:
        cdef float* array = self.array(which)
        cdef Py_ssize_t at
        for at in range(self.size):
            array[at] = value

    cdef int prepare(self) except -1 nogil:
        """Work out what each distinct symbol of the rows is worth against each column."""
        cdef Py_ssize_t alphabet = self.scheme.classes.shape[0]
        cdef Py_ssize_t slots = 0
        cdef Py_ssize_t j, at, slot, place, kind
        cdef const float* by_class
        cdef Share share
        self.mixed = <const float**>reserve(self.work, ENDS, alphabet * (sizeof(float*) + 4 * sizeof(int)))
        self.mixed_shares = <float*>(self.mixed + alphabet)
        self.slot_of = <int*>memset(self.mixed_shares + alphabet, NO_SLOT, alphabet * sizeof(int))
        cdef int* slot_classes = self.slot_of + alphabet
        cdef float* totals = <float*>(slot_classes + alphabet)
        for at in range(self.a.starts[self.top], self.a.starts[self.top + self.m]):
            if self.slot_of[self.a.shares[at].code] == NO_SLOT:
                self.slot_of[self.a.shares[at].code] = slots
                slot_classes[slots] = self.scheme.classes[self.a.shares[at].code]
                slots += 1
        self.arrays = <float*>reserve(self.work, STRIP, (SYMBOL_PAIRS + slots) * self.size * sizeof(float)
                                      + (self.m + self.n + 2) * sizeof(Boundary))
        self.of_a = <Boundary*>self.array(SYMBOL_PAIRS + slots)
        self.of_b = self.of_a + self.m + 1
        self.scheme.describe(self.a, self.top, self.m, self.of_a)
        self.scheme.describe(self.b, self.left, self.n, self.of_b)
        memset(self.array(SYMBOL_PAIRS), 0, slots * self.size * sizeof(float))
        for j in range(self.left, self.left + self.n):
            totals[0] = self.scheme.base_of(self.b, j)
            for slot in range(slots):
                totals[slot] = totals[0]
            for at in range(self.b.starts[j], self.b.starts[j + 1]):
                share = self.b.shares[at]
                share.share *= self.scheme.scale_of(self.b, j)
                kind = self.scheme.classes[share.code]
                by_class = &self.scheme.table[kind, 0]
                for slot in range(slots):
                    totals[slot] += share.share * by_class[slot_classes[slot]]
                if self.slot_of[share.code] != NO_SLOT:
                    totals[self.slot_of[share.code]] += share.share * (self.scheme.equal[kind] - by_class[kind])
            place = self.place(j - self.left + 1)
            for slot in range(slots):
                self.array(SYMBOL_PAIRS + slot)[place] = totals[slot]
        return spend(self.work, self.n * slots)

    cdef void begin(self, bint backwards) noexcept nogil:
        """Lay out the gap costs for one direction, and put the corner's weight on its diagonal."""
        cdef float nothing = 0 if self.row.sums else -INFINITY
        cdef Py_ssize_t j, place
        self.fill_array(EXTENSIONS, self.scheme.full)
        for j in range(TURNS, CLOSINGS + 1):
            self.fill_array(j, self.scheme.tight)
        self.fill_array(END_EXTENSIONS, self.scheme.full)
        for j in range(self.n + 1):
            place = self.place(j + backwards)
            self.array(TURNS)[place] = self.of_b[j].turn
            self.array(OPENINGS)[place] = self.of_b[j].opening
            self.array(CLOSINGS)[place] = self.of_b[j].closing
            self.array(END_EXTENSIONS)[place] = self.of_b[j].end_extension
            if j:
                self.array(EXTENSIONS)[self.place(j)] = self.of_b[j].extension
        for j in range(SPARE_BEFORE, SPARE_AFTER + 1):
            self.fill_array(j, nothing)
        place = self.place(self.n + 1) + PROFILE_LANES if backwards else -PROFILE_LANES
        self.array(ANY)[place] = ldexp(1, TOP_EXPONENT) if self.row.sums else 0
        self.fill_array(DELETING, nothing)
        self.row.backwards = backwards
        self.row.extensions = self.array(EXTENSIONS)
        self.row.turns = self.array(TURNS)
        self.row.openings = self.array(CLOSINGS if backwards else OPENINGS)
        self.row.closings = self.array(OPENINGS if backwards else CLOSINGS)
        self.row.end_extensions = self.array(END_EXTENSIONS)
        self.row.any = self.array(ANY)
        self.row.deleting = self.array(DELETING)
        self.row.paired = self.array(PAIRED_ROW)
        self.row.deleted = self.array(DELETED_ROW)
        self.row.inserted = self.array(INSERTED_ROW)
        self.row.scale = 1

    cdef void load_pairs(self, Py_ssize_t column) noexcept nogil:
        cdef Py_ssize_t first = self.a.starts[column]
        cdef int count = self.a.starts[column + 1] - first
        cdef float scale = self.scheme.scale_of(self.a, column)
        cdef float base = self.scheme.base_of(self.a, column)
        cdef int at
        for at in range(count):
            self.mixed[at] = self.array(SYMBOL_PAIRS + self.slot_of[self.a.shares[first + at].code])
            self.mixed_shares[at] = scale * self.a.shares[first + at].share
        self.row.pairs = self.mixed[0]
        if count > 1 or self.mixed_shares[0] != 1 or base:
            backend_of(self.work).mix_floats(self.array(PAIRS), base, self.mixed, self.mixed_shares, count, self.size)
            self.row.pairs = self.array(PAIRS)

    cdef int fill_row(self, Py_ssize_t i) except -1 nogil:
        cdef Boundary* boundary = self.of_a + i - self.row.backwards
        self.row.turn = boundary.turn
        self.row.opening = boundary.closing if self.row.backwards else boundary.opening
        self.row.closing = boundary.opening if self.row.backwards else boundary.closing
        self.row.end_extension = boundary.end_extension
        if 0 < i <= self.m:
            self.row.extension = self.of_a[i].extension
            self.load_pairs(self.top + i - 1)
        else:
            self.row.extension = self.scheme.full
            self.fill_array(PAIRS, 1 if self.row.sums else 0)
            self.row.pairs = self.array(PAIRS)
        backend_of(self.work).fill_profile_row(&self.row)
        return spend(self.work, STEP_EFFORT * self.size)

    cdef inline int rescale(self) noexcept nogil:
        """Make the next row come out near the top exponent, and return by which power of two."""
        cdef int exponent
        frexp(self.row.highest, &exponent)
        self.row.scale = ldexp(1, TOP_EXPONENT - exponent)
        return TOP_EXPONENT - exponent

    cdef int add_probabilities(self, Pairings out) except -1 nogil:
        """Add the likely pairs, last row first."""
        cdef float* forwards = <float*>reserve(self.work, CELLS, (self.m + 1) * (self.size + 1) * sizeof(float))
        cdef int* exponents = <int*>(forwards + (self.m + 1) * self.size)  # by which each row is scaled
        cdef int* places = <int*>self.array(PLACES)
        cdef const float* behind = self.array(ANY) + PROFILE_LANES  # each cell's diagonal, backwards
        cdef Py_ssize_t i, at, j
        cdef int exponent = 0
        cdef double all_paths
        cdef double certain  # the weight that stands for a probability of one, at a row's scale
        self.begin(False)
        for i in range(self.m + 1):
            self.row.paired = forwards + i * self.size
            self.fill_row(i)
            exponents[i] = exponent
            exponent += self.rescale()
        all_paths = self.array(ANY)[self.place(self.n)]
        self.begin(True)
        exponent = -TOP_EXPONENT
        for i in reversed(range(1, self.m + 1)):
            self.fill_row(i + 1)
            certain = ldexp(all_paths,
                            max(-MOST_SHIFT, min(exponents[i] - exponents[self.m] - exponent, MOST_SHIFT)))
            for at in range(backend_of(self.work).products_above(
                    forwards + i * self.size, behind, self.size, min(LEAST_PROBABILITY * certain, FLT_MAX), places)):
                j = places[at] % PROFILE_LANES * self.row.depth + places[at] // PROFILE_LANES
                if 0 < j <= self.n:
                    out.add(self.top + i - 1, self.left + j - 1,
                            min(forwards[i * self.size + places[at]] * behind[places[at]] / certain, 1))
            exponent -= self.rescale()
        return 0

    cdef int add_best_path(self, Pairings out) except -1 nogil:
        """Add its pairs, last first."""
        cdef Py_ssize_t stride = PATH_KINDS * self.size
        cdef float* cells = <float*>reserve(self.work, CELLS, (self.m + 1) * stride * sizeof(float))
        cdef Py_ssize_t i, j
        cdef int kind = IN_PAIR
        self.begin(False)
        for i in range(self.m + 1):
            self.row.paired = cells + i * stride + IN_PAIR * self.size
            self.row.deleted = cells + i * stride + IN_DELETION * self.size
            self.row.inserted = cells + i * stride + IN_INSERTION * self.size
            self.fill_row(i)
        i = self.m
        j = self.n
        while i and j:
            kind = self.best_way_on(cells + i * stride + self.place(j),
                                    max(self.of_a[i].turn, self.of_b[j].turn), kind)
            i -= kind != IN_INSERTION
            j -= kind != IN_DELETION
            if kind == IN_PAIR:
                out.add(self.top + i, self.left + j, 1)
        return 0

    cdef inline int best_way_on(self, const float* cell, float turn, int following) noexcept nogil:
        """Which kind of a cell leads best into the step that follows it. Ties go as for one pair."""
        cdef float best = -INFINITY
        cdef int chosen = IN_PAIR
        cdef float score
        cdef int kind
        for kind in range(PATH_KINDS):
            score = cell[kind * self.size] + (0 if kind == following else (
                turn * ((kind != IN_PAIR) + (following != IN_PAIR))))
            if score > best + TIE_SHARE * fabs(score):
                best = score
                chosen = kind
        return chosen


cdef int add_pairs(Workspace workspace, Scheme scheme, Profile a, Profile b, span, Pairings out) except -1:
    """Add the likely pairs within a span, or those of its best path; last first."""
    cdef Comparison comparison = Comparison(workspace, scheme, a, b, span)
    with nogil:
        comparison.prepare()
        return comparison.add_probabilities(out) if scheme.sums else comparison.add_best_path(out)


def pair_columns(Profile a, Profile b, Scheme scheme, list spans not None, Stop stop=None):
    """Return two arrays: the columns that pair. A span is the first column of each side, and how many; they rise."""
    cdef Workspace workspace = borrow(stop)
    cdef Pairings pairings = Pairings()
    for span in reversed(spans):
        add_pairs(workspace, scheme, a, b, span, pairings)
    with nogil:
        pairings.reverse()
        if scheme.sums:
            pairings.keep_best_chain(&workspace.work, b.length)
    give_back(workspace)
    return pairings.as_arrays()
