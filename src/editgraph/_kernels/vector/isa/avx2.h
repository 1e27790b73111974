/* The vocabulary of vocabulary.pxi on AVX2. */
#include <immintrin.h>
#include "compiler.h"

typedef __m256i vec;
#define BY_WIDTH(op, a, b) (w == 1 ? op##8(a, b) : w == 2 ? op##16(a, b) : w == 4 ? op##32(a, b) : op##64(a, b))

EG_INLINE vec v_load(const void *p) { return _mm256_loadu_si256((const vec *)p); }
EG_INLINE void v_store(void *p, vec x) { _mm256_storeu_si256((vec *)p, x); }
EG_INLINE vec v_gather(const uint8_t **starts, int step, ptrdiff_t offset) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_loadu_si128((const __m128i *)(starts[0] + offset))),
                                   _mm_loadu_si128((const __m128i *)(starts[step] + offset)), 1);
}
EG_INLINE vec v_splat(int64_t x, int w) {
    return w == 1 ? _mm256_set1_epi8((char)x) : w == 2 ? _mm256_set1_epi16((short)x)
         : w == 4 ? _mm256_set1_epi32((int)x) : _mm256_set1_epi64x(x);
}

EG_INLINE vec v_and(vec a, vec b) { return _mm256_and_si256(a, b); }
EG_INLINE vec v_or(vec a, vec b) { return _mm256_or_si256(a, b); }
EG_INLINE vec v_xor(vec a, vec b) { return _mm256_xor_si256(a, b); }
EG_INLINE vec v_and_not(vec a, vec b) { return _mm256_andnot_si256(b, a); }

EG_INLINE vec v_add(vec a, vec b, int w) { return BY_WIDTH(_mm256_add_epi, a, b); }
EG_INLINE vec v_sub(vec a, vec b, int w) { return BY_WIDTH(_mm256_sub_epi, a, b); }
EG_INLINE vec v_sub_floor(vec a, vec b, int w) { return w == 1 ? _mm256_subs_epu8(a, b) : _mm256_subs_epu16(a, b); }
EG_INLINE vec v_add_clamped(vec a, vec b) { return _mm256_adds_epi8(a, b); }
EG_INLINE vec v_sub_clamped(vec a, vec b) { return _mm256_subs_epi8(a, b); }
EG_INLINE vec v_max(vec a, vec b, int w) {
    return w == 1 ? _mm256_max_epi8(a, b) : w == 2 ? _mm256_max_epi16(a, b) : _mm256_max_epi32(a, b);
}
EG_INLINE uint64_t lane_bits(vec mask, int w) {
    if (w == 1) return (uint32_t)_mm256_movemask_epi8(mask);
    if (w == 4) return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(mask));
    if (w == 8) return (uint32_t)_mm256_movemask_pd(_mm256_castsi256_pd(mask));
    return (uint32_t)_mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(mask), _mm256_extracti128_si256(mask, 1)));
}
EG_INLINE uint64_t v_greater_bits(vec a, vec b, int w) { return lane_bits(BY_WIDTH(_mm256_cmpgt_epi, a, b), w); }
EG_INLINE uint64_t v_equal_bits(vec a, vec b, int w) { return lane_bits(BY_WIDTH(_mm256_cmpeq_epi, a, b), w); }
EG_INLINE vec v_equal(vec a, vec b, int w) { return BY_WIDTH(_mm256_cmpeq_epi, a, b); }
EG_INLINE vec v_if_equal(vec a, vec b, vec yes, vec no, int w) {
    return v_xor(no, v_and(BY_WIDTH(_mm256_cmpeq_epi, a, b), v_xor(yes, no)));
}

#define REAL(op, a, b) \
    (w == 4 ? _mm256_castps_si256(op##_ps(_mm256_castsi256_ps(a), _mm256_castsi256_ps(b))) \
            : _mm256_castpd_si256(op##_pd(_mm256_castsi256_pd(a), _mm256_castsi256_pd(b))))
EG_INLINE vec v_splat_real(double x, int w) {
    return w == 4 ? _mm256_castps_si256(_mm256_set1_ps((float)x)) : _mm256_castpd_si256(_mm256_set1_pd(x));
}
EG_INLINE vec v_add_real(vec a, vec b, int w) { return REAL(_mm256_add, a, b); }
EG_INLINE vec v_sub_real(vec a, vec b, int w) { return REAL(_mm256_sub, a, b); }
EG_INLINE vec v_mul_real(vec a, vec b, int w) { return REAL(_mm256_mul, a, b); }
EG_INLINE vec v_max_real(vec a, vec b, int w) { return REAL(_mm256_max, a, b); }
#define AT(type, k) (*(const type *)(first + k * stride))
EG_INLINE vec v_gather_doubles(const char *first, ptrdiff_t stride, int single) {
    return _mm256_castpd_si256(single ? _mm256_cvtps_pd(_mm_setr_ps(AT(float, 0), AT(float, 1), AT(float, 2), AT(float, 3)))
                                      : _mm256_setr_pd(AT(double, 0), AT(double, 1), AT(double, 2), AT(double, 3)));
}

EG_INLINE vec v_top_bit(vec x, int w) {
    return w == 2 ? _mm256_srli_epi16(x, 15) : w == 4 ? _mm256_srli_epi32(x, 31) : _mm256_srli_epi64(x, 63);
}
EG_INLINE vec v_halve(vec x, int w) { return w == 4 ? _mm256_srli_epi32(x, 1) : _mm256_srli_epi64(x, 1); }
EG_INLINE vec v_popcount(vec x, int w) {
    const vec nibble = _mm256_set1_epi8(15);
    const vec counts = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    x = v_add(_mm256_shuffle_epi8(counts, v_and(x, nibble)),
              _mm256_shuffle_epi8(counts, v_and(_mm256_srli_epi16(x, 4), nibble)), 1);
    if (w == 8) return _mm256_sad_epu8(x, _mm256_setzero_si256());
    if (w >= 2) x = _mm256_maddubs_epi16(x, _mm256_set1_epi8(1));
    return w == 4 ? _mm256_madd_epi16(x, _mm256_set1_epi16(1)) : x;
}

EG_INLINE vec v_as_it_is(vec x) { EG_KEEP_VECTOR(x); return x; }
EG_INLINE vec v_blend_words(vec yes, vec no, int bit) {
    return bit == 1 ? _mm256_blend_epi32(no, yes, 0xcc) : _mm256_blend_epi32(no, yes, 0xf0);
}
EG_INLINE vec v_shift_lanes(vec x, vec before, int w) {
    vec halves = _mm256_permute2x128_si256(before, x, 0x21);
    if (w == 1) return _mm256_alignr_epi8(x, halves, 15);
    return w == 2 ? _mm256_alignr_epi8(x, halves, 14) : w == 4 ? _mm256_alignr_epi8(x, halves, 12)
                                                               : _mm256_alignr_epi8(x, halves, 8);
}
EG_INLINE vec v_max_before(vec x, int w) {
    vec last;
    if (w == 2) x = v_max(x, _mm256_slli_si256(x, 2), w);
    x = v_max(x, _mm256_slli_si256(x, 4), w);
    x = v_max(x, _mm256_slli_si256(x, 8), w);
    last = _mm256_shuffle_epi8(x, w == 2 ? _mm256_set1_epi16(0x0f0e) : _mm256_set1_epi32(0x0f0e0d0c));
    x = w == 2 ? _mm256_slli_si256(x, 2) : _mm256_slli_si256(x, 4);
    return v_max(x, _mm256_permute2x128_si256(last, last, 0x08), w);
}
EG_INLINE vec v_zip_low(vec a, vec b) { return _mm256_unpacklo_epi8(a, b); }
EG_INLINE vec v_zip_high(vec a, vec b) { return _mm256_unpackhi_epi8(a, b); }
EG_INLINE vec lookup32(const __m128i *table, vec index) {
    /* A shuffle gives zero where the top bit of the index is set. */
    vec low = v_add(index, _mm256_set1_epi8(0x70), 1), high = v_sub(index, _mm256_set1_epi8(16), 1);
    return v_or(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(table)), low),
                _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(table + 1)), high));
}
EG_INLINE vec v_lookup(const void *table, vec index, int size) {
    const __m128i *quarters = (const __m128i *)table;
    vec within = v_and(index, _mm256_set1_epi8(31));
    if (size <= 16) return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(quarters)), index);
    if (size <= 32) return lookup32(quarters, index);
    return _mm256_blendv_epi8(lookup32(quarters, within), lookup32(quarters + 2, within), _mm256_slli_epi16(index, 2));
}

#include "composed.h"
