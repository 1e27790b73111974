/* The vocabulary of vocabulary.pxi on 64-bit Arm. */
#include <arm_neon.h>
#include "compiler.h"

typedef uint8x16_t vec;
#define AS(type, x) vreinterpretq_##type##_u8(x)
#define FROM(type, x) vreinterpretq_u8_##type(x)
#define ON(op, result, type, a, b) FROM(result, op##_##type(AS(type, a), AS(type, b)))
#define BY_WIDTH(op, a, b) \
    (w == 1 ? op##_u8(a, b) : w == 2 ? ON(op, u16, u16, a, b) : w == 4 ? ON(op, u32, u32, a, b) : ON(op, u64, u64, a, b))

EG_INLINE vec v_load(const void *p) { return vld1q_u8((const uint8_t *)p); }
EG_INLINE void v_store(void *p, vec x) { vst1q_u8((uint8_t *)p, x); }
EG_INLINE vec v_gather(const uint8_t **starts, int step, ptrdiff_t offset) { (void)step; return v_load(starts[0] + offset); }
EG_INLINE vec v_splat(int64_t x, int w) {
    return w == 1 ? vdupq_n_u8((uint8_t)x) : w == 2 ? FROM(u16, vdupq_n_u16((uint16_t)x))
         : w == 4 ? FROM(u32, vdupq_n_u32((uint32_t)x)) : FROM(u64, vdupq_n_u64((uint64_t)x));
}

EG_INLINE vec v_and(vec a, vec b) { return vandq_u8(a, b); }
EG_INLINE vec v_or(vec a, vec b) { return vorrq_u8(a, b); }
EG_INLINE vec v_xor(vec a, vec b) { return veorq_u8(a, b); }
EG_INLINE vec v_and_not(vec a, vec b) { return vbicq_u8(a, b); }

EG_INLINE vec v_add(vec a, vec b, int w) { return BY_WIDTH(vaddq, a, b); }
EG_INLINE vec v_sub(vec a, vec b, int w) { return BY_WIDTH(vsubq, a, b); }
EG_INLINE vec v_sub_floor(vec a, vec b, int w) { return w == 1 ? vqsubq_u8(a, b) : ON(vqsubq, u16, u16, a, b); }
EG_INLINE vec v_add_clamped(vec a, vec b) { return ON(vqaddq, s8, s8, a, b); }
EG_INLINE vec v_sub_clamped(vec a, vec b) { return ON(vqsubq, s8, s8, a, b); }
EG_INLINE vec v_max(vec a, vec b, int w) {
    return w == 1 ? ON(vmaxq, s8, s8, a, b) : w == 2 ? ON(vmaxq, s16, s16, a, b) : ON(vmaxq, s32, s32, a, b);
}
EG_INLINE uint64_t lane_bits(vec mask, int w) {
    static const uint8_t weights[4][16] = {
        {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128},
        {1, 0, 2, 0, 4, 0, 8, 0, 16, 0, 32, 0, 64, 0, 128, 0},
        {1, 0, 0, 0, 2, 0, 0, 0, 4, 0, 0, 0, 8, 0, 0, 0},
        {1, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0},
    };
    mask = v_and(mask, v_load(weights[w == 8 ? 3 : w / 2]));
    return w == 1 ? vaddv_u8(vget_low_u8(mask)) | (uint64_t)vaddv_u8(vget_high_u8(mask)) << 8 : vaddvq_u8(mask);
}
EG_INLINE uint64_t v_greater_bits(vec a, vec b, int w) {
    return lane_bits(w == 1 ? vcgtq_s8(AS(s8, a), AS(s8, b)) : w == 2 ? ON(vcgtq, u16, s16, a, b)
                   : w == 4 ? ON(vcgtq, u32, s32, a, b) : ON(vcgtq, u64, s64, a, b), w);
}
EG_INLINE uint64_t v_equal_bits(vec a, vec b, int w) { return lane_bits(BY_WIDTH(vceqq, a, b), w); }
EG_INLINE vec v_equal(vec a, vec b, int w) { return BY_WIDTH(vceqq, a, b); }
EG_INLINE vec v_if_equal(vec a, vec b, vec yes, vec no, int w) { return vbslq_u8(BY_WIDTH(vceqq, a, b), yes, no); }

#define REAL(op, a, b) (w == 4 ? ON(op, f32, f32, a, b) : ON(op, f64, f64, a, b))
EG_INLINE vec v_splat_real(double x, int w) { return w == 4 ? FROM(f32, vdupq_n_f32((float)x)) : FROM(f64, vdupq_n_f64(x)); }
EG_INLINE vec v_add_real(vec a, vec b, int w) { return REAL(vaddq, a, b); }
EG_INLINE vec v_sub_real(vec a, vec b, int w) { return REAL(vsubq, a, b); }
EG_INLINE vec v_mul_real(vec a, vec b, int w) { return REAL(vmulq, a, b); }
EG_INLINE vec v_max_real(vec a, vec b, int w) { return REAL(vmaxq, a, b); }
EG_INLINE vec v_gather_doubles(const char *first, ptrdiff_t stride, int single) {
    double low = single ? *(const float *)first : *(const double *)first;
    double high = single ? *(const float *)(first + stride) : *(const double *)(first + stride);
    return FROM(f64, vsetq_lane_f64(high, vdupq_n_f64(low), 1));
}

EG_INLINE vec v_top_bit(vec x, int w) {
    return w == 2 ? FROM(u16, vshrq_n_u16(AS(u16, x), 15)) : w == 4 ? FROM(u32, vshrq_n_u32(AS(u32, x), 31))
                                                                    : FROM(u64, vshrq_n_u64(AS(u64, x), 63));
}
EG_INLINE vec v_halve(vec x, int w) {
    return w == 4 ? FROM(u32, vshrq_n_u32(AS(u32, x), 1)) : FROM(u64, vshrq_n_u64(AS(u64, x), 1));
}
EG_INLINE vec v_popcount(vec x, int w) {
    x = vcntq_u8(x);
    if (w >= 2) x = FROM(u16, vpaddlq_u8(x));
    if (w >= 4) x = FROM(u32, vpaddlq_u16(AS(u16, x)));
    return w == 8 ? FROM(u64, vpaddlq_u32(AS(u32, x))) : x;
}

EG_INLINE vec v_as_it_is(vec x) { return x; }
EG_INLINE vec v_blend_words(vec yes, vec no, int bit) {
    return bit == 1 ? vcombine_u8(vget_low_u8(no), vget_high_u8(yes)) : no;
}
EG_INLINE vec v_shift_lanes(vec x, vec before, int w) {
    if (w == 1) return vextq_u8(before, x, 15);
    return w == 2 ? vextq_u8(before, x, 14) : w == 4 ? vextq_u8(before, x, 12) : vextq_u8(before, x, 8);
}
EG_INLINE vec v_max_before(vec x, int w) {
    vec zero = vdupq_n_u8(0);
    x = v_shift_lanes(x, zero, w);
    if (w == 2) x = v_max(x, v_shift_lanes(x, zero, 2), w);
    x = v_max(x, v_shift_lanes(x, zero, 4), w);
    return v_max(x, v_shift_lanes(x, zero, 8), w);
}
EG_INLINE vec v_zip_low(vec a, vec b) { return vzip1q_u8(a, b); }
EG_INLINE vec v_zip_high(vec a, vec b) { return vzip2q_u8(a, b); }
EG_INLINE vec v_lookup(const void *table, vec index, int size) {
    const uint8_t *bytes = (const uint8_t *)table;
    if (size <= 16) return vqtbl1q_u8(v_load(bytes), index);
    return size <= 32 ? vqtbl2q_u8(vld1q_u8_x2(bytes), index) : vqtbl4q_u8(vld1q_u8_x4(bytes), index);
}

#include "composed.h"
