# What words.pxi takes and gives.
#
# A *panel* holds short sequences side by side, one in each lane, with a bit for each of its symbols. A *block* is
# one vector of lanes. For every symbol the panel has a row of masks, which say where that symbol stands:
#
#                  block 0            block 1
#     lanes      cat    act    |    tact   taco
#     row of a   010    100    |    0100   0100       (the first symbol is the lowest bit)
#     row of t   001    001    |    1001   1000

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from editgraph._kernels.base.arithmetic cimport WORD_BITS, divide_up, low_bits
from editgraph._kernels.base.model cimport INDEL, WEIGHTED, Model, code_t, pair_gain
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, GLOBAL

cdef enum:
    MOST_WORDS = 64  # 64-bit words that one sequence of a panel may span
    MOST_BLOCKS = 31  # of a panel; odd, so that rows fall into different cache sets
    BLOCKS_AT_ONCE = 3  # one block alone would wait on its own results
    LENGTH_ROWS = 2  # the room for `last_bits` and then `occupied`, which a word to spare must follow

cdef enum:  # which ends of the sequences in the lanes, and of the text, may stay out
    LANE_START = 1
    LANE_END = 2
    TEXT_START = 4
    TEXT_END = 8

ctypedef struct Panel:
    int width  # bytes a lane
    int words  # lanes that one sequence spans
    int blocks
    int shortest
    int longest
    char* occupied  # [word][block]: the bits that each sequence covers
    char* last_bits  # [block]: the bit of each sequence's last symbol, in its last word

ctypedef struct Edits:
    # One text against some blocks of a panel.
    const char** masks  # for each symbol of the text, its row of the panel: [word][block]
    Py_ssize_t length
    int edits  # as in `Model`
    int free_ends
    uint64_t blocks  # a bit for each block to do
    # For sequences of several words: a guess of the highest count, or 0. The kernel leaves one for the next call.
    int expected
    # The outcome: every lane's count; or, given `lanes`, a list of those that are below `cap`.
    int* counts
    int* lanes
    int cap  # a global count that reaches it may be reported as any other that does
    bint screens  # such a list may first rule out blocks by how few of their symbols match near the diagonal
    int found


cdef inline Py_ssize_t lane_bits_for(Py_ssize_t length, Py_ssize_t narrowest_lane) noexcept nogil:
    """Those of the narrowest lane, or of the fewest words, that a sequence fits."""
    cdef Py_ssize_t bits = 8 * narrowest_lane
    while bits < min(length, WORD_BITS):
        bits *= 2
    return bits if length <= WORD_BITS else divide_up(length, WORD_BITS) * WORD_BITS


cdef inline Py_ssize_t shape_panel(Panel* panel, Py_ssize_t length, Py_ssize_t narrowest_lane) noexcept nogil:
    """Fit the lanes to a sequence of this length, and return the most that they hold."""
    cdef Py_ssize_t bits = lane_bits_for(length, narrowest_lane)
    panel.width = min(bits, WORD_BITS) // 8
    panel.words = divide_up(bits, WORD_BITS)
    return bits


cdef inline void mark_length(Panel* panel, Py_ssize_t lane, Py_ssize_t length, Py_ssize_t word_stride) noexcept nogil:
    """Set a lane of `last_bits` and of `occupied`. Lanes go in order, as up to a word past each is zeroed."""
    cdef uint64_t occupied
    cdef Py_ssize_t word
    for word in range(panel.words):
        occupied = low_bits(length - WORD_BITS * word)
        memcpy(panel.occupied + word * word_stride + lane * panel.width, &occupied, sizeof(occupied))
    if length:
        panel.last_bits[lane * panel.width + (length - 1) % WORD_BITS // 8] = 1 << (length - 1) % 8


cdef inline bint lane_matches(const Model* model, code_t held, code_t asked, bint lanes_hold_b) noexcept nogil:
    """Whether a symbol in a lane matches one of the text, as ambiguity codes may."""
    return model.top_gain == (pair_gain(model, asked, held) if lanes_hold_b else pair_gain(model, held, asked))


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
    return (model.edits != INDEL and model.never_gains and model.gaps.deletion[0] == model.gaps.insertion[0]
            and not (free_ends & TEXT_END and free_ends & (LANE_START | LANE_END)))
