"""The C interface through ctypes, declared as include/editgraph.h does."""

import ctypes as c
import math
from contextlib import contextmanager

import numpy as np

OK, BAD_ARGUMENT, WRONG_MODEL, UNKNOWN_SYMBOL, TOO_LARGE, NO_ALIGNMENT, NO_MEMORY, STOPPED = range(8)
ADDRESS = c.c_void_p
PAIR = [ADDRESS, ADDRESS, *[ADDRESS, c.c_ssize_t, c.c_int] * 2]


class Alignment(c.Structure):
    _fields_ = (
        ("score", c.c_double),
        ("ends", c.c_ssize_t * 4),
        ("run_count", c.c_ssize_t),
        ("runs", c.POINTER(c.c_uint32 * 2)),
    )


class Api(c.Structure):
    _fields_ = (
        ("version", c.c_int),
        ("new_model", c.PYFUNCTYPE(ADDRESS, c.py_object, c.py_object)),
        ("free_model", c.PYFUNCTYPE(None, ADDRESS)),
        ("new_scratch", c.CFUNCTYPE(ADDRESS)),
        ("free_scratch", c.CFUNCTYPE(None, ADDRESS)),
        ("stop_on", c.CFUNCTYPE(None, ADDRESS, ADDRESS)),
        ("distance", c.CFUNCTYPE(c.c_int, *PAIR, c.c_double, ADDRESS)),
        ("score", c.CFUNCTYPE(c.c_int, *PAIR, ADDRESS)),
        ("align", c.CFUNCTYPE(c.c_int, *PAIR, c.c_int, ADDRESS)),
        ("describe", c.CFUNCTYPE(c.c_char_p, c.c_int)),
    )


_import_capsule = c.PYFUNCTYPE(ADDRESS, c.c_char_p, c.c_int)(("PyCapsule_Import", c.pythonapi))
api = Api.from_address(_import_capsule(b"editgraph._C_API", 0))


class Failure(Exception):
    pass


def buffer(text, width=1):
    """The text's code points, in at least this width."""
    points = list(map(ord, text))
    return np.array(points, np.promote_types(f"u{width}", np.min_scalar_type(max(points, default=0))))


class Caller:
    def __init__(self, model, scratch):
        self.model, self.scratch = model, scratch

    def call(self, function, a, b, *rest, result):
        a, b = (buffer(each) if isinstance(each, str) else each for each in (a, b))
        sides = [part for each in (a, b) for part in (each.ctypes.data, len(each), each.itemsize)]
        if status := function(self.model, self.scratch, *sides, *rest, c.byref(result)):
            raise Failure(status)
        return result

    def distance(self, a, b, bound=math.inf):
        return self.call(api.distance, a, b, bound, result=c.c_double()).value

    def score(self, a, b):
        return self.call(api.score, a, b, result=c.c_double()).value

    def align(self, a, b, gaps=0):
        found = self.call(api.align, a, b, gaps, result=Alignment())
        cigar = "".join(f"{length}{operation:c}" for length, operation in found.runs[: found.run_count])
        return found.score, *found.ends, cigar


@contextmanager
def caller(model=None, mode="global"):
    handle, scratch = api.new_model(model, mode), api.new_scratch()
    try:
        yield Caller(handle, scratch)
    finally:
        api.free_scratch(scratch)
        api.free_model(handle)
