# One row of profile against profile. With "+" and "*" standing for max and plus it is Gotoh's recurrence, and read as
# they are it adds up the weights of all paths, from which come the probabilities that two columns pair:
#
#     paired[i][j]   = pair(i, j) * any[i-1][j-1]
#     deleted[i][j]  = extension(i) * (deleted + open_deletion * (paired + close_insertion * inserted))[i-1][j]
#     inserted[i][j] = extension(j) * (inserted + open_insertion * (paired + close_deletion * deleted))[i][j-1]
#     any[i][j]      = (paired + close_deletion * deleted + close_insertion * inserted)[i][j]
#
#     open_deletion  = opening(i) + turn(j)      close_deletion  = closing(i) + turn(j)
#     open_insertion = turn(i) + opening(j)      close_insertion = turn(i) + closing(j)
#
# A gap pays at both of its ends, so the same code serves backwards, with openings and closings exchanged. An extension
# is the better of what the row and the column offer. Columns are striped as in striped.pxi: a first pass follows the
# insertions within each lane, and a second adds those that come from the lanes before.
#
# The 4 that ends each call of the vocabulary is the bytes of a float.

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from editgraph._kernels.base.arithmetic cimport eg_lowest_bit
from editgraph._kernels.vector.profiles cimport FLOOR_EXPONENT, PROFILE_LANES, ProfileRow

# Types that only select a variant when the code is compiled.
ctypedef struct AllPaths:
    char unused
ctypedef struct BestPath:
    char unused

ctypedef fused paths_t:
    AllPaths
    BestPath

cdef enum:
    FLOAT_LANES = VEC_BYTES // 4


cdef inline vec either_path(vec a, vec b, paths_t* _) noexcept nogil:
    return v_add_real(a, b, 4) if paths_t is AllPaths else v_max_real(a, b, 4)


cdef inline vec then(vec a, vec b, paths_t* _) noexcept nogil:
    return v_mul_real(a, b, 4) if paths_t is AllPaths else v_add_real(a, b, 4)


cdef inline float no_path(paths_t* _) noexcept nogil:
    return 1.0 / (1ULL << -FLOOR_EXPONENT) if paths_t is AllPaths else -INFINITY


cdef inline vec floored(vec weight, paths_t* kind) noexcept nogil:
    return v_max_real(weight, v_splat_real(no_path(kind), 4), 4) if paths_t is AllPaths else weight


cdef inline void pass_within_lanes(const ProfileRow* row, Py_ssize_t at, Py_ssize_t step, float* leaving,
                                   float* through, paths_t* kind) noexcept nogil:
    """Also give the insertions that leave each lane, and what it costs to cross the whole lane."""
    cdef vec extension = v_splat_real(row.extension, 4)
    cdef vec row_turn = v_splat_real(row.turn, 4)
    cdef vec row_closing = v_splat_real(row.closing, 4)
    cdef vec end_extension = v_splat_real(row.end_extension, 4)
    cdef vec scale = v_splat_real(row.scale, 4)
    cdef vec entering = v_splat_real(no_path(kind), 4)
    cdef vec crossing = v_splat_real(1 if paths_t is AllPaths else 0, 4)
    cdef vec paired, deleted, inserted, open_insertion, close_deletion, column_extension
    for _ in range(row.depth):
        paired = then(v_load(row.any + at - step), v_load(row.pairs + at), kind)
        deleted = then(v_load(row.deleting + at), v_max_real(extension, v_load(row.end_extensions + at), 4), kind)
        if paths_t is AllPaths:
            paired = floored(v_mul_real(paired, scale, 4), kind)
            deleted = floored(v_mul_real(deleted, scale, 4), kind)
        open_insertion = either_path(row_turn, v_load(row.openings + at), kind)
        close_deletion = either_path(row_closing, v_load(row.turns + at), kind)
        column_extension = v_max_real(end_extension, v_load(row.extensions + at), 4)
        inserted = then(entering, column_extension, kind)
        entering = either_path(inserted, then(
            open_insertion, either_path(paired, then(close_deletion, deleted, kind), kind), kind), kind)
        crossing = floored(then(crossing, column_extension, kind), kind)
        v_store(row.paired + at, paired)
        v_store(row.deleted + at, deleted)
        v_store(row.inserted + at, inserted)
        at += step
    v_store(leaving, entering)
    v_store(through, crossing)


cdef inline vec pass_across_lanes(const ProfileRow* row, Py_ssize_t at, Py_ssize_t step, vec carried,
                                  paths_t* kind) noexcept nogil:
    """Finish the row, and return each lane's highest cell."""
    cdef vec row_turn = v_splat_real(row.turn, 4)
    cdef vec row_opening = v_splat_real(row.opening, 4)
    cdef vec row_closing = v_splat_real(row.closing, 4)
    cdef vec end_extension = v_splat_real(row.end_extension, 4)
    cdef vec highest = v_splat_real(no_path(kind), 4)
    cdef vec paired, deleted, inserted, open_deletion, close_deletion, close_insertion, cell
    for _ in range(row.depth):
        carried = floored(then(carried, v_max_real(end_extension, v_load(row.extensions + at), 4), kind), kind)
        inserted = either_path(v_load(row.inserted + at), carried, kind)
        if paths_t is BestPath:
            v_store(row.inserted + at, inserted)
        open_deletion = either_path(row_opening, v_load(row.turns + at), kind)
        close_deletion = either_path(row_closing, v_load(row.turns + at), kind)
        close_insertion = either_path(row_turn, v_load(row.closings + at), kind)
        deleted = v_load(row.deleted + at)
        paired = either_path(v_load(row.paired + at), then(close_insertion, inserted, kind), kind)
        cell = either_path(paired, then(close_deletion, deleted, kind), kind)
        v_store(row.any + at, cell)
        v_store(row.deleting + at, either_path(deleted, then(open_deletion, paired, kind), kind))
        highest = v_max_real(highest, cell, 4)
        at += step
    return highest


cdef void fill_profile_row_of(ProfileRow* given, paths_t* kind) noexcept nogil:
    cdef ProfileRow row = given[0]  # a copy, which no store can change
    cdef int onward = -1 if row.backwards else 1
    cdef Py_ssize_t step = onward * PROFILE_LANES
    cdef Py_ssize_t first = (row.depth - 1) * PROFILE_LANES if row.backwards else 0
    cdef Py_ssize_t last = first + (row.depth - 1) * step
    cdef int first_lane = PROFILE_LANES - 1 if row.backwards else 0
    cdef float[PROFILE_LANES] leaving, through, carried
    cdef vec highest = v_splat_real(no_path(kind), 4)
    cdef float carry = no_path(kind)
    cdef int part, lane
    for part from 0 <= part < PROFILE_LANES by FLOAT_LANES:
        pass_within_lanes(&row, first + part, step, leaving + part, through + part, kind)
    lane = first_lane
    for _ in range(PROFILE_LANES):
        carried[lane] = carry
        carry = leaving[lane] + carry * through[lane] if paths_t is AllPaths else max(leaving[lane],
                                                                                      carry + through[lane])
        lane += onward
    for part from 0 <= part < PROFILE_LANES by FLOAT_LANES:
        highest = v_max_real(highest, pass_across_lanes(&row, first + part, step, v_load(carried + part), kind), 4)
    # For the next row: the cells on the diagonal of the first group are those of the last group, a lane back.
    memcpy(row.any + first - step + (not row.backwards), row.any + last + row.backwards,
           (PROFILE_LANES - 1) * sizeof(float))
    row.any[first - step + first_lane] = no_path(kind)
    if paths_t is AllPaths:
        v_store(leaving, highest)
        carry = leaving[0]
        for lane in range(1, FLOAT_LANES):
            carry = max(carry, leaving[lane])
        given.highest = carry


cdef void fill_profile_row(ProfileRow* row) noexcept nogil:
    if row.sums:
        fill_profile_row_of(row, <AllPaths*>NULL)
    else:
        fill_profile_row_of(row, <BestPath*>NULL)


cdef void mix_floats(float* out, float base, const float** arrays, const float* shares, int count,
                     Py_ssize_t size) noexcept nogil:
    """out = base + shares[0] * arrays[0] + shares[1] * arrays[1] ..., for a multiple of PROFILE_LANES."""
    cdef vec[PROFILE_LANES] totals
    cdef Py_ssize_t at
    cdef int which, part
    for at from 0 <= at < size by PROFILE_LANES:
        for part in range(PROFILE_LANES // FLOAT_LANES):
            totals[part] = v_splat_real(base, 4)
        for which in range(count):
            for part in range(PROFILE_LANES // FLOAT_LANES):
                totals[part] = v_add_real(totals[part], v_mul_real(
                    v_load(arrays[which] + at + part * FLOAT_LANES), v_splat_real(shares[which], 4), 4), 4)
        for part in range(PROFILE_LANES // FLOAT_LANES):
            v_store(out + at + part * FLOAT_LANES, totals[part])


cdef Py_ssize_t products_above(const float* a, const float* b, Py_ssize_t size, float least, int* out) noexcept nogil:
    """List the places where a * b is above `least`. Floats that are not negative compare as integers do."""
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t at
    cdef uint64_t above
    for at from 0 <= at < size by FLOAT_LANES:
        above = v_greater_bits(v_mul_real(v_load(a + at), v_load(b + at), 4), v_splat_real(least, 4), 4)
        while above:
            out[count] = at + eg_lowest_bit(above)
            count += 1
            above &= above - 1
    return count
