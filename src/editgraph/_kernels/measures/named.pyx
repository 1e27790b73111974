"""Texts as RapidFuzz's measures read them, and Jaro's measures of many pairs in the lanes of panels."""

cimport cython
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR, WORD_BITS
from editgraph._kernels.base.model cimport INDEL, Tables, code_t, real_key
from editgraph._kernels.base.sequences cimport Sequences
from editgraph._kernels.base.settings cimport BY_JARO_LANES, BY_WORDS
from editgraph._kernels.base.strings cimport LONGEST_SEQUENCE, Text, copy_points, read_text
from editgraph._kernels.base.tuning cimport FEWEST_FOR_A_LAYOUT, FEWEST_LAID_OUT
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_ROWS, BATCH_SYMBOLS, CELL_EFFORT, LONGEST_IN_PLACE, Work, Workspace, allocate, borrow, give_back,
    is_on, reserve, spend,
)
from editgraph._kernels.many.comparison cimport AllPairs, count_up_to
from editgraph._kernels.many.lanes.panels cimport PANEL_LANES, Panels, TargetPanel, masks_for
from editgraph._kernels.many.sinks cimport Dense, Sink
from editgraph._kernels.measures.contract cimport Meeting, Texts, least_for, offer_pair
from editgraph._kernels.measures.forms cimport (
    FORMS, PLAIN_FORM, SORTED_FORM, Member, Sketch, add_forms, sketch_symbols,
)
from editgraph._kernels.measures.jaro cimport jaro, jaro_value
from editgraph._kernels.measures.pattern cimport Span
from editgraph._kernels.measures.ratios cimport (
    FULL_SCALE, Query, form_ratio, most_common, partial_ratio, pattern_of, quotient, settles_wratio, token_set_ratio,
    wratio,
)
from editgraph._kernels.pair.few_edits cimport NOT_COUNTED
from editgraph._kernels.pair.words cimport byte_edits, word_masks
from editgraph._kernels.vector.backend cimport backend_of
from editgraph._kernels.vector.many_pairs.jaro cimport LONGEST_JARO_TEXT, LONGEST_START, JaroCounts

import numpy as np

cdef enum:
    RATIO
    PARTIAL_RATIO
    TOKEN_SORT_RATIO
    TOKEN_SET_RATIO
    WRATIO
    JARO
    JARO_WINKLER

cdef enum:
    UNKNOWN_RATIO = -2

cdef tuple KINDS = ("ratio", "partial_ratio", "token_sort_ratio", "token_set_ratio", "wratio", "jaro", "jaro_winkler")
# Gaps cost 1, and a substitution more than two of them.
cdef Tables INDELS = Tables(np.full((1, 1), -3, np.int64), *np.array([[0], [0], [1], [1]], np.int64), gap_open=(0, 0),
                            transpose=None, same=None, scale=1, whole=True, minimise=True, magnitude=3)


cdef inline int forms_for(int kind) noexcept nogil:
    return FORMS if TOKEN_SORT_RATIO <= kind <= WRATIO else 1


cdef inline Py_ssize_t read_str(given, Text* text) except -1:
    """Return its length."""
    if not read_text(<PyObject*>given, text):
        raise TypeError(f"a measure takes a str of at most {LONGEST_SEQUENCE:,} characters")
    return text.length


cdef inline int read_member(Work* work, const Text* text, int forms, code_t* room, Sketch* sketch,
                            Member* member) except -1 nogil:
    """Write so many forms into `room`, which holds as many times the text and one code more. Return `bits_in` them."""
    cdef int bits = copy_points(text, 0, text.length, room)
    member.forms[0], member.sketch = Span(room, text.length), <const Sketch*>memset(sketch, 0, sizeof(Sketch))
    if forms > 1:
        add_forms(work, member, sketch, forms)
    return bits


cdef inline Query* new_query(Work* work, Member entry, bint is_alone) except NULL nogil:
    cdef Query* query = <Query*>reserve(work, BATCH_CELLS, sizeof(Query))
    cdef int form
    query.entry = entry
    query.ready = 0
    query.is_alone = is_alone
    for form in range(FORMS + 1):
        query.patterns[form].work = work
        query.patterns[form].indels = &INDELS.model
    return query


cdef inline double bounded_jaro(Query* query, const Member* other, bint winkler, double least) except -1 nogil:
    cdef Py_ssize_t m = query.entry.forms[0].length
    cdef Py_ssize_t n = other.forms[0].length
    if least and jaro_value(m, n, JaroCounts(min(m, n, most_common(&query.entry, other)), 0, LONGEST_START),
                            winkler) < least:
        return 0
    return jaro(pattern_of(query, PLAIN_FORM), other.forms[0], winkler)


cdef double named_value(int kind, Query* query, const Member* other, double least) except -1 nogil:
    if kind == PARTIAL_RATIO:
        return partial_ratio(query, other, PLAIN_FORM, FULL_SCALE, least)
    if kind == TOKEN_SET_RATIO:
        return token_set_ratio(query, other, FULL_SCALE, least)
    if kind == WRATIO:
        return wratio(query, other, form_ratio(query, other, PLAIN_FORM, FULL_SCALE, least), least)
    if kind >= JARO:
        return bounded_jaro(query, other, kind == JARO_WINKLER, least)
    return form_ratio(query, other, PLAIN_FORM if kind == RATIO else SORTED_FORM, FULL_SCALE, least)


cdef inline double ratio_of_bytes(Work* work, const Text* a, const Text* b) except -1 nogil:
    """Short Latin-1 texts need not be copied."""
    cdef Py_ssize_t total = a.length + b.length
    cdef Py_ssize_t edits = NOT_COUNTED
    if a.width | b.width == 1 and total <= LONGEST_IN_PLACE and is_on(work, BY_WORDS):
        edits = byte_edits(a.data, a.length, b.data, b.length, INDEL, word_masks(work))
    return UNKNOWN_RATIO if edits == NOT_COUNTED else quotient((total - edits) // 2, total, FULL_SCALE)


cdef double value_of_texts(Work* work, int kind, const Text* a, const Text* b) except -1 nogil:
    """That of two texts which meet no others, so that only what this pair needs is made of them."""
    cdef double value = ratio_of_bytes(work, a, b) if kind == RATIO or kind == WRATIO else UNKNOWN_RATIO
    if value != UNKNOWN_RATIO and (kind == RATIO or settles_wratio(value) and a.length):
        return value
    cdef int forms = SORTED_FORM + 1 if kind == TOKEN_SORT_RATIO else forms_for(kind)
    cdef code_t* room = <code_t*>reserve(work, BATCH_SYMBOLS, (forms * (a.length + b.length) + 2) * sizeof(code_t))
    cdef Sketch[2] sketches
    cdef Member own, other
    read_member(work, a, 1, room, &sketches[0], &own)
    read_member(work, b, 1, room + forms * a.length + 1, &sketches[1], &other)
    cdef Query* query = new_query(work, own, True)
    # Sorting the words takes longer than comparing the texts does.
    if kind == WRATIO and value == UNKNOWN_RATIO:
        value = named_value(RATIO, query, &other, 0)
    if forms > 1 and not settles_wratio(value):
        add_forms(work, &query.entry, &sketches[0], forms)
        add_forms(work, &other, &sketches[1], forms)
    return wratio(query, &other, value, 0) if kind == WRATIO else named_value(kind, query, &other, 0)


def pair_measure(str name, prepare):
    """Return the function that compares two strs, after `prepare` unless that is `str`."""
    cdef int kind = KINDS.index(name)

    def measure(a, b):
        if prepare is not str:
            a, b = prepare(a), prepare(b)
        cdef Text first, second
        read_str(a, &first)
        read_str(b, &second)
        cdef Workspace workspace = borrow(None)
        cdef double value = value_of_texts(&workspace.work, kind, &first, &second)
        give_back(workspace)
        return value

    return measure


def partner_values(str name, prepare, tuple As, tuple Bs):
    """Return what that function gives for each `As[i]` and `Bs[i]`, or None if one of them is no plain str."""
    assert len(As) == len(Bs)
    cdef int kind = KINDS.index(name)
    cdef Workspace workspace = borrow(None)
    cdef double[::1] values = np.empty(len(As))
    cdef Text* texts = <Text*>reserve(&workspace.work, BATCH_ROWS, 2 * len(As) * sizeof(Text))
    cdef list prepared = []
    cdef Py_ssize_t at
    for at in range(2 * len(As)):
        given = (Bs if at % 2 else As)[at // 2]
        if type(given) is not str:
            return None
        if prepare is not str:
            prepared.append(given := prepare(given))
        read_str(given, texts + at)
        spend(&workspace.work, CELL_EFFORT * (1 if prepare is str else texts[at].length + 1))
    with nogil:
        for at in range(values.shape[0]):
            values[at] = value_of_texts(&workspace.work, kind, texts + 2 * at, texts + 2 * at + 1)
            spend(&workspace.work, CELL_EFFORT * (texts[2 * at].length + texts[2 * at + 1].length + 1))
    give_back(workspace)
    return values.base


def with_sorted_words(list texts not None):
    """Return the sorted form of each str; None stays."""
    cdef Workspace workspace = borrow(None)
    cdef Work* work = &workspace.work
    cdef list result = list(texts)
    cdef Text text
    cdef Sketch unused
    cdef Member member
    for index, given in enumerate(result):
        if given is not None:
            read_str(given, &text)
            read_member(work, &text, SORTED_FORM + 1, <code_t*>reserve(
                work, BATCH_SYMBOLS, (2 * text.length + 1) * sizeof(code_t)), &unused, &member)
            result[index] = PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, member.forms[<int>SORTED_FORM].codes,
                                                      member.forms[<int>SORTED_FORM].length)
            spend(work, CELL_EFFORT * (text.length + 1))
    give_back(workspace)
    return result


@cython.final
cdef class NamedTexts(Texts):
    """The code points of each text's forms, end to end. A measure without words has only the first."""

    cdef int kind
    cdef int forms
    cdef code_t* codes
    cdef int64_t* offsets  # [text][form]
    cdef Sketch* sketches
    cdef Py_ssize_t longest
    cdef code_t bits  # that are set in any code point

    def __init__(self, str kind, texts):
        cdef tuple own = tuple(texts)
        cdef Workspace workspace = borrow(None)
        cdef Py_ssize_t total = 0
        cdef Py_ssize_t index
        cdef int64_t* offsets
        cdef Member member
        cdef Text text
        cdef int form
        self.kind = KINDS.index(kind)
        self.forms = forms_for(self.kind)
        for given in own:
            total += read_str(given, &text)
        self.codes = <code_t*>allocate(NULL, (self.forms * total + WIDEST_VECTOR) * sizeof(code_t))
        self.offsets = <int64_t*>allocate(NULL, (len(own) * self.forms + 1) * sizeof(int64_t))
        self.sketches = <Sketch*>allocate(NULL, len(own) * sizeof(Sketch))
        self.offsets[0] = 0
        for index in range(len(own)):
            read_str(own[index], &text)
            offsets = self.offsets + index * self.forms
            self.bits |= read_member(&workspace.work, &text, self.forms, self.codes + offsets[0],
                                     self.sketches + index, &member)
            for form in range(self.forms):
                offsets[form + 1] = offsets[form] + member.forms[form].length
            sketch_symbols(self.sketches + index, member.forms[0], self.forms > 1)
            self.longest = max(self.longest, text.length)
            spend(&workspace.work, CELL_EFFORT * (text.length + 1))
        self.count = len(own)
        give_back(workspace)

    def __dealloc__(self):
        free(self.codes)
        free(self.offsets)
        free(self.sketches)

    cdef inline Member member(self, Py_ssize_t index) noexcept nogil:
        cdef const int64_t* offsets = self.offsets + index * self.forms
        cdef Member member
        cdef int form
        for form in range(self.forms):
            member.forms[form] = Span(self.codes + offsets[form], offsets[form + 1] - offsets[form])
        member.sketch = self.sketches + index
        return member

    cdef void* load(self, Work* work, Py_ssize_t index) except NULL nogil:
        return new_query(work, self.member(index), False)

    cdef double value(self, void* loaded, Py_ssize_t index, double least) except -1 nogil:
        cdef Member other = self.member(index)
        return named_value(self.kind, <Query*>loaded, &other, least)

    cdef bint has_quicker_way(self, const Meeting* meeting, bint is_reused) noexcept:
        return self.kind >= JARO and is_on(meeting.work, BY_JARO_LANES) and (meeting.work.settings.eager or (
            meeting.target_count >= FEWEST_LAID_OUT and (is_reused or meeting.query_count >= FEWEST_FOR_A_LAYOUT)))

    cdef object lay_out(self, Work* work, const int64_t* indices, Py_ssize_t count):
        """The panels keep the indices, shortest first, of which those too long for a lane come last."""
        cdef Panels panels = Panels()
        cdef AllPairs job
        given = np.asarray(<const int64_t[:count]>indices)
        offsets = np.asarray(<const int64_t[:self.count + 1]>self.offsets)
        cdef const int64_t[::1] order = given[np.argsort(offsets[given + 1] - offsets[given], kind="stable")]
        job.work = work
        job.model = &INDELS.model
        job.targets = Sequences(<const uint8_t*>self.codes, self.offsets, sizeof(code_t), self.count, self.bits + 1)
        panels.keeps_alive = order.base
        panels.are_even = True
        cdef Py_ssize_t laid_out = count_up_to(&job.targets, &order[0], count, WORD_BITS)
        with nogil:
            panels.build(&job, &order[0], laid_out)
        return panels

    cdef int search(self, layout, Texts queries, const Meeting* meeting, const uint8_t* wanted) except -1 nogil:
        cdef Py_ssize_t query, target, at
        cdef Query* loaded
        cdef bint fits
        for query in meeting.queries[:meeting.query_count]:
            loaded = <Query*>queries.load(meeting.work, query)
            fits = loaded.entry.forms[0].length <= LONGEST_JARO_TEXT
            for at in range((<Panels>layout).count if fits else 0):
                self.offer_panel((<Panels>layout).panels + at, loaded.entry.forms[0], query, meeting, wanted)
            for target in meeting.targets[:meeting.target_count if not fits or self.longest > WORD_BITS else 0]:
                if not fits or self.offsets[target + 1] - self.offsets[target] > WORD_BITS:
                    offer_pair(self, loaded, meeting, query, target)
            spend(meeting.work, (loaded.entry.forms[0].length + 1) * meeting.target_count)
        return 0

    cdef int offer_panel(self, const TargetPanel* targets, Span text, Py_ssize_t query, const Meeting* meeting,
                         const uint8_t* wanted) except -1 nogil:
        cdef Py_ssize_t m = text.length
        cdef Py_ssize_t n = targets.panel.longest
        cdef bint winkler = self.kind == JARO_WINKLER
        cdef bint is_dense = (<Sink>meeting.sink).is_dense
        cdef double least = least_for(<Sink>meeting.sink, query, targets.least_target)
        cdef JaroCounts[PANEL_LANES] counts
        cdef (const char*)[LONGEST_JARO_TEXT] masks
        cdef Py_ssize_t at, target
        cdef int fewest = 0  # matches with which a pair can be wanted
        cdef char* row = (<Dense>meeting.sink).address(query, 0) if is_dense else <char*>NULL
        while fewest <= min(m, n) and jaro_value(m, n, JaroCounts(fewest, 0, LONGEST_START), winkler) < least:
            fewest += 1
        if fewest > min(m, n) and not is_dense:
            return 0
        for at in range(m):
            masks[at] = masks_for(targets, text.codes[at])
        backend_of(meeting.work).count_jaro(&targets.panel, masks, m, fewest, counts)
        for at in range(targets.count):
            target = targets.targets[at]
            if meeting.upper and target <= query or wanted != NULL and not wanted[target]:
                continue
            if is_dense:
                write_value(<Dense>meeting.sink, row, target, jaro_value(m, n, counts[at], winkler), least)
            elif counts[at].matches >= fewest:
                (<Sink>meeting.sink).put(query, target, real_key(jaro_value(m, n, counts[at], winkler)))
        return 0


cdef inline void write_value(Dense sink, char* row, Py_ssize_t target, double value, double least) noexcept nogil:
    """What `put` would do, in a fraction of its time."""
    value = value if value >= least else sink.real_beyond
    if sink.item_size == sizeof(double):
        (<double*>(row + target * sink.target_stride))[0] = value
    else:
        (<float*>(row + target * sink.target_stride))[0] = <float>value
