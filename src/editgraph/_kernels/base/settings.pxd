cdef enum:
    TILE_COLUMNS = 256  # the most, and the default

ctypedef struct Settings:
    const void* backend  # see vector/backend.pxd
    bint reference_only
    Py_ssize_t strip_rows
    Py_ssize_t tile_columns
    Py_ssize_t narrowest_lane
    Py_ssize_t stored_bytes
    Py_ssize_t checkpoint_bytes
    Py_ssize_t prune_from
    Py_ssize_t wavefront_effort
    Py_ssize_t small_cells
    Py_ssize_t find_chunk
    Py_ssize_t index_from
    Py_ssize_t panel_symbols

cdef Settings settings
