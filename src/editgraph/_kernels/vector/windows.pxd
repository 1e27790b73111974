# What windows.pxi may read and write beyond its arrays.

from editgraph._kernels.base.arithmetic cimport WIDEST_VECTOR

cdef enum:
    WINDOW_VECTORS = 4  # are counted at once, so that their sums do not wait for each other
    WINDOW_PADDING = WINDOW_VECTORS * WIDEST_VECTOR  # bytes
    COMB_PADDING = WIDEST_VECTOR // 2  # strands, after those of the rows and after those of the columns
