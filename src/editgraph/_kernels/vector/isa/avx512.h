/* The vocabulary of vocabulary.pxi on AVX-512 as Skylake has it. */
#include <immintrin.h>
#include "compiler.h"

typedef __m512i vec;
#define BY_WIDTH(op, ...) \
    (w == 1 ? op##8(__VA_ARGS__) : w == 2 ? op##16(__VA_ARGS__) : w == 4 ? op##32(__VA_ARGS__) : op##64(__VA_ARGS__))

EG_INLINE vec v_load(const void *p) { return _mm512_loadu_si512(p); }
EG_INLINE void v_store(void *p, vec x) { _mm512_storeu_si512(p, x); }
EG_INLINE vec v_gather(const uint8_t **starts, int step, ptrdiff_t offset) {
    vec x = _mm512_castsi128_si512(_mm_loadu_si128((const __m128i *)(starts[0] + offset)));
    x = _mm512_mask_broadcast_i32x4(x, 0x00f0, _mm_loadu_si128((const __m128i *)(starts[step] + offset)));
    x = _mm512_mask_broadcast_i32x4(x, 0x0f00, _mm_loadu_si128((const __m128i *)(starts[2 * step] + offset)));
    return _mm512_mask_broadcast_i32x4(x, 0xf000, _mm_loadu_si128((const __m128i *)(starts[3 * step] + offset)));
}
EG_INLINE int v_lane(vec x, int lane, int w) {
    x = w == 2 ? _mm512_permutexvar_epi16(_mm512_set1_epi16((short)lane), x)
               : _mm512_permutexvar_epi32(_mm512_set1_epi32(lane), x);
    return w == 2 ? (int16_t)_mm_cvtsi128_si32(_mm512_castsi512_si128(x)) : _mm_cvtsi128_si32(_mm512_castsi512_si128(x));
}
EG_INLINE vec v_splat(int64_t x, int w) {
    return w == 1 ? _mm512_set1_epi8((char)x) : w == 2 ? _mm512_set1_epi16((short)x)
         : w == 4 ? _mm512_set1_epi32((int)x) : _mm512_set1_epi64(x);
}

EG_INLINE vec v_add(vec a, vec b, int w) { return BY_WIDTH(_mm512_add_epi, a, b); }
EG_INLINE vec v_sub(vec a, vec b, int w) { return BY_WIDTH(_mm512_sub_epi, a, b); }
EG_INLINE vec v_sub_floor(vec a, vec b, int w) { return w == 1 ? _mm512_subs_epu8(a, b) : _mm512_subs_epu16(a, b); }
EG_INLINE vec v_add_clamped(vec a, vec b) { return _mm512_adds_epi8(a, b); }
EG_INLINE vec v_sub_clamped(vec a, vec b) { return _mm512_subs_epi8(a, b); }
EG_INLINE vec v_max(vec a, vec b, int w) { return BY_WIDTH(_mm512_max_epi, a, b); }
EG_INLINE uint64_t v_greater_bits(vec a, vec b, int w) {
    return w == 1 ? _mm512_cmpgt_epi8_mask(a, b) : w == 2 ? _mm512_cmpgt_epi16_mask(a, b)
         : w == 4 ? _mm512_cmpgt_epi32_mask(a, b) : _mm512_cmpgt_epi64_mask(a, b);
}
EG_INLINE uint64_t v_equal_bits(vec a, vec b, int w) {
    return w == 1 ? _mm512_cmpeq_epi8_mask(a, b) : w == 2 ? _mm512_cmpeq_epi16_mask(a, b)
         : w == 4 ? _mm512_cmpeq_epi32_mask(a, b) : _mm512_cmpeq_epi64_mask(a, b);
}
/* Intel runs a 512-bit max on one port only; a compare and a blend can use the other. */
EG_INLINE vec v_max_aside(vec a, vec b, int w) {
    return w == 1 ? _mm512_mask_blend_epi8(_mm512_cmpgt_epi8_mask(b, a), a, b)
         : w == 2 ? _mm512_mask_blend_epi16(_mm512_cmpgt_epi16_mask(b, a), a, b)
                  : _mm512_mask_blend_epi32(_mm512_cmpgt_epi32_mask(b, a), a, b);
}
EG_INLINE vec v_equal(vec a, vec b, int w) {
    uint64_t bits = v_equal_bits(a, b, w);
    return w == 1 ? _mm512_movm_epi8(bits) : w == 2 ? _mm512_movm_epi16((__mmask32)bits)
         : w == 4 ? _mm512_movm_epi32((__mmask16)bits) : _mm512_movm_epi64((__mmask8)bits);
}
EG_INLINE vec v_if_equal(vec a, vec b, vec yes, vec no, int w) {
    return w == 1 ? _mm512_mask_blend_epi8(_mm512_cmpeq_epi8_mask(a, b), no, yes)
         : w == 2 ? _mm512_mask_blend_epi16(_mm512_cmpeq_epi16_mask(a, b), no, yes)
                  : _mm512_mask_blend_epi32(_mm512_cmpeq_epi32_mask(a, b), no, yes);
}
EG_INLINE vec v_add_if_equal(vec a, vec b, vec x, vec y) {
    return _mm512_mask_add_epi8(x, _mm512_cmpeq_epi8_mask(a, b), x, y);
}

EG_INLINE vec v_and(vec a, vec b) { return _mm512_and_si512(a, b); }
EG_INLINE vec v_or(vec a, vec b) { return _mm512_or_si512(a, b); }
EG_INLINE vec v_xor(vec a, vec b) { return _mm512_xor_si512(a, b); }
EG_INLINE vec v_and_not(vec a, vec b) { return _mm512_andnot_si512(b, a); }
EG_INLINE vec v_select(vec mask, vec yes, vec no) { return _mm512_ternarylogic_epi64(no, mask, yes, 0xb8); }
EG_INLINE vec v_xor_or(vec a, vec b, vec c) { return _mm512_ternarylogic_epi64(a, b, c, 0xbe); }
EG_INLINE vec v_or_and_not(vec a, vec b, vec c) { return _mm512_ternarylogic_epi64(a, b, c, 0x54); }
EG_INLINE vec v_and_not_or(vec a, vec b, vec c) { return _mm512_ternarylogic_epi64(c, a, b, 0xf4); }

#define REAL(op, a, b) \
    (w == 4 ? _mm512_castps_si512(op##_ps(_mm512_castsi512_ps(a), _mm512_castsi512_ps(b))) \
            : _mm512_castpd_si512(op##_pd(_mm512_castsi512_pd(a), _mm512_castsi512_pd(b))))
EG_INLINE vec v_splat_real(double x, int w) {
    return w == 4 ? _mm512_castps_si512(_mm512_set1_ps((float)x)) : _mm512_castpd_si512(_mm512_set1_pd(x));
}
EG_INLINE vec v_add_real(vec a, vec b, int w) { return REAL(_mm512_add, a, b); }
EG_INLINE vec v_sub_real(vec a, vec b, int w) { return REAL(_mm512_sub, a, b); }
EG_INLINE vec v_mul_real(vec a, vec b, int w) { return REAL(_mm512_mul, a, b); }
EG_INLINE vec v_max_real(vec a, vec b, int w) { return REAL(_mm512_max, a, b); }
#define AT(type, k) (*(const type *)(first + k * stride))
#define EIGHT(type) AT(type, 7), AT(type, 6), AT(type, 5), AT(type, 4), AT(type, 3), AT(type, 2), AT(type, 1), AT(type, 0)
EG_INLINE vec v_gather_doubles(const char *first, ptrdiff_t stride, int single) {
    return _mm512_castpd_si512(single ? _mm512_cvtps_pd(_mm256_set_ps(EIGHT(float))) : _mm512_set_pd(EIGHT(double)));
}

EG_INLINE vec v_top_bit(vec x, int w) {
    return w == 2 ? _mm512_srli_epi16(x, 15) : w == 4 ? _mm512_srli_epi32(x, 31) : _mm512_srli_epi64(x, 63);
}
EG_INLINE vec v_halve(vec x, int w) { return w == 4 ? _mm512_srli_epi32(x, 1) : _mm512_srli_epi64(x, 1); }
EG_INLINE vec v_popcount(vec x, int w) {
    const vec nibble = _mm512_set1_epi8(15);
    const vec counts = _mm512_broadcast_i32x4(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    x = v_add(_mm512_shuffle_epi8(counts, v_and(x, nibble)),
              _mm512_shuffle_epi8(counts, v_and(_mm512_srli_epi16(x, 4), nibble)), 1);
    if (w == 8) return _mm512_sad_epu8(x, _mm512_setzero_si512());
    if (w >= 2) x = _mm512_maddubs_epi16(x, _mm512_set1_epi8(1));
    return w == 4 ? _mm512_madd_epi16(x, _mm512_set1_epi16(1)) : x;
}

EG_INLINE vec v_as_it_is(vec x) { EG_KEEP_VECTOR(x); return x; }
EG_INLINE vec v_blend_words(vec yes, vec no, int bit) {
    return _mm512_mask_blend_epi64(bit == 1 ? 0xaa : bit == 2 ? 0xcc : 0xf0, no, yes);
}
EG_INLINE vec v_shift_lanes(vec x, vec before, int w) {
    if (w == 1) return _mm512_alignr_epi8(x, _mm512_alignr_epi64(x, before, 6), 15);
    return w == 2 ? _mm512_alignr_epi8(x, _mm512_alignr_epi64(x, before, 6), 14)
         : w == 4 ? _mm512_alignr_epi32(x, before, 15) : _mm512_alignr_epi64(x, before, 7);
}
EG_INLINE vec v_max_before(vec x, int w) {
    vec zero = _mm512_setzero_si512(), last;
    if (w == 2) x = v_max(x, _mm512_bslli_epi128(x, 2), w);
    x = v_max(x, _mm512_bslli_epi128(x, 4), w);
    x = v_max(x, _mm512_bslli_epi128(x, 8), w);
    last = _mm512_shuffle_epi8(x, w == 2 ? _mm512_set1_epi16(0x0f0e) : _mm512_set1_epi32(0x0f0e0d0c));
    x = v_max(w == 2 ? _mm512_bslli_epi128(x, 2) : _mm512_bslli_epi128(x, 4), _mm512_alignr_epi64(last, zero, 6), w);
    return v_max(x, v_max(_mm512_alignr_epi64(last, zero, 4), _mm512_alignr_epi64(last, zero, 2), w), w);
}
EG_INLINE vec v_zip_low(vec a, vec b) { return _mm512_unpacklo_epi8(a, b); }
EG_INLINE vec v_zip_high(vec a, vec b) { return _mm512_unpackhi_epi8(a, b); }
EG_INLINE vec v_lookup(const void *table, vec index, int size) {
    /* A shuffle reads 16 entries. Each later quarter of the table overwrites the lanes whose index reaches it. */
#define QUARTER(k) _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)table + k))
#define OVERWRITE(k) _mm512_mask_shuffle_epi8(found, _mm512_cmpge_epu8_mask(index, v_splat(16 * k, 1)), QUARTER(k), index)
    vec found = _mm512_shuffle_epi8(QUARTER(0), index);
    if (size <= 16) return found;
    found = OVERWRITE(1);
    if (size <= 32) return found;
    found = OVERWRITE(2);
    return OVERWRITE(3);
}
