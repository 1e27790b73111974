# Integer helpers, and the few things that compilers spell differently.

from libc.stdint cimport uint64_t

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
    CACHE_LINE = 64  # bytes
    WIDEST_VECTOR = 64  # bytes, and so the most lanes that a vector can have


cdef inline Py_ssize_t divide_up(Py_ssize_t size, Py_ssize_t unit) noexcept nogil:
    return (size + unit - 1) // unit


cdef inline Py_ssize_t round_up(Py_ssize_t size, Py_ssize_t unit) noexcept nogil:
    return divide_up(size, unit) * unit
