"""Among the global alignments of least cost, the one whose substituted words are spelt most alike.

Under linear gaps, optimal paths that cross can change parts. So two of them are outermost, and all others run between:

    +--.---------+      The upper one is traced with deletions first, and the lower likewise on the reversed sequences.
    |  \\\\.       |      They mostly coincide, and only the cells between them are filled again, each with
    |   .\\       |
    |     \\._    |          (the least cost, the least *misfit* at that cost)
    +--------\\---+
                        where a substitution adds one less the similarity of its two words to the misfit.
"""

from libc.float cimport DBL_MANT_DIG
from libc.math cimport INFINITY, rint
from libc.stdint cimport int64_t

from editgraph._kernels.base.model cimport (
    FLOATS, LINEAR_SCORES, Model, Tables, class_of, entry_of, is_within, number_of, pair_op, real_key, score_entry,
)
from editgraph._kernels.base.path cimport Result, begin_path, flush_run, path_of, prepend
from editgraph._kernels.base.problem cimport GLOBAL, NO_FLOOR, Pair, begin_pair, load_pair, mirror_pair
from editgraph._kernels.base.sequences cimport Packed
from editgraph._kernels.base.work cimport (
    BATCH_CELLS, BATCH_INDEX, BATCH_ROWS, MIRRORED, MISS_EFFORT, Work, Workspace, borrow, give_back, reserve, spend,
)
from editgraph._kernels.pair.solve cimport solve

from editgraph._kernels.base.path import NO_ALIGNMENT

cdef enum:
    MISFIT_UNIT = 720720  # a multiple of every length up to 16, so that the misfits of words tie exactly

ctypedef struct Cell:
    double score
    int64_t misfit

ctypedef struct Between:
    # By row: the first and the last column of the cells to fill, and where their steps start.
    Py_ssize_t* first
    Py_ssize_t* last
    Py_ssize_t* starts


cdef bint trace_upper(Work* work, Pair pair, Py_ssize_t* last) except -1 nogil:
    """Write the last column that the upper path has in each row. Return False if there is no path."""
    cdef Py_ssize_t i = 0
    cdef Py_ssize_t length = 0
    cdef Result result
    cdef Py_ssize_t at
    cdef char letter
    pair.deletes_first = True
    solve(work, &pair, &result, True)
    if number_of(pair.model, result.score) == -INFINITY:
        return False
    last[0] = 0
    for at in range(result.text_end - result.text):
        letter = result.text[at]
        if letter <= c'9':
            length = 10 * length + letter - c'0'
            continue
        for _ in range(length):
            last[i + (letter != c'I')] = last[i] + (letter != c'D')
            i += letter != c'I'
        length = 0
    return True


cdef bint find_between(Work* work, const Pair* pair, Between* cells) except -1 nogil:
    """Return False if there is no alignment."""
    cdef Pair mirror = pair[0]
    cdef Py_ssize_t at
    cells.first = <Py_ssize_t*>reserve(work, BATCH_INDEX, 3 * (pair.m + 2) * sizeof(Py_ssize_t))
    cells.last = cells.first + pair.m + 2
    cells.starts = cells.last + pair.m + 2
    mirror_pair(work, MIRRORED, &mirror)
    if not (trace_upper(work, pair[0], cells.last) and trace_upper(work, mirror, cells.starts)):
        return False
    for at in range(pair.m + 1):
        cells.first[at] = pair.n - cells.starts[pair.m - at]
    # Sums of floats depend on their direction, so the two paths may cross.
    for at in range(pair.m + 1 if pair.model.floating else 0):
        cells.first[at] = min(cells.first[at], cells.last[at - 1] if at else 0)
    cells.starts[0] = 0
    for at in range(pair.m + 1):
        cells.starts[at + 1] = cells.starts[at] + cells.last[at] + 1 - cells.first[at]
    return True


cdef inline bint beats(Cell x, Cell y) noexcept:
    return x.score > y.score or x.score == y.score and x.misfit < y.misfit


cdef double fill_between(Work* work, const Pair* pair, const Between* cells, char* steps, words_a, words_b,
                         similarity) except? -1:
    """Note each cell's best step, by the tie rule among equals, and return the score."""
    cdef const Model* model = pair.model
    cdef Cell* row = <Cell*>reserve(work, BATCH_ROWS, (pair.n + 2) * sizeof(Cell)) + 1
    cdef Cell outside = Cell(-INFINITY, 0)
    cdef Cell best, other, diagonal
    cdef Py_ssize_t i, j
    cdef char step
    for j in range(-1, pair.n + 1):
        row[j] = outside
    for i in range(pair.m + 1):
        diagonal = row[cells.first[i] - 1] if i and cells.first[i] > cells.first[i - 1] else outside
        row[cells.first[i] - 1] = outside
        for j in range(cells.first[i], cells.last[i] + 1):
            best, step = (row[j - 1] if i or j else Cell(0, 0)), c'I'
            best.score -= entry_of(model, model.gaps.insertion + class_of(model, pair.b[j - 1])) if j else 0
            if i:
                other = Cell(row[j].score - entry_of(model, model.gaps.deletion + class_of(model, pair.a[i - 1])),
                             row[j].misfit)
                best, step = (best, step) if beats(best, other) else (other, <char>c'D')
            if i and j:
                diagonal.score += entry_of(model, score_entry(model, pair.a[i - 1], pair.b[j - 1]))
                if pair_op(model, pair.a[i - 1], pair.b[j - 1]) == c'X' and not beats(best, diagonal):
                    diagonal.misfit += <int64_t>rint(MISFIT_UNIT
                                                     * (1 - <double>similarity(words_a[i - 1], words_b[j - 1])))
                if not beats(best, diagonal):
                    best, step = diagonal, pair_op(model, pair.a[i - 1], pair.b[j - 1])
            diagonal, row[j] = row[j], best
            steps[cells.starts[i] + j - cells.first[i]] = step
        spend(work, MISS_EFFORT * (cells.last[i] + 1 - cells.first[i]))
    return row[pair.n].score


def spelt_path(Packed a not None, Packed b not None, Tables tables not None, Py_ssize_t i, Py_ssize_t j, words_a,
               words_b, similarity):
    """Return the path of `a[i]` and `b[j]`, whose symbols are these words. `similarity` takes two, and gives 0 to 1."""
    if not is_within(tables.model.traits, LINEAR_SCORES | FLOATS):
        raise ValueError("ties='spelling' needs costs without gap_open, transpose or replace")
    cdef Workspace workspace = borrow(None)
    cdef Work* work = &workspace.work
    cdef Between cells
    cdef Result result
    cdef Pair pair
    cdef bint exists
    begin_pair(&pair, &tables.model, GLOBAL, NO_FLOOR)
    load_pair(work, &pair, &a.sequences, i, &b.sequences, j)
    if (len(words_a), len(words_b)) != (pair.m, pair.n):
        raise ValueError("every symbol needs its word")
    if not tables.model.floating and tables.magnitude * (pair.m + pair.n) >= 2 ** DBL_MANT_DIG:
        raise ValueError("the model's numbers are too large for ties='spelling'; divide them all by a common factor")
    with nogil:
        exists = find_between(work, &pair, &cells)
    if not exists:
        raise ValueError(NO_ALIGNMENT)
    cdef char* steps = reserve(work, BATCH_CELLS, cells.starts[pair.m + 1])
    cdef double score = fill_between(work, &pair, &cells, steps, words_a, words_b, similarity)
    cdef char step
    result.score = real_key(score) if tables.model.floating else <int64_t>score
    result.a_start, result.a_end, result.b_start, result.b_end = 0, pair.m, 0, pair.n
    begin_path(work, &result, pair.m + pair.n)
    i, j = pair.m, pair.n
    while i or j:
        step = steps[cells.starts[i] + j - cells.first[i]]
        prepend(&result, step, 1)
        i -= step != c'I'
        j -= step != c'D'
    flush_run(&result)
    path = path_of(tables, &result)
    give_back(workspace)
    return path
