# Scratch memory and interruption for one running call on one thread.

from libc.stdint cimport int64_t

from editgraph._kernels.base.arithmetic cimport EDITGRAPH_CHECKED
from editgraph._kernels.base.settings cimport Settings

cdef enum:  # buffers, by who uses them; those that are alive together differ
    # One pair.
    CODES_A
    CODES_B
    CIGAR
    GRID
    STRIP
    SLOTS  # its users leave it zeroed
    CELLS
    ENDS
    MIRRORED
    # The callers of `solve`.
    BATCH_COLUMNS
    BATCH_ROWS
    BATCH_SCRATCH
    BATCH_CELLS
    BATCH_INDEX
    BATCH_SPARE
    BATCH_SYMBOLS
    BUFFERS

cdef enum:
    STRETCH = 1 << 20  # symbols of a linear pass between looks for Ctrl-C; a chromosome takes seconds
    LONGEST_IN_PLACE = 4096  # symbols, for a kernel that never looks for it
    FIRST_ITEMS = 8  # of a growing array
    EFFORT_BETWEEN_CHECKS = 1_000_000  # about so many nanoseconds

cdef enum:  # for `spend`: rough nanoseconds
    STEP_EFFORT = 2  # of one vector, or over one symbol
    CELL_EFFORT = 5  # of scalar code: a cell, or a look-up in the cache
    MISS_EFFORT = 20  # a look-up that may miss the cache
    CALL_EFFORT = 50  # to set up a pair, a match or a text

ctypedef struct Buffer:
    void* allocation
    char* aligned
    Py_ssize_t size

ctypedef struct Work:
    Settings settings
    Buffer buffers[BUFFERS]
    int64_t effort
    double last_check
    const int* stop

cdef class Stop:
    cdef int requested

cdef class Workspace:
    cdef Work work
    cdef Stop stop

cdef Workspace borrow(Stop stop)
cdef int give_back(Workspace workspace) except -1

cdef void* allocate(void* old, Py_ssize_t size) except NULL nogil
cdef void* allocate_to_fill(void* old, Py_ssize_t used, Py_ssize_t size) except NULL nogil
cdef char* enlarge(Work* work, int buffer, Py_ssize_t size) except NULL nogil
cdef void release_buffers(Work* work) noexcept nogil
cdef int check_interrupt(Work* work) except -1 nogil


cdef inline bint is_on(const Work* work, int fast_path) noexcept nogil:
    return not work.settings.switched_off & fast_path


cdef inline char* reserve(Work* work, int buffer, Py_ssize_t size) except NULL nogil:
    """Return aligned scratch memory that lives as long as the workspace. Its old contents may be lost."""
    if size < work.buffers[buffer].size and not EDITGRAPH_CHECKED:
        return work.buffers[buffer].aligned
    return enlarge(work, buffer, size)


cdef inline void* with_room(void* items, Py_ssize_t count, Py_ssize_t* room, size_t item_size) except NULL nogil:
    """Return a growing array, moved if it had no room for one more item."""
    if count == room[0]:
        items = allocate(items, (2 * count + FIRST_ITEMS) * item_size)
        room[0] = 2 * count + FIRST_ITEMS
    return items


cdef inline int spend(Work* work, int64_t effort) except -1 nogil:
    """Note about so many nanoseconds of work, and now and then let Ctrl-C or a `Stop` end it."""
    work.effort += effort
    if work.effort > EFFORT_BETWEEN_CHECKS:
        check_interrupt(work)
    return 0


cdef inline Py_ssize_t next_stop(Work* work, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
    """Return where the next stretch of a linear pass ends, and note its work."""
    spend(work, min(end - start, STRETCH))
    return min(end, start + STRETCH)
