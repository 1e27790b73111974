# What each instruction set's header provides, and a few helpers that are built on it. `w` is the lane width in bytes,
# a constant at every call.

from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint64_t

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR

cdef extern from * nogil:
    """
    #define EG_QUOTED(text) #text
    #define EG_HEADER(name) EG_QUOTED(name.h)
    #include EG_HEADER(EDITGRAPH_ISA)
    #define VEC_BYTES ((int)sizeof(vec))
    """
    ctypedef struct vec:
        pass
    enum: VEC_BYTES

    vec v_load(const void* p)
    void v_store(void* p, vec x)
    vec v_gather(const uint8_t** starts, int step, Py_ssize_t offset)  # 16 bytes from every step-th start
    int v_lane(vec x, int lane, int w)  # w is 2 or 4
    vec v_splat(int64_t x, int w)

    vec v_add(vec a, vec b, int w)  # wraps
    vec v_sub(vec a, vec b, int w)  # wraps
    vec v_sub_floor(vec a, vec b, int w)  # unsigned, stops at zero; w is 1 or 2
    vec v_add_clamped(vec a, vec b)  # signed bytes, stopping at both ends
    vec v_sub_clamped(vec a, vec b)
    vec v_max(vec a, vec b, int w)  # signed; w is at most 4
    vec v_max_aside(vec a, vec b, int w)  # the same, slower to arrive but on other execution ports
    uint64_t v_greater_bits(vec a, vec b, int w)  # signed; a bit a lane
    uint64_t v_equal_bits(vec a, vec b, int w)
    vec v_equal(vec a, vec b, int w)  # all bits of a lane, or none
    vec v_if_equal(vec a, vec b, vec yes, vec no, int w)  # w is at most 4
    vec v_add_if_equal(vec a, vec b, vec x, vec y)  # bytes: x + y where a == b, else x

    # Floats if w is 4, doubles if it is 8. Each is one IEEE operation, and no operand is NaN.
    vec v_splat_real(double x, int w)
    vec v_add_real(vec a, vec b, int w)
    vec v_sub_real(vec a, vec b, int w)
    vec v_mul_real(vec a, vec b, int w)
    vec v_max_real(vec a, vec b, int w)
    vec v_gather_doubles(const char* first, Py_ssize_t stride, bint single)  # from floats if `single`

    vec v_and(vec a, vec b)
    vec v_or(vec a, vec b)
    vec v_xor(vec a, vec b)
    vec v_and_not(vec a, vec b)  # a & ~b
    vec v_select(vec mask, vec yes, vec no)  # bit by bit
    vec v_xor_or(vec a, vec b, vec c)  # (a ^ b) | c
    vec v_or_and_not(vec a, vec b, vec c)  # (a | b) & ~c
    vec v_and_not_or(vec a, vec b, vec c)  # (a & ~b) | c

    vec v_top_bit(vec x, int w)  # 0 or 1; w is at least 2
    vec v_halve(vec x, int w)  # unsigned; w is 4 or 8
    vec v_as_it_is(vec x)  # x, with a hint that the compiler should not regroup it with what follows
    vec v_popcount(vec x, int w)

    vec v_blend_words(vec yes, vec no, int bit)  # 64-bit lanes: `yes` where their numbers have a bit that some have
    vec v_shift_lanes(vec x, vec before, int w)  # each lane takes the one below; the first, the last of `before`
    vec v_max_before(vec x, int w)  # the largest of the lanes below, or 0; x is not negative; w is 2 or 4
    vec v_zip_low(vec a, vec b)  # interleaves the low 8 bytes of every 16
    vec v_zip_high(vec a, vec b)
    vec v_lookup(const void* table, vec index, int size)  # bytes; 64 are readable, every index is below `size`

# Types that only select, when the code is compiled, how many pieces the price of a gap has.
ctypedef struct OnePiece:
    char unused
ctypedef struct TwoPieces:
    char unused

ctypedef fused pieces_t:
    OnePiece
    TwoPieces

ctypedef fused score_lane_t:
    int16_t
    int32_t

ctypedef fused lane_t:
    int8_t
    int16_t
    int32_t
    int64_t


cdef inline vec v_zero() noexcept nogil:
    return v_splat(0, 8)


cdef inline vec v_ones() noexcept nogil:
    return v_splat(-1, 8)


cdef inline int64_t lowest_in_lane(int w) noexcept nogil:
    return -(1LL << 8 * w - 1)


cdef inline vec v_byte_offsets(int w) noexcept nogil:
    """Each byte's place in its lane: added to an entry's first byte, it makes `v_lookup` fetch whole lanes."""
    return v_splat(0x0706050403020100, w)


cdef inline vec lane_ramp(int64_t step, score_lane_t* _) noexcept nogil:
    """0, step, 2 * step and so on."""
    cdef score_lane_t[WIDEST_VECTOR] lanes
    cdef int lane
    for lane in range(<int>(VEC_BYTES // sizeof(score_lane_t))):
        lanes[lane] = lane * step
    return v_load(lanes)


cdef inline vec at_most(vec codes, int most) noexcept nogil:
    return v_sub(codes, v_sub_floor(codes, v_splat(most, 1), 1), 1)


cdef inline vec v_shift_in(vec x, vec source) noexcept nogil:
    """In 64-bit lanes: x << 1 | source >> 63."""
    return v_or(v_add(x, x, 8), v_top_bit(source, 8))
