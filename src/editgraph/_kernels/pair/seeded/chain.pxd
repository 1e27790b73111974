# The best *chain* of a pair's words: many copies in order, and few changes of diagonal. Words that are near each other
# on one diagonal make one *anchor*, so that a similar pair has few of these to link.

from libc.stdlib cimport llabs
from libc.string cimport memcmp

from editgraph._kernels.base.model cimport code_t
from editgraph._kernels.base.tuning cimport ANCHORS_LOOKED_BACK, FEWEST_SEEDS, JOINED_WITHIN, SHIFTS_A_MATCH
from editgraph._kernels.base.work cimport CELLS, STEP_EFFORT, Work, reserve, spend
from editgraph._kernels.pair.seeded.words cimport NO_PLACE, Words

cdef enum:
    NO_ANCHOR = -1

ctypedef struct Anchor:
    Py_ssize_t first  # word
    Py_ssize_t last
    Py_ssize_t diagonal
    Py_ssize_t matched  # symbols; after chaining, of the best chain that ends here
    Py_ssize_t link  # the anchor before it in that chain


cdef inline Py_ssize_t diagonal_of(const Words* words, Py_ssize_t which) noexcept nogil:
    return words.all[which].place - which * words.size


cdef inline Py_ssize_t join_anchors(const Words* words, Anchor* anchors) noexcept nogil:
    """Return how many there are."""
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t which
    cdef Anchor* last = anchors
    for which in range(words.count):
        if words.all[which].place == NO_PLACE:
            continue
        if count and last.diagonal == diagonal_of(words, which) and (which - last.last) * words.size < JOINED_WITHIN:
            last.last = which
            last.matched += words.size
        else:
            last = anchors + count
            last[0] = Anchor(which, which, diagonal_of(words, which), words.size, NO_ANCHOR)
            count += 1
    return count


cdef inline void try_link(const Words* words, Anchor* anchors, Py_ssize_t before, Py_ssize_t at,
                          Py_ssize_t own) noexcept nogil:
    """Let the anchor `at`, which itself matches `own` symbols, follow another, if that chain is no worse."""
    cdef Anchor* anchor = anchors + at
    cdef Py_ssize_t matched = anchors[before].matched + own - llabs(
        anchor.diagonal - anchors[before].diagonal) // SHIFTS_A_MATCH
    if matched >= anchor.matched and words.all[anchors[before].last].place < words.all[anchor.last].place:
        anchor.matched = matched
        anchor.link = before


cdef inline Py_ssize_t link_anchors(Work* work, const Words* words, Anchor* anchors, Py_ssize_t count) except -2 nogil:
    """Return the last anchor of the best chain, or NO_ANCHOR."""
    cdef Py_ssize_t best = 0
    cdef Py_ssize_t at, before, own
    for at in range(count):
        own = anchors[at].matched
        for before in range(max(0, at - ANCHORS_LOOKED_BACK), at):
            try_link(words, anchors, before, at, own)
        try_link(words, anchors, best, at, own)  # across a long gap, however many chance copies lie in it
        if anchors[at].matched > anchors[best].matched:
            best = at
        spend(work, STEP_EFFORT * ANCHORS_LOOKED_BACK)
    return best if count and anchors[best].matched >= FEWEST_SEEDS * words.size else NO_ANCHOR


cdef inline Py_ssize_t keep_chain(Work* work, Words* words) except -1 nogil:
    """Leave a place only to the words of the best chain, whose copies are true and do not overlap. Count them."""
    cdef Anchor* anchors = <Anchor*>reserve(work, CELLS, words.count * sizeof(Anchor))
    cdef Py_ssize_t at = link_anchors(work, words, anchors, join_anchors(words, anchors))
    cdef Py_ssize_t room = words.scanned.length  # before the next copy
    cdef Py_ssize_t kept = 0
    cdef Py_ssize_t which, place
    for which in reversed(range(words.count)):
        if at != NO_ANCHOR and which < anchors[at].first:
            at = anchors[at].link
        place = words.all[which].place
        if (at != NO_ANCHOR and NO_PLACE < place <= room - words.size and which <= anchors[at].last
                and diagonal_of(words, which) == anchors[at].diagonal and not memcmp(
                    words.cut.codes + which * words.size, words.scanned.codes + place, words.size * sizeof(code_t))):
            room = place
            kept += 1
        else:
            words.all[which].place = NO_PLACE
    return kept
