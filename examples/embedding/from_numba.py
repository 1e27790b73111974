"""Distances of words from a loop that Numba compiles, through ctypes."""

import ctypes
from ctypes import CFUNCTYPE, PYFUNCTYPE, c_char_p, c_double, c_int, c_ssize_t, c_void_p, py_object

import numba
import numpy as np

SEQUENCE = c_void_p, c_ssize_t, c_int


class Api(ctypes.Structure):
    """The start of `editgraph_api`. PYFUNCTYPE keeps the GIL, and CFUNCTYPE releases it."""

    _fields_ = (
        ("version", c_int),
        ("new_model", PYFUNCTYPE(c_void_p, py_object, py_object)),
        ("free_model", PYFUNCTYPE(None, c_void_p)),
        ("new_scratch", CFUNCTYPE(c_void_p)),
        ("free_scratch", CFUNCTYPE(None, c_void_p)),
        ("stop_on", CFUNCTYPE(None, c_void_p, c_void_p)),
        ("distance", CFUNCTYPE(c_int, c_void_p, c_void_p, *SEQUENCE, *SEQUENCE, c_double, c_void_p)),
    )


import_capsule = PYFUNCTYPE(c_void_p, c_char_p, c_int)(("PyCapsule_Import", ctypes.pythonapi))
api = Api.from_address(import_capsule(b"editgraph._C_API", 0))
new_scratch, free_scratch, distance = api.new_scratch, api.free_scratch, api.distance


@numba.njit(nogil=True)
def fill(model, query, points, starts, bound, found):
    scratch, status = new_scratch(), 0
    for at in range(len(found)):
        word = points[starts[at] : starts[at + 1]]
        status = distance(
            model, scratch, word.ctypes, len(word), 4, query.ctypes, len(query), 4, bound, found[at:].ctypes
        )
        if status:
            break
    free_scratch(scratch)
    return status


def code_points(text):
    return np.array(list(map(ord, text)), np.uint32)


def distances(words, query, costs=None, max_distance=np.inf):
    found, starts = np.empty(len(words)), np.cumsum([0, *map(len, words)])
    model = api.new_model(costs, "global")
    try:
        status = fill(model, code_points(query), code_points("".join(words)), starts, max_distance, found)
    finally:
        api.free_model(model)
    if status:
        raise ValueError(f"editgraph's status is {status}")
    return found
