"""Unit edits of a pattern in a text, with a pair in each lane. The patterns form a panel of
vector/many_pairs/words.pxd, but as each has its own text, a row of masks belongs to a position and not to a symbol:

    patterns      cat    act
    texts         tac    ca
    row 0         001    010        where each pattern has its text's first symbol
    row 1         010    100
    row 2         100    000        past a text's free end nothing matches, which is no better than leaving it out

The *text* is the sequence with a free end. vector/many_pairs/words.pxi then counts a *group* of pairs at once.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport CACHE_LINE, WIDEST_VECTOR, WORD_BITS, divide_up, eg_lowest_bit, low_bits
from editgraph._kernels.base.model cimport CLASSES, SQUARE, UNIT_EDITS, Model, code_t, symbol_t
from editgraph._kernels.base.planner cimport DECLINED, Job, Kernel
from editgraph._kernels.base.problem cimport A_END, A_START, B_END, B_START, FREE_ENDS, Pair
from editgraph._kernels.base.sequences cimport Sequences, length_of, start_of
from editgraph._kernels.base.settings cimport BY_PAIR_BITS
from editgraph._kernels.base.tuning cimport BIT_CELL_CYCLES
from editgraph._kernels.base.work cimport BATCH_CELLS, BATCH_ROWS, Work, reserve, spend
from editgraph._kernels.many.pairing cimport Partners
from editgraph._kernels.pair.words cimport MOST_MASKED_CODES, clear_masks, mask_of, set_masks, word_masks
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.words cimport (
    BLOCKS_AT_ONCE, LENGTH_ROWS, MOST_WORDS, TEXT_END, TEXT_START, Edits, Panel, fits_edit_lanes, free_ends_of,
    lane_bits_for, lane_matches, mark_length, shape_panel,
)

cdef enum:
    MOST_MASK_BYTES = 1 << 19  # of a group; each lane writes to every row, so they should stay in the cache
    GROUP_LANES = BLOCKS_AT_ONCE * WIDEST_VECTOR

ctypedef fused bits_t:
    uint8_t
    uint16_t
    uint32_t
    uint64_t


cdef inline void spread_masks(bits_t* out, Py_ssize_t row_bytes, const uint64_t* masks, const symbol_t* text,
                              Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t at
    for at in range(length):
        (<bits_t*>(<char*>out + at * row_bytes))[0] = <bits_t>mask_of(masks, text[at])


@cython.final
cdef class PairBits:
    cdef Partners pairs
    cdef Work* work
    cdef const Model* model
    cdef const Sequences* patterns
    cdef const Sequences* texts
    cdef uint64_t matched_by[SQUARE]  # for each listed symbol of a pattern, a bit for each that matches it
    # The group at hand.
    cdef Panel panel
    cdef Edits edits
    cdef char* rows
    cdef Py_ssize_t row_bytes

    def __init__(self, Partners pairs):
        cdef bint holds_b = pairs.mode & (A_START | A_END)
        cdef code_t held, asked
        self.pairs, self.work, self.model = pairs, pairs.work, pairs.model
        self.patterns = pairs.b if holds_b else pairs.a
        self.texts = pairs.a if holds_b else pairs.b
        self.edits.edits = self.model.edits
        self.edits.free_ends = free_ends_of(pairs.mode, holds_b)
        for held in range(self.model.listed):
            for asked in range(self.model.listed):
                self.matched_by[held] |= <uint64_t>lane_matches(self.model, held, asked, holds_b) << asked

    cdef inline Py_ssize_t useful_length(self, Py_ssize_t index) noexcept nogil:
        """Of a text. From a fixed end, more than twice the pattern is further off than none of it."""
        if self.edits.free_ends == TEXT_START | TEXT_END:
            return length_of(self.texts, index)
        return min(length_of(self.texts, index), 2 * length_of(self.patterns, index))

    cdef int take_group(self, const int64_t* order, Py_ssize_t count) noexcept nogil:
        """Shape the panel for the first pairs that can share one, and return how many they are."""
        cdef Panel* panel = &self.panel
        cdef int size = backend_of(self.work).vector_bytes
        cdef Py_ssize_t narrowest = self.work.settings.narrowest_lane
        cdef Py_ssize_t bits = shape_panel(panel, length_of(self.patterns, order[0]), narrowest)
        cdef int lanes = size // panel.width
        cdef int taken = 0
        cdef Py_ssize_t length, rows
        panel.longest = panel.blocks = self.edits.length = 0
        while taken < min(count, BLOCKS_AT_ONCE * lanes) and panel.words <= MOST_WORDS:
            length = length_of(self.patterns, order[taken])
            rows = max(self.edits.length, self.useful_length(order[taken]))
            panel.blocks += taken == panel.blocks * lanes
            if lane_bits_for(length, narrowest) != bits or rows * panel.words * panel.blocks * size > MOST_MASK_BYTES:
                break
            panel.longest = max(panel.longest, length)
            self.edits.length = rows
            taken += 1
        panel.blocks = divide_up(taken, lanes)
        # An odd number of cache lines, so that rows fall into different cache sets.
        self.row_bytes = (divide_up(panel.words * panel.blocks * size, CACHE_LINE) | 1) * CACHE_LINE
        return taken

    cdef inline void merge_equal_symbols(self, uint64_t* masks, symbol_t* _) noexcept nogil:
        """Make the mask of each listed symbol show every symbol that it matches, as ambiguity codes do."""
        cdef uint64_t[SQUARE] own
        cdef uint64_t others
        cdef symbol_t held
        for held in range(self.model.listed):
            own[held] = mask_of(masks, held)
        for held in range(self.model.listed):
            others = self.matched_by[held] if own[held] else 0
            while others:
                masks[eg_lowest_bit(others)] |= own[held]
                others &= others - 1

    cdef inline void fill_lane(self, int lane, Py_ssize_t index, uint64_t* masks, symbol_t* kind) noexcept nogil:
        cdef const symbol_t* pattern = <const symbol_t*>start_of(self.patterns, index)
        cdef const symbol_t* text = <const symbol_t*>start_of(self.texts, index)
        cdef Py_ssize_t length = self.useful_length(index)
        cdef Py_ssize_t left = length_of(self.patterns, index)
        cdef Py_ssize_t word_stride = self.panel.blocks * backend_of(self.work).vector_bytes
        cdef int width = self.panel.width
        cdef char* out = self.rows + lane * width
        mark_length(&self.panel, lane, left, word_stride)
        if not self.edits.free_ends & TEXT_END:  # then all texts end in the last row
            text += length_of(self.texts, index) - length
            out += (self.edits.length - length) * self.row_bytes
        while left > 0:
            set_masks(masks, pattern, min(left, WORD_BITS))
            self.merge_equal_symbols(masks, kind)
            if width == sizeof(uint8_t):
                spread_masks(<uint8_t*>out, self.row_bytes, masks, text, length)
            elif width == sizeof(uint16_t):
                spread_masks(<uint16_t*>out, self.row_bytes, masks, text, length)
            elif width == sizeof(uint32_t):
                spread_masks(<uint32_t*>out, self.row_bytes, masks, text, length)
            else:
                spread_masks(<uint64_t*>out, self.row_bytes, masks, text, length)
            clear_masks(masks, pattern, min(left, WORD_BITS))
            if self.model.listed:
                memset(masks, 0, self.model.listed * sizeof(uint64_t))
            pattern += min(left, WORD_BITS)
            left -= WORD_BITS
            out += word_stride

    cdef int count_group(self, const int64_t* group, int count) except -1 nogil:
        cdef Py_ssize_t length = self.edits.length
        cdef Py_ssize_t size = (length + LENGTH_ROWS) * self.row_bytes + sizeof(uint64_t)
        cdef uint64_t* masks = word_masks(self.work)
        cdef int[GROUP_LANES] counts
        cdef Py_ssize_t at
        self.rows = <char*>memset(reserve(self.work, BATCH_CELLS, size), 0, size)
        self.panel.last_bits = self.rows + length * self.row_bytes
        self.panel.occupied = self.panel.last_bits + self.row_bytes
        self.edits.masks = <const char**>reserve(self.work, BATCH_ROWS, length * sizeof(char*))
        for at in range(length):
            self.edits.masks[at] = self.rows + at * self.row_bytes
        for at in range(count):
            if self.texts.width == 1:
                self.fill_lane(at, group[at], masks, <uint8_t*>NULL)
            else:
                self.fill_lane(at, group[at], masks, <code_t*>NULL)
        self.edits.blocks = low_bits(self.panel.blocks)
        self.edits.counts = counts
        backend_of(self.work).count_edits(&self.panel, &self.edits)
        for at in range(count):
            self.pairs.sink.put(0, group[at], -counts[at] * self.model.gaps.deletion[0])
        return spend(self.work, (length + 1) * self.panel.words * count)

    cdef int solve_all(self, const int64_t* order, Py_ssize_t count) except -1 nogil:
        cdef Py_ssize_t done = 0
        cdef int taken
        while done < count:
            taken = self.take_group(order + done, count - done)
            if taken > 1:
                self.count_group(order + done, taken)
            else:
                self.pairs.solve_alone(order[done])
            done += max(taken, 1)
        return 0


cdef bint solve_in_pair_bits(Job* job) except -1 with gil:
    cdef PairBits driver = PairBits(<Partners>job.batch)
    cdef const int64_t* order = driver.pairs.sorted_order()
    with nogil:
        driver.solve_all(order, driver.pairs.end - driver.pairs.start)
    return True


cdef double pair_bit_cycles(const Job* job) except -1 nogil:
    """One of the sequences, and only one, must have a free end."""
    cdef const Pair* pair = job.pair
    cdef bint a_is_text = pair.mode & (A_START | A_END) != 0
    if (a_is_text == (pair.mode & (B_START | B_END) != 0) or not fits_edit_lanes(pair.model, pair.mode, a_is_text)
            or (<Partners>job.batch).a.width != (<Partners>job.batch).b.width or pair.alphabet > MOST_MASKED_CODES):
        return DECLINED
    return min(job.sure_cycles, BIT_CELL_CYCLES * <double>pair.m * pair.n / backend_of(job.work).vector_bytes)


cdef Kernel pair_bit_kernel() noexcept:
    return Kernel(BY_PAIR_BITS, knows=UNIT_EDITS | CLASSES | FREE_ENDS, is_gamble=False, set_up=0, cost=pair_bit_cycles,
                  run=solve_in_pair_bits)
