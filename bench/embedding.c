/* The loop that embedding.py times. Word k is text[starts[k]:starts[k + 1]], and words 2k and 2k + 1 are a pair. */
#include "editgraph.h"

#include <math.h>

static const editgraph_api *api;
static editgraph_model *model;

void prepare(void) {
    api = editgraph_import();
    if (api != NULL) model = api->new_model(NULL, NULL);
}

double total_distance(const char *text, const int64_t *starts, int64_t pairs, int64_t repeats) {
    editgraph_scratch *scratch = api->new_scratch();
    double total = 0, distance;
    while (repeats--) {
        for (const int64_t *at = starts; at < starts + 2 * pairs; at += 2) {
            int status = api->distance(model, scratch, text + at[0], at[1] - at[0], 1, text + at[1], at[2] - at[1], 1,
                                       INFINITY, &distance);
            total += status == EDITGRAPH_OK ? distance : NAN;
        }
    }
    api->free_scratch(scratch);
    return total;
}
