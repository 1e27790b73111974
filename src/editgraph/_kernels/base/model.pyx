"""Fills the `Model` that model.pxd describes, and turns the kernels' scores back into the numbers that users see."""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint8_t

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES

import numpy as np

SQUARE_CLASSES = SQUARE
STRETCH_LIMIT = LONGEST_STRETCH

cdef enum:
    DOUBLE_BITS = 53  # whole numbers below 2 ** this are exact as doubles
    SUM_BITS = 59  # sums stay below 2 ** this, which leaves room to lift and to double them above NO_SCORE

LARGEST_FLOAT_SUM = 1e308
LONGEST_TOTAL = 2**62  # of two lengths, so that it fits a Py_ssize_t


cdef int64_t entry_for(const Model* model, number) except? RAISED:
    cdef int64_t entry
    if not model.floating:
        return number
    (<double*>&entry)[0] = number + 0.0  # so that no zero has its sign bit set
    return entry


cdef int derive_gaps(Gaps* gaps, code_t listed) noexcept:
    """Return the traits that the gaps give a model."""
    cdef bint are_sided = False
    cdef code_t x
    gaps.opening = max(gaps.openings[0], gaps.openings[1])
    gaps.are_even = True
    gaps.least_deletion = gaps.deletion[0]
    gaps.least_insertion = gaps.insertion[0]
    gaps.short_surcharge = gaps.short_extension - gaps.deletion[0] if gaps.two_pieces else 0
    for x in range(listed + 1):
        gaps.least_deletion = min(gaps.least_deletion, gaps.deletion[x])
        gaps.least_insertion = min(gaps.least_insertion, gaps.insertion[x])
        gaps.widest = max(gaps.widest, gaps.deletion[x], gaps.insertion[x])
        gaps.opening = max(gaps.opening, 0 if gaps.by_position == NULL else gaps.by_position[x])
        gaps.are_even &= gaps.deletion[x] == gaps.deletion[0] and gaps.insertion[x] == gaps.insertion[0]
        are_sided |= gaps.deletion[x] != gaps.insertion[x]
    return (OPENINGS * (gaps.opening != 0) | TWO_PIECES * gaps.two_pieces | GAPS_BY_SYMBOL * (not gaps.are_even)
            | SIDED_EXTENSIONS * are_sided | SIDED_OPENINGS * (gaps.openings[0] != gaps.openings[1]))


cdef int derive_gains(Model* model, int64_t* best_gain_a, int64_t* best_gain_b, Py_ssize_t rows) except -1:
    """Find each class's best gain on either side. Classes of b may share a row of `pair`, so each row is read once."""
    cdef Py_ssize_t classes = model.listed + 1
    cdef int64_t[:, ::1] by_row = np.full((3, rows), NO_SCORE)
    cdef int64_t* dearest_insertion = &by_row[0, 0]
    cdef int64_t* best_score = &by_row[1, 0]
    cdef int64_t* best_before_insertion = &by_row[2, 0]  # a gain, but for the insertion penalty of b's class
    cdef Py_ssize_t row, x
    cdef int64_t score
    for x in range(classes):
        row = model.row_of[x]
        dearest_insertion[row] = max(dearest_insertion[row], model.gaps.insertion[x])
        best_gain_a[x] = best_gain_b[x] = max(model.equal[x] + model.gaps.deletion[x] + model.gaps.insertion[x], 0)
    for row in range(rows):
        for x in range(model.last_of_a + 1):
            score = model.pair[row * (model.last_of_a + 1) + x]
            best_score[row] = max(best_score[row], score)
            best_before_insertion[row] = max(best_before_insertion[row], score + model.gaps.deletion[x])
            best_gain_a[x] = max(best_gain_a[x], score + model.gaps.deletion[x] + dearest_insertion[row])
    model.top_score = NO_SCORE
    for x in range(classes):
        row = model.row_of[x]
        best_gain_b[x] = max(best_gain_b[x], best_before_insertion[row] + model.gaps.insertion[x])
        model.top_score = max(model.top_score, best_score[row], model.equal[x])
        model.top_gain = max(model.top_gain, best_gain_b[x])
    model.best_gain_a = best_gain_a
    model.best_gain_b = best_gain_b
    return 0


cdef int derive_ideals(Tables tables, pair, row_of, equal, deletion, insertion) except -1:
    """A symbol of b is at best paired with its best partner, inserted, or swapped for nothing."""
    best_pair = np.maximum(pair.max(axis=1)[row_of], equal)
    tables.ideals = np.maximum(best_pair, 0 if tables.model.swaps else -insertion).astype(float)
    cdef const double[::1] ideals = tables.ideals
    tables.model.ideal = &ideals[0]
    tables.model.gaps.deletion_loss = deletion.min()
    tables.model.gaps.insertion_loss = np.min(insertion + np.nan_to_num(tables.ideals, neginf=0))
    return 0


@cython.final
cdef class Tables:
    """Scores by class, as `Model` describes them.

    `pair`, `equal`, `deletion` and `insertion` are all int64 or all float64, already multiplied by `scale`, which
    is None for arbitrary floats. `byte_codes` gives each Latin-1 character's code, or -1; `reads_raw_bytes` says
    that it holds for bytes objects too. With them comes `characters`, the `CharacterCodes` for wider text, unless
    any symbols may stand for themselves. Every traced path gets the very object that is given as `minimise`, which
    is kept as `direction`, so a result can learn its model from it. `gap_open` is by side. `short_piece` is the
    opening and the extension of a second price for gaps, as `Gaps` describes it. Each of the `replacements`
    is the codes of a stretch of a, those of a stretch of b, and a cost; they need a model of costs. For a
    profile, positions.py makes the arguments.
    """

    def __init__(self, pair, const int64_t[::1] row_of, equal, deletion, insertion, *, gap_open, transpose,
                 const uint8_t[:, ::1] same, scale, whole, minimise, magnitude, byte_codes=None,
                 reads_raw_bytes=False, characters=None, short_piece=None, replacements=(), by_position=None):
        by_class = np.array([equal, deletion, insertion])
        cdef int64_t[:, ::1] best = np.empty((2, len(equal)), np.int64)
        cdef const int64_t[:, ::1] pairs = pair.view(np.int64)
        cdef const int64_t[:, ::1] classes = by_class.view(np.int64)
        cdef const int64_t[::1] openings = None if by_position is None else by_position.view(np.int64)
        self.arrays = (pair, by_class, row_of, same, best.base, by_position)
        self.cache = {}
        self.direction = minimise
        self.scale = scale
        self.whole = whole
        self.minimise = minimise
        self.magnitude = magnitude
        self.real_scale = scale or 1
        self.model.listed = len(equal) - 1
        self.model.last_of_a = pair.shape[1] - 1
        self.model.floating = pair.dtype == np.float64
        self.model.pair = &pairs[0, 0]
        self.model.row_of = &row_of[0]
        self.model.equal = &classes[0, 0]
        self.model.gaps.deletion = &classes[1, 0]
        self.model.gaps.insertion = &classes[2, 0]
        if same is not None:
            self.model.same = &same[0, 0]
        self.model.never_gains = minimise
        self.model.swaps = transpose is not None
        self.model.transpose = entry_for(&self.model, transpose or 0)
        self.model.gaps.openings[:] = [entry_for(&self.model, opening) for opening in gap_open]
        if by_position is not None:
            self.model.gaps.by_position = &openings[0]
        if short_piece is not None:
            self.model.gaps.two_pieces = True
            self.model.gaps.short_opening = entry_for(&self.model, short_piece[0])
            self.model.gaps.short_extension = entry_for(&self.model, short_piece[1])
        self.model.traits = (WEIGHTS | FLOATS * self.model.floating | CLASSES * (self.model.listed != 0)
                             | SWAPS * self.model.swaps | REPLACEMENTS * bool(replacements)
                             | POSITIONS * (pair.shape[1] != len(equal)) | GAPS_BY_POSITION * (by_position is not None)
                             | derive_gaps(&self.model.gaps, self.model.listed))
        if self.model.floating:
            largest_sum = <object>(1LL << DOUBLE_BITS) if scale else LARGEST_FLOAT_SUM
        else:
            self.model.match = equal[self.model.listed]
            derive_gains(&self.model, &best[0, 0], &best[1, 0], len(pair))
            self.model.edits = self.unit_edits()
            self.model.traits &= ~WEIGHTS if self.model.edits else ~0
            self.model.greedy = self.model.listed == 0 and self.model.match == self.model.top_score >= 0 and (
                is_within(self.model.traits, SIDED_SCORES) or is_within(self.model.traits, LINEAR_SCORES | SWAPS))
            largest_sum = <object>(1LL << SUM_BITS)
        self.longest_total = int(min(largest_sum // max(magnitude, 1), LONGEST_TOTAL))
        derive_ideals(self, pair, row_of, equal, deletion, insertion)
        if replacements:
            self.set_replacements(replacements)
        self.model.is_symmetric = self.model.listed < SQUARE and np.array_equal(pair, pair.T) and is_within(
            self.model.traits, BOUNDED_BY_EDITS & ~(SIDED_EXTENSIONS | SIDED_OPENINGS))
        if byte_codes is not None:
            self.reads_raw_bytes = reads_raw_bytes
            self.characters = characters
            self.keeps_bytes = byte_codes == list(range(BYTE_VALUES))
            self.byte_codes[:] = [UNKNOWN_BYTE if code < 0 else code for code in byte_codes]

    cdef int set_replacements(self, replacements) except -1:
        """Of equally good ones the kernel takes the first, so longer ones go first."""
        cdef Gaps* gaps = &self.model.gaps
        rows, spare = [], (0,) * LONGEST_STRETCH
        self.model.cheapest_edit = self.cheapest_step()
        for a, b, cost in replacements:
            if not (self.minimise and 0 < len(a) <= LONGEST_STRETCH and 0 < len(b) <= LONGEST_STRETCH):
                raise ValueError(f"a replacement has a cost, and from 1 to {LONGEST_STRETCH} symbols on each side")
            rows.append((len(a), len(b), *(*reversed(a), *spare)[:LONGEST_STRETCH],
                         *(*reversed(b), *spare)[:LONGEST_STRETCH], entry_for(&self.model, cost)))
            self.model.cheapest_edit = min(self.model.cheapest_edit, cost / max(len(a), len(b)))
            if len(a) > len(b):
                gaps.deletion_loss = min(gaps.deletion_loss, cost / (len(a) - len(b)))
            elif len(a) < len(b):
                gaps.insertion_loss = min(gaps.insertion_loss, cost / (len(b) - len(a)))
        table = np.array(rows, np.int64)
        self.replacements = table[np.lexsort((-table[:, 1], -table[:, 0], table[:, 2 + LONGEST_STRETCH]))]
        cdef const int64_t[:, ::1] entries = self.replacements
        self.model.replacements = <const Replacement*>&entries[0, 0]
        self.model.replacement_count = len(rows)
        return 0

    cdef double cheapest_step(self) except? -1:
        """The least cost of a gap symbol, of pairing different codes, or of half a swap."""
        pair, (_, deletion, insertion) = self.arrays[:2]
        costs = -pair.astype(float)
        if self.model.listed < SQUARE:
            costs[np.arange(self.model.listed), np.arange(self.model.listed)] = INFINITY
        swap = entry_of(&self.model, &self.model.transpose) / 2 if self.model.swaps else INFINITY
        return min(costs.min(), deletion.min(), insertion.min(), swap)

    cdef int unit_edits(self) noexcept:
        """Recognise a unit-cost model by its gains: a mismatch gains half of what a match does, or nothing."""
        cdef Model* model = &self.model
        cdef code_t other = model.listed
        cdef code_t x, y
        cdef int64_t top = model.top_gain
        cdef int64_t gain
        if not is_within(model.traits, UNIT_EDITS | WEIGHTS | CLASSES) or other >= SQUARE:
            return WEIGHTED
        if top <= 0 or pair_gain(model, other, other) != top:
            return WEIGHTED
        if other == 0 and not model.swaps and pair_gain(model, 0, 1) <= 0:
            return INDEL
        for y in range(other + 1):
            for x in range(other + 1):
                gain = pair_gain(model, x + (x == other), y)  # `other + 1` is unlisted too, and differs from every y
                if 2 * gain != top and (gain != top or x == other or y == other):
                    return WEIGHTED
        if not model.swaps:
            return LEVENSHTEIN
        # A unit swap gains what two matches do, less the half that one edit loses.
        gain = 2 * (model.gaps.deletion[0] + model.gaps.insertion[0]) - model.transpose
        return OSA if other == 0 and 2 * gain == 3 * top else WEIGHTED

    cdef double real_score(self, int64_t key) noexcept nogil:
        return number_of(&self.model, key) / self.real_scale

    cdef bint is_forbidden(self, int64_t key) noexcept nogil:
        return self.model.floating and real_of(key) == -INFINITY

    cpdef object score(self, int64_t key):
        """Return a kernel's score as the number that users see."""
        cdef double real
        if not self.model.floating:
            if self.whole:
                return key
            if not -(1LL << DOUBLE_BITS) < key < 1LL << DOUBLE_BITS:
                return <object>key / self.scale
        real = self.real_score(key)
        return int(real) if self.whole and fabs(real) != INFINITY else real

    cpdef object value(self, int64_t key):
        """Return the distance under costs, else the score."""
        return self.score(-key if self.minimise else key)

    def key(self, scaled_score):
        """Return the form in which the kernels compare an already scaled score."""
        if self.model.floating:
            # No bound admits a forbidden alignment.
            return real_key(INFINITY if scaled_score > DBL_MAX else max(scaled_score, -DBL_MAX))
        return max(NO_SCORE, min(scaled_score, -NO_SCORE))

    def as_unit_edits(self):
        """Return unit costs with the same codes and matches, and the least that one of their edits costs here.

        None if there are none. Unless swaps are unit edits already, each counts as two.
        """
        if not (self.minimise and is_within(self.model.traits, BOUNDED_BY_EDITS)) or self.model.listed >= SQUARE:
            return None
        pair, (_, deletion, insertion), row_of = self.arrays[:3]
        costs = [-pair[pair != 0], deletion, insertion]
        if self.model.swaps and self.model.edits != OSA:
            costs.append([entry_of(&self.model, &self.model.transpose) / 2])
        cheapest = float(np.concatenate(costs).min())
        ones = np.ones(len(deletion), np.int64)
        unit = Tables(-(pair != 0).astype(np.int64), row_of, 0 * ones, ones, ones, gap_open=(0, 0), same=None, scale=1,
                      transpose=1 if self.model.edits == OSA else None, whole=True, minimise=True, magnitude=1)
        return (unit, cheapest / self.real_scale) if unit.counts_edits and 0 < cheapest < INFINITY else None

    cdef bint can_add(self, Py_ssize_t total) noexcept:
        return total + 2 <= self.longest_total

    cdef int check_size(self, Py_ssize_t total) except -1:
        if not self.can_add(total):
            raise ValueError(
                f"the model's numbers are too large to add up exactly over {total:,} symbols. "
                "Divide them all by a common factor, and use math.inf to forbid an edit"
            )
        return 0

    @property
    def symmetric(self):
        return self.model.is_symmetric

    @property
    def floating(self):
        return self.model.floating

    @property
    def counts_edits(self):
        return self.model.edits != WEIGHTED
