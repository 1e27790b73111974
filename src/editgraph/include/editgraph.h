/* editgraph from C and C++. The manual's page "From C, Cython and Numba" explains it.
 *
 * There is nothing to link against: editgraph_import() returns a table of functions. */
#ifndef EDITGRAPH_H
#define EDITGRAPH_H

#include <Python.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions only add functions at the end of the table, and status codes. */
#define EDITGRAPH_API_VERSION 1
#define EDITGRAPH_CAPSULE "editgraph._C_API"

enum {
    EDITGRAPH_OK = 0,
    EDITGRAPH_BAD_ARGUMENT = 1,
    EDITGRAPH_WRONG_MODEL = 2,
    EDITGRAPH_UNKNOWN_SYMBOL = 3,
    EDITGRAPH_TOO_LARGE = 4,
    EDITGRAPH_NO_ALIGNMENT = 5,
    EDITGRAPH_NO_MEMORY = 6,
    EDITGRAPH_STOPPED = 7
};

enum { EDITGRAPH_GAPS_LEFT = 0, EDITGRAPH_GAPS_RIGHT = 1 };

typedef struct editgraph_model editgraph_model;     /* never changes, so threads may share it */
typedef struct editgraph_scratch editgraph_scratch; /* serves any model, and one call at a time */

typedef struct {
    uint32_t length;
    uint32_t operation; /* a letter of Alignment.cigar: '=', 'X', 'I' or 'D' */
} editgraph_run;

typedef struct {
    double score; /* under costs, minus the distance */
    ptrdiff_t a_start, a_end, b_start, b_end;
    ptrdiff_t run_count;
    const editgraph_run *runs; /* valid until the scratch is next used, or freed */
} editgraph_alignment;

/* A sequence is an address, a number of symbols, and their width: 1, 2 or 4 bytes. A symbol is a code point.
 * The functions that return an int return a status, and write their result only if that is EDITGRAPH_OK. */
typedef struct {
    int version;

    /* These two need the GIL. `model` is a Costs, a Scoring, or None or NULL for unit costs. `mode` is a str, a
     * FreeEnds, or NULL for "global". On failure the result is NULL, and a Python exception is set. */
    editgraph_model *(*new_model)(PyObject *model, PyObject *mode);
    void (*free_model)(editgraph_model *model);

    /* The rest may be called from any thread, with or without the GIL. They may take it for a moment, so
     * release it before you wait for a thread that calls them. */
    editgraph_scratch *(*new_scratch)(void); /* NULL if there is no memory */
    void (*free_scratch)(editgraph_scratch *scratch);
    /* While `*flag` is not zero, long calls with this scratch end with EDITGRAPH_STOPPED. NULL undoes it. */
    void (*stop_on)(editgraph_scratch *scratch, const int *flag);

    /* A distance above `max_distance` is given as `max_distance + 1`. INFINITY is no bound. */
    int (*distance)(const editgraph_model *model, editgraph_scratch *scratch,
                    const void *a, ptrdiff_t a_length, int a_width,
                    const void *b, ptrdiff_t b_length, int b_width, double max_distance, double *distance);
    int (*score)(const editgraph_model *model, editgraph_scratch *scratch,
                 const void *a, ptrdiff_t a_length, int a_width,
                 const void *b, ptrdiff_t b_length, int b_width, double *score);
    int (*align)(const editgraph_model *model, editgraph_scratch *scratch,
                 const void *a, ptrdiff_t a_length, int a_width,
                 const void *b, ptrdiff_t b_length, int b_width, int gaps, editgraph_alignment *alignment);
    const char *(*describe)(int status); /* a constant text */
} editgraph_api;

/* Import editgraph, with the GIL, and return its table, which lasts as long as the interpreter.
 * On failure, return NULL with an exception set. */
static inline const editgraph_api *editgraph_import(void) {
    const editgraph_api *api = (const editgraph_api *)PyCapsule_Import(EDITGRAPH_CAPSULE, 0);
    if (api != NULL && api->version >= EDITGRAPH_API_VERSION) return api;
    if (api != NULL || PyErr_ExceptionMatches(PyExc_AttributeError)) {
        PyErr_Format(PyExc_ImportError,
                     "this module was built for version %d of editgraph's C interface, but the installed editgraph "
                     "has version %d; upgrade editgraph, or build the module again",
                     EDITGRAPH_API_VERSION, api == NULL ? 0 : api->version);
    }
    return NULL;
}

#ifdef __cplusplus
}
#endif
#endif
