# Integer helpers, and the few things that compilers spell differently.

from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy

cdef extern from "compiler.h" nogil:
    bint EDITGRAPH_CHECKED  # a build for sanitizers
    int eg_lowest_bit(uint64_t x)
    int eg_highest_bit(uint64_t x)
    int eg_popcount(uint64_t x)
    bint eg_unlikely(bint condition)
    void eg_prefetch(const void* address)

cdef extern from * nogil:
    # 2 ** 64 over the golden ratio: multiplying by it spreads a key over the high bits (Knuth).
    const uint64_t HASH_FACTOR "0x9e3779b97f4a7c15ULL"

cdef enum:
    WORD_BITS = 64
    BYTE_VALUES = 256
    STIR_SHIFT = 29  # about half a word, and no multiple of a byte
    CACHE_LINE = 64  # bytes
    LOOKUP_BYTES = 64  # the largest table that a vector of bytes can index
    WIDEST_VECTOR = 64  # bytes, and so the most lanes that a vector can have


cdef inline Py_ssize_t divide_up(Py_ssize_t size, Py_ssize_t unit) noexcept nogil:
    return (size + unit - 1) // unit


cdef inline Py_ssize_t round_up(Py_ssize_t size, Py_ssize_t unit) noexcept nogil:
    return divide_up(size, unit) * unit


cdef inline uint64_t low_bits(Py_ssize_t count) noexcept nogil:
    """A word whose lowest `count` bits are set; any count from zero up will do."""
    return ~0ULL if count >= WORD_BITS else (1ULL << count) - 1


cdef inline uint64_t stirred(uint64_t x) noexcept nogil:
    """A hash whose high bits depend on all of x. Of itself plus one, again and again, it is a series of samples."""
    return (x ^ x >> STIR_SHIFT) * HASH_FACTOR


cdef inline uint64_t hash_bytes(const uint8_t* start, Py_ssize_t size) noexcept nogil:
    """A hash whose high bits are the good ones. It reads up to 8 bytes past the end."""
    cdef uint64_t hash = size
    cdef uint64_t word
    while True:
        memcpy(&word, start, sizeof(word))
        hash = (hash ^ hash >> 32 ^ word & low_bits(8 * size)) * HASH_FACTOR
        start += sizeof(word)
        size -= sizeof(word)
        if size <= 0:
            return hash
