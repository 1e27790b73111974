# Writing into the array of a `Dense` sink, whatever its type: one score, which is checked to fit, or a run of unit
# distances, which were checked all at once. Those stop at a *cap*, which stands for any count beyond the bound.

from libc.float cimport FLT_MAX
from libc.math cimport INFINITY, fabs, isinf
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t, uint8_t, uint16_t, uint32_t

from editgraph._kernels.base.model cimport number_of
from editgraph._kernels.base.sequences cimport Sequences, length_of
from editgraph._kernels.base.similarity cimport share_spared
from editgraph._kernels.many.sinks cimport Dense

cdef enum:
    LENGTHS_LOOKED_UP = 256  # of targets, whose worst distance with a query is worked out once for a run

ctypedef fused real_t:
    float
    double

ctypedef fused item_t:
    uint8_t
    uint16_t
    uint32_t
    int64_t
    float
    double


cdef inline void copy_edits(item_t* out, Py_ssize_t stride, const int* edits, const int* places, Py_ssize_t count,
                            int cap) noexcept nogil:
    cdef Py_ssize_t at
    if places == NULL:
        for at in range(count):
            out[at] = <item_t>min(edits[at], cap)
    elif stride == sizeof(item_t) and cap == INT32_MAX:
        for at in range(count):
            out[at] = <item_t>edits[places[at]]
    else:
        for at in range(count):
            (<item_t*>(<char*>out + at * stride))[0] = <item_t>min(edits[places[at]], cap)


cdef inline double worst_between(Dense sink, Py_ssize_t query_length, Py_ssize_t length) noexcept nogil:
    return sink.worst.distance(query_length, length) if sink.query_is_a else sink.worst.distance(length, query_length)


cdef inline double worst_at(Dense sink, Py_ssize_t query, Py_ssize_t target) noexcept nogil:
    return worst_between(sink, length_of(&sink.queries.sequences, target if sink.is_paired else query),
                         length_of(&sink.targets.sequences, target))


cdef inline void copy_similarities(Dense sink, real_t* out, Py_ssize_t query, Py_ssize_t target, const int* edits,
                                   const int* places, Py_ssize_t count, int cap) noexcept nogil:
    cdef double[LENGTHS_LOOKED_UP] by_length
    cdef Py_ssize_t known = 0 if sink.is_paired else min(sink.targets.longest + 1, count, LENGTHS_LOOKED_UP)
    cdef Sequences targets = sink.targets.sequences
    cdef Py_ssize_t stride = sink.target_stride
    cdef Py_ssize_t at, length
    cdef double worst
    cdef int distance
    for at in range(known):
        by_length[at] = worst_between(sink, length_of(&sink.queries.sequences, query), at)
    for at in range(count):
        distance = edits[at if places == NULL else places[at]]
        length = length_of(&targets, target + at)
        worst = by_length[length] if length < known else worst_at(sink, query, target + at)
        # Without branches, as unrelated words reach the worst distance at random.
        (<real_t*>(<char*>out + at * stride))[0] = <real_t>(
            (distance < cap) * max(worst - distance, 0) / worst if 0 < worst < INFINITY
            else (distance < cap) * share_spared(distance, worst))


cdef inline void write_similarity(Dense sink, char* out, double worst, int64_t score) noexcept nogil:
    cdef double similarity = 0 if score < sink.floor else share_spared(-number_of(&sink.tables.model, score), worst)
    if sink.item_size == sizeof(double):
        (<double*>out)[0] = similarity
    else:
        (<float*>out)[0] = <float>similarity


cdef inline double real_value(Dense sink, int64_t score) noexcept nogil:
    if score < sink.floor:
        return sink.real_beyond
    return sink.tables.real_score(-score if sink.tables.minimise else score)


cdef inline bint write_real(Dense sink, char* out, int64_t score) noexcept nogil:
    """Return False if the value would overflow, or if a whole one would be rounded."""
    cdef double real = real_value(sink, score)
    cdef bint is_exact = fabs(real) <= sink.highest or isinf(real)
    if sink.item_size == sizeof(double):
        (<double*>out)[0] = real
        return is_exact or not sink.tables.whole or score < sink.floor
    if not (is_exact or not sink.tables.whole and fabs(real) < FLT_MAX):
        return False
    (<float*>out)[0] = <float>real
    return True


cdef inline bint write_whole(Dense sink, char* out, int64_t score) noexcept nogil:
    """Return False if the value is out of range. One in range has the same bits in a signed and an unsigned type."""
    cdef int64_t whole = -score if sink.tables.minimise else score
    cdef double real
    if sink.tables.model.floating:
        real = real_value(sink, score)
        if not fabs(real) < <double>INT64_MAX:
            return False
        whole = <int64_t>real
    elif score < sink.floor:
        whole = sink.whole_beyond
    if not sink.lowest <= whole <= sink.highest:
        return False
    if sink.item_size == sizeof(uint32_t):
        (<uint32_t*>out)[0] = <uint32_t>whole
    elif sink.item_size == sizeof(int64_t):
        (<int64_t*>out)[0] = whole
    elif sink.item_size == sizeof(uint16_t):
        (<uint16_t*>out)[0] = <uint16_t>whole
    else:
        (<uint8_t*>out)[0] = <uint8_t>whole
    return True
