"""The best sum-of-pairs score of k sequences under linear gaps, by the table in k dimensions.

A column of the alignment advances some subset of the sequences. In lifted scores gaps are free, and

    best[p] = max over the subsets S of  best[p - S] + the sum of gain(x, y) over the pairs of symbols in S
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint16_t

from editgraph._kernels.base.arithmetic cimport eg_lowest_bit, eg_popcount
from editgraph._kernels.base.work cimport STEP_EFFORT, Workspace, borrow, give_back, spend

import numpy as np

cdef enum:
    MOST_DIMENSIONS = 16  # a subset fits 16 bits

DIMENSION_LIMIT = MOST_DIMENSIONS


def best_columns(const int[::1] codes, const int64_t[::1] lengths, const int[::1] classes, const double[:, ::1] table,
                 const double[::1] equal):
    """Return each symbol's column. `table` has the gains of different symbols by class, the earlier row's first."""
    cdef Workspace workspace = borrow(None)
    cdef int k = len(lengths)
    cdef Py_ssize_t[MOST_DIMENSIONS] starts, strides, position
    cdef double[MOST_DIMENSIONS][MOST_DIMENSIONS] gains
    cdef Py_ssize_t cells = 1
    cdef Py_ssize_t cell
    cdef int row, other, x, y, movable, subset, rest
    if k > MOST_DIMENSIONS:
        raise ValueError("too many sequences")
    for row in range(k):
        starts[row] = starts[row - 1] + lengths[row - 1] if row else 0
        strides[row] = cells
        position[row] = 0
        cells *= lengths[row] + 1
    cdef double[::1] best = np.zeros(cells)
    cdef uint16_t[::1] steps = np.zeros(cells, np.uint16)
    cdef double[::1] subset_gains = np.zeros(1 << k)
    cdef int64_t[::1] subset_strides = np.zeros(1 << k, np.int64)
    cdef double score
    with nogil:
        for cell in range(1, cells):
            row = 0
            while position[row] == lengths[row]:
                position[row] = 0
                row += 1
            position[row] += 1
            movable = 0
            for row in range(k):
                movable |= (position[row] > 0) << row
                for other in range(row if position[row] else 0):
                    if position[other]:
                        x = codes[starts[other] + position[other] - 1]
                        y = codes[starts[row] + position[row] - 1]
                        gains[other][row] = equal[classes[x]] if x == y else table[classes[x], classes[y]]
            best[cell] = -INFINITY
            subset = 0
            while subset != movable:
                subset = (subset - movable) & movable  # the next larger subset
                row = eg_lowest_bit(subset)
                rest = subset & (subset - 1)
                score = subset_gains[rest]
                subset_strides[subset] = subset_strides[rest] + strides[row]
                while rest:
                    score += gains[row][eg_lowest_bit(rest)]
                    rest &= rest - 1
                subset_gains[subset] = score
                score += best[cell - subset_strides[subset]]
                # Of equal steps the later wins, which holds more symbols or those of later rows.
                if score >= best[cell]:
                    best[cell] = score
                    steps[cell] = subset
            spend(&workspace.work, k * k + (STEP_EFFORT << eg_popcount(movable)))
    give_back(workspace)

    cdef int[::1] columns = np.empty(len(codes), np.intc)
    cdef int column = len(codes)
    cell = cells - 1
    while cell:
        column -= 1
        subset = steps[cell]
        for row in range(k):
            if subset >> row & 1:
                position[row] -= 1
                columns[starts[row] + position[row]] = column
                cell -= strides[row]
    return np.asarray(columns) - column
