"""The calls on one pair without Python frames, which would cost more than comparing two words does."""

cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_CheckExact
from cpython.long cimport PyLong_AsLongLongAndOverflow, PyLong_CheckExact
from cpython.object cimport PyObject
from libc.stdint cimport INT32_MAX, int64_t, uint8_t, uint64_t

from editgraph._kernels.base.arithmetic cimport WORD_BITS
from editgraph._kernels.base.model cimport (
    INDEL, LEVENSHTEIN, LINEAR_SCORES, NO_SCORE, RAISED, SWAPS, UNKNOWN_BYTE, Model, Tables, code_t, edits_within,
    is_within, score_of_edits, symbol_t,
)
from editgraph._kernels.base.path cimport Result, new_alignment, path_of
from editgraph._kernels.base.problem cimport GLOBAL, NO_FLOOR, counts_edits
from editgraph._kernels.base.settings cimport BY_FEW_EDITS, BY_LINEAR, BY_SHORTCUT, BY_WORDS, settings
from editgraph._kernels.base.similarity cimport Worst
from editgraph._kernels.base.strings cimport (
    Text, common_head, common_tail, copy_points, hamming_distance, read_ascii, read_text,
)
from editgraph._kernels.base.tuning cimport PLAIN_CELL_CYCLES, SET_UP_CYCLES
from editgraph._kernels.base.work cimport LONGEST_IN_PLACE
from editgraph._kernels.pair.calls cimport solve_plain
from editgraph._kernels.pair.few_edits cimport NOT_COUNTED, few_edits
from editgraph._kernels.pair.linear cimport linear_score
from editgraph._kernels.pair.loading cimport frozen
from editgraph._kernels.pair.tokens cimport is_list_or_tuple, token_edits
from editgraph._kernels.pair.typos cimport TYPO_CIGAR_BYTES, trace_typo, typo_edits
from editgraph._kernels.pair.words cimport WIDE_BITS, byte_edits, edits_by_kind

cdef extern from *:
    """
    #ifndef Py_GIL_DISABLED
    #define EG_PER_THREAD
    #elif defined(_MSC_VER)
    #define EG_PER_THREAD __declspec(thread)
    #else
    #define EG_PER_THREAD _Thread_local
    #endif
    static EG_PER_THREAD uint64_t eg_masks[2 * 3 * 256]; /* MASK_COUNT */
    """
    uint64_t* masks "eg_masks"  # zero between uses, during which no other thread can see it

cdef object GLOBAL_NAME = "global"
cdef object LEFT_NAME = "left"
cdef enum:
    LONGEST_COMPARED = 1 << 20  # by `hamming`; anything longer may need the GIL released
    UNUSUAL_BOUND = -1
    UNSOLVED = 1  # in place of a score, which under costs is never positive
    REMEMBERED_ROUTES = 4


cdef inline bint are_like_texts(a, b, Text* first, Text* second) noexcept:
    """Read two strs or two bytes, unless these ways are switched off."""
    return (read_text(<PyObject*>a, first) and read_text(<PyObject*>b, second) and first.is_bytes == second.is_bytes
            and not settings.switched_off & (BY_SHORTCUT | BY_WORDS))


cdef inline bint are_ascii_words(a, b, Text* first, Text* second) noexcept:
    return (read_ascii(<PyObject*>a, first) and read_ascii(<PyObject*>b, second)
            and first.length | second.length < WORD_BITS and not settings.switched_off & (BY_SHORTCUT | BY_WORDS))


cdef Py_ssize_t wide_edits(const Text* a, const Text* b, int edits) noexcept:
    """Unit edits of any text, or NOT_COUNTED if too much lies between the equal ends."""
    cdef code_t[WIDE_BITS] first, second
    cdef Py_ssize_t head = common_head(a, b, min(a.length, b.length))
    cdef Py_ssize_t tail = common_tail(a, b, min(a.length, b.length) - head)
    cdef Py_ssize_t m = a.length - head - tail
    cdef Py_ssize_t n = b.length - head - tail
    if max(m, n) > WIDE_BITS:
        return NOT_COUNTED
    if min(m, n) == 0:
        return max(m, n)
    if m == n == 1 and a.width == b.width:
        return 2 if edits == INDEL else 1
    copy_points(a, head, head + m, first)
    copy_points(b, head, head + n, second)
    return edits_by_kind(<const code_t*>first, m, second, n, edits, masks)


cdef inline Py_ssize_t text_edits(const Text* a, const Text* b, int edits, int64_t most) noexcept:
    """Unit edits of characters as they stand: their count, any count past `most` if it is past it, or NOT_COUNTED."""
    cdef Py_ssize_t count = NOT_COUNTED
    if not settings.switched_off & BY_FEW_EDITS:
        count = few_edits(a, b, edits, min(most, a.length + b.length))
    if count != NOT_COUNTED or max(a.length, b.length) > LONGEST_IN_PLACE:
        return count
    if a.width | b.width == 1:
        return byte_edits(a.data, a.length, b.data, b.length, edits, masks)
    return wide_edits(a, b, edits)


cdef inline Py_ssize_t plain_edits(a, b, const Text* texts, int edits, int64_t most) except -2:
    """The same for text or tokens. `texts` is `a` and `b` as read, or NULL."""
    if texts != NULL:
        return text_edits(&texts[0], &texts[1], edits, most)
    return NOT_COUNTED if settings.switched_off & (BY_SHORTCUT | BY_WORDS) else token_edits(a, b, edits, masks)


cdef inline int64_t whole_part(max_distance) except? -2:
    """That of a bound that needs no further checks, or a negative number."""
    cdef int overflow = 0
    cdef int64_t bound
    if max_distance is None:
        return -NO_SCORE
    if PyLong_CheckExact(max_distance):
        bound = PyLong_AsLongLongAndOverflow(max_distance, &overflow)
        return bound if bound < INT32_MAX else UNUSUAL_BOUND
    if PyFloat_CheckExact(max_distance) and 0 <= PyFloat_AS_DOUBLE(max_distance) < INT32_MAX:
        return <int64_t>PyFloat_AS_DOUBLE(max_distance)
    return UNUSUAL_BOUND


cdef inline object beyond(max_distance, int64_t bound, bint is_whole_model):
    """What a distance past the bound is reported as: an int only if both model and bound are whole."""
    if is_whole_model and (PyLong_CheckExact(max_distance) or PyFloat_AS_DOUBLE(max_distance) == bound):
        return bound + 1
    return float(max_distance + 1)


cdef inline bint translate(Tables tables, const Text* text, symbol_t* out) noexcept:
    """Write the codes of Latin-1 text; False if the model does not know one of its symbols."""
    cdef const uint8_t* data = text.data  # which no store to `out` can change
    cdef int seen = 0
    cdef Py_ssize_t at
    cdef int code
    for at in range(text.length):
        code = tables.byte_codes[data[at]]
        seen |= code
        out[at] = <symbol_t>code
    return not seen & UNKNOWN_BYTE


cdef inline Py_ssize_t edits_under(Tables tables, const Text* a, const Text* b, int64_t floor) noexcept:
    """What `text_edits` gives, for a model that is unit costs in disguise."""
    cdef uint8_t[WIDE_BITS] first, second
    cdef const Model* model = &tables.model
    cdef int edits = model.edits
    cdef bint is_latin = a.width | b.width == 1
    if tables.keeps_bytes if is_latin else tables.characters is None:
        return text_edits(a, b, edits, -NO_SCORE if floor == NO_FLOOR else max(
            edits_within(model, score_of_edits(model, a.length, b.length, 0), floor), 0))
    if not is_latin:
        return NOT_COUNTED
    if max(a.length, b.length) <= WIDE_BITS and translate(tables, a, &first[0]) and translate(tables, b, &second[0]):
        return byte_edits(first, a.length, second, b.length, edits, masks)
    return NOT_COUNTED


cdef inline int64_t short_score(const Text* a, const Text* b, Tables tables, int64_t floor) except? RAISED:
    """A global score under costs, or UNSOLVED if it needs more than the stack. Below the floor it is inexact."""
    cdef code_t[WORD_BITS] first, second
    cdef Py_ssize_t m = a.length
    cdef Py_ssize_t n = b.length
    cdef Py_ssize_t count
    if a.is_bytes and not tables.reads_raw_bytes or not is_within(tables.model.traits, LINEAR_SCORES | SWAPS):
        return UNSOLVED
    tables.check_size(m + n)
    if counts_edits(&tables.model, GLOBAL):
        count = edits_under(tables, a, b, floor)
        return UNSOLVED if count == NOT_COUNTED else score_of_edits(&tables.model, m, n, count)
    if a.width | b.width != 1 or max(m, n) > WORD_BITS or settings.switched_off & BY_LINEAR or (
            PLAIN_CELL_CYCLES * m * n > SET_UP_CYCLES and not tables.model.swaps):
        return UNSOLVED
    if translate(tables, a, &first[0]) and translate(tables, b, &second[0]):
        return linear_score(&tables.model, first, m, second, n)
    return UNSOLVED


@cython.final
cdef class Route:
    """A checked model and mode. `tables` is None if the model has none for text."""

    cdef object model, mode
    cdef Tables tables
    cdef int flags
    # For `similarity`.
    cdef Worst worst
    cdef object measure  # a function of two strs, or None


@cython.final
cdef class Routes:
    """Remembers the latest routes, since calls in a loop repeat them. Threads replace them as a whole."""

    cdef object general, resolve
    cdef tuple latest

    def __init__(self, general, resolve):
        self.general, self.resolve, self.latest = general, resolve, ()

    cdef inline Route find(self, model, mode):
        cdef tuple latest
        with cython.critical_section(self):
            latest = self.latest
        for known in latest:
            if (<Route>known).model is model and (<Route>known).mode is mode:
                return <Route>known
        return self.add(model, mode, latest)

    cdef Route add(self, model, mode, tuple latest):
        cdef Route route = Route.__new__(Route)
        route.model, route.mode = model, mode
        route.tables, route.flags, route.worst, route.measure = self.resolve(model, mode)
        routes = (route,) + latest[:REMEMBERED_ROUTES - 1]
        with cython.critical_section(self):
            self.latest = routes
        return route


# Each of these returns a function that answers plain calls itself and passes all others to `general`.
# `resolve(model, mode)` checks both, and returns the last four fields of a `Route`.


@cython.binding(True)
def align_shortcut(general, resolve, type alignment_type):
    cdef Routes routes = Routes(general, resolve)

    def align(a, b, model=None, *, mode="global", gaps="left", both_strands=False):
        if both_strands is not False:
            return routes.general(a, b, model, mode=mode, gaps=gaps, both_strands=both_strands)
        cdef Route route = routes.find(model, mode)
        cdef Text first, second
        cdef char[TYPO_CIGAR_BYTES] cigar
        cdef Result result
        if (model is None and mode is GLOBAL_NAME and gaps is LEFT_NAME and are_ascii_words(a, b, &first, &second)
                and trace_typo(&first, &second, cigar, &result)):
            return new_alignment(alignment_type, a, b, a, b, path_of(route.tables, &result))
        symbols_a, symbols_b = frozen(a), frozen(b)
        path = None if route.tables is None or gaps is not LEFT_NAME else solve_plain(
            symbols_a, symbols_b, route.tables, route.flags, True)
        if path is None:
            return routes.general(a, b, model, mode=mode, gaps=gaps)
        return new_alignment(alignment_type, a, b, symbols_a, symbols_b, path)

    return align


@cython.binding(True)
def score_shortcut(general, resolve):
    cdef Routes routes = Routes(general, resolve)

    def score(a, b, scoring=None, *, mode="global"):
        if scoring is None:  # as with a profile
            return routes.general(a, b, scoring, mode=mode)
        cdef Route route = routes.find(scoring, mode)
        value = None if route.tables is None else solve_plain(a, b, route.tables, route.flags, False)
        return routes.general(a, b, scoring, mode=mode) if value is None else value

    return score


cdef inline object whole_distance(Route route, a, b, const Text* texts, max_distance, int64_t bound):
    """Under whole numbers, where a bound is simply a floor. `texts` is `a` and `b` as read, or NULL."""
    cdef int64_t score = UNSOLVED
    if texts != NULL and route.flags == GLOBAL:
        score = short_score(&texts[0], &texts[1], route.tables, -bound)
    if score != UNSOLVED:
        return -score if -score <= bound else beyond(max_distance, bound, True)
    value = solve_plain(a, b, route.tables, route.flags, False, -bound)
    return beyond(max_distance, bound, True) if value is False else value  # False is below the floor


cdef inline object full_distance(Route route, a, b, const Text* texts):
    cdef int64_t score = UNSOLVED
    if texts != NULL and route.flags == GLOBAL:
        score = short_score(&texts[0], &texts[1], route.tables, NO_FLOOR)
    return solve_plain(a, b, route.tables, route.flags, False) if score == UNSOLVED else route.tables.value(score)


cdef inline object plain_distance(Routes routes, a, b, costs, mode, max_distance):
    """Return None if the general call must find it."""
    cdef Text[2] both
    cdef const Text* texts = &both[0] if are_like_texts(a, b, &both[0], &both[1]) else NULL
    cdef int64_t bound = whole_part(max_distance)
    cdef Py_ssize_t count
    if settings.switched_off & BY_SHORTCUT or bound < 0:
        return None
    if costs is None and mode is GLOBAL_NAME:
        count = plain_edits(a, b, texts, LEVENSHTEIN, bound)
        if count != NOT_COUNTED:
            return count if count <= bound else beyond(max_distance, bound, True)
    cdef Route route = routes.find(costs, mode)
    if route.tables is None:
        return None
    if max_distance is None:
        return full_distance(route, a, b, texts)
    if route.tables.whole and not route.tables.model.floating:
        return whole_distance(route, a, b, texts, max_distance, bound)
    # A short pair is solved in full sooner than its bound is turned into a floor.
    if texts == NULL or max(texts[0].length, texts[1].length) > WIDE_BITS:
        return None
    value = full_distance(route, a, b, texts)
    return value if value is None or value <= max_distance else beyond(max_distance, bound, route.tables.whole)


cdef object any_distance(Routes routes, a, b, costs, mode, max_distance):
    value = plain_distance(routes, a, b, costs, mode, max_distance)
    return routes.general(a, b, costs, mode=mode, max_distance=max_distance) if value is None else value


@cython.binding(True)
def distance_shortcut(general, resolve):
    cdef Routes routes = Routes(general, resolve)

    def distance(a, b, costs=None, *, mode="global", max_distance=None):
        cdef Text first, second
        if costs is None and max_distance is None and mode is GLOBAL_NAME and are_ascii_words(a, b, &first, &second):
            return typo_edits(&first, &second, masks)
        return any_distance(routes, a, b, costs, mode, max_distance)

    return distance


@cython.binding(True)
def similarity_shortcut(general, resolve):
    cdef Routes routes = Routes(general, resolve)

    def similarity(a, b, costs=None, *, model=None):
        cdef Text first, second
        if model is not None:
            if costs is not None:
                return routes.general(a, b, costs, model=model)  # which refuses the two together
            costs = model
        if not are_like_texts(a, b, &first, &second):
            return routes.general(a, b, costs)
        cdef Route route = routes.find(costs, GLOBAL_NAME)
        if route.measure is not None and type(a) is str and type(b) is str:
            return route.measure(a, b)
        cdef int64_t score = UNSOLVED if route.tables is None else short_score(&first, &second, route.tables, NO_FLOOR)
        if score == UNSOLVED:
            return routes.general(a, b, costs)
        return route.worst.similarity(-score / route.tables.real_scale, first.length, second.length)

    return similarity


@cython.binding(True)
def hamming_shortcut(general):
    def hamming(a, b):
        cdef Text first, second
        if not are_like_texts(a, b, &first, &second) or not first.length == second.length <= LONGEST_COMPARED:
            return general(a, b)
        return hamming_distance(&first, &second)

    return hamming


@cython.binding(True)
def lcs_length_shortcut(general, Tables indels not None):
    def lcs_length(a, b):
        cdef Text[2] both
        cdef const Text* texts = &both[0] if are_like_texts(a, b, &both[0], &both[1]) else NULL
        if texts == NULL and not (is_list_or_tuple(a) and is_list_or_tuple(b)):
            return general(a, b)
        cdef Py_ssize_t total = len(a) + len(b) if texts == NULL else both[0].length + both[1].length
        cdef Py_ssize_t count = plain_edits(a, b, texts, INDEL, -NO_SCORE)
        if count == NOT_COUNTED:
            value = None if settings.switched_off & BY_SHORTCUT else solve_plain(a, b, indels, GLOBAL, False)
            if value is None:
                return general(a, b)
            count = value
        return (total - count) // 2

    return lcs_length
