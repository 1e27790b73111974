# Reading str and bytes in place, and comparing tokens.

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_Check, PyBytes_GET_SIZE
from cpython.long cimport PyLong_CheckExact
from cpython.object cimport Py_EQ, PyObject, PyObject_RichCompareBool
from cpython.unicode cimport PyUnicode_CheckExact
from libc.stdint cimport uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from editgraph._kernels.base.arithmetic cimport WORD_BITS, divide_up, eg_highest_bit, eg_lowest_bit

cdef extern from "Python.h":
    """
    #if PY_VERSION_HEX < 0x030C0000
    #define eg_is_ready_str(o) (PyUnicode_Check(o) && PyUnicode_IS_READY(o))
    #else
    #define eg_is_ready_str(o) PyUnicode_Check(o)
    #endif
    static inline Py_hash_t eg_hash(PyObject *o) {
    #ifndef Py_GIL_DISABLED
        if (PyUnicode_CheckExact(o) && ((PyASCIIObject *)o)->hash != -1) return ((PyASCIIObject *)o)->hash;
    #endif
        return PyObject_Hash(o);
    }
    """
    Py_hash_t hash_of "eg_hash"(PyObject*) except -1  # a str that knows its hash takes no call
    bint eg_is_ready_str(PyObject*)
    Py_ssize_t PyUnicode_GET_LENGTH(PyObject*)
    int PyUnicode_KIND(PyObject*)
    void* PyUnicode_DATA(PyObject*)
    bint PyUnicode_IS_ASCII(PyObject*)
    bint PyUnicode_IS_COMPACT_ASCII(PyObject*)
    uint32_t PyUnicode_READ(int kind, const void* data, Py_ssize_t index) nogil

cdef enum:
    LONGEST_SEQUENCE = 2_000_000_000
    SHORT_TEXT = 16  # bytes that are copied or compared as two words
    LONG_STRIDE = 256  # bytes that are compared at once while whole runs are equal
    BLOCK_CHARACTERS = 8
    COUNTED_IN_BYTES = 240  # characters: whole vectors, and no more than a byte holds

ctypedef fused character_t:
    uint8_t
    uint16_t
    uint32_t

ctypedef struct Text:
    const uint8_t* data
    Py_ssize_t length
    int width
    bint is_bytes


cdef inline bint read_text(PyObject* item, Text* text) noexcept:
    if eg_is_ready_str(item):
        text.data = <const uint8_t*>PyUnicode_DATA(item)
        text.length = PyUnicode_GET_LENGTH(item)
        text.width = PyUnicode_KIND(item)
        text.is_bytes = False
    elif PyBytes_Check(<object>item):
        text.data = <const uint8_t*>PyBytes_AS_STRING(<object>item)
        text.length = PyBytes_GET_SIZE(<object>item)
        text.width = 1
        text.is_bytes = True
    else:
        return False
    return text.length <= LONGEST_SEQUENCE


cdef inline uint32_t character(const Text* text, Py_ssize_t index) noexcept nogil:
    return PyUnicode_READ(text.width, text.data, index)


cdef inline bint read_ascii(PyObject* item, Text* text) noexcept:
    """Read the commonest kind of str: ASCII, with its characters right after its header."""
    if not (PyUnicode_CheckExact(<object>item) and PyUnicode_IS_COMPACT_ASCII(item)):
        return False
    text[0] = Text(<const uint8_t*>PyUnicode_DATA(item), PyUnicode_GET_LENGTH(item), 1, False)
    return text.length <= LONGEST_SEQUENCE


cdef inline uint64_t word_before(const uint8_t* end) noexcept nogil:
    """The 8 bytes before a place in what `read_ascii` read. They may reach into the header, never past the end."""
    cdef uint64_t word
    memcpy(&word, end - 8, 8)
    return word


cdef inline uint64_t first_bytes(const uint8_t* start, Py_ssize_t count) noexcept nogil:
    """Up to 8 bytes, the first lowest, without a branch on how many. For none, the result is arbitrary."""
    count = min(count, 8)
    return word_before(start + count) >> ((64 - 8 * count) & 63)


cdef inline bint is_plain_token(PyObject* token) noexcept:
    """Such a token is hashed and compared without any Python code."""
    return PyUnicode_CheckExact(<object>token) | PyLong_CheckExact(<object>token)


cdef inline int equal_tokens(PyObject* x, PyObject* y) except -1:
    """Short ASCII words are compared here, by their first and their last 8 bytes."""
    cdef Text first, second
    cdef Py_ssize_t size, last
    if x == y:
        return True
    if read_ascii(x, &first) and read_ascii(y, &second) and 0 < first.length == second.length <= SHORT_TEXT:
        size = first.length
        last = max(0, size - 8)
        return (first_bytes(first.data, size) ^ first_bytes(second.data, size)
                | first_bytes(first.data + last, size) ^ first_bytes(second.data + last, size)) == 0
    return PyObject_RichCompareBool(<object>x, <object>y, Py_EQ)


cdef inline Py_ssize_t equal_head(const uint8_t* a, const uint8_t* b, Py_ssize_t most) noexcept nogil:
    cdef Py_ssize_t same = 0
    cdef uint64_t differs
    while same + LONG_STRIDE <= most and memcmp(a + same, b + same, LONG_STRIDE) == 0:
        same += LONG_STRIDE
    while same + 8 <= most:
        differs = word_before(a + same + 8) ^ word_before(b + same + 8)
        if differs:
            return same + (eg_lowest_bit(differs) >> 3)
        same += 8
    while same < most and a[same] == b[same]:
        same += 1
    return same


cdef inline Py_ssize_t equal_tail(const uint8_t* a_end, const uint8_t* b_end, Py_ssize_t most) noexcept nogil:
    cdef Py_ssize_t same = 0
    cdef uint64_t differs
    while same + LONG_STRIDE <= most and memcmp(
            a_end - same - LONG_STRIDE, b_end - same - LONG_STRIDE, LONG_STRIDE) == 0:
        same += LONG_STRIDE
    while same + 8 <= most:
        differs = word_before(a_end - same) ^ word_before(b_end - same)
        if differs:
            return same + ((WORD_BITS - 1 - eg_highest_bit(differs)) >> 3)
        same += 8
    while same < most and (a_end - same - 1)[0] == (b_end - same - 1)[0]:
        same += 1
    return same


cdef inline Py_ssize_t differences(const character_t* a, const character_t* b, Py_ssize_t length) noexcept nogil:
    """Each stretch is counted in the characters' own width, which becomes vector code."""
    cdef Py_ssize_t total = 0
    cdef Py_ssize_t start, at
    cdef character_t count
    for start from 0 <= start < length by COUNTED_IN_BYTES:
        count = 0
        for at in range(start, min(start + COUNTED_IN_BYTES, length)):
            count += a[at] != b[at]
        total += count
    return total


cdef inline Py_ssize_t hamming_distance(const Text* a, const Text* b) noexcept nogil:
    """Of equally long texts."""
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t at
    if a.width == b.width == 1:
        return differences(a.data, b.data, a.length)
    if a.width == b.width == 4:
        return differences(<const uint32_t*>a.data, <const uint32_t*>b.data, a.length)
    for at in range(a.length):
        count += character(a, at) != character(b, at)
    return count


# These two count characters, and see none between texts of different widths. A width's half is its logarithm.


cdef inline Py_ssize_t common_head(const Text* a, const Text* b, Py_ssize_t most) noexcept nogil:
    return equal_head(a.data, b.data, most * a.width) >> (a.width >> 1) if a.width == b.width else 0


cdef inline Py_ssize_t common_tail(const Text* a, const Text* b, Py_ssize_t most) noexcept nogil:
    if a.width != b.width:
        return 0
    return equal_tail(a.data + a.length * a.width, b.data + b.length * b.width, most * a.width) >> (a.width >> 1)


cdef inline uint32_t widen(const character_t* data, Py_ssize_t count, uint32_t* out) noexcept nogil:
    """Blocks of one size become vector code. The last overlaps the one before, which spares a loop over the rest."""
    cdef character_t[BLOCK_CHARACTERS] block, bits
    cdef uint32_t all_bits = 0
    cdef Py_ssize_t part, start, at
    if count < BLOCK_CHARACTERS:
        for at in range(count):
            out[at] = data[at]
            all_bits |= data[at]
        return all_bits
    memset(bits, 0, sizeof(bits))
    for part in range(divide_up(count, BLOCK_CHARACTERS)):
        start = min(part * BLOCK_CHARACTERS, count - BLOCK_CHARACTERS)
        memcpy(block, data + start, sizeof(block))
        for at in range(BLOCK_CHARACTERS):
            out[start + at] = block[at]
            bits[at] |= block[at]
    for at in range(BLOCK_CHARACTERS):
        all_bits |= bits[at]
    return all_bits


cdef inline uint32_t copy_points(const Text* text, Py_ssize_t start, Py_ssize_t stop, uint32_t* out) noexcept nogil:
    """Write some characters as code points, and return all the bits that are set in any."""
    if text.width == 1:
        return widen(text.data + start, stop - start, out)
    if text.width == 2:
        return widen(<const uint16_t*>text.data + start, stop - start, out)
    return widen(<const uint32_t*>text.data + start, stop - start, out)
