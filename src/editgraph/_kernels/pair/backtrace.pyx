"""The one backtrace of all vector kernels. It reads scores, not pointers, so the fills need not make any.

Knowing the lifted score S of the cell it stands on, it takes the first of these that holds:

    a pair                  the cell up and to the left reaches S - gain
    a deletion of k rows    the cell k rows up reaches S + the gap's opening
    an insertion            what is left; it ends at the first cell to the left that reaches S + the opening

Cells outside a pruned band hold lower bounds, which is why it only ever asks whether a cell *reaches* a score.
"""

from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint64_t
from libc.string cimport memcmp

from editgraph._kernels.base.arithmetic cimport WORD_BITS, eg_lowest_bit, eg_prefetch
from editgraph._kernels.base.model cimport (
    DELETION, INSERTION, OSA, Model, code_t, deletion_of, insertion_of, pair_gain, pair_op, pair_score,
)
from editgraph._kernels.base.path cimport Result, prepend
from editgraph._kernels.base.problem cimport A_START, B_START, LOCAL, End, Pair, gap_loss, surcharge_in
from editgraph._kernels.vector.one_pair.tile cimport DELETE_BITS, PAIR_BITS, SWAP_BITS, edge_row_bytes, place_of_word

cdef enum:
    STEPS_AHEAD = 12  # to which a diagonal's cells are fetched early
    SHORT_RUN = 8  # matches that are counted without a branch

cdef const char* EDIT_OPS = "IDXX"  # by whether a pair is optimal, and then a deletion


cdef inline int64_t lane(const char* lanes, Py_ssize_t index, int width) noexcept nogil:
    if width == 2:
        return (<const int16_t*>lanes)[index]
    return (<const int8_t*>lanes)[index] if width == 1 else (<const int32_t*>lanes)[index]


cdef inline int64_t striped_at(const View* view, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    if row == 0:
        return view.base + lane(view.cells, column, view.width)
    cdef Py_ssize_t index = <uint64_t>(row - 1) * view.depth_inverse >> 32
    cdef const char* vectors = (view.cells + view.edge_bytes
                                + column * (view.depth + 1) * view.vector_bytes)
    # The last vector of a column holds the deletions that enter each lane from the lanes above.
    return view.base + max(lane(vectors + (row - 1 - index * view.depth) * view.vector_bytes, index, view.width),
                           lane(vectors + view.depth * view.vector_bytes, index, view.width))


cdef Py_ssize_t follow_diagonal(const View* view, const Pair* pair, Py_ssize_t i, Py_ssize_t j, int64_t* lifted,
                                int64_t* lift, Result* result) noexcept nogil:
    """Take the optimal pairs that lead up to (i, j) within one striped tile, and return how many that was.

    Most steps under a matrix are these, and a loop of their own can keep its state in registers.
    """
    cdef Model model = pair.model[0]
    cdef Result own = result[0]
    cdef const code_t* a = pair.a + i - 1
    cdef const code_t* b = pair.b + j - 1
    cdef Py_ssize_t steps = 0
    cdef Py_ssize_t most = min(i - view.top - 1, j - view.left)
    cdef Py_ssize_t row = i - view.top - 2
    cdef Py_ssize_t size = view.vector_bytes
    cdef Py_ssize_t last = (view.depth - 1) * size
    cdef Py_ssize_t stride = last + 2 * size
    cdef Py_ssize_t index = <uint64_t>row * view.depth_inverse >> 32
    cdef Py_ssize_t level = (row - index * view.depth) * size
    cdef Py_ssize_t level_ahead = (row + STEPS_AHEAD * (view.depth - 1)) % view.depth * size
    cdef const char* vectors = view.cells + view.edge_bytes + (j - view.left - 1) * stride
    cdef int64_t score = lifted[0] - view.base
    cdef int64_t zero = lift[0] - view.base
    cdef int64_t before, gaps
    cdef int width = view.width
    cdef bint local = pair.mode & LOCAL
    cdef code_t x, y
    while steps < most and not (local and score == zero):
        if steps + STEPS_AHEAD < most:
            # Every column lies in other cache lines.
            eg_prefetch(vectors - STEPS_AHEAD * stride + level_ahead)
            eg_prefetch(vectors - STEPS_AHEAD * stride + last + size)
        x, y = (a - steps)[0], (b - steps)[0]
        gaps = deletion_of(&model, x) + insertion_of(&model, y)
        before = score - pair_score(&model, x, y) - gaps
        if max(lane(vectors + level, index, width), lane(vectors + last + size, index, width)) < before:
            break
        prepend(&own, pair_op(&model, x, y), 1)
        score = before
        zero = zero - gaps
        steps = steps + 1
        vectors = vectors - stride
        index = index - (level == 0)
        level = level - size if level else last
        level_ahead = level_ahead - size if level_ahead else last
    lifted[0] = score + view.base
    lift[0] = zero + view.base
    result[0] = own
    return steps


cdef int64_t lifted_at(const View* view, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    return striped_at(view, i - view.top, j - view.left)


cdef inline bint reaches(const View* view, Py_ssize_t i, Py_ssize_t j, int64_t lifted) noexcept nogil:
    """Whether cell (i, j) has at least this lifted score."""
    cdef const Wavefront* front
    cdef int64_t loss
    if view.layout == STRIPED:
        return striped_at(view, i - view.top, j - view.left) >= lifted
    if view.layout == LANES:
        return (view.base + i * view.row_step + j * view.column_step
                + lane(view.cells + (j * view.depth + i) * view.vector_bytes, 0, view.width)) >= lifted
    loss = view.match_gain * (i + j) - 2 * lifted
    if loss < 0:
        return False
    front = <const Wavefront*>view.cells + min(loss // view.loss_unit, view.last_front)
    return front.low <= j - i <= front.high and front.furthest[j - i] >= i


cdef inline bint bit_at(const View* view, int which, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
    cdef size_t row = i - view.top - 1
    cdef size_t word = row // WORD_BITS
    cdef Py_ssize_t step = j - view.left - 1 + word  # each word lags by a step
    cdef const char* column = view.cells + (step * view.kinds + which) * (view.depth * view.vector_bytes)
    cdef size_t lanes = <size_t>view.vector_bytes // sizeof(uint64_t)
    return (<const uint64_t*>column)[place_of_word(word, view.depth, lanes)] >> (row % WORD_BITS) & 1


cdef inline int look_at(View* view, Py_ssize_t i, Py_ssize_t j, int64_t lifted) except -1 nogil:
    if i <= view.top or j <= view.left:
        view.seek(view, i, j, lifted)
    return 0


cdef inline bint pair_is_optimal(const View* view, const Pair* pair, Py_ssize_t i, Py_ssize_t j,
                                 int64_t lifted) noexcept nogil:
    cdef Py_ssize_t at
    if view.layout == BITS:
        return bit_at(view, PAIR_BITS, i, j)
    if pair.blocked_starts != NULL:
        for at in range(pair.blocked_starts[j - 1], pair.blocked_starts[j]):
            if pair.blocked_rows[at] == i - 1:
                return False
    return reaches(view, i - 1, j - 1, lifted - pair_gain(pair.model, pair.a[i - 1], pair.b[j - 1]))


cdef bint deletion_goes_on(const View* view, const Pair* pair, Py_ssize_t i, Py_ssize_t j, int64_t lifted,
                           Py_ssize_t length) noexcept nogil:
    """Whether a deletion that ends `length` rows below (i, j), with this score, can start above that cell."""
    cdef const Model* model = pair.model
    cdef int64_t surcharge = surcharge_in(pair, j)
    cdef int64_t above
    if view.layout == BITS:
        return bit_at(view, DELETE_BITS, i, j)
    while i > view.top:
        i -= 1
        length += 1
        if view.layout == STRIPED:  # a cell takes long to find, so it is read once
            above = lifted_at(view, i, j) - lifted
            if not length * surcharge <= above < gap_loss(pair, DELETION, j, length):
                return above >= length * surcharge
        elif not reaches(view, i, j, lifted):
            return False
        elif reaches(view, i, j, lifted + gap_loss(pair, DELETION, j, length)):
            return True
    if i == 0:
        return False
    # The top edge holds the best deletions of each piece into the first row.
    cdef const char* entering = view.cells + edge_row_bytes(view.width)
    if view.base + lane(entering, j - view.left, view.width) - (length - 1) * surcharge >= lifted:
        return True
    return model.gaps.two_pieces and (
        view.base + lane(entering + edge_row_bytes(view.width), j - view.left, view.width)
        - (length - 1) * model.gaps.short_surcharge >= lifted)


cdef int prefer_mismatch(View* view, const Pair* pair, End* end, int64_t* lift) except -1 nogil:
    """Move a free end on by one if that turns a last gap into a pair."""
    cdef const Model* model = pair.model
    cdef bint along_a = end.i < pair.m
    cdef Py_ssize_t i = end.i + along_a
    cdef Py_ssize_t j = end.j + (not along_a)
    cdef int64_t lifted = end.score + lift[0]
    cdef int64_t step = deletion_of(model, pair.a[i - 1]) if along_a else insertion_of(model, pair.b[j - 1])
    cdef bint ends_in_gap
    look_at(view, i, j, lifted)
    if not pair_is_optimal(view, pair, i, j, lifted + step):
        return 0
    if end.i == 0 or end.j == 0:
        ends_in_gap = not pair.mode & (B_START if along_a else A_START)
    else:
        look_at(view, end.i, end.j, lifted)
        ends_in_gap = not (pair_is_optimal(view, pair, end.i, end.j, lifted)
                           or model.edits == OSA and bit_at(view, SWAP_BITS, end.i, end.j))
        ends_in_gap &= deletion_goes_on(view, pair, end.i, end.j, lifted, 0) != along_a
    if ends_in_gap:
        end.i, end.j = i, j
        lift[0] += step
    return ends_in_gap


cdef Py_ssize_t deletion_length(View* view, const Pair* pair, Py_ssize_t i, Py_ssize_t j,
                                int64_t lifted) except -1 nogil:
    cdef Py_ssize_t length = 1
    cdef int64_t before
    while gap_loss(pair, DELETION, j, length) and length < i:
        look_at(view, i - length, j, lifted)
        before = lifted + gap_loss(pair, DELETION, j, length)
        # Where the gap can open, a pair before it is best; an insertion is worse than a longer gap.
        if reaches(view, i - length, j, before) and (
                pair_is_optimal(view, pair, i - length, j, before)
                or not deletion_goes_on(view, pair, i - length, j, lifted, length)):
            break
        length += 1
    return length


cdef Py_ssize_t insertion_length(View* view, const Pair* pair, Py_ssize_t i, Py_ssize_t j,
                                 int64_t lifted) except -1 nogil:
    cdef Py_ssize_t length = 1
    while gap_loss(pair, INSERTION, j - length, length) and length < j:
        look_at(view, i, j - length, lifted)
        if reaches(view, i, j - length, lifted + gap_loss(pair, INSERTION, j - length, length)):
            break
        length += 1
    return length


cdef inline Py_ssize_t equal_before(const Pair* pair, Py_ssize_t i, Py_ssize_t j, Py_ssize_t most) noexcept nogil:
    """How many equal symbols lead up to (i, j), given that one does."""
    cdef Py_ssize_t run = 1
    while run + SHORT_RUN <= most and not memcmp(pair.a + i - run - SHORT_RUN, pair.b + j - run - SHORT_RUN,
                                                 SHORT_RUN * sizeof(code_t)):
        run += SHORT_RUN
    while run < most and pair.a[i - 1 - run] == pair.b[j - 1 - run]:
        run += 1
    return run


cdef void follow_bits(const View* view, const Pair* pair, Py_ssize_t* i, Py_ssize_t* j, int64_t* lifted,
                      Result* result) noexcept nogil:
    """Take matches and single edits back from (i, j), without swaps, until near the top or the left of the tile.

    In noisy sequences no branch on them could be predicted, so there is none.
    """
    cdef View own_view = view[0]
    cdef Result own = result[0]
    cdef const code_t* a = pair.a
    cdef const code_t* b = pair.b
    cdef Py_ssize_t row = i[0]
    cdef Py_ssize_t column = j[0]
    cdef Py_ssize_t matches = 0
    cdef Py_ssize_t mismatches = 0
    cdef int run, pairs, deletes, differs, at
    while row - own_view.top > SHORT_RUN and column - own_view.left > SHORT_RUN:
        differs = 1 << SHORT_RUN
        for at in range(SHORT_RUN):
            differs |= (a[row - 1 - at] != b[column - 1 - at]) << at
        run = eg_lowest_bit(differs)
        prepend(&own, c'=', run)
        row -= run
        column -= run
        matches += run
        if run == SHORT_RUN:
            break
        pairs = bit_at(&own_view, PAIR_BITS, row, column)
        deletes = bit_at(&own_view, DELETE_BITS, row, column)
        prepend(&own, EDIT_OPS[2 * pairs + deletes], 1)
        row -= pairs | deletes
        column -= pairs | (deletes ^ 1)
        mismatches += pairs
    i[0], j[0] = row, column
    lifted[0] -= matches * pair.model.top_gain + mismatches * pair_gain(pair.model, 0, 1)
    result[0] = own


cdef int walk_back(View* view, const Pair* pair, End end, int64_t lift, Result* result) except -1 nogil:
    """Trace the tie rule's alignment from `end`, whose score is lifted by `lift`."""
    cdef const Model* model = pair.model
    cdef bint local = pair.mode & LOCAL
    cdef bint is_plain = pair.blocked_starts == NULL and not pair.deletes_first
    cdef bint greedy = model.greedy and is_plain
    cdef bint by_diagonals = view.layout == STRIPED and not greedy and is_plain
    cdef bint by_bits = view.layout == BITS and greedy and model.edits != OSA
    cdef bint must_pair = end.next_ties and pair.m and pair.n and prefer_mismatch(view, pair, &end, &lift)
    cdef Py_ssize_t i = end.i
    cdef Py_ssize_t j = end.j
    cdef int64_t lifted = end.score + lift
    cdef Py_ssize_t run
    result.a_end = i
    result.b_end = j

    # A local path stops where its score, lifted less the lift, is zero.
    while i and j and not (local and lifted == lift):
        if by_bits and not must_pair:
            follow_bits(view, pair, &i, &j, &lifted, result)
        if greedy and pair.a[i - 1] == pair.b[j - 1]:
            run = equal_before(pair, i, j, min(i, j, (lifted - lift) // model.match) if local else min(i, j))
            prepend(result, c'=', run)
            i -= run
            j -= run
            lifted -= run * model.top_gain
            lift -= run * (model.gaps.deletion[0] + model.gaps.insertion[0])
            must_pair = False
            continue
        if not must_pair:
            look_at(view, i, j, lifted)
            if by_diagonals and i > view.top + 1:
                run = follow_diagonal(view, pair, i, j, &lifted, &lift, result)
                i -= run
                j -= run
                if run:
                    continue
        if must_pair or pair_is_optimal(view, pair, i, j, lifted) and not (
                pair.deletes_first and deletion_goes_on(view, pair, i, j, lifted, 0)):
            i -= 1
            j -= 1
            prepend(result, pair_op(model, pair.a[i], pair.b[j]), 1)
            lifted -= pair_gain(model, pair.a[i], pair.b[j])
            lift -= deletion_of(model, pair.a[i]) + insertion_of(model, pair.b[j])
            must_pair = False
        elif model.edits == OSA and bit_at(view, SWAP_BITS, i, j):
            i -= 2
            j -= 2
            prepend(result, c'T', 2)
            lifted -= 3 * model.top_gain // 2  # two matches, less one edit
        elif deletion_goes_on(view, pair, i, j, lifted, 0):
            run = deletion_length(view, pair, i, j, lifted)
            prepend(result, c'D', run)
            lifted += gap_loss(pair, DELETION, j, run)
            for _ in range(run):
                i -= 1
                lift -= deletion_of(model, pair.a[i])
        else:
            run = insertion_length(view, pair, i, j, lifted)
            prepend(result, c'I', run)
            lifted += gap_loss(pair, INSERTION, j - run, run)
            for _ in range(run):
                j -= 1
                lift -= insertion_of(model, pair.b[j])

    if j == 0 and not pair.mode & A_START:
        prepend(result, c'D', i)
        i = 0
    if not pair.mode & B_START:
        prepend(result, c'I', j)
        j = 0
    result.a_start = i
    result.b_start = j
    return 0
