/* An extension module in C: align(a, b, model, mode) returns the score, the four ends and the CIGAR runs. */
#include "editgraph.h"

static const editgraph_api *api;

static PyObject *as_tuple(const editgraph_alignment *found) {
    PyObject *runs = PyList_New(found->run_count);
    for (Py_ssize_t at = 0; runs != NULL && at < found->run_count; at++) {
        PyObject *run = Py_BuildValue("IC", found->runs[at].length, (int)found->runs[at].operation);
        if (run == NULL) Py_CLEAR(runs);
        else PyList_SET_ITEM(runs, at, run);
    }
    return Py_BuildValue("dnnnnN", found->score, found->a_start, found->a_end, found->b_start, found->b_end, runs);
}

static PyObject *align(PyObject *module, PyObject *arguments) {
    PyObject *a, *b, *numbers, *mode, *result;
    if (!PyArg_ParseTuple(arguments, "UUOO", &a, &b, &numbers, &mode)) return NULL;
    editgraph_model *model = api->new_model(numbers, mode);
    if (model == NULL) return NULL;
    editgraph_scratch *scratch = api->new_scratch();
    editgraph_alignment found;
    int status = EDITGRAPH_NO_MEMORY;

    Py_BEGIN_ALLOW_THREADS
    if (scratch != NULL) {
        /* A str holds code points of 1, 2 or 4 bytes, so it needs no copy. */
        status = api->align(model, scratch, PyUnicode_DATA(a), PyUnicode_GET_LENGTH(a), PyUnicode_KIND(a),
                            PyUnicode_DATA(b), PyUnicode_GET_LENGTH(b), PyUnicode_KIND(b), EDITGRAPH_GAPS_LEFT, &found);
    }
    Py_END_ALLOW_THREADS

    result = status == EDITGRAPH_OK ? as_tuple(&found) : PyErr_Format(PyExc_ValueError, "%s", api->describe(status));
    api->free_scratch(scratch);
    api->free_model(model);
    return result;
}

static PyMethodDef methods[] = {{"align", align, METH_VARARGS, NULL}, {NULL, NULL, 0, NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "from_c", NULL, -1, methods};

PyMODINIT_FUNC PyInit_from_c(void) {
    api = editgraph_import();
    return api == NULL ? NULL : PyModule_Create(&definition);
}
