# cython: language_level=3, boundscheck=False, wraparound=False
"""Score the rows of two arrays of bytes against each other, on all cores."""

from cython.parallel cimport parallel, prange

from editgraph cimport capi

import numpy as np

cdef const capi.Api* api = capi.import_api()


def scores(const unsigned char[:, ::1] As, const unsigned char[:, ::1] Bs, scoring, mode="global"):
    cdef double[:, ::1] found = np.empty((len(As), len(Bs)))
    cdef capi.Model* model = api.new_model(scoring, mode)
    cdef capi.Scratch* scratch = NULL
    cdef Py_ssize_t i, j
    cdef int failures = 0
    with nogil, parallel():
        scratch = api.new_scratch()  # one for each thread; if it is NULL, the calls fail
        for i in prange(As.shape[0], schedule="dynamic"):
            for j in range(Bs.shape[0]):
                failures += api.score(model, scratch, &As[i, 0], As.shape[1], 1, &Bs[j, 0], Bs.shape[1], 1,
                                      &found[i, j]) != capi.OK
        api.free_scratch(scratch)
    api.free_model(model)
    if failures:
        raise ValueError(f"{failures} pairs could not be scored")
    return np.asarray(found)
