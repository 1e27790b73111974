# A model as the numbers that the kernels read. Every kernel maximises: under costs a score is minus a distance.
#
# Symbols arrive as codes. A code below `listed` is a class of its own, with its own numbers. All others share the
# last class, in which only equality matters:
#
#     code    0   1   2   3   4   5 ...
#     class   0   1   2   3   3   3 ...      with listed = 3
#
# Under a *profile*, each position of b is a listed code of its own, and a has only the few codes before those.
#
# The *lift* of a cell is the sum of the gap penalties of all symbols before it.
# The vector kernels work on *lifted* scores: a cell's score plus its lift. Then a
# pair *gains* its score plus both symbols' gap penalties, extending a gap is free, and only opening one costs.

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

cdef extern from * nogil:
    """
    #define EG_NO_SCORE (-((int64_t)1 << 62))
    """
    # Below every whole score, with room left to subtract from it.
    const int64_t NO_SCORE "EG_NO_SCORE"
    const double ROUNDING_SHARE "1e-6"  # of a sum of floats, by which a bound on it is loosened

cdef enum:
    # In place of a score after an exception. It costs a look under the GIL, so it must be rare, which -1 is not.
    RAISED = -0x5EED5EED

ctypedef uint32_t code_t

ctypedef fused symbol_t:
    uint8_t
    code_t

cdef enum:  # `Model.edits`: the unit costs that a model is in disguise, if any
    WEIGHTED = 0
    LEVENSHTEIN = 1
    INDEL = 2
    OSA = 3

cdef enum:  # the sides of a gap
    DELETION
    INSERTION

cdef enum:
    SQUARE = 64  # up to so many classes, each has its row in `Model.pair`
    LONGEST_STRETCH = 4
    UNKNOWN_BYTE = 1 << 16  # in `Tables.byte_codes`

cdef enum:  # `Model.traits`: what sets a model apart from plain unit costs. The bits below these are a pair's traits.
    WEIGHTS = 1 << 12  # it is no unit costs in disguise
    FLOATS = 1 << 13
    CLASSES = 1 << 14  # some symbols have numbers of their own
    SWAPS = 1 << 15
    OPENINGS = 1 << 16  # a gap costs something to open
    TWO_PIECES = 1 << 17
    GAPS_BY_SYMBOL = 1 << 18
    SIDED_EXTENSIONS = 1 << 19  # deleting a symbol does not cost what inserting it does
    SIDED_OPENINGS = 1 << 20  # nor does opening a deletion cost what opening an insertion does
    REPLACEMENTS = 1 << 21  # a stretch of a may turn into a stretch of b at a price of its own
    POSITIONS = 1 << 22  # it is a profile
    GAPS_BY_POSITION = 1 << 23
    # What most kernels know.
    LINEAR_SCORES = WEIGHTS | CLASSES | GAPS_BY_SYMBOL | SIDED_EXTENSIONS
    AFFINE_SCORES = LINEAR_SCORES | OPENINGS | TWO_PIECES
    SIDED_SCORES = AFFINE_SCORES | SIDED_OPENINGS
    UNIT_EDITS = SWAPS | SIDED_EXTENSIONS
    # Under these each step is one unit edit or two, so a bound on the score limits their number.
    BOUNDED_BY_EDITS = SIDED_SCORES | FLOATS | SWAPS

# Each number of a model is an *entry*: a whole number, or the bits of a double if the model is `floating`.

ctypedef struct Gaps:
    const int64_t* deletion  # by class: the penalty for each symbol of a gap
    const int64_t* insertion
    int64_t openings[2]  # by side
    # By class, or NULL: the opening of either gap after that position of b. `insertion` then also prices the symbols
    # of a that are deleted there, and `openings` and `deletion` are only lower bounds.
    const int64_t* by_position
    # With two pieces a gap pays the lesser of two prices. The numbers above are the long piece's, whose opening is
    # the dearer and whose extension the cheaper, and these the short piece's.
    bint two_pieces
    int64_t short_opening
    int64_t short_extension
    # The rest is derived.
    int64_t opening  # the dearest, which is all that a kernel need know unless they go by side or by position
    bint are_even  # the penalties do not depend on the symbol
    double deletion_loss  # the least by which each gap symbol falls short of `Model.ideal`
    double insertion_loss
    # For whole numbers only.
    int64_t short_surcharge  # for each symbol, on top of `deletion` or `insertion`
    int64_t widest  # of the penalties for a symbol
    int64_t least_deletion
    int64_t least_insertion

ctypedef struct Replacement:
    int64_t m  # symbols of a
    int64_t n
    int64_t a[LONGEST_STRETCH]  # their codes, the last first
    int64_t b[LONGEST_STRETCH]
    int64_t cost

ctypedef struct Model:
    int traits
    code_t listed
    code_t last_of_a  # the last class that a may hold: `listed`, except under a profile
    bint floating  # its entries are doubles, and scores travel as `real_key`
    # By class.
    const int64_t* pair  # [row_of[b's class]][a's class]; if each class has its row, `equal` is included
    const int64_t* row_of
    const int64_t* equal  # the score of a code with itself
    const uint8_t* same  # [b's class][a's class]: different codes that count as a match; or NULL
    Gaps gaps
    bint is_symmetric  # only if a and b may change places
    bint swaps
    int64_t transpose
    const Replacement* replacements  # by the last code of their b
    Py_ssize_t replacement_count
    double cheapest_edit  # with those: the least that the model charges for each unit edit that a step stands for
    bint never_gains  # no step scores above zero
    const double* ideal  # by class: the most that a symbol of b can score
    # The rest is derived, for whole numbers only.
    int64_t match  # of two equal unlisted codes
    int edits
    bint greedy  # equal symbols can always be paired without loss
    int64_t top_score
    int64_t top_gain
    const int64_t* best_gain_a  # by class, with any partner
    const int64_t* best_gain_b

cdef class Tables:
    cdef Model model
    cdef object arrays
    cdef object direction
    cdef object ideals, replacements  # no memoryviews, whose code would be compiled into every module
    cdef readonly bint minimise
    cdef readonly bint whole
    cdef readonly object scale
    cdef readonly object magnitude
    cdef double real_scale
    cdef Py_ssize_t longest_total  # of two lengths, beyond which sums may overflow
    cdef bint reads_raw_bytes
    cdef bint keeps_bytes  # each byte is its own code
    cdef int byte_codes[256]
    cdef object characters
    cdef readonly dict cache  # for the layers above

    cdef int set_replacements(self, replacements) except -1
    cdef double cheapest_step(self) except? -1
    cdef int unit_edits(self) noexcept
    cdef double real_score(self, int64_t key) noexcept nogil
    cdef bint is_forbidden(self, int64_t key) noexcept nogil
    cpdef object score(self, int64_t key)
    cpdef object value(self, int64_t key)
    cdef bint can_add(self, Py_ssize_t total) noexcept
    cdef int check_size(self, Py_ssize_t total) except -1


cdef inline bint is_within(int traits, int known) noexcept nogil:
    return not traits & ~known


cdef inline code_t class_of(const Model* model, code_t code) noexcept nogil:
    return code if code < model.listed else model.listed


cdef inline const int64_t* scores_against(const Model* model, code_t y) noexcept nogil:
    return model.pair + model.row_of[class_of(model, y)] * (model.last_of_a + 1)


cdef inline const int64_t* score_entry(const Model* model, code_t x, code_t y) noexcept nogil:
    if model.listed and model.listed < SQUARE and max(x, y) < model.listed:
        return model.pair + y * (model.listed + 1) + x
    return (model.equal if x == y else scores_against(model, y)) + class_of(model, x)


cdef inline int64_t pair_score(const Model* model, code_t x, code_t y) noexcept nogil:
    return score_entry(model, x, y)[0]


cdef inline int64_t deletion_of(const Model* model, code_t x) noexcept nogil:
    return model.gaps.deletion[class_of(model, x)]


cdef inline int64_t insertion_of(const Model* model, code_t y) noexcept nogil:
    return model.gaps.insertion[class_of(model, y)]


cdef inline int64_t pair_gain(const Model* model, code_t x, code_t y) noexcept nogil:
    return pair_score(model, x, y) + deletion_of(model, x) + insertion_of(model, y)


cdef inline int64_t opening_of(const Model* model, int side, Py_ssize_t length) noexcept nogil:
    """What a gap of this length loses in lifted scores."""
    if model.gaps.two_pieces:
        return min(model.gaps.opening, model.gaps.short_opening + length * model.gaps.short_surcharge)
    return model.gaps.openings[side]


cdef inline int64_t most_surcharge(const Gaps* gaps) noexcept nogil:
    """Under gaps by position: the most by which a deleted symbol can cost more than `deletion` says."""
    return 0 if gaps.by_position == NULL else gaps.widest - gaps.deletion[0]


cdef inline char pair_op(const Model* model, code_t x, code_t y) noexcept nogil:
    cdef bint same = x == y
    if model.same != NULL:
        same |= model.same[<size_t>class_of(model, y) * (model.last_of_a + 1) + class_of(model, x)]
    return c'X' - (c'X' - c'=') * same


cdef inline int64_t score_of_edits(const Model* model, Py_ssize_t m, Py_ssize_t n,
                                   int64_t edits) noexcept nogil:
    """The global score that so many unit edits stand for."""
    return (model.top_gain * (m + n - edits) >> 1) - m * model.gaps.deletion[0] - n * model.gaps.insertion[0]


cdef inline double ideal_score(const Model* model, const code_t* b, Py_ssize_t n) noexcept nogil:
    """More than any alignment of all of b can score, rounding errors included."""
    cdef double total = 0
    cdef double size = 0
    cdef Py_ssize_t j
    for j in range(n):
        total += model.ideal[class_of(model, b[j])]
        size += fabs(model.ideal[class_of(model, b[j])])
    return total + ROUNDING_SHARE * size


cdef inline int64_t edits_within(const Model* model, int64_t unedited, int64_t floor) noexcept nogil:
    """How many unit edits a score can take and stay at the floor, or -1. Each loses half of what a match gains."""
    if unedited < floor:
        return -1
    cdef int64_t spare = unedited - max(floor, NO_SCORE // 4)
    return spare if model.top_gain == 2 else (2 * spare + 1) // model.top_gain  # older CPUs divide slowly


cdef inline Py_ssize_t gaps_within(double ideal, double score, double loss, Py_ssize_t most) noexcept nogil:
    """How many gap symbols that each lose so much an alignment of this score can hold, up to `most`."""
    cdef double spare = (ideal - score + ROUNDING_SHARE * (fabs(ideal) + fabs(score))) / loss if loss else INFINITY
    return <Py_ssize_t>max(spare, 0) if spare < most else most


cdef inline int64_t real_key(double score) noexcept nogil:
    """An integer that sorts as the double does, so that one code path compares both kinds of score."""
    cdef int64_t bits
    score += 0.0
    memcpy(&bits, &score, 8)
    return bits if bits >= 0 else -(bits & 0x7fffffffffffffffLL)


cdef inline double real_of(int64_t key) noexcept nogil:
    cdef double size
    cdef int64_t bits = key if key >= 0 else -key
    memcpy(&size, &bits, 8)
    return size if key >= 0 else -size


cdef inline double entry_of(const Model* model, const int64_t* entry) noexcept nogil:
    return (<const double*>entry)[0] if model.floating else <double>entry[0]


cdef inline double number_of(const Model* model, int64_t score) noexcept nogil:
    return real_of(score) if model.floating else <double>score
