# Two Python objects as the codes of a `Pair`, without the packing that would cost more than a short pair's work.
#
#     Latin-1 text, bytes     through the tables' `byte_codes`
#     wider text              its code points, or through `characters` if the model looks into symbols
#     strs and ints in lists  numbered by tokens.pxd, if the model does not
#
# Each loader returns False for what it cannot read, and the caller then takes the general way.

cimport cython
from cpython.dict cimport PyDict_GetItem
from libc.stdint cimport uint8_t, uint16_t

from editgraph._kernels.base.arithmetic cimport BYTE_VALUES
from editgraph._kernels.base.model cimport UNKNOWN_BYTE, Tables, code_t
from editgraph._kernels.base.problem cimport Pair
from editgraph._kernels.base.strings cimport Text, common_head, common_tail, copy_points
from editgraph._kernels.base.work cimport CODES_A, CODES_B, STRIP, Work, next_stop, reserve
from editgraph._kernels.pair.equal_ends cimport pairs_equal_ends
from editgraph._kernels.pair.tokens cimport (
    SLOTS_A_TOKEN, Spelling, Tokens, code_tokens, drop_equal_head, drop_equal_tail, read_tokens,
)

cdef enum:
    LONGEST_LOADED = 2000  # beyond, codes and tables cut down to the symbols that occur are worth their time


cdef inline void find_equal_ends(const Work* work, Pair* pair, const Text* a, const Text* b, bint path) noexcept:
    """As in `trim_equal_ends`, a path needs the equal symbols at the start."""
    if pairs_equal_ends(work, pair):
        pair.equal_tail = common_tail(a, b, min(pair.m, pair.n))
        if not path:
            pair.equal_head = common_head(a, b, min(pair.m, pair.n) - pair.equal_tail)


cdef inline bint encode_bytes(Work* work, int buffer, Tables tables, const uint8_t* text, Py_ssize_t start,
                              Py_ssize_t length, const code_t** out) except -1:
    """Encode Latin-1 text from `start` on; False if the model does not know one of its symbols."""
    cdef code_t* codes = <code_t*>reserve(work, buffer, length * sizeof(code_t))
    cdef const int* byte_codes = tables.byte_codes
    cdef Py_ssize_t at, stop
    cdef int seen = 0
    out[0] = codes
    while start < length:
        stop = next_stop(work, start, length)
        if tables.keeps_bytes:
            for at in range(start, stop):
                codes[at] = text[at]
        else:
            for at in range(start, stop):
                seen |= byte_codes[text[at]]
                codes[at] = byte_codes[text[at]]
        start = stop
    return not seen & UNKNOWN_BYTE


cdef inline bint load_bytes(Work* work, Tables tables, const Text* a, const Text* b, Pair* pair, bint path) except -1:
    if a.is_bytes and not tables.reads_raw_bytes or tables.model.listed and min(a.length, b.length) > LONGEST_LOADED:
        return False
    pair.m = a.length
    pair.n = b.length
    pair.alphabet = BYTE_VALUES
    if tables.keeps_bytes:
        find_equal_ends(work, pair, a, b, path)
    return (encode_bytes(work, CODES_A, tables, a.data, pair.equal_head, pair.m - pair.equal_tail, &pair.a)
            and encode_bytes(work, CODES_B, tables, b.data, pair.equal_head, pair.n - pair.equal_tail, &pair.b))


cdef inline code_t* room_for_both(Work* work, Pair* pair, Py_ssize_t m, Py_ssize_t n) except NULL:
    cdef code_t* codes = <code_t*>reserve(work, CODES_A, (m + n) * sizeof(code_t))
    pair.a, pair.m = codes, m
    pair.b, pair.n = codes + m, n
    return codes


cdef inline bint load_points(Work* work, const Text* a, const Text* b, Pair* pair, bint path) except -1:
    cdef code_t* codes = room_for_both(work, pair, a.length, b.length)
    find_equal_ends(work, pair, a, b, path)
    cdef Py_ssize_t head = pair.equal_head
    pair.alphabet = 1 + (copy_points(a, head, pair.m - pair.equal_tail, codes + head)
                         | copy_points(b, head, pair.n - pair.equal_tail, codes + pair.m + head))
    return True


cdef inline Tables wide_tables(Tables latin, Py_ssize_t total):
    """Those for wider text, or None. They must count alike, since a caller's floor is in the units of `latin`."""
    if latin.characters is None:
        return latin
    cdef Tables wide = latin.characters.tables
    if wide is None or wide.model.floating != latin.model.floating or wide.scale != latin.scale:
        return None
    return wide if wide.can_add(total) else None  # if not, tables of the symbols that occur still may


cdef inline bint load_characters(Work* work, characters, const Text* a, const Text* b, Pair* pair) except -1:
    cdef code_t* codes = room_for_both(work, pair, a.length, b.length)
    cdef Py_ssize_t at
    cdef int code
    copy_points(a, 0, a.length, codes)
    copy_points(b, 0, b.length, codes + a.length)
    pair.alphabet = 1
    for at in range(a.length + b.length):
        point = <object>codes[at]
        known = PyDict_GetItem(characters, point)
        code = characters[point] if known == NULL else <object>known
        if code < 0:
            return False
        codes[at] = code
        pair.alphabet = max(pair.alphabet, code + 1)
    return True


cdef inline bint load_tokens(Work* work, a, b, Pair* pair, bint path) except -1:
    cdef Tokens first, second
    cdef code_t* codes
    cdef Spelling* spellings
    with cython.critical_section(a, b):
        if not (read_tokens(a, LONGEST_LOADED, &first) and read_tokens(b, LONGEST_LOADED, &second)):
            return False
        codes = room_for_both(work, pair, first.length, second.length)
        if pairs_equal_ends(work, pair):
            drop_equal_tail(&first, &second)
            pair.equal_tail = pair.m - first.length
            if not path:
                drop_equal_head(&first, &second)
                pair.equal_head = pair.m - pair.equal_tail - first.length
        pair.alphabet = first.length + 1
        spellings = <Spelling*>reserve(work, STRIP,
                                       pair.alphabet * (sizeof(Spelling) + SLOTS_A_TOKEN * sizeof(uint16_t)))
        code_tokens(first, second, <uint16_t*>(spellings + pair.alphabet), spellings, codes + pair.equal_head,
                    codes + pair.m + pair.equal_head)
    return True


cdef inline object frozen(sequence):
    """A short list as a tuple, which nobody can change, and anything else as it is."""
    return tuple(<list>sequence) if type(sequence) is list and len(<list>sequence) <= LONGEST_LOADED else sequence
