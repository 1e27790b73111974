/* For check_embedding.py: one score from a thread that Python never saw, which the caller waits for. */
#include "editgraph.h"

#include <pthread.h>

typedef struct {
    const editgraph_api *api;
    editgraph_model *model;
    PyObject *a, *b;
    int stop, status;
    double *score;
} Job;

static void *work(void *argument) {
    Job *job = argument;
    editgraph_scratch *scratch = job->api->new_scratch();
    job->api->stop_on(scratch, &job->stop);
    job->status = job->api->score(job->model, scratch, PyBytes_AS_STRING(job->a), PyBytes_GET_SIZE(job->a), 1,
                                  PyBytes_AS_STRING(job->b), PyBytes_GET_SIZE(job->b), 1, job->score);
    job->api->free_scratch(scratch);
    return NULL;
}

int score_in_thread(PyObject *a, PyObject *b, PyObject *scoring, int stop, double *score) {
    Job job = {editgraph_import(), NULL, a, b, stop, -1, score};
    pthread_t thread;
    if (job.api == NULL || (job.model = job.api->new_model(scoring, NULL)) == NULL) return -1;
    Py_BEGIN_ALLOW_THREADS
    if (pthread_create(&thread, NULL, work, &job) == 0) pthread_join(thread, NULL);
    Py_END_ALLOW_THREADS
    job.api->free_model(job.model);
    return job.status;
}
