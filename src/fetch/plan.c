#include "fetch/plan.h"

#include <stdlib.h>

#include "base/array.h"

#define MOST_FILES 100000

ltve_status plan_add(fetch_plan *plan, planned_file **added, ltve_error *error)
{
    if (plan->count == MOST_FILES)
        return FAIL(error, LTVE_TOO_LARGE, "more than %d files in one fetch", MOST_FILES);
    if (!ARRAY_RESERVE(plan->files, plan->capacity, plan->count + 1))
        return FAIL_MEMORY(error);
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
    product_release(&plan->wanted);
    text_release(&plan->verdict);
    *plan = (fetch_plan){0};
}
