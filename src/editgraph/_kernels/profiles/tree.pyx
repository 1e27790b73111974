"""A guide tree: the two nearest clusters are joined, again and again.

The distance of a joined cluster to another lies between the mean over their members (UPGMA) and the nearer of its
two parts (single linkage). Neither brings it nearer than both parts were, so any two clusters that are each other's
nearest may be joined at once, and a chain of nearest neighbours finds those in quadratic time (Murtagh, 1983).
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from editgraph._kernels.base.work cimport CELL_EFFORT, Workspace, borrow, give_back, spend

import numpy as np


cdef inline Py_ssize_t condensed(Py_ssize_t i, Py_ssize_t j, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t row = min(i, j)
    return row * (2 * size - row - 3) // 2 + max(i, j) - 1


def join_nearest(float[::1] distances, Py_ssize_t size, float nearest_share):
    """Return a row of two nodes for each join, and its height. Leaves are 0 to size - 1, and join k is size + k.

    `distances` is in SciPy's condensed order, and is overwritten.
    """
    if not np.isfinite(distances).all():  # nothing would be nearest
        raise ValueError("a guide tree needs finite distances")
    cdef Workspace workspace = borrow(None)
    cdef int64_t[:, ::1] joins = np.empty((size - 1, 2), np.int64)
    cdef float[::1] heights = np.empty(size - 1, np.float32)
    cdef int64_t[::1] nodes = np.arange(size, dtype=np.int64)  # a cluster lives at the index of one of its leaves
    cdef int64_t[::1] members = np.ones(size, np.int64)  # 0 once it has moved
    cdef int64_t[::1] chain = np.zeros(size + 1, np.int64)
    cdef Py_ssize_t length = 0
    cdef Py_ssize_t done = 0
    cdef Py_ssize_t last, nearest, other
    cdef float least, first, second
    with nogil:
        while done < size - 1:
            length = max(length, 1)  # index 0 never moves
            chain[0] = 0 if length == 1 else chain[0]
            last = chain[length - 1]
            nearest = chain[length - 2] if length > 1 else -1
            least = distances[condensed(last, nearest, size)] if length > 1 else INFINITY
            for other in range(size):
                if members[other] and other != last and distances[condensed(last, other, size)] < least:
                    nearest = other
                    least = distances[condensed(last, other, size)]
            spend(&workspace.work, CELL_EFFORT * size)
            if length == 1 or nearest != chain[length - 2]:
                chain[length] = nearest
                length += 1
                continue
            length -= 2
            last, nearest = min(last, nearest), max(last, nearest)
            for other in range(size):
                if members[other] and other != last and other != nearest:
                    first = distances[condensed(last, other, size)]
                    second = distances[condensed(nearest, other, size)]
                    distances[condensed(last, other, size)] = min(first, second) + (1 - nearest_share) * (
                        fabs(first - second) * members[last if first > second else nearest]
                        / (members[last] + members[nearest]))
            joins[done, 0] = nodes[last]
            joins[done, 1] = nodes[nearest]
            heights[done] = least
            nodes[last] = size + done
            members[last] += members[nearest]
            members[nearest] = 0
            done += 1
    give_back(workspace)
    return np.asarray(joins), np.asarray(heights)
