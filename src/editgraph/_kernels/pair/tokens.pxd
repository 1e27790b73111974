# Two lists or tuples of strs and ints, read where they are. No Python code runs meanwhile, so nothing can change them.
#
# Only the equality of a token of `a` with one of `b` matters. So a token's code is one more than its first place in
# `a`, and 0 if `a` lacks it. A hash table of *slots* holds those codes. Whether a token is new is anyone's guess, so
# for a short word no branch depends on that.

cimport cython
from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_GET_SIZE, PySequence_Fast_ITEMS
from libc.stdint cimport uint8_t, uint16_t, uint64_t
from libc.string cimport memset

from editgraph._kernels.base.arithmetic cimport HASH_FACTOR, WORD_BITS, eg_highest_bit, eg_unlikely, low_bits
from editgraph._kernels.base.model cimport symbol_t
from editgraph._kernels.base.strings cimport (
    SHORT_TEXT, Text, equal_tokens, first_bytes, hash_of, is_plain_token, read_ascii,
)
from editgraph._kernels.pair.few_edits cimport NOT_COUNTED
from editgraph._kernels.pair.words cimport WIDE_BITS, edits_by_kind

cdef enum:
    SLOTS_A_TOKEN = 32  # of a, at the most

ctypedef struct Tokens:
    PyObject** items
    Py_ssize_t length

ctypedef struct Spelling:
    # Of a short ASCII word. Any other token has no length.
    Py_ssize_t length
    uint64_t head  # its first and its last 8 bytes
    uint64_t tail


cdef inline bint is_list_or_tuple(sequence) noexcept:
    return type(sequence) is list or type(sequence) is tuple


cdef inline bint read_tokens(sequence, Py_ssize_t most, Tokens* out) noexcept:
    cdef Py_ssize_t at
    out[0] = Tokens(PySequence_Fast_ITEMS(sequence), PySequence_Fast_GET_SIZE(sequence))
    cdef bint is_plain = out.length <= most
    for at in range(out.length if is_plain else 0):
        is_plain &= is_plain_token(out.items[at])
    return is_plain


cdef inline int drop_equal_tail(Tokens* a, Tokens* b) except -1:
    while a.length and b.length and equal_tokens(a.items[a.length - 1], b.items[b.length - 1]):
        a.length, b.length = a.length - 1, b.length - 1
    return 0


cdef inline int drop_equal_head(Tokens* a, Tokens* b) except -1:
    while a.length and b.length and equal_tokens(a.items[0], b.items[0]):
        a[0], b[0] = Tokens(a.items + 1, a.length - 1), Tokens(b.items + 1, b.length - 1)
    return 0


cdef inline Spelling spelling_of(PyObject* token) noexcept:
    cdef Text text
    if not (read_ascii(token, &text) and 0 < text.length <= SHORT_TEXT):
        return Spelling(0, 0, 0)
    return Spelling(text.length, first_bytes(text.data, text.length),
                    first_bytes(text.data + max(0, text.length - 8), text.length))


cdef inline uint16_t* slot_of_token(uint16_t* slots, int bits, Tokens a, Spelling* spellings,
                                    PyObject* token) except NULL:
    """`spellings` go by code. The token's own is put first, so that a free slot seems to match it."""
    cdef size_t at = <uint64_t>hash_of(token) * HASH_FACTOR >> (WORD_BITS - bits)
    cdef Spelling own = spelling_of(token)
    spellings[0] = own
    cdef const Spelling* known = spellings + slots[at]
    if eg_unlikely(((own.head ^ known.head) | (own.tail ^ known.tail) | <uint64_t>(own.length ^ known.length)
                    | (own.length == 0)) != 0):
        while slots[at] and not equal_tokens(a.items[slots[at] - 1], token):
            at = (at + 1) & low_bits(bits)
    return slots + at


cdef inline int code_tokens(Tokens a, Tokens b, uint16_t* slots, Spelling* spellings, symbol_t* first,
                            symbol_t* second) except -1:
    """`slots` and `spellings` have room for one token more than `a` has."""
    cdef int bits = eg_highest_bit(SLOTS_A_TOKEN * (a.length + 1))
    cdef uint16_t* slot
    cdef Py_ssize_t at
    memset(slots, 0, sizeof(uint16_t) << bits)
    for at in range(a.length):
        slot = slot_of_token(slots, bits, a, spellings, a.items[at])
        first[at] = slot[0] = slot[0] + (slot[0] == 0) * (at + 1)
        spellings[at + 1] = spellings[0]
    for at in range(b.length):
        second[at] = slot_of_token(slots, bits, a, spellings, b.items[at])[0]
    return 0


cdef inline Py_ssize_t token_edits(a, b, int edits, uint64_t* masks) except -2:
    """Count unit edits by words.pxd; NOT_COUNTED unless both are short."""
    cdef uint16_t[SLOTS_A_TOKEN * (WIDE_BITS + 1)] slots
    cdef Spelling[WIDE_BITS + 1] spellings
    cdef uint8_t[WIDE_BITS] codes_a, codes_b
    cdef Tokens first, second
    if not (is_list_or_tuple(a) and is_list_or_tuple(b)):
        return NOT_COUNTED
    with cython.critical_section(a, b):
        if not (read_tokens(a, WIDE_BITS, &first) and read_tokens(b, WIDE_BITS, &second)):
            return NOT_COUNTED
        drop_equal_tail(&first, &second)
        drop_equal_head(&first, &second)
        code_tokens(first, second, slots, spellings, &codes_a[0], &codes_b[0])
    return edits_by_kind(<const uint8_t*>codes_a, first.length, codes_b, second.length, edits, masks)
