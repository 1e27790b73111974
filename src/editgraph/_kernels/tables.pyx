"""A model as the numbers that the kernels read."""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint8_t

from .common cimport INDEL, LEVENSHTEIN, NO_SCORE, OSA, WEIGHTED, code_t, pair_gain, real_key, real_of

import numpy as np


@cython.final
cdef class Tables:
    """Scores by class: a row and a column for each listed code, and a last one for all other codes.

    `pair[y, x]`, `deletion` and `insertion` are all int64 or all float64, already multiplied by `scale`,
    which is None for arbitrary floats. `byte_codes` gives each Latin-1 character's code, or -1;
    `reads_raw_bytes` says that it holds for bytes objects too.
    """

    def __init__(self, pair, deletion, insertion, *, match, gap_open, transpose, const uint8_t[:, ::1] same,
                 scale, whole, minimise, magnitude, byte_codes=None, reads_raw_bytes=False):
        cdef const int64_t[:, ::1] pairs = pair.view(np.int64)
        cdef const int64_t[::1] deletions = deletion.view(np.int64)
        cdef const int64_t[::1] insertions = insertion.view(np.int64)
        best = np.empty((3, len(deletion)), np.int64)
        self.arrays = (pair, deletion, insertion, same, best)
        self.scale, self.whole, self.minimise, self.magnitude = scale, whole, minimise, magnitude
        self.real_scale = scale or 1
        self.model.listed = len(deletion) - 1
        self.model.floating = pair.dtype == np.float64
        self.model.pair = &pairs[0, 0]
        self.model.deletion = &deletions[0]
        self.model.insertion = &insertions[0]
        if same is not None:
            self.model.same = &same[0, 0]
        self.model.never_gains = minimise
        self.model.swaps = transpose is not None
        if self.model.floating:
            self.model.reals[:] = [match, gap_open, transpose or 0]
            room = 2**53 if scale else 1e308
        else:
            self.model.match, self.model.gap_open, self.model.transpose = match, gap_open, transpose or 0
            self.derive(best)
            room = 2**59
        self.longest_total = int(min(room // max(magnitude, 1), 2**62))
        if byte_codes is not None:
            self.reads_bytes, self.reads_raw_bytes = True, reads_raw_bytes
            self.keeps_bytes = byte_codes == list(range(256))
            self.byte_codes[:] = [UNKNOWN_BYTE if code < 0 else code for code in byte_codes]

    cdef void derive(self, int64_t[:, ::1] best) noexcept:
        cdef Model* model = &self.model
        cdef code_t x, y, other = model.listed
        cdef int64_t score, gain
        best[:, :] = NO_SCORE
        model.even_gaps = True
        model.top_score = model.top_gain = NO_SCORE
        model.least_deletion, model.least_insertion = model.deletion[0], model.insertion[0]
        for y in range(other + 1):
            model.least_deletion = min(model.least_deletion, model.deletion[y])
            model.least_insertion = min(model.least_insertion, model.insertion[y])
            for x in range(other + 1):
                score = model.pair[<size_t>y * (other + 1) + x]
                if x == y == other:
                    score = max(score, model.match)
                gain = score + model.deletion[x] + model.insertion[y]
                best[0, x] = max(best[0, x], gain, 0)
                best[1, y] = max(best[1, y], gain, 0)
                best[2, y] = max(best[2, y], score, -model.insertion[y])
                model.top_score = max(model.top_score, score)
            model.top_gain = max(model.top_gain, best[1, y])
            model.widest_gap = max(model.widest_gap, model.deletion[y], model.insertion[y])
            if model.deletion[y] != model.deletion[0] or model.insertion[y] != model.insertion[0]:
                model.even_gaps = False
        model.best_gain_a, model.best_gain_b, model.best_score_b = &best[0, 0], &best[1, 0], &best[2, 0]
        model.edits = self.unit_edits()
        model.greedy = other == 0 and model.match == model.top_score >= 0 and (
            not model.swaps or model.edits == OSA)

    cdef int unit_edits(self) noexcept:
        """Recognise a unit-cost model by its gains: a mismatch gains half of what a match does, or nothing."""
        cdef Model* model = &self.model
        cdef code_t x, y, other = model.listed
        cdef int64_t gain, top = model.top_gain
        if model.gap_open or not model.even_gaps or top <= 0 or pair_gain(model, other, other) != top:
            return WEIGHTED
        if other == 0 and not model.swaps and pair_gain(model, 0, 1) <= 0:
            return INDEL
        for y in range(other + 1):
            for x in range(other + 1):
                gain = pair_gain(model, x + (x == other), y)
                if 2 * gain != top and (gain != top or x == other or y == other):
                    return WEIGHTED
        if not model.swaps:
            return LEVENSHTEIN
        gain = 2 * (model.deletion[0] + model.insertion[0]) - model.transpose
        return OSA if other == 0 and 2 * gain == 3 * top else WEIGHTED

    cdef double real_score(self, int64_t key) noexcept nogil:
        return (real_of(key) if self.model.floating else <double>key) / self.real_scale

    cdef bint is_forbidden(self, int64_t key) noexcept nogil:
        return self.model.floating and real_of(key) == -INFINITY

    cpdef object score(self, int64_t key):
        """Return a kernel's score as the number that users see."""
        cdef double real
        if not self.model.floating:
            if self.whole:
                return key
            if not -(1LL << 53) < key < 1LL << 53:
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
            return real_key(max(scaled_score, -DBL_MAX))
        return max(NO_SCORE, min(scaled_score, -NO_SCORE))

    cpdef int check_size(self, Py_ssize_t total) except -1:
        if total + 2 > self.longest_total:
            raise ValueError(
                f"the model's numbers are too large to add up exactly over {total:,} symbols. "
                "Divide them all by a common factor, and use math.inf to forbid an edit"
            )
        return 0

    def limits(self, codes):
        """Return the most that these symbols of b can score, and the cheapest deletion and insertion."""
        pair, deletion, insertion = self.arrays[:3]
        match = self.model.reals[0] if self.model.floating else self.model.match
        best = np.maximum(pair.max(axis=1), -insertion).astype(float)
        best[self.model.listed] = max(best[self.model.listed], match)
        if self.model.swaps:
            best = np.maximum(best, 0)
        classes = np.minimum(np.array(codes, np.int64), self.model.listed)
        # An inserted symbol also gives up what it could have scored.
        cheapest = np.min(insertion + np.where(np.isfinite(best), best, 0))
        return best[classes].sum() / self.real_scale, deletion.min() / self.real_scale, cheapest / self.real_scale

    @property
    def floating(self):
        return self.model.floating

    @property
    def symmetric(self):
        """Whether a and b may change places."""
        pair, deletion, insertion = self.arrays[:3]
        return np.array_equal(pair, pair.T) and np.array_equal(deletion, insertion)
