/* The vocabulary of vocabulary.pxi in plain C, for any little-endian CPU. Compilers vectorise most of it. */
#include <string.h>
#include "compiler.h"

typedef union {
    int8_t s8[16]; int16_t s16[8]; int32_t s32[4]; int64_t s64[2];
    uint8_t u8[16]; uint16_t u16[8]; uint32_t u32[4]; uint64_t u64[2];
    float f32[4]; double f64[2];
} vec;

/* Unrolled early, these loops would hide from GCC that they are one vector instruction each. */
#if defined(__GNUC__) && !defined(__clang__)
#define ROLLED _Pragma("GCC unroll 1")
/* GCC also takes a kernel's helpers for large because of them, and would pass their vectors through memory. */
#undef CYTHON_INLINE
#define CYTHON_INLINE inline __attribute__((always_inline))
#else
#define ROLLED
#endif
#define LANES(bits, STATEMENT) { int i; ROLLED for (i = 0; i < 128 / bits; i++) { STATEMENT(s##bits, u##bits); } }
#define BY_WIDTH(STATEMENT) \
    if (w == 1) LANES(8, STATEMENT) else if (w == 2) LANES(16, STATEMENT) \
    else if (w == 4) LANES(32, STATEMENT) else LANES(64, STATEMENT)

#define SPLAT(s, u) r.u[i] = (uint64_t)x
#define AND(s, u) r.u[i] = a.u[i] & b.u[i]
#define OR(s, u) r.u[i] = a.u[i] | b.u[i]
#define XOR(s, u) r.u[i] = a.u[i] ^ b.u[i]
#define AND_NOT(s, u) r.u[i] = a.u[i] & ~b.u[i]
#define ADD(s, u) r.u[i] = a.u[i] + b.u[i]
#define SUB(s, u) r.u[i] = a.u[i] - b.u[i]
#define SUB_FLOOR(s, u) r.u[i] = a.u[i] > b.u[i] ? a.u[i] - b.u[i] : 0
#define CLAMPED(x) (int8_t)((x) > 127 ? 127 : (x) < -128 ? -128 : (x))
#define ADD_CLAMPED(s, u) r.s[i] = CLAMPED(a.s[i] + b.s[i])
#define SUB_CLAMPED(s, u) r.s[i] = CLAMPED(a.s[i] - b.s[i])
#define LARGER(s, u) r.s[i] = a.s[i] > b.s[i] ? a.s[i] : b.s[i]
#define EQUAL(s, u) r.s[i] = a.s[i] == b.s[i] ? -1 : 0
#define GREATER_BITS(s, u) r |= (uint64_t)(a.s[i] > b.s[i]) << i
#define EQUAL_BITS(s, u) r |= (uint64_t)(a.s[i] == b.s[i]) << i
#define TOP_BIT(s, u) r.u[i] = x.u[i] >> (8 * sizeof x.u[i] - 1)
#define HALVE(s, u) r.u[i] = x.u[i] >> 1
#define POPCOUNT(s, u) r.u[i] = eg_popcount(x.u[i])
#define MAX_BEFORE(s, u) r.s[i] = most; most = x.s[i] > most ? x.s[i] : most

EG_INLINE vec v_load(const void *p) { vec r; memcpy(&r, p, sizeof r); return r; }
EG_INLINE void v_store(void *p, vec x) { memcpy(p, &x, sizeof x); }
EG_INLINE vec v_gather(const uint8_t **starts, int step, ptrdiff_t offset) { (void)step; return v_load(starts[0] + offset); }
EG_INLINE vec v_splat(int64_t x, int w) { vec r; BY_WIDTH(SPLAT) return r; }

EG_INLINE vec v_and(vec a, vec b) { vec r; LANES(32, AND) return r; }
EG_INLINE vec v_or(vec a, vec b) { vec r; LANES(32, OR) return r; }
EG_INLINE vec v_xor(vec a, vec b) { vec r; LANES(32, XOR) return r; }
EG_INLINE vec v_and_not(vec a, vec b) { vec r; LANES(32, AND_NOT) return r; }

EG_INLINE vec v_add(vec a, vec b, int w) { vec r; BY_WIDTH(ADD) return r; }
EG_INLINE vec v_sub(vec a, vec b, int w) { vec r; BY_WIDTH(SUB) return r; }
EG_INLINE vec v_sub_floor(vec a, vec b, int w) { vec r; BY_WIDTH(SUB_FLOOR) return r; }
EG_INLINE vec v_add_clamped(vec a, vec b) { vec r; LANES(8, ADD_CLAMPED) return r; }
EG_INLINE vec v_sub_clamped(vec a, vec b) { vec r; LANES(8, SUB_CLAMPED) return r; }
EG_INLINE vec v_max(vec a, vec b, int w) { vec r; BY_WIDTH(LARGER) return r; }
EG_INLINE vec v_equal(vec a, vec b, int w) { vec r; BY_WIDTH(EQUAL) return r; }
EG_INLINE uint64_t v_greater_bits(vec a, vec b, int w) { uint64_t r = 0; BY_WIDTH(GREATER_BITS) return r; }
/* The product gathers one bit of each byte in its top byte. */
EG_INLINE uint64_t byte_bits(uint64_t mask) { return (mask & 0x8040201008040201u) * 0x0101010101010101u >> 56; }
EG_INLINE uint64_t v_equal_bits(vec a, vec b, int w) {
    vec mask = v_equal(a, b, 1);
    uint64_t r = 0;
    if (w == 1) return byte_bits(mask.u64[0]) | byte_bits(mask.u64[1]) << 8;
    BY_WIDTH(EQUAL_BITS)
    return r;
}
EG_INLINE vec v_if_equal(vec a, vec b, vec yes, vec no, int w) {
    return v_xor(no, v_and(v_equal(a, b, w), v_xor(yes, no)));
}

#define REALS(VALUE) { \
    int i; \
    if (w == 4) { ROLLED for (i = 0; i < 4; i++) r.f32[i] = (float)(VALUE(f32)); } \
    else { ROLLED for (i = 0; i < 2; i++) r.f64[i] = VALUE(f64); } }
#define REAL_SPLAT(f) x
#define REAL_ADD(f) a.f[i] + b.f[i]
#define REAL_SUB(f) a.f[i] - b.f[i]
#define REAL_MUL(f) a.f[i] * b.f[i]
#define REAL_MAX(f) a.f[i] > b.f[i] ? a.f[i] : b.f[i]
EG_INLINE vec v_splat_real(double x, int w) { vec r; REALS(REAL_SPLAT) return r; }
EG_INLINE vec v_add_real(vec a, vec b, int w) { vec r; REALS(REAL_ADD) return r; }
EG_INLINE vec v_sub_real(vec a, vec b, int w) { vec r; REALS(REAL_SUB) return r; }
EG_INLINE vec v_mul_real(vec a, vec b, int w) { vec r; REALS(REAL_MUL) return r; }
EG_INLINE vec v_max_real(vec a, vec b, int w) { vec r; REALS(REAL_MAX) return r; }
EG_INLINE vec v_gather_doubles(const char *first, ptrdiff_t stride, int single) {
    vec r;
    r.f64[0] = single ? *(const float *)first : *(const double *)first;
    r.f64[1] = single ? *(const float *)(first + stride) : *(const double *)(first + stride);
    return r;
}

EG_INLINE vec v_top_bit(vec x, int w) { vec r; BY_WIDTH(TOP_BIT) return r; }
EG_INLINE vec v_halve(vec x, int w) { vec r; BY_WIDTH(HALVE) return r; }
EG_INLINE vec v_popcount(vec x, int w) { vec r; BY_WIDTH(POPCOUNT) return r; }

EG_INLINE vec v_as_it_is(vec x) { return x; }
EG_INLINE vec v_blend_words(vec yes, vec no, int bit) {
    if (bit == 1) no.u64[1] = yes.u64[1];
    return no;
}
EG_INLINE vec v_shift_lanes(vec x, vec before, int w) {
    vec r;
    r.u64[0] = w == 8 ? before.u64[1] : x.u64[0] << 8 * w | before.u64[1] >> (64 - 8 * w);
    r.u64[1] = w == 8 ? x.u64[0] : x.u64[1] << 8 * w | x.u64[0] >> (64 - 8 * w);
    return r;
}
EG_INLINE vec v_max_before(vec x, int w) { vec r; int64_t most = 0; BY_WIDTH(MAX_BEFORE) return r; }
EG_INLINE vec zip_from(vec a, vec b, int first) {
    vec r;
    int i;
    for (i = 0; i < 8; i++) r.u16[i] = (uint16_t)(a.u8[first + i] | b.u8[first + i] << 8);
    return r;
}
EG_INLINE vec v_zip_low(vec a, vec b) { return zip_from(a, b, 0); }
EG_INLINE vec v_zip_high(vec a, vec b) { return zip_from(a, b, 8); }
EG_INLINE vec v_lookup(const void *table, vec index, int size) {
    vec r;
    int i;
    (void)size;
    for (i = 0; i < 16; i++) r.u8[i] = ((const uint8_t *)table)[index.u8[i] & 63];
    return r;
}

#include "composed.h"
