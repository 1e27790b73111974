"""Ruling out that a pattern hangs over an end of a text: the targets are the patterns, laid out as panels, and the
queries are the texts. vector/many_pairs/overhangs.pxi explains the charges.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from editgraph._kernels.base.arithmetic cimport WORD_BITS
from editgraph._kernels.base.model cimport Tables
from editgraph._kernels.base.problem cimport A_END, A_START
from editgraph._kernels.base.sequences cimport Packed, code_at, length_of
from editgraph._kernels.base.settings cimport BY_OVERHANG_SCREEN
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_ROWS, STEP_EFFORT, Stop, Workspace, borrow, give_back, is_on, reserve, spend,
)
from editgraph._kernels.many.comparison cimport AllPairs, all_pairs_of, count_up_to
from editgraph._kernels.many.lanes.panels cimport PANEL_LANES, Panels, TargetPanel, masks_for
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.words cimport Edits

ctypedef struct PartBound:
    double edits  # of a whole pattern, which must be longer; a part may have its share
    Py_ssize_t min_overlap


cdef inline int allowed(PartBound bound, Py_ssize_t aligned, Py_ssize_t n) noexcept nogil:
    return <int>(bound.edits * (<double>aligned / n))


cdef void set_charges(const AllPairs* job, const TargetPanel* targets, PartBound bound, char* charges) noexcept nogil:
    cdef Py_ssize_t lane, n, hanging, aligned
    cdef uint64_t at_start, at_end, is_charged
    for lane in range(targets.count):
        n = length_of(&job.targets, targets.targets[lane])
        at_start = at_end = 0
        for hanging in range(n):
            aligned = n - hanging - 1  # once one more symbol hangs over
            # Past the longest overhang, a symbol is inserted.
            is_charged = aligned < bound.min_overlap or allowed(bound, aligned, n) < allowed(bound, aligned + 1, n)
            at_start |= is_charged << hanging
            at_end |= is_charged << aligned
        memcpy(charges + lane * targets.panel.width, &at_start, targets.panel.width)
        memcpy(charges + targets.row_bytes + lane * targets.panel.width, &at_end, targets.panel.width)


cdef int mark_panel(const AllPairs* job, const TargetPanel* targets, PartBound bound, uint8_t[:, ::1] marks,
                    Py_ssize_t first_text) except -1 nogil:
    cdef Py_ssize_t reach = targets.panel.longest + <int>bound.edits  # of a part, into the text
    cdef char* charges = <char*>memset(reserve(job.work, BATCH_CELLS, 2 * targets.row_bytes), 0, 2 * targets.row_bytes)
    cdef const char** masks = <const char**>reserve(job.work, BATCH_ROWS, 2 * reach * sizeof(char*))
    cdef int[PANEL_LANES] counts
    cdef Py_ssize_t text, at, start, end
    cdef Edits edits
    edits.masks = masks
    edits.length = reach
    edits.edits = job.model.edits
    edits.counts = counts
    edits.lanes = NULL
    set_charges(job, targets, bound, charges)
    for text in range(first_text, first_text + marks.shape[0]):
        start, end = job.queries.offsets[text], job.queries.offsets[text + 1]
        if end - start > reach:  # else a pattern might hang over both ends
            for at in range(reach):
                masks[at] = masks_for(targets, code_at(&job.queries, start + at))
                masks[reach + at] = masks_for(targets, code_at(&job.queries, end - reach + at))
            backend_of(job.work).count_overhangs(&targets.panel, &edits, charges)
            for at in range(targets.count):
                marks[text - first_text, targets.targets[at]] = counts[at] <= bound.edits
        spend(job.work, STEP_EFFORT * 2 * reach * targets.panel.blocks)
    return 0


def rule_out_overhangs(Packed texts not None, Packed patterns not None, Tables tables not None, double edits,
                       Py_ssize_t min_overlap, const int64_t[::1] order, uint8_t[:, ::1] marks, Py_ssize_t first_text,
                       Stop stop=None):
    """Clear `marks[text - first_text, pattern]` where no part of the pattern is within its share of so many edits.

    `tables` counts unit edits with substitutions, and `order` lists the patterns, shortest first.
    """
    cdef Py_ssize_t start = count_up_to(&patterns.sequences, &order[0], len(order), <Py_ssize_t>min(edits, WORD_BITS))
    cdef Py_ssize_t end = count_up_to(&patterns.sequences, &order[0], len(order), WORD_BITS)
    cdef Workspace workspace = borrow(stop)
    cdef AllPairs job = all_pairs_of(&workspace.work, texts, patterns, tables, A_START | A_END, True, order, order)
    cdef Panels panels = Panels()
    cdef Py_ssize_t at
    with nogil:
        if is_on(job.work, BY_OVERHANG_SCREEN):
            panels.build(&job, job.order + start, end - start)
        for at in range(panels.count):
            mark_panel(&job, panels.panels + at, PartBound(edits, min_overlap), marks, first_text)
    give_back(workspace)
