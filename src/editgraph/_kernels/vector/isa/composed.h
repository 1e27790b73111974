/* Words of the vocabulary that every back end but AVX-512 builds from the others. */
EG_INLINE vec v_max_aside(vec a, vec b, int w) { return v_max(a, b, w); }
EG_INLINE vec v_select(vec mask, vec yes, vec no) { return v_xor(no, v_and(mask, v_xor(yes, no))); }
EG_INLINE vec v_add_if_equal(vec a, vec b, vec x, vec y) { return v_add(x, v_and(v_equal(a, b, 1), y), 1); }
EG_INLINE vec v_xor_or(vec a, vec b, vec c) { return v_or(v_xor(a, b), c); }
EG_INLINE vec v_or_and_not(vec a, vec b, vec c) { return v_and_not(v_or(a, b), c); }
EG_INLINE vec v_and_not_or(vec a, vec b, vec c) { return v_or(v_and_not(a, b), c); }
EG_INLINE int v_lane(vec x, int lane, int w) {
    union { vec all; int16_t halves[sizeof(vec) / 2]; int32_t words[sizeof(vec) / 4]; } lanes;
    lanes.all = x;
    return w == 2 ? lanes.halves[lane] : lanes.words[lane];
}
