"""A traced alignment as Python objects."""

cimport cython
from cpython.object cimport PyObject
from cpython.unicode cimport PyUnicode_DecodeASCII
from libc.stdlib cimport free
from libc.string cimport memcpy

from editgraph._kernels.base.model cimport Tables
from editgraph._kernels.base.runs cimport opcodes as opcodes_of_runs
from editgraph._kernels.base.work cimport allocate, with_room

cdef extern from "Python.h":
    object PyType_GenericAlloc(type kind, Py_ssize_t items)

cdef extern from *:
    """
    #include <structmember.h>
    #define eg_slot(owner, slot) (*(PyObject**)((char*)(owner) + ((PyMemberDescrObject*)(slot))->d_member->offset))
    #define eg_fill_slot(owner, slot, value) (eg_slot(owner, slot) = Py_NewRef(value))
    """
    void fill_slot "eg_fill_slot"(owner, slot, value)  # `slot` is the descriptor of a slot that is still empty
    PyObject* in_slot "eg_slot"(owner, slot)  # NULL if it is empty

cdef enum:
    INPUT_FIELDS = 4
    PATH_FIELDS = 7

NO_ALIGNMENT = "no alignment exists: the model forbids (math.inf) an edit that every alignment needs"


cdef tuple path_of(Tables tables, const Result* result):
    """A *path* is seven fields of an `Alignment`: four ends, score, direction and CIGAR."""
    if tables.is_forbidden(result.score):
        raise ValueError(NO_ALIGNMENT)
    return (result.a_start, result.a_end, result.b_start, result.b_end, tables.score(result.score),
            tables.direction, PyUnicode_DecodeASCII(result.text, result.text_end - result.text, NULL))


cpdef object new_alignment(type alignment_type, a, b, symbols_a, symbols_b, tuple path, turned=None):
    """Make an `Alignment` without running its constructor. `turned` is the query as given, on the minus strand."""
    cdef tuple slots = alignment_type._FIELDS
    cdef Py_ssize_t at
    if len(path) != PATH_FIELDS or len(slots) <= INPUT_FIELDS + PATH_FIELDS:
        raise ValueError("a path must fit the fields of an alignment")
    alignment = PyType_GenericAlloc(alignment_type, 0)
    fill_slot(alignment, slots[0], a)
    fill_slot(alignment, slots[1], b)
    fill_slot(alignment, slots[2], symbols_a)
    fill_slot(alignment, slots[3], symbols_b)
    for at in range(PATH_FIELDS):
        fill_slot(alignment, slots[INPUT_FIELDS + at], path[at])
    fill_slot(alignment, slots[INPUT_FIELDS + PATH_FIELDS], turned)
    return alignment


@cython.binding(True)
def opcodes_shortcut(general, type alignment_type, by_letters):
    """`Alignment.opcodes` without a Python frame. `general` serves the direction `by_letters`."""
    a_start, b_start = alignment_type._a_start, alignment_type._b_start
    direction, runs = alignment_type._direction, alignment_type._runs

    def opcodes(self):
        # The runs are filled after the other three.
        if type(self) is not alignment_type or in_slot(self, runs) == NULL or (
                in_slot(self, direction) == <PyObject*>by_letters):
            return general(self)
        return opcodes_of_runs(<object>in_slot(self, runs), <object>in_slot(self, a_start),
                               <object>in_slot(self, b_start))

    return opcodes


@cython.final
cdef class Paths:
    """Paths that were traced without the GIL, each under an index of the caller's."""

    def __dealloc__(self):
        free(self.traced)
        free(self.text)

    cdef int keep(self, Py_ssize_t index, const Result* result) except -1 nogil:
        cdef Py_ssize_t size = result.text_end - result.text
        self.traced = <Traced*>with_room(self.traced, self.count, &self.room, sizeof(Traced))
        if self.text_size + size >= self.text_room:
            self.text = <char*>allocate(self.text, 2 * (self.text_size + size) + 1)
            self.text_room = 2 * (self.text_size + size) + 1
        memcpy(self.text + self.text_size, result.text, size)
        self.traced[self.count] = Traced(index, self.text_size, size, result[0])
        self.count += 1
        self.text_size += size
        return 0

    cdef tuple path_at(self, Tables tables, Py_ssize_t at):
        cdef Result result = self.traced[at].result
        result.text = self.text + self.traced[at].text_start
        result.text_end = result.text + self.traced[at].text_size
        return path_of(tables, &result)
