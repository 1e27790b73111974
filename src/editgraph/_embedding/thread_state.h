/* A kernel that fails sets a Python exception, and each function on the way out adds to its traceback. A thread that
 * Python never saw would lose the exception in between, so it borrows a thread state for the call. */
#include <Python.h>

typedef struct {
    PyThreadState *state; /* NULL if the thread has its own */
} eg_loan;

/* Without the GIL, for which the caller's threads would otherwise queue. */
static inline int eg_borrow_thread_state(eg_loan *loan) {
    loan->state = NULL;
    if (PyGILState_GetThisThreadState() != NULL) return 1;
    loan->state = PyThreadState_New(PyInterpreterState_Main());
    return loan->state != NULL;
}

static inline void eg_return_thread_state(eg_loan *loan, int was_used) {
    if (loan->state == NULL) return;
#if defined(Py_GIL_DISABLED) || defined(Py_DEBUG)
    was_used = 1; /* these builds must clear even a state that never ran */
#endif
    if (was_used) {
        PyEval_RestoreThread(loan->state);
        PyThreadState_Clear(loan->state);
        PyThreadState_DeleteCurrent();
    } else {
        PyThreadState_Delete(loan->state);
    }
}
