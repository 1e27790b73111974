"""Laying out targets as panels, each in the narrowest lanes that hold it. vector/many_pairs/words.pxd draws one.

A *panel* holds short targets side by side, one in each lane, with a bit for each symbol. A *block* is one vector of its
lanes, and a symbol's *row of masks* says where that symbol stands in every lane.

A panel has a row of masks only for the symbols that occur in it, so any alphabet will do. Row 0 is empty, and
stands for all the others.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport (
    BYTE_VALUES, CACHE_LINE, EDITGRAPH_CHECKED, divide_up, eg_highest_bit, eg_unlikely,
)
from editgraph._kernels.base.model cimport Model, code_t
from editgraph._kernels.base.sequences cimport Sequences, code_at, length_of
from editgraph._kernels.base.tuning cimport BLOCKS_OF_ONE_LENGTH
from editgraph._kernels.base.work cimport BATCH_SPARE, BATCH_SYMBOLS, STEP_EFFORT, allocate, reserve, spend
from editgraph._kernels.many.comparison cimport AllPairs, count_up_to, fetch_ahead, target_length
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.words cimport (
    BLOCKS_AT_ONCE, LENGTH_ROWS, MOST_BLOCKS, Panel, lane_matches, mark_length, shape_panel,
)

cdef enum:
    MOST_ROWS = 512  # past so many symbols a panel takes no more blocks
    ENTRIES_A_ROW = 8  # at the most, in the hash table: so many that a lookup seldom takes a second step
    CODES_CLEARED_AT_ONCE = 8  # by a vector

ctypedef struct Symbols:
    # Those of the panel being built.
    uint32_t* row_of  # by code
    code_t* by_row
    uint32_t count  # of rows


cdef inline void note_symbol(Symbols* symbols, code_t code) noexcept nogil:
    if eg_unlikely(symbols.row_of[code] == 0):
        symbols.row_of[code] = symbols.count
        symbols.by_row[symbols.count] = code
        symbols.count += 1


cdef inline void clear_rows(const AllPairs* job, uint32_t* row_of, Py_ssize_t alphabet) noexcept nogil:
    """Of all code points, a small collection has only a few."""
    cdef Py_ssize_t total = job.targets.offsets[job.targets.count]
    cdef bint has_few = total < alphabet // CODES_CLEARED_AT_ONCE
    cdef Py_ssize_t at
    memset(row_of, 0, (job.model.listed if has_few else alphabet) * sizeof(uint32_t))
    for at in range(total if has_few else 0):
        row_of[code_at(&job.targets, at)] = 0


cdef inline void set_bits(const Sequences* sequences, Py_ssize_t start, Py_ssize_t length, const uint32_t* row_of,
                          char* masks, Py_ssize_t row_bytes, Py_ssize_t word_stride) noexcept nogil:
    """Mark each symbol of one lane in its row, a byte's worth of symbols at a time."""
    cdef size_t byte
    cdef Py_ssize_t bit
    cdef char* place
    for byte in range(<size_t>divide_up(length, 8)):
        place = masks + byte // sizeof(uint64_t) * word_stride + byte % sizeof(uint64_t)
        for bit in range(min(8, length - 8 * <Py_ssize_t>byte)):
            place[row_of[code_at(sequences, start + 8 * byte + bit)] * row_bytes] |= 1 << bit


@cython.final
cdef class Panels:
    """The panels of some targets. Once built they are only read, so threads and later calls may share them."""

    def __dealloc__(self):
        cdef Py_ssize_t at
        for at in range(self.room):
            free(self.panels[at].memory)
        free(self.panels)

    cdef int build(self, const AllPairs* job, const int64_t* order, Py_ssize_t count) except -1 nogil:
        """Lay out the targets that `order` lists, shortest first, in place of any earlier ones."""
        cdef Py_ssize_t alphabet = max(job.targets.alphabet, job.model.listed)
        cdef Symbols symbols
        cdef TargetPanel* targets
        symbols.row_of = <uint32_t*>reserve(job.work, BATCH_SYMBOLS, (2 * alphabet + 1) * sizeof(uint32_t))
        symbols.by_row = symbols.row_of + alphabet
        clear_rows(job, symbols.row_of, alphabet)
        self.count = 0
        while count:
            targets = self.next_panel()
            choose_members(job, targets, &symbols, order, count_up_to(
                &job.targets, order, count, target_length(job, order, 0)) if self.are_even else count)
            allocate_panel(targets, backend_of(job.work).vector_bytes, symbols.count)
            fill_masks(job, targets, &symbols)
            if job.model.listed:
                merge_equal_symbols(job, targets)
            index_rows(targets, &symbols)
            order += targets.count
            count -= targets.count
            spend(job.work, STEP_EFFORT * targets.count * (targets.panel.longest + 1))
        return 0

    cdef TargetPanel* next_panel(self) except NULL nogil:
        if self.count == self.room:
            self.panels = <TargetPanel*>allocate(self.panels, (2 * self.room + 1) * sizeof(TargetPanel))
            memset(self.panels + self.room, 0, (self.room + 1) * sizeof(TargetPanel))
            self.room = 2 * self.room + 1
        self.count += 1
        return self.panels + self.count - 1


cdef inline void take_members(Sequences sequences, TargetPanel* targets, Symbols* all_symbols, Py_ssize_t most,
                              int lanes) noexcept nogil:
    cdef Symbols symbols = all_symbols[0]  # a copy, which stays in registers
    cdef const int64_t* order = targets.targets
    cdef Py_ssize_t least = order[0]
    cdef Py_ssize_t taken = 0
    cdef Py_ssize_t at
    while taken < most and (symbols.count <= MOST_ROWS or taken % lanes):
        fetch_ahead(&sequences, order, taken, most)
        for at in range(sequences.offsets[order[taken]], sequences.offsets[order[taken] + 1]):
            note_symbol(&symbols, code_at(&sequences, at))
        least = min(least, order[taken])
        taken += 1
    all_symbols[0] = symbols
    targets.least_target = least
    targets.count = taken


cdef void choose_members(const AllPairs* job, TargetPanel* targets, Symbols* symbols, const int64_t* order,
                         Py_ssize_t count) noexcept nogil:
    """Take the first targets that can share a panel, and give their symbols rows. Listed symbols all get one."""
    cdef Panel* panel = &targets.panel
    cdef Py_ssize_t at
    panel.shortest = target_length(job, order, 0)
    cdef Py_ssize_t bits = shape_panel(panel, panel.shortest, job.work.settings.narrowest_lane)
    cdef int lanes = backend_of(job.work).vector_bytes // panel.width
    count = count_up_to(&job.targets, order, min(count, max(MOST_BLOCKS // panel.words, BLOCKS_AT_ONCE) * lanes), bits)
    cdef Py_ssize_t of_one_length = count_up_to(&job.targets, order, count, panel.shortest)
    if of_one_length > BLOCKS_OF_ONE_LENGTH * lanes // panel.words:
        count = of_one_length
    symbols.count = 1
    for at in range(job.model.listed):
        note_symbol(symbols, at)
    targets.targets = order
    take_members(job.targets, targets, symbols, count, lanes)
    panel.longest = target_length(job, order, targets.count - 1)
    panel.blocks = divide_up(targets.count, lanes)


cdef int allocate_panel(TargetPanel* targets, int vector_bytes, Py_ssize_t rows) except -1 nogil:
    """The masks come first, so that reading a few vectors past them stays inside."""
    targets.row_bits = eg_highest_bit(max(ENTRIES_A_ROW * rows, BYTE_VALUES))
    targets.row_bytes = targets.panel.words * targets.panel.blocks * vector_bytes
    cdef Py_ssize_t size = (rows + LENGTH_ROWS) * targets.row_bytes + (sizeof(RowEntry) << targets.row_bits)
    if size > targets.room or EDITGRAPH_CHECKED:
        free(targets.memory)
        targets.memory = NULL
        targets.memory = <char*>allocate(NULL, size + CACHE_LINE)
        targets.room = size
    targets.masks = <char*>memset(targets.memory + (-<size_t>targets.memory & (CACHE_LINE - 1)), 0, size)
    targets.panel.last_bits = targets.masks + rows * targets.row_bytes
    targets.panel.occupied = targets.panel.last_bits + targets.row_bytes
    targets.rows = <RowEntry*>(targets.panel.occupied + targets.row_bytes)
    return 0


cdef void fill_masks(const AllPairs* job, TargetPanel* targets, const Symbols* symbols) noexcept nogil:
    cdef Sequences sequences = job.targets
    cdef const uint32_t* row_of = symbols.row_of
    cdef Py_ssize_t row_bytes = targets.row_bytes
    cdef Py_ssize_t word_stride = row_bytes // targets.panel.words
    cdef int width = targets.panel.width
    cdef Py_ssize_t lane, start, length
    cdef char* masks
    for lane in range(targets.count):
        start = sequences.offsets[targets.targets[lane]]
        length = length_of(&sequences, targets.targets[lane])
        masks = targets.masks + lane * width
        set_bits(&sequences, start, length, row_of, masks, row_bytes, word_stride)
        mark_length(&targets.panel, lane, length, word_stride)


cdef int merge_equal_symbols(const AllPairs* job, TargetPanel* targets) except -1 nogil:
    """Make the row of each listed symbol show every symbol that it matches, as ambiguity codes do."""
    cdef const Model* model = job.model
    cdef Py_ssize_t size = targets.row_bytes
    cdef char* merged = targets.masks + size
    cdef char* own = <char*>memcpy(reserve(job.work, BATCH_SPARE, model.listed * size), merged, model.listed * size)
    cdef Py_ssize_t at
    cdef code_t asked, held
    memset(merged, 0, model.listed * size)
    for asked in range(model.listed):
        for held in range(model.listed):
            if lane_matches(model, held, asked, job.query_is_a):
                for at in range(size):
                    merged[asked * size + at] |= own[held * size + at]
    return 0


cdef void index_rows(TargetPanel* targets, Symbols* symbols) noexcept nogil:
    """Move the symbols into the panel's own table."""
    cdef uint32_t row
    for row in range(1, symbols.count):
        entry_for(targets, symbols.by_row[row])[0] = RowEntry(symbols.by_row[row], row)
        symbols.row_of[symbols.by_row[row]] = 0
