#include "fetch/plan.h"

#include <stdlib.h>

ltve_status plan_add(fetch_plan *plan, planned_file **added, ltve_error *error)
{
    if (plan->count == MOST_GRANULES)
        return FAIL(error, LTVE_TOO_LARGE, "more than %d files in one fetch", MOST_GRANULES);
    if (plan->count == plan->capacity) {
        size_t capacity = 2 * plan->capacity + 64;
        planned_file *grown = realloc(plan->files, capacity * sizeof *grown);
        if (!grown)
            return FAIL_MEMORY(error);
        plan->files = grown;
        plan->capacity = capacity;
    }
    *added = &plan->files[plan->count++];
    **added = (planned_file){0};
    return LTVE_OK;
}

void plan_release(fetch_plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        free(plan->files[i].name);
        for (size_t piece = 0; piece < MOST_PIECES; piece++)
            free(plan->files[i].urls[piece]);
    }
    free(plan->files);
    *plan = (fetch_plan){0};
}
