# The one place that picks a kernel for many pairs. What a kernel cannot take, such as a very long sequence, it
# hands to pair/solve.pyx, one pair at a time.

from libc.stdint cimport int64_t

from editgraph._kernels.base.arithmetic cimport LOOKUP_BYTES
from editgraph._kernels.base.model cimport INDEL, WEIGHTED, Model, edits_within, score_of_edits
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, GLOBAL, ends_anywhere
from editgraph._kernels.base.sequences cimport Sequences
from editgraph._kernels.base.work cimport Work
from editgraph._kernels.pair.few_edits cimport are_few
from editgraph._kernels.pair.short cimport MOST_MASKED_CODES
from editgraph._kernels.pair.solve cimport counts_edits
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.words cimport LANE_END, LANE_START, TEXT_END, TEXT_START

cdef enum:
    ONE_BY_ONE
    EDIT_LANES  # unit edits, a bit a symbol
    BAND_LANES  # global unit edits of partners, a bit a diagonal
    GAIN_LANES  # global scores under linear gaps: costs by symbol, swaps, forbidden substitutions, floats
    SCORE_LANES  # whole scores under any gaps and in any mode
    INDEX  # only the pairs that share a piece

cdef enum:
    MOST_LANE_CLASSES = LOOKUP_BYTES - 2  # one more for the unlisted symbols, and one for padding
    FEWEST_BAND_SYMBOLS = 8  # that a vector must hold for the bands to beat a table of masks
    LONGEST_MEAN_FOR_GAINS = 128  # beyond, 8-bit score lanes or pruned tiles do better
    SLIDE_CYCLES = 15  # of few_edits.pxd; a pair in edit lanes takes a cycle for as many cells as a vector has bytes


cdef inline int free_ends_of(int mode, bint lanes_hold_b) noexcept nogil:
    """A mode as the edit lanes name it."""
    cdef int of_a = (LANE_START if mode & A_START else 0) | (LANE_END if mode & A_END else 0)
    cdef int of_b = (LANE_START if mode & B_START else 0) | (LANE_END if mode & B_END else 0)
    cdef int lane_to_text = TEXT_START // LANE_START
    return of_b | of_a * lane_to_text if lanes_hold_b else of_a | of_b * lane_to_text


cdef inline bint fits_edit_lanes(const Model* model, int mode, bint lanes_hold_b) noexcept nogil:
    cdef int free_ends = free_ends_of(mode, lanes_hold_b)
    if not model.edits or mode == GLOBAL:
        return model.edits != WEIGHTED
    # At a free end, symbols that stay out must save exactly one edit each.
    return (model.edits != INDEL and model.never_gains and model.deletion[0] == model.insertion[0]
            and not (free_ends & TEXT_END and free_ends & (LANE_START | LANE_END)))


cdef inline bint is_pattern_in_text(int mode) noexcept nogil:
    """Whether one of the sequences, and only one, has a free end."""
    return ((mode & (A_START | A_END)) != 0) != ((mode & (B_START | B_END)) != 0)


cdef inline bint fits_score_lanes(const Model* model) noexcept nogil:
    return not model.floating and not model.swaps and model.listed <= MOST_LANE_CLASSES


cdef inline bint bound_beats_lanes(const Work* work, const Model* model, int mode, int64_t floor,
                                   Py_ssize_t length) noexcept nogil:
    """Whether pairs of this length are so long, and may have so few edits, that few_edits.pxd is quicker."""
    if not counts_edits(model, mode):
        return False
    cdef int64_t most = edits_within(model, score_of_edits(model, length, length, 0), floor)
    return are_few(most, length) and (
        length * length // backend_of(work).vector_bytes > SLIDE_CYCLES * (most + 1) * (most + 1))


cdef inline int kernel_for_all_pairs(const Work* work, const Model* model, int mode, bint query_is_a,
                                     Py_ssize_t mean_length, bint has_tight_bound, bint fits_gain_lanes,
                                     bint index_pays) noexcept nogil:
    if work.settings.reference_only:
        return ONE_BY_ONE
    if index_pays:
        return INDEX
    if fits_edit_lanes(model, mode, query_is_a):
        return ONE_BY_ONE if has_tight_bound else EDIT_LANES
    if fits_gain_lanes and (mean_length <= LONGEST_MEAN_FOR_GAINS or not fits_score_lanes(model)):
        return GAIN_LANES
    return SCORE_LANES if fits_score_lanes(model) else ONE_BY_ONE


cdef inline int kernel_for_partners(const Work* work, const Model* model, int mode, const Sequences* a,
                                    const Sequences* b, bint path) noexcept nogil:
    if work.settings.reference_only:
        return ONE_BY_ONE
    if counts_edits(model, mode) and not path:
        return BAND_LANES if a.width == b.width and (
            backend_of(work).vector_bytes >= FEWEST_BAND_SYMBOLS * a.width) else ONE_BY_ONE
    if (is_pattern_in_text(mode) and fits_edit_lanes(model, mode, mode & (A_START | A_END)) and not path
            and a.width == b.width and max(a.alphabet, b.alphabet) <= MOST_MASKED_CODES):
        return EDIT_LANES
    # Where lanes are read past a sequence's end, the padding must not gain.
    if not fits_score_lanes(model) or not model.even_gaps or (
            ends_anywhere(mode) and not model.listed and model.pair[0] > 0):
        return ONE_BY_ONE
    return SCORE_LANES


# Rough counts of CPU cycles, to weigh a group in score lanes against its pairs one by one.
cdef enum:
    CALL_CYCLES = 1000
    BIT_COLUMN_CYCLES = 10
    STRIPED_COLUMN_CYCLES = 40
    STRIPED_VECTOR_CYCLES = 10  # for as many rows as a vector has bytes
    LANE_COLUMN_CYCLES = 100
    LANE_CELL_CYCLES = 6


cdef inline double pair_cycles(const Work* work, const Model* model, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    cdef double vectors = <double>m / backend_of(work).vector_bytes
    if model.edits:
        return CALL_CYCLES + n * (BIT_COLUMN_CYCLES + vectors * STRIPED_VECTOR_CYCLES / 8)
    return CALL_CYCLES + n * (STRIPED_COLUMN_CYCLES + vectors * STRIPED_VECTOR_CYCLES)


cdef inline double lane_cycles(const Work* work, Py_ssize_t m, Py_ssize_t n) noexcept nogil:
    """With `small_cells` at zero, tests get lanes for any group."""
    if work.settings.small_cells == 0:
        return 0
    return CALL_CYCLES + <double>n * (LANE_COLUMN_CYCLES + LANE_CELL_CYCLES * m)
